"""The heavy-traffic gaps and cost of Section 4.2, and the hybrid cost of Section 4.3."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solver.compiling import inner_kernel
from solver.instance import Instance
from solver.queueing.newton import LEAST_IDLE_WEIGHT
from solver.queueing.tours import Tour
from solver.queueing.uniformisation import Floats
from solver.schedule import checked_tour, evaluate

_DECAY = 0.5  # The paper's beta.


@inner_kernel
def fill_gaps(arcs: Any, idle_weight: float, tour: Tour, gaps: Floats) -> float:
    """Equation 3. Returns the cost of Proposition 1."""
    cost = variances = weights = 0.0
    place = 0
    for j in range(len(tour)):
        arc, place = arcs[place, tour[j]], tour[j]
        variances = _DECAY * variances + arc.variance
        weights = _DECAY * weights + 1.0
        pressure = arc.wait_weight * variances / weights
        gaps[j] = arc.mean
        if pressure > 0.0:
            gaps[j] += math.sqrt(pressure / (2.0 * max(idle_weight, LEAST_IDLE_WEIGHT * arc.wait_weight)))
        cost += arc.travel_cost + math.sqrt(2.0 * idle_weight * pressure)
    return cost + arcs[place, 0].travel_cost


def heavy_traffic(instance: Instance, tour: ArrayLike) -> tuple[Floats, float]:
    """The heavy-traffic gaps, and the approximation's own estimate of their cost."""
    gaps = np.empty(instance.clients)
    return gaps, fill_gaps(instance.model.arcs, instance.idle_weight, checked_tour(instance, tour), gaps)


def hybrid_cost(instance: Instance, tour: ArrayLike) -> float:
    """The exact cost at the heavy-traffic gaps."""
    return evaluate(instance, tour, heavy_traffic(instance, tour)[0]).cost
