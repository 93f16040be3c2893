"""Schedules for given orders or given times."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from solver.team.problem import BREAK, Order, RouteFigures, RouteTimes, Schedule, TeamProblem, Timetable
from solver.team.rules import whole_minutes, whole_window
from solver.team.timing.ordering import Times, break_of, events_of
from solver.team.timing.timing import Timing

_BREAK_POSITIONS = 4
_LEGS_FOR_AN_EDIT = 9000  # Enough for a few routes, and little enough that an edit feels immediate.


def fixed_times(timetable: Timetable, carers: Collection[int]) -> tuple[dict[int, float], dict[int, float]]:
    """The times of these carers' events, and when they leave."""
    times: dict[int, float] = {}
    for carer in carers:
        times.update(zip(events_of(carer, timetable[carer].order), timetable[carer].times, strict=True))
    return times, {carer: timetable[carer].leave for carer in carers if timetable[carer].order}


def orders_by_carer(problem: TeamProblem, orders: Sequence[Order]) -> dict[int, Order]:
    if len(orders) != len(problem.shifts):
        raise ValueError("There must be one order of visits for each carer.")
    for order in orders:
        if len(set(order)) < len(order) or not all(BREAK <= visit < len(problem.visits) for visit in order):
            raise ValueError("An order may hold each of the problem's visits once, and one break.")
    return {carer: tuple(order) for carer, order in enumerate(orders)}


def assignment_costs(problem: TeamProblem, orders: Mapping[int, Order]) -> float:
    """What depends only on who does which visit: the costs of carers, assignments and continuity."""
    cost = 0.0
    faces: dict[int, set[int]] = {}
    needed: dict[int, int] = {}
    for carer, order in orders.items():
        visits = [visit for visit in order if visit != BREAK]
        if visits:
            cost += problem.shifts[carer].cost
            cost += sum(filter(math.isfinite, problem.assignment_cost[visits, carer].tolist()))
        for visit in map(problem.visits.__getitem__, visits):
            if visit.client >= 0:
                faces.setdefault(visit.client, set()).add(carer)
                needed[visit.client] = max(needed.get(visit.client, 0), visit.carers_needed)
    return cost + problem.continuity_weight * sum(max(len(faces[c]) - needed[c], 0) for c in faces)


def schedule_of(timing: Timing, iterations: int = 0) -> Schedule:
    problem, routes = timing.problem, timing.routes()
    cost = assignment_costs(problem, timing.orders)
    waits: dict[int, float] = {}
    for times, figures in routes.values():
        cost += problem.travel_weight * figures.travel_back + problem.overtime_weight * figures.overtime
        for visit, stop in zip(times.order, figures.stops, strict=True):
            cost += problem.travel_weight * stop.travel + problem.idle_weight * stop.idle
            waits[visit] = stop.wait
    cost += sum(problem.visits[visit].wait_weight * wait for visit, wait in waits.items() if visit != BREAK)
    for index, carer in enumerate(problem.shifts):
        start = float(carer.shift_start)
        routes.setdefault(index, (RouteTimes(start, (), ()), RouteFigures((), 0.0, start, 0.0, 0.0)))
    ordered = [routes[carer] for carer in range(len(problem.shifts))]
    return Schedule(tuple(r[0] for r in ordered), tuple(r[1] for r in ordered), cost, iterations)


def evaluate(problem: TeamProblem, timetable: Timetable) -> Schedule:
    """The figures of exactly these times. Raises Deadlock for a circle among double-staffed visits."""
    orders = orders_by_carer(problem, [route.order for route in timetable])
    return schedule_of(Timing(problem, orders, *fixed_times(timetable, orders)))


def _owes_break(timing: Timing, index: int) -> bool:
    """Whether a carer without a break in the order is at work when it is due."""
    carer = timing.problem.shifts[index]
    if carer.break_minutes <= 0 or BREAK in timing.orders[index]:
        return False
    return timing.work_ends(index) > max(carer.break_earliest, carer.shift_start)


