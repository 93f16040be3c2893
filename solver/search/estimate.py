"""A closed-form estimate of a tour's optimal cost, for screening moves.

Each leg is a newsvendor whose variance is its own plus part of the variance of the wait before it. That part
fades within a few stops, so the effect of a move is found from the stops just after each cut.
"""

import math
from typing import Any

import numpy as np

from solver.compiling import inner_kernel, kernel
from solver.queueing.tours import Tour
from solver.search.baselines import Newsvendors
from solver.search.run import Run

# Least-squares fits on generated instances: the shares of a wait's variance that raise the next stop's cost,
# that pass through the next newsvendor, and that outlast it whatever its gap.
_FELT, _PASSED, _LINGERING = 0.75, 0.63, 0.15

_SETTLING = 3  # Stops after a cut until the difference in the wait is small enough to price linearly.

# After a wait of variance v, a stop costs sqrt(square + growth * v) and has a wait of fresh + kept * v.
_STEP = np.dtype([(name, np.float64) for name in ("travel_cost", "square", "growth", "fresh", "kept")])

_MARK = np.dtype(
    [
        ("place", np.uint64),  # Unsigned, which spares numba the check for a negative index.
        ("spent", np.float64),  # Up to and including this place.
        ("carried", np.float64),  # The variance of the wait here,
        ("price", np.float64),  # and what a unit more of it would add at later stops.
    ]
)

Steps = Any  # [from, to]: records of type _STEP.

# Records of type _MARK: the depot, the clients, the depot at position `last`, and then the same in reverse.
# So a reversed stretch is a stretch like any other, with position j at 2 * last - j.
Trail = Any

# Four stretches of a trail, each as its start and end. The last three, of which any may be empty, take the
# place of the first.
Move = tuple[int, int, int, int, int, int, int, int]


def tabulate_steps(run: Run, newsvendors: Newsvendors) -> Steps:
    """If the run is halted meanwhile, the table is incomplete."""
    arcs, largest_variance, idle_weight = run.instance.model
    # A fixed leg has no newsvendor of its own, so it takes that of an exponential leg.
    late = (idle_weight + 1e-100) / (idle_weight + 1e-100 + run.instance.wait_weights)
    fixed_square, fixed_variance = (idle_weight * np.log(late)) ** 2, late * (2 - late)
    floor = 1e-4 * arcs["variance"].mean()  # Keeps the slope of the square root finite.
    steps = np.empty(arcs.shape, _STEP)
    for step, arc, cost, wait_variance in zip(steps, arcs, *newsvendors, strict=True):
        if run.halted():
            break
        random = arc["variance"] > 1e-6 * largest_variance
        variance = np.where(random, arc["variance"], 1.0)
        step["travel_cost"] = arc["travel_cost"]
        step["growth"] = _FELT * np.where(random, cost**2 / variance, fixed_square)
        step["kept"] = _LINGERING + _PASSED * np.where(random, wait_variance / variance, fixed_variance)
        step["growth"][0] = step["kept"][0] = 0.0  # Nobody waits at the depot.
        step["square"] = np.maximum(cost**2, floor * step["growth"])
        step["fresh"] = wait_variance
    return steps


@kernel
def new_trail(clients: int) -> Trail:
    return np.empty(2 * clients + 3, _MARK)


@inner_kernel
def follow(steps: Steps, trail: Trail, tour: Tour, count: int, position: Tour) -> None:
    """Lays the trail for the first `count` clients of the tour, and notes each one's position in it."""
    last = count + 1
    trail[0].place = trail[last].place = trail[2 * last].place = position[0] = 0
    for j in range(1, last):
        trail[j].place = trail[2 * last - j].place = tour[j - 1]
        position[tour[j - 1]] = j
    spent = carried = price = trail[0].spent = trail[0].carried = trail[2 * last].price = 0.0
    for j in range(2 * last):
        step = steps[trail[j].place, trail[j + 1].place]
        cost = math.sqrt(step.square + step.growth * carried)
        trail[j].price = 0.5 * step.growth / (cost + 1e-100)
        spent = trail[j + 1].spent = spent + step.travel_cost + cost
        carried = trail[j + 1].carried = step.fresh + step.kept * carried
    for j in range(2 * last - 1, -1, -1):
        price = trail[j].price = trail[j].price + steps[trail[j].place, trail[j + 1].place].kept * price


@inner_kernel
def rise(steps: Steps, trail: Trail, last: int, move: Move) -> float:
    """What the move adds to the estimate."""
    mark = trail[move[0] - 1]
    place, spent, carried = mark.place, mark.spent, mark.carried
    for start, end in ((move[2], move[3]), (move[4], move[5]), (move[6], move[7]), (move[1], last + 1)):
        settled = start + _SETTLING if end - start > 2 * _SETTLING else end
        for j in range(start, settled):
            step, place = steps[place, trail[np.uint64(j)].place], trail[np.uint64(j)].place
            spent += step.travel_cost + math.sqrt(step.square + step.growth * carried)
            carried = step.fresh + step.kept * carried
        if settled < end:
            mark, final = trail[settled - 1], trail[end - 1]
            spent += final.spent - mark.spent + mark.price * (carried - mark.carried)
            place, carried = final.place, final.carried
    return spent - trail[last].spent


@inner_kernel
def write_move(trail: Trail, move: Move, tour: Tour) -> None:
    """Changes the trail's tour into the tour after the move."""
    written = move[0] - 1
    for start, end in ((move[2], move[3]), (move[4], move[5]), (move[6], move[7])):
        for j in range(start, end):
            tour[written] = trail[j].place
            written += 1
