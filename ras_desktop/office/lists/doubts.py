"""Asks about rows that may or may not be a visit on which the desk has had its say.

Each likeliest answer is the one under which nobody misses care.
"""

import datetime
from collections.abc import Mapping, Sequence

from ras_desktop.day import Visit
from ras_desktop.day.parts.call import Call, paired
from ras_desktop.office.lists.matching import Past, by_client, nearest
from ras_desktop.office.lists.questions import Ask, Interview, Question
from ras_desktop.office.lists.wording import call_text, full_visit_text
from ras_desktop.office.record.deriving import visit_subject
from ras_desktop.office.record.shelves import AT_DESK, CLIENTS, Record

_NEAR_MINUTES = 60.0  # Between two windows. Further off, it may well be a visit for another need.
_OF_THE_TIME = {"window", "pinned_time"}


class Doubts:
    """Of one date, before its new list is in the record."""

    def __init__(self, record: Record, date: datetime.date, past: Past, interview: Interview) -> None:
        self._date, self._past, self._interview = date, past, interview
        self._desk = record.get(AT_DESK, date)
        self._clients = record.get(CLIENTS).people
        self._asked: set[str] = set()  # The IDs of the visits that the planner has seen beside a row.

    def booked_and_listed(self, new: Sequence[Visit], same: Mapping[str, Visit]) -> dict[str, Visit]:
        """The booked visit for the ID of each further row that the planner says is the same."""
        found = {}
        rows = by_client(new)
        for client, booked in by_client(v for v in self._desk.booked if not v.retry_of).items():
            own = rows.get(client, [])
            further = [visit for visit in own if visit.id not in same]
            for visit, old in nearest(further, booked, self._past):
                # A booking comes on top of the calls that the client has anyway.
                is_usual = self._usual_calls(client, own).get(visit.id, old.call_key) != old.call_key
                is_alike = _minutes_apart(visit, old) == 0 and visit.duration == old.duration
                if self._is_same(visit, old, "Booked here, and now in the list", is_alike and not is_usual):
                    found[visit.id] = old
        return found

    def _usual_calls(self, client: str, rows: Sequence[Visit]) -> dict[str, str]:
        """The key of the known call for the ID of each row that has one."""
        calls = self._clients[client].calls
        pairs = paired(list(map(Call.of, rows)), calls)
        return {rows[at].id: calls[known].key for at, known in pairs.items()}

    def begun_and_later(
        self, new: Sequence[Visit], listed: Sequence[Visit], same: Mapping[str, Visit]
    ) -> dict[str, Visit]:
        """The begun visit for the ID of each later row that is the same. A second could be a second dose."""
        taken = {old.id for old in same.values()}
        begun = by_client(old for old in listed if old.id in self._past.begun and old.id not in taken)
        found = {}
        for client, added in by_client(visit for visit in new if visit.id not in same).items():
            for visit, old in nearest(added, begun.get(client, []), Past()):
                likely = not _seems_another(visit, old)
                if self._is_same(visit, old, "Has begun, and is now listed later", likely):
                    found[visit.id] = old
        return found

    def dropped_and_added(
        self, new: Sequence[Visit], listed: Sequence[Visit], same: Mapping[str, Visit]
    ) -> dict[str, Visit]:
        """The edited or cancelled visit for the ID of each further row that the planner says is the same."""
        taken = {old.id for old in same.values()} | self._past.begun
        dropped = by_client(old for old in listed if old.id not in taken)
        found: dict[str, Visit] = {}
        for client, added in by_client(visit for visit in new if visit.id not in same).items():
            gone = dropped.get(client, [])
            is_only_pair = len(added) == len(gone) == 1
            for old in filter(self._has_word_on, gone):
                left = [(_minutes_apart(v, old), full_visit_text(v), v) for v in added if v.id not in found]
                if not left:
                    break
                *_, visit = min(left, key=lambda each: each[:2])
                likely = self._may_inherit(visit, old) and (is_only_pair or _is_near(visit, old))
                state = "Cancelled" if old.id in self._desk.cancelled else "Changed"
                if self._is_same(visit, old, f"{state} here, and not in the list as it was", likely):
                    found[visit.id] = old
        return found

    def _edited_facts(self, visit: Visit) -> set[str]:
        subject = visit_subject(visit.id)
        return {edit.fact for edit in self._desk.edits if edit.subject == subject}

    def _has_word_on(self, visit: Visit) -> bool:
        return visit.id in self._desk.cancelled or bool(self._edited_facts(visit))

    def _may_inherit(self, new: Visit, old: Visit) -> bool:
        """A note does no harm on the wrong visit. A cancellation or a time does."""
        if old.id in self._desk.cancelled:
            return not _seems_another(new, old)
        is_timed = bool(self._edited_facts(old) & _OF_THE_TIME)
        return _is_named_alike(new, old) and (_is_near(new, old) or not is_timed)

    def _is_same(self, new: Visit, old: Visit, what: str, likely: bool) -> bool:
        question = Question(
            key=f"same visit {self._date} {old.id}",
            ask=Ask.SAME_VISIT,
            date=self._date,
            who=_who(new),
            what=what,
            here=full_visit_text(old),
            in_list=full_visit_text(new),
            answer=likely,
        )
        self._asked.add(old.id)
        return self._interview.answer(question)

    def stays_cancelled(self, old: Visit, new: Visit, is_crossed: bool) -> bool:
        """Once the list has changed it, it may be the visit that the client asked for instead.

        `is_crossed` says that by its ID the row is another of the client's visits, moved to this one's time.
        """
        is_moved = (old.earliest, old.latest) != (new.earliest, new.latest)
        is_as_it_was = (old.duration, old.notes) == (new.duration, new.notes) and _is_named_alike(new, old)
        if not is_moved and not is_crossed and (is_as_it_was or old.id in self._asked):
            return True
        question = Question(
            key=f"Visit {self._date} {new.id}",
            ask=Ask.WHOSE_WORD,
            date=self._date,
            who=_who(new),
            what="Visit",
            here=f"Cancelled ({full_visit_text(old)})",
            in_list=full_visit_text(new),
            answer=not is_crossed and not _seems_another(new, old),
        )
        return self._interview.answer(question)


def _who(visit: Visit) -> str:
    return f"{visit.client.name}, {call_text(visit)}"


def _minutes_apart(new: Visit, old: Visit) -> float:
    return Call.of(new).minutes_from(Call.of(old))


def _is_near(new: Visit, old: Visit) -> bool:
    return _minutes_apart(new, old) <= _NEAR_MINUTES


def _is_named_alike(new: Visit, old: Visit) -> bool:
    """As "Lunch" and "Lunch call" are. No name is like any."""
    one, other = (set(visit.call.casefold().split()) for visit in (new, old))
    return one <= other or other <= one


def _seems_another(new: Visit, old: Visit) -> bool:
    is_other_work = new.duration != old.duration and new.notes != old.notes
    return is_other_work or not _is_near(new, old) or not _is_named_alike(new, old)
