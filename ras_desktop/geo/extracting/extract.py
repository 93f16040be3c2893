"""Collects roads, addresses, settlements and water from a map file."""

import contextlib
import itertools
import struct
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import osmium

from ras_desktop.day import Transport
from ras_desktop.geo.extracting.houses import HouseCollector, Member
from ras_desktop.geo.extracting.pbf import PbfFile
from ras_desktop.geo.kinds import PlaceKind, WaterKind
from ras_desktop.geo.lines import Lines, Point
from ras_desktop.geo.roads import road_rules
from ras_desktop.geo.roads.road_rules import Tags

Trace = bytes  # Pairs of doubles, longitude and latitude, as in well-known binary.

_POINT = struct.Struct("<dd")
_PLACES = {"city": PlaceKind.CITY, "town": PlaceKind.TOWN, "village": PlaceKind.VILLAGE} | dict.fromkeys(
    ("suburb", "borough", "quarter", "neighbourhood", "hamlet"), PlaceKind.PART
)
_WATERWAYS = {"river": WaterKind.RIVER, "canal": WaterKind.RIVER, "stream": WaterKind.STREAM}
_TOWN_LEVELS = {"6", "7", "8", "9", "10"}
_OTHER_NAMES = frozenset(
    {"alt_name", "official_name", "short_name", "loc_name", "name_1"}
    | {f"name:{language}" for language in ("cy", "de", "en", "fi", "fr", "fy", "ga", "it", "nl", "sv")}
)


class Numbering(dict[Any, int]):
    """Gives each new key the next number."""

    def __missing__(self, key: Any) -> int:
        self[key] = len(self)
        return self[key]


