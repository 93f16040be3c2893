"""What the dialogs that set alternatives side by side share."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from ras_desktop.errors import Cancelled, UserError
from ras_desktop.task import Task
from ras_desktop.ui import theme
from ras_desktop.ui.messages import warn
from ras_desktop.ui.worker import run_with_progress

T = TypeVar("T")


def work_out(parent: QWidget | None, title: str, work: Callable[[Task], T]) -> T | None:
    """None if the planner cancelled, or has been told why it cannot be done."""
    try:
        return run_with_progress(parent, title, work)
    except Cancelled:
        return None
    except UserError as error:
        warn(parent, title, str(error))
        return None


def plain_table(name: str) -> QTableWidget:
    """One to read."""
    table = QTableWidget()
    _for_reading(table, name)
    table.setAlternatingRowColors(True)
    return table


def _for_reading(table: QTableWidget, name: str) -> None:
    table.setAccessibleName(name)
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setTabKeyNavigation(False)
    table.setShowGrid(False)
    table.setWordWrap(False)
    for header in (table.horizontalHeader(), table.verticalHeader()):
        header.setHighlightSections(False)
        header.setSectionsClickable(False)


class ChoiceTable(QTableWidget):
    """A few rows, all in view, of which one is selected. All columns but the first hold figures."""

    def __init__(self, name: str, headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        super().__init__(len(rows), len(headers))
        _for_reading(self, name)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for column, header in enumerate(headers):
            self.setHorizontalHeaderItem(column, _item(header, column))
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts):
                self.setItem(row, column, _item(text, column))
            if 1 < len(texts) < len(headers):
                self.setSpan(row, len(texts) - 1, 1, len(headers) - len(texts) + 1)
        top, side = self.horizontalHeader(), self.verticalHeader()
        top.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        side.hide()
        side.setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.ensurePolished()
        self.setFixedHeight(top.sizeHint().height() + side.length() + 2 * self.frameWidth())

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Each column gets what it needs, and an equal share of what is left."""
        super().resizeEvent(event)
        columns, room = range(self.columnCount()), self.viewport().width()
        needs = [max(self.sizeHintForColumn(c), self.horizontalHeader().sectionSizeHint(c)) for c in columns]
        share, remainder = divmod(room - sum(needs), len(needs))
        for column, need in enumerate(needs):
            self.setColumnWidth(column, need + share + (column < remainder))

    def stress(self, row: int, column: int, colour: str, bold: bool = False) -> None:
        """`colour` names one of the theme's."""
        if item := self.item(row, column):
            item.setForeground(getattr(theme.colours(), colour))
            item.setFont(theme.scaled_font(self.font(), 1.0, bold))


def _item(text: str, column: int) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    side = Qt.AlignmentFlag.AlignRight if column else Qt.AlignmentFlag.AlignLeft
    item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
    return item
