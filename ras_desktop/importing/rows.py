"""One row of a table: its values, and its problems by cell."""

from collections.abc import Callable
from typing import TypeVar

from ras_desktop.day import Problem, Severity
from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell, cell_name
from ras_desktop.importing.choices import Remedy
from ras_desktop.importing.fields import Field
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.tables import Table
from ras_desktop.importing.values import (
    Unit,
    parse_duration,
    parse_names,
    parse_text,
    parse_time,
    parse_window,
)
from ras_desktop.importing.values.text import is_blank
from ras_desktop.importing.values.times import Window, part_of_day

T = TypeVar("T")
Where = Field | int  # A field, or a column.


class Row:
    """Asking for a value never raises: a cell that cannot be used gives None, an error, and sets `failed`."""

    def __init__(self, table: Table, index: int, findings: Findings) -> None:
        self.table = table
        self.index = index
        self.findings = findings
        self.failed = False
        self.visit_id = ""
        self._columns, self._cells = table.first_column, table.sheet.rows[index]

    def column(self, where: Where) -> int | None:
        return self._columns.get(where)

    def cell(self, where: Where) -> Cell:
        column = self._columns.get(where)
        return self._cells[column] if column is not None and column < len(self._cells) else None

    def filled(self, where: Where) -> bool:
        return not is_blank(self.cell(where))

    def name(self, *places: Where) -> str:
        """The name of the cell in the first of these columns that the table has."""
        columns = (column for where in places if (column := self.column(where)) is not None)
        return cell_name(self.index, next(columns, min(self.table.columns, default=0)))

    def get(self, where: Where, parse: Callable[[Cell], T]) -> T | None:
        if (cell := self.cell(where)) is None:
            return None
        try:
            return parse(cell)
        except UserError as error:
            self.error(self.name(where), str(error))
            return None

    def text(self, where: Where) -> str:
        return self.get(where, parse_text) or ""

    def names(self, field: Field) -> tuple[str, ...]:
        lists = (self.get(column, parse_names) or () for column in self.table.columns_of.get(field, ()))
        return tuple(dict.fromkeys(name for names in lists for name in names))

    def unit(self, where: Where) -> Unit | None:
        column = self.column(where)
        return None if column is None else self.table.units.get(column)

    def time(self, where: Where) -> float | None:
        return self.get(where, lambda cell: parse_time(cell, self.unit(where)))

    def minutes(self, where: Where) -> float | None:
        return self.get(where, lambda cell: parse_duration(cell, self.unit(where) or Unit.MINUTES))

    def window(self, where: Where) -> Window:
        if self.cell(where) is None:
            return None, None
        if part_of_day(self.cell(where)):
            self.tally(
                "A word like “morning” was given its usual hours in {rows}. Type times to change them.", where
            )
        return self.get(where, lambda cell: parse_window(cell, self.unit(where))) or (None, None)

    def bounds(self, both: Field, first: Field, last: Field) -> Window:
        """Two times, from one column or from two."""
        start, end = self.window(both)
        return self.time(first) if self.filled(first) else start, self.time(last) if self.filled(
            last
        ) else end

    def error(self, cell: str, message: str, *remedies: Remedy) -> None:
        self.failed = True
        problem = Problem(message, Severity.ERROR, self.table.sheet.name, cell, self.visit_id)
        self.findings.row_error(problem, *remedies)

    def warn(self, cell: str, message: str, *remedies: Remedy) -> None:
        problem = Problem(message, Severity.WARNING, self.table.sheet.name, cell, self.visit_id)
        self.findings.add(problem, *remedies)

    def tally(self, message: str, where: Where | None = None, warn: bool = False) -> None:
        cell = "" if where is None or self.column(where) is None else self.name(where)
        self.findings.tally(message, self.table.sheet.name, self.index, cell, warn)

    def removal(self) -> Remedy:
        blanks = {
            (self.table.sheet.name, cell_name(self.index, column)): None
            for column, cell in enumerate(self.table.sheet.rows[self.index])
            if cell is not None
        }
        return Remedy(f"Leave out row {self.index + 1}", lambda choices: choices.with_fixes(blanks))
