"""Section 6.4.4: the mean cost at 15 clients as travel times shrink."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

import solver
from benchmarks.paper.gaps import ALGORITHMS, SCVS, costs
from benchmarks.reporting import counted, new_figure, save_figure, save_table

_FACTORS = np.arange(1, 11) / 10


def rebuild(seeds: Sequence[int], seconds: float) -> None:
    found = []
    for factor, scv, seed in counted(list(itertools.product(_FACTORS, SCVS, seeds)), "Scaled travel"):
        instance = solver.generate_instance(15, scv, seed=seed)
        found.append(costs(replace(instance, distances=factor * instance.distances), seconds / 2))
    means = np.reshape(found, (len(_FACTORS), -1, len(ALGORITHMS))).mean(axis=1)
    rows = [[factor, *(f"{cost:.0f}" for cost in row)] for factor, row in zip(_FACTORS, means, strict=True)]
    header = ["Factor", *(f"`{name}`" for name in ALGORITHMS)]
    save_table("scaling", "Mean cost at 15 clients with travel times scaled", header, rows)

    figure = new_figure(1)
    axes = figure.axes[0]
    for algorithm, curve, marker in zip(ALGORITHMS, means.T, "os^vD", strict=True):
        axes.plot(_FACTORS, curve, marker=marker, markersize=4, label=algorithm)
    axes.set(xlabel="Factor on travel times", ylabel="Mean cost")
    axes.legend()
    save_figure("scaling", figure)
