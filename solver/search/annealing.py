"""Repairs a tour on the closed-form estimate: greedy insertion, then simulated annealing."""

import math

import numpy as np

from solver.compiling import kernel
from solver.queueing.newton import Halt
from solver.queueing.tours import Tour
from solver.search.chance import Stream, uniform
from solver.search.estimate import Steps, follow, new_trail, rise, write_move
from solver.search.moves import propose


@kernel
def rebuild(
    steps: Steps,
    neighbours: Tour,
    tour: Tour,
    kept: int,
    moves: int,
    hot: float,
    cold: float,
    stream: Stream,
    halt: Halt,
) -> None:
    """Inserts the clients after the first `kept`, then anneals from `hot` to `cold`. Changes the tour."""
    trail, position = new_trail(len(tour)), np.empty(len(tour) + 1, np.int64)
    for count in range(kept, len(tour)):
        follow(steps, trail, tour, count, position)
        client, spare = tour[count], 2 * count + 3
        trail[spare].place = client
        least, best = math.inf, 1
        for gap in range(1, count + 2):
            added = rise(steps, trail, count + 1, (gap, gap, spare, spare + 1, gap, gap, gap, gap))
            if added < least:
                least, best = added, gap
        for j in range(count, best - 1, -1):
            tour[j] = tour[j - 1]
        tour[best - 1] = client

    follow(steps, trail, tour, len(tour), position)
    temperature, cooling = hot, math.exp(math.log(cold / hot) / moves)
    while moves and not halt[0]:
        moves -= 1
        temperature *= cooling
        move = propose(tour, position, neighbours, stream)
        if move[1] - move[0] < 2:
            continue
        heat = rise(steps, trail, len(tour) + 1, move) / temperature
        if abs(heat) > 1e-6 and heat < 8.0 and uniform(stream) < math.exp(-heat):
            write_move(trail, move, tour)
            follow(steps, trail, tour, len(tour), position)
