"""Keeps the timeline's geometry in step with its size, zoom and scroll bars."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from ras_desktop.day.words import one_line
from ras_desktop.ui.views.controls import ZOOM_STEP
from ras_desktop.ui.views.scene import Scene
from ras_desktop.ui.views.timeline.geometry import Geometry, Spot
from ras_desktop.ui.views.timeline.rows import build_rows, hours_needed

_EDGE = 14  # Pixels from the edge at which a drag starts to scroll.
_FASTEST = 24  # Pixels a step.


class ScrollingChart(QAbstractScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.scene = Scene()
        self.places = Geometry()
        self.setFrameShape(QFrame.Shape.NoFrame)
        # A bar that came and went would change the scale of the whole chart.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.horizontalScrollBar().setAccessibleName("Time of day")
        self.verticalScrollBar().setAccessibleName("Carers")

    def show_scene(self, scene: Scene) -> None:
        """The hours on view stay as they are while a day is planned and edited, unless more are needed."""
        places = self.places
        afresh = self.scene.is_another_day(scene.day)
        self.scene = scene
        places.rows = build_rows(scene)
        places.lanes = 1 + max((bar.lane for bar in places.rows[-1].bars), default=0)
        first, last = hours_needed(scene, places.rows)
        scale, left_edge = places.scale, places.minute(places.names_width)
        if afresh:
            places.first, places.last, places.zoom = first, last, 1.0
            self.verticalScrollBar().setValue(0)
        else:
            places.first, places.last = min(first, places.first), max(last, places.last)
        if places.zoom > 1:
            places.zoom *= scale / places.scale
        self._lay_out()
        self._put(left_edge, places.names_width)

    def fit(self) -> None:
        self.places.first, self.places.last = hours_needed(self.scene, self.places.rows)
        self.places.zoom = 1.0
        self._lay_out()

    def zoom(self, factor: float, x: float) -> None:
        """The time at `x` stays there."""
        minute = self.places.minute(x)
        self.places.zoom = max(1.0, min(round(self.places.zoom * factor, 6), self.places.most_zoom))
        self._lay_out()
        self._put(minute, x)

    def reveal(self, spot: Spot) -> None:
        """Scrolls no more than is needed to bring a bar into view."""
        places, bar = self.places, self.places.spot_rect(spot)
        if spot.row == places.unplanned_row:
            if not places.axis_height <= bar.top() <= places.height - bar.height():
                self.verticalScrollBar().setValue(places.most_scroll_y)
                self._scroll_by(0, min(0, places.spot_rect(spot).top() - places.axis_height - 4))
        else:
            row = places.row_rect(spot.row)
            self._scroll_by(0, _overshoot(row.top(), row.bottom(), places.axis_height, places.unplanned_top))
        self._scroll_by(_overshoot(bar.left() - 20, bar.right() + 20, places.names_width, places.width), 0)

    def scroll_towards(self, point: QPointF) -> None:
        """One step of scrolling for a drag near an edge, but not on the unplanned row or the names."""
        places = self.places
        across = _overshoot(point.x(), point.x(), places.names_width + _EDGE, places.width - _EDGE)
        down = _overshoot(point.y(), point.y(), places.axis_height + _EDGE, places.unplanned_top - _EDGE)
        if places.row_at(point.y()) == places.unplanned_row:
            down = min(0, down)
        if point.x() < places.names_width - 2 * _EDGE:
            across = 0
        self._scroll_by(max(-_FASTEST, min(across, _FASTEST)), max(-_FASTEST, min(down / 1.5, _FASTEST)))

    def _put(self, minute: float, x: float) -> None:
        self._scroll_by(self.places.x(minute) - x, 0)

    def _scroll_by(self, across: float, down: float) -> None:
        for bar, pixels in ((self.horizontalScrollBar(), across), (self.verticalScrollBar(), down)):
            bar.setValue(round(max(0, min(bar.value() + pixels, bar.maximum()))))

    def _lay_out(self) -> None:
        places, metrics = self.places, self.fontMetrics()
        places.width, places.height = self.viewport().width(), self.viewport().height()
        places.line = max(metrics.height(), round(1.35 * self.fontInfo().pixelSize()))
        widest = max((metrics.horizontalAdvance(one_line(c.name)) for c in self.scene.day.carers), default=0)
        with_status = min(widest, 9 * places.line) + metrics.horizontalAdvance("overtime") + 34
        places.names_width = max(with_status, metrics.horizontalAdvance("100% risk of overtime") + 22)
        for bar, most, page, step in (
            (self.horizontalScrollBar(), places.most_scroll_x, places.plot.width(), 30),
            (self.verticalScrollBar(), places.most_scroll_y, places.unplanned_top - places.axis_height, 20),
        ):
            bar.setRange(0, most)
            bar.setPageStep(max(step, round(page)))
            bar.setSingleStep(step)
        self.verticalScrollBar().setEnabled(places.most_scroll_y > 0)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self.places.scroll_x = self.horizontalScrollBar().value()
        self.places.scroll_y = self.verticalScrollBar().value()
        self.viewport().update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta().y()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(ZOOM_STEP ** (turn / 240), max(self.places.names_width, event.position().x()))
        elif turn and (
            event.modifiers() & Qt.KeyboardModifier.ShiftModifier or not self.places.most_scroll_y
        ):
            self._scroll_by(-turn, 0)
        else:
            super().wheelEvent(event)


def _overshoot(start: float, end: float, low: float, high: float) -> float:
    """How far to scroll for start..end to lie within low..high. If it cannot, its start does."""
    return min(start - low, max(0.0, end - high))
