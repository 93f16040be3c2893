"""The search's cost of a route: the Lindley recursion on three moments, at times improved by Newton steps."""

import math

from solver.team.lateness import chance_after, independence, joint_lateness, lateness
from solver.team.parts import NO, part_kernel
from solver.team.problem import BREAK
from solver.team.records import NONE
from solver.team.search.draft import Draft, touch
from solver.team.search.jobs import Jobs
from solver.team.search.pacing import is_paired, lay_out, planned_before
from solver.team.taut_string import pull_taut

_LEAST_BUFFER = -0.2  # In spreads. However tight the route, little is gained by an earlier appointment.
_SETTLED = 0.2  # Minutes by which two carers' estimates of their shared start may differ.
_DAWDLING = 0.02  # The weight of leaving later than need be, as a share of waiting. It stops routes drifting.
_NEWTON_STEPS = 4
_SMALL_GAIN = 0.15  # In minutes of waiting. A step that gains less is the last.


@part_kernel
def _walk(jobs: Jobs, draft: Draft, route: int, last: int, least_buffer: float, keep: bool) -> float:
    """The cost at the stops' wished times, once those are within bounds. With `keep`, the links get them."""
    link, stop, shift, weights = draft.link, draft.stop, jobs.shift[route], jobs.weights[0]
    draft.counts[0].stamp += 1
    stamp, scv = draft.counts[0].stamp, weights.travel_scv
    cost, size, time = 0.0, 0, stop[0].low
    mean, variance, third = stop[0].time, 0.0, 0.0
    for position in range(1, last + 1):
        here, shared = stop[position], variance
        mean += here.travel
        variance += scv * here.travel**2
        third += 2 * scv * scv * here.travel**3
        cost += weights.travel * here.travel
        wish = here.time + here.follow * (mean - here.arrival)
        here.arrival, here.variance, here.third = mean, variance, third
        if position == last:
            break
        index = here.job
        job, own = jobs.job[index], link[index]
        time = max(time, here.floor, wish, mean + least_buffer * math.sqrt(variance))
        other = planned_before(jobs, link, index)
        if other != NONE and link[other].route == route:
            time = max(time, stop[draft.mark[other].position].time + job.offset - jobs.job[other].offset)
        here.time = time = min(time, here.ceiling)
        if keep:
            own.time, own.arrival, own.variance, own.third = time, mean, variance, third
        if job.visit == BREAK and position == last - 1 and mean <= job.earliest:
            here.wait = -1.0  # The work is over before the break is due.
            continue
        if is_paired(jobs, link, index):
            partner = link[job.partner]
            together = position > 1 and jobs.job[stop[position - 1].job].partner == partner.previous
            mine, theirs = (
                (mean - time, variance, third),
                (partner.arrival - time, partner.variance, partner.third),
            )
            independent = independence(mine, theirs, shared) if together else 1.0
            wait, variance, third = joint_lateness(jobs.table, mine, theirs, independent)
            cost += job.weight / 2 * wait
            moved = time + wait - partner.start
            if not keep:  # A guess at what this does to the partner's route.
                cost += (weights.idle + job.weight / 2) * moved
            elif abs(moved) > _SETTLED:
                touch(draft, partner.route)
        else:
            wait, variance, third = lateness(jobs.table, mean - time, variance, third)
            cost += job.weight * wait
        here.wait = wait
        if keep:
            own.start = time + wait
        cost += weights.idle * (time + wait - mean) + jobs.fee[index, route]
        mean, variance, third = time + wait + job.mean, variance + job.variance, third + job.third
        size += job.visit != BREAK
        if job.client != NONE and draft.mark[job.client].stamp != stamp:
            draft.mark[job.client].stamp = stamp
            cost += weights.continuity
    if size and jobs.job[stop[1].job].latest == math.inf:
        soonest = max(stop[0].low, jobs.job[stop[1].job].earliest)
        cost += _DAWDLING * weights.typical_wait * max(stop[0].time - soonest, 0.0)
    stop[last].time = shift.closes
    stop[last].wait = lateness(jobs.table, mean - shift.closes, variance, third)[0]
    if keep:
        link[len(jobs.job) + route].size = size
    return cost + weights.overtime * stop[last].wait + shift.cost if size else 0.0


@part_kernel
def _newton_step(jobs: Jobs, draft: Draft, last: int, damping: float) -> None:
    """Wishes new times by one backward pass of differential dynamic programming.

    `slope` and `curve` say what a later start costs from here on, and `risk` what more variance does. Each
    time gets a step, and the share of any change in the carer's arrival that it should `follow`. Idle times
    telescope, so they count once at the end and once on leaving.
    """
    stop, weights = draft.stop, jobs.weights[0]
    slope, curve, risk = 0.0, 0.0, 0.0
    for position in range(last, 0, -1):
        here = stop[position]
        if here.wait < 0:
            continue
        arrival, width = (here.arrival, here.variance, here.third), 0.25 + 0.3 * math.sqrt(here.variance)
        before = chance_after(jobs.table, arrival, here.time - width)
        after = chance_after(jobs.table, arrival, here.time + width)
        late, density = (before + after) / 2, (before - after) / (2 * width)
        weight = weights.overtime if position == last else jobs.job[here.job].weight
        punctual, stake = 1 - late, weight + slope
        by_arrival = stake * late + 2 * risk * here.wait * punctual
        by_time = slope - by_arrival
        bend = max(stake * density + 2 * risk * (late * punctual - here.wait * density), 0.0)
        time_curve = bend + curve * punctual**2 + damping
        mixed = curve * late * punctual - bend
        step, follow = 0.0, 0.0
        if position < last:
            wanted = -by_time / time_curve
            step = min(max(wanted, here.floor - here.time), here.ceiling - here.time)
            follow = -mixed / time_curve if step == wanted else 0.0
        here.time, here.follow = here.time + step, follow
        risk = stake * density / 2 + risk * max(late - here.wait * density, 0.0)
        slope = by_arrival + mixed * step + (weights.idle if position == last else 0.0)
        curve = max(bend + curve * late**2 + follow * mixed, 0.0)
    stop[0].time = max(stop[0].time + (weights.idle - slope) / (curve + damping), stop[0].low)


@part_kernel
def time_route(jobs: Jobs, draft: Draft, route: int, keep: bool, polish: bool) -> float:
    """The route's estimated cost, infinite if it breaks a rule. With `keep`, its links get the new times."""
    stop, last = draft.stop, lay_out(jobs, draft, route)
    if last == NONE:
        return math.inf
    pull_taut(stop, last)
    rough = cost = _walk(jobs, draft, route, last, _LEAST_BUFFER, keep and not polish)
    gain = 0.0
    if polish:
        damping = 1e-3 * jobs.weights[0].typical_wait
        for _ in range(_NEWTON_STEPS):
            for position in range(last + 1):
                draft.spare[position] = stop[position]
            _newton_step(jobs, draft, last, damping)
            change = _walk(jobs, draft, route, last, -1e9, NO) - cost
            if change > 0:
                damping *= 8
                for position in range(last + 1):
                    stop[position] = draft.spare[position]
                continue
            cost += change
            if -change < _SMALL_GAIN * jobs.weights[0].typical_wait:
                break
        for position in range(last + 1):
            stop[position].follow = 0.0
        gain, cost = rough - cost, _walk(jobs, draft, route, last, -1e9, keep)
    if keep:
        head = draft.link[len(jobs.job) + route]
        head.time, head.cost, head.rough = stop[0].time, cost, cost + gain
    return cost
