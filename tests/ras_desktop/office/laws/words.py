"""Laws 1 and 2: what the lists and the desk last said, and so what each date must show.

The office's keys and visit IDs serve as names here. That they stay with the same people and visits is
checked by the tags of the care system.
"""

import datetime
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ras_desktop.day import Carer, Day, Visit
from ras_desktop.office.lists.merging import TakeList
from ras_desktop.office.lists.questions import Ask, Question
from tests.ras_desktop.office.laws.lists import DATES, tag_of
from tests.ras_desktop.office.laws.shown import Facts, Shown, carer_facts, settings_facts, visit_facts

OPEN = "left open by the laws"  # In place of the desk's word, where any value is right.
OFFICE = "office"
Answers = list[tuple[Question, bool]]


def is_of_client(fact: str) -> bool:
    return fact in ("name", "place", "telephone", "at_home") or fact.startswith("excluded ")


class Absence(NamedTuple):
    person: str
    time: float  # 0 for the whole date.
    is_of_next_date: bool = False  # Then it concerns only a carer whose shift lasts until that time.


@dataclass
class Said:
    """Of one date. A subject is `OFFICE`, a person's key, or `visit:` with an ID."""

    listed: dict[str, Facts] = field(default_factory=dict)  # By subject: what the last list with it said.
    words: dict[tuple[str, str], Any] = field(default_factory=dict)  # The desk's, by subject and fact.
    in_list: set[str] = field(default_factory=set)  # The visits of the last list.
    wanted: set[str] = field(default_factory=set)  # Those that the desk booked or put back.
    typed: dict[str, Facts] = field(default_factory=dict)  # By subject: as booked or added at the desk.
    cancelled: set[str] = field(default_factory=set)
    under_way: set[str] = field(default_factory=set)  # Visits that may have begun when the last list came.
    known: set[str] = field(default_factory=set)  # Every visit that the date has had.
    absences: list[Absence] = field(default_factory=list)
    missed: set[str] = field(default_factory=set)  # Visits that were planned for after the client left.
    spared: set[str] = field(default_factory=set)  # Visits that take place though the client is away.
    roster: set[str] = field(default_factory=set)  # The carers of the last list that had any.
    added: set[str] = field(default_factory=set)
    removed: set[str] = field(default_factory=set)
    has_list: bool = False

    def word_on(self, subjects: tuple[str, ...], fact: str) -> tuple[str, Any] | None:
        """The first of the subjects on which the desk has spoken, with its word."""
        return next(((s, self.words[s, fact]) for s in subjects if (s, fact) in self.words), None)

    def say_of(self, subjects: tuple[str, ...], fact: str, value: Any) -> None:
        """For this date. To go back to what would hold anyway is to take one's word back."""
        own = subjects[0]
        self.words.pop((own, fact), None)
        beneath = self.word_on(subjects[1:], fact)
        first = self.listed.get(own) or self.typed.get(own, {})
        anyway = beneath[1] if beneath else first.get(fact, OPEN)
        if value != anyway:
            self.words[own, fact] = OPEN if anyway == OPEN else value


def subjects_of(record: Visit | Carer) -> tuple[str, ...]:
    return (f"visit:{record.id}", record.client.key) if isinstance(record, Visit) else (record.key,)


def _everything(shown: Shown) -> Iterator[tuple[tuple[str, ...], Facts]]:
    for visit in shown.all_visits.values():
        yield subjects_of(visit), visit_facts(visit, shown.keys)
    for carer in shown.day.carers:
        yield subjects_of(carer), carer_facts(carer)
    yield (OFFICE,), settings_facts(shown.day.settings)


def check_shown(said: Said, shown: Shown) -> None:
    assert said.known <= shown.all_visits.keys(), "law 1: a visit has vanished"
    for visit in shown.all_visits.values():
        _check_on_or_off(said, shown, visit)
    working = {carer.key for carer in shown.day.carers}
    assert (said.roster | said.added) - said.removed <= working, "law 2: a carer has vanished"
    assert working.isdisjoint(said.removed), "law 2: a removed carer is back"
    for subjects, facts in _everything(shown):
        for fact, value in facts.items():
            expected = _expected(said, shown, subjects, fact)
            assert expected in (OPEN, value), f"law 2: {fact.split()[0]}: {subjects} {value}, not {expected}"


