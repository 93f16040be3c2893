"""Random moves, each of which brings a client next to another place, usually a near one."""

from solver.compiling import inner_kernel
from solver.queueing.tours import Tour
from solver.search.chance import Stream, uniform
from solver.search.estimate import Move


@inner_kernel
def propose(tour: Tour, position: Tour, neighbours: Tour, stream: Stream) -> Move:
    """An exchange of two clients, a reversal, or a stretch moved elsewhere in either direction."""
    last = len(tour) + 1
    here = 1 + int(uniform(stream) * len(tour))
    closeness, kind = uniform(stream) / 0.85, uniform(stream)
    if closeness < 1.0:
        there = position[neighbours[tour[here - 1], int(closeness * closeness * neighbours.shape[1])]]
    else:
        there = int(uniform(stream) * last)
    after = uniform(stream) < 0.5  # Whether the client lands after the other place or before it.
    if there == 0 and not after:
        there = last
    gap = there + after  # It lands between positions gap - 1 and gap.

    if kind < 0.15:
        other = min(max(there + 1 if after else there - 1, 1), last - 1)
        low, high = min(here, other), max(here, other)
        return low, high + 1, high, high + 1, low + 1, high, low, low + (low < high)

    if kind < 0.35:
        low, high, backwards = min(gap, here), max(gap, here + 1), True
    else:
        share = uniform(stream)
        length = 1 + int(share * share * share * (4 if kind < 0.8 else last))
        leads = uniform(stream) < 0.5  # Whether the stretch begins with the client or ends with it.
        low = here if leads else max(here + 1 - length, 1)
        high, backwards = min(here + length, last) if leads else here + 1, leads != after
    start, end = (2 * last + 1 - high, 2 * last + 1 - low) if backwards else (low, high)
    return min(low, gap), max(high, gap), high, gap, start, end, gap, low
