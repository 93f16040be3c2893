"""Looks an address up on the map: every way to read it is tried, and the hits are graded."""

from collections.abc import Callable
from functools import cache, cached_property

import numpy as np

from ras_desktop.day import Match, Place
from ras_desktop.geo.addresses import grading, parser, street_search
from ras_desktop.geo.addresses.gazetteer import Gazetteer
from ras_desktop.geo.addresses.grading import OTHER_STREET, Hit
from ras_desktop.geo.addresses.hits import HitFinder
from ras_desktop.geo.addresses.house_numbers import NumberFit
from ras_desktop.geo.addresses.localities import (
    AT_POSTCODE,
    Agreement,
    Localities,
    Locality,
)
from ras_desktop.geo.addresses.lookup import Lookup, PlaceOffer
from ras_desktop.geo.addresses.parser import Parse
from ras_desktop.geo.addresses.spelling import NameIndex
from ras_desktop.geo.lines import Lines, metres_from
from ras_desktop.geo.postcodes.codes import is_full_postcode
from ras_desktop.geo.postcodes.table import PostcodeTable

_MOST_GUESSES = 5  # Parses for which similar street names are tried.
_BESIDE_STREET = 300.0  # Metres within which a named house without an address belongs to a street.

_Locate = Callable[[Parse], Locality]


