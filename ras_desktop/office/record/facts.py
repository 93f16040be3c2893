"""The facts of a visit, a carer and the settings: the units in which the desk and a list can disagree.

They follow from the fields of those classes, so a new field is a new fact.
"""

import dataclasses
import functools
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from ras_desktop.day import Carer, Client, Place, Settings, Source, Visit
from ras_desktop.day.edits import with_lengths
from ras_desktop.day.fields import declarations
from ras_desktop.storage.codec import decode, encode

Subject = Visit | Carer | Settings
R = TypeVar("R", bound=Subject)

_EXCLUDED = (
    "excluded "  # Followed by a carer's key. Each is a fact of its own, so that none displaces another.
)
_NO_FACTS = {
    Visit: {"id", "client", "excluded_carers", "booked_at_desk", "retry_of", "call_key", "uid"}
    | {"duration_source", "spread_source"},
    Client: {"record_key"},
    Carer: {"record_key", "is_stand_in", "has_day_off"},
    Settings: {"date"},
}
# Fields that must agree with each other change together.
_TOGETHER = {"window": ("earliest", "latest"), "gap": ("after_visit", "min_gap", "max_gap")}
_HEADINGS = {
    "window": "Earliest and latest",
    "gap": "Gap",
    "place": "Address",
    "home": "Home",
    "office": "Office",
    "shifts": "Shifts",
    "duties": "Meetings and breaks",
    "extra": "Other columns",
    "left_at": "Left at",
    "unanswered": "No answer",
    "held_until": "Running late until",
}
_OF_ONE_DATE = {"shifts", "duties", "max_hours", "absent_from", "held_until"}  # Of a carer.
_OF_THE_DESK = {"pinned_carers", "pinned_time", "left_at", "unanswered", "held_until"}


@dataclass(frozen=True)
class Fact:
    """A client's facts are read from, and set on, each of their visits."""

    owner: type
    name: str

    @classmethod
    def of(cls, record: Visit | Carer | Settings, name: str) -> "Fact":
        is_of_client = isinstance(record, Visit) and (name.startswith(_EXCLUDED) or name in _names(Client))
        return cls(Client if is_of_client else type(record), name)

    @classmethod
    def of_field(cls, owner: type, field: str) -> "Fact":
        return cls(owner, next((name for name, fields in _TOGETHER.items() if field in fields), field))

    @classmethod
    def exclusion(cls, carer: str) -> "Fact":
        return cls(Client, _EXCLUDED + carer)

    @property
    def excluded(self) -> str:
        """The carer, if this fact is whether one is excluded."""
        return self.name.removeprefix(_EXCLUDED) if self.name.startswith(_EXCLUDED) else ""

    @property
    def fields(self) -> tuple[str, ...]:
        return _TOGETHER.get(self.name, (self.name,))

    @property
    def heading(self) -> str:
        if self.excluded:
            return declarations(Visit)["excluded_carers"].heading
        if self.name == "name":
            return "Name"
        declared = declarations(self.owner).get(self.name)
        return declared.heading if declared else _HEADINGS.get(self.name, self.name)

    @property
    def is_lasting(self) -> bool:
        """Whether the desk's word on it holds on later dates too."""
        return self.owner is not Visit and not (self.owner is Carer and self.name in _OF_ONE_DATE)

    @property
    def is_of_the_desk(self) -> bool:
        """Whether no list can give it."""
        return self.name in _OF_THE_DESK

    def value(self, record: Any) -> Any:
        """Without what the program added by itself: positions from the map, and assumed spreads."""
        if self.excluded:
            return self.excluded in record.excluded_carers
        if self.name in _TOGETHER:
            return tuple(getattr(record, field) for field in self.fields)
        if self.name == "spread":
            return record.spread if record.spread_source is Source.GIVEN else None
        value = getattr(record.client if self.owner is Client else record, self.name)
        if self.name == "duties":
            return tuple(replace(duty, place=duty.place.as_typed) for duty in value)
        return value.as_typed if isinstance(value, Place) else value

    def for_any_date(self, value: Any) -> Any:
        """Without After visit, as that ID is another visit's on another date."""
        return ("", *value[1:]) if self.name == "gap" else value

    def fitted_to(self, record: Any, value: Any) -> Any:
        """A value for any date, with the record's own After visit."""
        return (record.after_visit, *value[1:]) if self.name == "gap" else value

    def call_of(self, record: Any) -> str:
        """The key of the visit's call, if a client's calls can differ in this fact."""
        return record.call_key if self.owner is Visit else ""

    @property
    def default(self) -> Any:
        """For a fact of one field."""
        return next(field.default for field in dataclasses.fields(self.owner) if field.name == self.name)

    def is_blank(self, record: Any) -> bool:
        if self.excluded or self.name == "spread":
            return not self.value(record)
        record = record.client if self.owner is Client else record
        return all(getattr(record, field) == Fact(self.owner, field).default for field in self.fields)

    def write(self, value: Any) -> str:
        return json.dumps(encode(_holder(self)(value))["value"])

    def read(self, text: str) -> Any:
        return _read(self, text)


