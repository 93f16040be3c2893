"""The days in a list: a date column, a column for each weekday, or captions between the rows."""

import datetime
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ras_desktop.day import Code, Problem, Severity
from ras_desktop.day.words import listed
from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell, cell_name
from ras_desktop.importing.choices import Remedy
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.meanings import Meaning, TableKind
from ras_desktop.importing.layout.occasions import Aspect, Occasion, When, grouped, named_in, occasion_of
from ras_desktop.importing.layout.skipping import filled_cells
from ras_desktop.importing.layout.tables import ListTable
from ras_desktop.importing.records.rows import ListRow
from ras_desktop.importing.values.dates import (
    WEEKDAYS,
    AmbiguousDate,
    date_label,
    date_readings,
    parse_date,
    parse_weekdays,
    weekday_of,
)
from ras_desktop.importing.values.text import attempt, is_blank, key, shown
from ras_desktop.importing.values.weeks import Weeks, split_parity
from ras_desktop.importing.values.words import is_on, tick


@dataclass(frozen=True, kw_only=True)
class Occurrence:
    """A row, or what it says under one day or call. Without days it counts on every day."""

    row: int
    days: frozenset[When] = frozenset()
    weeks: Weeks | None = None  # Said beside the days. A column of weeks is read with the periods.
    occasion: Occasion = field(default_factory=Occasion)
    columns: Mapping[Aspect, int] = field(default_factory=dict)  # Those of the occasion.


def label(when: When) -> str:
    return WEEKDAYS[when] if isinstance(when, int) else date_label(when)


def in_order(days: Iterable[When]) -> list[When]:
    return sorted(set(days), key=lambda when: when if isinstance(when, int) else when.toordinal())


def _dates(cell: Cell) -> dict[bool | None, datetime.date]:
    try:
        return date_readings(cell)
    except UserError:
        return {}


def captions(table: ListTable) -> dict[int, Cell]:
    """The rows that only name the day of the rows below them."""
    found: dict[int, Cell] = {}
    for row, cells in table.sheet.rows.items():
        if sum(cell is not None for cell in cells) <= 2 and len(filled := filled_cells(table, row)) == 1:
            (cell,) = filled.values()
            text = re.sub(r"^(date|day|datum|dag|tag):? ", "", shown(cell), flags=re.IGNORECASE)
            if len(text) > 3 and (slot := occasion_of(text)) and slot.days and not slot.call:
                found[row] = text if _dates(text) else label(min(slot.days))
    return found if any(row > table.header_row for row in found) else {}


def date_order(cells: Iterable[Cell], heading: str) -> bool | None:
    """Whether the day comes first, if any of the dates or the language of their heading tells."""
    told = {order for cell in set(cells) if len(found := _dates(cell)) == 1 for order in found} - {None}
    if len(told) == 1:
        return told.pop()
    return True if not told and re.search("datum|dag|tag", key(heading)) else None


def order_remedies() -> tuple[Remedy, ...]:
    return (
        Remedy("The day comes first", lambda choices: replace(choices, day_first=True)),
        Remedy("The month comes first", lambda choices: replace(choices, day_first=False)),
    )


def occurrences(
    table: ListTable, by_caption: dict[int, Cell], day_first: bool | None, findings: Findings
) -> list[Occurrence]:
    dated = _dated_rows(table, by_caption, day_first, findings)
    slots = table.columns_of.get(Meaning.SLOT)
    if not slots:
        return dated
    if day_first is None:
        day_first = _order_of_headings([table.headings[column] for column in slots])
    groups = grouped({c: named_in(table.title(c), day_first) for c in slots})
    found = []
    for whole in dated:
        row = ListRow(table, whole.row, findings)
        used = [(occasion, columns) for occasion, columns in groups if _is_marked(row, columns)]
        for occasion, columns in used:
            weeks = (
                split_parity(shown(row.cell(columns.get(Aspect.MARK, -1))))[1]
                or occasion.weeks
                or whole.weeks
            )
            days = occasion.days or whole.days
            found.append(
                Occurrence(row=whole.row, days=days, weeks=weeks, occasion=occasion, columns=columns)
            )
        if not used:
            row.tally(Code.ROW_SKIPPED, "Skipped, as no day or time is marked: {rows}.")
    return found


def _is_marked(row: ListRow, columns: Mapping[Aspect, int]) -> bool:
    filled = {aspect: column for aspect, column in columns.items() if row.filled(column)}
    for aspect, column in filled.items():
        if aspect is not Aspect.REMARK and attempt(tick, row.cell(column)) is False:
            return False
        if aspect is not Aspect.CARER and is_on(row.cell(column)) is False:
            if row.table.kind is TableKind.VISITS:
                row.tally(
                    Code.ROW_OFF, "Left out, as the list calls it off under its day: {rows}.", column, True
                )
            return False
    if Aspect.MARK not in columns or Aspect.MARK in filled or not filled:
        return bool(filled)
    is_marked = filled.keys() != {Aspect.REMARK}
    message = f"A day has details but no mark in {{rows}}, and was {'counted' if is_marked else 'left out'}."
    row.tally(Code.INTERPRETED, f"{message} Mark it, or empty its cells.", columns[Aspect.MARK], warn=True)
    return is_marked


def _order_of_headings(headings: Sequence[str]) -> bool:
    """Dates that head columns lie close together, which tells how to read them."""

    def reach(day_first: bool) -> datetime.timedelta:
        dates = [d.get(day_first) or next(iter(d.values())) for heading in headings if (d := _dates(heading))]
        return max(dates) - min(dates) if dates else datetime.timedelta()

    return reach(True) <= reach(False)


