"""Puts removed jobs back, each where it costs least.

numba optimises a kernel's code again inside every kernel above it, so the layers over `time_route` are few.
"""

import math

from solver.team.parts import NO, YES, inlined_kernel, part_kernel
from solver.team.problem import BREAK
from solver.team.records import NONE
from solver.team.search.certain import time_certain_route
from solver.team.search.draft import Draft, attach, detach, touch
from solver.team.search.estimate import time_route
from solver.team.search.jobs import Jobs
from solver.team.search.links import allowed_times, keep_room, make_room, nearest_within, undo_room
from solver.team.search.slots import PRICE_ERROR, describe_slots, shortlist
from solver.team.search.staffing import (
    count_changes,
    day_cost,
    note_faces,
    price_carer,
    route_price,
    workload_price,
)

_POLISH_GAIN = 0.03  # The share of their cost that Newton steps may take off the changed routes.
_BREAK_REACH = 20.0  # Minutes by which a break may move the visits beside it, to get into its window.
_MOST_TURNS = 20


@inlined_kernel
def _suits_break(jobs: Jobs, draft: Draft, index: int, previous: int) -> bool:
    job, slot = jobs.job[index], draft.node[previous]
    too_early = slot.next != NONE and draft.node[slot.next].time < job.earliest - _BREAK_REACH
    return not too_early and (previous >= len(jobs.job) or slot.time <= job.latest + _BREAK_REACH)


@inlined_kernel
def _next_slot(jobs: Jobs, draft: Draft, index: int, previous: int) -> int:
    """Runs through every slot open to the job, from NONE to NONE."""
    node, job, size = draft.node, jobs.job[index], len(jobs.job)
    route = NONE if previous == NONE else node[previous].route
    previous = NONE if previous == NONE else node[previous].next
    while True:
        if previous == NONE:
            route += 1
            if route == len(jobs.shift):
                return NONE
            if route_price(jobs, draft, index, route) < math.inf:
                previous = size + route
        elif job.visit != BREAK or _suits_break(jobs, draft, index, previous):
            return previous
        else:
            previous = node[previous].next


@inlined_kernel
def _rise(draft: Draft, share: float) -> float:
    """In the cost of the routes and their carers, if this share of the routes' new cost remains."""
    rise = 0.0
    for index in range(draft.counts[0].touched):
        head = len(draft.mark) + draft.touched[index]
        new, old = draft.node[head], draft.accepted[head]
        rise += share * new.cost - old.cost + new.staffing_cost - old.staffing_cost
    return rise


@part_kernel
def _best_slot(jobs: Jobs, draft: Draft, index: int, careful: bool) -> tuple[int, float]:
    """The node that the job should follow, or NONE, and a first appointment for it.

    The few slots of the lowest quick price are timed in full. If none will do, or for a duty, all are. A
    clear winner is taken on trust, unless the caller is `careful` because it cannot undo the change.
    """
    node, job, choice, terms = draft.node, jobs.job[index], draft.choice, jobs.terms[0]
    note_faces(jobs, draft, index)
    node[index].margin, listed = 0.0, 0
    if not job.duty:
        shortlist(jobs, draft, index)
        while (
            listed < len(choice) and choice[listed].price < choice[0].price + PRICE_ERROR * terms.typical_wait
        ):
            listed += 1
    if terms.certain or (listed == 1 and not careful):
        return choice[0].previous if listed else NONE, choice[0].time
    first, last = allowed_times(jobs, draft, index, 0.0)
    best, lowest, best_time = NONE, math.inf, 0.0
    rank, previous = -1, NONE
    while rank + 1 != listed or best == NONE:
        rank += 1
        if rank < listed:
            previous, time, cost = choice[rank].previous, choice[rank].time, choice[rank].beside
        else:
            previous = _next_slot(jobs, draft, index, previous if rank > listed else NONE)
            if previous == NONE:
                break
            time = nearest_within(node[previous].time, first, last)
            cost = route_price(jobs, draft, index, node[previous].route)
            cost += workload_price(jobs, draft, index, previous) if terms.counts_workload else 0.0
            if cost == math.inf:
                continue
        route = node[previous].route
        make_room(jobs, draft, index, time)
        attach(node, index, previous)
        cost += time_route(jobs, draft, route, NO, NO) - node[len(jobs.job) + route].rough_cost
        detach(node, index)
        undo_room(jobs, draft, index)
        if cost < lowest:
            best, lowest, best_time = previous, cost, time
    return best, best_time


