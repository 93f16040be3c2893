"""Finds room for one more visit without moving any other appointment, and says whom it would delay."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ras_desktop.day import Day, Plan, Unplanned, Visit
from ras_desktop.day.outcome.plan import EVEN_CHANCE
from ras_desktop.errors import UserError
from ras_desktop.planning.rules.bounds import Bounds, bounds_of
from ras_desktop.planning.rules.eligibility import why_nobody
from ras_desktop.planning.rules.extras import clear_spans, overlaps_a_call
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
    delays: tuple[str, ...] = ()  # The IDs of other visits that must then be given a later time.

    @property
    def rank(self) -> tuple[bool, float]:
        return bool(self.delays) or self.on_time < EVEN_CHANCE, self.extra_cost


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
    if visit.is_extra:
        return _beside_the_calls(day, plan, visit, bounds, count, with_carer)
    # A wide window may let the visit come before, between or after the client's other calls.
    calls = (plan.appointments.get(other.id) for other in day.visits_by_client[visit.client.key])
    turns = [bounds.earliest, *(time + 0.5 for time in calls if time is not None and bounds.holds(time))]
    if visit.retry_of:  # Another try has the turn of the visit that had no answer.
        turns = [0.0]
    ways = (Translation(day, plan, {visit_id: bounds}, times={visit_id: time}) for time in turns)
    distinct = {_turns_in(way): way for way in ways}
    slots = [slot for way in distinct.values() for slot in _slots(way, plan, visit, count, with_carer)]
    return sorted(slots, key=lambda slot: slot.rank)[:count]


def _turns_in(translation: Translation) -> tuple[tuple[str, str], ...]:
    return tuple(
        (link.first.id, link.second.id) for link in (*translation.links_from_past, *translation.links)
    )


def _beside_the_calls(
    day: Day, plan: Plan, visit: Visit, bounds: Bounds, count: int, with_carer: str | None
) -> list[Slot]:
    """Slots that overlap no other visit to the client. Only if none of those can be kept, any slots."""

    def cheapest(spans: list[Bounds]) -> list[Slot]:
        ways = (Translation(day, plan, {visit.id: span}) for span in spans)
        slots = [slot for way in ways for slot in _slots(way, plan, visit, count, with_carer)]
        return sorted(slots, key=lambda slot: slot.rank)

    spans = clear_spans(day, plan, visit, bounds)
    if spans != [bounds]:
        likely = [slot for slot in cheapest(spans) if slot.on_time >= EVEN_CHANCE]
        if clear := [slot for slot in likely if not overlaps_a_call(day, slot.plan, visit)]:
            return clear[:count]
    return cheapest([bounds])[:count]


def _slots(
    translation: Translation, plan: Plan, visit: Visit, count: int, with_carer: str | None
) -> Iterator[Slot]:
    index, problem = translation.visit_index[visit.id], translation.problem
    if with_carer:
        visits = list(problem.visits)
        visits[index] = replace(visits[index], pinned_shifts=(translation.shift_for(with_carer, visit),))
        problem = replace(problem, visits=tuple(visits))
    for schedule in api.best_slots(problem, translation.timetable(plan), index, count):
        routes = zip(translation.day.shifts, schedule.timetable, strict=True)
        option = to_plan(translation, schedule, touched=[key.carer for key, r in routes if index in r.order])
        stop, carers = option.stop_by_visit[visit.id], option.carers_by_visit[visit.id]
        others = ((old, option.stop_by_visit.get(name, old)) for name, old in plan.stop_by_visit.items())
        delays = tuple(old.visit_id for old, new in others if new.time_to_give > old.time_to_give)
        yield Slot(carers, stop.appointment, stop.on_time, option.cost - plan.cost, option, delays)