@functools.cache
def _names(owner: type) -> tuple[str, ...]:
    fields = (field.name for field in dataclasses.fields(owner) if field.name not in _NO_FACTS[owner])
    return tuple(dict.fromkeys(Fact.of_field(owner, field).name for field in fields))


@functools.cache
def _holder(fact: Fact) -> Any:
    """A class with one field of the fact's type, since the codec goes by the types of fields."""
    if fact.excluded:
        return _holder(Fact(Visit, "unanswered"))
    types: dict[str, Any] = {field.name: field.type for field in dataclasses.fields(fact.owner)}
    types["spread"] = float | None
    kinds = tuple(types[field] for field in fact.fields)
    kind = tuple[kinds] if fact.name in _TOGETHER else kinds[0]  # type: ignore[valid-type]
    return dataclasses.make_dataclass("Value", [("value", kind)], frozen=True)


@functools.lru_cache(maxsize=1024)
def _read(fact: Fact, text: str) -> Any:
    return decode(_holder(fact), {"value": json.loads(text)}).value


def facts_of(*records: R) -> Iterator[Fact]:
    """All on which these records, of one class, could differ."""
    owner: type = type(records[0])
    yield from (Fact(owner, name) for name in _names(owner))
    if visits := [record for record in records if isinstance(record, Visit)]:
        yield from (Fact(Client, name) for name in _names(Client))
        excluded = (carer for visit in visits for carer in visit.excluded_carers)
        yield from map(Fact.exclusion, dict.fromkeys(excluded))


def differing(old: R, new: R) -> list[Fact]:
    return [] if old == new else [fact for fact in facts_of(old, new) if fact.value(old) != fact.value(new)]


def with_facts(record: R, values: Mapping[Fact, Any]) -> R:
    if not values:
        return record
    own: dict[str, Any] = {}
    of_client: dict[str, Any] = {}
    for fact, value in values.items():
        if fact.name in _TOGETHER:
            own.update(zip(fact.fields, value, strict=True))
        elif not fact.excluded:
            (of_client if fact.owner is Client else own)[fact.name] = value
    if isinstance(record, Visit):
        own |= _of_a_visit(record, values, own.pop("duration", record.duration))
        own["client"] = replace(record.client, **of_client)
    return replace(record, **own)


def _of_a_visit(visit: Visit, values: Mapping[Fact, Any], duration: float) -> dict[str, Any]:
    """The fields that are not simply the value of one fact."""
    excluded = dict.fromkeys(visit.excluded_carers, True)
    excluded |= {fact.excluded: value for fact, value in values.items() if fact.excluded}
    fields: dict[str, Any] = {"excluded_carers": tuple(carer for carer, is_so in excluded.items() if is_so)}
    spread = Fact(Visit, "spread")
    if spread in values or Fact(Visit, "duration") in values:
        timed = with_lengths(visit, duration, values.get(spread, spread.value(visit)))
        fields |= {
            name: getattr(timed, name) for name in ("duration", "spread", "duration_source", "spread_source")
        }
    return fields


def places_of(record: Visit | Carer | Settings) -> list[Place]:
    if isinstance(record, Carer):
        return [record.home, *(duty.place for duty in record.duties)]
    return [record.place if isinstance(record, Visit) else record.office]


def placed(record: R, places: Mapping[Any, Place]) -> R:
    """With each place as the map has it. `places` are by `Place.as_given`."""
    old = places_of(record)
    new = [places.get(place.as_given, place) for place in old]
    if new == old:
        return record
    fields: dict[str, Any] = {"office": new[0]}
    if isinstance(record, Carer):
        duties = (replace(duty, place=place) for duty, place in zip(record.duties, new[1:], strict=True))
        fields = {"home": new[0], "duties": tuple(duties)}
    elif isinstance(record, Visit):
        fields = {"client": replace(record.client, place=new[0])}
    return replace(record, **fields)
