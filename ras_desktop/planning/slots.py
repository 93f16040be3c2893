"""Finds room for one more visit without moving any other appointment."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ras_desktop.day import Day, Plan, Unplanned, Visit
from ras_desktop.errors import UserError
from ras_desktop.planning.rules.bounds import bounds_of
from ras_desktop.planning.rules.eligibility import why_nobody
from ras_desktop.planning.rules.places import Sites, why_no_place
from ras_desktop.planning.translating.answers import to_plan
from ras_desktop.planning.translating.translation import Translation
from solver.team import api


@dataclass(frozen=True)
class Slot:
    carers: tuple[str, ...]
    appointment: float
    on_time: float
    extra_cost: float
    plan: Plan  # With the visit in it.


def find_slots(
    day: Day, plan: Plan, visit_id: str, count: int = 5, with_carer: str | None = None
) -> list[Slot]:
    """The cheapest slots for an unplanned visit, best first. Says why, if nobody may do the visit at all."""
    visit = day.visit_by_id[visit_id]
    if visit_id in plan.stop_by_visit:
        raise UserError(f"The visit to {visit.client.name} is already planned. Take it off the plan first.")
    bounds = bounds_of(day, visit, keep_promise=False)
    placeless = None if Sites(day).of_visit(visit) else Unplanned(visit_id, why_no_place(visit.place))
    if left := placeless or why_nobody(day, visit, bounds):
        raise UserError(f"There is no slot for {visit.client.name}: {left.reason}.")
    # A wide window may let the visit come before, between or after the client's other calls.
    calls = (plan.appointments.get(other.id) for other in day.visits_by_client[visit.client.key])
    turns = [bounds.earliest, *(time + 0.5 for time in calls if time is not None and bounds.holds(time))]
    ways = (Translation(day, plan, {visit_id: bounds}, times={visit_id: time}) for time in turns)
    distinct = {tuple((link.first.id, link.second.id) for link in way.links): way for way in ways}
    slots = [slot for way in distinct.values() for slot in _slots(way, plan, visit, count, with_carer)]
    return sorted(slots, key=lambda slot: slot.extra_cost)[:count]


def _slots(
    translation: Translation, plan: Plan, visit: Visit, count: int, with_carer: str | None
) -> Iterator[Slot]:
    index, problem = translation.visit_index[visit.id], translation.problem
    if with_carer:
        visits = list(problem.visits)
        visits[index] = replace(visits[index], pinned_shifts=(translation.shift_for(with_carer, visit),))
        problem = replace(problem, visits=tuple(visits))
    for schedule in api.best_slots(problem, translation.timetable(plan), index, count):
        option = to_plan(translation, schedule)
        stop, carers = option.stop_by_visit[visit.id], option.carers_by_visit[visit.id]
        yield Slot(carers, stop.appointment, stop.on_time, option.cost - plan.cost, option)
