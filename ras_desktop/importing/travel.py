"""Reads the sheet of travel times: a square of places, or a row for each journey."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ras_desktop.day import OFFICE, Carer, Problem, Severity, TravelTable, Visit
from ras_desktop.day.words import counted, listed
from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell, Sheet, TooLarge, cell_name
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.headers import unit_in, word_list
from ras_desktop.importing.values.durations import DAY, Unit, parse_duration
from ras_desktop.importing.values.text import is_blank, key, name_key, quoted, shown
from ras_desktop.task import Task

MAX_PLACES = 5_000
_MOST_ERRORS = 200  # Past this, bad cells are only counted.
_FROM = ("from", "van", "von", "origin")
_TO = ("to", "naar", "nach", "destination")
_DISTANCE = re.compile(r"\b(km|kilomet|miles|distan|afstand|entfernung)", re.IGNORECASE)
_HOMES = ("{}", "{} (home)", "{} home", "{}'s home", "home {}", "home of {}", "{} (thuis)", "{} (zuhause)")


@dataclass(frozen=True)
class Square:
    """Travel times under the names that the sheet uses."""

    sheet: str
    names: tuple[str, ...]
    cells: tuple[str, ...]  # Where each name stands.
    minutes: NDArray[np.float64]

    @property
    def keys(self) -> set[str]:
        return set(map(_place_key, self.names))


def _place_key(name: str) -> str:
    return name_key(OFFICE if key(name) in word_list("office") else name)


def home_keys(carer: str) -> list[str]:
    """What the sheet may call this carer's home."""
    return [name_key(form.format(carer)) for form in _HOMES]


def _holds_distances(sheet: Sheet, top: int) -> bool:
    titles = [shown(cell) for row, cells in sheet.rows.items() if row < top for cell in cells[:5]]
    hints = [sheet.name, *titles, shown(sheet.cell(top, 0))]
    says_time = any(unit_in(hint) or re.search("time|tijd|zeit", hint.casefold()) for hint in hints)
    return any(map(_DISTANCE.search, hints)) and not says_time


def _top_row(sheet: Sheet) -> int | None:
    rows = list(sheet.rows.items())[:20]
    widest = max((sum(cell is not None for cell in cells) for _, cells in rows), default=0)
    return next(
        (r for r, cells in rows if sum(cell is not None for cell in cells) >= max(2, widest / 2)), None
    )


def looks_like_travel(sheet: Sheet) -> bool:
    """Whether the names along the top come back down the side."""
    if (top := _top_row(sheet)) is None or len(sheet.rows[top]) < 3:
        return False
    across = {shown(cell) for cell in sheet.rows[top][1:] if isinstance(cell, str)}
    down = {shown(cells[0]) for row, cells in sheet.rows.items() if row > top}
    return len(across & down) >= max(2, 0.8 * len(across))


class _Reader:
    def __init__(self, sheet: Sheet, top: int, findings: Findings) -> None:
        self.sheet, self.top, self.findings = sheet, top, findings
        self.rows = [row for row in sheet.rows if row > top]
        self.index: dict[str, int] = {}
        self.names: list[str] = []
        self.cells: list[str] = []
        self.errors = 0

    def place(self, row: int, column: int) -> int | None:
        if is_blank(cell := self.sheet.cell(row, column)):
            return None
        name = " ".join(shown(cell).split())
        if _place_key(name) not in self.index:
            if len(self.names) == MAX_PLACES:
                raise UserError(
                    f"The list {TooLarge(f'it has travel times for more than {MAX_PLACES:,} places')}"
                )
            self.index[_place_key(name)] = len(self.names)
            self.names.append(name)
            self.cells.append(cell_name(row, column))
        return self.index[_place_key(name)]

    def error(self, row: int, column: int, message: str) -> None:
        self.errors += 1
        if self.errors <= _MOST_ERRORS:
            self.findings.row_error(Problem(message, Severity.ERROR, self.sheet.name, cell_name(row, column)))

    def value(self, row: int, column: int, unit: Unit) -> float:
        try:
            minutes = parse_duration(self.sheet.cell(row, column), unit)
        except UserError as error:
            self.error(row, column, str(error))
            return np.nan
        return np.nan if minutes is None else minutes

    def line(self, row: int, columns: NDArray[np.intp], unit: Unit) -> NDArray[np.float64]:
        cells: Sequence[Cell] = self.sheet.rows[row]
        if unit in (Unit.MINUTES, Unit.SECONDS) and len(cells) > columns[-1]:
            # Millions of cells are read in one step each if a row holds only sound numbers.
            part = cells[columns[0] : columns[-1] + 1]
            if set(map(type, part)) <= {float, type(None)}:
                minutes = np.array(part, dtype=float)[columns - columns[0]] / (
                    60 if unit is Unit.SECONDS else 1
                )
                if not ((minutes < 0) | (minutes > DAY)).any():
                    return minutes
        return np.array([self.value(row, column, unit) for column in columns.tolist()])

    def unique(self, spots: Sequence[tuple[int, int]]) -> dict[tuple[int, int], int]:
        """The place that each of these cells names. A name that comes twice is an error."""
        first: dict[int, tuple[int, int]] = {}
        for spot in spots:
            if (place := self.place(*spot)) is not None and first.setdefault(place, spot) != spot:
                name, other = quoted(self.sheet.cell(*spot)), cell_name(*first[place])
                self.error(
                    *spot, f"{name} stands in cell {other} too. Give each place one row and one column."
                )
        return {spot: place for place, spot in first.items()}

    def square(self, task: Task) -> NDArray[np.float64]:
        lefts = Counter(
            next((c for c, x in enumerate(self.sheet.rows[r]) if x is not None), 0) for r in self.rows
        )
        left = lefts.most_common(1)[0][0]
        titles = [
            shown(cell) for row, cells in self.sheet.rows.items() if row < self.top for cell in cells[:5]
        ]
        hints = (shown(self.sheet.cell(self.top, left)), self.sheet.name, *titles)
        unit = next(filter(None, map(unit_in, hints)), Unit.MINUTES)
        across = self.unique(
            [(self.top, column) for column in range(left + 1, len(self.sheet.rows[self.top]))]
        )
        down = self.unique([(row, left) for row in self.rows])
        minutes = np.full((len(self.names),) * 2, np.nan)
        columns, targets = np.array([column for _, column in across]), np.array(list(across.values()))
        for (row, _), place in down.items() if across else ():
            task.check()
            minutes[place, targets] = self.line(row, columns, unit)
        return minutes

    def journeys(self, left: int, task: Task) -> NDArray[np.float64]:
        headings = [shown(cell) for cell in self.sheet.rows[self.top]]
        column = next((c for c in range(left + 2, len(headings)) if unit_in(headings[c])), len(headings) - 1)
        unit, found = unit_in(headings[column]) or Unit.MINUTES, {}
        for row in self.rows:
            task.check()
            if None not in (pair := (self.place(row, left), self.place(row, left + 1))):
                found[pair] = self.value(row, column, unit)
        minutes = np.full((len(self.names),) * 2, np.nan)
        for pair, value in found.items():
            minutes[pair] = value
        return minutes


