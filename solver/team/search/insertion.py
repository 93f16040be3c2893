"""Puts removed jobs back, each where it costs least.

numba optimises a kernel's code again inside every kernel above it, so the layers over `time_route` are few.
"""

import math

from solver.compiling import inner_kernel
from solver.team.parts import NO, YES, ZERO, part_kernel
from solver.team.problem import BREAK
from solver.team.records import NONE
from solver.team.search.draft import Draft, attach, detach, touch
from solver.team.search.estimate import time_route
from solver.team.search.jobs import Jobs
from solver.team.search.links import is_paired
from solver.team.search.slots import describe_slots, shortlist

_PRICE_ERROR = 18.0  # Minutes of waiting by which the quick price may be wrong.
_POLISH_GAIN = 0.02  # The share of their cost that Newton steps may take off the changed routes.
_MOST_TURNS = 20


@part_kernel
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
            taken = job.partner != NONE and node[job.partner].route == route
            if jobs.assignment_cost[index, route] < math.inf and not taken:
                previous = size + route
        elif job.visit != BREAK or (
            node[previous].floor <= job.latest and node[previous].ceiling >= job.earliest
        ):
            return previous
        else:
            previous = node[previous].next


@part_kernel
def _rise(draft: Draft, share: float) -> float:
    rise = 0.0
    for index in range(draft.counts[0].touched):
        head = len(draft.mark) + draft.touched[index]
        rise += share * draft.node[head].cost - draft.accepted[head].cost
    return rise


@part_kernel
def _best_slot(jobs: Jobs, draft: Draft, index: int, leeway: float) -> tuple[int, float]:
    """The node that the job should follow, or NONE, and the appointment if it joins another carer.

    The few slots of the lowest quick price are timed in full. If none will do, or for a break, all are.
    """
    node, job, choice = draft.node, jobs.job[index], draft.choice
    listed = 0
    if job.visit != BREAK:
        shortlist(jobs, draft, index, leeway)
        worst = choice[0].price + _PRICE_ERROR * jobs.weights[0].typical_wait
        while listed < len(choice) and choice[listed].price < worst:
            listed += 1
    best, lowest, best_time = NONE, math.inf, 0.0
    rank, previous = 0, NONE
    while rank != listed or best == NONE:
        if rank < listed:
            previous, time = choice[rank].previous, choice[rank].time
        else:
            previous = _next_slot(jobs, draft, index, previous if rank > listed else NONE)
            time = node[job.partner].time if job.partner != NONE else 0.0
            if previous == NONE:
                break
        route, node[index].time = node[previous].route, time
        attach(node, index, previous)
        cost = time_route(jobs, draft, route, NO, NO) - node[len(jobs.job) + route].rough_cost
        detach(node, index)
        if cost < lowest:
            best, lowest, best_time = previous, cost, time
        rank += 1
    return best, best_time


@part_kernel
def _settle(jobs: Jobs, draft: Draft, turns: int, polish: bool) -> bool:
    """Times stale routes, which may make those of their partners stale. False if one breaks a rule."""
    for turn in range(turns):
        quiet = True
        for index in range(draft.counts[0].touched):
            route = draft.touched[index]
            if draft.route[route].stale or (polish and turn == 0):
                draft.route[route].stale, quiet = 0, False
                if time_route(jobs, draft, route, YES, polish) == math.inf:
                    return False
                describe_slots(jobs, draft, route)
        if quiet:
            break
    return True


@inner_kernel
def rebuild(jobs: Jobs, draft: Draft, leeway: float, allowed: float) -> float:
    """Inserts the removed jobs in turn and returns the rise in cost.

    That is infinite if a rule is broken, or as soon as it is clear that the rise will exceed `allowed`.
    """
    node, counts = draft.node, draft.counts[0]
    once, turns = ZERO + 1, ZERO + _MOST_TURNS
    if not _settle(jobs, draft, once, NO):
        return math.inf
    for position in range(counts.removed):
        first = draft.removed[position]
        for index in (first, jobs.job[first].partner):
            if index == NONE or node[index].route != NONE:
                continue
            previous, time = _best_slot(jobs, draft, index, leeway)
            if previous == NONE:
                return math.inf
            attach(node, index, previous)
            route = node[index].route
            if is_paired(jobs, node, index):
                node[index].time = node[first].time = time
                touch(draft, node[first].route)
            touch(draft, route)
            for rank in range(counts.touched):  # The job has no time yet, so its route goes first.
                if draft.touched[rank] == route:
                    draft.touched[rank], draft.touched[0] = draft.touched[0], route
            if not _settle(jobs, draft, once, NO) or _rise(draft, 1 - _POLISH_GAIN) > allowed:
                return math.inf
    if not _settle(jobs, draft, turns, NO) or _rise(draft, 1 - _POLISH_GAIN) > allowed:
        return math.inf
    return _rise(draft, 1.0) if _settle(jobs, draft, turns, YES) else math.inf
