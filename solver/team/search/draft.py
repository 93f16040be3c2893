"""The plan that a search works on: routes as linked lists, with a way back to the last accepted state."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.team.parts import inlined_kernel, part_kernel
from solver.team.records import NONE, Records, record
from solver.team.search.jobs import Jobs

# One node for each job, and then one for the head of each route. A slot is the room after a node.
NODE = record(
    next=int,
    origin=int,  # The place before the slot.
    target=int,  # The place after it.
    floor=float,  # No appointment in the slot can be earlier,
    ceiling=float,  # or later.
    ready_early=float,  # The carer can be free for the slot at no cost from this time
    ready_late=float,  # until this one,
    due_early=float,  # and should reach its target from this time
    due_late=float,  # until this one.
    slot_cost=float,  # The quick price of the slot while it is empty.
    route=int,  # NONE for a job that is in no route.
    previous=int,
    time=float,  # The appointment. Of a head: when the carer leaves.
    start=float,  # The expected start. Before `time` for a last break that is not taken.
    margin=float,  # The wait that is exceeded one time in 20.
    arrival=float,  # The mean of the carer's arrival,
    variance=float,  # its variance,
    third=float,  # and its third central moment.
    own_floor=float,  # On a certain day, and but for its own links: its first possible appointment,
    own_due=float,  # and the last start that makes nobody later.
    due=float,  # That start with its links.
    size=int,  # Of a head: the jobs in its route, but for the break,
    cost=float,  # the cost of their travel and times,
    rough_cost=float,  # and the same before Newton steps.
    visits=int,  # Of the head of a carer's first shift: the carer's visits,
    staffing_cost=float,  # what it costs that this carer does them,
    workload=float,  # and the workload.
)
# A stop of the route being timed, from leaving to coming back. It has the fields of a `taut_string.KNOT`.
STOP = record(
    job=int,  # NONE for coming back.
    place=int,
    partner=int,  # Of the others who start together with this carer, the one expected last.
    linked=int,  # Whether a sure link, or one within the route, needs a look at every walk.
    minutes=float,  # The mean journey from the stop before,
    travel=float,  # and the same in traffic.
    floor=float,  # The first appointment that the rules allow,
    ceiling=float,  # and the last.
    low=float,  # The first and last that are wanted, less `ahead`.
    high=float,
    ahead=float,  # The means of all visits and journeys so far.
    reach=float,  # Their weighted spreads.
    time=float,  # The appointment.
    follow=float,  # The share of a change in the arrival by which the appointment should move.
    arrival=float,  # The mean of the carer's arrival,
    variance=float,  # its variance,
    third=float,  # and its third central moment.
    wait=float,  # Expected minutes. Negative for a break that is not taken.
    margin=float,  # The wait that is exceeded one time in 20, if `linked`.
)
ROUTE = record(
    touched=int,  # Whether it may differ from the accepted one.
    stale=int,  # Whether it must be timed again.
    rough=int,  # Whether it has been, but not yet with Newton steps.
    closed=int,  # Whether this change keeps it empty.
    foreign=int,  # Whether it lies in another draft's district: no job may leave or join it.
    nearest=int,  # Its job that is closest to the seed of this change,
    distance=float,  # and how close that is.
    sees_client=int,  # Of a carer's first shift: the stamp of a job whose client that carer sees already.
)
CHOICE = record(
    previous=int,  # The node that the job would follow.
    price=float,  # The quick price.
    beside=float,  # The part of it that timing the route does not show.
    time=float,  # A guess at the appointment.
)
MARK = record(
    position=int,  # Among the stops of the route being timed.
    stamp=int,  # Of the last count of faces that met the client with this number.
    key=float,  # Sorts the removed jobs.
    time=float,  # The appointment before it was moved for a trial.
)
COUNTS = record(
    touched=int,  # The entries of `touched` in use,
    removed=int,  # those of `removed`,
    routes=int,  # and those of `nearby` that insertion tries.
    stamp=int,  # Rises with every use, so that marks need no clearing.
    tries_unplanned=int,  # Whether unplanned jobs belong to this draft's district.
    leeway=float,  # Minutes by which an insertion may move the appointments of linked visits.
    blink=float,  # The chance that it overlooks a slot, which varies the outcome.
    change_price=float,  # What it takes another carer than the current one to cost.
    total_workload=float,  # Of `accepted`, as are the next two.
    day_cost=float,  # The part of the cost that belongs to no route or carer.
    cost=float,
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
    touched: NDArray[np.int64]  # The routes that may differ from `accepted`.
    removed: NDArray[np.int64]  # The jobs to be inserted.
    nearby: NDArray[np.int64]  # The routes, those closest to the change first.
    random: NDArray[np.uint64]


def empty_draft(jobs: Jobs, seed: np.random.SeedSequence) -> Draft:
    size, routes = len(jobs.job), len(jobs.shift)
    node = np.zeros(size + routes, NODE)
    node["route"] = node["next"] = node["previous"] = NONE
    node["route"][size:] = np.arange(routes)
    counts = np.zeros(1, COUNTS)
    counts["tries_unplanned"], counts["best_cost"] = 1, np.inf
    return Draft(
        node=node,
        accepted=node.copy(),
        best=node.copy(),
        stop=np.zeros(size + 2, STOP),
        spare=np.zeros(size + 2, STOP),
        route=np.zeros(routes, ROUTE),
        mark=np.zeros(size, MARK),
        choice=np.zeros(_SHORTLIST, CHOICE),
        counts=counts,
        touched=np.zeros(routes, np.int64),
        removed=np.zeros(size, np.int64),
        nearby=np.arange(routes, dtype=np.int64),
        random=seed.generate_state(1, np.uint64) | np.uint64(1),
    )


@inlined_kernel
def uniform(random: NDArray[np.uint64]) -> float:
    """A number in [0, 1) by xorshift*. Each draft has its own stream, whichever thread runs it."""
    state = random[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    random[0] = state
    return np.int64((state * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11)) * 2.0**-53


@inlined_kernel
def is_foreign(draft: Draft, job: int) -> bool:
    route = draft.accepted[job].route
    return draft.route[route].foreign != 0 if route != NONE else not draft.counts[0].tries_unplanned


@inlined_kernel
def note_change(draft: Draft, route: int) -> None:
    """Notes that something in the route's nodes must be kept or undone."""
    if not draft.route[route].touched:
        draft.route[route].touched = 1
        draft.touched[draft.counts[0].touched] = route
        draft.counts[0].touched += 1


