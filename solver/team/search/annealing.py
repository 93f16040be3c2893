"""The inner loop: ruin part of the plan, rebuild it, and accept the result by simulated annealing."""

import math

import numpy as np
from numpy.typing import NDArray

from solver.compiling import inner_kernel
from solver.team.parts import part_kernel
from solver.team.problem import BREAK
from solver.team.records import NONE
from solver.team.search.draft import Draft, copy_changes, is_foreign, touch, uniform
from solver.team.search.insertion import rebuild
from solver.team.search.jobs import Jobs
from solver.team.search.links import allowed_times, keep_room, make_room, nearest_within
from solver.team.search.references import by_reference
from solver.team.search.removal import ruin, take_back_changes

BLINK = 0.01
_MOVE_TIED, _MOVE_LINKED = 0.5, 0.05  # The chance that such a seed only has its appointment moved.
_LARGEST_MOVE = 30.0
_MOST_DRAWS = 32
_LEEWAY = 90.0
_HIGHEST_CHANGE_PRICE = 60.0  # In minutes of waiting. It keeps scarce changes for the visits that gain most.


@part_kernel
def _draw_seed(jobs: Jobs, draft: Draft) -> int:
    """A job of the district to start a change from, or NONE. A duty has nowhere else to go."""
    for _ in range(_MOST_DRAWS):
        seed = int(uniform(draft.random) * len(jobs.job))
        if not is_foreign(draft, seed) and (jobs.job[seed].duty == 0 or draft.node[seed].route == NONE):
            return seed
    return NONE


@part_kernel
def _sort_removed(jobs: Jobs, draft: Draft) -> None:
    """Breaks and duties first, then the visits by one of several keys. Tied jobs stay together."""
    rule, shift, key, tied = uniform(draft.random), jobs.shift[draft.nearby[0]], 0.0, NONE
    for count in range(draft.counts[0].removed):
        index = draft.removed[count]
        job = jobs.job[index]
        if index == tied:
            pass
        elif job.duty:
            key = -math.inf if job.visit == BREAK else -1e9
        elif rule < 0.35:
            key = uniform(draft.random)
        elif rule < 0.55:
            key = -jobs.travel[shift.mode, shift.start_place, job.place]
        elif rule < 0.75:
            key = min(job.latest - job.earliest, 1e4) - job.mean
        else:
            key = draft.accepted[index].time * (1 if rule < 0.88 else -1)
        draft.mark[index].key, position, tied = key, count, job.tied
        while position > 0 and draft.mark[draft.removed[position - 1]].key > key:
            draft.removed[position] = draft.removed[position - 1]
            position -= 1
        draft.removed[position] = index


@part_kernel
def _move_appointment(jobs: Jobs, draft: Draft, seed: int) -> bool:
    """Now and then moves a linked job in time, and others with it: timing one route at a time cannot."""
    job, random = jobs.job[seed], draft.random
    if job.first_bound == job.end_bound or draft.node[seed].route == NONE or jobs.terms[0].certain:
        return False
    if uniform(random) >= (_MOVE_LINKED if job.tied == seed else _MOVE_TIED):
        return False
    first, last = allowed_times(jobs, draft, seed, _LARGEST_MOVE)
    time = draft.node[seed].time + _LARGEST_MOVE * (2 * uniform(random) - 1) ** 3
    touch(draft, draft.node[seed].route)
    make_room(jobs, draft, seed, nearest_within(time, first, last))
    keep_room(jobs, draft, seed)
    return True


@inner_kernel
def anneal(all_jobs: Jobs, whole_draft: Draft, temperatures: NDArray[np.float64]) -> None:
    """One iteration for each temperature."""
    jobs, draft = by_reference(all_jobs), by_reference(whole_draft)
    node, counts, random, terms = draft.node, draft.counts[0], draft.random, jobs.terms[0]
    for temperature in temperatures:
        seed = _draw_seed(jobs, draft)
        if seed == NONE:
            continue
        counts.leeway, counts.blink, counts.change_price = _LEEWAY * uniform(random) ** 2, BLINK, 0.0
        if not _move_appointment(jobs, draft, seed):
            if terms.max_changes != NONE and take_back_changes(jobs, draft):
                counts.change_price = _HIGHEST_CHANGE_PRICE * terms.typical_wait * uniform(random) ** 2
            if not ruin(jobs, draft, seed):
                copy_changes(draft, draft.accepted, node)
                continue
            _sort_removed(jobs, draft)
        allowed = -temperature * math.log(1 - uniform(random))
        rise, day_cost, workload = rebuild(jobs, draft, allowed)
        if rise > allowed:
            copy_changes(draft, draft.accepted, node)
            continue
        copy_changes(draft, node, draft.accepted)
        counts.cost, counts.day_cost, counts.total_workload = counts.cost + rise, day_cost, workload
        if counts.cost < counts.best_cost - 1e-5:
            counts.best_cost = counts.cost
            for index in range(len(node)):
                draft.best[index] = node[index]
