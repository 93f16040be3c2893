"""What one date's plan says about who usually comes and when, and which dates are the best guide."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ras_desktop.day.model import Day
from ras_desktop.day.outcome.plan import Plan
from ras_desktop.day.parts.call import Call, Regular, recognise
from ras_desktop.day.week import SAME_TIME_MINUTES

_CYCLE_DAYS = 14


@dataclass(frozen=True, kw_only=True)
class Habit:
    """Who made one call, and when. Carers are named by their keys."""

    carers: tuple[str, ...]
    time: float
    listed_carers: tuple[str, ...] = ()
    listed_time: float | None = None
    is_cover: bool = False  # For a habit that is known to be cover, but not for whom.


@dataclass(frozen=True, kw_only=True)
class Habits:
    date: datetime.date | None
    calls: Mapping[str, Habit] = field(default_factory=dict)  # By the key of the call.
    present: tuple[str, ...] | None = None  # The carers who could work all day. None if that is not known.
    absent: tuple[str, ...] = ()  # Those who were sick or on leave.
    rounds: tuple[str, ...] = ()  # Those who had visits.


def habits_of(day: Day, plan: Plan, calls: Mapping[str, str]) -> Habits:
    """`calls` has the key of each visit's call. Visits that were booked at the desk make no habit."""
    # Where all carers are made up, they come back tomorrow under the same names.
    real = [carer for carer in day.carers if not carer.is_stand_in] or day.carers
    keys = {carer.name: carer.key for carer in real}
    habits = {
        calls[visit.id]: Habit(
            carers=tuple(keys[name] for name in plan.carers_by_visit[visit.id] if name in keys),
            time=stop.appointment,
            listed_carers=tuple(keys.get(name, name) for name in visit.current_carers),
            listed_time=visit.current_time,
        )
        for visit in day.visits
        if not visit.booked_at_desk and (stop := plan.stop_by_visit.get(visit.id))
    }
    return Habits(
        date=day.settings.date,
        calls=habits,
        present=tuple(carer.key for carer in real if carer.absent_from is None),
        absent=tuple(carer.key for carer in real if carer.absent_from is not None and not carer.has_day_off),
        rounds=tuple(keys[name] for name in plan.routes_by_carer if name in keys),
    )


def habits_in(
    regulars: Iterable[Regular], known: dict[str, list[Call]]
) -> tuple[list[Habits], dict[str, Habit]]:
    """Regulars as files hold them, sorted by date, and apart from them those that the planner has set.

    `known` has the calls of each client, and gains those that it lacks.
    """
    groups: dict[tuple[str, datetime.date | None, bool, bool], list[Regular]] = {}
    for regular in regulars:
        group = regular.client_key, regular.date, regular.set_by_planner, regular.is_cover
        groups.setdefault(group, []).append(regular)
    by_date: dict[datetime.date | None, dict[str, Habit]] = {}
    chosen: dict[str, Habit] = {}
    for (client, date, set_by_planner, is_cover), own in groups.items():
        calls = known.setdefault(client, [])
        with_new = list(calls)  # A regular knows only one time, so the windows of known calls stay.
        keys = recognise(client, [Call.at(each.call, each.time) for each in own], with_new)
        calls += with_new[len(calls) :]
        habits = chosen if set_by_planner else by_date.setdefault(date, {})
        for key, each in zip(keys, own, strict=True):
            if not (is_cover and key in habits):
                habits[key] = Habit(
                    carers=each.carers,
                    time=each.time,
                    listed_carers=each.listed_carers,
                    listed_time=each.listed_time,
                    is_cover=is_cover,
                )
    return [Habits(date=date, calls=calls) for date, calls in by_date.items()], chosen


class Guides:
    """Ranks the habits of other dates for one day: the same weekday first, then the nearest, cover last."""

    def __init__(self, day: Day, others: Sequence[Habits]) -> None:
        self._date = day.settings.date
        present = {carer.key for carer in day.carers if carer.absent_from is None}
        covers = [not present.isdisjoint(_missing(each, others)) for each in others]
        self._ranked = sorted(zip(covers, others, strict=True), key=lambda pair: self._rank(*pair))
        self._on_this_weekday = [
            (days, habits)
            for is_cover, habits in self._ranked
            if not is_cover and (days := self._days_away(habits.date)) is not None and days % 7 == 0
        ]

    def _days_away(self, date: datetime.date | None) -> int | None:
        return abs((self._date - date).days) if self._date and date else None

    def _rank(self, is_cover: bool, habits: Habits) -> tuple[bool, bool, int, datetime.date]:
        date, days = habits.date or datetime.date.max, self._days_away(habits.date)
        if days is None:
            return is_cover, True, -date.toordinal(), date
        return is_cover, days % 7 > 0, days, date

    def of_call(self, key: str) -> list[tuple[Habit, datetime.date | None]]:
        """The best first, and each crew once. Cover is marked as such."""
        by_crew: dict[tuple[str, ...], tuple[Habit, datetime.date | None]] = {}
        covers = []
        for habits in self._of_a_fortnight(key):
            by_crew[habits.calls[key].carers] = habits.calls[key], habits.date
        for is_cover, habits in self._ranked:
            habit = habits.calls.get(key)
            if habit is None or habit.carers in by_crew:
                continue
            if is_cover or habit.is_cover:
                covers.append((habit, habits.date))
            else:
                by_crew[habit.carers] = habit, habits.date
        for habit, date in covers:
            if habit.carers not in by_crew:
                by_crew[habit.carers] = replace(habit, is_cover=True), date
        return list(by_crew.values())

    def _of_a_fortnight(self, key: str) -> list[Habits]:
        """The habits of a fortnight ago, if the weeks seem to take turns for this call.

        They do not if the week before that was the same. Then last week was simply a change.
        """
        usual = [
            (days, habits)
            for days, habits in self._on_this_weekday
            if key in habits.calls and not habits.calls[key].is_cover
        ]
        same = [habits for days, habits in usual if days % _CYCLE_DAYS == 0]
        other = [habits.calls[key] for days, habits in usual if days % _CYCLE_DAYS]
        if not same or any(days == 0 for days, _ in usual):
            return []
        return [] if any(_is_alike(same[0].calls[key], habit) for habit in other[:2]) else same[:1]


def _missing(habits: Habits, others: Sequence[Habits]) -> set[str]:
    """Who was away on that date. In some lists a holiday is only a missing row."""
    missing = set(habits.absent)
    if habits.date and habits.present is not None:
        weekday = habits.date.weekday()
        for other in others:
            if other.date and other.date.weekday() == weekday:
                missing |= set(other.rounds) - set(habits.present)
    return missing


def _is_alike(one: Habit, other: Habit) -> bool:
    return one.carers == other.carers and abs(one.time - other.time) <= SAME_TIME_MINUTES


def usual_habits(dates: Sequence[Habits]) -> dict[str, list[tuple[Habit, datetime.date | None]]]:
    """By call, its habits with their dates. Cover counts only for a call that has nothing else."""
    usual: dict[str, list[tuple[Habit, datetime.date | None]]] = {}
    cover: dict[str, list[tuple[Habit, datetime.date | None]]] = {}
    for habits in dates:
        for key, habit in habits.calls.items():
            found = cover if habits.absent or habit.is_cover else usual
            found.setdefault(key, []).append((habit, habits.date))
    return cover | usual
