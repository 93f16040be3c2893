"""The search's cost of a route: the Lindley recursion on three moments, at times improved by Newton steps."""

import math

from solver.team.parts import NO, inlined_kernel, part_kernel
from solver.team.problem import BREAK
from solver.team.records import NONE
from solver.team.search.draft import Draft, touch
from solver.team.search.jobs import Jobs, traffic_at
from solver.team.search.lateness import Moments, independence, joint_lateness, lateness
from solver.team.search.newton import newton_step
from solver.team.search.stops import lay_out
from solver.team.taut_string import pull_taut

_LEAST_BUFFER = -0.2  # In spreads. However tight the route, little is gained by an earlier appointment.
_SETTLED = 0.2  # Minutes by which a start may move before the routes that depend on it are timed again.
_LATE_LEAVING_WEIGHT = 0.02  # For leaving later than need be, as a share of waiting. Stops routes drifting.
_MARGIN_SPREADS = 2.0  # A wait exceeds its mean by this many spreads about one time in 20.
_UNYIELDING = 0.5  # The share of a new shortfall in a sure gap that the later visit cannot make up for.
_NEEDLESS_BREAK = 1e-3  # Of two equal plans, the one wins whose work is over before the break.
_NEGLIGIBLE_WAIT = 1e-4
_NEWTON_STEPS = 2
_SMALL_GAIN = 0.15  # In minutes of waiting. A step that gains less is the last.


@inlined_kernel
def _after_links(jobs: Jobs, draft: Draft, route: int, position: int) -> tuple[float, float]:
    """The first appointment that keeps the gaps from earlier stops, and the first that makes gaps sure."""
    job, first, sure = jobs.job[draft.stop[position].job], -math.inf, -math.inf
    for entry in range(job.first_bound, job.end_bound):
        bound = jobs.bound[entry]
        other = draft.node[bound.other]
        if other.route == route and draft.mark[bound.other].position < position:
            earlier = draft.stop[draft.mark[bound.other].position]
            first = max(first, earlier.time + bound.min_gap)
            if bound.sure > 0:
                sure = max(sure, earlier.time + bound.min_gap + earlier.margin)
        elif bound.sure > 0 and other.route != NONE:
            sure = max(sure, other.time + bound.min_gap + other.margin)
    return first, sure


@inlined_kernel
def _followers_cost(jobs: Jobs, draft: Draft, route: int, position: int, keep: bool) -> float:
    """A guess at what this stop does to sure gaps after it in other routes. With `keep`, those are timed."""
    here, cost = draft.stop[position], 0.0
    job, own = jobs.job[here.job], draft.node[here.job]
    for entry in range(job.first_bound, job.end_bound):
        bound = jobs.bound[entry]
        other = draft.node[bound.other]
        if bound.sure < 0 and other.route not in (NONE, route):
            last = other.time + bound.max_gap
            short = max(here.time + here.margin - last, 0.0) - max(own.time + own.margin - last, 0.0)
            if not keep:
                cost += _UNYIELDING * jobs.terms[0].sure * short
            elif abs(short) > _SETTLED:
                touch(draft, other.route)
    return cost


@inlined_kernel
def _shared_wait(jobs: Jobs, draft: Draft, position: int, shared: float) -> Moments:
    """The wait for both carers. `shared` is the variance with which this one left the visit before."""
    here = draft.stop[position]
    partner = draft.node[here.partner]
    mine = (here.arrival - here.time, here.variance, here.third)
    theirs = (partner.arrival - here.time, partner.variance, partner.third)
    team = jobs.job[draft.stop[position - 1].job].team if position > 1 else NONE
    in_step = team != NONE and partner.previous < len(jobs.job) and jobs.job[partner.previous].team == team
    return joint_lateness(jobs.table, mine, theirs, independence(mine, theirs, shared) if in_step else 1.0)


