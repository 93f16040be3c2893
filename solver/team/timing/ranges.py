"""The whole distribution of each arrival, as a curve, and the ranges and chances read from it."""

import math

import numpy as np
from numpy.typing import NDArray

from solver.compiling import inner_kernel
from solver.queueing.chain import Chain
from solver.queueing.uniformisation import push
from solver.team.lateness import either
from solver.team.parts import part_kernel
from solver.team.problem import BREAK, ON_TIME_MINUTES
from solver.team.records import NONE, Records, record

POINT = record(
    time=float,
    chance=float,
)  # The chance that the carer arrives later than this time.
_POINTS = 64
_TOLERANCE = 1e-5
_FINE, _NEGLIGIBLE = 0.04, 0.002  # The fall in chance that a step aims at, and where a curve ends.


def empty_curves(count: int) -> NDArray[np.void]:
    return np.zeros((count, _POINTS), POINT)


@part_kernel
def trace(curve: Records, chain: Chain, j: int, origin: float, spread: float) -> None:
    """Follows the wait after leg j, counted from `origin`, until little chance is left.

    An arrival often has a narrow peak, from the last leg, and a long tail from earlier delays. So the steps
    start small and widen after the peak.
    """
    leg, vector = chain.legs[j], chain.phases.vector
    for phase in range(leg.first, leg.end):
        vector[phase] = chain.history[leg.kept + phase]
    first, time, chance = leg.first, leg.backlog, leg.busy
    step = max(0.25 * math.sqrt(leg.variance), 0.03 * spread)
    minutes = max(leg.wait - 3.5 * spread - time, 0.0)
    for index in range(len(curve)):
        if chance > _NEGLIGIBLE or index == 0:
            first, _ = push(chain.phases, first, leg.end, minutes, _TOLERANCE)
            before, chance, time = chance, 0.0, time + minutes
            for phase in range(first, leg.end):
                chance += vector[phase]
            if time > leg.mean and index > 0:
                step *= min(max(_FINE / (before - chance + 1e-9), 0.6), 1.3)
            minutes = step
        curve[index].time, curve[index].chance = origin + time, chance


@part_kernel
def _chance_after(curve: Records, time: float) -> float:
    low, high = 0, len(curve) - 1
    if time < curve[low].time or time >= curve[high].time:
        return 1.0 if time < curve[low].time else 0.0
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if curve[middle].time <= time else (low, middle)
    share = (time - curve[low].time) / (curve[high].time - curve[low].time)
    return curve[low].chance + share * (curve[high].chance - curve[low].chance)


@part_kernel
def _quantile(one: Records, other: Records, independent: float, share: float) -> float:
    """The time by which both have arrived in this share of all outcomes."""
    low, high = max(one[0].time, other[0].time), max(one[-1].time, other[-1].time)
    for _ in range(14):
        middle = (low + high) / 2
        if either(_chance_after(one, middle), _chance_after(other, middle), independent) > 1 - share:
            low = middle
        else:
            high = middle
    return low


@inner_kernel
def find_ranges(entries: Records, curves: Records) -> None:
    """Sets the ranges that hold 9 of 10 arrivals and starts, and the punctuality of double-staffed visits."""
    for index in range(len(entries)):
        entry, one = entries[index], curves[index]
        if entry.visit < BREAK:
            continue
        entry.arrival_low = low = _quantile(one, one, 0.0, 0.05)
        entry.arrival_high = high = _quantile(one, one, 0.0, 0.9 if low == one[0].time else 0.95)
        other, independent = one, 0.0
        if entry.partner != NONE:
            other, independent, time = (
                curves[entry.partner],
                entry.independent,
                entry.time + ON_TIME_MINUTES - entry.lag,
            )
            entry.on_time = 1 - either(_chance_after(one, time), _chance_after(other, time), independent)
            low = entry.lag + _quantile(one, other, independent, 0.05)
            high = entry.lag + _quantile(one, other, independent, 0.95)
        soonest = max(entry.time, one[0].time, other[0].time)
        if low <= soonest:  # No start can be sooner, so the whole tenth lies above the range.
            low, high = soonest, max(soonest, entry.lag + _quantile(one, other, independent, 0.9))
        entry.start_low, entry.start_high = low, high
