"""Asks what has happened to the day, and what time it is."""

import datetime
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QWidget

from ras_desktop.day import Day, Plan, Visit, edits
from ras_desktop.day.week import MOST_DAYS
from ras_desktop.day.words import short_date
from ras_desktop.errors import UserError
from ras_desktop.office import clock
from ras_desktop.office.changes import Change
from ras_desktop.office.changes.events import Away, NoAnswer, RunningLate
from ras_desktop.office.changes.visits import CancelVisits, PutVisit
from ras_desktop.office.record.past import begun_in, minutes_into
from ras_desktop.planning import events
from ras_desktop.ui.desk.dates import on_the_day, time_now
from ras_desktop.ui.forms.declared import visit_options
from ras_desktop.ui.forms.fields import ChoiceEdit, FieldError, ValueEdit
from ras_desktop.ui.forms.form import Form, FormRows, label_in_role
from ras_desktop.ui.forms.notation import TIME, visit_line

_URGENT_MINUTES = 60
_LATE_BY_MINUTES = 20  # What the form suggests.
_RETRY_AFTER_MINUTES = (30, 120)


class Event(NamedTuple):
    label: str  # Completes "Undo ...".
    now: float | None
    changes: tuple[Change, ...] = ()
    new_visit: str = ""
    until: datetime.date | None = None  # The last date that it bears on, if that is a later one.


class ReplanForm(Form[Event]):
    """Asks only for the time. The subclasses put their own rows above it."""

    def __init__(
        self,
        parent: QWidget | None,
        day: Day,
        plan: Plan,
        title: str = "Re-plan the rest of the day",
        rows: FormRows | None = None,
    ) -> None:
        super().__init__(parent, title, "Re-plan", 500)
        assert day.settings.date is not None
        self.day, self._plan, self._date = day, plan, day.settings.date
        self.rows = rows = rows or FormRows()
        self._suggested_now = now = time_now(day, plan)
        self._clock_at_first = minutes_into(self._date, clock.now())
        self.begun = QCheckBox("The day has already &begun")
        rows.addRow("", self.begun)
        self.now = rows.add("It is &now", ValueEdit(TIME, now, "Such as 10:30"))
        self.now.setEnabled(now is not None)
        self.begun.setChecked(now is not None)
        self.begun.toggled.connect(self.now.setEnabled)
        self.begun.clicked.connect(lambda: self.now.setFocus())
        if day.now is not None:
            self._assume_begun()
        self.body.addLayout(rows)
        promises = "Promised times are kept wherever possible, and you will see who must be told."
        if not (day.promises or day.letters_out):
            when = "" if plan.is_own else "Once the day has begun, "
            promises = (
                f"{when}{'its' if when else 'Its'} times count as promised, though no letters were made."
            )
        self.body.addWidget(label_in_role(f"Visits that have begun stay as they are. {promises}", "muted"))

    def _assume_begun(self) -> None:
        self.begun.setChecked(True)
        self.rows.setRowVisible(self.begun, False)

    def _now_as_shown(self) -> float | None:
        if not self.begun.isChecked():
            return None
        return on_the_day(self.day, self._plan, self.now.required(), self._suggested_now)

    def _now(self) -> float | None:
        """The time that the form suggested has gone on while it was open."""
        now = self._now_as_shown()
        if now is not None and now == self._suggested_now and now <= self._clock_at_first:
            return now + minutes_into(self._date, clock.now()) - self._clock_at_first
        return now

    def _now_so_far(self) -> float | None:
        try:
            return self._now()
        except FieldError:  # The time is still being typed.
            return None

    def _time(self, typed: float) -> float:
        return on_the_day(self.day, self._plan, typed, self._now())

    def _day_by_now(self) -> Day:
        return replace(self.day, now=self._now())

    def read(self) -> Event:
        return Event("re-planning", self._now())


