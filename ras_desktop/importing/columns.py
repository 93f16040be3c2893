"""Decides what each column means: by its heading, and where that leaves doubt, by its cells."""

import re
from dataclasses import replace

from ras_desktop.importing.cells import Cell
from ras_desktop.importing.days import slot_of
from ras_desktop.importing.fields import LABELS, NAMES, REPEATABLE, TIMES, Field
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.headers import Kind, Meaning, guess, is_about_others, unit_in
from ras_desktop.importing.tables import SAMPLE, Table, meanings
from ras_desktop.importing.time_columns import with_times_settled
from ras_desktop.importing.values import (
    Unit,
    parse_duration,
    parse_longitude,
    parse_point,
    parse_time,
)
from ras_desktop.importing.values.dates import date_readings
from ras_desktop.importing.values.durations import UNIT_WORDS
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import attempt, key, keys_of, name_key, shown
from ras_desktop.importing.values.words import parse_crew

_CODE = re.compile(r"[A-Z]{0,3}-?\d+")
_END_DATES = keys_of("enddate einddatum enddatum")
_HALVES = {  # What two columns under one heading are.
    Field.WINDOW: (Field.EARLIEST, Field.LATEST),
    Field.TIME: (Field.FROM, Field.TO),
    Field.SHIFT: (Field.SHIFT_START, Field.SHIFT_END),
    Field.BREAK_WINDOW: (Field.BREAK_EARLIEST, Field.BREAK_LATEST),
}
_NOT_MIXED_UP = {Field.CLIENT, Field.DURATION, Field.LATITUDE, Field.LONGITUDE, Field.SPREAD, *TIMES}


def map_columns(table: Table, kind: Kind, findings: Findings) -> Table:
    found = meanings(table, kind)
    found |= _under_wide_headings(table, found)
    slots = {
        c: slot for c, heading in enumerate(table.headings) if c not in found and (slot := slot_of(heading))
    }
    if len(slots) > 1 and kind is not Kind.PAST:
        found |= dict.fromkeys(slots, Meaning(Field.SLOT))
        if any(slot.days for slot in slots.values()):
            found = {c: meaning for c, meaning in found.items() if meaning.field is not Field.DATE}
    if kind is Kind.VISITS:
        unknown = (c for c, heading in enumerate(table.headings) if heading and c not in found)
        found |= {c: meaning for c in unknown if (meaning := guess(table.headings[c])).field}
    if kind is not Kind.CARERS:
        found = {c: replace(m, field=_by_cells(table, c, found)) for c, m in found.items()}
    table = replace(table, columns=_best_of_each(table, found, findings))
    if kind is Kind.CARERS:
        return table
    if not table.has(Field.DURATION, Field.SLOT) and kind is Kind.VISITS:
        table = _with_only_length(table, findings)
    return with_times_settled(table, kind, findings)


def _under_wide_headings(table: Table, found: dict[int, Meaning]) -> dict[int, Meaning]:
    """A heading like "Time window" or "Address" may be merged over, or stand above, several columns."""
    parts: dict[int, Meaning] = {}
    for column, meaning in found.items():
        if table.headings[column + 1 : column + 2] != ("",):
            continue
        last = min(table.sheet.spans.get((table.header_row, column), column), len(table.headings) - 1)
        if meaning.field in _HALVES and all(table.mostly(c, parse_time) for c in (column, column + 1)):
            parts |= {column + step: Meaning(field) for step, field in enumerate(_HALVES[meaning.field])}
        elif meaning.field is Field.ADDRESS:
            parts |= dict.fromkeys(range(column + 1, last + 1), Meaning(Field.ADDRESS_2))
        elif meaning.field in (Field.CLIENT, Field.CARER) and last == column + 1:
            parts[last] = Meaning(Field.LAST_NAME)
    return parts


