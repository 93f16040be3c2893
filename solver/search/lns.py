"""The default search: the paper's frame, with stronger repairs, judged by the optimal-schedule cost.

The state is a small pool of the cheapest tours found. Each iteration destroys a batch of them and repairs these
side by side: greedy insertion and annealing on a closed-form estimate, then descent on the true cost.
"""

import math
import os
from typing import NamedTuple

import numpy as np

from solver.queueing.tours import Tour
from solver.search import baselines
from solver.search.annealing import rebuild
from solver.search.chance import Stream, new_stream
from solver.search.estimate import tabulate_steps
from solver.search.frame import Removal, adjacent_clients, iterate, random_clients, removed_last
from solver.search.polishing import polish
from solver.search.run import Run
from solver.search.tsp import nearest

P = dict(pool=12, batch=16, moves=12, hot=0.15, warm=0.015, cold=0.008, worth=0.15, margin=0.06, pat=2, nb=12)
P.update(eval("dict(%s)" % os.environ.get("P", "")))


class _Pool(NamedTuple):
    """Distinct tours with their costs, the cheapest first."""

    members: list[tuple[float, tuple[int, ...]]]

    def objective(self) -> float:
        return self.members[0][0]


class _Ruin(NamedTuple):
    tour: Tour
    kept: int
    heat: float
    stream: Stream


def search(run: Run) -> None:
    starts = baselines.smallest_variance_first(run) + baselines.shortest_tour(run)
    newsvendors = baselines.tabulate_newsvendors(run)
    if run.halted():
        return
    starts += baselines.modified_shortest_tour(run, newsvendors)
    _Search(run, newsvendors).improve(starts)


class _Search:
    def __init__(self, run, newsvendors):
        self.run = run
        self.steps = tabulate_steps(run.instance, newsvendors)
        apart = run.instance.distances + run.instance.distances.T
        np.fill_diagonal(apart, np.inf)
        self.neighbours = nearest(apart, P["nb"])
        self.apart = apart
        self.clients = run.instance.clients
        self.seen = set()
        self.improved_at = 0

    def improve(self, starts):
        run = self.run
        self.best = run.solution().cost
        self.unit = self.best / self.clients + 1e-100
        self.pool = _Pool(sorted({(self.best * (1 + 1e-3), tuple(t.tolist())) for t in starts}))
        removals = (random_clients, adjacent_clients, self.near_clients)
        iterate(run, self.pool, removals, self.destroy, self.repair, lambda: math.inf, self.finished, self.on_best)

    def near_clients(self, tour, count, rng):
        return rng.permutation(self.apart[rng.choice(tour), tour].argsort(kind="stable")[:count])

    def destroy(self, pool, removal):
        rng = self.run.rng
        ruins = []
        for _ in range(P["batch"]):
            tour = np.array(pool.members[int(rng.random() ** 2 * len(pool.members))][1])
            if rng.random() < 0.15:
                tour = tour[::-1]
            count = int(rng.integers(1, min(self.clients, 20) + 1))
            heat = P["warm"] * (P["hot"] / P["warm"]) ** rng.random()
            ruins.append(_Ruin(removed_last(tour, removal(tour, count, rng)), len(tour) - count, heat, new_stream(rng)))
        return pool, ruins

    def repair(self, destroyed):
        pool, ruins = destroyed
        results = [r for r in self.run.map(self.repair_one, ruins) if r]
        members = {t: c for c, t in pool.members}
        for key, cost, tour in results:
            self.seen.add(key)
            self.seen.add(hash(tour))
            members[tour] = min(cost, members.get(tour, math.inf))
        self.pool = _Pool(sorted((c, t) for t, c in members.items())[: P["pool"]])
        return self.pool

    def repair_one(self, ruin):
        run, n = self.run, self.clients
        tour = ruin.tour
        rebuild(self.steps, self.neighbours, tour, ruin.kept, int(P["moves"] * n * n), ruin.heat * self.unit, P["cold"] * self.unit, ruin.stream, run.halt)
        key = hash(tuple(tour.tolist()))
        if key in self.seen:
            return None
        cost = polish(*run.model, self.steps, self.neighbours, tour, self.pool.objective() + P["worth"] * self.unit, P["margin"] * self.unit, int(P["pat"] * n * n), ruin.stream, run.halt)
        return key, cost, tuple(tour.tolist())

    def on_best(self, pool):
        self.run.offer(np.array(pool.members[0][1]))
        self.improved_at = self.run.iterations

    def finished(self):
        return self.run.limits.open_ended and self.run.iterations > 2 * self.improved_at + 10
