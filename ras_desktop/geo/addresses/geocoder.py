"""Looks an address up on the map, and says how sure the answer is."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ras_desktop.day import Match, Place
from ras_desktop.geo.addresses import street_search
from ras_desktop.geo.addresses.gazetteer import Gazetteer
from ras_desktop.geo.addresses.house_numbers import NumberFit
from ras_desktop.geo.addresses.localities import Agreement, Localities, Locality, is_fine_postcode
from ras_desktop.geo.addresses.parser import Parse, parses, with_town_first, without_street
from ras_desktop.geo.addresses.spelling import NameIndex
from ras_desktop.geo.addresses.street_search import Find
from ras_desktop.geo.lines import Ints, Point
from ras_desktop.geo.projection import metres_between

_MOST_CANDIDATES = 8
_MOST_GUESSES = 4  # Parses for which similar street names are tried.
_DOUBTS = {Agreement.OTHER_POSTCODE: 1, Agreement.DOUBTFUL: 2}  # Weighed against a missing house or a slip.
_OTHER_STREET = 3  # Counted as slips: a street that only postcode and number point to.


@dataclass(frozen=True)
class PlaceOffer:
    label: str
    point: Point


@dataclass(frozen=True)
class Lookup:
    """Unless the match is `NOT_FOUND`, the first candidate is where the address is put."""

    match: Match
    candidates: tuple[PlaceOffer, ...] = ()
    doubt: str = ""  # Why it is not exact, as the start of a sentence.
    look_near: Point | None = None  # The town's middle, if there is no candidate.

    @property
    def point(self) -> Point | None:
        return None if self.match is Match.NOT_FOUND else self.candidates[0].point


class _Hit(NamedTuple):
    find: Find
    agreement: Agreement
    slips: int  # In the street's name.
    parse: Parse
    locality: Locality

    @property
    def is_house(self) -> bool:
        return self.find.fit <= NumberFit.RANGE

    @property
    def is_local(self) -> bool:
        return self.agreement <= Agreement.UNSTATED

    @property
    def rank(self) -> tuple[int, ...]:
        elsewhere, no_number = self.agreement is Agreement.ELSEWHERE, self.parse.number is None
        # Without a town, the only doubt is that the map has no postcode here, which contradicts nothing.
        of_locality = min(_DOUBTS.get(self.agreement, 0), 2 if self.locality.names_a_town else 1)
        doubts = 2 * (not self.is_house) + 3 * bool(self.slips) + of_locality
        return elsewhere, doubts, no_number, self.slips, self.agreement, self.find.fit


class Geocoder:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self._map = gazetteer
        streets = set(np.flatnonzero(np.bincount(gazetteer.streets)).tolist())
        names = [(name, name) for name in streets]
        for name, other in gazetteer.other_names.tolist():
            if name in streets:  # Its houses may be mapped under either name.
                names += [(other, name), (name, other)] if other in streets else [(other, name)]
        self._streets = NameIndex((gazetteer.texts[text], street) for text, street in names)
        self._localities = Localities(gazetteer)

    def look_up(self, place: Place) -> Lookup:
        possible = [
            (parse, self._localities.of(parse))
            for parse in parses(place.address, place.postcode, place.town)
            if not parse.runs_on or self._localities.town_named(parse.towns[0])
        ]
        hits = self._search(possible)
        for address, postcode, town in () if hits or place.town else with_town_first(place.address):
            if self._localities.is_town(town):
                return self.look_up(Place(address, place.postcode or postcode, town))
        doubt = "The map has no such street"
        if short := without_street(place.address, place.postcode, place.town):
            possible, doubt = [(short, self._localities.of(short))], "The address has no street"
            hits += self._by_postcode(*possible[0], slips=0)
        if not hits:
            middles = (self._localities.middle(locality) for _, locality in possible)
            return Lookup(Match.NOT_FOUND, doubt=doubt, look_near=next(filter(None, middles), None))
        return self._graded(sorted(hits, key=lambda hit: hit.rank))

    def _search(self, possible: list[tuple[Parse, Locality]]) -> list[_Hit]:
        """Tries the street as it is written, and guesses only if that does not lead to the house."""
        hits: list[_Hit] = []
        for search in (self._streets.same, self._streets.abbreviated):
            for parse, locality in possible:
                hits += self._hits(self._map.rows_of(search(parse.street)), parse, locality, slips=0)
            if any(hit.is_local and hit.parse.number for hit in hits):
                break
        if any(hit.is_local and hit.is_house for hit in hits):
            return hits
        for parse, locality in possible[:_MOST_GUESSES]:
            for street, slips in self._streets.similar(parse.street).items():
                if slips:
                    hits += self._hits(self._map.rows_of({street}), parse, locality, slips)
            hits += self._by_postcode(parse, locality, _OTHER_STREET)
        return hits

    def _by_postcode(self, parse: Parse, locality: Locality, slips: int) -> list[_Hit]:
        if not is_fine_postcode(parse.postcode):
            return []
        rows = self._localities.rows_with_postcode(parse.postcode)
        return self._hits(rows, parse, locality, slips)

    def _hits(self, rows: Ints, parse: Parse, locality: Locality, slips: int) -> list[_Hit]:
        if not len(rows):
            return []
        agreements = self._localities.agreement(rows, locality)
        plausible = agreements < Agreement.ELSEWHERE
        if plausible.any():
            rows, agreements = rows[plausible], agreements[plausible]
        fits = street_search.fits(self._map, rows, parse)
        streets = street_search.streets_among(self._map, rows)
        streets.sort(key=lambda street: (agreements[street].min(), fits[street].min()))
        hits = []
        for street in streets[:_MOST_CANDIDATES]:
            best = agreements[street].min()
            # Where a street leaves the town, its numbers may start afresh.
            labels = (
                street_search.towns_along(self._map, rows[street])
                if best == Agreement.UNSTATED
                else agreements[street]
            )
            for label in np.unique(labels):
                part = street[labels == label]
                level = Agreement(agreements[part[0]])
                if level == best or fits[part].min() <= NumberFit.RANGE:
                    finds = street_search.finds_in_street(self._map, rows[part], fits[part], parse)
                    hits += [_Hit(find, level, slips, parse, locality) for find in finds]
        return hits

    def _candidate(self, hit: _Hit) -> PlaceOffer:
        row, texts = hit.find.row, self._map.texts
        street = texts[self._map.streets[row]]
        address = f"{street} {texts[self._map.numbers[row]]}" if hit.is_house else street
        postcode = texts[self._map.postcodes[row]] if self._map.own_postcode[row] else ""
        label = Place(address, postcode, self._localities.town_of(row)).text
        latitude, longitude = np.round(hit.find.point, 7).tolist()
        return PlaceOffer(label if hit.is_house else f"{label} ({hit.find.where})", (latitude, longitude))

    def _graded(self, hits: list[_Hit]) -> Lookup:
        best = hits[0]
        # Without a town, any other street of this name is a rival, whether or not its numbers are mapped.
        rivals = [
            hit
            for hit in hits
            if (hit.rank[:-1] == best.rank[:-1] and hit.is_house == best.is_house)
            or (best.agreement is Agreement.UNSTATED and hit.parse == best.parse and not hit.slips)
        ]
        others = {
            tuple(hit.find.point) for hit in rivals if hit.parse.street == best.parse.street or hit.is_house
        }
        match, doubt = _verdict(best, has_rivals=len(others) > 1)
        return Lookup(match, _told_apart(map(self._candidate, hits)), doubt)


def _told_apart(candidates: Iterable[PlaceOffer]) -> tuple[PlaceOffer, ...]:
    """The first few at different points, each with a label of its own."""
    kept: dict[Point, PlaceOffer] = {}
    for candidate in candidates:
        if twin := next((other for other in kept.values() if other.label == candidate.label), None):
            metres = metres_between(*twin.point, *candidate.point)
            candidate = PlaceOffer(f"{candidate.label}, {metres:.0f} m from the other", candidate.point)
        kept.setdefault(candidate.point, candidate)
        if len(kept) == _MOST_CANDIDATES:
            break
    return tuple(kept.values())


def _verdict(best: _Hit, has_rivals: bool) -> tuple[Match, str]:
    if best.agreement is Agreement.ELSEWHERE:
        if best.locality.names_a_town and not best.locality.town:
            return Match.NOT_FOUND, "The map does not know this town"
        return (
            Match.NOT_FOUND,
            f"The map has no such street in this {'town' if best.locality.town else 'postcode'}",
        )
    if best.slips == _OTHER_STREET:
        return Match.AMBIGUOUS, "The map has the postcode, but not this street in it"
    if best.slips:
        return Match.AMBIGUOUS, "The map has no such address, but one that looks like it"
    if has_rivals:
        return Match.AMBIGUOUS, "The address fits more than one place"
    if best.agreement is Agreement.OTHER_POSTCODE:
        return Match.AMBIGUOUS, "The map has another postcode for this address"
    if best.agreement is Agreement.DOUBTFUL:
        return Match.AMBIGUOUS, "The map does not confirm the town or postcode"
    if best.is_house:
        return Match.EXACT, ""
    if best.parse.number is None:
        return Match.STREET, "The address has no house number"
    return Match.STREET, "The map has the street, but not this house number"
