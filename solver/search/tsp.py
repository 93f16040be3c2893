"""A short round trip under any costs, symmetric or not, by iterated local search.

The moves are 2-opt and the 3-opt move that swaps two neighbouring stretches. The kick is a double bridge.
"""

from typing import NamedTuple

import numpy as np

from solver.compiling import inner_kernel, kernel
from solver.queueing.newton import Halt
from solver.queueing.tours import Tour
from solver.queueing.uniformisation import Floats
from solver.search.chance import Stream, new_stream, uniform
from solver.search.run import Run

_NEIGHBOURS = 8
_RESTARTS = 4
_KICK_SPAN = 50


class _Cycle(NamedTuple):
    order: Tour  # The places, twice over, so that no stretch wraps round.
    position: Tour
    turning: Floats  # What it costs extra to travel `order[: i + 1]` backwards.
    spare: Tour
    awake: Tour  # 1 for the places from which a move may help.


def short_tour(run: Run, costs: Floats) -> Tour:
    """The clients in the order of the cheapest round trip found. The seed of the run plays no part."""
    places = len(costs)
    reduced = run.call(lambda: _reduce(costs, run.halt))
    if run.halted():
        return greedy_tour(costs)
    neighbours = nearest(reduced, _NEIGHBOURS)
    np.fill_diagonal(reduced, 0.0)
    start = np.concatenate([[0], greedy_tour(costs)])
    kicks = min(places**2, 100 * places, 30_000)

    def restart(stream: Stream) -> tuple[float, list[int]]:
        order = start.copy()
        length = _iterate(reduced, neighbours, order, kicks, stream, run.halt)
        return length, np.roll(order, -order.argmin())[1:].tolist()

    rng = np.random.default_rng(0)
    return np.array(min(run.map(restart, [new_stream(rng) for _ in range(_RESTARTS)]))[1])


def _reduce(costs: Floats, halt: Halt) -> Floats:
    """The costs, scaled and less a constant for each row and column, which changes every trip alike.

    Sinkhorn's balancing picks constants with which the arcs of good trips are the lowest in their rows.
    """
    reduced = np.array(costs, order="C") / (costs.max() or 1.0)
    np.fill_diagonal(reduced, np.inf)
    rank = min(3, len(costs) - 2)
    for _ in range(4):
        reduced -= reduced.min(axis=1, keepdims=True)
        reduced -= reduced.min(axis=0)
        softness = float(np.partition(reduced, rank)[:, rank].mean()) + 1e-6
        affinity, columns = np.exp(reduced / -softness), np.ones(len(costs))
        for _ in range(30):
            if halt[0]:
                return reduced
            rows = 1 / np.einsum("ij,j->i", affinity, columns)
            columns = 1 / np.einsum("ij,i->j", affinity, rows)
        reduced -= softness * (np.log(rows)[:, None] + np.log(columns))
    return reduced - reduced.min()


def nearest(costs: Floats, count: int) -> Tour:
    """For each row, the columns of its lowest costs in rising order. The diagonal must be infinite."""
    count = min(count, len(costs) - 1)
    columns = np.sort(np.argpartition(costs, count - 1)[:, :count])
    return np.take_along_axis(columns, np.take_along_axis(costs, columns, 1).argsort(kind="stable"), 1)


def greedy_tour(costs: Floats) -> Tour:
    """From the depot, always on to the cheapest client that is left."""
    barred = np.zeros(len(costs))
    tour = [0]
    for _ in range(len(costs) - 1):
        barred[tour[-1]] = np.inf
        tour.append(int((costs[tour[-1]] + barred).argmin()))
    return np.array(tour[1:], np.int64)


@inner_kernel
def _adopt_spare(cycle: _Cycle, costs: Floats) -> None:
    places = len(costs)
    turning, before = 0.0, cycle.spare[places - 1]
    for i in range(places):
        place = cycle.order[i] = cycle.order[i + places] = cycle.spare[i]
        cycle.position[place] = i
        turning += costs[place, before] - costs[before, place]
        cycle.turning[i], before = turning, place
    for i in range(places):
        cycle.turning[i + places] = cycle.turning[i] + turning


