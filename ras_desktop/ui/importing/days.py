"""Asks which day of a list to plan."""

import datetime
from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from ras_desktop.day.words import counted
from ras_desktop.importing.reading import Reading
from ras_desktop.importing.values.dates import date_label
from ras_desktop.ui.importing.buttons import closing_buttons
from ras_desktop.ui.importing.tables import TextModel, row_view
from ras_desktop.ui.importing.work import with_choices
from ras_desktop.ui.messages import label_for, temporary


def ask_day(parent: QWidget | None, reading: Reading) -> Reading | None:
    with temporary(DayDialog(parent, reading.days, str(reading.choices.day))) as dialog:
        day = dialog.day if dialog.exec() else None
    return with_choices(parent, reading, replace(reading.choices, day=day)) if day else None


class DayDialog(QDialog):
    def __init__(self, parent: QWidget | None, days: Mapping[str, int], current: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose the day")
        self._days = list(days)
        model = TextModel(self, ("Day", "In the list"))
        model.show([(day, counted(count, "visit")) for day, count in days.items()])
        self.view = row_view(model, "Days")
        self.view.setColumnWidth(0, 220)
        self.view.doubleClicked.connect(self.accept)
        # Planners mostly plan tomorrow. A list has either dates or only weekdays.
        today = datetime.date.today()
        coming = [date_label(today + datetime.timedelta(ahead)) for ahead in (1, 0, *range(2, 8))]
        likely = (current, *coming, coming[0].split()[0])
        self.view.selectRow(next((self._days.index(day) for day in likely if day in days), 0))
        buttons, _ = closing_buttons(self, "&Open this day")
        layout = QVBoxLayout(self)
        layout.addWidget(label_for("The list holds several days. &Which one do you want to plan?", self.view))
        layout.addWidget(self.view)
        layout.addWidget(buttons)
        self.resize(420, 340)

    @property
    def day(self) -> str:
        return self._days[self.view.currentIndex().row()]
