"""What has to be planned: visits, carers and the office's settings."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from ras_desktop.day.travel import RoadTimes, Transport, TravelTable
from ras_desktop.errors import UserError

DEFAULT_SPREAD_SHARE = 0.3  # Of the duration. An assumption: no measured figure for home care is known to us.
DEFAULT_SHIFT_START = 8 * 60.0

CellValue = str | int | float | bool | datetime.datetime | datetime.date | datetime.time | None


def _require(condition: bool, message: str) -> None:
    if not condition:
        raise UserError(message)


def _amounts(*values: float | None) -> bool:
    """Whether all values that are given are finite and not negative."""
    return all(value is None or 0 <= value < math.inf for value in values)


def _in_order(first: float | None, second: float | None) -> bool:
    return first is None or second is None or first <= second


class Source(StrEnum):
    """Where a visit's duration or spread comes from."""

    GIVEN = "given"
    LEARNED = "learned"
    ASSUMED = "assumed"


class Match(StrEnum):
    """How a place came by its coordinates."""

    GIVEN = "given"  # From the list, or not looked up yet.
    EXACT = "exact"
    POSTCODE = "postcode"  # At a full British or Dutch postcode, which is near enough.
    STREET = "street only"
    AMBIGUOUS = "ambiguous"
    NOT_FOUND = "not found"
    CORRECTED = "corrected"  # Chosen by the planner.


@dataclass(frozen=True)
class Place:
    address: str = ""
    postcode: str = ""
    town: str = ""
    latitude: float | None = None
    longitude: float | None = None
    match: Match = Match.GIVEN

    def __post_init__(self) -> None:
        _require((self.latitude is None) == (self.longitude is None), "Give both latitude and longitude.")
        _require(abs(self.latitude or 0) <= 90, "A latitude lies between -90 and 90.")
        _require(abs(self.longitude or 0) <= 180, "A longitude lies between -180 and 180.")

    @cached_property
    def point(self) -> tuple[float, float] | None:
        return None if self.latitude is None or self.longitude is None else (self.latitude, self.longitude)

    @property
    def text(self) -> str:
        """The address on one line."""
        return ", ".join(filter(None, (self.address, f"{self.postcode} {self.town}".strip())))

    @property
    def is_empty(self) -> bool:
        return self.point is None and not self.text


@dataclass(frozen=True)
class Visit:
    id: str
    client: str
    duration: float
    spread: float  # The standard deviation of the duration.
    place: Place = Place()
    earliest: float | None = None  # Bounds on the appointment, not on the visit's end.
    latest: float | None = None
    priority: float = 1.0  # Multiplies the waiting weight.
    skills: tuple[str, ...] = ()  # One carer on the visit must have them all.
    carers_needed: int = 1
    preferred_carers: tuple[str, ...] = ()
    excluded_carers: tuple[str, ...] = ()
    cancellation_chance: float = 0.0
    notes: str = ""  # Internal: never in a letter.
    client_id: str = ""  # The care system's client number, if the list has one.
    duration_source: Source = Source.GIVEN
    spread_source: Source = Source.GIVEN
    extra: tuple[tuple[str, CellValue], ...] = ()  # The list's other columns, as (header, value).
    pinned_carers: tuple[str, ...] = ()
    pinned_time: float | None = None

    def __post_init__(self) -> None:
        _require(bool(self.id) and bool(self.client.strip()), "A visit needs an ID and a client.")
        _require(_amounts(self.duration, self.spread), "Duration and spread are zero or more minutes.")
        _require(_amounts(self.earliest, self.latest, self.pinned_time), "A time cannot lie before 00:00.")
        _require(_in_order(self.earliest, self.latest), "The earliest time lies after the latest.")
        _require(_amounts(self.priority), "A priority is zero or more.")
        _require(self.carers_needed in (1, 2), "A visit needs one carer or two.")
        _require(0 <= self.cancellation_chance <= 1, "A cancellation chance lies between 0 and 100%.")

    @cached_property
    def client_key(self) -> str:
        """Equal for the visits of one person. Namesakes at different places are different people."""
        where = self.client_id or self.place.text or str(self.place.point)
        return " ".join(f"{self.client} | {where}".casefold().split())

    @property
    def expected_duration(self) -> float:
        """The mean time spent at the client's, which is none if the visit turns out to be off."""
        return (1 - self.cancellation_chance) * self.duration

    @property
    def variance(self) -> float:
        """The variance of the time spent, cancellation included."""
        off = self.cancellation_chance
        return (1 - off) * (self.spread**2 + off * self.duration**2)