class SickCarerForm(ReplanForm):
    def __init__(self, parent: QWidget | None, day: Day, plan: Plan, suggested: str) -> None:
        rows = FormRows()
        carer = rows.add(
            "&Carer", ChoiceEdit([("Choose a carer", ""), *((n, n) for n in day.carer_by_name)], suggested)
        )
        since = rows.add("Off &from", ValueEdit(TIME, hint="At once, or such as 13:00"))
        until = rows.add("&Last day off", ChoiceEdit(), "It holds for lists that you open later, too.")
        super().__init__(parent, day, plan, "A carer is off sick", rows)
        later = [self._date + datetime.timedelta(days) for days in range(1, MOST_DAYS)]
        until.offer([("This day only", self._date), *((short_date(date), date) for date in later)])
        self.carer, self.since, self.until = carer, since, until

    def read(self) -> Event:
        now, name, since = self._now(), self.carer.value(), self.since.value()
        if not name:
            raise UserError("Choose the carer who is off sick.")
        time = self._now_as_shown() if since is None else self._time(since)
        away = Away(self.day.carer_by_name[name].key, self._date, self.until.value(), time)
        return Event(f"re-planning without {name}", now, (away,), until=away.until)


class LateForm(ReplanForm):
    """Suggests where the carer is from the plan and the time, until the planner says otherwise."""

    def __init__(self, parent: QWidget | None, day: Day, plan: Plan, suggested: str) -> None:
        rows = FormRows()
        carers = [("Choose a carer", ""), *((name, name) for name in plan.routes_by_carer)]
        carer = rows.add("&Carer", ChoiceEdit(carers, suggested))
        super().__init__(parent, day, plan, "A carer is running late", rows)
        self._assume_begun()
        self.carer = carer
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
        day, report = self._day_by_now(), (name, self._time(self.until.required()), self.where.value())
        events.running_late(day, self._plan, *report)  # Refuses what cannot be, while the form is still open.
        return Event(f"re-planning for {name}'s delay", day.now, (RunningLate(self._date, *report),))


class NoAnswerForm(ReplanForm):
    def __init__(self, parent: QWidget | None, day: Day, plan: Plan, suggested: Visit | None) -> None:
        rows = FormRows()
        options = [option for option in visit_options(day, plan) if option[1] in plan.stop_by_visit]
        visit = rows.add("&Visit", ChoiceEdit([("Choose a visit", ""), *options], suggested and suggested.id))
        super().__init__(parent, day, plan, "No answer at the door", rows)
        self._assume_begun()
        self.visit = visit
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
        first, last = self.window_edits
        retry = (
            (self._time(first.required()), self._time(last.required())) if self.retry.isChecked() else None
        )
        day = events.no_answer(self._day_by_now(), self._plan, visit.id, retry)
        change, label = NoAnswer(self._date, visit.id, retry), f"no answer at {visit.client.name}"
        return Event(label, day.now, (change,), day.visits[len(self.day.visits)].id if retry else "")


class CancellationForm(ReplanForm):
    def __init__(self, parent: QWidget | None, day: Day, plan: Plan, suggested: Visit | None) -> None:
        rows = FormRows()
        options = visit_options(day, plan)
        visit = rows.add("&Visit", ChoiceEdit([("Choose a visit", ""), *options], suggested and suggested.id))
        later_too = QCheckBox("This client's &later visits of this day are off too")
        rows.addRow("", later_too)
        super().__init__(parent, day, plan, "A visit is cancelled", rows)
        self.visit, self.later_too = visit, later_too
        self.ok.setText("Cancel the visit")
        self.cancel.setText("Keep the visit")

    def read(self) -> Event:
        day = self._day_by_now()
        if (visit := day.visit_by_id.get(self.visit.value())) is None:
            raise UserError("Choose the visit that is cancelled.")
        names = edits.cancelled_with(day, self._plan, visit.id, self.later_too.isChecked())
        if not begun_in(day, self._plan).isdisjoint(names):
            raise UserError("That visit has begun. If nobody came to the door, choose No answer at the door.")
        return Event(f"cancelling {visit.client.name}", day.now, (CancelVisits(self._date, names),))


class UrgencyForm(ReplanForm):
    """Without a limit, an urgent visit would go where it costs least: often the end of the day."""

    def __init__(self, parent: QWidget | None, day: Day, plan: Plan, visit: Visit) -> None:
        super().__init__(parent, day, plan, "An urgent visit")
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
        now, visit = self._now(), self._visit
        typed = visit.earliest, self.latest.value(), visit.pinned_time
        earliest, latest, pinned = (time if time is None else self._time(time) for time in typed)
        if latest is not None and latest < (now or 0.0):
            raise FieldError(self.latest, "That time has passed.")
        change = PutVisit(self._date, replace(visit, earliest=earliest, latest=latest, pinned_time=pinned))
        return Event(f"the urgent visit to {visit.client.name}", now, (change,), visit.id)
