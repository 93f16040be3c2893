"""The gaps that minimise a route's expected idle and waiting cost.

The cost is convex in the gaps. A gap below its leg's constant never helps: moving that appointment later
changes no start and shortens a wait. So the unknowns are the slacks above the constants, which are at least
zero, and in those the cost is smooth.

The true Hessian sums, over the ways in which the carer can be exactly on time at stop l after being late
since stop s, a block of ones on the gaps s to l. We know the chance density of being exactly on time, and
take the length of the late spell as geometric. Systems in that matrix are solved in one sweep each way. The
last few steps correct it, as in L-BFGS.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.compiling import kernel
from solver.queueing.chain import Chain, find_slopes, new_chain, run_leg
from solver.queueing.phase_type import rate_limit
from solver.queueing.uniformisation import Floats

Halt = NDArray[np.bool_]  # One flag, which another thread sets to end a kernel early.

_MEMORY = 4
_MAX_STEPS = 200

# With idle time free, longer gaps are always better. We stop where waiting has all but vanished.
LEAST_IDLE_WEIGHT = 1e-8

_STOP = np.dtype(
    [
        (name, np.float64)
        for name in (
            "wait_weight",
            "slack",
            "gradient",
            "origin",
            "direction",
            "free",
            "carry",
            "gain",
            "feedback",
        )
    ]
)

# Like `inner_kernel`, but only kernels may call it: unpacking a Scheduler from Python is slow to compile.
scheduler_kernel = kernel(_nrt=False, no_cpython_wrapper=True)


class Scheduler(NamedTuple):
    """The working memory for scheduling. Set the chain's legs and each stop's `wait_weight` and `slack`."""

    chain: Chain
    stops: Any  # Records of type _STOP.
    moves: Floats  # [remembered step, stop]: the change in the slack,
    turns: Floats  # and in the gradient.
    curvatures: Floats
    shares: Floats
    idle_weight: float


@kernel
def new_scheduler(max_legs: int, largest_variance: float, tolerance: float, idle_weight: float) -> Scheduler:
    return Scheduler(
        new_chain(max_legs, rate_limit(largest_variance), tolerance, True),
        np.empty(max_legs, _STOP),
        np.empty((_MEMORY, max_legs)),
        np.empty((_MEMORY, max_legs)),
        np.empty(_MEMORY),
        np.empty(_MEMORY),
        idle_weight,
    )


@scheduler_kernel
def guess_slack(scheduler: Scheduler, j: int, last: bool) -> float:
    """A newsvendor's quantile for a skewed leg, with waiting made dearer for what it does to later stops."""
    leg = scheduler.chain.legs[j]
    if leg.entry == leg.end or scheduler.stops[j].wait_weight == 0.0:
        return 0.0
    ratio = (scheduler.stops[j].wait_weight + 1e-100) / (scheduler.idle_weight + 1e-100)
    z = min(6.0, 0.6 * math.log(ratio + (0.01 if last else 0.5)))
    mean, spread = leg.mean - leg.constant, math.sqrt(leg.variance)
    skew = min(1.0, spread / mean)
    return max(0.1 * mean, mean + min(spread, mean) * (z + skew * (z * z - 1.0) / 3.0 + (0.2 if j else 0.0)))


@scheduler_kernel
def _run(scheduler: Scheduler, start: int, count: int, idle_weight: float) -> float:
    cost = 0.0
    for j in range(count):
        leg, stop = scheduler.chain.legs[j], scheduler.stops[j]
        if j >= start:
            run_leg(scheduler.chain, j, leg.constant + stop.slack)
        cost += idle_weight * leg.idle + stop.wait_weight * leg.wait
    return cost


@scheduler_kernel
def _leg_density(scheduler: Scheduler, j: int) -> float:
    """The chance density that leg j by itself takes exactly its gap."""
    leg, phases, minutes = scheduler.chain.legs[j], scheduler.chain.phases, scheduler.stops[j].slack
    if leg.entry == leg.end:
        return 0.0
    rate, last_rate = phases.rate[leg.entry], phases.rate[leg.end - 1]
    chance = math.exp(-rate * minutes)
    if leg.end - leg.entry == 1:
        return rate * chance
    for phase in range(1, leg.end - leg.entry - 1):
        chance *= rate * minutes / phase
    skip_rate = phases.skip_rate[leg.end - 2]
    if rate - last_rate > 1e-6 * rate:
        last = (math.exp(-last_rate * minutes) - chance) / (rate - last_rate)
    else:
        last = chance * minutes / (leg.end - leg.entry - 1)
    return chance * skip_rate + last * (rate - skip_rate) * last_rate


