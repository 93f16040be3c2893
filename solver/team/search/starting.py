"""Between orders of visits and the search's nodes."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.team.problem import BREAK, Deadlock, Order, TeamProblem
from solver.team.records import NONE, Records
from solver.team.search.draft import Draft
from solver.team.search.insertion import rebuild
from solver.team.search.jobs import Jobs
from solver.team.timing.ordering import break_of, events_of
from solver.team.timing.timing import Timing


def _seats(jobs: Jobs, start: Sequence[Order]) -> dict[tuple[int, int], int]:
    """The job for each (carer, visit) of the start that is still allowed."""
    visits, partners = jobs.job["visit"].tolist(), jobs.job["partner"].tolist()
    first_job = {visit: index for index, visit in reversed(list(enumerate(visits))) if visit != BREAK}
    crews: dict[int, list[int]] = {}
    seats = {}
    for carer, order in enumerate(start):
        for visit in dict.fromkeys(order):
            if visit in first_job:
                crews.setdefault(visit, []).append(carer)
            elif visit == BREAK and jobs.shift["break_job"][carer] != NONE:
                seats[carer, BREAK] = int(jobs.shift["break_job"][carer])
    for visit, crew in crews.items():
        job = first_job[visit]
        leaders = [carer for carer in crew if jobs.assignment_cost[job, carer] < np.inf]
        seconds = [
            carer
            for carer in crew
            if partners[job] != NONE and jobs.assignment_cost[partners[job], carer] < np.inf
        ]
        pairs = [(leader, second) for leader in leaders for second in seconds if leader != second]
        if pairs:
            seats[pairs[0][0], visit], seats[pairs[0][1], visit] = job, partners[job]
        elif leaders:
            seats[leaders[0], visit] = job
    return seats


def _load(problem: TeamProblem, jobs: Jobs, node: Records, start: Sequence[Order]) -> None:
    """Links as much of the start as keeps the rules."""
    start = start[: len(problem.shifts)]
    seats = _seats(jobs, start)
    orders = {c: tuple(v for v in dict.fromkeys(order) if (c, v) in seats) for c, order in enumerate(start)}
    try:
        times = Timing(problem, orders, {}, {}).times()
    except Deadlock:
        for carer, order in orders.items():
            orders[carer] = tuple(v for v in order if v == BREAK or problem.visits[v].carers_needed == 1)
        times = Timing(problem, orders, {}, {}).times()

    visits, earliest, latest, before, offset = (
        jobs.job[name].tolist() for name in ("visit", "earliest", "latest", "before", "offset")
    )
    for job in sorted(set(seats.values())):  # Each comes after its client's earlier visits.
        other = before[job]
        while other != NONE and visits[other] not in times:
            other = before[other]
        time = times.get(visits[job]) if visits[job] != BREAK else None
        floor = earliest[job] if other == NONE else times[visits[other]] + offset[job] - offset[other]
        if time is not None and not max(earliest[job], floor) <= time <= latest[job]:
            del times[visits[job]]

    for carer, order in orders.items():
        previous = len(jobs.job) + carer
        for visit, event in zip(order, events_of(carer, order), strict=True):
            job = seats[carer, visit]
            if event in times and times[event] <= latest[job]:
                node["next"][previous], node["previous"][job], node["route"][job] = job, previous, carer
                node["time"][job], previous = times[event], job


def _complete(jobs: Jobs, draft: Draft, queue: NDArray[np.int64]) -> bool:
    """Inserts those of the queued jobs that are missing. False if the rules cannot be kept."""
    carers, counts = len(jobs.shift), draft.counts
    draft.touched[:], draft.removed[: len(queue)] = np.arange(carers), queue
    draft.route["touched"] = draft.route["stale"] = 1
    counts["touched"], counts["routes"], counts["removed"] = carers, carers, len(queue)
    feasible = rebuild(jobs, draft, 0.0, math.inf) < math.inf
    draft.route["touched"] = draft.route["stale"] = counts["touched"] = counts["removed"] = 0
    return feasible


def first_plan(problem: TeamProblem, jobs: Jobs, draft: Draft, start: Sequence[Order] | None) -> None:
    """Fills an empty draft: the start as far as it is allowed, breaks, and then the tightest visits first."""
    job, node, empty = jobs.job, draft.node, draft.accepted
    choices = np.isfinite(jobs.assignment_cost).sum(axis=1)
    queue = np.lexsort((job["earliest"], job["latest"] - job["earliest"], choices > 1, job["visit"] != BREAK))
    queue = queue[(job["partner"][queue] == NONE) | (job["partner"][queue] > queue)]
    if start is not None:
        _load(problem, jobs, node, start)
    if not _complete(jobs, draft, queue):
        # Only ties among fixed times lead here. One job at a time leaves out just those that cannot fit.
        node[:] = empty
        for index in range(len(queue)):
            before = node.copy()
            if not _complete(jobs, draft, queue[index : index + 1]):
                node[:] = before
    draft.accepted[:] = draft.best[:] = node
    draft.counts["cost"] = draft.counts["best_cost"] = node["cost"].sum()


def read_nodes(jobs: Jobs, node: Records) -> tuple[dict[int, Order], dict[int, float]]:
    """The orders in these nodes, and the times of their events."""
    visits, following, time = jobs.job["visit"].tolist(), node["next"].tolist(), node["time"].tolist()
    orders, times = {}, {}
    for carer in range(len(jobs.shift)):
        order, job = [], following[len(visits) + carer]
        while job != NONE:
            is_break = visits[job] == BREAK
            if not (
                is_break and following[job] == NONE and node["arrival"][job] <= jobs.job["earliest"][job]
            ):
                order.append(visits[job])
                times[break_of(carer) if is_break else visits[job]] = time[job]
            job = following[job]
        orders[carer] = tuple(order)
    return orders, times
