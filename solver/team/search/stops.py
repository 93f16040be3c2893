"""The stops of one route, with the bounds that the rules set on their times."""

import math

from solver.team.parts import part_kernel
from solver.team.problem import BREAK
from solver.team.records import NONE
from solver.team.search.draft import Draft
from solver.team.search.jobs import Jobs
from solver.team.search.links import at_least_gap, is_paired, planned_after, planned_before
from solver.team.taut_string import FIRST_LEG

_TOLERANCE = 1e-6
_INSTANT = 1e-3


@part_kernel
def lay_out(jobs: Jobs, draft: Draft, route: int) -> int:
    """Fills `draft.stop` from leaving to coming back. Returns the last index, or NONE if a rule is broken.

    A break before the first visit is no stop: it only holds back the leaving time. The appointment of a
    double-staffed visit is fixed here, and equal ones must come in the order of their jobs. That rules out
    deadlock, because all routes then agree on one order.
    """
    node, stop, shift, weights = draft.node, draft.stop, jobs.shift[route], jobs.weights[0]
    travel = jobs.travel[shift.mode]
    index = node[len(jobs.job) + route].next
    opens, floor = shift.shift_start, 0.0
    if index != NONE and index == shift.break_job:
        rest, index = jobs.job[index], node[index].next
        if index != NONE:
            opens, floor = max(opens, rest.earliest) + rest.mean, rest.earliest
    stop[0].place, stop[0].ahead, stop[0].reach = shift.start_place, 0.0, 0.0
    stop[0].low, stop[0].high = opens, math.inf
    count, mean, variance, pair, pair_time = 1, 0.0, 0.0, NONE, 0.0
    while True:
        here, previous = stop[count], stop[count - 1]
        here.job, here.follow = index, 0.0
        if index == NONE:
            here.place = shift.end_place
            urgency = math.sqrt(min(weights.overtime / weights.idle, 40.0))
        else:
            here.place = previous.place if index == shift.break_job else jobs.job[index].place
            urgency = jobs.job[index].urgency * (FIRST_LEG if count == 1 else 1.0)
        here.travel = (
            0.0 if index != NONE and index == shift.break_job else travel[previous.place, here.place]
        )
        here.ahead = previous.ahead + mean + here.travel
        here.reach = (
            previous.reach + urgency * math.sqrt(variance + weights.travel_scv * here.travel**2) + 1e-3
        )
        if index == NONE:
            break
        job = jobs.job[index]
        floor = max(floor, job.earliest)
        here.ceiling = job.latest
        draft.mark[index].position = count
        if is_paired(jobs, node, index):
            floor, here.ceiling = max(floor, node[index].time), min(here.ceiling, node[index].time)
        other = planned_before(jobs, node, index)
        if other != NONE:
            time = node[other].time
            if node[other].route == route:
                position = draft.mark[other].position
                if position >= count or stop[position].job != other:
                    return NONE
                time = stop[position].floor
            floor = max(floor, at_least_gap(jobs, index, other, time))
        if job.partner != NONE:
            if pair > min(index, job.partner):
                floor = max(floor, pair_time + _INSTANT)
            pair, pair_time = min(index, job.partner), floor
        here.floor = floor
        count, mean, variance, index = count + 1, job.mean, job.variance, node[index].next

    stop[count].low = -math.inf
    stop[count].high = shift.shift_end - stop[count].ahead if weights.overtime > 0 else math.inf
    ceiling, pair, pair_time = math.inf, NONE, math.inf
    for position in range(count - 1, 0, -1):
        here = stop[position]
        job = jobs.job[here.job]
        ceiling = min(ceiling, here.ceiling)
        other = planned_after(jobs, node, here.job)
        if other != NONE:
            time = (
                stop[draft.mark[other].position].ceiling if node[other].route == route else node[other].time
            )
            ceiling = min(ceiling, at_least_gap(jobs, here.job, other, time))
        if job.partner != NONE:
            if pair < min(here.job, job.partner):
                ceiling = min(ceiling, pair_time - _INSTANT)
            pair, pair_time = min(here.job, job.partner), ceiling
        if here.floor > ceiling + _TOLERANCE:
            return NONE
        here.ceiling, here.high = ceiling, max(ceiling, here.floor) - here.ahead
        here.low = -math.inf if job.visit == BREAK and position == count - 1 else here.floor - here.ahead
    return count
