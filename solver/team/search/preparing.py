"""A problem as the search's jobs."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.team.problem import BREAK, HERE, TeamProblem, Visit
from solver.team.records import NONE, Records
from solver.team.rules import (
    FAIRNESS_SCALE,
    crew_fees,
    gamma_third,
    needs_other_carer,
    rules_of,
    starts_together,
    whole_minutes,
    whole_window,
)
from solver.team.search.jobs import BOUND, JOB, SHIFT, TERMS, Jobs
from solver.team.search.lateness import lateness_table
from solver.team.search.network import Network, groups_of, network_of
from solver.team.taut_string import urgency

Fields = dict[str, float]

# In minutes of waiting. Planning a visit goes before the limit on changes, and both before all real costs.
_EXCESS_CHANGE, _UNPLANNED = 1e5, 1e6
_PINNED = 30.0  # A pinned visit or a duty is left out last.


def is_certain(problem: TeamProblem) -> bool:
    """Whether no time varies and nothing is gained by starting a visit later than need be."""
    return (
        problem.travel_scv == problem.idle_weight == 0
        and problem.traffic is None
        and not any(shift.break_minutes for shift in problem.shifts)
        and not any(v.variance or v.cancellation_chance or v.usual or v.duty for v in problem.visits)
    )


def _records(rows: Sequence[Fields], kind: np.dtype[Any]) -> Records:
    """An index that a row leaves out is NONE, and a number zero."""
    records = np.zeros(len(rows), kind)
    for name in kind.names or ():
        default = NONE if kind[name].kind == "i" else 0.0
        records[name] = [row.get(name, default) for row in rows]
    return records


def _duration(visit: Visit) -> Fields:
    """The moments of a duration that is zero if the visit is cancelled."""
    off, on, mean = visit.cancellation_chance, 1 - visit.cancellation_chance, visit.mean
    third = gamma_third(mean, visit.variance) + 3 * off * mean * visit.variance + off * (off - on) * mean**3
    return {"mean": on * mean, "variance": on * (visit.variance + off * mean**2), "third": on * third}


def _visit_job(problem: TeamProblem, index: int, window: tuple[float, float]) -> Fields:
    visit, rules = problem.visits[index], rules_of(problem)
    usual = visit.usual if visit.usual and problem.usual_weight else (-math.inf, math.inf)
    weight = rules.break_weight if visit.duty else visit.wait_weight
    importance = (_PINNED if visit.duty or visit.pinned_shifts else 1.0) / visit.carers_needed
    return _duration(visit) | {
        "visit": index,
        "place": visit.place,
        "duty": visit.duty,
        "workload": 0.0 if visit.duty else visit.mean,
        "weight": weight,
        "earliest": window[0],
        "latest": window[1],
        "own_latest": rules.windows[index][1],
        "usual_from": usual[0],
        "usual_to": usual[1],
        "unplanned_cost": _UNPLANNED * importance * (rules.break_weight + weight / 10),
    }


def _break_job(problem: TeamProblem, index: int) -> Fields:
    shift, weight = problem.shifts[index], rules_of(problem).break_weight
    earliest, latest = whole_window(shift.break_earliest, shift.break_latest)
    return {
        "visit": BREAK,
        "place": HERE,
        "duty": True,
        "mean": shift.break_minutes,
        "weight": weight,
        "earliest": min(max(earliest, whole_minutes(shift.shift_start)), latest),
        "latest": latest,
        "usual_from": -math.inf,
        "usual_to": math.inf,
        "unplanned_cost": _UNPLANNED * _PINNED**2 * weight,
    }


def _join_in_rings(jobs: list[Fields], field: str, rings: Iterable[list[int]]) -> None:
    for index, job in enumerate(jobs):
        job[field] = index
    for ring in rings:
        for index, following in zip(ring, [*ring[1:], ring[0]], strict=True):
            jobs[index][field] = following


def _bounds(
    problem: TeamProblem, network: Network, jobs: list[Fields], seats: dict[int, list[int]], certain: bool
) -> Records:
    """Also tells the jobs of their bounds, teams and ties."""
    found: list[dict[int, Fields]] = [{} for _ in jobs]

    def note(firsts: list[int], seconds: list[int], forward: Fields, backward: Fields) -> None:
        for first, second in ((a, b) for a in firsts for b in seconds if a != b):
            for own, other, fields in ((second, first, forward), (first, second, backward)):
                loose = {"other": other, "apart": 0, "sure": 0, "min_gap": -math.inf, "max_gap": math.inf}
                found[own].setdefault(other, loose).update(fields)

    for one, gaps in network.min_gaps.items():
        for other, minutes in gaps.items():
            # The windows may see to it already, though not to the actual starts.
            if certain or network.windows[one][1] + minutes > network.windows[other][0]:
                note(seats[one], seats[other], {"min_gap": minutes}, {"max_gap": -minutes})
    for link in network.links:
        first, second, minutes = (
            seats[link.first],
            seats[link.second],
            network.min_gaps[link.first][link.second],
        )
        if needs_other_carer(problem, link):
            note(first, second, {"apart": 1}, {"apart": 1})
        if link.sure:
            note(first, second, {"sure": 1, "min_gap": minutes}, {"sure": -1, "max_gap": -minutes})
    together = [
        (seats[link.first][0], seats[link.second][0]) for link in network.links if starts_together(link)
    ]
    for team in groups_of([*together, *(pair for pair in seats.values() if len(pair) == 2)]):
        at_once: Fields = {"apart": 1, "min_gap": 0.0, "max_gap": 0.0}
        note(team, team, at_once, at_once)
        for index in team:
            jobs[index]["team"] = team[0]

    rows: list[Fields] = []
    ties: list[tuple[int, int]] = []
    for index, bounds in enumerate(found):
        jobs[index] |= {"first_bound": len(rows), "end_bound": len(rows) + len(bounds)}
        rows += bounds.values()
        ties += [(index, other) for other, b in bounds.items() if b["max_gap"] - b["min_gap"] < math.inf]
    _join_in_rings(jobs, "tied", groups_of(ties))
    return _records(rows, BOUND)


def _face_costs(problem: TeamProblem, jobs: list[Fields], seats: dict[int, list[int]]) -> NDArray[np.float64]:
    """Also tells the jobs of their clients."""
    rings: dict[int, list[int]] = {}
    for index, own in seats.items():
        if (visit := problem.visits[index]).client >= 0 and not visit.duty:
            rings.setdefault(visit.client, []).extend(own)
    _join_in_rings(jobs, "sibling", rings.values())
    for row, ring in enumerate(rings.values()):
        for index in ring:
            jobs[index]["client"] = row
    costs = np.full((len(rings), len(problem.shifts)), float(problem.continuity_weight))
    if problem.face_cost is not None:
        costs += problem.face_cost[list(rings)][:, rules_of(problem).carer_of]
    return costs


def _changes_left(
    problem: TeamProblem, jobs: list[Fields], seats: dict[int, list[int]], allowed: NDArray[np.bool_]
) -> int:
    """The limit, less the changes that no plan can avoid. Tells the other jobs of their current carers."""
    if problem.current is None or problem.max_changes is None:
        return NONE
    carer_of, left = np.array(rules_of(problem).carer_of), problem.max_changes
    for visit, own in seats.items():
        shifts = [np.flatnonzero(carer_of == carer) for carer in np.flatnonzero(problem.current[visit])]
        if len(shifts) > len(own) or not all(allowed[own][:, each].any() for each in shifts):
            left -= 1
            continue
        for index in own:
            jobs[index].update(zip(("current", "other_current"), (int(s[0]) for s in shifts), strict=False))
    return max(left, 0)


def _traffic(problem: TeamProblem) -> NDArray[np.float64]:
    if problem.traffic is None:
        return np.ones(1)
    minutes = np.arange(max(math.ceil(problem.traffic.times[-1]), 0) + 1) + 0.5
    return np.interp(minutes, problem.traffic.times, problem.traffic.factors)


def _shifts(problem: TeamProblem, breaks: dict[int, int]) -> Records:
    rules, traffic, rows = rules_of(problem), problem.traffic, list[Fields]()
    last_of: dict[int, int] = {}
    for index, (shift, carer) in enumerate(zip(problem.shifts, rules.carer_of, strict=True)):
        length = rules.shift_minutes[carer]
        rows.append(
            {
                "carer": rows[last_of[carer]]["carer"] if carer in last_of else index,
                "start_place": shift.start_place,
                "end_place": shift.end_place,
                "mode": shift.mode,
                "in_traffic": traffic is not None and shift.mode in traffic.modes,
                "break_job": breaks.get(index, NONE),
                "shift_start": whole_minutes(shift.shift_start),
                "shift_end": shift.shift_end,
                "last_appointment": np.floor(shift.last_appointment),
                "worst_traffic": rules.worst_traffic[index],
                "carer_cost": shift.cost,
                "max_workload": math.inf if problem.max_workload is None else problem.max_workload[carer],
                "fairness": FAIRNESS_SCALE * problem.fairness_weight / length if length else 0.0,
            }
        )
        if carer in last_of:
            rows[last_of[carer]]["next_shift"] = index
        last_of[carer] = index
    return _records(rows, SHIFT)


def jobs_of(problem: TeamProblem, certain: bool = False) -> Jobs:
    """Visits that no crew may do, or that contradict their links, get no job."""
    rules = rules_of(problem)
    crews = {index: crew for index in range(len(problem.visits)) if (crew := crew_fees(problem, index))}
    network = network_of(problem, crews, spread=not certain)
    jobs: list[Fields] = []
    costs: list[NDArray[np.float64]] = []
    seats: dict[int, list[int]] = {}  # The jobs of each visit.
    for visit, window in network.windows.items():
        job, first = _visit_job(problem, visit, window), len(jobs)
        jobs += [job] if len(crews[visit]) == 1 else [job | {"partner": first + 1}, job | {"partner": first}]
        costs += crews[visit]
        seats[visit] = list(range(first, len(jobs)))
    breaks = {}
    for index, shift in enumerate(problem.shifts):
        if shift.break_minutes > 0:
            breaks[index] = len(jobs)
            jobs.append(_break_job(problem, index))
            costs.append(np.where(np.arange(len(problem.shifts)) == index, 0.0, np.inf))

    assignment_cost = np.array(costs, float).reshape(len(jobs), len(problem.shifts))
    bounds, face_cost = _bounds(problem, network, jobs, seats, certain), _face_costs(problem, jobs, seats)
    terms: Fields = {
        "certain": certain,
        "counts_workload": problem.fairness_weight > 0 or problem.max_workload is not None,
        "max_changes": _changes_left(problem, jobs, seats, np.isfinite(assignment_cost)),
        "travel": problem.travel_weight,
        "idle": 0.0 if certain else rules.idle_weight,
        "overtime": problem.overtime_weight,
        "usual": problem.usual_weight,
        "sure": rules.sure_weight,
        "typical_wait": rules.break_weight,
        "fairness": FAIRNESS_SCALE * problem.fairness_weight / (rules.shift_minutes.sum() or 1.0),
        "excess_change": _EXCESS_CHANGE * rules.break_weight,
        "least_traffic": min(1.0, *problem.traffic.factors) if problem.traffic else 1.0,
        "travel_scv": problem.travel_scv,
    }
    records = _records(jobs, JOB)
    records["urgency"] = urgency(records["weight"], rules.idle_weight)
    return Jobs(
        job=records,
        bound=bounds,
        shift=_shifts(problem, breaks),
        terms=_records([terms], TERMS),
        assignment_cost=assignment_cost,
        face_cost=face_cost,
        travel=np.require(problem.travel, float, ["C", "W"]),
        traffic=_traffic(problem),
        table=lateness_table(),
    )
