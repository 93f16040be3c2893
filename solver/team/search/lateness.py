"""A quick estimate of lateness: an arrival is taken as a shifted gamma with the right three moments."""

import functools
import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincc

from solver.team.parts import inlined_kernel, part_kernel

Moments = tuple[float, float, float]  # Mean, variance and third central moment.
Table = NDArray[np.float64]

_LOWEST, _HIGHEST, _STEPS_A_SPREAD = -5.0, 19.0, 16
_MOST_SKEW, _STEPS_A_SKEW = 7.0, 4
_SMALLEST_SPREAD = 1e-4
_BINS = 16


@functools.cache
def lateness_table() -> Table:
    """[skew, z]: the three moments of max(X - z, 0), and P(X > z), for a standardised gamma X."""
    z = np.linspace(_LOWEST, _HIGHEST, int((_HIGHEST - _LOWEST) * _STEPS_A_SPREAD) + 1)
    skew = np.maximum(np.linspace(0, _MOST_SKEW, int(_MOST_SKEW * _STEPS_A_SKEW) + 1), 0.05)[:, None]
    shape = 4 / skew**2
    spread = np.sqrt(shape)
    edge = shape + z * spread
    chance = gammaincc(shape, np.maximum(edge, 0))
    first = shape * gammaincc(shape + 1, np.maximum(edge, 0)) - edge * chance
    # Stein's identity for the gamma gives each higher partial moment from the two below it.
    second = (shape - edge + 1) * first + edge * chance
    third = (shape - edge + 2) * second + 2 * edge * first
    first, second, third = first / spread, second / spread**2, third / spread**3
    central = (first, second - first**2, third - 3 * first * second + 2 * first**3, chance)
    return np.maximum(np.stack(central, axis=-1), 0)


@inlined_kernel
def _look_up(table: Table, z: float, skew: float, column: int) -> float:
    x = (min(max(z, _LOWEST), _HIGHEST - 1e-6) - _LOWEST) * _STEPS_A_SPREAD
    y = min(max(skew, 0.0), _MOST_SKEW - 1e-6) * _STEPS_A_SKEW
    i, j = np.uint64(y), np.uint64(x)
    next_i, next_j = i + np.uint64(1), j + np.uint64(1)
    x, y = x - j, y - i
    below = table[i, j, column] + x * (table[i, next_j, column] - table[i, j, column])
    above = table[next_i, j, column] + x * (table[next_i, next_j, column] - table[next_i, j, column])
    return below + y * (above - below)


@inlined_kernel
def lateness(table: Table, mean: float, variance: float, third: float) -> Moments:
    """The moments of max(A, 0), where A is the arrival less the appointment."""
    spread = max(math.sqrt(variance), _SMALLEST_SPREAD)
    scale = 1 / spread
    z, skew = -mean * scale, third * scale**3
    if z <= _LOWEST:
        return mean, variance, third
    if z >= _HIGHEST:
        return 0.0, 0.0, 0.0
    return (
        _look_up(table, z, skew, 0) * spread,
        _look_up(table, z, skew, 1) * variance,
        _look_up(table, z, skew, 2) * variance * spread,
    )


@inlined_kernel
def chance_after(table: Table, arrival: Moments, time: float) -> float:
    """Has no branch, so that a loop over times finds the spread and the skew only once."""
    scale = 1 / max(math.sqrt(arrival[1]), _SMALLEST_SPREAD)
    return _look_up(table, (time + 1e-3 - arrival[0]) * scale, arrival[2] * scale**3, 3)


@part_kernel
def _excess(distance: float, variance: float) -> float:
    """Clark's formula for how far the later of two normal times lies beyond the later mean."""
    spread = math.sqrt(max(variance, 1e-12))
    z = distance / spread
    return spread * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - distance * math.erfc(z / math.sqrt(2)) / 2


@part_kernel
def independence(one: Moments, other: Moments, covariance: float) -> float:
    """1 for independent arrivals and 0 for arrivals in step. A mix of the two matches Clark's formula."""
    distance, variance = abs(one[0] - other[0]), one[1] + other[1]
    in_step = _excess(distance, variance - 2 * math.sqrt(one[1] * other[1]))
    actual, apart = _excess(distance, variance - 2 * covariance), _excess(distance, variance)
    return min(max((actual - in_step) / (apart - in_step + 1e-12), 0.0), 1.0)


@inlined_kernel
def _either(chance: float, other_chance: float, independent: float) -> float:
    """The chance that one of two carers is still to come, given that chance for each."""
    both = independent * chance * other_chance + (1 - independent) * min(chance, other_chance)
    return chance + other_chance - both


@part_kernel
def joint_lateness(table: Table, one: Moments, other: Moments, independent: float) -> Moments:
    """The moments of max(A, B, 0) for the arrivals of two carers, less the appointment."""
    spread, other_spread = math.sqrt(one[1]), math.sqrt(other[1])
    start = max(0.0, one[0] - 2.5 * spread, other[0] - 2.5 * other_spread)
    width = max(one[0] + 5 * spread - start, other[0] + 5 * other_spread - start, 0.0) / _BINS
    first = second = third = 0.0
    for index in range(_BINS):
        offset = (index + 0.5) * width
        time = start + offset
        area = _either(chance_after(table, one, time), chance_after(table, other, time), independent) * width
        first += area
        second += 2 * offset * area
        third += 3 * offset * offset * area
    return start + first, max(second - first**2, 0.0), third - 3 * first * second + 2 * first**3
