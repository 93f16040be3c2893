"""The best of all tours, by branch and bound.

A stretch of stops costs at least what it would cost as a day of its own, since lateness carried into it is
independent noise that a schedule cannot undo. So a tour costs at least the sum over any split into stretches.
The bound is the optimal cost of the stops chosen so far, plus the cheapest chain of short stretches over the
clients that are left.
"""

import itertools
import math
from typing import Any

import numpy as np

from solver.compiling import kernel
from solver.queueing.chain import EXACT
from solver.queueing.newton import Halt, new_scheduler, optimise
from solver.queueing.tours import Tour, add_stop
from solver.queueing.uniformisation import Floats
from solver.search.run import Run
from solver.search.tsp import greedy_tour

import os
_STRETCH = int(os.environ.get("STRETCH", 3))
_PRECISION = 1e-9
_TIE = 1e-8  # A tour must be cheaper by this share to count as better.
_BATCH = 16  # Branches searched between updates of the best cost. Fixed, so that cores do not decide ties.


def search(run: Run) -> None:
    clients = run.instance.clients
    least = run.offer(greedy_tour(run.instance.arcs["variance"]))
    if clients > 1:
        bounds, twins = _bounds(run), _twins(run)
        travel = run.instance.arcs["travel_cost"]
        everyone = (1 << clients) - 1

        def promise(pair: tuple[int, ...]) -> float:
            first, second = pair
            return travel[0, first] + bounds[everyone ^ 1 << first - 1, first] + travel[first, second]

        def explore(pair: tuple[int, ...]) -> tuple[float, Tour]:
            tour = np.array([*pair, *[0] * (clients - 2)], np.int64)
            return _branch(*run.model, bounds, twins, least, run.halt, tour), tour

        pairs = sorted(itertools.permutations(range(1, clients + 1), 2), key=promise)
        for done in range(0, len(pairs), _BATCH):
            cost, tour = min(run.map(explore, pairs[done : done + _BATCH]), key=lambda found: found[0])
            if cost < least:
                least = min(least, run.offer(tour))
            run.done = done / len(pairs)
    run.proven = not run.halt[0]


def _twins(run: Run) -> Tour:
    """For each client, an earlier one that differs in nothing, or 0. Twins need only be tried in one order."""
    arcs = run.instance.arcs
    twins = np.zeros(len(arcs), np.int64)
    for earlier, later in itertools.combinations(range(1, len(arcs)), 2):
        swap = np.arange(len(arcs))
        swap[[earlier, later]] = later, earlier
        if arcs.take(swap, 0).take(swap, 1).tobytes() == arcs.tobytes():
            twins[later] = earlier
    return twins


def _bounds(run: Run) -> Floats:
    """[clients left, as bits; where the carer is]: at most the cost of the rest of the tour."""
    clients = run.instance.clients
    bounds = np.full((1 << clients, clients + 1), np.inf)
    bounds[0] = run.instance.arcs["travel_cost"][:, 0]
    sizes = np.bitwise_count(np.arange(1 << clients))
    # The odd stretch comes last, where it loses least.
    for length in {min(_STRETCH, clients - 1), *range(1, min(_STRETCH, clients - 1))}:
        stretches = np.array(list(itertools.permutations(range(1, clients + 1), length + 1)), np.int64)
        costs = np.zeros(len(stretches))
        parts = zip(np.array_split(stretches, run.cores), np.array_split(costs, run.cores), strict=True)
        run.map(lambda part: _cost_stretches(*run.model, run.halt, *part), parts)
        for size in range(length, clients if length == _STRETCH else length + 1):
            _extend_bounds(bounds, np.flatnonzero(sizes == size), stretches, costs)
    return bounds


@kernel
def _cost_stretches(
    arcs: Any, largest_variance: float, idle_weight: float, halt: Halt, stretches: Tour, costs: Floats
) -> None:
    count = stretches.shape[1] - 1
    scheduler = new_scheduler(count, largest_variance, EXACT, idle_weight)
    for row in range(len(stretches)):
        if halt[0]:
            return
        for j in range(count):
            arc = arcs[stretches[row, j], stretches[row, j + 1]]
            add_stop(scheduler, j, arc, j == count - 1)
            costs[row] += arc.travel_cost
        costs[row] += optimise(scheduler, np.int64(0), count, _PRECISION, math.inf, halt)


@kernel
def _extend_bounds(bounds: Floats, sets: Tour, stretches: Tour, costs: Floats) -> None:
    for row in range(len(stretches)):
        start, end, visited = stretches[row, 0], stretches[row, -1], 0
        for j in range(1, stretches.shape[1]):
            visited |= 1 << stretches[row, j] - 1
        for left in sets:
            if left & visited == visited:
                bounds[left, start] = min(bounds[left, start], costs[row] + bounds[left ^ visited, end])


@kernel
def _branch(
    arcs: Any,
    largest_variance: float,
    idle_weight: float,
    bounds: Floats,
    twins: Tour,
    least: float,
    halt: Halt,
    best: Tour,
) -> float:
    """Searches, depth first, the tours that begin as `best` does for two stops.

    If one is cheaper than `least`, leaves it in `best` and returns its cost.
    """
    clients = len(best)
    scheduler = new_scheduler(clients, largest_variance, EXACT, idle_weight)
    path = np.zeros(clients + 2, np.int64)  # From the depot. path[depth] is the client last tried there.
    travel = np.zeros(clients + 1)
    slacks = np.empty((clients + 1, clients))
    left, depth = (1 << clients) - 1, 1
    while depth and not halt[0]:
        path[depth] += 1
        client = path[depth]
        if client > clients:
            depth -= 1
            left |= (1 << path[depth]) >> 1
            continue
        bit, twin = 1 << client - 1, (1 << twins[client]) >> 1
        if not left & bit or left & twin or (depth <= 2 and client != best[depth - 1]):
            continue

        arc = arcs[path[depth - 1], client]
        travel[depth] = travel[depth - 1] + arc.travel_cost
        rest = travel[depth] + bounds[left ^ bit, client]
        room = least * (1.0 - _TIE) - rest
        if room <= slacks[depth - 1, clients - 1] * (depth > 1):
            continue
        add_stop(scheduler, depth - 1, arc, np.bool_(True))
        for j in range(depth - 1):
            scheduler.stops[j].slack = slacks[depth - 1, j]
        cost = optimise(scheduler, np.int64(0), depth, _PRECISION, math.inf, halt)
        if cost >= room:
            continue
        if depth == clients:
            least = cost + rest
            for j in range(clients):
                best[j] = path[j + 1]
        else:
            for j in range(depth):
                slacks[depth, j] = scheduler.stops[j].slack
            slacks[depth, clients - 1] = cost
            left ^= bit
            depth += 1
            path[depth] = 0
    return least
