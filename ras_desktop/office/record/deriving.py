"""Derives a day from the record: what the list said, with the desk's word laid over it."""

import datetime
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

from ras_desktop.day import Carer, Client, Day, OffVisit, Place, Plan, PlannedDay, Visit
from ras_desktop.day.gaps import with_gaps_across
from ras_desktop.day.parts.visit import AWAY, CANCELLED, DROPPED
from ras_desktop.office.record import naming
from ras_desktop.office.record.facts import Fact, R, Subject, placed, with_facts
from ras_desktop.office.record.pages import THE_OFFICE, Absence, Edit, Heard, Listed
from ras_desktop.office.record.shelves import AT_DESK, CARERS, LISTED, LOG, PLAN, STANDING, TRAVEL, Record

T = TypeVar("T")

_MOST_RESULTS_KEPT = 170
_PLACE = Fact(Client, "place")
_MIDDAY = 13 * 60.0


def visit_subject(visit_id: str) -> str:
    return f"visit:{visit_id}"


def remembered(record: Record, name: object, sources: Sequence[object], derive: Callable[[], T]) -> T:
    """Derives anew only from other sources. An equal result is the same object, so that no view redraws."""
    known = record.derived.pop(name, [])
    for old_sources, old in known:
        if len(old_sources) == len(sources) and all(
            a is b for a, b in zip(old_sources, sources, strict=True)
        ):
            result: T = old
            break
    else:
        fresh = derive()
        result = next((old for _, old in known if old == fresh), fresh)
        known = [(sources, result), *known[:1]]  # A change looks at the day before and after it.
    record.derived[name] = known
    if len(record.derived) > _MOST_RESULTS_KEPT:
        del record.derived[next(iter(record.derived))]
    return result


def names_in(record: Record) -> dict[str, str]:
    """The carers' names by their keys."""
    carers, standing = record.get(CARERS), record.get(STANDING)
    return remembered(record, "names", (carers, standing), lambda: naming.carer_names(carers, standing))


def day_on(record: Record, date: datetime.date) -> Day:
    """Without what it takes from other dates: the regulars, and the hours worked."""
    own = record.find(LISTED, date), record.get(TRAVEL, date), record.get(AT_DESK, date)
    sources = *own, record.get(STANDING), record.get(CARERS), names_in(record)
    day = remembered(record, ("day", date), sources, lambda: Layers(record, date).day())
    told, assumed = record.get(LOG, date).heard, record.get(AT_DESK, date).assumed
    sources_heard = told, assumed, names_in(record)
    heard = remembered(record, ("heard", date), sources_heard, lambda: _heard(*sources_heard))
    return remembered(record, ("knowing", date), (day, heard), lambda: _knowing(day, heard))


def plan_on(record: Record, date: datetime.date) -> Plan | None:
    plan, names = record.find(PLAN, date), names_in(record)
    if plan is None:
        return None
    return remembered(record, ("plan", date), (plan, names), lambda: naming.plan_naming(plan, names))


def planned_on(record: Record, date: datetime.date) -> PlannedDay:
    return PlannedDay(day_on(record, date), plan_on(record, date))


def _heard(told: Heard, assumed: Heard, names: naming.Names) -> Heard:
    heard = replace(
        told,
        promises=told.promises if told.promises or told.letters_out else assumed.promises,
        routes=told.routes or assumed.routes,
    )
    return naming.heard_naming(heard, {**assumed.names, **told.names, **names})


def _knowing(day: Day, heard: Heard) -> Day:
    return replace(day, promises=heard.promises, letters_out=heard.letters_out, known_routes=heard.routes)


class _LastVisits:
    """Each visit as it was last derived, and from what, so that an edit derives only its own anew."""

    def __init__(self) -> None:
        self.by_id: dict[str, tuple[object, Visit]] = {}


