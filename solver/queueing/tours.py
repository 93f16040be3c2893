"""The chain and the scheduler, applied to the tours of an instance. Kernels take `*Instance.model`."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.compiling import kernel
from solver.instance import Model
from solver.queueing.chain import EXACT, new_chain, run_leg, set_leg
from solver.queueing.distribution import wait_variance
from solver.queueing.newton import Halt, Scheduler, guess_slack, new_scheduler, optimise, scheduler_kernel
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
    chain = new_chain(len(tour), rate_limit(largest_variance), EXACT, False)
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


@scheduler_kernel
def add_stop(scheduler: Scheduler, j: int, arc: Any, last: bool) -> None:
    """Makes `arc` the way to stop j, with a first guess of its slack."""
    set_leg(scheduler.chain, j, arc.mean, arc.variance)
    scheduler.stops[j].wait_weight = arc.wait_weight
    scheduler.stops[j].slack = guess_slack(scheduler, j, last)


class Scheduled(NamedTuple):
    """One row a path."""

    cost: Floats  # Of idle time and waiting.
    gaps: Floats
    last_wait_variance: Floats


def schedule_paths(model: Model, paths: Tour, precision: float, halt: Halt) -> Scheduled:
    """The optimal schedule of each row of places, setting out from the first without delay.

    After `halt` is set, rows other than the first may be left at zero.
    """
    rows, places = paths.shape
    cost, gaps, variance = np.zeros(rows), np.zeros((rows, places - 1)), np.zeros(rows)
    if places > 1:
        _schedule_paths(*model, paths, precision, halt, cost, gaps, variance)
    return Scheduled(cost, gaps, variance)


@kernel
def _schedule_paths(
    arcs: Any,
    largest_variance: float,
    idle_weight: float,
    paths: Tour,
    precision: float,
    halt: Halt,
    cost: Floats,
    gaps: Floats,
    variance: Floats,
) -> None:
    count = paths.shape[1] - 1
    scheduler = new_scheduler(count, largest_variance, max(EXACT, 1e-4 * precision), idle_weight)
    for row in range(len(paths)):
        for j in range(count):
            add_stop(scheduler, j, arcs[paths[row, j], paths[row, j + 1]], j == count - 1)
        cost[row] = optimise(scheduler, 0, count, precision, math.inf, halt)
        variance[row] = wait_variance(scheduler.chain, count - 1)
        for j in range(count):
            gaps[row, j] = scheduler.chain.legs[j].constant + scheduler.stops[j].slack
        if halt[0]:
            return
