"""A row's window and duration, from whichever columns give them."""

import re

from ras_desktop.day import Code, clock
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.dating.days import Occurrence
from ras_desktop.importing.layout.headers import unit_in
from ras_desktop.importing.layout.meanings import TIMES, Meaning
from ras_desktop.importing.layout.occasions import Aspect
from ras_desktop.importing.records.rows import ListRow
from ras_desktop.importing.values import Unit, parse_duration, parse_time, parse_window
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import attempt, quoted, shown
from ras_desktop.importing.values.times import Window, part_of_day, past_midnight, time_and_length
from ras_desktop.importing.values.weeks import split_parity
from ras_desktop.importing.values.words import tick

_UTC = re.compile(r":\d\d(\.\d+)? ?(Z|UTC|\+00:?00)\s*$")


def _duration(row: ListRow, where: Meaning | int) -> float | None:
    unit = (row.filled(Meaning.UNIT) and unit_in(row.text(Meaning.UNIT))) or row.unit(where) or Unit.MINUTES
    minutes = row.get(where, lambda cell: parse_duration(cell, unit))
    if hours := row.get(Meaning.HOURS, lambda cell: parse_duration(cell, Unit.HOURS)):
        minutes = hours + (minutes or 0)
    # Under a heading in minutes, 10:00 may as well be minutes and seconds.
    longest = 299 if ":" in shown(row.cell(where)) and unit is Unit.MINUTES else 600
    if minutes is not None and not 2 <= minutes <= longest:
        value = quoted(row.cell(where))
        row.warn(
            Code.UNLIKELY_VALUE,
            row.name(where),
            f"{value} was read as {minutes:g} minutes. If that is wrong, type it with its unit.",
        )
    return minutes


def period(row: ListRow) -> Window:
    """The start and end of the visit itself, from one column or two."""
    start, end = row.window(Meaning.START)
    if row.filled(Meaning.END):
        end = row.time(Meaning.END)
    elif start == end:
        end = None
    return start, past_midnight(start, end)


def window_and_duration(row: ListRow, occurrence: Occurrence) -> tuple[Window, float | None]:
    duration = _duration(row, Meaning.DURATION)
    earliest, latest = row.window(Meaning.WINDOW)
    if earliest is not None and earliest == latest:
        row.tally(
            Code.FIXED_START,
            "A single time in place of a window was read as a fixed time, in {rows}.",
            Meaning.WINDOW,
        )
    for meaning in (Meaning.EARLIEST, Meaning.START, Meaning.WINDOW):
        if isinstance(cell := row.cell(meaning), str) and _UTC.search(cell):
            message = (
                "Times are marked as UTC in {rows}, but were read as they stand. Check them against the "
                "clock."
            )
            row.tally(Code.INTERPRETED, message, meaning, warn=True)
    if row.filled(Meaning.EARLIEST):
        earliest, also = _earliest(row)
        latest = latest if also is None else also
    if row.filled(Meaning.LATEST):
        latest = row.time(Meaning.LATEST)
    start, end = period(row)
    if start is not None and end is not None and duration is None and not row.filled(Meaning.DURATION):
        if end <= start:
            row.error(
                Code.CONTRADICTION,
                row.name(Meaning.END, Meaning.START),
                f"The visit ends at {clock(end)}, which is not after its start.",
            )
        duration = end - start
    if earliest is None and latest is None:
        earliest = latest = start
    if occurrence.columns:
        (earliest, latest), duration = _with_occasion(row, occurrence, (earliest, latest), duration)
    has_times = row.table.has(*TIMES, Meaning.CURRENT_TIME) or (earliest, latest) != (None, None)
    if not has_times and part_of_day(row.cell(Meaning.CALL)):
        earliest, latest = row.window(Meaning.CALL)
    if (earliest, latest) == (0, 0):
        row.tally(Code.INTERPRETED, "A window from 00:00 to 00:00 was read as any time, in {rows}.")
        earliest = latest = None
    latest = past_midnight(earliest, latest)
    finish = (
        end if start is None and end is not None else past_midnight(earliest, row.time(Meaning.FINISH_BY))
    )
    if finish is not None and duration is not None:
        latest = max(0.0, min(finish - duration, finish if latest is None else latest))
    if earliest is not None and latest is not None and latest < earliest:
        row.error(
            Code.CONTRADICTION,
            row.name(Meaning.LATEST, Meaning.WINDOW, Meaning.FINISH_BY, *occurrence.columns.values()),
            f"The latest time, {clock(latest)}, lies before the earliest, {clock(earliest)}. Correct one of "
            "them; times run on a 24-hour clock.",
        )
    return (earliest, latest), duration


