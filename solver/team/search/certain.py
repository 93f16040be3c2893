"""Times a route on a day where nothing varies and idle time is free, so that every visit starts at once.

Links then bind the actual starts. Each job shows the others when it could start, and when it is due, but for
its own links. Routes are timed in turn until those agree, which they never do if the orders cannot be kept.
"""

import math

from solver.team.parts import inlined_kernel, part_kernel
from solver.team.records import NONE, Records
from solver.team.search.draft import Draft, touch
from solver.team.search.jobs import Jobs

_TOLERANCE = 1e-6
_INSTANT = 1e-3  # The least time from one start to the next, so that a deadlock never settles.


@inlined_kernel
def wanted_starts(jobs: Jobs, node: Records, index: int) -> tuple[float, float]:
    """The first start that the job's window and links allow, and the last that makes nobody later."""
    job = jobs.job[index]
    first, due = job.earliest, job.own_latest
    for entry in range(job.first_bound, job.end_bound):
        bound = jobs.bound[entry]
        other = node[bound.other]
        if other.route != NONE:
            first, due = max(first, other.arrival + bound.min_gap), min(due, other.own_due + bound.max_gap)
    return first, max(first, due)


@inlined_kernel
def _start(jobs: Jobs, draft: Draft, index: int, arrival: float, floor: float) -> None:
    """Sets the start and the first possible appointment, and touches the routes that they move."""
    job, own = jobs.job[index], draft.node[index]
    own.start, own.floor = arrival, floor
    for entry in range(job.first_bound, job.end_bound):
        bound = jobs.bound[entry]
        other = draft.node[bound.other]
        if other.route == NONE:
            continue
        own.start = max(own.start, other.arrival + bound.min_gap)
        own.floor = max(own.floor, other.own_floor + bound.min_gap)
        start, first = other.start + bound.max_gap, other.floor + bound.max_gap
        pushes = arrival > start + _TOLERANCE or floor > first + _TOLERANCE
        frees = arrival < start - _TOLERANCE <= own.arrival or floor < first - _TOLERANCE <= own.own_floor
        if pushes or frees:
            touch(draft, other.route)
    own.time, own.arrival, own.own_floor = own.start, arrival, floor


@inlined_kernel
def _due(jobs: Jobs, draft: Draft, index: int, due: float) -> None:
    """Sets the last start that makes nobody later, and touches the routes in which that changes."""
    job, own = jobs.job[index], draft.node[index]
    own.due = due
    for entry in range(job.first_bound, job.end_bound):
        bound = jobs.bound[entry]
        other = draft.node[bound.other]
        if other.route != NONE:
            own.due = min(own.due, max(other.own_due + bound.max_gap, own.start))
            theirs = other.due + bound.min_gap
            tightens = max(due, other.start + bound.min_gap) < theirs - _TOLERANCE
            if tightens or own.own_due <= theirs < due - _TOLERANCE:
                touch(draft, other.route)
    own.own_due = due


@part_kernel
def time_certain_route(jobs: Jobs, draft: Draft, route: int) -> float:
    """The route's cost, infinite if it breaks a rule. Sets its times and describes its slots."""
    node, shift, terms = draft.node, jobs.shift[route], jobs.terms[0]
    travel, last, size, cost = jobs.travel[shift.mode], len(jobs.job) + route, 0, 0.0
    head = node[last]
    head.origin, head.floor, head.ready_early, head.ready_late = (
        shift.start_place,
        0.0,
        shift.shift_start,
        math.inf,
    )
    head.start = -math.inf
    while node[last].next != NONE:
        before, last = node[last], node[last].next
        job, own, minutes = jobs.job[last], node[last], travel[before.origin, jobs.job[last].place]
        arrival = max(before.ready_early + minutes, before.start + _INSTANT, job.earliest)
        _start(jobs, draft, last, arrival, max(before.floor, job.earliest))
        if own.floor > min(job.latest, shift.last_appointment):
            return math.inf
        own.origin, own.ready_early, own.ready_late = job.place, own.start + job.mean, math.inf
        waiting = job.weight / (1 + (job.partner != NONE)) * max(own.start - job.own_latest, 0.0)
        cost, size = cost + terms.travel * minutes + waiting, size + 1
    minutes = travel[node[last].origin, shift.end_place]
    back = node[last].ready_early + minutes
    cost += terms.travel * minutes + terms.overtime * max(back - shift.shift_end, 0.0)

    target, ceiling, due = shift.end_place, shift.last_appointment, math.inf
    if terms.overtime > 0:
        due = max(shift.shift_end, back) if size else shift.shift_end
    while True:
        slot, minutes = node[last], travel[node[last].origin, target]
        slot.target, slot.ceiling, slot.due_early, slot.due_late = target, ceiling, -math.inf, due
        slot.slot_cost = terms.travel * minutes if size else 0.0
        if last >= len(jobs.job):
            break
        job = jobs.job[last]
        _due(jobs, draft, last, max(min(due - minutes - job.mean, job.own_latest), slot.start))
        target, ceiling, due, last = job.place, min(ceiling, job.latest), slot.due, slot.previous
    head.size, head.cost = size, cost if size else 0.0
    return head.cost
