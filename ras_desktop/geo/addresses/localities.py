"""Tells whether rows of the gazetteer lie in the town and postcode that an address names."""

import re
from collections import defaultdict
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ras_desktop.geo.addresses.gazetteer import Gazetteer
from ras_desktop.geo.addresses.parser import Parse
from ras_desktop.geo.addresses.spelling import NameIndex, plain, short_words
from ras_desktop.geo.kinds import PlaceKind
from ras_desktop.geo.lines import Flags, Floats, Ints, Point, metres_from
from ras_desktop.geo.postcodes.codes import is_full_postcode, postcode_key, same_postcode
from ras_desktop.geo.postcodes.table import PostcodeCentre, PostcodeTable

AT_POSTCODE = 400.0  # Metres from the middle of a full postcode within which a house may well have it.
FAR_FROM_POSTCODE = 1500.0
_IN_DISTRICT = 6000.0
_FEWEST_USES = 10
_MOST_WORDS = 5  # In the name of a town.
_REACH = np.array([9000.0, 4000.0, 2000.0, 1000.0])  # Metres from the middle, for each `PlaceKind`.
_NEARBY = 1500.0  # Beyond that reach, an address may still go by the town's name.
_SHORTEST_MISSPELLED = 5  # With one letter changed, a shorter name may well be that of another town.


class Agreement(IntEnum):
    """The best first."""

    SURE = 0
    UNSTATED = 1  # The address names no town or postcode that can be checked.
    OTHER_POSTCODE = 2  # But in the town.
    OTHER_TOWN = 3  # But in the postcode.
    DOUBTFUL = 4
    ELSEWHERE = 5


class Locality(NamedTuple):
    postcode: str
    town: frozenset[int]  # Its names on the map. Empty if the map does not know it.
    names_a_town: bool
    has_unknown_part: bool  # The town is a guess, or something that the map does not know comes first.
    wider: frozenset[int] = frozenset()  # What is named after it: the city of a suburb, a post town.
    centre: PostcodeCentre | None = None
    is_in_table: bool = False  # Else the centre is that of the houses that the map has with the postcode.

    @property
    def full_centre(self) -> Point | None:
        return self.centre.point if self.centre and self.centre.is_full else None


