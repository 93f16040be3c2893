"""The plan that a search works on: routes as linked lists, with a way back to the last accepted state."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.team.parts import part_kernel
from solver.team.records import NONE, Records, record
from solver.team.search.jobs import Jobs

# One link for each job, and then one for the head of each route, where `time` is when the carer leaves.
# `arrival`, `variance` and `third` are the moments of the carer's arrival. Heads have a `size`, a `cost`,
# and the `rough` cost before Newton steps.
# The other fields describe the gap after the link, for a quick price of an insertion: the places at its ends,
# the hard bounds on an appointment in it, and the times between which the carer can be ready for it and is
# due after it at no cost.
LINK = record(
    route=int,
    next=int,
    previous=int,
    size=int,
    origin=int,
    target=int,
    time=float,
    start=float,
    arrival=float,
    variance=float,
    third=float,
    cost=float,
    rough=float,
    floor=float,
    ceiling=float,
    ready_early=float,
    ready_late=float,
    due_early=float,
    due_late=float,
    gap_cost=float,
)
# A stop of the route being timed. `ahead` and `reach` are the means and the weighted spreads summed so far.
STOP = record(
    job=int,
    place=int,
    travel=float,
    floor=float,
    ceiling=float,
    low=float,
    high=float,
    ahead=float,
    reach=float,
    time=float,
    follow=float,
    arrival=float,
    variance=float,
    third=float,
    wait=float,
)
ROUTE = record(
    touched=int,
    stale=int,
    closed=int,
    nearest=int,
    familiar=int,
    distance=float,
)
CHOICE = record(
    previous=int,
    price=float,
    time=float,
)
MARK = record(
    position=int,
    stamp=int,
    key=float,
)
COUNTS = record(
    touched=int,
    removed=int,
    routes=int,
    stamp=int,
    cost=float,
    best_cost=float,
)  # Insertion tries the first `routes` of `nearby`.

_SHORTLIST = 4


class Draft(NamedTuple):
    link: Records
    accepted: Records  # The links as they were when the last change was accepted.
    best: Records
    stop: Records
    spare: Records  # The stops before a step that may fail.
    route: Records
    mark: Records  # Working space, one for each job.
    choice: Records  # The most promising gaps for the job being inserted.
    counts: Records  # One record.
    touched: NDArray[np.int64]  # The routes that differ from `accepted`.
    removed: NDArray[np.int64]  # The jobs taken out of them. A double-staffed visit is listed once.
    nearby: NDArray[np.int64]  # The routes, those closest to the change first.
    random: NDArray[np.uint64]


def empty_draft(jobs: Jobs, seed: np.random.SeedSequence) -> Draft:
    size, carers = len(jobs.job), len(jobs.shift)
    link = np.zeros(size + carers, LINK)
    link["route"] = link["next"] = link["previous"] = NONE
    link["route"][size:] = np.arange(carers)
    return Draft(
        link,
        link.copy(),
        link.copy(),
        np.zeros(size + 2, STOP),
        np.zeros(size + 2, STOP),
        np.zeros(carers, ROUTE),
        np.zeros(size, MARK),
        np.zeros(_SHORTLIST, CHOICE),
        np.zeros(1, COUNTS),
        np.zeros(carers, np.int64),
        np.zeros(size, np.int64),
        np.arange(carers, dtype=np.int64),
        seed.generate_state(1, np.uint64) | np.uint64(1),
    )


@part_kernel
def uniform(random: NDArray[np.uint64]) -> float:
    """A number in [0, 1) by xorshift*. Each draft has its own stream, whichever thread runs it."""
    state = random[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    random[0] = state
    return ((state * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11)) * 2.0**-53


@part_kernel
def touch(draft: Draft, route: int) -> None:
    """Notes that the route has changed and must be timed again."""
    draft.route[route].stale = 1
    if not draft.route[route].touched:
        draft.route[route].touched = 1
        draft.touched[draft.counts[0].touched] = route
        draft.counts[0].touched += 1


@part_kernel
def attach(link: Records, job: int, previous: int) -> None:
    following = link[previous].next
    link[job].route, link[job].previous, link[job].next = link[previous].route, previous, following
    link[previous].next = job
    if following != NONE:
        link[following].previous = job


@part_kernel
def detach(link: Records, job: int) -> None:
    previous, following = link[job].previous, link[job].next
    link[previous].next = following
    if following != NONE:
        link[following].previous = previous
    link[job].route = NONE


@part_kernel
def copy_changes(draft: Draft, source: Records, target: Records) -> None:
    """Ends a change: from `link` to `accepted` keeps it, the other way undoes it."""
    counts = draft.counts[0]
    for index in range(counts.touched):
        route = draft.touched[index]
        draft.route[route].touched = draft.route[route].stale = draft.route[route].closed = 0
        job = len(draft.mark) + route
        while job != NONE:
            target[job] = source[job]
            job = source[job].next
    counts.touched = counts.removed = 0
