"""A table of immutable rows that sorts, and keeps its selection and place when the rows are replaced."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QIcon, QKeyEvent, QPainter, QPixmap
from PySide6.QtWidgets import QHeaderView, QTableView

from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_tooltip

R = TypeVar("R")
Index = QModelIndex | QPersistentModelIndex

_WIDEST_COLUMN = 30  # Characters. What does not fit is in the tooltip.
_ROWS_MEASURED = 80
_ICON_SIZE = 14
# Plain numbers: comparing Qt's enums is too slow for a function that is called for every role of every cell.
_TEXT, _ICON, _EDIT, _TIP, _COLOUR = (
    getattr(Qt.ItemDataRole, f"{name}Role").value
    for name in ("Display", "Decoration", "Edit", "ToolTip", "Foreground")
)
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable


class Cell(NamedTuple):
    text: str = ""
    order: float | None = None  # Sorts the column in place of the text.
    colour: str = ""  # The name of one of the theme's colours.
    icon: QIcon | None = None
    tip: str = ""


@dataclass(frozen=True)
class Column(Generic[R]):
    title: str
    cell: Callable[[R], Cell]
    tip: str = ""
    editable: bool = False
    least_width: int = 0  # In characters, for a column whose texts grow.


def carer_dot(index: int) -> QIcon:
    """A dot in the colour of the day's carer at this index."""
    return _dot(theme.carer_colour(index).name())


@cache
def _dot(colour: str) -> QIcon:
    pixmap = QPixmap(56, 56)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawEllipse(8, 8, 40, 40)
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)  # Or Qt would tint it.
    return icon


def _sort_key(cell: Cell) -> tuple[Any, ...]:
    """Numbers in a text count as numbers, so that "Client 9" comes before "Client 10"."""
    if cell.order is not None:
        return (0, cell.order)
    return (1, re.sub(r"\d+", lambda number: number[0].zfill(12), cell.text.casefold()))


