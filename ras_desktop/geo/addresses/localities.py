"""Tells whether rows of the gazetteer lie in the town and postcode that an address names."""

import re
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ras_desktop.geo.addresses.gazetteer import Gazetteer
from ras_desktop.geo.addresses.parser import Parse, postcode_key
from ras_desktop.geo.addresses.spelling import NameIndex
from ras_desktop.geo.kinds import PlaceKind
from ras_desktop.geo.lines import Flags, Floats, Ints, Point, metres_from

_REACH = np.array([9000.0, 4000.0, 2000.0, 1000.0])  # Metres from the middle, for each `PlaceKind`.
_NEARBY = 1500.0  # Beyond that reach, an address may still go by the town's name.
_SHORTEST_MISSPELLED = 5  # With one letter changed, a shorter name may well be that of another town.


class Agreement(IntEnum):
    """The best first."""

    SURE = 0
    UNSTATED = 1  # The address names no town or postcode that can be checked.
    OTHER_POSTCODE = 2  # But in the town.
    DOUBTFUL = 3
    ELSEWHERE = 4


class Locality(NamedTuple):
    postcode: str
    town: frozenset[int]  # Its names on the map. Empty if the map does not know it.
    names_a_town: bool
    has_unknown_part: bool  # The town is a guess, or something that the map does not know comes first.


def is_fine_postcode(key: str) -> bool:
    """Whether it stands for a few houses, as Dutch and British postcodes do."""
    return len(key) >= 5 and not key.isdigit()


def _same_postcode(a: str, b: str) -> bool:
    """Also true of a postcode and its first half: `1234` and `1234 AB`, `LS6` and `LS6 2AB`."""
    short, long = sorted((a, b), key=len)
    return long.startswith(short) and bool(
        re.fullmatch("|[a-z]{2}|[0-9][a-z]{2}|[0-9]{4}", long[len(short) :])
    )


