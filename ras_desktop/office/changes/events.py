"""What the office hears once plans stand, and the passing of time."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ras_desktop import planning
from ras_desktop.day import Day, Plan, clock
from ras_desktop.day.edits import put_visit
from ras_desktop.day.fields import require
from ras_desktop.day.told.briefing import assume_briefed
from ras_desktop.day.told.promises import mark_promised
from ras_desktop.office.changes.days import note_day
from ras_desktop.office.record import naming, noting
from ras_desktop.office.record.deriving import Layers, day_on, names_in, plan_on
from ras_desktop.office.record.pages import Absence
from ras_desktop.office.record.past import (
    MINUTES_A_DAY,
    begun_on,
    end_of,
    is_over,
    minutes_into,
    running_dates,
)
from ras_desktop.office.record.shelves import AT_DESK, CLIENTS, PREFERENCES, STANDING, Draft
from ras_desktop.planning import events

_LEAST_LAG_MINUTES = 60  # A time further behind the PC's clock was meant so, as when practising.
_BEFORE_WORK_MINUTES = 60  # From this long before the first shift, the clock counts.


def standing_plan(draft: Draft, date: datetime.date) -> Plan | None:
    """The date's plan. If it has none yet, the office's own becomes it."""
    if plan_on(draft, date) is None:
        noting.note_plan(draft, date, planning.own_plan(day_on(draft, date)))
        draft.planned_for[date] = day_on(draft, date)
    return plan_on(draft, date)


def as_listed(draft: Draft, date: datetime.date) -> Day:
    """Without what the desk has cancelled or changed on this date, of which nobody has heard."""
    without_edits = Draft(draft, draft.moment)
    without_edits.put(AT_DESK, replace(draft.get(AT_DESK, date), edits=()), date)
    return Layers(without_edits, date).day(with_exceptions=False)


def _assume_known(draft: Draft, date: datetime.date, has_begun: bool) -> None:
    """Without letters, people still expect something: the office's own plan, or the plan under way."""
    day, plan = day_on(draft, date), standing_plan(draft, date)
    if plan is None or (day.known_routes and (day.promises or day.letters_out)):
        return
    if plan.is_own:
        day = replace(
            as_listed(draft, date),
            promises=day.promises,
            letters_out=day.letters_out,
            known_routes=day.known_routes,
        )
        plan = planning.own_plan(day) or plan
    if not (day.promises or day.letters_out) and (plan.is_own or has_begun):
        day = mark_promised(day, plan, by_telephone=True)
    assumed = naming.heard_in(assume_briefed(day, plan), names_in(draft))
    draft.put(AT_DESK, replace(draft.get(AT_DESK, date), assumed=assumed), date)


@dataclass(frozen=True)
class Replan:
    """Comes before planning a date again after an event. With `now`, what began before then is fixed."""

    date: datetime.date
    now: float | None = None
    may_go_back: bool = False  # Whether the planner is correcting a time that was too late.

    def write(self, draft: Draft) -> None:
        _assume_known(draft, self.date, has_begun=self.now is not None)
        desk = draft.get(AT_DESK, self.date)
        if self.now is None:
            return
        refusal = (
            f"On {self.date} it was already {clock(desk.now or 0)}, and the past is fixed. Give a later time."
        )
        require(self.may_go_back or self.now >= (desk.now or 0.0), refusal)
        lag = minutes_into(self.date, draft.moment) - self.now
        lag = lag if lag > _LEAST_LAG_MINUTES else 0.0
        by_clock = minutes_into(self.date, draft.moment) == self.now
        draft.put(AT_DESK, replace(desk, now=self.now, clock_lag=lag, by_clock=by_clock), self.date)


@dataclass(frozen=True)
class FollowClock:
    """Moves the time on, for those of the open dates that have gone out. It is no step to undo.

    Dates that all came in after their time are being practised with, and there the clock means nothing.
    Today moves on even if it is not open, since a change made on another date can reach it.
    """

    dates: Sequence[datetime.date]

    def write(self, draft: Draft) -> None:
        _take_back_time_to_come(draft)
        times, ends = {}, {}
        running = running_dates(draft)
        dates = sorted({*self.dates, *running})
        for date in dates:
            times[date] = minutes_into(date, draft.moment) - draft.get(AT_DESK, date).clock_lag
            ends[date] = end_of(day_on(draft, date), plan_on(draft, date))
        if all(times[date] > ends[date] for date in self.dates):
            dates = [date for date in dates if date in running or is_over(draft, date)]
        for date in dates:
            day, now = day_on(draft, date), min(times[date], float(int(ends[date]) + 1))
            start = min((shift.start for _, shift in day.shifts.values()), default=0.0)
            is_under_way = (day.gone_out or day.now is not None) and now >= max(
                start - _BEFORE_WORK_MINUTES, 0
            )
            if is_under_way and now > (day.now or 0.0):
                desk = draft.get(AT_DESK, date)
                lag = 0.0 if now > ends[date] else desk.clock_lag
                draft.put(AT_DESK, replace(desk, now=now, clock_lag=lag, by_clock=True), date)


