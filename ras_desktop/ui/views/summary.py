"""A plan's main figures in one strip, each with its change since the plan before."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from ras_desktop.day import Plan, clock, length_of_time
from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_label, plain_tooltip
from ras_desktop.ui.views.details import short_length


class Figure(NamedTuple):
    name: str
    meaning: str
    of: Callable[[Plan], float | None]
    written: Callable[[float], str]
    change_written: Callable[[float], str]
    better: int = -1  # The direction of an improvement, or 0 if neither is one.
    decimals: int = 0  # A change that is lost in this rounding is not shown.


def _number(value: float) -> str:
    return f"{value:,.0f}".replace(",", "\u202f")


ON_TIME = Figure(
    "Start within 15 min",
    "The expected share of visits that start within 15 minutes of the appointment.",
    lambda plan: 100 * plan.on_time if plan.routes else None,
    "{:.0f}%".format,
    "{:.1f}".format,
    better=1,
    decimals=1,
)
WAITING = Figure(
    "Clients wait",
    "Expected waiting after the appointment, of all clients together.",
    lambda plan: plan.waiting,
    length_of_time,
    short_length,
)
IDLE = Figure(
    "Carers idle",
    "Expected time that carers stand idle before an appointment, all together.",
    lambda plan: plan.idle,
    length_of_time,
    short_length,
)
TRAVEL = Figure(
    "Travel",
    "Expected travel of all carers together.",
    lambda plan: plan.travel,
    length_of_time,
    short_length,
)
OVERTIME = Figure(
    "Overtime",
    "Expected work after the end of a shift, of all carers together.",
    lambda plan: plan.overtime,
    length_of_time,
    short_length,
)
FINISH = Figure(
    "Expected finish",
    "When the last carer is expected to be done.",
    lambda plan: plan.finish,
    clock,
    short_length,
)
CARERS = Figure(
    "Carers used", "Carers who have visits.", lambda plan: len(plan.routes), _number, _number, better=0
)
COST = Figure(
    "Cost",
    "Travel, idle time, waiting and overtime, weighed as in the settings. Lower is better. It is not money.",
    lambda plan: plan.cost,
    _number,
    _number,
)
UNPLANNED = Figure(
    "Unplanned", "Visits that are in no route.", lambda plan: len(plan.unplanned), _number, _number
)
FIGURES = (ON_TIME, WAITING, IDLE, TRAVEL, OVERTIME, FINISH, CARERS, COST, UNPLANNED)


def value_of(figure: Figure, plan: Plan | None) -> str:
    value = figure.of(plan) if plan else None
    return "–" if value is None else figure.written(value)


def change_of(figure: Figure, plan: Plan | None, before: Plan | None) -> tuple[str, str]:
    """The change as text, such as `+12 min`, and the role that colours it. No change is no text."""
    new, old = (figure.of(each) if each else None for each in (plan, before))
    if new is None or old is None or not (change := round(new - old, figure.decimals)):
        return "", "muted"
    role = "muted" if not figure.better else "good" if change * figure.better > 0 else "danger"
    return f"{'+' if change > 0 else '−'}{figure.change_written(abs(change))}", role


class _Tile(QWidget):
    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self.figure = figure
        self.value = plain_label(wrap=False)
        self.change = plain_label(wrap=False)
        name = plain_label(figure.name, wrap=False)
        name.setFont(theme.scaled_font(self.font(), 0.9))
        self.value.setFont(theme.scaled_font(self.font(), 1.15, bold=True))
        self.change.setFont(theme.scaled_font(self.font(), 0.9))
        theme.set_role(name, "muted")
        self.setToolTip(plain_tooltip(figure.meaning))
        figures = QHBoxLayout()
        figures.setSpacing(5)
        figures.addWidget(self.value)
        figures.addWidget(self.change, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(name)
        layout.addLayout(figures)

    def show_plan(self, plan: Plan | None, before: Plan | None) -> None:
        change, role = change_of(self.figure, plan, before)
        self.value.setText(value_of(self.figure, plan))
        self.change.setText(change)
        theme.set_role(self.change, role)
        is_alarm = self.figure is UNPLANNED and plan is not None and bool(plan.unplanned)
        theme.set_role(self.value, "danger" if is_alarm else "" if plan else "muted")
        self.setAccessibleName(f"{self.figure.name}: {self.value.text()} {change}".strip())


class Summary(QFrame):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName("Summary of the plan")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._tiles = [_Tile(figure) for figure in FIGURES]
        self._source = plain_label()
        self._source.setFont(theme.scaled_font(self.font(), 0.9))
        self._source.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._source.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        theme.set_role(self._source, "muted")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 3, 10, 3)
        layout.setSpacing(10)
        # Fixed shares of the width keep the figures from hopping about while a plan improves.
        for tile, share in zip(self._tiles, (11, 14, 15, 14, 13, 11, 8, 11, 7), strict=True):
            layout.addWidget(tile, share)
        layout.addWidget(self._source, 19)
        self.show_plan(None)

    def show_plan(self, plan: Plan | None, before: Plan | None = None) -> None:
        for tile in self._tiles:
            tile.show_plan(plan, before)
        self._source.setText(plan.travel_label if plan else "Not planned yet.")
        self._source.setToolTip(plain_tooltip(self._source.text()))

    def text(self) -> str:
        """All that is shown, a figure a line."""
        return "\n".join([*(tile.accessibleName() for tile in self._tiles), self._source.text()])

    def hasHeightForWidth(self) -> bool:
        return False

    def sizeHint(self) -> QSize:
        return QSize(1000, self._tiles[0].sizeHint().height() + 6)

    def minimumSizeHint(self) -> QSize:
        return QSize(400, self.sizeHint().height())
