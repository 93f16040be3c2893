"""Makes visits of the rows of one day."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ras_desktop.day import Client, Source, Visit
from ras_desktop.day.visit import CellValue
from ras_desktop.importing.cells import Cell, Unreadable, cell_name
from ras_desktop.importing.days import Entry
from ras_desktop.importing.fields import NAMES, Field
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.learning import History, assumed_spread
from ras_desktop.importing.people import full_name, place_of
from ras_desktop.importing.rows import Row
from ras_desktop.importing.tables import Table
from ras_desktop.importing.values import parse_chance, parse_duration, parse_text
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import attempt, is_blank, key, quoted, shown
from ras_desktop.importing.values.words import parse_crew, parse_priority, parse_yes, says_cancelled
from ras_desktop.importing.visit_times import window_and_duration
from ras_desktop.task import Task

_KEPT_AS_WELL = (None, Field.STATUS)
_DITTO = {"", "idem", "ditto", "dito", "dto", "same", "sameasabove"}


@dataclass(frozen=True)
class Listed:
    """A visit and the row it came from."""

    visit: Visit
    row: Row


def is_cancelled(row: Row) -> bool:
    if row.filled(Field.AVAILABLE) and row.get(Field.AVAILABLE, parse_yes) is False:
        return True
    if says_cancelled(row.cell(Field.STATUS)):
        return True
    return says_cancelled(row.cell(Field.CANCELLED)) or bool(row.get(Field.CANCELLED, parse_yes))


def client_of(row: Row) -> str:
    return full_name(row, Field.CLIENT) or row.text(Field.CLIENT_ID)


def read_visits(
    table: Table, entries: Sequence[Entry], history: History, findings: Findings, task: Task
) -> list[Listed]:
    rows = [(Row(table, entry.row, findings), entry.slot) for entry in entries]
    cancelled = {row for row, _ in rows if is_cancelled(row)}
    for row, _ in rows:
        if row in cancelled:
            where = table.column(Field.STATUS, Field.CANCELLED, Field.AVAILABLE)
            row.tally("Skipped, as the list says they are inactive or cancelled: {rows}.", where, warn=True)
    rows = [(row, slot) for row, slot in rows if row not in cancelled]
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
                    else f"Duplicate ID: row {first + 1} has {quoted(own)} too. Change or empty one."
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
        (earliest, latest), duration = window_and_duration(row, slot)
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
            client=Client(name=client, id=client_id, place=place),
            duration=duration,
            spread=assumed_spread(duration) if spread is None else spread,
            earliest=earliest,
            latest=latest,
            priority=1.0 if priority is None else priority,
            skills=skills,
            carers_needed=crew,
            preferred_carers=preferred,
            excluded_carers=excluded,
            cancellation_chance=chance or 0.0,
            notes="\n".join(filter(None, notes)),
            duration_source=source,
            spread_source=Source.ASSUMED if spread is None else Source.GIVEN,
            extra=tuple((title, _as_kept(row.cell(column))) for column, title in self._extra.items()),
        )

    def _check_width(self, row: Row) -> None:
        """In separated text, one comma too many moves every later value into the wrong column."""
        cells, width = self._table.sheet.rows[row.index], self._table.sheet.width
        if width is not None and not all(map(is_blank, cells[width:])):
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
