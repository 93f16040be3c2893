"""What each client is to be told. It holds nothing else, so a letter cannot show anything else."""

import datetime
import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import dropwhile

from ras_desktop.day import Client, Place, Stop, Week
from ras_desktop.day.told.promises import Change, ChangeKind, changes_to_tell, is_outside_window
from ras_desktop.exporting.days import ExportedDay, spanned_days
from ras_desktop.exporting.given import given_stops
from ras_desktop.exporting.language import Language
from ras_desktop.exporting.links import counted_from, takes_part_in

_RANGE_STEP = 5


@dataclass(frozen=True, kw_only=True)
class Appointment:
    time: float
    starts: tuple[float, float]  # 9 of 10 fall in here.
    carers: tuple[str, ...]
    change: ChangeKind | None = None
    told_time: float | None = None
    outside_window: bool = False
    joins_at: float | None = None  # The time of the visit to which this brings a further carer.

    def times(self, language: Language, least_range: int) -> tuple[str, str, str]:
        """The time and the two ends of its range. Once is enough to say "after midnight"."""
        ends = _rounded_range(self.time, self.starts, least_range)
        first, last = (language.time(minutes % (24 * 60)) for minutes in ends)
        return language.time(self.time), first, last

    def news(self, language: Language) -> str:
        """How this differs from the earlier letter, if it does."""
        if self.change is None:
            return ""
        return language.phrases[f"changed_{self.change}"].format(time=language.time(self.told_time or 0))

    def remarks(self, language: Language) -> list[str]:
        said = [language.phrases["outside_window"]] * self.outside_window
        if self.joins_at is not None:
            said.append(language.phrases["joins"].format(time=language.time(self.joins_at)))
        return said


@dataclass(frozen=True, kw_only=True)
class DayContent:
    """A client's part of one day, which may be nothing."""

    date: datetime.date | None
    index: int  # In the week.
    appointments: tuple[Appointment, ...]
    cancelled: tuple[float, ...]  # Promised times of visits that are gone from the day.
    postponed: tuple[float, ...]  # Promised times of visits that are still wanted, but not planned.
    unanswered: tuple[float, ...] = ()  # The times of visits at which nobody came to the door.
    without_time: int  # Visits that are neither planned nor promised.
    changes: tuple[Change, ...]  # Why this client must be told, once any letters have gone out.

    @property
    def has_news(self) -> bool:
        return bool(self.cancelled or self.postponed or any(a.change for a in self.appointments))

    def missing_visits(self, language: Language) -> list[tuple[str, str]]:
        """A headline and an explanation for the visits that have no appointment."""
        phrases = language.phrases
        kinds = {"unanswered": self.unanswered, "cancelled": self.cancelled, "postponed": self.postponed}
        said = [
            (phrases[kind].format(time=language.time(time)), phrases[f"{kind}_detail"])
            for kind, times in kinds.items()
            for time in times
        ]
        if self.without_time:
            kind = "one_without_time" if self.without_time == 1 else "more_without_time"
            kind = kind if self.appointments or said else "none_with_time"
            said.append((phrases[kind].format(count=self.without_time), phrases["postponed_detail"]))
        return said


@dataclass(frozen=True, kw_only=True)
class LetterContent:
    client_key: str
    client: str
    place: Place
    days: tuple[DayContent, ...]  # All that the letter speaks for.

    @property
    def appointments(self) -> list[Appointment]:
        return [appointment for day in self.days for appointment in day.appointments]

    @property
    def replaces_a_letter(self) -> bool:
        return any(day.has_news for day in self.days)


def likely_range(stop: Stop, least: int) -> tuple[float, float]:
    """As a letter gives it."""
    return _rounded_range(stop.time_to_give, stop.start_range, least)


def _rounded_range(time: float, starts: tuple[float, float], least: int) -> tuple[float, float]:
    """Holds the time, and is rounded outward. A narrow one grows at its end: a carer who is early waits."""
    first = math.floor(round(min(time, starts[0]) / _RANGE_STEP, 6)) * _RANGE_STEP
    last = max(time, starts[1], first + least, first + _RANGE_STEP)
    return first, math.ceil(round(last / _RANGE_STEP, 6)) * _RANGE_STEP


