"""What the importer remembers from one list to the next: layouts, the office, and past visits."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from ras_desktop.day import Carer, Day, Settings
from ras_desktop.importing.fields import Field
from ras_desktop.importing.learning import History
from ras_desktop.importing.staffing import default_carers
from ras_desktop.importing.values.durations import Unit
from ras_desktop.storage.codec import DecodeError, decode, encode
from ras_desktop.storage.store import Store
from ras_desktop.storage.upgrades import office_from_1

T = TypeVar("T")

_LAYOUTS = Store("layouts")
_OFFICE = Store("office", (office_from_1,))
_PAST = Store("past-visits")


@dataclass(frozen=True)
class Layout:
    """The planner's answers for lists with one set of headings. Without columns, those are found afresh."""

    columns: tuple[tuple[int, Field], ...] = ()
    units: tuple[tuple[int, Unit], ...] = ()
    day_first: bool | None = None


@dataclass(frozen=True)
class Office:
    carers: tuple[Carer, ...] = ()
    settings: Settings = field(default_factory=Settings)


@dataclass(frozen=True)
class Learned:
    history: History = field(default_factory=History)
    durations: bool = True  # Whether learned means replace the durations of a list.


def _decoded(kind: type[T], data: Any) -> T:
    """What cannot be read counts as nothing remembered."""
    with contextlib.suppress(DecodeError):
        return decode(kind, data)
    return kind()


def remembered_layouts() -> Mapping[str, Layout]:
    return {name: _decoded(Layout, data) for name, data in _LAYOUTS.read().items()}


def store_layout(name: str, layout: Layout | None) -> None:
    _LAYOUTS.update({name: layout and encode(layout)})


def remembered_office() -> Office:
    return _decoded(Office, _OFFICE.read())


def remember_office(day: Day) -> None:
    """Keeps the day's carers and settings for lists that have none. The date and absences are not kept."""
    carers = tuple(replace(carer, absent_from=None) for carer in day.carers)
    entries = encode(Office(carers, replace(day.settings, date=None)))
    if not carers or carers == default_carers(day.visits):
        del entries["carers"]  # Stand-ins that were made for this list would not fit the next.
    _OFFICE.update(entries)


def remembered_past() -> Learned:
    return _decoded(Learned, _PAST.read())


def remember_past(learned: Learned) -> None:
    _PAST.update(encode(learned))
