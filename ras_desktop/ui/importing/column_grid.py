"""The columns of one sheet, each with what it is read as."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHBoxLayout,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ras_desktop.day.fields import ValueKind
from ras_desktop.importing.cells import column_letters
from ras_desktop.importing.layout.meanings import (
    Meaning,
    TableKind,
    declared,
    is_repeatable,
    labels,
    meaning_named,
)
from ras_desktop.importing.layout.tables import SAMPLE, ListTable
from ras_desktop.importing.values import Unit
from ras_desktop.importing.values.text import shown
from ras_desktop.ui.importing.picker import Picker
from ras_desktop.ui.importing.tables import tidy
from ras_desktop.ui.theme import colours

_MOST_COLUMNS = 150
_UNITS = (Unit.MINUTES, Unit.HOURS, Unit.SECONDS, Unit.HOURS_MINUTES, Unit.QUARTERS, Unit.DAYS)


class ColumnGrid(QTableWidget):
    """Columns that are unused but look as if they matter come first, marked until they have an answer."""

    meaning_changed = Signal(int)
    unit_changed = Signal(int, str)

    def __init__(self, name: str) -> None:
        super().__init__(0, 4)
        self.pickers: dict[int, Picker] = {}
        self.units: dict[int, Picker] = {}
        self._kind = TableKind.VISITS
        self._unremarkable: set[int] = set()  # Unused, and not by the planner's word.
        self._last_taken: tuple[Picker, Picker, str] | None = None  # By which, from which, and what.
        self.setAccessibleName(name)
        self.setHorizontalHeaderLabels(("In your list", "First values", "Read as", "Numbers are"))
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setShowGrid(False)
        tidy(self)
        self.verticalHeader().setDefaultSectionSize(Picker("").sizeHint().height() + 4)
        self.horizontalHeader().setDefaultAlignment(
            Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        )
        self.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        for column, width in ((0, 200), (2, 260), (3, 165)):
            self.setColumnWidth(column, width)

    def show_table(self, table: ListTable, before: QWidget) -> None:
        """`before` precedes the first picker for the keyboard."""
        filled = [c for c, heading in enumerate(table.headings) if heading or table.cells(c, 1)]
        columns = sorted(filled[:_MOST_COLUMNS], key=lambda column: column not in table.doubted)
        self._kind, self.pickers, self.units = table.kind, {}, {}
        self._last_taken = None
        self._unremarkable = set(columns) - table.columns.keys() - table.doubted - table.not_needed
        self.setRowCount(0)
        self.setRowCount(len(columns))
        self.setVerticalHeaderLabels([column_letters(column) for column in columns])
        for line, column in enumerate(columns):
            written = (
                table.words.get((row, column)) or table.sheet.cell(row, column) for row in table.rows[:SAMPLE]
            )
            cells = dict.fromkeys(filter(None, (" ".join(shown(cell).split())[:40] for cell in written)))
            self.setItem(line, 0, QTableWidgetItem(table.title(column)))
            self.setItem(line, 1, QTableWidgetItem("  ·  ".join(list(cells)[:5])))
            self.pickers[column], self.units[column] = self._picker(table, column), self._unit(table, column)
            for place, widget in ((2, self.pickers[column]), (3, self.units[column])):
                holder = QWidget()  # The table would show a hidden widget of its own again.
                layout = QHBoxLayout(holder)
                layout.addWidget(widget)
                layout.setContentsMargins(2, 2, 2, 2)
                self.setCellWidget(line, place, holder)
                QWidget.setTabOrder(before, widget)
                before = widget

    def _picker(self, table: ListTable, column: int) -> Picker:
        picker = Picker(f"Read {table.title(column)} as")
        if column in table.doubted:
            picker.addItem("Choose…", None)
        picker.addItem("Not needed", str(Meaning.NOT_NEEDED))
        for meaning, label in labels(table.kind).items():
            picker.addItem(label, str(meaning))
        picker.pick(table.columns.get(column))
        picker.currentIndexChanged.connect(self._change_meaning)
        return picker

    def _unit(self, table: ListTable, column: int) -> Picker:
        unit = Picker(f"Unit of {table.title(column)}")
        for choice in _UNITS:
            unit.addItem(str(choice), str(choice))
        unit.activated.connect(self._change_unit)
        return unit

    @property
    def picked(self) -> dict[int, str]:
        chosen = {
            column: meaning_named(data)
            for column, each in self.pickers.items()
            if (data := each.currentData())
        }
        return {
            c: m
            for c, m in sorted(chosen.items())
            if m is not Meaning.NOT_NEEDED or c not in self._unremarkable
        }

    @property
    def unanswered(self) -> list[Picker]:
        return [picker for picker in self.pickers.values() if picker.currentData() is None]

    def show_outcome(self, units: Mapping[int, Unit]) -> None:
        for line, (column, picker) in enumerate(self.pickers.items()):
            field = declared(self._kind).get(picker.currentData())
            has_unit = (
                self._kind is TableKind.VISITS and field is not None and field.kind is ValueKind.MINUTES
            )
            self.units[column].setHidden(not has_unit)
            self.units[column].pick(units.get(column))
            for item in filter(None, (self.item(line, 0), self.item(line, 1))):
                item.setData(
                    Qt.ItemDataRole.BackgroundRole, None if picker.currentData() else colours().warning_fill
                )

    def _change_meaning(self) -> None:
        """Typing and arrow keys pass other meanings on their way. Those go back to the columns they had."""
        column, picker = next(item for item in self.pickers.items() if item[1] is self.sender())
        if self._last_taken and self._last_taken[0] is picker:
            _, owner, passed = self._last_taken
            owner.pick(passed)
        meaning, self._last_taken = picker.currentData(), None
        for other in self.pickers.values() if meaning and not is_repeatable(meaning, self._kind) else ():
            if other is not picker and other.currentData() == meaning:
                other.pick(None)
                self._last_taken = picker, other, meaning
        self.meaning_changed.emit(column)

    def _change_unit(self) -> None:
        column, unit = next(item for item in self.units.items() if item[1] is self.sender())
        self.unit_changed.emit(column, unit.currentData())
