"""Appendix D: how far the hybrid and heavy-traffic costs lie above the optimal one."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

import solver
from benchmarks.reporting import counted, new_figure, save_figure, save_table
from solver.heavy_traffic import heavy_traffic, hybrid_cost

BATCH_ORDERS = ("32222221", "13222222", "12232222", "12222322", "12222232", "12222223")

_CLIENTS = 40
_BATCH_SCVS = {"1": 0.3, "2": 0.9, "3": 1.5}
_PUBLISHED_COSTS = (8.35, 8.07, 8.00, 7.92, 7.83, 7.65)
_PUBLISHED_ERRORS = {"Hybrid": (11.2, 2.18), "Heavy traffic": (25.9, 7.29)}  # Median, interquartile range.


def three_costs(means: ArrayLike, scvs: ArrayLike) -> tuple[float, float, float]:
    """The optimal, hybrid and heavy-traffic cost of a route with these legs."""
    distances, distances_scv = np.zeros((2, _CLIENTS + 1, _CLIENTS + 1))
    distances[:, 1:], distances_scv[:, 1:] = means, scvs
    instance = solver.Instance(
        distances, distances_scv, 0, 0, travel_weight=0, idle_weight=0.8, wait_weights=0.2
    )
    tour = np.arange(1, _CLIENTS + 1)
    return (
        solver.optimal_schedule(instance, tour).cost,
        hybrid_cost(instance, tour),
        heavy_traffic(instance, tour)[1],
    )


def batch_costs(order: str) -> tuple[float, float, float]:
    """The paper does not state the means; they are 1 here."""
    return three_costs(1.0, np.repeat([_BATCH_SCVS[kind] for kind in order], _CLIENTS // len(order)))


def rebuild(seeds: Sequence[int], seconds: float) -> None:
    rng = np.random.default_rng(1)
    legs = [(rng.uniform(0.5, 1.5, _CLIENTS), rng.uniform(0.2, 1.8, _CLIENTS)) for _ in range(200)]
    optimal, *estimates = np.transpose([three_costs(*each) for each in counted(legs, "Accuracy")])
    errors = [100 * (estimate / optimal - 1) for estimate in estimates]
    rows: list[Sequence[object]] = []
    for (name, (median, spread)), error in zip(_PUBLISHED_ERRORS.items(), errors, strict=True):
        lower, middle, upper = np.percentile(error, (25, 50, 75))
        rows.append((name, f"{middle:.1f}", median, f"{upper - lower:.2f}", spread))
    header = ("Approximation", "Median", "Paper", "Interquartile range", "Paper")
    save_table("accuracy", "Error (%) against the optimal cost, in 200 random scenarios", header, rows)

    figure = new_figure(3)
    figure.axes[0].boxplot(errors, tick_labels=list(_PUBLISHED_ERRORS))
    figure.axes[0].set(ylabel="Error (%)")
    for axes, name, estimate in zip(figure.axes[1:], _PUBLISHED_ERRORS, estimates, strict=True):
        axes.scatter(optimal, estimate, s=10)
        axes.set(xlabel="Optimal cost", ylabel=f"{name} cost")
    save_figure("accuracy", figure)

    rows = []
    for order, published in zip(BATCH_ORDERS, _PUBLISHED_COSTS, strict=True):
        found = batch_costs(order)
        percentages = (f"{100 * (estimate / found[0] - 1):.1f}" for estimate in found[1:])
        rows.append((" ".join(order), f"{published:.2f}", *(f"{cost:.2f}" for cost in found), *percentages))
    columns = (
        "Batches",
        "Paper",
        "Optimal",
        "Hybrid",
        "Heavy traffic",
        "Hybrid error (%)",
        "Heavy-traffic error (%)",
    )
    save_table("batches", "Batches of five with SCV 0.3 (1), 0.9 (2) and 1.5 (3)", columns, rows)
