"""The signs of the timeline and its legend. Each has a shape of its own, and not just a colour."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from ras_desktop.ui import theme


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


def _hatch(painter: QPainter, rect: QRectF, colour: QColor, step: int, lean: int) -> None:
    painter.save()
    painter.setClipRect(rect, Qt.ClipOperation.IntersectClip)
    painter.setPen(QPen(colour, 1.2))
    height, seen = rect.height(), painter.clipBoundingRect()
    first = round(seen.left() - height - (seen.left() - rect.left()) % step)
    starts = range(first, round(seen.right() + height), step)
    painter.drawLines([QLineF(x, rect.bottom(), x + lean * height, rect.top()) for x in starts])
    painter.restore()


def waiting(painter: QPainter, rect: QRectF) -> None:
    """A striped block, from the appointment to the expected start."""
    if rect.width() >= 1:
        colours = theme.colours()
        painter.fillRect(
            rect, theme.blend(QColor("#ffc24a"), colours.surface, 0.25 if colours.is_dark else 0.6)
        )
        _hatch(painter, rect, colours.warning, 4, 1)


def overtime(painter: QPainter, rect: QRectF) -> None:
    """Cross-hatching."""
    colours = theme.colours()
    painter.fillRect(rect, colours.danger_fill)
    for lean in (1, -1):
        _hatch(painter, rect, theme.blend(colours.danger, colours.danger_fill, 0.45), 7, lean)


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


def window(painter: QPainter, rect: QRectF) -> None:
    """A tinted band with firm edges."""
    tint = QColor(theme.colours().accent)
    tint.setAlphaF(0.11)
    painter.fillRect(rect, tint)
    tint.setAlphaF(0.6)
    for x in (rect.left(), rect.right()):
        painter.fillRect(QRectF(x, rect.top(), 1, rect.height()), tint)