@inlined_kernel
def touch(draft: Draft, route: int) -> None:
    """Notes that the route has changed and must be timed again."""
    draft.route[route].stale = 1
    note_change(draft, route)


@inlined_kernel
def attach(node: Records, job: int, previous: int) -> None:
    following = node[previous].next
    node[job].route, node[job].previous, node[job].next = node[previous].route, previous, following
    node[previous].next = job
    if following != NONE:
        node[following].previous = job


@inlined_kernel
def detach(node: Records, job: int) -> None:
    """The job's node still names the one that came next."""
    previous, following = node[job].previous, node[job].next
    node[previous].next = following
    if following != NONE:
        node[following].previous = previous
    node[job].route = NONE


@inlined_kernel
def end_change(draft: Draft) -> None:
    counts = draft.counts[0]
    for index in range(counts.touched):
        entry = draft.route[draft.touched[index]]
        entry.touched = entry.stale = entry.rough = entry.closed = 0
    counts.touched = counts.removed = 0


@part_kernel
def copy_changes(draft: Draft, source: Records, target: Records) -> None:
    """Ends a change: from `node` to `accepted` keeps it, the other way undoes it."""
    counts = draft.counts[0]
    for index in range(counts.removed):
        if source[draft.removed[index]].route == NONE:
            target[draft.removed[index]].route = NONE
    for index in range(counts.touched):
        job = len(draft.mark) + draft.touched[index]
        while job != NONE:
            target[job] = source[job]
            job = source[job].next
    end_change(draft)
