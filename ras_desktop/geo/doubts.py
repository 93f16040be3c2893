"""Tells the planner which positions are not sure, and what would help."""

from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from ras_desktop.day import Code, Day, Match, Place, Problem, Severity
from ras_desktop.geo.addresses.lookup import Lookup
from ras_desktop.geo.addresses.parser import postcode_in
from ras_desktop.geo.lines import metres_from
from ras_desktop.geo.postcodes.codes import country_of
from ras_desktop.geo.postcodes.table import PostcodeTable
from ras_desktop.geo.whereabouts import Whereabouts, whereabouts

DOUBTFUL = (Match.NOT_FOUND, Match.AMBIGUOUS, Match.STREET)
POSTCODE_SITE = "https://download.geonames.org/export/zip/"

_FAR_METRES = 40_000


def is_from_address(place: Place) -> bool:
    """Whether its position is ours to find. Coordinates from the list are never touched."""
    return bool(place.text) and (place.point is None or place.match is not Match.GIVEN)


def is_unsure(place: Place) -> bool:
    return is_from_address(place) and (place.point is None or place.match in DOUBTFUL)


def _problem(each: Whereabouts, found: Lookup | None) -> Problem:
    """Without a map there is no lookup."""
    place, code = each.place, Code.ADDRESS_TO_CHECK
    if place.point and found:
        told = f"{found.doubt}, so it was put at {found.candidates[0].label}. Check the address to be sure."
    elif place.point:
        told = f"The position is not sure ({place.match}). Check the address."
    elif found:
        nearest = f" The nearest it has is {found.candidates[0].label}." if found.candidates else ""
        told = f"{found.doubt}.{nearest} Correct the address, or drop a pin for it under Check addresses."
    else:
        told, code = (
            "A map is needed to find this address. Add a map, or give latitude and longitude.",
            Code.NO_MAP,
        )
    is_lost = place.point is None and each.visit_id and not each.in_table
    severity = Severity.ERROR if is_lost else Severity.WARNING
    return Problem(f"{each.who}, {place.text}: {told}", severity, visit_id=each.visit_id, code=code)


def _far_from_the_others(everyone: Iterable[Whereabouts]) -> list[Problem]:
    """An address can be exact and still not be the one that was meant."""
    clients = [each for each in everyone if each.visit_id and each.place.point]
    points = np.array(list({each.place.point for each in clients}))
    if len(points) < 3:
        return []
    nearest = {}
    for point in points[metres_from(np.median(points, axis=0), points) > _FAR_METRES / 2]:
        nearest[tuple(point)] = np.partition(metres_from(point, points), 1)[1]
    return [
        Problem(
            f"{each.who}, {each.place.text}: This place is far from all others: {metres / 1000:,.0f} km. "
            "Check the address.",
            Severity.WARNING,
            visit_id=each.visit_id,
            code=Code.ADDRESS_TO_CHECK,
        )
        for each in clients
        if each.place.match in (Match.EXACT, Match.POSTCODE)
        and (metres := nearest.get(each.place.point or (), 0)) > _FAR_METRES
    ]


def _addresses(count: int) -> str:
    return "1 address" if count == 1 else f"{count:,} addresses"


def _postcode_advice(unsure: Iterable[Place], postcodes: PostcodeTable | None) -> list[Problem]:
    """Only where a table would settle something: for full postcodes, of a country that no table covers."""
    countries = Counter(filter(None, (country_of(postcode_in(place)) for place in dict.fromkeys(unsure))))
    if not countries:
        return []
    ((country, count),) = countries.most_common(1)
    if postcodes and country in postcodes.countries:
        return []
    message = (
        f"A postcode table would place {_addresses(count)} without checking. "
        f"Download {country}_full.csv.zip, which is free, from {POSTCODE_SITE} and add it once, under "
        "File > Add a postcode table or with --postcodes."
    )
    return [Problem(message, Severity.NOTE, code=Code.NO_POSTCODE_TABLE)]


def doubts_about(
    day: Day, lookups: Mapping[Place, Lookup], postcodes: PostcodeTable | None, has_map: bool
) -> list[Problem]:
    everyone = whereabouts(day)
    unsure = [each for each in everyone if is_unsure(each.place) and (has_map or not each.in_table)]
    # Without a map, a lookup that is not sure is the middle of a district: one cause for them all.
    rough = set() if has_map else {each.place for each in unsure} & lookups.keys()
    problems = [_problem(each, lookups.get(each.place)) for each in unsure if each.place not in rough]
    if rough:
        message = (
            f"Without a map, {_addresses(len(rough))} could only be put in the middle of a postcode "
            "district, which may be kilometres off. Add a map of the region."
        )
        problems.append(Problem(message, Severity.WARNING, code=Code.ONLY_DISTRICTS))
    return (
        problems
        + _far_from_the_others(everyone)
        + _postcode_advice((each.place for each in unsure), postcodes)
    )
