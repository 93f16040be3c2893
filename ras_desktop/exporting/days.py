"""The days of a week that an export covers: those that have a plan."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from ras_desktop.day import Day, Plan, Week
from ras_desktop.exporting.language import Language


@dataclass(frozen=True)
class ExportedDay:
    index: int  # In the week.
    day: Day
    plan: Plan
    has_plan: bool = True  # If not, `plan` is empty.

    @property
    def date(self) -> datetime.date | None:
        return self.day.settings.date

    def title(self, language: Language) -> str:
        """Tells it from the other days of its week."""
        return language.day(self.date, self.index)


def exported_days(week: Week) -> list[ExportedDay]:
    return [
        ExportedDay(index, each.day, each.plan)
        for index, each in enumerate(week.days)
        if each.plan is not None
    ]


def spanned_days(week: Week) -> list[ExportedDay]:
    """With the days in between that have no plan yet, on which a letter or a rota must not be silent."""
    planned = {each.index: each for each in exported_days(week)}
    return [
        planned.get(index) or ExportedDay(index, week.days[index].day, Plan(), has_plan=False)
        for index in range(min(planned, default=0), max(planned, default=-1) + 1)
    ]


def title_of(days: Sequence[ExportedDay], language: Language) -> str:
    """The date or the period in words, or else the list's name."""
    dates = [each.date for each in days]
    return language.period(dates) if any(dates) else next((each.day.name for each in days), "")


def carers_of(days: Sequence[ExportedDay]) -> list[str]:
    """Who is on the roster on any of these days: in its order or, if it differs by the day, by name."""
    names = list(dict.fromkeys(carer.name for each in days for carer in each.day.carers))
    return sorted(names, key=str.casefold) if days and len(names) > len(days[0].day.carers) else names
