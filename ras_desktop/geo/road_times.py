"""Gives days the road times between their points, and names the places that no road reaches."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ras_desktop.day import Code, Day, Problem, RoadTimes, Severity, Transport
from ras_desktop.geo.lines import Flags, Floats, Point
from ras_desktop.geo.whereabouts import whereabouts
from ras_desktop.task import Task

if TYPE_CHECKING:
    from ras_desktop.geo.region import RegionMap

_BY = {Transport.CAR: "by car", Transport.BICYCLE: "by bicycle", Transport.FOOT: "on foot"}


def _tables_cover(day: Day) -> bool:
    """Whether the list's own times leave no journey open, for any transport in use."""
    tables = {table.transport: table for table in day.travel_tables}
    in_use = [tables.get(transport) or tables.get(None) for transport in day.transports]
    return all(each.in_table for each in whereabouts(day)) and all(
        table is not None
        and set(table.names) == day.tabled_names
        and not (np.isnan(table.minutes) & ~np.eye(len(table.names), dtype=bool)).any()
        for table in in_use
    )


def _points_of(day: Day) -> tuple[Point, ...]:
    return tuple(dict.fromkeys(each.place.point for each in whereabouts(day) if each.place.point))


def _part_for(day: Day, times: RoadTimes | None) -> RoadTimes | None:
    """The times between this day's points, or None if any is lacking."""
    points = _points_of(day)
    if times is None or not (set(points) <= set(times.points) and set(day.transports) <= set(times.minutes)):
        return None
    row_of = {point: row for row, point in enumerate(times.points)}
    rows = [row_of[point] for point in points]
    return RoadTimes(
        points, {t: times.minutes[t][np.ix_(rows, rows)] for t in day.transports}, times.map_name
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
    if old is None or len(old.points) < 2:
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
            problems.append(Problem(message, Severity.WARNING, visit_id=each.visit_id, code=Code.OFF_THE_MAP))
    return problems


def _with_times(day: Day, shared: RoadTimes, region: "RegionMap") -> tuple[Day, list[Problem]]:
    """A day whose own times are as good stays the very same, so that nothing is timed anew."""
    own, new = _part_for(day, day.road_times), _part_for(day, shared)
    assert new is not None
    is_as_good = (
        own is not None
        and own.map_name == new.map_name
        and all(np.allclose(own.minutes[t], new.minutes[t], equal_nan=True) for t in day.transports)
    )
    return day if is_as_good else replace(day, road_times=shared), _unreachable(day, new, region)


def with_road_times(days: Sequence[Day], region: "RegionMap", task: Task) -> list[tuple[Day, list[Problem]]]:
    """One set of times is found for all the days, and they share it."""
    results: list[tuple[Day, list[Problem]]] = [(day, []) for day in days]
    on_map = {}
    for index, day in enumerate(days):
        if not _points_of(day) or _tables_cover(day):
            continue
        if any(map(region.network.covers, _points_of(day))):
            on_map[index] = day
        else:
            kept = "are those found earlier" if day.road_times else "are estimated from distance"
            message = f"The map {region.name} does not cover this day, so travel times {kept}."
            results[index] = day, [Problem(message, Severity.NOTE, code=Code.OFF_THE_MAP)]
    points = tuple(dict.fromkeys(point for day in on_map.values() for point in _points_of(day)))
    in_use = {transport for day in on_map.values() for transport in day.transports}
    earlier = [day.road_times for day in days if day.road_times and day.road_times.map_name == region.name]
    minutes = {}
    for transport in filter(in_use.__contains__, Transport):
        usable = (times for times in earlier if transport in times.minutes)
        old = max(usable, key=lambda times: len(set(points).intersection(times.points)), default=None)
        minutes[transport] = _minutes(points, transport, old, region, task)
    shared = RoadTimes(points, minutes, region.name)
    for index, day in on_map.items():
        results[index] = _with_times(day, shared, region)
    return results
