"""Lets the planner choose among the best slots for a visit."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from ras_desktop.day import Day, Visit, clock
from ras_desktop.ui.desk.advice import signed
from ras_desktop.ui.forms.form import Form, label_in_role
from ras_desktop.ui.panels.columns import TableCell, TableColumn
from ras_desktop.ui.panels.table import Table
from ras_desktop.ui.views.details import time_words

if TYPE_CHECKING:
    from ras_desktop.planning import Slot


def _columns(day: Day, visit: Visit) -> list[TableColumn["Slot"]]:
    def time(slot: "Slot") -> TableCell:
        stop = slot.plan.stop_by_visit[visit.id]
        return TableCell(time_words(stop), colour="" if stop.later_time is None else "warning")

    def delays(slot: "Slot") -> TableCell:
        stops = (slot.plan.stop_by_visit[name] for name in slot.delays)
        texts = [f"{day.visit_by_id[s.visit_id].client.name} to {clock(s.time_to_give)}" for s in stops]
        return TableCell(", ".join(texts), colour="warning")

    return [
        TableColumn("Appointment", time),
        TableColumn("Extra cost", lambda slot: TableCell(signed(slot.extra_cost)), tip="Lower is better."),
        TableColumn(
            "On time",
            lambda slot: TableCell(f"{slot.on_time:.0%}"),
            tip="The chance of starting within 15 minutes of the appointment.",
        ),
        TableColumn("Carer", lambda slot: TableCell(" and ".join(slot.carers))),
        TableColumn("Delays", delays, "Other visits that get a later time.", used=lambda slot: slot.delays),
    ]


class SlotForm(Form["Slot"]):
    def __init__(self, parent: QWidget | None, day: Day, visit: Visit, slots: "list[Slot]") -> None:
        super().__init__(parent, "Find a slot", "Take this slot", 720)
        self._first = slots[0]
        self.body.addWidget(label_in_role(f"Slots for {visit.client.name}", "heading"))
        has_delays = any(slot.delays for slot in slots)
        moves = "Some delay other visits." if has_delays else "No other visit is delayed."
        self.body.addWidget(label_in_role(f"The best comes first. {moves}", "muted"))
        self.table = Table("Slots", _columns(day, visit), id, sortable=False)
        self.table.wrap_rows(True)
        self.table.show_rows(slots)
        self.table.show_used_columns(slots)
        self.table.fit_columns(range(4))
        self.table.select(id(self._first))
        self.table.opened.connect(self.ok.click)
        self.body.addWidget(self.table)

    def read(self) -> "Slot":
        return self.table.selected_row() or self._first
