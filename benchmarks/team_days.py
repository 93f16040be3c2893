"""Plans whole days and scores them by simulation, beside PyVRP: `python -m benchmarks.team_days [LIST ...]`.

Without a list it plans made-up days and shows how the search grows with the day, in about four minutes.
`--quick` gives every search a fifth of its time.
"""

import argparse
import multiprocessing
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path

from benchmarks.reporting import print_head, print_row
from benchmarks.team_made_up import made_up_day
from benchmarks.team_pyvrp import can_plan, plan_with_pyvrp
from benchmarks.team_simulation import broken_rules, probability_errors, simulate
from ras_desktop import importing, planning
from ras_desktop.day import Day, Plan
from ras_desktop.planning.translating.translation import Translation
from ras_desktop.task import Task
from solver.team import api
from solver.team.problem import TeamProblem, Timetable

COLUMNS = (
    *("Day", "Visits", "Limit (s)", "First plan (s)", "Rules broken", "Simulated cost", "Predicted"),
    *("Within 15 min", "Worst probability (points)", "PyVRP", "PyVRP padded", "Best PyVRP, our times"),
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


def day_row(name: str, day: Day, pace: float, rivals: bool) -> list[object]:
    """Costs are of travel, idle time, waiting and overtime."""
    seconds = pace * (30 if len(day.visits) > 150 else 10)
    plan, first = timed_plan(day, seconds)
    translation = Translation(day, plan)
    problem, timetable = translation.problem, translation.timetable(plan)
    outcome = simulate(problem, timetable)
    errors = probability_errors(api.evaluate(problem, timetable), outcome)
    faults, cost = broken_rules(problem, timetable) + list(plan.unplanned), outcome.cost
    others = (
        rival_costs(problem, seconds, lambda times: simulate(problem, times).cost) if rivals else [None] * 3
    )
    return [
        *(name, len(day.visits), f"{seconds:g}", f"{first:.2f}", len(faults), f"{cost:.0f}"),
        *(f"{plan.cost / cost - 1:+.1%}", f"{plan.on_time:.1%}", f"{max(errors.values()):.1f}"),
        *(f"{rival:.0f} ({rival / cost - 1:+.0%})" if rival else "–" for rival in others),
    ]


def made_up_days() -> dict[str, Day]:
    return {
        "short visits": made_up_day(150, 7, 1, (5, 10, 15)),
        "three calls": made_up_day(150, 14, 3, (10, 15, 30)),
        "lightly loaded": made_up_day(45, 15, 1, (15, 30, 60)),
        "three calls, doubles": made_up_day(120, 14, 3, (10, 15, 30), doubles=0.2),
        "overloaded, doubles": made_up_day(100, 6, 1, (15, 30, 45), doubles=0.2),
    }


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
    print_head(("Visits", "Unplanned", *times, "Peak memory (MB)"), "Growth")
    for visits in (300, 1000, 3000):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print_row(pool.apply(size_row, (visits, 15 * pace)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lists", nargs="*", type=Path, metavar="LIST")
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--alone", action="store_true", help="without PyVRP")
    options = parser.parse_args()
    pace = 0.2 if options.quick else 1.0
    planning.prepare()
    if not options.lists:
        sizes(pace)
    print_head(COLUMNS, "Days")
    for name, day in ({p.stem: importing.read_list(p).day for p in options.lists} or made_up_days()).items():
        print_row(day_row(name, day, pace, not options.alone))


if __name__ == "__main__":
    main()
