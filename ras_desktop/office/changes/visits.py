"""Changes to visits and their clients."""

import contextlib
import datetime
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ras_desktop.day import Client, Place, Visit, edits
from ras_desktop.day.fields import declarations, in_order, require
from ras_desktop.office.record import noting
from ras_desktop.office.record.deriving import Layers, day_on, names_in
from ras_desktop.office.record.facts import Fact, differing, with_facts
from ras_desktop.office.record.naming import keys_of
from ras_desktop.office.record.past import begun_on
from ras_desktop.office.record.shelves import AT_DESK, CLIENTS, LISTED, STANDING, Draft, Record

_GAP = Fact(Visit, "gap")
_FIXED_ONCE_BEGUN = Fact(Client, "place"), Fact(Visit, "carers_needed")


@dataclass(frozen=True)
class PutVisit:
    """Books a visit, or changes the one with its ID. What it says of the client holds on later dates too."""

    date: datetime.date
    visit: Visit

    def write(self, draft: Draft) -> None:
        day, visit = day_on(draft, self.date), self.visit
        edits.put_visit(day, visit)
        old = day.visit_by_id.get(visit.id)
        if old is None:
            require(visit.id not in day.used_ids, f"The visit ID {visit.id} has been used on this date.")
            self._book(draft, visit)
        elif old.client.name != visit.client.name and old.place.as_given != visit.place.as_given:
            # A new name or a new address is a correction. Both at once is somebody else.
            CancelVisits(self.date, [old.id]).write(draft)
            client = replace(
                visit.client, record_key="", id="" if visit.client.id == old.client.id else visit.client.id
            )
            self._book(draft, replace(visit, id=edits.next_visit_id(day), client=client))
        else:
            self._change(draft, old, visit)

    def _change(self, draft: Draft, old: Visit, new: Visit) -> None:
        old, new = noting.as_keyed(draft, old), noting.as_keyed(draft, new)
        values = {fact: fact.value(new) for fact in differing(old, new)}
        if Fact(Visit, "carers_needed") in values:
            require(old.id not in begun_on(draft, self.date), _has_begun(old, "it keeps its carers"))
        layers = Layers(draft, self.date)
        listed = next(visit for visit in layers.visits if visit.id == old.id)
        if _GAP in values:
            values[_GAP] = _gap_to_store(layers.edited(listed), old, new)
        with _past_kept(
            draft, old.client.key, [fact for fact in values if fact.is_lasting], (self.date, old.id)
        ):
            noting.note(draft, self.date, listed, values)

    def _book(self, draft: Draft, visit: Visit) -> None:
        from ras_desktop.exporting.calendars.history import first_uid

        date, layers = self.date, Layers(draft, self.date)
        visit = noting.as_keyed(draft, replace(visit, client=_registered(draft, visit.client, date)))
        booked = replace(visit, booked_at_desk=True, call_key="", uid=first_uid(date, visit))
        own = [v for v in layers.visits if v.client.key == visit.client.key and layers.is_at_home(v)]
        if own:
            listed = layers.after_moving(own[0])
            homes = {layers.edited(other).place.as_given for other in own}
            place = listed.place if visit.place.as_given in homes else visit.place
            booked = replace(
                booked, client=replace(listed.client, place=place), excluded_carers=listed.excluded_carers
            )
        else:
            booked = replace(booked, excluded_carers=_excluded_by(draft.base, visit.client.key, date))
        draft.put(AT_DESK, replace(layers.desk, booked=(*layers.desk.booked, booked)), date)
        # What was typed goes before what holds for all the client's visits. A blank takes nothing away.
        facts = differing(Layers(draft, date).edited(booked), visit)
        typed = {
            fact: fact.value(visit) for fact in facts if fact.name != "place" and not fact.is_blank(visit)
        }
        noting.note(draft, date, booked, typed)
        _spare(draft, date, booked)


def _gap_to_store(stored: Visit, shown: Visit, typed: Visit) -> object:
    """A least gap is shown as counting across visits that are off. That must end when they are put back."""
    is_across = bool(shown.min_gap) and shown.after_visit != stored.after_visit
    if not (is_across and typed.min_gap and typed.after_visit == shown.after_visit):
        return _GAP.value(typed)
    require(
        typed.max_gap is None,
        f"This gap counts from visit {stored.after_visit}, which is off. Put it back to give a Max gap.",
    )
    greatest = stored.max_gap if in_order(typed.min_gap, stored.max_gap) else None
    return stored.after_visit, typed.min_gap, greatest


def _excluded_by(record: Record, client: str, date: datetime.date) -> tuple[str, ...]:
    """The keys of the carers whom the client's visits on other dates exclude."""
    visits = latest_visits(record, client, date) if client in record.get(CLIENTS).people else []
    return noting.as_keyed(record, visits[0]).excluded_carers if visits else ()


def _registered(draft: Draft, client: Client, date: datetime.date) -> Client:
    from ras_desktop.office.lists.identity import Mention, entered, identify

    register, mention = draft.get(CLIENTS), Mention.of(client)
    key = client.record_key or identify(register, [mention])[mention]
    draft.put(CLIENTS, entered(register, {mention: key}, date, renames=()))
    return replace(client, record_key=key)


def _spare(draft: Draft, date: datetime.date, visit: Visit) -> None:
    """The visit takes place though its client is away."""
    layers, standing = Layers(draft, date), draft.get(STANDING)
    in_the_way = layers.absences_from(layers.edited(visit))
    absences = (
        replace(a, spared=(*a.spared, (date, visit.id))) if a in in_the_way else a for a in standing.absences
    )
    draft.put(STANDING, replace(standing, absences=tuple(absences)))
    draft.touch(date, date)


