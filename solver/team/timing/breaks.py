"""Where in its order a shift's break goes."""

import math
from collections import Counter

from solver.team.problem import BREAK, Order, TeamProblem
from solver.team.rules import whole_window
from solver.team.timing.ordering import Times, break_of, events_of
from solver.team.timing.timing import Timing

_BREAK_POSITIONS = 4  # How many of the nearest are timed.


def owes_break(timing: Timing, index: int) -> bool:
    """Whether a carer without a break in the order is at work when it is due."""
    shift = timing.problem.shifts[index]
    if shift.break_minutes <= 0 or BREAK in timing.orders[index]:
        return False
    return timing.work_ends(index) > max(shift.break_earliest, shift.shift_start)


def _with_break(problem: TeamProblem, index: int, order: Order, fixed: Times) -> Order:
    """The order with its break in the best position, or without one if the work is over by then."""

    def timed(candidate: Order) -> Timing:
        return Timing(problem, {index: candidate}, fixed, {})

    plain = timed(order)
    if not owes_break(plain, index):
        return order
    shift, times = problem.shifts[index], plain.times()
    earliest, latest = whole_window(shift.break_earliest, shift.break_latest)
    if (
        plain.leave(index) >= max(earliest, shift.shift_start) + shift.break_minutes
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
        windows = plain.windows
        beyond = [new[visit] - max(windows[visit][1], times[visit]) for visit in order if visit in windows]
        beyond += [min(windows[visit][0], times[visit]) - new[visit] for visit in order if visit in windows]
        start = new.get(break_of(index), earliest)
        beyond += [start - latest, earliest - start]
        in_order = [new.get(event, earliest) for event in events_of(index, candidate)]
        broken = sum(max(minutes, 0.0) for minutes in beyond) + (in_order != sorted(in_order))
        return broken, timing.objective()

    positions = sorted(range(len(order) + 1), key=distance)[:_BREAK_POSITIONS]
    return min(((*order[:at], BREAK, *order[at:]) for at in positions), key=merit)


def place_breaks(
    problem: TeamProblem, orders: dict[int, Order], shifts: list[int], fixed: Times, leaves: Times
) -> None:
    """Gives these shifts their breaks one by one, while the times that others depend on stand still."""
    if not shifts:
        return
    moving = {shift: order for shift, order in orders.items() if shift not in leaves}
    times = {**fixed, **Timing(problem, moving, fixed, {}).times()}
    shared = Counter(visit for order in moving.values() for visit in order)
    for shift in shifts:
        own = {visit for visit in orders[shift] if shared[visit] == 1 and visit not in fixed}
        others = {event: time for event, time in times.items() if event not in own}
        orders[shift] = _with_break(problem, shift, orders[shift], others)
