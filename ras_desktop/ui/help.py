"""Shows the manual, which ships with the program, without a browser or a network."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence, QTextCursor
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ras_desktop import APP_NAME
from ras_desktop.shipped import DOCS
from ras_desktop.ui import theme
from ras_desktop.ui.help_page import HelpPage
from ras_desktop.ui.messages import plain_label

# The planner's pages come first. Any others follow by name.
_FIRST_PAGES = ("guide", "list-format", "maps", "letters", "privacy", "installing")


def show_guide(parent: QWidget | None, page: str = "guide.md") -> "HelpWindow":
    """Opens the manual beside the window, or brings it forward."""
    window = (parent.findChild(HelpWindow) if parent else None) or HelpWindow(parent)
    window.page.open(QUrl.fromLocalFile(DOCS / page))
    window.show()
    window.raise_()
    window.activateWindow()
    return window


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget | None, folder: Path = DOCS) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(f"{APP_NAME} manual")
        self.resize(1080, 660)
        self._files = sorted(folder.glob("*.md"), key=_rank)
        self.contents = QListWidget()
        self.contents.setAccessibleName("Pages of the manual")
        self.contents.setWordWrap(True)
        self.contents.setFixedWidth(220)
        self.contents.setSpacing(3)
        self.contents.addItems([_title(file) for file in self._files])
        self.contents.currentRowChanged.connect(self._open_row)
        self.search = QLineEdit(placeholderText="Find in the manual")
        self.search.setAccessibleName("Find in the manual")
        self.search.setClearButtonEnabled(True)
        self.search.setFixedWidth(260)
        self.search.returnPressed.connect(self._find_next)
        find = QAction(self, shortcut=QKeySequence(QKeySequence.StandardKey.Find))
        find.triggered.connect(self._focus_search)
        self.addAction(find)
        self.page = HelpPage(folder)
        self.page.sourceChanged.connect(self._mark_current)
        self.page.outside_link.connect(self._copy_link)
        self.status = plain_label(wrap=False)
        theme.set_role(self.status, "muted")
        back = self._button("Back", "undo", QKeySequence.StandardKey.Back)
        back.clicked.connect(self.page.backward)
        self.page.backwardAvailable.connect(back.setEnabled)
        forward = self._button("Forward", "redo", QKeySequence.StandardKey.Forward)
        forward.clicked.connect(self.page.forward)
        self.page.forwardAvailable.connect(forward.setEnabled)

        bar = QHBoxLayout()
        bar.addWidget(back)
        bar.addWidget(forward)
        bar.addWidget(self.status, 1, Qt.AlignmentFlag.AlignRight)
        bar.addWidget(self.search)
        body = QHBoxLayout()
        body.addWidget(self.contents)
        body.addWidget(self.page, 1)
        layout = QVBoxLayout(self)
        layout.addLayout(bar)
        layout.addLayout(body)
        self.page.setFocus()

    def _button(self, text: str, icon: str, keys: QKeySequence.StandardKey) -> QToolButton:
        button = QToolButton()
        button.setText(text)
        button.setIcon(theme.icon(icon))
        button.setEnabled(False)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setShortcut(QKeySequence(keys))
        return button

    def _focus_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _open_row(self, row: int) -> None:
        if row >= 0 and self._files[row].name != self.page.current.fileName():
            self.page.open(QUrl.fromLocalFile(self._files[row]))

    def _mark_current(self, source: QUrl) -> None:
        self.status.clear()
        names = [file.name for file in self._files]
        self.contents.setCurrentRow(names.index(source.fileName()) if source.fileName() in names else -1)

    def _copy_link(self, address: str) -> None:
        QGuiApplication.clipboard().setText(address)
        self.status.setText(
            "That link leads outside the manual. Its address is copied, to paste in a browser."
        )

    def _find_next(self) -> None:
        """Looks in the rest of this page, then in the pages after it, and round to this one again."""
        words = self.search.text().strip()
        self.status.clear()
        if not words or self.page.find(words):
            return
        after = self.contents.currentRow() + 1
        for row in (*range(after, len(self._files)), *range(after)):
            if words.casefold() in " ".join(self._files[row].read_text(encoding="utf-8").casefold().split()):
                self.contents.setCurrentRow(row)
                self.page.moveCursor(QTextCursor.MoveOperation.Start)
                if self.page.find(words):
                    return
        self.status.setText("Not found in the manual.")


def _rank(file: Path) -> tuple[int, str]:
    return _FIRST_PAGES.index(file.stem) if file.stem in _FIRST_PAGES else len(_FIRST_PAGES), file.name


def _title(file: Path) -> str:
    return file.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ").replace("`", "") or file.stem
