"""A first guess at the times of one route.

With equal weights, the best buffer between two appointments is proportional to the spread between them. So
when the buffers summed so far are drawn against the spreads summed so far, good appointments lie on a string
pulled taut through the windows. Its loose ends keep the slope at which idle time and waiting balance.
"""

import math

import numpy as np
from numpy.typing import NDArray

from solver.team.parts import part_kernel
from solver.team.records import NONE, Records, record

_LOOSE_SLOPE = 0.55
FIRST_LEG = 0.7  # No delay is carried into the first leg, so it needs less buffer.

# A stop on the string. Any record with these fields will do.
KNOT = record(
    ahead=float,  # The mean minutes of all visits and journeys before it.
    reach=float,  # Their spreads, each times its `urgency`, summed. It must rise from stop to stop.
    low=float,  # The bounds on its time, less `ahead`.
    high=float,
    time=float,
)


def urgency(wait_weights: NDArray[np.float64], idle_weight: float) -> NDArray[np.float64]:
    """In heavy traffic the best buffer is proportional to this. Bounded, so that zero weights do no harm."""
    return np.sqrt(np.clip(wait_weights / idle_weight, 0.01, 40))


@part_kernel
def pull_taut(stop: Records, last: int) -> None:
    """Sets each `time` on the taut string between `low` and `high`."""
    lowest, highest, low_at, high_at = -math.inf, math.inf, 0, 0
    anchor, height = NONE, 0.0
    for index in range(last + 1):
        low = stop[index].low - _LOOSE_SLOPE * stop[index].reach
        high = stop[index].high - _LOOSE_SLOPE * stop[index].reach
        if low > highest:
            anchor, height = high_at, stop[high_at].high
        if low > highest or high < lowest:
            break
        if low > lowest:
            lowest, low_at = low, index
        if high < highest:
            highest, high_at = high, index
    if anchor == NONE:
        anchor, height = low_at, stop[low_at].low
    for index in range(anchor + 1):
        stop[index].time = (
            stop[index].ahead + height + _LOOSE_SLOPE * (stop[index].reach - stop[anchor].reach)
        )

    while anchor < last:
        lowest, highest, wanted = -math.inf, math.inf, _LOOSE_SLOPE
        for index in range(anchor + 1, last + 1):
            scale = 1 / (stop[index].reach - stop[anchor].reach)
            low, high = (stop[index].low - height) * scale, (stop[index].high - height) * scale
            if low > highest or high < lowest:
                wanted = low if low > highest else high
                break
            if low >= lowest:
                lowest, low_at = low, index
            if high <= highest:
                highest, high_at = high, index
        slope = min(max(wanted, lowest), highest)
        bend = high_at if wanted > highest else low_at if wanted < lowest else last
        for index in range(anchor + 1, bend + 1):
            stop[index].time = stop[index].ahead + height + slope * (stop[index].reach - stop[anchor].reach)
        anchor, height = bend, stop[bend].time - stop[bend].ahead
