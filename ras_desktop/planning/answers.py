"""The solver's schedule as a plan."""

from collections.abc import Mapping
from dataclasses import replace

from ras_desktop.day import Break, Day, Plan, Route, Stop, TravelSource, Unplanned, Visit
from ras_desktop.planning.bounds import bounds_of
from ras_desktop.planning.eligibility import why_nobody
from ras_desktop.planning.places import why_no_place
from ras_desktop.planning.rules import broken_rules
from ras_desktop.planning.translation import Translation
from ras_desktop.planning.travel import SOURCES
from solver.team import api
from solver.team import problem as team

NOT_YET = "it has no carer yet; plan again, find a slot or move it to a carer"


def to_plan(translation: Translation, schedule: team.Schedule, searched: bool = False) -> Plan:
    """`searched` says that the search has tried to place every visit."""
    day = translation.day
    schedule = _true_to_the_past(translation, schedule)
    routes = (
        _route(translation, *route)
        for route in enumerate(zip(schedule.timetable, schedule.figures, strict=True))
    )
    plan = Plan(tuple(route for route in routes if route.stops))
    left_out = [visit for visit in day.visits if visit.id not in plan.stop_by_visit]
    return replace(
        plan,
        unplanned=tuple(Unplanned(visit.id, _reason(translation, visit, searched)) for visit in left_out),
        cost=cost_of(day, plan),
        travel_sources=_sources(translation, schedule.timetable),
        broken_rules=broken_rules(day, plan),
    )


def cost_of(day: Day, plan: Plan) -> float:
    """The day's cost as the manual states it, without the nudges that only steer the search."""
    settings = day.settings
    waiting = sum(day.visit_by_id[name].priority * stop.wait for name, stop in plan.stop_by_visit.items())
    return (
        settings.travel_weight * plan.travel
        + settings.idle_weight * plan.idle
        + settings.waiting_weight * waiting
        + settings.overtime_weight * plan.overtime
        + settings.continuity_weight * _strangers(day, plan.carers_by_visit)
        + settings.carer_cost * len(plan.routes)
    )


def _strangers(day: Day, crews: Mapping[str, tuple[str, ...]]) -> int:
    """Preferred carers missed, plus the faces that clients see beyond those that one visit needs."""
    missed, by_client = 0, dict[str, list[tuple[str, ...]]]()
    for name, crew in crews.items():
        visit = day.visit_by_id[name]
        by_client.setdefault(visit.client_key, []).append(crew)
        wanted = min(len(crew), len(visit.preferred_carers))
        missed += wanted - len(set(crew) & set(visit.preferred_carers))
    return missed + sum(len(set().union(*seen)) - max(map(len, seen)) for seen in by_client.values())


def _true_to_the_past(translation: Translation, schedule: team.Schedule) -> team.Schedule:
    """Carers who have set out keep their leaving time, and those who have finished do not wait for `now`."""
    if not translation.past.leaves:
        return schedule
    timetable = list(schedule.timetable)
    for name, leave in translation.past.leaves.items():
        index = translation.carer_index[name]
        _, order, times = timetable[index]
        visits = [visit for visit in order if visit != team.BREAK]
        if visits and visits[-1] == translation.markers.get(name):
            end = order.index(visits[-1])
            order, times = order[:end], times[:end]
        timetable[index] = team.RouteTimes(leave, order, times)
    return api.evaluate(translation.problem, tuple(timetable))


def _route(translation: Translation, carer: int, answer: tuple[team.RouteTimes, team.RouteFigures]) -> Route:
    times, figures = answer
    stops: list[Stop] = []
    rest, standby = None, 0.0
    for index, time, stop in zip(times.order, times.times, figures.stops, strict=True):
        if index == team.BREAK:
            minutes = translation.problem.shifts[carer].break_minutes
            rest = Break(len(stops), float(time), minutes, float(stop.idle), float(stop.wait))
        elif index >= len(translation.visits):
            standby = float(stop.idle)
        else:
            visit = translation.visits[index]
            stops.append(
                Stop(
                    visit_id=visit.id,
                    appointment=float(time),
                    travel=float(stop.travel),
                    idle=float(stop.idle),
                    wait=float(stop.wait),
                    duration=float(visit.expected_duration),
                    on_time=float(stop.on_time),
                    start_range=(float(stop.start_range[0]), float(stop.start_range[1])),
                    arrival_range=(float(stop.arrival_range[0]), float(stop.arrival_range[1])),
                )
            )
    return Route(
        carer=translation.day.carers[carer].name,
        leave=float(times.leave),
        stops=tuple(stops),
        travel_back=float(figures.travel_back),
        finish=float(figures.finish),
        overtime=float(figures.overtime),
        overtime_chance=float(figures.overtime_chance),
        rest=rest,
        standby=standby,
    )


def _sources(translation: Translation, timetable: team.Timetable) -> tuple[TravelSource, ...]:
    problem, used = translation.problem, set[int]()
    for carer, route in zip(problem.shifts, timetable, strict=True):
        if route.order:
            places = [problem.visits[visit].place for visit in route.order if visit != team.BREAK]
            used.update(
                translation.travel.source[
                    carer.mode, [carer.start_place, *places], [*places, carer.end_place]
                ]
            )
    return tuple(source for index, source in enumerate(SOURCES) if source and index in used)


def _reason(translation: Translation, visit: Visit, searched: bool) -> str:
    day = translation.day
    if translation.sites.of_visit(visit) is None:
        return why_no_place(visit.place)
    if reason := why_nobody(day, visit, bounds_of(day, visit, keep_promise=False)):
        return reason
    if not searched:
        return NOT_YET
    others = [other.id for other in day.visits if other.client_key == visit.client_key and other is not visit]
    if others:
        return (
            f"it would overlap this client's other visits ({', '.join(others)}); widen its window, "
            "or make it one visit for two carers if they are meant to be there together"
        )
    return "no carer's day has room for it within its window and pins"
