"""The best ways to add one visit to a timetable without moving any other appointment."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from itertools import product
from typing import NamedTuple, TypeVar

from solver.team.problem import BREAK, Deadlock, Order, Schedule, TeamProblem, Timetable
from solver.team.rules import rules_of
from solver.team.timing.openings import Opening, openings_for
from solver.team.timing.ordering import Times
from solver.team.timing.schedules import assignment_costs, finish, fixed_times, orders_by_shift
from solver.team.timing.timing import Timing

Crew = tuple[Opening, ...]
Item = TypeVar("Item")

_TIMED = 12  # How many of the best by a rough price are timed in full, beyond those asked for.
_TIMED_A_CARER = 2


class _Slot(NamedTuple):
    rise: float  # In cost, judged on the changed routes alone.
    orders: dict[int, Order]  # Of the changed routes.
    leaves: Times  # That stay.
    times: Times


def _first_of_each(
    items: Iterable[Item], keys: Callable[[Item], Iterable[Hashable]], count: int
) -> list[Item]:
    """The items that are among the first `count` for one of their keys."""
    seen, kept = Counter[Hashable](), []
    for item in items:
        own = list(keys(item))
        if any(seen[key] < count for key in own):
            kept.append(item)
        seen.update(own)
    return kept


def _crews(problem: TeamProblem, visit: int, seats: list[list[Opening]]) -> list[Crew]:
    """The openings, or pairs of them for a double-staffed visit, the most promising first."""
    prices, carer_of = {}, rules_of(problem).carer_of
    for crew in product(*seats) if seats else ():
        one, other = crew[0], crew[-1]
        if len(crew) == 2 and carer_of[one.shift] == carer_of[other.shift]:
            continue
        if max(one.earliest, other.earliest) <= min(one.latest, other.latest):
            clash = max(one.ready - other.due, other.ready - one.due, 0.0) * (len(crew) - 1)
            price = sum(opening.price for opening in crew) + problem.visits[visit].wait_weight * clash
            prices[tuple(sorted(crew))] = price
    return sorted(prices, key=prices.__getitem__)


class _Slots:
    def __init__(self, problem: TeamProblem, timetable: Timetable, visit: int) -> None:
        self.problem, self.visit = problem, visit
        self.orders = orders_by_shift(problem, [route.order for route in timetable])
        self.fixed, self.leaves = fixed_times(timetable, self.orders)
        self._before: dict[tuple[int, ...], float] = {}  # The objective of some routes as they are.

    def judge(self, crew: Crew) -> _Slot | None:
        problem, orders = self.problem, self.orders
        changed = {opening.shift: opening.order for opening in crew}
        for shift, order in changed.items():
            if order[-1] == BREAK and BREAK not in orders[shift]:
                changed[shift] = order[:-1]  # `finish` adds it if it is due.
        first = [shift for shift, order in changed.items() if self.visit in order[: 1 + (order[0] == BREAK)]]
        leaves = {shift: time for shift, time in self.leaves.items() if shift not in first}
        try:
            timing = Timing(problem, changed, self.fixed, leaves)
        except Deadlock:
            return None
        timing.improve()
        if (shifts := tuple(changed)) not in self._before:
            as_they_are = Timing(problem, {shift: orders[shift] for shift in shifts}, self.fixed, self.leaves)
            self._before[shifts] = as_they_are.objective()
        rise = timing.objective() - self._before[shifts] + assignment_costs(problem, orders | changed)
        return _Slot(rise, changed, leaves, timing.times())

    def schedule(self, slot: _Slot) -> Schedule | None:
        try:
            timing = Timing(self.problem, self.orders | slot.orders, self.fixed, slot.leaves, slot.times)
        except Deadlock:
            return None
        timing.improve()
        return finish(timing, self.fixed, self.orders.keys() - slot.orders.keys())


def best_slots(
    problem: TeamProblem, timetable: Timetable, visit: int, count: int, each_carer: bool = False
) -> list[Schedule]:
    """Up to `count` schedules with the unplanned visit added, the cheapest first.

    With `each_carer`, every one of them is the best for some carer.
    """
    slots, carer_of = _Slots(problem, timetable, visit), rules_of(problem).carer_of
    if visit in slots.fixed:
        raise ValueError("The visit is in the timetable already.")
    seats = openings_for(problem, timetable, slots.fixed, visit)
    if each_carer:
        seats = [_first_of_each(seat, lambda o: [carer_of[o.shift]], 2 * _TIMED_A_CARER) for seat in seats]
        crews = _crews(problem, visit, seats)
        crews = _first_of_each(crews, lambda crew: [carer_of[o.shift] for o in crew], _TIMED_A_CARER)
        crews = crews[: _TIMED_A_CARER * count + _TIMED]
    else:
        crews = _crews(problem, visit, [seat[: 2 * (count + _TIMED)] for seat in seats])[: count + _TIMED]

    schedules, served = list[Schedule](), set[int]()
    for slot in sorted(filter(None, map(slots.judge, crews)), key=lambda slot: slot.rise):
        carers = {carer_of[shift] for shift in slot.orders}
        wanted = len(schedules) < count and not (each_carer and carers <= served)
        if wanted and (schedule := slots.schedule(slot)):
            schedules.append(schedule)
            served |= carers
    return sorted(schedules, key=lambda schedule: schedule.cost)
