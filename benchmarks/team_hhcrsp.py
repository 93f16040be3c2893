"""The standard benchmark of home health care routing: `python -m benchmarks.team_hhcrsp LIST ...`.

Each list is an instance as a workbook, with fixed times. Only our orders are scored: every visit starts as
soon as it can, and the cost is a third of travel, total lateness and greatest lateness together. A file
`best-known.csv` beside the lists, with the columns `instance` and `best_known`, has the costs to beat.
"""

import argparse
import csv
import math
from itertools import pairwise
from pathlib import Path
from statistics import fmean

from benchmarks.reporting import print_head, print_row
from benchmarks.team_simulation import broken_rules
from ras_desktop import importing, planning
from ras_desktop.planning.translating.translation import Translation
from solver.team.problem import TeamProblem, Timetable


def published_cost(problem: TeamProblem, timetable: Timetable) -> float:
    """Infinite if no starts keep the gaps in these orders."""
    visits, travel = problem.visits, 0.0
    start = [visit.earliest for visit in visits]
    bounds = [(link.first, link.second, link.min_gap) for link in problem.links]
    bounds += [(link.second, link.first, -link.max_gap) for link in problem.links]
    for shift, (_, order, _) in zip(problem.shifts, timetable, strict=True):
        if order:
            places = [shift.start_place, *(visits[visit].place for visit in order), shift.end_place]
            journeys = problem.travel[shift.mode, places[:-1], places[1:]]
            start[order[0]] = max(start[order[0]], shift.shift_start + journeys[0])
            legs = zip(pairwise(order), journeys[1:], strict=False)
            bounds += [(one, other, visits[one].mean + minutes) for (one, other), minutes in legs]
            travel += journeys.sum()
    for _ in visits:
        for first, second, minutes in bounds:
            start[second] = max(start[second], start[first] + minutes)
    if any(start[second] < start[first] + minutes for first, second, minutes in bounds):
        return math.inf
    late = [max(time - visit.latest, 0.0) for time, visit in zip(start, visits, strict=True)]
    return (travel + sum(late) + max(late)) / 3


def best_known(path: Path) -> float | None:
    table = path.with_name("best-known.csv")
    rows = csv.DictReader(table.read_text(encoding="utf-8").splitlines() if table.is_file() else [])
    return next((float(row["best_known"]) for row in rows if row["instance"] == path.stem), None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lists", nargs="+", type=Path, metavar="LIST")
    parser.add_argument("--seconds", type=float, default=30.0)
    options = parser.parse_args()
    planning.prepare()
    print_head(
        ("Instance", "Visits", "Rules broken", "Our cost", "Best known", "Difference"),
        f"{options.seconds:g} s each",
    )
    differences = []
    for path in options.lists:
        day = importing.read_list(path).day
        plan = planning.plan_day(day, time_limit=options.seconds)
        translation = Translation(day, plan)
        problem, timetable = translation.problem, translation.timetable(plan)
        cost, best = published_cost(problem, timetable), best_known(path)
        differences += [cost / best - 1] if best else []
        faults = len(broken_rules(problem, timetable)) + len(plan.unplanned)
        beside = (f"{best:.1f}", f"{differences[-1]:+.1%}") if best else ("–", "–")
        print_row((path.stem, len(day.visits), faults, f"{cost:.1f}", *beside))
    if differences:
        print_row(("Mean", "", "", "", "", f"{fmean(differences):+.1%}"))


if __name__ == "__main__":
    main()
