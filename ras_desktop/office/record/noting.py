"""Writes the desk's word into the record, as edits to single facts."""

import datetime
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from ras_desktop.day import Carer, Client, Code, Day, Match, Place, Plan, Visit
from ras_desktop.office.record import naming
from ras_desktop.office.record.deriving import Layers, names_in, usual_places, visit_subject
from ras_desktop.office.record.facts import Fact, Subject, places_of
from ras_desktop.office.record.pages import THE_OFFICE, Edit
from ras_desktop.office.record.past import running_dates
from ras_desktop.office.record.shelves import AT_DESK, LISTED, PLAN, STANDING, TRAVEL, Draft, Record
from ras_desktop.office.record.weeks import group_of

_PLACE = Fact(Client, "place")


def subject_of(record: Subject, lasting: bool) -> str:
    if isinstance(record, Visit):
        return record.client.key if lasting else visit_subject(record.id)
    return record.key if isinstance(record, Carer) else THE_OFFICE


def note_on_date(draft: Draft, date: datetime.date, listed: Subject, values: Mapping[Fact, Any]) -> None:
    """For this date only. An edit back to what would hold without it is no edit any more."""
    subject, desk = subject_of(listed, lasting=False), draft.get(AT_DESK, date)
    names = {fact.name for fact in values}
    edits = [edit for edit in desk.edits if edit.subject != subject or edit.fact not in names]
    draft.put(AT_DESK, replace(desk, edits=tuple(edits)), date)
    without = Layers(draft, date).edited(listed)
    for fact, value in values.items():
        if fact.value(without) != value:
            said = fact.write(fact.value(listed))
            edits.append(Edit(subject=subject, fact=fact.name, value=fact.write(value), listed=(said,)))
    draft.put(AT_DESK, replace(desk, edits=tuple(edits)), date)


def first_open_date(draft: Draft, date: datetime.date | None) -> datetime.date:
    """From when a lasting edit holds. Days that are over stay as they were, unless there are no others."""
    if running := running_dates(draft):
        return running[0]
    dates = draft.dates()
    if not dates or dates[-1] >= draft.today:
        return draft.today
    return group_of(draft, date or dates[-1])[0]


def note_lasting(
    draft: Draft, subject: str, values: Mapping[Fact, Any], since: datetime.date, guessed: bool = False
) -> None:
    """From this date on. It takes the place of what the desk said before about the same facts.

    `guessed` is for an exclusion that may have come from a list, so that the record does not show their word.
    """
    if not values:
        return
    values = {fact: fact.for_any_date(value) for fact, value in values.items()}
    first = first_open_date(draft, None) if since == datetime.date.min else since
    elsewhere = _elsewhere(draft, subject, first) if _PLACE in values else ()
    in_lists: list[Subject] = []
    for date in (date for date in draft.dates() if date >= first):
        layers = Layers(draft, date)
        records = records_of(layers, subject)
        typed_here = (*layers.desk.booked, *layers.desk.added_carers)
        in_lists += [record for record in records if record not in typed_here]
        kept = _still_standing(layers, records, values, elsewhere)
        draft.put(AT_DESK, replace(layers.desk, edits=tuple(kept)), date)
        if _PLACE in values:
            end_warnings_of_address(draft, date, [r for r in records if isinstance(r, Visit)])
    standing = draft.get(STANDING)
    edits = list(ended(standing.edits, subject, {fact.name for fact in values}, since))
    for fact, value in values.items():
        edit = Edit(subject=subject, fact=fact.name, value=fact.write(value), since=since)
        edit = _knowing_of(in_lists, fact, edit)
        if fact.excluded and (guessed or not edit.listed):
            edit = replace(edit, listed=(fact.write(False),))
        edits.append(replace(edit, elsewhere=elsewhere) if fact == _PLACE else edit)
    draft.put(STANDING, replace(standing, edits=tuple(edits)))
    draft.touch(first)


def end_warnings_of_address(draft: Draft, date: datetime.date, visits: Iterable[Visit]) -> None:
    """A warning that other dates have another address ends when the planner or a newer list gives one."""
    if listed := draft.find(LISTED, date):
        ids = {visit.id for visit in visits}
        left = (p for p in listed.problems if p.code is not Code.NOT_ASKED or p.visit_id not in ids)
        draft.put(LISTED, replace(listed, problems=tuple(left)), date)


