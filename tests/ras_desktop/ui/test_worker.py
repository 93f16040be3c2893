import gc
import threading
import time

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QPushButton

from ras_desktop.errors import Cancelled, UserError
from ras_desktop.ui.worker import Worker, run_with_progress


def until_stopped(task):
    while True:
        task.report(0.5, "Half way")
        task.check()
        time.sleep(0.005)


def test_work_runs_in_another_thread_and_its_signals_arrive_in_ours(qtbot):
    def work(task):
        task.report(0.5, "Half way")
        task.partial("so far")
        return threading.get_ident()

    worker, seen, here = Worker(work), [], threading.get_ident()
    worker.progressed.connect(lambda *report: seen.append((report, threading.get_ident())))
    worker.partial.connect(lambda result: seen.append((result, threading.get_ident())))
    with qtbot.waitSignal(worker.succeeded) as outcome:
        worker.start()
    assert outcome.args[0] != here
    assert seen == [((0.5, "Half way"), here), ("so far", here)]


def test_a_busy_window_gets_only_the_newest_partial_result(qtbot):
    worker, seen = Worker(lambda task: [task.partial(n) for n in range(50)]), []
    worker.partial.connect(seen.append)
    with qtbot.waitSignal(worker.done):
        worker.start()
        worker.wait()
    assert seen == [49]


def test_the_cycle_collector_cannot_run_in_a_worker(qtbot):
    assert run_with_progress(None, "Looking", lambda task: gc.isenabled()) is False
    assert gc.isenabled()


def test_a_worker_that_is_shut_down_says_nothing_more(qtbot):
    worker = Worker(until_stopped)
    worker.start()
    with qtbot.assertNotEmitted(worker.done, wait=20):
        worker.shut_down()
    assert worker.isFinished()


def test_an_error_reaches_the_caller(qtbot):
    def work(task):
        raise UserError("No such list.")

    with pytest.raises(UserError, match="No such list"):
        run_with_progress(None, "Reading", work)


def test_slow_work_shows_a_dialog_whose_cancel_button_stops_it(qtbot):
    def press_cancel():
        if dialog := QApplication.activeModalWidget():
            dialog.findChild(QPushButton).click()

    timer = QTimer(interval=20, timeout=press_cancel)
    timer.start()
    with pytest.raises(Cancelled):
        run_with_progress(None, "Reading", until_stopped)
    timer.stop()
