"""The three heuristics of Section 6.2."""

from typing import NamedTuple

import numpy as np

from solver.queueing.tours import Tour, schedule_paths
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
    return _offered(run, _round_trip(run, run.instance.model.arcs["travel_cost"] + newsvendors.cost))


def smallest_variance_first(run: Run) -> list[Costed]:
    """Always on to the client for whom the journey and the visit together vary least."""
    instance = run.instance
    variances = instance.distances_scv * instance.distances**2 + instance.service_scv * instance.service**2
    return _offered(run, greedy_tour(variances))


def tabulate_newsvendors(run: Run) -> Newsvendors:
    """If the run is halted meanwhile, the table is incomplete."""
    places = run.instance.clients + 1
    table = Newsvendors(np.zeros((places, places)), np.zeros((places, places)))

    def fill(first_row: int) -> None:
        arcs = np.arange(1, places).repeat(2).reshape(-1, 2)
        for row in range(first_row, places, run.cores):
            if not run.halt[0]:
                arcs[:, 0] = row
                scheduled = schedule_paths(run.instance.model, arcs, 1e-8, run.halt)
                table.cost[row, 1:], table.wait_variance[row, 1:] = (
                    scheduled.cost,
                    scheduled.last_wait_variance,
                )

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
