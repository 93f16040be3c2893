"""The planner searches, pins, and moves visits by hand."""

import datetime
import random

from ras_desktop import planning
from ras_desktop.day import edits
from ras_desktop.errors import UserError
from ras_desktop.office.changes.days import SetPlan, set_plans
from ras_desktop.office.searching import Search
from ras_desktop.task import Task
from tests.ras_desktop.office.laws.rules.edits import EditRules
from tests.ras_desktop.office.laws.rules.planner import action

ITERATIONS = 8


class PlanRules(EditRules):
    def search(self, rng: random.Random, dates: list[datetime.date], joins_last: bool = False) -> bool:
        dates = [date for date in dates if self.desk.screen[date].day.visits]
        if not dates:
            return False
        search = Search(iterations=ITERATIONS, seed=rng.randrange(100), fresh=rng.random() < 0.15)
        week = self.desk.office.week(dates)
        if self.date in dates and rng.random() < 0.7:
            week = search.some_days(week, [dates.index(self.date)], Task())
        else:
            week = search.all_days(week, Task())
        label = "" if joins_last else "plan"
        assert self.desk.do(*set_plans(week), label=label, joins_last=joins_last), "a plan was refused"
        return True

    @action
    def plan(self, rng: random.Random) -> bool:
        return self.search(rng, self.dates)

    @action
    def pin(self, rng: random.Random) -> bool:
        visit, day, plan = self.a_visit(rng), self.shown.day, self.shown.plan
        if not (visit and plan and visit.id in plan.stop_by_visit):
            return False
        pinned = edits.pin(day, plan, visit.id, carer=rng.random() < 0.6, time=rng.random() < 0.6)
        return self.put_visit(visit, pinned.visit_by_id[visit.id])

    @action
    def move_by_hand(self, rng: random.Random) -> bool:
        visit, carer, day, plan = self.a_visit(rng), self.a_carer(rng), self.shown.day, self.shown.plan
        if not (visit and carer and plan):
            return False
        how = rng.choice(["give", "give", "take off", "time"])
        self.tell(f"  {how} {visit.id}, {carer.name}")
        try:
            if how == "give":
                plan = planning.give_to(day, plan, [visit.id], carer.name)
            elif how == "take off":
                plan = planning.move_visit(day, plan, visit.id, None, None, 0)
            else:
                time = plan.appointments.get(visit.id, 0.0) + rng.choice([-30, 20, 90])
                day, plan = planning.set_time(day, plan, visit.id, max(time, 0.0))
        except UserError:
            return False
        assert self.do(SetPlan(self.date, plan, day)), "a move was refused"
        assert self.shown.plan == plan, "a move is not shown"
        if (time := day.visit_by_id[visit.id].pinned_time) != visit.pinned_time:
            self.note_visit(visit, {"pinned_time": time})
        return True
