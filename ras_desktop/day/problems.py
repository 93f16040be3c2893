"""What the planner should know about a list: faults, doubts and defaults."""

from dataclasses import dataclass
from enum import StrEnum, auto


class Severity(StrEnum):
    ERROR = "error"  # A value cannot be used. Planning waits until it is put right.
    WARNING = "warning"  # Usable, but probably not what was meant.
    NOTE = "note"  # A default that was taken, or something that was skipped.


class Code(StrEnum):
    """What a problem is about. Logic goes by this, never by the message."""

    OTHER = auto()

    # Reading a list.
    ROW_LEFT_OUT = auto()

    # Finding addresses.
    ADDRESS_TO_CHECK = auto()
    NO_MAP = auto()
    NO_POSTCODE_TABLE = auto()
    ONLY_DISTRICTS = auto()
    OFF_THE_MAP = auto()

    # The day as a whole.
    NO_PLACE = auto()
    OFFICE_UNKNOWN = auto()
    OFFICE_FAR = auto()
    HOME_UNKNOWN = auto()
    HOME_FAR = auto()
    TABLE_FOR_OTHER_TRANSPORT = auto()


@dataclass(frozen=True)
class Problem:
    """The message gives the cause and the remedy. `sheet` and `cell` are empty where none applies."""

    message: str
    severity: Severity = Severity.ERROR
    sheet: str = ""
    cell: str = ""
    visit_id: str = ""
    code: Code = Code.OTHER

    def __str__(self) -> str:
        where = ", ".join(
            filter(None, (self.sheet and f"sheet {self.sheet}", self.cell and f"cell {self.cell}"))
        )
        return f"{where}: {self.message}" if where else self.message
