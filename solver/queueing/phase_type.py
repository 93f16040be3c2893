"""The two-moment phase-type fit of Section 4.1, with a bounded number of phases and bounded rates."""

import math
from typing import NamedTuple

from solver.compiling import inner_kernel

MAX_PHASES = 25

# A route takes time in proportion to its highest rate times its longest spread, so their product is bounded.
RATE_TIMES_SPREAD = 2000.0


class Fit(NamedTuple):
    """A constant, then `phases` exponential phases in a row. The last is left out with chance `skip`.

    Both of the paper's distributions have this form. Its one way in keeps the generator in three bands.
    """

    constant: float
    phases: int
    rate: float
    last_rate: float
    skip: float


@inner_kernel
def rate_limit(largest_variance: float) -> float:
    """The highest rate worth having among legs of at most this variance."""
    return RATE_TIMES_SPREAD / math.sqrt(largest_variance) if largest_variance > 1e-200 else 0.0


@inner_kernel
def fit(mean: float, variance: float, max_rate: float) -> Fit:
    """The paper's fit where it needs at most `MAX_PHASES` and `max_rate`, else a constant plus an Erlang.

    Both moments are kept, unless the leg is too short or too steady for even one phase of `max_rate`.
    """
    spread = math.sqrt(variance)
    if spread * max_rate < 1.0 or mean * max_rate < 2.0:
        return Fit(mean, 0, 0.0, 0.0, 0.0)

    scv = variance / (mean * mean)
    if scv >= 1.0:
        # The hyperexponential with balanced means, as a fast phase and perhaps a slow one after it.
        p = 0.5 * (1.0 + math.sqrt((scv - 1.0) / (scv + 1.0)))
        fast, slow = 2.0 * p / mean, 2.0 * (1.0 - p) / mean
        return Fit(0.0, 2, fast, slow, p + (1.0 - p) * slow / fast)

    if scv * MAX_PHASES >= 1.0 - 1e-12:
        phases = max(2, math.ceil(1.0 / scv - 1e-9))
        root = math.sqrt(max(0.0, phases * (1.0 + scv - scv * phases)))
        p = min(1.0, max(0.0, (scv * phases - root) / (1.0 + scv)))
        rate = (phases - p) / mean
        if rate <= max_rate:
            return Fit(0.0, phases, rate, rate, p)

    # The shape of a leg far steadier than the others hardly matters, so it gets few and slow phases.
    phases = int(max(1.0, min(float(MAX_PHASES), 1.0 / scv, (0.05 * max_rate * spread) ** 2)))
    rate = math.sqrt(phases) / spread
    return Fit(max(0.0, mean - phases / rate), phases, rate, rate, 0.0)
