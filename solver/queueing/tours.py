"""The chain and the scheduler, applied to the tours of an instance. `arcs` is `Instance.arcs`."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.compiling import inner_kernel, kernel
from solver.queueing.chain import EXACT, new_chain, run_leg, set_leg
from solver.queueing.newton import Halt, Scheduler, guess_slack, new_scheduler, optimise
from solver.queueing.phase_type import rate_limit
from solver.queueing.uniformisation import Floats

Tour = NDArray[np.int64]


@kernel
def is_tour(tour: Tour, clients: int) -> bool:
    seen = np.zeros(clients + 1, np.bool_)
    for client in tour:
        if not 1 <= client <= clients or seen[client]:
            return False
        seen[client] = True
    return len(tour) == clients


@kernel
def tour_cost(
    arcs: Any,
    largest_variance: float,
    idle_weight: float,
    tour: Tour,
    gaps: Floats,
    idle: Floats,
    wait: Floats,
) -> float:
    """Equation 1, with `idle` and `wait` filled in. NaN if the tour or the gaps are not valid."""
    if len(gaps) != len(tour) or not is_tour(tour, len(arcs) - 1):
        return math.nan
    chain = new_chain(len(tour), rate_limit(largest_variance), EXACT, np.bool_(False))
    cost, place = 0.0, 0
    for j in range(len(tour)):
        if not 0.0 <= gaps[j] < math.inf:
            return math.nan
        arc, place = arcs[place, tour[j]], tour[j]
        set_leg(chain, j, arc.mean, arc.variance)
        run_leg(chain, j, gaps[j])
        idle[j], wait[j] = chain.legs[j].idle, chain.legs[j].wait
        cost += arc.travel_cost + idle_weight * idle[j] + arc.wait_weight * wait[j]
    return cost + arcs[place, 0].travel_cost


@inner_kernel
def add_stop(scheduler: Scheduler, j: int, arc: Any, last: bool) -> None:
    """Makes `arc` the way to stop j, with a first guess of its slack."""
    set_leg(scheduler.chain, j, arc.mean, arc.variance)
    scheduler.stops[j].wait_weight = arc.wait_weight
    scheduler.stops[j].slack = guess_slack(scheduler, j, last)


@kernel
def find_best_gaps(
    arcs: Any, largest_variance: float, idle_weight: float, tour: Tour, halt: Halt, gaps: Floats
) -> None:
    count = len(tour)
    scheduler = new_scheduler(count, largest_variance, EXACT, idle_weight)
    for j in range(count):
        add_stop(scheduler, j, arcs[tour[j - 1] if j else 0, tour[j]], j == count - 1)
    optimise(scheduler, np.int64(0), count, 1e-10, math.inf, halt)
    for j in range(count):
        gaps[j] = scheduler.chain.legs[j].constant + scheduler.stops[j].slack
