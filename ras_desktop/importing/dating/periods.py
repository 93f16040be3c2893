"""Which rows count on a date: by their day, their weeks, the period of care and time away."""

import datetime
from collections.abc import Sequence

from ras_desktop.day import Code
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.dating.days import Occurrence, date_order, falls_on, order_remedies
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.meanings import Meaning
from ras_desktop.importing.layout.occasions import When
from ras_desktop.importing.layout.tables import ListTable
from ras_desktop.importing.records.rows import ListRow
from ras_desktop.importing.values.dates import date_readings, is_open_end, parse_date
from ras_desktop.importing.values.text import attempt, quoted
from ras_desktop.importing.values.weeks import parse_weeks

_OF_DATES = (Meaning.PERIOD_START, Meaning.PERIOD_END, Meaning.AWAY_FROM, Meaning.AWAY_UNTIL)


def needs_date(table: ListTable, found: Sequence[Occurrence]) -> bool:
    """Whether a weekday alone does not tell which rows count. Care that began in the past is no reason."""

    def cells(*meanings: Meaning) -> list[Cell]:
        return [
            cell
            for each in meanings
            for column in table.columns_of.get(each, ())
            for cell in table.cells(column)
        ]

    starts = (
        date for cell in cells(Meaning.PERIOD_START) for date in (attempt(date_readings, cell) or {}).values()
    )
    return (
        any(each.weeks for each in found)
        or any(attempt(parse_weeks, cell) for cell in cells(Meaning.WEEKS))
        or any(attempt(date_readings, cell) for cell in cells(*_OF_DATES[1:]))
        or any(date > datetime.date.today() for date in starts)
    )


def rows_on(
    when: When | None,
    table: ListTable,
    found: Sequence[Occurrence],
    day_first: bool | None,
    findings: Findings,
) -> list[tuple[ListRow, Occurrence]]:
    due = (each for each in found if when is None or not each.days or falls_on(when, each.days))
    rows = [(ListRow(table, each.row, findings), each) for each in due]
    if not isinstance(when, datetime.date):
        return rows
    day_first = _date_order(table) if day_first is None else day_first
    return [(row, each) for row, each in rows if _counts(row, each, when, day_first)]


def _date_order(table: ListTable) -> bool | None:
    columns = [column for meaning in _OF_DATES for column in table.columns_of.get(meaning, ())]
    return date_order(
        (cell for column in columns for cell in table.cells(column)), " ".join(map(table.title, columns))
    )


def is_within_period(row: ListRow, date: datetime.date, day_first: bool | None) -> bool:
    day_first = _date_order(row.table) if day_first is None else day_first
    began, ended = (_dates(row, meaning, date, day_first) for meaning in _OF_DATES[:2])
    return min(began, default=date) <= date <= min(ended, default=date)


def _counts(row: ListRow, occurrence: Occurrence, date: datetime.date, day_first: bool | None) -> bool:
    began, ended, left, back = (_dates(row, meaning, date, day_first) for meaning in _OF_DATES)
    if (began and date < began[0]) or (ended and date > min(ended)):
        where = Meaning.PERIOD_START if began and date < began[0] else Meaning.PERIOD_END
        row.tally(Code.ROW_OFF, "Left out on the days outside their period: {rows}.", where, warn=True)
        return False
    if (left or back) and min(left, default=date) <= date <= min(back, default=date):
        where = Meaning.AWAY_FROM if left else Meaning.AWAY_UNTIL
        row.tally(Code.ROW_OFF, "Left out on the days that they are away: {rows}.", where, warn=True)
        return False
    if any(isinstance(day, datetime.date) for day in occurrence.days):
        return True  # Beside a date, a week's number only repeats it, perhaps by another way of counting.
    weeks = filter(None, (occurrence.weeks, row.get(Meaning.WEEKS, parse_weeks)))
    if not all(each.hold(date, began[0] if began else None) for each in weeks):
        message = f"Left out of week {date.isocalendar().week}, as they are for other weeks: {{rows}}."
        row.tally(Code.ROW_OFF, message, Meaning.WEEKS)
        return False
    return True


def _dates(
    row: ListRow, meaning: Meaning, date: datetime.date, day_first: bool | None
) -> list[datetime.date]:
    """A date that can be read in two ways is an error only if that decides whether the row counts."""
    found = []
    for column in row.columns(meaning):
        cell = row.cell(column)
        if is_open_end(cell):
            continue
        both = list((attempt(date_readings, cell) or {}).values())
        if day_first is None and len({(other < date, other > date) for other in both}) > 1:
            message = f"The date {quoted(cell)} is ambiguous. Write it as {both[0]} or {both[1]}."
            row.error(Code.DATE_UNCLEAR, row.name(column), message, *order_remedies())
        elif value := row.get(column, lambda cell: parse_date(cell, day_first is not False)):
            found.append(value)
    return found
