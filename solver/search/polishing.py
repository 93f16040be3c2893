"""Descent on the optimal-schedule cost itself, trying only moves that the estimate finds promising."""

import math
from typing import Any

import numpy as np

from solver.compiling import kernel
from solver.queueing.chain import run_leg
from solver.queueing.newton import Halt, new_scheduler, optimise
from solver.queueing.tours import Tour, add_stop
from solver.search.annealing import adopt, new_trail
from solver.search.chance import Stream
from solver.search.estimate import change
from solver.search.moves import propose

_TOLERANCE = 1e-7
_PRECISION = 1e-6
_REACH = 3  # How many gaps before a move are optimised with it.
_JUDGED = 4096  # Slots in the table of tours that have been judged.


@kernel
def polish(
    arcs: Any,
    largest_variance: float,
    idle_weight: float,
    steps: Any,
    neighbours: Tour,
    tour: Tour,
    worthwhile: float,
    margin: float,
    patience: int,
    stream: Stream,
    halt: Halt,
) -> float:
    """Improves the tour in place, if it costs less than `worthwhile`, and returns its cost.

    Judges moves that add less than `margin` to the estimate, until `patience` moves in a row have failed.
    """
    count, last = len(tour), len(tour) + 1
    scheduler = new_scheduler(count, largest_variance, _TOLERANCE, idle_weight)
    legs, stops = scheduler.chain.legs, scheduler.stops
    trail = new_trail(tour)
    path = trail.path
    position, clients = np.empty(last, np.int64), np.empty(last, np.int64)
    adopt(steps, trail, position, np.int64(1), last, tour)
    judged = np.zeros(_JUDGED, np.int64)
    # For each client, the best slack less its first guess, which stays about right after a move.
    correction, guesses = np.zeros(last), np.empty(count)

    cost = math.inf
    start = end = 1  # The first move is no move: it judges the tour as it came.
    ready = failures = 0  # The chain holds the current tour for `ready` legs.
    while failures < patience and not halt[0]:
        if cost < math.inf:
            failures += 1
            start, end = propose(path, position, neighbours, stream, clients)
            if end - start < 2 or change(steps, trail, last, start, end, clients, end - start) > margin:
                continue

        key, travel, place = 0, 0.0, 0
        for j in range(count):
            tour[j] = clients[j + 1 - start] if start <= j + 1 < end else path[j + 1]
            key = (key + tour[j]) * 6364136223846793005  # Wraps round.
            travel, place = travel + arcs[place, tour[j]].travel_cost, tour[j]
        travel += arcs[place, 0].travel_cost
        if judged[(key >> 40) % _JUDGED] == key:
            continue
        judged[(key >> 40) % _JUDGED] = key

        fixed = max(0, start - 1 - _REACH)
        for j in range(min(ready, fixed), count):
            add_stop(scheduler, j, arcs[tour[j - 1] if j else 0, tour[j]], j == count - 1)
            guesses[j] = stops[j].slack
            stops[j].slack = max(0.0, guesses[j] + correction[tour[j]])
            if j < fixed:
                run_leg(scheduler.chain, j, legs[j].constant + stops[j].slack)
        ready = fixed
        new = travel + optimise(scheduler, fixed, count, _PRECISION, cost - travel, halt)
        if new < cost * (1.0 - _PRECISION):
            if cost == math.inf and new > worthwhile:
                return new
            adopt(steps, trail, position, start, end, clients)
            for j in range(fixed, count):
                correction[tour[j]] = stops[j].slack - guesses[j]
            cost, ready, failures = new, count, 0
    for j in range(count):
        tour[j] = path[j + 1]
    return cost