def letter_contents(
    week: Week, client_keys: Collection[str] | None = None, changed_only: bool = False
) -> list[LetterContent]:
    """In order of name. A client with no appointment and no promise to take back gets none."""
    days = [_ClientsOfADay(each) for each in spanned_days(week)]
    told_before = {p.client.key for each in week.days if each.day.letters_out for p in each.day.promises}
    keys = {key for day in days for key in day.changes}
    if not changed_only:
        keys |= {key for day in days for key in day.day.visits_by_client}
    if client_keys is not None:
        keys &= set(client_keys)
    found = (_content(key, days, key in told_before) for key in sorted(keys))
    return [content for content in found if content.appointments or content.replaces_a_letter]


def _content(key: str, days: list["_ClientsOfADay"], told_before: bool) -> LetterContent:
    # With a client number, one client's visits can be at several places, of which some have no address.
    known = [client for day in days for client in day.as_known(key)]
    addressee = next((client for client in known if client.place.text), known[0])
    parts = [day.content(key, told_before) for day in days]
    if any(part.has_news for part in parts):  # A letter about a change leaves out the days that are over.
        today = datetime.date.today()
        parts = list(dropwhile(lambda part: (part.date or today) < today and not part.changes, parts))
    return LetterContent(client_key=key, client=addressee.name, place=addressee.place, days=tuple(parts))


class _ClientsOfADay:
    def __init__(self, each: ExportedDay) -> None:
        self.day, self._plan, self._index = each.day, each.plan, each.index
        self.changes: dict[str, list[Change]] = defaultdict(list)
        for change in changes_to_tell(each.day, each.plan) if each.has_plan else ():
            if change.has_passed:
                continue  # A letter would come too late.
            self.changes[change.client.key].append(change)
        self._joined = {
            name: each.plan.stop_by_visit[first.id].time_to_give
            for name, first in counted_from(each.day, each.plan).items()
            if takes_part_in(each.day.visit_by_id[name], first)
        }

    def as_known(self, key: str) -> list[Client]:
        visits = self.day.visits_by_client.get(key, ())
        return [*(visit.client for visit in visits), *(change.client for change in self.changes.get(key, ()))]

    def content(self, key: str, told_before: bool) -> DayContent:
        visits, changes = self.day.visits_by_client.get(key, ()), self.changes.get(key, [])
        # To a client who has had no letter, nothing is a change.
        changed = {c.visit_id: c for c in changes if c.planned and told_before}
        withdrawn = {
            c.visit_id: c.told.appointment for c in changes if c.told and not c.planned and told_before
        }
        planned = [stop for visit in visits if (stop := self._plan.stop_by_visit.get(visit.id))]
        given = given_stops(self.day, planned)
        unplanned = {visit.id for visit in visits if visit.id not in self._plan.stop_by_visit}
        return DayContent(
            date=self.day.settings.date,
            index=self._index,
            appointments=_merged([self._appointment(stop, changed.get(stop.visit_id)) for stop in given]),
            unanswered=tuple(sorted({stop.time_to_give for stop in planned if stop not in given})),
            cancelled=tuple(sorted(time for name, time in withdrawn.items() if name not in unplanned)),
            postponed=tuple(sorted(time for name, time in withdrawn.items() if name in unplanned)),
            without_time=len(unplanned - withdrawn.keys()),
            changes=tuple(changes),
        )

    def _appointment(self, stop: Stop, change: Change | None) -> Appointment:
        return Appointment(
            time=stop.time_to_give,
            starts=stop.start_range,
            carers=self._plan.carers_by_visit[stop.visit_id],
            change=change.kind if change else None,
            told_time=change.told.appointment if change and change.told else None,
            outside_window=is_outside_window(self.day, self._plan, stop.visit_id),
            joins_at=self._joined.get(stop.visit_id),
        )


def _merged(appointments: list[Appointment]) -> tuple[Appointment, ...]:
    """In order of time. To the client, carers who start together are one visit."""
    merged: list[Appointment] = []
    for one in sorted(appointments, key=lambda one: (one.time, one.joins_at is not None)):
        if merged and one.joins_at == one.time == merged[-1].time:
            first = merged.pop()
            one = replace(
                first,
                starts=(min(first.starts[0], one.starts[0]), max(first.starts[1], one.starts[1])),
                carers=tuple(dict.fromkeys((*first.carers, *one.carers))),
                change=first.change or (one.change and ChangeKind.CARER),
                outside_window=first.outside_window or one.outside_window,
            )
        merged.append(one)
    return tuple(merged)
