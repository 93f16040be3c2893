"""Finds a duration for a visit that the list gives none."""

from collections.abc import Iterable, Mapping

from ras_desktop.day import Code, Source
from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.choices import Question
from ras_desktop.importing.dating.days import Occurrence
from ras_desktop.importing.layout.meanings import NAMES, Meaning
from ras_desktop.importing.layout.occasions import Aspect
from ras_desktop.importing.past.learning import History
from ras_desktop.importing.records.rows import ListRow, Where
from ras_desktop.importing.values import parse_duration
from ras_desktop.importing.values.text import attempt, key, quoted

_MOST_KINDS_OF_CALL = 12
_FEW = 5  # Empty cells that are quicker typed in than asked about.


def parse_length(cell: Cell) -> float:
    if not (minutes := parse_duration(cell)):
        raise UserError("A visit takes some time. Type minutes, like 30.")
    return minutes


def parse_durations(texts: Iterable[str]) -> dict[str, float]:
    """`Choices.durations`, from `30` for all visits and `Lunch=20` for one kind of call."""
    parts = (text.rpartition("=") for text in texts)
    return {call: parse_length(minutes) for call, _, minutes in parts}


class MissingDurations:
    """From the client's past visits, or else from the planner: for each kind of call, or for all."""

    def __init__(self, history: History, given: Mapping[str, float]) -> None:
        self._history = history
        self._given = {key(call): minutes for call, minutes in given.items()}
        self._calls: set[str] = set()
        self._is_common: dict[str, bool] = {}  # By sheet.

    def of(
        self, row: ListRow, occurrence: Occurrence, client: str, client_id: str, call: str
    ) -> tuple[float | None, Source]:
        """Without a duration, the row has failed."""
        if learned := self._history.usual_duration(client, client_id):
            return learned, Source.LEARNED
        own: tuple[Where, ...] = (
            occurrence.columns.get(Aspect.LENGTH, -1),
            Meaning.DURATION,
            *occurrence.columns.values(),
        )
        where = next(
            each for each in (*own, Meaning.END, Meaning.START, *NAMES) if row.column(each) is not None
        )
        is_common = self._is_common_in(row)
        minutes = (
            self._given.get(key(call))
            or self._given.get("")
            or (self._asked(row, call) if is_common else None)
        )
        if minutes:
            row.tally(
                Code.DEFAULT_TAKEN,
                f"No duration in {{rows}}: {minutes:g} minutes were taken, as you said.",
                where,
            )
        elif is_common:
            message = (
                "No duration is given in {rows}. Say how long a visit takes (for ras: --duration 30), or "
                "give "
                "the minutes in a column Duration (min)."
            )
            row.fail(Code.NO_DURATION, message, where)
        else:
            message = f"{quoted(client)} has no duration. Type the minutes, like 30."
            row.error(Code.MISSING_VALUE, row.name(where), message, row.removal())
        return minutes, Source.GIVEN

    def _is_common_in(self, row: ListRow) -> bool:
        table = row.table
        if table.sheet.name not in self._is_common:
            column = table.column(Meaning.DURATION, Meaning.END)
            filled = 0 if column is None else len(table.cells(column))
            self._is_common[table.sheet.name] = not filled or len(table.rows) - filled > _FEW
        return self._is_common[table.sheet.name]

    def _asked(self, row: ListRow, call: str) -> float | None:
        general = _question("", "How long does a visit take, where the list does not say?")
        own, known = _question(call, f"And the call {quoted(call)}, if that differs?"), row.findings.answers
        is_needless = known.get(own.key) and not known.get(general.key)
        answer = None if is_needless else row.findings.ask(general)
        if is_needless:
            own = _question(call, f"How long does the call {quoted(call)} take?")
        if key(call) and (is_needless or key(call) in self._calls or len(self._calls) < _MOST_KINDS_OF_CALL):
            self._calls.add(key(call))
            answer = row.findings.ask(own) or answer
        return attempt(parse_length, answer)


def _question(call: str, text: str) -> Question:
    return Question(
        about=("duration", key(call)),
        text=text,
        typed="Minutes",
        example="30",
        parse=parse_length,
        is_optional=True,
    )
