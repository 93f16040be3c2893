"""The default search: the paper's frame, with stronger repairs, judged by the optimal-schedule cost.

The state is a small pool of the cheapest tours found. Each iteration destroys a batch of them and repairs
these side by side: greedy insertion and annealing on a closed-form estimate, then descent on the true cost.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.queueing.tours import Tour
from solver.search import baselines
from solver.search.annealing import rebuild
from solver.search.baselines import Costed, Newsvendors
from solver.search.chance import Stream, new_stream
from solver.search.estimate import tabulate_steps
from solver.search.frame import Removal, adjacent_clients, iterate, random_clients, removed_last
from solver.search.polishing import Effort, polish
from solver.search.run import Run
from solver.search.tsp import nearest

_POOL = 12
_BATCH = 16
_NEIGHBOURS = 12
_MAX_REMOVED = 20

# In units of a typical stop's cost: the range of temperatures at which annealing starts, the one at which it
# ends, and how much a move may add to the estimate and still be judged.
_HOT, _WARM, _COLD = 0.11, 0.018, 0.008
_MARGIN = 0.05

# Without a limit, the search ends after this many iterations that together gain less than this share.
_PATIENCE, _GAIN = 8, 5e-4


class _Pool(NamedTuple):
    members: list[Costed]  # Distinct tours, the cheapest first.

    def objective(self) -> float:
        return self.members[0][0]


class _Ruin(NamedTuple):
    tour: Tour
    kept: int
    heat: float
    breadth: float  # A multiple of the margin. If infinite, the estimate is not used at all.
    stream: Stream


def search(run: Run) -> None:
    """Starts from the answers of the three heuristics, so it never does worse than they do."""
    starts = baselines.smallest_variance_first(run)
    if run.halted():
        return
    starts += baselines.shortest_tour(run)
    newsvendors = baselines.tabulate_newsvendors(run)
    if run.halted():
        return
    starts += baselines.modified_shortest_tour(run, newsvendors)
    if not run.over():
        _Search(run, newsvendors, _Pool(sorted(set(starts)))).improve()


class _Search:
    def __init__(self, run: Run, newsvendors: Newsvendors, start: _Pool) -> None:
        self._run = run
        self._start = start
        self._clients = run.instance.clients
        self._steps = tabulate_steps(run, newsvendors)
        self._apart = run.instance.distances + run.instance.distances.T
        np.fill_diagonal(self._apart, np.inf)
        self._neighbours = nearest(self._apart, _NEIGHBOURS)
        path = np.array([0, *start.members[0][1]])
        stop_costs = (run.instance.model.arcs["travel_cost"] + newsvendors.cost)[path[:-1], path[1:]]
        typical = float(np.median(stop_costs) or stop_costs.mean() or 1.0)
        self._unit = typical * min(1.0, math.sqrt(40 / self._clients))  # Crowded clients differ less.
        self._polished: set[int] = set()  # Hashes of a breadth and a tour. Changes only between iterations.
        self._records = [start.objective()]  # The least cost after each iteration.

    def improve(self) -> None:
        iterate(
            self._run,
            self._start,
            (random_clients, adjacent_clients, self._near_clients),
            self._destroy,
            self._repair,
            threshold=lambda: math.inf,  # The pool keeps its best, so a new pool is never worse.
            finished=self._stalled,
            on_best=lambda pool: self._run.offer(np.array(pool.members[0][1])),
        )

    def _near_clients(self, tour: Tour, count: int, rng: np.random.Generator) -> Tour:
        return rng.permutation(self._apart[rng.choice(tour), tour].argsort(kind="stable")[:count])

    def _destroy(self, pool: _Pool, removal: Removal) -> tuple[_Pool, list[_Ruin]]:
        limits = self._run.limits
        # Only a search on the clock may depend on the machine.
        timed = limits.seconds is not None and limits.iterations is None
        batch = max(_BATCH, 2 * self._run.cores) if timed else _BATCH
        return pool, [self._ruin(pool, removal) for _ in range(batch)]

    def _ruin(self, pool: _Pool, removal: Removal) -> _Ruin:
        rng = self._run.rng
        rank, turn, size, heat, breadth = rng.random(5).tolist()
        tour = np.array(pool.members[int(rank**2 * len(pool.members))][1])[:: -1 if turn < 0.15 else 1]
        count = 1 + int(size * min(self._clients, _MAX_REMOVED))
        # On short tours judging is cheap, so the estimate is trusted less, and now and then not at all.
        blind = self._clients <= 15 and breadth > 0.85
        return _Ruin(
            removed_last(tour, removal(tour, count, rng)),
            self._clients - count,
            _WARM * (_HOT / _WARM) ** heat,
            math.inf if blind else round(max(1.0, 80 / self._clients) ** breadth**2),
            new_stream(rng),
        )

    def _repair(self, destroyed: tuple[_Pool, list[_Ruin]]) -> _Pool:
        pool, ruins = destroyed
        costs = {tour: cost for cost, tour in pool.members}
        for ruin, repaired in zip(
            ruins, self._run.map(lambda ruin: self._mend(ruin, pool), ruins), strict=True
        ):
            if repaired is not None:
                key, (cost, tour) = repaired
                self._polished |= {key, hash((ruin.breadth, tour))}
                costs.setdefault(tour, cost)
        pool = _Pool(sorted((cost, tour) for tour, cost in costs.items())[:_POOL])
        self._records.append(pool.objective())
        return pool

    def _mend(self, ruin: _Ruin, pool: _Pool) -> tuple[int, Costed] | None:
        run, clients, tour = self._run, self._clients, ruin.tour
        if run.halt[0]:
            return None
        # Effort starts low and grows, so that a long tour improves early too.
        moves = clients * min(12 * clients, 30 * (run.iterations + 1) ** 2)
        hot, cold = ruin.heat * self._unit, _COLD * self._unit
        if ruin.breadth < math.inf:
            rebuild(self._steps, self._neighbours, tour, ruin.kept, moves, hot, cold, ruin.stream, run.halt)
        key = hash((ruin.breadth, tuple(tour.tolist())))
        if key in self._polished:
            return None
        margin = _MARGIN * ruin.breadth * self._unit
        patience, judgements = min(2 * clients**2, moves), min(150, moves * 8 // clients**2 + 1)
        effort = Effort(pool.objective() + 3 * margin, margin, patience, judgements)
        cost = polish(*run.instance.model, self._steps, self._neighbours, tour, effort, ruin.stream, run.halt)
        return key, (cost, tuple(tour.tolist()))

    def _stalled(self) -> bool:
        if not self._run.limits.open_ended:
            return False
        stalled = sum(record <= self._records[-1] * (1 + _GAIN) for record in self._records) - 1
        self._run.done = max(self._run.done, 0.95 * stalled / _PATIENCE)
        return stalled >= _PATIENCE
