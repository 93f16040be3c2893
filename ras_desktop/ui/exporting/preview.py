"""Shows pages exactly as they will be printed."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from ras_desktop.exporting.pages import PrintedPage
from ras_desktop.exporting.stationery import STATIONERY, Stationery
from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_label

_SPACING = 10


class Preview(QScrollArea):
    def __init__(self, label: str, envelope: bool = False) -> None:
        """With `envelope`, the first page shows where its window will be."""
        super().__init__()
        self._sheets = _PaperStack(envelope)
        self.caption = plain_label(wrap=False)
        theme.set_role(self.caption, "muted")
        self.setAccessibleName(label)
        self.setWidget(self._sheets)
        self.setWidgetResizable(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)

    @property
    def pages(self) -> list[PrintedPage]:
        return self._sheets.pages

    def show_pages(self, pages: list[PrintedPage], paper: Stationery, caption: str) -> None:
        self._sheets.pages, self._sheets.paper = pages, paper
        self._sheets.updateGeometry()
        self._sheets.update()
        self.caption.setText(caption)
        self.setAccessibleDescription("\n".join(page.text for page in pages))


def lay_out_with_preview(
    dialog: QDialog, choices: QLayout, preview: Preview, status: QLabel, outputs: Sequence[QPushButton]
) -> None:
    """The choices on the left, the preview on the right, and below them the ways out, the main one first."""
    close = QPushButton("Close")
    close.clicked.connect(dialog.reject)
    theme.make_primary(outputs[0])
    right, middle, bottom = QVBoxLayout(), QHBoxLayout(), QHBoxLayout()
    right.addWidget(preview.caption)
    right.addWidget(preview, 1)
    middle.addLayout(choices, 1)
    middle.addLayout(right, 1)
    bottom.addWidget(status, 1)
    for button in (*outputs, close):
        button.setAutoDefault(False)  # Enter in a field must not start the printer.
        bottom.addWidget(button)
    layout = QVBoxLayout(dialog)
    layout.addLayout(middle, 1)
    layout.addLayout(bottom)
    room = dialog.screen().availableGeometry()
    dialog.resize(min(1100, room.width() - 40), min(760, room.height() - 90))


class _PaperStack(QWidget):
    def __init__(self, envelope: bool) -> None:
        super().__init__()
        self._envelope = envelope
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
                if number == 0 and self._envelope:
                    window = QRectF(*(length * scale for length in self.paper.address))
                    painter.setPen(QPen(QColor("#7a9cc6"), 1, Qt.PenStyle.DashLine))
                    painter.drawRoundedRect(window.adjusted(-6, -6, 6, 3), 5, 5)
                painter.translate(0, sheet.height() + _SPACING)

    def _scale(self, width: int) -> float:
        return (width - 2 * _SPACING) / self.paper.width
