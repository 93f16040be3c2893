"""Follows the planner's changes at once: the orders stay, and only the routes touched get new times."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace

from ras_desktop.day import Day, Plan, Visit, clock
from ras_desktop.errors import UserError
from ras_desktop.planning.answers import to_plan
from ras_desktop.planning.bounds import Bounds, bounds_of
from ras_desktop.planning.past import is_absent, past_of, still_stands
from ras_desktop.planning.places import Sites, why_no_place
from ras_desktop.planning.promised import hopeless, is_held
from ras_desktop.planning.slots import find_slots
from ras_desktop.planning.translation import Translation
from solver.team import api
from solver.team import problem as team

Orders = list[list[int]]
Rearrange = Callable[[Translation, Orders], None]


def refresh(day: Day, plan: Plan, before: Day) -> Plan:
    """The plan after an edit that turned `before` into `day`. New visits are unplanned."""
    plan = _with_new_names(plan, before, day)
    planned = [visit for visit in day.visits if visit.id in plan.stop_by_visit]
    edited = {v.id for v in planned if _timing(v, plan) != _timing(before.visit_by_id.get(v.id, v), plan)}
    gone = {name for name in plan.stop_by_visit if not still_stands(day, plan, name)}
    touched = {carer for name in edited | gone for carer in plan.carers_by_visit[name]}
    touched |= {c.name for c in day.carers if c != before.carer_by_name.get(c.name, c)}
    new_map = (day.road_times and day.road_times.map_name) != (
        before.road_times and before.road_times.map_name
    )
    if new_map or replace(day.settings, date=None) != replace(before.settings, date=None):
        touched = set(day.carer_by_name)
    return _retimed(day, plan, touched, edited - gone)


def move_visit(
    day: Day, plan: Plan, visit_id: str, from_carer: str | None, to_carer: str | None, position: int
) -> Plan:
    """Puts a visit at `position` among the other stops of `to_carer`, or off the plan if that is None.

    The planner decides: a move that breaks a rule is made, and the plan's `broken_rules` name it.
    """
    visit, crew = day.visit_by_id[visit_id], plan.carers_by_visit.get(visit_id, ())
    from_carer = from_carer if from_carer in crew else next(iter(crew), None)
    _check_move(day, plan, visit, from_carer, to_carer, position)
    if to_carer and not crew and visit.carers_needed > 1:
        return _with_a_partner(day, plan, visit, to_carer)

    def rearrange(translation: Translation, orders: Orders) -> None:
        index = translation.visit_index[visit_id]
        for carer in filter(None, (from_carer,) if to_carer else crew):
            orders[translation.carer_index[carer]].remove(index)
        if to_carer:
            order = orders[translation.carer_index[to_carer]]
            stops = [i for i, entry in enumerate(order) if 0 <= entry < len(translation.visits)]
            order.insert(stops[position] if position < len(stops) else len(order), index)
            if team.BREAK in order and to_carer not in translation.past.breaks:
                order.remove(team.BREAK)  # It is put back where it now fits best.

    touched = {*crew, *filter(None, [to_carer])}
    moved = _retimed(day, plan, touched, {visit_id}, rearrange)
    if to_carer and is_held(day, visit) and hopeless(day, moved, plan):
        freed = _retimed(day, plan, touched, {visit_id}, rearrange, keep_promises=False)
        if len(hopeless(day, freed, plan)) < len(hopeless(day, moved, plan)):
            return freed
    return moved


def try_promise_again(day: Day, plan: Plan, visit_id: str) -> Plan:
    """The plan with this visit back at its promised time, if that harms no other; else the plan as it is."""
    stop = plan.stop_by_visit.get(visit_id)
    if stop is None or stop.appointment == day.promise_by_visit[visit_id].appointment:
        return plan
    tried = _retimed(day, plan, plan.carers_by_visit[visit_id], {visit_id})
    kept = tried.stop_by_visit[visit_id].appointment == day.promise_by_visit[visit_id].appointment
    harmless = hopeless(day, tried) <= hopeless(day, plan) and len(tried.broken_rules) <= len(
        plan.broken_rules
    )
    return replace(tried, unplanned=plan.unplanned) if kept and harmless else plan


def _check_move(
    day: Day, plan: Plan, visit: Visit, from_carer: str | None, to_carer: str | None, position: int
) -> None:
    past = past_of(day, plan)
    if visit.id in past.appointments:
        raise UserError(f"The visit to {visit.client} has begun or its carer is on the way, so it stays.")
    if Sites(day).of_visit(visit) is None:
        raise UserError(f"{visit.client} cannot be planned: {why_no_place(visit.place)}.")
    if to_carer is None:
        return
    if to_carer != from_carer and to_carer in plan.carers_by_visit.get(visit.id, ()):
        raise UserError(
            f"{to_carer} is already the other carer on this visit. It needs two different carers."
        )
    if is_absent(day.carer_by_name[to_carer], bounds_of(day, visit, keep_promise=False).earliest):
        raise UserError(f"{to_carer} is absent at the time of this visit. Choose another carer.")
    route = plan.route_by_carer.get(to_carer)
    if route and position < sum(stop.visit_id in past.appointments for stop in route.stops):
        raise UserError(f"It is already {clock(day.now or 0)}. Put the visit after those that have begun.")


def _with_a_partner(day: Day, plan: Plan, visit: Visit, carer: str) -> Plan:
    slots = find_slots(day, plan, visit.id, 1, with_carer=carer)
    if not slots:
        raise UserError(f"This visit needs two carers, and nobody is free to join {carer}. Plan again.")
    return slots[0].plan


def _timing(visit: Visit, plan: Plan) -> tuple[object, ...]:
    """All of a visit that bears on its route's times. Pinning it where it is does not."""
    pin = None if visit.pinned_time == plan.stop_by_visit[visit.id].appointment else visit.pinned_time
    lengths = (visit.expected_duration, visit.variance)
    return visit.client, visit.place.point, visit.earliest, visit.latest, visit.priority, lengths, pin


