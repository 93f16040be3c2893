"""Edits the office's details, the logo and the paper."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QSize, Qt, Signal
from PySide6.QtGui import QImage, QImageReader, QImageWriter, QPainter
from PySide6.QtWidgets import QComboBox, QFormLayout, QHBoxLayout, QLineEdit, QPushButton, QWidget

from ras_desktop.day import Place, length_of_time
from ras_desktop.errors import UserError
from ras_desktop.exporting.settings import LEAST_RANGES, TYPE_SIZES, LetterSettings
from ras_desktop.exporting.stationery import STATIONERY
from ras_desktop.ui import theme
from ras_desktop.ui.messages import choose_file, plain_label, warn

_LOGO_PIXELS = QSize(540, 310)  # 300 dots an inch on the letter.
_PICTURES = "Pictures (*.png *.jpg *.jpeg *.svg *.gif *.bmp *.webp *.tif *.tiff)"
_LONGEST_DETAIL = 200


class OfficeTab(QWidget):
    changed = Signal()

    def __init__(self, settings: LetterSettings, office: Place) -> None:
        super().__init__()
        self._logo = settings.logo
        form = QFormLayout(self)
        self.name = self._add_field(form, "Office &name", settings.office_name)
        self.address = self._add_field(form, "&Address", settings.office_address)
        self.address.setPlaceholderText(office.text)
        self.phone = self._add_field(form, "&Telephone", settings.phone)
        self.email = self._add_field(form, "&E-mail", settings.email)

        self.choose_logo = QPushButton("Choose a &logo…", autoDefault=False)
        self.remove_logo = QPushButton("&Remove the logo", autoDefault=False)
        self.remove_logo.setEnabled(bool(self._logo))
        buttons = QHBoxLayout()
        buttons.addWidget(self.choose_logo)
        buttons.addWidget(self.remove_logo)
        buttons.addStretch()
        form.addRow("Logo", buttons)

        self.paper = QComboBox()
        for name, paper in STATIONERY.items():
            self.paper.addItem(paper.title, name)
        self.paper.setCurrentIndex(self.paper.findData(settings.paper))
        self.type_size = QComboBox()
        for size in TYPE_SIZES:
            self.type_size.addItem(f"{size} point", size)
        self.type_size.setCurrentIndex(TYPE_SIZES.index(settings.type_size))
        self.least_range = QComboBox()
        for minutes in LEAST_RANGES:
            self.least_range.addItem(f"At least {length_of_time(minutes)} wide", minutes)
        self.least_range.setCurrentIndex(LEAST_RANGES.index(settings.least_range))
        self.least_range.setToolTip(
            "The range that a letter gives for the arrival is never narrower than this"
        )
        form.addRow("Range of arr&ival", self.least_range)
        form.addRow("Paper and en&velope", self.paper)
        form.addRow("Type si&ze", self.type_size)
        hint = plain_label(
            "These are kept for next time. Fold a letter at the two marks on its left edge, and the address "
            "shows in the envelope's window. The dashed line in the preview is not printed."
        )
        theme.set_role(hint, "muted")
        form.addRow(hint)

        self.choose_logo.clicked.connect(self._choose_logo)
        self.remove_logo.clicked.connect(self._remove_logo)
        for box in (self.least_range, self.paper, self.type_size):
            box.currentIndexChanged.connect(self.changed)

    def applied_to(self, settings: LetterSettings) -> LetterSettings:
        return replace(
            settings,
            office_name=self.name.text(),
            office_address=self.address.text(),
            phone=self.phone.text(),
            email=self.email.text(),
            logo=self._logo,
            least_range=self.least_range.currentData(),
            paper=self.paper.currentData(),
            type_size=self.type_size.currentData(),
        )

    def _add_field(self, form: QFormLayout, label: str, text: str) -> QLineEdit:
        field = QLineEdit(text, maxLength=_LONGEST_DETAIL)
        field.textChanged.connect(self.changed)
        form.addRow(label, field)
        return field

    def _choose_logo(self) -> None:
        if path := choose_file(self, "Choose a logo", _PICTURES):
            try:
                self._set_logo(_as_logo(path))
            except UserError as error:
                warn(self, "Choose a logo", str(error))

    def _remove_logo(self) -> None:
        self.choose_logo.setFocus()
        self._set_logo(b"")

    def _set_logo(self, logo: bytes) -> None:
        self._logo = logo
        self.remove_logo.setEnabled(bool(logo))
        self.changed.emit()


def _as_logo(path: Path) -> bytes:
    """A small PNG on white, which every printer and Word can show and which needs the file no longer."""
    reader = QImageReader(str(path))
    reader.setDecideFormatFromContent(True)
    reader.setAutoTransform(True)
    if reader.size().isValid():
        size = reader.size().scaled(_LOGO_PIXELS, Qt.AspectRatioMode.KeepAspectRatio)
        reader.setScaledSize(size.expandedTo(QSize(1, 1)))
    picture = reader.read()
    if picture.isNull():
        raise UserError(f"{path.name} cannot be read as a picture. Choose a PNG, JPEG or SVG file.")
    picture.setDevicePixelRatio(1)  # Qt halves a picture whose name ends in @2x.
    logo = QImage(picture.size(), QImage.Format.Format_RGB32)
    logo.fill(Qt.GlobalColor.white)
    with QPainter(logo) as painter:
        painter.drawImage(0, 0, picture)
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(logo)
    return bytes(buffer.data().data())
