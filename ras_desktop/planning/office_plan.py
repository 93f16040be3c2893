"""The office's own plan, as its list gives it, with our figures."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ras_desktop.day import Day, Facts, Plan, Rule, Unplanned
from ras_desktop.planning.kernels import prepare
from ras_desktop.planning.rules.bounds import Bounds
from ras_desktop.planning.translating.answers import to_plan
from ras_desktop.planning.translating.steering import Steering
from ras_desktop.planning.translating.translation import Translation
from ras_desktop.regulars.usual import Usual
from solver.team import api
from solver.team import problem as team

Entries = list[tuple[int, float]]  # Visits of the solver, each with its time.


def own_plan(day: Day) -> Plan | None:
    """None if the list names no carer for any visit. Overlaps and broken rules stay, and show.

    Carers leave just in time and rest in their longest pause. A visit with a carer but no time gets the best.
    """
    if not day.has_own_plan:
        return None
    prepare(every_method=False)
    day = replace(day, now=None, promises=(), regulars=())
    given = {v.id: Usual(v.current_carers, v.current_time, False) for v in day.visits if v.current_carers}
    fixed = {name: Bounds(round(u.time), round(u.time)) for name, u in given.items() if u.time is not None}
    translation = Translation(day, bounds=fixed, steering=Steering())
    routes = usual_routes(translation, given)
    if len(fixed) < len(given):
        routes = _with_times(translation, routes)
    timetable = tuple(_as_driven(translation, shift, entries) for shift, entries in enumerate(routes))
    try:
        schedule = api.evaluate(translation.problem, timetable)
    except team.Deadlock:  # Links that the plan contradicts. They still show as broken rules.
        schedule = api.evaluate(replace(translation.problem, links=()), timetable)
        translation.links = []
    plan = to_plan(translation, schedule)
    return replace(plan, unplanned=tuple(_why(day, left) for left in plan.unplanned), is_own=True)


def usual_routes(translation: Translation, usual: Mapping[str, Usual]) -> list[Entries]:
    """For each shift, its carer's usual visits by time. Without a time, a visit stands where it may begin."""
    day = translation.day
    routes: list[Entries] = [[] for _ in day.shifts]
    for name, (carers, time, _) in usual.items():
        if (index := translation.visit_index.get(name)) is None:
            continue
        visit, bounds = day.visit_by_id[name], translation.bounds[name]
        time = min(max(time or 0.0, bounds.earliest), bounds.latest)
        present = [
            c
            for c in dict.fromkeys(carers)
            if c in day.carer_by_name and not day.carer_by_name[c].is_absent(time)
        ]
        for carer in present[: visit.carers_needed]:
            routes[translation.shift_for(carer, visit, time)].append((index, time))
    return [sorted(entries, key=lambda entry: entry[::-1]) for entries in routes]


def _with_times(translation: Translation, routes: list[Entries]) -> list[Entries]:
    orders = [translation.route_times(shift, 0.0, entries).order for shift, entries in enumerate(routes)]
    try:
        timetable = api.fit_times(translation.problem, orders).timetable
    except team.Deadlock:
        return routes
    visits = range(len(translation.visits))
    return [[(v, time) for v, time in zip(r.order, r.times, strict=True) if v in visits] for r in timetable]


def _as_driven(translation: Translation, index: int, entries: Entries) -> team.RouteTimes:
    problem, shift = translation.problem, translation.problem.shifts[index]
    _, order, times = translation.route_times(index, 0.0, entries)
    if not order:
        return team.RouteTimes(shift.shift_start, (), ())
    first = problem.visits[order[0]].place
    way = 0.0 if first == team.HERE else problem.travel[shift.mode, shift.start_place, first]
    if problem.traffic and shift.mode in problem.traffic.modes:
        way *= np.interp(times[0] - way, problem.traffic.times, problem.traffic.factors)
    leave = max(shift.shift_start, float(math.floor(times[0] - way)))
    ends = [
        max(time + problem.visits[v].mean, shift.break_earliest) for v, time in zip(order, times, strict=True)
    ]
    pauses = [
        (then - end, end) for end, then in zip(ends, times[1:], strict=False) if then > shift.break_earliest
    ]
    if shift.break_minutes and times[0] < shift.break_latest and pauses:
        start = max([pause for pause in pauses if pause[1] < shift.break_latest] or pauses[:1])[1]
        start = float(math.floor(min(start, shift.break_latest)))
        at = sum(time <= start for time in times)
        order, times = (*order[:at], team.BREAK, *order[at:]), (*times[:at], start, *times[at:])
    return team.RouteTimes(leave, order, times)


def _why(day: Day, left: Unplanned) -> Unplanned:
    named = day.visit_by_id[left.visit_id].current_carers
    if left.rule is Rule.NOT_YET and named:
        return Unplanned(left.visit_id, Rule.UNKNOWN_CARER, Facts(carers=named))
    return left