def _by_cells(table: Table, column: int, found: dict[int, Meaning]) -> Field | None:
    field, fields = found[column].field, {meaning.field for meaning in found.values()}
    if field is Field.LOCATION:
        return (
            Field.POINT
            if table.mostly(column, parse_point)
            else None
            if Field.ADDRESS in fields
            else Field.ADDRESS
        )
    if field in (Field.LATITUDE, Field.LONGITUDE) and key(table.headings[column])[:1] in "xy":
        # Metres on a national grid are of no use, and no fault where there is an address.
        return field if Field.ADDRESS not in fields or table.mostly(column, parse_longitude) else None
    if field is Field.DURATION and _is_hours_part(table, column, found):
        return Field.HOURS
    if field is Field.UNIT:
        return field if table.mostly(column, lambda cell: unit_in(shown(cell))) else None
    if field is Field.DATE and key(table.headings[column]).startswith("start"):
        # Without a time, or with a later end date, it is when the care began.
        ends = [c for c, heading in enumerate(table.headings) if key(heading) in _END_DATES]
        one_day = all(table.cells(c, 20) == table.cells(column, 20) for c in ends)
        return field if one_day and (ends or Field.START in fields) else None
    if field is Field.LENGTH:
        is_longitude = Field.LATITUDE in fields and Field.LONGITUDE not in fields
        return Field.LONGITUDE if is_longitude else None if Field.DURATION in fields else Field.DURATION
    if field is Field.CARER:
        return Field.CARERS_NEEDED if table.mostly(column, parse_crew) else None
    if field is Field.NUMBER:
        return _kind_of_number(table, column, found)
    if field is Field.CLIENT and table.mostly(column, lambda cell: _CODE.fullmatch(shown(cell))):
        others = any(m.field in (Field.CLIENT, Field.LAST_NAME) for c, m in found.items() if c != column)
        return Field.CLIENT_ID if others else field
    if field in (Field.FROM, Field.TO, Field.TIME, *TIMES) and table.mostly(column, _is_date):
        return Field.DATE if field is Field.TIME else None
    if field is Field.TIME and Field.DURATION not in fields and _holds_lengths(table, column):
        return Field.DURATION
    if field is Field.DATE and "tag" in table.headings[column].casefold():
        # In English, a tag is a label.
        return field if table.mostly(column, lambda c: date_readings(c) or slot_of(shown(c)[:2])) else None
    return field


def _is_hours_part(table: Table, column: int, found: dict[int, Meaning]) -> bool:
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
    return bool(date_readings(cell)) and attempt(parse_time, cell) is None


def _holds_lengths(table: Table, column: int) -> bool:
    if unit_in(table.headings[column]) in (Unit.MINUTES, Unit.SECONDS):
        return True
    lengths = [attempt(parse_duration, cell) for cell in table.cells(column, SAMPLE)]
    return (
        bool(lengths)
        and all(length and length <= 240 for length in lengths)
        and max(filter(None, lengths)) > 24
    )


def _kind_of_number(table: Table, column: int, found: dict[int, Meaning]) -> Field | None:
    """A bare "Nr" or "ID" numbers houses, clients or visits."""
    fields = {meaning.field for meaning in found.values()}
    numbers = [shown(cell) for cell in table.cells(column)]
    streets = [c for c in found if c <= column + 1 and found[c].field is Field.ADDRESS]
    counts_rows = column - 1 not in streets and numbers[:3] == ["1", "2", "3"]
    is_number = table.headings[column][:1] in "nN" and not counts_rows
    if streets and is_number and Field.HOUSE_NUMBER not in fields:
        cells = table.cells(streets[0], SAMPLE)
        if sum(bool(re.search(r"\d", shown(cell))) for cell in cells) < len(cells) / 2:
            return Field.HOUSE_NUMBER
    name = next((c for f in NAMES[:2] for c, meaning in found.items() if meaning.field is f), None)
    if Field.VISIT_ID in fields:
        return None
    if len(set(numbers)) == len(numbers):
        return Field.VISIT_ID
    if name is None:
        return Field.CLIENT_ID
    pairs = {
        (shown(table.sheet.cell(r, column)), name_key(shown(table.sheet.cell(r, name)))) for r in table.rows
    }
    one_each = (
        len({number for number, _ in pairs}) == len(pairs) <= 1.1 * len({client for _, client in pairs})
    )
    return Field.CLIENT_ID if one_each else None


def _best_of_each(table: Table, found: dict[int, Meaning], findings: Findings) -> dict[int, Field]:
    columns: dict[int, Field] = {}
    taken: dict[Field, int] = {}
    for column in sorted(found, key=lambda c: (not table.cells(c, 1), found[c].rank)):
        field, title = found[column].field, table.title(column)
        if field is None:
            continue
        if field not in taken or field in REPEATABLE:
            columns[column], taken[field] = field, column
            if found[column].guessed:
                message = f"“{title}” is not a known heading, and was taken as “{LABELS.get(field, title)}”."
                findings.doubt(table.problem(column, f"{message} Check that, or rename the column."))
        elif field in _NOT_MIXED_UP and found[column].rank >= 0 <= found[taken[field]].rank:
            cells = table.cells(column, SAMPLE)
            if cells and cells != table.cells(taken[field], SAMPLE):
                message = (
                    f"Both “{table.title(taken[field])}” and “{title}” could be the column "
                    f"“{LABELS[field]}”. The first was used. If that is wrong, rename or remove it."
                )
                findings.doubt(table.problem(column, message))
    return columns


def _with_only_length(table: Table, findings: Findings) -> Table:
    """Takes the one unknown column that is in minutes as the duration."""
    fitting = [
        column
        for column, heading in enumerate(table.headings)
        if column not in table.columns
        and unit_in(heading) is Unit.MINUTES
        and not is_about_others(heading)
        and table.mostly(column, parse_duration)
    ]
    if len(fitting) != 1:
        return table
    message = f"“{table.title(fitting[0])}” was taken as the duration. Check that, or rename the column."
    findings.doubt(table.problem(fitting[0], message))
    return replace(table, columns={**table.columns, fitting[0]: Field.DURATION})
