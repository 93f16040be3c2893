"""The office that is open, the dates of it that are shown, and what is selected."""

import contextlib
import datetime
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from enum import Enum, auto

from ras_desktop.day import Carer, Day, Plan, PlannedDay, Visit, Week
from ras_desktop.day.fields import require
from ras_desktop.day.words import short_date
from ras_desktop.errors import UserError
from ras_desktop.office import Office
from ras_desktop.office.changes import Change
from ras_desktop.office.changes.days import SetPlan, set_plans
from ras_desktop.office.changes.events import FollowClock
from ras_desktop.office.following import follow
from ras_desktop.office.record.shelves import PLAN, PREFERENCES
from ras_desktop.office.record.weeks import group_of, week_on
from ras_desktop.ui.desk.advice import people_to_tell
from ras_desktop.ui.desk.notice import Notice, Step, Tone
from ras_desktop.ui.desk.state import State

Report = Callable[[State, State], Notice | None]  # From the states before and after a change.


class Origin(Enum):
    OFFICE = auto()
    SAMPLE = auto()  # In an office of its own, which is never stored.
    COPY = auto()  # A saved day that is only looked at.


class Desk:
    """Tells its watchers after every change. Used from the window's thread only."""

    def __init__(self) -> None:
        self.office: Office | None = None
        self.origin = Origin.OFFICE
        self.may_write = False
        self.dates: list[datetime.date] = []  # Those that are open.
        self.all_dates: list[datetime.date] = []
        self.state = State()
        self.opened = 0  # Counts the openings, so that a watcher can tell other dates from an edit.
        self.notice: Notice | None = None  # About what just happened.
        self.planning = False
        self.is_busy = False  # In the middle of a change, which a timer must not join.
        self.only_carers: frozenset[str] | None = None  # The filter. None shows all.
        self.enlarged = ""  # "map" or "timeline" if that has the whole window.
        self._selected = self._selected_carer = ""
        self._also_selected: tuple[str, ...] = ()
        self._before: Week | None = None  # What the last change started from.
        self._best_so_far: Week | None = None
        self._changed_dates: set[datetime.date] = set()
        self._with_news: set[datetime.date] = set()
        self._watchers: list[Callable[[], None]] = []

    @property
    def week(self) -> Week:
        return self.state.week

    @property
    def day(self) -> Day:
        return self.state.day

    @property
    def plan(self) -> Plan | None:
        return self.state.plan

    @property
    def shown_week(self) -> Week:
        """The best so far while planning runs, and otherwise the week."""
        return self._best_so_far or self.week

    @property
    def shown_plan(self) -> Plan | None:
        return self.shown_week.days[self.state.index].plan

    @property
    def plan_before(self) -> Plan | None:
        """What this day's plan was, if the last change altered it."""
        if self.planning or self._before is None or self._before.dates != self.week.dates:
            return None
        plan = self._before.days[self.state.index].plan
        return None if plan is self.plan else plan

    @property
    def selected(self) -> Visit | None:
        return self.day.visit_by_id.get(self._selected)

    @property
    def selected_ids(self) -> tuple[str, ...]:
        """The selected visit, and then any that are selected with it."""
        names = (self._selected, *self._also_selected) if self.selected else ()
        return tuple(name for name in names if name in self.day.visit_by_id)

    @property
    def selected_carer(self) -> Carer | None:
        return self.day.carer_by_name.get(self._selected_carer)

    @property
    def is_open(self) -> bool:
        return bool(self.dates)

    @property
    def date(self) -> datetime.date:
        """The one that is shown."""
        return self.dates[self.state.index]

    @property
    def dates_told(self) -> set[datetime.date]:
        """The open dates, and the others that Who to tell has named since they were opened."""
        return {*self.dates, *self._with_news}

    @property
    def has_told(self) -> bool:
        """Whether Who to tell has a line or a tick to show."""
        return self.state.has_told or not self._with_news.issubset(self.dates)

    @property
    def undo_label(self) -> str | None:
        return self.office.undo_label if self.office else None

    @property
    def redo_label(self) -> str | None:
        return self.office.redo_label if self.office else None

    def watch(self, watcher: Callable[[], None]) -> None:
        self._watchers.append(watcher)

    def open(self, office: Office | None, origin: Origin = Origin.OFFICE) -> None:
        """Shows the date at which the planner left off."""
        self.office, self.origin = office, origin
        self._open_dates([], State())  # Nothing of the last office may stay if this one cannot be read.
        self.may_write = office is not None and origin is not Origin.COPY and office.file.holds
        self._changed_dates.clear()
        self.end_planning()
        self._read(office.record.get(PREFERENCES).shown if office else None)
        self.say(None)

    def read_again(self, notice: Notice | None = None) -> None:
        """For when the office has changed by other means, or has changed hands."""
        self.may_write = self.office is not None and self.origin is not Origin.COPY and self.office.file.holds
        self._read(self.date if self.is_open else None)
        self.say(notice)

    @contextlib.contextmanager
    def busy(self) -> Iterator[None]:
        was_busy, self.is_busy = self.is_busy, True
        try:
            yield
        finally:
            self.is_busy = was_busy

    def do(
        self,
        *changes: Change,
        label: str = "",
        report: Report | None = None,
        joins_last: bool = False,
        show: datetime.date | None = None,
    ) -> None:
        """The one way in which the window changes an office. The label completes "Undo ...".

        Without a label it is no step to undo, and without a report the notice stays.
        """
        require(self.may_write, "You can only look at this, so nothing has changed.")
        assert self.office is not None
        before = self.state
        with self.busy():
            if self.office.apply(FollowClock(self.dates)).pages:  # That stays, even if the changes fail.
                self._read(self.date)
            self._changed_dates |= self.office.apply(*changes, label=label, joins_last=joins_last).touched
        self._read(show or (self.date if self.is_open else None))
        if label and not (joins_last and self._before):
            self._before = before.week
        if show:
            self._leave_off()
        self.say(report(before, self.state) if report else self.notice)

    def complete(self, own_plans: Mapping[int, Plan]) -> None:
        """Adds the office's own plans, by the index of their days. That is no step to undo."""
        if self.may_write:
            with contextlib.suppress(UserError):  # They can be shown all the same.
                self.do(*(SetPlan(self.dates[index], plan) for index, plan in own_plans.items()))
                return
        week = self.week
        for index, plan in own_plans.items():
            week = week.with_day(index, week.days[index].day, plan)
        self.state = replace(self.state, week=week)
        self.say(self.notice)

    def plans_not_stored(self) -> list[SetPlan]:
        """Those that `complete` could only show."""
        assert self.office is not None
        return [each for each in set_plans(self.week) if self.office.record.find(PLAN, each.date) is None]

    def as_it_would_be(self, change: Change) -> PlannedDay:
        """The day that is shown, after this change and with its plan made to fit. Nothing is stored."""
        assert self.office is not None
        with self.busy():
            draft = self.office.tried(change)
            follow(draft, self.office.surroundings)
        return week_on(draft, self.dates).days[self.state.index]

    def follow_clock(self) -> None:
        if self.office and self.may_write and not (self.planning or self.is_busy):
            # The next change will say what is wrong. A failure here would stop every command, even Restore.
            with contextlib.suppress(UserError):
                if self.office.apply(FollowClock(self.dates)).pages:
                    self.read_again(self.notice)

    def undo(self) -> None:
        assert self.office is not None
        step = self.office.undo()
        self._turn_to_any_of(step.dates)
        self._before = None
        self._say_with_news(f"Undone: {step.label}.")

    def redo(self) -> None:
        assert self.office is not None
        before, step = self.week, self.office.redo()
        self._turn_to_any_of(step.dates)
        self._before = before
        self._say_with_news(f"Done again: {step.label}.")

    def _say_with_news(self, done: str) -> None:
        """People may have been told of what is now taken back."""
        to_tell = people_to_tell(self.state)
        self.say(Notice(f"{done} {to_tell}", Tone.WARNING, (Step.SEE_CHANGES,)) if to_tell else Notice(done))

    def _turn_to_any_of(self, dates: Collection[datetime.date]) -> None:
        """Stays on the day that is shown if it is among them, and else goes to one that is."""
        shown = self.date if self.is_open else None
        self._changed_dates.update(dates)
        self._read(shown if shown in dates else min(dates, default=shown))
        self._leave_off()

    def show_date(self, date: datetime.date) -> None:
        """No step to undo. The same call of the selected client stays selected, if that day has it."""
        if self.is_open and date == self.date:
            return
        if date in self.dates:
            self._turn_to(self.state.showing(self.dates.index(date)))
        elif self.planning:
            return
        elif date not in self.all_dates:
            self.say(Notice(f"The office has no list for {short_date(date)}. Open one to plan that day."))
            return
        else:
            if (
                self.office and not self.may_write
            ):  # What a colleague has just written must not meet old pages.
                self.office.record.forget()
            self._read(date)
        self._leave_off()
        self.say(None)

    def show_day(self, index: int) -> None:
        self.show_date(self.dates[index])

    def _leave_off(self) -> None:
        if self.office and self.may_write and self.is_open:
            with contextlib.suppress(UserError):  # A convenience must not get in the way of the work itself.
                self.office.prefer(shown=self.date)

    def say(self, notice: Notice | None) -> None:
        self.notice = notice
        self._tell_watchers()

    def select_several(self, visit_ids: Sequence[str]) -> None:
        self.select(*visit_ids or [""])

    def select(self, visit_id: str, *others: str) -> None:
        """Selects the visit, or none, and its carer with it. The filter widens if it would hide them."""
        self._selected, self._also_selected = visit_id, others
        crew = self.shown_plan.carers_by_visit.get(visit_id) if self.shown_plan else None
        if crew and self._selected_carer not in crew:
            self._selected_carer = crew[0]
        if crew and self.only_carers is not None and self.only_carers.isdisjoint(crew):
            self.only_carers |= set(crew)
        self._tell_watchers()

    def select_carer(self, name: str) -> None:
        self._selected_carer = name
        self._tell_watchers()

    def select_route(self, carer: str) -> None:
        """Selects the carer and their last visit, which brings the route into view."""
        stops = self.plan.stops_of(carer) if self.plan else ()
        self._selected_carer = carer
        self.select(stops[-1].visit_id if stops else "")

    def filter_carers(self, names: Collection[str] | None) -> None:
        self.only_carers = frozenset(names) if names else None
        self._tell_watchers()

    def enlarge(self, part: str) -> None:
        self.enlarged = part
        self._tell_watchers()

    def show_planning(self, best_so_far: Week | None = None) -> None:
        """Planning runs until `end_planning`."""
        self.planning, self._best_so_far = True, best_so_far
        self._tell_watchers()

    def end_planning(self) -> None:
        """Drops the best plan so far. Watchers hear of it with the change or notice that must follow."""
        self.planning, self._best_so_far = False, None

    def _read(self, wanted: datetime.date | None) -> None:
        """Opens the dates that came with this one, or with the nearest that the office has."""
        office = self.office
        self.all_dates = office.record.dates() if office else []
        if office is None or not self.all_dates:
            self._open_dates([], State())
            return
        near = wanted or office.draft().today
        shown = min(self.all_dates, key=lambda date: (abs(date - near), date < near))
        dates = group_of(office.record, shown)
        plans = {date: office.record.find(PLAN, date) for date in sorted(self._changed_dates - set(dates))}
        troubled = [date for date, plan in plans.items() if plan and (plan.unplanned or plan.broken_rules)]
        self._changed_dates = set(troubled)
        self._open_dates(dates, replace(State.read(office, dates, shown), troubled=tuple(troubled)))

    def _open_dates(self, dates: list[datetime.date], state: State) -> None:
        if dates != self.dates or not dates:
            self.opened += 1
            self._selected = self._selected_carer = self.enlarged = ""
            self.only_carers = self._before = None
            self._with_news.clear()
        self.dates = dates
        self._with_news.update(date for news in state.news for date in news.dates)
        self._turn_to(state)

    def _turn_to(self, state: State) -> None:
        if state.index != self.state.index and self.selected:
            call, self._also_selected = self.week.calls[self.state.index][self._selected], ()
            calls = state.week.calls[state.index]
            self._selected = next((name for name, each in calls.items() if each == call), "")
        self.state = state
        if self.only_carers is not None and not self.only_carers <= state.day.carer_by_name.keys():
            self.only_carers = self.only_carers.intersection(state.day.carer_by_name) or None

    def _tell_watchers(self) -> None:
        for watcher in self._watchers:
            watcher()