def _knowing_of(in_lists: Iterable[Subject], fact: Fact, edit: Edit) -> Edit:
    """The standing edit, with what these records say instead."""
    said: dict[str, dict[str, None]] = {}
    for record in in_lists:
        text = fact.write(fact.for_any_date(fact.value(record)))
        said.setdefault(fact.call_of(record), {})[text] = None
    by_call = {call: tuple(texts) for call, texts in said.items() if call}
    return replace(edit, listed=tuple(said.get("", ())), listed_by_call=by_call)


def _still_standing(
    layers: Layers, records: Iterable[Subject], values: Mapping[Fact, Any], elsewhere: tuple[Place, ...]
) -> Iterator[Edit]:
    """What remains of one date's edits, once these values hold for these records."""
    own = {subject_of(record, lasting=False): record for record in records}
    facts = {fact.name: fact for fact in values}
    for edit in layers.desk.edits:
        record, fact = own.get(edit.subject), facts.get(edit.fact)
        if record is None or fact is None or (fact == _PLACE and _is_out(layers, record, elsewhere)):
            yield edit
            continue
        linked_here = fact.fitted_to(layers.edited(record), values[fact])
        if linked_here != fact.fitted_to(record, values[fact]):  # The desk's own After visit stays.
            yield replace(edit, value=fact.write(linked_here))


def _elsewhere(draft: Draft, client: str, since: datetime.date) -> tuple[Place, ...]:
    """The places at which a client is visited besides home. One date alone can mislead, so all count."""
    days = [Layers(draft, date).listed_of(client) for date in draft.dates() if date >= since]
    home = usual_places(visit for visits in days for visit in visits).get(client)
    # The places of a date without that home may be from before or after a move.
    beside = (visit for visits in days if any(v.place.as_given == home for v in visits) for visit in visits)
    return tuple(dict.fromkeys(_PLACE.value(visit) for visit in beside if visit.place.as_given != home))


def _is_out(layers: Layers, record: Subject, elsewhere: tuple[Place, ...]) -> bool:
    """Whether this is a visit that does not move with its client."""
    return isinstance(record, Visit) and not layers.is_at_home(record, elsewhere)


def ended(edits: Iterable[Edit], subject: str, names: set[str], since: datetime.date) -> Iterable[Edit]:
    """The standing edits, of which those to these facts no longer hold from this date on."""
    for edit in edits:
        if edit.subject != subject or edit.fact not in names or edit.until < since:
            yield edit
        elif edit.since < since:
            yield replace(edit, until=since - datetime.timedelta(1))


def records_of(layers: Layers, subject: str) -> list[Subject]:
    everything: list[Subject] = [*layers.visits, *layers.carers, layers.listed.settings]
    return [record for record in everything if subject_of(record, lasting=True) == subject]


def note(draft: Draft, date: datetime.date, listed: Subject, values: Mapping[Fact, Any]) -> None:
    """Each fact holds for as long as such facts do: from now on, or on this date only."""
    subject, since = subject_of(listed, lasting=True), first_open_date(draft, date)
    lasting = {fact: value for fact, value in values.items() if fact.is_lasting}
    if _PLACE in lasting and _is_out(Layers(draft, date), listed, _elsewhere(draft, subject, since)):
        del lasting[_PLACE]
    if isinstance(listed, Carer):  # Plans know a carer by name, so it is the same on all dates.
        of_identity = {fact: lasting.pop(fact) for fact in list(lasting) if fact.name in ("name", "id")}
        note_lasting(draft, subject, of_identity, datetime.date.min)
        values = {fact: value for fact, value in values.items() if fact not in of_identity}
    note_lasting(draft, subject, lasting, since)
    of_the_date = {fact: value for fact, value in values.items() if fact not in lasting or date < since}
    if of_the_date:
        note_on_date(draft, date, listed, of_the_date)


def note_plan(draft: Draft, date: datetime.date, plan: Plan | None) -> None:
    draft.put(PLAN, plan and naming.plan_naming(plan, naming.keys_of(names_in(draft))), date)


def note_places(draft: Draft, date: datetime.date, on_the_map: Day) -> None:
    """Keeps the positions and road times that the day has been given."""
    travel = draft.get(TRAVEL, date)
    places = {place.as_given: place for place in (*travel.places, *places_in(on_the_map))}
    found = tuple(place for place in places.values() if place.match is not Match.GIVEN)
    draft.put(TRAVEL, replace(travel, places=found, road_times=on_the_map.road_times), date)


def places_in(day: Day) -> list[Place]:
    records: list[Subject] = [*day.visits, *day.carers, day.settings]
    return [place for record in records for place in places_of(record) if not place.is_empty]


def as_keyed(record: Record, visit: Visit) -> Visit:
    return naming.visit_naming(visit, naming.keys_of(names_in(record)))
