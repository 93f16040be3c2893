"""The stops of one route, with the bounds that the rules set on their times."""

import math

from solver.team.parts import inlined_kernel, part_kernel
from solver.team.problem import BREAK, HERE
from solver.team.records import NONE
from solver.team.search.draft import Draft
from solver.team.search.jobs import Jobs, traffic_at
from solver.team.search.links import nearest_within
from solver.team.taut_string import FIRST_LEG

_TOLERANCE = 1e-6
_INSTANT = 1e-3
_FIRM_USUAL = 0.25  # Usual times that weigh this share of idle time are taken as a window in the first guess.


@inlined_kernel
def _list_stops(jobs: Jobs, draft: Draft, route: int) -> int:
    """Sets the places, journeys and sums. A break before the first visit only holds back the leaving time."""
    node, stop, shift, terms = draft.node, draft.stop, jobs.shift[route], jobs.terms[0]
    travel, index, leaving = jobs.travel[shift.mode], node[len(jobs.job) + route].next, stop[0]
    leaving.place, leaving.ahead, leaving.reach = shift.start_place, 0.0, 0.0
    leaving.floor, leaving.low, leaving.high = 0.0, shift.shift_start, math.inf
    if index != NONE and index == shift.break_job:
        rest, index = jobs.job[index], node[index].next
        if index != NONE:
            leaving.floor, leaving.low = rest.earliest, max(leaving.low, rest.earliest) + rest.mean
    count, mean, variance = 1, 0.0, 0.0
    while True:
        here, previous = stop[count], stop[count - 1]
        here.job, here.follow = index, 0.0
        if index == NONE:
            place, urgency = shift.end_place, math.sqrt(min(terms.overtime / terms.idle, 40.0))
        else:
            place, urgency = (
                jobs.job[index].place,
                jobs.job[index].urgency * (FIRST_LEG if count == 1 else 1.0),
            )
        here.place = previous.place if place == HERE else place
        here.travel = here.minutes = 0.0 if place == HERE else travel[previous.place, place]
        if shift.in_traffic:  # By the times that the route had before.
            sets_out = node[previous.job].time + mean if count > 1 else node[index].time - here.minutes
            here.travel *= traffic_at(jobs, route, sets_out)
        here.ahead = previous.ahead + mean + here.travel
        here.reach = previous.reach + urgency * math.sqrt(variance + terms.travel_scv * here.travel**2) + 1e-3
        if index == NONE:
            return count
        draft.mark[index].position = count
        count, mean, variance, index = (
            count + 1,
            jobs.job[index].mean,
            jobs.job[index].variance,
            node[index].next,
        )


@inlined_kernel
def _heed_links(jobs: Jobs, draft: Draft, route: int, position: int) -> None:
    """Narrows a stop's bounds to suit linked jobs, but for the ceilings of later stops in this route.

    A greatest gap within the route is kept by giving each of its stops half of the slack that it has now.
    `low` and `high` get the times that leave sure links their margins.
    """
    node, here = draft.node, draft.stop[position]
    job, own = jobs.job[here.job], node[here.job]
    for entry in range(job.first_bound, job.end_bound):
        bound = jobs.bound[entry]
        other = node[bound.other]
        if other.route == NONE:
            continue
        first, last = other.time + bound.min_gap, other.time + bound.max_gap
        if other.route != route:
            teammate = job.team != NONE and jobs.job[bound.other].team == job.team
            if teammate and (here.partner == NONE or other.arrival > node[here.partner].arrival):
                here.partner = bound.other
            if bound.sure > 0:
                here.low = max(here.low, first + other.margin)
            elif bound.sure < 0:
                here.high = min(here.high, last - own.margin)
        elif draft.mark[bound.other].position < position:
            first = draft.stop[draft.mark[bound.other].position].floor + bound.min_gap
            last, here.linked = (last + own.time) / 2, 1
        elif bound.min_gap >= 0:  # The route has the two the wrong way round.
            first, last = math.inf, -math.inf
        else:
            first, last = (first + own.time) / 2, math.inf
        here.floor, here.ceiling = max(here.floor, first), min(here.ceiling, last)
        here.linked |= bound.sure != 0


@inlined_kernel
def _heed_later_stops(jobs: Jobs, draft: Draft, route: int, position: int) -> None:
    here = draft.stop[position]
    for entry in range(jobs.job[here.job].first_bound, jobs.job[here.job].end_bound):
        bound = jobs.bound[entry]
        if draft.node[bound.other].route == route and draft.mark[bound.other].position > position:
            last = draft.stop[draft.mark[bound.other].position].ceiling + bound.max_gap
            here.ceiling = min(here.ceiling, last)
            if bound.sure:
                here.high = min(here.high, last - draft.node[here.job].margin)


@part_kernel
def lay_out(jobs: Jobs, draft: Draft, route: int) -> int:
    """Fills `draft.stop` from leaving to coming back. Returns the last index, or NONE if a rule is broken.

    Teams with equal appointments must come in the order of their numbers. That rules out deadlock, because
    all routes then agree on one order.
    """
    stop, shift, terms = draft.stop, jobs.shift[route], jobs.terms[0]
    last = _list_stops(jobs, draft, route)
    firm = terms.usual >= _FIRM_USUAL * terms.idle
    team, team_time = NONE, 0.0
    for position in range(1, last):
        here = stop[position]
        job = jobs.job[here.job]
        here.floor, here.partner, here.linked = max(stop[position - 1].floor, job.earliest), NONE, 0
        here.ceiling = job.latest if job.visit == BREAK else min(job.latest, shift.last_appointment)
        here.low, here.high = -math.inf, math.inf
        _heed_links(jobs, draft, route, position)
        if job.team != NONE:
            if team > job.team:
                here.floor = max(here.floor, team_time + _INSTANT)
            team, team_time = job.team, here.floor

    stop[last].low = -math.inf
    stop[last].high = shift.shift_end - stop[last].ahead if terms.overtime > 0 else math.inf
    ceiling, team, team_time = math.inf, NONE, math.inf
    for position in range(last - 1, 0, -1):
        here = stop[position]
        job = jobs.job[here.job]
        _heed_later_stops(jobs, draft, route, position)
        ceiling = min(ceiling, here.ceiling)
        if job.team != NONE:
            if NONE < team < job.team:
                ceiling = min(ceiling, team_time - _INSTANT)
            team, team_time = job.team, ceiling
        if here.floor > ceiling + _TOLERANCE:
            return NONE
        here.ceiling = ceiling
        low = max(min(here.low, ceiling), here.floor)
        high = max(min(here.high, ceiling), low)
        if firm:
            low, high = nearest_within(job.usual_from, low, high), nearest_within(job.usual_to, low, high)
        here.low = -math.inf if job.visit == BREAK and position == last - 1 else low - here.ahead
        here.high = high - here.ahead
    return last
