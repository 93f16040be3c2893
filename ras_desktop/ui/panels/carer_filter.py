"""The toolbar's choice of whose routes to show."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QComboBox

from ras_desktop.ui import theme
from ras_desktop.ui.desk.model import Desk
from ras_desktop.ui.messages import plain_tooltip
from ras_desktop.ui.panels.columns import carer_dot


class CarerFilter(QComboBox):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._shown: tuple[object, ...] = ()
        self._choices: list[frozenset[str] | None] = []
        self.setAccessibleName("Whose routes to show")
        self.setToolTip(plain_tooltip("Whose routes to show. To see several, right-click a carer."))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(13)
        self.setMaxVisibleItems(22)
        self.setIconSize(QSize(14, 14))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.activated.connect(lambda index: desk.filter_carers(self._choices[index]))
        theme.changed.connect(self.refresh)

    def refresh(self) -> None:
        names, only = tuple(self._desk.day.carer_by_name), self._desk.only_carers
        several = only if only and len(only) > 1 else None
        self.setEnabled(len(names) > 1)
        if self._shown != (names, several, theme.colours().is_dark):
            self._shown = names, several, theme.colours().is_dark
            self._choices = [None, *(frozenset([name]) for name in names)]
            self.clear()
            self.addItem(theme.icon("filter"), "All carers")
            for index, name in enumerate(names):
                self.addItem(carer_dot(index), name)
            if several:
                self._choices.append(several)
                self.addItem(theme.icon("filter"), f"{len(several)} carers")
        self.setCurrentIndex(self._choices.index(only))
