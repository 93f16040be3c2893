"""A list in which the planner ticks what goes out."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from ras_desktop.exporting.text import clean_line
from ras_desktop.ui.messages import plain_tooltip


class Tickable(NamedTuple):
    key: str
    name: str
    details: Sequence[str]
    ticked: bool = True
    tip: str = ""  # Under the name.


class TickList(QWidget):
    changed = Signal()  # A tick, or the selected row.

    def __init__(
        self, label: str, headings: tuple[str, str], rows: Sequence[Tickable], buttons: bool
    ) -> None:
        """`buttons` adds Tick all and Tick none."""
        super().__init__()
        self.list = QTreeWidget()
        self.list.setAccessibleName(label)
        self.list.setHeaderLabels(list(headings))
        self.list.setRootIsDecorated(False)
        self.list.setUniformRowHeights(True)
        self.list.setAlternatingRowColors(True)
        self.list.setColumnWidth(0, 200)
        self._items = {row.key: _item(row) for row in rows}
        self.list.addTopLevelItems(list(self._items.values()))
        self.list.setCurrentIndex(self.list.model().index(0, 0))
        self.body = QVBoxLayout(self)
        self.body.addWidget(self.list)
        if buttons:
            row = QHBoxLayout()
            for text, slot in (("Tick &all", self._tick_all), ("Tick &none", self._tick_none)):
                button = QPushButton(text, autoDefault=False)
                button.clicked.connect(slot)
                row.addWidget(button)
            row.addStretch()
            self.body.addLayout(row)
        self.list.currentItemChanged.connect(self.changed)
        self.list.itemChanged.connect(self.changed)

    @property
    def current_key(self) -> str:
        return list(self._items)[max(0, self.list.currentIndex().row())]

    def chosen(self) -> list[str]:
        return [key for key, item in self._items.items() if item.checkState(0) == Qt.CheckState.Checked]

    def tick(self, keys: Collection[str], ticked: bool) -> None:
        self.blockSignals(True)
        for key in keys:
            self._items[key].setCheckState(0, _state(ticked))
        self.blockSignals(False)
        self.changed.emit()

    def _tick_all(self) -> None:
        self.tick(self._items, True)

    def _tick_none(self) -> None:
        self.tick(self._items, False)


def _state(ticked: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked


def _item(row: Tickable) -> QTreeWidgetItem:
    details = [clean_line(text) for text in row.details if text]
    item = QTreeWidgetItem([clean_line(row.name), " · ".join(details)])
    item.setCheckState(0, _state(row.ticked))
    item.setToolTip(0, plain_tooltip(f"{row.name}\n{row.tip}".strip()))
    item.setToolTip(1, plain_tooltip("\n".join(details)))
    return item