class Layers:
    """The pages that bear on one date."""

    def __init__(self, record: Record, date: datetime.date) -> None:
        self.date, self.names = date, names_in(record)
        self.desk, self.travel = record.get(AT_DESK, date), record.get(TRAVEL, date)
        self.listed = record.find(LISTED, date) or Listed(group=date, taken_on=date)
        self._register = record.get(CARERS)
        standing = record.get(STANDING)
        self.edits: dict[str, dict[str, Edit]] = {}  # By subject and fact.
        for edit in (*(edit for edit in standing.edits if edit.holds_on(date)), *self.desk.edits):
            self.edits.setdefault(edit.subject, {})[edit.fact] = edit
        self._absences: dict[str, list[Absence]] = {}
        for absence in standing.absences:
            if absence.time_on(date) is not None:
                self._absences.setdefault(absence.person, []).append(absence)
        shared = self.listed, self.travel, self._register, self.names
        self._last = remembered(record, ("visits", date), shared, _LastVisits).by_id

    @cached_property
    def _places(self) -> dict[object, Place]:
        return {place.as_given: place for place in self.travel.places}

    @cached_property
    def _listed_by_client(self) -> dict[str, list[Visit]]:
        by_client: dict[str, list[Visit]] = {}
        for visit in self.listed.visits:
            by_client.setdefault(visit.client.key, []).append(self.after_moving(visit))
        return by_client

    def listed_of(self, client: str) -> list[Visit]:
        """The client's listed visits, at the places that the list now gives."""
        return self._listed_by_client.get(client, [])

    @property
    def visits(self) -> tuple[Visit, ...]:
        """As listed or booked, before any edit."""
        return *self.listed.visits, *self.desk.booked

    @property
    def carers(self) -> tuple[Carer, ...]:
        return *self.listed.carers, *self.desk.added_carers

    def is_at_home(self, visit: Visit, elsewhere: tuple[Place, ...] | None = None) -> bool:
        """A visit that takes place elsewhere keeps its own place when the client moves.

        `elsewhere` are places known not to be home. Without them, those that the desk's address knows of.
        """
        visit, client = self.after_moving(visit), visit.client.key
        if elsewhere is None:
            edit = self.edits.get(client, {}).get(_PLACE.name)
            elsewhere = edit.elsewhere if edit else ()
        if _PLACE.value(visit) in elsewhere:
            return False
        own = [other for other in self.listed_of(client) if _PLACE.value(other) not in elsewhere]
        own = own or [other for other in self.desk.booked if other.client.key == client]
        return usual_places(own or [visit])[client] == visit.place.as_given

    def after_moving(self, visit: Visit) -> Visit:
        """At the place that the list now gives, even if it had begun at the old one."""
        place = self.listed.new_homes.get(visit.id)
        return replace(visit, client=replace(visit.client, place=place)) if place else visit

    def edits_of(self, record: Subject) -> dict[Fact, Edit]:
        """Those that count for this listed visit or carer, or for the settings."""
        if isinstance(record, Visit):
            of_client = {
                name: edit
                for name, edit in self.edits.get(record.client.key, {}).items()
                if not edit.is_given_up(record.call_key, self.date)
            }
            if _PLACE.name in of_client and not self.is_at_home(record):
                del of_client[_PLACE.name]
            edits = of_client | self.edits.get(visit_subject(record.id), {})
        else:
            edits = self.edits.get(record.key if isinstance(record, Carer) else THE_OFFICE, {})
        return {Fact.of(record, name): edit for name, edit in edits.items()}

    def edited(self, record: R) -> R:
        values = {fact: _word_on(record, fact, edit) for fact, edit in self.edits_of(record).items()}
        if isinstance(record, Visit) and not self.names.keys() >= set(record.excluded_carers):
            keys = (key for carer in record.excluded_carers for key in self._meant_by(carer))
            record = replace(record, excluded_carers=tuple(dict.fromkeys(keys)))
        return placed(with_facts(record, values), self._places)

    def _meant_by(self, carer: str) -> list[str]:
        """A list can exclude somebody not on it: under an earlier name, or before the office has them."""
        keys = [key for key, name in self.names.items() if carer in (key, name)]
        return (
            keys
            or [key for key, person in self._register.people.items() if carer in person.aliases]
            or [carer]
        )

    def day(self, with_exceptions: bool = True) -> Day:
        """Without exceptions, nothing is cancelled and nobody is away."""
        gone = self.desk.removed_carers if with_exceptions else ()
        carers = [self._carer(carer, with_exceptions) for carer in self.carers if carer.key not in gone]
        on_the_day = {carer.key for carer in carers}
        visits, off = list[Visit](), list[OffVisit]()
        for listed in self.visits:
            visit = self._visit(listed, on_the_day)
            if reason := self._why_off(visit) if with_exceptions else "":
                off.append(OffVisit(visit, reason))
            else:
                visits.append(visit)
        off += [OffVisit(self._visit(visit, on_the_day), DROPPED) for visit in self.listed.dropped]
        aliases = self._aliases(visits, carers)
        return Day(
            visits=with_gaps_across([each.visit for each in off], visits),
            off=tuple(off),
            carers=tuple(carers),
            settings=replace(self.edited(self.listed.settings), date=self.date),
            travel_tables=tuple(naming.with_aliases(table, aliases) for table in self.travel.tables),
            road_times=self.travel.road_times,
            traffic=self.travel.traffic,
            now=self.desk.now,
            name=self.listed.name,
        )

    def _visit(self, listed: Visit, on_the_day: set[str]) -> Visit:
        is_edited = listed.client.key in self.edits or visit_subject(listed.id) in self.edits
        sources = listed, self.edits_of(listed) if is_edited else {}, on_the_day
        if listed.id not in self._last or self._last[listed.id][0] != sources:
            self._last[listed.id] = sources, self._derived(listed, on_the_day)
        return self._last[listed.id][1]

    def _derived(self, listed: Visit, on_the_day: set[str]) -> Visit:
        visit = self.edited(listed)
        pinned = tuple(key for key in visit.pinned_carers if key in on_the_day)[: visit.carers_needed]
        preferred = tuple(key for key in visit.preferred_carers if key in on_the_day)
        if (pinned, preferred) != (visit.pinned_carers, visit.preferred_carers):
            visit = replace(visit, pinned_carers=pinned, preferred_carers=preferred)
        return naming.visit_naming(visit, self.names)

    def _why_off(self, visit: Visit) -> str:
        if visit.id in self.desk.cancelled:
            return CANCELLED
        return AWAY if self.absences_from(visit) else ""

    def absences_from(self, visit: Visit) -> list[Absence]:
        """Those of the client that keep this visit from taking place."""
        found, this = [], (self.date, visit.id)
        for absence in self._absences.get(visit.client.key, ()):
            latest = visit.latest
            if latest is None:  # A visit at any time is not one of the small hours.
                latest = (visit.earliest or 0.0) if absence.since > self.date else math.inf
            is_later = latest >= (absence.time_on(self.date) or 0.0)
            if (is_later or this in absence.missed) and this not in absence.spared:
                found.append(absence)
        return found

    def absences_of(self, carer: Carer) -> list[Absence]:
        end = carer.shifts[-1].end
        return [
            absence
            for absence in self._absences.get(carer.key, ())
            if (self.date, "") not in absence.spared
            and (absence.since <= self.date or (absence.time_on(self.date) or 0.0) < (end or 0.0))
        ]

    def _carer(self, listed: Carer, with_exceptions: bool) -> Carer:
        carer = self.edited(listed)
        changes: dict[str, Any] = {"name": self.names[carer.key]}
        if with_exceptions and (absences := self.absences_of(carer)):
            times = [carer.absent_from, *(absence.time_on(self.date) for absence in absences)]
            changes["absent_from"] = min(time for time in times if time is not None)
        if carer.absent_from is None:
            changes["has_day_off"] = False
        is_as_it_was = all(getattr(carer, name) == value for name, value in changes.items())
        return carer if is_as_it_was else replace(carer, **changes)

    def _aliases(self, visits: list[Visit], carers: list[Carer]) -> dict[str, str]:
        """A table of travel times knows people by the names in its list."""
        listed = {visit.id: visit.client.name for visit in self.visits}
        listed |= {carer.key: carer.name for carer in self.carers}
        aliases = {visit.client.name: listed[visit.id] for visit in visits}
        return aliases | {carer.name: listed[carer.key] for carer in carers}


