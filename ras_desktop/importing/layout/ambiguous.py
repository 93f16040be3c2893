"""Headings that can mean several things. The cells below them decide."""

import re

from ras_desktop.importing.cells import Cell
from ras_desktop.importing.layout.contents import is_period
from ras_desktop.importing.layout.headers import (
    Recognition,
    unit_in,
)
from ras_desktop.importing.layout.meanings import (
    NAMES,
    Meaning,
    TableKind,
)
from ras_desktop.importing.layout.occasions import occasion_of
from ras_desktop.importing.layout.tables import SAMPLE, ListTable
from ras_desktop.importing.values import Unit, parse_duration, parse_longitude, parse_point, parse_time
from ras_desktop.importing.values.dates import date_readings, is_open_end
from ras_desktop.importing.values.durations import UNIT_WORDS
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import attempt, key, name_key, shown, words_in
from ras_desktop.importing.values.words import gender_in, parse_crew, tick

_CODE = re.compile(r"[A-Z]{0,3}-?\d+")
_OPENING = (Meaning.FROM, Meaning.START, Meaning.EARLIEST, Meaning.SHIFT_START)
_CLOSING = (Meaning.TO, Meaning.END, Meaning.LATEST, Meaning.SHIFT_END)
_OF_DATES = (Meaning.PERIOD_START, Meaning.PERIOD_END, Meaning.AWAY_FROM, Meaning.AWAY_UNTIL)


def by_cells(table: ListTable, column: int, found: dict[int, Recognition]) -> str | None:
    meaning, heading = found[column].meaning, table.headings[column]
    if meaning in (Meaning.DATE, Meaning.WEEKS) and (
        unit_in(heading) or {"per", "pro"} & set(words_in(heading))
    ):
        return None  # "Hours per week".
    if meaning in (*_OPENING, *_CLOSING, Meaning.TIME, Meaning.WINDOW) and table.mostly(column, _is_date):
        if meaning in (Meaning.TIME, Meaning.WINDOW):
            return Meaning.DATE if meaning is Meaning.TIME else None
        return Meaning.PERIOD_START if meaning in _OPENING else Meaning.PERIOD_END
    if (
        meaning in _OF_DATES
        and table.cells(column, 1)
        and not table.mostly(column, lambda cell: is_open_end(cell) or date_readings(cell))
    ):
        return (
            Meaning.CANCELLED
            if meaning is Meaning.PERIOD_END and table.mostly(column, _is_yes_or_no)
            else None
        )
    if meaning is Meaning.WEEKS and not re.search("w", heading.casefold()):
        # Under "Frequency", a 2 is no week's number.
        return (
            meaning
            if table.mostly(column, lambda cell: not shown(cell)[:1].isdigit() or "wöch" in shown(cell))
            else None
        )
    if meaning is Meaning.DATE and "tag" in heading.casefold():
        # In English, a tag is a label.
        return (
            meaning if table.mostly(column, lambda c: date_readings(c) or occasion_of(shown(c)[:2])) else None
        )
    if table.kind is TableKind.CARERS:
        is_amount = meaning is Meaning.SHIFT and table.mostly(column, lambda cell: readings(shown(cell)))
        if meaning is Meaning.AVAILABLE and table.mostly(column, is_period):
            return Meaning.SHIFT
        return None if is_amount else meaning
    return _of_visits_by_cells(table, column, found)


