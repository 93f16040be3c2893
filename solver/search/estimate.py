"""A closed-form estimate of a tour's optimal cost, for screening moves.

Each leg is a newsvendor whose variance is its own plus part of the variance of the wait before it. Among good
tours of the paper's instances, the estimate follows differences in optimal cost to about 0.15% of the cost.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from solver.compiling import inner_kernel
from solver.instance import Instance
from solver.queueing.tours import Tour
from solver.queueing.uniformisation import Floats
from solver.search.baselines import Newsvendors

# Least-squares fits on generated instances: the shares of a wait's variance that raise the next stop's cost,
# that pass through the next newsvendor, and that outlast it whatever its gap.
_FELT, _PASSED, _LINGERING = 0.75, 0.63, 0.15

_STEP = np.dtype([(name, np.float64) for name in ("travel_cost", "square", "growth", "fresh", "kept")])


class Trail(NamedTuple):
    """The estimate along a path: the depot, the clients, and the depot again. One entry a place."""

    path: Tour
    spent: Floats  # Up to and including this place.
    carried: Floats  # The variance of the wait here,
    price: Floats  # and what a unit more of it would add at later stops.


def tabulate_steps(instance: Instance, newsvendors: Newsvendors) -> Any:
    """[from, to]: a stop costs sqrt(square + growth * v) and leaves fresh + kept * v, after a wait of variance v."""
    variance = instance.arcs["variance"]
    random = variance > 1e-6 * instance.largest_variance
    divisor = np.where(random, variance, 1.0)
    # A fixed leg has no newsvendor of its own, so it takes that of an exponential leg.
    wait, idle = instance.wait_weights, instance.idle_weight + 1e-100
    late = idle / (idle + wait)
    steps = np.empty(variance.shape, _STEP)
    steps["travel_cost"] = instance.arcs["travel_cost"]
    steps["square"] = newsvendors.cost**2
    steps["growth"] = _FELT * np.where(random, steps["square"] / divisor, (idle * np.log(late)) ** 2)
    steps["growth"][:, 0] = 0.0
    steps["fresh"] = newsvendors.wait_variance
    steps["kept"] = _LINGERING + _PASSED * np.where(random, steps["fresh"] / divisor, late * (2 - late))
    return steps


@inner_kernel
def follow(steps: Any, trail: Trail, last: int) -> None:
    """Fills in the trail for its path, which is back at the depot at position `last`."""
    path, spent, carried, price = trail
    spent[0] = carried[0] = price[last] = 0.0
    for j in range(1, last + 1):
        step = steps[path[j - 1], path[j]]
        cost = math.sqrt(step.square + step.growth * carried[j - 1])
        spent[j] = spent[j - 1] + step.travel_cost + cost
        carried[j] = step.fresh + step.kept * carried[j - 1]
        price[j - 1] = 0.5 * step.growth / (cost + 1e-100)
    for j in range(last - 1, -1, -1):
        price[j] += steps[path[j], path[j + 1]].kept * price[j + 1]


@inner_kernel
def change(steps: Any, trail: Trail, last: int, start: int, end: int, clients: Tour, count: int) -> float:
    """What the estimate gains if `clients[:count]` take the place of `path[start:end]`."""
    path = trail.path
    place, carried = path[start - 1], trail.carried[start - 1]
    spent = trail.spent[start - 1]
    rejoin = min(end + 2, last)  # From here on, the difference in the wait is small enough to price linearly.
    for j in range(count + rejoin + 1 - end):
        to = clients[j] if j < count else path[end + j - count]
        step, place = steps[np.uint64(place), np.uint64(to)], to
        spent += step.travel_cost + math.sqrt(step.square + step.growth * carried)
        carried = step.fresh + step.kept * carried
    difference = max(carried - trail.carried[rejoin], -0.5 * trail.carried[rejoin])
    return spent - trail.spent[rejoin] + min(trail.price[rejoin], 1e30) * difference