def read_travel(sheet: Sheet, findings: Findings, task: Task) -> Square | None:
    if (top := _top_row(sheet)) is None or max(sheet.rows) == top:
        return None
    reader, keys = _Reader(sheet, top, findings), [key(shown(cell)) for cell in sheet.rows[top][:6]]
    left = next((c for c in range(len(keys) - 2) if keys[c] in _FROM and keys[c + 1] in _TO), None)
    if left is None and _holds_distances(sheet, top):
        message = "This sheet seems to hold distances, and was not used. For minutes, name it Travel times."
        findings.add(Problem(message, Severity.WARNING, sheet.name, cell_name(top, 0)))
        return None
    minutes = reader.square(task) if left is None else reader.journeys(left, task)
    if reader.errors > _MOST_ERRORS:
        message = f"{reader.errors - _MOST_ERRORS:,} more cells on this sheet cannot be used."
        findings.row_error(Problem(message, Severity.ERROR, sheet.name))
    np.fill_diagonal(minutes, np.nan)
    if np.isnan(minutes).all():
        return None
    if (
        typical := np.nanmedian(minutes[:100, :100] if np.isfinite(minutes[:100, :100]).any() else minutes)
    ) > 180:
        message = (
            f"The unit is not clear: a usual journey takes {typical:.0f} minutes. If these are seconds, "
            "type From (sec)."
        )
        findings.add(Problem(message, Severity.WARNING, sheet.name, cell_name(top, 0)))
    np.fill_diagonal(minutes, 0)
    return Square(sheet.name, tuple(reader.names), tuple(reader.cells), minutes)


def table_for(
    square: Square, visits: Sequence[Visit], carers: Sequence[Carer], has_office: bool, findings: Findings
) -> TravelTable | None:
    """The times between the day's places, under the day's spelling of their names."""
    index = {_place_key(name): number for number, name in enumerate(square.names)}
    wanted: dict[str, tuple[str, ...]] = {OFFICE: (OFFICE,)}
    wanted |= {visit.client.name: (visit.client.name, visit.client.id, visit.id) for visit in visits}
    homes = {c.name: tuple(home_keys(c.name)) for c in carers if c.uses_home}
    found = {
        name: numbers[0]
        for name, spellings in (homes | wanted).items()
        if (numbers := [index[_place_key(s)] for s in spellings if _place_key(s) in index])
    }
    found = dict(sorted(found.items(), key=lambda item: item[1]))

    def warn(message: str, name: str | None = None) -> None:
        cell = square.cells[found[name]] if name else ""
        findings.add(Problem(message, Severity.WARNING, square.sheet, cell))

    people = Counter([*{visit.client.key: visit.client.name for visit in visits}.values(), *homes])
    for name in (name for name, count in people.items() if count > 1 and name in found):
        warn(
            f"{quoted(name)} is the name of people at different places, who all get these times. Give each "
            "their own.",
            name,
        )
    if not has_office and len(found) == len(index):
        del wanted[OFFICE]  # No row is left that could be a misspelled office.
    if absent := [quoted(name) for name in homes | wanted if name not in found]:
        warn(
            f"There is no row for {listed(absent)}, so their travel comes from the map or is estimated. "
            "Check the spelling."
        )
    if not found:
        return None
    numbers, names = list(found.values()), tuple(found)
    minutes = (
        square.minutes
        if numbers == list(range(len(square.names)))
        else square.minutes[np.ix_(numbers, numbers)]
    )
    gaps = np.isnan(minutes)
    if (one_way := gaps & ~gaps.T).any():
        minutes = np.where(one_way, minutes.T, minutes)
        count = int(one_way.sum())
        message = f"{counted(count, 'travel time')} left empty: the time in the other direction was taken."
        is_triangle = 2 * count == len(names) * (len(names) - 1)
        findings.add(Problem(message, Severity.NOTE if is_triangle else Severity.WARNING, square.sheet))
    if (gaps := gaps & gaps.T).any():
        first, second = divmod(int(gaps.argmax()), len(names))
        warn(
            f"{counted(int(gaps.sum()), 'travel time')} left empty, such as from {quoted(names[first])} to "
            f"{quoted(names[second])}. Those come from the map or are estimated. Fill them in if you can.",
            names[first],
        )
    return TravelTable(names, minutes)
