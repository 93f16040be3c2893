"""The answer for a day: routes, times, and the figures that belong to exactly those times."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

LATE_BELOW = 0.7  # A visit is flagged when its chance of starting within 15 minutes is lower.


class TravelSource(StrEnum):
    """Each value completes the sentence "Travel times are ..."."""

    TABLE = "from the list"
    ROADS = "from the road map"
    ESTIMATED = "estimated from distance and speed"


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
class Break:
    """Taken where the carer is, after `position` stops and before the next journey."""

    position: int
    planned: float
    minutes: float
    idle: float = 0.0  # Expected minutes before it starts.
    delay: float = 0.0  # Expected minutes by which it starts after `planned`.

    @property
    def start(self) -> float:
        return self.planned + self.delay


@dataclass(frozen=True)
class Route:
    carer: str
    leave: float
    stops: tuple[Stop, ...]
    travel_back: float
    finish: float  # Expected, back at the office or at home.
    overtime: float = 0.0
    overtime_chance: float = 0.0
    rest: Break | None = None
    standby: float = 0.0  # Idle minutes between the last visit done and the moment of re-planning.

    @property
    def travel(self) -> float:
        return sum(stop.travel for stop in self.stops) + self.travel_back

    @property
    def idle(self) -> float:
        return sum(stop.idle for stop in self.stops) + (self.rest.idle if self.rest else 0.0) + self.standby

    @property
    def workload(self) -> float:
        """Expected minutes of care and travel."""
        return self.travel + sum(stop.duration for stop in self.stops)


@dataclass(frozen=True)
class Unplanned:
    visit_id: str
    reason: str


@dataclass(frozen=True)
class BrokenRule:
    """Arises from the planner's own moves, pins and edits, or from rules that contradict each other."""

    visit_id: str
    message: str


@dataclass(frozen=True)
class Plan:
    """`routes` holds the carers who have visits, in the order of the day's carers."""

    routes: tuple[Route, ...] = ()
    unplanned: tuple[Unplanned, ...] = ()
    cost: float = 0.0
    travel_sources: tuple[TravelSource, ...] = ()  # Those that the plan's journeys use.
    broken_rules: tuple[BrokenRule, ...] = ()

    @cached_property
    def route_by_carer(self) -> Mapping[str, Route]:
        return {route.carer: route for route in self.routes}

    @cached_property
    def stop_by_visit(self) -> Mapping[str, Stop]:
        """One stop a planned visit. The stops of a double-staffed visit agree on what the client sees."""
        return {stop.visit_id: stop for route in reversed(self.routes) for stop in route.stops}

    @cached_property
    def carers_by_visit(self) -> Mapping[str, tuple[str, ...]]:
        crews: dict[str, tuple[str, ...]] = {}
        for route in self.routes:
            for stop in route.stops:
                crews[stop.visit_id] = (*crews.get(stop.visit_id, ()), route.carer)
        return crews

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
        return f"Travel times are {', '.join(partly + source for source in self.travel_sources)}."
