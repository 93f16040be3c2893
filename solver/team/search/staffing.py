"""The rules and costs that depend on who does what, and not on when: faces, workloads and changes."""

import math

from solver.team.parts import inlined_kernel, part_kernel
from solver.team.problem import BREAK, HERE
from solver.team.records import NONE, Records
from solver.team.search.draft import Draft, note_change
from solver.team.search.jobs import Jobs
from solver.team.search.links import clashes

_TOLERANCE = 1e-7


@part_kernel
def price_carer(jobs: Jobs, draft: Draft, route: int) -> bool:
    """Sets the staffing cost and workload of this route's carer. False if that is above the limit."""
    node, carer, counts = draft.node, jobs.shift[route].carer, draft.counts[0]
    counts.stamp += 1
    cost, visits, workload, route = 0.0, 0, 0.0, carer
    while route != NONE:
        shift, index = jobs.shift[route], node[len(jobs.job) + route].next
        place, work, travel, used = shift.start_place, 0.0, 0.0, False
        while index != NONE:
            job = jobs.job[index]
            cost += jobs.assignment_cost[index, route]
            if job.client != NONE and draft.mark[job.client].stamp != counts.stamp:
                draft.mark[job.client].stamp = counts.stamp
                cost += jobs.face_cost[job.client, route]
            if jobs.terms[0].counts_workload and job.place != HERE:
                work, travel, place = (
                    work + job.workload,
                    travel + jobs.travel[shift.mode, place, job.place],
                    job.place,
                )
            visits += not job.duty
            used |= job.visit != BREAK
            index = node[index].next
        if used:
            travel += jobs.travel[shift.mode, place, shift.end_place]
        workload += work + shift.worst_traffic * travel
        route = shift.next_shift
    note_change(draft, carer)
    head = node[len(jobs.job) + carer]
    head.staffing_cost = cost + (jobs.shift[carer].carer_cost if visits else 0.0)
    head.visits, head.workload = visits, workload
    return visits == 0 or workload <= jobs.shift[carer].max_workload + 2 * _TOLERANCE


@inlined_kernel
def _carer_of(jobs: Jobs, node: Records, index: int) -> int:
    return NONE if index == NONE or node[index].route == NONE else jobs.shift[node[index].route].carer


@inlined_kernel
def _lacks_current(jobs: Jobs, index: int, carer: int, other_carer: int) -> bool:
    """Whether a crew of these two must lack a current carer of the job's visit. NONE is an open seat."""
    job = jobs.job[index]
    missing = (job.current not in (NONE, carer, other_carer)) + (
        job.other_current not in (NONE, carer, other_carer)
    )
    return missing > (carer == NONE) + (job.partner != NONE and other_carer == NONE)


@inlined_kernel
def is_changed(jobs: Jobs, node: Records, index: int) -> bool:
    return _lacks_current(
        jobs, index, _carer_of(jobs, node, index), _carer_of(jobs, node, jobs.job[index].partner)
    )


@part_kernel
def count_changes(jobs: Jobs, node: Records) -> int:
    changes = 0
    for index in range(len(jobs.job)):
        if jobs.job[index].current != NONE and jobs.job[index].partner < index:
            changes += is_changed(jobs, node, index)
    return changes


@part_kernel
def day_cost(jobs: Jobs, node: Records) -> tuple[float, float]:
    """What unplanned jobs, too many changes and unfairness cost; and the total workload."""
    terms, cost, total = jobs.terms[0], 0.0, 0.0
    for index in range(len(jobs.job)):
        if node[index].route == NONE:
            cost += jobs.job[index].unplanned_cost
    if terms.max_changes != NONE:
        cost += terms.excess_change * max(count_changes(jobs, node) - terms.max_changes, 0)
    for route in range(len(jobs.shift)):
        if jobs.shift[route].fairness > 0:
            workload = node[len(jobs.job) + route].workload
            cost, total = cost + jobs.shift[route].fairness * workload**2, total + workload
    return cost - terms.fairness * total**2, total


@inlined_kernel
def note_faces(jobs: Jobs, draft: Draft, index: int) -> None:
    """Marks the carers who see the job's client already, for `route_price`."""
    draft.counts[0].stamp += 1
    sibling = jobs.job[index].sibling
    while sibling != index:
        if draft.node[sibling].route != NONE:
            draft.route[jobs.shift[draft.node[sibling].route].carer].sees_client = draft.counts[0].stamp
        sibling = jobs.job[sibling].sibling


@inlined_kernel
def route_price(jobs: Jobs, draft: Draft, index: int, route: int) -> float:
    """What it costs that the job is in this route, wherever in it. Infinite if it may not be."""
    node, job, carer = draft.node, jobs.job[index], jobs.shift[route].carer
    price = jobs.assignment_cost[index, route]
    if price == math.inf or draft.route[route].foreign or clashes(jobs, node, index, route):
        return math.inf
    if job.client != NONE and draft.route[carer].sees_client != draft.counts[0].stamp:
        price += jobs.face_cost[job.client, route]
    if not (job.duty or node[len(jobs.job) + carer].visits):
        price += jobs.shift[carer].carer_cost
    if job.current != NONE:
        other = _carer_of(jobs, node, job.partner)
        if _lacks_current(jobs, index, carer, other) and not _lacks_current(jobs, index, NONE, other):
            price += draft.counts[0].change_price
    return price


@inlined_kernel
def workload_price(jobs: Jobs, draft: Draft, index: int, previous: int) -> float:
    """What the job adds in unfairness in the slot after `previous`. Infinite above the carer's limit."""
    job, slot = jobs.job[index], draft.node[previous]
    if job.place == HERE:
        return 0.0
    shift = jobs.shift[slot.route]
    head, travel = draft.node[len(jobs.job) + shift.carer], jobs.travel[shift.mode]
    detour = travel[slot.origin, job.place] + travel[job.place, slot.target]
    if draft.node[len(jobs.job) + slot.route].size:
        detour -= travel[slot.origin, slot.target]
    more, total = job.workload + shift.worst_traffic * detour, draft.counts[0].total_workload
    if head.workload + more > shift.max_workload + _TOLERANCE and (head.visits or not job.duty):
        return math.inf
    return more * (shift.fairness * (2 * head.workload + more) - 2 * jobs.terms[0].fairness * total)
