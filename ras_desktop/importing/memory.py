"""What the importer remembers from one list to the next: layouts, offices, and past visits."""

import contextlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from ras_desktop.day import Carer, Day, Settings, Visit
from ras_desktop.importing.choices import digest
from ras_desktop.importing.past.learning import History
from ras_desktop.importing.values.durations import Unit
from ras_desktop.storage.codec import DecodeError, decode, encode
from ras_desktop.storage.store import Store
from ras_desktop.storage.upgrades import office_from_1

T = TypeVar("T")

_MOST_OFFICES = 5
_MOST_CLIENTS = 5_000
_SHARE_OF_KNOWN_CLIENTS = 0.3  # From which a list is one of that office's.


def _offices_from_1(entries: dict[str, Any]) -> dict[str, Any]:
    return {"offices": [office_from_1(entries)] if entries else []}


_LAYOUTS = Store("layouts", (dict,))  # Version 2 only adds answers and meanings.
_OFFICES = Store("office", (_offices_from_1,))
_PAST = Store("past-visits")


@dataclass(frozen=True, kw_only=True)
class KnownLayout:
    """The planner's answers for lists with one set of headings. Without columns, those are found afresh."""

    columns: tuple[tuple[int, str], ...] = ()
    units: tuple[tuple[int, Unit], ...] = ()
    day_first: bool | None = None
    answers: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, kw_only=True)
class KnownOffice:
    carers: tuple[Carer, ...] = ()
    settings: Settings = field(default_factory=Settings)
    clients: tuple[str, ...] = ()  # Short digests, to know its lists by. Version 1 kept none.

    def serves(self, visits: Iterable[Visit]) -> bool:
        own = set(_client_digests(visits))
        return len(own.intersection(self.clients)) > _SHARE_OF_KNOWN_CLIENTS * min(
            len(own), len(self.clients)
        )


@dataclass(frozen=True)
class Learned:
    history: History = field(default_factory=History)
    durations: bool = True  # Whether learned means replace the durations of a list.


def _decoded(kind: type[T], data: Any) -> T:
    """What cannot be read counts as nothing remembered."""
    with contextlib.suppress(DecodeError):
        return decode(kind, data)
    return kind()


def _client_digests(visits: Iterable[Visit]) -> list[str]:
    """By name and place, since any two lists may have a Client 01 with the number 1001."""
    return list({digest(replace(visit.client, id="").key, 6): None for visit in visits})


def remembered_layouts() -> Mapping[str, KnownLayout]:
    return {name: _decoded(KnownLayout, data) for name, data in _LAYOUTS.read().items()}


def store_layout(name: str, layout: KnownLayout | None) -> None:
    _LAYOUTS.update({name: layout and encode(layout)})


def remembered_offices() -> list[KnownOffice]:
    """The last one used comes first."""
    stored = _OFFICES.read().get("offices")
    return [_decoded(KnownOffice, data) for data in stored] if isinstance(stored, list) else []


def remember_office(day: Day) -> None:
    """Keeps the day's carers and settings for this office's lists that have none, but nothing of the day."""
    offices = remembered_offices()
    known = next((office for office in offices if office.serves(day.visits)), KnownOffice())
    carers = tuple(
        replace(carer, absent_from=None, held_until=None, duties=())
        for carer in day.carers
        if not carer.is_stand_in
    )
    office = KnownOffice(
        carers=carers or known.carers,
        settings=replace(day.settings, date=None),
        clients=tuple(dict.fromkeys([*_client_digests(day.visits), *known.clients]))[:_MOST_CLIENTS],
    )
    others = (other for other in offices if other is not known)
    _OFFICES.update({"offices": [encode(each) for each in (office, *others)][:_MOST_OFFICES]})


def remember_travel_factor(day: Day) -> None:
    """The day may be an old one, so nothing else of it replaces what is known of its office."""
    if known := next((office for office in remembered_offices() if office.serves(day.visits)), None):
        settings = replace(known.settings, travel_factor=day.settings.travel_factor)
        day = replace(day, carers=known.carers, settings=settings)
    remember_office(day)


def remembered_past() -> Learned:
    return _decoded(Learned, _PAST.read())


def remember_past(learned: Learned) -> None:
    _PAST.update(encode(learned))
