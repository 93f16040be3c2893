"""Who receives care, and each call on them."""

import datetime
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from ras_desktop.day.fields import ValueKind, check_ranges, declare, in_order, remark, require
from ras_desktop.day.parts.carer import Gender
from ras_desktop.day.parts.place import Place

DEFAULT_SPREAD_SHARE = 0.3  # Of the duration. An assumption: no measured figure for home care is known to us.

# Why a visit is off.
CANCELLED = "it was cancelled at the desk"
AWAY = "the client is away"
DROPPED = "the latest list does not have it"

CellValue = str | int | float | bool | datetime.datetime | datetime.date | datetime.time | None


class Source(StrEnum):
    """Where a visit's duration or spread comes from."""

    GIVEN = "given"
    LEARNED = "learned"
    ASSUMED = "assumed"


@dataclass(frozen=True, kw_only=True)
class Client:
    """A person who receives care. Each of their visits holds the same client, but perhaps for its place."""

    name: str = declare(
        "Client",
        ValueKind.TEXT,
        "The client's name. Give each visit its own row, also for the same client.",
        common=True,
    )
    id: str = declare(
        "Client ID",
        ValueKind.TEXT,
        "The care system's number for the client. It tells namesakes apart.",
        default="",
        retimes=False,
    )
    place: Place = Place()
    telephone: str = declare(
        "Telephone", ValueKind.TEXT, "Shown when the client must be rung.", default="", retimes=False
    )
    carer_gender: Gender | None = declare(
        "Carer gender",
        ValueKind.CHOICE,
        "Female or male, if every carer who comes must be.",
        default=None,
        choices=Gender,
        retimes=False,
    )
    at_home: tuple[str, ...] = declare(
        "At home",
        ValueKind.WORDS,
        "Such as dog, cat or smoking. No carer who avoids one of them is sent.",
        default=(),
        retimes=False,
    )
    record_key: str = remark("")  # Who this is in the office record. Empty for a list that is in no office.

    def __post_init__(self) -> None:
        require(bool(self.name.strip()), "A client needs a name.")

    @cached_property
    def key(self) -> str:
        """Equal for one person, from day to day too."""
        return self.record_key or self.listed_key

    @cached_property
    def listed_key(self) -> str:
        """Who this is as far as one list can tell. Namesakes at different places are different people."""
        where = self.id or self.place.text or str(self.place.point)
        return " ".join(f"{self.name} | {where}".casefold().split())


