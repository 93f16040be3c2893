"""Lets the planner choose among the best slots for a visit."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from ras_desktop.day import Visit, clock
from ras_desktop.day.words import counted
from ras_desktop.ui.desk.advice import signed
from ras_desktop.ui.forms.form import Form, label_in_role
from ras_desktop.ui.panels.columns import TableCell, TableColumn
from ras_desktop.ui.panels.table import Table

if TYPE_CHECKING:
    from ras_desktop.planning import Slot

_COLUMNS: list[TableColumn["Slot"]] = [
    TableColumn("Appointment", lambda slot: TableCell(clock(slot.appointment))),
    TableColumn("Extra cost", lambda slot: TableCell(signed(slot.extra_cost)), tip="Lower is better."),
    TableColumn(
        "On time",
        lambda slot: TableCell(f"{slot.on_time:.0%}"),
        tip="The chance of starting within 15 minutes of the appointment.",
    ),
    TableColumn("Carer", lambda slot: TableCell(" and ".join(slot.carers))),
    TableColumn(
        "Delays",
        lambda slot: TableCell(counted(len(slot.delays), "visit") if slot.delays else "", colour="warning"),
        tip="Other visits that must then be given a later time.",
        used=lambda slot: slot.delays,
    ),
]


class SlotForm(Form["Slot"]):
    def __init__(self, parent: QWidget | None, visit: Visit, slots: "list[Slot]") -> None:
        super().__init__(parent, "Find a slot", "Take this slot", 560)
        self._first = slots[0]
        self.body.addWidget(label_in_role(f"Slots for {visit.client.name}", "heading"))
        has_delays = any(slot.delays for slot in slots)
        moves = "Some delay other visits." if has_delays else "No other visit is delayed."
        self.body.addWidget(label_in_role(f"The best comes first. {moves}", "muted"))
        self.table = Table("Slots", _COLUMNS, id, sortable=False)
        self.table.show_rows(slots)
        self.table.show_used_columns(slots)
        self.table.fit_columns()
        self.table.select(id(self._first))
        self.table.opened.connect(self.ok.click)
        self.body.addWidget(self.table)

    def read(self) -> "Slot":
        return self.table.selected_row() or self._first
