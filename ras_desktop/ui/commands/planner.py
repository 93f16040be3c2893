"""Plans beside the window, and gets the solver ready from the start."""

import gc
import time
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from ras_desktop import planning
from ras_desktop.day import Plan
from ras_desktop.errors import UserError
from ras_desktop.task import Task
from ras_desktop.ui import preferences
from ras_desktop.ui.desk.advice import outcome_for
from ras_desktop.ui.desk.model import Desk
from ras_desktop.ui.desk.notice import Notice, Tone
from ras_desktop.ui.worker import Worker, run_with_progress

SEARCH_TIMES = {"Until it stops improving": 0, "5 seconds": 5, "30 seconds": 30, "2 minutes": 120}

_LEAST_PAUSE_SECONDS = 0.3  # Between two drawings of the best plan so far.
_PAUSE_PER_DRAWING = 10  # On a slow PC, drawing still takes only a small share of the time.


def _prepare(task: Task) -> None:
    planning.prepare(task)
    # Loads what an edit needs, so that the first one is as quick as the rest.
    _ = planning.refresh, planning.plan_day


class Planner(QObject):
    preparing = Signal(object, str)  # A fraction or None, and a status that is empty at the end.
    progressed = Signal(object, str)
    planned = Signal()

    def __init__(self, window: QWidget, desk: Desk) -> None:
        super().__init__(window)
        self._window, self._desk = window, desk
        self.ready = False
        self.search_seconds = preferences.recall("search_seconds", 0)
        self._preparer: Worker | None = None
        self._preparation: tuple[float | None, str] = (None, "")
        self._worker: Worker | None = None
        self._undrawn: Plan | None = None
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._draw_best)

    def set_search_seconds(self, seconds: int) -> None:
        self.search_seconds = seconds
        preferences.remember(search_seconds=seconds)

    def start_preparing(self) -> None:
        """A failure here is not shown: it comes again, and is reported, when the solver is first needed."""
        self._preparer = Worker(_prepare, self)
        self._preparer.progressed.connect(self._report_preparing)
        self._preparer.succeeded.connect(self._mark_ready)
        self._preparer.done.connect(lambda: self._report_preparing(None, ""))
        self._preparer.start()

    def _report_preparing(self, fraction: float | None, status: str) -> None:
        self._preparation = fraction, status
        self.preparing.emit(fraction, status)

    def _mark_ready(self) -> None:
        self.ready = True
        gc.freeze()  # The solver's libraries stay for good. Searching them for garbage would stall an edit.

    def wait_until_ready(self) -> None:
        """Comes before any quick call of the solver. Raises `Cancelled` if the planner will not wait."""
        if not self.ready:
            run_with_progress(self._window, "Getting ready", _prepare)
            self.ready = True

    def plan(self) -> None:
        state = self._desk.state
        self._start(state.plan, lambda plan: self._desk.change("planning", state.with_plan(plan)))

    def finish_step(self, previous: Plan, new_visit: str = "") -> None:
        """Plans the day as part of the step just made, and says what became of the visit that it added."""
        state = self._desk.state

        def keep(plan: Plan) -> None:
            planned = state.with_plan(plan)
            self._desk.amend(planned, outcome_for(new_visit, planned) if new_visit else None)

        self._start(previous, keep)

    def _start(self, previous: Plan | None, keep: Callable[[Plan], None]) -> None:
        day, seconds = self._desk.day, self.search_seconds if self.search_seconds > 0 else None

        def succeed(plan: Plan) -> None:
            self._end()
            self.ready = True
            keep(plan)
            self.planned.emit()

        self._worker = Worker(
            lambda task: planning.plan_day(day, time_limit=seconds, previous=previous, task=task), self
        )
        self._worker.progressed.connect(self._report)
        self._worker.partial.connect(self._offer_best)
        self._worker.succeeded.connect(succeed)
        self._worker.cancelled.connect(self._give_up)
        self._worker.failed.connect(self._fail)
        self._desk.show_planning()
        self.progressed.emit(None, "Planning")
        self._worker.start()

    def _report(self, fraction: float | None, status: str) -> None:
        if self._worker and not self._worker.task.stopped():
            if fraction is None and self._preparation[0] is not None:
                fraction, status = (
                    self._preparation[0],
                    f"{self._preparation[1]}. Planning then starts by itself",
                )
            self.progressed.emit(fraction, status)

    def _offer_best(self, plan: Plan) -> None:
        self._undrawn = plan
        if not self._pause.isActive():
            self._draw_best()

    def _draw_best(self) -> None:
        if self._undrawn is not None and self._worker and not self._worker.task.stopped():
            began, plan, self._undrawn = time.perf_counter(), self._undrawn, None
            self._desk.show_planning(self._desk.state.with_plan(plan).week)
            pause = max(_LEAST_PAUSE_SECONDS, _PAUSE_PER_DRAWING * (time.perf_counter() - began))
            self._pause.start(round(1000 * pause))

    def stop(self) -> None:
        """The best plan so far is kept."""
        if self._worker:
            self._worker.stop()
            self.progressed.emit(None, "Stopping")

    def _give_up(self) -> None:
        self._end()
        self._desk.say(Notice("Planning was stopped before there was a new plan."))

    def _fail(self, error: BaseException) -> None:
        self._end()
        self._desk.say(Notice(str(error), Tone.WARNING) if isinstance(error, UserError) else None)
        if not isinstance(error, UserError):
            raise error

    def _end(self) -> None:
        self._pause.stop()
        self._undrawn = None
        self._desk.end_planning()
        if self._worker:
            self._worker.shut_down()
            self._worker.deleteLater()
            self._worker = None

    def abandon(self) -> None:
        """Ends a run without its result, for when the day is closed."""
        self._end()

    def shut_down(self) -> None:
        if self._preparer:
            self._preparer.stop()
        self._end()
        if self._preparer:
            self._preparer.shut_down()
