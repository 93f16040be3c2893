"""The strip that chooses the day, and how far Plan may depart from the office's own plan.

An office of one day, without a plan of its own, has neither. Then the strip is not there.
"""

from collections.abc import Mapping

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QHBoxLayout, QTabBar, QToolButton, QWidget

from ras_desktop.day.parts.settings import FEW_CHANGES
from ras_desktop.day.words import counted
from ras_desktop.office import clock
from ras_desktop.ui import theme
from ras_desktop.ui.desk.advice import faults_of
from ras_desktop.ui.desk.dates import day_names
from ras_desktop.ui.desk.model import Desk
from ras_desktop.ui.forms.fields import ChoiceEdit
from ras_desktop.ui.messages import label_for, plain_tooltip
from ras_desktop.ui.panels.panel import action_button
from ras_desktop.ui.views.date_picker import DatePicker

_LIMITS = {"Times only": 0, "A few carers too": FEW_CHANGES, "Freely": None}
_LIMITS_TIP = f"""How far Plan may depart from your own plan.
Times only: every visit keeps its carer.
A few carers too: at most {FEW_CHANGES} visits a day get another carer.
Freely: any visit may, where the gain is worth the change."""


def _arrow(action: QAction) -> QToolButton:
    button = action_button(action)
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
    button.setFont(theme.scaled_font(button.font(), 1.4, bold=True))  # At its usual size it is a speck.
    button.setAccessibleName(action.text().replace("&", ""))
    return button


class WeekBar(QWidget):
    limit_chosen = Signal(object)  # The most visits that may get another carer, or None.

    def __init__(self, desk: Desk, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._desk = desk
        self.days = QTabBar(expanding=False, usesScrollButtons=True)
        self.days.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.days.setObjectName("days")
        self.setAccessibleName("The day to show")
        self.days.currentChanged.connect(desk.show_day)
        self.picker = DatePicker(desk)
        self._turning = (_arrow(actions["previous_day"]), _arrow(actions["next_day"]), self.picker)
        self.limit = ChoiceEdit(_LIMITS.items())
        self.limit.setMinimumContentsLength(15)
        self.limit.setToolTip(plain_tooltip(_LIMITS_TIP))
        self.limit.activated.connect(lambda: self.limit_chosen.emit(self.limit.value()))
        self._leeway = action_button(actions["allow_leeway"])
        self._of_own_plan = (
            label_for("Plan may change", self.limit),
            self.limit,
            action_button(actions["best_changes"]),
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for turner in (self._turning[0], self.days, *self._turning[1:]):
            layout.addWidget(turner)
        layout.addStretch(1)
        for widget in (*self._of_own_plan, self._leeway):
            layout.addWidget(widget)

    def refresh(self) -> None:
        desk = self._desk
        several, own = len(desk.all_dates) > 1, desk.state.has_own_plan
        self.setVisible(several or own)
        for turner in self._turning:
            turner.setVisible(len(desk.all_dates) > len(desk.dates))
        self.picker.setEnabled(not desk.planning)
        for widget in self._of_own_plan:
            widget.setVisible(own)
        self._leeway.setVisible(desk.state.lacks_leeway)
        self._show_days()
        self._show_limit(desk.day.settings.max_changes)

    def _show_days(self) -> None:
        week, tabs = self._desk.shown_week, self.days
        with QSignalBlocker(tabs):
            while tabs.count() > len(week.days):
                tabs.removeTab(0)
            while tabs.count() < len(week.days):
                tabs.addTab("")
            for index, (name, each) in enumerate(zip(day_names(week), week.days, strict=True)):
                trouble = faults_of(each.plan) if each.plan else []
                is_today = each.day.settings.date == clock.now().date()
                tabs.setTabText(index, f"Today, {name}" if is_today else name)
                tabs.setTabIcon(index, theme.icon("warning", "warning") if trouble else QIcon())
                tabs.setTabToolTip(index, ", ".join([counted(len(each.day.visits), "visit"), *trouble]))
            tabs.setCurrentIndex(self._desk.state.index)

    def _show_limit(self, most: int | None) -> None:
        """A list's own Settings sheet may give any number."""
        other = {} if most in _LIMITS.values() else {f"At most {most} carers": most}
        if self.limit.value() != most:
            self.limit.offer((_LIMITS | other).items(), most)
        self.limit.setEnabled(self._desk.may_write and not self._desk.planning)
