"""The three heuristics of Section 6.2."""

from typing import NamedTuple

import numpy as np

from solver.queueing.newsvendor import solve_newsvendors
from solver.queueing.tours import Tour
from solver.queueing.uniformisation import Floats
from solver.search.lkh_tour import lkh_tour
from solver.search.run import Run
from solver.search.tsp import greedy_tour, short_tour

Costed = tuple[float, tuple[int, ...]]  # A tour after its cost.


class Newsvendors(NamedTuple):
    """[from, to]: each arc's least idle and waiting cost by itself, and the variance of its wait then."""

    cost: Floats
    wait_variance: Floats


def shortest_tour(run: Run) -> list[Costed]:
    """The shortest tour on mean times, in both directions."""
    tour = _round_trip(run, run.instance.distances)
    return _offered(run, tour, tour[::-1].copy())


def modified_shortest_tour(run: Run, newsvendors: Newsvendors | None = None) -> list[Costed]:
    """Appendix C, with all costs multiplied by the travel weight, which may be zero."""
    newsvendors = newsvendors or tabulate_newsvendors(run)
    return _offered(run, _round_trip(run, run.instance.arcs["travel_cost"] + newsvendors.cost))


def smallest_variance_first(run: Run) -> list[Costed]:
    """Always on to the client for whom the journey and the visit together vary least."""
    instance = run.instance
    variances = instance.distances_scv * instance.distances**2 + instance.service_scv * instance.service**2
    return _offered(run, greedy_tour(variances))


def tabulate_newsvendors(run: Run) -> Newsvendors:
    """If the run is halted meanwhile, the table is incomplete."""
    arcs, largest_variance, idle_weight = run.model
    table = Newsvendors(np.zeros(arcs.shape), np.zeros(arcs.shape))

    def fill(first_row: int) -> None:
        for row in range(first_row, len(arcs), run.cores):
            if not run.halt[0]:
                results = table.cost[row, 1:], table.wait_variance[row, 1:]
                solve_newsvendors(arcs[row, 1:], largest_variance, idle_weight, run.halt, *results)

    run.map(fill, range(run.cores))
    return table


def _round_trip(run: Run, costs: Floats) -> Tour:
    if run.halted():
        return greedy_tour(run.instance.distances)
    if run.lkh is not None and len(costs) > 3:
        return lkh_tour(run, run.lkh, costs)
    return short_tour(run, costs)


def _offered(run: Run, *tours: Tour) -> list[Costed]:
    return [(run.offer(tour), tuple(tour.tolist())) for tour in tours]