class Localities:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self._map = gazetteer
        self._postal_towns = set(np.flatnonzero(np.bincount(gazetteer.towns)).tolist()) - {0}
        towns = self._postal_towns | {*gazetteer.places.names.tolist(), *gazetteer.boundaries.names.tolist()}
        names = [(gazetteer.texts[town], town) for town in towns]
        names += [
            (gazetteer.texts[other], name) for name, other in gazetteer.other_names.tolist() if name in towns
        ]
        # "Frankfurt am Main", "Buchs (SG)" and "Biel/Bienne" also go by their first part.
        short = re.compile(r" ?[(/,]| (?:am|an der|im|in|bei|ob der|aan den?|op|upon|on) ")
        self._names = NameIndex([*names, *((short.split(name)[0], town) for name, town in names)])
        codes = np.flatnonzero(np.bincount(gazetteer.postcodes)).tolist()
        self._postcodes = {code: postcode_key(gazetteer.texts[code]) for code in codes}

    def town_named(self, text: str) -> set[int]:
        """The town that this text names, or starts with, as in `Leeds West Yorkshire`."""
        words = text.split()
        if (
            found := self._names.same(text)
            or self._names.abbreviated(text)
            or set(self._names.similar(text, 1) if len(text) >= _SHORTEST_MISSPELLED else ())
        ):
            return found
        starts = (self._names.same(" ".join(words[:end])) for end in range(len(words) - 1, 0, -1))
        return next(filter(None, starts), set())

    def is_town(self, text: str) -> bool:
        return bool(self._names.same(text))

    def of(self, parse: Parse) -> Locality:
        if not parse.towns and re.fullmatch(r"\D+", parse.house_name):
            # What stands before the street may be its town: "Vaduz, Au 3".
            named = frozenset(self._names.same(parse.house_name))
            return Locality(parse.postcode, named, bool(named), bool(parse.number) and not named)
        for skipped, text in enumerate(parse.towns):
            if town := self.town_named(text):
                return Locality(parse.postcode, frozenset(town), True, skipped > 0)
        alike = frozenset(town for text in parse.towns for town in self._names.similar(text, 1))
        return Locality(parse.postcode, alike, bool(parse.towns), bool(alike))

    def rows_with_postcode(self, key: str) -> Ints:
        codes = [code for code, other in self._postcodes.items() if other == key]
        return np.flatnonzero(np.isin(self._map.postcodes, codes) & self._map.own_postcode)

    def middle(self, locality: Locality) -> Point | None:
        """Where to start looking for an address that the map does not have."""
        points = self._map.places.points[np.isin(self._map.places.names, list(locality.town))]
        if not len(points) and locality.postcode:
            points = self._map.points[self.rows_with_postcode(locality.postcode)]
        return (float(points[0, 0]), float(points[0, 1])) if len(points) else None

    def town_of(self, row: int) -> str:
        """A name to show."""
        places = self._map.places
        if self._map.towns[row] or not len(places):
            return self._map.texts[self._map.towns[row]]
        share = metres_from(self._map.points[row], places.points) / _REACH[places.kinds]
        return self._map.texts[places.names[share.argmin()]] if share.min() < 2 else ""

    def _belongs_to(self, place: int, points: Floats) -> Flags:
        """Which points are within reach of this settlement, and not closer to another."""
        places = self._map.places
        belongs = metres_from(places.points[place], points) < _REACH[places.kinds[place]]
        if places.kinds[place] != PlaceKind.PART and belongs.any():
            near = metres_from(places.points[place], places.points) < 2 * _REACH[0]
            rivals = np.flatnonzero(near & (places.kinds != PlaceKind.PART))
            shrink = (1, np.cos(np.radians(places.points[place, 0])))
            nearest = KDTree(places.points[rivals] * shrink).query(points[belongs] * shrink)[1]
            belongs[belongs] = rivals[nearest] == place
        return belongs

    def _in_town(self, rows: Ints, town: frozenset[int]) -> tuple[Flags, Flags]:
        """Which rows are surely in the town, and which are at least near it."""
        names, points = list(town), self._map.points[rows]
        tagged, own = np.isin(self._map.towns[rows], names), self._map.own_town[rows]
        inside, near, closest = tagged & own, tagged.copy(), np.zeros(len(rows), dtype=bool)
        places = self._map.places
        for place in np.flatnonzero(np.isin(places.names, names)):
            near |= metres_from(places.points[place], points) < _REACH[places.kinds[place]] + _NEARBY
            closest |= self._belongs_to(int(place), points)
        boundaries = np.flatnonzero(np.isin(self._map.boundaries.names, names))
        # A municipality that is named after its main town also holds villages with addresses of their own.
        says_otherwise = own & ~tagged & bool(town & self._postal_towns)
        if len(boundaries):
            enclosed = np.logical_or.reduce(
                [self._map.boundaries.encloses(int(i), points) for i in boundaries]
            )
            inside |= enclosed & ~says_otherwise
            near |= enclosed
        else:
            inside |= (tagged | closest) & ~says_otherwise
        return inside, near | inside

    def agreement(self, rows: Ints, locality: Locality) -> Ints:
        """An `Agreement` for each row."""
        nothing = np.zeros(len(rows), dtype=bool)
        same_code = other_code = nothing
        own_code = self._map.own_postcode[rows]
        if locality.postcode:
            codes, inverse = np.unique(self._map.postcodes[rows], return_inverse=True)
            same = [
                bool(code) and _same_postcode(locality.postcode, self._postcodes[code])
                for code in codes.tolist()
            ]
            same_code = np.array(same, dtype=bool)[inverse]
            other_code = ~same_code & (codes != 0)[inverse]
        if locality.town:
            inside, near = self._in_town(rows, locality.town)
            inside &= not locality.has_unknown_part
            sure = (inside & ~(other_code & own_code)) | (near & same_code & own_code)
            return np.select(
                [sure, inside, near | same_code],
                [Agreement.SURE, Agreement.OTHER_POSTCODE, Agreement.DOUBTFUL],
                Agreement.ELSEWHERE,
            )
        if locality.names_a_town:
            # The map does not know this town: it lies outside, or goes by another name.
            knows_no_towns = not self._postal_towns and not len(self._map.places)
            doubtful = same_code | (knows_no_towns & ~other_code)
            return np.select(
                [same_code & own_code, doubtful], [Agreement.SURE, Agreement.DOUBTFUL], Agreement.ELSEWHERE
            )
        unchecked = (
            Agreement.DOUBTFUL if locality.postcode or locality.has_unknown_part else Agreement.UNSTATED
        )
        return np.select([same_code, other_code], [Agreement.SURE, Agreement.ELSEWHERE], unchecked)
