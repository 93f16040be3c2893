"""Draws water and streets. The further out, the fewer kinds, so that any view takes about as long."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ras_desktop.geo.kinds import StreetKind, WaterKind
from ras_desktop.geo.lines import Floats, Ints, Lines
from ras_desktop.ui import theme
from ras_desktop.ui.maps.cutout import Cutout

if TYPE_CHECKING:
    from ras_desktop.geo import RegionMap

_MOST_STREET_POINTS = 120_000
_MOST_SMOOTH_SEGMENTS = 12_000  # Of one kind. Beyond it they get a hairline, which Qt draws far quicker.
_MOST_WATERS = 1500
_TOWN_SCALE = 0.045  # Pixels a metre. Further out, lines get thinner so that they do not merge.


class _Stroke(NamedTuple):
    from_scale: float  # Pixels a metre.
    metres_wide: float
    least_pixels: float
    colour: str


_STREETS = {  # The most important first.
    StreetKind.MOTORWAY: _Stroke(0.0, 16, 2.4, "main_road"),
    StreetKind.MAIN: _Stroke(0.0, 12, 2.2, "main_road"),
    StreetKind.THROUGH: _Stroke(0.004, 10, 1.8, "main_road"),
    StreetKind.FERRY: _Stroke(0.01, 0, 1.0, "main_road"),
    StreetKind.LOCAL: _Stroke(0.015, 7, 1.5, "street"),
    StreetKind.SERVICE: _Stroke(0.12, 3.5, 1.0, "street"),
    StreetKind.PATH: _Stroke(0.06, 1.5, 1.0, "street"),
}
_WATERWAYS = {
    WaterKind.RIVER: _Stroke(0.0, 8, 1.2, "water"),
    WaterKind.STREAM: _Stroke(0.06, 2.5, 1.0, "water"),
}


def _stroke(painter: QPainter, segments: Floats, look: _Stroke, scale: float) -> None:
    if not len(segments):
        return
    colour: QColor = getattr(theme.colours(), look.colour)
    least = look.least_pixels * (1 if scale > _TOWN_SCALE else 0.65)
    width = min(max(look.metres_wide * scale, least), 1.5 * look.metres_wide + 1)
    is_hairline = width <= 1 or len(segments) > _MOST_SMOOTH_SEGMENTS
    cap = Qt.PenCapStyle.RoundCap if width > 3 else Qt.PenCapStyle.SquareCap
    painter.setPen(QPen(colour, 0 if is_hairline else width, Qt.PenStyle.SolidLine, cap))
    lines = pg.Qt.internals.PrimitiveArray(pg.QtCore.QLineF, 4)
    lines.resize(len(segments))
    lines.ndarray()[:] = segments.reshape(-1, 4)
    painter.drawLines(*lines.drawargs())


def _draw_lines(painter: QPainter, cutout: Cutout, lines: Lines, which: Ints, look: _Stroke) -> None:
    _stroke(painter, cutout.segments(lines.take(which), grain=4), look, cutout.scale)


def draw_water(painter: QPainter, cutout: Cutout, region: "RegionMap") -> None:
    water = region.water
    near = water.within(cutout.box)
    lengths = cutout.lengths(water, near)
    near = near[np.argsort(-lengths)[: min(np.count_nonzero(lengths > 3), _MOST_WATERS)]]
    for kind, look in _WATERWAYS.items():
        if cutout.scale >= look.from_scale:
            _draw_lines(painter, cutout, water, near[water.kinds[near] == kind], look)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.colours().water)
    for index in near[water.kinds[near] == WaterKind.AREA]:
        pixels = np.round(cutout.pixels(water.line(index)) * 2) / 2
        pixels = pixels[np.r_[True, np.diff(pixels, axis=0).any(axis=1)]]
        polygon = pg.functions.create_qpolygonf(len(pixels))
        pg.functions.ndarray_from_qpolygonf(polygon)[:] = pixels
        painter.drawPolygon(polygon, Qt.FillRule.OddEvenFill)


def draw_streets(painter: QPainter, cutout: Cutout, region: "RegionMap") -> Ints:
    """Returns the streets that were drawn."""
    streets = region.network.streets
    near = streets.within(cutout.box)
    layers: list[tuple[Ints, _Stroke]] = []
    points = 0
    for kind, look in _STREETS.items():
        if cutout.scale >= look.from_scale:
            which = near[streets.kinds[near] == kind]
            points += int(streets.sizes(which).sum())
            if points > _MOST_STREET_POINTS and kind > StreetKind.MAIN:
                break
            layers.append((which, look))
    for which, look in reversed(layers):
        _draw_lines(painter, cutout, streets, which, look)
    return np.concatenate([which for which, _ in layers])
