"""The words that the map and the timeline show on hover, and give to a screen reader."""

from dataclasses import dataclass, field
from html import escape
from textwrap import wrap

from ras_desktop.day import Carer, Stop, Visit, clock, length_of_time
from ras_desktop.day.words import counted
from ras_desktop.ui import theme
from ras_desktop.ui.views.scene import Scene

_LINE_LENGTH = 56
_MOST_LINES = 4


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
    elif scene.plan:
        reason = next((each.reason for each in scene.plan.unplanned if each.visit_id == visit.id), "")
        alarms.append(f"Unplanned: {reason}" if reason else "Unplanned.")
    promise = scene.day.promise_by_visit.get(visit.id)
    pinned_time = "" if visit.pinned_time is None else clock(visit.pinned_time)
    facts += [
        ("Duration", length_of_time(visit.duration)),
        ("Window", clock_span(visit.earliest, visit.latest)),
        ("Needs", ", ".join((*visit.skills, *(["two carers"] if visit.carers_needed > 1 else [])))),
        ("Pinned to", ", ".join(filter(None, (pinned_time, *visit.pinned_carers)))),
        ("Promised", f"{clock(promise.appointment)} with {' and '.join(promise.carers)}" if promise else ""),
    ]
    return Details(visit.client.name, visit.place.text, [fact for fact in facts if fact[1]], alarms)


def carer_details(scene: Scene, carer: Carer) -> Details:
    facts = [("Shift", clock_span(carer.shifts[0].start, carer.shifts[0].end))]
    if carer.absent_from is not None:
        facts.append(("Absent", f"from {clock(carer.absent_from)}" if carer.absent_from else "all day"))
    facts.append(("Transport", carer.shifts[0].transport.value))
    if carer.skills:
        facts.append(("Skills", ", ".join(carer.skills)))
    route = scene.route_of(carer.name)
    if route is None:
        return Details(carer.name, "No visits" if scene.plan else "", facts)
    facts += [
        ("Leaves", clock(route.leave)),
        ("Expected finish", clock(route.finish)),
        ("Care and travel", length_of_time(route.workload)),
        ("Travel", length_of_time(route.travel)),
        ("Idle", length_of_time(route.idle)),
    ]
    if route.rest:
        facts.append(("Break", f"{length_of_time(route.rest.minutes)} at {clock(route.rest.planned)}"))
    if carer.shifts[0].end is not None:
        overtime = f"{route.overtime_chance:.0%} chance, {length_of_time(route.overtime)} expected"
        facts.append(("Overtime", overtime))
    return Details(carer.name, counted(len(route.stops), "visit"), facts)
