"""The best of all tours, by branch and bound.

A stretch of stops costs at least what it would cost as a day of its own, since lateness carried into it is
independent noise that a schedule cannot undo. So a tour costs at least the sum over any split into stretches.
The bound is the optimal cost of the stops chosen so far, plus the cheapest chain of short stretches over the
clients that are left.
"""

import itertools
import math
import sys
from typing import Any

import numpy as np

from solver.compiling import kernel
from solver.queueing.newton import Halt, new_scheduler, optimise
from solver.queueing.tours import Tour, add_stop, schedule_paths
from solver.queueing.uniformisation import Floats
from solver.search import baselines
from solver.search.run import Run

_TOLERANCE = 1e-9
_ROUGH, _FINE = 1e-5, 1e-9  # The precision of bounds and of whole tours.
_SAFE = 1 - 10 * _ROUGH  # Turns a roughly optimal cost into a bound.
_TIE = 1e-8  # A tour must be cheaper by this share to count as better.

# The best cost is shared after these numbers of branches. They are fixed, so that cores do not decide ties.
_BATCHES = (0, 2, 6, 18, 42, sys.maxsize)


def search(run: Run) -> None:
    clients = run.instance.clients
    baselines.smallest_variance_first(run)
    if clients > 1:
        baselines.shortest_tour(run)
        _search_branches(run, _bounds(run), _twins(run))
    run.proven = clients <= 1 or not run.halt[0]


def _search_branches(run: Run, bounds: Floats, twins: Tour) -> None:
    """One branch for each pair of first clients, the most promising first."""
    clients, arcs = run.instance.clients, run.instance.model.arcs
    weight = arcs["travel_cost"] + np.sqrt(arcs["variance"] * arcs["wait_weight"] * run.instance.idle_weight)

    def promise(pair: tuple[int, ...]) -> float:
        first, second = pair
        left = (1 << clients) - 1 - (1 << first - 1) - (1 << second - 1)
        return weight[0, first] + weight[first, second] + bounds[left, second]

    def explore(pair: tuple[int, ...]) -> tuple[float, Tour]:
        tour = np.array([*pair, *[0] * (clients - 2)], np.int64)
        return _branch(*run.instance.model, bounds, twins, run.solution().cost, run.halt, tour), tour

    pairs = sorted(itertools.permutations(range(1, clients + 1), 2), key=promise)
    for start, end in itertools.pairwise(_BATCHES):
        for cost, tour in run.map(explore, pairs[start:end]):
            if cost < run.solution().cost:
                run.offer(tour)
        run.done = min(1.0, end / len(pairs))


def _twins(run: Run) -> Tour:
    """For each client, an earlier one that differs in nothing, or 0. One order of twins is enough."""
    arcs = run.instance.model.arcs
    twins = np.zeros(len(arcs), np.int64)
    for earlier, later in itertools.combinations(range(1, len(arcs)), 2):
        swap = np.arange(len(arcs))
        swap[[earlier, later]] = later, earlier
        if arcs.take(swap, 0).take(swap, 1).tobytes() == arcs.tobytes():
            twins[later] = earlier
    return twins


def _bounds(run: Run) -> Floats:
    """[clients left, as bits; where the carer is]: at most the cost of the rest of the tour."""
    clients, model = run.instance.clients, run.instance.model
    bounds = np.full((1 << clients, clients + 1), np.inf)
    bounds[0] = model.arcs["travel_cost"][:, 0]
    sizes = np.bitwise_count(np.arange(1 << clients))
    longest = max(1, (clients - 2) // 2)  # Longer stretches give better bounds, but there are many more.
    for length in range(1, longest + 1):
        stretches = np.array(list(itertools.permutations(range(1, clients + 1), length + 1)), np.int64)
        costs = model.arcs["travel_cost"][stretches[:, :-1], stretches[:, 1:]].sum(axis=1)
        parts = np.array_split(stretches, run.cores)
        scheduled = run.map(lambda part: schedule_paths(model, part, _ROUGH, run.halt).cost, parts)
        costs += _SAFE * np.concatenate(scheduled)
        for size in range(length, clients if length == longest else length + 1):
            _extend_bounds(bounds, np.flatnonzero(sizes == size), stretches, costs)
    return bounds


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
    scheduler = new_scheduler(clients, largest_variance, _TOLERANCE, idle_weight)
    path = np.zeros(clients + 2, np.int64)  # From the depot. path[depth] is the client last tried there.
    travel = np.zeros(clients + 1)
    slacks = np.empty((clients + 1, clients))
    spent = np.zeros(clients + 1)  # A bound on the idle and waiting cost of the path up to each depth.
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
        if room <= spent[depth - 1]:
            continue
        add_stop(scheduler, depth - 1, arc, True)
        for j in range(depth - 1):
            scheduler.stops[j].slack = slacks[depth - 1, j]
        spent[depth] = _SAFE * optimise(scheduler, 0, depth, _ROUGH, math.inf, halt)
        if spent[depth] >= room:
            continue
        if depth == clients:
            cost = optimise(scheduler, 0, depth, _FINE, math.inf, halt)
            if cost < room:
                least = cost + rest
                for j in range(clients):
                    best[j] = path[j + 1]
        else:
            for j in range(depth):
                slacks[depth, j] = scheduler.stops[j].slack
            left ^= bit
            depth += 1
            path[depth] = 0
    return least
