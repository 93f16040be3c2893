"""A visit that was booked at the desk follows what lists say of its client, and another try of its visit."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ras_desktop.day import Client, Code, Day, Problem, Severity, Visit
from ras_desktop.day.words import short_date
from ras_desktop.office.lists.addresses import add_warnings
from ras_desktop.office.lists.identity import house_of
from ras_desktop.office.lists.keying import date_of
from ras_desktop.office.record.deriving import Layers, day_on, visit_at_home
from ras_desktop.office.record.facts import Fact, differing, with_facts
from ras_desktop.office.record.noting import as_keyed, first_open_date
from ras_desktop.office.record.past import begun_on
from ras_desktop.office.record.shelves import AT_DESK, LISTED, Draft, Record

_PLACE = Fact(Client, "place")
_OF_ONE_TRY = {"window", "gap", "current_carers", "current_time"}


def update_bookings(draft: Draft, days: Sequence[Day]) -> None:
    """On the dates that the list lacks. `days` are its own, with their keys, and are in the draft."""
    clients = {visit.client.key for day in days for visit in day.visits}
    first = first_open_date(draft, None)
    in_list = set(map(date_of, days))
    for date in (date for date in draft.dates() if date >= first and date not in in_list):
        booked = [visit.id for visit in draft.get(AT_DESK, date).booked if visit.client.key in clients]
        before = day_on(draft, date).visit_by_id if booked else {}
        _update_date(draft, date, clients)
        for name in (name for name in booked if name in before):
            new = day_on(draft, date).visit_by_id.get(name)
            if new and house_of(new.place) != house_of(before[name].place):
                _warn_of_move(draft, days, date, new)


def update_tries(draft: Draft, date: datetime.date, before: Day, crews: Mapping[str, int]) -> None:
    """Another try is for the same care, so it gets what the list has changed about that since `before`.

    `crews` has the list's new number of carers for visits that have begun, and so have kept their own.
    """
    begun = begun_on(draft, date)
    for again in (v for v in draft.get(AT_DESK, date).booked if v.retry_of and v.id not in begun):
        first = before.first_try(again)
        latest = day_on(draft, date).visit_by_id.get(first.id)
        if first is again or latest is None:
            continue
        old, new = as_keyed(draft.base, first), as_keyed(draft, latest)
        facts = [fact for fact in differing(old, new) if fact.owner is Visit and fact.name not in _OF_ONE_TRY]
        updated = with_facts(again, {fact: fact.value(new) for fact in facts})
        updated = replace(updated, carers_needed=crews.get(first.id, updated.carers_needed))
        is_part = any(map(again.joins, (*before.visits, *(each.visit for each in before.off))))
        if (old.after_visit, old.min_gap) != (new.after_visit, new.min_gap) and not is_part:
            updated = replace(updated, after_visit=new.after_visit, min_gap=new.min_gap, max_gap=None)
        desk = draft.get(AT_DESK, date)
        booked = tuple(updated if visit.id == again.id else visit for visit in desk.booked)
        draft.put(AT_DESK, replace(desk, booked=booked), date)


def _warn_of_move(draft: Draft, days: Sequence[Day], date: datetime.date, booked: Visit) -> None:
    """The list's place may be a day centre, and not a new home."""
    message = (
        f"The visit to {booked.client.name} that was booked for {short_date(date)} has moved with this list, "
        f"to {booked.place.label}. If that is not where it should be, change it on that day."
    )
    listed = next(date_of(day) for day in days if booked.client.key in day.client_by_key)
    visit = Layers(draft, listed).listed_of(booked.client.key)[0]
    add_warnings(draft, listed, [Problem(message, Severity.WARNING, code=Code.NOT_ASKED, visit_id=visit.id)])


def _update_date(draft: Draft, date: datetime.date, clients: set[str]) -> None:
    """Dropped visits follow too, since they can be put back."""
    desk, listed = draft.get(AT_DESK, date), draft.find(LISTED, date)
    dropped = listed.dropped if listed else ()
    due = {visit.id for visit in (*desk.booked, *dropped) if visit.client.key in clients}
    if not due:
        return
    due -= begun_on(draft, date)

    def updated(visits: Sequence[Visit]) -> tuple[Visit, ...]:
        return tuple(_updated(draft, date, visit) if visit.id in due else visit for visit in visits)

    draft.put(AT_DESK, replace(desk, booked=updated(desk.booked)), date)
    if listed:
        draft.put(LISTED, replace(listed, dropped=updated(dropped)), date)


def _updated(draft: Draft, date: datetime.date, booked: Visit) -> Visit:
    """Only with what this list has changed, so that what was typed stays."""
    old = _as_listed(draft.base, booked.client.key, date)
    new = _as_listed(draft, booked.client.key, date)
    if new is None:
        return booked
    facts = [fact for fact in differing(old or booked, new) if fact.owner is Client]
    if old is None:
        facts = [fact for fact in facts if not fact.is_blank(new)]
    elif _PLACE in facts and not _is_at_home(Layers(draft.base, date), booked, old):
        facts.remove(_PLACE)
    return with_facts(booked, {fact: fact.value(new) for fact in facts})


def _is_at_home(layers: Layers, booked: Visit, listed: Visit) -> bool:
    at_home = replace(booked, client=listed.client)
    return booked.place.as_given in (listed.place.as_given, layers.edited(at_home).place.as_given)


def _as_listed(record: Record, client: str, date: datetime.date) -> Visit | None:
    """A visit to the client's home: of their last list up to this date, or else of their next."""
    dates = sorted(record.dates_of(LISTED), key=lambda other: (other > date, abs(other - date)))
    for other in dates:
        listed = record.find(LISTED, other)
        assert listed is not None
        if own := [visit for visit in listed.visits if visit.client.key == client]:
            return visit_at_home(list(map(Layers(record, other).after_moving, own)))
    return None
