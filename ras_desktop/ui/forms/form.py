"""The frame of every form: labelled rows, a line for what is wrong, and the buttons."""

from collections.abc import Iterable
from typing import Any, Generic, TypeVar

from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from ras_desktop.errors import UserError
from ras_desktop.ui import theme
from ras_desktop.ui.forms.fields import FieldError
from ras_desktop.ui.messages import plain_label, plain_tooltip, temporary

T = TypeVar("T")
W = TypeVar("W", bound=QWidget)


class Rows(QFormLayout):
    def __init__(self, heading: str = "") -> None:
        super().__init__()
        self.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.setVerticalSpacing(6)
        self.setHorizontalSpacing(10)
        if heading:
            self.add_heading(heading)

    def add(self, label: str, widget: W, tip: str = "") -> W:
        """`&` in the label marks the key that leads to the widget."""
        caption = QLabel(label)
        caption.setBuddy(widget)
        widget.setAccessibleName(label.replace("&", ""))
        for each in (caption, widget):
            each.setToolTip(plain_tooltip(tip))
        self.addRow(caption, widget)
        return widget

    def add_heading(self, text: str) -> None:
        self.addRow(label_in_role(text, "heading"))


def label_in_role(text: str, role: str) -> QLabel:
    label = plain_label(text)
    theme.set_role(label, role)
    return label


def choice(options: Iterable[tuple[str, Any]], current: Any = None) -> QComboBox:
    """A drop-down list of (text, value) that a long text does not widen."""
    box = QComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(12)
    box.setMaxVisibleItems(16)
    for text, value in options:
        box.addItem(text, value)
    box.setCurrentIndex(max(0, box.findData(current)))
    return box


class Form(QDialog, Generic[T]):
    """Stays open, with all that was typed, until `read` gives an answer or the planner cancels."""

    def __init__(self, parent: QWidget | None, title: str, action: str, width: int) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(width)
        self._answer: T | None = None
        self.body = QVBoxLayout()
        self.body.setSpacing(10)
        self.error = label_in_role("", "danger-banner")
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

    def add_columns(self, *columns: Rows) -> None:
        row = QHBoxLayout()
        row.setSpacing(28)
        for column in columns:
            row.addLayout(column, 1)
        self.body.addLayout(row)

    def read(self) -> T:
        """The answer that the fields hold. Raises `UserError` if they hold none."""
        raise NotImplementedError

    def accept(self) -> None:
        try:
            self._answer = self.read()
        except UserError as error:
            self.error.setText(str(error))
            self.error.show()
            self._layout.activate()  # Qt leaves no room for wrapped text, and would squeeze the rows.
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
            if isinstance(error, FieldError):
                error.field.setFocus()
                error.field.selectAll()
        else:
            super().accept()

    def ask(self) -> T | None:
        """Shows the form, once."""
        with temporary(self):
            # Added last, so that the keyboard starts in the first field and reaches the buttons last.
            self._layout.addWidget(self._buttons)
            self.ok.setDefault(True)
            for field in self.findChildren(QLineEdit):
                field.textChanged.connect(self.error.hide)
            for box in self.findChildren(QComboBox):
                box.currentIndexChanged.connect(self.error.hide)
            self.exec()
            return self._answer
