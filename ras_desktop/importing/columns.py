"""Decides what each column means: by its heading, and where that leaves doubt, by its cells."""

import datetime
import re
import statistics
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from ras_desktop.day import Severity
from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.days import slot_of
from ras_desktop.importing.fields import LABELS, NAMES, REPEATABLE, TIMES, Field
from ras_desktop.importing.findings import Findings, listed
from ras_desktop.importing.headers import Kind, Meaning, guess, is_about_others, recognise, unit_in
from ras_desktop.importing.tables import Table, meanings
from ras_desktop.importing.values import (
    Unit,
    parse_duration,
    parse_point,
    parse_text,
    parse_time,
    parse_window,
)
from ras_desktop.importing.values.dates import date_readings
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import name_key, shown
from ras_desktop.importing.values.words import parse_crew

T = TypeVar("T")
_SAMPLE = 200  # Cells of a column.
_NOT_MIXED_UP = {Field.CLIENT, Field.DURATION, Field.LATITUDE, Field.LONGITUDE, Field.SPREAD, *TIMES}


def attempt(parse: Callable[[Cell], T], cell: Cell) -> T | None:
    try:
        return parse(cell)
    except UserError:
        return None


def _mostly(table: Table, column: int, test: Callable[[Cell], object]) -> bool:
    cells = table.cells(column, _SAMPLE)
    return sum(bool(attempt(test, cell)) for cell in cells) > len(cells) / 2


def map_columns(table: Table, kind: Kind, findings: Findings) -> Table:
    found = meanings(table, kind)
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
    return _with_times_settled(table, kind, findings)


def _by_cells(table: Table, column: int, found: dict[int, Meaning]) -> Field | None:
    field, fields = found[column].field, {meaning.field for meaning in found.values()}
    if field is Field.LOCATION:
        return (
            Field.POINT
            if _mostly(table, column, parse_point)
            else None
            if Field.ADDRESS in fields
            else Field.ADDRESS
        )
    if field is Field.LENGTH:
        is_longitude = Field.LATITUDE in fields and Field.LONGITUDE not in fields
        return Field.LONGITUDE if is_longitude else None if Field.DURATION in fields else Field.DURATION
    if field is Field.CARER:
        return Field.CARERS_NEEDED if _mostly(table, column, parse_crew) else None
    if field is Field.NUMBER:
        return _kind_of_number(table, column, found)
    if field is Field.CLIENT and _mostly(table, column, lambda cell: shown(cell).isdecimal()):
        others = any(m.field in (Field.CLIENT, Field.LAST_NAME) for c, m in found.items() if c != column)
        return Field.CLIENT_ID if others else field
    if field in (Field.FROM, Field.TO, Field.START, Field.END, Field.TIME) and _mostly(
        table, column, _is_date
    ):
        return Field.DATE if field is Field.TIME else None
    if field is Field.TIME and Field.DURATION not in fields and _holds_lengths(table, column):
        return Field.DURATION
    if field is Field.DATE and "tag" in table.headings[column].casefold():
        # In English, a tag is a label.
        return field if _mostly(table, column, lambda c: date_readings(c) or slot_of(shown(c)[:2])) else None
    return field


def _is_date(cell: Cell) -> bool:
    """A date without a time."""
    return bool(date_readings(cell)) and attempt(parse_time, cell) is None


def _holds_lengths(table: Table, column: int) -> bool:
    if unit_in(table.headings[column]) in (Unit.MINUTES, Unit.SECONDS):
        return True
    lengths = [attempt(parse_duration, cell) for cell in table.cells(column, _SAMPLE)]
    return (
        bool(lengths)
        and all(length and length <= 240 for length in lengths)
        and max(filter(None, lengths)) > 24
    )


def _kind_of_number(table: Table, column: int, found: dict[int, Meaning]) -> Field | None:
    """A bare "Nr" or "ID" numbers houses, clients or visits."""
    fields = {meaning.field for meaning in found.values()}
    streets = [c for c in (column - 1, column + 1) if c in found and found[c].field is Field.ADDRESS]
    if streets and Field.HOUSE_NUMBER not in fields and table.headings[column][:1] in "nN":
        cells = table.cells(streets[0], _SAMPLE)
        if sum(bool(re.search(r"\d", shown(cell))) for cell in cells) < len(cells) / 2:
            return Field.HOUSE_NUMBER
    name = next((c for f in NAMES[:2] for c, meaning in found.items() if meaning.field is f), None)
    numbers = [shown(cell) for cell in table.cells(column)]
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
            cells = table.cells(column, _SAMPLE)
            if cells and cells != table.cells(taken[field], _SAMPLE):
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
        and _mostly(table, column, parse_duration)
    ]
    if len(fitting) != 1:
        return table
    message = f"“{table.title(fitting[0])}” was taken as the duration. Check that, or rename the column."
    findings.doubt(table.problem(fitting[0], message))
    return replace(table, columns={**table.columns, fitting[0]: Field.DURATION})


