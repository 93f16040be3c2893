"""Each arc scheduled by itself, as if the carer were never late before it (Appendix C)."""

import math
from typing import Any

import numpy as np

from solver.compiling import kernel
from solver.queueing.chain import EXACT
from solver.queueing.distribution import wait_variance
from solver.queueing.newton import Halt, new_scheduler, optimise
from solver.queueing.tours import add_stop
from solver.queueing.uniformisation import Floats


@kernel
def solve_newsvendors(
    arcs: Any, largest_variance: float, idle_weight: float, halt: Halt, costs: Floats, variances: Floats
) -> None:
    """For a row of arcs, fills in the least idle and waiting cost, and the variance of the wait at that gap."""
    first = np.int64(0)
    scheduler = new_scheduler(first + 1, largest_variance, EXACT, idle_weight)
    for to in range(len(arcs)):
        add_stop(scheduler, first, arcs[to], np.bool_(True))
        costs[to] = optimise(scheduler, first, first + 1, 1e-8, math.inf, halt)
        variances[to] = wait_variance(scheduler.chain, first)
