"""What has to be planned on one day."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from ras_desktop.day.fields import require
from ras_desktop.day.parts.call import Regular
from ras_desktop.day.parts.carer import Base, Carer, Duty, Shift, ShiftKey
from ras_desktop.day.parts.place import Place
from ras_desktop.day.parts.settings import Settings
from ras_desktop.day.parts.travel import RoadTimes, Traffic, Transport, TravelTable
from ras_desktop.day.parts.visit import Client, OffVisit, Visit
from ras_desktop.day.told.records import KnownRoute, Promise


@dataclass(frozen=True, kw_only=True)
class Day:
    visits: tuple[Visit, ...] = ()
    off: tuple[OffVisit, ...] = ()
    carers: tuple[Carer, ...] = ()
    settings: Settings = Settings()
    travel_tables: tuple[TravelTable, ...] = ()  # At most one for each transport, and one for all.
    road_times: RoadTimes | None = None
    traffic: Traffic = ()  # From the list's Traffic sheet.
    promises: tuple[Promise, ...] = ()
    letters_out: bool = False
    known_routes: tuple[KnownRoute, ...] = ()  # Empty until the carers have been told anything.
    regulars: tuple[Regular, ...] = ()  # From other dates. For each visit, the best comes first.
    # By carer, the minutes of visits and travel on the dates of this calendar week that are not open.
    worked_elsewhere: tuple[tuple[str, float], ...] = ()
    now: float | None = None  # Set by re-planning: what began before this time has happened.
    name: str = ""  # Of the list it came from, without folder or extension.

    def __post_init__(self) -> None:
        require(len(self.visit_by_id) == len(self.visits), "Two visits have the same ID.")
        require(len(self.carer_by_name) == len(self.carers), "Two carers have the same name.")

    @cached_property
    def visit_by_id(self) -> Mapping[str, Visit]:
        return {visit.id: visit for visit in self.visits}

    @cached_property
    def visits_by_client(self) -> Mapping[str, tuple[Visit, ...]]:
        """By the client's key, in the list's order."""
        groups: dict[str, tuple[Visit, ...]] = {}
        for visit in self.visits:
            groups[visit.client.key] = (*groups.get(visit.client.key, ()), visit)
        return groups

    @cached_property
    def client_by_key(self) -> Mapping[str, Client]:
        return {key: visits[0].client for key, visits in self.visits_by_client.items()}

    @cached_property
    def try_after(self) -> Mapping[str, Visit]:
        """By the ID of a visit that had no answer, the further try at it."""
        return {visit.retry_of: visit for visit in self.visits if visit.retry_of}

    def first_try(self, visit: Visit) -> Visit:
        """The visit itself, unless it is another try."""
        for _ in range(len(self.try_after) + 1):  # The visit itself may be off.
            visit = self.visit_by_id.get(visit.retry_of, visit)
        return visit

    @cached_property
    def carer_by_name(self) -> Mapping[str, Carer]:
        return {carer.name: carer for carer in self.carers}

    @cached_property
    def shifts(self) -> Mapping[ShiftKey, tuple[Carer, Shift]]:
        return {
            ShiftKey(c.name, index): (c, shift) for c in self.carers for index, shift in enumerate(c.shifts)
        }

    @cached_property
    def transports(self) -> tuple[Transport, ...]:
        """Those in use, or the car if there are no carers."""
        return tuple(dict.fromkeys(shift.transport for _, shift in self.shifts.values())) or (Transport.CAR,)

    @cached_property
    def promise_by_visit(self) -> Mapping[str, Promise]:
        return {promise.visit_id: promise for promise in self.promises}

    @cached_property
    def tabled_names(self) -> frozenset[str]:
        """The places that have a row of travel times."""
        return frozenset(name for table in self.travel_tables for name in table.names)

    @property
    def used_ids(self) -> frozenset[str]:
        """Those of the visits, also if they are off, and of visits that letters or route sheets named."""
        off = (each.visit.id for each in self.off)
        sent = (stop.visit_id for route in self.known_routes for stop in route.stops)
        return frozenset((*self.visit_by_id, *off, *self.promise_by_visit, *sent))

    @property
    def has_own_plan(self) -> bool:
        """Whether the list says who goes, for any visit."""
        return any(visit.current_carers for visit in self.visits)

    @property
    def gone_out(self) -> bool:
        """Whether anyone has been told anything."""
        return bool(self.letters_out or self.promises or self.known_routes)

    def weekly_minutes_of(self, carer: Carer) -> float:
        """What the dates that are not open leave of the carer's weekly hours. Infinite without such hours."""
        if carer.weekly_hours is None:
            return math.inf
        return 60 * carer.weekly_hours - dict(self.worked_elsewhere).get(carer.name, 0.0)

    def window_of(self, visit: Visit) -> tuple[float | None, float | None]:
        """The earliest and the latest appointment, with the leeway of a fixed start."""
        if visit.earliest is None or not visit.has_fixed_start:
            return visit.earliest, visit.latest
        return max(visit.earliest - self.settings.leeway, 0.0), visit.earliest + self.settings.leeway

    def start_of(self, carer: Carer, shift: Shift) -> Place:
        """Empty if the route starts at its first client."""
        return self._place_of(carer, shift.starts_at)

    def end_of(self, carer: Carer, shift: Shift) -> Place:
        return self._place_of(carer, shift.ends_at)

    def place_of(self, duty: Duty) -> Place:
        """Empty if it takes place wherever the carer is."""
        return self.settings.office if duty.at_office else duty.place

    def _place_of(self, carer: Carer, base: Base) -> Place:
        return {Base.HOME: carer.home, Base.OFFICE: self.settings.office, Base.CLIENT: Place()}[base]
