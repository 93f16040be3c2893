"""Who gets a letter, and why."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from ras_desktop.day import Day, Plan, clock
from ras_desktop.day.words import counted
from ras_desktop.exporting.letters.contents import LetterContent, letter_contents
from ras_desktop.exporting.text import clean_line
from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_label, plain_tooltip

_NAMES_SHOWN = 3


class ClientsTab(QWidget):
    changed = Signal()

    def __init__(self, day: Day, plan: Plan, changed_only: bool) -> None:
        super().__init__()
        self.contents = letter_contents(day, plan, changed_only=changed_only)
        self.list = QTreeWidget()
        self.list.setAccessibleName("Clients who get a letter")
        self.list.setHeaderLabels(["Client", "What has changed" if changed_only else "Appointments"])
        self.list.setRootIsDecorated(False)
        self.list.setUniformRowHeights(True)
        self.list.setAlternatingRowColors(True)
        self.list.setColumnWidth(0, 200)
        self._items = [_item(content, changed_only) for content in self.contents]
        self.list.addTopLevelItems(self._items)
        self.list.setCurrentItem(self._items[0])

        buttons = QHBoxLayout()
        for text, slot in (("Tick &all", self._tick_all), ("Tick &none", self._tick_none)):
            button = QPushButton(text, autoDefault=False)
            button.clicked.connect(slot)
            buttons.addWidget(button)
        buttons.addStretch()
        layout = QVBoxLayout(self)
        if warnings := _warnings(day, plan, self.contents):
            banner = plain_label("\n".join(warnings))
            theme.set_role(banner, "warning-banner")
            layout.addWidget(banner)
        layout.addWidget(self.list)
        layout.addLayout(buttons)
        self.list.currentItemChanged.connect(self.changed)
        self.list.itemChanged.connect(self.changed)

    @property
    def current(self) -> LetterContent:
        return self.contents[max(0, self.list.currentIndex().row())]

    def chosen(self) -> set[str]:
        ticked = (item.checkState(0) == Qt.CheckState.Checked for item in self._items)
        return {content.client_key for content, tick in zip(self.contents, ticked, strict=True) if tick}

    def _tick_all(self) -> None:
        self._tick(Qt.CheckState.Checked)

    def _tick_none(self) -> None:
        self._tick(Qt.CheckState.Unchecked)

    def _tick(self, state: Qt.CheckState) -> None:
        self.blockSignals(True)
        for item in self._items:
            item.setCheckState(0, state)
        self.blockSignals(False)
        self.changed.emit()


def _item(content: LetterContent, changed_only: bool) -> QTreeWidgetItem:
    said = [] if changed_only else [", ".join(clock(visit.time) for visit in content.appointments)]
    if changed_only or content.replaces_a_letter:
        said += [change.description for change in content.changes]
    if content.without_time:
        said.append(f"{counted(content.without_time, 'visit')} not planned")
    said = [clean_line(text) for text in said if text]
    item = QTreeWidgetItem([clean_line(content.client), " · ".join(said)])
    item.setCheckState(0, Qt.CheckState.Checked)
    item.setToolTip(0, plain_tooltip(f"{content.client}\n{content.place.text or 'No address'}"))
    item.setToolTip(1, plain_tooltip("\n".join(said)))
    return item


def _warnings(day: Day, plan: Plan, shown: list[LetterContent]) -> list[str]:
    warnings = []
    told = {content.client_key for content in letter_contents(day, plan)}
    if left_out := {
        visit.client.key: visit.client.name for visit in day.visits if visit.client.key not in told
    }:
        warnings.append(f"No letter, because no visit is planned: {_some(list(left_out.values()))}.")
    if unaddressed := [content.client for content in shown if not content.place.text]:
        warnings.append(f"No address for the envelope: {_some(unaddressed)}.")
    return warnings


def _some(names: list[str]) -> str:
    first = ", ".join(clean_line(name)[:40] for name in names[:_NAMES_SHOWN])
    return first if len(names) <= _NAMES_SHOWN else f"{first} and {len(names) - _NAMES_SHOWN} more"