def _earliest(row: ListRow) -> Window:
    """The earliest time, and the latest if the cell holds a whole window."""
    cell = row.cell(Meaning.EARLIEST)
    window = attempt(parse_window, cell) if isinstance(cell, str) else None
    return (
        row.window(Meaning.EARLIEST)
        if window and window[0] != window[1]
        else (row.time(Meaning.EARLIEST), None)
    )


def _is_time_of_day(cell: Cell) -> bool:
    return (attempt(parse_time, cell) or 0) >= 5 * 60


def _with_occasion(
    row: ListRow, occurrence: Occurrence, window: Window, duration: float | None
) -> tuple[Window, float | None]:
    """Under a weekday or a call stands a tick, a duration, a time or a window, in one column or several."""
    columns = {aspect: column for aspect, column in occurrence.columns.items() if row.filled(column)}
    usual = occurrence.occasion.window
    window = usual or window
    has_length = row.table.has(Meaning.DURATION) or Aspect.LENGTH in occurrence.columns
    if Aspect.LENGTH in columns:
        duration = _duration(row, columns[Aspect.LENGTH])
    remark = columns.get(Aspect.REMARK, -1)
    if any(attempt(parse_window, row.cell(remark)) or ()):
        window = row.window(remark)
    for column in (columns[aspect] for aspect in (Aspect.MARK, Aspect.TIME) if aspect in columns):
        window, duration = _with_mark(row, column, window, duration, has_length or Aspect.END in columns)
    end = row.time(columns[Aspect.END]) if Aspect.END in columns else None
    if end is not None and window[0] is not None:
        window, duration = _two_times(row, columns[Aspect.END], window[0], end, duration)
    if usual and window == usual:
        row.tally(Code.DEFAULT_TAKEN, "A column like “Morning” was given its usual hours in {rows}.")
    return window, duration


def _with_mark(
    row: ListRow, column: int, window: Window, duration: float | None, has_length: bool
) -> tuple[Window, float | None]:
    cell = row.cell(column)
    text, weeks = split_parity(shown(cell))
    if weeks:
        cell = text or "x"
    if both := time_and_length(cell):
        return (both[0], both[0]), both[1]
    if attempt(tick, cell) and (has_length or not readings(text) or row.unit(column) is Unit.MINUTES):
        return window, duration
    is_word = isinstance(cell, str) and not re.search(r"\d", text)
    if is_word and not attempt(parse_duration, cell) and not attempt(parse_window, cell):
        return window, duration  # A carer's name, or an answer that stands for one or two.
    if weeks:
        length = None if ":" in text else attempt(parse_duration, cell)
        return (
            (window, length)
            if length
            else (row.get(column, lambda _: parse_window(text)) or window, duration)
        )
    length = attempt(parse_duration, cell)
    is_clock = bool(re.search(r"[:.]\d\d|[ap]m", text.casefold()))
    if length is not None and not (is_clock and (has_length or _is_time_of_day(cell))):
        if has_length and readings(text) and length < 24 and length % 5:
            message = (
                f"{quoted(cell)} is ambiguous: a number of visits, a time or a duration? Type it like 8:00 "
                "or 20 min, and give each visit its own row."
            )
            row.error(Code.BAD_VALUE, row.name(column), message)
        return window, _duration(row, column)
    first, last = row.window(column)
    if duration is None and first is not None and last is not None and last > first and not part_of_day(cell):
        return _two_times(row, column, first, last, duration)
    return (first, last), duration


def _two_times(
    row: ListRow, column: int, first: float, last: float, duration: float | None
) -> tuple[Window, float | None]:
    if last <= first or duration not in (None, last - first):
        return (first, last), duration
    row.tally(
        Code.FIXED_START,
        "Two times were read as the fixed start and the end of the visit, in {rows}.",
        column,
        warn=True,
    )
    return (first, first), last - first