def _check_on_or_off(said: Said, shown: Shown, visit: Visit) -> None:
    name, is_on = visit.id, visit.id in shown.day.visit_by_id
    away = [each.time for each in said.absences if each.person == visit.client.key]
    leaves = min(away) if away and name not in said.spared else None
    if name in said.cancelled:
        assert not is_on, f"law 2: a cancelled visit is back: {name}"
    elif name not in said.in_list | said.wanted:
        assert not is_on or name in said.under_way, f"a dropped visit takes place: {name}"
    elif leaves is None:
        assert is_on, f"law 1: off for no reason: {name}"
    elif name in said.missed or (visit.earliest or 0.0) >= leaves:
        assert not is_on, f"law 2: a visit to a client who is away: {name}"
    elif visit.latest is not None and visit.latest < leaves:
        assert is_on, f"law 1: off before the client leaves: {name}"


def _expected(said: Said, shown: Shown, subjects: tuple[str, ...], fact: str) -> Any:
    own, word = subjects[0], said.word_on(subjects, fact)
    name = own.removeprefix("visit:")
    if name in said.under_way and fact in ("place", "carers_needed") and not word:
        return OPEN  # A list cannot change these once the visit has begun.
    if word:
        value = word[1]
    elif name in said.in_list or own in said.roster or own == OFFICE:
        value = said.listed.get(own, {}).get(fact, OPEN)
    elif own != name and is_of_client(fact):  # It goes to the client whom the list describes.
        others = [v.id for v in shown.all_visits.values() if v.client.key == subjects[1]]
        rows = [said.listed[f"visit:{other}"] for other in others if other in said.in_list]
        value = rows[0].get(fact, OPEN) if rows and name in said.wanted else OPEN
    else:
        value = said.typed.get(own, {}).get(fact, OPEN)
    if fact == "absent_from":
        return _expected_absence(said, next(c for c in shown.day.carers if c.key == own), value)
    if value == OPEN:
        return OPEN
    if fact == "gap" and value[0] and value[0] not in shown.day.visit_by_id:
        return OPEN  # A gap from a visit that is off lapses, or counts from the one before.
    if fact == "pinned_carers":
        working = {carer.key for carer in shown.day.carers}
        return tuple(key for key in value if key in working)[: shown.all_visits[name].carers_needed]
    return value


def _expected_absence(said: Said, carer: Carer, otherwise: Any) -> Any:
    end = carer.shifts[-1].end or 0.0
    own = [each for each in said.absences if each.person == carer.key]
    away = [each.time for each in own if each.time < end or not each.is_of_next_date]
    if not away:
        return otherwise
    assert carer.is_absent(min(away)), "law 2: a carer who is away works on"
    return OPEN if otherwise == OPEN else min(time for time in (*away, otherwise) if time is not None)