class LineCollector:
    def __init__(self) -> None:
        self._points = bytearray()
        self._rows = array("q", (0, 0, 0))

    def add(self, trace: Trace, kind: int, name: int) -> None:
        self._points += trace
        self._rows.extend((len(self._points) // _POINT.size, kind, name))

    def lines(self) -> Lines:
        starts, kinds, names = np.array(self._rows).reshape(-1, 3).T
        points = np.frombuffer(self._points, "<f8").reshape(-1, 2)[:, ::-1]
        lines = Lines(points, starts, kinds[1:].astype(np.int32), names[1:].astype(np.int32))
        return lines.take(lines.neighbourly_order())


@dataclass(frozen=True)
class _Area:
    id: int
    tags: Tags
    ways: list[int]


@dataclass(frozen=True)
class _AssociatedStreet:
    tags: Tags
    roads: list[int]
    houses: list[Member]


def _all_tags(item: Any) -> Tags:
    # Stops short of the end, where osmium throws a C++ exception that costs more than all the tags do.
    return dict(itertools.islice(item.tags, len(item.tags)))


def _is_water(tags: Tags) -> bool:
    return tags.get("natural") == "water" or tags.get("waterway") == "riverbank"


def _is_town(tags: Tags) -> bool:
    return tags.get("boundary") == "administrative" and tags.get("admin_level") in _TOWN_LEVELS


def _is_closed(trace: Trace) -> bool:
    return trace[: _POINT.size] == trace[-_POINT.size :]


def _middle(trace: Trace) -> Point:
    values = struct.unpack(f"<{len(trace) // 8}d", trace)
    longitudes, latitudes = values[::2], values[1::2]
    return (min(latitudes) + max(latitudes)) / 2, (min(longitudes) + max(longitudes)) / 2


def _outline(traces: list[Trace]) -> Trace | None:
    """One closed line whose even-odd inside is the area that these traces bound. None if they leave a hole.

    Every trace is tied to one anchor by two straight lines. Where traces meet, those lines cancel out.
    """
    loose: set[bytes] = set()
    for trace in traces:
        loose ^= {trace[: _POINT.size]}
        loose ^= {trace[-_POINT.size :]}
    if loose or not traces:
        return None
    anchor = traces[0][: _POINT.size]
    return anchor + b"".join(trace + anchor for trace in traces)


class Extract:
    """What a map file holds of use. All texts are numbered in `texts`, where 0 is the empty text."""

    def __init__(self, file: PbfFile, progress: Callable[[float], None]) -> None:
        self.texts = Numbering({"": 0})
        self.other_names: set[tuple[int, int]] = set()  # A name, and another for the same street or town.
        self.rules = Numbering()  # The distinct sets of tags that decide how a road may be used.
        self.roads = LineCollector()  # Their kind is a number in `rules`.
        self.water = LineCollector()
        self.boundaries = LineCollector()
        self.places = LineCollector()  # Of one point each.
        self.houses = HouseCollector(self.texts)
        self.barriers: dict[Transport, list[Point]] = defaultdict(list)
        self.traffic_lights: list[Point] = []
        self._areas: list[_Area] = []
        self._streets: list[_AssociatedStreet] = []
        self._road_names: dict[int, str] = {}  # Of the roads of those that have no name themselves.
        self._members: dict[int, list[Trace]] = {}
        self._geometry = osmium.geom.WKBFactory()
        self._read(file, progress)

    def _read(self, file: PbfFile, progress: Callable[[float], None]) -> None:
        locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        locations.ignore_errors()
        keys, kinds = osmium.filter.KeyFilter, osmium.osm
        address = ("addr:housenumber", "addr:housename", "addr:street")
        nodes = keys(*address, "place", "barrier", "highway")
        nodes.enable_for(kinds.NODE)
        relations = keys(*address, "natural", "waterway", "boundary", "type")
        relations.enable_for(kinds.RELATION)
        first = [locations, nodes, relations]
        file.read(
            kinds.NODE | kinds.RELATION, first, self._take_node_or_relation, lambda f: progress(0.25 * f)
        )
        self._road_names = {
            way: "" for each in self._streets if "name" not in each.tags for way in each.roads
        }
        ways = [keys(*address, "name", "highway", "route", "natural", "waterway"), locations]
        file.read(kinds.WAY, ways, self._take_way, lambda f: progress(0.25 + 0.7 * f))
        if wanted := {way for area in self._areas for way in area.ways}:
            members = [osmium.filter.IdFilter(wanted), locations]
            file.read(kinds.WAY, members, self._take_member, lambda f: progress(0.95 + 0.05 * f))
        for area in self._areas:
            self._add_area(area)
        for street in self._streets:
            names = (street.tags.get("name"), *map(self._road_names.get, street.roads))
            self.houses.associate(street.houses, next(filter(None, names), ""), street.tags)

    def _name(self, tags: Tags) -> int:
        name = self.texts[tags.get("name", "")]
        if name:
            for key in _OTHER_NAMES.intersection(tags):
                self.other_names.update((name, self.texts[other]) for other in tags[key].split(";"))
        return name

    def _take_relation(self, item: Any, tags: Tags) -> None:
        if tags.get("type") in ("associatedStreet", "street"):
            members = [(m.role, m.type, m.ref) for m in item.members]
            roads = [ref for role, kind, ref in members if (role, kind) == ("street", "w")]
            houses = [(kind, ref) for role, kind, ref in members if role != "street"]
            self._streets.append(_AssociatedStreet(tags, roads, houses))
        elif _is_water(tags) or _is_town(tags) or "addr:housenumber" in tags or "addr:housename" in tags:
            ways = [m.ref for m in item.members if m.type == "w" and m.role in ("outer", "inner", "")]
            self._areas.append(_Area(item.id, tags, [way for way in dict.fromkeys(ways) if way > 0]))

    def _take_node_or_relation(self, item: Any) -> None:
        tags = _all_tags(item)
        if item.is_relation():
            self._take_relation(item, tags)
            return
        location = item.location
        if not location.valid():
            return
        point = location.lat, location.lon
        self.houses.add(("n", item.id), tags, point)
        if tags.get("place") in _PLACES and "name" in tags:
            self.places.add(_POINT.pack(*point[::-1]), _PLACES[tags["place"]], self._name(tags))
        if tags.get("highway") == "traffic_signals":
            self.traffic_lights.append(point)
        if "barrier" in tags:
            for transport in Transport:
                if road_rules.barrier_stops(tags, transport):
                    self.barriers[transport].append(point)

    def _traces(self, way: Any) -> Iterator[Trace]:
        """The way's line, or its pieces where the map's edge has cut points out of it."""
        with contextlib.suppress(osmium.InvalidLocationError, RuntimeError):
            yield bytes.fromhex(self._geometry.create_linestring(way))[9:]
            return
        pieces: list[list[bytes]] = [[]]
        for node in way.nodes:
            if node.location.valid():
                pieces[-1].append(_POINT.pack(node.lon, node.lat))
            else:
                pieces.append([])
        yield from (b"".join(piece) for piece in pieces if len(set(piece)) > 1)

    def _take_outline(self, way: Any, tags: Tags) -> None:
        if trace := b"".join(self._traces(way)):
            self.houses.add(("w", way.id), tags, _middle(trace))

    def _take_way(self, way: Any) -> None:
        if "building" in way.tags and "highway" not in way.tags:  # Most are, and only their address matters.
            self._take_outline(way, way.tags)
            return
        tags = _all_tags(way)
        if any(key.startswith("addr:") for key in tags) or tags.get("place") in ("farm", "isolated_dwelling"):
            self._take_outline(way, tags)
        if way.id in self._road_names:
            self._road_names[way.id] = tags.get("name", "")
        if road_rules.street_kind(tags) is not None:
            rule = self.rules[frozenset(item for item in tags.items() if item[0] in road_rules.RULE_KEYS)]
            for trace in self._traces(way):
                self.roads.add(trace, rule, self._name(tags))
        elif _is_water(tags) or tags.get("natural") == "coastline":
            for trace in self._traces(way):
                filled = _is_water(tags) and _is_closed(trace)
                self.water.add(trace, WaterKind.AREA if filled else WaterKind.RIVER, 0)
        elif tags.get("waterway") in _WATERWAYS and "tunnel" not in tags:
            for trace in self._traces(way):
                self.water.add(trace, _WATERWAYS[tags["waterway"]], 0)

    def _take_member(self, way: Any) -> None:
        self._members[way.id] = list(self._traces(way))

    def _add_area(self, area: _Area) -> None:
        tags = area.tags
        traces = [trace for way in area.ways for trace in self._members.get(way, ())]
        outline = _outline(traces)
        if traces:
            self.houses.add(("r", area.id), tags, _middle(b"".join(traces)))
        if _is_water(tags):
            for trace in [outline] if outline else traces:
                self.water.add(trace, WaterKind.AREA if outline else WaterKind.RIVER, 0)
        elif outline and _is_town(tags) and "name" in tags:
            self.boundaries.add(outline, int(tags["admin_level"]), self._name(tags))
