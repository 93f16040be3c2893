"""Which places of a day can be travelled between."""

from collections.abc import Iterator
from typing import NamedTuple

from ras_desktop.day import OFFICE, Carer, Day, Place, Problem, Severity, Visit
from ras_desktop.geo.projection import metres_between

FAR_KILOMETRES = 100


class Site(NamedTuple):
    """A place as travel times know it: by its row in the list's table, by its coordinates, or both."""

    name: str | None = None
    point: tuple[float, float] | None = None


NOWHERE = Site()  # No travel to or from here: the start and end of a route when there is no office.


class Sites:
    def __init__(self, day: Day) -> None:
        self._names = frozenset(day.travel_table.names if day.travel_table else ())
        # Coordinates alone say nothing about the way to a client whom only the table knows.
        self._points_suffice = all(v.place.point for v in day.visits if v.client in self._names)
        self.office = self._site(OFFICE, day.settings.office) or NOWHERE

    def _site(self, name: str, place: Place) -> Site | None:
        if name in self._names:
            return Site(name, place.point)
        return Site(None, place.point) if place.point and self._points_suffice else None

    def of_visit(self, visit: Visit) -> Site | None:
        return self._site(visit.client, visit.place)

    def home(self, carer: Carer) -> Site | None:
        return self._site(carer.name, carer.home)

    def start(self, carer: Carer) -> Site:
        return (carer.starts_at_home and self.home(carer)) or self.office

    def end(self, carer: Carer) -> Site:
        return (carer.ends_at_home and self.home(carer)) or self.office


def why_no_place(place: Place) -> str:
    if place.point:
        return "the travel times have no row for this place, and the other clients have no coordinates"
    if place.text:
        return "the address has not been found on a map; add a map, correct the address or give coordinates"
    return "no place is given; give an address, coordinates or a row of travel times"


def missing_places(day: Day) -> list[Problem]:
    """Visits that cannot be planned for want of a place, and starts that are unknown or far away."""
    sites = Sites(day)
    problems = [
        Problem(f"{visit.client} cannot be planned: {why_no_place(visit.place)}.", visit_id=visit.id)
        for visit in day.visits
        if sites.of_visit(visit) is None
    ]
    if sites.office is NOWHERE and not day.settings.office.is_empty:
        message = f"Routes start at the first client, not at the office: {why_no_place(day.settings.office)}."
        problems.append(Problem(message, Severity.WARNING))
    for carer in day.carers:
        if (carer.starts_at_home or carer.ends_at_home) and sites.home(carer) is None:
            message = f"{carer.name} is planned from the office, not from home: {why_no_place(carer.home)}."
            problems.append(Problem(message, Severity.WARNING))
    return [*problems, *_far_starts(day, sites)]


def _far_starts(day: Day, sites: Sites) -> Iterator[Problem]:
    """An office remembered from another list can only be found out once the addresses are on the map."""
    points = [visit.place.point for visit in day.visits if visit.place.point]
    homes = {f"{c.name}'s home": sites.home(c) for c in day.carers if c.starts_at_home or c.ends_at_home}
    for name, site in {"The office": sites.office, **homes}.items():
        if points and site and site.point and not site.name:
            kilometres = metres_between(*site.point, *zip(*points, strict=True)).min() / 1000
            if kilometres > FAR_KILOMETRES:
                message = f"{name} is {kilometres:,.0f} km from the nearest client. Check its address."
                yield Problem(message, Severity.WARNING)
