"""A street map on which the planner drops one pin, by mouse or by keyboard."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPainterPath, QPen
from PySide6.QtWidgets import QWidget

from ras_desktop.geo.lines import Point
from ras_desktop.geo.projection import Projection
from ras_desktop.ui import theme
from ras_desktop.ui.maps.street_layer import StreetLayer
from ras_desktop.ui.views.route_map.atlas import project
from ras_desktop.ui.views.route_map.canvas import Canvas
from ras_desktop.ui.views.route_map.drawing import draw_scale_bar

if TYPE_CHECKING:
    from ras_desktop.geo import RegionMap

KEYS = "Click the map to drop a pin. Or move the map with the arrow keys, zoom with + and −, and press Space."
_SMALL_STEPS = {
    Qt.Key.Key_Left: (8, 0),
    Qt.Key.Key_Right: (-8, 0),
    Qt.Key.Key_Up: (0, 8),
    Qt.Key.Key_Down: (0, -8),
}


class PinMap(Canvas):
    dropped = Signal(object)  # Latitude and longitude.

    def __init__(self, parent: QWidget, region: "RegionMap") -> None:
        super().__init__(parent)
        self.pin: Point | None = None
        self._projection = Projection(*region.centre)
        self._released_at = QPointF()
        self.box.addItem(StreetLayer(region, self._projection), ignoreBounds=True)
        self.setAccessibleName("Map")
        self.setAccessibleDescription(f"{KEYS} Hold Shift for small steps.")
        self.setMinimumSize(380, 220)
        self.clicked.connect(self._drop_at_click)

    def show_pin(self, pin: Point | None) -> None:
        self.pin = pin
        self.viewport().update()

    def look_at(self, point: Point, metres: float) -> None:
        self.frame(project(self._projection, [point]) + np.array([(-metres, -metres), (metres, metres)]))

    def _drop(self, at: QPointF) -> None:
        lens = self.lens
        offset = (at - lens.area.center()) / lens.scale
        latitude, longitude = self._projection.to_degrees(lens.east + offset.x(), lens.north - offset.y())
        if abs(latitude) <= 90:
            self.dropped.emit((round(float(latitude), 6), round(float(longitude), 6)))

    def _drop_at_click(self) -> None:
        self._drop(self._released_at)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._released_at = event.position()
        super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Space:
            self._drop(self.lens.area.center())
        elif key in _SMALL_STEPS and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.pan(*_SMALL_STEPS[key])
        else:
            super().keyPressEvent(event)

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        lens, colours = self.lens, theme.colours()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(theme.scaled_font(self.font(), 0.9))
        draw_scale_bar(painter, lens)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(colours.accent if self.hasFocus() else colours.border, 2))
        painter.drawRect(lens.area)
        if self.hasFocus():
            middle = lens.area.center()
            for arm in (QPointF(1, 0), QPointF(-1, 0), QPointF(0, 1), QPointF(0, -1)):
                painter.drawLine(QLineF(middle + arm * 4, middle + arm * 12))
        if self.pin:
            tip = QPointF(*lens.pixels(project(self._projection, [self.pin]))[0])
            drop = QPainterPath(tip)
            drop.arcTo(QRectF(tip.x() - 10, tip.y() - 32, 20, 20), -28, 236)
            drop.closeSubpath()
            painter.setPen(QPen(colours.surface, 1.5))
            painter.setBrush(colours.danger)
            painter.drawPath(drop)
            painter.setBrush(colours.surface)
            painter.drawEllipse(tip - QPointF(0, 22), 3, 3)