class Merge:
    """Takes a list into what was said, and checks the questions that the office asked about it."""

    def __init__(
        self, said: dict[datetime.date, Said], seen: set[object], change: TakeList, answers: Answers
    ) -> None:
        """`seen` has each person, fact and value that any list has given."""
        self._said, self._seen, self._change, self._answers = said, seen, change, answers
        # The facts that this list has changed against the desk's word, and whether to a value never seen.
        self._clashes: dict[tuple[str, str], list[tuple[datetime.date, bool]]] = {}
        self._typed: set[str] = set()  # The subjects that came from the desk, and are now in the list.
        self._now_seen: set[object] = set()

    def take(self, before: dict[datetime.date, Shown], after: dict[datetime.date, Shown]) -> None:
        for date, day in zip(self._change.dates, self._change.days, strict=True):
            self._take_day(date, day, before[date], after[date])
        self._seen |= self._now_seen
        asked = [each for each in self._answers if each[0].key.startswith("word ")]
        for (subject, fact), clashes in self._clashes.items():
            if any(is_unheard_of for _, is_unheard_of in clashes):
                is_asked = any(_about(question) == (subject, fact) for question, _ in asked)
                assert is_asked, f"law 2: the planner did not get to choose: {fact} of {subject}"
        for question, keeps in asked:
            is_one_of_several = sum(_about(other) == _about(question) for other, _ in asked) > 1
            self._follow(question, keeps, is_one_of_several, after)

    def _take_day(self, date: datetime.date, day: Day, before: Shown, after: Shown) -> None:
        said = self._said[date]
        visits = self._visits(said, day, before, after)
        said.under_way = before.may_have_begun(before.day.now)
        tagged = {tag_of(carer): carer.key for carer in after.day.carers}
        has_own_carers = self._change.has_roster or day.has_own_plan or not said.has_list
        keys = self._take_carers(date, day, before, after) if has_own_carers else {}
        for key in () if has_own_carers else said.roster | said.removed:  # It may say who is away or busy.
            self._take_facts(date, (key,), {"absent_from": OPEN, "duties": OPEN}, keeps_the_rest=True)
        ids = {number: visit.id for number, visit in visits.items()}
        for row in day.visits:
            visit = visits[row.id]
            facts = visit_facts(row, {})
            facts["gap"] = ids.get(row.after_visit, ""), row.min_gap
            excluded = {name for own in day.visits_by_client[row.client.key] for name in own.excluded_carers}
            facts |= {f"excluded {key}": name in excluded for name, key in keys.items()}
            facts |= {f"excluded {key}": OPEN for key in tagged.values() if key not in keys.values()}
            self._cancelled_or_not(date, visit, facts)
            self._take_facts(date, subjects_of(visit), facts)
        _follow_with_tries(said, before, after)
        said.in_list = set(ids.values())
        said.wanted -= said.in_list
        said.known |= said.in_list
        settings = settings_facts(day.settings)
        given = {"travel_weight": settings["travel_weight"]}
        self._take_facts(date, (OFFICE,), given)
        said.listed[OFFICE] = settings
        said.has_list = True

    def _visits(self, said: Said, day: Day, before: Shown, after: Shown) -> dict[str, Visit]:
        """The office's visit for the number of each row."""
        found = {}
        for row in day.visits:
            same = [v for v in after.all_visits.values() if tag_of(v) and v.extra == row.extra]
            assert len(same) == 1, f"law 1: a row of the list is lost, or there twice: {tag_of(row)}"
            found[row.id] = visit = same[0]
            old = [v for v in before.all_visits.values() if tag_of(v) == tag_of(row) and v.id in said.in_list]
            # A visit that has begun stays, and a row that moves it to later than now may be a further one.
            now = before.day.now
            begun = before.may_have_begun(now) if now is not None and row.earliest > now else ()
            may_be_further = any(v.id in begun and v.earliest != row.earliest for v in old)
            if old and old[0].client.key == visit.client.key and not may_be_further:
                assert visit.id in {v.id for v in old}, f"law 2: taken for another visit: {tag_of(row)}"
            if old and not self._is_doubted(row):
                self._check_same_client(said.listed[f"visit:{old[0].id}"], old[0], row, visit)
        clients = {(tag_of(row).split()[0], found[row.id].client.key) for row in day.visits}
        assert len(clients) == len(dict(clients)) == len({key for _, key in clients}), "namesakes are one"
        return found

    def _is_doubted(self, row: Visit) -> bool:
        return any(q.ask is Ask.SAME_PERSON and q.who == row.client.name for q, _ in self._answers)

    def _check_same_client(self, listed: Facts, old: Visit, row: Visit, new: Visit) -> None:
        has_same_id = row.client.id and row.client.id == old.client.id
        is_unchanged = (listed["name"], listed["place"]) == (row.client.name, row.place.address)
        if has_same_id or (is_unchanged and row.client.id == old.client.id):
            assert new.client.key == old.client.key, f"a client has become somebody else: {tag_of(row)}"

    def _take_carers(self, date: datetime.date, day: Day, before: Shown, after: Shown) -> dict[str, str]:
        """Returns their keys by the names in the list."""
        said, keys = self._said[date], {}
        old = {carer.key for carer in before.day.carers}
        busy = {key for name in said.under_way for key in before.crew_of(name)}
        has_doubts = any(question.ask is Ask.SAME_PERSON for question, _ in self._answers)
        for carer in day.carers:
            same = [other for other in after.day.carers if tag_of(other) == tag_of(carer)]
            if len(same) != 1 or (said.removed and same[0].key in busy):
                # They were removed at the desk, or their work under another spelling has begun.
                assert same or said.removed or has_doubts or said.added, "a carer of the list is lost"
                continue
            keys[carer.name] = key = same[0].key
            facts = carer_facts(carer)
            if not self._change.has_roster and said.has_list:
                if key in said.added:
                    continue
                facts = dict.fromkeys(facts, OPEN)  # Such a list says little about its carers.
            if key in busy:
                facts["absent_from"] = OPEN
            self._take_facts(date, (key,), facts)
            said.listed[key]["name"] = OPEN  # It is the same on all dates, so another list may change it.
            said.added.discard(key)
        for key in (old - set(keys.values()) - said.added) | said.removed:
            self._take_facts(date, (key,), dict.fromkeys(carer_facts(day.carers[0]), OPEN))
        said.roster = set(keys.values()) - said.added
        return keys

    def _cancelled_or_not(self, date: datetime.date, visit: Visit, facts: Facts) -> None:
        said, own = self._said[date], f"visit:{visit.id}"
        answers = [keeps for question, keeps in self._answers if question.key == f"Visit {date} {visit.id}"]
        old = said.listed.get(own) or said.typed.get(own)
        is_changed = old is not None and any(old[f] != facts[f] for f in ("window", "duration", "notes"))
        is_due = visit.id in said.cancelled and is_changed
        assert bool(answers) == is_due, f"law 2: asked about a cancellation, or not: {visit.id}"
        if answers == [False]:
            said.cancelled.discard(visit.id)

    def _take_facts(
        self, date: datetime.date, subjects: tuple[str, ...], facts: Facts, keeps_the_rest: bool = False
    ) -> None:
        said, own = self._said[date], subjects[0]
        old = said.listed.get(own, {})
        if said.typed.pop(own, None) is not None:
            self._typed.update(subjects)
        is_under_way = own.removeprefix("visit:") in said.under_way
        for fact, value in facts.items():
            word = said.word_on(subjects, fact)
            sighting = subjects[-1], fact, value
            self._now_seen.add(sighting)
            if word and fact not in _OF_THE_DESK and (value == OPEN or value != old.get(fact, OPEN)):
                is_moot = OPEN in (value, word[1], old.get(fact)) or value == word[1] or is_under_way
                is_new = not is_moot and bool(old) and sighting not in self._seen
                self._clashes.setdefault((word[0], fact), []).append((date, is_new and fact in old))
            elif word and is_under_way != (own in said.listed and old.get("is under way", False)):
                self._clashes.setdefault((word[0], fact), []).append((date, False))
        said.listed[own] = (old if keeps_the_rest else {}) | facts | {"is under way": is_under_way}

    def _follow(
        self, question: Question, keeps: bool, is_one_of_several: bool, after: dict[datetime.date, Shown]
    ) -> None:
        subject, fact = _about(question)
        dates = [question.date] if question.date else self._change.dates
        clashes = [each for each in self._clashes.get((subject, fact), ()) if each[0] in dates]
        if not clashes:
            is_open = any(self._is_open(date, subject, fact, after[date]) for date in dates)
            assert is_open or subject in self._typed, f"law 2: a needless question: {fact} of {subject}"
            self._leave_open(subject, fact, dates if question.date else DATES)
        elif keeps:
            return
        elif question.date:
            self._take_on(question.date, subject, fact, after[question.date])
        elif is_one_of_several or (len(dates) > 1 and not clashes[0][1]):
            self._leave_open(subject, fact, DATES)
        else:
            self._take_from(clashes[0][0], subject, fact, after)

    def _take_from(
        self, first: datetime.date, subject: str, fact: str, after: dict[datetime.date, Shown]
    ) -> None:
        """The planner has chosen the list's word over one of the desk's that lasts."""
        later = [date for date in DATES if date > first]
        if subject.startswith("carer") and fact == "name":
            for date in DATES:
                self._said[date].words.pop((subject, fact), None)
        elif subject.startswith("client") and not is_of_client(fact):  # It stands for the other calls.
            self._leave_open(subject, fact, [first, *later])
        elif any(self._said[date].has_list for date in later):  # What was chosen may now stand for them.
            self._leave_open(subject, fact, [first, *later])
            self._check_chosen(first, subject, fact, after)
        else:
            for date in (first, *later):
                self._said[date].words.pop((subject, fact), None)

    def _check_chosen(
        self, first: datetime.date, subject: str, fact: str, after: dict[datetime.date, Shown]
    ) -> None:
        """Neither this date nor a later one that the list lacks goes back to what an old list said."""
        if not subject.startswith("client") or fact not in ("name", "telephone", "at_home"):
            return
        said = self._said[first]
        own = [v.id for v in after[first].day.visits_by_client.get(subject, ()) if v.id in said.in_list]
        for date in DATES if own else ():
            if date == first or (date > first and date not in self._change.dates):
                chosen = said.listed[f"visit:{own[0]}"][fact]
                for visit in after[date].day.visits_by_client.get(subject, ()):
                    shown = visit_facts(visit, after[date].keys)[fact]
                    assert shown == chosen, f"law 2: nobody chose this: {fact} of {subject} on {date}"

    def _take_on(self, date: datetime.date, subject: str, fact: str, shown: Shown) -> None:
        said = self._said[date]
        if said.words[subject, fact] == OPEN:
            return
        visit = shown.all_visits.get(subject.removeprefix("visit:"))
        said.say_of(subjects_of(visit) if visit else (subject,), fact, said.listed[subject][fact])

    def _is_open(self, date: datetime.date, subject: str, fact: str, shown: Shown) -> bool:
        visit = shown.all_visits.get(subject.removeprefix("visit:"))
        word = self._said[date].word_on(subjects_of(visit) if visit else (subject,), fact)
        return word is not None and (word[1] == OPEN or fact.startswith("excluded "))

    def _leave_open(self, subject: str, fact: str, dates: Collection[datetime.date]) -> None:
        for date in dates:
            self._said[date].words[subject, fact] = OPEN


