"""Offers the map's spelling of an address in place of the list's."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QWidget


class SpellingRow(QWidget):
    changed = Signal()  # By the planner.

    def __init__(self) -> None:
        super().__init__()
        self.use = QCheckBox("Co&rrect the address to")
        self.use.setToolTip(
            "Letters and route sheets get this address in place of the list's, now and later."
        )
        self.fields = QLineEdit(), QLineEdit(), QLineEdit()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.use)
        for field, name, stretch in zip(self.fields, ("Address", "Postcode", "Town"), (4, 1, 2), strict=True):
            field.setAccessibleName(f"Corrected {name.lower()}")
            field.setPlaceholderText(name)
            field.textEdited.connect(self._take_edit)
            layout.addWidget(field, stretch)
        self.use.clicked.connect(self.changed)

    @property
    def texts(self) -> tuple[str, str, str]:
        address, postcode, town = (field.text().strip() for field in self.fields)
        return address, postcode, town

    def offer(self, texts: tuple[str, str, str] | None, is_used: bool) -> None:
        self.setVisible(texts is not None)
        self.use.setChecked(is_used)
        for field, text in zip(self.fields, texts or ("", "", ""), strict=True):
            if field.text().strip() != text:  # Else the cursor would jump while the planner types.
                field.setText(text)
                field.setCursorPosition(0)

    def _take_edit(self) -> None:
        self.use.setChecked(True)
        self.changed.emit()
