"""Turns a changed day into a step on the desk: placed on the map, with a plan that has followed."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QWidget

from ras_desktop import planning
from ras_desktop.day import Day
from ras_desktop.ui.commands.places import Places
from ras_desktop.ui.commands.planner import Planner
from ras_desktop.ui.desk.advice import effect
from ras_desktop.ui.desk.model import Desk, State
from ras_desktop.ui.desk.notice import Step
from ras_desktop.ui.worker import run_with_progress

_MOST_VISITS_AT_ONCE = 500  # Above this, new times take long enough to freeze the window.


@dataclass(frozen=True)
class Steps:
    """What all commands work with."""

    window: QWidget
    desk: Desk
    planner: Planner
    places: Places

    def with_day(self, day: Day) -> State:
        """The desk's state as it would be with this day."""
        return self.followed(self.places.follow_edit(self.desk.state.with_day(day), self.desk.day))

    def followed(self, state: State) -> State:
        """`state`, whose day is already on the map, with the desk's plan made to fit that day."""
        plan = self.desk.plan
        if plan is None or state.day == self.desk.day:
            return state
        self.planner.wait_until_ready()
        refresh = partial(planning.refresh, state.day, plan, self.desk.day)
        if len(state.day.visits) <= _MOST_VISITS_AT_ONCE:
            return state.with_plan(refresh())
        return state.with_plan(run_with_progress(self.window, "Working out the times", lambda _: refresh()))

    def make(self, label: str, state: State, done: str, *offers: Step) -> None:
        """`label` completes "Undo ...", and `done` is the sentence that reports the step."""
        if state != self.desk.state:
            self.desk.change(label, state, effect(done, self.desk.state, state, offers))
