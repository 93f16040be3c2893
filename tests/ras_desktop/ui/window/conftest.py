import gc
import sys
from functools import partial

import pytest
from PySide6.QtWidgets import QFileDialog

from benchmarks.driving import scratch_home, shown_window
from ras_desktop import planning
from ras_desktop.ui.desk.model import Origin, State
from tests.builders import planned, small_day
from tests.ras_desktop.ui.window.user import User


@pytest.fixture(autouse=True)
def interpreter_as_it_was():
    interval = sys.getswitchinterval()
    yield
    sys.setswitchinterval(interval)
    gc.unfreeze()


@pytest.fixture
def window(qtbot):
    with shown_window() as window:
        qtbot.waitExposed(window)
        yield window


@pytest.fixture(scope="module")
def lasting_window(qapp):
    with scratch_home(), shown_window() as window:
        yield window


@pytest.fixture
def reused_window(lasting_window, qtbot):
    """For a module whose tests leave nothing but the open day behind. Building a window takes a while."""
    yield lasting_window
    lasting_window.planner.abandon()
    lasting_window.own_plans.shut_down()
    lasting_window.desk.close()


@pytest.fixture
def user(window, monkeypatch):
    user = User(window)
    for name in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_: (str(user.paths.pop(0)) if user.paths else "", ""))
    yield user
    user.leave()
    assert not user.faults


@pytest.fixture
def short_searches(monkeypatch):
    """Real searches that always end the same way."""
    for name in ("plan_day", "plan_week", "best_changes"):
        monkeypatch.setattr(planning, name, partial(getattr(planning, name), iteration_limit=300))


@pytest.fixture(scope="session")
def small_state():
    day = small_day()
    return State.of(day, planned(day))


@pytest.fixture
def at_work(user, small_state):
    """A user with a planned day of 12 visits and 3 carers."""
    user.doing(lambda: user.desk.open(small_state, Origin.LIST))
    return user
