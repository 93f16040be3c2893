"""Asks what has happened to the day, and what time it is."""

import contextlib
import datetime
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QWidget

from ras_desktop.day import Day, Plan, Visit, edits
from ras_desktop.errors import UserError
from ras_desktop.ui.forms.declared import visit_options
from ras_desktop.ui.forms.fields import ChoiceEdit, FieldError, ValueEdit
from ras_desktop.ui.forms.form import Form, FormRows, label_in_role
from ras_desktop.ui.forms.notation import TIME

_URGENT_MINUTES = 60


class Event(NamedTuple):
    label: str  # Completes "Undo ...".
    day: Day
    new_visit: str = ""


class ReplanForm(Form[Event]):
    """Asks only for the time. The subclasses put their own rows above it."""

    def __init__(
        self,
        parent: QWidget | None,
        day: Day,
        title: str = "Re-plan the rest of the day",
        rows: FormRows | None = None,
    ) -> None:
        super().__init__(parent, title, "Re-plan", 500)
        self.day = day
        self.rows = rows = rows or FormRows()
        moment = datetime.datetime.now()
        now = day.now
        if day.settings.date == moment.date():
            now = max(now or 0.0, moment.hour * 60.0 + moment.minute)
        self.begun = QCheckBox("The day has already &begun")
        rows.addRow("", self.begun)
        self.now = rows.add("It is &now", ValueEdit(TIME, now, "Such as 10:30"))
        self.now.setEnabled(now is not None)
        self.begun.setChecked(now is not None)
        self.begun.toggled.connect(self.now.setEnabled)
        self.begun.clicked.connect(lambda: self.now.setFocus())
        self.body.addLayout(rows)
        promises = (
            "Promised times are kept wherever possible, and you will see who must be told."
            if day.promises
            else "No letters have been made for this day, so any later appointment may move."
        )
        self.body.addWidget(label_in_role(f"Visits that have begun stay as they are. {promises}", "muted"))

    def read(self) -> Event:
        now = self.now.required() if self.begun.isChecked() else None
        return Event("re-planning", replace(self.day, now=now))


class SickCarerForm(ReplanForm):
    def __init__(self, parent: QWidget | None, day: Day, suggested: str) -> None:
        rows = FormRows()
        carer = rows.add(
            "&Carer", ChoiceEdit([("Choose a carer", ""), *((n, n) for n in day.carer_by_name)], suggested)
        )
        since = rows.add("Off &from", ValueEdit(TIME, hint="At once, or such as 13:00"))
        super().__init__(parent, day, "A carer is off sick", rows)
        self.carer, self.since = carer, since

    def read(self) -> Event:
        day, name = super().read().day, self.carer.value()
        if not name:
            raise UserError("Choose the carer who is off sick.")
        since = (day.now or 0.0) if self.since.value() is None else self.since.value()
        return Event(f"re-planning without {name}", edits.set_absent(day, name, since))


class CancellationForm(ReplanForm):
    def __init__(self, parent: QWidget | None, day: Day, plan: Plan, suggested: Visit | None) -> None:
        rows = FormRows()
        options = visit_options(day, plan)
        visit = rows.add("&Visit", ChoiceEdit([("Choose a visit", ""), *options], suggested and suggested.id))
        later_too = QCheckBox("This client's &later visits are off too")
        rows.addRow("", later_too)
        super().__init__(parent, day, "A visit is cancelled", rows)
        self.visit, self.later_too, self._plan = visit, later_too, plan
        self.ok.setText("Cancel the visit")
        self.cancel.setText("Keep the visit")

    def read(self) -> Event:
        day = super().read().day
        if (visit := day.visit_by_id.get(self.visit.value())) is None:
            raise UserError("Choose the visit that is cancelled.")
        day = edits.cancel_visit(day, self._plan, visit.id, self.later_too.isChecked())
        return Event(f"cancelling {visit.client.name}", day)


class UrgencyForm(ReplanForm):
    """Without a limit, an urgent visit would go where it costs least: often the end of the day."""

    def __init__(self, parent: QWidget | None, day: Day, visit: Visit) -> None:
        super().__init__(parent, day, "An urgent visit")
        self._visit = visit
        tip = "The latest appointment time. Leave it empty if any time will do."
        self.latest = self.rows.add("&Start no later than", ValueEdit(TIME, visit.latest, "Any time"), tip)
        if visit.latest is None and visit.pinned_time is None:
            self.now.textChanged.connect(self._suggest_limit)
            self.begun.toggled.connect(self._suggest_limit)
            self._suggest_limit()

    def _suggest_limit(self) -> None:
        if self.latest.changed:
            return
        with contextlib.suppress(FieldError):  # The time is still being typed.
            now = self.now.value() if self.begun.isChecked() else None
            first_shift = min((shift.start for _, shift in self.day.shifts.values()), default=0.0)
            soonest = max(now or 0.0, first_shift, self._visit.earliest or 0.0)
            self.latest.set_value(soonest + _URGENT_MINUTES)

    def read(self) -> Event:
        day, latest = super().read().day, self.latest.value()
        if latest is not None and latest < (day.now or 0.0):
            raise FieldError(self.latest, "That time has passed.")
        visit = replace(self._visit, latest=latest)
        return Event(f"the urgent visit to {visit.client.name}", edits.put_visit(day, visit), visit.id)
