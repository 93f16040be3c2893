"""The pyqtgraph view under the map: true proportions, zoom and pan, and clicks on markers."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QGraphicsView, QWidget

from ras_desktop.ui import theme
from ras_desktop.ui.views.controls import ZOOM_KEYS, ZOOM_STEP, draw_focus
from ras_desktop.ui.views.route_map.atlas import EMPTY, Array, Atlas
from ras_desktop.ui.views.route_map.drawing import draw_atlas, draw_scale_bar
from ras_desktop.ui.views.route_map.markers import Arrangement, Marker, arrange
from ras_desktop.ui.views.route_map.trails import Lens, lens_around

_SCALES = (5e-6, 8.0)  # Pixels a metre: from the whole globe to one house.
_PAN_KEYS = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
_PIXELS_A_KEY = 60


class Canvas(pg.GraphicsView):
    """Items in `box` are in metres. The atlas is drawn over them in pixels, so markers keep their size."""

    clicked = Signal(object)  # A pin, or None.
    activated = Signal(object)
    menu_wanted = Signal(object, QPoint)
    tooltip_wanted = Signal(object, QPoint)
    fit_wanted = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, background=None)
        self.atlas = EMPTY
        self._selected = ""
        self._focus: tuple[str, ...] = ()
        self._framed: Array | None = None  # What stays in view on a resize, until the planner moves the map.
        self._centre, self._scale = (0.0, 0.0), 0.1
        self._arranged: tuple[Lens, Arrangement] | None = None
        self._grip: QPointF | None = None
        self._panning = False
        self.box = pg.ViewBox(lockAspect=True, enableMenu=False, enableMouse=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.setCentralItem(self.box)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.setAccessibleName("Route map")
        self.setAccessibleDescription("Arrow keys move the map, plus and minus zoom, and 0 shows everything.")
        self.sigDeviceRangeChanged.connect(self._resized)

    @property
    def lens(self) -> Lens:
        return Lens(QRectF(0, 0, max(1, self.width()), max(1, self.height())), *self._centre, self._scale)

    @property
    def is_framed(self) -> bool:
        return self._framed is not None

    @property
    def arrangement(self) -> Arrangement:
        lens = self.lens
        if self._arranged is None or self._arranged[0] != lens:
            self._arranged = lens, arrange(self.atlas, lens, self._focus, self._selected)
        return self._arranged[1]

    def show_atlas(self, atlas: Atlas, focus: tuple[str, ...], selected: str) -> None:
        self.atlas, self._focus, self._selected, self._arranged = atlas, focus, selected, None
        self.viewport().update()

    def frame(self, metres: Array) -> None:
        if len(metres):
            self._look(lens_around(metres, self.lens.area))
            self._framed = metres

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        """What lies under `at`, or in the middle, stays there."""
        lens = self.lens
        scale = max(_SCALES[0], min(lens.scale * factor, _SCALES[1]))
        shift = ((lens.area.center() if at is None else at) - lens.area.center()) * (
            1 / lens.scale - 1 / scale
        )
        self._look(Lens(lens.area, lens.east + shift.x(), lens.north - shift.y(), scale))

    def pan(self, right: float, down: float) -> None:
        lens = self.lens
        self._look(lens._replace(east=lens.east - right / lens.scale, north=lens.north + down / lens.scale))

    def reveal(self, site: int) -> None:
        lens, place = self.lens, self.atlas.sites[site : site + 1]
        if not lens.holds(lens.pixels(place), -8)[0]:
            self._look(lens._replace(east=float(place[0, 0]), north=float(place[0, 1])))

    def _look(self, lens: Lens) -> None:
        self._centre, self._scale, self._framed = (lens.east, lens.north), lens.scale, None
        width, height = lens.area.width() / lens.scale, lens.area.height() / lens.scale
        self.box.setRange(QRectF(lens.east - width / 2, lens.north - height / 2, width, height), padding=0)
        self.viewport().update()

    def _resized(self) -> None:
        if self._framed is None:
            self._look(self.lens)
        else:
            self.frame(self._framed)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.viewport().update()  # For the focus ring, which is no item of the scene.

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.viewport().update()

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        painter.fillRect(rect, theme.colours().land)

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        if not self.atlas.pins:
            return
        lens = self.lens
        painter.setFont(theme.scaled_font(self.font(), 0.9))
        draw_atlas(painter, self.atlas, lens, self.arrangement, self._focus, self._selected)
        draw_scale_bar(painter, lens)
        draw_focus(painter, self)

    def _marker_at(self, point: QPointF | QPoint) -> Marker | None:
        return self.arrangement.marker_at(QPointF(point))

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            marker = self._marker_at(event.pos())
            self.tooltip_wanted.emit(marker and marker.pin, event.globalPos())
            return True
        return super().viewportEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = None if event.button() == Qt.MouseButton.RightButton else event.position()
        self._panning = False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is None or not event.buttons():
            over = self._marker_at(event.position())
            self.viewport().setCursor(
                Qt.CursorShape.PointingHandCursor if over else Qt.CursorShape.OpenHandCursor
            )
            return
        moved = event.position() - self._grip
        if self._panning or moved.manhattanLength() >= QApplication.startDragDistance():
            self._grip, self._panning = event.position(), True
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self.pan(moved.x(), moved.y())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        was_click, self._grip = self._grip is not None and not self._panning, None
        if was_click and event.button() == Qt.MouseButton.LeftButton:
            marker = self._marker_at(event.position())
            self.clicked.emit(marker and marker.pin)
        elif self._panning:
            self.viewport().setCursor(Qt.CursorShape.OpenHandCursor)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            marker = self._marker_at(event.position())
            if marker and marker.pin.visit_id:
                self.activated.emit(marker.pin)
            else:
                self.zoom(2.0, event.position())

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(ZOOM_STEP ** (event.angleDelta().y() / 200), event.position())

    def _selected_marker(self) -> Marker | None:
        chosen = (marker for marker in self.arrangement.markers if marker.pin.visit_id == self._selected)
        return next(chosen, None) if self._selected else None

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_key = event.reason() == QContextMenuEvent.Reason.Keyboard
        if marker := self._selected_marker() if by_key else self._marker_at(event.pos()):
            where = self.mapToGlobal(QPointF(marker.x, marker.y).toPoint()) if by_key else event.globalPos()
            self.menu_wanted.emit(marker.pin, where)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _PAN_KEYS:
            self.pan(*(_PIXELS_A_KEY * step for step in _PAN_KEYS[key]))
        elif key in ZOOM_KEYS:
            self.zoom(ZOOM_KEYS[key])
        elif key in (Qt.Key.Key_0, Qt.Key.Key_Home):
            self.fit_wanted.emit()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and (marker := self._selected_marker()):
            self.activated.emit(marker.pin)
        elif key == Qt.Key.Key_Escape and self._selected:
            self.clicked.emit(None)
        else:
            event.ignore()
