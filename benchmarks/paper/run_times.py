"""Section 6.4.3: the time of one iteration of the paper's search, and of one optimal schedule."""

import itertools
import timeit
from collections.abc import Sequence

import numpy as np

import solver
from benchmarks.paper.gaps import LARGE, SCVS, SMALL
from benchmarks.reporting import counted, new_figure, save_figure, save_table

_MEASURES = ("One `paper-lns` iteration", "Optimal schedule")
_PUBLISHED_AT_40 = ("30,000", "160,000", "5,000", "40,000")


def _milliseconds(clients: int, scv: str, seed: int) -> tuple[float, float]:
    instance = solver.generate_instance(clients, scv, seed=seed)
    found = solver.solve(instance, "paper-lns", iteration_limit=100)
    schedule = min(timeit.repeat(lambda: solver.optimal_schedule(instance, found.tour), number=1, repeat=5))
    return 1000 * found.seconds / found.iterations, 1000 * schedule


def rebuild(seeds: Sequence[int], seconds: float) -> None:
    sizes = SMALL + LARGE
    found = [
        _milliseconds(*case) for case in counted(list(itertools.product(sizes, SCVS, seeds)), "Run times")
    ]
    times = np.reshape(found, (len(sizes), len(SCVS), len(seeds), -1)).mean(axis=2)
    rows = [[size, *(f"{value:.2f}" for value in row.flat)] for size, row in zip(sizes, times, strict=True)]
    header = ["Clients", *(f"{scv}: {measure}" for scv in SCVS for measure in _MEASURES)]
    save_table(
        "run-times",
        "Run times (ms)",
        header,
        [*rows, ["40, in the paper, on its machine", *_PUBLISHED_AT_40]],
    )

    figure = new_figure(len(_MEASURES))
    for axes, measure, curves in zip(figure.axes, _MEASURES, times.T, strict=True):
        for scv, curve, marker in zip(SCVS, curves, "os", strict=True):
            axes.plot(sizes, curve, marker=marker, label=f"{scv.capitalize()} SCV")
        axes.set(title=measure.replace("`", ""), xlabel="Clients", ylabel="Milliseconds", ylim=(0, None))
        axes.legend()
    save_figure("run-times", figure)
