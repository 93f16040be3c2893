"""Keeps the pages that follow from a date's day and plan: its summary and its habits."""

import datetime

from ras_desktop.day import Day, Plan
from ras_desktop.day.parts.call import calls_of
from ras_desktop.office.news import news_on
from ras_desktop.office.record.deriving import day_on, plan_on
from ras_desktop.office.record.pages import Summary
from ras_desktop.office.record.shelves import HABITS, LISTED, LOG, PLAN, SUMMARY, Draft, Slot
from ras_desktop.regulars.habits import habits_of


def sum_up(draft: Draft, date: datetime.date) -> None:
    """Writes what other dates need to know of this one, after a change to it."""
    if not draft.has_date(date):
        draft.put(SUMMARY, None, date)
        return
    day, plan, listed = day_on(draft, date), plan_on(draft, date), draft.find(LISTED, date)
    is_new = Slot(PLAN, date) in draft.pages or Slot(LOG, date) in draft.pages
    if plan and is_new and Slot(HABITS, date) not in draft.pages:
        _note_habits(draft, date, day, plan)
    plan = plan or Plan()
    summary = Summary(
        group=listed.group if listed else date,
        visits=len(day.visits),
        worked={day.carer_by_name[name].key: plan.workload_of(name) for name in plan.routes_by_carer},
        has_news=bool(news_on(draft, date)),
    )
    draft.put(SUMMARY, summary, date)


def _note_habits(draft: Draft, date: datetime.date, day: Day, plan: Plan) -> None:
    """A day that has gone wrong makes no habit, and a plan for fewer carers does not replace the full one."""
    old = draft.find(HABITS, date)
    if (plan.is_own and not day.gone_out) or (day.now is not None and old):
        return
    (calls,) = calls_of([day.visits])
    new = habits_of(day, plan, calls)
    if old is None or set(new.present or ()) >= set(old.rounds):
        draft.put(HABITS, new, date)
