"""The pages of the record. All are stored, so a change to one is a change to the office file's format.

On every page a carer is named by their key, so that a new name reaches all dates at once.
"""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum

from ras_desktop.day import (
    Carer,
    KnownRoute,
    Place,
    Problem,
    Promise,
    RoadTimes,
    Settings,
    TravelTable,
    Visit,
)
from ras_desktop.day.parts.call import Call
from ras_desktop.day.parts.travel import Traffic
from ras_desktop.regulars.habits import Habit

THE_OFFICE = "office"  # The subject of an edit to the settings.
DEFAULT_KEEP_WEEKS = 13


@dataclass(frozen=True, kw_only=True)
class Person:
    """A client or a carer, as the lists have named them."""

    key: str
    name: str
    id: str = ""  # The care system's.
    place: Place = Place()
    # Each `Client.listed_key`, or each name of a carer, that meant this person.
    aliases: tuple[str, ...] = ()
    calls: tuple[Call, ...] = ()
    last_date: datetime.date  # The latest date that has them.


@dataclass(frozen=True)
class Register:
    people: Mapping[str, Person] = field(default_factory=dict)  # By key.


@dataclass(frozen=True, kw_only=True)
class Listed:
    """What the last list said of one date."""

    name: str = ""  # Of the list.
    group: datetime.date  # Dates that came in one list have the same, and are opened together.
    taken_on: datetime.date  # By the PC's clock.
    visits: tuple[Visit, ...] = ()
    dropped: tuple[Visit, ...] = ()  # Those that only an earlier list had.
    # A visit that had begun when a list moved its client keeps the old address. By its ID, the new one.
    new_homes: Mapping[str, Place] = field(default_factory=dict)
    # Such a visit keeps its number of carers too. By its ID, the list's new number, for another try.
    new_crews: Mapping[str, int] = field(default_factory=dict)
    carers: tuple[Carer, ...] = ()
    settings: Settings = Settings()
    problems: tuple[Problem, ...] = ()
    # A saved day does not say which of its facts came from the list, and which from the desk.
    is_from_copy: bool = False
    lost_calls: tuple[str, ...] = ()  # Calls that the saved day knew, but had no visit for.

    def __post_init__(self) -> None:
        # An address goes with its visit, so that erasing a client cannot leave one behind.
        homes = {visit.id: self.new_homes[visit.id] for visit in self.visits if visit.id in self.new_homes}
        object.__setattr__(self, "new_homes", homes)
        crews = {visit.id: self.new_crews[visit.id] for visit in self.visits if visit.id in self.new_crews}
        object.__setattr__(self, "new_crews", crews)


@dataclass(frozen=True, kw_only=True)
class Travel:
    """Where one date's addresses lie, and how long its journeys take."""

    places: tuple[Place, ...] = ()  # Each stands in for the place with the same `as_given`.
    problems: tuple[Problem, ...] = ()
    tables: tuple[TravelTable, ...] = ()
    road_times: RoadTimes | None = None
    traffic: Traffic = ()


@dataclass(frozen=True, kw_only=True)
class Edit:
    """The desk's word on one fact."""

    subject: str  # `THE_OFFICE`, the key of a person, or that of a visit.
    fact: str
    value: str  # As `Fact.write` gives it.
    listed: tuple[str, ...] = ()  # What lists have said instead, and the planner knows of.
    # Only for a standing edit. Both ends count.
    since: datetime.date = datetime.date.min
    until: datetime.date = datetime.date.max
    # For a fact in which a client's calls can differ, by call: as `listed`, and from when the list leads.
    listed_by_call: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    given_up: Mapping[str, datetime.date] = field(default_factory=dict, hash=False)
    # For a client's address: where else they are visited, such as at a day centre.
    elsewhere: tuple[Place, ...] = ()

    def holds_on(self, date: datetime.date) -> bool:
        return self.since <= date <= self.until

    def is_given_up(self, call: str, date: datetime.date) -> bool:
        return call in self.given_up and self.given_up[call] <= date

    def listed_for(self, call: str) -> tuple[str, ...]:
        """Without a call, or for a new one, all that lists have said of the subject."""
        if call in self.listed_by_call:
            return self.listed_by_call[call]
        of_calls = (text for texts in self.listed_by_call.values() for text in texts)
        return tuple(dict.fromkeys((*self.listed, *of_calls)))

    def with_listed(self, call: str, listed: tuple[str, ...]) -> "Edit":
        if call:
            return replace(self, listed_by_call={**self.listed_by_call, call: listed})
        return replace(self, listed=listed)


