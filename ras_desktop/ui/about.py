"""The About box, and the licence notices behind it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from ras_desktop import APP_NAME, __version__
from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_label, temporary

_PURPOSE = (
    "Routes and appointment times for home care that hold when visits and journeys take longer or shorter "
    "than expected.\n\nThe program makes no network connection: client data stays on this PC."
)
_CREDITS = (
    "The method is that of Bekker, Bharti, Lan and Mandjes, “A queueing-based approach for integrated "
    "routing and appointment scheduling”.\n\n"
    "Maps that you add are © OpenStreetMap contributors, under the Open Database Licence. "
    "The window is made with Qt and PySide6, under the GNU LGPL version 3."
)


def show_about(parent: QWidget | None) -> None:
    with temporary(AboutDialog(parent)) as dialog:
        dialog.exec()


class AboutDialog(QDialog):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"About {APP_NAME}")
        self.setMinimumWidth(560)
        logo = QLabel()
        logo.setPixmap(theme.icon("app").pixmap(72, 72))
        name = plain_label(f"{APP_NAME} {__version__}")
        theme.set_role(name, "title")
        small_print = plain_label(_CREDITS)
        theme.set_role(small_print, "muted")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        licences = buttons.addButton("&Licences…", QDialogButtonBox.ButtonRole.ActionRole)
        licences.clicked.connect(self._show_licences)
        layout = QGridLayout(self)
        layout.setContentsMargins(20, 20, 20, 16)
        layout.setSpacing(14)
        layout.setColumnStretch(1, 1)
        layout.addWidget(logo, 0, 0, 3, 1, Qt.AlignmentFlag.AlignTop)
        for row, widget in enumerate((name, plain_label(_PURPOSE), small_print, buttons)):
            layout.addWidget(widget, row, 1)
        buttons.button(QDialogButtonBox.StandardButton.Close).setDefault(True)

    def _show_licences(self) -> None:
        with temporary(LicencesDialog(self)) as dialog:
            dialog.exec()


class LicencesDialog(QDialog):
    def __init__(self, parent: QWidget | None) -> None:
        from ras_desktop.licences import notices  # Kept off the path to the first window.

        super().__init__(parent)
        self.setWindowTitle("Licences")
        self.resize(780, 580)
        text = QPlainTextEdit(notices(), readOnly=True, tabChangesFocus=True)
        text.setAccessibleName("Licence notices")
        text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(text)
        layout.addWidget(buttons)
