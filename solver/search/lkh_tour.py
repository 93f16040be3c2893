"""The round trip by an LKH-3 executable, through the optional `lkh` package."""

import importlib
import os
import shutil

import numpy as np

from solver.queueing.tours import Tour
from solver.queueing.uniformisation import Floats
from solver.search.run import Run

_LARGEST_COST = 100_000  # LKH multiplies costs by 100 and adds them in 32 bits.


def find_lkh(executable: str | os.PathLike[str]) -> str:
    """The executable's full path. Raises ValueError if it or the package is missing."""
    path = shutil.which(os.fspath(executable))
    if path is None:
        raise ValueError(
            f"No LKH-3 executable was found at '{executable}'. Give the path of one, or leave it out to use "
            "the built-in method. LKH-3 is not included, as its licence allows non-commercial use only."
        )
    try:
        importlib.import_module("lkh")
    except ImportError:
        raise ValueError(
            "Using LKH-3 needs the 'lkh' extra: run pip install \".[lkh]\" in the project."
        ) from None
    return path


def lkh_tour(run: Run, executable: str, costs: Floats) -> Tour:
    """LKH is told the time limit, but cannot be stopped otherwise."""
    import lkh

    whole = np.rint(costs * (_LARGEST_COST / (costs.max() or 1.0))).astype(np.int64)
    problem = lkh.LKHProblem(
        type="TSP" if np.array_equal(whole, whole.T) else "ATSP",
        dimension=len(costs),
        edge_weight_type="EXPLICIT",
        edge_weight_format="FULL_MATRIX",
        edge_weights=whole.tolist(),
    )
    options: dict[str, float] = {"runs": 5, "seed": 1}
    if run.limits.seconds is not None:
        options["time_limit"] = max(0.0, run.limits.seconds - run.limits.elapsed()) / options["runs"]
    try:
        order = np.array(run.call(lambda: lkh.solve(executable, problem, **options))[0], np.int64) - 1
    except Exception as error:  # The package raises nothing more specific.
        raise ValueError(f"LKH-3 at '{executable}' gave no tour: {str(error).strip()[-300:]}") from None
    if sorted(order) != list(range(len(costs))):
        raise ValueError(f"LKH-3 at '{executable}' gave a tour that does not visit every client once.")
    return np.roll(order, -order.argmin())[1:]
