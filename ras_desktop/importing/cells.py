"""The cells of any file, in one form, and the limits on how many there may be."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ras_desktop.day import Problem
from ras_desktop.errors import UserError

MAX_FILE_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 200_000  # Filled rows of one sheet.
MAX_COLUMNS = 16_384
MAX_CELLS = 26_000_000  # Of one sheet: travel times between 5,000 places fit.


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds something, but no value: an error, or a formula that was never calculated."""

    shown: str
    message: str


class UnknownWord(Unreadable):
    """Stands in for a word that the planner has yet to explain."""


NO_RESULT = Unreadable(
    "=…",
    "This cell holds a formula with no stored value. Open the file in Excel and save it again, "
    "or type the value.",
)

ERROR_CODE = re.compile(
    r"#(N/A|N/B|NV|(DIV|DEEL)/0!|(VALUE|WAARDE|WERT|REF|VERW|BEZUG|NUM|GETAL|ZAHL|NULL|LEEG|SPILL|CALC)!"
    r"|(NAME|NAAM)\?)|Err:\d{3}"
)

Cell = str | float | bool | datetime.date | datetime.time | datetime.timedelta | Unreadable | None


def error_cell(code: str) -> Unreadable:
    return Unreadable(code, f"This cell holds the error {code}. Repair its formula, or type the value.")


class TooLarge(UserError):
    """Past a limit. The message completes a sentence that starts with the file's name."""

    def __init__(self, what: str) -> None:
        super().__init__(f"is too large: {what}. Export fewer days or columns, and open that file.")


def too_many_rows() -> TooLarge:
    return TooLarge(f"a sheet has more than {MAX_ROWS:,} rows")


def column_letters(column: int) -> str:
    """`A` for column 0."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def cell_name(row: int, column: int) -> str:
    """`A1` for row 0, column 0."""
    return f"{column_letters(column)}{row + 1}"


def cell_position(name: str) -> tuple[int, int]:
    """Row and column of a name like `D7`."""
    match = re.fullmatch(r"([A-Z]{1,3})([0-9]{1,7})", name)
    if not match:
        raise ValueError("not the name of a cell")
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1


@dataclass
class ListSheet:
    """Only filled rows are kept, by their index from 0 and in order. A row ends at its last filled cell."""

    name: str
    rows: dict[int, list[Cell]] = field(default_factory=dict)
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)  # Row and column of struck-out cells.
    spans: dict[tuple[int, int], int] = field(default_factory=dict)  # Merged cells: the last column of each.
    width: int | None = None  # Of separated text: how many values its line of headings has.
    _size: int = 0

    def add_row(self, index: int, cells: list[Cell], hidden: bool = False) -> None:
        while cells and (cells[-1] is None or (isinstance(cells[-1], str) and not cells[-1].strip())):
            cells.pop()
        if not cells:
            return
        self.rows[index] = cells
        self._size += len(cells)
        if hidden:
            self.hidden_rows.add(index)
        if len(self.rows) > MAX_ROWS:
            raise too_many_rows()
        if self._size > MAX_CELLS or len(cells) > MAX_COLUMNS:
            raise TooLarge(f"a sheet has more than {MAX_CELLS:,} cells or {MAX_COLUMNS:,} columns")

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        """A cell that is merged downwards counts for each filled row beside it."""
        if right > left:
            self.spans[top, left] = right
        if (value := self.cell(top, left)) is not None:
            for row in range(top + 1, min(bottom, top + MAX_ROWS) + 1):
                if row in self.rows:
                    self.rows[row] = _with_cell(self.rows[row], left, value)

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows.get(row, ())
        return cells[column] if column < len(cells) else None

    def with_fixes(self, fixes: Mapping[tuple[str, str], Cell]) -> "ListSheet":
        """A copy with the planner's corrections, which are keyed by sheet and cell."""
        own = {cell_position(cell): value for (sheet, cell), value in fixes.items() if sheet == self.name}
        if not own:
            return self
        return replace(self.with_cells(own), struck=self.struck - own.keys())

    def with_cells(self, cells: Mapping[tuple[int, int], Cell]) -> "ListSheet":
        rows = dict(self.rows)
        for (row, column), value in cells.items():
            rows[row] = _with_cell(rows.get(row, []), column, value)
        return replace(self, rows=dict(sorted(rows.items())))


def _with_cell(cells: list[Cell], column: int, value: Cell) -> list[Cell]:
    return [*cells[:column], *[None] * (column - len(cells)), value, *cells[column + 1 :]]


@dataclass(frozen=True)
class ListBook:
    """A file's sheets, with what is worth saying about how it was opened."""

    name: str
    sheets: tuple[ListSheet, ...]
    problems: tuple[Problem, ...] = ()
    text: bytes | None = None  # The content, if its encoding was a guess that the planner may overrule.
