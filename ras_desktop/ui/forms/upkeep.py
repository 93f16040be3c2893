"""Asks which backup to restore, how long to keep days, and which client to erase."""

import contextlib
import datetime
from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from ras_desktop.day.fields import require
from ras_desktop.day.words import counted, short_date
from ras_desktop.office import clock
from ras_desktop.office.record.pages import Person
from ras_desktop.storage.office_file import Backup
from ras_desktop.ui.forms.fields import ChoiceEdit
from ras_desktop.ui.forms.form import Form, FormRows, label_in_role

_MOST_WEEKS = 520


def _name_of(backup: Backup) -> str:
    """Erasing a client and moving the office change a file's time, so only one of the same day is shown."""
    with contextlib.suppress(OSError):
        written = datetime.datetime.fromtimestamp(backup.path.stat().st_mtime)
        if written.date() == backup.date:
            return ", ".join(filter(None, (f"{short_date(backup.date)} at {written:%H:%M}", backup.label)))
    return f"{short_date(backup.date)}, {backup.label or 'at the start of work'}"


class BackupForm(Form[Backup]):
    def __init__(self, parent: QWidget | None, backups: Sequence[Backup]) -> None:
        super().__init__(parent, "Restore a backup", "Restore", 460)
        rows = FormRows()
        options = [(_name_of(each), each) for each in backups]
        self.backup = rows.add("&Backup", ChoiceEdit(options, backups[0]))
        self.body.addLayout(rows)
        text = (
            "The whole office goes back to how it was then, also in who was told what. How it is now is kept "
            "as a further backup, for a week."
        )
        self.body.addWidget(label_in_role(text, "muted"))

    def read(self) -> Backup:
        backup: Backup = self.backup.value()
        return backup


class WeeksForm(Form[int]):
    def __init__(self, parent: QWidget | None, weeks: int, dates: Sequence[datetime.date]) -> None:
        super().__init__(parent, "Keep days for", "OK", 420)
        self._dates, rows = dates, FormRows()
        self.weeks = rows.add("&Weeks", QSpinBox(minimum=1, maximum=_MOST_WEEKS, value=weeks))
        self.weeks.selectAll()  # So that typing 2 does not give 213.
        self.body.addLayout(rows)
        self.outcome = label_in_role("", "muted")
        self.body.addWidget(self.outcome)
        self.weeks.valueChanged.connect(self._explain)
        self._explain()

    def _explain(self) -> None:
        first = clock.now().date() - datetime.timedelta(weeks=self.weeks.value())
        text = "An older day is erased, and so is a client who has had no visit for that long."
        if going := sum(date < first for date in self._dates):
            text += f" This erases {counted(going, 'day')} that the office has now."
        self.outcome.setText(text)

    def read(self) -> int:
        return self.weeks.value()


class EraseClientForm(Form[Person]):
    def __init__(self, parent: QWidget | None, clients: Sequence[Person]) -> None:
        super().__init__(parent, "Erase a client", "Erase", 520)
        rows = FormRows()
        lines = [(", ".join(filter(None, (c.name, c.id, c.place.label))), c) for c in clients]
        self.client = rows.add("&Client", ChoiceEdit([("Choose a client", None), *lines]))
        self.body.addLayout(rows)
        text = (
            "All the client's visits, past and to come, go from the office and from its backups. If a carer "
            "still expects one, cancel it and ring them first, while the office has the name. Your own "
            "lists, saved copies and exports stay as they are. A list that has the client brings them back."
        )
        self.body.addWidget(label_in_role(text, "muted"))
        self.sure = QCheckBox("I know that this cannot be &undone")
        self.body.addWidget(self.sure)

    def read(self) -> Person:
        client: Person | None = self.client.value()
        require(client is not None, "Choose the client to erase.")
        require(self.sure.isChecked(), "Tick the box if you are sure.")
        assert client is not None
        return client
