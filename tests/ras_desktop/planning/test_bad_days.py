"""Random runs of all that a desk can do to a day with every kind of rule."""

import contextlib
import random
from dataclasses import replace
from functools import reduce

import pytest

from ras_desktop import planning
from ras_desktop.day import Base, Duty, Gender, Rule, Shift, Transport, edits
from ras_desktop.day.told.briefing import mark_briefed, route_changes
from ras_desktop.day.told.promises import changes_to_tell, mark_promised
from ras_desktop.errors import UserError
from ras_desktop.planning import events
from tests.builders import altered, small_day, with_carer, with_visit, without_visit

SHIFTS = [
    (Shift(start=450, end=1050, break_minutes=30),),
    (Shift(start=450, end=720, transport=Transport.BICYCLE), Shift(start=840, end=1080, ends_at=Base.CLIENT)),
    (Shift(start=480, end=1020, starts_at=Base.CLIENT),),
]
DUTIES = [
    (),
    (Duty(title="Meeting", start=630, minutes=30, at_office=True),),
    (Duty(title="Tea", start=900, minutes=15),),
]


def office_day(rng):
    day = small_day(14, 4, rng.randrange(1000))
    for name in day.carer_by_name:
        rules = {"gender": rng.choice([*Gender, Gender.FEMALE]), "max_hours": rng.choice([None, None, 4])}
        day = with_carer(day, name, shifts=rng.choice(SHIFTS), duties=rng.choice(DUTIES), **rules)
    day = with_visit(with_visit(day, "V001", carers_needed=2), "V002", carer_gender=Gender.FEMALE)
    day = with_visit(with_visit(day, "V004", min_gap=240), "V005", cancellation_chance=0.2)
    gap = rng.choice([0, 10])
    part = altered(day.visits[5], id="PART", duration=10, after_visit="V006", min_gap=gap, max_gap=gap)
    day = edits.put_visit(day, replace(part, earliest=None, latest=None))
    for visit in day.visits:
        own = {"current_carers": (rng.choice(day.carers).name,), "current_time": visit.earliest}
        day = with_visit(day, visit.id, **own) if rng.random() < 0.8 else day
    return day


def step(rng, day, plan):
    """The next day and plan, and whether the search made that plan."""
    visit, carer = rng.choice(day.visits), rng.choice(day.carers).name
    later = replace(day, now=(day.now or 470) + rng.randrange(5, 120))
    match rng.randrange(11):
        case 0:
            return mark_briefed(mark_promised(day, plan), plan), plan, False
        case 1:
            return (
                day,
                planning.move_visit(day, plan, visit.id, None, rng.choice([carer, None]), rng.randrange(5)),
                False,
            )
        case 2:
            return *planning.set_time(day, plan, visit.id, rng.randrange(450, 1000)), False
        case 3:
            slots = planning.find_slots(
                day, plan, (plan.unplanned[0].visit_id if plan.unplanned else visit.id), 1
            )
            return day, slots[0].plan if slots else plan, False
        case 4:
            new = with_carer(day, carer, shifts=rng.choice(SHIFTS), duties=rng.choice(DUTIES))
            return new, planning.refresh(new, plan, day), False
        case 5:
            new = with_visit(day, visit.id, duration=rng.choice([5, 90]), carers_needed=rng.choice([1, 2]))
            return new, planning.refresh(new, plan, day), False
        case 6:
            new = edits.set_absent(later, carer, later.now)
        case 7:
            at = events.visit_under_way(plan, carer, later.now)
            new = events.running_late(later, plan, carer, later.now + 40, at)
        case 8:
            at = events.visit_under_way(plan, carer, later.now) or visit.id
            new = events.no_answer(later, plan, at, rng.choice([None, (later.now + 60, later.now + 180)]))
        case 9:
            new = reduce(without_visit, edits.cancelled_with(day, plan, visit.id), day)
        case _:
            new = day
    planning.refresh(new, plan, day)
    return new, planning.plan_day(new, iteration_limit=60, previous=plan), True


@pytest.mark.parametrize("seed", range(6))
def test_no_visit_is_lost_and_nobody_is_told_a_time_that_cannot_hold(seed):
    rng = random.Random(seed)
    day = office_day(rng)
    plan = planning.own_plan(day) if seed % 2 else planning.plan_day(day, iteration_limit=60)
    for _ in range(8):
        before, searched = plan, False
        with contextlib.suppress(UserError):
            day, plan, searched = step(rng, day, plan)
        assert sorted([*plan.stop_by_visit, *(left.visit_id for left in plan.unplanned)]) == sorted(
            day.visit_by_id
        )
        assert all(left.reason for left in plan.unplanned) and all(rule.message for rule in plan.broken_rules)
        assert all(c.description for c in (*changes_to_tell(day, plan), *route_changes(day, plan)))
        assert all(len(set(crew)) == len(crew) for crew in plan.carers_by_visit.values())
        for name, stop in plan.stop_by_visit.items() if searched else ():
            old = before.stop_by_visit.get(name)
            if stop.appointment > (day.now or 0) and not (old and old.appointment == stop.appointment):
                assert stop.on_time >= 0.5 or stop.time_to_give > stop.appointment
                assert stop.start >= (day.now or 0)
                firm = {Rule.GENDER, Rule.SKILL, Rule.CREW, Rule.OTHER_CARER, Rule.MAX_GAP}
                assert not [b for b in plan.broken_rules if b.visit_id == name and b.rule in firm]
