"""The key to the timeline, drawn with the chart's own signs."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QFontMetrics, QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from ras_desktop.day.plan import LATE_BELOW
from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_tooltip
from ras_desktop.ui.views.scene import Mark, Scene
from ras_desktop.ui.views.timeline import shapes

_GAP = 14


class Entry(NamedTuple):
    name: str
    meaning: str
    draw: Callable[[QPainter, QRectF], None]
    width: int = 18


def _mark(mark: Mark, meaning: str) -> Entry:
    def draw(painter: QPainter, rect: QRectF) -> None:
        shapes.symbol(painter, mark.icon, theme.colours().text, rect.left(), rect.top(), 13)

    return Entry(mark.meaning, meaning, draw, 13)


_ALWAYS = (
    Entry(
        "Visit",
        "From its expected start to its expected end.",
        lambda p, r: shapes.box(p, r, theme.carer_colour(0)),
    ),
    Entry(
        "Travel",
        "The expected journey.",
        lambda p, r: shapes.travel(p, r, theme.blend(theme.carer_colour(0), theme.colours().surface, 0.6)),
    ),
    Entry("Carer idle", "How long the carer is expected to be early.", shapes.idle),
    Entry("Client waits", "How long after the appointment the visit is expected to start.", shapes.waiting),
    Entry(
        "Appointment",
        "The time that the client is told.",
        lambda p, r: shapes.appointment(p, r.center().x(), r.translated(0, 9)),
        8,
    ),
    Entry(
        "Likely arrival",
        "The carer arrives within this range 9 times in 10.",
        lambda p, r: shapes.arrival_range(p, r.left(), r.right(), r.center().y(), theme.colours().muted),
    ),
)
_BREAK = Entry("Break", "The carer's break.", shapes.rest)
_OVERTIME = Entry("Overtime", "Expected work after the end of the shift.", shapes.overtime)
_MARKS = {
    Mark.BROKEN: _mark(Mark.BROKEN, "Point at the visit to see which."),
    Mark.LATE: _mark(Mark.LATE, f"The chance of starting within 15 minutes is below {LATE_BELOW:.0%}."),
    Mark.PINNED: _mark(Mark.PINNED, "Planning keeps this visit's carer, its time or both."),
    Mark.DOUBLE: _mark(Mark.DOUBLE, "The visit starts when both carers are there."),
    Mark.PROMISED: _mark(Mark.PROMISED, "A letter has told the client this time."),
}


class Legend(QWidget):
    """Lists the signs that this day uses, as far as there is room. The tooltip explains them all."""

    def __init__(self) -> None:
        super().__init__()
        self.entries: list[Entry] = []
        self.setAccessibleName("Key to the timeline")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_scene(self, scene: Scene) -> None:
        self.entries = []
        if plan := scene.plan:
            used = {m for v in scene.day.visits for m in scene.marks_of(v, plan.stop_by_visit.get(v.id))}
            self.entries += _ALWAYS
            self.entries += [_BREAK] * any(route.rest for route in plan.routes)
            self.entries += [_OVERTIME] * any(route.overtime >= 1 for route in plan.routes)
            self.entries += [entry for mark, entry in _MARKS.items() if mark in used]
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(600, self.fontMetrics().height() + 7)

    def placed(self) -> list[tuple[Entry, QRectF]]:
        metrics = QFontMetrics(theme.scaled_font(self.font(), 0.9))
        placed, left = [], 0.0
        for entry in self.entries:
            rect = QRectF(left, 0, entry.width + 5 + metrics.horizontalAdvance(entry.name), self.height())
            if rect.right() <= self.width():
                placed.append((entry, rect))
            left = rect.right() + _GAP
        return placed

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(theme.scaled_font(self.font(), 0.9))
            painter.setClipRect(self.rect())
            for entry, rect in self.placed():
                entry.draw(painter, QRectF(rect.left(), self.height() // 2 - 6, entry.width, 13))
                painter.setPen(theme.colours().muted)
                painter.drawText(
                    rect, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, entry.name
                )

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            under = [entry for entry, rect in self.placed() if rect.contains(event.pos())]
            text = "\n".join(f"{entry.name}: {entry.meaning}" for entry in under or self.entries)
            QToolTip.showText(event.globalPos(), plain_tooltip(text), self)
            return True
        return super().event(event)
