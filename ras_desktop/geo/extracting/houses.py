"""Collects the houses of a map: those with a number, and those that go by a name."""

from array import array
from collections.abc import Iterable, Mapping

import numpy as np

from ras_desktop.geo.lines import Floats, Ints, Point
from ras_desktop.geo.roads.road_rules import Tags

Member = tuple[str, int]  # `n`, `w` or `r` for a node, way or relation, and its ID.

_COLUMNS = _STREET, _NUMBER, _POSTCODE, _TOWN, _NAME = range(5)


def _name(tags: Tags) -> str:
    """Mappers give a house's name as `addr:housename`, or as the name of what has the address."""
    if name := tags.get("addr:housename"):
        return name
    if (number := tags.get("addr:housenumber", "")) and not any(map(str.isdigit, number)):
        return number
    name = tags.get("name")
    has_door = name and (
        any(key in tags for key in ("building", "addr:housenumber", "addr:street", "addr:postcode"))
        or tags.get("place") in ("farm", "isolated_dwelling")
    )
    is_road_or_area = has_door and ("highway" in tags or "boundary" in tags)
    return name if name and has_door and not is_road_or_area and not name[0].isdigit() else ""


class HouseCollector:
    def __init__(self, texts: Mapping[str, int]) -> None:
        self._texts = texts  # Numbers each new text.
        self._points = array("d")
        self._rows = array("i")
        self._without_street: dict[Member, int] = {}

    def add(self, member: Member, tags: Tags, point: Point) -> None:
        name = _name(tags)
        if number := tags.get("addr:housenumber") or name:
            street = tags.get("addr:street") or tags.get("addr:place", "")
            if not street:
                self._without_street[member] = len(self._rows)
            row = street, number, tags.get("addr:postcode", ""), tags.get("addr:city", ""), name
            self._points.extend(point)
            self._rows.extend([self._texts[text] for text in row])

    def associate(self, members: Iterable[Member], street: str, tags: Tags) -> None:
        """Gives houses what an `associatedStreet` relation says for all of them."""
        shared = {_STREET: street, _POSTCODE: tags.get("addr:postcode", ""), _TOWN: tags.get("addr:city", "")}
        for member in members:
            if (start := self._without_street.get(member)) is not None:
                for column, text in shared.items():
                    self._rows[start + column] = self._rows[start + column] or self._texts[text]

    def points(self) -> Floats:
        return np.array(self._points).reshape(-1, 2)

    def rows(self) -> Ints:
        """Street, number, postcode, town and name. A house without a number has its name there too."""
        return np.array(self._rows, dtype=np.int32).reshape(-1, len(_COLUMNS))
