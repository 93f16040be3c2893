"""What the window shows of the office at one moment."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ras_desktop.day import Day, Plan, PlannedDay, Problem, Week
from ras_desktop.day.told.promises import Change, changes_to_tell
from ras_desktop.office import Office
from ras_desktop.office.news import News, dates_with_news, who_to_tell
from ras_desktop.office.record.past import is_over
from ras_desktop.office.record.shelves import LISTED, TRAVEL

_MANY_FIXED = 0.25  # A share of the visits.


@dataclass(frozen=True, kw_only=True)
class State:
    """The open dates. `day` and `plan` are those of the one that is shown."""

    week: Week = Week((PlannedDay(Day()),))
    index: int = 0  # Of the day that is shown.
    # By day: those of its list, and those of the map.
    problems_by_day: tuple[tuple[tuple[Problem, ...], tuple[Problem, ...]], ...] = (((), ()),)
    news: tuple[News, ...] = ()  # Who must be told, also of coming dates that are not open.
    troubled: tuple[datetime.date, ...] = ()  # Dates that are not open, on which a change has left a fault.
    over: tuple[datetime.date, ...] = ()  # The open dates that have been worked, and have ended.
    has_today: bool = False  # Whether the office has the PC's date.

    @classmethod
    def read(cls, office: Office, dates: Sequence[datetime.date], shown: datetime.date) -> "State":
        record, problems = office.record, []
        with office.file.reading():
            for date in dates:
                listed = record.find(LISTED, date)
                problems.append((listed.problems if listed else (), record.get(TRAVEL, date).problems))
            draft = office.draft()
            over = tuple(date for date in dates if is_over(draft, date))
            news = who_to_tell(record, {*dates, *dates_with_news(draft)}, over)
            return cls(
                week=office.week(dates),
                index=dates.index(shown),
                problems_by_day=tuple(problems),
                news=tuple(news),
                over=over,
                has_today=record.has_date(draft.today),
            )

    @property
    def day(self) -> Day:
        return self.week.days[self.index].day

    @property
    def plan(self) -> Plan | None:
        return self.week.days[self.index].plan

    @property
    def is_over(self) -> bool:
        return self.day.settings.date in self.over

    @property
    def list_problems(self) -> tuple[Problem, ...]:
        return self.problems_by_day[self.index][0]

    @property
    def map_problems(self) -> tuple[Problem, ...]:
        return self.problems_by_day[self.index][1]

    def showing(self, index: int) -> "State":
        return self if index == self.index else replace(self, index=index)

    @cached_property
    def has_own_plan(self) -> bool:
        return any(each.day.has_own_plan for each in self.week.days)

    @cached_property
    def departs_from_own_plan(self) -> bool:
        return any(day.has_own_plan and not plan.is_own for day, plan in self.week.planned)

    @cached_property
    def lacks_leeway(self) -> bool:
        """Whether so many starts are fixed that leeway is worth offering."""
        fixed = [visit.has_fixed_start for each in self.week.days for visit in each.day.visits]
        return not self.day.settings.leeway and sum(fixed) > _MANY_FIXED * len(fixed)

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        """How the plan differs from what its clients have heard."""
        return changes_to_tell(self.day, self.plan or Plan())

    @property
    def has_told(self) -> bool:
        return bool(self.news) or any(each.day.gone_out for each in self.week.days)

    @property
    def clients_to_tell(self) -> list[News]:
        return [news for news in self.news if news.client]

    @property
    def carers_to_tell(self) -> list[News]:
        return [news for news in self.news if not news.client]
