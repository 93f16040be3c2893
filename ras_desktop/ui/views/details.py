"""The words that the map and the timeline show on hover, and give to a screen reader."""

import math
from dataclasses import dataclass, field
from html import escape
from textwrap import wrap

from ras_desktop.day import Carer, Route, Stop, Visit, clock, length_of_time
from ras_desktop.day.words import counted
from ras_desktop.ui import theme
from ras_desktop.ui.forms.notation import used_facts, visit_line
from ras_desktop.ui.views.scene import Scene

_LINE_LENGTH = 56
_MOST_LINES = 4
# The declared fields that have words of their own here, or need none. Any other shows when it is used.
_OF_A_VISIT = {"id", "duration", "spread", "earliest", "latest", "skills", "carers_needed", "after_visit"}
_OF_A_VISIT |= {"min_gap", "max_gap", "pinned_carers", "pinned_time", "current_carers", "current_time"}


@dataclass
class Details:
    title: str
    subtitle: str = ""
    facts: list[tuple[str, str]] = field(default_factory=list)
    alarms: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        facts = (f"{name}: {value}" for name, value in self.facts)
        return "\n".join(filter(None, (self.title, self.subtitle, *facts, *self.alarms)))

    @property
    def html(self) -> str:
        muted, danger = theme.colours().muted.name(), theme.colours().danger.name()
        parts = [f"<div><b>{_lines(self.title)}</b></div>"]
        if self.subtitle:
            parts.append(f'<div style="color:{muted}">{_lines(self.subtitle)}</div>')
        if self.facts:
            cell = f'<td style="color:{muted}; padding-right:12px">'
            rows = "".join(f"<tr>{cell}{_lines(n)}</td><td>{_lines(v)}</td></tr>" for n, v in self.facts)
            parts.append(f'<table cellspacing="0" style="margin-top:4px">{rows}</table>')
        parts += [f'<div style="color:{danger}; margin-top:4px">{_lines(a)}</div>' for a in self.alarms]
        return f"<qt><style>div, td {{white-space: pre}}</style>{''.join(parts)}</qt>"


def _lines(text: str) -> str:
    return "<br>".join(map(escape, wrap(text, _LINE_LENGTH, max_lines=_MOST_LINES, placeholder="…")))


def short_length(minutes: float) -> str:
    """`45 min` or `2 h 05`, where room is tight."""
    text = length_of_time(minutes)
    return text.removesuffix(" min") if " h " in text else text


def clock_span(first: float | None, last: float | None) -> str:
    """`08:00–09:30`, `from 08:00`, `until 09:30`, or nothing."""
    if first is None:
        return "" if last is None else f"until {clock(last)}"
    if last is None:
        return f"from {clock(first)}"
    return clock(first) if clock(first) == clock(last) else f"{clock(first)}–{clock(last)}"


def time_words(stop: Stop) -> str:
    """`10:30`, or `11:15, not 10:30` where the appointment probably cannot be kept."""
    return clock(stop.time_to_give) + ("" if stop.later_time is None else f", not {clock(stop.appointment)}")


def gap_words(least: float | None, greatest: float | None, side: str = "after") -> str:
    """`At least 4 h after`, to be followed by the visit that the gap counts from."""
    if greatest is None or greatest == math.inf:
        return f"At least {length_of_time(least)} {side}" if least else side.capitalize()
    if not greatest:
        return "Together with"
    if least == greatest:
        return f"{length_of_time(greatest)} {side}"
    return f"{f'{length_of_time(least)} to' if least else 'At most'} {length_of_time(greatest)} {side}"


def _link_facts(scene: Scene, visit: Visit) -> list[tuple[str, str]]:
    facts = []
    for link in scene.links_of(visit.id):
        other, side = (link.first, "after") if link.second.id == visit.id else (link.second, "before")
        facts.append(("Gap", f"{gap_words(link.least, link.greatest, side)} {visit_line(other, scene.plan)}"))
    return facts


