"""Draws the visits of the timeline, each with its client's name, and its marks and number if they fit."""

import math
from collections.abc import Collection

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from ras_desktop.day.words import one_line
from ras_desktop.ui import theme
from ras_desktop.ui.views.details import time_words
from ras_desktop.ui.views.scene import Mark, Scene
from ras_desktop.ui.views.timeline import shapes
from ras_desktop.ui.views.timeline.geometry import Geometry
from ras_desktop.ui.views.timeline.lettering import Lettering
from ras_desktop.ui.views.timeline.rows import Bar

_MARK = 12  # Pixels.


class Bars:
    def __init__(self, painter: QPainter, scene: Scene, geometry: Geometry, font: QFont) -> None:
        self._painter, self._scene = painter, scene
        self._small = Lettering(painter, theme.scaled_font(font, 0.9))
        self._cramped = 30 * geometry.scale < 3 * geometry.line  # Half an hour holds few letters.
        self._names = Lettering(painter, theme.scaled_font(font, 0.78)) if self._cramped else self._small
        self._strong = Lettering(painter, theme.scaled_font(font, 0.9, bold=True))
        self._geometry, self._line = geometry, geometry.line
        self._has_captions, self._names_below = geometry.has_captions, geometry.has_names_below
        self._colours = theme.colours()

    def draw_timing(self, placed: list[tuple[Bar, QRectF]], stressed: Collection[str]) -> None:
        """Draws around the bars of one row what each client is told, and how sure that is."""
        painter, geometry, line = self._painter, self._geometry, self._line
        caption_end = range_end = -math.inf
        soft = theme.blend(self._colours.muted, self._colours.surface, 0.7)
        for bar, rect in placed:
            if (stop := bar.stop) is None:
                return
            x = geometry.x(stop.appointment)
            shapes.waiting(
                painter, geometry.span(stop.appointment, stop.start, rect.top(), rect.height() // 2 - 2)
            )
            shapes.appointment(painter, x, rect)
            early, late = map(geometry.x, stop.arrival_range)
            overlaps = early < range_end + 2  # Then it goes a little lower, or the two would read as one.
            range_end = range_end if overlaps else late
            if bar.visit.id in stressed:
                shapes.arrival_range(painter, early, late, rect.bottom() + 4, self._colours.text, 2)
            else:
                shapes.arrival_range(painter, early, late, rect.bottom() + (5 if overlaps else 3), soft)
            if self._has_captions and x >= caption_end:
                text = time_words(stop)
                caption = QRectF(x + 5, rect.top() - line + 1, self._small.width(text) + 2, line)
                self._small.write(caption, text, self._colours.text)
                caption_end = caption.right() + 2
        if self._names_below:
            self._draw_names_below(placed)

    def _draw_names_below(self, placed: list[tuple[Bar, QRectF]]) -> None:
        """A name may run on under the next visit, whose own name then goes on a second line."""
        first_line_end = -math.inf
        for index, (bar, rect) in enumerate(placed):
            until = placed[index + 2][1].left() if index + 2 < len(placed) else self._geometry.width
            on_second_line = rect.left() < first_line_end
            top = rect.bottom() + 9 + on_second_line * self._line
            room = QRectF(rect.left() + 4, top, min(until - rect.left() - 8, 14 * self._line), self._line)
            self._painter.fillRect(QRectF(rect.left(), top + 2, 1, self._line - 4), self._colours.outline)
            name = self._small.shorter_name(one_line(bar.visit.client.name), room.width())
            self._small.write(room, name, self._colours.text)
            if not on_second_line:
                first_line_end = room.left() + min(room.width(), self._small.width(name)) + 3

    def draw(self, bar: Bar, rect: QRectF, colour: QColor | None, number: str) -> None:
        """A visit without a carer's colour is unplanned."""
        colours, line = self._colours, self._line
        ink = colours.text if colour is None else colours.on_accent
        if colour is not None:
            shapes.box(self._painter, rect, colour)
        elif self._scene.plan:
            shapes.box(self._painter, rect, colours.danger_fill, QPen(colours.danger, 1))
        else:
            shapes.box(self._painter, rect, colours.window, QPen(colours.outline, 1))
        inside = rect.adjusted(2, 0, 0, 0) if rect.width() < 3 * line else rect.adjusted(4, 0, -2, 0)
        # The words on a long visit stay in view while its start scrolls away.
        inside.setLeft(max(inside.left(), min(self._geometry.names_width + 4, inside.right() - 3 * line)))
        name = "" if self._names_below and number else one_line(bar.visit.client.name)
        lettering, surname = self._names, self._names.width(self._names.shorter_name(name, 0))
        number_width = self._strong.width(number) + 4 if number else 0.0
        marks = self._scene.marks_of(bar.visit, bar.stop)
        if name and rect.height() < 2 * line - 2:
            room = self._draw_marks(marks, rect, inside, surname, ink)
            name = lettering.briefest_name(name, room.width())
            # "3 125" would read as one number.
            if (
                name[:1].isalpha()
                and not self._cramped
                and room.width() >= lettering.width(name) + number_width
            ):
                self._strong.write(room, number, ink)
                room.setLeft(room.left() + number_width)
            lettering.write(room, name, ink)
            return
        head = (
            QRectF(inside.left(), rect.center().y() - line + 1, inside.width(), line - 1) if name else inside
        )
        self._strong.write(self._draw_marks(marks, rect, head, number_width, ink), number, ink)
        if name:
            lettering.write(head.translated(0, line - 2), lettering.briefest_name(name, head.width()), ink)

    def _draw_marks(self, marks: list[Mark], bar: QRectF, room: QRectF, needed: float, ink: QColor) -> QRectF:
        """Returns the room that is left. An alarm or a pin that would oust the words sits on the corner."""
        for index, mark in enumerate(marks):
            if room.width() >= _MARK + 1 + needed:
                top = room.center().y() - _MARK / 2
                shapes.symbol(self._painter, mark.icon, ink, room.right() - _MARK, top, _MARK)
                room = room.adjusted(0, 0, -_MARK - 1, 0)
            elif index == 0 and (mark.is_alarm or mark is Mark.PINNED):
                badge = QRectF(bar.right() - _MARK + 1, bar.top() - _MARK + 4, _MARK, _MARK)
                colour = self._colours.danger if mark.is_alarm else self._colours.text
                shapes.box(self._painter, badge, self._colours.surface, radius=_MARK / 2)
                shapes.symbol(self._painter, mark.icon, colour, badge.left(), badge.top(), _MARK)
        return room
