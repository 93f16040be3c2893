"""The "Who to tell" tab: how the plan differs from the letters and the route sheets that went out."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QShortcut

from ras_desktop.day import clock
from ras_desktop.day.words import listed
from ras_desktop.ui import theme
from ras_desktop.ui.desk.model import Desk
from ras_desktop.ui.desk.phone_calls import PhoneCall, phone_calls
from ras_desktop.ui.panels.columns import TableCell, TableColumn
from ras_desktop.ui.panels.findings import MOST_ROWS_WRAPPED
from ras_desktop.ui.panels.panel import Panel
from ras_desktop.ui.panels.table import Table


def _role(call: PhoneCall) -> TableCell:
    icon = theme.icon("home" if call.client else "route", "muted")
    return (
        TableCell("Client", icon=icon, tip=call.client.place.text)
        if call.client
        else TableCell("Carer", icon=icon)
    )


def _telephone(call: PhoneCall) -> TableCell:
    return TableCell(call.client.telephone if call.client else "")


class ChangesPanel(Panel):
    told = Signal(object)  # The call that the planner has made.

    def __init__(self, desk: Desk, actions: Mapping[str, QAction]) -> None:
        super().__init__(desk)
        columns: list[TableColumn[PhoneCall]] = [
            TableColumn(
                "Who", lambda call: TableCell(call.who), "Tick a line when you have rung.", tickable=True
            ),
            TableColumn("Is a", _role),
            TableColumn("Before", self._deadline, "They must know before this time."),
            TableColumn("Telephone", _telephone, used=lambda call: _telephone(call).text),
            TableColumn("What to tell", lambda call: TableCell(call.what)),
        ]
        self.table = Table("Who to tell", columns, lambda call: call, sortable=False)
        self.table.chosen.connect(self._lead_to)
        self.table.ticked.connect(self.told)
        space = QShortcut(Qt.Key.Key_Space, self.table, context=Qt.ShortcutContext.WidgetShortcut)
        space.activated.connect(self._tick_selected)
        self.add_buttons(actions[name] for name in ("changed_letters", "changed_sheets"))
        self.body.addWidget(self.table)
        self.main_control = self.table

    def _deadline(self, call: PhoneCall) -> TableCell:
        dates = self.desk.week.dates
        day = f"{date:%a} {date.day}, " if len(dates) > 1 and (date := dates[call.day_index]) else ""
        if call.waiting:
            return TableCell(f"{day}Waiting", colour="danger", icon=theme.icon("late", "danger"))
        return TableCell(f"{day}{clock(call.soonest)}")

    def draw(self, new_day: bool) -> None:
        calls = phone_calls(self.desk.state)
        self.table.wrap_rows(len(calls) <= MOST_ROWS_WRAPPED)
        self.table.show_rows(calls)
        self.table.show_used_columns(calls)
        self.table.fit_columns(range(4))
        self.table.set_editable(not self.desk.planning)
        names = self.desk.told_otherwise
        undone = f"Told something else before Undo: {listed(names)}." if names else ""
        rest = "Tick each line when you have rung." if calls else "" if names else "Everyone has been told."
        self.remark.setText(f"{undone} {rest}".strip())

    def _tick_selected(self) -> None:
        if not self.desk.planning and (call := self.table.selected_row()):
            self.told.emit(call)

    def _lead_to(self, call: PhoneCall | None) -> None:
        if call is None:
            return
        self.desk.show_day(call.day_index)
        if call.client:
            self.desk.select(call.visit_id)
        else:
            self.desk.select_route(call.who)
