"""Turns a changed day into a step on the desk: placed on the map, with plans that have followed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from PySide6.QtWidgets import QWidget

from ras_desktop import planning
from ras_desktop.day import Day, PlannedDay, Week
from ras_desktop.day.week_edits import carried_over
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

    def with_day(self, day: Day, others: Mapping[int, Day] | None = None) -> State:
        """The desk's state as it would be with this day. What holds for every day reaches the others.

        `others` are further days that the same step changes, by their index.
        """
        state, others = self.desk.state, others or {}
        days = [
            day if index == state.index else carried_over(others.get(index, each.day), state.day, day)
            for index, each in enumerate(state.week.days)
        ]
        return self.followed(self.places.follow_edit(state.with_days(days), state))

    def followed(self, state: State) -> State:
        """`state`, whose days are the desk's after an edit and on the map, with plans made to fit them."""
        days = [each.day for each in state.week.days]
        return replace(state, week=self.following(list(zip(days, self.desk.week.days, strict=True))))

    def following(self, pairs: Sequence[tuple[Day, PlannedDay]]) -> Week:
        """Each pair is a day, and what it was with its plan."""

        def follow() -> Week:
            return Week(tuple(_following(day, old) for day, old in pairs))

        changed = [day for day, old in pairs if old.plan is not None and day != old.day]
        if changed:
            self.planner.wait_until_ready()
        if sum(len(day.visits) for day in changed) <= _MOST_VISITS_AT_ONCE:
            return follow()
        return run_with_progress(self.window, "Working out the times", lambda _: follow())

    def make(self, label: str, state: State, done: str, *offers: Step) -> None:
        """`label` completes "Undo ...", and `done` is the sentence that reports the step."""
        if state != self.desk.state:
            self.desk.change(label, state, effect(done, self.desk.state, state, offers))


def _following(day: Day, old: PlannedDay) -> PlannedDay:
    """The office's own plan stays as the list has it, until the planner moves or pins a visit."""
    if day == old.day:
        return old
    if old.plan is None:
        return PlannedDay(day)
    if old.plan.is_own and not day.gone_out and day.now is None and _pins(day) == _pins(old.day):
        return PlannedDay(day, planning.own_plan(day))
    return PlannedDay(day, planning.refresh(day, old.plan, old.day))


def _pins(day: Day) -> set[tuple[object, ...]]:
    return {(v.id, v.pinned_carers, v.pinned_time) for v in day.visits if v.pinned_carers or v.pinned_time}
