"""The frame of every form: labelled rows, a line for what is wrong, and the buttons."""

from typing import Generic, TypeVar

from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from ras_desktop.errors import UserError
from ras_desktop.ui import theme
from ras_desktop.ui.forms.fields import FieldError
from ras_desktop.ui.messages import plain_label, plain_tooltip, temporary

T = TypeVar("T")
W = TypeVar("W", bound=QWidget)


class FormRows(QFormLayout):
    """A folded row waits for More. A heading shows with the first of its rows that does."""

    def __init__(self, heading: str = "") -> None:
        super().__init__()
        self.folded: list[QWidget] = []
        self._heading: QLabel | None = None
        self._heading_of: dict[QWidget, QLabel | None] = {}
        self.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.setVerticalSpacing(6)
        self.setHorizontalSpacing(10)
        if heading:
            self.add_heading(heading)

    def add(self, label: str, widget: W, tip: str = "", *, folded: bool = False) -> W:
        """`&` in the label marks the key that leads to the widget. A form picks one where there is none."""
        caption = QLabel(label)
        caption.setBuddy(widget)
        widget.setAccessibleName(label.replace("&", ""))
        for each in (caption, widget):
            each.setToolTip(plain_tooltip(tip))
        self.addRow(caption, widget)
        self._heading_of[widget] = self._heading
        if folded:
            self.folded.append(widget)
            self.setRowVisible(widget, False)
        elif self._heading in self.folded:
            self.keep_in_view(self._heading)
        return widget

    def add_heading(self, text: str) -> None:
        self._heading = label_in_role(text, "heading")
        self._heading.setWordWrap(False)  # Or it would take up the spare height of a short column.
        self._heading.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.addRow(self._heading)
        self.folded.append(self._heading)
        self.setRowVisible(self._heading, False)

    def keep_in_view(self, widget: QWidget) -> None:
        for each in (self._heading_of.get(widget), widget):
            if each in self.folded:
                self.folded.remove(each)
                self.setRowVisible(each, True)

    def unfold(self) -> None:
        for widget in [each for each in self.folded if each in self._heading_of]:
            self.keep_in_view(widget)


def label_in_role(text: str, role: str) -> QLabel:
    label = plain_label(text)
    theme.set_role(label, role)
    return label


class Form(QDialog, Generic[T]):
    """Stays open, with all that was typed, until `read` gives an answer or the planner cancels."""

    def __init__(self, parent: QWidget | None, title: str, action: str, width: int) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(width)
        self._answer: T | None = None
        self.unfolded = False
        self.body = QVBoxLayout()
        self.body.setSpacing(10)
        self.error = label_in_role("", "danger-banner")
        self.more = QPushButton("&More", autoDefault=False)
        self.more.setToolTip("Show the fields that are needed less often")
        self.more.clicked.connect(self.unfold)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.cancel = buttons.button(QDialogButtonBox.StandardButton.Cancel)
        self.ok = buttons.addButton(action, QDialogButtonBox.ButtonRole.AcceptRole)
        theme.make_primary(self.ok)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 14, 16, 14)
        layout.setSpacing(12)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.error)
        self._layout, self._buttons = layout, buttons
        self.error.hide()

    def add_columns(self, *columns: QLayout) -> None:
        row = QHBoxLayout()
        row.setSpacing(28)
        for column in columns:
            row.addLayout(column, 1)
        self.body.addLayout(row)

    def unfold(self) -> None:
        self.unfolded = True
        for rows in self.findChildren(FormRows):
            rows.unfold()
        self.more.hide()
        self._make_room()

    def read(self) -> T:
        """The answer that the fields hold. Raises `UserError` if they hold none."""
        raise NotImplementedError

    def accept(self) -> None:
        try:
            self._answer = self.read()
        except UserError as error:
            self.error.setText(str(error))
            self.error.show()
            self._make_room()
            if isinstance(error, FieldError):
                self._lead_to(error.field)
        else:
            super().accept()

    def _make_room(self) -> None:
        self._layout.activate()  # Qt leaves no room for wrapped text, and would squeeze the rows.
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        if (beyond := self.frameGeometry().bottom() - self.screen().availableGeometry().bottom()) > 0:
            self.move(self.x(), max(self.screen().availableGeometry().top(), self.y() - beyond))

    def _lead_to(self, field: QWidget) -> None:
        if field.isHidden():
            self.unfold()
        field.setFocus()
        if isinstance(field, QLineEdit):
            field.selectAll()

    def _give_keys(self) -> None:
        """An Alt key for each label, while letters last. Those in view choose first."""
        labels = [label for label in self.findChildren(QLabel) if label.buddy()]
        texts = [label.text() for label in labels] + [
            button.text() for button in self.findChildren(QAbstractButton)
        ]
        taken = {text.partition("&")[2][:1].lower() for text in texts}
        for label in sorted(labels, key=lambda label: not label.isVisibleTo(self)):
            text = label.text()
            free = (at for at, letter in enumerate(text.lower()) if letter.isalpha() and letter not in taken)
            if "&" not in text and (at := next(free, None)) is not None:
                taken.add(text[at].lower())
                label.setText(f"{text[:at]}&{text[at:]}")

    def ask(self) -> T | None:
        """Shows the form, once."""
        with temporary(self):
            # Added last, so that the keyboard starts in the first field and reaches the buttons last.
            foot = QHBoxLayout()
            self._layout.addLayout(foot)
            foot.addWidget(self.more)
            foot.addWidget(self._buttons, 1)
            self.more.setVisible(any(rows.folded for rows in self.findChildren(FormRows)))
            self.ok.setDefault(True)
            self._give_keys()
            for field in self.findChildren(QLineEdit):
                field.textChanged.connect(self.error.hide)
            for box in self.findChildren(QComboBox):
                box.currentIndexChanged.connect(self.error.hide)
            self.exec()
            return self._answer
