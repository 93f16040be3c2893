"""Ranks what the map has for an address, and says how sure the best is."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from ras_desktop.day import Match
from ras_desktop.geo.addresses.house_numbers import NumberFit
from ras_desktop.geo.addresses.localities import AT_POSTCODE, Agreement, Locality
from ras_desktop.geo.addresses.lookup import Lookup, PlaceOffer, postcode_offer
from ras_desktop.geo.addresses.parser import Parse
from ras_desktop.geo.addresses.street_search import Find
from ras_desktop.geo.lines import Point
from ras_desktop.geo.projection import metres_between

MOST_CANDIDATES = 8
OTHER_STREET = 3  # Counted as slips: a street that only postcode and number point to.

# Weighed against a missing house or a slip.
_DOUBTS = {Agreement.OTHER_POSTCODE: 1, Agreement.OTHER_TOWN: 2, Agreement.DOUBTFUL: 2}
_BETTER_THAN_POSTCODE = 250.0  # Metres from its middle within which close neighbours say more.
_POSTCODE_MAY_BE_RIGHT = 5000.0  # Metres from the street.
_POST_TOWN_REACH = 25_000.0


class Hit(NamedTuple):
    find: Find
    agreement: Agreement
    slips: int  # In the street's name.
    parse: Parse
    locality: Locality
    strays: bool = False  # The whole street lies far from the full postcode.

    @property
    def is_house(self) -> bool:
        return self.find.fit <= NumberFit.RANGE

    @property
    def is_local(self) -> bool:
        return self.agreement <= Agreement.UNSTATED

    @property
    def metres_from_postcode(self) -> float:
        centre = self.locality.centre
        return float(metres_between(*centre.point, *self.find.point)) if centre else 0.0

    @property
    def standing(self) -> tuple[int, ...]:
        """The lowest is the best. Hits of equal standing are rivals."""
        elsewhere, no_number = self.agreement is Agreement.ELSEWHERE, self.parse.number is None
        # Without a town, the only doubt is that the map has no postcode here, which contradicts nothing.
        of_locality = min(_DOUBTS.get(self.agreement, 0), 2 if self.locality.names_a_town else 1)
        doubts = 2 * (not self.is_house) + 3 * bool(self.slips) + 2 * self.strays + of_locality
        return elsewhere, doubts, no_number, self.slips, self.agreement

    @property
    def rank(self) -> tuple[float, ...]:
        return *self.standing, self.find.fit, -len(self.parse.street), self.metres_from_postcode


def told_apart(candidates: Iterable[PlaceOffer]) -> tuple[PlaceOffer, ...]:
    """The first few at different points, each with a label of its own."""
    kept: dict[Point, PlaceOffer] = {}
    for candidate in candidates:
        if twin := next((other for other in kept.values() if other.label == candidate.label), None):
            metres = metres_between(*twin.point, *candidate.point)
            candidate = replace(candidate, label=f"{candidate.label}, {metres:.0f} m from the other")
        kept.setdefault(candidate.point, candidate)
        if len(kept) == MOST_CANDIDATES:
            break
    return tuple(kept.values())


def _has_rivals(hits: list[Hit]) -> bool:
    best = hits[0]
    # Without a town, any other street of this name is a rival, whether or not its numbers are mapped.
    is_anywhere = best.agreement is Agreement.UNSTATED and not (best.is_house and best.find.is_on_a_grid)
    rivals = [
        hit
        for hit in hits
        if (hit.standing == best.standing and hit.is_house == best.is_house)
        or (is_anywhere and hit.parse == best.parse and not hit.slips)
    ]
    points = {
        tuple(hit.find.point) for hit in rivals if hit.parse.street == best.parse.street or hit.is_house
    }
    return len(points) > 1


def verdict(hits: list[Hit]) -> tuple[Match, str]:
    """The grade and the doubt for ranked hits."""
    best = hits[0]
    if best.agreement is Agreement.ELSEWHERE:
        if best.locality.names_a_town and not best.locality.town:
            return Match.NOT_FOUND, "The map does not know this town"
        return (
            Match.NOT_FOUND,
            f"The map has no such street in this {'town' if best.locality.town else 'postcode'}",
        )
    # Mail goes by names that reach beyond the town itself. That is no doubt if the town has no such street.
    town_has_street = any(hit.agreement < Agreement.OTHER_TOWN and not hit.slips for hit in hits)
    unconfirmed = best.agreement is Agreement.DOUBTFUL or (
        best.agreement is Agreement.OTHER_TOWN and (town_has_street or not best.is_house)
    )
    for is_so, doubt in (
        (best.slips == OTHER_STREET, "The map has the postcode, but not this street in it"),
        (best.slips, "The map has no such address, but one that looks like it"),
        (best.strays, "The street and the postcode lie far apart"),
        (_has_rivals(hits), "The address fits more than one place"),
        (best.agreement is Agreement.OTHER_POSTCODE, "The map has another postcode for this address"),
        (unconfirmed, "The map does not confirm the town or postcode"),
    ):
        if is_so:
            return Match.AMBIGUOUS, doubt
    if best.is_house:
        return Match.EXACT, ""
    if best.parse.number is None:
        return Match.STREET, "The address has no house number"
    return Match.STREET, "The map has the street, but not this house number"


def helped_by_postcode(lookup: Lookup, best: Hit | None, locality: Locality, town: Point | None) -> Lookup:
    """A full postcode is near enough to plan on, unless the rest of the address speaks against it."""
    centre = locality.centre
    if centre is None or lookup.match is Match.EXACT or not (centre.is_full or locality.is_in_table):
        return lookup
    middle = postcode_offer(centre)
    first = replace(lookup, candidates=told_apart((middle, *lookup.candidates)))
    second = replace(lookup, candidates=told_apart((*lookup.candidates[:1], middle, *lookup.candidates[1:])))
    in_other_town = town is not None and metres_between(*town, *centre.point) > _POST_TOWN_REACH
    if best is None or lookup.match is Match.NOT_FOUND:
        if in_other_town:
            return replace(first, doubt=f"{lookup.doubt}, and the postcode lies far from the town")
        if not centre.is_full:
            return replace(first, match=Match.AMBIGUOUS)
        return Lookup(Match.POSTCODE, first.candidates)
    if not centre.is_full or (best.slips == OTHER_STREET and not locality.is_in_table):
        return lookup
    metres = best.metres_from_postcode
    if best.is_house and metres <= AT_POSTCODE:
        return Lookup(Match.POSTCODE, second.candidates)
    if in_other_town or (not best.slips and best.is_house and best.agreement <= Agreement.OTHER_POSTCODE):
        return second
    if best.strays and not best.slips and best.agreement <= Agreement.OTHER_POSTCODE:
        return first if metres < _POSTCODE_MAY_BE_RIGHT else second
    is_closer = best.find.is_close and metres <= _BETTER_THAN_POSTCODE
    return Lookup(Match.POSTCODE, (second if is_closer else first).candidates)
