"""Lists a list's problems by cell, and lets the planner put them right on the spot."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QDialog,
    QHBoxLayout,
    QPushButton,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from ras_desktop.day import Problem, Severity
from ras_desktop.day.words import counted
from ras_desktop.importing.choices import Choices
from ras_desktop.importing.reading import Reading
from ras_desktop.ui.importing.cells import CellModel
from ras_desktop.ui.importing.columns import ask_columns
from ras_desktop.ui.importing.days import ask_day
from ras_desktop.ui.importing.questions import ask_questions
from ras_desktop.ui.importing.tables import Index, TextModel, fit_columns, row_view, tidy
from ras_desktop.ui.importing.work import with_choices
from ras_desktop.ui.messages import label_for, menu_text, plain_label
from ras_desktop.ui.theme import colours, make_primary, set_role

_KINDS = {Severity.ERROR: "Must be fixed", Severity.WARNING: "Please check", Severity.NOTE: "Note"}
_MOST_REMEDIES = 2


class _ProblemModel(TextModel):
    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.ForegroundRole and index.column() == 0:
            tints = (colours().danger, colours().warning, colours().muted)
            return dict(zip(_KINDS.values(), tints, strict=True))[self.rows[index.row()][0]]
        return super().data(index, role)


def _button(text: str = "") -> QPushButton:
    button = QPushButton(text)
    button.setAutoDefault(False)
    return button


class ProblemsDialog(QDialog):
    """Accepted only with a `reading` that has no errors."""

    def __init__(self, parent: QWidget | None, reading: Reading) -> None:
        super().__init__(parent)
        self.setWindowTitle("Check the list")
        self.reading = reading
        self._earlier: list[Reading] = []
        self.summary, self.detail = plain_label(), plain_label()
        self._problem_model = _ProblemModel(self, ("Kind", "Where", "What to do"))
        self.problems = row_view(self._problem_model, "Problems")
        self.cells, self.grid, self.sheet = CellModel(self), QTableView(), QComboBox()
        self.remedies = [_button() for _ in range(_MOST_REMEDIES)]
        self.change_columns, self.change_day = _button("Co&lumns…"), _button("&Day…")
        self.change_answers = _button("&Questions…")
        self.undo, self.leave_out = _button("&Undo"), _button("Leave &out what is wrong")
        self.ok, self._cancel = _button("&Continue"), _button("Cancel")
        self._lay_out()
        self._connect()
        self._show(0)
        self.resize(1040, 660)

    def _lay_out(self) -> None:
        self.grid.setModel(self.cells)
        self.grid.setAccessibleName("The cells of the list")
        self.grid.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.grid.horizontalHeader().setDefaultAlignment(
            Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        )
        tidy(self.grid)
        self.sheet.addItems([sheet.name for sheet in self.reading.book.sheets])
        self.undo.setShortcut(QKeySequence.StandardKey.Undo)
        self.ok.setDefault(True)
        make_primary(self.ok)
        self.detail.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 6)
        advice, above, below = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        advice.addWidget(self.detail, 1)
        for button in self.remedies:
            advice.addWidget(button)
        above.addWidget(
            label_for("&Type in a cell to correct it. Your file itself is not changed.", self.grid), 1
        )
        above.addWidget(label_for("&Sheet:", self.sheet))
        above.addWidget(self.sheet)
        for button in (self.change_columns, self.change_day, self.change_answers, self.undo):
            below.addWidget(button)
        below.addStretch()
        for button in (self.leave_out, self.ok, self._cancel):
            below.addWidget(button)
        layout = QVBoxLayout(self)
        layout.addWidget(self.summary)
        layout.addWidget(self.problems, 2)
        layout.addLayout(advice)
        layout.addLayout(above)
        layout.addWidget(self.grid, 3)
        layout.addLayout(below)

    def _connect(self) -> None:
        self.problems.selectionModel().currentRowChanged.connect(self._show_problem)
        self.problems.doubleClicked.connect(self._edit_cell)
        self.sheet.currentIndexChanged.connect(self._show_sheet)
        # Queued, since reading again resets the grid whose editor is still handing in its text.
        self.cells.typed.connect(self._fix, Qt.ConnectionType.QueuedConnection)
        for button in self.remedies:
            button.clicked.connect(self._apply_remedy)
        self.change_columns.clicked.connect(self._ask_columns)
        self.change_day.clicked.connect(self._ask_day)
        self.change_answers.clicked.connect(self._ask_questions)
        self.undo.clicked.connect(self._undo)
        self.leave_out.clicked.connect(self._leave_out)
        self.ok.clicked.connect(self.accept)
        self._cancel.clicked.connect(self.reject)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_problem()  # Only now does the grid know how much fits.

    def accept(self) -> None:
        if not self.reading.has_errors:
            super().accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """As in Excel, Enter in the grid ends an edit and not the dialog, and Delete empties the cell."""
        in_grid = self.grid.hasFocus() or self.grid.isAncestorOf(self.focusWidget())
        if in_grid and event.key() == Qt.Key.Key_Delete and self.grid.currentIndex().isValid():
            self.cells.setData(self.grid.currentIndex(), "")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and (in_grid or self.reading.has_errors):
            if self.problems.hasFocus():
                self._edit_cell()
            elif isinstance(focused := self.focusWidget(), QPushButton):
                focused.click()
        else:
            super().keyPressEvent(event)

    @property
    def _problem(self) -> Problem | None:
        index = self.problems.currentIndex()
        return self.reading.problems[index.row()] if index.isValid() else None

    def _show(self, line: int) -> None:
        reading = self.reading
        errors = sum(problem.severity is Severity.ERROR for problem in reading.problems)
        visits = f"{counted(sum(len(each.day.visits) for each in reading.week.days), 'visit')} read."
        self.summary.setText(
            f"{visits} {counted(errors, 'problem')} must be fixed before planning."
            if errors
            else f"{visits} Nothing stands in the way of planning."
        )
        set_role(self.summary, "danger-banner" if errors else "good-banner")
        several = len(reading.book.sheets) > 1
        self._problem_model.show(
            [
                (_KINDS[p.severity], f"{p.sheet * several} {p.cell}".strip(), p.message)
                for p in reading.problems
            ]
        )
        fit_columns(self.problems)
        self.ok.setEnabled(not errors)
        self.leave_out.setVisible(bool(errors) and reading.can_leave_out)
        self.change_day.setVisible(len(reading.days) > 1)
        self.change_answers.setVisible(bool(reading.questions))
        self.undo.setEnabled(bool(self._earlier))
        if not self._earlier:
            with QSignalBlocker(self.sheet):
                self.sheet.setCurrentText(reading.table.sheet.name)
        self._show_sheet()
        self.problems.selectRow(min(line, len(reading.problems) - 1))
        self._show_problem()

    def _show_sheet(self) -> None:
        reading = self.reading
        sheet, before = reading.book.sheets[self.sheet.currentIndex()], self.cells.sheet.name
        tables = filter(None, (reading.table, reading.carer_table))
        headings = next((table.headings for table in tables if table.sheet.name == sheet.name), ())
        self.cells.show(sheet, headings, reading.problems, reading.choices.fixes)
        if sheet.name != before:
            fit_columns(self.grid)

    def _show_problem(self) -> None:
        problem = self._problem
        self.detail.setText(problem.message if problem else "")
        remedies = self.reading.remedies.get(problem, ()) if problem else ()
        for number, button in enumerate(self.remedies):
            button.setVisible(number < len(remedies))
            if number < len(remedies):
                button.setText(menu_text(remedies[number].label))
        if problem and problem.cell:
            self.sheet.setCurrentText(problem.sheet)
            self._go_to(problem.cell)

    def _go_to(self, cell: str) -> None:
        self.grid.setCurrentIndex(self.cells.index_of(cell))
        self.grid.horizontalScrollBar().setValue(0)  # The client's name is mostly on the left.
        self.grid.scrollTo(self.grid.currentIndex())

    def _edit_cell(self) -> None:
        if self._problem and self._problem.cell:
            self._show_problem()
            self.grid.setFocus()
            self.grid.edit(self.grid.currentIndex())

    def _take(self, reading: Reading | None) -> None:
        if reading and reading.needs_day and reading.days:
            reading = ask_day(self, reading)
        if reading:
            line = max(self.problems.currentIndex().row(), 0)
            self._earlier.append(self.reading)
            self.reading = reading
            # The next problem moves up into the line of the one that was solved.
            self._show(line if line < sum(p.severity is not Severity.NOTE for p in reading.problems) else 0)

    def _choose(self, choices: Choices) -> None:
        self._take(with_choices(self, self.reading, choices))

    def _fix(self, sheet: str, cell: str, text: str) -> None:
        self._choose(self.reading.choices.with_fixes({(sheet, cell): text.strip() or None}))
        if not self.reading.has_errors and self.cells.sheet.name == sheet:
            self._go_to(cell)

    def _apply_remedy(self) -> None:
        number = next(n for n, button in enumerate(self.remedies) if button is self.sender())
        if self._problem:
            self._choose(self.reading.remedies[self._problem][number].apply(self.reading.choices))

    def _ask_columns(self) -> None:
        self._take(ask_columns(self, self.reading))

    def _ask_day(self) -> None:
        self._take(ask_day(self, self.reading))

    def _ask_questions(self) -> None:
        self._take(ask_questions(self, self.reading, again=True))

    def _undo(self) -> None:
        self.reading = self._earlier.pop()
        self._show(0)

    def _leave_out(self) -> None:
        self._choose(replace(self.reading.choices, leave_out_errors=True))
        self.accept()
