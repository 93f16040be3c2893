"""Makes visits of the rows of one day."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ras_desktop.day import Source, Visit, clock
from ras_desktop.day.model import DEFAULT_SPREAD_SHARE, CellValue
from ras_desktop.importing.cells import Cell, Unreadable, cell_name
from ras_desktop.importing.columns import attempt
from ras_desktop.importing.days import Entry, slot_of
from ras_desktop.importing.fields import NAMES, Field
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.learning import History
from ras_desktop.importing.people import full_name, place_of
from ras_desktop.importing.rows import Row
from ras_desktop.importing.tables import Table
from ras_desktop.importing.values import parse_chance, parse_duration, parse_text, parse_time, parse_window
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import is_blank, key, quoted, shown
from ras_desktop.importing.values.times import Window, past_midnight
from ras_desktop.importing.values.words import parse_crew, parse_priority, parse_yes, says_cancelled, tick
from ras_desktop.task import Task

_KEPT_AS_WELL = (None, Field.STATUS)
_DITTO = {"", "idem", "ditto", "dito", "dto", "same", "sameasabove"}


@dataclass(frozen=True)
class Listed:
    """A visit and the row it came from."""

    visit: Visit
    row: Row


def is_cancelled(row: Row) -> bool:
    if says_cancelled(row.cell(Field.STATUS)):
        return True
    return says_cancelled(row.cell(Field.CANCELLED)) or bool(row.get(Field.CANCELLED, parse_yes))


def client_of(row: Row) -> str:
    return full_name(row, Field.CLIENT) or row.text(Field.CLIENT_ID)


def read_visits(
    table: Table, entries: Sequence[Entry], history: History, findings: Findings, task: Task
) -> list[Listed]:
    rows = [(Row(table, entry.row, findings), entry.slot) for entry in entries]
    for row, _ in rows:
        if is_cancelled(row):
            where = Field.STATUS if table.has(Field.STATUS) else Field.CANCELLED
            row.tally("Skipped, as the list says they are cancelled: {rows}.", where, warn=True)
    rows = [(row, slot) for row, slot in rows if not is_cancelled(row)]
    _give_ids([row for row, _ in rows])
    reader = _Reader(table, history)
    listed = []
    for count, (row, slot) in enumerate(rows):
        task.check()
        task.report(count / len(rows), "Checking the visits")
        if visit := reader.visit(row, slot):
            listed.append(Listed(visit, row))
    return listed


def _give_ids(rows: Sequence[Row]) -> None:
    given = [row.text(Field.VISIT_ID) for row in rows]
    taken, first_row, slots = set(given), dict[str, int](), Counter[int]()
    for number, (row, own) in enumerate(zip(rows, given, strict=True), 1):
        slots[row.index] += 1
        if own and slots[row.index] == 1:
            row.visit_id = own
            if (first := first_row.setdefault(own, row.index)) != row.index:
                same = row.table.sheet.rows[first] == row.table.sheet.rows[row.index]
                message = (
                    f"This row is a duplicate of row {first + 1}. Remove one of the two."
                    if same
                    else f"Duplicate ID: row {first + 1} has {quoted(own)} too. Give each visit its own, or none."
                )
                row.error(row.name(Field.VISIT_ID), message, row.removal())
            continue
        row.visit_id = f"{own}-{slots[row.index]}" if own else f"V{number:03d}"
        while row.visit_id in taken:
            row.visit_id += "a"
        taken.add(row.visit_id)


class _Reader:
    def __init__(self, table: Table, history: History) -> None:
        self._table = table
        self._history = history
        kept = [c for c in range(len(table.headings)) if table.columns.get(c) in _KEPT_AS_WELL]
        titles = {
            column: table.title(column) for column in kept if table.headings[column] or table.cells(column, 1)
        }
        repeats = Counter(titles.values())
        self._extra = {
            c: t if repeats[t] == 1 else f"{t} ({cell_name(0, c)[:-1]})" for c, t in titles.items()
        }
        self._percent = self._is_in_percent()

    def _is_in_percent(self) -> bool | None:
        if (column := self._table.column(Field.CANCELLATION)) is None:
            return None
        numbers = [found[0] for cell in self._table.cells(column) if (found := readings(shown(cell)))]
        if (
            re.search("%|percent|procent|prozent", self._table.title(column).casefold())
            or max(numbers, default=0) > 1
        ):
            return True
        return False if any(0 < number < 1 for number in numbers) else None

    def visit(self, row: Row, slot: int | None) -> Visit | None:
        self._check_width(row)
        client, client_id, place = client_of(row), row.text(Field.CLIENT_ID), place_of(row)
        if key(client) in _DITTO and not any(isinstance(row.cell(field), Unreadable) for field in NAMES):
            row.error(
                row.name(*NAMES),
                "This row names no client. Type the name, or leave the row out.",
                row.removal(),
            )
        (earliest, latest), duration = _times(row, slot)
        source = Source.GIVEN
        if duration is None and not row.failed:
            duration, source = self._history.usual_duration(client, client_id), Source.LEARNED
            if duration is None:
                cell = row.name(Field.DURATION, *([] if slot is None else [slot]), Field.END, Field.START)
                row.error(
                    cell, f"{quoted(client)} has no duration. Type the minutes, like 30.", row.removal()
                )
        spread = _spread(row, duration or 0)
        priority = row.get(Field.PRIORITY, parse_priority)
        crew = row.get(Field.CARERS_NEEDED, parse_crew) or (2 if row.get(Field.DOUBLE, _is_double) else 1)
        chance = row.get(Field.CANCELLATION, lambda cell: parse_chance(cell, self._percent))
        skills, preferred, excluded = map(row.names, (Field.SKILLS, Field.PREFERRED, Field.EXCLUDED))
        if row.failed or duration is None:
            return None
        notes = (shown(row.cell(column)) for column in self._table.columns_of.get(Field.NOTES, ()))
        return Visit(
            id=row.visit_id,
            client=client,
            duration=duration,
            spread=round(DEFAULT_SPREAD_SHARE * duration, 6) if spread is None else spread,
            place=place,
            earliest=earliest,
            latest=latest,
            priority=1.0 if priority is None else priority,
            skills=skills,
            carers_needed=crew,
            preferred_carers=preferred,
            excluded_carers=excluded,
            cancellation_chance=chance or 0.0,
            notes="\n".join(filter(None, notes)),
            client_id=client_id,
            duration_source=source,
            spread_source=Source.ASSUMED if spread is None else Source.GIVEN,
            extra=tuple((title, _as_kept(row.cell(column))) for column, title in self._extra.items()),
        )

    def _check_width(self, row: Row) -> None:
        """In separated text, one comma too many moves every later value into the wrong column."""
        sheet = self._table.sheet
        if sheet.width is not None and len(cells := sheet.rows[row.index]) > sheet.width:
            if not all(map(is_blank, cells[sheet.width :])):
                message = (
                    "This row has more values than there are headings, so they may stand in the wrong columns. "
                    "Put quotation marks round a value that holds a comma or semicolon, or correct the cells."
                )
                row.error(cell_name(row.index, len(cells) - 1), message)


def _is_double(cell: Cell) -> bool:
    return attempt(parse_crew, cell) == 2 or parse_yes(cell)


def _as_kept(cell: Cell) -> CellValue:
    if isinstance(cell, str | Unreadable | datetime.timedelta):
        return shown(cell) or None
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell


def _spread(row: Row, duration: float) -> float | None:
    column = row.column(Field.SPREAD)
    if column is None or not row.filled(column):
        return None
    if "%" in row.table.title(column) + shown(row.cell(column)):
        share = row.get(column, lambda cell: parse_duration(parse_text(cell).rstrip("% ")))
        return None if share is None else share / 100 * duration
    spread = row.minutes(column)
    if spread and duration and spread > 3.2 * duration:
        row.warn(
            row.name(column),
            f"A spread of {spread:g} minutes on a visit of {duration:g} is unlikely. Check it.",
        )
    return spread


def _duration(row: Row, where: Field | int) -> float | None:
    minutes = row.minutes(where)
    if minutes is not None and not 2 <= minutes <= 600:
        value = quoted(row.cell(where))
        row.warn(
            row.name(where),
            f"{value} was read as {minutes:g} minutes. If that is wrong, type it with its unit.",
        )
    return minutes


def period(row: Row) -> Window:
    """The start and end of the visit itself, from one column or two."""
    start, end = row.window(Field.START)
    if row.filled(Field.END):
        end = row.time(Field.END)
    elif start == end:
        end = None
    return start, past_midnight(start, end)


def _times(row: Row, slot: int | None) -> tuple[Window, float | None]:
    """The window and the duration."""
    duration = _duration(row, Field.DURATION)
    earliest, latest = row.window(Field.WINDOW)
    if row.filled(Field.EARLIEST):
        earliest, also = _earliest(row)
        latest = latest if also is None else also
    if row.filled(Field.LATEST):
        latest = row.time(Field.LATEST)
    start, end = period(row)
    if start is not None and end is not None and duration is None and not row.filled(Field.DURATION):
        if end <= start:
            row.error(
                row.name(Field.END, Field.START),
                f"The visit ends at {clock(end)}, which is not after its start.",
            )
        duration = end - start
    if earliest is None and latest is None:
        earliest = latest = start
    if slot is not None:
        (earliest, latest), duration = _with_slot(row, slot, (earliest, latest), duration)
    if (earliest, latest) == (0, 0):
        row.tally("A window from 00:00 to 00:00 was read as any time, in {rows}.")
        earliest = latest = None
    latest = past_midnight(earliest, latest)
    finish = end if start is None and end is not None else past_midnight(earliest, row.time(Field.FINISH_BY))
    if finish is not None and duration is not None:
        latest = max(0.0, min(finish - duration, finish if latest is None else latest))
    if earliest is not None and latest is not None and latest < earliest:
        row.error(
            row.name(Field.LATEST, Field.WINDOW, Field.FINISH_BY, *([] if slot is None else [slot])),
            f"The latest time, {clock(latest)}, lies before the earliest, {clock(earliest)}. Correct one of "
            "them; times run on a 24-hour clock.",
        )
    elif latest is not None and latest < 5 * 60:
        row.tally(
            "The visit must start before 05:00 in {rows}. For the afternoon, type 14:00 or 2 pm.",
            Field.LATEST,
            True,
        )
    return (earliest, latest), duration


def _earliest(row: Row) -> Window:
    """The earliest time, and the latest if the cell holds a whole window."""
    cell = row.cell(Field.EARLIEST)
    window = attempt(parse_window, cell) if isinstance(cell, str) else None
    return (
        row.window(Field.EARLIEST) if window and window[0] != window[1] else (row.time(Field.EARLIEST), None)
    )


def _is_time_of_day(cell: Cell) -> bool:
    return (attempt(parse_time, cell) or 0) >= 5 * 60


def _with_slot(row: Row, column: int, window: Window, duration: float | None) -> tuple[Window, float | None]:
    """A cell under a weekday or a part of the day holds a tick, a duration, a time or a window."""
    cell, slot = row.cell(column), slot_of(row.table.title(column))
    if slot and slot.window:
        row.tally("A column like “Morning” was given its usual hours in {rows}.")
        window = slot.window
    has_durations = row.table.has(Field.DURATION)
    if attempt(tick, cell) and (has_durations or not readings(shown(cell))):
        return window, duration
    length = attempt(parse_duration, cell)
    is_clock = bool(re.search(r"[:.]\d\d|[ap]m", shown(cell).casefold()))
    if length is not None and not (is_clock and (has_durations or _is_time_of_day(cell))):
        if has_durations and length < 5:
            message = f"{quoted(cell)} is ambiguous: a number of visits, hours or minutes? Give each visit its own row."
            row.error(row.name(column), message)
        return window, _duration(row, column)
    first, last = row.window(column)
    if duration is None and first is not None and last is not None and last > first:
        row.tally(
            "Two times were read as the fixed start and the end of the visit, in {rows}.", column, warn=True
        )
        return (first, first), last - first
    return (first, last), duration
