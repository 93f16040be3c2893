"""The cost of a tour at given gaps, and at its best gaps."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.instance import Instance
from solver.queueing.newton import Halt
from solver.queueing.tours import Tour, is_tour, schedule_paths, tour_cost
from solver.queueing.uniformisation import Floats

NEVER: Halt = np.zeros(1, np.bool_)


class Schedule(NamedTuple):
    """Gaps between appointments, and the expected minutes before each stop, in tour order."""

    cost: float
    gaps: Floats
    idle: Floats
    wait: Floats


def evaluate(instance: Instance, tour: ArrayLike, gaps: ArrayLike) -> Schedule:
    """The exact cost of visiting the clients in this order, with appointments `gaps` minutes apart."""
    order = _indices(instance, tour)
    try:
        minutes = np.array(gaps, np.float64)
    except (TypeError, ValueError):
        minutes = np.array(math.nan)
    if minutes.ndim == 1:
        idle, wait = np.empty(len(order)), np.empty(len(order))
        cost = tour_cost(*instance.model, order, minutes, idle, wait)
        if not math.isnan(cost):
            return Schedule(cost, minutes, idle, wait)
    checked_tour(instance, order)
    raise ValueError(f"The gaps must be {instance.clients} finite numbers of minutes, each zero or more.")


def optimal_schedule(instance: Instance, tour: ArrayLike) -> Schedule:
    """The gaps at which this tour costs least."""
    return best_schedule(instance, checked_tour(instance, tour), NEVER)


def best_schedule(instance: Instance, tour: Tour, halt: Halt) -> Schedule:
    """The optimal schedule of a valid tour, or the best one found before `halt` is set."""
    path = np.zeros((1, len(tour) + 1), np.int64)
    path[0, 1:] = tour
    gaps = schedule_paths(instance.model, path, 1e-10, halt).gaps[0]
    return evaluate(instance, tour, gaps)


def checked_tour(instance: Instance, tour: ArrayLike) -> Tour:
    order = _indices(instance, tour)
    if not is_tour(order, instance.clients):
        raise _not_a_tour(instance)
    return order


def _indices(instance: Instance, tour: ArrayLike) -> Tour:
    try:
        order = np.array(tour)
    except ValueError:
        raise _not_a_tour(instance) from None
    if order.ndim != 1 or (order.dtype.kind not in "iu" and order.size):
        raise _not_a_tour(instance)
    return order.astype(np.int64, copy=False)


def _not_a_tour(instance: Instance) -> ValueError:
    return ValueError(
        f"A tour must list each of the clients 1 to {instance.clients} once, without the depot."
    )
