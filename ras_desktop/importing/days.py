"""The days in a list: a date column, a column for each weekday, or captions between the rows."""

import datetime
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from ras_desktop.day import Problem, Severity
from ras_desktop.day.words import listed
from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell, cell_name
from ras_desktop.importing.choices import Remedy
from ras_desktop.importing.fields import Field
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.rows import Row
from ras_desktop.importing.skipping import filled_cells
from ras_desktop.importing.tables import Table
from ras_desktop.importing.values.dates import (
    WEEKDAYS,
    AmbiguousDate,
    date_label,
    date_readings,
    parse_date,
    parse_weekdays,
    weekday_of,
)
from ras_desktop.importing.values.text import is_blank, key, keys_of, shown
from ras_desktop.importing.values.times import Window, part_of_day
from ras_desktop.importing.values.words import tick

When = datetime.date | int  # A date, or a weekday with Monday as 0.

_OF_LENGTH = keys_of("duration minutes mins min hours time duur minuten uren tijd dauer stunden zeit")


@dataclass(frozen=True)
class Slot:
    """What the heading of a column like "Mon", "11-01-2027" or "Evening" says."""

    days: frozenset[When] = frozenset()
    window: Window | None = None


@dataclass(frozen=True)
class Entry:
    """A row, or one of its slots. Without days it counts on every day."""

    row: int
    days: frozenset[When] = frozenset()
    slot: int | None = None  # The column.


def label(when: When) -> str:
    return WEEKDAYS[when] if isinstance(when, int) else date_label(when)


def in_order(days: Iterable[When]) -> list[When]:
    return sorted(set(days), key=lambda when: when if isinstance(when, int) else when.toordinal())


def _dates(cell: Cell) -> dict[bool | None, datetime.date]:
    try:
        return date_readings(cell)
    except UserError:
        return {}


def slot_of(heading: str, day_first: bool | None = None) -> Slot | None:
    if (dates := _dates(heading)) and not heading.isdecimal():
        return Slot(frozenset({dates.get(day_first) or next(iter(dates.values()))}))
    words = re.findall(r"[^\W\d]+", re.sub(r"\(.*\)", "", heading))
    words = [word for word in words if key(word) not in _OF_LENGTH]
    weekday = weekday_of(words[0]) if words else None
    window = part_of_day(words[-1]) if words else None
    if weekday is not None and (
        len(words) == 1 or (len(words) == 2 and (window or re.search(r"\d", heading)))
    ):
        return Slot(frozenset({weekday}), window)
    return Slot(window=window) if window and len(words) == 1 else None


def captions(table: Table) -> dict[int, Cell]:
    """The rows that only name the day of the rows below them."""
    found: dict[int, Cell] = {}
    for row, cells in table.sheet.rows.items():
        if sum(cell is not None for cell in cells) <= 2 and len(filled := filled_cells(table, row)) == 1:
            (cell,) = filled.values()
            text = re.sub(r"^(date|day|datum|dag|tag):? ", "", shown(cell), flags=re.IGNORECASE)
            if len(text) > 3 and (slot := slot_of(text)) and slot.days and not slot.window:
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


def entries(
    table: Table, by_caption: dict[int, Cell], day_first: bool | None, findings: Findings
) -> list[Entry]:
    dated = _dated_rows(table, by_caption, day_first, findings)
    columns = table.columns_of.get(Field.SLOT)
    if not columns:
        return dated
    if day_first is None:
        day_first = _order_of_headings([table.headings[column] for column in columns])
    slots = {column: slot_of(table.headings[column], day_first) or Slot() for column in columns}
    found = []
    for entry in dated:
        row = Row(table, entry.row, findings)
        used = [column for column in columns if row.filled(column) and not _says_no(row.cell(column))]
        found += [Entry(entry.row, slots[column].days or entry.days, column) for column in used]
        if not used:
            row.tally("Skipped, as no day or time is marked: {rows}.")
    return found


def _says_no(cell: Cell) -> bool:
    try:
        return tick(cell) is False
    except UserError:
        return False


def _order_of_headings(headings: Sequence[str]) -> bool:
    """Dates that head columns lie close together, which tells how to read them."""

    def reach(day_first: bool) -> datetime.timedelta:
        dates = [d.get(day_first) or next(iter(d.values())) for heading in headings if (d := _dates(heading))]
        return max(dates) - min(dates) if dates else datetime.timedelta()

    return reach(True) <= reach(False)


def _date_cells(table: Table, by_caption: dict[int, Cell]) -> dict[int, tuple[int, int, Cell]]:
    """For each row that has one, the row, column and content of the cell that gives its day."""
    column = table.column(Field.DATE)
    if column is None or not table.cells(column, 1):
        timed = (c for f in (Field.EARLIEST, Field.START, Field.LATEST) for c in table.columns_of.get(f, ()))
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
            and (table.columns[column] is Field.DATE or _dates(cell))
        ):
            found[row] = (row, column, cell)
        elif caption:
            found[row] = caption
    return found


def _dated_rows(
    table: Table, by_caption: dict[int, Cell], day_first: bool | None, findings: Findings
) -> list[Entry]:
    sources = _date_cells(table, by_caption)
    if not sources:
        return [Entry(row) for row in table.rows]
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
            Problem(str(complaints[unclear[0]]), severity, table.sheet.name, name), *order_remedies()
        )
        if not only:
            return []
        days |= dict.fromkeys(unclear, frozenset())
    several = len(set(days.values())) > 1
    once_each = len(cells) == len(sources) and table.rows[0] in sources
    found: list[Entry] = []
    for index in table.rows:
        row = Row(table, index, findings)
        if index in sources and (cell := sources[index][2]) not in days:
            row.error(row.name(column), str(complaints[cell]))
        elif index in sources:
            found.append(Entry(index, days[sources[index][2]]))
        elif several and once_each and found:
            row.tally("No date in {rows}, so the date above it was taken.", column)
            found.append(Entry(index, found[-1].days))
        elif several:
            row.error(row.name(column), "This row has no date, and the list has several days. Type its date.")
        else:
            found.append(Entry(index))
    return found


def _days_in(cell: Cell, day_first: bool | None) -> frozenset[When]:
    if date_readings(cell):
        return frozenset(filter(None, [parse_date(cell, day_first)]))
    if (slot := slot_of(shown(cell))) and slot.days:
        return slot.days
    return frozenset(parse_weekdays(cell) or ())


def count_visits(found: Sequence[Entry]) -> dict[When, int]:
    """By day. Where a list has dates, a row that names a weekday counts on the dates that fall on it."""
    groups = Counter(entry.days for entry in found)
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
