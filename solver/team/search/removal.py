"""Takes a plan apart around one visit: strings of neighbouring visits, as in Christiaens and Vanden Berghe's
SISR, after an occasional larger change that insertion alone would not find."""

import math

from solver.team.parts import inlined_kernel, part_kernel
from solver.team.problem import HERE
from solver.team.records import NONE
from solver.team.search.draft import Draft, attach, detach, is_foreign, touch, uniform
from solver.team.search.jobs import Jobs
from solver.team.search.links import clashes
from solver.team.search.staffing import count_changes, is_changed

_MEAN_REMOVED = 6.0
_SHORT_STRING, _LONG_STRING = 3, 10  # Time windows favour short strings from many routes.
_LONG = 0.05  # The chance of long ones.
_LONGEST_CLOSED = 30
_NEARBY_ROUTES = 48
_TIME_AS_DISTANCE = 0.1  # How much minutes between two appointments count beside minutes of travel.
_EXCHANGE, _CLOSE, _OPEN, _WHOLE_CLIENTS = 0.4, 0.01, 0.02, 0.1  # The chance of each larger change.
_EXCHANGE_ROUTES = 8  # Tails are swapped with one of this many nearest routes,
_MOST_MISFITS = 4  # unless more jobs than this do not suit their new carer.
_MOST_TAKEN_BACK = 3


@inlined_kernel
def _is_listed(draft: Draft, index: int) -> bool:
    for rank in range(draft.counts[0].removed):  # noqa: SIM110 (numba has no generators)
        if draft.removed[rank] == index:
            return True
    return False


@inlined_kernel
def _take_out(jobs: Jobs, draft: Draft, index: int) -> None:
    job, own = jobs.job[index], draft.node[index]
    if own.route == NONE:
        return
    touch(draft, own.route)
    detach(draft.node, index)
    for entry in range(job.first_bound, job.end_bound):  # Their costs may be this job's doing.
        bound = jobs.bound[entry]
        other = draft.node[bound.other]
        unsure = bound.sure < 0 and own.time + own.margin > other.time + bound.max_gap
        if other.route != NONE and (jobs.terms[0].certain or unsure):
            touch(draft, other.route)


@part_kernel
def remove(jobs: Jobs, draft: Draft, first: int) -> None:
    """Lists a job for insertion, with those tied to it, and takes them out of their routes."""
    node, counts, index = draft.node, draft.counts[0], first
    if is_foreign(draft, first):
        return
    if node[first].route == NONE and (draft.accepted[first].route != NONE or _is_listed(draft, first)):
        return
    while True:
        if not is_foreign(draft, index):
            _take_out(jobs, draft, index)
            draft.removed[counts.removed] = index
            counts.removed += 1
        index = jobs.job[index].tied
        if index == first:
            return


@part_kernel
def take_back_changes(jobs: Jobs, draft: Draft) -> bool:
    """If changes are scarce, removes a few changed visits anywhere, so that others may take their place."""
    changes = count_changes(jobs, draft.node)
    if changes + _MOST_TAKEN_BACK <= jobs.terms[0].max_changes:
        return False
    chance = _MOST_TAKEN_BACK * uniform(draft.random) ** 2 / max(changes, 1)
    for index in range(len(jobs.job)):
        if (
            jobs.job[index].current != NONE
            and is_changed(jobs, draft.node, index)
            and uniform(draft.random) < chance
        ):
            remove(jobs, draft, index)
    return True


@part_kernel
def _rank_routes(jobs: Jobs, draft: Draft, seed: int, home: int, time: float) -> int:
    """Sorts `nearby` by each route's visit closest to the seed in place and time, with a few free carers.

    Returns how many routes the district has.
    """
    node, random, place = draft.node, draft.random, jobs.job[seed].place
    travel = jobs.travel[jobs.shift[home].mode, jobs.shift[home].start_place if place == HERE else place]
    count = 0
    pace = 2 * _TIME_AS_DISTANCE * uniform(random)
    for route in range(len(jobs.shift)):
        entry = draft.route[route]
        if entry.foreign:
            continue
        entry.nearest, entry.distance = NONE, math.inf
        index = node[len(jobs.job) + route].next
        while index != NONE:
            if not jobs.job[index].duty:
                distance = travel[jobs.job[index].place] + pace * abs(node[index].time - time)
                if distance < entry.distance:
                    entry.nearest, entry.distance = index, distance
            index = node[index].next
        if entry.nearest == NONE and uniform(random) * len(jobs.shift) < 16:
            entry.distance = 0.0
        if jobs.assignment_cost[seed, route] == math.inf:
            entry.distance = 1.5 * entry.distance + 15
        if route == home:
            entry.nearest, entry.distance = entry.nearest if node[seed].route == NONE else seed, -1.0
        position, count = count, count + 1
        while position > 0 and draft.route[draft.nearby[position - 1]].distance > entry.distance:
            draft.nearby[position] = draft.nearby[position - 1]
            position -= 1
        draft.nearby[position] = route
    return count


