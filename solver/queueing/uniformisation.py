"""A vector times the exponential of a three-band generator, without forming a matrix.

With `top` at least every rate, P = I + V / top has no negative entry and exp(V t) is the sum of its powers
under Poisson(top t) weights. Only the phases from `first` up to `end` take part.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.compiling import inner_kernel
from solver.queueing.lanes import (
    WIDTH,
    fill,
    largest,
    load,
    maximum,
    multiply_add,
    one_after,
    one_before,
    store,
    two_after,
    two_before,
    within,
)

Floats = NDArray[np.float64]

# Longer times are cut into pieces, so that the first Poisson weight does not underflow.
_MAX_EVENTS = 400.0


class Phases(NamedTuple):
    """One entry a phase, padded to whole blocks."""

    rate: Floats  # Of leaving the phase.
    skip_rate: Floats  # The part of that which passes over the next phase.
    vector: Floats  # What is pushed or pulled, in place.
    power: Floats  # Scratch: the vector times a power of P.
    stay: Floats  # Scratch: the three bands of P.
    step: Floats
    leap: Floats


@inner_kernel
def block_of(phase: int) -> int:
    """Where the block that holds this phase begins."""
    return phase & -WIDTH


@inner_kernel
def _prepare(phases: Phases, first: int, end: int, minutes: float) -> tuple[float, float]:
    """Sets P and the sum's first term. Returns the minutes of this piece and its mean number of events."""
    highest = fill(0.0)
    for i in range(block_of(first), end, WIDTH):
        highest = maximum(highest, within(load(phases.rate, i), first - i, end - i))
    top = largest(highest)
    if top * minutes > _MAX_EVENTS:
        minutes = _MAX_EVENTS / top
    scale, weight = fill(1.0 / top), fill(math.exp(-top * minutes))
    for i in range(block_of(first), end, WIDTH):
        leave = within(load(phases.rate, i) * scale, first - i, end - i)
        leap = within(load(phases.skip_rate, i) * scale, first - i, end - i)
        vector = within(load(phases.vector, i), first - i, end - i)
        store(phases.stay, i, within(fill(1.0) - leave, first - i, end - i))
        store(phases.step, i, leave - leap)
        store(phases.leap, i, leap)
        store(phases.power, i, vector)
        store(phases.vector, i, vector * weight)
    return minutes, top * minutes


@inner_kernel
def push(phases: Phases, first: int, end: int, minutes: float, tolerance: float) -> tuple[int, float]:
    """vector <- vector exp(V minutes). Returns the first phase that still holds more than `tolerance`, and
    the minutes run, which are fewer if everything drained away sooner."""
    vector, power = phases.vector, phases.power
    left = minutes
    elapsed = 0.0
    while left > 0.0 and first < end:
        piece, events = _prepare(phases, first, end, left)
        left -= piece
        elapsed += piece
        start = block_of(first)
        lower_step = lower_leap = fill(0.0)
        for i in range(start, end, WIDTH):  # Index the bands by the phase they lead to.
            step, leap = load(phases.step, i), load(phases.leap, i)
            store(phases.step, i, within(one_before(lower_step, step), 0, end - i))
            store(phases.leap, i, within(two_before(lower_leap, leap), 0, end - i))
            lower_step, lower_leap = step, leap

        weight, count = math.exp(-events), 0.0
        while count < events or weight > tolerance:
            # Two powers a pass halve the trips through memory.
            odd_weight = weight * (events / (count + 1.0))
            weight = odd_weight * (events / (count + 2.0))
            count += 2.0
            lower = lower_odd = fill(0.0)
            for i in range(start, end, WIDTH):
                stay, step, leap = load(phases.stay, i), load(phases.step, i), load(phases.leap, i)
                old = load(power, i)
                odd = multiply_add(step, one_before(lower, old), stay * old)
                odd = multiply_add(leap, two_before(lower, old), odd)
                even = multiply_add(step, one_before(lower_odd, odd), stay * odd)
                even = multiply_add(leap, two_before(lower_odd, odd), even)
                store(power, i, even)
                summed = multiply_add(fill(odd_weight), odd, load(vector, i))
                store(vector, i, multiply_add(fill(weight), even, summed))
                lower, lower_odd = old, odd

        while first < end and vector[first] <= tolerance:
            first += 1
    return first, elapsed


@inner_kernel
def pull(phases: Phases, first: int, end: int, minutes: float, tolerance: float) -> None:
    """vector <- exp(V minutes) vector: the transpose of `push`."""
    vector, power = phases.vector, phases.power
    while minutes > 0.0 and first < end:
        piece, events = _prepare(phases, first, end, minutes)
        minutes -= piece
        weight, count = math.exp(-events), 0.0
        while count < events or weight > tolerance:
            odd_weight = weight * (events / (count + 1.0))
            weight = odd_weight * (events / (count + 2.0))
            count += 2.0
            upper = upper_odd = fill(0.0)
            for i in range(block_of(end - 1), block_of(first) - 1, -WIDTH):
                stay, step, leap = load(phases.stay, i), load(phases.step, i), load(phases.leap, i)
                old = load(power, i)
                odd = multiply_add(step, one_after(old, upper), stay * old)
                odd = multiply_add(leap, two_after(old, upper), odd)
                even = multiply_add(step, one_after(odd, upper_odd), stay * odd)
                even = multiply_add(leap, two_after(odd, upper_odd), even)
                store(power, i, even)
                summed = multiply_add(fill(odd_weight), odd, load(vector, i))
                store(vector, i, multiply_add(fill(weight), even, summed))
                upper, upper_odd = old, odd
