"""Acts on the real window as a planner would, and answers the dialogs that it opens."""

import openpyxl
from PySide6.QtCore import QObject, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QMessageBox

from benchmarks.driving import wait_until
from ras_desktop.day import clock
from ras_desktop.ui.worker import ProgressDialog

LEFT = Qt.MouseButton.LeftButton


def write_list(path, day):
    office = day.settings.office
    sheets = {
        "Visits": [
            ("Visit ID", "Client", "Latitude", "Longitude", "Duration (min)", "Earliest", "Latest"),
            *(
                (v.id, v.client.name, *v.place.point, v.duration, clock(v.earliest), clock(v.latest))
                for v in day.visits
            ),
        ],
        "Carers": [
            ("Carer", "Shift start", "Shift end"),
            *((c.name, clock(c.shifts[0].start), clock(c.shifts[0].end)) for c in day.carers),
        ],
        "Settings": [
            ("Setting", "Value"),
            ("Date", day.settings.date),
            ("Office latitude", office.latitude),
            ("Office longitude", office.longitude),
        ],
    }
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)


def press(text):
    """An answer that presses the button with this text."""

    def answer(dialog):
        buttons = [b for b in dialog.findChildren(QAbstractButton) if b.text().replace("&", "") == text]
        assert len(buttons) == 1, f"{dialog.windowTitle()} has {len(buttons)} buttons {text}"
        buttons[0].click()

    return answer


def type_in(field, text):
    field.setFocus()
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Backspace)
    if text.isascii():
        QTest.keyClicks(field, text)
    else:
        field.insert(text)


def pick(box, value):
    box.setCurrentIndex(box.values.index(value))


def fill(texts=(), **choices):
    """An answer that types in the fields with these labels, picks from the named lists, and confirms."""

    def answer(form):
        fields = {field.accessibleName(): field for field in form.findChildren(QLineEdit)}
        for name, value in choices.items():
            pick(getattr(form, name), value)
        if "It is now" in dict(texts):
            form.begun.setChecked(True)
        for label, text in dict(texts).items():
            if not fields[label].isVisible():
                form.more.click()
            type_in(fields[label], text)
        form.ok.click()
        assert not form.isVisible(), form.error.text()

    return answer


def column(table, title):
    model = table.model()
    return [model.index(row, table.column(title)).data() for row in range(model.rowCount())]


def click_cell(table, row, title):
    index = table.model().index(row, table.column(title))
    table.scrollTo(index)
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(index).center())


class User(QObject):
    def __init__(self, window):
        super().__init__()
        self.window, self.desk = window, window.desk
        self.messages = []  # The texts of the message boxes that were answered.
        self.paths = []  # What the next file dialogs will give.
        self.faults = []
        self._answers = []
        self._answered = set()
        self._timer = QTimer(self, interval=5)
        self._timer.timeout.connect(lambda: QTimer.singleShot(0, self, self._look))
        self._timer.start()

    def leave(self):
        self._timer.stop()

    def _look(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or isinstance(dialog, ProgressDialog) or dialog in self._answered:
            return
        self._answered.add(dialog)
        if isinstance(dialog, QMessageBox):
            self.messages.append(dialog.text())
        try:
            assert self._answers, f"Unexpected dialog: {dialog.windowTitle()} {self.messages[-1:]}"
            self._answers.pop(0)(dialog)
        except BaseException as fault:
            self.faults.append(fault)
        finally:
            if dialog.isVisible():
                dialog.reject()
            self._answered.discard(dialog)

    def wait(self):
        wait_until(
            lambda: (
                not (self.desk.planning or self.window.own_plans.busy or self.space.map_follows.isActive())
            )
        )
        QApplication.processEvents()

    def doing(self, act, *answers):
        self._answers = list(answers)
        act()
        self.wait()
        if self.faults:
            raise self.faults.pop(0)
        assert not self._answers, "A dialog did not appear."

    def do(self, command, *answers, path=None):
        action = self.window.commands[command]
        assert action.isEnabled(), f"{command} is not possible."
        self.paths += [path] if path else []
        self.doing(action.trigger, *answers)

    def keys(self, widget, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.window.activateWindow()
        widget.setFocus()
        wait_until(widget.hasFocus)
        self.doing(lambda: QTest.keyClick(widget, key, modifier))

    @property
    def space(self):
        return self.window.workspace

    @property
    def notice(self):
        return self.space.notice.text.text()

    @property
    def offers(self):
        return {button.text(): button for button in self.space.notice.buttons if button.isVisible()}

    def tab_title(self, panel):
        return self.space.tabs.tabText(self.space.tabs.indexOf(panel))

    def bar_of(self, visit_id):
        places = self.space.timeline.chart.places
        return places.spot_rect(places.spots_of(visit_id)[0]).center().toPoint()

    def drag(self, visit_id, carer):
        """Straight up or down the timeline, to this carer's row."""
        chart = self.space.timeline.chart
        start = self.bar_of(visit_id)
        row = [row.name for row in chart.places.rows].index(carer)
        end = QPoint(start.x(), round(chart.places.row_rect(row).center().y()))
        QTest.mousePress(chart.viewport(), LEFT, pos=start)
        QTest.mouseMove(chart.viewport(), end)
        self.doing(lambda: QTest.mouseRelease(chart.viewport(), LEFT, pos=end))
