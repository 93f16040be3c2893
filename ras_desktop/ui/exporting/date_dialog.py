"""Asks for the date of a day whose list gives none."""

import datetime

from PySide6.QtCore import QDate, QLocale, Qt
from PySide6.QtGui import QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QDialog, QDialogButtonBox, QToolButton, QVBoxLayout, QWidget

from ras_desktop.exporting.language import language
from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_label


class DateDialog(QDialog):
    def __init__(
        self, parent: QWidget | None, suggested: datetime.date | None = None, which: str = "these visits"
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Which day is this?")
        self.calendar = QCalendarWidget()
        self.calendar.setAccessibleName("Date of the visits")
        self.calendar.setLocale(QLocale("en_GB"))
        self.calendar.setFirstDayOfWeek(QLocale.system().firstDayOfWeek())
        self.calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        self.calendar.setSelectedDate(
            QDate(*suggested.timetuple()[:3]) if suggested else QDate.currentDate().addDays(1)
        )
        # Qt's red weekends and black arrows cannot be read in the dark theme.
        for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            self.calendar.setWeekdayTextFormat(weekend, QTextCharFormat())
        for name, text in (("prevmonth", "‹ Earlier"), ("nextmonth", "Later ›")):
            if arrow := self.calendar.findChild(QToolButton, f"qt_calendar_{name}"):
                arrow.setText(text)
                arrow.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self._use = buttons.addButton("", QDialogButtonBox.ButtonRole.AcceptRole)
        self._use.setDefault(True)
        theme.make_primary(self._use)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(f"The list gives no date. On which day do {which} take place?"))
        layout.addWidget(self.calendar)
        layout.addWidget(buttons)
        self.resize(440, 340)

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.calendar.activated.connect(self.accept)
        self.calendar.selectionChanged.connect(self._name_the_date)
        self._name_the_date()

    @property
    def date(self) -> datetime.date:
        chosen = self.calendar.selectedDate()
        return datetime.date(chosen.year(), chosen.month(), chosen.day())

    def _name_the_date(self) -> None:
        self._use.setText(f"Use {language('en').date(self.date)}")
