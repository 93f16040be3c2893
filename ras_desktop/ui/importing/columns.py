"""Lets the planner say what each column means, and shows the visits that come of it."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QComboBox,
    QDialog,
    QHBoxLayout,
    QHeaderView,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ras_desktop.day import Severity, Visit, clock
from ras_desktop.importing.cells import column_letters
from ras_desktop.importing.choices import Choices
from ras_desktop.importing.fields import LABELS, REPEATABLE, Field
from ras_desktop.importing.files.decoding import ENCODINGS
from ras_desktop.importing.reading import Reading, preview, remember_layout
from ras_desktop.importing.values import Unit
from ras_desktop.importing.values.text import shown
from ras_desktop.ui.importing.buttons import closing_buttons
from ras_desktop.ui.importing.tables import TextModel, fit_columns, row_view, tidy
from ras_desktop.ui.importing.work import with_choices
from ras_desktop.ui.messages import label_for, plain_label, temporary
from ras_desktop.ui.theme import set_role

_MOST_COLUMNS = 150
_UNITS = (Unit.MINUTES, Unit.HOURS, Unit.SECONDS, Unit.HOURS_MINUTES, Unit.QUARTERS, Unit.DAYS)
_PREVIEW = ("Client", "Place", "Duration", "Earliest", "Latest", "Carers", "Skill")


def ask_columns(parent: QWidget | None, reading: Reading) -> Reading | None:
    with temporary(ColumnsDialog(parent, reading)) as dialog:
        if not dialog.exec():
            return None
        choices, remember = dialog.answers(), dialog.remember.isChecked()
    answered = with_choices(parent, reading, choices)
    if answered and remember:
        remember_layout(answered)
    return answered


class _Picker(QComboBox):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMaxVisibleItems(20)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling down the table must not change what passes under the pointer.

    def pick(self, value: str | None) -> None:
        with QSignalBlocker(self):
            self.setCurrentIndex(max(0, self.findData(value and str(value))))


def _preview_row(visit: Visit) -> tuple[str, ...]:
    place = visit.place.text or ", ".join(f"{degrees:.5f}" for degrees in visit.place.point or ())
    times = ("" if time is None else clock(time) for time in (visit.earliest, visit.latest))
    return (
        visit.client.name,
        place,
        f"{visit.duration:g} min",
        *times,
        str(visit.carers_needed),
        ", ".join(visit.skills),
    )


class ColumnsDialog(QDialog):
    def __init__(self, parent: QWidget | None, reading: Reading) -> None:
        super().__init__(parent)
        self.setWindowTitle("Check the columns")
        self._reading, self._choices = reading, reading.choices
        self._shown = preview(reading, self._choices)
        self.pickers: dict[int, _Picker] = {}
        self.units: dict[int, _Picker] = {}
        self.sheet, self.encoding, self.header_row = _Picker("Sheet"), _Picker("Alphabet"), QSpinBox()
        self.grid = QTableWidget(0, 4)
        self.visits = TextModel(self, _PREVIEW)
        self._preview = row_view(self.visits, "The first visits")
        self.status = plain_label()
        self.remember = QCheckBox("&Remember this for lists with the same headings")
        self.remember.setChecked(True)
        self._buttons, self.ok = closing_buttons(self, "&Use these columns")
        set_role(self.status, "warning-banner")
        self._lay_out()
        self._show_columns()
        self.resize(980, 660)
        if not self.ok.isEnabled():  # Or the keyboard starts on Cancel.
            unused = (picker for picker in self.pickers.values() if picker.currentData() is None)
            next(unused, self.header_row).setFocus()

    def _lay_out(self) -> None:
        self.grid.setAccessibleName("Columns")
        self.grid.setHorizontalHeaderLabels(("In your list", "First values", "Read as", "Numbers are"))
        self.grid.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.grid.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.grid.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.grid.setShowGrid(False)
        tidy(self.grid)
        self.grid.verticalHeader().setDefaultSectionSize(self.sheet.sizeHint().height() + 4)
        self.grid.horizontalHeader().setDefaultAlignment(
            Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        )
        self.grid.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        for column, width in ((0, 200), (2, 230), (3, 165)):
            self.grid.setColumnWidth(column, width)
        bottom = QHBoxLayout()
        bottom.addWidget(self.remember, 1)
        bottom.addWidget(self._buttons)
        layout = QVBoxLayout(self)
        layout.addLayout(self._source_row())
        layout.addWidget(self.grid, 2)
        layout.addWidget(self.status)
        layout.addWidget(label_for("The first &visits, as they will be read:", self._preview))
        layout.addWidget(self._preview, 1)
        layout.addLayout(bottom)

    def _source_row(self) -> QHBoxLayout:
        book = self._reading.book
        for sheet in book.sheets:
            self.sheet.addItem(sheet.name, sheet.name)
        self.encoding.addItem("Find out", None)
        for encoding, name in ENCODINGS.items():
            self.encoding.addItem(name, encoding)
        self.encoding.pick(self._choices.encoding)
        self.header_row.setRange(0, 200)
        self.header_row.setSpecialValueText("None")
        self.header_row.setMinimumWidth(80)
        self.sheet.currentIndexChanged.connect(self._change_sheet)
        self.header_row.valueChanged.connect(self._change_header_row)
        self.encoding.currentIndexChanged.connect(self._change_encoding)
        row = QHBoxLayout()
        row.addWidget(
            plain_label("Say what each column holds. A client, a place and a duration are needed."), 1
        )
        for text, widget, wanted in (
            ("&Sheet:", self.sheet, len(book.sheets) > 1),
            ("&Alphabet:", self.encoding, book.text is not None),
            ("Row with &headings:", self.header_row, True),
        ):
            if wanted:
                row.addWidget(label_for(text, widget))
            row.addWidget(widget)
            widget.setHidden(not wanted)
        return row

    def answers(self) -> Choices:
        return replace(self._choices, columns=self._picked(), units=self._units())

    def _picked(self) -> dict[int, Field]:
        return {
            column: Field(data) for column, picker in self.pickers.items() if (data := picker.currentData())
        }

    def _units(self) -> dict[int, Unit]:
        picked = self._picked()
        return {column: unit for column, unit in self._choices.units.items() if column in picked}

    def _change_sheet(self) -> None:
        self._start_over(replace(self._choices, sheet=self.sheet.currentData(), header_row=None, day=None))

    def _change_header_row(self, number: int) -> None:
        self._start_over(replace(self._choices, header_row=number - 1))

    def _change_encoding(self) -> None:
        self._start_over(replace(self._choices, encoding=self.encoding.currentData()))

    def _start_over(self, choices: Choices) -> None:
        self._choices = replace(choices, columns=None, units={})
        self._shown = preview(self._reading, self._choices)
        self._show_columns()

    def _show_columns(self) -> None:
        table = self._shown.table
        self.sheet.pick(table.sheet.name)
        with QSignalBlocker(self.header_row):
            self.header_row.setValue(table.header_row + 1)
        columns = [c for c, heading in enumerate(table.headings) if heading or table.cells(c, 1)][
            :_MOST_COLUMNS
        ]
        self.pickers, self.units = {}, {}
        self.grid.setRowCount(0)
        self.grid.setRowCount(len(columns))
        self.grid.setVerticalHeaderLabels([column_letters(column) for column in columns])
        before: QWidget = self.header_row
        for line, column in enumerate(columns):
            values = "  ·  ".join(" ".join(shown(cell).split())[:40] for cell in table.cells(column, 4))
            self.grid.setItem(line, 0, QTableWidgetItem(table.title(column)))
            self.grid.setItem(line, 1, QTableWidgetItem(values))
            picker = self.pickers[column] = _Picker(f"Read {table.title(column)} as")
            picker.addItem("Not used", None)
            for field, label in LABELS.items():
                picker.addItem(label, str(field))
            picker.pick(table.columns.get(column))
            picker.currentIndexChanged.connect(self._change_field)
            unit = self.units[column] = _Picker(f"Unit of {table.title(column)}")
            for choice in _UNITS:
                unit.addItem(str(choice), str(choice))
            unit.activated.connect(self._change_unit)
            for place, widget in ((2, picker), (3, unit)):
                holder = QWidget()  # The table would show a hidden widget of its own again.
                QHBoxLayout(holder).addWidget(widget)
                holder.layout().setContentsMargins(2, 2, 2, 2)  # type: ignore[union-attr]
                self.grid.setCellWidget(line, place, holder)
                QWidget.setTabOrder(before, widget)
                before = widget
        self._show_outcome()

    def _change_field(self) -> None:
        column, picker = next(item for item in self.pickers.items() if item[1] is self.sender())
        for other in self.pickers.values():
            if other is not picker and other.currentData() == picker.currentData() not in REPEATABLE:
                other.pick(None)
        self._choices = replace(
            self._choices, units={c: u for c, u in self._choices.units.items() if c != column}
        )
        self._read_picked()

    def _change_unit(self) -> None:
        column, unit = next(item for item in self.units.items() if item[1] is self.sender())
        self._choices = replace(
            self._choices, units={**self._choices.units, column: Unit(unit.currentData())}
        )
        self._read_picked()

    def _read_picked(self) -> None:
        self._shown = preview(self._reading, self.answers())
        self._show_outcome()

    def _show_outcome(self) -> None:
        shown_now, picked = self._shown, self._picked()
        for column, unit in self.units.items():
            unit.setHidden(picked.get(column) not in (Field.DURATION, Field.SPREAD))
            unit.pick(shown_now.table.units.get(column))
        self.visits.show([_preview_row(visit) for visit in shown_now.day.visits])
        fit_columns(self._preview)
        self.ok.setEnabled(not shown_now.needs_columns and bool(picked))
        if shown_now.needs_columns:
            lines = [f"Still needed: a column for {' and for '.join(shown_now.lacking)}."]
        else:
            grave = [problem for problem in shown_now.problems if problem.severity is not Severity.NOTE]
            lines = [f"Cell {p.cell}: {p.message}" if p.cell else p.message for p in grave[:2]]
        self.status.setText("\n".join(lines))
        self.status.setHidden(not lines)
