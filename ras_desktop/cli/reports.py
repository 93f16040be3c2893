"""What the command line prints of a day and of a plan: JSON for programs, text for people."""

from collections.abc import Iterator, Sequence
from typing import Any

from ras_desktop.day import (
    Carer,
    Day,
    Pause,
    Plan,
    PlannedDay,
    Problem,
    Route,
    Rule,
    Severity,
    Stop,
    Unplanned,
    Visit,
    Week,
    clock,
    length_of_time,
)
from ras_desktop.day.fields import ValueKind, declarations
from ras_desktop.day.outcome.comparison import compare
from ras_desktop.day.told.promises import changes_to_tell, is_outside_window
from ras_desktop.day.week import over_weekly_hours, steadiness
from ras_desktop.day.words import counted

Json = dict[str, Any]


def day_json(day: Day) -> Json:
    return {
        "visits": [_visit_json(visit) for visit in day.visits],
        "carers": [_carer_json(carer) for carer in day.carers],
        "date": day.settings.date and day.settings.date.isoformat(),
        "settings": _declared(day.settings),
    }


def problems_json(problems: Sequence[Problem]) -> Json:
    return {
        "problems": [_problem_json(problem) for problem in problems if problem.severity is not Severity.NOTE],
        "notes": [_problem_json(problem) for problem in problems if problem.severity is Severity.NOTE],
    }


def plan_json(day: Day, plan: Plan, own: Plan | None) -> Json:
    changes = compare(day, own, plan) if own else None
    return {
        **_figures_json(plan),
        "date": day.settings.date and day.settings.date.isoformat(),
        "routes": [_route_json(day, route) for route in plan.routes],
        "unplanned": [{"visit": u.visit_id, "reason": u.reason, "code": u.rule} for u in plan.unplanned],
        "travel_times": plan.travel_label,
        "broken_rules": [
            {"visit": b.visit_id, "message": b.message, "code": b.rule} for b in plan.broken_rules
        ],
        "to_tell": [{"client": c.client.name, "change": c.description} for c in changes_to_tell(day, plan)],
        "current": _figures_json(own) if own else None,
        "changes": changes and {"carer": changes.visits_other_carer, "time": changes.visits_other_time},
    }


def week_json(week: Week, own_plans: Sequence[Plan | None]) -> Json:
    days = [plan_json(*planned, own) for planned, own in zip(week.planned, own_plans, strict=True)]
    return {"days": days, **steadiness(week)._asdict()}


def stored_json(each: PlannedDay, own: Plan | None) -> Json:
    """One date of an office. Without a plan, all its visits are unplanned and it has no cost."""
    day = each.day
    no_plan = Plan(unplanned=tuple(Unplanned(visit.id, Rule.NOT_YET) for visit in day.visits))
    off = [{"visit": o.visit.id, "client": o.visit.client.name, "reason": o.reason} for o in day.off]
    found = plan_json(day, each.plan or no_plan, own) | day_json(day) | {"off": off, "now": _time(day.now)}
    return found if each.plan else found | dict.fromkeys(_figures_json(no_plan))


def _figures_json(plan: Plan) -> Json:
    names = ("cost", "travel", "idle", "waiting", "overtime")
    return {name: getattr(plan, name) for name in names} | {"within_15_min": plan.on_time}


def day_text(day: Day) -> Iterator[str]:
    date = f" on {day.settings.date.isoformat()}" if day.settings.date else ""
    clients = len({visit.client.key for visit in day.visits})
    yield f"Visits{date}: {len(day.visits)}. Clients: {clients}. Carers: {len(day.carers)}."
    rows = [
        [
            visit.id,
            visit.client.name,
            f"{visit.duration:g} ± {visit.spread:.3g} min",
            _window(visit),
            visit.place.label,
        ]
        for visit in day.visits
    ]
    yield from _table(rows)


def week_text(week: Week, own_plans: Sequence[Plan | None]) -> Iterator[str]:
    several = len(week.days) > 1
    for (day, plan), own in zip(week.planned, own_plans, strict=True):
        yield from [f"== {day.settings.date} =="] * several
        yield from plan_text(day, plan, own)
        yield from [""] * several
    if several:
        faces, steady = steadiness(week)
        yield f"A client sees {faces:.1f} carers, and {steady:.0%} of visits are at their call's usual time."


def warnings(week: Week, chosen: Week, own_plans: Sequence[Plan | None], in_short: bool) -> Iterator[str]:
    """What must not be missed. `in_short` adds counts of what the text would spell out."""
    for (day, plan), own in zip(chosen.planned, own_plans, strict=True):
        on = f"On {day.settings.date}, " if len(chosen.days) > 1 else ""
        if in_short and plan.unplanned:
            yield f"{on}{len(plan.unplanned)} of {len(day.visits)} visits could not be planned."
        if in_short and plan.broken_rules:
            yield f"{on}{counted(len(plan.broken_rules), 'rule')} could not be kept."
        if in_short and (doubts := sum(stop.gap_in_doubt for stop in plan.stop_by_visit.values())):
            yield f"{on}{counted(doubts, 'least gap')} will hold less than 19 times in 20."
        most = day.settings.max_changes
        if own and most is not None and (made := compare(day, own, plan).visits_other_carer) > most:
            yield f"{on}{counted(made, 'visit')} get another carer, not {most}: the rules leave no other way."
    for carer, minutes in over_weekly_hours(week).items():
        yield f"{carer} is {length_of_time(minutes)} over their weekly hours."


