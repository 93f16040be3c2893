"""Warns where a list has a client at another address than the dates around it have."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ras_desktop.day import Code, Problem, Severity, Visit
from ras_desktop.day.words import listed, short_date
from ras_desktop.office.lists.identity import house_of
from ras_desktop.office.record.deriving import Layers, day_on
from ras_desktop.office.record.noting import end_warnings_of_address
from ras_desktop.office.record.past import begun_on
from ras_desktop.office.record.shelves import LISTED, Draft, Record, Slot

Homes = dict[str, list[Visit]]  # By client, the visits whose places say where they live.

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
        homes = _homes_on(draft, date)
        others_homes = {other: _homes_on(draft, other) for other in around}
        add_warnings(draft, date, _warnings(homes, others_homes))
        if later_homes := {other: own for other, own in others_homes.items() if other > date}:
            _warn_on_later_dates(draft, date, homes, later_homes)


def _warn_on_later_dates(
    draft: Draft, date: datetime.date, homes: Homes, later_homes: dict[datetime.date, Homes]
) -> None:
    earlier = _homes_on(draft.base, date)
    moved = {key for key in homes.keys() & earlier.keys() if _houses(homes[key]) != _houses(earlier[key])}
    for later, theirs in later_homes.items():
        visits = day_on(draft, later).visits
        end_warnings_of_address(draft, later, [visit for visit in visits if visit.client.key in moved])
        add_warnings(draft, later, _warnings(theirs, {date: homes}))


def add_warnings(draft: Draft, date: datetime.date, warnings: Iterable[Problem]) -> None:
    page = draft.find(LISTED, date)
    assert page is not None
    draft.put(LISTED, replace(page, problems=tuple(dict.fromkeys((*page.problems, *warnings)))), date)


def _homes_on(record: Record, date: datetime.date) -> Homes:
    """A visit that has begun keeps its place, so it says where the client lives only if no other does."""
    layers, begun = Layers(record, date), begun_on(record, date)
    homes: Homes = {}
    for key, visits in day_on(record, date).visits_by_client.items():
        to_come = [visit for visit in visits if visit.id not in begun]
        homes[key] = to_come or list(map(layers.after_moving, visits))
    return homes


def _warnings(homes: Homes, others: dict[datetime.date, Homes]) -> Iterator[Problem]:
    for key, visits in homes.items():
        theirs = {date: own for date, other in others.items() if (own := other.get(key))}
        differing = [date for date, own in theirs.items() if _houses(visits).isdisjoint(_houses(own))]
        if differing:
            message = (
                f"This day has {visits[0].client.name} at {visits[0].place.label}, but on "
                f"{listed(list(map(short_date, differing)), 3)} the office has "
                f"{theirs[differing[0]][0].place.label}. If a coming visit has the wrong one, change it."
            )
            yield Problem(message, Severity.WARNING, code=Code.NOT_ASKED, visit_id=visits[0].id)


def _houses(visits: Sequence[Visit]) -> set[object]:
    return {house_of(visit.place) for visit in visits}
