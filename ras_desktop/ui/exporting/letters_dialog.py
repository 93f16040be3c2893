"""Chooses, words, previews and issues the letters."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QTabWidget, QVBoxLayout, QWidget

from ras_desktop.day import Day, Plan
from ras_desktop.day.promises import ChangeKind
from ras_desktop.day.words import counted
from ras_desktop.errors import UserError
from ras_desktop.exporting.itinerary import day_title
from ras_desktop.exporting.letters import write_letter_files, write_letters
from ras_desktop.exporting.letters.compose import Composer
from ras_desktop.exporting.letters.contents import LetterContent
from ras_desktop.exporting.letters.layout import LetterLayout
from ras_desktop.exporting.letters.settings import LetterSettings, store_settings, stored_settings
from ras_desktop.exporting.letters.writing import letter_files
from ras_desktop.task import Task
from ras_desktop.ui import theme
from ras_desktop.ui.exporting.clients_tab import ClientsTab
from ras_desktop.ui.exporting.office_tab import OfficeTab
from ras_desktop.ui.exporting.preview import Preview
from ras_desktop.ui.exporting.saving import save_file, save_in_folder
from ras_desktop.ui.exporting.wording_tab import WordingTab
from ras_desktop.ui.messages import plain_label

_FAULT_LINES_SHOWN = 4
_FAULT_LENGTH_SHOWN = 180


class LettersDialog(QDialog):
    """Accepted once the letters of `clients.chosen()` are printed or saved. Settings are kept either way."""

    def __init__(self, parent: QWidget | None, day: Day, plan: Plan, changed_only: bool = False) -> None:
        super().__init__(parent)
        self._day, self._plan = day, plan
        self._name = "changed letters" if changed_only else "letters"
        self._stored = stored_settings()
        self.saved: Path | None = None  # The file or the folder. None if the letters were printed.
        self.setWindowTitle(f"{self._name.capitalize()} for {day_title(day)}")

        self.clients = ClientsTab(day, plan, changed_only)
        self.wording = WordingTab(self._stored)
        self.office = OfficeTab(self._stored, day.settings.office)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Clients, wording and office")
        self.tabs.addTab(self.clients, "&Clients")
        self.tabs.addTab(self.wording, "Wordin&g and language")
        self.tabs.addTab(self.office, "&Office and paper")
        if not self._stored.office_name and not changed_only:
            self.tabs.setCurrentWidget(self.office)
        self.preview = Preview()
        self.faults = plain_label()
        theme.set_role(self.faults, "danger-banner")
        self._caption = plain_label(wrap=False)
        theme.set_role(self._caption, "muted")
        self.status = plain_label()

        self.print_button = QPushButton("&Print…")
        self.pdf_button = QPushButton("&Save as PDF…")
        self.files_button = QPushButton("One PD&F per client…")
        self.word_button = QPushButton("Save for &Word…")
        self._outputs = (self.print_button, self.pdf_button, self.files_button, self.word_button)
        self._lay_out()

        for tab in (self.clients, self.wording, self.office):
            tab.changed.connect(self._refresh)
        self.tabs.currentChanged.connect(self._refresh)
        self.print_button.clicked.connect(self._print)
        self.pdf_button.clicked.connect(self._save_pdf)
        self.files_button.clicked.connect(self._save_files)
        self.word_button.clicked.connect(self._save_word)
        self._refresh()

    @property
    def settings(self) -> LetterSettings:
        code = self.wording.language.currentData()
        return self.office.applied_to(LetterSettings(code, wording=dict(self.wording.wording)))

    def done(self, result: int) -> None:
        self._keep_settings()
        super().done(result)

    def _lay_out(self) -> None:
        close = QPushButton("Close")
        close.clicked.connect(self.reject)
        theme.make_primary(self.print_button)
        left, right, middle, bottom = QVBoxLayout(), QVBoxLayout(), QHBoxLayout(), QHBoxLayout()
        left.addWidget(self.tabs, 1)
        left.addWidget(self.faults)
        right.addWidget(self._caption)
        right.addWidget(self.preview, 1)
        middle.addLayout(left, 1)
        middle.addLayout(right, 1)
        bottom.addWidget(self.status, 1)
        for button in (*self._outputs, close):
            button.setAutoDefault(False)  # Enter in a field must not start the printer.
            bottom.addWidget(button)
        layout = QVBoxLayout(self)
        layout.addLayout(middle, 1)
        layout.addLayout(bottom)
        room = self.screen().availableGeometry()
        self.resize(min(1100, room.width() - 40), min(760, room.height() - 90))

    def _refresh(self) -> None:
        count = len(self.clients.chosen())
        self.status.setText(
            f"{counted(count, 'letter')}. Once printed or saved, the times count as promised."
        )
        fault = ""
        try:
            composer = Composer(self._day, self.settings)
        except UserError as error:
            fault = str(error)
            self._caption.setText("The preview waits until the wording is put right")
        else:
            content = self._previewed()
            pages = LetterLayout(composer).pages(composer.letter(content))
            self.preview.show_pages(pages, composer.settings.stationery)
            kind = "Preview" if content is self.clients.current else "Made-up example of this text"
            self._caption.setText(f"{kind}: {counted(len(pages), 'page')}")
        lines = fault.split("\n")[:_FAULT_LINES_SHOWN]
        self.faults.setText("\n".join(line[:_FAULT_LENGTH_SHOWN] for line in lines))
        self.faults.setVisible(bool(fault))
        for button in self._outputs:
            button.setEnabled(count > 0 and not fault)

    def _previewed(self) -> LetterContent:
        """The selected client's, turned into an example if that letter does not use the text being edited."""
        content = self.clients.current
        part = self.wording.part.currentData() if self.tabs.currentWidget() is self.wording else None
        visits = content.appointments
        if part == "change" and not content.replaces_a_letter:
            moved = replace(visits[0], change=ChangeKind.TIME, told_time=visits[0].time + 30)
            return replace(content, appointments=(moved, *visits[1:]))
        if part == "letter" and content.replaces_a_letter:
            unchanged = tuple(replace(visit, change=None) for visit in visits)
            return replace(content, appointments=unchanged, cancelled=(), postponed=())
        return content

    def _keep_settings(self) -> LetterSettings:
        settings = self.settings
        store_settings(settings, before=self._stored)
        self._stored = settings
        return settings

    def _print(self) -> None:
        from ras_desktop.ui.exporting.printing import print_letters

        keys = self.clients.chosen()
        chosen = [content for content in self.clients.contents if content.client_key in keys]
        if print_letters(self, Composer(self._day, self._keep_settings()), chosen):
            self.accept()

    def _save_pdf(self) -> None:
        self._save(".pdf")

    def _save_word(self) -> None:
        self._save(".docx")

    def _save(self, suffix: str) -> None:
        day, plan, keys, settings = self._day, self._plan, self.clients.chosen(), self._keep_settings()

        def write(path: Path, task: Task) -> None:
            write_letters(day, plan, path, keys, task, settings=settings)

        self.saved = save_file(self, "Save letters", day, self._name, suffix, write)
        if self.saved:
            self.accept()

    def _save_files(self) -> None:
        day, plan, keys, settings = self._day, self._plan, self.clients.chosen(), self._keep_settings()

        def write(folder: Path, task: Task) -> None:
            write_letter_files(day, plan, folder, keys, task, settings=settings)

        names = [name for key, name in letter_files(day).items() if key in keys]
        self.saved = save_in_folder(self, "Save letters", names, write)
        if self.saved:
            self.accept()
