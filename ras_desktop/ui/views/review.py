"""The "How did we do?" dialog: a past plan beside the care system's actual times."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QTabWidget, QVBoxLayout, QWidget

from ras_desktop.day import Problem, Severity, Week
from ras_desktop.importing.past.actuals import read_actuals
from ras_desktop.planning.reviewing import wording
from ras_desktop.planning.reviewing.review import Review, review_days
from ras_desktop.task import Task
from ras_desktop.ui import theme
from ras_desktop.ui.importing.flow import LIST_FILTER
from ras_desktop.ui.importing.tables import Index, TextModel, fit_columns, row_view
from ras_desktop.ui.messages import choose_file, plain_label, temporary
from ras_desktop.ui.views.choices import work_out

TITLE = "How did we do?"


def show_review(parent: QWidget | None, week: Week) -> float | None:
    """Returns the travel factor that the planner adopts, if any."""
    path = choose_file(
        parent, "Choose the actual times: a client, a start and an end for each visit", LIST_FILTER
    )
    if path is None or not (found := work_out(parent, TITLE, lambda task: _review(path, week, task))):
        return None
    with temporary(HindsightDialog(parent, *found)) as dialog:
        return found[0].travel_factor if dialog.exec() else None


def _review(path: Path, week: Week, task: Task) -> tuple[Review, Sequence[Problem]]:
    actuals = read_actuals(path, week, task)
    return review_days(actuals.days, task), actuals.problems


class _TableModel(TextModel):
    def __init__(self, parent: QWidget, table: wording.ReviewTable) -> None:
        super().__init__(parent, table.headings)
        self._worse = table.worse
        self.show(table.rows)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.ForegroundRole and index.row() in self._worse:
            return theme.colours().danger
        return super().data(index, role)


class HindsightDialog(QDialog):
    """Accepted if the planner adopts the travel factor."""

    def __init__(self, parent: QWidget | None, review: Review, problems: Sequence[Problem]) -> None:
        super().__init__(parent)
        self.setWindowTitle(TITLE)
        self.headline = plain_label(wording.headline(review))
        theme.set_role(self.headline, "heading")
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Ways to look at the punctuality")
        for table in wording.tables(review):
            view = row_view(_TableModel(self, table), table.title)
            fit_columns(view)
            self.tabs.addTab(view, table.title)
        remarks = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        remarks.setAccessibleName("How the file was read")
        remarks.setPlainText("\n".join(map(str, problems)))
        warnings = sum(problem.severity is Severity.WARNING for problem in problems)
        self.tabs.addTab(remarks, f"The file: {warnings} to check" if warnings else "The file")

        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, self)
        self.adopt = buttons.addButton(
            f"&Use travel factor {review.travel_factor or 1:g}", QDialogButtonBox.ButtonRole.AcceptRole
        )
        theme.make_primary(self.adopt)
        self.adopt.setVisible(review.travel_factor is not None)
        self.adopt.setAutoDefault(False)
        buttons.button(QDialogButtonBox.StandardButton.Close).setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        layout = QVBoxLayout(self)
        layout.addWidget(self.headline)
        layout.addWidget(plain_label(wording.punctuality(review)))
        layout.addWidget(self.tabs, 1)
        layout.addWidget(plain_label(wording.travel(review)))
        layout.addWidget(buttons)
        self.resize(960, 620)
