"""What has already happened when a day is planned again."""

from dataclasses import dataclass, field

from ras_desktop.day import Carer, Day, Plan, Route

SETTING_OFF_MINUTES = 5.0  # A carer who must leave within this time for the next visit counts as on the way.


def is_absent(carer: Carer, time: float) -> bool:
    return carer.absent_from is not None and time >= carer.absent_from


def still_stands(day: Day, plan: Plan, visit_id: str) -> bool:
    """Whether a planned visit is still in the day, with as many carers as it needs, all present."""
    visit, crew = day.visit_by_id.get(visit_id), plan.carers_by_visit[visit_id]
    time = plan.stop_by_visit[visit_id].appointment
    carers = [day.carer_by_name.get(name) for name in crew]
    present = all(carer and not is_absent(carer, time) for carer in carers)
    return visit is not None and len(crew) == visit.carers_needed and present


@dataclass
class Past:
    """The part of a plan that stays as it is."""

    appointments: dict[str, float] = field(default_factory=dict)  # By visit.
    carers: dict[str, tuple[str, ...]] = field(default_factory=dict)  # By visit.
    leaves: dict[str, float] = field(default_factory=dict)  # By carer, for those who have set out.
    breaks: dict[str, float] = field(default_factory=dict)  # By carer, for breaks that have begun.
    waiting_at: dict[str, str] = field(default_factory=dict)  # The last visit of each carer who is free now.


def past_of(day: Day, plan: Plan | None) -> Past:
    past = Past()
    if plan is not None and day.now is not None:
        for route in plan.routes:
            _add_route(past, day, plan, route, day.now)
    return past


def _add_route(past: Past, day: Day, plan: Plan, route: Route, now: float) -> None:
    stops = [stop for stop in route.stops if still_stands(day, plan, stop.visit_id)]
    done = [stop for stop in stops if stop.appointment < now]
    free = done[-1].end if done else route.leave
    if free < now and len(done) < len(stops):
        coming = stops[len(done)]
        alone = len(plan.carers_by_visit[coming.visit_id]) == 1
        if alone and coming.appointment - coming.travel - SETTING_OFF_MINUTES < now:
            done.append(coming)
    if not done:
        return
    for stop in done:
        past.appointments[stop.visit_id] = stop.appointment
        past.carers[stop.visit_id] = plan.carers_by_visit[stop.visit_id]
    past.leaves[route.carer] = route.leave
    if route.rest and route.rest.planned < now:
        past.breaks[route.carer] = route.rest.planned
    if done[-1].end < now and not is_absent(day.carer_by_name[route.carer], now):
        past.waiting_at[route.carer] = done[-1].visit_id
