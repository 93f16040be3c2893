"""What the rest of the program calls. Importing this module loads numba."""

from collections.abc import Sequence

import numpy as np

from solver.control import Limits, Progress
from solver.team.problem import Carer, Order, Problem, Schedule, Visit
from solver.team.schedules import evaluate, fit_times
from solver.team.searching import Reporter, TeamSearch
from solver.team.slots import best_slots

__all__ = ["best_slots", "evaluate", "fit_times", "search", "warm_up"]


def search(
    problem: Problem,
    limits: Limits,
    seed: int = 1,
    start: Sequence[Order] | None = None,
    progress: Reporter | None = None,
) -> Schedule:
    """The best schedule found within the limits. It holds every visit that the hard rules allow.

    `start` may be partial or break rules. `progress` gets a complete schedule at once, and better ones later.
    """
    team = TeamSearch(problem, seed, start)
    if progress:
        progress(Progress(0.0, team.best_so_far()))
    return team.run(limits, progress)


def warm_up() -> None:
    """Compiles or loads every kernel."""
    visits = (Visit(1, 30.0, 80.0, 3.0), Visit(1, 20.0, 40.0, 3.0, carers_needed=2))
    travel = np.array([[[0.0, 10.0], [10.0, 0.0]]])
    problem = Problem(visits, (Carer(0, 0, 0.0),) * 2, travel, np.zeros((2, 2)), np.ones((2, 2), bool))
    search(problem, Limits(iterations=2))
