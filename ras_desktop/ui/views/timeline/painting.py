"""Draws the part of the timeline that is in view."""

import math
from collections.abc import Collection

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from ras_desktop.day import Carer, Route, clock, length_of_time
from ras_desktop.day.words import counted
from ras_desktop.ui import theme
from ras_desktop.ui.views.details import clock_span, short_length
from ras_desktop.ui.views.scene import Scene
from ras_desktop.ui.views.timeline import shapes
from ras_desktop.ui.views.timeline.bars import Bars
from ras_desktop.ui.views.timeline.geometry import Geometry
from ras_desktop.ui.views.timeline.lettering import CENTRE, RIGHT, Lettering
from ras_desktop.ui.views.timeline.links import DrawnLink, links_of
from ras_desktop.ui.views.timeline.moves import Drag
from ras_desktop.ui.views.timeline.rows import Bar, window_of

_TICK_MINUTES = (5, 10, 15, 30, 60, 120, 180, 360)
_NOTABLE_OVERTIME_CHANCE = 0.3


class Picture:
    """One painting of the chart."""

    def __init__(self, painter: QPainter, scene: Scene, geometry: Geometry, font: QFont) -> None:
        self._painter, self._scene, self._geometry = painter, scene, geometry
        self._colours = theme.colours()
        self._normal = Lettering(painter, font)
        self._small = Lettering(painter, theme.scaled_font(font, 0.9))
        self._strong = Lettering(painter, theme.scaled_font(font, 0.9, bold=True))
        self._bars = Bars(painter, scene, geometry, font)

    def draw(self, selected: Bar | None, others: Collection[str], hovered: str, drag: Drag | None) -> None:
        """`others` are the visits that are selected as well."""
        painter, geometry = self._painter, self._geometry
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(QRectF(0, 0, geometry.width, geometry.height), self._colours.surface)
        outlines = {hovered: QPen(self._colours.muted, 1)}
        if selected:
            outlines |= dict.fromkeys((selected.visit.id, *others), QPen(self._colours.text, 2))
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
        links = links_of(self._scene, geometry, selected) if selected and not drag else []
        painter.setClipRect(geometry.plot)
        for link in links:
            shapes.link(painter, link.start, link.end, link.colour)
        painter.setClipping(False)
        self._axis(selected, links)
        if drag:
            self._drag(drag)

    def _ticks(self) -> range:
        geometry = self._geometry
        least = 3.6 * geometry.line / geometry.scale
        step = next((minutes for minutes in _TICK_MINUTES if minutes >= least), math.ceil(least / 720) * 720)
        first = math.ceil(max(0, geometry.minute(geometry.names_width)) / step) * step
        return range(first, math.ceil(geometry.minute(geometry.width)), step)

    def _axis(self, selected: Bar | None, links: list[DrawnLink]) -> None:
        painter, geometry, colours = self._painter, self._geometry, self._colours
        height, left = geometry.axis_height, geometry.names_width
        painter.fillRect(QRectF(0, height - 1, geometry.width, 1), colours.border)
        painter.fillRect(
            QRectF(left - 1, 0, 1, geometry.row_rect(geometry.unplanned_row).bottom()), colours.border
        )
        taken = []
        now = self._scene.day.now
        if now is not None and left <= (x := round(geometry.x(now))) <= geometry.width:
            painter.fillRect(QRectF(x - 1, height - 4, 2, geometry.height), colours.danger)
            taken.append(self._tag(f"Now {clock(now)}", x, 2, colours.danger))
        free_from = float(left)
        for link in sorted(links, key=lambda link: link.end.x()):
            centre = max(link.end.x(), free_from + self._strong.width(link.words) / 2 + 10)
            taken.append(self._tag(link.words, centre, 2, link.colour))
            free_from = taken[-1].right()
        half = self._small.width("00:00") / 2 + 2
        for minute in self._ticks():
            rect = QRectF(geometry.x(minute) - half, 0, 2 * half, height - 1)
            if (
                left <= rect.left()
                and rect.right() <= geometry.width
                and not any(map(rect.intersects, taken))
            ):
                self._small.write(rect, clock(minute), colours.muted, CENTRE)
        if selected and (span := clock_span(*window_of(self._scene.day, selected.visit))):
            self._small.write(QRectF(10, 0, left - 14, height - 1), f"Window {span}", colours.accent)

    def _tag(self, text: str, centre: float, top: float, colour: QColor) -> QRectF:
        geometry = self._geometry
        width = min(self._strong.width(text) + 16, 24 * geometry.line)
        rect = QRectF(
            max(2, min(centre - width / 2, geometry.width - width - 2)), top, width, geometry.line + 2
        )
        shapes.box(self._painter, rect, colour, radius=4)
        self._strong.write(rect.adjusted(6, 0, -6, 0), text, self._colours.on_accent, CENTRE)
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
            self._normal.write(words, title, colour)
            self._small.write(words, str(len(row.bars) or "none"), colour, RIGHT)
            return
        routes = self._scene.routes_of(row.name)
        swatch = QRectF(8, rect.top() + 6, 4, rect.height() - 13)
        shapes.box(self._painter, swatch, self._scene.colour_of(row.name), radius=2)
        words = rect.adjusted(19, 0, -8, -1)
        status, colour = self._status(row.carer, routes)
        if geometry.has_captions:
            words.setTop(words.center().y() - geometry.line + 1)
            words.setHeight(geometry.line)
            self._small.write(words.translated(0, geometry.line - 1), status, colour)
        else:
            self._small.write(words, status, colour, RIGHT)
            words.setRight(words.right() - self._small.width(status) - 6)
        self._normal.write(words, row.name, colours.text if routes or not self._scene.plan else colours.muted)

    def _status(self, carer: Carer, routes: list[Route]) -> tuple[str, QColor]:
        """The workload, unless there is something more pressing to say."""
        roomy, colours = self._geometry.has_captions, self._colours
        if carer.absent_from is not None:
            since = f" from {clock(carer.absent_from)}" if roomy and carer.absent_from else ""
            return f"absent{since}", colours.danger
        if not routes:
            return "free" if self._scene.plan else "", colours.muted
        if (chance := max(route.overtime_chance for route in routes)) >= _NOTABLE_OVERTIME_CHANCE:
            return f"{chance:.0%} risk of overtime" if roomy else "overtime", colours.danger
        visits, workload = sum(len(route.stops) for route in routes), sum(route.workload for route in routes)
        if roomy:
            return f"{counted(visits, 'visit')} · {length_of_time(workload)}", colours.muted
        return short_length(workload), colours.muted

    def _ground(self, index: int) -> None:
        """Shades the hours in which the carer does not work."""
        geometry, colours, carer = self._geometry, self._colours, self._geometry.rows[index].carer
        if carer is None:
            return
        rect = geometry.row_rect(index)
        self._painter.fillRect(rect, shapes.off_duty())
        for shift in carer.shifts:
            ends = (shift.end, carer.absent_from, geometry.minute(geometry.width))
            end = max(shift.start, min(time for time in ends if time is not None))
            self._painter.fillRect(
                geometry.span(shift.start, end, rect.top(), rect.height()), colours.surface
            )
        self._painter.fillRect(QRectF(0, rect.bottom() - 1, rect.width(), 1), colours.grid)
        for route in self._scene.routes_of(carer.name):
            if (since := carer.shifts[route.shift].end) is not None and route.overtime >= 1:
                over = geometry.span(since, since + route.overtime, rect.top(), rect.height() - 1)
                shapes.overtime(self._painter, over)

    def _grid(self, top: float, bottom: float, selected: Bar | None) -> None:
        geometry = self._geometry
        for minute in self._ticks():
            self._painter.fillRect(
                QRectF(round(geometry.x(minute)), top, 1, bottom - top), self._colours.grid
            )
        first, last = window_of(self._scene.day, selected.visit) if selected else (None, None)
        if first is not None or last is not None:
            first = geometry.minute(0) if first is None else first
            last = max(first, geometry.minute(geometry.width + 1)) if last is None else last
            shapes.window(self._painter, geometry.span(first, last, top, bottom - top))

    def _row(self, index: int, outlines: dict[str, QPen], dragged: Bar | None) -> None:
        painter, geometry, row = self._painter, self._geometry, self._geometry.rows[index]
        colour = self._scene.colour_of(row.name) if row.carer else None
        if row.carer and colour is not None:
            for route in self._scene.routes_of(row.name):
                self._journeys(index, route, colour)
            self._duties(index, row.carer)
        seen = painter.clipBoundingRect().adjusted(-200, -4, 200, 4)
        lanes = geometry.lanes_in_view() if colour is None else range(1)
        placed = [
            (number, bar, rect)
            for number, bar in enumerate(row.bars, 1)
            if bar.lane in lanes and (rect := geometry.bar_rect(index, bar)).intersects(seen)
        ]
        self._bars.draw_timing([(bar, rect) for _, bar, rect in placed], outlines)
        for number, bar, rect in placed:
            painter.setOpacity(0.3 if bar is dragged else 1.0)
            self._bars.draw(bar, rect, colour, str(number) if bar.stop else "")
        painter.setOpacity(1.0)
        for _, bar, rect in placed:
            if pen := outlines.get(bar.visit.id):
                grow = pen.widthF() + 1
                shapes.box(painter, rect.adjusted(-grow, -grow, grow, grow), None, pen, radius=5)

    def _journeys(self, index: int, route: Route, colour: QColor) -> None:
        painter, geometry = self._painter, self._geometry
        track = geometry.track(index)
        line = theme.blend(colour, self._colours.surface, 0.6)
        for stop in route.stops:
            shapes.travel(painter, geometry.span(stop.arrival - stop.travel, stop.arrival, *track), line)
            shapes.idle(painter, geometry.span(stop.arrival, stop.start, *track))
        shapes.travel(painter, geometry.span(route.finish - route.travel_back, route.finish, *track), line)
        for pause in route.pauses:
            arrival = pause.start - pause.idle
            shapes.travel(painter, geometry.span(arrival - pause.travel, arrival, *track), line)
            shapes.idle(painter, geometry.span(arrival, pause.start, *track))
        if rest := route.rest:
            shapes.rest(painter, geometry.span(rest.start, rest.start + rest.minutes, *track))

    def _duties(self, index: int, carer: Carer) -> None:
        """Also in a shift that has no route."""
        for duty in carer.duties:
            rect = self._geometry.span(duty.start, duty.start + duty.minutes, *self._geometry.track(index))
            shapes.duty(self._painter, rect)
            self._small.write(rect.adjusted(3, 0, -2, 0), duty.title, self._colours.text)

    def _drag(self, drag: Drag) -> None:
        painter, geometry, colours = self._painter, self._geometry, self._colours
        ghost = geometry.spot_rect(drag.source)
        ghost.setWidth(min(ghost.width(), 200))
        if drag.drop and drag.drop.time is not None:
            ghost.moveLeft(geometry.x(drag.drop.time))
        else:
            ghost.moveTopLeft(drag.pointer + QPointF(10, 10))
        carer = geometry.rows[drag.source.row].name
        shapes.box(painter, ghost.adjusted(-2, -2, 2, 2), colours.surface, QPen(colours.outline, 1), radius=5)
        self._bars.draw(geometry.bar(drag.source), ghost, self._scene.colour_of(carer) if carer else None, "")
        if drag.drop is None:
            return
        row = geometry.row_rect(drag.drop.target.row)
        row.setTop(max(row.top(), geometry.axis_height))
        colour = colours.accent if drag.drop.allowed else colours.danger
        shapes.box(painter, row, None, QPen(colour, 1), radius=0)
        x = round(max(geometry.names_width, min(geometry.x(drag.drop.minute), geometry.width - 2)))
        if drag.drop.allowed and drag.drop.time is None and drag.drop.target.row != geometry.unplanned_row:
            shapes.box(
                painter, QRectF(x - 3, row.top(), 6, row.height()), colours.text, QPen(colours.surface, 1)
            )
        self._tag(drag.drop.words, x, row.top() - geometry.line - 4, colour)