class Geocoder:
    def __init__(self, gazetteer: Gazetteer, roads: Lines) -> None:
        self._map, self._roads = gazetteer, roads
        streets = set(np.flatnonzero(np.bincount(gazetteer.streets)).tolist())
        names = [(name, name) for name in streets]
        for name, other in gazetteer.other_names.tolist():
            if name in streets:  # Its houses may be mapped under either name.
                names += [(other, name), (name, other)] if other in streets else [(other, name)]
        self._streets = NameIndex((gazetteer.texts[text], street) for text, street in names)
        self._localities = Localities(gazetteer)
        self._hits = HitFinder(gazetteer, roads, self._localities).among

    @cached_property
    def _house_names(self) -> NameIndex:
        texts = self._map.texts
        return NameIndex(
            (parser.house_name(texts[name]), name) for name in np.unique(self._map.house_names).tolist()
        )

    def look_up(self, place: Place, postcodes: PostcodeTable | None = None) -> Lookup:
        locate = cache(lambda parse: self._localities.of(parse, postcodes))
        possible = [parse for parse in parser.parses(place) if self._is_possible(parse)]
        hits = self._as_written(possible, locate)
        if not any(hit.is_local and hit.is_house for hit in hits):
            hits += self._by_house_name(possible, locate) + self._guesses(possible, locate)
        for address, postcode, first in () if hits or place.town else parser.with_town_first(place.address):
            if self._localities.is_town(first):
                return self.look_up(Place(address, place.postcode or postcode, first), postcodes)
        if not any(
            hit.is_local and (hit.is_house or not hit.slips) for hit in hits if hit.slips < OTHER_STREET
        ):
            late = [
                parse
                for parse in parser.parses(place, after_a_name=True)
                if self._streets.same(parse.street)
                and not self._localities.is_town(parse.street)
                and self._is_possible(parse)
            ]
            hits += self._as_written(late, locate) + self._by_house_name(late, locate)
        doubt = "The map has no such street"
        if short := parser.without_street(place):
            possible, doubt = [short], "The address has no street"
            hits += self._by_postcode(short, locate(short), slips=0)
        hits.sort(key=lambda hit: hit.rank)
        match, doubt = grading.verdict(hits) if hits else (Match.NOT_FOUND, doubt)
        offered = self._near_misses(possible, locate) + hits if match is Match.NOT_FOUND else hits
        postcode = parser.postcode_in(place)
        stated = next((p for p in possible if p.postcode == postcode), Parse("", None, postcode, ()))
        locality = hits[0].locality if hits and hits[0].locality.postcode else locate(stated)
        town = self._localities.middle(locality)
        middles = (self._localities.middle(locate(parse)) for parse in possible)
        look_near = None if hits else town or next(filter(None, middles), None)
        lookup = Lookup(match, grading.told_apart(map(self._offer, offered)), doubt, look_near)
        return grading.helped_by_postcode(lookup, hits[0] if hits else None, locality, town)

    def _is_possible(self, parse: Parse) -> bool:
        return not parse.runs_on or self._localities.starts_with_town(parse.towns[0])

    def _as_written(self, possible: list[Parse], locate: _Locate) -> list[Hit]:
        hits: list[Hit] = []
        for search in (self._streets.same, self._streets.abbreviated, self._streets.turned_round):
            for parse in possible:
                if streets := search(parse.street):
                    hits += self._hits(self._map.rows_of(streets), parse, locate(parse), int(parse.is_guess))
            if any(hit.is_local and hit.parse.number for hit in hits):
                break
        return hits

    def _guesses(self, possible: list[Parse], locate: _Locate) -> list[Hit]:
        hits: list[Hit] = []
        for parse in possible[:_MOST_GUESSES]:
            similar = self._streets.similar(parse.street)
            if parse.number and not self._localities.is_town(parse.street):
                # `Francis Lewis` lacks only its `Boulevard`, which is no doubt if nothing else can be meant.
                longer = self._streets.completed(parse.street)
                is_sure = len(longer) == 1 and parse.postcode and not self._streets.same(parse.street)
                hits += self._hits(self._map.rows_of(longer), parse, locate(parse), 0 if is_sure else 1)
            for street, slips in similar.items():
                if slips:
                    hits += self._hits(self._map.rows_of({street}), parse, locate(parse), slips)
            hits += self._by_postcode(parse, locate(parse), OTHER_STREET)
        return hits

    def _near_misses(self, possible: list[Parse], locate: _Locate) -> list[Hit]:
        """Streets whose names are too unlike to put a client there, but which the planner may know again."""
        hits = [
            hit
            for parse in possible[:_MOST_GUESSES]
            if not self._localities.is_town(parse.street)
            for street in self._streets.reminiscent(parse.street)
            for hit in self._hits(self._map.rows_of({street}), parse, locate(parse), slips=2)
        ]
        return sorted(hits, key=lambda hit: hit.agreement is Agreement.ELSEWHERE)

    def _by_postcode(self, parse: Parse, locality: Locality, slips: int) -> list[Hit]:
        if not is_full_postcode(parse.postcode):
            return []
        rows = self._localities.rows_with_postcode(parse.postcode)
        has_street = self._map.streets[rows] != 0
        nameless = [hit for hit in self._hits(rows[~has_street], parse, locality, 0) if hit.is_house]
        return nameless + self._hits(rows[has_street], parse, locality, slips)

    def _by_house_name(self, possible: list[Parse], locate: _Locate) -> list[Hit]:
        """Houses that the map has under this name, but not in the street, if any, that the address gives."""
        hits = []
        for parse in possible[:_MOST_GUESSES]:
            streets = self._streets.same(parse.street)
            stands_alone = not (streets or parse.number or parser.house_names(parse.house_name))
            names = parser.house_names(parse.street if stands_alone else parse.house_name)
            wanted = {
                n
                for name in names
                if not self._localities.is_town(name)
                for n in self._house_names.same(name)
            }
            if not wanted:
                continue
            rows, locality = np.flatnonzero(np.isin(self._map.house_names, list(wanted))), locate(parse)
            if not stands_alone:
                rows = rows[[self._is_at(row, streets, locality) for row in rows.tolist()]]
            agreements = self._localities.agreement(rows, locality)
            agreements[agreements == Agreement.UNSTATED] = Agreement.DOUBTFUL  # Such names are common.
            for level in {Agreement.SURE, Agreement.DOUBTFUL}.intersection(agreements.tolist()):
                finds = street_search.buildings(self._map, rows[agreements == level], NumberFit.NAME)
                hits += [Hit(find, Agreement(level), 0, parse, locality) for find in finds]
        return hits

    def _is_at(self, row: int, streets: set[int], locality: Locality) -> bool:
        point, centre = self._map.points[row], locality.full_centre
        if centre and metres_from(centre, point) <= AT_POSTCODE:
            return True
        return (
            not self._map.streets[row]
            and self._roads.nearest_named(streets, point, _BESIDE_STREET) is not None
        )

    def _offer(self, hit: Hit) -> PlaceOffer:
        row, texts = hit.find.row, self._map.texts
        street, number = texts[self._map.streets[row]], texts[self._map.numbers[row]] if hit.is_house else ""
        postcode = texts[self._map.postcodes[row]] if self._map.own_postcode[row] else ""
        town = self._localities.town_of(row)
        parts = (
            f"{street} {number}".strip()
            if number[:1].isdigit()
            else ", ".join(filter(None, (number, street)))
        )
        label = Place(parts, postcode, town).text
        latitude, longitude = np.round(hit.find.point, 7).tolist()
        by_name = hit.find.fit is NumberFit.NAME
        return PlaceOffer(
            label=label if hit.is_house else f"{label} ({hit.find.where})",
            point=(latitude, longitude),
            street="" if by_name else street,
            number="" if by_name else number,
            postcode=postcode if hit.is_house else "",
            town=town,
            is_in_other_town=hit.agreement >= Agreement.OTHER_TOWN,
        )
