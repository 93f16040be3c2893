"""Collects the problems of one reading."""

from dataclasses import replace

from ras_desktop.day import Code, Problem, Severity
from ras_desktop.day.words import listed
from ras_desktop.importing.cells import cell_position
from ras_desktop.importing.choices import Remedy


class Findings:
    def __init__(self) -> None:
        self.remedies: dict[Problem, tuple[Remedy, ...]] = {}  # Of every problem, in the order found.
        self.of_rows: set[Problem] = set()  # Errors that go away if their row is left out.
        self.unsure = False  # Whether the planner should look at the columns.
        self._tallies: dict[tuple[str, Severity, str], list[tuple[int, str]]] = {}

    def add(self, problem: Problem, *remedies: Remedy) -> None:
        self.remedies[problem] = remedies

    def note(self, message: str) -> None:
        self.add(Problem(message, Severity.NOTE))

    def doubt(self, problem: Problem, *remedies: Remedy) -> None:
        """A problem that a look at the columns can settle."""
        self.add(problem, *remedies)
        self.unsure = True

    def row_error(self, problem: Problem, *remedies: Remedy) -> None:
        self.add(problem, *remedies)
        self.of_rows.add(problem)

    def tally(self, message: str, sheet: str, row: int, cell: str = "", warn: bool = False) -> None:
        """Counts a row towards one line for all rows of its kind. `{rows}` in the message names them."""
        severity = Severity.WARNING if warn else Severity.NOTE
        self._tallies.setdefault((message, severity, sheet), []).append((row + 1, cell))

    def problems(self, leave_out: bool = False) -> tuple[Problem, ...]:
        """Errors, then warnings, then notes, each in the order of their cells."""
        found = [
            replace(
                problem,
                severity=Severity.WARNING,
                message=f"Left out: {problem.message}",
                code=Code.ROW_LEFT_OUT,
            )
            if leave_out and problem in self.of_rows
            else problem
            for problem in self.remedies
        ]
        for (message, severity, sheet), places in self._tallies.items():
            rows = list(dict.fromkeys(row for row, _ in places))
            named = f"row{'s' if len(rows) > 1 else ''} {listed(rows)}"
            found.append(Problem(message.replace("{rows}", named), severity, sheet, places[0][1]))
        return tuple(sorted(found, key=_order))


def _order(problem: Problem) -> tuple[int, str, tuple[int, int]]:
    position = cell_position(problem.cell) if problem.cell else (-1, -1)
    return list(Severity).index(problem.severity), problem.sheet, position
