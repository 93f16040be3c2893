"""Random moves on a path, each of which brings a client next to another place, usually a near one."""

from solver.compiling import inner_kernel
from solver.queueing.tours import Tour
from solver.search.chance import Stream, uniform


@inner_kernel
def propose(path: Tour, position: Tour, neighbours: Tour, stream: Stream, clients: Tour) -> tuple[int, int]:
    """Returns `start` and `end`, and writes into `clients` what would take the place of `path[start:end]`."""
    last = len(path) - 1
    here = 1 + int(uniform(stream) * (last - 1))
    if uniform(stream) < 0.85:
        there = position[neighbours[path[here], int(uniform(stream) ** 2 * neighbours.shape[1])]]
    else:
        there = int(uniform(stream) * last)
    after = uniform(stream) < 0.5  # Whether the client lands after the other place or before it.
    if there == 0 and not after:
        there = last
    gap = there + 1 if after else there  # The client lands between positions gap - 1 and gap.

    kind = uniform(stream)
    if kind < 0.15:  # Change places with whoever is there.
        other = min(max(there + 1 if after else there - 1, 1), last - 1)
        start, end = min(here, other), max(here, other) + 1
        for j in range(start, end):
            clients[j - start] = path[j]
        clients[0], clients[end - 1 - start] = path[end - 1], path[start]
        return start, end

    if kind < 0.35:  # Reverse everything in between.
        low, high = (gap, here + 1) if gap <= here else (here, gap)
        backwards = True
    else:  # Take along a stretch that begins or ends with the client.
        length = 1 + int(uniform(stream) ** 3 * (4 if kind < 0.8 else last))
        leads = uniform(stream) < 0.5
        low, high = (here, min(here + length, last)) if leads else (max(here + 1 - length, 1), here + 1)
        backwards = leads != after

    start, end = min(low, gap), max(high, gap)
    if low <= gap <= high:
        landing = 0
    elif gap < low:
        landing = 0
        for j in range(gap, low):
            clients[high - low + j - gap] = path[j]
    else:
        landing = gap - high
        for j in range(high, gap):
            clients[j - high] = path[j]
    for j in range(high - low):
        clients[landing + j] = path[high - 1 - j if backwards else low + j]
    return start, end
