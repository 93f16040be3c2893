"""`solve`, and the algorithms it offers. Their modules load on first use."""

import contextlib
import functools
import importlib
import numbers
import os
from collections.abc import Callable
from dataclasses import replace
from time import perf_counter
from typing import TYPE_CHECKING

from solver.control import Limits, Progress
from solver.solution import Solution

if TYPE_CHECKING:
    from solver.instance import Instance

MAX_ENUMERATED = 10

_ALWAYS_ENUMERATED = 7  # Up to here, trying every tour is quicker than searching.
_FUNCTIONS = {
    "lns": ("lns", "search"),
    "paper-lns": ("paper_lns", "search"),
    "tsp": ("baselines", "shortest_tour"),
    "mtsp": ("baselines", "modified_shortest_tour"),
    "msvf": ("baselines", "smallest_variance_first"),
    "enumerate": ("enumeration", "search"),
}
ALGORITHMS = tuple(_FUNCTIONS)


def solve(
    instance: "Instance",
    algorithm: str = "lns",
    time_limit: float | None = None,
    seed: int = 1,
    iteration_limit: int | None = None,
    progress: Callable[[Progress[Solution]], None] | None = None,
    stop: Callable[[], bool] | None = None,
    lkh: str | os.PathLike[str] | None = None,
) -> Solution:
    """Chooses a tour and its optimal gaps. Raises ValueError for arguments that cannot be used.

    The time limit, in seconds, starts once the algorithm's kernels are loaded. When it runs out or `stop`
    returns True, the best solution so far is returned. `lkh` names an LKH-3 executable for `tsp` and `mtsp`.
    """
    if algorithm not in ALGORITHMS:
        raise ValueError(f"There is no algorithm {algorithm!r}. Choose from {', '.join(ALGORITHMS)}.")
    if algorithm == "enumerate" and instance.clients > MAX_ENUMERATED:
        raise ValueError(
            f"Trying every order is possible for up to {MAX_ENUMERATED} clients, and there are "
            f"{instance.clients}. Use the algorithm 'lns'."
        )
    if not isinstance(seed, numbers.Integral) or seed < 0:
        raise ValueError("The seed must be a whole number, zero or more.")
    limits = Limits(time_limit, iteration_limit, stop)
    if lkh is not None:
        if algorithm not in ("tsp", "mtsp"):
            raise ValueError("LKH serves only the algorithms 'tsp' and 'mtsp'.")
        lkh = importlib.import_module("solver.search.lkh_tour").find_lkh(lkh)

    if instance.clients <= 1 or (algorithm == "lns" and instance.clients <= _ALWAYS_ENUMERATED):
        algorithm = "enumerate"
    load(algorithm)
    return _run(instance, algorithm, replace(limits, started=perf_counter()), seed, progress, lkh)


@functools.cache
def load(algorithm: str) -> None:
    """Imports the algorithm and compiles or loads its kernels, by running it briefly."""
    from solver.generator import generate_instance

    _run(generate_instance(5), algorithm, Limits(iterations=1), 1, None, None)


def _run(
    instance: "Instance",
    algorithm: str,
    limits: Limits,
    seed: int,
    progress: Callable[[Progress[Solution]], None] | None,
    lkh: str | None,
) -> Solution:
    from solver.search.run import Run

    module, function = _FUNCTIONS[algorithm]
    search = getattr(importlib.import_module(f"solver.search.{module}"), function)
    with contextlib.closing(Run(instance, limits, seed, progress, lkh)) as run:
        search(run)
        return run.finish()
