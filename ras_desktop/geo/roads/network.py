"""The roads as stretches between junctions, and the nearest usable road to a point."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ras_desktop.day import Transport
from ras_desktop.geo.lines import Flags, Floats, Ints, Lines, Point, box_around, runs
from ras_desktop.geo.projection import metres_between
from ras_desktop.geo.roads import road_rules
from ras_desktop.geo.roads.shortcuts import Arcs, Hierarchy, contract

_OFF_THE_MAP = 600.0  # Metres from any road or path.
_FARTHEST_FROM_ROAD = 2000.0  # For a place on the map, from a road for its own transport.
_LARGE_PIECE = 1000  # Junctions. Smaller pieces are yards, and scraps that the map's edge has cut off.
_MINUTES_AT_LIGHTS = {Transport.CAR: 0.1, Transport.BICYCLE: 0.1, Transport.FOOT: 0.0}


class RoadSpot(NamedTuple):
    """The place on a road where a journey starts or ends."""

    stretch: int
    share: float  # Of the stretch's length, from its first point.
    metres_away: float


@dataclass(frozen=True, eq=False)
class UsableRoads:
    """The roads as one kind of transport finds them."""

    minutes: Floats  # For each stretch, along and against it. Infinite where it cannot be used.
    has_doors: Flags
    hierarchy: Hierarchy


@dataclass(frozen=True, eq=False)
class Network:
    streets: Lines  # With a `StreetKind`.
    along: Floats  # Metres from the very first point of `streets` to each of them.
    spans: Ints  # For each stretch, its first and last point.
    junctions: Ints  # For each stretch, the junctions there.
    car: UsableRoads
    bicycle: UsableRoads
    foot: UsableRoads

    def mode(self, transport: Transport) -> UsableRoads:
        return getattr(self, transport.value)

    def covers(self, point: Point) -> bool:
        return any(self._nearest(point, transport, _OFF_THE_MAP) for transport in Transport)

    def nearest_spot(self, point: Point, transport: Transport) -> RoadSpot | None:
        spot = self._nearest(point, transport, _FARTHEST_FROM_ROAD)
        return spot if spot and (spot.metres_away <= _OFF_THE_MAP or self.covers(point)) else None

    def _nearest(self, point: Point, transport: Transport, most_metres: float) -> RoadSpot | None:
        for reach in (60.0, 250.0, most_metres):
            near = self.streets.within(box_around(point, reach))
            firsts = self.streets.segments_of(near)
            stretches = np.searchsorted(self.spans[:, 0], firsts, side="right") - 1
            usable = self.mode(transport).has_doors[stretches]
            if not usable.any():
                continue
            firsts, stretches = firsts[usable], stretches[usable]
            best, part, away = self.streets.nearest_of(firsts, point)
            if away <= reach:
                metres = np.interp(part, (0, 1), self.along[firsts[best] : firsts[best] + 2])
                share = np.interp(metres, self.along[self.spans[stretches[best]]], (0, 1))
                return RoadSpot(int(stretches[best]), float(share), away)
        return None

    def part_of(self, stretch: int, start: float, end: float) -> Floats:
        """The line from one share of a stretch to another."""
        first, last = self.spans[stretch]
        points, along = self.streets.points[first : last + 1], self.along[first : last + 1]
        low, high = np.interp(sorted((start, end)), (0, 1), along[[0, -1]])
        stops = np.r_[low, along[(along > low) & (along < high)], high]
        line = np.c_[np.interp(stops, along, points[:, 0]), np.interp(stops, along, points[:, 1])]
        return line if start <= end else line[::-1]

    def line_of(self, stretches: Ints, entered_at: Ints) -> Floats:
        """The line over whole stretches, each entered at the given junction."""
        firsts, lasts = self.spans[stretches].T
        sizes = lasts - firsts + 1
        points = runs(firsts, sizes)
        against = np.repeat(self.junctions[stretches, 0] != entered_at, sizes)
        return self.streets.points[np.where(against, np.repeat(firsts + lasts, sizes) - points, points)]


def _identities(points: Floats | Sequence[Point]) -> Ints:
    """One number for each distinct position, at the precision of a map file."""
    units = np.rint(np.reshape(points, (-1, 2)) * 1e7).astype(np.int64)
    return (units[:, 0] << 32) + units[:, 1]


def _mode(
    minutes: Floats, junctions: Ints, has_doors: Flags, progress: Callable[[float], None]
) -> UsableRoads:
    stretches, direction = np.nonzero(np.isfinite(minutes))
    tails, heads = junctions[stretches, direction], junctions[stretches, 1 - direction]
    size = int(junctions.max()) + 1
    graph = csr_array((np.ones(len(tails)), (tails, heads)), shape=(size, size))
    piece = connected_components(graph, connection="strong")[1]
    sizes = np.bincount(piece)
    is_large = sizes >= min(_LARGE_PIECE, sizes.max() / 2)
    first, last = piece[junctions].T
    has_doors = has_doors & (first == last) & is_large[first] & np.isfinite(minutes).any(axis=1)
    arcs = Arcs(tails, heads, minutes[stretches, direction], ~stretches.astype(np.int32))
    return UsableRoads(minutes, has_doors, contract(arcs, size, progress))


def build_network(
    roads: Lines,
    rules: Sequence[road_rules.Tags],
    barriers: Mapping[Transport, Sequence[Point]],
    traffic_lights: Sequence[Point],
    progress: Callable[[float], None],
) -> Network:
    """`roads.kinds` are indices into `rules`. Roads meet where they share a position."""
    identities = _identities(roads.points)
    _, position, uses = np.unique(identities, return_inverse=True, return_counts=True)
    is_last = np.zeros(len(position), dtype=bool)
    is_last[roads.starts[1:] - 1] = True
    blocked = {
        transport: np.isin(identities, _identities(barriers.get(transport, ()))) for transport in Transport
    }
    # A barrier closes the stretches that touch it, so those are cut short.
    barrier = np.logical_or.reduce(list(blocked.values()))
    is_cut = (
        (uses[position] > 1)
        | is_last
        | np.roll(is_last, 1)
        | barrier
        | np.roll(barrier, 1)
        | np.roll(barrier, -1)
    )
    cuts = np.flatnonzero(is_cut)
    spans = np.asfortranarray(np.c_[cuts[:-1], cuts[1:]][~is_last[cuts[:-1]]])
    junctions = np.unique(position[spans], return_inverse=True)[1].reshape(-1, 2).astype(np.int32)
    progress(0.0)

    steps = metres_between(*roads.points[:-1].T, *roads.points[1:].T)
    along = np.r_[0, np.cumsum(np.where(is_last[:-1], 0, steps))]
    kilometres = np.diff(along[spans]) / 1000
    lit = np.isin(identities, _identities(traffic_lights))
    lights = np.diff((np.cumsum(lit) - lit / 2)[spans])  # Lights at a junction count half on either side.
    rule = roads.kinds[np.searchsorted(roads.starts, spans[:, 0], side="right") - 1]
    has_doors = np.array([road_rules.has_doors(tags) for tags in rules])[rule]

    def mode(index: int, transport: Transport) -> UsableRoads:
        speeds = np.array([road_rules.speeds(tags, transport) for tags in rules])[rule]
        is_open = (speeds > 0) & ~blocked[transport][spans].any(axis=1, keepdims=True)
        minutes = 60 * kilometres / np.maximum(speeds, 1e-9) + lights * _MINUTES_AT_LIGHTS[transport]
        return _mode(
            np.where(is_open, minutes, np.inf), junctions, has_doors, lambda f: progress((index + f) / 3)
        )

    modes = {transport.value: mode(index, transport) for index, transport in enumerate(Transport)}
    kinds = np.array([road_rules.street_kind(tags) for tags in rules], dtype=np.int8)
    return Network(replace(roads, kinds=kinds[roads.kinds]), along, spans, junctions, **modes)
