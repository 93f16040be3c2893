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

_MEMORY = 4  # Steps that correct the Hessian.
_MAX_STEPS = 200  # A guard: `precision` ends the search.

# With idle time free, longer gaps are always better. We stop where waiting has all but vanished.
LEAST_IDLE_WEIGHT = 1e-8

# The first guess of a slack, in spreads above the leg's mean. These affect only the number of steps.
_LOGIT_TO_NORMAL = 0.6  # The normal quantile for odds r is close to this times log(r).
_KNOCK_ON_ODDS = 0.5  # Added to the odds of waiting to idling, for what a delay does to later stops.
_LAST_ODDS = 0.01  # In its place at the last stop, only to keep the logarithm finite.
_MOST_SPREADS = 6.0
_CARRIED_DELAY = 0.2  # Spreads for the delay that every leg but the first inherits.
_LEAST_SLACK = 0.1  # As a share of the mean. At zero the density vanishes, and with it the curvature.

_DAMPING = 0.3  # Where the cost is linear, a step is at most 1 / this spreads.
_LEAST_DAMPING = 1e-9  # Times the weight of waiting, for where the gradient vanishes too.
_BACKTRACK = 0.3  # A step that gains nothing shrinks by this factor,
_SHORTEST_STEP = 1e-6  # down to this share of its length.
_OPTIMISM = 2.0  # The fall in cost is taken to be at most this many times what a step promises.
_LEAST_CURVATURE = 1e-14  # As a share of the cost. A step that shows less shows only rounding errors.
_SAME_RATE = 1e-6  # Rates that differ by a smaller share count as equal: their difference is a divisor.
_RARELY = 1e-6  # Added to the chance of being late, to divide by it.
_TINY = 1e-100  # Keeps a divisor from zero.
_NO_DENSITY = 1e-200  # Below this a density has underflowed.

_STOP = np.dtype(
    [
        # Set by the caller.
        ("wait_weight", np.float64),
        ("slack", np.float64),  # The gap less the leg's constant.
        # Of the current step.
        ("gradient", np.float64),
        ("origin", np.float64),  # The slack from which the step is taken.
        ("direction", np.float64),
        # From `_factorise`.
        ("free", np.float64),  # 1 if the slack may move, 0 if it goes to its bound.
        ("carry", np.float64),  # The chance that a late spell reaches back over the stop before.
        ("gain", np.float64),  # One over the pivot.
        ("feedback", np.float64),  # The share of an earlier step that this slack takes back.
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
    ratio = (scheduler.stops[j].wait_weight + _TINY) / (scheduler.idle_weight + _TINY)
    z = min(_MOST_SPREADS, _LOGIT_TO_NORMAL * math.log(ratio + (_LAST_ODDS if last else _KNOCK_ON_ODDS)))
    mean, spread = leg.mean - leg.constant, math.sqrt(leg.variance)
    skew = min(1.0, spread / mean)
    # Cornish and Fisher's term for skewness, which for a gamma is twice the spread over the mean.
    spreads = z + skew * (z * z - 1.0) / 3.0 + (_CARRIED_DELAY if j else 0.0)
    return max(_LEAST_SLACK * mean, mean + min(spread, mean) * spreads)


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
    if rate - last_rate > _SAME_RATE * rate:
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
            carry = max(late, 1.0 - fresh / density) if density > _NO_DENSITY else late
            scale += legs[j - 1].wait / (legs[j - 1].busy + _RARELY)
        # Far from the optimum the cost is almost linear. Damping keeps a step to a few spreads.
        steepness = _DAMPING * abs(stop.gradient) + _LEAST_DAMPING * (leg.weight + leg.onward)
        damping = steepness / (scale + _TINY) + _TINY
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
        oldest = step if changed or curvature <= _LEAST_CURVATURE * cost else max(oldest, step - _MEMORY)
        promise = _find_direction(scheduler, start, count, oldest, step)
        if promise <= precision * cost or cost - _OPTIMISM * promise > cutoff:
            break

        length, before = 1.0, cost
        while True:
            for j in range(start, count):
                stops[j].slack = max(0.0, stops[j].origin + length * stops[j].direction)
            cost = _run(scheduler, start, count, idle_weight)
            if cost < before or length == 0.0:
                break
            length = (
                _BACKTRACK * length
                if length * promise > precision * before and length > _SHORTEST_STEP and not halt[0]
                else 0.0
            )
        if length == 0.0 and oldest == step:
            break
        if length == 0.0:
            oldest = step + 1
    return cost
