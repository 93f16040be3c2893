"""Erases clients from the office and from its backups."""

import datetime
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ras_desktop.day import (
    BrokenRule,
    Client,
    KnownRoute,
    KnownStop,
    Plan,
    Problem,
    RoadTimes,
    Route,
    Rule,
    TravelTable,
    Unplanned,
    Visit,
)
from ras_desktop.day.gaps import without_links_to
from ras_desktop.importing.memory import client_digest
from ras_desktop.importing.past.learning import History
from ras_desktop.office.keeping.earlier import EARLIER, LEARNED
from ras_desktop.office.keeping.traces import Traces
from ras_desktop.office.office import Office
from ras_desktop.office.record.deriving import Layers, day_on, visit_subject
from ras_desktop.office.record.facts import Fact
from ras_desktop.office.record.pages import Heard, Register, Telling
from ras_desktop.office.record.shelves import (
    AT_DESK,
    CARERS,
    CLIENTS,
    HABITS,
    LISTED,
    LOG,
    PLAN,
    STANDING,
    TRAVEL,
    Draft,
    Record,
)
from ras_desktop.storage.office_file import OfficeFile, erase_in_backups

ERASED = "An erased client"


def erase_client(office: Office, key: str) -> list[Path]:
    """It cannot be undone. Returns the backups that could be neither cleaned nor deleted."""
    from ras_desktop.geo.stored.corrections import address_key, store_corrections

    traces = _erase(office, key)
    addresses = {address_key(place) for place in traces.theirs.places if place.text}
    store_corrections(dict.fromkeys(addresses - set(map(address_key, traces.places_in_use))))

    def in_backup(file: OfficeFile) -> None:
        # A backup may have the client's past visits from before any list had the client.
        _erase(Office(file), key, traces.theirs.clients)

    left = erase_in_backups(office.file.path, in_backup) if office.file.path else []
    # This comes last, as it needs room on the disk: once the client is gone, erasing cannot be tried again.
    office.file.compact()
    return left


def _erase(office: Office, key: str, also_known_as: Iterable[Client] = ()) -> Traces:
    with office.record.keeping_all():
        traces = Traces(office.record, {key}, office.record.dates(), also_known_as)
        office.apply(_Erase(traces))
    office.start_afresh()
    return traces


@dataclass(frozen=True)
class _Erase:
    traces: Traces

    def write(self, draft: Draft) -> None:
        erase_from(draft, self.traces, {*draft.dates(), *draft.dates_of(HABITS)})


def erase_from(draft: Draft, traces: Traces, dates: Collection[datetime.date]) -> None:
    """From these dates, and from the pages of the whole office. Other visits keep their carers and times."""
    for date in sorted(dates):
        if draft.has_date(date):
            _OnDate(draft, date, traces).erase()
        if habits := draft.find(HABITS, date):
            calls = {call: habit for call, habit in habits.calls.items() if not traces.has_call(call)}
            draft.put(HABITS, replace(habits, calls=calls), date)
    people, standing = draft.get(CLIENTS).people, draft.get(STANDING)
    draft.put(CLIENTS, Register({key: person for key, person in people.items() if key not in traces.keys}))
    standing = replace(
        standing,
        edits=tuple(edit for edit in standing.edits if edit.subject not in traces.keys),
        absences=tuple(absence for absence in standing.absences if absence.person not in traces.keys),
        regulars={call: habit for call, habit in standing.regulars.items() if not traces.has_call(call)},
    )
    draft.put(STANDING, standing)
    _erase_from_memory(draft, traces)
    for date in draft.touched:
        draft.planned_for[date] = day_on(draft, date)


def _erase_from_memory(draft: Draft, traces: Traces) -> None:
    learned, earlier = draft.get(LEARNED), draft.get(EARLIER)
    past = {
        tag: client
        for tag, client in learned.history.clients.items()
        if tag in traces.others.id_tags or not traces.theirs.own(tag, client)
    }
    draft.put(LEARNED, replace(learned, history=History(past)))
    digests = set(map(client_digest, traces.theirs.clients))
    offices = (replace(o, clients=tuple(d for d in o.clients if d not in digests)) for o in earlier.offices)
    draft.put(EARLIER, replace(earlier, offices=tuple(offices)))


