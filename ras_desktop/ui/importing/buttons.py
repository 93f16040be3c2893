"""The buttons that end an import dialog."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton

from ras_desktop.ui.theme import make_primary


def closing_buttons(dialog: QDialog, action: str) -> tuple[QDialogButtonBox, QPushButton]:
    """A box with Cancel and the action, and the action's button."""
    # A button becomes the default only if it is in a dialog already.
    box = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, dialog)
    button = box.addButton(action, QDialogButtonBox.ButtonRole.AcceptRole)
    button.setDefault(True)
    make_primary(button)
    box.accepted.connect(dialog.accept)
    box.rejected.connect(dialog.reject)
    return box, button
