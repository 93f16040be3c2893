"""One line for the planner, with the buttons that lead on from it."""

from dataclasses import dataclass
from enum import Enum, auto


class Tone(Enum):
    PLAIN = auto()
    GOOD = auto()
    WARNING = auto()


class Step(Enum):
    """What a notice can offer. The name is that of a command, and the value is the text of its button."""

    OPEN = "Open a list…"
    TODAY = "Go to today"
    ADD_CARER = "Add a carer…"
    ADD_VISIT = "Add a visit…"
    REVIEW_LIST = "Check the list…"
    CHECK_ADDRESSES = "Find the addresses…"
    CHANGE_OFFICE = "Change the office…"
    PLAN = "Plan the {period}"
    IMPROVE = "Improve it"
    PLAN_FRESH = "Plan from a blank sheet"
    ALLOW_LEEWAY = "Allow leeway"
    SEE_BEFORE_AFTER = "See before and after"
    PLAN_AGAIN = "Plan again"
    STOP = "Stop"
    FIND_SLOT = "Find a slot…"
    SEE_FINDINGS = "See what to check"
    SEE_NOTES = "See which"
    SEE_CHANGES = "See who to tell"
    EXPORT = "Export to Excel…"
    LETTERS = "Make letters…"
    OPEN_EXPORT = "Open it"
    ROUTE_SHEETS = "Route sheets…"
    UNDO = "Undo"
    TAKE_OVER = "Take over…"
    WORK_HERE = "Work in it"
    TRY_AGAIN = "Try again"
    BACK = "Close it"
    DISMISS = "OK"

    @property
    def command(self) -> str:
        return self.name.lower()


@dataclass(frozen=True)
class Notice:
    text: str
    tone: Tone = Tone.PLAIN
    steps: tuple[Step, ...] = ()
