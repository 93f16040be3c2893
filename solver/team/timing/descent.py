"""Improves rounded times on the phase-type cost, by shifting runs of consecutive times together.

The cost is convex in the times and couples neighbours, so such shifts reach the best rounded times or come
very close. Needing no derivative, they work as well where a spread of zero puts kinks in the cost.
"""

import math

import numpy as np
from numpy.typing import NDArray

from solver.compiling import inner_kernel
from solver.queueing.chain import Chain
from solver.team.parts import part_kernel
from solver.team.records import NONE, Records
from solver.team.taut_string import FIRST_LEG, pull_taut
from solver.team.timing.evaluation import HOME, LEAVE, Sheet, price

_WORTHWHILE = 1e-3
_ALL_RUNS_UP_TO = 8  # Longer runs are tried at lengths that are powers of two, and to either end.


@inner_kernel
def guess_times(sheet: Sheet, stop: Records) -> None:
    """Sets the times of each route by the taut string between `earliest` and `latest`."""
    begin = 0
    for index in range(len(sheet.entry)):
        entry = sheet.entry[index]
        if entry.visit == LEAVE:
            begin, stop[0].ahead, stop[0].reach = index, 0.0, 0.0
        here = stop[index - begin]
        if index > begin:
            previous, last = sheet.entry[index - 1], stop[index - begin - 1]
            spread = math.sqrt(previous.variance + sheet.totals[0].travel_scv * entry.travel**2)
            here.ahead = last.ahead + previous.mean + entry.travel
            here.reach = (
                last.reach + entry.urgency * spread * (FIRST_LEG if index == begin + 1 else 1.0) + 1e-3
            )
        here.low, here.high = entry.earliest - here.ahead, entry.latest - here.ahead
        if entry.visit == HOME:
            here.low, here.high = -math.inf, here.high if entry.weight > 0 else math.inf
            pull_taut(stop, index - begin)
            for other in range(begin, index):
                sheet.entry[other].time = stop[other - begin].time


@part_kernel
def _set_time(entry: Records, index: int, time: float) -> None:
    for each in (index, entry[index].partner):
        if each != NONE and entry[each].time != time:
            entry[each].time, entry[entry[each].stretch].stale = time, 1


@part_kernel
def _shifted(entry: Records, index: int, minutes: float) -> float:
    """The entry's time, moved as far towards `minutes` as its step, bounds and neighbours allow."""
    own, direction = entry[index], 1 if minutes > 0 else -1
    room = min(abs(minutes), own.latest - own.time if minutes > 0 else own.time - own.earliest)
    for each in (index, own.partner):
        if each != NONE and (minutes > 0 or own.visit != LEAVE) and entry[each + direction].visit != HOME:
            room = min(room, direction * (entry[each + direction].time - own.time))
    if minutes > 0 and own.after != NONE:
        room = min(room, entry[own.after].time - entry[own.after].separation - own.time)
    if minutes < 0 and own.before != NONE:
        room = min(room, own.time - own.separation - entry[own.before].time)
    return own.time + direction * own.step * math.floor(max(room, 0.0) / own.step + 1e-9)


@part_kernel
def _try_shift(
    sheet: Sheet, chain: Chain, run: NDArray[np.int64], minutes: float, both_ends: bool, cost: float
) -> float:
    """Shifts a run if that is cheaper than `cost`, and returns the cost that results."""
    entry = sheet.entry
    for count in range(len(run)):
        index = run[len(run) - 1 - count if minutes > 0 else count]
        entry[index].old_time = entry[index].time
        _set_time(entry, index, _shifted(entry, index, minutes))
    first, last = entry[run[0]], entry[run[-1]]
    if (first.time != first.old_time) + (last.time != last.old_time) > both_ends:
        new_cost = price(sheet, chain)
        if new_cost < cost - _WORTHWHILE:
            return new_cost
    for index in run:
        _set_time(entry, index, entry[index].old_time)
    return cost


@inner_kernel
def shift_runs(
    sheet: Sheet, chain: Chain, line: NDArray[np.int64], first: int, inner: bool, legs: int
) -> tuple[int, float]:
    """Tries the runs of a line of entries that begin at `first` or later, for about `legs` legs of work.

    Runs that reach neither end of the line count only with `inner`. Returns where to go on, and the gain.
    """
    before = cost = price(sheet, chain)
    enough = sheet.totals[0].legs + legs
    while first < len(line) and sheet.totals[0].legs < enough:
        step = 1.0
        for last in range(first, len(line)):
            length, step = last - first + 1, max(step, sheet.entry[line[last]].step)
            short = inner and length <= _ALL_RUNS_UP_TO  # If an end is stuck, a shorter run covers this one.
            outer = first == 0 or last == len(line) - 1
            if not (short or outer or (inner and length & (length - 1) == 0)):
                continue
            for direction in (1.0, -1.0):
                minutes, old_cost = direction * step, cost
                while abs(minutes) >= step:
                    new_cost = _try_shift(sheet, chain, line[first : last + 1], minutes, short, cost)
                    minutes *= 2 if new_cost < cost else 0.25
                    cost = new_cost
                if cost < old_cost:
                    break
        first += 1
    return first, before - cost
