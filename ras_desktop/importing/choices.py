"""The planner's answers to what a list leaves open."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ras_desktop.importing.cells import Cell
from ras_desktop.importing.fields import Field
from ras_desktop.importing.values.durations import Unit

NO_HEADINGS = -1


@dataclass(frozen=True)
class Choices:
    """Whatever is None or empty is found out from the list. Rows and columns count from 0."""

    sheet: str | None = None
    header_row: int | None = None  # `NO_HEADINGS` if the list has none.
    columns: Mapping[int, Field] | None = None  # All the columns that are used.
    units: Mapping[int, Unit] = field(default_factory=dict)  # By column.
    day: datetime.date | str | None = None  # Text is a date, a weekday, "today" or "tomorrow".
    day_first: bool | None = None  # Whether 01/02/2027 is in February.
    encoding: str | None = None
    fixes: Mapping[tuple[str, str], Cell] = field(default_factory=dict)  # By sheet and cell.
    leave_out_errors: bool = False
    history: Path | None = None  # Past visits, in place of those remembered.

    def with_fixes(self, fixes: Mapping[tuple[str, str], Cell]) -> "Choices":
        return replace(self, fixes={**self.fixes, **fixes})


@dataclass(frozen=True)
class Remedy:
    """An answer to a problem that takes one click."""

    label: str
    apply: Callable[[Choices], Choices]
