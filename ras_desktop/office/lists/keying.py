"""Gives the people of a list their keys, and enters them in the registers."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ras_desktop.day import Carer, Client, Day, Regular, Visit
from ras_desktop.day.parts.call import calls_of
from ras_desktop.importing.past.learning import name_tag
from ras_desktop.office.lists.identity import Background, Mention, entered, identify
from ras_desktop.office.lists.questions import Interview
from ras_desktop.office.people import as_edited, was_listed
from ras_desktop.office.record import naming
from ras_desktop.office.record.deriving import names_in, usual_places
from ras_desktop.office.record.facts import Fact
from ras_desktop.office.record.pages import Listed, Register
from ras_desktop.office.record.shelves import (
    AT_DESK,
    CARERS,
    CLIENTS,
    HABITS,
    LISTED,
    LOG,
    STANDING,
    Draft,
    Record,
)
from ras_desktop.regulars.habits import Habit, Habits, habits_in

_SHARE_OF_KNOWN_CLIENTS = 0.3


def date_of(day: Day) -> datetime.date:
    assert day.settings.date is not None
    return day.settings.date


def is_another_teams(record: Record, days: Sequence[Day]) -> bool:
    """Whether hardly any of these clients are the office's. By name, as two care systems may share IDs."""
    names = {name_tag(visit.client.name) for day in days for visit in day.visits}
    on_these_dates = (record.find(LISTED, date_of(day)) for day in days)
    known = {name_tag(visit.client.name) for page in on_these_dates if page for visit in page.visits}
    if not known and record.dates():
        people = record.get(CLIENTS).people.values()
        known = {name_tag(person.name) for person in people if was_listed(person)}
    return len(names & known) < _SHARE_OF_KNOWN_CLIENTS * min(len(names), len(known))


def keyed_days(draft: Draft, days: Sequence[Day], interview: Interview) -> list[Day]:
    """The days with a key on each client and carer, and with the carers on visits named by their keys."""
    earlier = {date_of(day): draft.find(LISTED, date_of(day)) for day in days}
    pages = [page for page in earlier.values() if page]
    delicate = _delicate(draft, list(earlier))
    of_clients = Background(
        edited=as_edited(draft, CLIENTS),
        expected={visit.client.key for page in pages for visit in page.visits},
        delicate=delicate,
    )
    mentions = (Mention.of(visit.client) for day in days for visit in day.visits)
    clients = identify(draft.get(CLIENTS), mentions, interview, of_clients)
    held_back = _held_back(draft, list(earlier))
    of_carers = Background(
        edited=as_edited(draft, CARERS),
        expected={carer.key for page in pages for carer in page.carers} | held_back,
        delicate=delicate - held_back,
    )
    mentions = (Mention.of(carer) for day in days for carer in day.carers)
    carers = identify(draft.get(CARERS), mentions, interview, of_carers)
    for day in days:
        _enter(draft, day, clients, carers, earlier[date_of(day)])
    return [_keyed(draft, day, clients, carers) for day in days]


def _delicate(record: Record, dates: Sequence[datetime.date]) -> set[str]:
    """The keys of those who are or will be away, have had a visit cancelled, or know their route."""
    first = min(dates, default=datetime.date.max)
    keys = {absence.person for absence in record.get(STANDING).absences if absence.until >= first}
    for date in dates:
        desk, listed = record.get(AT_DESK, date), record.find(LISTED, date)
        keys |= {
            visit.client.key for visit in (listed.visits if listed else ()) if visit.id in desk.cancelled
        }
        keys |= {route.carer for route in (*record.get(LOG, date).heard.routes, *desk.assumed.routes)}
    return keys


def _held_back(record: Record, dates: Sequence[datetime.date]) -> set[str]:
    """The keys of carers who are away or excluded. As somebody new they would be sent all the same."""
    standing, first = record.get(STANDING), min(dates, default=datetime.date.max)
    excluded = {Fact(Client, edit.fact).excluded for edit in standing.edits if edit.until >= first}
    return excluded | {absence.person for absence in standing.absences if absence.until >= first}


def _enter(
    draft: Draft, day: Day, clients: dict[Mention, str], carers: dict[Mention, str], earlier: Listed | None
) -> None:
    homes = usual_places(day.visits)
    # The last one entered gives the client's place, so that is their home.
    visits = sorted(day.visits, key=lambda visit: visit.place.as_given == homes[visit.client.key])
    own = {(mention := Mention.of(visit.client)): clients[mention] for visit in visits}
    draft.put(CLIENTS, entered(draft.get(CLIENTS), own, date_of(day)))

    register = draft.get(CARERS)
    own = {mention: carers[mention] for mention in map(Mention.of, day.carers)}
    before = {carer.key: naming.plain_name(carer) for carer in earlier.carers} if earlier else {}
    # A list renames a carer if it differs from the last one for its date, or is the latest that has them.
    renames = [
        key
        for mention, key in own.items()
        if key in register.people
        and (before[key] != mention.name if key in before else date_of(day) >= register.people[key].last_date)
    ]
    draft.put(CARERS, entered(register, own, date_of(day), renames))


