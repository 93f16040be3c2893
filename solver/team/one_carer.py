"""One carer without windows is the paper's problem, for which `solver.solve` is the better search."""

import math
from dataclasses import replace
from itertools import accumulate

import numpy as np

from solver.algorithms import solve
from solver.control import Limits, Progress
from solver.instance import Instance
from solver.solution import Solution
from solver.team.problem import Schedule, TeamProblem
from solver.team.rules import rules_of, whole_minutes
from solver.team.search.searching import Reporter
from solver.team.timing.schedules import finish
from solver.team.timing.timing import Timing

_NEGLIGIBLE_MINUTES = 0.01


def paper_instance(problem: TeamProblem) -> Instance | None:
    """The problem in the paper's terms, if no rule but the end of the shift sets it apart."""
    if len(problem.shifts) != 1 or not problem.visits:
        return None
    carer, visits = problem.shifts[0], problem.visits
    allowed = problem.skilled.all() and np.isfinite(problem.assignment_cost).all()
    windows = rules_of(problem).windows
    windowless = all(
        first <= whole_minutes(carer.shift_start) and last == math.inf for first, last in windows
    )
    plain = all(v.carers_needed == 1 and not (v.duty or v.usual or v.cancellation_chance) for v in visits)
    unlimited = carer.last_appointment == math.inf and (
        problem.max_workload is None or np.isinf(problem.max_workload).all()
    )
    if (
        not (allowed and windowless and plain and unlimited)
        or problem.links
        or problem.traffic
        or carer.break_minutes > 0
    ):
        return None
    places = [visit.place for visit in visits]
    distances = problem.travel[carer.mode][np.ix_([carer.start_place, *places], [carer.end_place, *places])]
    scv = [visit.variance / visit.mean**2 if visit.mean else 0.0 for visit in visits]
    try:
        return Instance(
            distances,
            np.full(distances.shape, problem.travel_scv),
            np.array([0.0, *(visit.mean for visit in visits)]),
            np.array([0.0, *scv]),
            problem.travel_weight,
            problem.idle_weight,
            np.array([0.0, *(visit.wait_weight for visit in visits)]),
        )
    except ValueError:  # Too many clients or too wide a spread for that solver.
        return None


def shift_binds(problem: TeamProblem, schedule: Schedule) -> bool:
    return problem.overtime_weight > 0 and schedule.figures[0].overtime > _NEGLIGIBLE_MINUTES


def solve_alone(
    problem: TeamProblem, instance: Instance, limits: Limits, seed: int, progress: Reporter | None
) -> Schedule:
    """The paper solver's tour, with its optimal gaps turned into the best rounded times."""

    def timing(solution: Solution) -> Timing:
        order = tuple(client - 1 for client in solution.tour)
        times = [problem.shifts[0].shift_start + time for time in accumulate(solution.gaps)]
        return Timing(problem, {0: order}, {}, {}, dict(zip(order, times, strict=True)))

    def report(news: Progress[Solution]) -> None:
        if progress:
            progress(Progress(news.fraction, finish(timing(news.best), {}) if news.best else None))

    seconds = None if limits.seconds is None else max(0.97 * limits.seconds - limits.elapsed() - 0.02, 0.0)
    solution = solve(
        instance, "lns", seconds, abs(seed), limits.iterations, report if progress else None, limits.stop
    )
    best = timing(solution)
    clock = replace(limits, iterations=None)
    best.improve(lambda: clock.used(0) >= 1)
    return finish(best, {}, iterations=solution.iterations)
