"""Asks on which clock the times of the calendars are."""

import zoneinfo

from PySide6.QtCore import QTimeZone
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_label


class ZoneDialog(QDialog):
    def __init__(self, parent: QWidget | None, zone: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Calendars for carers")
        self.setMinimumWidth(460)
        self.zone = QComboBox(maxVisibleItems=16)
        self.zone.addItem(f"As this PC ({bytes(QTimeZone.systemTimeZoneId().data()).decode()})", "")
        places = (name for name in zoneinfo.available_timezones() if "/" in name and "GMT" not in name)
        # The town comes first, so that typing its name finds it.
        for town, name in sorted((name.rpartition("/")[2].replace("_", " "), name) for name in places):
            self.zone.addItem(f"{town} ({name.partition('/')[0]})", name)
        self.zone.setCurrentIndex(max(0, self.zone.findData(zone)))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        go = buttons.addButton("Choose a folder…", QDialogButtonBox.ButtonRole.AcceptRole)
        go.setDefault(True)
        theme.make_primary(go)
        form = QFormLayout(self)
        form.setSpacing(12)
        form.addRow(
            plain_label(
                "Each carer gets a file with clients' names and addresses. A calendar that synchronises "
                "sends these to its provider, so use only one that your office allows."
            )
        )
        form.addRow("&Time zone of the visits", self.zone)
        form.addRow(buttons)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
