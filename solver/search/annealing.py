"""Repairs a tour on the closed-form estimate: greedy insertion, then simulated annealing."""

import math
from typing import Any

import numpy as np

from solver.compiling import inner_kernel, kernel
from solver.queueing.newton import Halt
from solver.queueing.tours import Tour
from solver.search.chance import Stream, uniform
from solver.search.estimate import Trail, change, follow
from solver.search.moves import propose


@kernel
def new_trail(tour: Tour) -> Trail:
    size = len(tour) + 2
    trail = Trail(np.empty(size, np.int64), np.empty(size), np.empty(size), np.empty(size))
    trail.path[0] = trail.path[size - 1] = 0
    for j in range(len(tour)):
        trail.path[j + 1] = tour[j]
    return trail


@inner_kernel
def adopt(steps: Any, trail: Trail, position: Tour, start: int, end: int, clients: Tour) -> None:
    """Puts `clients` in the place of `path[start:end]`, and notes where they now are."""
    position[0] = 0
    for j in range(start, end):
        trail.path[j] = clients[j - start]
        position[clients[j - start]] = j
    follow(steps, trail, len(trail.path) - 1)


@kernel
def rebuild(
    steps: Any,
    neighbours: Tour,
    tour: Tour,
    kept: int,
    moves: int,
    hot: float,
    cold: float,
    stream: Stream,
    halt: Halt,
) -> float:
    """Inserts the clients after the first `kept`, and anneals. Changes the tour in place; returns its estimate."""
    trail = new_trail(tour)
    path, last = trail.path, len(tour) + 1
    for j in range(kept, len(tour)):
        path[j + 1] = 0
        follow(steps, trail, j + 1)
        least, best = math.inf, 1
        for gap in range(1, j + 2):
            rise = change(steps, trail, j + 1, gap, gap, tour[j:], np.int64(1))
            if rise < least:
                least, best = rise, gap
        for later in range(j + 1, best, -1):
            path[later] = path[later - 1]
        path[best] = tour[j]

    position, clients = np.empty(last, np.int64), np.empty(last, np.int64)
    adopt(steps, trail, position, np.int64(1), last, path[1:])
    temperature, cooling = hot, math.exp(math.log(cold / hot) / moves)
    for _ in range(moves):
        if halt[0]:
            break
        temperature *= cooling
        start, end = propose(path, position, neighbours, stream, clients)
        if end - start < 2:
            continue
        rise = change(steps, trail, last, start, end, clients, end - start)
        if rise < 0.0 or (rise < 8.0 * temperature and uniform(stream) < math.exp(-rise / temperature)):
            adopt(steps, trail, position, start, end, clients)
    for j in range(len(tour)):
        tour[j] = path[j + 1]
    return trail.spent[last]
