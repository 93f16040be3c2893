"""Puts a day on the map: coordinates for its addresses, then road times."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ras_desktop.day import Day, Match, Place, Problem, Severity
from ras_desktop.geo.lines import Point, metres_from
from ras_desktop.geo.road_times import with_road_times
from ras_desktop.geo.stored.corrections import address_key, read_corrections, store_corrections
from ras_desktop.geo.whereabouts import Whereabouts, whereabouts, with_places
from ras_desktop.task import Task

if TYPE_CHECKING:
    from ras_desktop.geo.addresses.geocoder import Lookup
    from ras_desktop.geo.region import RegionMap

DOUBTFUL = (Match.NOT_FOUND, Match.AMBIGUOUS, Match.STREET)
_FAR_METRES = 40_000


def is_from_address(place: Place) -> bool:
    """Whether its position is ours to find. Coordinates from the list are never touched."""
    return bool(place.text) and (place.point is None or place.match is not Match.GIVEN)


def _is_open(place: Place) -> bool:
    return is_from_address(place) and (place.point is None or place.match in DOUBTFUL)


def _at(place: Place, point: Point | None, match: Match) -> Place:
    latitude, longitude = point or (None, None)
    return replace(place, latitude=latitude, longitude=longitude, match=match)


def _problem(each: Whereabouts, answer: "Lookup | None") -> Problem:
    """For a place that is not exact. Without a map there is no answer."""
    place, severity = each.place, Severity.WARNING
    if place.point and answer and answer.point:
        told = f"{answer.doubt}, so it was put at {answer.candidates[0].label}. Check the address to be sure."
    elif place.point:
        told = f"The position is not sure ({place.match}). Check the address."
    else:
        told = "A map is needed to find this address. Add a map, or give latitude and longitude."
        if answer:
            told = f"{answer.doubt}. Correct the address, or drop a pin for it under Check addresses."
        if each.visit_id and not each.in_table:
            severity = Severity.ERROR
    return Problem(f"{each.who}, {place.text}: {told}", severity, visit_id=each.visit_id)


def _far_from_the_others(day: Day) -> list[Problem]:
    """An address can be exact and still not be the one that was meant."""
    clients = [each for each in whereabouts(day) if each.visit_id and each.place.point]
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
        )
        for each in clients
        if each.place.match is Match.EXACT
        and (metres := nearest.get(each.place.point or (), 0)) > _FAR_METRES
    ]


def place_on_map(day: Day, region: "RegionMap | None", task: Task | None = None) -> tuple[Day, list[Problem]]:
    """Does only what is missing, and names every place that is not sure."""
    task = task or Task()
    corrections = read_corrections()
    waiting = list(dict.fromkeys(each.place for each in whereabouts(day) if _is_open(each.place)))
    placed, answers = {}, {}
    for done, place in enumerate(waiting):
        task.check()
        task.report(done / len(waiting), "Looking up addresses")
        if corrected := corrections.get(address_key(place)):
            placed[place] = _at(place, corrected, Match.CORRECTED)
        elif region:
            answer = region.geocoder.look_up(place)
            if answer.point or not place.point:  # Another map may have found it.
                placed[place] = _at(place, answer.point, answer.match)
                answers[placed[place]] = answer
    day = with_places(day, lambda place: placed.get(place, place)) if placed else day
    problems = [
        _problem(each, answers.get(each.place))
        for each in whereabouts(day)
        if _is_open(each.place) and not (each.in_table and each.place.point is None and region is None)
    ]
    problems += _far_from_the_others(day)
    if region is None:
        return day, problems
    day, road_problems = with_road_times(day, region, task)
    return day, problems + road_problems


def with_corrections(day: Day, points: Mapping[str, Point | None]) -> Day:
    """Remembers where the planner has put addresses, by `address_key`. None leaves one to the map again."""
    store_corrections(points)

    def corrected(place: Place) -> Place:
        if not is_from_address(place) or (key := address_key(place)) not in points:
            return place
        return _at(place, points[key], Match.CORRECTED if points[key] else Match.GIVEN)

    return with_places(day, corrected)
