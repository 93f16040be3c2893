"""Many polylines in flat arrays, with an index that finds those in a box."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ras_desktop.geo.projection import METRES_PER_DEGREE, Projection, metres_between

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Point = tuple[float, float]  # Latitude and longitude.
Box = tuple[float, float, float, float]  # South, west, north, east.

_LINES_PER_BLOCK = 128


def runs(firsts: Ints, counts: Ints) -> Ints:
    """`range(first, first + count)` for each pair, one after the other."""
    return np.repeat(firsts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())


def box_around(point: Point, metres: float) -> Box:
    north = metres / METRES_PER_DEGREE
    east = north / max(np.cos(np.radians(point[0])), 1e-6)
    return point[0] - north, point[1] - east, point[0] + north, point[1] + east


def metres_from(point: Point | Floats, points: Floats) -> Floats:
    return metres_between(point[0], point[1], points[..., 0], points[..., 1])


def flattened(points: Floats) -> Floats:
    """Metres north and east, true enough to compare neighbours anywhere in a region."""
    shrink = np.cos(np.radians(np.median(points[:, 0]))) if len(points) else 1.0
    return points * (METRES_PER_DEGREE, METRES_PER_DEGREE * shrink)


def _overlap(boxes: Floats, box: Box) -> Flags:
    return (
        (boxes[:, 0] <= box[2]) & (boxes[:, 2] >= box[0]) & (boxes[:, 1] <= box[3]) & (boxes[:, 3] >= box[1])
    )


@dataclass(frozen=True, eq=False)
class Lines:
    """Line `i` is `points[starts[i]:starts[i + 1]]`. Kinds and names mean what the owner says."""

    points: Floats
    starts: Ints
    kinds: Ints
    names: Ints

    def __len__(self) -> int:
        return len(self.kinds)

    def line(self, index: int) -> Floats:
        return self.points[self.starts[index] : self.starts[index + 1]]

    def sizes(self, lines: Ints) -> Ints:
        return self.starts[lines + 1] - self.starts[lines]

    def take(self, lines: Ints) -> Self:
        sizes = self.sizes(lines)
        points = self.points[runs(self.starts[lines], sizes)]
        return type(self)(points, np.r_[0, np.cumsum(sizes)], self.kinds[lines], self.names[lines])

    def neighbourly_order(self) -> Ints:
        """An order in which lines that follow each other lie close together, which makes `within` quick."""
        first = self.points[self.starts[:-1]]
        return np.lexsort((first[:, 1], np.floor(first[:, 0] * 50)))

    @cached_property
    def boxes(self) -> Floats:
        firsts = self.starts[:-1]
        return np.c_[np.minimum.reduceat(self.points, firsts), np.maximum.reduceat(self.points, firsts)]

    @cached_property
    def _blocks(self) -> Floats:
        firsts = np.arange(0, len(self), _LINES_PER_BLOCK)
        low, high = self.boxes[:, :2], self.boxes[:, 2:]
        return np.c_[np.minimum.reduceat(low, firsts), np.maximum.reduceat(high, firsts)]

    def within(self, box: Box) -> Ints:
        """The lines whose bounding box meets this box."""
        firsts = np.flatnonzero(_overlap(self._blocks, box)) * _LINES_PER_BLOCK
        near = runs(firsts, np.minimum(len(self) - firsts, _LINES_PER_BLOCK))
        return near[_overlap(self.boxes[near], box)]

    def segments_of(self, lines: Ints) -> Ints:
        """Each by the index of its first point."""
        return runs(self.starts[lines], self.sizes(lines) - 1)

    def nearest_of(self, segments: Ints, point: Point | Floats) -> tuple[int, float, float]:
        """Which of these comes nearest, at what share of its length, and how many metres away that is."""
        flat = Projection(point[0], point[1])
        a, b = (np.array(flat.to_metres(*self.points[ends].T)) for ends in (segments, segments + 1))
        step = b - a
        share = np.clip(-(a * step).sum(axis=0) / np.maximum((step**2).sum(axis=0), 1e-9), 0, 1)
        away = np.hypot(*(a + share * step))
        best = int(away.argmin())
        return best, float(share[best]), float(away[best])

    def nearest_named(self, names: set[int], point: Floats, most_metres: float) -> Floats | None:
        """The nearest point of a line with one of these names."""
        near = self.within(box_around((point[0], point[1]), most_metres))
        segments = self.segments_of(near[np.isin(self.names[near], list(names - {0}))])
        if not len(segments):
            return None
        best, share, metres = self.nearest_of(segments, point)
        a, b = self.points[segments[best] : segments[best] + 2]
        return a + share * (b - a) if metres <= most_metres else None

    def encloses(self, index: int, points: Floats) -> Flags:
        """Which points lie inside this closed line, by the even-odd rule."""
        ring = self.line(index)
        a, b = ring[:-1], ring[1:]
        inside = np.zeros(len(points), dtype=bool)
        for i in np.flatnonzero(_overlap(np.c_[points, points], tuple(self.boxes[index]))):
            latitude, longitude = points[i]
            level = (a[:, 0] > latitude) != (b[:, 0] > latitude)
            p, step = a[level], b[level] - a[level]
            inside[i] = np.sum(p[:, 1] + (latitude - p[:, 0]) / step[:, 0] * step[:, 1] > longitude) % 2
        return inside
