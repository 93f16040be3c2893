"""The "Week" tab: who visits whom and when, with the days side by side."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTableWidget, QTableWidgetItem

from ras_desktop.day.week import steadiness
from ras_desktop.day.words import one_line
from ras_desktop.ui import theme
from ras_desktop.ui.desk import glance
from ras_desktop.ui.desk.dates import day_names
from ras_desktop.ui.desk.glance import GlanceRow, Glimpse
from ras_desktop.ui.desk.model import Desk
from ras_desktop.ui.forms.fields import ChoiceEdit
from ras_desktop.ui.messages import plain_tooltip
from ras_desktop.ui.panels.panel import Panel
from ras_desktop.ui.views.choices import plain_table

_CLIENTS, _CARERS = range(2)  # The first two choices. One for each carer follows.
_WIDEST_TITLE = 260


class WeekPanel(Panel):
    day_opened = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._rows: list[GlanceRow] = []
        self._carers: list[str] = []
        self.whose = ChoiceEdit((("All clients", None), ("All carers", None)))
        self.whose.setAccessibleName("Whose week to show")
        self.whose.currentIndexChanged.connect(self.redraw)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setMaximumWidth(200)
        self.search.setAccessibleName("Search the week")
        self.search.textChanged.connect(self._filter)
        self.bar.insertWidget(0, self.whose)
        self.bar.insertSpacing(1, 6)
        self.bar.insertWidget(2, self.search)
        self.table = self.main_control = plain_table("The week")
        self.table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.table.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        top, side = self.table.horizontalHeader(), self.table.verticalHeader()
        top.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        top.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        top.setMinimumSectionSize(self.fontMetrics().horizontalAdvance("00:00  Carer 00") + 40)
        side.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        side.setMaximumWidth(_WIDEST_TITLE)
        self.table.setCornerButtonEnabled(False)
        self.table.cellActivated.connect(self._open)
        self.body.addWidget(self.table)

    def draw(self, new_day: bool) -> None:
        week = self.desk.shown_week
        self._list_carers(glance.carer_names(week), new_day)
        whose = self.whose.currentIndex()
        if whose == _CLIENTS:
            self._fill(glance.by_client(week), "Faces")
        elif whose == _CARERS:
            self._fill(glance.by_carer(week), "Visits and travel")
        else:
            self._fill(glance.of_carer(week, self.whose.currentText()), "")
        faces, steady = steadiness(week)
        figures = f"{faces:.1f} faces a client, and {steady:.0%} of visits at their usual time. "
        self.remark.setText(f"{figures if week.planned else ''}Double-click a cell to go to its day.")

    def showEvent(self, event: QShowEvent) -> None:
        """Opens at the selected client."""
        super().showEvent(event)
        key = self.desk.selected.client.key if self.desk.selected else None
        if (row := next((n for n, row in enumerate(self._rows) if row.client_key == key), None)) is not None:
            self.table.setCurrentCell(row, self.desk.state.index)

    def _list_carers(self, names: list[str], afresh: bool) -> None:
        if names == self._carers and not afresh:
            return
        chosen = 0 if afresh else self.whose.currentIndex()
        name = self.whose.currentText()
        self._carers = names
        with QSignalBlocker(self.whose):
            while self.whose.count() > _CARERS + 1:
                self.whose.removeItem(_CARERS + 1)
            self.whose.addItems(names)
            self.whose.setCurrentIndex(chosen if chosen <= _CARERS else max(self.whose.findText(name), 0))
        if afresh:
            self.search.clear()

    def _fill(self, rows: list[GlanceRow], total: str) -> None:
        table, titles = self.table, [*day_names(self.desk.week), total]
        self._rows = rows
        table.setRowCount(len(rows))
        table.setColumnCount(len(titles))
        table.setHorizontalHeaderLabels(titles)
        table.setVerticalHeaderLabels([one_line(row.title) for row in rows])
        metrics = self.fontMetrics()
        for number, row in enumerate(rows):
            for column, glimpse in enumerate((*row.days, row.total)):
                table.setItem(number, column, _item(glimpse))
            lines = 1 + max(glimpse.text.count("\n") for glimpse in row.days)
            table.setRowHeight(number, lines * metrics.lineSpacing() + 10)
        self._filter()

    def _filter(self) -> None:
        wanted = self.search.text().casefold().strip()
        for number, row in enumerate(self._rows):
            texts = (row.title, *(glimpse.text for glimpse in row.days))
            self.table.setRowHidden(number, not any(wanted in text.casefold() for text in texts))

    def _open(self, row: int, column: int) -> None:
        if column < len(self.desk.week.days):
            glimpse = self._rows[row].days[column]
            self.desk.show_day(column)
            self.desk.select_carer(glimpse.carer)
            self.desk.select(glimpse.visit_id)
            self.day_opened.emit()


def _item(glimpse: Glimpse) -> QTableWidgetItem:
    item = QTableWidgetItem(glimpse.text)
    item.setToolTip(plain_tooltip(f"{glimpse.text}\n{glimpse.remark}".strip()))
    if glimpse.remark:
        item.setForeground(theme.colours().warning)
        item.setIcon(theme.icon("warning", "warning"))
    return item