def _word_on(record: Subject, fact: Fact, edit: Edit) -> Any:
    value = fact.read(edit.value)
    is_standing = isinstance(record, Visit) and edit.subject == record.client.key
    return fact.fitted_to(record, value) if is_standing else value


def usual_places(visits: Iterable[Visit]) -> dict[str, object]:
    """By client, the `as_given` of the place at which most of their visits are."""
    by_client: dict[str, dict[object, list[Visit]]] = {}
    for visit in visits:
        by_client.setdefault(visit.client.key, {}).setdefault(visit.place.as_given, []).append(visit)
    return {key: _home_among(places) for key, places in by_client.items()}


def visit_at_home(visits: Sequence[Visit]) -> Visit:
    """The first of one client's visits that is at their usual place."""
    (home,) = usual_places(visits).values()
    return next(visit for visit in visits if visit.place.as_given == home)


def _home_among(places: dict[object, list[Visit]]) -> object:
    """A tie goes to the visit furthest from midday, as people get up and go to bed at home."""
    if len(places) == 1:
        return next(iter(places))

    def rank(place: object) -> tuple[int, float]:
        times = (visit.earliest or visit.latest or visit.current_time or _MIDDAY for visit in places[place])
        return len(places[place]), max(abs(time - _MIDDAY) for time in times)

    return max(places, key=rank)
