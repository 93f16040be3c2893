"""The "Who to tell" tab: a line for each person whose day differs from what they heard, and who was told."""

import contextlib
from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QShortcut
from PySide6.QtWidgets import QCheckBox

from ras_desktop.day import clock
from ras_desktop.day.words import short_date
from ras_desktop.errors import UserError
from ras_desktop.office.news import News, told_so_far
from ras_desktop.office.record.pages import How, Telling
from ras_desktop.ui import theme
from ras_desktop.ui.desk.model import Desk
from ras_desktop.ui.panels.columns import TableCell, TableColumn
from ras_desktop.ui.panels.panel import Panel
from ras_desktop.ui.panels.table import Table

Line = News | Telling

_MOST_CALLS_SHOWN = 40  # Of those that were made. The box shows all, with the letters and sheets.


def _text(line: Line, text: str) -> TableCell:
    return TableCell(text) if isinstance(line, News) else TableCell(text, colour="muted", ticked=True)


def _role(line: Line) -> TableCell:
    client = line.client if isinstance(line, News) else None
    if client or (isinstance(line, Telling) and line.is_client):
        return _text(line, "Client")._replace(
            icon=theme.icon("home", "muted"), tip=client.place.text if client else ""
        )
    return _text(line, "Carer")._replace(icon=theme.icon("route", "muted"))


def _telephone(line: Line) -> TableCell:
    return TableCell(line.client.telephone if isinstance(line, News) and line.client else "")


def _what(line: Line) -> TableCell:
    return _text(line, line.what if isinstance(line, News) else f"Told {line.how}: {line.what}")


class ChangesPanel(Panel):
    told = Signal(object)  # The news that the planner has passed on.
    not_told = Signal(object)  # A telling that was ticked by mistake.

    def __init__(self, desk: Desk, actions: Mapping[str, QAction]) -> None:
        super().__init__(desk)
        columns: list[TableColumn[Line]] = [
            TableColumn(
                "Who", lambda line: _text(line, line.name), "Tick a line when you have rung.", tickable=True
            ),
            TableColumn("Is a", _role),
            TableColumn("When", self._when, "Before when they must know, or when they were told."),
            TableColumn("Telephone", _telephone, used=lambda line: _telephone(line).text),
            TableColumn("What to tell", _what),
        ]
        self.table = Table("Who to tell", columns, lambda line: line, sortable=False)
        self.table.setVerticalScrollMode(Table.ScrollMode.ScrollPerPixel)
        self.table.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.table.wrap_rows(True)
        self.table.chosen.connect(self._lead_to)
        self.table.ticked.connect(self._tick)
        space = QShortcut(Qt.Key.Key_Space, self.table, context=Qt.ShortcutContext.WidgetShortcut)
        space.activated.connect(lambda: self._tick(self.table.selected_row()))
        self.whole_log = QCheckBox("Whole log")
        self.whole_log.setToolTip("Show everyone who was told of these days, also by letter or route sheet")
        self.whole_log.toggled.connect(self.redraw)
        self.bar.addWidget(self.whole_log)
        self.add_buttons(actions[name] for name in ("changed_letters", "changed_sheets"))
        self.body.addWidget(self.table)
        self.main_control = self.table

    def _when(self, line: Line) -> TableCell:
        if isinstance(line, Telling):
            return _text(line, f"{line.at:%a} {line.at.day}, {line.at:%H:%M}")
        date = line.dates[0]
        day = "" if self.desk.dates == [date] else f"{date:%a} {date.day}, "
        if date in self.desk.state.over:
            return TableCell(f"{date:%a} {date.day} is over", colour="muted")
        if line.is_waiting:
            return TableCell(f"{day}Waiting", colour="danger", icon=theme.icon("late", "danger"))
        reached = (
            self.desk.week.days[self.desk.dates.index(date)].day.now if date in self.desk.dates else None
        )
        if line.soonest <= (reached or 0.0):
            return TableCell(f"{day}at once".capitalize(), colour="danger", tip=short_date(date))
        return TableCell(f"{day}before {clock(line.soonest)}".capitalize(), tip=short_date(date))

    def draw(self, new_day: bool) -> None:
        desk, news = self.desk, self.desk.state.news
        told: list[Telling] = []
        with contextlib.suppress(UserError):  # The bar at the top says that the office cannot be reached.
            told = told_so_far(desk.office.record, desk.dates_told) if desk.office else []
        if not self.whole_log.isChecked():
            told = [telling for telling in told if telling.how is How.WORD][:_MOST_CALLS_SHOWN]
        lines: list[Line] = [*news, *told]
        self.table.show_rows(lines)
        self.table.show_used_columns(lines)
        self.table.fit_columns(range(4))
        self.table.set_editable(desk.may_write and not desk.planning)
        advice = "Tick each line when you have rung." if desk.may_write else "These must still be told."
        self.remark.setText(advice if news else "Nobody needs to be told.")

    def _tick(self, line: Line | None) -> None:
        if line and self.desk.may_write and not self.desk.planning:
            (self.told if isinstance(line, News) else self.not_told).emit(line)

    def _lead_to(self, line: Line | None) -> None:
        """Other dates stay closed, or the list would change under the planner's hand."""
        if not isinstance(line, News) or line.dates[0] not in self.desk.dates:
            return
        self.desk.show_date(line.dates[0])
        if line.client:
            self.desk.select(line.visit_id)
        else:
            self.desk.select_route(line.name)