def plan_text(day: Day, plan: Plan, own: Plan | None, with_news: bool = True) -> Iterator[str]:
    for route in plan.routes:
        yield f"{route.carer}: leaves {clock(route.leave)}, expected to finish {clock(route.finish)}"
        yield from _table([_entry_text(day, plan, entry) for entry in route.in_order])
        yield ""
    for left in plan.unplanned:
        yield f"Not planned: {day.visit_by_id[left.visit_id].client.name} ({left.visit_id}): {left.reason}."
    yield from (f"Rule broken: {rule.message}" for rule in plan.broken_rules)
    yield from (f"Off: {each.visit.client.name} ({each.visit.id}): {each.reason}." for each in day.off)
    for change in changes_to_tell(day, plan) if with_news else ():
        yield f"Tell {change.client.name}: {change.description}."
    yield f"{_figures_text(plan).capitalize()}."
    if plan.routes:
        yield f"{plan.on_time:.0%} of visits start within 15 minutes. {plan.travel_label}"
    if own:
        changes = compare(day, own, plan)
        yield f"Your own plan: {own.on_time:.0%} within 15 minutes, {_figures_text(own)}."
        yield (
            f"Of {counted(changes.clients, 'client')}, {changes.clients_other_carer} get another carer and "
            f"{changes.clients_other_time} another time."
        )


def _figures_text(plan: Plan) -> str:
    travel, idle, waiting = map(length_of_time, (plan.travel, plan.idle, plan.waiting))
    return f"travel {travel}, idle time {idle}, waiting {waiting}, cost {plan.cost:.0f}"


def _entry_text(day: Day, plan: Plan, entry: Stop | Pause) -> list[str]:
    if isinstance(entry, Pause):
        return [clock(entry.planned), entry.duty.title if entry.duty else "Break", "", ""]
    remarks = {
        f"{entry.on_time:.0%} on time": entry.later_time is None,
        f"later than {clock(entry.appointment)}": entry.later_time is not None,
        "likely late": entry.likely_late and entry.later_time is None,
        "outside the window": is_outside_window(day, plan, entry.visit_id),
        f"its gap is kept {entry.gap_kept:.0%} of the time": entry.gap_in_doubt,
    }
    client = day.visit_by_id[entry.visit_id].client.name
    return [
        clock(entry.time_to_give),
        client,
        entry.visit_id,
        ", ".join(r for r, true in remarks.items() if true),
    ]


def _time(minutes: float | None) -> str | None:
    return None if minutes is None else clock(minutes)


def _window(visit: Visit) -> str:
    if visit.latest is None:
        return "any time" if visit.earliest is None else f"from {clock(visit.earliest)}"
    return (
        f"by {clock(visit.latest)}"
        if visit.earliest is None
        else f"{_time(visit.earliest)}-{_time(visit.latest)}"
    )


def _table(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def _declared(record: Any) -> Json:
    """Every declared field under its own name. Times are `HH:MM`, and an empty text is null."""

    def written(kind: ValueKind, value: Any) -> Any:
        if value is None or value == "":
            return None
        return (
            clock(value) if kind is ValueKind.TIME else value.isoformat() if kind is ValueKind.DATE else value
        )

    return {n: written(field.kind, getattr(record, n)) for n, field in declarations(record.__class__).items()}


def _visit_json(visit: Visit) -> Json:
    client = _declared(visit.client)
    named = {"id": visit.id, "client": client.pop("name"), "client_id": client.pop("id")}
    sources = {"match": visit.place.match, "spread_source": visit.spread_source}
    return named | _declared(visit.place) | _declared(visit) | client | sources


def _carer_json(carer: Carer) -> Json:
    fields = _declared(carer)
    return {
        "carer": fields.pop("name"),
        "carer_id": fields.pop("id"),
        "shift_start": clock(carer.shifts[0].start),
        "shift_end": _time(carer.shifts[-1].end),
        "transport": carer.shifts[0].transport,
        **fields,
        "shifts": list(map(_declared, carer.shifts)),
        "duties": list(map(_declared, carer.duties)),
    }


def _problem_json(problem: Problem) -> Json:
    return {
        "sheet": problem.sheet or None,
        "cell": problem.cell or None,
        "message": problem.message,
        "severity": problem.severity,
        "code": problem.code,
        "visit": problem.visit_id or None,
    }


def _route_json(day: Day, route: Route) -> Json:
    return {
        "carer": route.carer,
        "leave": clock(route.leave),
        "stops": [_stop_json(day, stop) for stop in route.stops],
        "break": route.rest and {"start": clock(route.rest.planned), "minutes": route.rest.minutes},
        "duties": [
            {"title": pause.duty.title, "start": clock(pause.planned), "minutes": pause.minutes}
            for pause in route.pauses
            if pause.duty
        ],
        "finish": clock(route.finish),
        "workload": route.workload,
        "overtime": route.overtime,
        "overtime_chance": route.overtime_chance,
    }


def _stop_json(day: Day, stop: Stop) -> Json:
    return {
        "visit": stop.visit_id,
        "client": day.visit_by_id[stop.visit_id].client.name,
        "appointment": clock(stop.appointment),
        "travel": stop.travel,
        "idle": stop.idle,
        "wait": stop.wait,
        "within_15_min": stop.on_time,
        "start_range": [clock(time) for time in stop.start_range],
        "likely_late": stop.likely_late,
        "time_to_give": clock(stop.time_to_give),
        "gap_kept": stop.gap_kept,
        "gap_in_doubt": stop.gap_in_doubt,
    }