def _date_cells(table: ListTable, by_caption: dict[int, Cell]) -> dict[int, tuple[int, int, Cell]]:
    """For each row that has one, the row, column and content of the cell that gives its day."""
    column = table.column(Meaning.DATE)
    if column is None or not table.cells(column, 1):
        timed = (
            c
            for f in (
                Meaning.EARLIEST,
                Meaning.START,
                Meaning.LATEST,
                Meaning.CURRENT_TIME,
                Meaning.SHIFT_START,
            )
            for c in table.columns_of.get(f, ())
        )
        column = next(
            (c for c in timed if any(":" in shown(x) and _dates(x) for x in table.cells(c, 20))), None
        )
    found: dict[int, tuple[int, int, Cell]] = {}
    caption = None
    for row in sorted({*table.rows, *by_caption}):
        cell = None if column is None else table.sheet.cell(row, column)
        if row in by_caption:
            caption = (row, min(filled_cells(table, row)), by_caption[row])
        elif (
            column is not None
            and not is_blank(cell)
            and (table.columns[column] is Meaning.DATE or _dates(cell))
        ):
            found[row] = (row, column, cell)
        elif caption:
            found[row] = caption
    return found


def _dated_rows(
    table: ListTable, by_caption: dict[int, Cell], day_first: bool | None, findings: Findings
) -> list[Occurrence]:
    sources = _date_cells(table, by_caption)
    if not sources:
        return [Occurrence(row=row) for row in table.rows]
    first_row, column, _ = next(iter(sources.values()))
    cells = dict.fromkeys(cell for _, _, cell in sources.values())
    if day_first is None:
        day_first = date_order(cells, table.title(column))
    days: dict[Cell, frozenset[When]] = {}
    complaints: dict[Cell, UserError] = {}
    for cell in cells:
        try:
            days[cell] = _days_in(cell, day_first)
        except UserError as error:
            complaints[cell] = error
    if unclear := [cell for cell, error in complaints.items() if isinstance(error, AmbiguousDate)]:
        first_row = next(row for row, _, cell in sources.values() if cell == unclear[0])
        # The only date of a list decides nothing but the date on the letters.
        only = len({_dates(cell).get(True) for cell in cells}) == 1
        severity, name = Severity.WARNING if only else Severity.ERROR, cell_name(first_row, column)
        findings.add(
            Problem(str(complaints[unclear[0]]), severity, table.sheet.name, name, code=Code.DATE_UNCLEAR),
            *order_remedies(),
        )
        if not only:
            return []
        days |= dict.fromkeys(unclear, frozenset())
    several = len(set(days.values())) > 1
    once_each = len(cells) == len(sources) and table.rows[0] in sources
    found: list[Occurrence] = []
    for index in table.rows:
        row = ListRow(table, index, findings)
        if index in sources and (cell := sources[index][2]) not in days:
            row.error(Code.BAD_VALUE, row.name(column), str(complaints[cell]))
        elif index in sources:
            found.append(Occurrence(row=index, days=days[cell], weeks=split_parity(shown(cell))[1]))
        elif several and once_each and found:
            row.tally(Code.DEFAULT_TAKEN, "No date in {rows}, so the date above it was taken.", column)
            found.append(replace(found[-1], row=index))
        elif several:
            row.error(
                Code.MISSING_VALUE,
                row.name(column),
                "This row has no date, and the list has several days. Type its date.",
            )
        else:
            found.append(Occurrence(row=index))
    return found


def _days_in(cell: Cell, day_first: bool | None) -> frozenset[When]:
    if date_readings(cell):
        return frozenset(filter(None, [parse_date(cell, day_first)]))
    if (slot := occasion_of(shown(cell))) and slot.days:
        return slot.days
    return frozenset(parse_weekdays(split_parity(cell)[0] if isinstance(cell, str) else cell) or ())


def count_visits(found: Sequence[Occurrence]) -> dict[When, int]:
    """By day. Where a list has dates, a row that names a weekday counts on the dates that fall on it."""
    groups = Counter(each.days for each in found)
    days = {when for group in groups for when in group}
    dated = {when.weekday() for when in days if not isinstance(when, int)}
    return {
        when: sum(count for group, count in groups.items() if not group or falls_on(when, group))
        for when in days - dated
    }


def falls_on(when: When, days: Collection[When]) -> bool:
    if isinstance(when, int):
        return any(when == (day if isinstance(day, int) else day.weekday()) for day in days)
    return when in days or when.weekday() in days


def choose(wanted: datetime.date | str, days: Sequence[When], day_first: bool | None) -> When:
    """The day that the planner asks for, as a date if either they or the list give one."""
    ahead = {"today": 0, "tomorrow": 1}.get(key(wanted)) if isinstance(wanted, str) else None
    options: list[When]
    if ahead is not None:
        options = [datetime.date.today() + datetime.timedelta(ahead)]
    elif dates := _dates(wanted):
        options = [dates[day_first]] if day_first in dates else list(dates.values())
    elif (weekday := weekday_of(str(wanted))) is not None:
        options = [day for day in days if falls_on(weekday, [day])] or [weekday]
    else:
        raise UserError(f"“{wanted}” is not a day. Give a date like 2027-01-31, or a weekday.")
    fitting = [when for when in options if not days or falls_on(when, days)]
    if len(fitting) > 1:
        raise UserError(
            f"“{wanted}” is ambiguous: it can be {listed([label(f) for f in fitting])}. Give the date."
        )
    if not fitting:
        raise UserError(
            f"The list has no visits on {wanted}. Its days are {listed([label(d) for d in days], 31)}."
        )
    return fitting[0]