@dataclass(frozen=True, kw_only=True)
class Absence:
    """A client or a carer is away. It ends by itself."""

    person: str
    since: datetime.date
    time: float = 0.0  # On the first date.
    is_at_midnight: bool = False  # Whether 00:00 was given as the time, and not just the date.
    until: datetime.date = datetime.date.max
    # A date on which a carer works after all, or with a visit's ID, a visit that takes place all the same.
    spared: tuple[tuple[datetime.date, str], ...] = ()
    # Visits that were planned for after the client left, whatever their windows say.
    missed: tuple[tuple[datetime.date, str], ...] = ()

    def time_on(self, date: datetime.date) -> float | None:
        """From when on this date the person is away. A time in the small hours reaches the night before."""
        if self.since <= date <= self.until:
            return self.time if date == self.since else 0.0
        is_night_before = (self.time > 0 or self.is_at_midnight) and (self.since - date).days == 1
        return self.time + 24 * 60 if is_night_before else None


@dataclass(frozen=True, kw_only=True)
class Standing:
    """What the desk has said for more than one date. Of two edits to one fact, the later counts."""

    edits: tuple[Edit, ...] = ()
    absences: tuple[Absence, ...] = ()
    regulars: Mapping[str, Habit] = field(default_factory=dict)  # Those that the planner has set, by call.


@dataclass(frozen=True, kw_only=True)
class Heard:
    """What people know of one date."""

    promises: tuple[Promise, ...] = ()
    letters_out: bool = False
    routes: tuple[KnownRoute, ...] = ()
    names: Mapping[str, str] = field(default_factory=dict)  # Of the carers, in case Undo takes one away.


@dataclass(frozen=True, kw_only=True)
class AtDesk:
    """What the desk has changed on one date."""

    edits: tuple[Edit, ...] = ()
    booked: tuple[Visit, ...] = ()
    cancelled: tuple[str, ...] = ()  # Visit IDs.
    added_carers: tuple[Carer, ...] = ()
    removed_carers: tuple[str, ...] = ()
    now: float | None = None
    clock_lag: float = 0.0  # Minutes by which the time that the planner gave lay behind the PC's clock.
    by_clock: bool = False  # Whether `now` came from the PC's clock, and not from the planner.
    # What people who were told nothing are taken to know, once the day is re-planned.
    assumed: Heard = Heard()


class How(StrEnum):
    LETTER = "by letter"
    SHEET = "on a route sheet"
    WORD = "by telephone"


@dataclass(frozen=True, kw_only=True)
class Telling:
    person: str
    name: str
    is_client: bool
    at: datetime.datetime  # By the PC's clock.
    how: How
    what: str


@dataclass(frozen=True, kw_only=True)
class Log:
    """Who was told what about one date, and when. Undo does not touch it."""

    heard: Heard = Heard()
    tellings: tuple[Telling, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What other dates need to know of one date, so that they need not open it. It follows from the rest."""

    group: datetime.date
    visits: int = 0
    worked: Mapping[str, float] = field(default_factory=dict)  # Minutes of visits and travel, by carer.
    has_news: bool = False  # Whether anyone must be told.


@dataclass(frozen=True, kw_only=True)
class Preferences:
    keep_weeks: int = DEFAULT_KEEP_WEEKS
    shown: datetime.date | None = None  # Where the planner left off.
    looked_after: datetime.date | None = None  # The last day of work, by which a wrong clock is noticed.