def _of_visits_by_cells(table: ListTable, column: int, found: dict[int, Recognition]) -> str | None:
    meaning, meanings = found[column].meaning, {each.meaning for each in found.values()}
    if meaning is Meaning.LOCATION:
        if table.mostly(column, parse_point):
            return Meaning.POINT
        return None if Meaning.ADDRESS in meanings else Meaning.ADDRESS
    if meaning in (Meaning.LATITUDE, Meaning.LONGITUDE) and key(table.headings[column])[:1] in "xy":
        # Metres on a national grid are of no use, and no fault where there is an address.
        return meaning if Meaning.ADDRESS not in meanings or table.mostly(column, parse_longitude) else None
    if meaning is Meaning.DURATION and _is_hours_part(table, column, found):
        return Meaning.HOURS
    if meaning is Meaning.UNIT:
        return meaning if table.mostly(column, lambda cell: unit_in(shown(cell))) else None
    if meaning is Meaning.LENGTH:
        if Meaning.LATITUDE in meanings and Meaning.LONGITUDE not in meanings:
            return Meaning.LONGITUDE
        return None if Meaning.DURATION in meanings else Meaning.DURATION
    if meaning in (Meaning.CARER, Meaning.PREFERRED) and table.mostly(
        column, lambda c: len(shown(c)) > 1 and gender_in(shown(c))
    ):
        return Meaning.CARER_GENDER
    if meaning is Meaning.CARER:
        if table.mostly(column, parse_crew) and Meaning.CARERS_NEEDED not in meanings:
            return Meaning.CARERS_NEEDED
        return Meaning.DOUBLE if table.mostly(column, _is_yes_or_no) else Meaning.CURRENT_CARERS
    if meaning is Meaning.NUMBER:
        return _kind_of_number(table, column, found)
    if meaning is Meaning.CLIENT and table.mostly(column, lambda cell: _CODE.fullmatch(shown(cell))):
        names = (Meaning.CLIENT, Meaning.LAST_NAME)
        others = any(each.meaning in names for c, each in found.items() if c != column)
        return Meaning.CLIENT_ID if others else meaning
    if meaning is Meaning.TIME and Meaning.DURATION not in meanings and _holds_lengths(table, column):
        return Meaning.DURATION
    return meaning


def _is_yes_or_no(cell: Cell) -> bool:
    return tick(cell) is not None


def _is_hours_part(table: ListTable, column: int, found: dict[int, Recognition]) -> bool:
    """Whether "Hours" and "Minutes" are two parts of one duration, and not the same figure twice."""
    bare = {UNIT_WORDS.get(key(table.headings[c])): c for c in found}
    if bare.get(Unit.HOURS) != column or Unit.MINUTES not in bare:
        return False
    hours, minutes = ([_amount(x) for x in table.cells(c, SAMPLE)] for c in (column, bare[Unit.MINUTES]))
    return all(number % 1 == 0 for number in hours) and max(minutes, default=0) < 60


def _amount(cell: Cell) -> float:
    return next(iter(readings(shown(cell))), 0.0)


def _is_date(cell: Cell) -> bool:
    """A date without a time."""
    return (is_open_end(cell) and len(shown(cell)) > 4) or (
        bool(date_readings(cell)) and attempt(parse_time, cell) is None
    )


def _holds_lengths(table: ListTable, column: int) -> bool:
    if unit_in(table.headings[column]) in (Unit.MINUTES, Unit.SECONDS):
        return True
    lengths = [attempt(parse_duration, cell) for cell in table.cells(column, SAMPLE)]
    return (
        bool(lengths)
        and all(length and length <= 240 for length in lengths)
        and max(filter(None, lengths)) > 24
    )


def _kind_of_number(table: ListTable, column: int, found: dict[int, Recognition]) -> Meaning | None:
    """A bare "Nr" or "ID" numbers houses, clients or visits."""
    meanings = {each.meaning for each in found.values()}
    numbers = [shown(cell) for cell in table.cells(column)]
    streets = [c for c in found if c <= column + 1 and found[c].meaning is Meaning.ADDRESS]
    counts_rows = column - 1 not in streets and numbers[:3] == ["1", "2", "3"]
    is_number = table.headings[column][:1] in "nN" and not counts_rows
    if streets and is_number and Meaning.HOUSE_NUMBER not in meanings:
        cells = table.cells(streets[0], SAMPLE)
        if sum(bool(re.search(r"\d", shown(cell))) for cell in cells) < len(cells) / 2:
            return Meaning.HOUSE_NUMBER
    name = next((c for meaning in NAMES[:2] for c, each in found.items() if each.meaning is meaning), None)
    if meanings.isdisjoint(NAMES):
        return Meaning.CLIENT_ID
    if Meaning.VISIT_ID in meanings:
        return None
    if len(set(numbers)) == len(numbers):
        return Meaning.VISIT_ID
    if name is None:
        return None
    pairs = {
        (shown(table.sheet.cell(r, column)), name_key(shown(table.sheet.cell(r, name)))) for r in table.rows
    }
    one_each = (
        len({number for number, _ in pairs}) == len(pairs) <= 1.1 * len({client for _, client in pairs})
    )
    return Meaning.CLIENT_ID if one_each else None
