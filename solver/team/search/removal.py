"""Takes a plan apart around one visit: strings of neighbouring visits, as in Christiaens and Vanden Berghe's
SISR, after an occasional larger change that insertion alone would not find."""

import math

from solver.team.parts import part_kernel
from solver.team.problem import BREAK
from solver.team.records import NONE
from solver.team.search.draft import Draft, attach, detach, touch, uniform
from solver.team.search.jobs import Jobs

_MEAN_REMOVED = 10.0
_LONGEST_STRING = 10
_NEARBY_ROUTES = 48
_TIME_AS_DISTANCE = 0.25  # How much minutes between two appointments count beside minutes of travel.
_EXCHANGE, _CLOSE, _OPEN, _WHOLE_CLIENTS = 0.3, 0.01, 0.02, 0.3  # The chance of each larger change.


@part_kernel
def remove(jobs: Jobs, draft: Draft, index: int) -> None:
    """Takes out a job and its partner. The job's node still names the one that came next."""
    if draft.node[index].route == NONE:
        return
    partner = jobs.job[index].partner
    for job in (index, partner):
        if job != NONE and draft.node[job].route != NONE:
            touch(draft, draft.node[job].route)
            detach(draft.node, job)
    draft.removed[draft.counts[0].removed] = index if partner == NONE else min(index, partner)
    draft.counts[0].removed += 1


@part_kernel
def _rank_routes(jobs: Jobs, draft: Draft, seed: int) -> None:
    """Sorts `nearby` by each route's visit closest to the seed in place and time, with a few free carers."""
    node, random = draft.node, draft.random
    travel = jobs.travel[jobs.shift[node[seed].route].mode, jobs.job[seed].place]
    pace = 2 * _TIME_AS_DISTANCE * uniform(random)
    for route in range(len(jobs.shift)):
        entry = draft.route[route]
        entry.nearest, entry.distance = NONE, math.inf
        index = node[len(jobs.job) + route].next
        while index != NONE:
            if jobs.job[index].visit != BREAK:
                distance = travel[jobs.job[index].place] + pace * abs(node[index].time - node[seed].time)
                if distance < entry.distance:
                    entry.nearest, entry.distance = index, distance
            index = node[index].next
        if entry.nearest == NONE and uniform(random) * len(jobs.shift) < 16:
            entry.distance = 0.0
        if jobs.assignment_cost[seed, route] == math.inf:
            entry.distance = 2 * entry.distance + 30
        if route == node[seed].route:
            entry.nearest, entry.distance = seed, -1.0
        position = route
        while position > 0 and draft.route[draft.nearby[position - 1]].distance > entry.distance:
            draft.nearby[position] = draft.nearby[position - 1]
            position -= 1
        draft.nearby[position] = route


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
            partner = jobs.job[index].partner
            if jobs.assignment_cost[index, route] == math.inf or (
                partner != NONE and node[partner].route == route
            ):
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


@part_kernel
def ruin(jobs: Jobs, draft: Draft, seed: int) -> None:
    """Removes jobs around the seed, which is a planned visit."""
    node, random, size = draft.node, draft.random, len(jobs.job)
    home, carers = node[seed].route, len(jobs.shift)
    _rank_routes(jobs, draft, seed)
    draft.counts[0].routes = min(carers, _NEARBY_ROUTES)
    longest = min(_LONGEST_STRING, max(node[size + home].size, 3))
    strings = 1 + int(uniform(random) * (4 * _MEAN_REMOVED / (1 + longest) - 1))
    opened = NONE

    draw = uniform(random)
    if draw < _EXCHANGE and carers > 1:
        other = draft.nearby[1 + int(uniform(random) ** 2 * min(carers - 1, 12))]
        _exchange_tails(jobs, draft, home, other, node[seed].time if uniform(random) < 0.85 else -math.inf)
        strings, longest = int(uniform(random) * 3), min(longest, 3)
    elif draw < _EXCHANGE + _CLOSE and node[size + home].size <= 3 * _LONGEST_STRING:
        while node[size + home].next != NONE:
            remove(jobs, draft, node[size + home].next)
        draft.route[home].closed = 1
    elif draw < _EXCHANGE + _CLOSE + _OPEN and jobs.job[seed].partner == NONE:
        first = int(uniform(random) * carers)
        for step in range(carers):
            route = (first + step) % carers
            if node[size + route].size == 0 and jobs.assignment_cost[seed, route] < math.inf:
                opened = route
                break

    for rank in range(carers):
        centre = draft.route[draft.nearby[rank]].nearest
        if strings > 0 and centre != NONE and node[centre].route != NONE:
            _remove_string(jobs, draft, centre, 1 + int(uniform(random) * longest))
            strings -= 1
    if jobs.job[seed].sibling != seed and uniform(random) < _WHOLE_CLIENTS:
        for position in range(min(draft.counts[0].removed, 3)):
            index = jobs.job[draft.removed[position]].sibling
            while index != draft.removed[position]:
                remove(jobs, draft, index)
                index = jobs.job[index].sibling
    if opened != NONE and node[seed].route == NONE:
        if jobs.shift[opened].break_job != NONE:
            remove(jobs, draft, jobs.shift[opened].break_job)
        attach(node, seed, size + opened)
        touch(draft, opened)
