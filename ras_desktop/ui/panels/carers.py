"""The Carers tab, whose cells can be typed in."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtCore import QPoint, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from ras_desktop.day import Base, Carer, Route, clock, length_of_time
from ras_desktop.day.words import counted
from ras_desktop.errors import UserError
from ras_desktop.importing.values import parse_transport
from ras_desktop.ui.desk.findings import OVERTIME_ABOVE
from ras_desktop.ui.desk.model import Desk
from ras_desktop.ui.desk.notice import Notice, Tone
from ras_desktop.ui.forms.carer import SKILLS, TRANSPORTS, skills_as_text
from ras_desktop.ui.forms.fields import MINUTES, TIME
from ras_desktop.ui.panels.panel import Panel
from ras_desktop.ui.panels.table import Cell, Column, Index, Table, carer_dot


class Row(NamedTuple):
    number: int
    carer: Carer
    route: Route | None


def _time(minutes: float | None) -> Cell:
    return Cell(TIME.text(minutes), minutes)


def _of_route(cell: Callable[[Route], Cell]) -> Callable[[Row], Cell]:
    return lambda row: cell(row.route) if row.route else Cell()


def _visits(row: Row) -> Cell:
    return Cell(str(len(row.route.stops)), len(row.route.stops)) if row.route else Cell("Free", 0, "muted")


def _overtime(route: Route) -> Cell:
    colour = "warning" if route.overtime_chance > OVERTIME_ABOVE else ""
    tip = f"Expected finish {clock(route.finish)}, expected overtime {length_of_time(route.overtime)}."
    return Cell(f"{route.overtime_chance:.0%}", route.overtime_chance, colour, tip=tip)


def _absent(row: Row) -> Cell:
    since = row.carer.absent_from
    return Cell("All day" if since == 0 else TIME.text(since), since, "danger")


def _starts(row: Row) -> Cell:
    start, end = (
        "home" if home else "office"
        for home in (row.carer.shifts[0].starts_at is Base.HOME, row.carer.shifts[0].ends_at is Base.HOME)
    )
    return Cell((start if start == end else f"{start} to {end}").capitalize(), tip=row.carer.home.text)


_COLUMNS: list[Column[Row]] = [
    Column("Carer", lambda row: Cell(row.carer.name, icon=carer_dot(row.number)), editable=True),
    Column("Visits", _visits),
    Column(
        "Workload",
        _of_route(lambda route: Cell(length_of_time(route.workload), route.workload)),
        "Expected time spent on care and travel.",
    ),
    Column("Overtime risk", _of_route(_overtime), "The chance of working past the end of the shift."),
    Column("Shift start", lambda row: _time(row.carer.shifts[0].start), editable=True),
    Column("Shift end", lambda row: _time(row.carer.shifts[0].end), editable=True),
    Column("Absent from", _absent, "The carer takes no visit from this time on.", editable=True),
    Column("Skills", lambda row: Cell(skills_as_text(row.carer)), editable=True),
    Column("Transport", lambda row: Cell(row.carer.shifts[0].transport.capitalize()), editable=True),
    Column(
        "Break",
        lambda row: Cell(
            f"{MINUTES.text(row.carer.shifts[0].break_minutes)} min"
            if row.carer.shifts[0].break_minutes
            else ""
        ),
        editable=True,
    ),
    Column("Based at", _starts),
]
# For each editable column: the carer's field, and how to read what was typed.
_EDITS: dict[str, tuple[str, Callable[[str], Any]]] = {
    "Carer": ("name", str.strip),
    "Shift start": ("start", TIME.parse),
    "Shift end": ("end", TIME.parse),
    "Absent from": ("absent_from", lambda text: 0.0 if text.casefold() == "all day" else TIME.parse(text)),
    "Skills": ("skills", SKILLS.parse),
    "Transport": ("transport", parse_transport),
    "Break": ("break_minutes", lambda text: MINUTES.parse(text) or 0.0),
}


class _TransportEditor(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        box = QComboBox(parent)
        box.addItems([text for text, _ in TRANSPORTS])
        box.activated.connect(lambda: self.commitData.emit(box))
        box.activated.connect(lambda: self.closeEditor.emit(box))
        return box


class CarersPanel(Panel):
    carer_typed = Signal(object, str)  # The changed carer, and the name they had.
    menu_requested = Signal(str, str, QPoint)

    def __init__(self, desk: Desk, actions: Mapping[str, QAction]) -> None:
        super().__init__(desk)
        self.table = Table("Carers", _COLUMNS, lambda row: row.carer.name)
        self.table.setItemDelegateForColumn(self.table.column("Transport"), _TransportEditor(self))
        self.table.addAction(actions["remove_carer"])
        self.table.chosen.connect(lambda row: desk.select_carer(row.carer.name if row else ""))
        self.table.opened.connect(actions["change_carer"].trigger)
        self.table.typed.connect(self._read_cell)
        self.table.menu_requested.connect(self._request_menu)
        self.add_buttons(actions[name] for name in ("add_carer", "change_carer", "remove_carer", "what_if"))
        self.body.addWidget(self.table)
        self.main_control = self.table

    def refresh(self) -> None:
        super().refresh()
        self.table.select(self.desk.selected_carer and self.desk.selected_carer.name)

    def draw(self, new_day: bool) -> None:
        day, plan = self.desk.day, self.desk.shown_plan
        routes = {route.carer: route for route in plan.routes} if plan else {}
        self.table.show_rows([Row(n, carer, routes.get(carer.name)) for n, carer in enumerate(day.carers)])
        self.table.show_columns(("Visits", "Workload", "Overtime risk"), plan is not None)
        self.table.set_editable(not self.desk.planning)
        if new_day:
            self.table.fit_columns()
        self.remark.setText(f"{counted(len(day.carers), 'carer')}. Double-click a cell to change it.")

    def _read_cell(self, row: Row, title: str, text: str) -> None:
        field, parse = _EDITS[title]
        try:
            value = parse(text)
            if value is None and field in ("start", "transport"):
                raise UserError("This cannot be left empty.")
            changes = {field: value}
            if not hasattr(row.carer, field):
                changes = {"shifts": (replace(row.carer.shifts[0], **changes),)}
            carer = replace(row.carer, **changes)
        except UserError as error:
            self.desk.say(Notice(f"{title} of {row.carer.name} is not changed. {error}", Tone.WARNING))
        else:
            self.carer_typed.emit(carer, row.carer.name)

    def _request_menu(self, row: Row | None, where: QPoint) -> None:
        self.menu_requested.emit("", row.carer.name if row else "", where)
