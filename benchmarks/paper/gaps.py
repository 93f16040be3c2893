"""Tables 1 and 2: each algorithm's mean gap to the best solution, with the default search beside them."""

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

import solver
from benchmarks.reporting import counted, new_figure, save_figure, save_table
from solver.instance import Instance

SMALL, LARGE = (6, 8, 10), (15, 20, 25, 30, 35, 40)
SCVS, TRAVEL_WEIGHTS = ("low", "high"), (0.5, 1.0, 2.0)
ALGORITHMS = ("lns", "paper-lns", "mtsp", "tsp", "msvf")

# The last rows of the paper's tables, by SCV, for its LNS, MTSP, TSP and MSVF.
_PUBLISHED_SMALL = ((0.99, 5.02, 3.48, 13.62), (2.62, 8.42, 5.96, 13.21))
_PUBLISHED_LARGE = ((1.45, 1.97, 1.13, 14.11), (0.08, 4.80, 4.04, 11.46))

# At 40 clients: the iterations that the paper's 960 s allowed, and its LNS's gap less its TSP's.
_PUBLISHED_AT_40 = {"low": (30, 2.52), "high": (200, -4.63)}


def costs(instance: Instance, seconds: float) -> NDArray[np.float64]:
    """One for each of ALGORITHMS."""
    limits = [seconds if name.endswith("lns") else None for name in ALGORITHMS]
    return np.array([solver.solve(instance, *each).cost for each in zip(ALGORITHMS, limits, strict=True)])


def small(seeds: Sequence[int], seconds: float) -> None:
    _rebuild("small", "to the optimum", SMALL, seeds, seconds / 2, _PUBLISHED_SMALL)


def large(seeds: Sequence[int], seconds: float) -> None:
    _rebuild("large", "to the best of the paper's four methods", LARGE, seeds, seconds, _PUBLISHED_LARGE)
    rows = []
    for scv, (iterations, published) in _PUBLISHED_AT_40.items():
        gaps = []
        for case in counted(list(itertools.product(TRAVEL_WEIGHTS, seeds)), f"Few iterations, {scv} SCV"):
            instance = solver.generate_instance(40, scv, *case)
            cost = solver.solve(instance, "paper-lns", iteration_limit=iterations).cost
            gaps.append(100 * (cost / solver.solve(instance, "tsp").cost - 1))
        rows.append((scv, iterations, f"{np.mean(gaps):+.2f}", f"{published:+.2f}"))
    title = "`paper-lns` against `tsp` (%) at 40 clients, with as few iterations as the paper had"
    save_table("few-iterations", title, ("SCV", "Iterations", "Here", "Paper"), rows)


def _rebuild(
    name: str,
    reference: str,
    sizes: Sequence[int],
    seeds: Sequence[int],
    seconds: float,
    published: Sequence[Sequence[float]],
) -> None:
    cases = list(itertools.product(sizes, TRAVEL_WEIGHTS, SCVS, seeds))
    found = []
    for clients, travel_weight, scv, seed in counted(cases, f"{name.capitalize()} instances"):
        instance = solver.generate_instance(clients, scv, travel_weight, seed)
        each = costs(instance, seconds)
        best = solver.solve(instance, "enumerate").cost if clients in SMALL else each[1:].min()
        found.append(100 * (each / best - 1))
    gaps = np.reshape(found, (len(sizes), len(TRAVEL_WEIGHTS), len(SCVS), len(seeds), -1)).mean(axis=3)

    def cells(values: NDArray[np.float64]) -> list[str]:
        return [f"{value:z.2f}" for value in values.flat]

    kinds = itertools.product(enumerate(sizes), enumerate(TRAVEL_WEIGHTS))
    rows = [[size, weight, *cells(gaps[i, j])] for (i, size), (j, weight) in kinds]
    rows.append(["Mean", "", *cells(gaps.mean(axis=(0, 1)))])
    rows.append(["Paper", "", *(cell for row in published for cell in ["", *cells(np.array(row))])])
    header = ["Clients", "Travel weight", *(f"{scv}: `{each}`" for scv in SCVS for each in ALGORITHMS)]
    title = f"Mean gap (%) {reference}; {len(seeds)} instances a cell, {seconds:g} s a search"
    save_table(f"gaps-{name}", title, header, rows)

    figure = new_figure(len(SCVS))
    for axes, scv, curves in zip(figure.axes, SCVS, gaps.mean(axis=1).swapaxes(0, 1), strict=True):
        for algorithm, curve, marker in zip(ALGORITHMS, curves.T, "os^vD", strict=True):
            axes.plot(sizes, curve, marker=marker, label=algorithm)
        axes.set(title=f"{scv.capitalize()} SCV", xlabel="Clients", ylabel="Mean gap (%)", xticks=sizes)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right center")
    save_figure(f"gaps-{name}", figure)
