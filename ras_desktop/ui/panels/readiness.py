"""Shows, in the corner of the menu bar, how far the solver is with getting ready."""

from PySide6.QtWidgets import QHBoxLayout, QMenuBar, QProgressBar, QWidget

from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_label
from ras_desktop.ui.worker import show_fraction


class Readiness(QWidget):
    def __init__(self, menu_bar: QMenuBar) -> None:
        super().__init__(menu_bar)
        self._menu_bar = menu_bar
        self.status = plain_label(wrap=False)
        theme.set_role(self.status, "muted")
        self._bar = QProgressBar(textVisible=False)
        self._bar.setAccessibleName("Progress of getting ready")
        self._bar.setFixedWidth(120)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 2, 6, 0)
        layout.addWidget(self.status)
        layout.addWidget(self._bar)
        self.hide()

    def show_progress(self, fraction: float | None, status: str) -> None:
        """An empty status hides it."""
        show_fraction(self._bar, fraction if status else 0.0)
        if status != self.status.text():
            self.status.setText(status)
            self.setVisible(bool(status))
            self._menu_bar.setCornerWidget(self)  # Lays the menu bar out again.