def _with_new_names(plan: Plan, before: Day, day: Day) -> Plan:
    """A renamed carer is a new name in the place of one that has gone."""
    if len(day.carers) != len(before.carers):
        return plan
    pairs = zip(before.carer_by_name, day.carer_by_name, strict=True)
    names = {
        old: new for old, new in pairs if old not in day.carer_by_name and new not in before.carer_by_name
    }
    return replace(plan, routes=tuple(replace(r, carer=names.get(r.carer, r.carer)) for r in plan.routes))


def _retimed(
    day: Day,
    plan: Plan,
    carers: Collection[str],
    changed: set[str],
    rearrange: Rearrange | None = None,
    keep_promises: bool = True,
) -> Plan:
    """New times for these carers. Where the order leaves no other way, it is the `changed` visits that give
    way: first their promise, then their window, then their turn among their client's visits.
    """
    bounds = _as_they_stand(day, plan)
    for name in changed:
        bounds[name] = bounds_of(day, day.visit_by_id[name], keep_promises)
        if bounds[name].is_empty:
            bounds[name] = _any_time(day)
    known = {rule.visit_id for rule in plan.broken_rules} - changed
    fallback = None
    for unchained in (known, known | changed):
        translation = Translation(day, plan, bounds, unchained)
        timetable = translation.timetable(plan)
        orders = [list(route.order) for route in timetable]
        if rearrange:
            rearrange(translation, orders)
        if wider := _wide_enough(translation, orders, changed):
            bounds |= wider
            translation = Translation(day, plan, bounds, unchained)
        only = [translation.carer_index[name] for name in carers if name in translation.carer_index]
        final = [tuple(order) if set(order) - {team.BREAK} else () for order in orders]
        try:
            result = to_plan(translation, api.fit_times(translation.problem, final, timetable, only))
        except team.Deadlock:
            continue
        if not changed or all(rule.visit_id in known | changed for rule in result.broken_rules):
            return result
        fallback = result
    if fallback is None:
        raise UserError(
            "In that order, carers on visits for two would wait for each other for ever. "
            "Put the visit on the other side of the visit that they share."
        )
    return fallback


def _any_time(day: Day) -> Bounds:
    return Bounds(0.0 if day.now is None else math.floor(day.now) + 1)


def _as_they_stand(day: Day, plan: Plan) -> dict[str, Bounds]:
    """Bounds for the visits that are already away from their promise or window, so that they may stay."""
    bounds = {}
    for visit in day.visits:
        stop = plan.stop_by_visit.get(visit.id)
        if stop and not bounds_of(day, visit).holds(stop.appointment):
            own = bounds_of(day, visit, keep_promise=False)
            bounds[visit.id] = Bounds(min(own.earliest, stop.appointment), max(own.latest, stop.appointment))
    return bounds


def _wide_enough(translation: Translation, orders: Orders, changed: set[str]) -> dict[str, Bounds]:
    """Wider bounds for those changed visits whose own cannot be met between their neighbours'."""
    day, visits, wider = translation.day, translation.problem.visits, {}
    for name in changed:
        index = translation.visit_index.get(name)
        first, last = 0.0, math.inf
        for carer, order in zip(translation.problem.shifts, orders, strict=True):
            if index is not None and index in order:
                ahead, behind = order[: order.index(index)], order[order.index(index) + 1 :]
                first = max(
                    [first, carer.shift_start, *(visits[v].earliest for v in ahead if v != team.BREAK)]
                )
                last = min([last, *(visits[v].latest for v in behind if v != team.BREAK)])
        options = (translation.bounds[name], bounds_of(day, day.visit_by_id[name], keep_promise=False))
        fitting = (b for b in options if not b.is_empty and b.earliest <= last and first <= b.latest)
        if (best := next(fitting, _any_time(day))) != options[0]:
            wider[name] = best
    return wider
