"""Takes a column with an unknown heading for what its cells suggest, and tells the planner so."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from ras_desktop.day import Code
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.contents import holds_carers, holds_statuses, is_clock_time, is_period
from ras_desktop.importing.layout.headers import (
    Recognition,
    guess,
    is_about_others,
    is_break,
    is_duty,
    unit_in,
)
from ras_desktop.importing.layout.meanings import (
    Meaning,
    TableKind,
)
from ras_desktop.importing.layout.occasions import named_in
from ras_desktop.importing.layout.tables import ListTable
from ras_desktop.importing.values import Unit, parse_duration
from ras_desktop.importing.values.dates import date_readings
from ras_desktop.importing.values.text import attempt, shown, words_in
from ras_desktop.importing.values.words import is_on, tick

_BY_CELLS_ALONE = 9000  # The rank of a column whose heading says nothing.
_CALLED_OFF = re.compile("cancel|annul|afgezegd|afzeg|afmeld|absage|abgesagt|storn")
_UNTIL = {"to", "until", "till", "end", "tot", "eind", "bis", "ende"}
_FROM = {"from", "since", "start", "van", "vanaf", "sinds", "von", "ab", "seit"}


def guessed_meaning(
    table: ListTable, column: int, found: Mapping[int, Recognition], carers: Collection[str]
) -> Recognition:
    heading, taken = table.headings[column], {each.meaning for each in found.values()}
    if table.kind is TableKind.CARERS and is_duty(heading) and table.mostly(column, is_period):
        return Recognition(Meaning.BREAK if is_break(heading) else Meaning.DUTY_TIMES)
    meaning = None
    if heading and Meaning.SLOT in taken and _is_another_occasion(table, column, found):
        meaning = Meaning.SLOT
    elif table.kind is TableKind.VISITS and heading and (guessed := guess(heading)).meaning:
        return guessed
    elif is_on(heading) is False and table.cells(column, 1):
        meaning = _of_being_off(table, column)
    elif holds_statuses(table, column):
        meaning = Meaning.STATUS
    elif (
        table.kind is TableKind.VISITS and Meaning.CARER not in taken and holds_carers(table, column, carers)
    ):
        meaning = Meaning.CURRENT_CARERS
    return Recognition(meaning, _BY_CELLS_ALONE, guessed=True)


def _is_another_occasion(table: ListTable, column: int, found: Mapping[int, Recognition]) -> bool:
    """Such as "Mon twilight", or "Nap" between "Lunch" and "Tea"."""
    sides = [c for c, each in found.items() if each.meaning is Meaning.SLOT]
    occasion, has_days = (
        named_in(table.headings[column]),
        any(named_in(table.headings[c]).days for c in sides),
    )
    is_placed = occasion.days if has_days else occasion.window or min(sides) < column < max(sides)
    return bool(is_placed) and table.mostly(
        column, lambda cell: tick(cell) is not None or shown(cell)[:1].isdigit()
    )


def _of_being_off(table: ListTable, column: int) -> Meaning | None:
    """For a heading with a word like "deleted" or "hospital" in it."""
    words, cells = set(words_in(table.headings[column])), table.cells(column)
    if words & (_FROM | _UNTIL) and table.mostly(column, date_readings):
        return Meaning.AWAY_UNTIL if words & _UNTIL else Meaning.AWAY_FROM
    are_ticks = all(attempt(tick, cell) is not None for cell in cells)
    are_reasons = len(cells) <= len(table.rows) / 2 and not table.mostly(
        column, lambda cell: shown(cell)[:1].isdigit()
    )
    if are_ticks or (are_reasons and _CALLED_OFF.search(table.headings[column].casefold())):
        return Meaning.ABSENT if table.kind is TableKind.CARERS else Meaning.CANCELLED
    return None


def with_only_hours(table: ListTable, findings: Findings) -> ListTable:
    """On a sheet of carers without shifts, one unknown column of periods or two of times are the shifts."""
    if table.has(Meaning.SHIFT, Meaning.SHIFT_START, Meaning.SHIFT_END, Meaning.SLOT):
        return table
    unknown = [column for column in range(len(table.headings)) if column not in table.columns]
    periods, times = ([c for c in unknown if table.mostly(c, test)] for test in (is_period, is_clock_time))
    if len(periods) == 1 and not times:
        found = {periods[0]: Meaning.SHIFT}
    elif len(times) == 2 and not periods:
        found = {times[0]: Meaning.SHIFT_START, times[1]: Meaning.SHIFT_END}
    else:
        return table
    titles = " and ".join(f"“{table.title(column)}”" for column in found)
    message = (
        f"The shifts were taken from {titles}. Check that, or use the headings Shift start and Shift end."
    )
    findings.doubt(table.problem(Code.COLUMN_GUESSED, min(found), message))
    return replace(table, columns={**table.columns, **found})


def with_only_time(table: ListTable, findings: Findings) -> ListTable:
    """Beside a column of carers, the one unknown column of times is those of the office's own plan."""
    if not table.has(Meaning.CURRENT_CARERS) or table.has(Meaning.START, Meaning.CURRENT_TIME):
        return table
    unknown = (
        c
        for c, heading in enumerate(table.headings)
        if c not in table.columns and not is_about_others(heading)
    )
    fitting = [column for column in unknown if table.mostly(column, is_clock_time)]
    if len(fitting) != 1 or not table.has(Meaning.WINDOW, Meaning.LATEST):
        return table
    message = f"“{table.title(fitting[0])}” was taken as the time in your own plan. Check that, or rename it."
    findings.doubt(table.problem(Code.COLUMN_GUESSED, fitting[0], message))
    return replace(table, columns={**table.columns, fitting[0]: Meaning.CURRENT_TIME})


def with_only_length(table: ListTable, findings: Findings) -> ListTable:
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
    findings.doubt(table.problem(Code.COLUMN_GUESSED, fitting[0], message))
    return replace(table, columns={**table.columns, fitting[0]: Meaning.DURATION})
