"""Puts days on the map: coordinates for their addresses, then road times."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ras_desktop.day import Day, Match, Place, PlannedDay, Problem, Week
from ras_desktop.geo.addresses.lookup import Lookup, by_postcode_alone
from ras_desktop.geo.doubts import DOUBTFUL, doubts_about, is_from_address, is_unsure
from ras_desktop.geo.lines import Point
from ras_desktop.geo.postcodes.table import PostcodeTable
from ras_desktop.geo.road_times import with_road_times
from ras_desktop.geo.stored.corrections import (
    Correction,
    address_key,
    as_listed,
    read_corrections,
    store_corrections,
)
from ras_desktop.geo.stored.postcode_file import remembered_postcodes
from ras_desktop.geo.whereabouts import whereabouts, with_places
from ras_desktop.task import Task

if TYPE_CHECKING:
    from ras_desktop.geo.region import RegionMap

PlacedWeek = tuple[Week, list[list[Problem]]]  # With the problems of each day.


def _middle(places: Sequence[Place]) -> Point | None:
    points = [place.point for place in places if place.point]
    return tuple(np.median(points, axis=0).tolist()) if points else None


def _improves(found: Lookup, place: Place, has_map: bool) -> bool:
    """The day may have been placed with another map or table, on another PC."""
    if place.point is None or found.match not in DOUBTFUL:
        return True
    if not has_map:
        return found.point == place.point
    return found.point is not None and place.match is not Match.POSTCODE


def _looked_up(
    places: Sequence[Place], region: "RegionMap | None", postcodes: PostcodeTable | None, task: Task
) -> tuple[dict[Place, Place], dict[Place, Lookup]]:
    """What each open place becomes, and for what it becomes, how it was found."""
    waiting = [p for p in places if is_unsure(p) or (region and p.match is Match.POSTCODE)]
    corrections, near = read_corrections(), _middle(places)
    placed, lookups = {}, {}
    for done, place in enumerate(waiting):
        task.check()
        task.report(done / len(waiting), "Looking up addresses")
        if correction := corrections.get(address_key(place)):
            placed[place] = correction.applied_to(place)
            continue
        if region:
            found: Lookup | None = region.geocoder.look_up(place, postcodes)
        else:
            found = by_postcode_alone(place, postcodes, near) if postcodes else None
        if found and _improves(found, place, has_map=region is not None):
            latitude, longitude = found.point or (None, None)
            placed[place] = replace(place, latitude=latitude, longitude=longitude, match=found.match)
            lookups[placed[place]] = found
    return placed, lookups


def _place_days(
    days: Sequence[Day],
    region: "RegionMap | None",
    task: Task | None,
    postcodes: PostcodeTable | None,
) -> list[tuple[Day, list[Problem]]]:
    task = task or Task()
    places = list(dict.fromkeys(each.place for day in days for each in whereabouts(day)))
    if postcodes is None and any(is_unsure(place) or place.match is Match.POSTCODE for place in places):
        postcodes = remembered_postcodes()
    placed, lookups = _looked_up(places, region, postcodes, task)
    days = [with_places(day, lambda place: placed.get(place, place)) if placed else day for day in days]
    routed = with_road_times(days, region, task) if region else [(day, []) for day in days]
    return [
        (day, doubts_about(day, lookups, postcodes, has_map=region is not None) + of_roads)
        for day, of_roads in routed
    ]


def _with_days(week: Week, days: Sequence[Day]) -> Week:
    return Week(tuple(PlannedDay(day, each.plan) for day, each in zip(days, week.days, strict=True)))


def place_on_map(
    day: Day, region: "RegionMap | None", task: Task | None = None, postcodes: PostcodeTable | None = None
) -> tuple[Day, list[Problem]]:
    return _place_days([day], region, task, postcodes)[0]


def place_week(
    week: Week, region: "RegionMap | None", task: Task | None = None, postcodes: PostcodeTable | None = None
) -> PlacedWeek:
    """Does only what is missing, once for all the days, and names every place that is not sure.

    The plans stay as they were. Without `postcodes`, the remembered table is used.
    """
    placed = _place_days([each.day for each in week.days], region, task, postcodes)
    return _with_days(week, [day for day, _ in placed]), [problems for _, problems in placed]


def with_corrections(week: Week, corrections: Mapping[str, Correction | None]) -> Week:
    """Remembers the planner's corrections, by `address_key`. None leaves an address to the map again."""
    store_corrections(corrections)

    def corrected(place: Place) -> Place:
        if not is_from_address(place) or (key := address_key(place)) not in corrections:
            return place
        return correction.applied_to(place) if (correction := corrections[key]) else as_listed(place)

    return _with_days(week, [with_places(each.day, corrected) for each in week.days])
