"""What the review of addresses knows and decides, apart from how it looks."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ras_desktop.day import Match, Place, Week
from ras_desktop.geo.addresses.lookup import Lookup, PlaceOffer
from ras_desktop.geo.addresses.respelling import is_mere_typo, respelled
from ras_desktop.geo.doubts import DOUBTFUL, is_from_address
from ras_desktop.geo.lines import Point
from ras_desktop.geo.stored.corrections import Correction, address_key, as_listed
from ras_desktop.geo.whereabouts import whereabouts


@dataclass
class ReviewedAddress:
    """One address, with everyone who lives there."""

    place: Place
    names: list[str] = field(default_factory=list)
    chosen: Point | None = None  # By the planner, now or earlier.
    spelling: tuple[str, str, str] | None = None  # What is offered for the letters.
    takes_spelling: bool = False
    answer: Lookup | None = None  # Looked up when first shown.

    def __post_init__(self) -> None:
        if earlier := Correction.in_force(self.place):
            self.chosen, self.spelling = earlier.point, earlier.spelling
            self.takes_spelling = earlier.spelling is not None

    @property
    def listed(self) -> Place:
        return as_listed(self.place)

    @property
    def was_corrected(self) -> bool:
        return self.place.match is Match.CORRECTED

    @property
    def match(self) -> Match:
        if self.chosen:
            return Match.CORRECTED
        if self.was_corrected and self.answer:
            return self.answer.match
        return self.place.match if self.place.point else Match.NOT_FOUND

    @property
    def point(self) -> Point | None:
        return self.chosen or (self.answer.point if self.was_corrected and self.answer else self.place.point)

    @property
    def is_doubtful(self) -> bool:
        return self.match in DOUBTFUL

    @property
    def correction(self) -> Correction | None:
        differs = self.spelling is not None and Place(*self.spelling).text not in ("", self.listed.text)
        spelling = self.spelling if self.takes_spelling and differs else None
        return Correction(self.chosen, spelling) if self.chosen else None

    def offer_spelling(self, offers: Iterable[PlaceOffer], is_picked: bool = False) -> None:
        """That of the offer under the pin. It is ticked only for a typo: else the list may well be right."""
        offer = next((each for each in offers if each.point == self.point), None)
        right = (
            respelled(self.listed, offer) if offer and (is_picked or self.match is not Match.EXACT) else None
        )
        self.spelling = (right.address, right.postcode, right.town) if right else None
        self.takes_spelling = bool(
            right and (is_picked or self.is_doubtful) and is_mere_typo(self.listed, right)
        )


def entries_of(week: Week) -> list[ReviewedAddress]:
    """The addresses whose position comes from the map or the planner, the least sure first."""
    entries: dict[str, ReviewedAddress] = {}
    for who, place in dict.fromkeys(
        (each.who, each.place) for one in week.days for each in whereabouts(one.day)
    ):
        if is_from_address(place):
            entries.setdefault(address_key(place), ReviewedAddress(place)).names.append(who)
    order = (*DOUBTFUL, Match.CORRECTED, Match.POSTCODE, Match.EXACT)
    return sorted(entries.values(), key=lambda entry: order.index(entry.match))


def corrections_in(entries: list[ReviewedAddress]) -> dict[str, Correction | None]:
    """What the planner has changed, by `address_key`."""
    return {
        address_key(entry.place): entry.correction
        for entry in entries
        if entry.correction != Correction.in_force(entry.place)
    }
