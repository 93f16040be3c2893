"""A sheet of the list as an editable grid, with its problem cells marked."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QWidget

from ras_desktop.day import Problem, Severity
from ras_desktop.importing.cells import Cell, ListSheet, cell_name, cell_position, column_letters
from ras_desktop.importing.values.text import shown
from ras_desktop.ui.importing.tables import ROOT, Index
from ras_desktop.ui.messages import plain_tooltip
from ras_desktop.ui.theme import colours


class CellModel(QAbstractTableModel):
    """Only filled rows are shown, under the numbers that Excel gives them."""

    typed = Signal(str, str, str)  # Sheet, cell and text.

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.sheet = ListSheet("")
        self._rows: list[int] = []
        self._width = 0
        self._headings: Sequence[str] = ()
        self._problems: dict[str, Problem] = {}
        self._fixed: set[str] = set()

    def show(
        self,
        sheet: ListSheet,
        headings: Sequence[str],
        problems: Sequence[Problem],
        fixes: Mapping[tuple[str, str], Cell],
    ) -> None:
        self.beginResetModel()
        self.sheet, self._headings = sheet.with_fixes(fixes), headings
        own = (
            p
            for p in reversed(problems)
            if p.sheet == sheet.name and p.cell and p.severity is not Severity.NOTE
        )
        self._problems = {problem.cell: problem for problem in own}
        self._fixed = {cell for name, cell in fixes if name == sheet.name}
        marked = [cell_position(cell) for cell in self._problems]
        self._rows = sorted({*self.sheet.rows, *(row for row, _ in marked)})
        self._width = max([0, *map(len, self.sheet.rows.values()), *(column + 1 for _, column in marked)])
        self.endResetModel()

    def index_of(self, cell: str) -> QModelIndex:
        row, column = cell_position(cell)
        return self.index(bisect_left(self._rows, row), column)

    def name_of(self, index: Index) -> str:
        return cell_name(self._rows[index.row()], index.column())

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._width

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        if orientation is Qt.Orientation.Vertical:
            return str(self._rows[section] + 1)
        heading = self._headings[section] if section < len(self._headings) else ""
        return f"{column_letters(section)}  {heading[:30]}".strip()

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return shown(self.sheet.cell(self._rows[index.row()], index.column()))
        name = self.name_of(index)
        problem = self._problems.get(name)
        if role == Qt.ItemDataRole.BackgroundRole and problem:
            return colours().danger_fill if problem.severity is Severity.ERROR else colours().warning_fill
        if role == Qt.ItemDataRole.BackgroundRole and name in self._fixed:
            return colours().good_fill
        if role == Qt.ItemDataRole.FontRole and problem:
            font = QFont()
            font.setBold(True)
            return font
        if role in (Qt.ItemDataRole.ToolTipRole, Qt.ItemDataRole.AccessibleDescriptionRole) and problem:
            return plain_tooltip(problem.message) if role == Qt.ItemDataRole.ToolTipRole else problem.message
        return None

    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        if value != self.data(index):
            self.typed.emit(self.sheet.name, self.name_of(index), value)
        return True