def _keyed(draft: Draft, day: Day, clients: dict[Mention, str], carers: dict[Mention, str]) -> Day:
    team = tuple(replace(c, record_key=carers[Mention.of(c)]) for c in day.carers)
    keys = naming.keys_of(names_in(draft)) | {carer.name: carer.key for carer in team}
    visits = [
        replace(naming.visit_naming(visit, keys), client=replace(visit.client, record_key=clients[mention]))
        for visit in day.visits
        for mention in [Mention.of(visit.client)]
    ]
    named = {key for v in visits for key in (*v.excluded_carers, *v.preferred_carers, *v.current_carers)}
    _still_known(draft, named | {carer.key for carer in team}, date_of(day))
    return replace(day, visits=_with_shared_exclusions(visits), carers=team)


def _still_known(draft: Draft, carers: set[str], date: datetime.date) -> None:
    people = dict(draft.get(CARERS).people)
    for key in carers & people.keys():
        people[key] = replace(people[key], last_date=max(people[key].last_date, date))
    draft.put(CARERS, Register(people))


def _with_shared_exclusions(visits: Sequence[Visit]) -> tuple[Visit, ...]:
    """A carer who must not come at breakfast must not come at tea."""
    excluded: dict[str, set[str]] = {}
    for visit in visits:
        excluded.setdefault(visit.client.key, set()).update(visit.excluded_carers)
    return tuple(
        replace(visit, excluded_carers=tuple(sorted(carers)))
        if (carers := excluded[visit.client.key])
        else visit
        for visit in visits
    )


def with_calls(draft: Draft, visits: Sequence[Visit]) -> tuple[Visit, ...]:
    """One date's listed visits, each with the key of its call. The register learns of new calls."""
    people = dict(draft.get(CLIENTS).people)
    known = {visit.client.key: list(people[visit.client.key].calls) for visit in visits}
    (keys,) = calls_of([visits], known)
    for key, calls in known.items():
        people[key] = replace(people[key], calls=tuple(calls))
    draft.put(CLIENTS, Register(people))
    return tuple(visit if visit.call_key else replace(visit, call_key=keys[visit.id]) for visit in visits)


def new_carer(draft: Draft, carer: Carer, date: datetime.date) -> Carer:
    """For one whom the planner types in. The office may know them from another date."""
    keys = identify(
        draft.get(CARERS), [Mention.of(carer)], background=Background(edited=as_edited(draft, CARERS))
    )
    draft.put(CARERS, entered(draft.get(CARERS), keys, date, renames=()))
    return replace(carer, record_key=keys[Mention.of(carer)])


def adopt_regulars(draft: Draft, regulars: Iterable[Regular], undated: datetime.date) -> set[str]:
    """Takes over regulars that a file holds, where the record has none. Returns the keys of their calls."""
    regulars = [_keyed_regular(draft, regular, regular.date or undated) for regular in regulars]
    people = dict(draft.get(CLIENTS).people)
    known = {regular.client_key: list(people[regular.client_key].calls) for regular in regulars}
    by_date, chosen = habits_in(regulars, known)
    for key, calls in known.items():
        people[key] = replace(people[key], calls=tuple(calls))
    draft.put(CLIENTS, Register(people))
    for habits in by_date:
        date = habits.date or undated
        old = draft.find(HABITS, date) or Habits(date=date)
        if old.present is None:  # Otherwise the record has that date's whole plan.
            calls_then: dict[str, Habit] = {**habits.calls, **old.calls}
            draft.put(HABITS, replace(old, calls=calls_then), date)
    standing = draft.get(STANDING)
    draft.put(STANDING, replace(standing, regulars={**chosen, **standing.regulars}))
    return {*chosen, *(key for habits in by_date for key in habits.calls)}


def _keyed_regular(draft: Draft, regular: Regular, date: datetime.date) -> Regular:
    def carers(names: tuple[str, ...]) -> tuple[str, ...]:
        keys = naming.keys_of(names_in(draft))
        found = tuple(keys.get(name) or new_carer(draft, Carer(name=name), date).key for name in names)
        _still_known(draft, set(found), date)
        return found

    register = draft.get(CLIENTS)
    key = next((p.key for p in register.people.values() if regular.client_key in p.aliases), None)
    mention = Mention(regular.client_key, regular.client)
    key = key or identify(Register(), [mention])[mention]
    if key not in register.people or register.people[key].last_date < date:
        draft.put(CLIENTS, entered(register, {mention: key}, date, renames=()))
    return replace(
        regular, client_key=key, carers=carers(regular.carers), listed_carers=carers(regular.listed_carers)
    )