@part_kernel
def _exchange_tails(jobs: Jobs, draft: Draft, one: int, other: int, time: float) -> None:
    """Two carers swap everything from `time` on. What the new carer may not do is taken out."""
    node, size = draft.node, len(jobs.job)
    ends = (size + one, size + other)
    for route in (one, other):
        touch(draft, route)
        if jobs.shift[route].break_job != NONE:
            remove(jobs, draft, jobs.shift[route].break_job)
        end = size + route
        while node[end].next != NONE and node[node[end].next].time < time:
            end = node[end].next
        ends = (end, ends[1]) if route == one else (ends[0], end)
    node[ends[0]].next, node[ends[1]].next = node[ends[1]].next, node[ends[0]].next
    for end in ends:
        previous = end
        while node[previous].next != NONE:
            index = node[previous].next
            node[index].previous, node[index].route, previous = previous, node[end].route, index
    for route in (one, other):
        index = node[size + route].next
        while index != NONE:
            if jobs.assignment_cost[index, route] == math.inf or clashes(jobs, node, index, route):
                remove(jobs, draft, index)
            index = node[index].next


@part_kernel
def _remove_string(jobs: Jobs, draft: Draft, centre: int, length: int) -> None:
    node = draft.node
    first = centre
    for _ in range(int(uniform(draft.random) * length)):
        if node[first].previous < len(jobs.job):
            first = node[first].previous
    # Half of the strings spare a stretch in their middle.
    spare_at = int(uniform(draft.random) * 2 * length)
    for count in range(length):
        while count == spare_at and count > 0 and first != NONE:
            first = node[first].next
            if uniform(draft.random) < 0.5:
                break
        if first == NONE:
            break
        remove(jobs, draft, first)
        first = node[first].next


@inlined_kernel
def _any_allowed_route(jobs: Jobs, draft: Draft, index: int, empty: bool) -> int:
    first = int(uniform(draft.random) * len(jobs.shift))
    for step in range(len(jobs.shift)):
        route = (first + step) % len(jobs.shift)
        taken = draft.route[route].foreign or (empty and draft.node[len(jobs.job) + route].size)
        if jobs.assignment_cost[index, route] < math.inf and not taken:
            return route
    return NONE


@part_kernel
def ruin(jobs: Jobs, draft: Draft, seed: int) -> bool:
    """Removes jobs around the seed. False if the change is not worth finishing.

    A seed that is unplanned gets another try, near any carer who may do it.
    """
    node, random, size, job = draft.node, draft.random, len(jobs.job), jobs.job[seed]
    home, time = draft.accepted[seed].route, node[seed].time
    if home == NONE:
        home = _any_allowed_route(jobs, draft, seed, False)
        if home == NONE:
            return False
        time = job.earliest + uniform(random) * min(job.latest - job.earliest, 1440.0)
        remove(jobs, draft, seed)
    routes = _rank_routes(jobs, draft, seed, home, time)
    draft.counts[0].routes = min(routes, _NEARBY_ROUTES)
    longest = _SHORT_STRING
    if uniform(random) < max(_LONG, 1 / routes):
        longest = min(_LONG_STRING, max(node[size + home].size, longest))
    strings = 1 + int(uniform(random) * (4 * _MEAN_REMOVED / (1 + longest) - 1))
    opened = NONE

    draw = uniform(random)
    if draw < _EXCHANGE and routes > 1:
        other = draft.nearby[1 + int(uniform(random) ** 2 * min(routes - 1, _EXCHANGE_ROUTES))]
        removed = draft.counts[0].removed
        _exchange_tails(jobs, draft, home, other, time if uniform(random) < 0.9 else -math.inf)
        if draft.counts[0].removed - removed > _MOST_MISFITS:
            return False
        strings, longest = int(uniform(random) * 3), _SHORT_STRING
    elif draw < _EXCHANGE + _CLOSE and node[size + home].size <= _LONGEST_CLOSED:
        while node[size + home].next != NONE:
            remove(jobs, draft, node[size + home].next)
        touch(draft, home)
        draft.route[home].closed = 1
    elif draw < _EXCHANGE + _CLOSE + _OPEN and job.tied == seed and node[seed].route != NONE:
        opened = _any_allowed_route(jobs, draft, seed, True)

    for rank in range(routes):
        centre = draft.route[draft.nearby[rank]].nearest
        if strings > 0 and centre != NONE and node[centre].route != NONE:
            _remove_string(jobs, draft, centre, 1 + int(uniform(random) * longest))
            strings -= 1
    if job.sibling != seed and uniform(random) < _WHOLE_CLIENTS:
        for rank in range(min(draft.counts[0].removed, 3)):
            index = jobs.job[draft.removed[rank]].sibling
            while index != draft.removed[rank]:
                remove(jobs, draft, index)
                index = jobs.job[index].sibling
    if opened != NONE and node[seed].route == NONE and not clashes(jobs, node, seed, opened):
        if jobs.shift[opened].break_job != NONE:
            remove(jobs, draft, jobs.shift[opened].break_job)
        attach(node, seed, size + opened)
        touch(draft, opened)
    return True
