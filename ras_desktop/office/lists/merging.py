"""Takes a list into the record: a three-way merge of the last list, the desk's word and the new list."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ras_desktop.day import Carer, Client, Code, Day, Match, Place, Problem, Settings, Severity, Visit
from ras_desktop.exporting.calendars.history import first_uid
from ras_desktop.office.keeping.earlier import adopt_calendars
from ras_desktop.office.lists import matching
from ras_desktop.office.lists.addresses import add_warnings, warn_of_other_addresses
from ras_desktop.office.lists.bookings import update_bookings, update_tries
from ras_desktop.office.lists.clashes import Clashes
from ras_desktop.office.lists.doubts import Doubts
from ras_desktop.office.lists.keying import date_of, keyed_days, with_calls
from ras_desktop.office.lists.questions import Ask, Interview, Question
from ras_desktop.office.lists.tables import merged_tables
from ras_desktop.office.lists.wording import call_text, shift_text, visit_text
from ras_desktop.office.record import noting
from ras_desktop.office.record.deriving import Layers, day_on, visit_at_home
from ras_desktop.office.record.facts import Fact
from ras_desktop.office.record.pages import Listed
from ras_desktop.office.record.past import begun_on
from ras_desktop.office.record.shelves import AT_DESK, LISTED, PLAN, TRAVEL, Draft

if TYPE_CHECKING:
    from ras_desktop.importing import Reading


@dataclass(frozen=True, kw_only=True)
class TakeList:
    days: Sequence[Day]  # Each has a date.
    has_roster: bool = True  # If not, the importer made the carers up or remembered them.
    given_settings: frozenset[str] | None = None  # Those that the list itself gives. None: all.
    problems: Sequence[Problem] = ()
    interview: Interview = field(default_factory=Interview)

    @classmethod
    def of(cls, reading: "Reading", days: Sequence[Day] | None = None) -> "TakeList":
        """`days` are the reading's, once they have been given dates."""
        return cls(
            days=days or [each.day for each in reading.week.days],
            has_roster=reading.has_roster,
            given_settings=reading.given_settings,
            problems=reading.problems,
        )

    @property
    def dates(self) -> list[datetime.date]:
        return list(map(date_of, self.days))

    def write(self, draft: Draft) -> None:
        group = group_for(draft, self.dates)
        days = keyed_days(draft, self.days, self.interview)
        for day in days:
            _Merge(draft, self, day, days).write(group)
        update_bookings(draft, days)
        warn_of_other_addresses(draft, self.dates)
        doubts = self.interview.unanswered
        for date in self.dates if doubts else ():
            own = [question for question in doubts if question.date in (None, date)]
            told = [Problem(each.sentence, Severity.WARNING, code=Code.NOT_ASKED) for each in own]
            add_warnings(draft, date, told)


def group_for(draft: Draft, dates: Sequence[datetime.date]) -> datetime.date:
    """A list of some days of an open week stays in that week."""
    groups = {listed.group if (listed := draft.find(LISTED, date)) else None for date in dates}
    return (groups.pop() if len(groups) == 1 else None) or min(dates)