def _take_back_time_to_come(draft: Draft) -> None:
    """A clock that ran days ahead has made the past of what is still to come.

    A clock that is behind looks the same, so today's date must be one that has been accepted.
    """
    if draft.get(PREFERENCES).looked_after not in (None, draft.today):
        return
    for date in (date for date in draft.dates_of(AT_DESK) if date >= draft.today):
        desk = draft.get(AT_DESK, date)
        if desk.by_clock and (date > draft.today or (desk.now or 0.0) > MINUTES_A_DAY):
            draft.put(AT_DESK, replace(desk, now=None, clock_lag=0.0, by_clock=False), date)


@dataclass(frozen=True)
class Away:
    """A client or a carer is in hospital, on holiday or sick. It holds for dates without a list too."""

    person: str  # The key.
    since: datetime.date
    until: datetime.date = datetime.date.max
    time: float | None = None  # On the first date. Without it, from the start of what is still to come.

    def write(self, draft: Draft) -> None:
        require(self.since <= self.until, "The last day away lies before the first.")
        absence = Absence(person=self.person, since=self.since, time=self.time or 0.0, until=self.until)
        absence = replace(absence, is_at_midnight=self.time == 0)
        dates = [date for date in draft.dates() if absence.time_on(date) is not None]
        for date in dates if self.time else ():
            if date == self.since or (date < self.since and self._works_then(draft, date, absence)):
                _assume_known(draft, date, has_begun=True)
        from_now = []
        if self.person in draft.get(CLIENTS).people:
            spared = [(date, name) for date in dates for name in self._taking_place(draft, date, absence)]
            missed = [(date, name) for date in dates for name in self._planned_later(draft, date, absence)]
            absence = replace(absence, missed=tuple(missed))
        else:
            from_now = [each for date in dates if (each := self._from_now(draft, date))]
            spared = [(each.since, "") for each in from_now]
        standing = draft.get(STANDING)
        earlier = tuple(map(self._ending, standing.absences))
        absences = (*earlier, replace(absence, spared=tuple(spared)), *from_now)
        draft.put(STANDING, replace(standing, absences=absences))
        draft.touched.update(dates)
        if earlier != standing.absences:
            draft.touch(self.until)

    def _ending(self, earlier: Absence) -> Absence:
        """An absence that had no last day gets one when it is reported again."""
        has_no_end = earlier.person == self.person and earlier.until == datetime.date.max
        is_again = self.since <= earlier.since <= self.until
        return replace(earlier, until=self.until) if has_no_end and is_again else earlier

    def _works_then(self, draft: Draft, date: datetime.date, absence: Absence) -> bool:
        return (absence.time_on(date) or 0.0) < end_of(day_on(draft, date), plan_on(draft, date))

    def _taking_place(self, draft: Draft, date: datetime.date, absence: Absence) -> list[str]:
        """The client's visits that have begun, or are planned before they leave."""
        plan, begun = plan_on(draft, date) or Plan(), begun_on(draft, date)
        since = absence.time_on(date) or 0.0
        names = [visit.id for visit in day_on(draft, date).visits_by_client.get(self.person, ())]
        return [name for name in names if name in begun or plan.appointments.get(name, since) < since]

    def _planned_later(self, draft: Draft, date: datetime.date, absence: Absence) -> list[str]:
        """The visits that a pin or a delay has put after the client leaves, though their window is over."""
        plan, since = plan_on(draft, date) or Plan(), absence.time_on(date) or 0.0
        visits = day_on(draft, date).visits_by_client.get(self.person, ())
        early = [visit.id for visit in visits if visit.latest is not None and visit.latest < since]
        return [name for name in early if plan.appointments.get(name, 0.0) >= since]

    def _from_now(self, draft: Draft, date: datetime.date) -> Absence | None:
        """On a date that is under way, and unless the planner gives a time, the carer is away from now."""
        now = draft.get(AT_DESK, date).now
        if now is None or (self.time is not None and date <= self.since):
            return None
        return Absence(person=self.person, since=date, time=now, until=date)


@dataclass(frozen=True)
class RunningLate:
    date: datetime.date
    carer: str  # The name.
    until: float
    at_visit: str | None = None

    def write(self, draft: Draft) -> None:
        day, plan = day_on(draft, self.date), plan_on(draft, self.date) or Plan()
        note_day(draft, self.date, events.running_late(day, plan, self.carer, self.until, self.at_visit))


@dataclass(frozen=True)
class NoAnswer:
    date: datetime.date
    visit_id: str
    retry: tuple[float, float] | None = None  # The window for another try.

    def write(self, draft: Draft) -> None:
        day, plan = day_on(draft, self.date), plan_on(draft, self.date) or Plan()
        after = events.no_answer(day, plan, self.visit_id, self.retry)
        crews = Layers(draft, self.date).listed.new_crews
        for again in after.visits[len(day.visits) :]:
            has_parts = any(other.joins(again) for other in after.visits)  # Those bring the second carer.
            if again.retry_of in crews and not has_parts:
                after = put_visit(after, replace(again, carers_needed=crews[again.retry_of]))
        note_day(draft, self.date, after)
