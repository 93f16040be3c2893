"""Descent on the optimal-schedule cost itself, trying only moves that the estimate finds promising."""

import math
from typing import Any, NamedTuple

import numpy as np

from solver.compiling import kernel
from solver.queueing.chain import run_leg
from solver.queueing.newton import Halt, new_scheduler, optimise
from solver.queueing.tours import Tour, add_stop
from solver.search.chance import Stream
from solver.search.estimate import Steps, follow, new_trail, rise, write_move
from solver.search.moves import propose

_TOLERANCE = 1e-7
_PRECISION = 1e-6
_REACH = 3  # How many gaps before a move are optimised with it.
_JUDGED = 4096  # Slots in the table of tours that have been judged.


class Effort(NamedTuple):
    worthwhile: float  # A tour that costs more is left as it is.
    margin: float  # How much a move may add to the estimate and still be judged.
    patience: int  # How many moves in a row may come to nothing.
    judgements: int  # The most tours to judge.


@kernel
def polish(
    arcs: Any,
    largest_variance: float,
    idle_weight: float,
    steps: Steps,
    neighbours: Tour,
    tour: Tour,
    effort: Effort,
    stream: Stream,
    halt: Halt,
) -> float:
    """Improves the tour in place, and returns its cost."""
    worthwhile, margin, patience, judgements = effort
    count = len(tour)
    scheduler = new_scheduler(count, largest_variance, _TOLERANCE, idle_weight)
    legs, stops = scheduler.chain.legs, scheduler.stops
    trail, position, trial = new_trail(count), np.empty(count + 1, np.int64), np.empty(count, np.int64)
    judged = np.zeros(_JUDGED, np.int64)
    # For each client, the best slack less its first guess. It stays about right after a move.
    correction, guesses = np.zeros(count + 1), np.empty(count)

    cost = math.inf
    move = (0, 0, 0, 0, 0, 0, 0, 0)  # The first move is none: it judges the tour as it came.
    ready = failures = 0  # The chain holds the current tour for `ready` legs.
    while failures < patience and judgements and not halt[0]:
        failures += 1
        if cost < math.inf:
            move = propose(tour, position, neighbours, stream)
            if move[1] - move[0] < 2 or rise(steps, trail, count + 1, move) > margin:
                continue
        for j in range(count):
            trial[j] = tour[j]
        write_move(trail, move, trial)

        key, travel, place = 0, 0.0, 0
        for j in range(count):
            key = (key + trial[j]) * 6364136223846793005  # Wraps round.
            travel, place = travel + arcs[place, trial[j]].travel_cost, trial[j]
        travel += arcs[place, 0].travel_cost
        if judged[(key >> 40) % _JUDGED] == key:
            continue
        judged[(key >> 40) % _JUDGED] = key
        judgements -= 1

        fixed = max(0, move[0] - 1 - _REACH)
        for j in range(min(ready, fixed), count):
            add_stop(scheduler, j, arcs[trial[j - 1] if j else 0, trial[j]], j == count - 1)
            guesses[j] = stops[j].slack
            stops[j].slack = max(0.0, guesses[j] + correction[trial[j]])
            if j < fixed:
                run_leg(scheduler.chain, j, legs[j].constant + stops[j].slack)
        ready = fixed
        new = travel + optimise(scheduler, fixed, count, _PRECISION, cost - travel, halt)
        if new < cost * (1.0 - _PRECISION):
            if new > worthwhile:
                return new
            for j in range(fixed, count):
                tour[j], correction[trial[j]] = trial[j], stops[j].slack - guesses[j]
            follow(steps, trail, tour, count, position)
            cost, ready, failures = new, count, 0
    return cost
