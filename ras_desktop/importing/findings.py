"""Collects the problems and questions of one reading."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ras_desktop.day import Code, Problem, Severity
from ras_desktop.day.words import listed
from ras_desktop.importing.cells import cell_position
from ras_desktop.importing.choices import Question, Remedy

_MOST_ALIKE = 5  # More problems than this with one cause become one.
_MOST_WORDS = 15  # Each unknown word is a cause of its own, until they are plainly no codes.


class Findings:
    def __init__(self, answers: Mapping[str, str] | None = None) -> None:
        self.remedies: dict[Problem, tuple[Remedy, ...]] = {}  # Of every problem, in the order found.
        self.of_rows: set[Problem] = set()  # Errors that go away if their row is left out.
        self.unsure = False  # Whether the planner should look at the columns.
        self.questions: dict[str, Question] = {}  # By key, the answered ones too.
        self.answers = dict(answers or {})
        self._tallies: dict[Problem, dict[int, str]] = {}
        self._seen: set[Problem] = set()

    @property
    def has_errors(self) -> bool:
        return any(problem.severity is Severity.ERROR for problem in (*self.remedies, *self._tallies))

    def add(self, problem: Problem, *remedies: Remedy) -> None:
        # A row that counts on several days has another visit on each, and one problem.
        if (anonymous := replace(problem, visit_id="")) not in self._seen:
            self._seen.add(anonymous)
            self.remedies[problem] = remedies

    def note(self, code: Code, message: str) -> None:
        self.add(Problem(message, Severity.NOTE, code=code))

    def warn(self, code: Code, message: str, sheet: str = "", cell: str = "") -> None:
        self.add(Problem(message, Severity.WARNING, sheet, cell, code=code))

    def doubt(self, problem: Problem, *remedies: Remedy) -> None:
        """A problem that a look at the columns can settle."""
        self.add(problem, *remedies)
        self.unsure = True

    def row_error(self, problem: Problem, *remedies: Remedy) -> None:
        self.add(problem, *remedies)
        self.of_rows.add(problem)

    def ask(self, question: Question) -> str | None:
        """The planner's answer, given now or for an earlier list."""
        self.questions.setdefault(question.key, question)
        return self.answers.get(question.key) or None

    def tally(
        self,
        code: Code,
        message: str,
        sheet: str,
        row: int,
        cell: str = "",
        severity: Severity = Severity.NOTE,
    ) -> None:
        """Counts a row towards one line for all rows of its kind. `{rows}` in the message names them."""
        self._tallies.setdefault(Problem(message, severity, sheet, code=code), {}).setdefault(row, cell)

    def problems(self, leave_out: bool = False) -> tuple[Problem, ...]:
        """Errors, then warnings, then notes, each in the order of their cells."""
        found = list(self.remedies)
        for kind, cells in self._tallies.items():
            before, _, after = kind.message.rpartition("{rows}")
            found.append(replace(kind, message=before + _rows(sorted(cells)) + after, cell=cells[min(cells)]))
            if kind.severity is Severity.ERROR:
                self.of_rows.add(found[-1])
        alike: dict[tuple[object, ...], list[Problem]] = {}
        for problem in sorted(found, key=_order):
            alike.setdefault(_cause(problem), []).append(problem)
        found = [problem for group in alike.values() for problem in self._merged(group)]
        if leave_out:
            found = [_left_out(problem) if problem in self.of_rows else problem for problem in found]
        return tuple(sorted(found, key=_order))

    def _merged(self, group: Sequence[Problem]) -> Sequence[Problem]:
        first, *rest = group
        if not first.cell or len(group) <= (_MOST_WORDS if first.code is Code.UNKNOWN_WORD else _MOST_ALIKE):
            return group
        cells = listed([problem.cell for problem in rest])
        merged = replace(
            first, message=f"{first.message} The like holds for {len(rest):,} more cells: {cells}."
        )
        self.remedies[merged] = self.remedies.get(first, ())
        if first in self.of_rows:
            self.of_rows.add(merged)
        return [merged]


def _cause(problem: Problem) -> tuple[object, ...]:
    """Equal for what is said in one way about the cells of a sheet, whatever they hold."""
    if problem.code in (Code.COLUMN_UNUSED, Code.COLUMN_GUESSED):
        return (problem,)
    return problem.code, problem.severity, problem.sheet, re.sub(r"“.*?”|[\d.,:]+", "", problem.message)


def _rows(rows: Sequence[int]) -> str:
    return f"row{'s' if len(rows) > 1 else ''} {listed([row + 1 for row in rows])}"


def _left_out(error: Problem) -> Problem:
    return replace(
        error, severity=Severity.WARNING, message=f"Left out: {error.message}", code=Code.ROW_LEFT_OUT
    )


def _order(problem: Problem) -> tuple[int, str, tuple[int, int]]:
    position = cell_position(problem.cell) if problem.cell else (-1, -1)
    return list(Severity).index(problem.severity), problem.sheet, position