class _Merge:
    """Of one date."""

    def __init__(self, draft: Draft, change: TakeList, new: Day, whole_list: Sequence[Day]) -> None:
        self._draft, self._change, self._new, self._whole_list = draft, change, new, whole_list
        self._date = date = date_of(new)
        self._interview = change.interview
        self._is_first = draft.find(LISTED, date) is None
        self._layers = Layers(draft, date)
        self._old = self._layers.listed
        self._new_homes: dict[str, Place] = {}
        self._new_crews: dict[str, int] = {}
        self._desk = draft.get(AT_DESK, date)
        self._before, self._begun = day_on(draft, date), begun_on(draft, date)
        self._past = matching.Past(frozenset(self._begun), self._before.now)
        self._doubts = Doubts(draft, date, self._past, self._interview)

    def write(self, group: datetime.date) -> None:
        draft, date, old, new = self._draft, self._date, self._old, self._new
        same = matching.same_visits(new.visits, old.visits, old.dropped, past=self._past)
        same |= self._doubts.booked_and_listed(new.visits, same)
        same |= self._doubts.begun_and_later(new.visits, old.visits, same)
        same |= self._doubts.dropped_and_added(new.visits, old.visits, same)
        known = matching.told_of([visit for visit in new.visits if visit.id not in same], self._before)
        known |= {name: visit.id for name, visit in same.items()}
        ids = matching.lasting_ids(new.visits, known, self._before)
        visits = with_calls(draft, [self._visit(visit, same.get(visit.id), ids) for visit in new.visits])
        pairs = [(same.get(listed.id), visit) for listed, visit in zip(new.visits, visits, strict=True)]

        in_list = set(ids.values())
        gone = [visit for visit in (*old.visits, *old.dropped) if visit.id not in in_list]
        staying = [visit for visit in gone if visit.id in self._begun]
        dropped = [self._beside_the_list(visit) for visit in gone if visit not in staying]
        staying = list(map(self._beside_the_list, staying))
        booked = [self._with_latest_client(visit) for visit in self._desk.booked if visit.id not in in_list]
        carers = self._carers()
        listed = Listed(
            name=new.name,
            group=group,
            taken_on=draft.today,
            visits=_in_steady_order((*visits, *staying), old.visits),
            dropped=tuple(dropped),
            new_homes=self._new_homes,
            new_crews=self._new_crews,
            carers=carers,
            settings=self._settings(),
            problems=self._problems(ids),
        )
        facts = {"visits": old.visits, "dropped": old.dropped, "carers": old.carers, "settings": old.settings}
        if not self._is_first and replace(listed, **facts) == listed:  # type: ignore[arg-type]
            unasked = (problem for problem in old.problems if problem.code is Code.NOT_ASKED)
            problems = (*listed.problems, *unasked)
            listed = replace(listed, name=old.name, taken_on=old.taken_on, problems=problems)
        draft.put(LISTED, listed, date)
        self._write_desk(booked, carers, self._cancelled(pairs, same))
        self._write_travel(staying)
        self._settle(pairs, listed)
        for visit in booked:
            self._keep_in_place(visit)
        crews = {visit.id: listed.new_crews.get(visit.id, visit.carers_needed) for visit in listed.visits}
        changed = {name for name in crews if listed.new_crews.get(name) != old.new_crews.get(name)}
        update_tries(draft, date, self._before, {name: crews[name] for name in changed})
        if self._is_first:
            adopt_calendars(draft, date, new.name)

    def _visit(self, visit: Visit, old: Visit | None, ids: dict[str, str]) -> Visit:
        uid = old.uid if old else first_uid(self._date, replace(visit, id=ids[visit.id], after_visit=""))
        visit = replace(matching.renumbered(visit, ids), uid=uid, call_key=old.call_key if old else "")
        return self._as_begun(visit, old) if old and old.id in self._begun else visit

    def _beside_the_list(self, visit: Visit) -> Visit:
        if visit.id in self._old.new_crews:
            self._new_crews[visit.id] = self._old.new_crews[visit.id]
        latest = self._with_latest_client(self._layers.after_moving(visit))
        return self._as_begun(latest, visit) if visit.id in self._begun else latest

    def _as_begun(self, new: Visit, old: Visit) -> Visit:
        """The list cannot change where a visit was, or how many were there."""
        place = old.place
        if new.carers_needed != old.carers_needed:
            self._new_crews[old.id] = new.carers_needed
        if new.place.as_given != place.as_given:
            self._new_homes[old.id] = new.place
            if old.id not in self._old.new_homes:  # The desk's address, which this list may put an end to.
                place = self._before.visit_by_id[old.id].place.as_typed
        return replace(new, client=replace(new.client, place=place), carers_needed=old.carers_needed)

    def _keep_in_place(self, booked: Visit) -> None:
        """A booked visit that has begun does not move with its client either."""
        old = next(visit for visit in self._desk.booked if visit.id == booked.id)
        if booked.id in self._begun and old.place.as_given != booked.place.as_given:
            place = self._before.visit_by_id[booked.id].place.as_typed
            noting.note_on_date(self._draft, self._date, booked, {Fact(Client, "place"): place})

    def _with_latest_client(self, visit: Visit) -> Visit:
        """A visit that the list does not have still goes to the client that the list describes."""
        days = sorted(self._whole_list, key=lambda day: abs(date_of(day) - self._date))
        own = next((v for day in days if (v := day.visits_by_client.get(visit.client.key))), ())
        if not own:
            return visit
        client = visit_at_home(own).client
        if not self._layers.is_at_home(visit):
            client = replace(client, place=visit.place)
        return replace(visit, client=client, excluded_carers=own[0].excluded_carers)

    def _carers(self) -> tuple[Carer, ...]:
        old = {carer.key: carer for carer in self._old.carers}
        new = {carer.key: carer for carer in self._new.carers}
        if not self._change.has_roster and not self._is_first:
            added = {carer.key for carer in self._desk.added_carers}
            names_carers = self._new.has_own_plan
            wanted = [key for key in new if key not in added] if names_carers else list(old)
            new = {key: _without_roster(old.get(key), new.get(key), names_carers) for key in wanted}
        for carer in self._layers.carers:
            absent_from = new[carer.key].absent_from if carer.key in new else 0.0
            is_on_the_list = carer.key in old or carer.key in new
            if is_on_the_list and absent_from is not None and self._has_begun(carer.key, absent_from):
                # What they have done stays done, so they are away from now.
                times = (time for time in (carer.absent_from, self._before.now) if time is not None)
                new[carer.key] = replace(new.get(carer.key, carer), absent_from=min(times))
        return tuple(new[key] for key in (old if old.keys() == new.keys() else new))

    def _has_begun(self, carer: str, since: float) -> bool:
        """Whether the carer has begun a visit at this time or later."""
        plan = self._draft.find(PLAN, self._date)
        stops = plan.stops_of(carer) if plan else ()
        return any(stop.visit_id in self._begun and stop.time_to_give >= since for stop in stops)

    def _settings(self) -> Settings:
        given, new = self._change.given_settings, self._new.settings
        if self._is_first or given is None:
            return new
        return replace(self._old.settings, **{name: getattr(new, name) for name in given - {"date"}})

    def _problems(self, ids: dict[str, str]) -> tuple[Problem, ...]:
        """All but those about visits of other dates. A row that was left out is a visit of no date."""
        of_other_dates = {visit.id for day in self._whole_list for visit in day.visits} - ids.keys()
        own = (problem for problem in self._change.problems if problem.visit_id not in of_other_dates)
        return tuple(replace(problem, visit_id=ids.get(problem.visit_id, "")) for problem in own)

    def _cancelled(self, pairs: list[tuple[Visit | None, Visit]], same: dict[str, Visit]) -> tuple[str, ...]:
        is_numbered_alike = all(name == old.id for name, old in same.items())
        to_make = [
            v for v in self._old.visits if v.id not in self._begun and v.id not in self._desk.cancelled
        ]
        crossed = matching.crossed(self._new.visits, to_make, same)
        cancelled = dict.fromkeys(self._desk.cancelled)
        for old, visit in pairs:
            if old is None or (old in self._old.dropped and old.call_key in self._old.lost_calls):
                if self._old.is_from_copy and self._was_cancelled(visit, is_numbered_alike):
                    cancelled[visit.id] = None
            elif old.id in cancelled and not self._doubts.stays_cancelled(old, visit, old.id in crossed):
                del cancelled[old.id]
        return tuple(cancelled)

    def _write_desk(
        self, booked: Sequence[Visit], carers: Sequence[Carer], cancelled: tuple[str, ...]
    ) -> None:
        desk = self._desk
        working = {carer.key for carer in carers}
        added = [carer for carer in desk.added_carers if carer.key not in working]
        if self._old.is_from_copy:
            added += [c for c in self._old.carers if c.key not in working and self._was_added(c)]
        desk = replace(
            desk,
            booked=tuple(booked),
            cancelled=cancelled,
            added_carers=tuple(added),
        )
        self._draft.put(AT_DESK, desk, self._date)

    def _keeps_mine(self, key: str, who: str, what: str, texts: tuple[str, str], likely: bool) -> bool:
        question = Question(
            key=f"{what} {self._date} {key}",
            ask=Ask.WHOSE_WORD,
            date=self._date,
            who=who,
            what=what,
            here=texts[0],
            in_list=texts[1],
            answer=likely,
        )
        return self._interview.answer(question)

    def _was_cancelled(self, visit: Visit, is_numbered_alike: bool) -> bool:
        """Whether a visit that a saved day lacks was taken out at the desk. Only traces can tell."""
        numbers = [old.id for old in self._old.visits if len(old.id) == len(visit.id)]
        fills_a_gap = is_numbered_alike and bool(numbers) and min(numbers) < visit.id < max(numbers)
        was_promised = visit.id in self._before.promise_by_visit
        was_known = visit.call_key in self._old.lost_calls
        if not (fills_a_gap or was_promised or was_known):
            return False
        client_has_gone = visit.client.key not in self._before.client_by_key
        likely = was_promised or (was_known and (fills_a_gap or client_has_gone))
        who, texts = f"{visit.client.name}, {call_text(visit)}", ("Cancelled, it seems", visit_text(visit))
        return self._keeps_mine(visit.id, who, "Visit", texts, likely)

    def _was_added(self, carer: Carer) -> bool:
        texts = "; ".join(map(shift_text, carer.shifts)), "Not working"
        return self._keeps_mine(carer.key, carer.name, "Carer", texts, likely=True)

    def _write_travel(self, staying: Sequence[Visit]) -> None:
        draft, new = self._draft, self._new
        travel, desk = draft.get(TRAVEL, self._date), draft.get(AT_DESK, self._date)
        if self._is_first:  # A colleague may have corrected an address on another PC.
            latest = draft.get(TRAVEL, max(draft.dates_of(TRAVEL), default=None))
            wanted = {place.as_given for place in noting.places_in(new)}
            known = (p for p in latest.places if p.match is Match.CORRECTED and p.as_given in wanted)
            travel = replace(travel, places=(*known, *travel.places))
        needed = {visit.client.name for visit in (*staying, *desk.booked)}
        needed |= {carer.name for carer in Layers(draft, self._date).carers}
        tables = merged_tables(travel.tables, new.travel_tables, needed)
        draft.put(TRAVEL, replace(travel, tables=tables, traffic=new.traffic), self._date)

    def _settle(self, visits: list[tuple[Visit | None, Visit]], listed: Listed) -> None:
        change, old = self._change, self._old
        clashes = Clashes(self._draft, self._date, self._interview)
        before = {carer.key: carer for carer in (*old.carers, *self._desk.added_carers)}
        carers = [(before.get(carer.key), carer) for carer in listed.carers]
        without_roster = {"duties", "absent_from"} | ({"shifts"} if self._new.has_own_plan else set())
        of_carers = None if change.has_roster else frozenset(without_roster)
        settings = None if self._is_first else old.settings, listed.settings
        clashes.settle(visits, None)
        clashes.settle(carers, of_carers)
        clashes.settle([settings], change.given_settings)

        booked = [(self._as_typed(was, now), now) for was, now in visits if was and was.booked_at_desk]
        added = [(was, now) for was, now in carers if was in self._desk.added_carers]
        of_a_copy = ((visits, None), (carers, of_carers), ([settings], change.given_settings))
        for pairs, given in of_a_copy if old.is_from_copy else ((booked, None), (added, of_carers)):
            clashes.settle_unsure([(was, now) for was, now in pairs if was], given)

    def _as_typed(self, booked: Visit, new: Visit) -> Visit:
        """What a booking says of a client whom the list already had came from that list."""
        if all(visit.client.key != booked.client.key for visit in (*self._old.visits, *self._old.dropped)):
            return booked
        return replace(booked, client=new.client, excluded_carers=new.excluded_carers)


def _without_roster(old: Carer | None, new: Carer | None, names_carers: bool) -> Carer:
    """Such a list says of a known carer only when they are away or busy, and what hours their visits span."""
    if old is None or new is None:
        return old or new  # type: ignore[return-value]
    shifts = tuple(replace(old.shifts[0], start=shift.start, end=shift.end) for shift in new.shifts)
    return replace(
        old, shifts=shifts if names_carers else old.shifts, duties=new.duties, absent_from=new.absent_from
    )


def _in_steady_order(visits: Sequence[Visit], old: Sequence[Visit]) -> tuple[Visit, ...]:
    """The order of the rows counts only in a list that brings a new visit."""
    position = {visit.id: at for at, visit in enumerate(old)}
    if all(visit.id in position for visit in visits):
        return tuple(sorted(visits, key=lambda visit: position[visit.id]))
    return tuple(visits)
