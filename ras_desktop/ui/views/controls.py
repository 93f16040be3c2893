"""The controls that the map and the timeline share: zoom buttons, zoom keys and the keyboard's focus ring."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QAbstractScrollArea, QToolButton

from ras_desktop.ui import theme

ZOOM_STEP = 1.5
ZOOM_KEYS = {Qt.Key.Key_Plus: ZOOM_STEP, Qt.Key.Key_Equal: ZOOM_STEP, Qt.Key.Key_Minus: 1 / ZOOM_STEP}


def zoom_buttons(subject: str, zoom: Callable[[float], None], fit: Callable[[], None]) -> list[QToolButton]:
    buttons = []
    for icon, name, key, action in (
        ("add", f"Zoom in on the {subject}", "+", lambda: zoom(ZOOM_STEP)),
        ("minus", f"Zoom out of the {subject}", "−", lambda: zoom(1 / ZOOM_STEP)),
        ("fit", f"Show the whole {subject}", "0", lambda: fit()),
    ):
        button = QToolButton()
        button.setIcon(theme.icon(icon))
        button.setIconSize(QSize(16, 16))
        button.setFixedSize(24, 24)
        button.setAccessibleName(name)
        button.setToolTip(f"{name} ({key})")
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(action)
        buttons.append(button)
    return buttons


def draw_focus(painter: QPainter, view: QAbstractScrollArea) -> None:
    """Only for a planner who goes round the window with the Tab key."""
    if view.hasFocus() and view.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange):
        painter.setPen(QPen(theme.colours().accent, 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(view.viewport().rect())
