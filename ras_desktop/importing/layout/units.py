"""Decides what the bare numbers in a column of durations or times mean."""

import re
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ras_desktop.day import Code, Problem, Severity
from ras_desktop.day.fields import ValueKind
from ras_desktop.importing.cells import cell_name
from ras_desktop.importing.choices import Remedy
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.headers import unit_in
from ras_desktop.importing.layout.meanings import TIMES, Meaning, TableKind, declared
from ras_desktop.importing.layout.occasions import Aspect, occasion_of
from ras_desktop.importing.layout.tables import ListTable
from ras_desktop.importing.values.durations import DAY, Unit
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import quoted, shown

_CLOCKS = (
    *TIMES,
    Meaning.SHIFT_START,
    Meaning.SHIFT_END,
    Meaning.BREAK_EARLIEST,
    Meaning.BREAK_LATEST,
    Meaning.BREAK_END,
    Meaning.CURRENT_TIME,
)


def with_units(table: ListTable, chosen: Mapping[int, Unit], findings: Findings) -> ListTable:
    units: dict[int, Unit] = {}
    lengths = [table.columns_of.get(meaning, []) for meaning in (Meaning.DURATION, Meaning.BREAK)]
    if table.kind is TableKind.VISITS:
        aspects = (
            (Aspect.LENGTH,) if table.has(Meaning.DURATION) else (Aspect.LENGTH, Aspect.MARK, Aspect.TIME)
        )
        slots = {c: occasion_of(table.headings[c]) for c in table.columns_of.get(Meaning.SLOT, [])}
        lengths.append([c for c, slot in slots.items() if (slot.aspect if slot else Aspect.MARK) in aspects])
    for columns in filter(None, lengths):
        told = Unit.MINUTES if table.has(Meaning.UNIT, Meaning.HOURS) else None
        unit = chosen.get(columns[0]) or told or _length_unit(table, columns, findings)
        units |= dict.fromkeys(columns, unit)
    if (spread := table.column(Meaning.SPREAD)) is not None:
        of_duration = next(iter(units.values()), Unit.MINUTES)
        as_duration = of_duration if of_duration in (Unit.SECONDS, Unit.HOURS, Unit.DAYS) else Unit.MINUTES
        numbers = _numbers(table, [spread]).values()
        # A spread of 9 beside durations in hours or seconds is in minutes all the same.
        typical = statistics.median(numbers) if numbers else 0
        fits = typical > 45 if as_duration is Unit.SECONDS else typical < 1
        units[spread] = unit_in(table.title(spread)) or (as_duration if fits else Unit.MINUTES)
    for meaning, field in declared(table.kind).items():
        column = table.column(meaning)
        if field.kind is ValueKind.MINUTES and column is not None and column not in units:
            units[column] = chosen.get(column) or _other_length_unit(table, column, findings)
    clocks = [column for column, meaning in sorted(table.columns.items()) if meaning in _CLOCKS]
    if clocks and (clock_unit := chosen.get(clocks[0]) or _clock_unit(table, clocks, findings)):
        units |= dict.fromkeys(clocks, clock_unit)
    return replace(table, units={**units, **chosen})


def _other_length_unit(table: ListTable, column: int, findings: Findings) -> Unit:
    """A bare 4 for the time between two calls is in hours."""
    stated, numbers = (
        unit_in(re.sub(r"^min\b", "", table.title(column).casefold())),
        _numbers(table, [column]),
    )
    if (
        not stated
        and table.columns[column] in (Meaning.MIN_GAP, Meaning.MAX_GAP)
        and 0 < max(numbers.values(), default=0) <= 12
    ):
        return _ask(table, findings, numbers, (Unit.HOURS, Unit.MINUTES), Severity.WARNING)
    return stated or Unit.MINUTES


def _numbers(table: ListTable, columns: Sequence[int]) -> dict[tuple[int, int], float]:
    """The bare numbers above zero, by row and column."""
    cells = ((row, column) for row in table.rows[:2000] for column in columns)
    found = {place: readings(shown(table.sheet.cell(*place))) for place in cells}
    return {place: numbers[0] for place, numbers in found.items() if numbers and numbers[0] > 0}


def _hundredths(numbers: Mapping[tuple[int, int], float]) -> set[int]:
    return {round(number % 1 * 100) for number in numbers.values()} - {0, 100}


def _ask(
    table: ListTable,
    findings: Findings,
    numbers: Mapping[tuple[int, int], float],
    units: Sequence[Unit],
    severity: Severity,
) -> Unit:
    """Reports the doubt at the most telling cell, and returns the first unit, which is the likeliest."""
    row, column = next((place for place, number in numbers.items() if number % 1), next(iter(numbers)))
    columns = {column for _, column in numbers} | {
        c for c, meaning in table.columns.items() if meaning in _CLOCKS and table.columns[column] in _CLOCKS
    }
    title, value = table.title(column), quoted(table.sheet.cell(row, column))
    if severity is Severity.ERROR:
        cause = f"The unit of “{title}” is ambiguous: {value} can be {' or '.join(units)}."
    else:
        cause = f"The unit of “{title}” is not clear: {value} and the rest were read as {units[0]}."
    if table.columns[column] in _CLOCKS:
        remedy = "Write the times with a colon, like 08:30."
    else:
        remedy = "Write the durations in minutes, and put “(min)” after the heading."

    def answer(unit: Unit) -> Remedy:
        units = dict.fromkeys(columns, unit)
        return Remedy(f"They are {unit}", lambda choices: replace(choices, units={**choices.units, **units}))

    problem = Problem(
        f"{cause} {remedy}", severity, table.sheet.name, cell_name(row, column), code=Code.UNIT_UNCLEAR
    )
    # Only the columns of the visits have answers that are kept.
    findings.add(problem, *map(answer, units if table.kind is TableKind.VISITS else ()))
    return units[0]


