"""Asks what has happened to the day, and what time it is."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QWidget

from ras_desktop.day import Day, Plan, Visit, edits, events
from ras_desktop.errors import UserError
from ras_desktop.ui.forms.declared import visit_options
from ras_desktop.ui.forms.fields import ChoiceEdit, FieldError, ValueEdit
from ras_desktop.ui.forms.form import Form, FormRows, label_in_role
from ras_desktop.ui.forms.notation import TIME, visit_line

_URGENT_MINUTES = 60
_LATE_BY_MINUTES = 20  # What the form suggests.
_RETRY_AFTER_MINUTES = (30, 120)


class Event(NamedTuple):
    label: str  # Completes "Undo ...".
    day: Day
    new_visit: str = ""
    later_days: tuple[tuple[int, Day], ...] = ()  # Other days that it changes, with their index in the week.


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
            if day.letters_out
            else "No letters have been made for this day, so any later appointment may move."
        )
        self.body.addWidget(label_in_role(f"Visits that have begun stay as they are. {promises}", "muted"))

    def _assume_begun(self) -> None:
        self.begun.setChecked(True)
        self.rows.setRowVisible(self.begun, False)

    def _now_so_far(self) -> float | None:
        try:
            return self.now.value() if self.begun.isChecked() else None
        except FieldError:  # The time is still being typed.
            return None

    def read(self) -> Event:
        now = self.now.required() if self.begun.isChecked() else None
        return Event("re-planning", replace(self.day, now=now))


class SickCarerForm(ReplanForm):
    """`later` are the week's days after this one, each with its index and its name."""

    def __init__(
        self, parent: QWidget | None, day: Day, suggested: str, later: Sequence[tuple[int, str, Day]] = ()
    ) -> None:
        rows = FormRows()
        carer = rows.add(
            "&Carer", ChoiceEdit([("Choose a carer", ""), *((n, n) for n in day.carer_by_name)], suggested)
        )
        since = rows.add("Off &from", ValueEdit(TIME, hint="At once, or such as 13:00"))
        options = [("This day only", 0), *((name, count) for count, (_, name, _) in enumerate(later, 1))]
        until = rows.add("&Last day off", ChoiceEdit(options, 0), "Each day up to this one is re-planned.")
        rows.setRowVisible(until, bool(later))
        super().__init__(parent, day, "A carer is off sick", rows)
        self.carer, self.since, self.until, self._later = carer, since, until, later

    def read(self) -> Event:
        day, name = super().read().day, self.carer.value()
        if not name:
            raise UserError("Choose the carer who is off sick.")
        since = (day.now or 0.0) if self.since.value() is None else self.since.value()
        later = tuple(
            (index, edits.set_absent(other, name, other.now or 0.0))
            for index, _, other in self._later[: self.until.value()]
            if name in other.carer_by_name
        )
        return Event(f"re-planning without {name}", edits.set_absent(day, name, since), later_days=later)


class LateForm(ReplanForm):
    """Suggests where the carer is from the plan and the time, until the planner says otherwise."""

    def __init__(self, parent: QWidget | None, day: Day, plan: Plan, suggested: str) -> None:
        rows = FormRows()
        carers = [("Choose a carer", ""), *((name, name) for name in plan.routes_by_carer)]
        carer = rows.add("&Carer", ChoiceEdit(carers, suggested))
        super().__init__(parent, day, "A carer is running late", rows)
        self._assume_begun()
        self._plan, self.carer = plan, carer
        self.where = rows.add("&Where", ChoiceEdit())
        self.until = rows.add(
            "Can go on at",
            ValueEdit(TIME, hint="Such as 10:50"),
            "When the carer expects to set out for the next visit.",
        )
        carer.currentIndexChanged.connect(self._list_visits)
        self.now.textChanged.connect(self._suggest)
        self.where.currentIndexChanged.connect(self._suggest_time)
        self._list_visits()

    def _list_visits(self) -> None:
        visits = (self.day.visit_by_id[stop.visit_id] for stop in self._plan.stops_of(self.carer.value()))
        places = [(f"At or just after {visit_line(visit, self._plan)}", visit.id) for visit in visits]
        self.where.offer([("Not yet at the first visit", None), *places])
        self._suggest()

    def _suggest(self) -> None:
        if not self.where.changed:
            self.where.set_value(
                events.visit_under_way(self._plan, self.carer.value(), self._now_so_far() or 0.0)
            )
        self._suggest_time()

    def _suggest_time(self) -> None:
        if not self.until.changed:
            now, stop = self._now_so_far(), self._plan.stop_by_visit.get(self.where.value())
            planned = 5 * round(stop.end / 5) if stop else 0.0
            self.until.set_value(None if now is None else max(now, planned) + _LATE_BY_MINUTES)

    def read(self) -> Event:
        if not (name := self.carer.value()):
            raise UserError("Choose the carer who is running late.")
        day = events.running_late(
            super().read().day, self._plan, name, self.until.required(), self.where.value()
        )
        return Event(f"re-planning for {name}'s delay", day)


class NoAnswerForm(ReplanForm):
    def __init__(self, parent: QWidget | None, day: Day, plan: Plan, suggested: Visit | None) -> None:
        rows = FormRows()
        options = [option for option in visit_options(day, plan) if option[1] in plan.stop_by_visit]
        visit = rows.add("&Visit", ChoiceEdit([("Choose a visit", ""), *options], suggested and suggested.id))
        super().__init__(parent, day, "No answer at the door", rows)
        self._assume_begun()
        self._plan, self.visit = plan, visit
        self.retry = QCheckBox("&Try again later")
        self.retry.setChecked(True)
        rows.addRow("", self.retry)
        self.window_edits = [rows.add(label, ValueEdit(TIME)) for label in ("Not before", "Not after")]
        for edit in self.window_edits:
            self.retry.toggled.connect(edit.setEnabled)
        self.now.textChanged.connect(self._suggest_window)
        self._suggest_window()

    def _suggest_window(self) -> None:
        now = self._now_so_far()
        for edit, minutes in zip(self.window_edits, _RETRY_AFTER_MINUTES, strict=True):
            if not edit.changed:
                edit.set_value(None if now is None else now + minutes)

    def read(self) -> Event:
        if (visit := self.day.visit_by_id.get(self.visit.value())) is None:
            raise UserError("Choose the visit at which nobody came to the door.")
        day, (first, last) = super().read().day, self.window_edits
        retry = (first.required(), last.required()) if self.retry.isChecked() else None
        day = events.no_answer(day, self._plan, visit.id, retry)
        return Event(f"no answer at {visit.client.name}", day, day.visits[-1].id if retry else "")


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
        if not self.latest.changed:
            first_shift = min((shift.start for _, shift in self.day.shifts.values()), default=0.0)
            soonest = max(self._now_so_far() or 0.0, first_shift, self._visit.earliest or 0.0)
            self.latest.set_value(soonest + _URGENT_MINUTES)

    def read(self) -> Event:
        day, latest = super().read().day, self.latest.value()
        if latest is not None and latest < (day.now or 0.0):
            raise FieldError(self.latest, "That time has passed.")
        visit = replace(self._visit, latest=latest)
        return Event(f"the urgent visit to {visit.client.name}", edits.put_visit(day, visit), visit.id)
