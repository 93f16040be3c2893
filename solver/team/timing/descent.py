"""Improves rounded times by shifting runs of consecutive times together.

The cost is convex in the times, traffic aside, and couples neighbours, so such shifts reach the best rounded
times or come very close. Needing no derivative, they work as well where a spread of zero puts kinks in the
cost. A shifted time drags along those that are tied to it, in whichever route.
"""

import math
from collections.abc import Callable

import numpy as np

from solver.compiling import inner_kernel
from solver.team.parts import part_kernel
from solver.team.timing.evaluation import Evaluation, mark_stale, price
from solver.team.timing.layout import LEAVE, Layout
from solver.team.timing.lines import Indices, lines_of

_WORTHWHILE = 1e-3  # The least gain of a shift that is kept,
_WORTH_A_SWEEP = 0.02  # and of a sweep after which a route gets another.
_MOST_SWEEPS = 12
_ALL_RUNS_UP_TO = 8  # Longer runs are tried at lengths that are powers of two, and to either end.
_LEGS_A_SLICE = 10_000  # Between two looks at the clock.
_MOST_LEGS = 2_000_000  # For one line, which only routes of a hundred visits or more come near.


@part_kernel
def _set_time(evaluation: Evaluation, owner: int, time: float) -> None:
    entry, index = evaluation.entry, owner
    while True:
        if entry[index].owner == owner:
            entry[index].time = time
            mark_stale(evaluation, index + 1)
        index = entry[index].partner
        if index == owner:
            break
    if entry[owner].visit != LEAVE:
        mark_stale(evaluation, owner)
    for number in range(entry[owner].first_tie, entry[owner].end_tie):
        tie = evaluation.tie[number]
        if tie.direction < 0 and tie.sure_gap > -math.inf:
            mark_stale(evaluation, tie.other)


@part_kernel
def _move(evaluation: Evaluation, index: int, time: float, moved: Indices, count: int) -> int:
    """Notes the entry among the `count` that have `moved`, and returns their new number."""
    entry = evaluation.entry[index]
    if not entry.moved:
        entry.moved, entry.old_time, moved[count] = 1, entry.time, index
        count += 1
    _set_time(evaluation, index, time)
    return count


@part_kernel
def _drag(evaluation: Evaluation, direction: int, moved: Indices, count: int) -> tuple[int, bool]:
    """Moves on what is tied to the moved entries. Returns their number, and whether all bounds still hold."""
    entry, settled = evaluation.entry, False
    while not settled:
        settled, at = True, 0
        while at < count:
            own = entry[moved[at]]
            for number in range(own.first_tie, own.end_tie):
                tie = evaluation.tie[number]
                other = entry[tie.other]
                missing = tie.min_gap - direction * (other.time - own.time)
                if tie.direction == direction and missing > 1e-9:
                    time = other.time + direction * other.step * math.ceil(missing / other.step - 1e-9)
                    if not other.earliest <= time <= other.latest:
                        return count, False
                    settled &= not other.moved
                    count = _move(evaluation, tie.other, time, moved, count)
            at += 1
    return count, True


@part_kernel
def _try_shift(
    evaluation: Evaluation, run: Indices, minutes: float, both_ends: bool, cost: float, moved: Indices
) -> float:
    """Shifts a run, each time as far as its step and bounds allow, if that is cheaper than `cost`.

    Returns the cost that results.
    """
    entry, direction, count = evaluation.entry, 1 if minutes > 0 else -1, 0
    for index in run:
        own = entry[index]
        room = min(abs(minutes), own.latest - own.time if minutes > 0 else own.time - own.earliest)
        if room >= own.step:
            time = own.time + direction * own.step * math.floor(room / own.step + 1e-9)
            count = _move(evaluation, index, time, moved, count)
    new_cost = math.inf
    if entry[run[0]].moved + entry[run[-1]].moved > both_ends:
        count, allowed = _drag(evaluation, direction, moved, count)
        if allowed:
            new_cost = price(evaluation)
    better = new_cost < cost - _WORTHWHILE
    for at in range(count):
        entry[moved[at]].moved = 0
        if not better:
            _set_time(evaluation, moved[at], entry[moved[at]].old_time)
    return new_cost if better else cost


@inner_kernel
def shift_runs(
    evaluation: Evaluation, line: Indices, first: int, inner: bool, legs: int, moved: Indices
) -> tuple[int, float]:
    """Tries the runs of a line of entries that begin at `first` or later, for about `legs` legs of work.

    Runs that reach neither end of the line count only with `inner`. Returns where to go on, and the gain.
    """
    before = cost = price(evaluation)
    enough = evaluation.totals[0].legs + legs
    while first < len(line) and evaluation.totals[0].legs < enough:
        step = 1.0
        for last in range(first, len(line)):
            length, step = last - first + 1, max(step, evaluation.entry[line[last]].step)
            short = inner and length <= _ALL_RUNS_UP_TO  # If an end is stuck, a shorter run covers this one.
            outer = first == 0 or last == len(line) - 1
            if not (short or outer or (inner and length & (length - 1) == 0)):
                continue
            for direction in (1.0, -1.0):
                minutes, old_cost = direction * step, cost
                while abs(minutes) >= step:
                    new_cost = _try_shift(evaluation, line[first : last + 1], minutes, short, cost, moved)
                    minutes *= 2 if new_cost < cost else 0.25
                    cost = new_cost
                if cost < old_cost:
                    break
        first += 1
    return first, before - cost


def descend(layout: Layout, evaluation: Evaluation, stop: Callable[[], bool], most_legs: float) -> None:
    """Shifts times until nothing is gained, `stop` says so, or that many legs have been played."""
    legs, moved = evaluation.totals["legs"], np.empty(len(evaluation.entry), np.int64)
    shift, time = evaluation.entry["shift"], evaluation.entry["time"]
    spent: dict[tuple[int, ...], int] = {}
    changed = set(layout.spans)
    for _ in range(_MOST_SWEEPS):
        pending, changed = changed, set()
        for shifts, line in lines_of(layout, evaluation) if pending else ():
            first = 0 if pending.intersection(shifts) else len(line)
            while first < len(line) and spent.get(shifts, 0) < _MOST_LEGS:
                if stop() or (done := int(legs[0])) > most_legs:
                    return
                work, before = int(min(_LEGS_A_SLICE, most_legs - done + 1)), time.copy()
                first, gain = shift_runs(evaluation, line, first, len(shifts) == 1, work, moved)
                spent[shifts] = spent.get(shifts, 0) + int(legs[0]) - done
                if gain > _WORTH_A_SWEEP:
                    changed.update(shift[time != before].tolist())
