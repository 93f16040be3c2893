"""Logs who has been told what. Undo takes none of it back."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from ras_desktop.day import Day, Plan, PlannedDay, Week, clock
from ras_desktop.day.told.briefing import mark_briefed, route_changes
from ras_desktop.day.told.promises import mark_promised
from ras_desktop.day.words import counted
from ras_desktop.office.changes.events import standing_plan
from ras_desktop.office.news import news_on
from ras_desktop.office.record import naming
from ras_desktop.office.record.deriving import day_on, names_in, plan_on
from ras_desktop.office.record.pages import How, Telling
from ras_desktop.office.record.shelves import LOG, Draft


@dataclass(frozen=True)
class TellByLetter:
    dates: Sequence[datetime.date]  # Those of the week that the letters were made from.
    clients: Collection[str]  # Their keys.

    def write(self, draft: Draft) -> None:
        from ras_desktop.exporting.recording import with_letters_sent

        week = _week(draft, self.dates)
        for date, each in zip(self.dates, with_letters_sent(week, self.clients).days, strict=True):
            _log(draft, date, each.day, self.clients if each.plan else (), How.LETTER)


@dataclass(frozen=True)
class TellBySheet:
    dates: Sequence[datetime.date]
    sheets: Mapping[str, Collection[int]]  # By the carer's name, the indices of the dates on their sheet.
    columns: Collection[str] = ()  # The headings of the list's other columns that were printed.

    def write(self, draft: Draft) -> None:
        from ras_desktop.exporting.recording import with_sheets_sent

        week = with_sheets_sent(_week(draft, self.dates), self.sheets, self.columns)
        for index, (date, each) in enumerate(zip(self.dates, week.days, strict=True)):
            keys = naming.keys_of(_names(draft, date))
            carers = [keys.get(name, name) for name, indices in self.sheets.items() if index in indices]
            _log(draft, date, each.day, carers, How.SHEET)


@dataclass(frozen=True)
class TellByWord:
    dates: Sequence[datetime.date]
    # The keys of some who had to be told. None: everyone knows the plans.
    people: Collection[str] | None = None

    def write(self, draft: Draft) -> None:
        for date in self.dates:
            plan, day = standing_plan(draft, date), day_on(draft, date)
            due = [news for news in news_on(draft, date) if self.people is None or news.person in self.people]
            if self.people is None and plan:
                day = mark_briefed(mark_promised(day, plan, by_telephone=True), plan)
            elif due:
                clients = [news.person for news in due if news.client]
                day = mark_promised(day, plan or Plan(), clients, by_telephone=True)
                day = mark_briefed(day, plan or Plan(), [news.name for news in due if not news.client])
            else:
                continue
            _log(draft, date, day, {*(news.person for news in due), *_first_told(draft, date, day)}, How.WORD)


def _week(draft: Draft, dates: Sequence[datetime.date]) -> Week:
    return Week(tuple(PlannedDay(day_on(draft, date), plan_on(draft, date)) for date in dates))


def _names(draft: Draft, date: datetime.date) -> dict[str, str]:
    return {**draft.get(LOG, date).heard.names, **names_in(draft)}


def _first_told(draft: Draft, date: datetime.date, after: Day) -> set[str]:
    before, keys = day_on(draft, date), naming.keys_of(_names(draft, date))
    clients = {p.client.key for p in after.promises} - {p.client.key for p in before.promises}
    carers = {route.carer for route in after.known_routes} - {route.carer for route in before.known_routes}
    return clients | {keys.get(name, name) for name in carers}


def _log(draft: Draft, date: datetime.date, after: Day, people: Collection[str], how: How) -> None:
    """`after` is the day as people now know it."""
    names, log = _names(draft, date), draft.get(LOG, date)
    keys = naming.keys_of(names)
    said: dict[str, tuple[str, bool, list[str]]] = {}
    for promise in sorted(after.promises, key=lambda promise: promise.appointment):
        words = f"{clock(promise.appointment)} with {' and '.join(promise.carers)}"
        said.setdefault(promise.client.key, (promise.client.name, True, []))[2].append(words)
    for route in (route for route in after.known_routes if route.stops):
        words = f"{counted(len(route.stops), 'visit')} from {clock(route.stops[0].time)}"
        said[keys.get(route.carer, route.carer)] = route.carer, False, [words]
    still_to_tell = {change.carer for change in route_changes(after, plan_on(draft, date) or Plan())}
    for news in news_on(draft, date):
        if news.client or news.name not in still_to_tell:  # A sheet can leave out part of the news.
            said[news.person] = news.name, bool(news.client), [news.what]
    tellings = [
        Telling(person=key, name=name, is_client=is_client, at=draft.moment, how=how, what="; ".join(words))
        for key, (name, is_client, words) in said.items()
        if key in people
    ]
    heard = naming.heard_in(after, names)
    if day_on(draft, date).promises and not heard.promises:
        # All have heard that nobody will come, which is not the same as having heard nothing.
        heard = replace(heard, letters_out=True)
    draft.put(LOG, replace(log, heard=heard, tellings=(*log.tellings, *tellings)), date)
