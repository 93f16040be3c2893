"""Plans whole office days and scores them by simulation, beside PyVRP: `python -m benchmarks.team_days`.

The full run takes about seven minutes. `--quick` gives every search a fifth of its time.
"""

import argparse
import csv
import math
import multiprocessing
import random
import runpy
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks.team_pyvrp import can_plan, plan_with_pyvrp
from benchmarks.team_simulation import broken_rules, probability_errors, simulate
from ras_desktop import importing, planning
from ras_desktop.day import Day, Place, Plan, Settings
from ras_desktop.planning.translating.translation import Translation
from ras_desktop.reports import plan_json
from ras_desktop.task import Task
from solver.team import api
from solver.team.problem import TeamProblem, Timetable
from tests.builders import a_carer, a_visit

SHARED = Path(__file__).resolve().parents[2] / "shared"
CALLS = ((420, 570), (690, 810), (990, 1140))  # Morning, noon and evening.
COLUMNS = (
    *("Day", "Visits", "Limit (s)", "First plan (s)", "Rules broken", "Simulated cost", "Predicted"),
    *("Within 15 min", "Worst probability (points)", "Against prototype"),
    *("PyVRP", "PyVRP padded", "Best PyVRP, our times"),
)


def made_up_day(visits: int, carers: int, calls: int, durations: Sequence[int], doubles: float = 0.0) -> Day:
    """A town that grows with its clients. They have three calls in the usual windows, or one at any hour."""
    rng = random.Random(visits)
    size = 0.006 * math.sqrt(visits / calls)
    made = []
    for client in range(visits // calls):
        place = Place(latitude=52 + rng.uniform(-size, size), longitude=5 + 1.6 * rng.uniform(-size, size))
        needed, skills = 1 + (rng.random() < doubles), ("nursing",) * (rng.random() < 0.2)
        opens = rng.randrange(420, 1020)
        for call, window in enumerate(CALLS if calls == 3 else [(opens, opens + rng.choice((60, 120, 180)))]):
            minutes = rng.choice(durations)
            spread = minutes * rng.uniform(0.15, 0.6)
            visit = a_visit(f"V{client}-{call}", f"Client {client}", minutes, spread, place, *window)
            made.append(replace(visit, skills=skills, carers_needed=needed))
    team = tuple(a_carer(f"Carer {n}", 400, 1200, ("nursing",) * (n % 3 == 0)) for n in range(carers))
    office = Place(latitude=52.0, longitude=5.0)
    return Day(
        visits=tuple(made), carers=team, settings=Settings(office=office, continuity_weight=0, round_to=1)
    )


def timed_plan(day: Day, seconds: float) -> tuple[Plan, float]:
    """The plan, and the seconds until the first complete one."""
    began, moments = time.perf_counter(), []
    task = Task(on_partial=lambda _: moments.append(time.perf_counter()))
    return planning.plan_day(day, time_limit=seconds, task=task), moments[0] - began


def rival_costs(
    problem: TeamProblem, seconds: float, cost: Callable[[Timetable], float]
) -> list[float | None]:
    """PyVRP plain, padded, and the better of those routes with our times. None where a rule is broken."""
    if not can_plan(problem):
        return [None] * 3
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # PyVRP warns when it finds no plan that is on time.
        plans = [plan_with_pyvrp(problem, seconds, padding) for padding in (0.0, 0.5)]
    plans += [api.fit_times(problem, [route.order for route in plan]).timetable for plan in plans]
    costs = [None if broken_rules(problem, plan) else cost(plan) for plan in plans]
    return [*costs[:2], min(filter(None, costs[2:]), default=None)]


def day_row(
    name: str, day: Day, pace: float, score: Callable[[Any], Any] | None, prototype: float | None
) -> list[object]:
    """`score` is the shared scorer for this day. Made-up days are scored by our own simulation."""
    seconds = pace * (30 if len(day.visits) > 150 else 10)
    plan, first = timed_plan(day, seconds)
    translation = Translation(day, plan)
    problem, timetable = translation.problem, translation.timetable(plan)
    outcome = simulate(problem, timetable)
    errors = probability_errors(api.evaluate(problem, timetable), outcome)
    faults, cost = broken_rules(problem, timetable) + list(plan.unplanned), outcome.cost
    if score:
        faults, cost = score(plan_json(day, plan))
    rivals = rival_costs(problem, seconds, lambda times: simulate(problem, times).cost)
    return [
        *(name, len(day.visits), f"{seconds:g}", f"{first:.2f}", len(faults), f"{cost:.0f}"),
        *(f"{plan.cost / cost - 1:+.1%}", f"{plan.on_time:.1%}", f"{max(errors.values()):.1f}"),
        f"{cost / prototype - 1:+.2%}" if prototype else "–",
        *(f"{rival:.0f} ({rival / cost - 1:+.0%})" if rival else "–" for rival in rivals),
    ]


def print_head(title: str, columns: Sequence[str]) -> None:
    print(f"\n## {title}\n")
    print_row(columns)
    print_row(["---"] * len(columns))


def print_row(cells: Sequence[object]) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def shared_days(pace: float) -> None:
    scorer = runpy.run_path(str(SHARED / "tools" / "score_day.py"))
    with (SHARED / "days" / "reference.csv").open(encoding="utf-8") as file:
        prototypes = {row["day"]: float(row["prototype"]) for row in csv.DictReader(file)}
    print_head("Reference days", COLUMNS)
    for path in sorted((SHARED / "days").glob("*.xlsx")):

        def score(answer: Any, book: Any = scorer["read_day"](path)) -> tuple[list[str], float]:  # noqa: B008
            return scorer["broken_rules"](book, answer), scorer["simulate"](book, answer)["cost"]

        print_row(day_row(path.stem, importing.read_list(path).day, pace, score, prototypes.get(path.stem)))


def made_up_days(pace: float) -> None:
    print_head("Made-up days", COLUMNS)
    for name, day in {
        "short visits": made_up_day(150, 7, 1, (5, 10, 15)),
        "three calls": made_up_day(150, 14, 3, (10, 15, 30)),
        "lightly loaded": made_up_day(45, 15, 1, (15, 30, 60)),
        "three calls, doubles": made_up_day(120, 14, 3, (10, 15, 30), doubles=0.2),
        "overloaded, doubles": made_up_day(100, 6, 1, (15, 30, 45), doubles=0.2),
    }.items():
        print_row(day_row(name, day, pace, None, None))


def size_row(visits: int, seconds: float) -> list[object]:
    """Runs in a process of its own, so that the peak memory is this day's."""
    import resource

    planning.prepare()
    day = made_up_day(visits, visits // 10, 1, (15, 30, 45))
    began = time.perf_counter()
    plan, first = timed_plan(day, seconds)
    took = time.perf_counter() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    figures = (f"{first:.2f}", f"{1e6 * first / visits**2:.2f}", f"{seconds:g}", f"{took:.1f}", f"{peak:.0f}")
    return [visits, len(plan.unplanned), *figures]


def sizes(pace: float) -> None:
    times = ("First plan (s)", "Per matrix entry (µs)", "Limit (s)", "Taken (s)")
    print_head("Growth", ("Visits", "Unplanned", *times, "Peak memory (MB)"))
    for visits in (300, 1000, 3000):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print_row(pool.apply(size_row, (visits, 15 * pace)))


def main() -> None:
    parts = {"sizes": sizes, "reference": shared_days, "made-up": made_up_days}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--only", choices=parts)
    options = parser.parse_args()
    planning.prepare()
    for name, part in parts.items():
        if options.only in (None, name):
            part(0.2 if options.quick else 1.0)


if __name__ == "__main__":
    main()
