"""Lays out text on pages with Qt, and paints them on a PDF, a printer or the screen. Works in any thread.

Positions are millimetres from the page's top left corner.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QImage,
    QPagedPaintDevice,
    QPageSize,
    QPainter,
    QPdfWriter,
    QPen,
    QTextLayout,
    QTextOption,
)

from ras_desktop import APP_NAME
from ras_desktop.errors import UserError
from ras_desktop.exporting.paragraph import LINE_SPACING, Paragraph
from ras_desktop.exporting.stationery import POINTS_A_MILLIMETRE, Box, Stationery

# Qt takes font sizes in whole pixels, so text is laid out in pixels much smaller than a point.
_PIXELS_A_POINT = 4
_PIXELS = _PIXELS_A_POINT * POINTS_A_MILLIMETRE
_BASELINE = 0.95  # Below the top of the line, in ems. Fixed, so that another script does not shift a line.
_FAMILIES = ["Arial", "Liberation Sans", "Helvetica", "DejaVu Sans"]


@dataclass(frozen=True)
class PrintedLine:
    layout: QTextLayout
    number: int
    size: float

    @property
    def height(self) -> float:
        return self.size * LINE_SPACING / POINTS_A_MILLIMETRE


@dataclass
class PrintedPage:
    lines: list[tuple[PrintedLine, float, float]] = field(default_factory=list)
    shades: list[tuple[Box, str]] = field(default_factory=list)
    rules: list[tuple[float, float, float]] = field(default_factory=list)  # Left, top, length.
    pictures: list[tuple[Box, QImage]] = field(default_factory=list)

    @property
    def text(self) -> str:
        """For a screen reader."""
        return "\n".join(line.layout.text() for line, _, _ in self.lines if line.number == 0)

    def write(self, lines: Iterable[PrintedLine], left: float, top: float) -> float:
        """Returns where the next line would start."""
        for line in lines:
            self.lines.append((line, left, top))
            top += line.height
        return top

    def paint(self, painter: QPainter, pixels_a_millimetre: float) -> None:
        painter.save()
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        painter.scale(pixels_a_millimetre, pixels_a_millimetre)
        for box, colour in self.shades:
            painter.fillRect(QRectF(*box), QColor(colour))
        for box, picture in self.pictures:
            painter.drawImage(QRectF(*box), picture)
        painter.setPen(QPen(QColor("#808080"), 0.2))
        for left, top, length in self.rules:
            painter.drawLine(QPointF(left, top), QPointF(left + length, top))
        painter.setPen(QColor("black"))
        painter.scale(1 / _PIXELS, 1 / _PIXELS)
        for line, left, top in self.lines:
            text = line.layout.lineAt(line.number)
            baseline = top * _PIXELS + line.size * _PIXELS_A_POINT * _BASELINE
            text.draw(painter, QPointF(left * _PIXELS, baseline - text.ascent()))
        painter.restore()


def wrap(paragraphs: Iterable[Paragraph], width: float) -> list[PrintedLine]:
    """The lines of these paragraphs. A word that is wider than `width` is broken."""
    option = QTextOption(Qt.AlignmentFlag.AlignLeft)
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    option.setTextDirection(Qt.LayoutDirection.LeftToRight)
    option.setUseDesignMetrics(True)
    lines = []
    for paragraph in paragraphs:
        font = QFont(_FAMILIES)
        font.setPixelSize(round(paragraph.size * _PIXELS_A_POINT))
        font.setBold(paragraph.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        font.setFeature(QFont.Tag("liga"), 0)  # A search of the PDF for "fi" would miss the ligature.
        layout = QTextLayout(paragraph.text.replace("\n", "\u2028"), font)
        layout.setTextOption(option)
        layout.setCacheEnabled(True)
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width * _PIXELS)
        layout.endLayout()
        lines += [PrintedLine(layout, number, paragraph.size) for number in range(layout.lineCount())]
    return lines


def height_of(lines: Sequence[PrintedLine]) -> float:
    return sum(line.height for line in lines)


def set_paper(device: QPagedPaintDevice, paper: Stationery) -> None:
    device.setPageSize(QPageSize(QSizeF(paper.width, paper.height), QPageSize.Unit.Millimeter))
    device.setPageMargins(QMarginsF())


def paint_pages(pages: Iterable[PrintedPage], device: QPagedPaintDevice) -> None:
    painter = QPainter()
    if not painter.begin(device):
        raise UserError("Printing could not start. Check the printer, or save a PDF and print that.")
    try:
        for number, page in enumerate(pages):
            if number and not device.newPage():
                raise UserError(f"Printing stopped after page {number}. Check the printer.")
            page.paint(painter, device.logicalDpiX() / 25.4)
    finally:
        painter.end()


def as_pdf(pages: Iterable[PrintedPage], paper: Stationery, title: str) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator(APP_NAME)
    set_paper(writer, paper)
    paint_pages(pages, writer)
    del writer  # It must not outlive the buffer.
    return bytes(buffer.data().data())
