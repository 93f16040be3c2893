"""The timeline as the window holds it: the chart, its legend and the zoom buttons."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ras_desktop.ui.views.controls import zoom_buttons
from ras_desktop.ui.views.day_view import DayView
from ras_desktop.ui.views.timeline.chart import Chart
from ras_desktop.ui.views.timeline.legend import Legend


class Timeline(DayView):
    # The visit, the carer it leaves, the carer it goes to, and its position among that carer's other visits.
    move_requested = Signal(str, str, str, int)
    time_requested = Signal(str, float)  # The visit and its new appointment.
    several_selected = Signal(list)  # The IDs of visits, the last one clicked first.
    route_selected = Signal(str)  # A carer's name was clicked.

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.chart = Chart()
        self.legend = Legend()
        self.chart.visit_selected.connect(self.visit_selected)
        self.chart.visit_activated.connect(self.visit_activated)
        self.chart.menu_requested.connect(self.menu_requested)
        self.chart.move_requested.connect(self.move_requested)
        self.chart.time_requested.connect(self.time_requested)
        self.chart.several_selected.connect(self.several_selected)
        self.chart.carer_selected.connect(self.carer_selected)
        self.chart.route_selected.connect(self.route_selected)
        self.setFocusProxy(self.chart)

        foot = QHBoxLayout()
        foot.setContentsMargins(10, 0, 4, 0)
        foot.addWidget(self.legend, 1)
        for button in zoom_buttons("timeline", self.chart.zoom_on_selection, self.chart.fit):
            foot.addWidget(button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.chart, 1)
        layout.addLayout(foot)

    def select(self, visit_id: str | None, carer: str = "", others: Sequence[str] = ()) -> None:
        self.chart.select(visit_id or "", carer, others)

    def set_editable(self, editable: bool) -> None:
        self.chart.set_editable(editable)

    def sizeHint(self) -> QSize:
        return QSize(1000, 280)

    def minimumSizeHint(self) -> QSize:
        return QSize(400, 150)

    def _show_scene(self) -> None:
        self.chart.show_scene(self.scene)
        self.legend.show_scene(self.scene)
