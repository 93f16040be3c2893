"""The plan that a search works on: routes as linked lists, with a way back to the last accepted state."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.team.parts import part_kernel
from solver.team.records import NONE, Records, record
from solver.team.search.jobs import Jobs

# One node for each job, and then one for the head of each route. A slot is the room after a node.
NODE = record(
    route=int,  # NONE for a job that is in no route.
    next=int,
    previous=int,
    size=int,  # Of a head: the visits in its route.
    origin=int,  # The place before the slot.
    target=int,  # The place after it.
    time=float,  # The appointment. Of a head: when the carer leaves.
    start=float,  # The expected start.
    arrival=float,  # The mean of the carer's arrival,
    variance=float,  # its variance,
    third=float,  # and its third central moment.
    cost=float,  # Of a head: the route's cost.
    rough_cost=float,  # The same before Newton steps.
    floor=float,  # No appointment in the slot can be earlier,
    ceiling=float,  # or later.
    ready_early=float,  # The carer can be free for the slot at no cost from this time
    ready_late=float,  # until this one,
    due_early=float,  # and should reach its target from this time
    due_late=float,  # until this one.
    slot_cost=float,  # The quick price of the slot while it is empty.
)
# A stop of the route being timed, from leaving to coming back. It has the fields of a `taut_string.KNOT`.
STOP = record(
    job=int,  # NONE for coming back.
    place=int,
    travel=float,  # Mean minutes from the stop before.
    floor=float,  # The first appointment that the rules allow,
    ceiling=float,  # and the last.
    low=float,  # The same two for the taut string, less `ahead`.
    high=float,
    ahead=float,  # The means of all visits and journeys so far.
    reach=float,  # Their weighted spreads.
    time=float,  # The appointment.
    follow=float,  # The share of a change in the arrival by which the appointment should move.
    arrival=float,  # The mean of the carer's arrival,
    variance=float,  # its variance,
    third=float,  # and its third central moment.
    wait=float,  # Expected minutes. Negative for a break that is not taken.
)
ROUTE = record(
    touched=int,  # Whether it differs from the accepted one.
    stale=int,  # Whether it must be timed again.
    closed=int,  # Whether this change keeps it empty.
    nearest=int,  # Its job that is closest to the seed of this change,
    distance=float,  # and how close that is.
    sees_client=int,  # The stamp at which it held the client of the job being inserted.
)
CHOICE = record(
    previous=int,  # The node that the job would follow.
    price=float,  # The quick price.
    time=float,  # The appointment, if the job joins another carer.
)
MARK = record(
    position=int,  # Among the stops of the route being timed.
    stamp=int,  # Of the last walk that met the client who is named after this job.
    key=float,  # Sorts the removed jobs.
)
COUNTS = record(
    touched=int,  # The entries of `touched` in use,
    removed=int,  # those of `removed`,
    routes=int,  # and those of `nearby` that insertion tries.
    stamp=int,  # Rises with every walk, so that marks need no clearing.
    cost=float,  # Of `accepted`.
    best_cost=float,
)

_SHORTLIST = 4


class Draft(NamedTuple):
    node: Records
    accepted: Records  # The nodes as they were when the last change was accepted.
    best: Records
    stop: Records
    spare: Records  # The stops before a step that may fail.
    route: Records
    mark: Records  # Working space, one for each job.
    choice: Records  # The most promising slots for the job being inserted.
    counts: Records  # One record.
    touched: NDArray[np.int64]  # The routes that differ from `accepted`.
    removed: NDArray[np.int64]  # The jobs taken out of them. A double-staffed visit is listed once.
    nearby: NDArray[np.int64]  # The routes, those closest to the change first.
    random: NDArray[np.uint64]


def empty_draft(jobs: Jobs, seed: np.random.SeedSequence) -> Draft:
    size, carers = len(jobs.job), len(jobs.shift)
    node = np.zeros(size + carers, NODE)
    node["route"] = node["next"] = node["previous"] = NONE
    node["route"][size:] = np.arange(carers)
    return Draft(
        node,
        node.copy(),
        node.copy(),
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
def attach(node: Records, job: int, previous: int) -> None:
    following = node[previous].next
    node[job].route, node[job].previous, node[job].next = node[previous].route, previous, following
    node[previous].next = job
    if following != NONE:
        node[following].previous = job


@part_kernel
def detach(node: Records, job: int) -> None:
    previous, following = node[job].previous, node[job].next
    node[previous].next = following
    if following != NONE:
        node[following].previous = previous
    node[job].route = NONE


@part_kernel
def copy_changes(draft: Draft, source: Records, target: Records) -> None:
    """Ends a change: from `node` to `accepted` keeps it, the other way undoes it."""
    counts = draft.counts[0]
    for index in range(counts.touched):
        route = draft.touched[index]
        draft.route[route].touched = draft.route[route].stale = draft.route[route].closed = 0
        job = len(draft.mark) + route
        while job != NONE:
            target[job] = source[job]
            job = source[job].next
    counts.touched = counts.removed = 0
