"""One parser for each kind of declared field, for cells and for forms alike."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from ras_desktop.day.fields import Declaration, ValueKind
from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.values.coordinates import parse_latitude, parse_longitude
from ras_desktop.importing.values.dates import parse_date
from ras_desktop.importing.values.durations import parse_duration
from ras_desktop.importing.values.numbers import parse_chance, parse_number, readings
from ras_desktop.importing.values.text import parse_names, parse_text, plain, quoted, shown
from ras_desktop.importing.values.times import parse_time
from ras_desktop.importing.values.words import (
    parse_choice,
    parse_crew,
    parse_priority,
    things_at_home,
    things_avoided,
)

Parser = Callable[[Cell], Any]


def parse_hours(cell: Cell) -> float | None:
    """`37.5`, `37:30` or `8 h`."""
    text = re.sub(r" ?(h|hrs?|hours?|u|uur|uren|std|stunden?)\.?$", "", plain(cell))
    if match := re.fullmatch(r"(\d{1,3}):([0-5]\d)(:00)?", text):
        return int(match[1]) + int(match[2]) / 60
    if numbers := readings(text):
        return numbers[0]
    minutes = parse_duration(cell)
    return None if minutes is None else minutes / 60


def _count(cell: Cell) -> int | None:
    number = parse_number(cell, highest=1e6) if readings(plain(cell)) else parse_duration(cell)
    if number is not None and number % 1:
        raise UserError(f"{quoted(cell)} is not a whole number. Type one like 5.")
    return None if number is None else int(number)


def _number(cell: Cell) -> float | None:
    """Typed as text, 2.500 is two and a half."""
    return parse_number(cell, highest=999 if len(readings(shown(cell))) > 1 else 1e6)


PARSERS: Mapping[ValueKind, Parser] = {
    ValueKind.TEXT: parse_text,
    ValueKind.LONG_TEXT: shown,
    ValueKind.WORDS: parse_names,
    ValueKind.CARERS: parse_names,
    ValueKind.VISIT: parse_text,
    ValueKind.CHOICE: parse_text,  # `parser_for` knows the members.
    ValueKind.DATE: parse_date,
    ValueKind.TIME: parse_time,
    ValueKind.MINUTES: parse_duration,
    ValueKind.HOURS: parse_hours,
    ValueKind.NUMBER: _number,
    ValueKind.COUNT: _count,
    ValueKind.CHANCE: lambda cell: parse_chance(cell, percent=True),
    ValueKind.DEGREES: parse_longitude,
}
# Fields that know more words than their kind does.
_BY_NAME: Mapping[str, Parser] = {
    "latitude": parse_latitude,
    "priority": parse_priority,
    "carers_needed": parse_crew,
    "at_home": things_at_home,
    "avoids": things_avoided,
}


def parser_for(declaration: Declaration) -> Parser:
    """Reads a value of this field and checks its range. A blank gives None, or empty text or no names."""

    def parse(cell: Cell) -> Any:
        if declaration.choices:
            return parse_choice(cell, declaration.choices)
        value = _BY_NAME.get(declaration.name, PARSERS[declaration.kind])(cell)
        declaration.check(value)
        return value

    return parse
