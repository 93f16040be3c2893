"""The inner loop: ruin part of the plan, rebuild it, and accept the result by simulated annealing."""

import math

import numpy as np
from numpy.typing import NDArray

from solver.compiling import inner_kernel
from solver.team.parts import part_kernel
from solver.team.problem import BREAK
from solver.team.records import NONE
from solver.team.search.draft import Draft, copy_changes, touch, uniform
from solver.team.search.insertion import rebuild
from solver.team.search.jobs import Jobs
from solver.team.search.removal import ruin

_MOVE_PAIR = 0.5  # The chance that a double-staffed seed only has its appointment moved.
_LARGEST_MOVE = 30.0
_LEEWAY = 90.0


@part_kernel
def _sort_removed(jobs: Jobs, draft: Draft) -> None:
    """Breaks first, then the visits by one of several keys."""
    rule, shift = uniform(draft.random), jobs.shift[draft.nearby[0]]
    for count in range(draft.counts[0].removed):
        index = draft.removed[count]
        job = jobs.job[index]
        if job.visit == BREAK:
            key = -math.inf
        elif rule < 0.5:
            key = uniform(draft.random)
        elif rule < 0.65:
            key = -jobs.travel[shift.mode, shift.start_place, job.place]
        elif rule < 0.8:
            key = min(job.latest - job.earliest, 1e4) - job.mean
        else:
            key = draft.accepted[index].time * (1 if rule < 0.9 else -1)
        draft.mark[index].key, position = key, count
        while position > 0 and draft.mark[draft.removed[position - 1]].key > key:
            draft.removed[position] = draft.removed[position - 1]
            position -= 1
        draft.removed[position] = index


@inner_kernel
def anneal(jobs: Jobs, draft: Draft, temperatures: NDArray[np.float64]) -> None:
    """One iteration for each temperature."""
    node, counts, random = draft.node, draft.counts[0], draft.random
    for temperature in temperatures:
        seed = int(uniform(random) * len(jobs.job))
        job = jobs.job[seed]
        if job.visit == BREAK or node[seed].route == NONE:
            continue
        if job.partner != NONE and uniform(random) < _MOVE_PAIR:
            time = node[seed].time + _LARGEST_MOVE * (2 * uniform(random) - 1) ** 3
            for index in (seed, job.partner):
                node[index].time = min(max(time, job.earliest), job.latest)
                touch(draft, node[index].route)
        else:
            ruin(jobs, draft, seed)
            _sort_removed(jobs, draft)
        allowed = -temperature * math.log(1 - uniform(random))
        rise = rebuild(jobs, draft, _LEEWAY * uniform(random) ** 2, allowed)
        if rise > allowed:
            copy_changes(draft, draft.accepted, node)
            continue
        copy_changes(draft, node, draft.accepted)
        counts.cost += rise
        if counts.cost < counts.best_cost - 1e-6:
            counts.best_cost = counts.cost
            for index in range(len(node)):
                draft.best[index] = node[index]
