"""The team day in minutes and indices, and the shape of its answer."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

BREAK = -1  # Stands in a carer's order of visits where the break is taken.
ON_TIME_MINUTES = 15.0
MAX_VISITS = 5000

Order = tuple[int, ...]


class Deadlock(ValueError):
    """Carers on double-staffed visits would wait for each other for ever."""


@dataclass(frozen=True)
class Visit:
    place: int
    mean: float
    variance: float
    wait_weight: float
    earliest: float = 0.0  # Hard bounds on the appointment. Equal bounds fix it.
    latest: float = math.inf
    carers_needed: int = 1
    client: int = -1  # Shared by the visits of one client; -1 for a client with this visit only.
    follows: int = -1  # The client's visit before this one, or -1.
    separation: float = 0.0  # The least time from that visit's appointment to this one's.
    pinned_carers: tuple[int, ...] = ()  # Must be among those who do the visit.


@dataclass(frozen=True)
class Carer:
    start: int
    end: int
    shift_start: float
    shift_end: float = math.inf
    mode: int = 0  # Which travel matrix applies.
    cost: float = 0.0  # Paid if the carer has any visit.
    break_minutes: float = 0.0
    break_earliest: float = 0.0  # Hard bounds on the planned start of the break.
    break_latest: float = math.inf


@dataclass(frozen=True, eq=False)
class Problem:
    visits: tuple[Visit, ...]
    carers: tuple[Carer, ...]
    travel: NDArray[np.float64]  # [mode, from, to]: finite mean minutes.
    assignment_cost: NDArray[np.float64]  # [visit, carer]: infinite where the search may not assign.
    skilled: NDArray[np.bool_]  # [visit, carer]: at least one carer of a visit must be.
    travel_scv: float = 0.15
    travel_weight: float = 2.0
    idle_weight: float = 1.0
    overtime_weight: float = 3.0
    continuity_weight: float = 0.0  # For each carer a client sees beyond the most that one visit needs.
    step: int = 1  # Appointments are multiples of this where their bounds allow; all times are whole minutes.


class RouteTimes(NamedTuple):
    """One carer's decisions. `times` has the appointment, or the break's start, for each entry of `order`."""

    leave: float
    order: Order
    times: tuple[float, ...]


Timetable = tuple[RouteTimes, ...]  # One entry a carer; a free carer has an empty order.


class StopFigures(NamedTuple):
    """Expected minutes, and clock ranges that hold 9 of 10 outcomes."""

    travel: float
    idle: float
    wait: float
    on_time: float
    start_range: tuple[float, float]
    arrival_range: tuple[float, float]


class RouteFigures(NamedTuple):
    stops: tuple[StopFigures, ...]  # One for each entry of the order, the break included.
    travel_back: float
    finish: float
    overtime: float
    overtime_chance: float


@dataclass(frozen=True)
class Schedule:
    """A timetable with the figures of exactly those times. Visits in no order are unplanned."""

    timetable: Timetable
    figures: tuple[RouteFigures, ...]
    cost: float  # Without any penalty for unplanned visits, and without infinite assignment costs.
    iterations: int = 0