@inlined_kernel
def _partners_cost(jobs: Jobs, draft: Draft, position: int, weight: float, keep: bool) -> float:
    """A guess at what this start does to the partner's route. With `keep`, that is timed again instead."""
    here = draft.stop[position]
    partner = draft.node[here.partner]
    moved = here.time + here.wait - partner.start
    if not keep:
        return (jobs.terms[0].idle + weight) * moved
    if abs(moved) > _SETTLED:
        touch(draft, partner.route)
    return 0.0


@inlined_kernel
def _late_leaving_cost(jobs: Jobs, draft: Draft) -> float:
    leaving, first = draft.stop[0], jobs.job[draft.stop[1].job]
    if first.latest < math.inf:
        return 0.0
    minutes = max(leaving.time - max(leaving.low, first.earliest), 0.0)
    return _LATE_LEAVING_WEIGHT * jobs.terms[0].typical_wait * minutes


@part_kernel
def _walk(jobs: Jobs, draft: Draft, route: int, last: int, least_buffer: float, keep: bool) -> float:
    """The cost at the stops' wished times, once those are within bounds. With `keep`, the nodes get them."""
    node, stop, shift, terms = draft.node, draft.stop, jobs.shift[route], jobs.terms[0]
    cost, size, time, scv = 0.0, 0, stop[0].low, terms.travel_scv
    mean, variance, third = stop[0].time, 0.0, 0.0
    for position in range(1, last + 1):
        here, shared = stop[position], variance
        travel = here.travel = here.minutes * traffic_at(jobs, route, mean)
        mean += travel
        variance += scv * travel**2
        third += 2 * scv * scv * travel**3
        cost += terms.travel * travel
        wish = here.time + here.follow * (mean - here.arrival)
        here.arrival, here.variance, here.third = mean, variance, third
        if position == last:
            break

        job, own = jobs.job[here.job], node[here.job]
        time = max(time, here.floor, wish, mean + least_buffer * math.sqrt(variance))
        if here.linked:
            first, sure = _after_links(jobs, draft, route, position)
            time = max(time, first, sure)
            cost += terms.sure * max(sure - here.ceiling, 0.0)
        here.time = time = min(time, here.ceiling)
        cost += terms.usual * max(job.usual_from - time, time - job.usual_to, 0.0)

        if job.visit == BREAK and position == last - 1 and mean <= job.earliest + _NEGLIGIBLE_WAIT:
            here.wait = -1.0  # The work is over before the break is due.
        else:
            weight = job.weight
            if here.partner == NONE:
                here.wait, variance, third = lateness(jobs.table, mean - time, variance, third)
            else:
                weight /= 1 + (job.partner != NONE)
                here.wait, variance, third = _shared_wait(jobs, draft, position, shared)
                cost += _partners_cost(jobs, draft, position, weight, keep)
            if here.linked:
                here.margin = here.wait + _MARGIN_SPREADS * math.sqrt(variance)
                cost += _followers_cost(jobs, draft, route, position, keep)
            cost += weight * here.wait + terms.idle * (time + here.wait - mean)
            mean, variance, third = time + here.wait + job.mean, variance + job.variance, third + job.third
            if job.visit == BREAK:
                cost += _NEEDLESS_BREAK
            else:
                size += 1
        if keep:
            own.time, own.start, own.margin = time, time + here.wait, here.margin if here.linked else 0.0
            own.arrival, own.variance, own.third = here.arrival, here.variance, here.third

    stop[last].time = shift.shift_end
    stop[last].wait = lateness(jobs.table, mean - shift.shift_end, variance, third)[0]
    if keep:
        node[len(jobs.job) + route].size = size
    return cost + _late_leaving_cost(jobs, draft) + terms.overtime * stop[last].wait if size else 0.0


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
        damping = 1e-3 * jobs.terms[0].typical_wait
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
            if -change < _SMALL_GAIN * jobs.terms[0].typical_wait:
                break
        for position in range(last + 1):
            stop[position].follow = 0.0
        gain, cost = rough - cost, _walk(jobs, draft, route, last, -1e9, keep)
    if keep:
        head = draft.node[len(jobs.job) + route]
        head.time, head.cost, head.rough_cost = stop[0].time, cost, cost + gain
    return cost