def _spans(table: Table, first: int, last: int | None) -> list[tuple[float | None, float | None]]:
    """For each row: the minutes between its two times, and its duration."""
    length = table.column(Field.DURATION)
    unit = (length is not None and unit_in(table.headings[length])) or Unit.MINUTES
    spans = []
    for row in table.rows[:_SAMPLE]:
        start, end = attempt(parse_window, table.sheet.cell(row, first)) or (None, None)
        if last is not None:
            end = attempt(parse_time, table.sheet.cell(row, last))
        cell = None if length is None else table.sheet.cell(row, length)
        duration = attempt(lambda cell: parse_duration(cell, unit), cell)
        spans.append((None if start is None or end is None else end - start, duration))
    return spans


def _is_visit_itself(table: Table, first: int, last: int | None) -> bool:
    """Whether two times are the start and end of the visit, and not a window for its start."""
    spans = _spans(table, first, last)
    both = [(span, duration) for span, duration in spans if span]
    if not both:
        return False
    if table.has(Field.DURATION):
        return sum(abs(span - (duration or span)) <= 1 for span, duration in both) >= 0.8 * len(both)
    is_short = statistics.median(span for span, _ in both) <= 60 and len(both) >= 0.8 * len(spans)
    return is_short or table.columns[first] is Field.START


def _with_times_settled(table: Table, kind: Kind, findings: Findings) -> Table:
    """Settles "From", "To", "Start", "End" and "Time", which may be a window or the visit itself."""
    first, last = table.column(Field.START, Field.FROM, Field.TIME), table.column(Field.END, Field.TO)
    loose = (Field.START, Field.FROM, Field.TIME, Field.END, Field.TO)
    columns = {column: field for column, field in table.columns.items() if field not in loose}
    bounded = table.has(Field.EARLIEST, Field.LATEST, Field.WINDOW)
    if kind is Kind.PAST or (first is not None and _is_visit_itself(table, first, last)):
        settled = (Field.START, Field.END)
        if kind is Kind.VISITS and first is not None and not bounded:
            message = (
                f"“{table.title(first)}” was read as the fixed start of each visit"
                f"{'' if table.has(Field.DURATION) else ', and the time until its end as the duration'}. "
                "To let the program choose times, give columns Earliest, Latest and Duration."
            )
            findings.doubt(table.problem(first, message))
    elif first is not None and last is None and not bounded and table.columns[first] is not Field.FROM:
        ranges = any(span != 0 for span, _ in _spans(table, first, None) if span is not None)
        words = _mostly(table, first, lambda cell: attempt(parse_time, cell) is None)
        settled = (Field.WINDOW if ranges or words else Field.START, Field.END)
        if settled[0] is Field.START and table.cells(first, 1):
            message = (
                f"“{table.title(first)}” was read as the fixed start of each visit. If it is the earliest "
                "time, name the column Earliest."
            )
            findings.doubt(table.problem(first, message))
    else:
        settled = (Field.EARLIEST, Field.LATEST)
    for column, field in zip((first, last), settled, strict=True):
        if column is not None and field not in columns.values():
            if field in (Field.EARLIEST, Field.LATEST) and table.has(Field.WINDOW):
                continue
            columns[column] = field
            if field is Field.LATEST and table.columns[column] is Field.END:
                message = f"“{table.title(column)}” was read as the latest time at which the visit may start."
                findings.add(table.problem(column, message, Severity.NOTE))
    return replace(table, columns=columns)


def report_unused(table: Table, findings: Findings, chosen: bool) -> None:
    """Says which columns play no part. Unless the planner chose so, warns of those that look as if they should."""
    unused = [c for c in range(len(table.headings)) if c not in table.columns and table.cells(c, 1)]
    if unused:
        titles = listed([f"“{table.title(column)}”" for column in unused], 12)
        findings.note(f"Not used for planning, but kept for the export: {titles}.")
    for column in unused:
        title = table.title(column)
        if recognise(title).field is Field.CARER:
            message = f"“{title}” does not decide who goes. To favour these carers, name it Preferred carer."
            findings.add(table.problem(column, message, Severity.NOTE))
        elif chosen or is_about_others(title):
            continue
        elif not table.has(Field.DATE, Field.SLOT) and _holds_days(table, column):
            message = (
                f"“{title}” holds several days, but all rows were read as one. If they are not, name it Date."
            )
            findings.doubt(table.problem(column, message))
        elif not _has_window(table) and _mostly(table, column, _is_time):
            message = f"“{title}” holds times that are not used. To use them, name it Earliest, Latest or Time window."
            findings.doubt(table.problem(column, message))


def _has_window(table: Table) -> bool:
    return table.has(Field.WINDOW) or (table.has(Field.EARLIEST) and table.has(Field.LATEST))


def _is_time(cell: Cell) -> bool:
    text = parse_text(cell)
    looks_so = ":" in text or re.fullmatch(r"\d\d?\.(00|15|30|45)", text) or not readings(text)
    return bool(looks_so) and any(parse_window(cell))


def _holds_days(table: Table, column: int) -> bool:
    cells = table.cells(column, _SAMPLE)
    if _mostly(table, column, lambda cell: (slot := slot_of(shown(cell))) and slot.days):
        dates = {min(found.values()) for cell in cells if (found := attempt(date_readings, cell))}
        return len(set(cells)) > 1 and (not dates or max(dates) - min(dates) < datetime.timedelta(330))
    return False
