"""Who gets a letter, and why."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from ras_desktop.day import Day, Plan, clock
from ras_desktop.day.words import counted
from ras_desktop.exporting.letters.notices import Notice, notices
from ras_desktop.exporting.text import one_line
from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_label, plain_tooltip

_NAMES_SHOWN = 3


class ClientsTab(QWidget):
    changed = Signal()

    def __init__(self, day: Day, plan: Plan, changed_only: bool) -> None:
        super().__init__()
        self.notices = notices(day, plan, changed_only=changed_only)
        self.list = QTreeWidget()
        self.list.setAccessibleName("Clients who get a letter")
        self.list.setHeaderLabels(["Client", "What has changed" if changed_only else "Appointments"])
        self.list.setRootIsDecorated(False)
        self.list.setUniformRowHeights(True)
        self.list.setAlternatingRowColors(True)
        self.list.setColumnWidth(0, 200)
        self._items = [_item(notice, changed_only) for notice in self.notices]
        self.list.addTopLevelItems(self._items)
        self.list.setCurrentItem(self._items[0])

        buttons = QHBoxLayout()
        for text, slot in (("Tick &all", self._tick_all), ("Tick &none", self._tick_none)):
            button = QPushButton(text, autoDefault=False)
            button.clicked.connect(slot)
            buttons.addWidget(button)
        buttons.addStretch()
        layout = QVBoxLayout(self)
        if warnings := _warnings(day, plan, self.notices):
            banner = plain_label("\n".join(warnings))
            theme.set_role(banner, "warning-banner")
            layout.addWidget(banner)
        layout.addWidget(self.list)
        layout.addLayout(buttons)
        self.list.currentItemChanged.connect(self.changed)
        self.list.itemChanged.connect(self.changed)

    @property
    def current(self) -> Notice:
        return self.notices[max(0, self.list.currentIndex().row())]

    def chosen(self) -> set[str]:
        ticked = (item.checkState(0) == Qt.CheckState.Checked for item in self._items)
        return {notice.client_key for notice, tick in zip(self.notices, ticked, strict=True) if tick}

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


def _item(notice: Notice, changed_only: bool) -> QTreeWidgetItem:
    said = [] if changed_only else [", ".join(clock(visit.time) for visit in notice.appointments)]
    if changed_only or notice.replaces_a_letter:
        said += [change.description for change in notice.changes]
    if notice.without_time:
        said.append(f"{counted(notice.without_time, 'visit')} not planned")
    said = [one_line(text) for text in said if text]
    item = QTreeWidgetItem([one_line(notice.client), " · ".join(said)])
    item.setCheckState(0, Qt.CheckState.Checked)
    item.setToolTip(0, plain_tooltip(f"{notice.client}\n{notice.place.text or 'No address'}"))
    item.setToolTip(1, plain_tooltip("\n".join(said)))
    return item


def _warnings(day: Day, plan: Plan, shown: list[Notice]) -> list[str]:
    warnings = []
    told = {notice.client_key for notice in notices(day, plan)}
    if left_out := {
        visit.client.key: visit.client.name for visit in day.visits if visit.client.key not in told
    }:
        warnings.append(f"No letter, because no visit is planned: {_some(list(left_out.values()))}.")
    if unaddressed := [notice.client for notice in shown if not notice.place.text]:
        warnings.append(f"No address for the envelope: {_some(unaddressed)}.")
    return warnings


def _some(names: list[str]) -> str:
    first = ", ".join(one_line(name)[:40] for name in names[:_NAMES_SHOWN])
    return first if len(names) <= _NAMES_SHOWN else f"{first} and {len(names) - _NAMES_SHOWN} more"
