"""Days that are open together, with what they take from the other dates."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

from ras_desktop.day import Day, PlannedDay, Week
from ras_desktop.day.parts.call import calls_of
from ras_desktop.day.week import MOST_DAYS
from ras_desktop.office.record.deriving import day_on, names_in, plan_on, remembered
from ras_desktop.office.record.shelves import (
    HABITS,
    STANDING,
    SUMMARY,
    Record,
)
from ras_desktop.regulars.habits import Habits
from ras_desktop.regulars.usual import regulars_for

_GUIDING_DATES = 35  # Longer than a holiday or a stay in hospital usually lasts.
_NEAR_DAYS = 45  # No list of 14 dates is spread over more.


def group_of(record: Record, date: datetime.date) -> list[datetime.date]:
    """The dates that came in one list with this one."""
    near = [other for other in record.dates_of(SUMMARY) if abs((other - date).days) <= _NEAR_DAYS]
    groups = {other: summary.group for other in near if (summary := record.find(SUMMARY, other))}
    same = [other for other, group in groups.items() if group == groups.get(date)]
    same.sort(key=lambda other: abs(other - date))
    return sorted(same[:MOST_DAYS]) or [date]


def week_on(record: Record, dates: Sequence[datetime.date]) -> Week:
    """Each day has the regulars of the nearest other dates, and the hours worked on the rest of its week."""
    others = nearest_habits(record, dates, leave_out=dates)
    return Week(tuple(_in_context(record, date, dates, others) for date in dates))


def nearest_habits(
    record: Record, dates: Sequence[datetime.date], leave_out: Sequence[datetime.date]
) -> list[Habits]:
    others = [date for date in record.dates_of(HABITS) if date not in leave_out]
    others.sort(key=lambda date: max(dates[0] - date, date - dates[-1]))
    return [habits for date in others[:_GUIDING_DATES] if (habits := record.find(HABITS, date))]


def _in_context(
    record: Record, date: datetime.date, dates: Sequence[datetime.date], others: Sequence[Habits]
) -> PlannedDay:
    day, plan, names = day_on(record, date), plan_on(record, date), names_in(record)
    chosen = record.get(STANDING).regulars
    monday = date - datetime.timedelta(date.weekday())
    rest_of_week = [other for n in range(7) if (other := monday + datetime.timedelta(n)) not in dates]
    summaries = [summary for other in rest_of_week if (summary := record.find(SUMMARY, other))]

    def derive() -> Day:
        (calls,) = calls_of([day.visits])
        worked = ((c.name, sum(summary.worked.get(c.key, 0.0) for summary in summaries)) for c in day.carers)
        return replace(
            day,
            regulars=regulars_for(day, calls, others, chosen, names),
            worked_elsewhere=tuple((name, minutes) for name, minutes in worked if minutes),
        )

    sources = day, names, chosen, *summaries, *others
    return PlannedDay(remembered(record, ("open", date), sources, derive), plan)