@inner_kernel
def _exchange(cycle: _Cycle, costs: Floats, start: int, middle: int, end: int) -> None:
    """Swaps the stretches `start:middle` and `middle:end`. If the second is empty, reverses the first."""
    order, spare = cycle.order, cycle.spare
    for cut in (start, middle, end):
        cycle.awake[order[cut - 1]] = cycle.awake[order[cut]] = 1
    for i in range(len(costs)):
        if start + i >= end:
            spare[i] = order[start + i]
        elif middle == end:
            spare[i] = order[end - 1 - i]
        else:
            spare[i] = order[middle + i if middle + i < end else start + middle + i - end]
    _adopt_spare(cycle, costs)


@inner_kernel
def _improve(cycle: _Cycle, costs: Floats, neighbours: Tour, place: int) -> float:
    """Makes the first move that helps by giving `place` another successor, and returns its gain."""
    order, places = cycle.order, len(costs)
    start = cycle.position[place] + 1
    old = order[start]
    for new in neighbours[place]:
        middle = cycle.position[new] + (places if cycle.position[new] < start else 0)
        if middle == start:
            continue
        opening = costs[place, old] - costs[place, new]
        after = order[middle + 1]
        gain = opening + costs[new, after] - costs[old, after] - cycle.turning[middle] + cycle.turning[start]
        if gain > 1e-9:
            _exchange(cycle, costs, start, middle + 1, middle + 1)
            return gain
        if opening <= 0.0:
            continue
        loose = order[middle - 1]
        for closing in neighbours[loose]:
            gain = opening + costs[loose, new] - costs[loose, closing]
            if gain <= 0.0:
                break
            end = cycle.position[closing] + (places if cycle.position[closing] < start else 0)
            if end > middle:
                gain += costs[order[end - 1], closing] - costs[order[end - 1], old]
                if gain > 1e-9:
                    _exchange(cycle, costs, start, middle, end)
                    return gain
    return 0.0


@kernel
def _iterate(costs: Floats, neighbours: Tour, best: Tour, kicks: int, stream: Stream, halt: Halt) -> float:
    """Improves the round trip `best` in place, and returns its cost."""
    places = len(costs)
    whole = np.empty(6 * places, np.int64)
    current = whole[5 * places :]
    cycle = _Cycle(
        whole[: 2 * places],
        whole[2 * places : 3 * places],
        np.empty(2 * places),
        whole[3 * places : 4 * places],
        whole[4 * places : 5 * places],
    )
    for i in range(places):
        cycle.spare[i], cycle.awake[i] = best[i], 1
    least = np.inf
    for kick in range(kicks):
        _adopt_spare(cycle, costs)
        improved = True
        while improved and not halt[0]:
            improved = False
            for place in range(places):
                if cycle.awake[place]:
                    cycle.awake[place] = 0
                    improved |= _improve(cycle, costs, neighbours, place) > 0.0
        length = 0.0
        for i in range(places):
            length += costs[cycle.order[i], cycle.order[i + 1]]
        # Record-to-record travel, with a threshold that falls from about one arc to nothing.
        if length <= least * (1.0 + 2.0 * uniform(stream) * (1.0 - kick / kicks) / places):
            for i in range(places):
                current[i] = cycle.order[i]
                if length < least:
                    best[i] = current[i]
            least = min(least, length)
        if halt[0]:
            break

        turn, written = int(uniform(stream) * places), 0
        longest = min(_KICK_SPAN, places - 1) // 3
        first = min(longest, 1 + int(uniform(stream) * longest))
        second = first + min(longest, 1 + int(uniform(stream) * longest))
        third = second + min(longest, 1 + int(uniform(stream) * longest))
        for start, end in ((second, third), (first, second), (np.int64(0), first), (third, places)):
            for i in range(turn + start, turn + end):
                place = cycle.spare[written] = current[i if i < places else i - places]
                cycle.awake[place] |= i == turn + start or i == turn + end - 1
                written += 1
    return least
