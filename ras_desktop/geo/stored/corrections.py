"""Where the planner has put addresses and how they are to be spelled, kept for all later lists."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from ras_desktop.day import Match, Place
from ras_desktop.geo.addresses.spelling import plain
from ras_desktop.geo.lines import Point
from ras_desktop.storage.store import Store

_POINTS = Store("address-corrections")
_SPELLINGS = Store("address-spellings")


def as_listed(place: Place) -> Place:
    """The address as the list had it, not looked up."""
    address, postcode, town = place.as_listed or (place.address, place.postcode, place.town)
    return Place(address, postcode, town)


@dataclass(frozen=True)
class Correction:
    point: Point
    spelling: tuple[str, str, str] | None = None  # Address, postcode and town, in place of the list's.

    @classmethod
    def in_force(cls, place: Place) -> "Correction | None":
        if place.match is not Match.CORRECTED or place.point is None:
            return None
        return cls(place.point, (place.address, place.postcode, place.town) if place.as_listed else None)

    def applied_to(self, place: Place) -> Place:
        listed = as_listed(place)
        texts = listed.address, listed.postcode, listed.town
        return Place(*(self.spelling or texts), *self.point, Match.CORRECTED, self.spelling and texts)


def address_key(place: Place) -> str:
    """The same whatever the case, accents and punctuation, and however the address is spread over columns."""
    text = as_listed(place).text
    return " ".join(re.findall(r"\d+|[^\W\d_]+", plain(text))) or text


def read_corrections() -> dict[str, Correction]:
    """By `address_key`."""
    spellings, corrections = {}, {}
    for key, value in _SPELLINGS.read().items():
        match value:
            case [str(address), str(postcode), str(town)]:
                spellings[key] = address, postcode, town
    for key, value in _POINTS.read().items():
        match value:
            case [float(latitude), float(longitude)] if abs(latitude) <= 90 and abs(longitude) <= 180:
                corrections[key] = Correction((latitude, longitude), spellings.get(key))
    return corrections


def store_corrections(corrections: Mapping[str, Correction | None]) -> None:
    """By `address_key`. None forgets a correction."""
    _POINTS.update(
        {key: each and [float(value) for value in each.point] for key, each in corrections.items()}
    )
    _SPELLINGS.update({key: each and each.spelling for key, each in corrections.items()})