_OF_THE_DESK = ("pinned_time", "pinned_carers", "left_at", "unanswered", "held_until")


def _follow_with_tries(said: Said, before: Shown, after: Shown) -> None:
    """Another try that is still to come gets what the list changes about the care."""
    for again in (visit for visit in before.all_visits.values() if visit.retry_of):
        first = again
        while first.retry_of in before.all_visits:
            first = before.all_visits[first.retry_of]
        old, new = (visit_facts(each.all_visits[first.id], each.keys) for each in (before, after))
        is_sure = again.id not in said.under_way and first.id in after.day.visit_by_id
        # The first try has begun, and keeps its own number of carers.
        listed = said.listed.get(f"visit:{first.id}", {})
        new["carers_needed"] = listed.get("carers_needed", new["carers_needed"])
        for fact in ("notes", "duration", "carers_needed", "gap"):
            if old[fact] != new[fact]:
                value = new[fact] if is_sure and fact in ("notes", "duration") else OPEN
                said.typed[f"visit:{again.id}"] = said.typed.get(f"visit:{again.id}", {}) | {fact: value}


def _about(question: Question) -> tuple[str, str]:
    """The subject and the fact."""
    _, subject, fact, rest = question.key.split(" ", 3)
    if fact == "excluded":
        fact += " " + rest.split()[0]
    return subject, fact
