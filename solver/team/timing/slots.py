"""The best ways to add one visit to a timetable without moving any other appointment."""

import heapq
import math
from itertools import product
from typing import NamedTuple

from solver.team.problem import BREAK, Deadlock, Order, Schedule, TeamProblem, Timetable
from solver.team.rules import crew_fees
from solver.team.timing.ordering import Ordering
from solver.team.timing.schedules import assignment_costs, finish, fixed_times, orders_by_carer
from solver.team.timing.timing import Timing

_TIMED = 12  # How many of the best by a rough price are timed in full, beyond those asked for.


class _Gap(NamedTuple):
    price: float
    carer: int
    order: Order  # With the new visit.
    earliest: float  # Hard bounds on the appointment.
    latest: float
    ready: float  # On mean times, the carer can start from `ready` and must by `due`.
    due: float


def _gaps(
    problem: TeamProblem,
    timetable: Timetable,
    index: int,
    carer: int,
    fee: float,
    window: tuple[float, float],
) -> list[_Gap]:
    visit, shift, (_, order, times) = problem.visits[index], problem.shifts[carer], timetable[carer]
    if shift.break_minutes > 0 and BREAK not in order:  # It lies before or after the work so far.
        at = sum(time < shift.break_earliest for time in times)
        order, times = (*order[:at], BREAK, *order[at:]), (*times[:at], shift.break_earliest, *times[at:])
    travel, gaps = problem.travel[shift.mode], []
    place, free = shift.start_place, shift.shift_start
    for position, (floor, ceiling) in enumerate(zip((0.0, *times), (*times, math.inf), strict=True)):
        earliest, latest = max(window[0], floor), min(window[1], ceiling)
        if earliest <= latest:
            target = next((problem.visits[v].place for v in order[position:] if v != BREAK), shift.end_place)
            ready = max(free + travel[place, visit.place], earliest)
            due = min(min(ceiling, shift.shift_end) - travel[visit.place, target] - visit.mean, latest)
            detour = travel[place, visit.place] + travel[visit.place, target] - travel[place, target]
            price = problem.travel_weight * detour + fee
            price += visit.wait_weight * max(ready - due, 0.0) + (
                0.0 if timetable[carer].order else shift.cost
            )
            if 0 < position < len(order):
                price -= problem.idle_weight * (detour + visit.mean)
            with_visit = (*order[:position], index, *order[position:])
            gaps.append(_Gap(price, carer, with_visit, earliest, latest, ready, due))
        if position < len(order) and order[position] == BREAK:
            free = ceiling + shift.break_minutes
        elif position < len(order):
            place, free = (
                problem.visits[order[position]].place,
                ceiling + problem.visits[order[position]].mean,
            )
    return gaps


def _crews(problem: TeamProblem, timetable: Timetable, visit: int, count: int) -> list[tuple[_Gap, ...]]:
    """The most promising gaps, or pairs of gaps for a double-staffed visit."""
    fixed, _ = fixed_times(timetable, range(len(timetable)))
    window = Ordering(problem, {0: (visit,)}, fixed).windows[visit]
    seats = []
    for fees in crew_fees(problem, visit):
        able = [(carer, fee) for carer, fee in enumerate(fees.tolist()) if fee < math.inf]
        gaps = [gap for carer, fee in able for gap in _gaps(problem, timetable, visit, carer, fee, window)]
        seats.append(heapq.nsmallest(2 * count, gaps))
    prices = {}
    for crew in product(*seats) if seats else ():
        one, other = crew[0], crew[-1]
        if len(crew) == 2 and one.carer == other.carer:
            continue
        if max(one.earliest, other.earliest) <= min(one.latest, other.latest):
            clash = max(one.ready - other.due, other.ready - one.due, 0.0) * (len(crew) - 1)
            price = sum(gap.price for gap in crew) + problem.visits[visit].wait_weight * clash
            prices[tuple(sorted(crew))] = price
    return heapq.nsmallest(count, prices, key=prices.__getitem__)


def best_slots(problem: TeamProblem, timetable: Timetable, visit: int, count: int) -> list[Schedule]:
    """Up to `count` schedules with the unplanned visit added, the cheapest first."""
    orders = orders_by_carer(problem, [route.order for route in timetable])
    if any(visit in order for order in orders.values()):
        raise ValueError("The visit is in the timetable already.")
    fixed, leaves = fixed_times(timetable, orders)
    client = problem.visits[visit].client
    same_client = {index for index, other in enumerate(problem.visits) if other.client == client >= 0}
    familiar = {carer: order for carer, order in orders.items() if same_client.intersection(order)}
    options = []
    for crew in _crews(problem, timetable, visit, count + _TIMED):
        changed = {gap.carer: gap.order for gap in crew}
        for carer, order in changed.items():
            if order[-1] == BREAK and BREAK not in orders[carer]:
                changed[carer] = order[:-1]  # `finish` adds it if it is due.
        free = [carer for carer, order in changed.items() if visit in order[: 1 + (order[0] == BREAK)]]
        staying = {carer: time for carer, time in leaves.items() if carer not in free}
        try:
            timing = Timing(problem, changed, fixed, staying)
        except Deadlock:
            continue
        timing.improve()
        rise = (
            timing.objective() - Timing(problem, {c: orders[c] for c in changed}, fixed, leaves).objective()
        )
        rise += assignment_costs(problem, familiar | changed)
        rise -= assignment_costs(problem, familiar | {carer: orders[carer] for carer in changed})
        options.append((rise, changed, staying, timing.times()))

    schedules: list[Schedule] = []
    for _, changed, staying, times in sorted(options, key=lambda option: option[0]):
        if len(schedules) >= count:
            break
        try:
            timing = Timing(problem, orders | changed, fixed, staying, times)
        except Deadlock:
            continue
        timing.improve()
        schedules.append(finish(timing, fixed, set(orders) - set(changed)))
    return sorted(schedules, key=lambda schedule: schedule.cost)
