"""One row of a table: its values, and its problems by cell."""

from collections.abc import Callable
from typing import Any, TypeVar

from ras_desktop.day import Code, Problem, Severity
from ras_desktop.day.fields import Declaration, ValueKind
from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell, UnknownWord, cell_name
from ras_desktop.importing.choices import Remedy
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.meanings import Meaning, plain_fields
from ras_desktop.importing.layout.tables import ListTable
from ras_desktop.importing.values import (
    Unit,
    parse_duration,
    parse_names,
    parse_text,
    parse_time,
    parse_window,
    parser_for,
)
from ras_desktop.importing.values.text import attempt, is_blank, key, shown
from ras_desktop.importing.values.times import Window, part_of_day
from ras_desktop.importing.values.words import tick

T = TypeVar("T")
Where = str | int  # A meaning, or a column.


class ListRow:
    """Asking for a value never raises: a cell that cannot be used gives None, an error, and sets `failed`."""

    def __init__(self, table: ListTable, index: int, findings: Findings) -> None:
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

    def written(self, column: int) -> Cell:
        """The cell as it stands in the list, also where an answer has taken its place."""
        return self.table.words.get((self.index, column)) or self.cell(column)

    def columns(self, meaning: str) -> list[int]:
        """Those with this meaning that are filled in this row."""
        return [column for column in self.table.columns_of.get(meaning, ()) if self.filled(column)]

    def filled(self, where: Where) -> bool:
        return where in self._columns and not is_blank(self.cell(where))

    def name(self, *places: Where) -> str:
        """The name of the cell in the first of these columns that the table has."""
        columns = (column for where in places if (column := self.column(where)) is not None)
        return cell_name(self.index, next(columns, min(self.table.columns, default=0)))

    def get(self, where: Where, parse: Callable[[Cell], T]) -> T | None:
        if (cell := self.cell(where)) is None:
            return None
        if isinstance(cell, UnknownWord):
            self.fail(Code.UNKNOWN_WORD, cell.message, where)
            return None
        try:
            return parse(cell)
        except UserError as error:
            self.error(Code.BAD_VALUE, self.name(where), str(error))
            return None

    def text(self, where: Where) -> str:
        return (where in self._columns and self.get(where, parse_text)) or ""

    def names(self, meaning: str) -> tuple[str, ...]:
        lists = (self.get(column, parse_names) or () for column in self.table.columns_of.get(meaning, ()))
        return tuple(dict.fromkeys(name for names in lists for name in names))

    def unit(self, where: Where) -> Unit | None:
        column = self.column(where)
        return None if column is None else self.table.units.get(column)

    def clock_unit(self, where: Where) -> Unit | None:
        """Where lengths and times share a column, its unit is that of the lengths."""
        is_shared = self.table.columns.get(self._columns.get(where, -1)) in (Meaning.SLOT, Meaning.BREAK)
        return None if is_shared else self.unit(where)

    def time(self, where: Where) -> float | None:
        return self.get(where, lambda cell: parse_time(cell, self.clock_unit(where)))

    def minutes(self, where: Where) -> float | None:
        return self.get(where, lambda cell: parse_duration(cell, self.unit(where) or Unit.MINUTES))

    def window(self, where: Where) -> Window:
        if self.cell(where) is None:
            return None, None
        if part_of_day(self.cell(where)):
            self.tally(
                Code.DEFAULT_TAKEN,
                "A word like “morning” was given its usual hours in {rows}. Type times to change them.",
                where,
            )
        return self.get(where, lambda cell: parse_window(cell, self.clock_unit(where))) or (None, None)

    def bounds(self, both: Meaning, first: Meaning, last: Meaning) -> Window:
        """Two times, from one column or from two."""
        start, end = self.window(both)
        return self.time(first) if self.filled(first) else start, self.time(last) if self.filled(
            last
        ) else end

    def plain_values(self, record: type) -> dict[str, Any]:
        """By name, what the row gives for the fields of a class that need no more than their declaration."""
        fields = (field for field in plain_fields(record) if field.name in self.table.columns_of)
        return {field.name: value for field in fields if (value := self._value(field)) not in (None, "")}

    def _value(self, field: Declaration) -> Any:
        values = [self._value_in(column, field) for column in self.columns(field.name)]
        if field.kind in (ValueKind.WORDS, ValueKind.CARERS):
            return tuple(dict.fromkeys(word for words in values for word in words or ()))
        return next((value for value in values if value is not None), None)

    def _value_in(self, column: int, field: Declaration) -> Any:
        if field.kind is ValueKind.TEXT and not field.retimes:
            return attempt(parse_text, self.cell(column))  # An error in a telephone number holds up no plan.
        parse, unit = parser_for(field), self.unit(column)
        if field.kind is ValueKind.MINUTES and (minutes := self.minutes(column)) is not None:
            return self.get(column, lambda _: parse(minutes))
        if field.kind is ValueKind.TIME:
            return self.get(column, lambda cell: parse_time(cell, unit))
        if (field.kind is ValueKind.WORDS or field.choices) and key(shown(self.cell(column))) not in (
            "v",
            "n",
        ):
            # A yes under "Dog" or "Female only" says what its heading says.
            if attempt(tick, self.cell(column)) is False:
                return None
            named = attempt(parse, self.table.title(column)) if attempt(tick, self.cell(column)) else None
            if named and (field.choices or named != (field.heading,)):
                return named
        return self.get(column, parse)

    def error(self, code: Code, cell: str, message: str, *remedies: Remedy) -> None:
        self.failed = True
        problem = Problem(message, Severity.ERROR, self.table.sheet.name, cell, self.visit_id, code=code)
        self.findings.row_error(problem, *remedies)

    def warn(self, code: Code, cell: str, message: str, *remedies: Remedy) -> None:
        problem = Problem(message, Severity.WARNING, self.table.sheet.name, cell, self.visit_id, code=code)
        self.findings.add(problem, *remedies)

    def tally(self, code: Code, message: str, where: Where | None = None, warn: bool = False) -> None:
        self._tally(code, message, where, Severity.WARNING if warn else Severity.NOTE)

    def fail(self, code: Code, message: str, where: Where) -> None:
        """One error for all the rows that share its cause."""
        self.failed = True
        self._tally(code, message, where, Severity.ERROR)

    def _tally(self, code: Code, message: str, where: Where | None, severity: Severity) -> None:
        cell = "" if where is None or self.column(where) is None else self.name(where)
        self.findings.tally(code, message, self.table.sheet.name, self.index, cell, severity)

    def removal(self) -> Remedy:
        blanks = {
            (self.table.sheet.name, cell_name(self.index, column)): None
            for column, cell in enumerate(self.table.sheet.rows[self.index])
            if cell is not None
        }
        return Remedy(f"Leave out row {self.index + 1}", lambda choices: choices.with_fixes(blanks))
