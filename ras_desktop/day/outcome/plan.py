"""The answer for a day: routes, times, and the figures that belong to exactly those times."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import cached_property

from ras_desktop.day.outcome.rules import BrokenRule, Unplanned
from ras_desktop.day.parts.carer import Duty, ShiftKey

LATE_BELOW = 0.7  # A visit is flagged when its chance of starting within 15 minutes is lower.
EVEN_CHANCE = 0.5  # Nobody is given a time that is less likely than this to be kept within 15 minutes.
GAP_IN_DOUBT_BELOW = 0.945  # A least gap is flagged when its chance does not round to 19 in 20.


class TravelSource(StrEnum):
    TABLE = auto()
    ROADS = auto()
    ESTIMATED = auto()


_SOURCE_WORDS = {
    TravelSource.TABLE: "from the list",
    TravelSource.ROADS: "from the road map",
    TravelSource.ESTIMATED: "estimated from distance and speed",
}


@dataclass(frozen=True)
class Stop:
    """One carer at one visit. `travel`, `idle` and `wait` are expected minutes on the way to its start."""

    visit_id: str
    appointment: float
    travel: float
    idle: float  # Includes waiting for the second carer.
    wait: float
    duration: float  # Expected, cancellation included.
    on_time: float  # The chance of starting within 15 minutes of the appointment.
    start_range: tuple[float, float]  # 9 of 10 starts fall in here.
    arrival_range: tuple[float, float]  # 9 of 10 arrivals of this carer fall in here.
    later_time: float | None = None  # A time that can be kept, where the appointment probably cannot.
    gap_kept: float = 1.0  # The chance that the actual starts keep this visit's least gap.

    @property
    def time_to_give(self) -> float:
        """What letters, route sheets, calendars and call lists say. It may lie outside the window."""
        return self.appointment if self.later_time is None else self.later_time

    @property
    def gap_in_doubt(self) -> bool:
        return self.gap_kept < GAP_IN_DOUBT_BELOW

    @property
    def start(self) -> float:
        return self.appointment + self.wait

    @property
    def arrival(self) -> float:
        return self.start - self.idle

    @property
    def end(self) -> float:
        return self.start + self.duration

    @property
    def likely_late(self) -> bool:
        return self.on_time < LATE_BELOW


@dataclass(frozen=True)
class Pause:
    """The shift's break, or one of the carer's duties. It comes after `position` stops."""

    position: int
    planned: float
    minutes: float
    idle: float = 0.0  # Expected minutes before it starts.
    delay: float = 0.0  # Expected minutes by which it starts after `planned`.
    duty: Duty | None = None  # None for the break, which is taken where the carer is.
    travel: float = 0.0

    @property
    def start(self) -> float:
        return self.planned + self.delay


@dataclass(frozen=True, kw_only=True)
class Route:
    """The work of one shift."""

    carer: str
    shift: int = 0  # Indexes the carer's shifts.
    leave: float
    stops: tuple[Stop, ...]
    travel_back: float
    finish: float  # Expected, back at the office or at home.
    overtime: float = 0.0
    overtime_chance: float = 0.0
    pauses: tuple[Pause, ...] = ()  # In the order of the day.
    standby: float = 0.0  # Idle minutes between the last visit done and the moment of re-planning.

    @property
    def key(self) -> ShiftKey:
        return ShiftKey(self.carer, self.shift)

    @property
    def rest(self) -> Pause | None:
        """The break."""
        return next((pause for pause in self.pauses if pause.duty is None), None)

    @property
    def in_order(self) -> list[Stop | Pause]:
        entries: list[Stop | Pause] = list(self.stops)
        for pause in reversed(self.pauses):
            entries.insert(pause.position, pause)
        return entries

    @property
    def travel(self) -> float:
        return sum(entry.travel for entry in self.in_order) + self.travel_back

    @property
    def idle(self) -> float:
        return sum(entry.idle for entry in self.in_order) + self.standby

    @property
    def workload(self) -> float:
        """Expected minutes of care and travel."""
        return self.travel + sum(stop.duration for stop in self.stops)


@dataclass(frozen=True)
class Plan:
    """`routes` holds the shifts that have visits, in the order of the day's carers and their shifts."""

    routes: tuple[Route, ...] = ()
    unplanned: tuple[Unplanned, ...] = ()
    cost: float = 0.0
    travel_sources: tuple[TravelSource, ...] = ()  # Those that the plan's journeys use.
    broken_rules: tuple[BrokenRule, ...] = ()
    is_own: bool = False  # The office's own plan, untouched.

    @cached_property
    def routes_by_carer(self) -> Mapping[str, tuple[Route, ...]]:
        """Of the carers who have visits."""
        routes: dict[str, tuple[Route, ...]] = {}
        for route in self.routes:
            routes[route.carer] = (*routes.get(route.carer, ()), route)
        return routes

    def stops_of(self, carer: str) -> tuple[Stop, ...]:
        """Through all the carer's shifts."""
        return tuple(stop for route in self.routes_by_carer.get(carer, ()) for stop in route.stops)

    def newly_broken(self, before: "Plan") -> tuple[BrokenRule, ...]:
        """The same rule on the same visit is not new, though its times may differ."""
        known = {(broken.visit_id, broken.rule) for broken in before.broken_rules}
        return tuple(broken for broken in self.broken_rules if (broken.visit_id, broken.rule) not in known)

    def longest_route_of(self, carer: str) -> Route:
        return max(self.routes_by_carer[carer], key=lambda route: len(route.stops))

    def workload_of(self, carer: str) -> float:
        return sum(route.workload for route in self.routes_by_carer.get(carer, ()))

    @cached_property
    def stop_by_visit(self) -> Mapping[str, Stop]:
        """One stop a planned visit. The stops of a double-staffed visit agree on what the client sees."""
        return {stop.visit_id: stop for route in reversed(self.routes) for stop in route.stops}

    @cached_property
    def appointments(self) -> Mapping[str, float]:
        return {name: stop.appointment for name, stop in self.stop_by_visit.items()}

    @cached_property
    def carers_by_visit(self) -> Mapping[str, tuple[str, ...]]:
        crews: dict[str, tuple[str, ...]] = {}
        for route in self.routes:
            for stop in route.stops:
                crews[stop.visit_id] = (*crews.get(stop.visit_id, ()), route.carer)
        return crews

    @property
    def rounds(self) -> set[tuple[str, float, str]]:
        """Each visit with its time to give and a carer. People cannot tell apart plans that have the same."""
        return {(s.visit_id, s.time_to_give, route.carer) for route in self.routes for s in route.stops}

    @property
    def travel(self) -> float:
        return sum(route.travel for route in self.routes)

    @property
    def idle(self) -> float:
        return sum(route.idle for route in self.routes)

    @property
    def waiting(self) -> float:
        return sum(stop.wait for stop in self.stop_by_visit.values())

    @property
    def overtime(self) -> float:
        return sum(route.overtime for route in self.routes)

    @property
    def finish(self) -> float | None:
        return max((route.finish for route in self.routes), default=None)

    @property
    def on_time(self) -> float:
        """The expected share of planned visits that start within 15 minutes of their appointment."""
        stops = self.stop_by_visit.values()
        return sum(stop.on_time for stop in stops) / len(stops) if stops else 1.0

    @property
    def travel_label(self) -> str:
        """A sentence that says where the travel times come from, or nothing if nobody travels."""
        if not self.travel_sources:
            return ""
        partly = "partly " if len(self.travel_sources) > 1 else ""
        return (
            f"Travel times are {', '.join(partly + _SOURCE_WORDS[source] for source in self.travel_sources)}."
        )
