"""A plan's main figures in one strip, each with its change since the plan before."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from ras_desktop.day import Plan, TravelSource
from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_label, plain_tooltip
from ras_desktop.ui.views.figures import FIGURES, TRAVEL, UNPLANNED, Figure, change_of, value_of


class _Tile(QWidget):
    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self.figure = figure
        self.value = plain_label(wrap=False)
        self.change = plain_label(wrap=False)
        self.name = plain_label(figure.name, wrap=False)
        self.name.setFont(theme.scaled_font(self.font(), 0.9))
        self.value.setFont(theme.scaled_font(self.font(), 1.15, bold=True))
        self.change.setFont(theme.scaled_font(self.font(), 0.9))
        theme.set_role(self.name, "muted")
        self.setToolTip(plain_tooltip(figure.meaning))
        figures = QHBoxLayout()
        figures.setSpacing(5)
        figures.addWidget(self.value)
        figures.addWidget(self.change, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.name)
        layout.addLayout(figures)

    def show_plan(self, plan: Plan | None, before: Plan | None) -> None:
        change, role = change_of(self.figure, plan, before)
        self.value.setText(value_of(self.figure, plan))
        self.change.setText(change)
        theme.set_role(self.change, role)
        is_alarm = self.figure is UNPLANNED and plan is not None and bool(plan.unplanned)
        theme.set_role(self.value, "danger" if is_alarm else "" if plan else "muted")
        self.setAccessibleName(f"{self.figure.name}: {self.value.text()} {change}".strip())


class _Remark(QLabel):
    """A sentence that gives way to the figures in a narrow window, and is never shown in part."""

    def __init__(self) -> None:
        super().__init__()
        self.sentence = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setFont(theme.scaled_font(self.font(), 0.9))
        self.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        theme.set_role(self, "muted")

    def show_if_it_fits(self, sentence: str) -> None:
        self.sentence = sentence
        needed = self.fontMetrics().boundingRect(self.rect(), Qt.TextFlag.TextWordWrap, sentence)
        self.setText(sentence if needed.height() <= self.height() and needed.width() <= self.width() else "")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_if_it_fits(self.sentence)


class Summary(QFrame):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName("Summary of the plan")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._tiles = [_Tile(figure) for figure in FIGURES]
        self._source = _Remark()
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
        remark = plan.travel_label if plan else "Not planned yet."
        travel = self._tiles[FIGURES.index(TRAVEL)]
        is_estimate = plan is not None and TravelSource.ESTIMATED in plan.travel_sources
        travel.name.setText(f"{TRAVEL.name} (estimated)" if is_estimate else TRAVEL.name)
        travel.setToolTip(plain_tooltip(f"{TRAVEL.meaning}\n{remark}"))
        self._source.show_if_it_fits(remark)

    def text(self) -> str:
        """All that is shown, a figure a line."""
        return "\n".join([*(tile.accessibleName() for tile in self._tiles), self._source.sentence])

    def hasHeightForWidth(self) -> bool:
        return False

    def sizeHint(self) -> QSize:
        return QSize(1000, self._tiles[0].sizeHint().height() + 6)

    def minimumSizeHint(self) -> QSize:
        return QSize(400, self.sizeHint().height())
