"""A row's window and duration, from whichever columns give them."""

import re

from ras_desktop.day import clock
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.days import slot_of
from ras_desktop.importing.fields import Field
from ras_desktop.importing.headers import unit_in
from ras_desktop.importing.rows import Row
from ras_desktop.importing.values import Unit, parse_duration, parse_time, parse_window
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import attempt, quoted, shown
from ras_desktop.importing.values.times import Window, past_midnight
from ras_desktop.importing.values.words import tick

_UTC = re.compile(r":\d\d(\.\d+)? ?(Z|UTC|\+00:?00)\s*$")


def _duration(row: Row, where: Field | int) -> float | None:
    unit = (row.filled(Field.UNIT) and unit_in(row.text(Field.UNIT))) or row.unit(where) or Unit.MINUTES
    minutes = row.get(where, lambda cell: parse_duration(cell, unit))
    if hours := row.get(Field.HOURS, lambda cell: parse_duration(cell, Unit.HOURS)):
        minutes = hours + (minutes or 0)
    # Under a heading in minutes, 10:00 may as well be minutes and seconds.
    longest = 299 if ":" in shown(row.cell(where)) and unit is Unit.MINUTES else 600
    if minutes is not None and not 2 <= minutes <= longest:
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


def window_and_duration(row: Row, slot: int | None) -> tuple[Window, float | None]:
    """The window and the duration."""
    duration = _duration(row, Field.DURATION)
    earliest, latest = row.window(Field.WINDOW)
    if earliest is not None and earliest == latest:
        row.tally("A single time in place of a window was read as a fixed time, in {rows}.", Field.WINDOW)
    for field in (Field.EARLIEST, Field.START, Field.WINDOW):
        if isinstance(cell := row.cell(field), str) and _UTC.search(cell):
            message = (
                "Times are marked as UTC in {rows}, but were read as they stand. Check them against the "
                "clock."
            )
            row.tally(message, field, warn=True)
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
        if has_durations and readings(shown(cell)) and length < 24 and length % 5:
            message = (
                f"{quoted(cell)} is ambiguous: a number of visits, a time or a duration? Type it like 8:00 "
                "or 20 min, and give each visit its own row."
            )
            row.error(row.name(column), message)
        return window, _duration(row, column)
    first, last = row.window(column)
    if duration is None and first is not None and last is not None and last > first:
        row.tally(
            "Two times were read as the fixed start and the end of the visit, in {rows}.", column, warn=True
        )
        return (first, first), last - first
    return (first, last), duration
