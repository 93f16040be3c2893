"""Quickest journeys between a day's points: their minutes and their lines."""

import itertools
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ras_desktop.day import Transport
from ras_desktop.geo.lines import Flags, Floats, Ints, Point
from ras_desktop.geo.roads.level_search import LevelSearch
from ras_desktop.geo.roads.network import Network, RoadSpot
from ras_desktop.geo.roads.road_rules import CYCLING, WALKING
from ras_desktop.task import Task


class Router:
    """Searches a graph whose first nodes are these points, followed by the junctions that they need."""

    def __init__(self, network: Network, transport: Transport, points: Sequence[Point], task: Task) -> None:
        self._network, self._mode, self._task = network, network.mode(transport), task
        self._points = points
        self._status = (
            f"Finding the quickest roads {'on' if transport is Transport.FOOT else 'by'} {transport}"
        )
        self._spots: dict[int, RoadSpot] = {}
        for index, point in enumerate(points):
            task.check()
            if spot := network.nearest_spot(point, transport):
                self._spots[index] = spot
        off_road_speed = WALKING if transport is Transport.FOOT else CYCLING
        away = [self._spots[i].metres_away if i in self._spots else np.nan for i in range(len(points))]
        self._minutes_to_road = np.array(away) * 0.06 / off_road_speed
        ends = network.junctions[[spot.stretch for spot in self._spots.values()]].ravel()
        self._use(self._mode.hierarchy.junctions_between(ends))
        if self._spots:
            self._use(np.union1d(self._junctions[self._is_near()[len(points) :]], ends))

    def _use(self, junctions: Ints) -> None:
        self._junctions, count = junctions, len(self._points)
        self._links = self._link_points()
        roads = self._mode.hierarchy.graph[junctions][:, junctions].tocoo()
        links = np.array(list(self._links), dtype=np.int32).reshape(-1, 2).T
        minutes = np.r_[roads.data, [link[0] for link in self._links.values()]]
        ends = np.r_[roads.row + count, links[0]], np.r_[roads.col + count, links[1]]
        self._graph = csr_array((minutes, ends), shape=(count + len(junctions),) * 2)
        self._levels = np.r_[np.full(count, -1), self._mode.hierarchy.levels[junctions]]

    def _link_points(self) -> dict[tuple[int, int], tuple[float, int, float, float]]:
        """Arcs over parts of stretches, to and from the points: minutes, stretch, and shares from and to."""
        on_stretch = defaultdict(list)
        for index, spot in self._spots.items():
            on_stretch[spot.stretch].append((spot.share, index))
        links: dict[tuple[int, int], tuple[float, int, float, float]] = {}
        for stretch, stops in on_stretch.items():
            ends = len(self._points) + np.searchsorted(self._junctions, self._network.junctions[stretch])
            pairs = [
                *itertools.pairwise(sorted(stops)),
                *itertools.product(stops, zip((0.0, 1.0), ends.tolist(), strict=True)),
            ]
            along, against = self._mode.minutes[stretch]
            for (start, tail), (end, head) in (*pairs, *(pair[::-1] for pair in pairs)):
                # Two points at one spot reach each other, even in a one-way street.
                minutes = 0.0 if start == end else abs(end - start) * (along if start < end else against)
                if minutes < links.get((tail, head), (np.inf,))[0]:
                    links[tail, head] = (minutes, stretch, start, end)
        return links

    def _is_near(self) -> Flags:
        """Which nodes may lie on a quickest journey. For a day in one town, that is little of a province.

        With `out` and `back` the longest times from and to one of the points, no journey takes more than
        their sum. So the round trip from that point to a junction on any journey takes at most twice that.
        """
        on_map = list(self._spots)
        out, back = (dijkstra(graph, indices=on_map[0]) for graph in (self._graph, self._graph.T))
        return out + back <= 2 * (out[on_map].max() + back[on_map].max()) + 1e-6

    def minutes(self, sources: Ints, backwards: bool = False) -> Floats:
        """A row for each source: minutes to every point, or from it. NaN where there is no road."""
        search = LevelSearch(self._graph.T if backwards else self._graph, self._levels)
        rows = np.empty((len(sources), len(self._points)))
        for start in range(0, len(sources), search.batch_size):
            self._task.check()
            self._task.report(start / len(sources), self._status)
            batch = slice(start, start + search.batch_size)
            rows[batch] = search.minutes_from(sources[batch])[:, : len(self._points)]
        rows += self._minutes_to_road[sources, None] + self._minutes_to_road
        rows[np.isinf(rows)] = np.nan
        rows[np.arange(len(sources)), sources] = 0.0
        return rows

    def shapes(self, legs: Sequence[tuple[int, int]]) -> dict[tuple[int, int], Floats]:
        """The line of each leg that has a road, from door to door."""
        targets = defaultdict(set)
        for source, target in legs:
            targets[source].add(target)
        shapes = {}
        for source, times in zip(targets, self.minutes(np.array(list(targets))), strict=True):
            self._task.check()
            reachable = [target for target in targets[source] if not np.isnan(times[target])]
            limit = times[reachable].max(initial=0) + 1e-3
            before = dijkstra(self._graph, indices=source, return_predecessors=True, limit=limit)[1]
            for target in reachable:
                path = [target]
                while path[-1] != source:
                    path.append(int(before[path[-1]]))
                shapes[source, target] = self._line(path[::-1])
        return shapes

    def _line(self, path: list[int]) -> Floats:
        parts = [np.array([self._points[path[0]]])]
        for is_link, hops in itertools.groupby(itertools.pairwise(path), self._links.__contains__):
            if is_link:
                parts += [self._network.part_of(*self._links[hop][1:]) for hop in hops]
            else:
                tails, heads = zip(*hops, strict=True)
                junctions = self._junctions[np.array([*tails, heads[-1]]) - len(self._points)]
                junctions, stretches = self._mode.hierarchy.unfold(junctions)
                parts.append(self._network.line_of(stretches, junctions[:-1]))
        line = np.vstack([*parts, self._points[path[-1]]])
        moves = np.abs(np.diff(line[:-1], axis=0)).max(axis=1, initial=0) > 1e-9
        return line[np.r_[True, moves, True]]
