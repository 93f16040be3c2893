"""Facts and visits in a planner's words."""

from typing import Any

from ras_desktop.day import Duty, Place, Shift, Visit, clock
from ras_desktop.day.fields import ValueKind, declarations
from ras_desktop.day.words import one_line
from ras_desktop.office.record.facts import Fact
from ras_desktop.office.record.naming import Names


def window_text(earliest: float | None, latest: float | None) -> str:
    if earliest is None:
        return "any time" if latest is None else f"by {clock(latest)}"
    if latest is None:
        return f"from {clock(earliest)}"
    return f"at {clock(earliest)}" if earliest == latest else f"{clock(earliest)}–{clock(latest)}"


def call_text(visit: Visit) -> str:
    """Tells a visit from the client's others."""
    return visit.call or window_text(visit.earliest, visit.latest)


def visit_text(visit: Visit) -> str:
    return f"{visit.duration:g} min, {window_text(visit.earliest, visit.latest)}"


def full_visit_text(visit: Visit) -> str:
    """For choosing between two that may differ only in their names or notes."""
    return ", ".join(filter(None, (visit.call, visit_text(visit), one_line(visit.notes))))


def shift_text(shift: Shift) -> str:
    hours = f"from {clock(shift.start)}" if shift.end is None else f"{clock(shift.start)}–{clock(shift.end)}"
    parts = [hours]
    for name, field in declarations(Shift).items():
        if name not in ("start", "end") and (value := getattr(shift, name)) != field.default:
            title = field.heading.lower().removesuffix(" (min)")
            parts.append(f"{title} {_declared_text(field.kind, value, {})}")
    return ", ".join(parts)


def _duty_text(duty: Duty) -> str:
    return f"{duty.title} {clock(duty.start)}–{clock(duty.start + duty.minutes)}"


def fact_text(fact: Fact, value: Any, names: Names) -> str:
    """Empty for a blank."""
    if fact.excluded:
        return names.get(fact.excluded, fact.excluded) if value else ""
    if fact.name == "window":
        return window_text(*value)
    if fact.name == "gap":
        after, least, most = value
        parts = [
            f"{words} {gap:g} min"
            for words, gap in (("at least", least), ("at most", most))
            if gap is not None
        ]
        return " ".join(filter(None, (", ".join(parts), after and f"after visit {after}")))
    if isinstance(value, Place):
        return value.label
    if fact.name == "shifts":
        return "; ".join(map(shift_text, value))
    if fact.name == "duties":
        return "; ".join(map(_duty_text, value))
    declared = declarations(fact.owner).get(fact.name)
    return one_line(_declared_text(declared.kind if declared else ValueKind.TEXT, value, names))


def _declared_text(kind: ValueKind, value: Any, names: Names) -> str:
    if value is None:
        return ""
    if kind in (ValueKind.WORDS, ValueKind.CARERS):
        return ", ".join(names.get(word, word) for word in value)
    if kind is ValueKind.TIME:
        return clock(value)
    if kind is ValueKind.CHANCE:
        return f"{100 * value:g}%"
    if kind is ValueKind.MINUTES:
        return f"{round(value, 1):g} min"
    return f"{value:g}" if isinstance(value, float) else str(value)
