"""What the review of addresses knows and decides, apart from how it looks."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ras_desktop.day import Day, Match, Place
from ras_desktop.geo.lines import Point
from ras_desktop.geo.placing import DOUBTFUL, is_from_address
from ras_desktop.geo.stored.corrections import address_key
from ras_desktop.geo.whereabouts import whereabouts

if TYPE_CHECKING:
    from ras_desktop.geo.addresses.lookup import Lookup


@dataclass
class ReviewedAddress:
    """One address, with everyone who lives there."""

    place: Place
    names: list[str] = field(default_factory=list)
    chosen: Point | None = None  # By the planner, now or earlier.
    answer: "Lookup | None" = None  # Looked up when first shown.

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


def entries_of(day: Day) -> list[ReviewedAddress]:
    """The addresses whose position comes from the map or the planner, the least sure first."""
    entries: dict[str, ReviewedAddress] = {}
    for each in whereabouts(day):
        if is_from_address(place := each.place):
            chosen = place.point if place.match is Match.CORRECTED else None
            entries.setdefault(address_key(place), ReviewedAddress(place, chosen=chosen)).names.append(
                each.who
            )
    order = (*DOUBTFUL, Match.CORRECTED, Match.POSTCODE, Match.EXACT)
    return sorted(entries.values(), key=lambda entry: order.index(entry.match))


def corrections_in(entries: list[ReviewedAddress]) -> dict[str, Point | None]:
    """What the planner has changed, by `address_key`."""
    return {
        address_key(entry.place): entry.chosen
        for entry in entries
        if entry.chosen != (entry.place.point if entry.was_corrected else None)
    }