def _with_break(problem: TeamProblem, index: int, order: Order, fixed: Times) -> Order:
    """The order with its break in the best position, or without one if the work is over by then."""

    def timed(candidate: Order) -> Timing:
        return Timing(problem, {index: candidate}, fixed, {})

    plain = timed(order)
    if not _owes_break(plain, index):
        return order
    carer, times = problem.shifts[index], plain.times()
    earliest, latest = whole_window(carer.break_earliest, carer.break_latest)
    if (
        plain.leave(index) >= max(earliest, carer.shift_start) + carer.break_minutes
        and times[order[0]] >= earliest
    ):
        return (BREAK, *order)
    ends = [-math.inf, *(times[visit] + problem.visits[visit].mean for visit in order)]
    starts = [*(times[visit] for visit in order), math.inf]

    def distance(position: int) -> tuple[bool, float, float]:
        in_turn = (position == 0 or starts[position - 1] <= latest) and starts[position] >= earliest
        outside = max(ends[position] - latest, earliest - starts[position], 0.0)
        return not in_turn, outside, ends[position] - starts[position]

    def merit(candidate: Order) -> tuple[float, float]:
        timing = timed(candidate)
        new = timing.times()
        beyond = [new[visit] - max(problem.visits[visit].latest, times[visit]) for visit in order]
        beyond += [min(problem.visits[visit].earliest, times[visit]) - new[visit] for visit in order]
        start = new.get(break_of(index), earliest)
        beyond += [start - latest, earliest - start]
        in_order = [new.get(event, earliest) for event in events_of(index, candidate)]
        broken = sum(max(minutes, 0.0) for minutes in beyond) + (in_order != sorted(in_order))
        return broken, timing.objective()

    positions = sorted(range(len(order) + 1), key=distance)[:_BREAK_POSITIONS]
    return min(((*order[:at], BREAK, *order[at:]) for at in positions), key=merit)


def _place_breaks(
    problem: TeamProblem, orders: dict[int, Order], carers: list[int], fixed: Times, leaves: Times
) -> None:
    """Gives these carers their breaks one by one, while the times that others depend on stand still."""
    if not carers:
        return
    moving = {carer: order for carer, order in orders.items() if carer not in leaves}
    times = {**fixed, **Timing(problem, moving, fixed, {}).times()}
    shared = Counter(visit for order in moving.values() for visit in order)
    for carer in carers:
        own = {visit for visit in orders[carer] if shared[visit] == 1 and visit not in fixed}
        others = {event: time for event, time in times.items() if event not in own}
        orders[carer] = _with_break(problem, carer, orders[carer], others)


def finish(timing: Timing, fixed: Times, kept: Collection[int] = (), iterations: int = 0) -> Schedule:
    """The schedule, once the breaks at the edge of a carer's work are settled for all but the `kept` carers.

    A break after the last visit is added where that visit has come to end inside the break's window. One that
    is over long before the carer leaves is not shown.
    """
    problem, orders = timing.problem, dict(timing.orders)
    times = timing.times()
    for index, order in timing.orders.items():
        carer = problem.shifts[index]
        if index in kept:
            continue
        if order[0] == BREAK and timing.leave(index) >= carer.break_latest + carer.break_minutes:
            orders[index] = order[1:]
        elif _owes_break(timing, index):
            free = max(timing.work_ends(index), times[order[-1]])
            start = min(
                problem.step * whole_minutes(free / problem.step), whole_window(0, carer.break_latest)[1]
            )
            at = sum(times[visit] <= start for visit in order)
            orders[index], times[break_of(index)] = (*order[:at], BREAK, *order[at:]), start
    if orders != timing.orders:
        timing = Timing(problem, orders, {**fixed, **times}, {carer: timing.leave(carer) for carer in orders})
    return schedule_of(timing, iterations)


def fit_times(
    problem: TeamProblem,
    orders: Sequence[Order],
    keep: Timetable | None = None,
    only: Collection[int] | None = None,
) -> Schedule:
    """The best rounded times for these orders, with any missing break in its best position.

    With `keep` and `only`, just those carers get new times, and every appointment in another carer's route
    stays. Where the bounds contradict the orders, `latest` gives way. Raises Deadlock for a circle among
    double-staffed visits.
    """
    by_carer = orders_by_carer(problem, orders)
    kept: list[int] = []
    if keep is not None and only is not None:
        kept = [c for c, order in by_carer.items() if c not in only and order == keep[c].order]
    fixed, leaves = fixed_times(keep or (), kept)
    due = []
    for carer, order in by_carer.items():
        rests = problem.shifts[carer].break_minutes > 0
        if carer not in kept and not (rests and BREAK in order[:-1]):
            by_carer[carer] = tuple(visit for visit in order if visit != BREAK)
            due += [carer] if rests and by_carer[carer] else []
    _place_breaks(problem, by_carer, due, fixed, leaves)
    most_legs = _LEGS_FOR_AN_EDIT * max(1, (len(by_carer) - len(kept)) // 2) if leaves else math.inf
    timing = Timing(problem, by_carer, fixed, leaves)
    timing.improve(most_legs=most_legs)
    return finish(timing, fixed, kept)
