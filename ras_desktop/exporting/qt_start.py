"""Starts Qt where no window has: it cannot lay out text before."""

import sys
import threading

from ras_desktop import APP_NAME
from ras_desktop.errors import UserError


def start_qt() -> None:
    """Needs no display. A program without a window makes its first call from the main thread."""
    try:
        from PySide6.QtGui import QFontDatabase
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise UserError(
            f"A PDF needs Qt's system libraries, and one is missing ({error}). "
            "Install those that the README lists. Letters as a Word file (.docx) need none."
        ) from error
    if QApplication.instance() is None:
        if threading.current_thread() is not threading.main_thread():
            raise RuntimeError(
                "Call start_qt() in the main thread first, or Qt crashes when the program ends."
            )
        # On Windows the offscreen platform finds no fonts, and the ordinary one works without a screen.
        QApplication([APP_NAME, "-platform", "windows" if sys.platform == "win32" else "offscreen"])
    if not QFontDatabase.families():
        raise UserError(
            "A PDF needs a font, and this computer has none. Install one, such as fonts-liberation. "
            "Letters as a Word file (.docx) need none."
        )
