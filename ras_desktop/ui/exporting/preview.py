"""Shows a letter's pages exactly as they will be printed."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QScrollArea, QSizePolicy, QWidget

from ras_desktop.exporting.letters.stationery import STATIONERY, Stationery
from ras_desktop.exporting.pages import PrintedPage
from ras_desktop.ui import theme

_SPACING = 10


class Preview(QScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self._sheets = _PaperStack()
        self.setAccessibleName("Preview of the letter")
        self.setWidget(self._sheets)
        self.setWidgetResizable(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)

    @property
    def pages(self) -> list[PrintedPage]:
        return self._sheets.pages

    def show_pages(self, pages: list[PrintedPage], paper: Stationery) -> None:
        self._sheets.pages, self._sheets.paper = pages, paper
        self._sheets.updateGeometry()
        self._sheets.update()
        self.setAccessibleDescription("\n".join(page.text for page in pages))


class _PaperStack(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.pages: list[PrintedPage] = []
        self.paper = STATIONERY["a4"]
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def heightForWidth(self, width: int) -> int:
        return round(_SPACING + len(self.pages) * (self.paper.height * self._scale(width) + _SPACING))

    def paintEvent(self, event: QPaintEvent) -> None:
        scale = self._scale(self.width())
        sheet = QRectF(0, 0, self.paper.width * scale, self.paper.height * scale)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colours().border)
            painter.translate(_SPACING, _SPACING)
            for number, page in enumerate(self.pages):
                painter.fillRect(sheet, QColor("white"))
                page.paint(painter, scale)
                if number == 0:
                    window = QRectF(*(length * scale for length in self.paper.address))
                    painter.setPen(QPen(QColor("#7a9cc6"), 1, Qt.PenStyle.DashLine))
                    painter.drawRoundedRect(window.adjusted(-6, -6, 6, 3), 5, 5)
                painter.translate(0, sheet.height() + _SPACING)

    def _scale(self, width: int) -> float:
        return (width - 2 * _SPACING) / self.paper.width
