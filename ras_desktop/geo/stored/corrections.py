"""Where the planner has put addresses, kept for all later lists."""

import re
from collections.abc import Mapping

from ras_desktop.day import Place
from ras_desktop.geo.addresses.spelling import plain
from ras_desktop.geo.lines import Point
from ras_desktop.storage.store import Store

_STORE = Store("address-corrections")


def address_key(place: Place) -> str:
    """The same whatever the case, accents and punctuation, and however the address is spread over columns."""
    return " ".join(re.findall(r"\d+|[^\W\d_]+", plain(place.text))) or place.text


def read_corrections() -> dict[str, Point]:
    """By `address_key`."""
    corrections = {}
    for key, value in _STORE.read().items():
        match value:
            case [float(latitude), float(longitude)] if abs(latitude) <= 90 and abs(longitude) <= 180:
                corrections[key] = (latitude, longitude)
    return corrections


def store_corrections(points: Mapping[str, Point | None]) -> None:
    """By `address_key`. None forgets a correction."""
    _STORE.update({key: point and [float(value) for value in point] for key, point in points.items()})
