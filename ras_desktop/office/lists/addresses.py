"""Warns where a list has a client at another address than the dates around it have."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ras_desktop.day import Code, Day, Problem, Severity, Visit
from ras_desktop.day.words import listed, short_date
from ras_desktop.office.lists.identity import house_of
from ras_desktop.office.record.deriving import day_on
from ras_desktop.office.record.shelves import LISTED, Draft, Slot

_DAYS_BEFORE, _DAYS_AFTER = 4, 14  # The first bridges a long weekend.


def warn_of_other_addresses(draft: Draft, dates: Sequence[datetime.date]) -> None:
    """A list speaks only of its own dates, so a move in it does not reach the others."""
    first, last = min(dates), max(dates)
    others = [date for date in draft.dates_of(LISTED) if date not in dates]
    before = [date for date in others if 0 < (first - date).days <= _DAYS_BEFORE][-1:]
    to_come = [date for date in others if date >= max(first, draft.today)]
    after = [date for date in to_come if (date - last).days <= _DAYS_AFTER]
    changed = [date for date in dates if Slot(LISTED, date) in draft.pages]
    for date in changed:
        around = [*(before if date == first else ()), *(after if date == changed[-1] else ())]
        days = {other: day_on(draft, other) for other in around}
        add_warnings(draft, date, _warnings(day_on(draft, date), days))


def add_warnings(draft: Draft, date: datetime.date, warnings: Iterable[Problem]) -> None:
    page = draft.find(LISTED, date)
    assert page is not None
    draft.put(LISTED, replace(page, problems=tuple(dict.fromkeys((*page.problems, *warnings)))), date)


def _warnings(day: Day, others: dict[datetime.date, Day]) -> Iterator[Problem]:
    for key, visits in day.visits_by_client.items():
        theirs = {date: own for date, other in others.items() if (own := other.visits_by_client.get(key))}
        differing = [date for date, own in theirs.items() if _houses(visits).isdisjoint(_houses(own))]
        if differing:
            there = theirs[differing[0]][0].place.label
            message = (
                f"This list has {visits[0].client.name} at {visits[0].place.label}, but on "
                f"{listed(list(map(short_date, differing)), 3)} the office has {there}. If one of the two is "
                "out of date, change the address on that day."
            )
            yield Problem(message, Severity.WARNING, code=Code.NOT_ASKED, visit_id=visits[0].id)


def _houses(visits: Sequence[Visit]) -> set[object]:
    return {house_of(visit.place) for visit in visits}
