"""Decides whether columns of times give a window for the visit's start, or the visit itself."""

import statistics
from dataclasses import replace

from ras_desktop.day import Severity
from ras_desktop.importing.fields import Field
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.headers import Kind, unit_in
from ras_desktop.importing.tables import SAMPLE, Table
from ras_desktop.importing.values import (
    Unit,
    parse_duration,
    parse_time,
    parse_window,
)
from ras_desktop.importing.values.durations import DAY
from ras_desktop.importing.values.text import attempt


def _spans(table: Table, first: int, last: int | None) -> list[tuple[float | None, float | None]]:
    """For each row: the minutes between its two times, and its duration."""
    length = table.column(Field.DURATION)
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


def with_times_settled(table: Table, kind: Kind, findings: Findings) -> Table:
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
        words = table.mostly(first, lambda cell: attempt(parse_time, cell) is None)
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
                spans = _spans(table, first, last) if first is not None else []
                mixed = sum(span == duration is not None for span, duration in spans) > len(spans) / 3
                findings.add(table.problem(column, message, Severity.WARNING if mixed else Severity.NOTE))
    return replace(table, columns=columns)
