"""Quickest journeys between a day's points: their minutes and their lines."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ras_desktop.day import Transport
from ras_desktop.geo.lines import Floats, Ints, Point
from ras_desktop.geo.network import Network, Spot
from ras_desktop.geo.road_rules import CYCLING, WALKING
from ras_desktop.task import Task

_ARCS_PER_CALL = 500_000  # SciPy holds the GIL throughout a call, so each is kept short.


class Router:
    """Searches a graph whose first nodes are these points, followed by the junctions that they need."""

    def __init__(self, network: Network, transport: Transport, points: Sequence[Point], task: Task) -> None:
        self._network, self._mode, self._task = network, network.mode(transport), task
        self._points = points
        self._status = (
            f"Finding the quickest roads {'on' if transport is Transport.FOOT else 'by'} {transport}"
        )
        self._spots: dict[int, Spot] = {}
        for index, point in enumerate(points):
            task.check()
            if spot := network.nearest_spot(point, transport):
                self._spots[index] = spot
        off_road_speed = WALKING if transport is Transport.FOOT else CYCLING
        away = [self._spots[i].metres_away if i in self._spots else np.nan for i in range(len(points))]
        self._minutes_to_road = np.array(away) * 0.06 / off_road_speed
        ends = network.junctions[[spot.stretch for spot in self._spots.values()]]
        self._junctions = self._mode.hierarchy.junctions_between(ends.ravel())
        self._links = self._link_points()
        self._graph = self._build_graph()
        self._crop()

    def _link_points(self) -> dict[tuple[int, int], tuple[float, int, float, float]]:
        """Arcs over parts of stretches, to and from the points: minutes, stretch, and shares from and to."""
        on_stretch = defaultdict(list)
        for index, spot in self._spots.items():
            on_stretch[spot.stretch].append((spot.share, index))
        links: dict[tuple[int, int], tuple[float, int, float, float]] = {}
        for stretch, stops in on_stretch.items():
            first, last = len(self._points) + np.searchsorted(
                self._junctions, self._network.junctions[stretch]
            )
            chain = [(0.0, first), *sorted(stops), (1.0, last)]
            for minutes, order in zip(self._mode.minutes[stretch], (chain, chain[::-1]), strict=True):
                for (start, tail), (end, head) in itertools.pairwise(order):
                    # Two points at one spot reach each other, even in a one-way street.
                    part = 0.0 if start == end else minutes * abs(end - start)
                    if part < links.get((tail, head), (np.inf,))[0]:
                        links[tail, head] = (part, stretch, start, end)
        return links

    def _build_graph(self) -> csr_array:
        roads = self._mode.hierarchy.graph[self._junctions][:, self._junctions].tocoo()
        tails, heads = np.array(list(self._links), dtype=int).reshape(-1, 2).T
        count = len(self._points)
        minutes = np.r_[roads.data, [link[0] for link in self._links.values()]]
        ends = (
            np.r_[roads.row + count, tails].astype(np.int32),
            np.r_[roads.col + count, heads].astype(np.int32),
        )
        return csr_array((minutes, ends), shape=(count + len(self._junctions),) * 2)

    def _crop(self) -> None:
        """Cuts off what is too far away to lie on a quickest journey, which leaves one town of a province.

        With `out` and `back` the longest times from and to one of the points, no journey takes more than
        their sum. So the round trip from that point to a junction on any journey takes at most twice that.
        """
        if not self._spots:
            return
        on_map = list(self._spots)
        out, back = (dijkstra(graph, indices=on_map[0]) for graph in (self._graph, self._graph.T))
        far = out + back > 2 * (out[on_map].max() + back[on_map].max()) + 1e-6
        self._graph.data[far[self._graph.indices]] = np.inf

    def _searches(self, graph: csr_array, sources: Ints) -> Iterator[tuple[Ints, Floats, Ints]]:
        size = max(1, _ARCS_PER_CALL // max(graph.nnz, 1))
        for start in range(0, len(sources), size):
            self._task.check()
            self._task.report(start / len(sources), self._status)
            batch = sources[start : start + size]
            # The limit keeps the search from following the arcs that cropping has made endless.
            minutes, before = dijkstra(graph, indices=batch, return_predecessors=True, limit=1e9)
            yield batch, minutes, before

    def minutes(self, sources: Ints, backwards: bool = False) -> Floats:
        """A row for each source: minutes to every point, or from it. NaN where there is no road."""
        count = len(self._points)
        graph = self._graph.T.tocsr() if backwards else self._graph
        rows = np.vstack(
            [np.empty((0, count)), *(m[:, :count].copy() for _, m, _ in self._searches(graph, sources))]
        )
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
        for batch, minutes, before in self._searches(self._graph, np.array(list(targets))):
            for row, source in enumerate(batch.tolist()):
                for target in targets[source]:
                    if np.isfinite(minutes[row, target]):
                        path = [target]
                        while path[-1] != source:
                            path.append(int(before[row, path[-1]]))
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