def visit_details(scene: Scene, visit: Visit, stop: Stop | None) -> Details:
    """`stop` is that of the carer pointed at, or None if the visit is not planned."""
    facts = []
    alarms = list(scene.broken_rules.get(visit.id, ()))
    if stop:
        crew = scene.crew_of(visit.id)
        facts += [
            ("Appointment", clock(stop.appointment)),
            ("Carers" if len(crew) > 1 else "Carer", " and ".join(crew)),
            ("Carer arrives", f"{clock_span(*stop.arrival_range)}, 9 times in 10"),
            ("Visit starts", f"{clock_span(*stop.start_range)}, 9 times in 10"),
            ("Within 15 min", f"{stop.on_time:.0%} chance"),
            ("Travel", length_of_time(stop.travel)),
            ("Carer idle", length_of_time(stop.idle)),
            ("Client waits", length_of_time(stop.wait)),
        ]
        if stop.likely_late:
            alarms.append(f"{1 - stop.on_time:.0%} chance of starting more than 15 minutes late.")
        if stop.later_time is not None:
            alarms.append(f"The time to give is {clock(stop.later_time)}.")
        if stop.gap_in_doubt:
            alarms.append(f"The chance that the actual starts keep the least gap is {stop.gap_kept:.0%}.")
    elif scene.plan:
        reason = next((each.reason for each in scene.plan.unplanned if each.visit_id == visit.id), "")
        alarms.append(f"Unplanned: {reason}" if reason else "Unplanned.")
    promise = scene.day.promise_by_visit.get(visit.id)
    pinned_time = "" if visit.pinned_time is None else clock(visit.pinned_time)
    facts += [
        ("Duration", length_of_time(visit.duration)),
        ("Window", clock_span(*scene.day.window_of(visit))),
        *_link_facts(scene, visit),
        ("Needs", ", ".join((*visit.skills, *(["two carers"] if visit.carers_needed > 1 else [])))),
        ("Pinned to", ", ".join(filter(None, (pinned_time, *visit.pinned_carers)))),
        ("Promised", f"{clock(promise.appointment)} with {' and '.join(promise.carers)}" if promise else ""),
        (
            "Your own plan",
            ", ".join(
                filter(None, (clock_span(visit.current_time, visit.current_time), *visit.current_carers))
            ),
        ),
        *used_facts(visit.client, {"name", "id"}),
        *used_facts(visit, _OF_A_VISIT),
    ]
    return Details(visit.client.name, visit.place.text, [fact for fact in facts if fact[1]], alarms)


def carer_details(scene: Scene, carer: Carer) -> Details:
    routes = {route.shift: route for route in scene.routes_of(carer.name)}
    facts = []
    for index, shift in enumerate(carer.shifts):
        facts.append(("Shift", f"{clock_span(shift.start, shift.end)}, {shift.transport.value}"))
        if route := routes.get(index):
            facts += _route_facts(route, has_end=shift.end is not None)
    facts += [(duty.title, clock_span(duty.start, duty.start + duty.minutes)) for duty in carer.duties]
    if carer.absent_from is not None:
        facts.append(("Absent", f"from {clock(carer.absent_from)}" if carer.absent_from else "all day"))
    if routes:
        facts += [
            ("Care and travel", length_of_time(sum(route.workload for route in routes.values()))),
            ("Travel", length_of_time(sum(route.travel for route in routes.values()))),
            ("Idle", length_of_time(sum(route.idle for route in routes.values()))),
        ]
    facts += [fact for fact in used_facts(carer, {"name", "absent_from"}) if fact[1]]
    visits = counted(len(scene.stops_of(carer.name)), "visit") if routes else "No visits"
    return Details(carer.name, visits if scene.plan else "", facts)


def _route_facts(route: Route, has_end: bool) -> list[tuple[str, str]]:
    facts = [("Route", f"leaves {clock(route.leave)}, expected finish {clock(route.finish)}")]
    if route.rest:
        facts.append(("Break", f"{length_of_time(route.rest.minutes)} at {clock(route.rest.planned)}"))
    if has_end:
        overtime = f"{route.overtime_chance:.0%} chance, {length_of_time(route.overtime)} expected"
        facts.append(("Overtime", overtime))
    return facts
