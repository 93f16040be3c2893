"""Decides which days are read, and gives weekdays their dates."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from ras_desktop.day import Code
from ras_desktop.day.week import MOST_DAYS
from ras_desktop.day.words import listed
from ras_desktop.errors import UserError
from ras_desktop.importing.choices import Choices
from ras_desktop.importing.dating.days import choose, falls_on, label
from ras_desktop.importing.dating.titles import Titled
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.occasions import When


@dataclass(frozen=True, kw_only=True)
class DayClues:
    """All that a list says about its days."""

    of_visits: Sequence[When]
    of_roster: Sequence[When]
    setting: datetime.date | None
    title: Titled
    needs_date: bool  # Whether a weekday alone does not tell which rows count.

    @property
    def stated(self) -> datetime.date | None:
        return self.setting or self.title.day

    @property
    def offered(self) -> Sequence[When]:
        """What the planner chooses from."""
        return self.of_visits or (() if self.stated else self.of_roster)

    @property
    def week_from(self) -> datetime.date | None:
        """The first date of the week that the list's weekdays fall in, if it tells."""
        dates = [when for when in self.of_roster if isinstance(when, datetime.date)]
        if self.stated:
            return _monday(self.stated)
        return self.title.week_from or (dates[0] if dates and (dates[-1] - dates[0]).days < 7 else None)


def _monday(date: datetime.date) -> datetime.date:
    return date - datetime.timedelta(date.weekday())


def on_or_after(first: datetime.date, weekday: int) -> datetime.date:
    return first + datetime.timedelta((weekday - first.weekday()) % 7)


def tomorrow() -> datetime.date:
    return datetime.date.today() + datetime.timedelta(1)


def days_to_read(clues: DayClues, choices: Choices, findings: Findings) -> list[When | None]:
    """Raises `UserError` if the planner has to choose."""
    if choices.span > 1 and clues.of_visits:
        return list(_several(clues, choices, findings))
    when = _one(clues, choices, findings)
    if isinstance(when, int) and clues.week_from:
        when = on_or_after(clues.week_from, when)
    needs_date = clues.needs_date or (when is not None and len(_dates(clues.of_roster)) > 1)
    if needs_date and not isinstance(when, datetime.date):
        when = tomorrow() if when is None else on_or_after(tomorrow(), when)
        message = f"Which rows count depends on the date, and the list gives none. {label(when)} was taken."
        findings.warn(Code.DATE_UNCLEAR, f"{message} For another, choose the day by its date.")
    return [when]


def _dates(days: Sequence[When]) -> list[datetime.date]:
    return [when for when in days if isinstance(when, datetime.date)]


def _one(clues: DayClues, choices: Choices, findings: Findings) -> When | None:
    offered, stated = clues.offered, clues.stated
    if choices.day is not None:
        return choose(choices.day, offered, choices.day_first)
    if len(offered) > 1 and clues.setting and falls_on(clues.setting, offered):
        findings.note(
            Code.INTERPRETED,
            f"The list has several days. The one in its settings was read: {label(clues.setting)}.",
        )
        return clues.setting
    if len(offered) > 1:
        names = listed([label(when) for when in offered], 31)
        if clues.of_visits:
            remedy = "Choose the day to plan, or all of them (for ras: --day or --week)."
            raise UserError(f"The list holds several days: {names}. {remedy}")
        remedy = "Choose the day to plan (for ras: --day)."
        raise UserError(
            f"The visits have no date, and the sheet of carers holds several days: {names}. {remedy}"
        )
    if offered and clues.setting and not falls_on(clues.setting, offered):
        message = (
            f"The settings say {label(clues.setting)}, but the visits are on {label(offered[0])}, which was "
            "taken."
        )
        findings.warn(Code.CONTRADICTION, message)
    if not offered and clues.title.day and not clues.setting:
        findings.note(Code.INTERPRETED, f"The date comes from the title: {label(clues.title.day)}.")
    return offered[0] if offered else stated


def _several(clues: DayClues, choices: Choices, findings: Findings) -> list[datetime.date]:
    offered, dates = clues.of_visits, _dates(clues.of_visits)
    first = None if choices.day is None else choose(choices.day, dates, choices.day_first)
    if dates and first is None:
        if len(dates) > MOST_DAYS:
            message = (
                f"The list holds {len(dates)} days, and {MOST_DAYS} can be planned together. The first were "
                "read."
            )
            findings.warn(Code.DAY_NEEDED, f"{message} For others, choose the day to begin with.")
        extra = [on_or_after(dates[0], when) for when in offered if isinstance(when, int)]
        return sorted({*dates, *extra})[:MOST_DAYS]
    if not isinstance(first, datetime.date):
        start = clues.week_from or on_or_after(tomorrow(), 0)
        if not clues.week_from:
            message = f"The list names weekdays but no date, so the week from {label(start)} was taken."
            findings.warn(Code.DATE_UNCLEAR, f"{message} For another, choose its first day by its date.")
        first = start if first is None else on_or_after(start, first)
    span = min(choices.span, MOST_DAYS if dates else 7)
    return [date for step in range(span) if falls_on(date := first + datetime.timedelta(step), offered)]
