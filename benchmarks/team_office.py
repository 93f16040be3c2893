"""An office's own plan beside ours, and its week: `python -m benchmarks.team_office [LIST ...]`.

Without a list it plans a made-up office, in about three minutes. `--quick` gives every search a fifth of its
time. Figures come from the benchmarks' own simulation.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.reporting import print_head, print_row
from benchmarks.team_made_up import made_up_office
from benchmarks.team_simulation import broken_rules, crews_of, simulate
from ras_desktop import importing, planning
from ras_desktop.day import Day, Plan, Week
from ras_desktop.day.week import steadiness
from ras_desktop.planning.translating.translation import Translation
from solver.team.problem import BREAK, ON_TIME_MINUTES

DAY_SECONDS, WEEK_SECONDS = 15.0, 60.0


class Score(NamedTuple):
    faults: int  # Broken rules and unplanned visits.
    cost: float  # Of travel, idle time, waiting, overtime and continuity.
    on_time: float
    worst_gap_kept: float  # The lowest chance that the actual starts keep a sure gap.


def score(day: Day, plan: Plan) -> Score:
    translation = Translation(day, plan)
    problem, timetable = translation.problem, translation.timetable(plan)
    outcome, crews = simulate(problem, timetable), crews_of(timetable)
    starts = {timetable[shift].order[position]: times for (shift, position), times in outcome.starts.items()}
    starts = {
        visit: times for visit, times in starts.items() if visit != BREAK and not problem.visits[visit].duty
    }
    on_time = fmean(
        (times <= min(crews[visit].values()) + ON_TIME_MINUTES).mean() for visit, times in starts.items()
    )
    sure = [link for link in problem.links if link.sure and {link.first, link.second} <= starts.keys()]
    kept = [(starts[link.second] - starts[link.first] >= link.min_gap).mean() for link in sure]
    teams: dict[int, list[set[int | None]]] = {}
    for visit in (visit for visit in starts if problem.visits[visit].client >= 0):
        teams.setdefault(problem.visits[visit].client, []).append(
            {problem.shifts[s].carer for s in crews[visit]}
        )
    extra_faces = sum(len(set().union(*own)) - max(map(len, own)) for own in teams.values())
    faults = len(broken_rules(problem, timetable)) + len(plan.unplanned)
    return Score(
        faults, outcome.cost + problem.continuity_weight * extra_faces, on_time, min(kept, default=1.0)
    )


def day_table(name: str, day: Day, seconds: float) -> None:
    def row(title: str, plan: Plan) -> None:
        result, given = score(day, plan), [visit for visit in day.visits if visit.current_carers]
        same = [set(visit.current_carers) == set(plan.carers_by_visit.get(visit.id, ())) for visit in given]
        figures = (f"{result.cost:,.0f}", f"{plan.cost / result.cost - 1:+.1%}", f"{result.on_time:.1%}")
        print_row(
            (
                title,
                result.faults,
                *figures,
                f"{result.worst_gap_kept:.1%}",
                f"{fmean(same):.0%}" if same else "–",
            )
        )

    columns = (
        "Plan",
        "Rules broken",
        "Simulated cost",
        "Predicted",
        "Within 15 min",
        "Worst gap kept",
        "Same carer",
    )
    print_head(columns, f"{name}: {len(day.visits)} visits, {seconds:g} s")
    if own := planning.own_plan(day):
        row("The office's own", own)
        for title, most in (("Times only", 0), ("Ten changes", 10), ("Free, at a price", None)):
            limited = replace(day, settings=replace(day.settings, max_changes=most))
            row(title, planning.plan_day(limited, time_limit=seconds))
    row("Fresh", planning.plan_day(day, time_limit=seconds, fresh=True))


def week_table(name: str, week: Week, seconds: float) -> None:
    def row(title: str, planned: Week, began: float) -> None:
        took, steady = time.perf_counter() - began, steadiness(planned)
        scores = [score(day, plan) for day, plan in planned.planned]
        figures = (f"{fmean(s.cost for s in scores):,.0f}", f"{fmean(s.on_time for s in scores):.1%}")
        habits = (f"{steady.faces_a_client:.2f}", f"{steady.steady_times:.1%}")
        print_row((title, f"{took:.0f}", sum(s.faults for s in scores), *figures, *habits))

    columns = (
        "Plan",
        "Taken (s)",
        "Rules broken",
        "Simulated cost a day",
        "Within 15 min",
        "Faces a client",
        "Steady times",
    )
    print_head(columns, f"{name}: {len(week.days)} days, {seconds:g} s")
    began, apart = time.perf_counter(), week
    for index, each in enumerate(week.days):
        plan = planning.plan_day(each.day, time_limit=seconds / len(week.days), fresh=True)
        apart = apart.with_day(index, each.day, plan)
    row("Each day by itself", apart, began)
    began = time.perf_counter()
    row("As a whole", planning.plan_week(week, time_limit=seconds), began)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lists", nargs="*", type=Path, metavar="LIST")
    parser.add_argument("--quick", action="store_true")
    options = parser.parse_args()
    pace = 0.2 if options.quick else 1.0
    planning.prepare()
    weeks = [(path.stem, importing.read_week(path).week) for path in options.lists]
    for name, week in weeks or [("Made-up office", made_up_office(days=days)) for days in (1, 7)]:
        if len(week.days) > 1:
            week_table(name, week, pace * WEEK_SECONDS)
        else:
            day_table(name, week.days[0].day, pace * DAY_SECONDS)


if __name__ == "__main__":
    main()
