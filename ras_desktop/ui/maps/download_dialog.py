"""Says where a map or a postcode table comes from. The program itself never goes online."""

from dataclasses import dataclass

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

from ras_desktop.geo.doubts import POSTCODE_SITE
from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_label


@dataclass(frozen=True, kw_only=True)
class Download:
    noun: str
    heading: str
    introduction: str
    site: str
    steps: tuple[str, ...]  # After opening the site.
    afterword: str
    file_filter: str

    @property
    def title(self) -> str:
        return f"Add a {self.noun}"


MAP = Download(
    noun="map",
    heading="Plan on the real streets of your region",
    introduction="The map is a free download from OpenStreetMap. You add it once.",
    site="https://download.geofabrik.de",
    steps=(
        "Click through to the smallest region that holds all your clients.",
        "Download its file that ends in .osm.pbf, and choose it here.",
    ),
    afterword="Preparing a province takes a minute or two. After that it opens at once.",
    file_filter="OpenStreetMap maps (*.pbf);;All files (*)",
)
POSTCODES = Download(
    noun="postcode table",
    heading="Find clients by their postcode",
    introduction="A full British or Dutch postcode is near enough to plan on, also where the map lacks the "
    "house. The table is a free download from GeoNames. You add it once.",
    site=POSTCODE_SITE,
    steps=(
        "Download GB_full.csv.zip for Britain, or NL_full.csv.zip for the Netherlands.",
        "Choose that file here. There is no need to unpack it.",
    ),
    afterword="The ONS Postcode Directory works too, as does any table with the headings Postcode, Latitude "
    "and Longitude.",
    file_filter="Postcode tables (*.zip *.csv *.txt *.tsv *.gz *.xlsx);;All files (*)",
)


class DownloadDialog(QDialog):
    """Accepted when the planner is ready to choose the downloaded file, or has asked for `other` instead."""

    def __init__(
        self, parent: QWidget | None, download: Download, reason: str = "", other: Download | None = None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(download.title)
        self.site = QLineEdit(download.site, readOnly=True)
        self.site.setAccessibleName(f"Web address of the {download.noun} downloads")
        self.copy = QPushButton("C&opy address", autoDefault=False)
        self.copy.clicked.connect(self._copy)
        buttons, roles = QDialogButtonBox(), QDialogButtonBox.ButtonRole
        self.choose = buttons.addButton(f"&Choose the {download.noun} file…", roles.AcceptRole)
        buttons.addButton("Not now" if reason else "Cancel", roles.RejectRole)
        self.wants_other = False
        if other:
            self.instead = buttons.addButton(f"&Use a {other.noun} instead…", roles.ResetRole)
            self.instead.clicked.connect(self._take_other)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        theme.make_primary(self.choose)
        heading = plain_label(reason or download.heading)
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
        layout.addWidget(plain_label(download.introduction))
        layout.addWidget(plain_label("1.  Open this address in your web browser:"))
        layout.addLayout(address)
        for number, step in enumerate(download.steps, 2):
            layout.addWidget(plain_label(f"{number}.  {step}"))
        layout.addWidget(plain_label(download.afterword))
        layout.addWidget(privacy)
        layout.addWidget(buttons)
        self.setMinimumWidth(540)
        self.choose.setDefault(True)
        self.choose.setFocus()

    def _take_other(self) -> None:
        self.wants_other = True
        self.accept()

    def _copy(self) -> None:
        QApplication.clipboard().setText(self.site.text())
        self.copy.setText("C&opied")
