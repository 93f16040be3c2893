"""The regular carers and times of a day's visits, and what a plan should keep to."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ras_desktop.day.model import Day
from ras_desktop.day.parts.call import Call, Regular, calls_of
from ras_desktop.day.parts.visit import Visit
from ras_desktop.day.week import PlannedDay, Week
from ras_desktop.regulars.habits import Guides, Habit, Habits, habits_in, habits_of


class Usual(NamedTuple):
    """What a plan should keep to, if it can."""

    carers: tuple[str, ...]
    time: float | None
    is_regular: bool  # From an earlier day. Otherwise from the list's own plan.


def regulars_for(
    day: Day,
    calls: Mapping[str, str],
    others: Sequence[Habits],
    chosen: Mapping[str, Habit],
    names: Mapping[str, str],
) -> tuple[Regular, ...]:
    """`calls` are by visit, what the planner has `chosen` is by call, and carers' `names` are by key."""
    guides, regulars = Guides(day, others), []
    for visit in day.visits if others or chosen else ():
        call = calls[visit.id]
        ranked = guides.of_call(call)
        if call in chosen:
            ranked.insert(0, (chosen[call], None))
        for habit, date in ranked:
            regular = Regular(
                visit_id=visit.id,
                client_key=visit.client.key,
                client=visit.client.name,
                call=visit.call,
                carers=tuple(names.get(key, key) for key in habit.carers),
                time=habit.time,
                date=date,
                listed_carers=tuple(names.get(key, key) for key in habit.listed_carers),
                listed_time=habit.listed_time,
                is_cover=habit.is_cover,
                set_by_planner=habit is chosen.get(call),
            )
            regulars.append(regular)
    return tuple(regulars)


def with_regulars(week: Week, regulars: Collection[Regular]) -> Week:
    """For days that are in no office. Each visit gets the regulars of its call."""
    known: dict[str, list[Call]] = {}
    calls = calls_of([each.day.visits for each in week.days], known)
    return _guided(week, calls, *habits_in(regulars, known))


def with_regulars_from(week: Week, earlier: Week) -> Week:
    """The plans of `earlier`, which is in no office, go before the list's own, whatever that says."""
    calls = calls_of([list(map(_as_listed, each.day.visits)) for each in (*week.days, *earlier.days)])
    others = [
        habits_of(from_a_blank_sheet(each.day), each.plan, own_calls)
        for each, own_calls in zip(earlier.days, calls[len(week.days) :], strict=True)
        if each.plan
    ]
    return _guided(week, calls[: len(week.days)], others, {})


def _as_listed(visit: Visit) -> Visit:
    return replace(visit, client=replace(visit.client, record_key=""), call_key="")


def _guided(
    week: Week, calls: Sequence[Mapping[str, str]], others: Sequence[Habits], chosen: Mapping[str, Habit]
) -> Week:
    days = (
        PlannedDay(replace(each.day, regulars=regulars_for(each.day, own, others, chosen, {})), each.plan)
        for each, own in zip(week.days, calls, strict=True)
    )
    return Week(tuple(days))


def usual_of(day: Day) -> dict[str, Usual]:
    """By visit. A regular goes before the list's own plan, unless the office has changed that plan since."""
    usual = {v.id: Usual(v.current_carers, v.current_time, False) for v in day.visits if v.in_own_plan}
    for name, regulars in regulars_by_visit(day).items():
        visit, regular = day.visit_by_id[name], regulars[0]
        # A rota brings other carers on other days: the most recent of those who work today is the regular.
        carers = next((r.carers for r in regulars if _all_work(day, r)), regular.carers)
        time: float | None = regular.time
        if not regular.set_by_planner:
            if visit.current_carers and regular.listed_carers not in ((), visit.current_carers):
                carers = visit.current_carers
            if visit.current_time is not None and regular.listed_time not in (None, visit.current_time):
                time = visit.current_time
        usual[name] = Usual(carers, time, True)
    return usual


def _all_work(day: Day, regular: Regular) -> bool:
    carers = [day.carer_by_name.get(name) for name in regular.carers]
    return bool(carers) and all(carer and carer.works_at(regular.time) for carer in carers)


def regulars_by_visit(day: Day) -> dict[str, list[Regular]]:
    """The best first."""
    found: dict[str, list[Regular]] = {}
    for regular in day.regulars:
        if regular.visit_id in day.visit_by_id:
            found.setdefault(regular.visit_id, []).append(regular)
    return found


def from_a_blank_sheet(day: Day) -> Day:
    """Without the office's own plan and the regulars."""
    visits = tuple(
        replace(v, current_carers=(), current_time=None) if v.in_own_plan else v for v in day.visits
    )
    return replace(day, visits=visits, regulars=())