@dataclass(frozen=True, kw_only=True)
class Visit:
    id: str = declare(
        "Visit ID",
        ValueKind.TEXT,
        "Your own number for the visit. If empty, the visits are numbered for you.",
    )
    client: Client
    call: str = declare(
        "Call",
        ValueKind.TEXT,
        "Which of the client's daily calls this is, such as Morning or Bed.",
        default="",
        retimes=False,
    )
    duration: float = declare(
        "Duration (min)", ValueKind.MINUTES, "The minutes that the visit takes on average.", common=True
    )
    spread: float = declare(
        "Spread (min)",
        ValueKind.MINUTES,
        "By how many minutes it usually differs (the standard deviation). If empty, 30% of the duration.",
        default=0.0,
        common=True,
    )
    earliest: float | None = declare(
        "Earliest",
        ValueKind.TIME,
        "The earliest appointment time, like 08:30. If empty, any time.",
        default=None,
        common=True,
    )
    latest: float | None = declare(
        "Latest",
        ValueKind.TIME,
        "The latest appointment time. The visit may end after it.",
        default=None,
        common=True,
    )
    priority: float = declare(
        "Priority", ValueKind.NUMBER, "At 2, this client's waiting counts double. If empty, 1.", default=1.0
    )
    skills: tuple[str, ...] = declare(
        "Skill",
        ValueKind.WORDS,
        "What one carer on the visit must be able to do, spelled as for the carers.",
        default=(),
        retimes=False,
        common=True,
    )
    carers_needed: int = declare(
        "Carers needed",
        ValueKind.COUNT,
        "2 if two carers must be there together. If empty, 1.",
        default=1,
        lowest=1,
        highest=2,
        common=True,
    )
    preferred_carers: tuple[str, ...] = declare(
        "Preferred carer",
        ValueKind.CARERS,
        "Who should go if possible. Put commas between names.",
        default=(),
        retimes=False,
        common=True,
    )
    excluded_carers: tuple[str, ...] = declare(
        "Excluded carer",
        ValueKind.CARERS,
        "Who must not go. Put commas between names.",
        default=(),
        retimes=False,
    )
    cancellation_chance: float = declare(
        "Cancellation chance",
        ValueKind.CHANCE,
        "How often the carer finds at the door that the visit is off, like 5%.",
        default=0.0,
    )
    after_visit: str = declare(
        "After visit",
        ValueKind.VISIT,
        "The Visit ID that the gaps count from. If empty, the client's previous visit.",
        default="",
    )
    min_gap: float | None = declare(
        "Min gap (min)",
        ValueKind.MINUTES,
        "The fewest minutes from that visit's appointment to this one's, like 240 for medication.",
        default=None,
    )
    max_gap: float | None = declare(
        "Max gap (min)",
        ValueKind.MINUTES,
        "The most minutes. A gap shorter than that visit needs another carer; 0 and 0 start together.",
        default=None,
    )
    current_carers: tuple[str, ...] = declare(
        "Current carer",
        ValueKind.CARERS,
        "Who goes in your own plan, if you have one. Put a comma between two carers.",
        default=(),
        retimes=False,
    )
    current_time: float | None = declare(
        "Current time", ValueKind.TIME, "The appointment in your own plan.", default=None, retimes=False
    )
    notes: str = declare(
        "Notes",
        ValueKind.LONG_TEXT,
        "For the office and the carer. Never in a letter.",
        default="",
        retimes=False,
        common=True,
    )
    pinned_carers: tuple[str, ...] = declare(
        "Pinned carer",
        ValueKind.CARERS,
        "Holds the visit with this carer.",
        default=(),
        retimes=False,
        listed=False,
    )
    pinned_time: float | None = declare(
        "Pinned time",
        ValueKind.TIME,
        "Holds the appointment at exactly this time.",
        default=None,
        listed=False,
        common=True,
    )
    left_at: float | None = None  # When the carer has said that they leave, on the day.
    unanswered: bool = False  # Nobody came to the door, so no gap counts from this visit.
    booked_at_desk: bool = remark(False)  # Not from the list.
    retry_of: str = remark("")  # The ID of the unanswered visit whose place among the gaps this one takes.
    call_key: str = remark("")  # Which of the client's calls this is in the office record.
    uid: str = remark("")  # Names the visit in calendars, whatever is respelled or renumbered later.
    duration_source: Source = remark(Source.GIVEN)
    spread_source: Source = remark(Source.GIVEN)
    extra: tuple[tuple[str, CellValue], ...] = remark(())  # The list's other columns, as (heading, value).

    def __post_init__(self) -> None:
        check_ranges(self)
        require(bool(self.id), "A visit needs an ID.")
        require(in_order(self.earliest, self.latest), "The earliest time lies after the latest.")
        require(in_order(self.min_gap, self.max_gap), "The least gap is longer than the greatest.")
        require(self.after_visit != self.id, "A visit cannot come after itself.")

    @property
    def place(self) -> Place:
        return self.client.place

    @property
    def has_fixed_start(self) -> bool:
        return self.earliest is not None and self.earliest == self.latest

    @property
    def in_own_plan(self) -> bool:
        return bool(self.current_carers) or self.current_time is not None

    @property
    def has_gap(self) -> bool:
        return self.min_gap is not None or self.max_gap is not None

    @property
    def is_extra(self) -> bool:
        """Whether it was booked beside the client's calls, so that no gap or rest counts from it or to it."""
        return self.booked_at_desk and not (self.retry_of or self.after_visit or self.has_gap)

    def joins(self, other: "Visit") -> bool:
        """Whether this is a further carer's part in the other visit."""
        return self.after_visit == other.id and self.could_join(other)

    def could_join(self, other: "Visit") -> bool:
        """Whether it would begin during that visit to the same client, if its gaps counted from there."""
        overlaps = self.max_gap is not None and self.max_gap < other.duration
        return overlaps and self.id != other.id and self.client.key == other.client.key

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
class OffVisit:
    """A visit that was wanted on this date, and is not any more."""

    visit: Visit
    reason: str  # Completes "The visit is off: ...".
