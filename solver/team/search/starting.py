"""Between orders of visits and the search's nodes."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.compiling import inner_kernel
from solver.team.problem import BREAK, HERE, Deadlock, Order, RouteTimes, TeamProblem
from solver.team.records import NONE, Records
from solver.team.search.annealing import BLINK
from solver.team.search.draft import Draft, attach, detach, end_change, touch
from solver.team.search.insertion import rebuild
from solver.team.search.jobs import Jobs
from solver.team.search.links import allowed_times, clashes, nearest_within
from solver.team.search.references import by_reference
from solver.team.search.staffing import day_cost, price_carer
from solver.team.timing.ordering import break_of, events_of
from solver.team.timing.timing import Timing

Start = Sequence[Order] | Sequence[RouteTimes]  # One entry a shift. Given times save work, and are kept best.

_TOLERANCE = 1e-6
_RETRIES = 6
_TYPICAL_TRAVEL = 0.3  # As a share of the visits' minutes, until a plan says what the workloads are.


def _seats(jobs: Jobs, orders: Sequence[Order]) -> dict[tuple[int, int], int]:
    """The job for each (route, visit) of the start that is still allowed."""
    visits, partners = jobs.job["visit"].tolist(), jobs.job["partner"].tolist()
    first_job = {visit: index for index, visit in reversed(list(enumerate(visits))) if visit != BREAK}
    allowed = np.isfinite(jobs.assignment_cost)
    crews: dict[int, list[int]] = {}
    seats = {}
    for route, order in enumerate(orders):
        for visit in dict.fromkeys(order):
            if visit in first_job:
                crews.setdefault(visit, []).append(route)
            elif visit == BREAK and jobs.shift["break_job"][route] != NONE:
                seats[route, BREAK] = int(jobs.shift["break_job"][route])
    for visit, crew in crews.items():
        job = first_job[visit]
        leaders = [route for route in crew if allowed[job, route]]
        seconds = [route for route in crew if partners[job] != NONE and allowed[partners[job], route]]
        pairs = [(leader, second) for leader in leaders for second in seconds if leader != second]
        if pairs:
            seats[pairs[0][0], visit], seats[pairs[0][1], visit] = job, partners[job]
        elif leaders:
            seats[leaders[0], visit] = job
        elif seconds:
            seats[seconds[0], visit] = partners[job]
    return seats


def _guessed_times(problem: TeamProblem, jobs: Jobs, orders: dict[int, Order]) -> dict[int, float]:
    try:
        return Timing(problem, orders, {}, {}).times()
    except Deadlock:
        in_teams = set(jobs.job["visit"][jobs.job["team"] != NONE].tolist())
        alone = {route: tuple(v for v in order if v not in in_teams) for route, order in orders.items()}
        return Timing(problem, alone, {}, {}).times()


def _wishes(problem: TeamProblem, jobs: Jobs, start: Start) -> list[tuple[float, int, int]]:
    """The time, route and job of every stop of the start that is still allowed, the earliest first."""
    start = start[: len(problem.shifts)]
    given = [route.order if isinstance(route, RouteTimes) else route for route in start]
    seats = _seats(jobs, given)
    orders = {r: tuple(v for v in dict.fromkeys(order) if (r, v) in seats) for r, order in enumerate(given)}
    times: dict[int, float] = {}
    for index, route in enumerate(start):
        if isinstance(route, RouteTimes):
            times.update(zip(events_of(index, route.order), route.times, strict=True))
    times = times or _guessed_times(problem, jobs, orders)
    wishes = []
    for index, order in orders.items():
        time = -math.inf
        for visit, event in zip(order, events_of(index, order), strict=True):
            if event in times:
                time = max(time, times[event])
                wishes.append((time, index, seats[index, visit]))
    return sorted(wishes, key=lambda wish: wish[0])


@inner_kernel
def append_if_allowed(all_jobs: Jobs, whole_draft: Draft, wishes: NDArray[np.float64]) -> None:
    """Adds each wished job to the end of its route, as near its time as the rules allow, if they do."""
    jobs, draft = by_reference(all_jobs), by_reference(whole_draft)
    node = draft.node
    for row in range(len(wishes)):
        route, index = int(wishes[row, 1]), int(wishes[row, 2])
        job, end = jobs.job[index], len(jobs.job) + route
        first, last = allowed_times(jobs, draft, index, 0.0)
        if job.visit != BREAK:
            last = min(last, jobs.shift[route].last_appointment)
        while node[end].next != NONE:
            end = node[end].next
            out_of_turn = NONE < job.team < jobs.job[end].team
            first = max(first, node[end].time + out_of_turn)
            for entry in range(job.first_bound, job.end_bound):
                if jobs.bound[entry].other == end and jobs.bound[entry].max_gap <= 0:
                    last = -math.inf
        if first <= last and not clashes(jobs, node, index, route):
            attach(node, index, end)
            own = node[index]
            own.time = own.start = own.arrival = nearest_within(wishes[row, 0], first, last)
            if not price_carer(jobs, draft, route):
                detach(node, index)


@inner_kernel
def plan_cost(jobs: Jobs, node: Records) -> tuple[float, float, float]:
    """The whole cost, the `day_cost` in it, and the total workload."""
    rest, workload = day_cost(by_reference(jobs), node)
    cost = rest
    for head in range(len(jobs.job), len(node)):
        cost += node[head].cost + node[head].staffing_cost
    return cost, rest, workload


@inner_kernel
def _insert_missing(all_jobs: Jobs, whole_draft: Draft, queue: NDArray[np.int64], blink: float) -> bool:
    """Times all routes, and inserts the queued jobs that are in none or that break a link where they are.

    Those that fit nowhere stay out. False if the rules cannot be kept.
    """
    jobs, draft = by_reference(all_jobs), by_reference(whole_draft)
    node, counts = draft.node, draft.counts[0]
    counts.routes, counts.leeway, counts.blink = len(jobs.shift), 0.0, blink
    # The few changes allowed are too precious to spend on the first visits that gain from one.
    counts.change_price = jobs.terms[0].excess_change / 2
    for route in range(len(jobs.shift)):
        draft.nearby[route] = route
        touch(draft, route)
    for index in queue:
        if node[index].route != NONE:
            first, last = allowed_times(jobs, draft, index, 0.0)
            in_time = jobs.terms[0].certain or first - _TOLERANCE <= node[index].time <= last + _TOLERANCE
            if in_time and not clashes(jobs, node, index, node[index].route):
                continue
            detach(node, index)
        draft.removed[counts.removed] = index
        counts.removed += 1
    feasible = rebuild(jobs, draft, math.inf)[0] < math.inf
    end_change(draft)
    return feasible


def mend(jobs: Jobs, draft: Draft) -> bool:
    """For nodes that were put together from several drafts."""
    linked = (jobs.job["end_bound"] > jobs.job["first_bound"]) & (
        draft.node["route"][: len(jobs.job)] != NONE
    )
    return _insert_missing(jobs, draft, np.flatnonzero(linked), 0.0)


def adopt(jobs: Jobs, draft: Draft, node: Records) -> None:
    """Makes these nodes the draft's accepted plan."""
    counts = draft.counts
    draft.node[:] = draft.accepted[:] = node
    counts["cost"], counts["day_cost"], counts["total_workload"] = plan_cost(jobs, node)
    if counts["cost"] < counts["best_cost"]:
        draft.best[:], counts["best_cost"] = node, counts["cost"]


