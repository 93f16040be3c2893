"""Plans a day again after something has happened, and looks at other ways to staff or route it."""

from ras_desktop.day import Carer, Day, Plan, clock
from ras_desktop.day.words import counted
from ras_desktop.office import clock as pc_clock
from ras_desktop.office.changes.days import SetPlan
from ras_desktop.office.changes.events import Replan
from ras_desktop.office.record.past import minutes_into
from ras_desktop.ui.commands.steps import Steps
from ras_desktop.ui.desk.advice import outcome_for
from ras_desktop.ui.desk.notice import Notice
from ras_desktop.ui.desk.state import State
from ras_desktop.ui.forms.replan import (
    CancellationForm,
    Event,
    LateForm,
    NoAnswerForm,
    ReplanForm,
    SickCarerForm,
    UrgencyForm,
)
from ras_desktop.ui.forms.visit import ask_new_visit
from ras_desktop.ui.messages import ask

_MINUTES_TO_TYPE = 3  # The clock goes on between typing a time and pressing the button.
_MOST_MINUTES_AHEAD = 60  # Of the PC's clock. A later time is probably a slip, such as 19:20 for 9:20.


class Replanning:
    """All of these need a plan."""

    def __init__(self, steps: Steps) -> None:
        self._steps, self._window, self._desk = steps, steps.window, steps.desk

    @property
    def _planned(self) -> tuple[Day, Plan]:
        assert self._desk.plan is not None
        return self._desk.day, self._desk.plan

    @property
    def _carer(self) -> str:
        return self._desk.selected_carer.name if self._desk.selected_carer else ""

    def sick_carer(self) -> None:
        self._replan(SickCarerForm(self._window, *self._planned, self._carer).ask())

    def running_late(self) -> None:
        self._replan(LateForm(self._window, *self._planned, self._carer).ask())

    def no_answer(self) -> None:
        self._replan(NoAnswerForm(self._window, *self._planned, self._desk.selected).ask())

    def cancellation(self) -> None:
        self._replan(CancellationForm(self._window, *self._planned, self._desk.selected).ask())

    def urgent_visit(self) -> None:
        visit = ask_new_visit(self._window, self._desk, "An urgent visit", "Next")
        if visit and (event := UrgencyForm(self._window, *self._planned, visit).ask()):
            self._replan(event)
            self._desk.select(visit.id)

    def rest_of_day(self) -> None:
        self._replan(ReplanForm(self._window, *self._planned).ask())

    def _replan(self, event: Event | None) -> None:
        """The event is a step at once, so that it stays if planning is stopped. One Undo takes back both."""
        if event is None or not self._may_set_time(event.now):
            return
        desk, before = self._desk, self._desk.state
        last = event.until or desk.date
        previous = {
            index: each.plan
            for index, (date, each) in enumerate(zip(desk.dates, before.week.days, strict=True))
            if desk.date <= date <= last and each.plan
        }
        later = [Replan(desk.dates[index]) for index in previous if index != before.index]
        desk.do(Replan(desk.date, event.now, may_go_back=True), *later, *event.changes, label=event.label)

        def report(_: State, after: State) -> Notice | None:
            return outcome_for(event.new_visit, after.showing(before.index)) if event.new_visit else None

        self._steps.planner.plan_again(previous, report, joins_last=desk.state != before)

    def _may_set_time(self, now: float | None) -> bool:
        self._desk.follow_clock()
        reached, by_the_pc = self._desk.day.now, minutes_into(self._desk.date, pc_clock.now())
        if now is not None and now != reached and 0 <= by_the_pc < now - _MOST_MINUTES_AHEAD:
            question = (
                f"By this PC it is only {clock(by_the_pc)}. If you say {clock(now)}, the visits until then "
                "count as made, and their clients will not be told of any change."
            )
            if not ask(self._window, "Go forward in time?", question, f"It is {clock(now)}"):
                return False
        if now is None or reached is None or now >= reached - _MINUTES_TO_TYPE:
            return True
        question = (
            f"In this plan it is already {clock(reached)}. If you go back to {clock(now)}, the visits since "
            "then count as not yet made, and may get another carer or time."
        )
        return ask(self._window, "Go back in time?", question, f"Go back to {clock(now)}") is not None

    def what_if(self) -> None:
        from ras_desktop.ui.views.what_if import show_what_if

        self._steps.planner.wait_until_ready()
        if staffing := show_what_if(self._window, *self._planned):
            carers = counted(len(staffing.plan.routes_by_carer), "carer")
            change = SetPlan(self._desk.date, staffing.plan, staffing.day)
            self._steps.make(f"planning with {carers}", change, done=f"The day is now planned with {carers}.")

    def compare_methods(self, carer: Carer | None) -> None:
        from ras_desktop.ui.views.compare import show_comparison

        plan = self._desk.plan
        assert plan is not None
        self._steps.planner.wait_until_ready()
        name = carer.name if carer and carer.name in plan.routes_by_carer else plan.routes[0].carer
        show_comparison(self._window, self._desk.day, plan, name)
