"""Edits the wording of the letters."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QMenu,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ras_desktop.exporting.language import LANGUAGES, language
from ras_desktop.exporting.letters.template import PARTS, WEEK_VISIT
from ras_desktop.exporting.settings import LetterSettings
from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_label

_HINT = (
    "Words in {braces} are filled in for each client. A line that starts with # and a space is a heading. "
    "A line with nothing to fill in, such as {phone} without a number, is left out."
)


def language_box(current: str) -> QComboBox:
    box = QComboBox()
    for code in LANGUAGES:
        box.addItem(language(code).name, code)
    box.setCurrentIndex(LANGUAGES.index(current))
    return box


class WordingTab(QWidget):
    changed = Signal()

    def __init__(self, settings: LetterSettings, for_a_week: bool) -> None:
        super().__init__()
        self.wording = dict(settings.wording)
        self.language = language_box(settings.language_code)
        self.part = QComboBox()
        for name, part in PARTS.items():
            if for_a_week or name != WEEK_VISIT:
                self.part.addItem(part.title, name)
        self.editor = QPlainTextEdit()
        self.editor.setAccessibleName("Wording")
        self.editor.setTabChangesFocus(True)
        self.placeholders = QMenu(self)
        insert = QPushButton("&Insert placeholder", autoDefault=False)
        insert.setMenu(self.placeholders)
        self.restore = QPushButton("&Restore the supplied text", autoDefault=False)
        hint = plain_label(_HINT)
        theme.set_role(hint, "muted")

        form = QFormLayout()
        form.addRow("&Language", self.language)
        form.addRow("&Text of", self.part)
        buttons = QHBoxLayout()
        buttons.addWidget(insert)
        buttons.addStretch()
        buttons.addWidget(self.restore)
        layout = QVBoxLayout(self)
        layout.addLayout(form)
        layout.addWidget(self.editor)
        layout.addLayout(buttons)
        layout.addWidget(hint)

        self.language.currentIndexChanged.connect(self._show_template)
        self.part.currentIndexChanged.connect(self._show_template)
        self.editor.textChanged.connect(self._keep_template)
        self.placeholders.triggered.connect(self._insert)
        self.restore.clicked.connect(self._restore)
        self._show_template()

    @property
    def _key(self) -> str:
        return f"{self.language.currentData()}/{self.part.currentData()}"

    @property
    def _supplied(self) -> str:
        return language(self.language.currentData()).templates[self.part.currentData()]

    def _show_template(self) -> None:
        self.placeholders.clear()
        for name, meaning in PARTS[self.part.currentData()].placeholders.items():
            self.placeholders.addAction(f"{meaning}\t{{{name}}}").setData(f"{{{name}}}")
        self.editor.setPlainText(self.wording.get(self._key, self._supplied))

    def _keep_template(self) -> None:
        text = self.editor.toPlainText()
        if text == self._supplied:
            self.wording.pop(self._key, None)
        else:
            self.wording[self._key] = text
        self.restore.setEnabled(text != self._supplied)
        self.changed.emit()

    def _insert(self, action: QAction) -> None:
        self.editor.insertPlainText(action.data())
        self.editor.setFocus()

    def _restore(self) -> None:
        """As an edit, so that Ctrl+Z brings the planner's own text back."""
        self.editor.selectAll()
        self.editor.insertPlainText(self._supplied)
        self.editor.setFocus()
