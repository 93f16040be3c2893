"""What the map and the timeline have in common towards the window."""

from collections.abc import Collection
from dataclasses import replace

from PySide6.QtCore import QPoint, Signal
from PySide6.QtWidgets import QFrame, QWidget

from ras_desktop.day import Day, Plan
from ras_desktop.ui import theme
from ras_desktop.ui.views.scene import Scene


class DayView(QFrame):
    """Signals report the planner's own actions only. An empty text stands for no visit, or no carer."""

    visit_selected = Signal(str)
    carer_selected = Signal(str)  # Whose part in the selected visit was clicked.
    visit_activated = Signal(str)
    menu_requested = Signal(str, str, QPoint)  # The visit, the carer, and the place on the screen.

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.scene = Scene()
        theme.set_role(self, "view")

    def show_day(self, day: Day, plan: Plan | None) -> None:
        self.scene = replace(self.scene, day=day, plan=plan)
        self._show_scene()

    def show_carers(self, names: Collection[str] | None) -> None:
        """Shows only these carers' routes, or all. Unplanned visits always show."""
        self.scene = replace(self.scene, only_carers=None if names is None else frozenset(names))
        self._show_scene()

    def _show_scene(self) -> None:
        raise NotImplementedError
