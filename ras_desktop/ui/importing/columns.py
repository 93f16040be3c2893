"""Lets the planner say what each column means, and shows the visits that come of it."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QHBoxLayout,
    QPushButton,
    QSpinBox,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ras_desktop.day import Code, Problem, Severity, Visit, clock
from ras_desktop.day.words import counted
from ras_desktop.importing.choices import Choices
from ras_desktop.importing.files.decoding import ENCODINGS
from ras_desktop.importing.layout.meanings import Meaning
from ras_desktop.importing.reading import Reading, preview, remember_layout
from ras_desktop.importing.values import Unit
from ras_desktop.ui.importing.buttons import closing_buttons
from ras_desktop.ui.importing.column_grid import ColumnGrid
from ras_desktop.ui.importing.picker import Picker
from ras_desktop.ui.importing.tables import TextModel, fit_columns, row_view
from ras_desktop.ui.importing.work import with_choices
from ras_desktop.ui.messages import label_for, menu_text, plain_label, temporary
from ras_desktop.ui.theme import set_role

_PREVIEW = ("Client", "Place", "Duration", "Earliest", "Latest", "Carers", "Skill", "Your own plan")
_SAID_ELSEWHERE = (Code.COLUMN_UNUSED, Code.UNKNOWN_WORD, Code.RULE_IN_TEXT, Code.NO_DURATION, Code.NO_VISITS)
_STAND_IN_MINUTES = 1.0  # Lets the preview show visits whose duration is asked next.


def ask_columns(parent: QWidget | None, reading: Reading) -> Reading | None:
    with temporary(ColumnsDialog(parent, reading)) as dialog:
        if not dialog.exec():
            return None
        choices, remember = dialog.answers(), dialog.remember.isChecked()
    answered = with_choices(parent, reading, choices)
    if answered and remember:
        remember_layout(answered)
    return answered


def _preview_row(visit: Visit) -> tuple[str, ...]:
    place = visit.place.label
    earliest, latest, current = (
        "" if time is None else clock(time) for time in (visit.earliest, visit.latest, visit.current_time)
    )
    duration = "asked next" if visit.duration == _STAND_IN_MINUTES else f"{visit.duration:g} min"
    own = f"{current}  {', '.join(visit.current_carers)}".strip() if visit.current_carers else ""
    return (
        visit.client.name,
        place,
        duration,
        earliest,
        latest,
        str(visit.carers_needed),
        ", ".join(visit.skills),
        own,
    )


class ColumnsDialog(QDialog):
    def __init__(self, parent: QWidget | None, reading: Reading) -> None:
        super().__init__(parent)
        self.setWindowTitle("Check the columns")
        self._reading, self._choices = reading, reading.choices
        self._shown = self._read(self._choices)
        self.sheet, self.encoding, self.header_row = Picker("Sheet"), Picker("Alphabet"), QSpinBox()
        self.grid, self.carer_grid = ColumnGrid("Columns of the visits"), ColumnGrid("Columns of the carers")
        self.tabs = QTabWidget()
        self.visits = TextModel(self, _PREVIEW)
        self._preview = row_view(self.visits, "The first visits")
        self.status, self.decline = plain_label(), QPushButton("The marked columns are &not needed")
        self.remember = QCheckBox("&Remember this for lists with the same headings")
        self.remember.setChecked(True)
        self._buttons, self.ok = closing_buttons(self, "&Use these columns")
        self._lay_out()
        self.grid.meaning_changed.connect(self._change_meaning)
        self.grid.unit_changed.connect(self._change_unit)
        self.carer_grid.meaning_changed.connect(self._read_picked)
        self.decline.clicked.connect(self._decline)
        self.tabs.currentChanged.connect(self._show_outcome)
        self._show_columns()
        self.resize(1000, 680)
        if self.carer_grid.unanswered and not self.grid.unanswered and self.ok.isEnabled():
            self.tabs.setCurrentWidget(self.carer_grid)
        unused = (each for each in self.grid.pickers.values() if each.currentData() == Meaning.NOT_NEEDED)
        if self._open_pickers or not self.ok.isEnabled():  # Or the keyboard starts on Cancel.
            next(iter(self._open_pickers or unused), self.header_row).setFocus()

    def _lay_out(self) -> None:
        set_role(self.status, "warning-banner")
        self.decline.setAutoDefault(False)
        self.tabs.setAccessibleName("Sheets")
        self.tabs.setTabBarAutoHide(True)
        self.tabs.addTab(self.grid, "")
        self.carer_grid.setParent(self)
        self.carer_grid.hide()
        middle, bottom = QHBoxLayout(), QHBoxLayout()
        middle.addWidget(self.status, 1)
        middle.addWidget(self.decline)
        bottom.addWidget(self.remember, 1)
        bottom.addWidget(self._buttons)
        layout = QVBoxLayout(self)
        layout.addLayout(self._source_row())
        layout.addWidget(self.tabs, 2)
        layout.addLayout(middle)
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
        row.addWidget(plain_label("Say what each column holds. A client and a place are needed."), 1)
        for text, widget, wanted in (
            ("&Sheet:", self.sheet, len(book.sheets) > 1),
            ("&Alphabet:", self.encoding, book.text is not None),
            ("Row with &headings:", self.header_row, True),
        ):
            if wanted:
                row.addWidget(label_for(text, widget))
            else:
                widget.hide()
            row.addWidget(widget)
        return row

    def answers(self) -> Choices:
        picked = self.grid.picked
        return replace(
            self._choices,
            columns=picked,
            carer_columns=self.carer_grid.picked if self.tabs.count() > 1 else None,
            units={column: unit for column, unit in self._choices.units.items() if column in picked},
        )

    @property
    def _open_pickers(self) -> list[Picker]:
        """Of the sheet that is shown."""
        return (self.carer_grid if self.tabs.currentIndex() else self.grid).unanswered

    def _read(self, choices: Choices) -> Reading:
        shown = preview(self._reading, choices)
        if any(problem.code is Code.NO_DURATION for problem in shown.problems):
            return preview(self._reading, replace(choices, durations={"": _STAND_IN_MINUTES}))
        return shown

    def _change_sheet(self) -> None:
        self._start_over(replace(self._choices, sheet=self.sheet.currentData(), header_row=None, day=None))

    def _change_header_row(self, number: int) -> None:
        self._start_over(replace(self._choices, header_row=number - 1))

    def _change_encoding(self) -> None:
        self._start_over(replace(self._choices, encoding=self.encoding.currentData()))

    def _start_over(self, choices: Choices) -> None:
        self._choices = replace(choices, columns=None, carer_columns=None, units={})
        self._shown = self._read(self._choices)
        self._show_columns()

    def _show_columns(self) -> None:
        table, carers = self._shown.table, self._shown.carer_table
        self.sheet.pick(table.sheet.name)
        with QSignalBlocker(self.header_row):
            self.header_row.setValue(table.header_row + 1)
        self.grid.show_table(table, self.header_row)
        with QSignalBlocker(self.tabs):
            self.tabs.removeTab(1)
            if carers and carers.rows:
                self.tabs.addTab(self.carer_grid, "")
                self.carer_grid.show_table(carers, self.tabs)
        # A hidden bar would still be the next stop for Tab, which then goes nowhere.
        policy = Qt.FocusPolicy.TabFocus if self.tabs.count() > 1 else Qt.FocusPolicy.NoFocus
        self.tabs.setFocusPolicy(policy)
        self.tabs.tabBar().setFocusPolicy(policy)
        self._show_outcome()

    def _change_meaning(self, column: int) -> None:
        self._choices = replace(
            self._choices, units={c: u for c, u in self._choices.units.items() if c != column}
        )
        self._read_picked()

    def _change_unit(self, column: int, unit: str) -> None:
        self._choices = replace(self._choices, units={**self._choices.units, column: Unit(unit)})
        self._read_picked()

    def _decline(self) -> None:
        for picker in self._open_pickers:
            picker.pick(Meaning.NOT_NEEDED)
        self._read_picked()
        if self.tabs.count() > 1 and (self.grid.unanswered or self.carer_grid.unanswered):
            self.tabs.setCurrentIndex(1 - self.tabs.currentIndex())
        else:
            self.ok.setFocus()

    def _read_picked(self) -> None:
        self._shown = self._read(self.answers())
        self._show_outcome()

    def _show_outcome(self) -> None:
        shown = self._shown
        for index, (grid, table) in enumerate(
            ((self.grid, shown.table), (self.carer_grid, shown.carer_table))
        ):
            if table and index < self.tabs.count():
                grid.show_outcome(table.units)
                count = f" ({len(grid.unanswered)} to check)" if grid.unanswered else ""
                self.tabs.setTabText(index, menu_text(table.sheet.name) + count)
        self.visits.show([_preview_row(visit) for visit in shown.day.visits])
        fit_columns(self._preview)
        self.ok.setEnabled(not shown.needs_columns and bool(self.grid.picked))
        self.decline.setVisible(bool(self._open_pickers))
        self.status.setText("\n".join(lines := self._advice()))
        self.status.setHidden(not lines)

    def _advice(self) -> list[str]:
        if self._shown.needs_columns:
            return [f"Still needed: a column for {' and for '.join(self._shown.lacking)}."]
        grave = [
            p
            for p in self._shown.problems
            if p.severity is not Severity.NOTE and p.code not in _SAID_ELSEWHERE and self._is_told(p)
        ]
        lines = [f"Cell {p.cell}: {p.message}" if p.cell else p.message for p in grave]
        if count := len(self._open_pickers):
            lines.insert(
                0,
                f"{counted(count, 'marked column')} may matter for the plan. Choose what "
                f"{'each' if count > 1 else 'it'} holds, or Not needed.",
            )
        return lines[:2]

    def _is_told(self, problem: Problem) -> bool:
        """Only what is about the sheet that is shown."""
        table = self._shown.carer_table if self.tabs.currentIndex() else self._shown.table
        return table is not None and problem.sheet in ("", table.sheet.name)
