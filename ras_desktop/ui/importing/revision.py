"""Shows what a revised list changes, and asks where it disagrees with the desk."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Generic, TypeVar

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from ras_desktop.day.words import counted, listed, short_date
from ras_desktop.errors import Cancelled
from ras_desktop.office import Office
from ras_desktop.office.lists.copies import TakeCopy
from ras_desktop.office.lists.differences import Difference, Kind, differences
from ras_desktop.office.lists.merging import TakeList
from ras_desktop.office.lists.questions import Interview, Question
from ras_desktop.office.record.shelves import LISTED
from ras_desktop.ui.forms.form import label_in_role
from ras_desktop.ui.importing.buttons import closing_buttons
from ras_desktop.ui.importing.picker import Picker
from ras_desktop.ui.messages import plain_label, temporary
from ras_desktop.ui.panels.columns import TableCell, TableColumn
from ras_desktop.ui.panels.table import Table

T = TypeVar("T", bound=TakeList | TakeCopy)

_COLOURS = {Kind.DROPPED: "danger", Kind.ADDED: "accent", Kind.CHANGED: ""}
_MOST_ROWS_WRAPPED = 300
_FEWEST_LOST, _MOST_LOST = 5, 0.25  # Dropped visits, and their share, from which the list is in doubt.


def review_changes(parent: QWidget | None, office: Office, taking: T) -> tuple[T, list[Difference]]:
    """The list with the planner's answers, and what it changes. Raises `Cancelled` if it is turned down."""
    with temporary(RevisionDialog(parent, office, taking)) as dialog:
        if (dialog.changes or dialog.questions) and not dialog.exec():
            raise Cancelled
        return dialog.answered(), dialog.changes


class RevisionDialog(QDialog, Generic[T]):
    def __init__(self, parent: QWidget | None, office: Office, taking: T) -> None:
        super().__init__(parent)
        self._office, self._taking = office, taking
        self._answers: dict[str, bool] = {}
        self.changes: list[Difference] = []
        self.questions: list[Question] = []
        self.boxes: list[Picker] = []  # One for each question.
        self.setWindowTitle(f"What changes on {listed(list(map(short_date, taking.dates)), 2)}")
        has_days = len(taking.dates) > 1
        self.asked = Table("Questions", _question_columns(has_days), lambda each: each.key, sortable=False)
        self.table = Table("Changes", _change_columns(has_days), lambda each: each)
        self._ask, self._summary = label_in_role("", "warning-banner"), plain_label()
        self._losses = label_in_role("", "warning-banner")
        buttons, self.ok = closing_buttons(self, "&Take it in")
        self._cancel = buttons.button(QDialogButtonBox.StandardButton.Cancel)
        self._usual = self.ok  # What Enter presses.
        layout = QVBoxLayout(self)
        for widget, stretch in (
            (self._losses, 0),
            (self._ask, 0),
            (self.asked, 2),
            (self._summary, 0),
            (self.table, 3),
            (buttons, 0),
        ):
            layout.addWidget(widget, stretch)
        self.resize(1000, 600)
        self._try()
        self._usual.setFocus()

    def answered(self) -> T:
        answers = {question.key: question.answer for question in self.questions} | self._answers
        return replace(self._taking, interview=Interview(answers))

    def _try(self) -> None:
        """An answer about who is who can change all the rest."""
        record, trial = self._office.record, replace(self._taking, interview=Interview(self._answers))
        self.changes = differences(record, self._office.tried(trial), trial.dates)
        questions = list(trial.interview.questions.values())
        if [each.key for each in questions] != [each.key for each in self.questions]:
            self.questions = questions
            self._show_questions()
        for widget in (self._ask, self.asked):
            widget.setVisible(bool(questions))
        _show(self.table, self.changes)
        pages = [page for date in trial.dates if (page := record.find(LISTED, date))]
        self.table.setVisible(bool(self.changes))
        self._summary.setVisible(bool(pages))
        kept = " All else that you changed here stays." if isinstance(trial, TakeList) else ""
        what = (
            f"This makes {counted(len(self.changes), 'change')}." if self.changes else "Nothing else changes."
        )
        self._summary.setText(what + kept)
        self._warn_of_losses(sum(len(page.visits) for page in pages))
        text = "The list and the office say different things. Check the answer in each of these lines."
        if any(page.is_from_copy for page in pages):
            text += " A saved day does not show which facts were changed at the desk, so these are guesses."
        self._ask.setText(text)

    def _warn_of_losses(self, visits: int) -> None:
        """An export that was cut short or filtered looks like a list that drops most visits."""
        lost = sum(len(row.dates) for row in self.changes if row.kind is Kind.DROPPED and row.what == "Visit")
        is_much = lost >= _FEWEST_LOST and lost > _MOST_LOST * visits
        self._losses.setText(f"This takes {lost} of the {visits} visits off. Check that the list is whole.")
        self._losses.setVisible(is_much)
        self._usual = self._cancel if is_much else self.ok
        self._usual.setDefault(True)

    def _show_questions(self) -> None:
        _show(self.asked, self.questions)
        self.boxes = []
        for row, question in enumerate(self.questions):
            box = Picker(f"Answer for {question.who}, {question.what}")
            box.addItems(question.ask.value)
            box.setCurrentIndex(0 if self._answers.get(question.key, question.answer) else 1)
            box.activated.connect(partial(self._answer, question))
            self.asked.setIndexWidget(self.asked.model().index(row, self.asked.column("Answer")), box)
            self.boxes.append(box)

    def _answer(self, question: Question, index: int) -> None:
        self._answers[question.key] = index == 0
        self._try()


def _show(table: Table[Any], rows: Sequence[object]) -> None:
    table.wrap_rows(len(rows) <= _MOST_ROWS_WRAPPED)
    table.show_rows(rows)
    table.show_used_columns(rows)
    table.fit_columns()


def _question_columns(has_days: bool) -> list[TableColumn[Question]]:
    return [
        TableColumn("Answer", lambda _: TableCell(), least_width=20),
        TableColumn(
            "Day",
            lambda q: TableCell(short_date(q.date) if q.date else ""),
            used=lambda q: has_days and q.date,
        ),
        TableColumn("Who", lambda question: TableCell(question.who)),
        TableColumn("What", lambda question: TableCell(question.what)),
        TableColumn("In the office", lambda question: _value(question.here)),
        TableColumn("In the list", lambda question: _value(question.in_list)),
    ]


def _change_columns(has_days: bool) -> list[TableColumn[Difference]]:
    return [
        TableColumn("Change", lambda row: TableCell(row.kind, colour=_COLOURS[row.kind])),
        TableColumn(
            "Day", lambda row: TableCell(listed(list(map(short_date, row.dates)), 2)), used=lambda _: has_days
        ),
        TableColumn("Who", lambda row: TableCell(row.who)),
        TableColumn("What", lambda row: TableCell(row.what)),
        TableColumn("Was", lambda row: TableCell() if row.kind is Kind.ADDED else _value(row.before)),
        TableColumn("Becomes", lambda row: TableCell() if row.kind is Kind.DROPPED else _value(row.after)),
    ]


def _value(text: str) -> TableCell:
    return TableCell(text) if text else TableCell("none", colour="muted")
