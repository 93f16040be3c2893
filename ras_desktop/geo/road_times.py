"""Gives a day the road times between its points, and names the places that no road reaches."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ras_desktop.day import Day, Problem, RoadTimes, Severity, Transport
from ras_desktop.geo.lines import Flags, Floats, Point
from ras_desktop.geo.whereabouts import whereabouts
from ras_desktop.task import Task

if TYPE_CHECKING:
    from ras_desktop.geo.region import RegionMap

_BY = {Transport.CAR: "by car", Transport.BICYCLE: "by bicycle", Transport.FOOT: "on foot"}


def _table_covers(day: Day) -> bool:
    tables = day.travel_tables
    if not tables or not all(each.in_table for each in whereabouts(day)):
        return False
    return not any(
        (np.isnan(table.minutes) & ~np.eye(len(table.names), dtype=bool)).any() for table in tables
    )


def _cut_off(times: RoadTimes, transport: Transport, region: "RegionMap") -> Flags:
    """The points without a road to or from the best connected one."""
    minutes = times.minutes[transport]
    connected = ~np.isnan(minutes + minutes.T)
    for row in np.flatnonzero(connected.sum(axis=1) == 1):
        connected[row, row] = region.network.nearest_spot(times.points[row], transport) is not None
    return ~connected[connected.sum(axis=1).argmax()]


def _minutes(
    points: tuple[Point, ...], transport: Transport, old: RoadTimes | None, region: "RegionMap", task: Task
) -> Floats:
    """Searches only for the rows and columns that the old times lack."""
    if old is None or old.map_name != region.name or transport not in old.minutes or len(old.points) < 2:
        return region.road_minutes(points, transport, task)
    before = old.minutes[transport]
    # A point that had no road is tried again, since a newer download may have the same name.
    on_road = np.count_nonzero(~np.isnan(before), axis=1) > 1
    rows = {point: row for row, point in enumerate(old.points) if on_road[row]}
    order = sorted(points, key=lambda point: point not in rows)
    kept = np.array([rows[point] for point in order if point in rows], dtype=int)
    minutes = before[np.ix_(kept, kept)]
    if len(kept) < len(points):
        minutes = region.road_minutes(order, transport, task, known=minutes)
    position = {point: row for row, point in enumerate(order)}
    back = [position[point] for point in points]
    return minutes[np.ix_(back, back)]


def _unreachable(day: Day, times: RoadTimes, region: "RegionMap") -> list[Problem]:
    barred: dict[Point | None, list[Transport]] = {}
    for transport in times.minutes:
        for row in np.flatnonzero(_cut_off(times, transport, region)):
            barred.setdefault(times.points[row], []).append(transport)
    problems = []
    for each in whereabouts(day):
        if (point := each.place.point) and point in barred and not each.in_table:
            if region.network.covers(point):
                fault = (
                    f"cannot be reached {' or '.join(_BY[t] for t in barred[point])} on the map {region.name}"
                )
            else:
                fault = f"lies off the map {region.name}"
            message = (
                f"{each.who} {fault}, so these journeys are estimated from distance. "
                "Check the position, or add a map of a larger region."
            )
            problems.append(Problem(message, Severity.WARNING, visit_id=each.visit_id))
    return problems


def with_road_times(day: Day, region: "RegionMap", task: Task) -> tuple[Day, list[Problem]]:
    points = tuple(dict.fromkeys(each.place.point for each in whereabouts(day) if each.place.point))
    if not points or _table_covers(day):
        return day, []
    if not any(map(region.network.covers, points)):
        kept = "are those found earlier" if day.road_times else "are estimated from distance"
        message = f"The map {region.name} does not cover this day, so travel times {kept}."
        return day, [Problem(message, Severity.NOTE)]
    in_use = day.transports
    minutes = {t: _minutes(points, t, day.road_times, region, task) for t in Transport if t in in_use}
    times = RoadTimes(points, minutes, region.name)
    return (day if times == day.road_times else replace(day, road_times=times)), _unreachable(
        day, times, region
    )
