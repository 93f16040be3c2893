"""What the tests of the views do with mouse and keys, and what they read off the screen."""

from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QImage, QTextDocument, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip

from ras_desktop.day import Duty, Plan, Shift
from tests.builders import rough_plan, small_day, with_carer

LEFT = Qt.MouseButton.LeftButton
CTRL = Qt.KeyboardModifier.ControlModifier
PLAIN = Qt.KeyboardModifier.NoModifier
HOSTILE = ("<b>Bold</b> & Sons", "<img src=x>", "&amp; {{x}}", "李小龙 محمد", "Very long " * 40, "Two\nlines")


def shown(qtbot, widget, width, height):
    qtbot.addWidget(widget)
    widget.resize(width, height)
    widget.show()
    qtbot.waitExposed(widget)
    return widget


def heard(signal):
    """A list that fills with the arguments of each emission."""
    calls = []
    signal.connect(lambda *arguments: calls.append(arguments))
    return calls


def tooltip_at(widget, point):
    """The tooltip's text as it is displayed."""
    event = QHelpEvent(QEvent.Type.ToolTip, point, widget.mapToGlobal(point))
    QApplication.sendEvent(widget, event)
    document = QTextDocument()
    document.setHtml(QToolTip.text())
    QToolTip.hideText()
    return document.toPlainText()


def ask_for_menu(widget, point=None):
    """With the right button at `point`, or else with the menu key."""
    reason = QContextMenuEvent.Reason.Keyboard if point is None else QContextMenuEvent.Reason.Mouse
    point = point or QPoint()
    QApplication.sendEvent(widget, QContextMenuEvent(reason, point, widget.mapToGlobal(point)))


def turn_wheel(widget, point, notches, modifier=PLAIN):
    places = QPointF(point), QPointF(widget.mapToGlobal(point))
    turn = QPoint(), QPoint(0, 120 * notches)
    state = Qt.MouseButton.NoButton, modifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(widget, QWheelEvent(*places, *turn, *state))


def colour_at(widget, point):
    return widget.grab().toImage().pixelColor(point)


def greys(image):
    grey = image.convertToFormat(QImage.Format.Format_Grayscale8)
    rows = np.frombuffer(grey.constBits(), np.uint8).reshape(grey.height(), -1)
    return rows[:, : grey.width()].astype(int)


def with_route(plan, index, **changes):
    routes = list(plan.routes)
    routes[index] = replace(routes[index], **changes)
    return replace(plan, routes=tuple(routes))


def split_shift():
    """One carer: three visits before 13:00, and then a meeting and a visit from 14:00."""
    shifts = Shift(start=450.0, end=780.0), Shift(start=840.0, end=1080.0)
    meeting = Duty(title="Team meeting", start=1020.0, minutes=45.0)
    day = with_carer(small_day(4, 1), "Carer 01", shifts=shifts, duties=(meeting,))
    (route,) = rough_plan(day).routes
    first = replace(route, stops=route.stops[:3], finish=route.stops[2].end + 10)
    return day, Plan((first, replace(route, shift=1, leave=840.0, stops=route.stops[3:])))


@contextmanager
def in_dialog(kind, act):
    """Calls `act` on the modal dialog of this kind once it is open, and closes it if `act` does not."""
    dialogs = []

    def look():
        if isinstance(dialog := QApplication.activeModalWidget(), kind):
            timer.stop()
            dialogs.append(dialog)
            try:
                act(dialog)
            finally:
                if dialog.isVisible():
                    dialog.reject()

    timer = QTimer(interval=20)
    timer.timeout.connect(look)
    timer.start()
    try:
        yield
    finally:
        timer.stop()
    assert len(dialogs) == 1
