"""Draws routes as lines with arrows."""

from typing import NamedTuple

import numpy as np
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ras_desktop.ui import theme
from ras_desktop.ui.views.route_map.atlas import Array, Trail

_SMALLEST_VIEW = 300.0  # Metres.
_SHORTEST_LEG_WITH_ARROW = 34  # Pixels.
_PIXELS_BETWEEN_ARROWS = 150
_MOST_ARROWS_A_LEG = 300
_ARROW = np.array([5.0, -4 + 4j, -2.0, -4 - 4j])


class Lens(NamedTuple):
    """From metres to pixels within `area`, whose top left corner is the origin."""

    area: QRectF
    east: float  # Of the middle of the area.
    north: float
    scale: float  # Pixels a metre.

    def pixels(self, metres: Array) -> Array:
        middle = self.area.center()
        return (metres - (self.east, self.north)) * (self.scale, -self.scale) + (middle.x(), middle.y())

    def holds(self, pixels: Array, margin: float = 0.0) -> np.ndarray:
        x, y, area = pixels[:, 0], pixels[:, 1], self.area.adjusted(-margin, -margin, margin, margin)
        return (x >= area.left()) & (x <= area.right()) & (y >= area.top()) & (y <= area.bottom())


def lens_around(metres: Array, area: QRectF) -> Lens:
    """Shows all these places as large as it can, with room for their markers."""
    low, high = metres.min(axis=0), metres.max(axis=0)
    room = np.maximum((area.width() - 100, 0.85 * area.height() - 24), 20)
    east, north = ((low + high) / 2).tolist()
    return Lens(area, east, north, float((room / np.maximum(high - low, _SMALLEST_VIEW)).min()))


def draw_line(
    painter: QPainter, lens: Lens, trail: Trail, colour: QColor, width: float, halo: bool = False
) -> None:
    """As separate segments, which Qt strokes much faster than a path that crosses itself."""
    # One vertex in every few pixels of the way is all that shows, and fewer still on a hairline.
    stretch = (trail.along * (lens.scale / (2 if width > 1 else 6))).astype(int)
    kept = np.ones(len(stretch), bool)
    kept[1:-1] = stretch[1:-1] != stretch[:-2]
    x, y = lens.pixels(trail.vertices.compress(kept, axis=0)).T
    outside = (x < 0) | (x > lens.area.width()) << 1 | (y < 0) << 2 | (y > lens.area.height()) << 3
    seen = np.flatnonzero((outside[:-1] & outside[1:]) == 0)
    if not len(seen):
        return
    lines = PrimitiveArray(QLineF, 4)
    lines.resize(len(seen))
    lines.ndarray().T[:] = x[seen], y[seen], x[seen + 1], y[seen + 1]
    for ink, thickness in [(theme.colours().land, width + 2.5)] * halo + [(colour, width)]:
        painter.setPen(QPen(ink, thickness, Qt.PenStyle.SolidLine, Qt.PenCapStyle.SquareCap))
        painter.drawLines(*lines.drawargs())


def arrows_of(lens: Lens, trail: Trail) -> tuple[Array, Array]:
    """The places and directions, in pixels, of the arrows in view. All but short legs have one or more."""
    lengths = np.diff(trail.calls)
    pixels = lengths * lens.scale
    counts = np.clip(pixels // _PIXELS_BETWEEN_ARROWS, pixels >= _SHORTEST_LEG_WITH_ARROW, _MOST_ARROWS_A_LEG)
    legs = np.repeat(np.arange(len(lengths)), counts.astype(int))
    # Just past the middle, so that the arrows of a journey there and back do not meet.
    shares = (np.arange(len(legs)) - np.searchsorted(legs, legs) + 0.58) / counts[legs]
    distances = trail.calls[legs] + shares * lengths[legs]

    def at(along: Array) -> Array:
        return lens.pixels(np.column_stack([np.interp(along, trail.along, v) for v in trail.vertices.T]))

    places, step = at(distances), 4 / lens.scale
    seen = lens.holds(places)
    return places[seen], (at(distances + step) - at(distances - step))[seen]


def draw_arrows(painter: QPainter, lens: Lens, trail: Trail, colour: QColor, size: float) -> None:
    places, directions = arrows_of(lens, trail)
    turns = np.exp(1j * np.arctan2(directions[:, 1], directions[:, 0]))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    for corners in ((places @ (1, 1j))[:, None] + size * turns[:, None] * _ARROW).tolist():
        painter.drawPolygon([QPointF(corner.real, corner.imag) for corner in corners])
