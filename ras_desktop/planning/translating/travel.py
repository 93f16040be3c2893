"""Mean travel times between sites: from the list's table, else by road, else estimated from distance."""

import functools
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ras_desktop.day import Day, RoadTimes, Transport, TravelSource, TravelTable
from ras_desktop.geo.projection import metres_between
from ras_desktop.planning.rules.places import NOWHERE, Site
from solver.team.problem import Traffic

Matrix = NDArray[np.float64]

# Assumptions for journeys that neither a table nor a map gives.
DETOUR = 1.3  # Kilometres by road for each kilometre in a straight line.
TOWN_KILOMETRES = 5.0
KILOMETRES_AN_HOUR = {  # For the first TOWN_KILOMETRES, and for the rest.
    Transport.CAR: (30.0, 55.0),
    Transport.BICYCLE: (15.0, 15.0),
    Transport.FOOT: (4.8, 4.8),
}

# An assumption for a working day: how much of the rush-hour factor's excess applies at each hour.
RUSH_HOURS = ((6.0, 0.0), (8.5, 1.0), (10.0, 0.4), (15.0, 0.4), (17.0, 1.0), (19.0, 0.25), (21.0, 0.0))

SOURCES = (None, TravelSource.TABLE, TravelSource.ROADS, TravelSource.ESTIMATED)


class Travel(NamedTuple):
    minutes: Matrix  # [transport, from, to]
    source: NDArray[np.int8]  # Indexes SOURCES; 0 where there is no journey.


def traffic_of(day: Day) -> Traffic | None:
    """For cars: the list's own, or else the assumption. A table of travel times is taken as it is."""
    curve, excess = day.traffic, day.settings.rush_hour_factor - 1
    if not curve and excess and not any(t.transport in (None, Transport.CAR) for t in day.travel_tables):
        curve = tuple((60 * hour, 1 + share * excess) for hour, share in RUSH_HOURS)
    if not curve or Transport.CAR not in day.transports:
        return None
    times, factors = zip(*sorted(dict(curve).items()), strict=True)
    return Traffic(times, factors, (day.transports.index(Transport.CAR),))


def travel_between(day: Day, sites: tuple[Site, ...]) -> Travel:
    """For each of `day.transports`."""
    speed, parking = day.settings.speed_factor, day.settings.parking_minutes
    travel = _travel(sites, day.transports, day.travel_tables, day.road_times, speed, parking)
    factor = day.settings.travel_factor
    return travel if factor == 1 else travel._replace(minutes=factor * travel.minutes)


@functools.lru_cache(maxsize=1)  # Every edit asks again for the same times.
def _travel(
    sites: tuple[Site, ...],
    transports: tuple[Transport, ...],
    tables: tuple[TravelTable, ...],
    roads: RoadTimes | None,
    speed_factor: float,
    parking: float,
) -> Travel:
    shape = (len(transports), len(sites), len(sites))
    travel = Travel(np.full(shape, np.nan), np.zeros(shape, np.int8))
    for minutes, source, transport in zip(*travel, transports, strict=True):
        np.fill_diagonal(minutes, 0.0)
        if NOWHERE in sites:
            minutes[sites.index(NOWHERE), :] = minutes[:, sites.index(NOWHERE)] = 0.0
        for wanted in (transport, None):
            for table in (table for table in tables if table.transport is wanted):
                _fill(minutes, source, _from_table(table, sites), TravelSource.TABLE)
        if not np.isnan(minutes).any():
            continue
        kilometres = _kilometres(sites)
        extra = (kilometres > 0) * (parking if transport is Transport.CAR else 0.0)
        if roads and transport in roads.minutes:
            by_road = _picked(roads.minutes[transport], roads.points, [site.point for site in sites])
            _fill(minutes, source, by_road / speed_factor + extra, TravelSource.ROADS)
        _fill(
            minutes, source, _estimate(kilometres, transport) / speed_factor + extra, TravelSource.ESTIMATED
        )
        # Without coordinates, blanks take the way back, another transport's time or the longest journey.
        _fill(minutes, source, minutes.T.copy(), TravelSource.ESTIMATED)
        for table in tables:
            _fill(minutes, source, _from_table(table, sites), TravelSource.ESTIMATED)
        _fill(minutes, source, np.full_like(minutes, np.nanmax(minutes)), TravelSource.ESTIMATED)
    return travel


def _fill(minutes: Matrix, source: NDArray[np.int8], values: Matrix, origin: TravelSource) -> None:
    blanks = np.isnan(minutes) & np.isfinite(values)
    np.copyto(minutes, values, where=blanks)
    source[blanks] = SOURCES.index(origin)


def _picked(matrix: Matrix, known: Sequence[Hashable], wanted: Sequence[Hashable]) -> Matrix:
    """The rows and columns of `wanted`, with NaN for those that the matrix lacks."""
    index = {key: row for row, key in enumerate(known)}
    rows = np.array([index.get(key, -1) for key in wanted], dtype=np.intp)
    return np.pad(matrix, (0, 1), constant_values=np.nan)[np.ix_(rows, rows)]


def _from_table(table: TravelTable, sites: tuple[Site, ...]) -> Matrix:
    minutes = _picked(table.minutes, table.names, [site.name for site in sites])
    namesakes: dict[str | None, list[int]] = {}
    for index, site in enumerate(sites):
        namesakes.setdefault(site.name, []).append(index)
    for name, rows in namesakes.items():
        if name and len(rows) > 1:  # One row of the table cannot tell how far apart they live.
            minutes[np.ix_(rows, rows)] = np.nan if all(sites[row].point for row in rows) else 0.0
    return minutes


def _kilometres(sites: tuple[Site, ...]) -> Matrix:
    latitude, longitude = np.array([site.point or (np.nan, np.nan) for site in sites]).T
    return metres_between(latitude[:, None], longitude[:, None], latitude, longitude) * (DETOUR / 1000)


def _estimate(kilometres: Matrix, transport: Transport) -> Matrix:
    in_town = np.minimum(kilometres, TOWN_KILOMETRES)
    town_speed, open_speed = KILOMETRES_AN_HOUR[transport]
    return 60 * (in_town / town_speed + (kilometres - in_town) / open_speed)
