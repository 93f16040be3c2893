"""Several drafts anneal side by side, and now and then copy the better parts from each other."""

import numpy as np
from numpy.typing import NDArray

from solver.team.records import NONE, Records
from solver.team.search import districts
from solver.team.search.draft import Draft, empty_draft
from solver.team.search.jobs import Jobs
from solver.team.search.starting import adopt, plan_cost

_PRESSURE = 3.0  # 1 would keep the population in thermal equilibrium; small ones do better with more.


def _ties(jobs: Jobs) -> NDArray[np.int64]:
    """Pairs of nodes whose routes depend on each other: linked jobs, and the heads of one carer's shifts."""
    owners = np.repeat(np.arange(len(jobs.job)), jobs.job["end_bound"] - jobs.job["first_bound"])
    heads = len(jobs.job) + np.array([np.arange(len(jobs.shift)), jobs.shift["carer"]])
    return np.concatenate([[owners, jobs.bound["other"]], heads], axis=1)


class Population:
    def __init__(self, jobs: Jobs, first: Draft, seeds: np.random.SeedSequence) -> None:
        self.jobs, self._seeds, self._ties = jobs, seeds, _ties(jobs)
        self._random, self._shared = np.random.default_rng(seeds), False
        self.drafts = [first]
        self._note_leader()

    def _note_leader(self) -> None:
        """`leader` has the cost and nodes of the best draft, and may be read while the drafts are at work."""
        best = self._ranked()[0]
        self.leader = (float(best.counts["best_cost"][0]), best.best.copy())

    def restart(self, node: Records, size: int) -> list[Draft]:
        """Makes this many drafts of one plan."""
        self.drafts, self._shared = [empty_draft(self.jobs, seed) for seed in self._seeds.spawn(size)], False
        for draft in self.drafts:
            adopt(self.jobs, draft, node)
        self._note_leader()
        return self.drafts

    def divide(self) -> None:
        self._shared = True
        districts.divide(self.jobs, self.drafts, self._random)

    def join(self) -> None:
        districts.join(self.jobs, self.drafts)
        self._note_leader()

    def _groups(self, one: Records, other: Records) -> NDArray[np.int64]:
        """Numbers the carers so that each group does the same jobs in both plans, with no ties outside it."""
        routes, other_routes = one["route"], other["route"]
        if ((routes == NONE) != (other_routes == NONE)).any():
            return np.zeros(len(self.jobs.shift), np.int64)
        pairs = np.concatenate([[routes, other_routes], routes[self._ties]], axis=1)
        pairs = pairs[:, (pairs[0] != pairs[1]) & (pairs != NONE).all(axis=0)]
        group = np.arange(len(self.jobs.shift))
        while (group[pairs[0]] != group[pairs[1]]).any():
            np.minimum.at(group, pairs.ravel(), group[pairs[::-1].ravel()])
            group = group[group]
        return group

    def _with_better(self, target: Records, source: Records, margin: float) -> Records:
        """The target with those groups of routes that are cheaper in the source by more than the margin."""
        group, size = self._groups(target, source), len(self.jobs.job)
        savings = sum(target[name][size:] - source[name][size:] for name in ("cost", "staffing_cost"))
        better = (np.bincount(group, savings, len(group)) > margin)[group][source["route"]]
        mixed = target.copy()
        mixed[better] = source[better]
        # Workloads and changes are judged over the whole day, so the parts do not tell all.
        costs = [plan_cost(self.jobs, node)[0] for node in (target, mixed, source)]
        return (target, mixed, source)[int(np.argmin(np.add(costs, (0.0, 0.0, margin))))]

    def select(self, cooling: float) -> None:
        """Population annealing: `cooling` is the rise in inverse temperature since the last selection."""
        order = self._random.permutation(len(self.drafts))
        for index, other in zip(order, np.roll(order, 1), strict=True):
            draft = self.drafts[index]
            margin = self._random.exponential() / (_PRESSURE * max(cooling, 1e-12))
            adopt(self.jobs, draft, self._with_better(draft.node, self.drafts[other].node, margin))

        self._note_leader()

    def _ranked(self) -> list[Draft]:
        return sorted(self.drafts, key=lambda draft: draft.counts["best_cost"][0])

    def rivals(self) -> list[Records]:
        """The best plan of each draft that has had one of its own, the cheapest first."""
        return [] if self._shared else [draft.best for draft in self._ranked()]

    def best_cost(self) -> float:
        return float(self._ranked()[0].counts["best_cost"][0])

    def best(self) -> Records:
        """The best plan so far, with any better groups of routes from the others."""
        first, *others = self._ranked()
        best = first.best.copy()
        for draft in others:
            best = self._with_better(best, draft.best, 1e-6)
        return best
