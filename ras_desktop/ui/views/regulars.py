"""The "Regular carers and times" dialog: see, change and erase what is remembered."""

from collections.abc import Collection
from dataclasses import replace

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QVBoxLayout, QWidget

from ras_desktop.day import Regular, clock
from ras_desktop.day.words import listed
from ras_desktop.storage.regulars import forget_regulars, remembered_regulars, set_regular
from ras_desktop.ui.desk.dates import short_date
from ras_desktop.ui.desk.regular_calls import RegularCall, regular_calls
from ras_desktop.ui.forms.fields import ChoiceEdit, ValueEdit
from ras_desktop.ui.forms.form import Form, FormRows, label_in_role
from ras_desktop.ui.forms.notation import TIME
from ras_desktop.ui.messages import ask, temporary
from ras_desktop.ui.panels.columns import TableCell, TableColumn
from ras_desktop.ui.panels.table import Table

TITLE = "Regular carers and times"
_INTRODUCTION = (
    "Remembered on this PC from plans that you saved or sent out. A later list starts from these, and Plan "
    "departs from them only where that gains enough. What you set here holds until you change or forget it."
)


def _source(call: RegularCall) -> TableCell:
    latest = call.latest
    if latest.set_by_planner:
        return TableCell("Set by you")
    return TableCell(f"The plan of {short_date(latest.date)}" if latest.date else "A plan", colour="muted")


_COLUMNS: list[TableColumn[RegularCall]] = [
    TableColumn("Client", lambda call: TableCell(call.latest.client)),
    TableColumn("Call", lambda call: TableCell(call.latest.call)),
    TableColumn("Time", lambda call: TableCell(clock(call.latest.time), call.latest.time)),
    TableColumn("Carer", lambda call: TableCell(", or ".join(map(listed, call.crews)))),
    TableColumn("From", _source),
]


def show_regulars(parent: QWidget | None, carers: Collection[str]) -> bool:
    """Returns whether anything was changed. `carers` are offered beside those who are remembered."""
    before = remembered_regulars()
    with temporary(RegularsDialog(parent, carers)) as dialog:
        dialog.exec()
    return remembered_regulars() != before


class RegularsDialog(QDialog):
    def __init__(self, parent: QWidget | None, carers: Collection[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle(TITLE)
        self._calls = regular_calls(remembered_regulars())
        remembered = (name for call in self._calls for each in call.days for name in each.carers)
        self._carers = sorted({*carers, *remembered}, key=str.casefold)
        self.search = QLineEdit(placeholderText="Search for a client or a carer", clearButtonEnabled=True)
        self.search.setAccessibleName("Search")
        self.search.textChanged.connect(self._show)
        self.table = Table(TITLE, _COLUMNS, lambda call: call)
        self.table.chosen.connect(self._enable)
        self.table.opened.connect(self._change)
        self.empty = label_in_role("Nothing is remembered yet.", "info-banner")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self._buttons = []
        for text, act in (
            ("C&hange…", self._change),
            ("&Forget this call", self._forget_call),
            ("Forget this c&lient", self._forget_client),
            ("Forget &all…", self._forget_all),
        ):
            button = buttons.addButton(text, QDialogButtonBox.ButtonRole.ResetRole)
            button.setAutoDefault(False)
            button.clicked.connect(act)
            self._buttons.append(button)
        layout = QVBoxLayout(self)
        for widget in (label_in_role(_INTRODUCTION, "muted"), self.empty, self.search, self.table, buttons):
            layout.addWidget(widget)
        self.resize(820, 560)
        self._show()
        self.table.fit_columns()

    def _show(self) -> None:
        def names(call: RegularCall) -> str:
            return " ".join((call.latest.client, *(name for crew in call.crews for name in crew))).casefold()

        wanted = self.search.text().casefold().strip()
        self.table.show_rows([call for call in self._calls if wanted in names(call)])
        self.empty.setHidden(bool(self._calls))
        self._enable()

    def _enable(self) -> None:
        for button in self._buttons[:-1]:
            button.setEnabled(self.table.selected_row() is not None)
        self._buttons[-1].setEnabled(bool(self._calls))

    def _read_again(self) -> None:
        self._calls = regular_calls(remembered_regulars())
        self._show()

    def _change(self) -> None:
        if (call := self.table.selected_row()) and (new := RegularForm(self, call, self._carers).ask()):
            set_regular(call.days, new)
            self._read_again()

    def _forget_call(self) -> None:
        if call := self.table.selected_row():
            forget_regulars(call.days)
            self._read_again()

    def _forget_client(self) -> None:
        if call := self.table.selected_row():
            forget_regulars([r for r in remembered_regulars() if r.client_key == call.latest.client_key])
            self._read_again()

    def _forget_all(self) -> None:
        if ask(self, TITLE, "Forget all regular carers and times? This cannot be undone.", "Forget all"):
            forget_regulars()
            self._read_again()


class RegularForm(Form[Regular]):
    def __init__(self, parent: QWidget | None, call: RegularCall, carers: Collection[str]) -> None:
        super().__init__(parent, "Change the regular carer and time", "OK", 380)
        self._old = call.latest
        first, second = (*call.crews[0], "", "")[:2]
        options = [("Nobody in particular", ""), *((name, name) for name in carers)]
        rows = FormRows(", ".join(filter(None, (self._old.client, self._old.call))))
        self.carer = rows.add("&Carer", ChoiceEdit(options, first))
        self.second = rows.add("&Second carer", ChoiceEdit(options, second))
        self.time = rows.add("&Time", ValueEdit(TIME, self._old.time))
        self.body.addLayout(rows)

    def read(self) -> Regular:
        carers = tuple(dict.fromkeys(filter(None, (self.carer.value(), self.second.value()))))
        return replace(self._old, carers=carers, time=self.time.required())
