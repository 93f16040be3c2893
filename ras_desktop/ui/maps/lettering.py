"""Writes the names of towns, streets and houses on the map, none over another."""

import math
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from ras_desktop.geo.kinds import PlaceKind
from ras_desktop.geo.lines import Floats, Ints
from ras_desktop.ui import theme
from ras_desktop.ui.maps.cutout import Cutout

if TYPE_CHECKING:
    from ras_desktop.geo import RegionMap

# All scales are pixels a metre.
_PLACE_SCALES = {
    PlaceKind.CITY: (0, 0.2),
    PlaceKind.TOWN: (0.003, 0.3),
    PlaceKind.VILLAGE: (0.012, 0.4),
    PlaceKind.PART: (0.07, 0.6),
}
_PLACE_SHIFTS = (0, -14, 14, -28, 28, -42, 42)  # Pixels by which a name may step aside.
_STREET_NAMES_FROM = 0.09
_HOUSE_NUMBERS_FROM = 1.2
_MOST_TRIES = 250  # For each kind of name.
_CELL = 8  # Pixels. Names keep apart by claiming cells of this size.
_PIXELS_BETWEEN_REPEATS = 450
_LEAST_SHARE = 0.55  # Of its name's width that a street must be long.
_MOST_BEND = 5.0  # Pixels by which a street may leave the straight line of its name.


class MapLettering:
    def __init__(self, painter: QPainter, cutout: Cutout, region: "RegionMap", font: QFont) -> None:
        self._painter, self._cutout, self._region, self._font = painter, cutout, region, font
        self._texts = region.gazetteer.texts
        self._taken = np.zeros((cutout.width // _CELL, cutout.height // _CELL), dtype=bool)
        colours = theme.colours()
        self._ink = theme.blend(colours.muted, colours.land, 0.9)

    def _use_font(self, size: float, bold: bool = False) -> QFontMetricsF:
        self._painter.setFont(theme.scaled_font(self._font, size, bold))
        return QFontMetricsF(self._painter.font())

    def _claim(self, middle: Floats, width: float, angle: float) -> bool:
        ahead = np.array([math.cos(angle), math.sin(angle)])
        along = np.arange(-width / 2 - 4, width / 2 + 8, 4)[:, None, None] * ahead
        spots = middle + along + np.array([-6, 0, 6])[:, None] * (-ahead[1], ahead[0])
        cells = (spots.reshape(-1, 2) // _CELL).astype(int)
        if (cells < 0).any() or (cells >= self._taken.shape).any() or self._taken[*cells.T].any():
            return False
        self._taken[*cells.T] = True
        return True

    def _write(self, text: str, middle: Floats, width: float, angle: float = 0.0) -> bool:
        if not self._claim(middle, width, angle):
            return False
        painter, box = self._painter, QRectF(-width, -20, 2 * width, 40)
        painter.save()
        painter.translate(QPointF(*middle))
        painter.rotate(math.degrees(angle))
        halo = [(theme.colours().land, x, y) for x, y in ((-1, 0), (1, 0), (0, -1), (0, 1))]
        for colour, right, down in (*halo, (self._ink, 0, 0)):
            painter.setPen(colour)
            painter.drawText(box.translated(right, down), Qt.AlignmentFlag.AlignCenter, text)
        painter.restore()
        return True

    def keep_clear(self, metres: Floats) -> None:
        """Leaves room for markers at these points."""
        pixels = (metres - (self._cutout.west, self._cutout.north)) * (1, -1) * self._cutout.scale
        for x, y in (pixels // _CELL).astype(int).tolist():
            self._taken[max(x - 1, 0) : max(x + 2, 0), max(y - 1, 0) : max(y + 2, 0)] = True

    def places(self) -> None:
        places = self._region.gazetteer.places
        near = places.within(self._cutout.box)
        for kind, (least, most) in _PLACE_SCALES.items():
            if least <= self._cutout.scale <= most:
                metrics = self._use_font(1.05 if kind <= PlaceKind.TOWN else 0.9, bold=kind != PlaceKind.PART)
                which = near[places.kinds[near] == kind][:_MOST_TRIES]
                for name, middle in zip(
                    places.names[which], self._cutout.pixels(places.points[which]), strict=True
                ):
                    text = self._texts[name]
                    for down in _PLACE_SHIFTS:
                        if self._write(text, middle + np.array((0, down)), metrics.horizontalAdvance(text)):
                            break

    def streets(self, drawn: Ints) -> None:
        if self._cutout.scale < _STREET_NAMES_FROM:
            return
        streets, metrics = self._region.network.streets, self._use_font(0.8)
        named = drawn[streets.names[drawn] != 0]
        lengths = self._cutout.lengths(streets, named)
        order = np.lexsort((-lengths, streets.kinds[named]))
        order = order[lengths[order] > 40][:_MOST_TRIES]
        starts = self._cutout.pixels(streets.points[streets.starts[named[order]]]).tolist()
        written: dict[str, list[Floats]] = {}
        for index, length, start in zip(named[order], lengths[order].tolist(), starts, strict=True):
            text = self._texts[streets.names[index]]
            width, earlier = metrics.horizontalAdvance(text), written.setdefault(text, [])
            is_repeat = any(math.dist(start, other) + length < _PIXELS_BETWEEN_REPEATS for other in earlier)
            if is_repeat or length < _LEAST_SHARE * width:
                continue
            for middle, angle in self._straight_parts(self._cutout.pixels(streets.line(index)), width):
                is_apart = all(math.dist(middle, other) > _PIXELS_BETWEEN_REPEATS for other in earlier)
                if is_apart and self._write(text, middle, width, angle):
                    earlier.append(middle)

    def _straight_parts(self, line: Floats, width: float) -> list[tuple[Floats, float]]:
        """The middle and slope of each visible part that a name fits along, the most central first."""
        along = np.r_[0, np.cumsum(np.hypot(*np.diff(line, axis=0).T))]
        offsets = np.arange(0, (along[-1] - _LEAST_SHARE * width) / 2, 60)
        centres = along[-1] / 2 + np.c_[offsets, -offsets].ravel()[1:]
        start, middle, end = (
            np.c_[np.interp(at, along, line[:, 0]), np.interp(at, along, line[:, 1])]
            for at in (centres - width / 2, centres, centres + width / 2)
        )
        chord = (start + end) / 2
        in_sight = ((middle > 0) & (middle < (self._cutout.width, self._cutout.height))).all(axis=1)
        fits = np.flatnonzero(in_sight & (np.hypot(*(middle - chord).T) < _MOST_BEND))[:16]
        angles = (np.arctan2(*(end - start).T[::-1]) + np.pi / 2) % np.pi - np.pi / 2
        return [((middle[i] + chord[i]) / 2, float(angles[i])) for i in fits]

    def house_numbers(self) -> None:
        if self._cutout.scale < _HOUSE_NUMBERS_FROM:
            return
        gazetteer, metrics = self._region.gazetteer, self._use_font(0.72)
        south, west, north, east = self._cutout.box
        latitudes, longitudes = gazetteer.points.T
        rows = np.flatnonzero(
            (latitudes > south) & (latitudes < north) & (longitudes > west) & (longitudes < east)
        )
        rows = rows[gazetteer.numbers[rows] != 0]
        if len(rows) <= 4 * _MOST_TRIES:
            for number, middle in zip(
                gazetteer.numbers[rows], self._cutout.pixels(gazetteer.points[rows]), strict=True
            ):
                text = self._texts[number].split(",")[0]
                self._write(text, middle, metrics.horizontalAdvance(text))
