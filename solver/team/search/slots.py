"""A quick price, in constant time, for putting a job in a slot of a route."""

import math

from solver.team.parts import inlined_kernel, part_kernel
from solver.team.problem import BREAK, HERE
from solver.team.records import NONE
from solver.team.search.certain import wanted_starts
from solver.team.search.draft import Draft, uniform
from solver.team.search.jobs import Jobs, traffic_at
from solver.team.search.links import allowed_times, nearest_within
from solver.team.search.staffing import route_price, workload_price

PRICE_ERROR = 10.0  # Minutes of waiting by which the quick price may be wrong.
_PADDING = 0.6  # Spreads added to every journey and visit in the quick price.
_MOVING = 0.4  # Moving a linked visit by a minute is guessed to cost this many minutes of waiting.


@inlined_kernel
def _mismatch(jobs: Jobs, early: float, late: float, due_early: float, due_late: float) -> float:
    """The cost of being able to arrive from `early` to `late`, when due from `due_early` to `due_late`."""
    terms = jobs.terms[0]
    too_late = terms.typical_wait * max(early - due_late, 0.0)
    return terms.idle * max(due_early - late, 0.0) + too_late


@part_kernel
def describe_slots(jobs: Jobs, draft: Draft, route: int) -> None:
    """For the route that was timed last."""
    node, stop, shift, terms = draft.node, draft.stop, jobs.shift[route], jobs.terms[0]
    slow = 1 + _PADDING * math.sqrt(terms.travel_scv)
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
        early = max(previous.ready_early + slow * here.travel, here.floor, here.low + here.ahead)
        late = max(min(previous.ready_late + slow * here.travel, here.high + here.ahead), early)
        slot.origin, slot.floor, slot.ready_early, slot.ready_late = (
            here.place,
            here.floor,
            early + length,
            late + length,
        )
        last += 1

    early, late, ceiling = (
        -math.inf,
        shift.shift_end if terms.overtime > 0 else math.inf,
        shift.last_appointment,
    )
    target, journey = shift.end_place, stop[last].travel
    for position in range(last - 1, -1, -1):
        here, slot = stop[position], node[stop[position].job]
        slot.target, slot.ceiling, slot.due_early, slot.due_late = target, ceiling, early, late
        slot.slot_cost = terms.travel * journey + _mismatch(
            jobs, slot.ready_early + slow * journey, slot.ready_late + slow * journey, early, late
        )
        if position == 0:
            break
        job, ceiling = jobs.job[here.job], min(ceiling, here.ceiling)
        length = job.mean + _PADDING * math.sqrt(job.variance)
        if job.place != HERE:
            target, length, journey = here.place, length + slow * journey, here.travel
        wanted = max(here.floor, here.low + here.ahead)
        late = max(min(late - length, here.high + here.ahead), wanted)
        early = min(max(early - length, wanted), late)
        if job.visit == BREAK and position == last - 1:  # Free now, but not once a visit comes after it.
            slot.slot_cost -= terms.idle * max(here.floor - node[stop[position - 1].job].ready_late, 0.0)
            early = -math.inf
    if node[head].size == 0:
        first.slot_cost = 0.0
    if leading:
        slot, rest = node[head], jobs.job[shift.break_job]
        slot.target, slot.ceiling = target, min(ceiling, rest.latest)
        slot.due_late = max(min(late - rest.mean, rest.latest), rest.earliest)
        slot.due_early = min(max(early - rest.mean, rest.earliest), slot.due_late) if slot.size else -math.inf
        slot.slot_cost = first.slot_cost - terms.idle * max(early - rest.mean - slot.due_late, 0.0)


@part_kernel
def shortlist(jobs: Jobs, draft: Draft, index: int) -> None:
    """Fills `draft.choice` with the cheapest slots of the nearby routes, the best first."""
    node, job, terms, choice, counts = (
        draft.node,
        jobs.job[index],
        jobs.terms[0],
        draft.choice,
        draft.counts[0],
    )
    slow = 1 + _PADDING * math.sqrt(terms.travel_scv)
    length = job.mean + _PADDING * math.sqrt(job.variance)
    if terms.certain:
        floor, ceiling, first, last = job.earliest, job.latest, -math.inf, math.inf
        earliest, latest = wanted_starts(jobs, node, index)
    else:
        first, last = allowed_times(jobs, draft, index, 0.0)
        earliest, latest = floor, ceiling = allowed_times(jobs, draft, index, counts.leeway)
    usual_from, usual_to = (
        nearest_within(job.usual_from, earliest, latest),
        nearest_within(job.usual_to, earliest, latest),
    )
    has_usual = usual_from > earliest or usual_to < latest
    for rank in range(len(choice)):
        choice[rank].price = math.inf
    cutoff, error = math.inf, 0.0 if terms.certain else PRICE_ERROR * terms.typical_wait
    # No journey is shorter, and no other part of a price less than nothing.
    cheapest = terms.travel * terms.least_traffic if not terms.fairness else -math.inf
    for rank in range(counts.routes):
        route = draft.nearby[rank]
        base = route_price(jobs, draft, index, route)
        if base >= terms.excess_change or draft.route[route].closed:
            continue
        travel, following = jobs.travel[jobs.shift[route].mode], len(jobs.job) + route
        while following != NONE and node[following].floor <= ceiling:
            previous, slot = following, node[following]
            following = slot.next
            if slot.ceiling < floor:
                continue
            there, onward = travel[slot.origin, job.place], travel[job.place, slot.target]
            if base + cheapest * (there + onward + 1e-9) - slot.slot_cost >= cutoff:
                continue
            there *= traffic_at(jobs, route, max(slot.ready_early, min(slot.ready_late, earliest - there)))
            early, late = slot.ready_early + slow * there, slot.ready_late + slow * there
            price = job.weight * max(early - latest, 0.0) + terms.idle * max(earliest - late, 0.0)
            early = max(early, earliest)
            late = max(min(late, latest), early)
            onward *= traffic_at(jobs, route, early + length)
            busy = length + slow * onward
            if has_usual:
                time = max(early, min(usual_from, slot.due_late - busy))
                price += terms.usual * max(usual_from - time, min(time, latest) - usual_to, 0.0)
                price += min(terms.idle, terms.usual) * max(time - late, 0.0)
                early, late = time, max(min(late, usual_to), time)
            price += terms.travel * (there + onward) - slot.slot_cost
            price += _mismatch(jobs, early + busy, late + busy, slot.due_early, slot.due_late)
            beside = base + workload_price(jobs, draft, index, previous) if terms.counts_workload else base
            if price + beside >= cutoff:
                continue

            time = nearest_within(max(early, min(late, slot.due_early - busy)), first, last)
            time = min(max(min(time, slot.due_late - busy), early, slot.floor), ceiling, slot.ceiling)
            if job.team == NONE:  # A walk prices the move of a team itself.
                beside += _MOVING * terms.typical_wait * max(first - time, time - last, 0.0)
            price += beside
            if price >= cutoff or uniform(draft.random) < counts.blink:
                continue
            position = len(choice) - 1
            while position > 0 and choice[position - 1].price > price:
                choice[position] = choice[position - 1]
                position -= 1
            chosen = choice[position]
            chosen.previous, chosen.price, chosen.beside, chosen.time = previous, price, beside, time
            cutoff = min(choice[len(choice) - 1].price, choice[0].price + error)
