"""Decides whether columns of times give a window for the visit's start, or the visit itself."""

import statistics
from dataclasses import replace

from ras_desktop.day import Code, Severity
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.headers import recognise, unit_in
from ras_desktop.importing.layout.meanings import Meaning, TableKind
from ras_desktop.importing.layout.tables import SAMPLE, ListTable
from ras_desktop.importing.values import (
    Unit,
    parse_duration,
    parse_time,
    parse_window,
)
from ras_desktop.importing.values.durations import DAY
from ras_desktop.importing.values.text import attempt, shown

_OPENING = (Meaning.START, Meaning.FROM, Meaning.TIME)
_CLOSING = (Meaning.END, Meaning.TO)


def _spans(table: ListTable, first: int, last: int | None) -> list[tuple[float | None, float | None]]:
    """For each row: the minutes between its two times, and its duration."""
    length = table.column(Meaning.DURATION)
    unit = (length is not None and unit_in(table.headings[length])) or Unit.MINUTES
    spans = []
    for row in table.rows[:SAMPLE]:
        start, end = attempt(parse_window, table.sheet.cell(row, first)) or (None, None)
        if last is not None:
            end = attempt(parse_time, table.sheet.cell(row, last))
        cell = None if length is None else table.sheet.cell(row, length)
        duration = attempt(lambda cell: parse_duration(cell, unit), cell)
        spans.append((None if start is None or end is None else (end - start) % DAY, duration))
    return spans


def _is_visit_itself(table: ListTable, first: int, last: int | None) -> bool:
    """Whether two times are the start and end of the visit, and not a window for its start."""
    spans = _spans(table, first, last)
    both = [(span, duration) for span, duration in spans if span]
    if not both:
        return False
    if table.has(Meaning.DURATION):
        return sum(abs(span - (duration or span)) <= 1 for span, duration in both) >= 0.8 * len(both)
    is_short = statistics.median(span for span, _ in both) <= 60 and len(both) >= 0.8 * len(spans)
    return (
        is_short or table.columns[first] is Meaning.START or table.columns.get(last or first) is Meaning.END
    )


def _with_time_in_date(table: ListTable) -> ListTable:
    """Dates with a time in them are starts, which give the day too."""
    column = table.column(Meaning.DATE)
    if column is None or table.has(Meaning.START, Meaning.FROM, Meaning.TIME, Meaning.CURRENT_TIME):
        return table
    cells = table.cells(column, SAMPLE)
    times = [attempt(parse_time, cell) for cell in cells if ":" in shown(cell)]
    # One time on all of many rows is what the export makes of a bare date.
    if not any(times) or (len(set(times)) == 1 and len(times) > 3):
        return table
    return replace(table, columns={**table.columns, column: Meaning.START})


def _likeliest(table: ListTable, *meanings: Meaning) -> int | None:
    """A column that says that it is planned goes first."""
    columns = [column for meaning in meanings for column in table.columns_of.get(meaning, ())]
    return min(
        columns, key=lambda column: recognise(table.headings[column], table.kind).rank >= 0, default=None
    )


def with_times_settled(table: ListTable, findings: Findings) -> ListTable:
    """Settles "From", "To", "Start", "End" and "Time", which may be a window or the visit itself."""
    table = _with_time_in_date(table)
    first, last = _likeliest(table, *_OPENING), _likeliest(table, *_CLOSING)
    columns = {c: meaning for c, meaning in table.columns.items() if meaning not in (*_OPENING, *_CLOSING)}
    settled = _settled(table, first, last, findings)
    for column, meaning in zip((first, last), settled, strict=True):
        if column is not None and meaning not in columns.values():
            if meaning in (Meaning.EARLIEST, Meaning.LATEST) and table.has(Meaning.WINDOW):
                continue
            columns[column] = meaning
            if meaning is Meaning.LATEST and table.columns[column] is Meaning.END:
                message = f"“{table.title(column)}” was read as the latest time at which the visit may start."
                spans = _spans(table, first, last) if first is not None else []
                mixed = sum(span == duration is not None for span, duration in spans) > len(spans) / 3
                severity = Severity.WARNING if mixed else Severity.NOTE
                findings.add(table.problem(Code.INTERPRETED, column, message, severity))
    return replace(table, columns=columns)


def _settled(
    table: ListTable, first: int | None, last: int | None, findings: Findings
) -> tuple[Meaning, Meaning]:
    if table.kind is not TableKind.VISITS:
        return Meaning.START, Meaning.END
    if first is None:
        return Meaning.EARLIEST, Meaning.LATEST
    bounded = table.has(Meaning.EARLIEST, Meaning.LATEST, Meaning.WINDOW)
    may_be_start = table.columns[first] is not Meaning.FROM
    is_planned = recognise(table.headings[first]).rank < 0
    if _is_visit_itself(table, first, last):
        remedy = "To let the program choose times, set a Leeway, or give columns Earliest and Latest."
    elif may_be_start and bounded and (is_planned or table.has(Meaning.EARLIEST, Meaning.WINDOW)):
        return Meaning.START, Meaning.END  # The time in the office's own plan.
    elif may_be_start and last is None and not bounded:
        ranges = any(span != 0 for span, _ in _spans(table, first, None) if span is not None)
        if ranges or table.mostly(first, lambda cell: attempt(parse_time, cell) is None):
            return Meaning.WINDOW, Meaning.END
        remedy = "Set a Leeway to let it move. If it is the earliest time, name the column Earliest."
    else:
        return Meaning.EARLIEST, Meaning.LATEST
    if not bounded and table.cells(first, 1):
        length = (
            ""
            if table.has(Meaning.DURATION) or last is None
            else ", and the time until its end as the duration"
        )
        message = f"“{table.title(first)}” was read as the fixed start of each visit{length}. {remedy}"
        findings.doubt(table.problem(Code.FIXED_START, first, message))
    return Meaning.START, Meaning.END
