"""The team day in minutes and indices, and the shape of its answer.

A carer is a person, a shift is a stretch of that person's day, and a route is what is done in one shift.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

BREAK = -1  # Stands in a shift's order of visits where the break is taken.
HERE = -1  # The place of a duty that is done wherever the carer is.
ON_TIME_MINUTES = 15.0
SURE_CHANCE = 0.95  # How often the actual starts should keep the least gap of a `sure` link.
MAX_VISITS = 5000

Order = tuple[int, ...]


class Deadlock(ValueError):
    """Carers who must start visits together would wait for each other for ever."""


@dataclass(frozen=True)
class Visit:
    place: int  # In the travel matrices. HERE is for duties only.
    mean: float  # Of the duration, if the visit takes place.
    variance: float
    wait_weight: float  # For each minute from the appointment to the start. Not read for a duty.
    earliest: float = 0.0  # Hard bounds on the appointment. Equal bounds fix it.
    latest: float = math.inf
    carers_needed: int = 1  # One or two. Two are different people, and wait for each other.
    client: int = -1  # Shared by the visits of one client; -1 for a client with this visit only.
    pinned_shifts: tuple[int, ...] = ()  # Must be among those that do the visit.
    cancellation_chance: float = 0.0  # The carer learns of it at the start, and the visit then takes no time.
    usual: tuple[float, float] | None = None  # An appointment outside these times costs `usual_weight`.
    # A meeting or a second break, pinned to its shift. It is no face, no workload and no cause for the carer
    # cost, and its lateness steers like a break's.
    duty: bool = False


@dataclass(frozen=True)
class Shift:
    start_place: int
    end_place: int
    shift_start: float  # The carer leaves no sooner.
    shift_end: float = math.inf  # Coming back later is overtime.
    mode: int = 0  # Which travel matrix applies.
    cost: float = 0.0  # Paid once for a carer who has any visit. The same in all shifts of that carer.
    break_minutes: float = 0.0
    break_earliest: float = 0.0  # Hard bounds on the planned start of the break.
    break_latest: float = math.inf
    carer: int | None = None  # The person, counted from 0. None, in all shifts: the shift's own index.
    last_appointment: float = math.inf  # A hard bound, which keeps visits before the carer's next shift.


class Link(NamedTuple):
    """Hard bounds on the gap: the minutes from the appointment of one visit to that of another.

    Links form no circle. `rules.planned_links` says what holds where a visit is unplanned.
    """

    first: int
    second: int
    min_gap: float  # At least 0.
    max_gap: float = math.inf  # Less than the first visit lasts: different carers. 0: they start together.
    sure: bool = False  # The actual starts should keep `min_gap` too, as far as the windows leave room.


class Traffic(NamedTuple):
    """Multiplies a journey by the factor for the time at which it actually sets out."""

    times: tuple[float, ...]  # Rising. The factor is linear between them, and level before and after.
    factors: tuple[float, ...]
    modes: tuple[int, ...] = (0,)  # The ways of travelling that it applies to.


@dataclass(frozen=True, eq=False)
class TeamProblem:
    visits: tuple[Visit, ...]
    shifts: tuple[Shift, ...]
    travel: NDArray[np.float64]  # [mode, from, to]: finite mean minutes, before traffic.
    assignment_cost: NDArray[np.float64]  # [visit, shift]: infinite where the search may not assign.
    skilled: NDArray[np.bool_]  # [visit, shift]: at least one carer of a visit must be.
    travel_scv: float = 0.15
    travel_weight: float = 2.0
    idle_weight: float = 1.0
    overtime_weight: float = 3.0
    continuity_weight: float = 0.0  # For each carer a client sees beyond the most that one visit needs.
    step: int = 1  # Appointments are multiples of this where their bounds allow; all times are whole minutes.
    links: tuple[Link, ...] = ()
    traffic: Traffic | None = None
    usual_weight: float = 0.0  # For each minute that an appointment lies outside its visit's `usual` times.
    fairness_weight: float = 0.0  # Times `rules.unfairness`.
    max_workload: NDArray[np.float64] | None = None  # [carer]: a hard bound on `rules.workloads`.
    face_cost: NDArray[np.float64] | None = None  # [client, carer]: paid once if the two meet.
    current: NDArray[np.bool_] | None = None  # [visit, carer]: who does the visit in the office's own plan.
    max_changes: int | None = None  # The search gives at most so many visits a crew that lacks one of those.


class RouteTimes(NamedTuple):
    """One shift's decisions. `times` has the appointment, or the break's start, for each entry of `order`."""

    leave: float
    order: Order
    times: tuple[float, ...]


Timetable = tuple[RouteTimes, ...]  # One entry a shift; a free shift has an empty order.


class StopFigures(NamedTuple):
    """Expected minutes, and clock ranges that hold 9 of 10 outcomes."""

    travel: float
    idle: float
    wait: float
    on_time: float
    start_range: tuple[float, float]
    arrival_range: tuple[float, float]
    median_start: float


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
    # What the search minimises, with the prices of assignments, faces, usual times, unsure gaps and
    # unfairness. Without infinite assignment costs, unplanned visits, and late breaks and duties.
    cost: float
    iterations: int = 0
    # For each of the problem's links, the chance that the actual starts keep `min_gap`. 1 if unplanned.
    gap_chances: tuple[float, ...] = ()
