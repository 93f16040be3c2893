"""Schedules for given orders or given times."""

import math
from collections.abc import Collection, Mapping, Sequence

from solver.team.problem import BREAK, Order, RouteFigures, RouteTimes, Schedule, TeamProblem, Timetable
from solver.team.rules import rules_of, unfairness, whole_minutes, whole_window, workloads
from solver.team.timing.breaks import owes_break, place_breaks
from solver.team.timing.ordering import Times, break_of, events_of
from solver.team.timing.timing import Timing

_LEGS_FOR_AN_EDIT = 20_000  # Enough for a few routes, and little enough that an edit feels immediate.


def fixed_times(timetable: Timetable, shifts: Collection[int]) -> tuple[dict[int, float], dict[int, float]]:
    """The times of these shifts' events, and when their carers leave."""
    times: dict[int, float] = {}
    for shift in shifts:
        times.update(zip(events_of(shift, timetable[shift].order), timetable[shift].times, strict=True))
    return times, {shift: timetable[shift].leave for shift in shifts if timetable[shift].order}


def orders_by_shift(problem: TeamProblem, orders: Sequence[Order]) -> dict[int, Order]:
    if len(orders) != len(problem.shifts):
        raise ValueError("There must be one order of visits for each shift.")
    for order in orders:
        if len(set(order)) < len(order) or not all(BREAK <= visit < len(problem.visits) for visit in order):
            raise ValueError("An order may hold each of the problem's visits once, and one break.")
    return {shift: tuple(order) for shift, order in enumerate(orders)}


def assignment_costs(problem: TeamProblem, orders: Mapping[int, Order]) -> float:
    """What does not depend on times: the costs of carers, assignments, faces and unfairness."""
    cost, carer_of = 0.0, rules_of(problem).carer_of
    carer_costs: dict[int, float] = {}
    faces: dict[int, set[int]] = {}
    needed: dict[int, int] = {}
    for shift, order in orders.items():
        visits = [visit for visit in order if visit != BREAK and not problem.visits[visit].duty]
        if visits:
            carer_costs[carer_of[shift]] = problem.shifts[shift].cost
            cost += sum(filter(math.isfinite, problem.assignment_cost[visits, shift].tolist()))
        for visit in map(problem.visits.__getitem__, visits):
            if visit.client >= 0:
                faces.setdefault(visit.client, set()).add(carer_of[shift])
                needed[visit.client] = max(needed.get(visit.client, 0), visit.carers_needed)
    cost += sum(carer_costs.values())
    cost += problem.continuity_weight * sum(max(len(faces[client]) - needed[client], 0) for client in faces)
    if problem.face_cost is not None:
        cost += sum(float(problem.face_cost[client, carer]) for client in faces for carer in faces[client])
    if problem.fairness_weight:
        cost += problem.fairness_weight * unfairness(problem, workloads(problem, orders))
    return cost


def schedule_of(timing: Timing, iterations: int = 0) -> Schedule:
    problem, (routes, figures) = timing.problem, timing.outcome()
    cost = assignment_costs(problem, timing.orders) + figures.steering
    waits: dict[int, float] = {}
    for index, route in figures.routes.items():
        cost += problem.travel_weight * route.travel_back + problem.overtime_weight * route.overtime
        for visit, stop in zip(routes[index].order, route.stops, strict=True):
            cost += problem.travel_weight * stop.travel + problem.idle_weight * stop.idle
            if visit != BREAK and not problem.visits[visit].duty:
                waits[visit] = problem.visits[visit].wait_weight * stop.wait
    starts = list(enumerate(float(shift.shift_start) for shift in problem.shifts))
    return Schedule(
        timetable=tuple(routes.get(index) or RouteTimes(start, (), ()) for index, start in starts),
        figures=tuple(figures.routes.get(i) or RouteFigures((), 0.0, start, 0.0, 0.0) for i, start in starts),
        cost=cost + sum(waits.values()),
        iterations=iterations,
        gap_chances=figures.gap_chances,
    )


def evaluate(problem: TeamProblem, timetable: Timetable) -> Schedule:
    """The figures of exactly these times, whatever rules they break.

    Raises Deadlock for a circle among visits that start together.
    """
    orders = orders_by_shift(problem, [route.order for route in timetable])
    return schedule_of(Timing(problem, orders, *fixed_times(timetable, orders)))


def finish(timing: Timing, fixed: Times, kept: Collection[int] = (), iterations: int = 0) -> Schedule:
    """The schedule, once the breaks at the edge of a carer's work are settled for all but the `kept` shifts.

    A break after the last visit is added where that visit has come to end inside the break's window. One that
    is over long before the carer leaves is not shown.
    """
    problem, orders = timing.problem, dict(timing.orders)
    times = timing.times()
    for index, order in timing.orders.items():
        shift = problem.shifts[index]
        if index in kept:
            continue
        if order[0] == BREAK and timing.leave(index) >= shift.break_latest + shift.break_minutes:
            orders[index] = order[1:]
        elif owes_break(timing, index):
            free = max(timing.work_ends(index), times[order[-1]])
            start = min(
                problem.step * whole_minutes(free / problem.step), whole_window(0, shift.break_latest)[1]
            )
            at = sum(times[visit] <= start for visit in order)
            orders[index], times[break_of(index)] = (*order[:at], BREAK, *order[at:]), start
    if orders != timing.orders:
        timing = Timing(problem, orders, {**fixed, **times}, {shift: timing.leave(shift) for shift in orders})
    return schedule_of(timing, iterations)


def fit_times(
    problem: TeamProblem,
    orders: Sequence[Order],
    keep: Timetable | None = None,
    only: Collection[int] | None = None,
) -> Schedule:
    """The best rounded times for these orders, with any missing break in its best position.

    With `keep` and `only`, just those shifts get new times, and every appointment in another route stays.
    The orders may contradict the rules: `ordering` says what gives way. Raises Deadlock for a circle among
    visits that start together.
    """
    by_shift = orders_by_shift(problem, orders)
    kept: list[int] = []
    if keep is not None and only is not None:
        kept = [c for c, order in by_shift.items() if c not in only and order == keep[c].order]
    fixed, leaves = fixed_times(keep or (), kept)
    due = []
    for shift, order in by_shift.items():
        rests = problem.shifts[shift].break_minutes > 0
        if shift not in kept and not (rests and BREAK in order[:-1]):
            by_shift[shift] = tuple(visit for visit in order if visit != BREAK)
            due += [shift] if rests and by_shift[shift] else []
    place_breaks(problem, by_shift, due, fixed, leaves)
    most_legs = _LEGS_FOR_AN_EDIT * max(1, (len(by_shift) - len(kept)) // 2) if leaves else math.inf
    timing = Timing(problem, by_shift, fixed, leaves)
    timing.improve(most_legs=most_legs)
    return finish(timing, fixed, kept)
