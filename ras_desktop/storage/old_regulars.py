"""Before version 3, a saved day did not say which visit a regular is for."""

from dataclasses import replace

from ras_desktop.day import Day, PlannedDay, Regular, Week
from ras_desktop.day.parts.call import Call, calls_of
from ras_desktop.regulars.habits import habits_in
from ras_desktop.regulars.usual import with_regulars


def with_regulars_matched(week: Week) -> Week:
    """Each day's regulars get their visits. Those without one stay: they tell of a cancelled visit."""
    return Week(tuple(PlannedDay(_matched(each.day), each.plan) for each in week.days))


def _matched(day: Day) -> Day:
    if not day.regulars:
        return day
    (guided,) = with_regulars(Week.of([day]), day.regulars).days
    return replace(day, regulars=(*guided.day.regulars, *_without_a_visit(day)))


def _without_a_visit(day: Day) -> list[Regular]:
    """Calls are recognised here just as in `with_regulars`, so that no regular falls between the two."""
    known: dict[str, list[Call]] = {}
    (calls,) = calls_of([day.visits], known)
    with_a_visit = set(calls.values())
    dated, chosen = habits_in(day.regulars, known)
    by_date = {habits.date: habits.calls for habits in dated}
    found = []
    for regular in day.regulars:
        habits = chosen if regular.set_by_planner else by_date[regular.date]
        for call in known[regular.client_key]:
            habit = None if call.key in with_a_visit else habits.get(call.key)
            is_named_alike = (
                not (call.name and regular.call) or call.name.casefold() == regular.call.casefold()
            )
            if habit and is_named_alike and (habit.time, habit.carers) == (regular.time, regular.carers):
                found.append(regular)
                break
    return found
