"""A problem as the arrays that the search reads. A job is one carer's part in a visit, or a break."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.team.lateness import Table, lateness_table
from solver.team.problem import BREAK, TeamProblem
from solver.team.records import NONE, Records, record
from solver.team.rules import crew_fees, gamma_third, rules_of, whole_minutes, whole_window
from solver.team.taut_string import urgency

JOB = record(
    visit=int,  # Its index in the problem, or BREAK.
    place=int,
    partner=int,  # The other job of a double-staffed visit.
    before=int,  # The visit that this one is linked to,
    after=int,  # and the one that is linked to this.
    client=int,  # The client's first job.
    sibling=int,  # The next in a ring of the client's jobs.
    mean=float,  # Of the duration,
    variance=float,  # its variance,
    third=float,  # and its third central moment.
    weight=float,  # Of a minute's waiting.
    urgency=float,  # Scales the buffer before it.
    earliest=float,  # The window, narrowed to leave room for linked visits.
    latest=float,
    offset=float,  # The least gaps summed from the first visit of its chain.
)
SHIFT = record(
    start_place=int,
    end_place=int,
    mode=int,  # Which travel matrix applies.
    break_job=int,  # Or NONE.
    shift_start=float,  # In whole minutes.
    shift_end=float,
    cost=float,  # Paid if the route has a visit.
)
WEIGHTS = record(
    travel=float,  # A minute of travel,
    idle=float,  # of idle time,
    overtime=float,  # and of overtime.
    continuity=float,  # A carer whom a client sees.
    typical_wait=float,  # A minute of an average client's waiting: the unit of the search's own prices.
    travel_scv=float,
)


class Jobs(NamedTuple):
    job: Records  # The first job of each visit, then second carers, then breaks.
    shift: Records
    weights: Records  # One record.
    assignment_cost: NDArray[np.float64]  # [job, carer]: infinite where the carer may not do the job.
    travel: NDArray[np.float64]
    table: Table


def _compatible(
    problem: TeamProblem, chain: list[int], possible: set[int], least: float
) -> list[tuple[int, float]]:
    """The most visits of a chain that fit their windows together, each with its distance to the next."""
    visits, min_gaps = problem.visits, rules_of(problem).min_gaps
    # For each number of visits kept: the earliest time for one more, and those visits.
    best: list[tuple[float, list[tuple[int, float]]]] = [(-math.inf, [])]
    for index, following in zip(chain, [*chain[1:], None], strict=True):
        if index not in possible:
            continue
        earliest, latest = whole_window(visits[index].earliest, visits[index].latest)
        distance = 0.0 if following is None else max(min_gaps[following], least)
        for count in reversed(range(len(best))):
            free, kept = best[count]
            time = max(free, earliest)
            if time <= latest and (count + 1 == len(best) or time + distance < best[count + 1][0]):
                best[count + 1 : count + 2] = [(time + distance, [*kept, (index, distance)])]
    return best[-1][1]


def _first_jobs(problem: TeamProblem, possible: set[int]) -> list[dict[str, float]]:
    """One job for each visit that can be planned, its window narrowed to leave room for its chain."""
    jobs: list[dict[str, float]] = []
    for chain in rules_of(problem).chains:
        first, offset = len(jobs), 0.0
        # A minute apart where possible: routes could hold visits at one time in either order.
        kept = _compatible(problem, chain, possible, 1.0)
        if len(kept) < len(chain):
            kept = max(kept, _compatible(problem, chain, possible, 0.0), key=len)
        for index, distance in kept:
            visit = problem.visits[index]
            earliest, latest = whole_window(visit.earliest, visit.latest)
            jobs.append(
                {
                    "visit": index,
                    "place": visit.place,
                    "client": visit.client,
                    "mean": visit.mean,
                    "variance": visit.variance,
                    "third": gamma_third(visit.mean, visit.variance),
                    "weight": visit.wait_weight,
                    "earliest": earliest,
                    "latest": latest,
                    "offset": offset,
                }
            )
            offset += distance
        for index in range(first + 1, len(jobs)):
            one, other = jobs[index - 1], jobs[index]
            one["after"], other["before"] = index, index - 1
            other["earliest"] = max(other["earliest"], one["earliest"] + other["offset"] - one["offset"])
        for index in range(len(jobs) - 1, first, -1):
            one, other = jobs[index - 1], jobs[index]
            one["latest"] = min(one["latest"], other["latest"] - other["offset"] + one["offset"])
    return jobs


def _link_clients(jobs: list[dict[str, float]]) -> None:
    """Joins each client's jobs in a ring, and names the client after the first of them."""
    rings: dict[float, list[int]] = {}
    for index, job in enumerate(jobs):
        if job.get("client", NONE) >= 0:
            rings.setdefault(job["client"], []).append(index)
        job["sibling"] = index
    for ring in rings.values():
        for index, sibling in zip(ring, [*ring[1:], ring[0]], strict=True):
            jobs[index] |= {"sibling": sibling, "client": ring[0]}


def jobs_of(problem: TeamProblem) -> Jobs:
    """Visits that no plan can hold get no job."""
    crews = [crew_fees(problem, index) for index in range(len(problem.visits))]
    jobs = _first_jobs(problem, {index for index, crew in enumerate(crews) if crew})
    assignment_costs = [crews[int(job["visit"])][0] for job in jobs]
    for index, job in enumerate(jobs[:]):
        for costs in crews[int(job["visit"])][1:]:
            jobs.append(job | {"partner": index})
            job["partner"] = len(jobs) - 1
            assignment_costs.append(costs)

    typical_wait = rules_of(problem).break_weight
    shifts = []
    for index, carer in enumerate(problem.shifts):
        rest = len(jobs) if carer.break_minutes > 0 else NONE
        opens = whole_minutes(carer.shift_start)
        shifts.append(
            (carer.start_place, carer.end_place, carer.mode, rest, opens, carer.shift_end, carer.cost)
        )
        if rest != NONE:
            earliest, latest = whole_window(carer.break_earliest, carer.break_latest)
            window = {"earliest": min(max(earliest, opens), latest), "latest": latest}
            jobs.append({"visit": BREAK, "mean": carer.break_minutes, "weight": typical_wait} | window)
            assignment_costs.append(np.where(np.arange(len(problem.shifts)) == index, 0.0, np.inf))
    _link_clients(jobs)

    records = np.zeros(len(jobs), JOB)
    for name in JOB.names or ():
        default = NONE if JOB[name].kind == "i" else 0.0
        records[name] = [job.get(name, default) for job in jobs]
    records["urgency"] = urgency(records["weight"], rules_of(problem).idle_weight)
    weights = (
        problem.travel_weight,
        rules_of(problem).idle_weight,
        problem.overtime_weight,
        problem.continuity_weight,
        typical_wait,
        problem.travel_scv,
    )
    return Jobs(
        records,
        np.array(shifts, SHIFT),
        np.array([weights], WEIGHTS),
        np.array(assignment_costs, float).reshape(len(jobs), len(shifts)),
        np.require(problem.travel, float, ["C", "W"]),
        lateness_table(),
    )
