"""Turns the program's SVG icon into the forms that each system wants."""

import sys
from pathlib import Path

from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from ras_desktop.shipped import RESOURCES

_PIXELS = 512


def write_icons(folder: Path) -> Path:
    """Writes ras-desktop.png, .ico and .icns, and returns the one for this system's executables."""
    image = QImage(_PIXELS, _PIXELS, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(RESOURCES / "icons" / "app.svg")).render(painter)
    png = folder / "ras-desktop.png"
    image.save(str(png))
    with Image.open(png) as picture:
        for suffix in (".ico", ".icns"):
            picture.save(png.with_suffix(suffix))
    return png.with_suffix(".icns" if sys.platform == "darwin" else ".ico")
