"""A quick price, in constant time, for putting a job in a slot of a route."""

import math

from solver.team.parts import part_kernel
from solver.team.problem import BREAK
from solver.team.records import NONE
from solver.team.search.draft import Draft, uniform
from solver.team.search.jobs import Jobs
from solver.team.search.links import at_least_gap, is_paired, planned_after, planned_before

_PADDING = 0.5  # Spreads added to every journey and visit in the quick price.
_KNOCK_ON = 1.6  # A delay to the rest of a route makes more than one client wait.
_BLINK = 0.02  # The chance of overlooking a slot, which varies the outcome.


@part_kernel
def _mismatch(jobs: Jobs, early: float, late: float, due_early: float, due_late: float) -> float:
    """The cost of being able to arrive from `early` to `late`, when due from `due_early` to `due_late`."""
    weights = jobs.weights[0]
    too_late = _KNOCK_ON * weights.typical_wait * max(early - due_late, 0.0)
    return weights.idle * max(due_early - late, 0.0) + too_late


@part_kernel
def describe_slots(jobs: Jobs, draft: Draft, route: int) -> None:
    """For the route that was timed last."""
    node, stop, shift, weights = draft.node, draft.stop, jobs.shift[route], jobs.weights[0]
    slow = 1 + _PADDING * math.sqrt(weights.travel_scv)
    head = len(jobs.job) + route
    first = node[head]
    first.origin, first.floor, first.ready_early, first.ready_late = (
        shift.start_place,
        0.0,
        shift.shift_start,
        math.inf,
    )
    leading = first.next != NONE and first.next == shift.break_job
    if leading:
        first, rest = node[shift.break_job], jobs.job[shift.break_job]
        first.origin, first.time, first.floor = shift.start_place, rest.earliest, rest.earliest
        first.ready_early, first.ready_late = max(shift.shift_start, rest.earliest) + rest.mean, math.inf
    stop[0].job = shift.break_job if leading else head

    last = 1
    while stop[last].job != NONE:
        here, previous = stop[last], node[stop[last - 1].job]
        job, slot = jobs.job[here.job], node[here.job]
        length = job.mean + _PADDING * math.sqrt(job.variance)
        early = max(previous.ready_early + slow * here.travel, here.floor)
        late = max(min(previous.ready_late + slow * here.travel, here.ceiling), early)
        slot.origin, slot.floor, slot.ready_early, slot.ready_late = (
            here.place,
            here.floor,
            early + length,
            late + length,
        )
        last += 1

    early, late, ceiling = -math.inf, shift.shift_end if weights.overtime > 0 else math.inf, math.inf
    target, journey = shift.end_place, stop[last].travel
    for position in range(last - 1, -1, -1):
        here, slot = stop[position], node[stop[position].job]
        slot.target, slot.ceiling, slot.due_early, slot.due_late = target, ceiling, early, late
        slot.slot_cost = weights.travel * journey + _mismatch(
            jobs, slot.ready_early + slow * journey, slot.ready_late + slow * journey, early, late
        )
        if position == 0:
            break
        job, ceiling = jobs.job[here.job], here.ceiling
        length = job.mean + _PADDING * math.sqrt(job.variance)
        if job.visit != BREAK:
            target, length, journey = here.place, length + slow * journey, here.travel
        late = max(min(late - length, ceiling), here.floor)
        early = min(max(early - length, here.floor), late)
        if job.visit == BREAK and position == last - 1:  # Free now, but not once a visit comes after it.
            slot.slot_cost -= weights.idle * max(here.floor - node[stop[position - 1].job].ready_late, 0.0)
            early = -math.inf
    if node[head].size == 0:
        first.slot_cost = -shift.cost
    if leading:
        slot, rest = node[head], jobs.job[shift.break_job]
        slot.target, slot.ceiling = target, min(ceiling, rest.latest)
        slot.due_late = max(min(late - rest.mean, rest.latest), rest.earliest)
        slot.due_early = min(max(early - rest.mean, rest.earliest), slot.due_late) if slot.size else -math.inf
        slot.slot_cost = first.slot_cost - weights.idle * max(early - rest.mean - slot.due_late, 0.0)


@part_kernel
def _bounds(jobs: Jobs, draft: Draft, index: int, route: int) -> tuple[float, float]:
    """The job's window, narrowed by the client's visits in other routes."""
    job, node = jobs.job[index], draft.node
    earliest, latest = job.earliest, job.latest
    other = planned_before(jobs, node, index)
    if other != NONE and node[other].route != route:
        earliest = max(earliest, at_least_gap(jobs, index, other, node[other].time))
    other = planned_after(jobs, node, index)
    if other != NONE and node[other].route != route:
        latest = min(latest, at_least_gap(jobs, index, other, node[other].time))
    return earliest, latest


@part_kernel
def shortlist(jobs: Jobs, draft: Draft, index: int, leeway: float) -> None:
    """Fills `draft.choice` with the cheapest slots. A second carer may move the appointment by `leeway`."""
    node, job, weights, choice = draft.node, jobs.job[index], jobs.weights[0], draft.choice
    slow = 1 + _PADDING * math.sqrt(weights.travel_scv)
    length = job.mean + _PADDING * math.sqrt(job.variance)
    paired, chained = is_paired(jobs, node, index), job.before != NONE or job.after != NONE
    sibling = job.sibling
    while sibling != index:
        if node[sibling].route != NONE:
            draft.route[node[sibling].route].sees_client = draft.counts[0].stamp
        sibling = jobs.job[sibling].sibling
    for rank in range(len(choice)):
        choice[rank].price = math.inf
    for rank in range(draft.counts[0].routes):
        route = draft.nearby[rank]
        assignment_cost = jobs.assignment_cost[index, route]
        if (
            assignment_cost == math.inf
            or draft.route[route].closed
            or (paired and node[job.partner].route == route)
        ):
            continue
        if draft.route[route].sees_client == draft.counts[0].stamp:
            assignment_cost -= weights.continuity
        earliest, latest = _bounds(jobs, draft, index, route) if chained else (job.earliest, job.latest)
        if paired:
            earliest = max(earliest, node[job.partner].time - leeway, node[node[job.partner].previous].floor)
            latest = min(latest, node[job.partner].time + leeway, node[job.partner].ceiling)
        travel, following = jobs.travel[jobs.shift[route].mode], len(jobs.job) + route
        while following != NONE and node[following].floor <= latest:
            previous, slot = following, node[following]
            following = slot.next
            if slot.ceiling < earliest:
                continue
            there, onward = travel[slot.origin, job.place], travel[job.place, slot.target]
            early, late = slot.ready_early + slow * there, slot.ready_late + slow * there
            price = assignment_cost + weights.travel * (there + onward) - slot.slot_cost
            price += job.weight * max(early - latest, 0.0) + weights.idle * max(earliest - late, 0.0)
            early = max(early, earliest)
            late = max(min(late, latest), early)
            busy = length + slow * onward
            price += _mismatch(jobs, early + busy, late + busy, slot.due_early, slot.due_late)
            position = len(choice) - 1
            if price >= choice[position].price or uniform(draft.random) < _BLINK:
                continue
            while position > 0 and choice[position - 1].price > price:
                choice[position] = choice[position - 1]
                position -= 1
            choice[position].price, choice[position].previous = price, previous
            if paired:
                time = max(min(node[job.partner].time, slot.due_late - busy), early, slot.floor)
                choice[position].time = min(time, latest, slot.ceiling)
