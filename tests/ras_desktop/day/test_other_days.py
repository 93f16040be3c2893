"""Regulars and the week, for days that are in no office."""

import datetime
import random
from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from ras_desktop.day import PlannedDay, Regular, Week, edits
from ras_desktop.day.outcome.comparison import compare
from ras_desktop.day.week import over_weekly_hours, steadiness
from ras_desktop.regulars.usual import usual_of, with_regulars, with_regulars_from
from tests.builders import rough_plan, small_day, with_carer, with_visit

DAY = small_day()
PLAN = rough_plan(DAY)
WEEK = Week((PlannedDay(DAY, PLAN),))


def later(day, days, seed=1):
    """The same visits on another date, in another order and under other IDs."""
    visits = random.Random(seed).sample(day.visits, len(day.visits))
    return replace(
        day,
        visits=tuple(replace(v, id=f"V{n:03d}", notes=v.id) for n, v in enumerate(visits, 1)),
        settings=replace(day.settings, date=day.settings.date + datetime.timedelta(days)),
    )


def usual(day, regulars):
    return usual_of(with_regulars(Week.of([day]), regulars).days[0].day)


@given(st.integers(0, 1000))
def test_each_call_finds_its_regular_whatever_its_id_and_row(seed):
    tomorrow = later(DAY, 1, seed)
    found = usual_of(with_regulars_from(Week.of([tomorrow]), WEEK).days[0].day)
    for visit in tomorrow.visits:
        then = PLAN.stop_by_visit[visit.notes].appointment
        assert found[visit.id] == (PLAN.carers_by_visit[visit.notes], then, True)


def regular(carer, days_ago, **more):
    client, date = DAY.visits[0].client, DAY.settings.date - datetime.timedelta(days_ago)
    return Regular(client_key=client.key, client=client.name, carers=(carer,), time=600, date=date, **more)


def test_the_same_weekday_goes_before_yesterday_unless_its_carer_is_off():
    known = [regular("Carer 01", 1), regular("Carer 02", 7)]
    assert usual(DAY, known)["V001"].carers == ("Carer 02",)
    assert usual(edits.set_absent(DAY, "Carer 02", 0), known)["V001"].carers == ("Carer 01",)


def test_a_regular_goes_before_the_lists_plan_until_the_office_changes_that():
    known = [regular("Carer 01", 1, listed_carers=("Carer 02",))]
    assert usual(with_visit(DAY, "V001", current_carers=("Carer 02",)), known)["V001"].carers == ("Carer 01",)
    assert usual(with_visit(DAY, "V001", current_carers=("Carer 03",)), known)["V001"].carers == ("Carer 03",)


def test_faces_steady_times_and_weekly_hours_count_over_the_days():
    day = with_carer(DAY, "Carer 01", weekly_hours=1)
    tuesday = replace(day, settings=later(day, 1).settings)
    first, second, third = PLAN.routes
    late = replace(third, stops=tuple(replace(s, appointment=s.appointment + 40) for s in third.stops))
    swapped = replace(
        PLAN, routes=(replace(second, carer=first.carer), replace(first, carer=second.carer), late)
    )
    week = Week((PlannedDay(day, PLAN), PlannedDay(tuesday, swapped)))
    assert steadiness(week).steady_times == 8 / 12
    assert steadiness(week).faces_a_client > steadiness(WEEK).faces_a_client
    assert over_weekly_hours(week).keys() == {"Carer 01"}
    both = compare(day, PLAN, swapped)
    assert (both.visits_other_carer, both.visits_other_time, both.clients) == (8, 4, 9)


def test_work_on_dates_that_are_not_open_can_take_a_carer_over_the_weekly_hours():
    day = with_carer(DAY, "Carer 01", weekly_hours=10)
    assert over_weekly_hours(Week((PlannedDay(day, PLAN),))) == {}
    day = replace(day, worked_elsewhere=(("Carer 01", 600.0),))
    assert over_weekly_hours(Week((PlannedDay(day, PLAN),))) == {"Carer 01": PLAN.workload_of("Carer 01")}
