"""A quick price, in constant time, for putting a job in a gap of a route."""

import math

from solver.team.parts import part_kernel
from solver.team.problem import BREAK
from solver.team.records import NONE
from solver.team.search.draft import Draft, uniform
from solver.team.search.jobs import Jobs
from solver.team.search.pacing import is_paired, planned_after, planned_before

_PADDING = 0.5  # Spreads added to every journey and visit in the quick price.
_KNOCK_ON = 1.6  # A delay to the rest of a route makes more than one client wait.
_BLINK = 0.02  # The chance of overlooking a gap, which varies the outcome.


@part_kernel
def _mismatch(jobs: Jobs, early: float, late: float, due_early: float, due_late: float) -> float:
    """The cost of being able to arrive from `early` to `late`, when due from `due_early` to `due_late`."""
    weights = jobs.weights[0]
    too_late = _KNOCK_ON * weights.typical_wait * max(early - due_late, 0.0)
    return weights.idle * max(due_early - late, 0.0) + too_late


@part_kernel
def describe_gaps(jobs: Jobs, draft: Draft, route: int) -> None:
    """For the route that was timed last."""
    link, stop, shift, weights = draft.link, draft.stop, jobs.shift[route], jobs.weights[0]
    slow = 1 + _PADDING * math.sqrt(weights.travel_scv)
    head = len(jobs.job) + route
    first = link[head]
    first.origin, first.floor, first.ready_early, first.ready_late = shift.start, 0.0, shift.opens, math.inf
    leading = first.next != NONE and first.next == shift.rest
    if leading:
        first, rest = link[shift.rest], jobs.job[shift.rest]
        first.origin, first.time, first.floor = shift.start, rest.earliest, rest.earliest
        first.ready_early, first.ready_late = max(shift.opens, rest.earliest) + rest.mean, math.inf
    stop[0].job = shift.rest if leading else head

    last = 1
    while stop[last].job != NONE:
        here, previous = stop[last], link[stop[last - 1].job]
        job, gap = jobs.job[here.job], link[here.job]
        length = job.mean + _PADDING * math.sqrt(job.variance)
        early = max(previous.ready_early + slow * here.travel, here.floor)
        late = max(min(previous.ready_late + slow * here.travel, here.ceiling), early)
        gap.origin, gap.floor, gap.ready_early, gap.ready_late = (
            here.place,
            here.floor,
            early + length,
            late + length,
        )
        last += 1

    early, late, ceiling = -math.inf, shift.closes if weights.overtime > 0 else math.inf, math.inf
    target, journey = shift.end, stop[last].travel
    for position in range(last - 1, -1, -1):
        here, gap = stop[position], link[stop[position].job]
        gap.target, gap.ceiling, gap.due_early, gap.due_late = target, ceiling, early, late
        gap.gap_cost = weights.travel * journey + _mismatch(
            jobs, gap.ready_early + slow * journey, gap.ready_late + slow * journey, early, late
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
            gap.gap_cost -= weights.idle * max(here.floor - link[stop[position - 1].job].ready_late, 0.0)
            early = -math.inf
    if link[head].size == 0:
        first.gap_cost = -shift.cost
    if leading:
        gap, rest = link[head], jobs.job[shift.rest]
        gap.target, gap.ceiling = target, min(ceiling, rest.latest)
        gap.due_late = max(min(late - rest.mean, rest.latest), rest.earliest)
        gap.due_early = min(max(early - rest.mean, rest.earliest), gap.due_late) if gap.size else -math.inf
        gap.gap_cost = first.gap_cost - weights.idle * max(early - rest.mean - gap.due_late, 0.0)


@part_kernel
def _bounds(jobs: Jobs, draft: Draft, index: int, route: int) -> tuple[float, float]:
    """The job's window, narrowed by the client's visits in other routes."""
    job, link = jobs.job[index], draft.link
    earliest, latest = job.earliest, job.latest
    other = planned_before(jobs, link, index)
    if other != NONE and link[other].route != route:
        earliest = max(earliest, link[other].time + job.offset - jobs.job[other].offset)
    other = planned_after(jobs, link, index)
    if other != NONE and link[other].route != route:
        latest = min(latest, link[other].time + job.offset - jobs.job[other].offset)
    return earliest, latest


@part_kernel
def shortlist(jobs: Jobs, draft: Draft, index: int, leeway: float) -> None:
    """Fills `draft.choice` with the cheapest gaps. A second carer may move the appointment by `leeway`."""
    link, job, weights, choice = draft.link, jobs.job[index], jobs.weights[0], draft.choice
    slow = 1 + _PADDING * math.sqrt(weights.travel_scv)
    length = job.mean + _PADDING * math.sqrt(job.variance)
    paired, chained = is_paired(jobs, link, index), job.before != NONE or job.after != NONE
    sibling = job.sibling
    while sibling != index:
        if link[sibling].route != NONE:
            draft.route[link[sibling].route].familiar = draft.counts[0].stamp
        sibling = jobs.job[sibling].sibling
    for rank in range(len(choice)):
        choice[rank].price = math.inf
    for rank in range(draft.counts[0].routes):
        route = draft.nearby[rank]
        fee = jobs.fee[index, route]
        if fee == math.inf or draft.route[route].closed or (paired and link[job.partner].route == route):
            continue
        if draft.route[route].familiar == draft.counts[0].stamp:
            fee -= weights.continuity
        earliest, latest = _bounds(jobs, draft, index, route) if chained else (job.earliest, job.latest)
        if paired:
            earliest = max(earliest, link[job.partner].time - leeway, link[link[job.partner].previous].floor)
            latest = min(latest, link[job.partner].time + leeway, link[job.partner].ceiling)
        travel, following = jobs.travel[jobs.shift[route].mode], len(jobs.job) + route
        while following != NONE and link[following].floor <= latest:
            previous, gap = following, link[following]
            following = gap.next
            if gap.ceiling < earliest:
                continue
            there, onward = travel[gap.origin, job.place], travel[job.place, gap.target]
            early, late = gap.ready_early + slow * there, gap.ready_late + slow * there
            price = fee + weights.travel * (there + onward) - gap.gap_cost
            price += job.weight * max(early - latest, 0.0) + weights.idle * max(earliest - late, 0.0)
            early = max(early, earliest)
            late = max(min(late, latest), early)
            busy = length + slow * onward
            price += _mismatch(jobs, early + busy, late + busy, gap.due_early, gap.due_late)
            slot = len(choice) - 1
            if price >= choice[slot].price or uniform(draft.random) < _BLINK:
                continue
            while slot > 0 and choice[slot - 1].price > price:
                choice[slot] = choice[slot - 1]
                slot -= 1
            choice[slot].price, choice[slot].previous = price, previous
            if paired:
                time = max(min(link[job.partner].time, gap.due_late - busy), early, gap.floor)
                choice[slot].time = min(time, latest, gap.ceiling)