@part_kernel
def _settle(jobs: Jobs, draft: Draft, turns: int, polish: bool) -> bool:
    """Times stale routes, which may make linked ones stale. False if one breaks a rule."""
    certain = jobs.terms[0].certain
    for _ in range(_MOST_TURNS if certain else turns):
        quiet = True
        for index in range(draft.counts[0].touched):
            route = draft.touched[index]
            entry = draft.route[route]
            if not (entry.stale or (polish and entry.rough)):
                continue
            entry.stale, entry.rough, quiet = 0, not (polish or certain), False
            if certain:
                if time_certain_route(jobs, draft, route) == math.inf:
                    return False
            elif time_route(jobs, draft, route, YES, polish) == math.inf:
                return False
            else:
                describe_slots(jobs, draft, route)
        if quiet:
            return True
    return not certain


@inlined_kernel
def _insert(jobs: Jobs, draft: Draft, index: int, previous: int, time: float) -> None:
    attach(draft.node, index, previous)
    route = draft.node[index].route
    if not jobs.terms[0].certain:
        make_room(jobs, draft, index, time)
        keep_room(jobs, draft, index)
    touch(draft, route)
    price_carer(jobs, draft, route)
    for rank in range(draft.counts[0].touched):  # The job has no arrival yet, so its route goes first.
        if draft.touched[rank] == route:
            draft.touched[rank], draft.touched[0] = draft.touched[0], route


@part_kernel
def rebuild(jobs: Jobs, draft: Draft, allowed: float) -> tuple[float, float, float]:
    """Inserts the removed jobs in turn. Returns the rise in cost, the `day_cost` and the total workload.

    The rise is infinite if a rule is broken, or as soon as it is clear that it will exceed `allowed`.
    """
    node, counts, terms = draft.node, draft.counts[0], jobs.terms[0]
    failed, room, change_price = (math.inf, 0.0, 0.0), allowed + counts.day_cost, counts.change_price
    for rank in range(counts.touched):
        if not price_carer(jobs, draft, draft.touched[rank]):
            return failed
    for rank in range(counts.removed + 1):
        if terms.max_changes != NONE:
            excess = count_changes(jobs, node) - terms.max_changes
            counts.change_price = change_price if excess < 0 else terms.excess_change
            if excess * terms.excess_change > room:
                return failed
        if not _settle(jobs, draft, 1, NO) or (rank > 0 and _rise(draft, 1 - _POLISH_GAIN) > room):
            return failed
        if rank == counts.removed or node[draft.removed[rank]].route != NONE:
            continue
        index = draft.removed[rank]
        previous, time = _best_slot(jobs, draft, index, allowed == math.inf)
        if previous != NONE:
            _insert(jobs, draft, index, previous, time)
        elif (room := room - jobs.job[index].unplanned_cost) < _rise(draft, 1 - _POLISH_GAIN):
            return failed

    for rank in range(counts.removed):  # No visit is planned by half.
        partner = jobs.job[draft.removed[rank]].partner
        if partner != NONE and node[draft.removed[rank]].route == NONE and node[partner].route != NONE:
            route = node[partner].route
            touch(draft, route)
            detach(node, partner)
            if draft.route[route].foreign or not price_carer(jobs, draft, route):
                return failed
    if not _settle(jobs, draft, _MOST_TURNS, NO):
        return failed
    cost, workload = day_cost(jobs, node)
    if _rise(draft, 1 - _POLISH_GAIN) + cost - counts.day_cost > allowed or not _settle(
        jobs, draft, _MOST_TURNS, YES
    ):
        return failed
    return _rise(draft, 1.0) + cost - counts.day_cost, cost, workload
