"""The search's cost of a route: the Lindley recursion on three moments, at times improved by Newton steps."""

import math

from solver.team.lateness import Moments, independence, joint_lateness, lateness
from solver.team.parts import NO, part_kernel
from solver.team.problem import BREAK
from solver.team.records import NONE
from solver.team.search.draft import Draft, touch
from solver.team.search.jobs import Jobs
from solver.team.search.links import at_least_gap, is_paired, planned_before
from solver.team.search.newton import newton_step
from solver.team.search.stops import lay_out
from solver.team.taut_string import pull_taut

_LEAST_BUFFER = -0.2  # In spreads. However tight the route, little is gained by an earlier appointment.
_SETTLED = 0.2  # Minutes by which two carers' estimates of their shared start may differ.
_LATE_LEAVING_WEIGHT = 0.02  # For leaving later than need be, as a share of waiting. Stops routes drifting.
_NEWTON_STEPS = 4
_SMALL_GAIN = 0.15  # In minutes of waiting. A step that gains less is the last.


@part_kernel
def _appointment(jobs: Jobs, draft: Draft, route: int, position: int, wish: float) -> float:
    """The time nearest to the wish that keeps the rules, given the stops before this one."""
    here = draft.stop[position]
    time = max(wish, here.floor)
    other = planned_before(jobs, draft.node, here.job)
    if other != NONE and draft.node[other].route == route:
        time = max(time, at_least_gap(jobs, here.job, other, draft.stop[draft.mark[other].position].time))
    return min(time, here.ceiling)


@part_kernel
def _shared_wait(jobs: Jobs, draft: Draft, position: int, shared: float) -> Moments:
    """The wait for both carers. `shared` is the variance with which this one left the visit before."""
    here = draft.stop[position]
    partner = draft.node[jobs.job[here.job].partner]
    mine = (here.arrival - here.time, here.variance, here.third)
    theirs = (partner.arrival - here.time, partner.variance, partner.third)
    in_step = position > 1 and jobs.job[draft.stop[position - 1].job].partner == partner.previous
    return joint_lateness(jobs.table, mine, theirs, independence(mine, theirs, shared) if in_step else 1.0)


@part_kernel
def _partners_cost(jobs: Jobs, draft: Draft, index: int, start: float, keep: bool) -> float:
    """A guess at what this start does to the partner's route. With `keep`, that is timed again instead."""
    job = jobs.job[index]
    partner = draft.node[job.partner]
    if not keep:
        return (jobs.weights[0].idle + job.weight / 2) * (start - partner.start)
    if abs(start - partner.start) > _SETTLED:
        touch(draft, partner.route)
    return 0.0


@part_kernel
def _is_new_face(draft: Draft, client: int) -> bool:
    """Whether this walk meets the client for the first time."""
    if client == NONE or draft.mark[client].stamp == draft.counts[0].stamp:
        return False
    draft.mark[client].stamp = draft.counts[0].stamp
    return True


@part_kernel
def _late_leaving_cost(jobs: Jobs, draft: Draft) -> float:
    leaving, first = draft.stop[0], jobs.job[draft.stop[1].job]
    if first.latest < math.inf:
        return 0.0
    minutes = max(leaving.time - max(leaving.low, first.earliest), 0.0)
    return _LATE_LEAVING_WEIGHT * jobs.weights[0].typical_wait * minutes


@part_kernel
def _walk(jobs: Jobs, draft: Draft, route: int, last: int, least_buffer: float, keep: bool) -> float:
    """The cost at the stops' wished times, once those are within bounds. With `keep`, the nodes get them."""
    node, stop, shift, weights = draft.node, draft.stop, jobs.shift[route], jobs.weights[0]
    draft.counts[0].stamp += 1
    cost, size, time, scv = 0.0, 0, stop[0].low, weights.travel_scv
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
        job, own = jobs.job[index], node[index]
        wish = max(time, wish, mean + least_buffer * math.sqrt(variance))
        here.time = time = _appointment(jobs, draft, route, position, wish)
        if keep:
            own.time, own.arrival, own.variance, own.third = time, mean, variance, third
        if job.visit == BREAK and position == last - 1 and mean <= job.earliest:
            here.wait = -1.0  # The work is over before the break is due.
            continue
        if is_paired(jobs, node, index):
            wait, variance, third = _shared_wait(jobs, draft, position, shared)
            cost += job.weight / 2 * wait
            cost += _partners_cost(jobs, draft, index, time + wait, keep)
        else:
            wait, variance, third = lateness(jobs.table, mean - time, variance, third)
            cost += job.weight * wait
        here.wait = wait
        if keep:
            own.start = time + wait
        cost += weights.idle * (time + wait - mean) + jobs.assignment_cost[index, route]
        if _is_new_face(draft, job.client):
            cost += weights.continuity
        mean, variance, third = time + wait + job.mean, variance + job.variance, third + job.third
        size += job.visit != BREAK
    if size:
        cost += _late_leaving_cost(jobs, draft)
    stop[last].time = shift.shift_end
    stop[last].wait = lateness(jobs.table, mean - shift.shift_end, variance, third)[0]
    if keep:
        node[len(jobs.job) + route].size = size
    return cost + weights.overtime * stop[last].wait + shift.cost if size else 0.0


@part_kernel
def time_route(jobs: Jobs, draft: Draft, route: int, keep: bool, polish: bool) -> float:
    """The route's estimated cost, infinite if it breaks a rule. With `keep`, its nodes get the new times."""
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
            newton_step(jobs, draft, last, damping)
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
        head = draft.node[len(jobs.job) + route]
        head.time, head.cost, head.rough_cost = stop[0].time, cost, cost + gain
    return cost
