"""The signs of the timeline and its legend. Each has a shape of its own, and not just a colour."""

from functools import lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPainterPath, QPen

from ras_desktop.ui import theme

_AMBER = QColor("#ffc24a")


def box(
    painter: QPainter, rect: QRectF, fill: QColor | None, pen: QPen | None = None, radius: float = 3
) -> None:
    """The outline lies inside the rectangle."""
    inset = pen.widthF() / 2 if pen else 0.0
    painter.setPen(pen or Qt.PenStyle.NoPen)
    painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else QBrush(fill))
    painter.drawRoundedRect(rect.adjusted(inset, inset, -inset, -inset), radius, radius)


def symbol(painter: QPainter, name: str, colour: QColor, left: float, top: float, size: int) -> None:
    pixmap = theme.icon_pixmap(name, colour.name(), size, painter.device().devicePixelRatioF())
    painter.drawPixmap(round(left), round(top), pixmap)


def travel(painter: QPainter, rect: QRectF, colour: QColor) -> None:
    """A solid line."""
    painter.fillRect(QRectF(rect.left(), round(rect.center().y()) - 2, rect.width(), 4), colour)


def idle(painter: QPainter, rect: QRectF) -> None:
    """A dotted line."""
    if rect.width() >= 2:
        pen = QPen(theme.colours().muted, 2, Qt.PenStyle.CustomDashLine, Qt.PenCapStyle.FlatCap)
        pen.setDashPattern([1, 1.5])
        painter.setPen(pen)
        middle = round(rect.center().y())
        painter.drawLine(QLineF(rect.left() + 2, middle, rect.right(), middle))


@lru_cache(maxsize=32)
def _stripes(ink: int, ground: int, step: int, crossed: bool, ratio: float) -> QBrush:
    """Qt's own patterns are too faint on a sharp screen. The colours are RGB numbers."""
    side = round(step * ratio)
    tile = QImage(side, side, QImage.Format.Format_RGB32)
    tile.fill(ground)
    with QPainter(tile) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(ink), 1.2 * ratio))
        for left in (-side, 0, side):
            painter.drawLine(left, side, left + side, 0)
            if crossed:
                painter.drawLine(left, 0, left + side, side)
    tile.setDevicePixelRatio(ratio)
    return QBrush(tile)


def waiting(painter: QPainter, rect: QRectF) -> None:
    """A striped block, from the appointment to the expected start."""
    if rect.width() >= 1:
        colours = theme.colours()
        ground = theme.blend(_AMBER, colours.surface, 0.25 if colours.is_dark else 0.6)
        ratio = painter.device().devicePixelRatioF()
        painter.fillRect(rect, _stripes(colours.warning.rgb(), ground.rgb(), 4, False, ratio))


def overtime(painter: QPainter, rect: QRectF) -> None:
    """Cross-hatching."""
    ground, ratio = theme.colours().danger_fill, painter.device().devicePixelRatioF()
    ink = theme.blend(theme.colours().danger, ground, 0.45)
    painter.fillRect(rect, _stripes(ink.rgb(), ground.rgb(), 7, True, ratio))


def appointment(painter: QPainter, x: float, rect: QRectF) -> None:
    """A pointer that stands on the track."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.colours().text)
    x, top = round(x), rect.top()
    painter.drawPolygon([QPointF(x - 3.5, top - 5), QPointF(x + 3.5, top - 5), QPointF(x, top + 0.5)])


def arrival_range(
    painter: QPainter, left: float, right: float, y: float, colour: QColor, width: int = 1
) -> None:
    """A bracket."""
    left, right, y = round(left), round(right), round(y)
    painter.fillRect(QRectF(left, y, right - left, width), colour)
    for x in (left, right):
        painter.fillRect(QRectF(x, y - 2, width, width + 3), colour)


def rest(painter: QPainter, rect: QRectF) -> None:
    """An empty box with a cup."""
    colours = theme.colours()
    box(painter, rect, colours.window, QPen(colours.outline, 1))
    if rect.width() >= 15:
        symbol(painter, "break", colours.muted, rect.center().x() - 6.5, rect.center().y() - 7, 14)


def duty(painter: QPainter, rect: QRectF) -> None:
    """A grey box with square corners."""
    colours = theme.colours()
    box(painter, rect, theme.blend(colours.muted, colours.surface, 0.2), QPen(colours.muted, 1), radius=0)


def off_duty() -> QColor:
    colours = theme.colours()
    return theme.blend(colours.outline, colours.window, 0 if colours.is_dark else 0.2)


def link(painter: QPainter, start: QPointF, end: QPointF, colour: QColor) -> None:
    """A bow with a dot at each end, on a halo that lifts it off the bars that it crosses."""
    path = QPainterPath(start)
    path.quadTo(QPointF((start.x() + end.x()) / 2 - 12, max(start.y(), end.y()) + 12), end)
    painter.strokePath(path, QPen(theme.colours().surface, 4))
    painter.strokePath(path, QPen(colour, 2))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    for point in (start, end):
        painter.drawEllipse(point, 3, 3)


def window(painter: QPainter, rect: QRectF) -> None:
    """A tinted band with firm edges."""
    tint = QColor(theme.colours().accent)
    tint.setAlphaF(0.11)
    painter.fillRect(rect, tint)
    tint.setAlphaF(0.6)
    for x in (rect.left(), rect.right()):
        painter.fillRect(QRectF(x, rect.top(), 1, rect.height()), tint)
