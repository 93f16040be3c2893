"""Asks where a visit should go, and shows what each place would do to the plan."""

from typing import NamedTuple

from PySide6.QtWidgets import QListWidget, QWidget

from ras_desktop import planning
from ras_desktop.day import Day, Plan, Visit, clock
from ras_desktop.day.words import sentence
from ras_desktop.errors import UserError
from ras_desktop.ui import theme
from ras_desktop.ui.desk.advice import figures_changed
from ras_desktop.ui.forms.fields import ChoiceEdit
from ras_desktop.ui.forms.form import Form, FormRows, label_in_role


class Destination(NamedTuple):
    carer: str
    position: int


class MoveForm(Form[Destination]):
    def __init__(self, parent: QWidget | None, day: Day, plan: Plan, visit: Visit, from_carer: str) -> None:
        super().__init__(parent, "Move visit", "Move", 520)
        self._day, self._plan, self._visit, self._from = day, plan, visit, from_carer
        stop = plan.stop_by_visit.get(visit.id)
        now = f"now at {clock(stop.appointment)} with {from_carer}" if stop else "now unplanned"
        self.body.addWidget(label_in_role(f"{visit.client.name}, {now}", "heading"))
        rows = FormRows()
        self.carer = rows.add(
            "To &carer", ChoiceEdit(((name, name) for name in day.carer_by_name), from_carer)
        )
        self.places = rows.add("&Place in the route", QListWidget())
        self.places.setMinimumHeight(220)
        self.body.addLayout(rows)
        self.outcome = label_in_role("", "info-banner")
        self.outcome.setMinimumHeight(3 * self.fontMetrics().lineSpacing() + 12)
        self.body.addWidget(self.outcome)
        self.carer.currentIndexChanged.connect(self._list_places)
        self.places.currentRowChanged.connect(self._try_move)
        self.places.itemDoubleClicked.connect(self.ok.click)
        self._list_places()

    def _list_places(self) -> None:
        carer, visits = self.carer.value(), self._day.visit_by_id
        stops = planning.other_stops(self._plan, carer, self._visit.id)
        self.places.clear()
        self.places.addItem("First visit of the day")
        self.places.addItems(
            [f"After {clock(s.appointment)}  {visits[s.visit_id].client.name}" for s in stops]
        )
        self.places.setCurrentRow(planning.position_by_time(self._plan, carer, self._visit))

    def _try_move(self, row: int) -> None:
        if row < 0:
            return
        try:
            moved = planning.move_visit(
                self._day, self._plan, self._visit.id, self._from or None, *self.read()
            )
        except UserError as error:
            self._show(str(error), "danger-banner", False)
            return
        broken = [sentence(r.message) for r in moved.broken_rules if r not in self._plan.broken_rules]
        stop = moved.stop_by_visit[self._visit.id]
        text = f"The appointment would be at {clock(stop.appointment)}. {figures_changed(self._plan, moved)}"
        if broken:
            self._show(f"{text}\nThis breaks a rule: {' '.join(broken[:2])}", "warning-banner", True)
        else:
            self._show(text, "info-banner", True)

    def _show(self, text: str, role: str, possible: bool) -> None:
        self.outcome.setText(text)
        theme.set_role(self.outcome, role)
        self.ok.setEnabled(possible)

    def read(self) -> Destination:
        return Destination(self.carer.value(), self.places.currentRow())
