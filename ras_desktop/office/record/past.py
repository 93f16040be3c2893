"""How far a date has got."""

import datetime

from ras_desktop.day import Day, Plan
from ras_desktop.office.record.deriving import day_on, plan_on
from ras_desktop.office.record.shelves import AT_DESK, LISTED, Draft, Record

MINUTES_A_DAY = 24 * 60.0


def minutes_into(date: datetime.date, moment: datetime.datetime) -> float:
    """Counts on past midnight, as the times of a night shift do."""
    midnight = datetime.datetime.combine(date, datetime.time())
    return float((moment - midnight) // datetime.timedelta(minutes=1))


def begun_on(record: Record, date: datetime.date) -> set[str]:
    return begun_in(day_on(record, date), plan_on(record, date))


def begun_in(day: Day, plan: Plan | None) -> set[str]:
    """The IDs of the visits at which a carer is or has been. One on the way can still be turned back."""
    if plan is None or day.now is None:
        return set()
    from ras_desktop.planning.rules.past import past_of

    return {name for name, time in past_of(day, plan).appointments.items() if time < day.now}


def running_dates(draft: Draft) -> list[datetime.date]:
    """The office's dates that go on by the PC's clock: today, and yesterday during its night shift."""
    yesterday = draft.today - datetime.timedelta(1)
    dates = [draft.today] if draft.has_date(draft.today) else []
    if draft.has_date(yesterday):
        end = end_of(day_on(draft, yesterday), plan_on(draft, yesterday))
        if minutes_into(yesterday, draft.moment) < end:
            dates.insert(0, yesterday)
    return dates


def is_over(draft: Draft, date: datetime.date) -> bool:
    """By the PC's clock. A date that came in afterwards is being looked back on or practised with."""
    if date >= draft.today:
        return False
    listed, desk = draft.find(LISTED, date), draft.get(AT_DESK, date)
    came_in_time = listed is None or listed.taken_on <= date
    has_a_saved_time = listed is not None and listed.is_from_copy and not desk.by_clock
    kept_to_the_clock = desk.now is not None and not desk.clock_lag and not has_a_saved_time
    end = end_of(day_on(draft, date), plan_on(draft, date))
    return (came_in_time or kept_to_the_clock) and minutes_into(date, draft.moment) >= end


def end_of(day: Day, plan: Plan | None) -> float:
    """Midnight, or later for a night shift."""
    ends = [shift.end or 0.0 for _, shift in day.shifts.values()]
    ends += [(visit.latest or visit.earliest or 0.0) + visit.duration for visit in day.visits]
    return max(MINUTES_A_DAY, (plan and plan.finish) or 0.0, *ends)