@contextlib.contextmanager
def _past_kept(
    draft: Draft, client: str, facts: Collection[Fact], corrected: tuple[datetime.date, str] | None = None
) -> Iterator[None]:
    """The client's visits that have begun keep their place and carers, but for the one being corrected."""
    fixed = [fact for fact in _FIXED_ONCE_BEGUN if fact in facts]
    if not fixed:
        yield
        return
    since = noting.first_open_date(draft, corrected[0] if corrected else None)
    before = []
    for date in (
        date for date in draft.dates() if date >= since and draft.get(AT_DESK, date).now is not None
    ):
        layers, begun = Layers(draft, date), begun_on(draft, date)
        for visit in layers.visits:
            if visit.client.key == client and visit.id in begun and (date, visit.id) != corrected:
                before.append((date, visit, {fact: fact.value(layers.edited(visit)) for fact in fixed}))
    yield
    for date, visit, values in before:
        noting.note_on_date(draft, date, visit, values)


def _has_begun(visit: Visit, outcome: str) -> str:
    return f"The visit to {visit.client.name} has begun, so {outcome}."


@dataclass(frozen=True)
class CancelVisits:
    """They are off, whatever a later list says."""

    date: datetime.date
    visit_ids: Sequence[str]

    def write(self, draft: Draft) -> None:
        day, begun, desk = day_on(draft, self.date), begun_on(draft, self.date), draft.get(AT_DESK, self.date)
        known = {*day.visit_by_id, *(each.visit.id for each in day.off)}
        for name in self.visit_ids:
            require(name in known, f"There is no visit {name} on {self.date}.")
            if name in begun:
                refusal = _has_begun(day.visit_by_id[name], "it stays")
                require(False, f"{refusal} If nobody came to the door, report that under Re-plan.")
        cancelled = dict.fromkeys((*desk.cancelled, *self.visit_ids))
        draft.put(AT_DESK, replace(desk, cancelled=tuple(cancelled)), self.date)


@dataclass(frozen=True)
class PutBack:
    """A visit that is off takes place after all."""

    date: datetime.date
    visit_id: str

    def write(self, draft: Draft) -> None:
        day, layers = day_on(draft, self.date), Layers(draft, self.date)
        off = next((each.visit for each in day.off if each.visit.id == self.visit_id), None)
        require(off is not None, f"The visit {self.visit_id} is not off.")
        assert off is not None
        if listed := next((visit for visit in layers.visits if visit.id == off.id), None):
            cancelled = tuple(name for name in layers.desk.cancelled if name != off.id)
            draft.put(AT_DESK, replace(layers.desk, cancelled=cancelled), self.date)
            _spare(draft, self.date, listed)
            return
        # The list has dropped it, so it is now the desk's own.
        listed = next(visit for visit in layers.listed.dropped if visit.id == off.id)
        dropped = tuple(visit for visit in layers.listed.dropped if visit is not listed)
        draft.put(LISTED, replace(layers.listed, dropped=dropped), self.date)
        desk = replace(layers.desk, booked=(*layers.desk.booked, listed))
        draft.put(
            AT_DESK, replace(desk, cancelled=tuple(n for n in desk.cancelled if n != off.id)), self.date
        )
        _spare(draft, self.date, listed)


@dataclass(frozen=True)
class SetForClient:
    """Sets facts for all of a client's visits, on later dates too."""

    client: str  # The key.
    values: Mapping[str, Any]  # By the name of a declared field of `Visit`, `Client` or `Place`, but for IDs.

    def write(self, draft: Draft) -> None:
        since = noting.first_open_date(draft, None)
        visits = [noting.as_keyed(draft, visit) for visit in latest_visits(draft, self.client, since)]
        require(bool(visits), "The office has no visit to this client.")
        values: dict[Fact, Any] = {}
        for visit in visits:
            for fact, value in self._facts(draft, visit).items():
                is_agreed = values.setdefault(fact, value) == value or fact.name == "place"
                require(
                    is_agreed, f"This client's visits differ in {fact.heading.lower()}, so give all of it."
                )
            with_facts(visit, values)  # Refuses a value that is out of range.
        with _past_kept(draft, self.client, values):
            noting.note_lasting(draft, self.client, values, since)

    def _facts(self, draft: Draft, visit: Visit) -> dict[Fact, Any]:
        keys, facts = keys_of(names_in(draft)), dict[Fact, Any]()
        of_place = {name: value for name, value in self.values.items() if name in declarations(Place)}
        if of_place:  # The old coordinates would put a new address in the wrong place.
            unplaced = (
                {}
                if "latitude" in of_place or "longitude" in of_place
                else {"latitude": None, "longitude": None}
            )
            facts[Fact(Client, "place")] = replace(visit.place.as_typed, **unplaced | of_place)  # type: ignore[arg-type]
        for name, value in self.values.items():
            if name.endswith("_carers"):
                value = tuple(keys.get(carer, carer) for carer in value)
            if name == "excluded_carers":
                facts |= {Fact.exclusion(carer): carer in value for carer in (*visit.excluded_carers, *value)}
            elif name not in of_place:
                fact = Fact.of_field(Client if name in declarations(Client) else Visit, name)
                whole = tuple(self.values.get(field, getattr(visit, field, None)) for field in fact.fields)
                facts[fact] = fact.for_any_date(whole) if len(whole) > 1 else value
        return facts


def latest_visits(record: Record, client: str, since: datetime.date) -> list[Visit]:
    """The client's visits from this date on, or else those of their last date. Also those that are off."""
    last = record.get(CLIENTS).people[client].last_date
    days = [day_on(record, date) for date in record.dates() if min(since, last) <= date <= last]
    visits = (visit for day in days for visit in (*day.visits, *(each.visit for each in day.off)))
    return [visit for visit in visits if visit.client.key == client]
