"""Gives each pin a marker on the screen: numbered where there is room, and a dot where there is not."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPixmap

from ras_desktop.ui import theme
from ras_desktop.ui.views.route_map.atlas import Atlas, Pin, PinKind
from ras_desktop.ui.views.route_map.trails import Lens

LARGE, MEDIUM, SMALL = 20, 12, 8  # Pixels across.
_ROOM_A_MARKER = 6.5 * LARGE**2
_MOST_NUMBERED = 150
_MOST_IN_A_LINE = 4
_LONGEST_SIDESTEP = 45
_SIDESTEPS = [(0, 0)] + [
    (round(reach * math.cos(angle)), round(reach * math.sin(angle)))
    for reach in (7, 15, 24, 34, _LONGEST_SIDESTEP)
    for angle in np.arange(8) * math.pi / 4
]


class Marker(NamedTuple):
    pin: Pin
    x: float
    y: float
    size: int
    faded: bool

    @property
    def rect(self) -> QRectF:
        return QRectF(self.x - self.size / 2, self.y - self.size / 2, self.size, self.size)


class Cluster(NamedTuple):
    """The markers of one address, side by side. They step aside from `site` if a neighbour is in the way."""

    site: QPointF
    rect: QRectF
    markers: list[Marker]


class Arrangement(NamedTuple):
    """`clusters` are in order of importance, so they are drawn last to first."""

    clusters: list[Cluster]
    crowded: bool

    @property
    def markers(self) -> list[Marker]:
        return [marker for cluster in self.clusters for marker in cluster.markers]

    def marker_at(self, point: QPointF) -> Marker | None:
        def distance(marker: Marker) -> float:
            return math.hypot(marker.x - point.x(), marker.y - point.y())

        near = [marker for marker in self.markers if distance(marker) <= marker.size / 2 + 3]
        return min(near, key=lambda marker: (marker.size < LARGE, distance(marker)), default=None)


def arrange(atlas: Atlas, lens: Lens, focus: tuple[str, ...] = (), selected: str = "") -> Arrangement:
    """The routes of the carers in `focus` are numbered in any case, and all others fade."""
    pixels = lens.pixels(atlas.sites)
    seen = np.flatnonzero(lens.holds(pixels, LARGE)).tolist()
    room = min(_MOST_NUMBERED, lens.area.width() * lens.area.height() / _ROOM_A_MARKER)
    crowded = sum(len(atlas.pins[site]) for site in seen) > room and (
        len(atlas.trails) != 1 or len(seen) > room
    )

    def size_of(pin: Pin) -> int:
        if pin.kind is PinKind.OFFICE or (selected and pin.visit_id == selected):
            return LARGE
        if pin.kind is PinKind.TO_PLAN:
            return SMALL if crowded else MEDIUM
        if pin.carer in focus or not crowded:
            return LARGE
        return MEDIUM if pin.kind is PinKind.UNPLANNED else SMALL

    def urgency(site: int) -> int:
        return min(
            0
            if pin.kind is PinKind.OFFICE
            else 1
            if pin.carer in focus and crowded
            else 2 + (size_of(pin) < LARGE)
            for pin in atlas.pins[site]
        )

    clusters, taken = [], _Taken()
    places = pixels.tolist()
    for site in sorted(seen, key=urgency):
        pins, (x, y) = atlas.pins[site], places[site]
        sizes = [size_of(pin) for pin in pins]
        offsets, rect = _side_by_side(sizes, x, y)
        if max(sizes) == LARGE and (free := taken.claim(rect)):
            rect = free
        elif max(sizes) == LARGE:
            sizes = [LARGE if selected and pin.visit_id == selected else SMALL for pin in pins]
            offsets, rect = _side_by_side(sizes, x, y)
        left, top = rect.left(), rect.top()
        markers = [
            Marker(pin, left + dx, top + dy, size, bool(focus and pin.carer) and pin.carer not in focus)
            for pin, size, (dx, dy) in zip(pins, sizes, offsets, strict=True)
        ]
        clusters.append(Cluster(QPointF(x, y), rect, markers))
    return Arrangement(clusters, crowded)


def _side_by_side(sizes: list[int], x: float, y: float) -> tuple[list[tuple[float, float]], QRectF]:
    """The middle of each marker within a block, and that block around (x, y)."""
    in_a_line = max(_MOST_IN_A_LINE, math.ceil(math.sqrt(len(sizes))))
    offsets, width, top = [], 0.0, 1.0
    for first in range(0, len(sizes), in_a_line):
        line, left = sizes[first : first + in_a_line], 1.0
        height = max(line) - 2
        for size in line:
            offsets.append((left + size / 2 - 1, top + height / 2))
            left += size - 2
        width, top = max(width, left + 1), top + height
    return offsets, QRectF(round(x - width / 2), round(y - top / 2), width, top + 1)


class _Taken:
    """The parts of the screen that numbered markers occupy."""

    def __init__(self) -> None:
        self._rects: list[QRectF] = []

    def claim(self, rect: QRectF) -> QRectF | None:
        around = rect + QMarginsF(*[_LONGEST_SIDESTEP] * 4)
        near = list(filter(around.intersects, self._rects))
        for dx, dy in _SIDESTEPS:
            moved = rect.translated(dx, dy)
            if not any(map(moved.intersects, near)):
                self._rects.append(moved.adjusted(1, 1, -1, -1))
                return moved
        return None


def draw_marker(painter: QPainter, marker: Marker, ratio: float) -> None:
    pin, size = marker.pin, marker.size
    number = pin.number if size == LARGE else 0
    pixmap = _pixmap(pin.kind, pin.colour, number, size, marker.faded, theme.colours().is_dark, ratio)
    painter.drawPixmap(round(marker.x - size / 2), round(marker.y - size / 2), pixmap)


@lru_cache(maxsize=2048)
def _pixmap(
    kind: PinKind, colour: str, number: int, size: int, faded: bool, dark: bool, ratio: float
) -> QPixmap:
    colours = theme.DARK if dark else theme.LIGHT
    fill, ink, edge = QColor(colour), colours.on_accent, colours.surface
    if kind is PinKind.OFFICE:
        fill, ink = colours.text, colours.surface
    elif kind is PinKind.UNPLANNED:
        fill, ink, edge = colours.surface, colours.danger, colours.danger
    elif kind is PinKind.TO_PLAN:
        fill = colours.accent
    elif faded:
        fill, ink = theme.blend(fill, colours.land, 0.35), colours.muted
    pixmap = QPixmap(math.ceil(size * ratio), math.ceil(size * ratio))
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    rect = QRectF(0.7, 0.7, size - 1.4, size - 1.4)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(edge, 1.4 if size > SMALL else 1.0))
        painter.setBrush(fill)
        if kind in (PinKind.OFFICE, PinKind.HOME):
            painter.drawRoundedRect(rect, size / 5, size / 5)
            if size == LARGE:
                painter.drawPixmap(3, 3, theme.icon_pixmap(kind.name.lower(), ink.name(), size - 6, ratio))
        else:
            painter.drawEllipse(rect)
        if text := "!" if kind is PinKind.UNPLANNED else str(number or ""):
            font = QFont()
            font.setPixelSize(11 if size == LARGE and len(text) < 3 else 8)
            font.setBold(True)
            painter.setFont(font)
            painter.setPen(ink)
            painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, text)
    return pixmap
