"""Draws the part of the timeline that is in view."""

import math

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from ras_desktop.day import Carer, Route, clock, length_of_time
from ras_desktop.ui import theme
from ras_desktop.ui.views.details import clock_span, count, one_line, short_length
from ras_desktop.ui.views.scene import Scene
from ras_desktop.ui.views.timeline import shapes
from ras_desktop.ui.views.timeline.geometry import Geometry
from ras_desktop.ui.views.timeline.moves import Drag
from ras_desktop.ui.views.timeline.rows import Bar, window_of

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_CENTRE = Qt.AlignmentFlag.AlignCenter
_TICK_MINUTES = (5, 10, 15, 30, 60, 120, 180, 360)
_NOTABLE_OVERTIME_CHANCE = 0.3
_MARK = 12


class Picture:
    """One painting of the chart."""

    def __init__(self, painter: QPainter, scene: Scene, geometry: Geometry, font: QFont) -> None:
        self._painter, self._scene, self._geometry = painter, scene, geometry
        self._colours = theme.colours()
        self._normal = font
        self._small = theme.scaled_font(font, 0.9)
        self._strong = theme.scaled_font(font, 0.9, bold=True)

    def draw(self, selected: Bar | None, hovered: str, drag: Drag | None, has_focus: bool) -> None:
        painter, geometry = self._painter, self._geometry
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(QRectF(0, 0, geometry.width, geometry.height), self._colours.surface)
        outlines = {hovered: QPen(self._colours.muted, 1)}
        if selected:
            outlines[selected.visit.id] = QPen(self._colours.text if has_focus else self._colours.muted, 2)
        for rows, top, bottom in (
            (geometry.carer_rows_in_view(), geometry.axis_height, geometry.unplanned_top),
            ([geometry.unplanned_row], max(geometry.axis_height, geometry.unplanned_top), geometry.height),
        ):
            area = QRectF(0, top, geometry.width, max(0, bottom - top))
            painter.setClipRect(area)
            for row in rows:
                self._name(row, is_target=bool(drag and drag.drop and drag.drop.target.row == row))
            painter.setClipRect(area.intersected(geometry.plot))
            for row in rows:
                self._ground(row)
            self._grid(top, min(bottom, geometry.row_rect(geometry.unplanned_row).bottom()), selected)
            for row in rows:
                self._row(row, outlines, dragged=geometry.bar(drag.source) if drag else None)
        painter.setClipping(False)
        self._axis(selected)
        if drag:
            self._drag(drag)

    def _text(
        self, rect: QRectF, text: str, colour: QColor, font: QFont, align: Qt.AlignmentFlag = _LEFT
    ) -> None:
        shown = QFontMetricsF(font).elidedText(one_line(text), Qt.TextElideMode.ElideRight, rect.width())
        if len(shown.rstrip("…")) >= min(2, len(text)):
            self._painter.setFont(font)
            self._painter.setPen(colour)
            self._painter.drawText(rect, align, shown)

    def _ticks(self) -> range:
        geometry = self._geometry
        least = 3.6 * geometry.line / geometry.scale
        step = next((minutes for minutes in _TICK_MINUTES if minutes >= least), math.ceil(least / 720) * 720)
        first = math.ceil(max(0, geometry.minute(geometry.names_width)) / step) * step
        return range(first, math.ceil(geometry.minute(geometry.width)), step)

    def _axis(self, selected: Bar | None) -> None:
        painter, geometry, colours = self._painter, self._geometry, self._colours
        height, left = geometry.axis_height, geometry.names_width
        painter.fillRect(QRectF(0, height - 1, geometry.width, 1), colours.border)
        painter.fillRect(
            QRectF(left - 1, 0, 1, geometry.row_rect(geometry.unplanned_row).bottom()), colours.border
        )
        taken = QRectF()
        now = self._scene.day.now
        if now is not None and left <= (x := round(geometry.x(now))) <= geometry.width:
            painter.fillRect(QRectF(x - 1, height - 4, 2, geometry.height), colours.danger)
            taken = self._tag(f"Now {clock(now)}", x, 2, colours.danger)
        half = QFontMetricsF(self._small).horizontalAdvance("00:00") / 2 + 2
        for minute in self._ticks():
            rect = QRectF(geometry.x(minute) - half, 0, 2 * half, height - 1)
            if left <= rect.left() and rect.right() <= geometry.width and not rect.intersects(taken):
                self._text(rect, clock(minute), colours.muted, self._small, _CENTRE)
        if selected and (span := clock_span(*window_of(selected.visit))):
            self._text(QRectF(10, 0, left - 14, height - 1), f"Window {span}", colours.accent, self._small)

    def _tag(self, text: str, centre: float, top: float, colour: QColor) -> QRectF:
        geometry = self._geometry
        width = min(QFontMetricsF(self._strong).horizontalAdvance(text) + 16, 24 * geometry.line)
        rect = QRectF(
            max(2, min(centre - width / 2, geometry.width - width - 2)), top, width, geometry.line + 2
        )
        shapes.box(self._painter, rect, colour, radius=4)
        self._text(rect.adjusted(6, 0, -6, 0), text, self._colours.on_accent, self._strong, _CENTRE)
        return rect

    def _name(self, index: int, is_target: bool) -> None:
        geometry, colours, row = self._geometry, self._colours, self._geometry.rows[index]
        rect = geometry.row_rect(index)
        rect.setWidth(geometry.names_width)
        if is_target:
            self._painter.fillRect(rect, colours.selection)
        self._painter.fillRect(QRectF(0, rect.bottom() - 1, rect.width(), 1), colours.grid)
        if row.carer is None:
            self._painter.fillRect(QRectF(0, rect.top(), geometry.width, 1), colours.border)
            title = "Unplanned" if self._scene.plan else "To be planned"
            colour = colours.danger if row.bars and self._scene.plan else colours.muted
            words = QRectF(
                10, max(rect.top(), geometry.axis_height), rect.width() - 18, geometry.lane_height + 5
            )
            self._text(words, title, colour, self._normal)
            self._text(words, str(len(row.bars) or "none"), colour, self._small, _RIGHT)
            return
        route = self._scene.route_of(row.name)
        swatch = QRectF(8, rect.top() + 6, 4, rect.height() - 13)
        shapes.box(self._painter, swatch, self._scene.colour_of(row.name), radius=2)
        words = rect.adjusted(19, 0, -8, -1)
        status = self._status(row.carer, route)
        at_risk = route is not None and route.overtime_chance >= _NOTABLE_OVERTIME_CHANCE
        colour = colours.danger if at_risk or row.carer.absent_from is not None else colours.muted
        if geometry.has_captions:
            words.setTop(words.center().y() - geometry.line)
            words.setHeight(geometry.line)
            self._text(words.translated(0, geometry.line), status, colour, self._small)
        else:
            self._text(words, status, colour, self._small, _RIGHT)
            words.setRight(words.right() - QFontMetricsF(self._small).horizontalAdvance(status) - 6)
        self._text(
            words, row.name, colours.text if route or not self._scene.plan else colours.muted, self._normal
        )

    def _status(self, carer: Carer, route: Route | None) -> str:
        if route is None:
            return "absent" if carer.absent_from is not None else "free" if self._scene.plan else ""
        if self._geometry.has_captions:
            return f"{count(len(route.stops), 'visit')} · {length_of_time(route.workload)}"
        return short_length(route.workload)

    def _ground(self, index: int) -> None:
        """Shades the hours in which the carer does not work."""
        geometry, colours, carer = self._geometry, self._colours, self._geometry.rows[index].carer
        if carer is None:
            return
        rect = geometry.row_rect(index)
        self._painter.fillRect(
            rect, theme.blend(colours.outline, colours.window, 0 if colours.is_dark else 0.12)
        )
        ends = (carer.shift_end, carer.absent_from, geometry.minute(geometry.width))
        end = max(carer.shift_start, min(time for time in ends if time is not None))
        self._painter.fillRect(
            geometry.span(carer.shift_start, end, rect.top(), rect.height()), colours.surface
        )
        self._painter.fillRect(QRectF(0, rect.bottom() - 1, rect.width(), 1), colours.grid)
        route = self._scene.route_of(carer.name)
        if route and carer.shift_end is not None and route.overtime >= 1:
            over = geometry.span(
                carer.shift_end, carer.shift_end + route.overtime, rect.top(), rect.height() - 1
            )
            shapes.overtime(self._painter, over)

    def _grid(self, top: float, bottom: float, selected: Bar | None) -> None:
        geometry = self._geometry
        for minute in self._ticks():
            self._painter.fillRect(
                QRectF(round(geometry.x(minute)), top, 1, bottom - top), self._colours.grid
            )
        first, last = window_of(selected.visit) if selected else (None, None)
        if first is not None or last is not None:
            first = geometry.minute(0) if first is None else first
            last = max(first, geometry.minute(geometry.width + 1)) if last is None else last
            shapes.window(self._painter, geometry.span(first, last, top, bottom - top))

    def _row(self, index: int, outlines: dict[str, QPen], dragged: Bar | None) -> None:
        painter, geometry, row = self._painter, self._geometry, self._geometry.rows[index]
        colour = self._scene.colour_of(row.name) if row.carer else None
        if colour is not None and (route := self._scene.route_of(row.name)):
            self._journeys(index, route, colour)
        seen = painter.clipBoundingRect().adjusted(-200, -4, 200, 4)
        lanes = range(int((seen.top() - geometry.unplanned_top) // geometry.lane_height) - 1, geometry.lanes)
        last_lane = (seen.bottom() - geometry.unplanned_top) / geometry.lane_height
        caption_end = -math.inf
        for position, bar in enumerate(row.bars):
            if colour is None and not (bar.lane in lanes and bar.lane <= last_lane):
                continue
            rect = geometry.bar_rect(index, bar)
            if not rect.intersects(seen):
                continue
            painter.setOpacity(0.3 if bar is dragged else 1.0)
            if bar.stop:
                caption_end = self._promise(bar, rect, caption_end)
            self._bar(bar, rect, colour, position + 1)
            if pen := outlines.get(bar.visit.id):
                grow = pen.widthF() + 1
                shapes.box(painter, rect.adjusted(-grow, -grow, grow, grow), None, pen, radius=5)
        painter.setOpacity(1.0)

    def _journeys(self, index: int, route: Route, colour: QColor) -> None:
        painter, geometry = self._painter, self._geometry
        track = geometry.track(index)
        line = theme.blend(colour, self._colours.surface, 0.6)
        for stop in route.stops:
            shapes.travel(painter, geometry.span(stop.arrival - stop.travel, stop.arrival, *track), line)
            shapes.idle(painter, geometry.span(stop.arrival, stop.start, *track))
        shapes.travel(painter, geometry.span(route.finish - route.travel_back, route.finish, *track), line)
        if rest := route.rest:
            shapes.idle(painter, geometry.span(rest.start - rest.idle, rest.start, *track))
            shapes.rest(painter, geometry.span(rest.start, rest.start + rest.minutes, *track))

    def _promise(self, bar: Bar, rect: QRectF, caption_end: float) -> float:
        """Draws what the client is told and how sure it is. Returns where the row's captions now end."""
        painter, geometry, stop = self._painter, self._geometry, bar.stop
        assert stop is not None
        x = geometry.x(stop.appointment)
        height = max(6, rect.height() // 2 - 3)
        shapes.waiting(painter, geometry.span(stop.appointment, stop.start, rect.top(), height))
        shapes.appointment(painter, x, rect)
        early, late = stop.arrival_range
        shapes.arrival_range(
            painter, geometry.x(early), geometry.x(late), rect.bottom() + 2 + geometry.has_captions
        )
        if not geometry.has_captions or x + 5 < caption_end:
            return caption_end
        text = clock(stop.appointment)
        width = QFontMetricsF(self._small).horizontalAdvance(text) + 2
        caption = QRectF(x + 5, rect.top() - geometry.line - 1, width, geometry.line)
        self._text(caption, text, self._colours.text, self._small)
        return caption.right() + 8

    def _bar(self, bar: Bar, rect: QRectF, colour: QColor | None, number: int | None) -> None:
        painter, colours, line = self._painter, self._colours, self._geometry.line
        if colour is not None:
            ink = colours.on_accent
            shapes.box(painter, rect, colour)
        else:
            ink, number = colours.text, None
            fill, edge = (
                (colours.danger_fill, colours.danger)
                if self._scene.plan
                else (colours.window, colours.outline)
            )
            shapes.box(painter, rect, fill, QPen(edge, 1))
        tall = rect.height() >= 2 * line - 2
        label = str(number or "")
        label_width = QFontMetricsF(self._strong).horizontalAdvance(label) + 1 if label else 0
        inside = rect.adjusted(4, 0, -2, 0)
        inside.setLeft(max(inside.left(), min(self._geometry.names_width + 4, inside.right() - 3 * line)))
        head = (
            QRectF(inside.left(), rect.center().y() - line + 1, inside.width(), line - 1) if tall else inside
        )
        marks = self._scene.marks_of(bar.visit, bar.stop)
        for mark in marks:
            # Alarms show on the narrowest bar too, and a pin goes before the number.
            if mark.is_alarm and head.width() < label_width + _MARK + 2:
                left = rect.center().x() - 6.5 + (7 if mark is not marks[0] else 0)
                shapes.symbol(painter, mark.icon, ink, left, rect.center().y() - 6.5, _MARK + 1)
                label, head = "", QRectF()
            elif head.width() >= _MARK + (
                label_width if mark is not marks[0] or mark.icon == "check" else -4
            ):
                shapes.symbol(
                    painter, mark.icon, ink, head.right() - _MARK, head.center().y() - _MARK / 2, _MARK
                )
                head = head.adjusted(0, 0, -_MARK - 1, 0)
        if label and head.width() >= label_width:
            self._text(head, label, ink, self._strong)
        elif label and head.right() == inside.right() and rect.width() >= label_width:
            self._text(rect, label, ink, self._strong, _CENTRE)
        name = QRectF(inside.left(), rect.center().y() - 1, inside.width(), line) if tall else head
        name = name if tall or not label else name.adjusted(label_width + 3, 0, 0, 0)
        if name.width() >= 1.6 * line:
            self._text(name, bar.visit.client, ink, self._small)

    def _drag(self, drag: Drag) -> None:
        painter, geometry, colours = self._painter, self._geometry, self._colours
        ghost = geometry.spot_rect(drag.source)
        ghost.setWidth(min(ghost.width(), 200))
        ghost.moveCenter(drag.pointer)
        carer = geometry.rows[drag.source.row].name
        painter.setOpacity(0.8)
        self._bar(geometry.bar(drag.source), ghost, self._scene.colour_of(carer) if carer else None, None)
        painter.setOpacity(1.0)
        if drag.drop is None:
            return
        row = geometry.row_rect(drag.drop.target.row)
        row.setTop(max(row.top(), geometry.axis_height))
        colour = colours.accent if drag.drop.allowed else colours.danger
        shapes.box(painter, row, None, QPen(colour, 1), radius=0)
        x = round(max(geometry.names_width, min(geometry.x(drag.drop.minute), geometry.width - 2)))
        if drag.drop.allowed and drag.drop.target.row != geometry.unplanned_row:
            shapes.box(
                painter, QRectF(x - 3, row.top(), 6, row.height()), colours.text, QPen(colours.surface, 1)
            )
        self._tag(drag.drop.words, x, row.top() - geometry.line - 4, colour)
