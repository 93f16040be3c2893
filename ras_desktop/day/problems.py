"""What the planner should know about a list: faults, doubts and defaults."""

from dataclasses import dataclass
from enum import StrEnum


class Severity(StrEnum):
    ERROR = "error"  # A value cannot be used. Planning waits until it is put right.
    WARNING = "warning"  # Usable, but probably not what was meant.
    NOTE = "note"  # A default that was taken, or something that was skipped.


@dataclass(frozen=True)
class Problem:
    """The message gives the cause and the remedy. `sheet` and `cell` are empty where none applies."""

    message: str
    severity: Severity = Severity.ERROR
    sheet: str = ""
    cell: str = ""
    visit_id: str = ""

    def __str__(self) -> str:
        where = ", ".join(
            filter(None, (self.sheet and f"sheet {self.sheet}", self.cell and f"cell {self.cell}"))
        )
        return f"{where}: {self.message}" if where else self.message
