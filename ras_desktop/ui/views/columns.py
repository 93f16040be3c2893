"""A small column chart of one figure across a few alternatives."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QSizePolicy

from ras_desktop.ui import theme

_MARGIN = 12


class ChartColumn(NamedTuple):
    name: str
    value: float
    written: str
    doubtful: bool = False  # Drawn hollow: the value does not tell the whole story.


class ColumnChart(QFrame):
    """Columns start at zero, so their heights can be compared."""

    clicked = Signal(int)

    def __init__(self, title: str, columns: Sequence[ChartColumn]) -> None:
        super().__init__()
        self._title, self._columns, self._selected = title, columns, -1
        theme.set_role(self, "view")
        self.setAccessibleName(title)
        self.setAccessibleDescription(", ".join(f"{column.name}: {column.written}" for column in columns))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumHeight(7 * self.fontMetrics().height())

    def select(self, index: int) -> None:
        self._selected = index
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(400, 190)

    @property
    def _slot_width(self) -> float:
        return (self.width() - 2 * _MARGIN) / len(self._columns)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = int((event.position().x() - _MARGIN) // self._slot_width)
        if 0 <= index < len(self._columns):
            self.clicked.emit(index)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        colours, line, width = theme.colours(), self.fontMetrics().height(), self._slot_width
        floor = self.height() - line - 10
        per_unit = (floor - 2 * line - 18) / (max(column.value for column in self._columns) or 1)
        with QPainter(self) as painter:
            painter.setFont(theme.scaled_font(self.font(), 1.0, bold=True))
            painter.setPen(colours.text)
            painter.drawText(QRectF(_MARGIN, 8, self.width() - _MARGIN, line), self._title)
            for index, column in enumerate(self._columns):
                chosen, left = index == self._selected, _MARGIN + index * width
                fill = theme.blend(colours.accent, colours.surface, 1.0 if chosen else 0.35)
                height, thickness = round(column.value * per_unit), round(min(46, 0.6 * width))
                rect = QRectF(round(left + (width - thickness) / 2), floor - height, thickness, height)
                painter.fillRect(rect, fill)
                if column.doubtful and height > 4:
                    painter.fillRect(rect.adjusted(2, 2, -2, 0), colours.surface)
                painter.setFont(theme.scaled_font(self.font(), 0.95, bold=chosen))
                painter.setPen(colours.text if chosen else colours.muted)
                for top, text in ((rect.top() - line - 1, column.written), (floor + 3, column.name)):
                    painter.drawText(QRectF(left, top, width, line), Qt.AlignmentFlag.AlignCenter, text)
            painter.fillRect(QRectF(_MARGIN, floor, self.width() - 2 * _MARGIN, 1), colours.outline)
