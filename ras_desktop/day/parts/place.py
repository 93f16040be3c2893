"""Where a client lives, a carer starts or the office is."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from ras_desktop.day.fields import ValueKind, check_ranges, declare, remark, require


class Match(StrEnum):
    """How a place came by its coordinates."""

    GIVEN = "given"  # From the list, or not looked up yet.
    EXACT = "exact"
    POSTCODE = "postcode"  # By a full postcode, which is near enough.
    STREET = "street only"
    AMBIGUOUS = "ambiguous"
    NOT_FOUND = "not found"
    CORRECTED = "corrected"  # Chosen by the planner.


@dataclass(frozen=True)
class Place:
    address: str = declare(
        "Address",
        ValueKind.TEXT,
        "Street and number. Give an address, or latitude and longitude.",
        default="",
        retimes=False,
        common=True,
    )
    postcode: str = declare(
        "Postcode",
        ValueKind.TEXT,
        "Helps to find the address, and goes on the letter.",
        default="",
        retimes=False,
        common=True,
    )
    town: str = declare(
        "Town",
        ValueKind.TEXT,
        "Helps to find the address, and goes on the letter.",
        default="",
        retimes=False,
        common=True,
    )
    latitude: float | None = declare(
        "Latitude",
        ValueKind.DEGREES,
        "In degrees, like 52.0907. Not needed with an address and a map.",
        default=None,
        lowest=-90,
        highest=90,
    )
    longitude: float | None = declare(
        "Longitude", ValueKind.DEGREES, "In degrees, like 5.1214.", default=None, lowest=-180, highest=180
    )
    match: Match = remark(Match.GIVEN)
    as_listed: tuple[str, str, str] | None = remark(None)  # The list's three texts, once they are corrected.

    def __post_init__(self) -> None:
        require((self.latitude is None) == (self.longitude is None), "Give both latitude and longitude.")
        check_ranges(self)

    @cached_property
    def point(self) -> tuple[float, float] | None:
        return None if self.latitude is None or self.longitude is None else (self.latitude, self.longitude)

    @property
    def text(self) -> str:
        """The address on one line."""
        return ", ".join(filter(None, (self.address, f"{self.postcode} {self.town}".strip())))

    @property
    def label(self) -> str:
        """The address, or failing that the coordinates."""
        return self.text or ", ".join(f"{degrees:.5f}" for degrees in self.point or ())

    @cached_property
    def as_given(self) -> tuple[str, str, str, tuple[float, float] | None]:
        """What was typed, without what a map or a correction added. Equal for one and the same home."""
        texts = self.as_listed or (self.address, self.postcode, self.town)
        is_typed = self.match is Match.GIVEN or not any(texts)
        return *texts, self.point if is_typed else None

    @property
    def as_typed(self) -> "Place":
        """The place that `as_given` describes."""
        if self.match is Match.GIVEN and self.as_listed is None:
            return self
        address, postcode, town, point = self.as_given
        return Place(address, postcode, town, *(point or (None, None)))

    @cached_property
    def is_empty(self) -> bool:
        return self.point is None and not self.text
