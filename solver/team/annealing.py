"""The search's inner loop: ruin part of the plan, rebuild it, and accept the result by simulated annealing."""

import math

import numpy as np
from numpy.typing import NDArray

from solver.compiling import inner_kernel
from solver.team.draft import Draft, copy_changes, touch, uniform
from solver.team.insertion import insert, refresh, settle
from solver.team.jobs import NONE, Jobs, Records
from solver.team.problem import BREAK
from solver.team.removal import remove, ruin

_SHIFT_PAIR = 0.5  # The chance that a double-staffed seed only has its appointment moved.
_LARGEST_SHIFT = 30.0
_LEEWAY = 45.0


@inner_kernel
def _copy(source: Records, target: Records) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inner_kernel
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
            key = -jobs.travel[shift.mode, shift.start, job.place]
        elif rule < 0.8:
            key = min(job.latest - job.earliest, 1e4) - job.mean
        else:
            key = draft.accepted[index].time * (1 if rule < 0.9 else -1)
        draft.mark[index].key, slot = key, count
        while slot > 0 and draft.mark[draft.removed[slot - 1]].key > key:
            draft.removed[slot] = draft.removed[slot - 1]
            slot -= 1
        draft.removed[slot] = index


@inner_kernel
def _rise(draft: Draft) -> float:
    rise = 0.0
    for index in range(draft.counts[0].touched):
        head = len(draft.mark) + draft.touched[index]
        rise += draft.link[head].cost - draft.accepted[head].cost
    return rise


@inner_kernel
def _change(jobs: Jobs, draft: Draft, seed: int) -> bool:
    """Makes one change around the seed. False if it breaks a rule."""
    link, partner = draft.link, jobs.job[seed].partner
    if partner != NONE and uniform(draft.random) < _SHIFT_PAIR:
        time = link[seed].time + _LARGEST_SHIFT * (2 * uniform(draft.random) - 1) ** 3
        for index in (seed, partner):
            link[index].time = min(max(time, jobs.job[seed].earliest), jobs.job[seed].latest)
            touch(draft, link[index].route)
        return settle(jobs, draft)
    ruin(jobs, draft, seed)
    for slot in range(draft.counts[0].touched):
        if not refresh(jobs, draft, draft.touched[slot]):
            return False
    _sort_removed(jobs, draft)
    leeway = _LEEWAY * uniform(draft.random) ** 2
    for slot in range(draft.counts[0].removed):
        if not insert(jobs, draft, draft.removed[slot], leeway):
            return False
    return settle(jobs, draft)


@inner_kernel
def complete(jobs: Jobs, draft: Draft, queue: NDArray[np.int64]) -> None:
    """Times the routes that the links hold, empties any that breaks a rule, and inserts the missing jobs."""
    link, counts = draft.link, draft.counts[0]
    for route in range(len(jobs.shift)):
        touch(draft, route)
        if not refresh(jobs, draft, route):
            while link[len(jobs.job) + route].next != NONE:
                remove(jobs, draft, link[len(jobs.job) + route].next)
    settle(jobs, draft)
    counts.routes = len(jobs.shift)
    for index in queue:
        partner = jobs.job[index].partner
        if link[index].route == NONE or (partner != NONE and link[partner].route == NONE):
            insert(jobs, draft, index, 0.0)
    settle(jobs, draft)
    counts.cost = 0.0
    for route in range(len(jobs.shift)):
        counts.cost += link[len(jobs.job) + route].cost
    counts.best_cost = counts.cost
    copy_changes(draft, link, draft.accepted)
    _copy(link, draft.best)


@inner_kernel
def anneal(jobs: Jobs, draft: Draft, temperatures: NDArray[np.float64]) -> None:
    """One iteration for each temperature."""
    counts = draft.counts[0]
    for temperature in temperatures:
        seed = int(uniform(draft.random) * len(jobs.job))
        if jobs.job[seed].visit == BREAK or draft.link[seed].route == NONE:
            continue
        allowed = -temperature * math.log(1 - uniform(draft.random))
        rise = _rise(draft) if _change(jobs, draft, seed) else math.inf
        if rise <= allowed:
            copy_changes(draft, draft.link, draft.accepted)
            counts.cost += rise
            if counts.cost < counts.best_cost - 1e-6:
                counts.best_cost = counts.cost
                _copy(draft.link, draft.best)
        else:
            copy_changes(draft, draft.accepted, draft.link)
