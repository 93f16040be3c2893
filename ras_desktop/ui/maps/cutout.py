"""The part of a map that one picture shows, and its lines in that picture's pixels."""

from dataclasses import dataclass

import numpy as np

from ras_desktop.geo.lines import Box, Floats, Ints, Lines
from ras_desktop.geo.projection import Projection


@dataclass(frozen=True)
class Cutout:
    projection: Projection
    west: float  # The top left corner, in metres.
    north: float
    scale: float  # Pixels a metre.
    width: int
    height: int

    @property
    def box(self) -> Box:
        north, west = self.projection.to_degrees(self.west, self.north)
        south, east = self.projection.to_degrees(
            self.west + self.width / self.scale, self.north - self.height / self.scale
        )
        wraps = east < west or self.width / self.scale > 5e6
        return (south, -180.0, north, 180.0) if wraps else (south, west, north, east)

    def pixels(self, points: Floats) -> Floats:
        east, north = self.projection.to_metres(points[:, 0], points[:, 1])
        return np.c_[east - self.west, self.north - north] * self.scale

    def lengths(self, lines: Lines, which: Ints) -> Floats:
        """The diagonal of each line's bounding box, in pixels."""
        boxes = lines.boxes[which]
        return np.hypot(*(self.pixels(boxes[:, 2:]) - self.pixels(boxes[:, :2])).T)

    def segments(self, lines: Lines, grain: float) -> Floats:
        """Those in sight, as [segment, end, x or y]. Bends smaller than `grain` pixels are left out."""
        pixels = self.pixels(lines.points)
        is_first = np.zeros(len(pixels) + 1, dtype=bool)
        is_first[lines.starts] = True
        cells = np.floor(pixels / grain)
        keep = is_first[:-1] | is_first[1:] | (cells != np.roll(cells, 1, axis=0)).any(axis=1)
        pixels, is_first = pixels[keep], is_first[:-1][keep]
        a, b = pixels[:-1], pixels[1:]
        in_sight = ((np.maximum(a, b) > -20) & (np.minimum(a, b) < (self.width + 20, self.height + 20))).all(
            axis=1
        )
        return np.stack([a, b], axis=1)[in_sight & ~is_first[1:]]