class _OnDate:
    def __init__(self, draft: Draft, date: datetime.date, traces: Traces) -> None:
        self._draft, self._date, self._traces = draft, date, traces
        self._layers = layers = Layers(draft, date)
        promises = day_on(draft, date).promises
        clients = {promise.visit_id: promise.client for promise in promises}
        clients |= {visit.id: visit.client for visit in (*layers.visits, *layers.listed.dropped)}
        self._ids = {name for name, client in clients.items() if client.key in traces.keys}
        self._others = clients.keys() - self._ids

    def erase(self) -> None:
        self._erase_listed()
        self._erase_desk()
        if plan := self._draft.find(PLAN, self._date):
            self._draft.put(PLAN, self._plan(plan), self._date)
        self._erase_log()
        self._erase_travel()

    def _erase_listed(self) -> None:
        listed = self._draft.find(LISTED, self._date)
        if listed is None:
            return
        listed = replace(
            listed,
            visits=self._without(listed.visits),
            dropped=self._without(listed.dropped),
            problems=self._unrelated(listed.problems),
            lost_calls=tuple(call for call in listed.lost_calls if not self._traces.has_call(call)),
        )
        self._draft.put(LISTED, listed, self._date)

    def _erase_desk(self) -> None:
        desk, gap = self._layers.desk, Fact(Visit, "gap")
        subjects = {*self._traces.keys, *map(visit_subject, self._ids)}
        edits = (edit for edit in desk.edits if edit.subject not in subjects)
        desk = replace(
            desk,
            edits=tuple(e for e in edits if e.fact != gap.name or gap.read(e.value)[0] not in self._ids),
            booked=self._without(desk.booked),
            cancelled=tuple(name for name in desk.cancelled if name not in self._ids),
            assumed=self._heard(desk.assumed),
        )
        self._draft.put(AT_DESK, desk, self._date)

    def _erase_log(self) -> None:
        log = self._draft.get(LOG, self._date)
        tellings = tuple(self._telling(each) for each in log.tellings if each.person not in self._traces.keys)
        self._draft.put(LOG, replace(log, heard=self._heard(log.heard), tellings=tellings), self._date)

    def _telling(self, telling: Telling) -> Telling:
        """Only carers are told of other people."""
        if telling.is_client or not self._traces.are_in(telling.what):
            return telling
        return replace(telling, what="About an erased client, and perhaps others")

    def _without(self, visits: Iterable[Visit]) -> tuple[Visit, ...]:
        return without_links_to(self._ids, (v for v in visits if v.client.key not in self._traces.keys))

    def _unrelated(self, problems: Iterable[Problem]) -> tuple[Problem, ...]:
        return tuple(
            p for p in problems if p.visit_id not in self._ids and not self._traces.are_in(p.message)
        )

    def _heard(self, heard: Heard) -> Heard:
        promises = tuple(promise for promise in heard.promises if promise.client.key not in self._traces.keys)
        return replace(heard, promises=promises, routes=tuple(map(self._known_route, heard.routes)))

    def _known_route(self, route: KnownRoute) -> KnownRoute:
        """A carer who expects the visit must still hear that it is off. Its ID may hold the client's."""
        stops = []
        for stop in route.stops:
            is_by_name = stop.visit_id not in self._others and stop.client in self._traces.theirs.names
            if stop.visit_id not in self._ids and not is_by_name:
                stops.append(stop)
            elif self._date >= self._draft.today and stop.time >= (self._layers.desk.now or 0.0):
                name = f"erased {len(stops)}"
                stops.append(KnownStop(visit_id=name, client=ERASED, time=stop.time, sets_out=stop.sets_out))
        return replace(route, stops=tuple(stops))

    def _plan(self, plan: Plan) -> Plan:
        def is_kept(entry: Unplanned | BrokenRule) -> bool:
            return entry.visit_id not in self._ids

        def is_silent(entry: Unplanned | BrokenRule) -> bool:
            return not any(map(self._traces.are_in, entry.facts.words))

        routes = (self._route(route) for route in plan.routes)
        unplanned = filter(is_kept, plan.unplanned)
        return replace(
            plan,
            routes=tuple(route for route in routes if route.stops),
            unplanned=tuple(
                left if is_silent(left) else Unplanned(left.visit_id, Rule.NOT_YET) for left in unplanned
            ),
            broken_rules=tuple(rule for rule in plan.broken_rules if is_kept(rule) and is_silent(rule)),
        )

    def _route(self, route: Route) -> Route:
        kept = [stop.visit_id not in self._ids for stop in route.stops]
        return replace(
            route,
            stops=tuple(stop for stop in route.stops if stop.visit_id not in self._ids),
            pauses=tuple(replace(pause, position=sum(kept[: pause.position])) for pause in route.pauses),
        )

    def _erase_travel(self) -> None:
        """Only places that others use stay: nothing says whose an address was that a list has replaced."""
        travel, in_use = self._layers.travel, self._traces.places_in_use
        given = {place.as_given for place in in_use}
        points = {place.point for place in in_use}
        travel = replace(
            travel,
            places=tuple(place for place in travel.places if place.as_given in given),
            problems=self._unrelated(travel.problems),
            tables=tables_without(self._draft, self._date, self._traces),
            road_times=travel.road_times and _roads_between(travel.road_times, points),
        )
        self._draft.put(TRAVEL, travel, self._date)


def tables_without(record: Record, date: datetime.date, traces: Traces) -> tuple[TravelTable, ...]:
    """The date's own travel times, without the rows of these clients."""
    carers = {person.name for person in record.get(CARERS).people.values()}
    tables = []
    for table in record.get(TRAVEL, date).tables:
        theirs = {name for name in table.names if traces.is_only_their_name(name)} - carers
        rows = [row for row, name in enumerate(table.names) if name not in theirs]
        names = tuple(table.names[row] for row in rows)
        tables.append(replace(table, names=names, minutes=table.minutes[np.ix_(rows, rows)]))
    return tuple(tables)


def _roads_between(roads: RoadTimes, points: set[tuple[float, float] | None]) -> RoadTimes:
    rows = [row for row, point in enumerate(roads.points) if point in points]
    minutes = {transport: table[np.ix_(rows, rows)] for transport, table in roads.minutes.items()}
    return replace(roads, points=tuple(roads.points[row] for row in rows), minutes=minutes)
