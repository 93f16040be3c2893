"""Writes text into the little room that a chart has for it."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from ras_desktop.day.words import one_line

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
_FEWEST_LETTERS = 3
_MOST_LETTERS = 24


class Lettering:
    def __init__(self, painter: QPainter, font: QFont) -> None:
        self._painter, self._font, self._metrics = painter, font, QFontMetricsF(font)

    def width(self, text: str) -> float:
        return self._metrics.horizontalAdvance(text)

    def write(self, rect: QRectF, text: str, colour: QColor, align: Qt.AlignmentFlag = LEFT) -> None:
        """Cuts the text short if need be, and leaves it out if too little would remain to mean anything."""
        text = one_line(text)
        if self.width(text) > rect.width() + 0.5:
            text = self._metrics.elidedText(text, Qt.TextElideMode.ElideRight, rect.width())
            if len(text) <= _FEWEST_LETTERS:
                return
        self._painter.setFont(self._font)
        self._painter.setPen(colour)
        self._painter.drawText(rect, align, text)

    def shorter_name(self, name: str, width: float) -> str:
        """Drops words until the name fits, keeping the surname: `Mrs A. de Wit`, `de Wit`, `Wit`."""
        if self.width(name) <= width:
            return name
        words = name.partition(",")[0].partition("(")[0].split() or [name]
        while len(words) > 1 and self.width(" ".join(words)) > width:
            words.pop(-1 if words[-1].endswith(".") else 0)
        return " ".join(words)

    def briefest_name(self, name: str, width: float) -> str:
        """For a short bar, which has no room for an ellipsis: the surname, or its first letters."""
        short = self.shorter_name(name, width)
        if self.width(short) <= width:
            return short
        # Part of a number would be another number.
        counts = () if short[-1:].isdigit() else range(min(len(short), _MOST_LETTERS), 1, -1)
        return next((short[:count] for count in counts if self.width(short[:count]) <= width), "")
