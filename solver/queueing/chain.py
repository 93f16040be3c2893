"""Theorem 1 for one route, leg by leg, and its exact gradient.

Leg j is the visit before stop j plus the journey to it. The wait at a stop is a constant (the backlog) plus
the time that a Markov chain over the phases of the legs so far still needs. Running a leg appends its phases,
and lets the chain run for what the gap leaves after the constants. Legs count from 0.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.compiling import inner_kernel, kernel
from solver.queueing.lanes import WIDTH, fill, load, multiply_add, store, total, within
from solver.queueing.phase_type import MAX_PHASES, fit
from solver.queueing.uniformisation import Floats, Phases, block_of, pull, push

EXACT = 1e-10  # The tolerance at which results hold to about eight digits.

LEG = np.dtype(
    [
        # From `set_leg`.
        ("mean", np.float64),
        ("variance", np.float64),
        ("constant", np.float64),
        ("entry", np.int64),  # The leg's phases are `entry` up to `end`.
        ("end", np.int64),
        ("work", np.float64),  # The mean time in all phases up to `end`.
        # From `run_leg`.
        ("wait", np.float64),
        ("idle", np.float64),
        ("backlog", np.float64),  # The constant part of the wait.
        ("busy", np.float64),  # The chance that the chain is still running at the appointment.
        ("minutes", np.float64),  # How long the chain ran.
        ("first", np.int64),  # Earlier phases have drained.
        ("kept", np.int64),  # The chance of phase i at the appointment is `history[kept + i]`.
        # For and from `find_slopes`.
        ("weight", np.float64),
        ("slope", np.float64),
        ("onward", np.float64),  # What a minute's delay of an otherwise punctual start costs at later stops.
    ]
)


class Chain(NamedTuple):
    """The working memory for one route at a time. One thread may use it at a time."""

    legs: Any  # Records of type LEG.
    phases: Phases
    head_start: Floats  # From each phase, the mean time to the end of leg j is this plus `legs[j].work`.
    history: Floats
    max_rate: float
    tolerance: float  # Chances below this are dropped.


@kernel
def new_chain(max_legs: int, max_rate: float, tolerance: float, remember: bool) -> Chain:
    """Without `remember`, only the leg that ran last can be built on, and there are no slopes."""
    size = block_of(max_legs * MAX_PHASES) + 2 * WIDTH
    history = size * (max_legs // 2 + 2) if remember else size
    memory = np.empty(8 * size + history + WIDTH)
    memory = memory[(-(np.int64(memory.ctypes.data) // 8)) % WIDTH :]  # Blocks must not straddle cache lines.
    phases = Phases(
        memory[:size],
        memory[size : 2 * size],
        memory[2 * size : 3 * size],
        memory[3 * size : 4 * size],
        memory[4 * size : 5 * size],
        memory[5 * size : 6 * size],
        memory[6 * size : 7 * size],
    )
    legs = np.empty(max_legs, LEG)
    return Chain(legs, phases, memory[7 * size : 8 * size], memory[8 * size :], max_rate, tolerance)


@inner_kernel
def set_leg(chain: Chain, j: int, mean: float, variance: float) -> None:
    """Fits leg j and lays out its phases. Earlier legs must be set; later ones must be set again."""
    shape = fit(mean, variance, chain.max_rate)
    leg = chain.legs[j]
    before = chain.legs[j - 1].work if j else 0.0
    leg.mean, leg.variance, leg.constant = mean, variance, shape.constant
    leg.entry = chain.legs[j - 1].end if j else 0
    leg.end = leg.entry + shape.phases
    leg.work = before + (mean - shape.constant)
    if shape.phases == 0:
        return
    last, each = leg.end - 1, 1.0 / shape.rate
    for i in range(leg.entry, last, WIDTH):
        store(chain.phases.rate, i, fill(shape.rate))
        store(chain.phases.skip_rate, i, fill(0.0))
    for i in range(leg.entry, last):
        chain.head_start[i] = -before - (i - leg.entry) * each
    chain.phases.rate[last] = shape.last_rate
    chain.phases.skip_rate[last] = 0.0
    chain.head_start[last] = 1.0 / shape.last_rate - leg.work
    if shape.phases > 1:
        chain.phases.skip_rate[last - 1] = shape.rate * shape.skip


@inner_kernel
def run_leg(chain: Chain, j: int, gap: float) -> None:
    """Finds the wait and idle time at stop j, `gap` minutes after the appointment before it.

    Earlier legs must have run. What they left is kept, so a route can be run again from any leg on.
    """
    leg, vector = chain.legs[j], chain.phases.vector
    first, kept, end = 0, 0, leg.end
    wait = backlog = busy = 0.0
    if j:
        before = chain.legs[j - 1]
        first, kept = before.first, before.kept
        wait, backlog, busy = before.wait, before.backlog, before.busy
    entry = leg.entry
    for i in range(block_of(first), end, WIDTH):
        chances = within(fill(1.0 - busy), entry - i, entry + 1 - i)
        if i < entry:
            chances = chances + load(chain.history, kept + i)
        store(vector, i, chances)

    slack = gap - backlog - leg.constant
    first, leg.minutes = push(chain.phases, first, end, slack, chain.tolerance)

    kept += block_of(entry + WIDTH - 1) - block_of(first)
    if kept + end + WIDTH > len(chain.history):
        kept = -block_of(first)
    mass = remaining = fill(0.0)
    for i in range(block_of(first), end, WIDTH):
        chances = within(load(vector, i), first - i, end - i)
        store(chain.history, kept + i, chances)
        mass = mass + chances
        remaining = multiply_add(chances, within(load(chain.head_start, i), 0, end - i), remaining)

    leg.first, leg.kept = first, kept
    leg.busy = total(mass)
    leg.backlog = max(0.0, -slack)
    leg.wait = leg.backlog + max(0.0, total(remaining) + leg.busy * leg.work)
    leg.idle = max(0.0, gap - leg.mean - wait + leg.wait) if slack > 0.0 else 0.0


@inner_kernel
def find_slopes(chain: Chain, start: int, count: int) -> None:
    """Sets `slope` of legs `start` up to `count`: the derivative of sum(weight * wait) by the leg's gap.

    A longer gap j shortens the wait at stop k exactly when the carer is late at every stop from j to k. So
    one backward pass carries, for each phase, the weight of the stops at which the carer will stay late.
    Where the cost has a kink, this is the derivative to the right.
    """
    vector = chain.phases.vector
    onward = 0.0
    known = chain.legs[count - 1].end if count else 0  # `vector` holds values from this phase on.
    for j in range(count - 1, start - 1, -1):
        leg = chain.legs[j]
        first, end = chain.legs[j - 1].first if j else 0, leg.end
        expected = fill(0.0)
        for i in range(block_of(first), end, WIDTH):
            weights = within(load(vector, i), known - i, end - i) + fill(leg.weight)
            store(vector, i, weights)
            if i >= block_of(leg.first):
                expected = multiply_add(weights, load(chain.history, leg.kept + i), expected)
        leg.onward = onward
        onward = leg.weight + onward if leg.backlog > 0.0 else 0.0  # Late, though the chain has finished.
        leg.slope = -total(expected) - (1.0 - leg.busy) * onward
        pull(chain.phases, first, end, leg.minutes, chain.tolerance)
        known = first
        if leg.entry < end:
            onward = vector[leg.entry]