def _length_unit(table: ListTable, columns: Sequence[int], findings: Findings) -> Unit:
    stated, numbers = unit_in(table.title(columns[0])), _numbers(table, columns)
    only_ticks = table.columns[columns[0]] is Meaning.SLOT and not stated and set(numbers.values()) == {1}
    if not numbers or only_ticks:
        return stated or Unit.MINUTES
    units, severity = _length_readings(stated, numbers)
    if severity is Severity.NOTE and stated is None:
        message = f"“{table.title(columns[0])}” names no unit, and was read as minutes."
        findings.add(table.problem(Code.DEFAULT_TAKEN, columns[0], message, severity))
    return units[0] if severity is Severity.NOTE else _ask(table, findings, numbers, units, severity)


def _length_readings(
    stated: Unit | None, numbers: Mapping[tuple[int, int], float]
) -> tuple[Sequence[Unit], Severity]:
    """The units that the numbers can be in, likeliest first, and how grave the doubt is."""
    values, hundredths = list(numbers.values()), _hundredths(numbers)
    typical = statistics.median(values)
    like_clock = bool(hundredths & {15, 30, 45}) and all(h < 60 and h % 5 == 0 for h in hundredths)
    whole_minutes = all(abs(value * DAY - round(value * DAY)) < 0.08 for value in values)
    if typical < 0.1 and whole_minutes:
        return (Unit.DAYS, Unit.HOURS), Severity.WARNING
    if stated is Unit.SECONDS:
        grouped = all(round(value * 1000) % 30 == 0 for value in values if value < 60) and bool(hundredths)
        return (
            ((stated,), Severity.NOTE)
            if typical >= 120 or grouped
            else ((stated, Unit.MINUTES), Severity.ERROR)
        )
    if stated in (Unit.HOURS, Unit.HOURS_MINUTES) and typical > 12:
        return (Unit.MINUTES, Unit.HOURS), Severity.ERROR
    if stated is Unit.HOURS and like_clock:
        return (stated, Unit.HOURS_MINUTES), Severity.ERROR if hundredths & {15, 45} else Severity.WARNING
    if stated is Unit.HOURS_MINUTES and hundredths and not like_clock:
        return (Unit.HOURS, stated), Severity.ERROR
    if stated is Unit.MINUTES and typical < (5 if hundredths else 3):
        return (stated, Unit.HOURS), Severity.WARNING
    if stated:
        return (stated,), Severity.NOTE
    if typical < 5:
        if like_clock:
            return (Unit.HOURS_MINUTES, Unit.HOURS), Severity.ERROR
        in_hours = min(values) < 1 and max(values) <= 12
        return (Unit.HOURS, Unit.MINUTES), Severity.WARNING if in_hours else Severity.ERROR
    if typical >= 600 and min(values) >= 120:
        return (Unit.SECONDS, Unit.MINUTES), Severity.WARNING if max(values) > DAY else Severity.ERROR
    return (
        ((Unit.MINUTES, Unit.SECONDS), Severity.WARNING)
        if typical >= 300
        else ((Unit.MINUTES,), Severity.NOTE)
    )


def _clock_unit(table: ListTable, columns: Sequence[int], findings: Findings) -> Unit | None:
    numbers = _numbers(table, columns)
    stated = unit_in(table.title(columns[0]))
    if not numbers or stated in (Unit.MINUTES, Unit.SECONDS):
        return stated if numbers else None
    values, hundredths = list(numbers.values()), _hundredths(numbers)
    if max(values) <= 1:
        return Unit.DAYS
    if max(values) <= 24:
        if hundredths & {15, 30, 45} or (hundredths and stated is Unit.HOURS_MINUTES):
            return Unit.HOURS_MINUTES
        if 75 in hundredths or (stated is Unit.HOURS and hundredths <= {25, 50}):
            return Unit.HOURS
        if hundredths and hundredths <= {25, 50}:
            return _ask(table, findings, numbers, (Unit.HOURS, Unit.HOURS_MINUTES), Severity.ERROR)
        return None
    if (
        max(values) <= DAY
        and all(v % 15 == 0 for v in values)
        and any(v % 100 % 15 or v % 100 >= 60 for v in values)
    ):
        return _ask(table, findings, numbers, (Unit.MINUTES, Unit.HOURS_MINUTES), Severity.WARNING)
    return Unit.HOURS_MINUTES if any(v > 100 and v % 15 for v in values) else None
