"""What is kept without being asked for: a copy of unsaved work, the office, and regular carers and times."""

from ras_desktop import importing
from ras_desktop.day import Day, Week
from ras_desktop.storage.regulars import remember_plans
from ras_desktop.ui.commands.steps import Steps
from ras_desktop.ui.desk.model import Origin
from ras_desktop.ui.safety.autosave import Autosaver


def _told(day: Day) -> tuple[object, ...]:
    return *day.promises, *(route for route in day.known_routes if route.on_paper)


class Keeper:
    def __init__(self, steps: Steps) -> None:
        self._desk = steps.desk
        self.autosaver = Autosaver(steps.window)
        self._kept, self._opened = self._desk.week, self._desk.opened
        self._desk.watch(self._keep_up)
        steps.planner.planned.connect(self._remember_office)

    def _keep_up(self) -> None:
        desk, before = self._desk, self._kept
        is_edit, self._kept, self._opened = self._opened == desk.opened, desk.week, desk.opened
        if desk.week is before:
            return
        if desk.unsaved:
            self.autosaver.note(desk.week, desk.path)
        else:
            self.autosaver.discard()
        if not is_edit or len(before.days) != len(desk.week.days):
            return
        old = before.days[desk.state.index].day
        if (desk.day.carers, desk.day.settings) != (old.carers, old.settings):
            self._remember_office()
        pairs = zip(desk.week.days, before.days, strict=True)
        if sent := tuple(new for new, was in pairs if _told(new.day) not in ((), _told(was.day))):
            self.remember_regulars(Week(sent))

    def _remember_office(self) -> None:
        """Neither the sample nor an old saved day says what the office is like today."""
        if self._desk.origin is Origin.LIST:
            importing.remember_office(self._desk.day)

    def remember_regulars(self, week: Week) -> None:
        """For plans that are saved or sent out."""
        if self._desk.origin is not Origin.SAMPLE:
            remember_plans(week)
