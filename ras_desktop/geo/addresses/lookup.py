"""What looking an address up gives: a grade, and the places that may be meant."""

from dataclasses import dataclass

from ras_desktop.day import Match, Place
from ras_desktop.geo.addresses.parser import postcode_in
from ras_desktop.geo.lines import Point
from ras_desktop.geo.postcodes.table import PostcodeCentre, PostcodeTable


@dataclass(frozen=True, kw_only=True)
class PlaceOffer:
    """The parts of the address are as the map spells them, and empty where the map is not sure."""

    label: str
    point: Point
    street: str = ""
    number: str = ""
    postcode: str = ""
    town: str = ""
    is_in_other_town: bool = False


@dataclass(frozen=True)
class Lookup:
    """Unless the match is `NOT_FOUND`, the first candidate is where the address is put."""

    match: Match
    candidates: tuple[PlaceOffer, ...] = ()
    doubt: str = ""  # Why it needs checking, as the start of a sentence.
    look_near: Point | None = None  # The town's middle, if there is no candidate.

    @property
    def point(self) -> Point | None:
        return None if self.match is Match.NOT_FOUND else self.candidates[0].point


def postcode_offer(centre: PostcodeCentre) -> PlaceOffer:
    return PlaceOffer(
        label=f"the middle of its postcode{'' if centre.is_full else ' district'}", point=centre.point
    )


def by_postcode_alone(place: Place, postcodes: PostcodeTable, near: Point | None) -> Lookup | None:
    """For when there is no map."""
    centre = postcodes.centre(postcode_in(place), near)
    if centre is None:
        return None
    if centre.is_full:
        return Lookup(Match.POSTCODE, (postcode_offer(centre),))
    return Lookup(Match.AMBIGUOUS, (postcode_offer(centre),), "Without a map only the postcode is known")