@dataclass(frozen=True)
class Carer:
    name: str
    shift_start: float = DEFAULT_SHIFT_START
    shift_end: float | None = None  # None: no end, so no overtime.
    skills: tuple[str, ...] | None = None  # None: skills are not recorded, and the carer may do any visit.
    transport: Transport = Transport.CAR
    home: Place = Place()
    starts_at_home: bool = False
    ends_at_home: bool = False
    break_minutes: float = 0.0
    break_earliest: float | None = None  # Bounds on the start of the break.
    break_latest: float | None = None
    absent_from: float | None = None  # Takes no visit from this time on; 0 is absent all day.

    def __post_init__(self) -> None:
        _require(bool(self.name.strip()), "A carer needs a name.")
        times = (self.shift_start, self.shift_end, self.break_earliest, self.break_latest, self.absent_from)
        _require(_amounts(*times), "A time cannot lie before 00:00.")
        _require(_amounts(self.break_minutes), "A break is zero or more minutes.")
        _require(_in_order(self.shift_start, self.shift_end), "The shift ends before it starts.")
        _require(
            _in_order(self.break_earliest, self.break_latest), "The earliest break lies after the latest."
        )

    def has_skills(self, skills: tuple[str, ...]) -> bool:
        return self.skills is None or {s.casefold() for s in skills} <= {s.casefold() for s in self.skills}


@dataclass(frozen=True)
class Settings:
    date: datetime.date | None = None
    office: Place = Place()  # Without one, a route starts at its first client and ends at its last.
    travel_weight: float = 2.0  # Above the idle weight, or a detour would be a cheap way to fill a gap.
    idle_weight: float = 1.0
    waiting_weight: float = 3.0
    overtime_weight: float = 3.0
    continuity_weight: float = 10.0  # For each extra face a client sees, and each preferred carer missed.
    carer_cost: float = 0.0  # For each carer who works.
    travel_scv: float = 0.15
    round_to: int = 5
    speed_factor: float = 1.0  # Above 1 is faster. Applies to road and estimated times, not to a table.
    parking_minutes: float = 2.0  # Added to road and estimated journeys by car.

    def __post_init__(self) -> None:
        weights = (self.travel_weight, self.idle_weight, self.waiting_weight, self.overtime_weight)
        _require(_amounts(*weights, self.continuity_weight, self.carer_cost), "A weight is zero or more.")
        _require(_amounts(self.travel_scv), "The travel SCV is zero or more.")
        _require(1 <= self.round_to <= 60, "Appointments can be rounded to between 1 and 60 minutes.")
        _require(0.1 <= self.speed_factor <= 10, "The speed factor lies between 0.1 and 10.")
        _require(_amounts(self.parking_minutes), "Parking takes zero or more minutes.")


@dataclass(frozen=True)
class Promise:
    """What a letter told a client. It outlives its visit, so that a cancellation can be told too."""

    visit_id: str
    client_key: str
    client: str
    place: Place
    appointment: float
    carers: tuple[str, ...]


@dataclass(frozen=True)
class Day:
    visits: tuple[Visit, ...] = ()
    carers: tuple[Carer, ...] = ()
    settings: Settings = Settings()
    travel_table: TravelTable | None = None
    road_times: RoadTimes | None = None
    promises: tuple[Promise, ...] = ()
    now: float | None = None  # Set by re-planning: appointments before this time have happened.
    name: str = ""  # Of the list it came from, without folder or extension.

    def __post_init__(self) -> None:
        _require(len(self.visit_by_id) == len(self.visits), "Two visits have the same ID.")
        _require(len(self.carer_by_name) == len(self.carers), "Two carers have the same name.")

    @cached_property
    def visit_by_id(self) -> Mapping[str, Visit]:
        return {visit.id: visit for visit in self.visits}

    @cached_property
    def carer_by_name(self) -> Mapping[str, Carer]:
        return {carer.name: carer for carer in self.carers}

    @cached_property
    def promise_by_visit(self) -> Mapping[str, Promise]:
        return {promise.visit_id: promise for promise in self.promises}

    def start_of(self, carer: Carer) -> Place:
        return carer.home if carer.starts_at_home else self.settings.office

    def end_of(self, carer: Carer) -> Place:
        return carer.home if carer.ends_at_home else self.settings.office
