import os
import shutil
import threading
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer

from benchmarks.driving import settle
from ras_desktop.day import PlannedDay, Week
from ras_desktop.storage import day_file
from ras_desktop.storage.autosaves import Autosave, AutosaveSlot
from ras_desktop.ui.safety.autosave import Autosaver, offer_recovery
from tests.builders import load_day
from tests.ras_desktop.storage.days import DAY, PLAN
from tests.ras_desktop.storage.mishaps import other_process, read_only_folder

WEEK = Week((PlannedDay(DAY, PLAN),))
OTHER_WINDOW = """
from pathlib import Path
from PySide6.QtCore import QCoreApplication
from ras_desktop.day import PlannedDay, Week
from ras_desktop.ui.safety.autosave import Autosaver
from tests.ras_desktop.storage.days import DAY, PLAN
app = QCoreApplication()
autosaver = Autosaver()
autosaver.note(Week((PlannedDay(DAY, PLAN),)), Path("Zoë.rasday"))
autosaver.flush()
print("saved")
input()
"""


@pytest.fixture
def autosaver(window):
    autosaver = Autosaver(window, delay_ms=1)
    yield autosaver
    autosaver.close()


def copies(home):
    return sorted(home.glob("autosave/*.rasday"))


def leave_behind(name="Monday"):
    slot = AutosaveSlot()
    slot.write(Autosave(Week((PlannedDay(replace(DAY, name=name), PLAN),)), None))
    slot.release()
    return slot.file


def test_a_live_window_is_left_alone_and_a_killed_one_is_recovered(window, autosaver, planner, home):
    with other_process(OTHER_WINDOW) as process:
        assert process.stdout.readline() == "saved\n"
        autosaver.note(Week.of([replace(DAY, name="Ours")]), None)
        autosaver.flush()
        assert {load_day(file)[0].name for file in copies(home)} == {"Monday", "Ours"}
        assert (offer_recovery(window), planner.read) == (None, [])
        autosaver.discard()
    planner.answers = ["Recover"]
    assert offer_recovery(window) == Autosave(WEEK, Path("Zoë.rasday"))
    assert "Zoë.rasday\n2 visits, planned" in planner.read[0]
    assert [load_day(file) for file in copies(home)] == [(DAY, PLAN)]  # In case of a second crash.
    autosaver.close()
    assert list((home / "autosave").iterdir()) == []


def test_the_last_change_is_written_beside_the_window(autosaver, qtbot, home, monkeypatch):
    threads, write, go_on = [], AutosaveSlot.write, threading.Event()

    def slow_write(slot, autosave):
        threads.append(threading.get_ident())
        go_on.wait(10)
        write(slot, autosave)

    monkeypatch.setattr(AutosaveSlot, "write", slow_write)
    autosaver.note(Week.of([DAY]), None)
    qtbot.waitUntil(lambda: bool(threads))
    weeks = [WEEK.with_day(0, replace(DAY, now=float(minute)), PLAN) for minute in range(5)]
    for week in weeks:
        autosaver.note(week, None)
        settle()
    go_on.set()
    qtbot.waitUntil(lambda: autosaver.holds(weeks[-1]))
    assert [load_day(file) for file in copies(home)] == weeks[-1].planned
    assert len(threads) == 2
    assert threading.get_ident() not in threads


def test_discarded_work_is_not_written_later(autosaver, home):
    autosaver.note(WEEK, None)
    autosaver.discard()
    assert not autosaver.findChild(QTimer).isActive()
    autosaver.flush()
    assert copies(home) == []


def test_each_leftover_is_offered_newest_first_and_kept_unless_deleted(window, planner, home):
    older, _ = leave_behind("Older"), leave_behind("<b>Newer</b>")
    os.utime(older, (1e9, 1e9))
    planner.answers = ["Delete it"]
    assert offer_recovery(window) is None
    assert ["<b>Newer</b>" in text for text in planner.read] == [True, False]
    assert copies(home) == [older]


def test_a_damaged_copy_is_told_once_and_kept(window, planner):
    file = leave_behind()
    file.write_bytes(file.read_bytes()[:200])
    assert (offer_recovery(window), offer_recovery(window)) == (None, None)
    assert ["damaged" in text for text in planner.read] == [True]
    assert file.with_suffix(".damaged").stat().st_size == 200


def test_the_copy_of_a_newer_version_is_left_for_it(window, planner, home, monkeypatch):
    with monkeypatch.context() as newer:
        newer.setattr(day_file, "VERSION", day_file.VERSION + 1)
        file = leave_behind()
    assert (offer_recovery(window), planner.read, copies(home)) == (None, [], [file])


def test_an_autosave_of_version_1_opens(window, planner, home):
    (home / "autosave").mkdir()
    shutil.copy(Path(__file__).parents[3] / "fixtures" / "day-v1.rasday", home / "autosave")
    planner.answers = ["Recover"]
    assert offer_recovery(window) == Autosave(WEEK, None)


def test_the_planner_is_told_once_that_no_copy_can_be_kept(autosaver, monkeypatch, capsys):
    with read_only_folder() as folder:
        monkeypatch.setenv("RAS_DESKTOP_HOME", str(folder))
        for plan in (None, PLAN):
            autosaver.note(WEEK.with_day(0, DAY, plan), None)
            autosaver.flush()
    assert capsys.readouterr().err.count("save the day yourself") == 1