class _Model(QAbstractTableModel):
    typed = Signal(object, str, str)

    def __init__(self, columns: Sequence[Column[Any]], parent: QTableView) -> None:
        super().__init__(parent)
        self.columns = columns
        self.rows: list[Any] = []
        self.cells: dict[tuple[int, int], Cell] = {}
        self.editable = True

    def cell(self, row: int, column: int) -> Cell:
        if (cell := self.cells.get((row, column))) is None:
            cell = self.cells[row, column] = self.columns[column].cell(self.rows[row])
        return cell

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT) -> Any:
        if role not in (_TEXT, _TIP) or orientation is Qt.Orientation.Vertical:
            return None
        column = self.columns[section]
        return column.title if role == _TEXT else plain_tooltip(column.tip)

    def data(self, index: Index, role: int = _TEXT) -> Any:
        if role not in (_TEXT, _ICON, _EDIT, _TIP, _COLOUR):
            return None
        cell = self.cell(index.row(), index.column())
        if role == _ICON:
            return cell.icon
        if role == _COLOUR:
            return getattr(theme.colours(), cell.colour) if cell.colour else None
        if role == _TIP:
            return plain_tooltip(cell.tip or (cell.text if len(cell.text) > _WIDEST_COLUMN // 2 else ""))
        return " ".join(cell.text.split())

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if self.editable and self.columns[index.column()].editable else _FIXED

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        if self.editable and value != self.data(index):
            self.typed.emit(self.rows[index.row()], self.columns[index.column()].title, value)
        return True


class Table(QTableView, Generic[R]):
    """Signals carry the row, and report the planner's own actions only."""

    chosen = Signal(object)
    opened = Signal(object)  # By double click or Enter.
    menu_requested = Signal(object, QPoint)
    typed = Signal(object, str, str)  # With the column's title and the new text.

    def __init__(
        self, name: str, columns: Sequence[Column[R]], key: Callable[[R], Hashable], sortable: bool = True
    ) -> None:
        super().__init__()
        self._model = _Model(columns, self)
        self._key = key
        self._given: Sequence[R] = ()
        self._keys: list[Hashable] = []
        self._selected: Hashable = None
        self._quiet = False
        self._fitted: dict[int, int] = {}  # The width that each column's texts needed.
        self.setAccessibleName(name)
        self.setModel(self._model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setIconSize(QSize(_ICON_SIZE, _ICON_SIZE))
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSectionsClickable(sortable)
        header.setSortIndicatorShown(sortable)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort_again)
        self.selectionModel().selectionChanged.connect(self._report_choice)
        self.doubleClicked.connect(self._open)
        # Queued: the answer replaces the rows, which must wait until the cell's editor has closed.
        self._model.typed.connect(self.typed, Qt.ConnectionType.QueuedConnection)

    @property
    def rows(self) -> list[R]:
        """In the order shown."""
        return self._model.rows

    def column(self, title: str) -> int:
        return [column.title for column in self._model.columns].index(title)

    def show_rows(self, rows: Sequence[R]) -> None:
        self._given = rows
        model, ordered = self._model, self._sorted(rows)
        keys = [self._key(row) for row in ordered]
        if keys == self._keys:
            model.rows, model.cells = ordered, {}
            if keys:
                model.dataChanged.emit(model.index(0, 0), model.index(len(keys) - 1, len(model.columns) - 1))
            return
        column, self._quiet = self.currentIndex().column(), True
        model.beginResetModel()
        model.rows, model.cells, self._keys = ordered, {}, keys
        model.endResetModel()
        self._mark_selected(column)

    def _sorted(self, rows: Sequence[R]) -> list[R]:
        header = self.horizontalHeader()
        if (section := header.sortIndicatorSection()) < 0:
            return list(rows)
        pairs = [(self._model.columns[section].cell(row), row) for row in rows]
        descending = header.sortIndicatorOrder() is Qt.SortOrder.DescendingOrder
        pairs.sort(key=lambda pair: _sort_key(pair[0]), reverse=descending)
        return [row for _, row in sorted(pairs, key=lambda pair: not pair[0].text)]  # Blanks come last.

    def _sort_again(self) -> None:
        self.show_rows(self._given)

    def select(self, key: Hashable) -> None:
        if key != self._selected:
            self._selected = key
            self._mark_selected(self.currentIndex().column())

    def _mark_selected(self, column: int) -> None:
        self._quiet = True
        if self._selected in self._keys:
            across = self.horizontalScrollBar().value()
            self.setCurrentIndex(self._model.index(self._keys.index(self._selected), max(column, 0)))
            self.scrollTo(self.currentIndex())
            self.horizontalScrollBar().setValue(across)
        else:
            self.clearSelection()
        self._quiet = False

    def selected_row(self) -> R | None:
        return self.rows[self._keys.index(self._selected)] if self._selected in self._keys else None

    def _report_choice(self) -> None:
        if not self._quiet:
            indexes = self.selectedIndexes()
            self._selected = self._keys[indexes[0].row()] if indexes else None
            self.chosen.emit(self.selected_row())

    def set_editable(self, editable: bool) -> None:
        self._model.editable = editable

    def show_columns(self, titles: Sequence[str], shown: bool) -> None:
        sections = [section for section in map(self.column, titles) if self.isColumnHidden(section) == shown]
        for section in sections:
            self.setColumnHidden(section, not shown)
        if shown:
            self.fit_columns(sections)

    def fit_columns(self, sections: Sequence[int] | None = None) -> None:
        for section in range(len(self._model.columns)) if sections is None else sections:
            self._fitted[section] = self._width_needed(section)
            self.setColumnWidth(section, self._fitted[section])

    def widen_columns(self, titles: Sequence[str]) -> None:
        """Makes room for texts that have grown. Otherwise the widths stay as the planner left them."""
        for section in map(self.column, titles):
            if self.isColumnHidden(section):
                continue
            if (width := self._width_needed(section)) > self._fitted.get(section, 0):
                self._fitted[section] = width
                self.setColumnWidth(section, max(width, self.columnWidth(section)))

    def _width_needed(self, section: int) -> int:
        """Qt's own way asks for every role of every cell, which takes too long."""
        metrics, model = self.fontMetrics(), self._model
        letter = metrics.horizontalAdvance("n")
        # From the end, where a new row is.
        sample = range(len(model.rows) - 1, -1, -(len(model.rows) // _ROWS_MEASURED + 1))
        cells = {(cell.text, cell.icon is not None) for cell in (model.cell(r, section) for r in sample)}
        widths = [metrics.horizontalAdvance(text) + (_ICON_SIZE + 10) * icon for text, icon in cells]
        widest = max([model.columns[section].least_width * letter, *widths]) + 3 * letter
        title = self.horizontalHeader().fontMetrics().horizontalAdvance(model.columns[section].title)
        return max(min(widest, _WIDEST_COLUMN * letter), title + 4 * letter + 4)

    def rewind(self) -> None:
        """Back to the first row and column, for rows that have nothing to do with the last ones."""
        self.scrollToTop()
        self.horizontalScrollBar().setValue(0)

    def wrap_rows(self, wrap: bool) -> None:
        """Gives each row the height that its text needs. Too slow for hundreds of rows."""
        self.setWordWrap(wrap)
        modes = QHeaderView.ResizeMode
        self.verticalHeader().setMinimumSectionSize(self.verticalHeader().defaultSectionSize())
        self.verticalHeader().setSectionResizeMode(modes.ResizeToContents if wrap else modes.Fixed)

    def _open(self, index: QModelIndex) -> None:
        if not self._model.columns[index.column()].editable:
            self.opened.emit(self.rows[index.row()])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        editing = self.state() is QTableView.State.EditingState
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not editing and self.selected_row():
            self.opened.emit(self.selected_row())
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_requested.emit(self.selected_row(), event.globalPos())
