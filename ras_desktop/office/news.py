"""Who to tell: the difference between the plans and the log."""

import datetime
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from ras_desktop.day import Client, Day, Plan
from ras_desktop.day.told.briefing import route_changes
from ras_desktop.day.told.promises import Change, changes_to_tell
from ras_desktop.day.words import sentence, short_date
from ras_desktop.office.record.deriving import day_on, names_in, plan_on, remembered
from ras_desktop.office.record.naming import keys_of
from ras_desktop.office.record.pages import Telling
from ras_desktop.office.record.past import running_dates
from ras_desktop.office.record.shelves import LOG, SUMMARY, Draft, Record


@dataclass(frozen=True, kw_only=True)
class News:
    """All that one person must be told."""

    person: str  # The key.
    name: str
    client: Client | None = None  # None for a carer.
    dates: tuple[datetime.date, ...]  # The first is the most urgent.
    soonest: float  # The time on that date before which they must know.
    is_waiting: bool = False  # The time that they were told has passed, and nobody has come.
    what: str
    visit_id: str = ""

    @property
    def before(self) -> datetime.datetime:
        midnight = datetime.datetime.combine(self.dates[0], datetime.time())
        return midnight + datetime.timedelta(minutes=round(self.soonest))


def news_on(record: Record, date: datetime.date) -> list[News]:
    day, plan = day_on(record, date), plan_on(record, date)
    keys = keys_of({**record.get(LOG, date).heard.names, **names_in(record)})
    return remembered(record, ("news", date), (day, plan), lambda: _news(date, day, plan or Plan(), keys))


def _news(date: datetime.date, day: Day, plan: Plan, keys: dict[str, str]) -> list[News]:
    by_client: dict[str, list[Change]] = {}
    for change in changes_to_tell(day, plan):
        by_client.setdefault(change.client.key, []).append(change)
    news = []
    for key, changes in by_client.items():
        first, client = changes[0], day.client_by_key.get(key, changes[0].client)
        of_client = News(
            person=key,
            name=client.name,
            client=client,
            dates=(date,),
            soonest=first.urgency[1],
            is_waiting=first.waiting,
            what=" ".join(_words(day, change) for change in changes),
            visit_id=first.visit_id,
        )
        news.append(of_client)
    for route in route_changes(day, plan):
        key, what = keys.get(route.carer, route.carer), sentence(route.description)
        news.append(News(person=key, name=route.carer, dates=(date,), soonest=route.soonest, what=what))
    return news


def _words(day: Day, change: Change) -> str:
    is_still_wanted = change.planned is None and change.visit_id in day.visit_by_id
    return sentence(change.description + (", unless you find it a place. See To check" * is_still_wanted))


def who_to_tell(
    record: Record, dates: Collection[datetime.date], over: Collection[datetime.date] = ()
) -> list[News]:
    """A line a person. Waiting clients come first, then the soonest, and dates that are `over` last."""

    def urgency(news: News) -> tuple[bool, bool, datetime.datetime]:
        return news.dates[0] in over, not news.is_waiting, news.before

    by_person: dict[str, list[News]] = {}
    for date in sorted(dates):
        for news in news_on(record, date):
            by_person.setdefault(news.person, []).append(news)
    lines = []
    for own in by_person.values():
        own.sort(key=urgency)
        what = own[0].what
        if len(dates) > 1:
            what = " ".join(f"{short_date(news.dates[0])}: {news.what}" for news in own)
        lines.append(replace(own[0], dates=tuple(news.dates[0] for news in own), what=what))
    return sorted(lines, key=urgency)


def dates_with_news(draft: Draft) -> list[datetime.date]:
    """From today on, and yesterday for as long as its night shift lasts."""
    yesterday = draft.today - datetime.timedelta(1)
    summaries = ((date, draft.find(SUMMARY, date)) for date in draft.dates_of(SUMMARY) if date >= yesterday)
    dates = [date for date, summary in summaries if summary and summary.has_news]
    return [date for date in dates if date > yesterday or date in running_dates(draft)]


def told_so_far(record: Record, dates: Iterable[datetime.date]) -> list[Telling]:
    """The latest first. One letter or call about several dates is one entry."""
    dates = sorted(dates)
    entries: dict[object, Telling] = {}
    for date in dates:
        for telling in record.get(LOG, date).tellings:
            what = f"{short_date(date)}: {telling.what}" if len(dates) > 1 else telling.what
            key = telling.person, telling.at, telling.how
            earlier = f"{entries[key].what} " if key in entries else ""
            entries[key] = replace(telling, what=earlier + sentence(what))
    return sorted(entries.values(), key=lambda telling: telling.at, reverse=True)
