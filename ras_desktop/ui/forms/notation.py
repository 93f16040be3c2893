"""How values are written for the planner, and read back as a cell of a list would be."""

from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple

from ras_desktop.day import Base, Plan, Visit, clock
from ras_desktop.day.fields import Declaration, ValueKind, declarations
from ras_desktop.importing import values

ANY_SKILL, NO_SKILL = "Any", "None"

_ALL_DAY = "All day"
_MOST_COUNTS_LISTED = 3
_OWN_WORDS: dict[tuple[str, object], str] = {
    ("starts_at", Base.CLIENT): "First client",
    ("ends_at", Base.CLIENT): "Last client",
}


class Notation(NamedTuple):
    """Neither is asked about a blank, which is None."""

    parse: Callable[[str], Any]
    write: Callable[[Any], str]

    def text(self, value: Any) -> str:
        return "" if value is None else self.write(value)


def _number(value: float) -> str:
    return f"{round(value, 2):g}"


_WRITERS: dict[ValueKind, Callable[[Any], str]] = {
    ValueKind.WORDS: ", ".join,
    ValueKind.CARERS: ", ".join,
    ValueKind.TIME: clock,
    ValueKind.MINUTES: _number,
    ValueKind.HOURS: _number,
    ValueKind.NUMBER: _number,
    ValueKind.CHANCE: lambda chance: f"{_number(100 * chance)}%",
    ValueKind.DEGREES: "{:.6f}".format,
}

TIME = Notation(values.parse_time, clock)
POINT = Notation(values.parse_point, lambda point: f"{point[0]:.6f}, {point[1]:.6f}")
ABSENCE = Notation(
    lambda text: 0.0 if text.strip().casefold() == _ALL_DAY.casefold() else TIME.parse(text),
    lambda since: clock(since) if since else _ALL_DAY,
)


def _parse_skills(text: str) -> tuple[str, ...] | None:
    words = {ANY_SKILL.casefold(): None, NO_SKILL.casefold(): ()}
    return words.get(text.strip().casefold(), values.parse_names(text))


SKILLS = Notation(_parse_skills, lambda skills: ", ".join(skills) or NO_SKILL)


def options_of(field: Declaration) -> list[tuple[str, Any]]:
    """(text, value) for a field with so few values that one is picked from a list; otherwise nothing."""
    if field.choices:
        members = [(_OWN_WORDS.get((field.name, m), m.value.capitalize()), m) for m in field.choices]
        return [("", None), *members] if field.default is None else list(members)
    if field.kind is ValueKind.COUNT and field.highest - field.lowest < _MOST_COUNTS_LISTED:
        return [(str(count), count) for count in range(int(field.lowest), int(field.highest) + 1)]
    return []


def notation_of(field: Declaration) -> Notation:
    if options := options_of(field):
        return Notation(dict(options).__getitem__, {value: text for text, value in options}.__getitem__)
    return Notation(values.parser_for(field), _WRITERS.get(field.kind, str))


def is_used(field: Declaration, record: object) -> bool:
    return bool(getattr(record, field.name) != field.default)


def other_fields(record: type, covered: Collection[str] = ()) -> list[Declaration]:
    return [field for name, field in declarations(record).items() if name not in covered]


def used_facts(record: object, covered: Collection[str] = ()) -> Iterator[tuple[str, str]]:
    """The heading and the text of each field that says something."""
    for field in other_fields(type(record), covered):
        if is_used(field, record):
            yield field.heading, notation_of(field).text(getattr(record, field.name))


def visit_line(visit: Visit, plan: Plan | None) -> str:
    """`Ann Example, 08:30 (Morning)`: how a planner knows a visit."""
    stop = plan.stop_by_visit.get(visit.id) if plan else None
    if stop:
        when = clock(stop.time_to_give)
    elif (time := visit.earliest if visit.current_time is None else visit.current_time) is not None:
        when = f"about {clock(time)}"
    else:
        when = f"visit {visit.id}"
    return f"{visit.client.name}, {when}" + (f" ({visit.call})" if visit.call else "")
