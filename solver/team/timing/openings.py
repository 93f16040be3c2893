"""Where in a timetable one more visit could go, under the hard rules, each place with a rough price."""

import math
from typing import NamedTuple

from solver.team.problem import BREAK, HERE, Order, TeamProblem, Timetable
from solver.team.rules import crew_fees, needs_other_carer, planned_links, rules_of, workloads
from solver.team.timing.ordering import Times, Window, allowed_by


class Opening(NamedTuple):
    price: float
    shift: int
    order: Order  # With the new visit.
    earliest: float  # Hard bounds on the appointment.
    latest: float
    ready: float  # On mean times, the carer can start from `ready` and must by `due`.
    due: float


class _Seat(NamedTuple):
    """What the rules leave to one shift."""

    shift: int
    price: float  # Of the assignment, a new face and a new carer.
    window: Window
    spare: float  # Minutes of workload.


def _window_and_busy(
    problem: TeamProblem, timetable: Timetable, times: Times, visit: int
) -> tuple[Window, set[int]]:
    """The times that the visit's links leave, and the carers who are then at a linked visit."""
    rules = rules_of(problem)
    (earliest, latest), busy = rules.windows[visit], set[int]()
    for link in planned_links(problem, {visit, *times}):
        if visit in (link.first, link.second):
            other = link.first if visit == link.second else link.second
            low, high = allowed_by(link, visit, times[other])
            earliest, latest = max(earliest, low), min(latest, high)
            if needs_other_carer(problem, link):
                busy.update(rules.carer_of[s] for s, route in enumerate(timetable) if other in route.order)
    return (earliest, latest), busy


def _seats(problem: TeamProblem, timetable: Timetable, times: Times, index: int) -> list[list[_Seat]]:
    """For each carer that the visit needs, the shifts that may provide one."""
    visit, carer_of = problem.visits[index], rules_of(problem).carer_of
    (earliest, latest), busy = _window_and_busy(problem, timetable, times, index)
    working, known, day_begins = set[int](), set[int](), dict[int, float]()
    for shift, carer, route in zip(problem.shifts, carer_of, timetable, strict=True):
        day_begins[carer] = min(day_begins.get(carer, math.inf), shift.shift_start)
        for other in (problem.visits[v] for v in route.order if v != BREAK and not problem.visits[v].duty):
            working.add(carer)
            if other.client == visit.client >= 0:
                known.add(carer)
    spare = [math.inf] * len(rules_of(problem).shift_minutes)
    if problem.max_workload is not None:
        orders = {shift: route.order for shift, route in enumerate(timetable)}
        spare = (problem.max_workload - workloads(problem, orders)).tolist()

    def seat(number: int, price: float) -> _Seat:
        shift, carer = problem.shifts[number], carer_of[number]
        price += 0.0 if carer in working else shift.cost
        if visit.client >= 0 and carer not in known:
            price += problem.continuity_weight
            price += 0.0 if problem.face_cost is None else problem.face_cost[visit.client, carer]
        # Before a later shift of a carer begins, the time belongs to the earlier one.
        first = shift.shift_start if shift.shift_start > day_begins[carer] else 0.0
        return _Seat(number, price, (max(earliest, first), min(latest, shift.last_appointment)), spare[carer])

    return [
        [seat(s, fee) for s, fee in enumerate(fees.tolist()) if fee < math.inf and carer_of[s] not in busy]
        for fees in crew_fees(problem, index)
    ]


def _openings(problem: TeamProblem, timetable: Timetable, index: int, seat: _Seat) -> list[Opening]:
    visit, shift, (_, order, times) = problem.visits[index], problem.shifts[seat.shift], timetable[seat.shift]
    unused = not set(order) - {BREAK}
    if shift.break_minutes > 0 and BREAK not in order:  # It lies before or after the work so far.
        at = sum(time < shift.break_earliest for time in times)
        order, times = (*order[:at], BREAK, *order[at:]), (*times[:at], shift.break_earliest, *times[at:])
    places = [HERE if other == BREAK else problem.visits[other].place for other in order]
    lengths = [shift.break_minutes if other == BREAK else problem.visits[other].mean for other in order]
    travel, worst, openings = problem.travel[shift.mode], rules_of(problem).worst_traffic[seat.shift], []
    origin, free = shift.start_place, shift.shift_start
    for position, (floor, ceiling) in enumerate(zip((0.0, *times), (*times, math.inf), strict=True)):
        earliest, latest = max(seat.window[0], floor), min(seat.window[1], ceiling)
        if earliest <= latest:
            target = next((place for place in places[position:] if place != HERE), shift.end_place)
            place = origin if visit.place == HERE else visit.place
            there, onward = travel[origin, place], travel[place, target]
            detour = there + onward - (0.0 if unused else travel[origin, target])
            ready = max(free + there, earliest)
            due = min(min(ceiling, shift.shift_end) - onward - visit.mean, latest)
            price = seat.price + problem.travel_weight * detour + visit.wait_weight * max(ready - due, 0.0)
            if 0 < position < len(order):
                price -= problem.idle_weight * (detour + visit.mean)
            if visit.usual:
                price += problem.usual_weight * max(
                    ready - visit.usual[1], visit.usual[0] - max(due, ready), 0.0
                )
            if worst * detour + (0.0 if visit.duty else visit.mean) <= seat.spare + 1e-9:
                with_visit = (*order[:position], index, *order[position:])
                openings.append(Opening(price, seat.shift, with_visit, earliest, latest, ready, due))
        if position < len(order):
            origin = origin if places[position] == HERE else places[position]
            free = ceiling + lengths[position]
    return openings


def openings_for(problem: TeamProblem, timetable: Timetable, times: Times, visit: int) -> list[list[Opening]]:
    """For each carer that the visit needs, the openings, the cheapest first. `times` are the timetable's."""
    return [
        sorted(opening for seat in seats for opening in _openings(problem, timetable, visit, seat))
        for seats in _seats(problem, timetable, times, visit)
    ]