@scheduler_kernel
def _factorise(scheduler: Scheduler, start: int, count: int) -> bool:
    """Riccati's recursion for the approximate Hessian, over the slacks that are free of their bound.

    Returns whether those have changed. A stop whose wait costs nothing is best left without slack.
    """
    legs, phases, history = scheduler.chain.legs, scheduler.chain.phases, scheduler.chain.history
    diagonal = onward = carry = 0.0
    changed = False
    for j in range(count - 1, start - 1, -1):
        leg, stop = legs[j], scheduler.stops[j]
        density = 0.0
        if leg.first < leg.end:
            density = history[leg.kept + leg.end - 1] * phases.rate[leg.end - 1]
        if leg.first < leg.end - 1:
            density += history[leg.kept + leg.end - 2] * phases.skip_rate[leg.end - 2]
        own = density * (leg.weight + leg.onward)
        curvature = own + carry * (1.0 - carry) * diagonal + onward
        diagonal = own + carry * diagonal

        scale = math.sqrt(leg.variance)
        carry = 0.0
        if j:
            # The chance that a carer who is exactly on time here was late at the stop before.
            fresh = (1.0 - legs[j - 1].busy) * _leg_density(scheduler, j)
            late = min(1.0, legs[j - 1].busy)
            carry = max(late, 1.0 - fresh / density) if density > 1e-200 else late
            scale += legs[j - 1].wait / (legs[j - 1].busy + 1e-6)
        # Far from the optimum the cost is almost linear. Damping keeps a step to a few spreads.
        damping = (0.3 * abs(stop.gradient) + 1e-9 * (leg.weight + leg.onward)) / (scale + 1e-100) + 1e-100
        free = 1.0 if stop.wait_weight > 0.0 and stop.slack * (diagonal + damping) > stop.gradient else 0.0
        changed |= free != stop.free
        stop.free = free
        stop.carry = carry
        stop.gain = stop.free / (curvature + damping)
        stop.feedback = curvature * stop.gain
        onward = carry * carry * curvature * (damping * stop.gain + (1.0 - stop.free))
    return changed


@scheduler_kernel
def _find_direction(scheduler: Scheduler, start: int, count: int, oldest: int, newest: int) -> float:
    """Sets the quasi-Newton step, using the remembered steps from `oldest` up to `newest`. Returns the fall
    in cost that it promises, which estimates how far the cost is above the optimum."""
    stops, moves, turns = scheduler.stops, scheduler.moves, scheduler.turns
    for j in range(start, count):
        stops[j].direction = -stops[j].gradient * stops[j].free
    for step in range(newest - 1, oldest - 1, -1):
        row, product = step % _MEMORY, 0.0
        for j in range(start, count):
            product += moves[row, j] * stops[j].direction
        scheduler.shares[row] = share = product / scheduler.curvatures[row]
        for j in range(start, count):
            stops[j].direction -= share * turns[row, j] * stops[j].free

    passed = 0.0
    for j in range(count - 1, start - 1, -1):
        stop = stops[j]
        pull = stop.direction - passed
        stop.direction = pull * stop.gain
        passed = stop.carry * (passed + pull * stop.feedback)
    passed = 0.0
    for j in range(start, count):
        stop = stops[j]
        stop.direction -= stop.feedback * stop.carry * passed
        passed = stop.carry * passed + stop.direction

    for step in range(oldest, newest):
        row, product = step % _MEMORY, 0.0
        for j in range(start, count):
            product += turns[row, j] * stops[j].direction
        share = scheduler.shares[row] - product / scheduler.curvatures[row]
        for j in range(start, count):
            stops[j].direction += share * moves[row, j] * stops[j].free
    promise = 0.0
    for j in range(start, count):
        if not stops[j].free:
            stops[j].direction = -stops[j].slack
        promise -= 0.5 * stops[j].gradient * stops[j].direction
    return promise


@scheduler_kernel
def optimise(
    scheduler: Scheduler, start: int, count: int, precision: float, cutoff: float, halt: Halt
) -> float:
    """Optimises the slacks from `start` on, and returns the idle and waiting cost of all `count` stops.

    Earlier legs must have run. Gives up early, with a cost above `cutoff`, once the optimum is clearly above
    that, and with the best slacks so far once `halt[0]` is set.
    """
    legs, stops = scheduler.chain.legs, scheduler.stops
    idle_weight = scheduler.idle_weight
    for j in range(count):
        idle_weight = max(idle_weight, LEAST_IDLE_WEIGHT * stops[j].wait_weight)
    for j in range(start, count):
        legs[j].weight = stops[j].wait_weight + (idle_weight if j == count - 1 else 0.0)

    cost = _run(scheduler, start, count, idle_weight)
    oldest = 0
    for step in range(_MAX_STEPS):
        if halt[0]:
            break
        find_slopes(scheduler.chain, start, count)
        row, curvature = (step - 1) % _MEMORY, 0.0
        for j in range(start, count):
            stop, gradient = stops[j], idle_weight + legs[j].slope
            if step:
                scheduler.moves[row, j] = stop.slack - stop.origin
                scheduler.turns[row, j] = gradient - stop.gradient
                curvature += scheduler.moves[row, j] * scheduler.turns[row, j]
            stop.gradient, stop.origin = gradient, stop.slack
        scheduler.curvatures[row] = curvature
        changed = _factorise(scheduler, start, count)
        oldest = step if changed or curvature <= 1e-14 * cost else max(oldest, step - _MEMORY)
        promise = _find_direction(scheduler, start, count, oldest, step)
        if promise <= precision * cost or cost - 2.0 * promise > cutoff:
            break

        length, before = 1.0, cost
        while True:
            for j in range(start, count):
                stops[j].slack = max(0.0, stops[j].origin + length * stops[j].direction)
            cost = _run(scheduler, start, count, idle_weight)
            if cost < before or length == 0.0:
                break
            length = (
                0.3 * length
                if length * promise > precision * before and length > 1e-6 and not halt[0]
                else 0.0
            )
        if length == 0.0 and oldest == step:
            break
        if length == 0.0:
            oldest = step + 1
    return cost
