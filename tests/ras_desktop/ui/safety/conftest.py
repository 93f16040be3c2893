import pytest
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QWidget

from ras_desktop.storage import notices


@pytest.fixture
def window(qapp, monkeypatch):
    monkeypatch.setattr(notices, "_given", [])
    window = QWidget()
    yield window
    window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)


class Planner:
    """Reads each dialog that appears and presses the next buttons in `answers`, or else closes it."""

    def __init__(self):
        self.answers = []
        self.read = []

    def look(self):
        if dialog := QApplication.activeModalWidget():
            self.read.append("\n".join(label.text() for label in dialog.findChildren(QLabel)))
            buttons = {
                b.text().replace("&", ""): b for b in dialog.findChildren(QAbstractButton) if b.isVisible()
            }
            while self.answers and dialog.isVisible() and self.answers[0] in buttons:
                buttons[self.answers.pop(0)].click()
            if dialog.isVisible():
                dialog.close()


@pytest.fixture
def planner(qapp):
    planner, timer = Planner(), QTimer(interval=5)
    timer.timeout.connect(planner.look)
    timer.start()
    yield planner
    timer.stop()
    assert not planner.answers