def _queue(jobs: Jobs) -> list[list[int]]:
    """The sets of tied jobs: breaks, then those with no choice of carer, then the tightest first."""
    job, tied = jobs.job, jobs.job["tied"].tolist()
    choices = np.isfinite(jobs.assignment_cost).sum(axis=1)
    tightness = np.zeros(len(job)) if jobs.terms["certain"][0] else job["latest"] - job["earliest"]
    rings, seen = [], set()
    for index in np.lexsort(
        (job["earliest"], tightness, choices > 1, job["place"] != HERE, job["visit"] != BREAK)
    ).tolist():
        if index not in seen:
            ring = [index]
            while tied[ring[-1]] != index:
                ring.append(tied[ring[-1]])
            seen.update(ring)
            rings.append(ring)
    return rings


def first_plan(problem: TeamProblem, jobs: Jobs, draft: Draft, start: Start | None) -> bool:
    """Fills an empty draft: the start as far as it is allowed, then the rest. Whether all went smoothly."""
    node, rings, nothing = draft.node, _queue(jobs), np.zeros(0, np.int64)
    draft.counts["total_workload"] = (1 + _TYPICAL_TRAVEL) * jobs.job["workload"].sum()
    if start is not None:
        append_if_allowed(jobs, draft, np.array(_wishes(problem, jobs, start), float).reshape(-1, 3))
    loaded, smooth = node.copy(), True
    if not _insert_missing(
        jobs, draft, np.array([index for ring in rings for index in ring], np.int64), BLINK
    ):
        # Ties among fixed times, or links that a guess could not foresee. Go a step at a time.
        node[:] = loaded
        partners = jobs.job["partner"]
        halves = (partners != NONE) & (
            (node["route"][: len(partners)] == NONE) != (node["route"][partners] == NONE)
        )
        if not _insert_missing(jobs, draft, np.flatnonzero(halves), 0.0):
            node[:], smooth = draft.accepted, start is None
            _insert_missing(jobs, draft, nothing, 0.0)
        for ring in rings:
            before = node.copy()
            for retry in range(_RETRIES):
                if (node["route"][ring] != NONE).all() or _insert_missing(
                    jobs, draft, np.array(ring), retry / _RETRIES
                ):
                    break
                node[:] = before
            else:
                smooth = False
    adopt(jobs, draft, node)
    return smooth


def read_nodes(jobs: Jobs, node: Records) -> tuple[dict[int, Order], dict[int, float]]:
    """The orders in these nodes, and the times of their events."""
    visits, following, time = jobs.job["visit"].tolist(), node["next"].tolist(), node["time"].tolist()
    orders, times = {}, {}
    for route in range(len(jobs.shift)):
        order, job = [], following[len(visits) + route]
        while job != NONE:
            is_break = visits[job] == BREAK
            if not (is_break and following[job] == NONE and node["start"][job] < time[job]):
                order.append(visits[job])
                times[break_of(route) if is_break else visits[job]] = time[job]
            job = following[job]
        orders[route] = tuple(order)
    return orders, times
