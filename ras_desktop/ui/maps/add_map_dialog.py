"""Says where a map comes from. The program itself never goes online."""

from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_label

DOWNLOAD_SITE = "https://download.geofabrik.de"


class AddMapDialog(QDialog):
    """Accepted when the planner is ready to choose the downloaded file."""

    def __init__(self, parent: QWidget | None, reason: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle("Add a map")
        self.site = QLineEdit(DOWNLOAD_SITE, readOnly=True)
        self.site.setAccessibleName("Web address of the map downloads")
        self.copy = QPushButton("C&opy address", autoDefault=False)
        self.copy.clicked.connect(self._copy)
        buttons = QDialogButtonBox()
        self.choose = buttons.addButton("&Choose the map file…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton("Not now" if reason else "Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        theme.make_primary(self.choose)
        heading = plain_label(reason or "Plan on the real streets of your region")
        theme.set_role(heading, "heading")
        privacy = plain_label("Addresses are looked up on this PC. Nothing is sent anywhere.")
        theme.set_role(privacy, "info-banner")
        address = QHBoxLayout()
        address.setContentsMargins(16, 0, 0, 0)
        address.addWidget(self.site, 1)
        address.addWidget(self.copy)
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        layout.addWidget(heading)
        layout.addWidget(plain_label("The map is a free download from OpenStreetMap. You add it once."))
        layout.addWidget(plain_label("1.  Open this address in your web browser:"))
        layout.addLayout(address)
        layout.addWidget(plain_label("2.  Click through to the smallest region that holds all your clients."))
        layout.addWidget(plain_label("3.  Download its file that ends in .osm.pbf, and choose it here."))
        layout.addWidget(
            plain_label("Preparing a province takes a minute or two. After that it opens at once.")
        )
        layout.addWidget(privacy)
        layout.addWidget(buttons)
        self.setMinimumWidth(540)
        self.choose.setDefault(True)
        self.choose.setFocus()

    def _copy(self) -> None:
        QApplication.clipboard().setText(DOWNLOAD_SITE)
        self.copy.setText("C&opied")
