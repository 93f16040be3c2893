"""The large neighbourhood search of Section 5 as published, on one core."""

import math
from typing import Any, NamedTuple

import numpy as np

from solver.compiling import kernel
from solver.heavy_traffic import fill_gaps, hybrid_cost
from solver.queueing.chain import EXACT, new_chain, run_leg, set_leg
from solver.queueing.newton import Halt
from solver.queueing.phase_type import rate_limit
from solver.queueing.tours import Tour
from solver.search.frame import Removal, adjacent_clients, iterate, random_clients, removed_last
from solver.search.run import Run

MAX_REMOVED = 6  # D
START_THRESHOLD = 0.05  # As a share of the first tour's cost.
DEFAULT_ITERATIONS = 1000  # The threshold needs a horizon to fall towards.


class _Candidate(NamedTuple):
    tour: Tour
    cost: float

    def objective(self) -> float:
        return self.cost


def search(run: Run) -> None:
    limits = run.limits
    tour = run.rng.permutation(run.instance.clients) + 1
    start = _Candidate(tour, hybrid_cost(run.instance, tour))
    run.offer(tour)

    def destroy(current: _Candidate, removal: Removal) -> tuple[Tour, int]:
        count = int(run.rng.integers(min(MAX_REMOVED, len(tour)))) + 1
        return removed_last(current.tour, removal(current.tour, count, run.rng)), len(tour) - count

    def repair(destroyed: tuple[Tour, int]) -> _Candidate:
        return _Candidate(
            destroyed[0], run.call(lambda: insert_greedily(*run.instance.model, *destroyed, run.halt))
        )

    def used() -> float:
        if limits.iterations is None and limits.seconds is not None:
            return limits.used(run.iterations)
        run.done = run.iterations / (limits.iterations or DEFAULT_ITERATIONS)
        return run.done

    iterate(
        run,
        start,
        (random_clients, adjacent_clients),
        destroy,
        repair,
        threshold=lambda: START_THRESHOLD * start.cost * (1 - used()),
        finished=lambda: used() >= 1,
        # The answer is the best tour by the hybrid cost, even where an earlier one was truly cheaper.
        on_best=lambda best: run.offer(best.tour, replace_best=True),
    )


@kernel
def insert_greedily(
    arcs: Any, largest_variance: float, idle_weight: float, tour: Tour, kept: int, halt: Halt
) -> float:
    """Moves each client after the first `kept` to where the hybrid cost is least. Returns that cost."""
    chain = new_chain(len(tour), rate_limit(largest_variance), EXACT, True)
    gaps, spent = np.empty(len(tour)), np.empty(len(tour))
    least = math.inf
    for last in range(kept, len(tour)):
        least, best = math.inf, last
        # The client moves forward one position at a time, so the legs before it need not run again.
        for position in range(last, -1, -1):
            if halt[0]:
                return math.inf
            if position < last:
                tour[position], tour[position + 1] = tour[position + 1], tour[position]
            fill_gaps(arcs, idle_weight, tour[: last + 1], gaps)
            for j in range(position if position < last else 0, last + 1):
                arc, leg = arcs[tour[j - 1] if j else 0, tour[j]], chain.legs[j]
                set_leg(chain, j, arc.mean, arc.variance)
                run_leg(chain, j, gaps[j])
                spent[j] = arc.travel_cost + idle_weight * leg.idle + arc.wait_weight * leg.wait
                spent[j] += spent[j - 1] if j else 0.0
            cost = spent[last] + arcs[tour[last], 0].travel_cost
            if cost <= least:
                least, best = cost, position
        for position in range(best):
            tour[position], tour[position + 1] = tour[position + 1], tour[position]
    return least