class Localities:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self._map = gazetteer
        self._postal_towns = set(np.flatnonzero(np.bincount(gazetteer.towns)).tolist()) - {0}
        # A few houses that give their suburb for a town do not make it one that mail goes by.
        uses = np.bincount(gazetteer.towns[gazetteer.own_town])
        self._usual_towns = set(np.flatnonzero(uses >= min(_FEWEST_USES, uses.sum() / 50)).tolist())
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
        self._with_key = defaultdict(list)
        for code, key in self._postcodes.items():
            self._with_key[key].append(code)
        self._map_centre: Point = (
            tuple(np.median(gazetteer.points[::16], axis=0)) if len(gazetteer.points) else (0, 0)
        )
        self._towns_in = lru_cache(maxsize=2000)(self._find_towns)

    def _find_towns(self, text: str) -> list[set[int]]:
        """The towns in `Gaer Newport Gwent`, in order, with an empty set for each word that names none."""
        if (
            found := self._names.same(text)
            or self._names.abbreviated(text)
            or set(self._names.similar(text, 1) if len(text) >= _SHORTEST_MISSPELLED else ())
        ):
            return [found]
        words = text.split()
        for end in range(min(len(words) - 1, _MOST_WORDS), 0, -1):
            is_street = (
                short_words(words[end])[:1] in (["rd"], ["ln"], ["av"], ["wy"])
                or plain(words[end]) == "street"
            )
            if not is_street and (found := self._names.same(" ".join(words[:end]))):
                return [found, *self._towns_in(" ".join(words[end:]))]
        return [set(), *(self._towns_in(" ".join(words[1:])) if len(words) > 1 else ())]

    def starts_with_town(self, text: str) -> bool:
        return bool(self._towns_in(text)[0])

    def is_town(self, text: str) -> bool:
        return bool(self._names.same(text))

    def of(self, parse: Parse, postcodes: PostcodeTable | None) -> Locality:
        listed = postcodes.centre(parse.postcode, self._map_centre) if postcodes else None
        centre = listed if listed and listed.is_full else self._mapped_centre(parse.postcode) or listed
        is_in_table = centre is not None and centre is listed
        centre = centre or self._mapped_sector(parse.postcode)
        return self._town_of(parse)._replace(centre=centre, is_in_table=is_in_table)

    def _town_of(self, parse: Parse) -> Locality:
        if not parse.towns and re.fullmatch(r"\D+", parse.house_name):
            # What stands before the street may be its town: "Vaduz, Au 3".
            named = frozenset(self._names.same(parse.house_name))
            return Locality(parse.postcode, named, bool(named), bool(parse.number) and not named)
        towns = [town for text in parse.towns for town in self._towns_in(text)]
        for skipped, town in enumerate(towns):
            if town:
                wider = frozenset().union(*towns[skipped + 1 :]) - town
                return Locality(parse.postcode, frozenset(town), True, skipped > 0, wider)
        alike = frozenset(town for text in parse.towns for town in self._names.similar(text, 1))
        return Locality(parse.postcode, alike, bool(parse.towns), bool(alike))

    def rows_with_postcode(self, key: str) -> Ints:
        if not key or key not in self._with_key:
            return np.array([], dtype=int)
        return np.flatnonzero(np.isin(self._map.postcodes, self._with_key[key]) & self._map.own_postcode)

    def _mapped_centre(self, key: str) -> PostcodeCentre | None:
        if not is_full_postcode(key) or not len(rows := self.rows_with_postcode(key)):
            return None
        points = self._map.points[rows]
        metres = metres_from(np.median(points, axis=0), points)
        if np.median(metres) > AT_POSTCODE:  # Some of them must be wrong.
            return None
        latitude, longitude = np.round(points[metres.argmin()], 7).tolist()
        return PostcodeCentre((latitude, longitude), is_full=True)

    def _mapped_sector(self, key: str) -> PostcodeCentre | None:
        """Postcodes that differ only in their last two letters lie together."""
        if not is_full_postcode(key):
            return None
        codes = [code for code, other in self._postcodes.items() if other[:-2] == key[:-2]]
        points = self._map.points[np.isin(self._map.postcodes, codes) & self._map.own_postcode]
        return (
            PostcodeCentre(tuple(np.median(points, axis=0).tolist()), is_full=False) if len(points) else None
        )

    def middle(self, locality: Locality) -> Point | None:
        """Where to start looking for an address that the map does not have."""
        points = self._map.places.points[np.isin(self._map.places.names, list(locality.town))]
        if not len(points):
            points = self._map.points[self.rows_with_postcode(locality.postcode)]
        if not len(points):
            return None
        nearest = metres_from(locality.centre.point, points).argmin() if locality.centre else 0
        return float(points[nearest, 0]), float(points[nearest, 1])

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

    def _in_town(self, rows: Ints, locality: Locality) -> tuple[Flags, Flags]:
        """Which rows are surely in the town, and which are at least near it."""
        town, names, points = locality.town, list(locality.town), self._map.points[rows]
        in_wider = np.isin(self._map.towns[rows], list(locality.wider))
        tagged, own = np.isin(self._map.towns[rows], names), self._map.own_town[rows]
        inside, near, closest = tagged & own, tagged.copy(), np.zeros(len(rows), dtype=bool)
        places = self._map.places
        for place in np.flatnonzero(np.isin(places.names, names)):
            metres = metres_from(places.points[place], points)
            near |= metres < _REACH[places.kinds[place]] + _NEARBY
            if places.kinds[place] == PlaceKind.PART:  # Suburbs have no clear edge.
                inside |= in_wider & (metres < _NEARBY)
            closest |= self._belongs_to(int(place), points)
        boundaries = np.flatnonzero(np.isin(self._map.boundaries.names, names))
        # A municipality that is named after its main town also holds villages with addresses of their own.
        says_otherwise = own & ~tagged & ~in_wider & bool(town & self._postal_towns & self._usual_towns)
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
        stated = self._by_tags(rows, locality)
        if locality.centre is None:
            return stated
        metres = metres_from(locality.centre.point, self._map.points[rows])
        if not locality.centre.is_full:
            is_all_we_know = (self._map.postcodes[rows] == 0) & (not locality.town)
            return np.where(is_all_we_know & (metres < _IN_DISTRICT), Agreement.SURE, stated)
        return np.select(
            [
                (metres <= AT_POSTCODE) | np.isin(rows, self.rows_with_postcode(locality.postcode)),
                metres <= FAR_FROM_POSTCODE,
            ],
            [Agreement.SURE, np.minimum(stated, Agreement.DOUBTFUL)],
            np.maximum(stated, Agreement.OTHER_POSTCODE),
        )

    def _by_tags(self, rows: Ints, locality: Locality) -> Ints:
        nothing = np.zeros(len(rows), dtype=bool)
        same_code = other_code = nothing
        own_code = self._map.own_postcode[rows]
        if locality.postcode:
            codes, inverse = np.unique(self._map.postcodes[rows], return_inverse=True)
            same = [
                bool(code) and same_postcode(locality.postcode, self._postcodes[code])
                for code in codes.tolist()
            ]
            same_code = np.array(same, dtype=bool)[inverse]
            other_code = ~same_code & (codes != 0)[inverse]
        if locality.town:
            inside, near = self._in_town(rows, locality)
            inside &= not locality.has_unknown_part
            sure = (inside & ~(other_code & own_code)) | (near & same_code & own_code)
            return np.select(
                [sure, inside, same_code & own_code, near | same_code],
                [Agreement.SURE, Agreement.OTHER_POSTCODE, Agreement.OTHER_TOWN, Agreement.DOUBTFUL],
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
