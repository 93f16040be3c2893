"""Days that are planned, saved and undone as one. A single day is a week of one."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, median
from typing import NamedTuple

from ras_desktop.day.fields import require
from ras_desktop.day.model import Day
from ras_desktop.day.outcome.plan import Plan
from ras_desktop.day.parts.call import calls_of

MOST_DAYS = 14
SAME_TIME_MINUTES = 15.0  # A client notices no change of time up to this.


@dataclass(frozen=True)
class PlannedDay:
    day: Day
    plan: Plan | None = None


@dataclass(frozen=True)
class Week:
    days: tuple[PlannedDay, ...]  # In the order of their dates.

    def __post_init__(self) -> None:
        require(1 <= len(self.days) <= MOST_DAYS, f"Between 1 and {MOST_DAYS} days can be planned together.")

    @classmethod
    def of(cls, days: Iterable[Day]) -> "Week":
        return cls(tuple(map(PlannedDay, days)))

    @property
    def dates(self) -> tuple[datetime.date | None, ...]:
        return tuple(each.day.settings.date for each in self.days)

    @property
    def planned(self) -> list[tuple[Day, Plan]]:
        """The days that have a plan."""
        return [(each.day, each.plan) for each in self.days if each.plan is not None]

    @cached_property
    def calls(self) -> list[dict[str, str]]:
        """For each day, the key of each visit's call by the visit's ID."""
        return calls_of([each.day.visits for each in self.days])

    def with_day(self, index: int, day: Day, plan: Plan | None) -> "Week":
        return Week((*self.days[:index], PlannedDay(day, plan), *self.days[index + 1 :]))


class Steadiness(NamedTuple):
    faces_a_client: float  # Different carers over all the days, on average.
    steady_times: float  # The share of visits within 15 minutes of their call's median time.


def steadiness(week: Week) -> Steadiness:
    faces: dict[str, set[str]] = {}
    times: dict[str, list[float]] = {}
    for each, calls in zip(week.days, week.calls, strict=True):
        plan = each.plan or Plan()
        for name, stop in plan.stop_by_visit.items():
            faces.setdefault(each.day.visit_by_id[name].client.key, set()).update(plan.carers_by_visit[name])
            times.setdefault(calls[name], []).append(stop.appointment)
    near = [abs(time - median(call)) <= SAME_TIME_MINUTES for call in times.values() for time in call]
    return Steadiness(fmean(map(len, faces.values())), fmean(near)) if near else Steadiness(0.0, 1.0)


def calendar_week(day: Day) -> tuple[int, int] | None:
    """The year and the number of the week, from Monday to Sunday, in which weekly hours count."""
    return day.settings.date.isocalendar()[:2] if day.settings.date else None


def over_weekly_hours(week: Week) -> dict[str, float]:
    """By carer, the minutes of visits and travel beyond their weekly hours. Moves by hand can cause it."""
    left: dict[tuple[str, object], float] = {}
    for day, plan in week.planned:
        for carer in day.carers:
            if carer.weekly_hours is not None:
                key = carer.name, calendar_week(day)
                left[key] = left.get(key, day.weekly_minutes_of(carer)) - plan.workload_of(carer.name)
    return {name: -minutes for (name, _), minutes in left.items() if minutes <= -1}
