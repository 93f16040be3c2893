"""What the rest of the program calls. Importing this module loads numba."""

import math
from dataclasses import replace

import numpy as np

from solver.control import Limits, Progress
from solver.team.one_carer import paper_instance, shift_binds, solve_alone
from solver.team.problem import Link, Schedule, Shift, TeamProblem, Visit
from solver.team.search.searching import Reporter, TeamSearch
from solver.team.search.starting import Start
from solver.team.timing.schedules import evaluate, fit_times
from solver.team.timing.slots import best_slots

__all__ = ["best_slots", "evaluate", "fit_times", "search", "warm_up"]

_PAPER_SHARE = 0.4  # Of the time, where the paper's answer is only a start because the shift ends too soon.


class _Reports:
    """Passes on only gains from successive searches, each of which has a `span` of the progress."""

    def __init__(self, progress: Reporter | None) -> None:
        self._progress, self._cost = progress, math.inf
        self.span = (0.0, 1.0)

    def __call__(self, news: Progress[Schedule]) -> None:
        best = news.best if news.best and news.best.cost < self._cost else None
        self._cost = best.cost if best else self._cost
        if self._progress:
            self._progress(Progress(self.span[0] + (self.span[1] - self.span[0]) * news.fraction, best))


def search(
    problem: TeamProblem,
    limits: Limits,
    seed: int = 1,
    start: Start | None = None,
    progress: Reporter | None = None,
) -> Schedule:
    """The best schedule found within the limits. It holds every visit that the hard rules allow.

    `start` may be partial or break rules. `progress` gets a complete schedule at once, and better ones later.
    """
    team, instance = TeamSearch(problem, seed, start), paper_instance(problem)
    if progress is None and instance is None:
        return team.run(limits, None)
    first = team.best_so_far()
    report = _Reports(progress)
    report(Progress(0.0, first))
    if instance is None or limits.stopped():
        return team.run(limits, report)

    share = _PAPER_SHARE if shift_binds(problem, first) else 1.0
    report.span = (0.0, share)
    part = limits if limits.seconds is None else replace(limits, seconds=share * limits.seconds)
    alone = solve_alone(problem, instance, part, seed, report if progress else None)
    schedules = [alone, first]
    if shift_binds(problem, alone) and not limits.stopped():
        report.span = (share, 1.0)
        schedules.append(TeamSearch(problem, seed, [alone.timetable[0].order]).run(limits, report))
    return min(schedules, key=lambda schedule: schedule.cost)


def warm_up() -> None:
    """Compiles or loads every kernel."""
    visits = (Visit(1, 30.0, 80.0, 3.0), Visit(1, 20.0, 40.0, 3.0, carers_needed=2))
    travel = np.array([[[0.0, 10.0], [10.0, 0.0]]])
    problem = TeamProblem(visits, (Shift(0, 0, 0.0),) * 2, travel, np.zeros((2, 2)), np.ones((2, 2), bool))
    search(replace(problem, links=(Link(0, 1, 30.0),)), Limits(iterations=2), start=[(0,), ()])
