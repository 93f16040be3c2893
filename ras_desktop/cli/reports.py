"""What the command line prints of a day and of a plan: JSON for programs, text for people."""

from collections.abc import Iterator, Sequence
from typing import Any

from ras_desktop.day import Day, Plan, Problem, Route, Severity, Stop, Visit, clock, length_of_time
from ras_desktop.day.promises import changes_to_tell

Json = dict[str, Any]


def day_json(day: Day, problems: Sequence[Problem]) -> Json:
    return {
        "visits": [_visit_json(visit) for visit in day.visits],
        "carers": [
            {
                "carer": carer.name,
                "shift_start": clock(carer.shifts[0].start),
                "shift_end": _time(carer.shifts[0].end),
                "skills": carer.skills,
                "transport": carer.shifts[0].transport,
            }
            for carer in day.carers
        ],
        "date": day.settings.date and day.settings.date.isoformat(),
        "problems": [_problem_json(problem) for problem in problems if problem.severity is not Severity.NOTE],
        "notes": [_problem_json(problem) for problem in problems if problem.severity is Severity.NOTE],
    }


def plan_json(day: Day, plan: Plan) -> Json:
    return {
        "cost": plan.cost,
        "routes": [_route_json(day, route) for route in plan.routes],
        "unplanned": [{"visit": left.visit_id, "reason": left.reason} for left in plan.unplanned],
        "travel": plan.travel,
        "idle": plan.idle,
        "waiting": plan.waiting,
        "overtime": plan.overtime,
        "within_15_min": plan.on_time,
        "travel_times": plan.travel_label,
        "broken_rules": [{"visit": rule.visit_id, "message": rule.message} for rule in plan.broken_rules],
        "to_tell": [{"client": c.client.name, "change": c.description} for c in changes_to_tell(day, plan)],
    }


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
            visit.place.text or ", ".join(f"{degrees:.5f}" for degrees in visit.place.point or ()),
        ]
        for visit in day.visits
    ]
    yield from _table(rows)


def plan_text(day: Day, plan: Plan) -> Iterator[str]:
    for route in plan.routes:
        yield f"{route.carer}: leaves {clock(route.leave)}, expected to finish {clock(route.finish)}"
        rows = [
            [
                clock(stop.appointment),
                day.visit_by_id[stop.visit_id].client.name,
                stop.visit_id,
                f"{stop.on_time:.0%} on time" + (", likely late" if stop.likely_late else ""),
            ]
            for stop in route.stops
        ]
        if route.rest:
            rows.insert(route.rest.position, [clock(route.rest.planned), "Break", "", ""])
        yield from _table(rows)
        yield ""
    for left in plan.unplanned:
        yield f"Not planned: {day.visit_by_id[left.visit_id].client.name} ({left.visit_id}): {left.reason}."
    yield from (f"Rule broken: {rule.message}" for rule in plan.broken_rules)
    yield from (f"Tell {change.client.name}: {change.description}." for change in changes_to_tell(day, plan))
    travel, idle, waiting = map(length_of_time, (plan.travel, plan.idle, plan.waiting))
    yield f"Travel {travel}, idle time {idle}, waiting {waiting}, cost {plan.cost:.0f}."
    if plan.routes:
        yield f"{plan.on_time:.0%} of visits start within 15 minutes. {plan.travel_label}"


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


def _visit_json(visit: Visit) -> Json:
    return {
        "id": visit.id,
        "client": visit.client.name,
        "latitude": visit.place.latitude,
        "longitude": visit.place.longitude,
        "duration": visit.duration,
        "spread": visit.spread,
        "earliest": _time(visit.earliest),
        "latest": _time(visit.latest),
        "address": visit.place.address or None,
        "postcode": visit.place.postcode or None,
        "town": visit.place.town or None,
        "match": visit.place.match,
        "spread_source": visit.spread_source,
        "skills": visit.skills,
        "carers_needed": visit.carers_needed,
    }


def _problem_json(problem: Problem) -> Json:
    return {
        "sheet": problem.sheet or None,
        "cell": problem.cell or None,
        "message": problem.message,
        "severity": problem.severity,
        "visit": problem.visit_id or None,
    }


def _route_json(day: Day, route: Route) -> Json:
    return {
        "carer": route.carer,
        "leave": clock(route.leave),
        "stops": [_stop_json(day, stop) for stop in route.stops],
        "break": route.rest and {"start": clock(route.rest.planned), "minutes": route.rest.minutes},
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
    }
