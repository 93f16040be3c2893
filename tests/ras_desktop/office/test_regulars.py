"""What a date takes from the others: regular carers and times, and the hours worked in its week."""

from dataclasses import replace

import pytest

from ras_desktop.day import edits
from ras_desktop.day.week import over_weekly_hours
from ras_desktop.office.changes.carers import PutCarer
from ras_desktop.office.changes.events import Away, Replan
from ras_desktop.office.changes.regulars import ForgetRegulars, SetRegular, regular_calls
from ras_desktop.office.changes.visits import PutVisit
from ras_desktop.office.keeping.expiry import look_after
from ras_desktop.regulars.usual import usual_of
from tests.builders import a_carer, with_carer
from tests.ras_desktop.office.desk import MONDAY, TUESDAY, a_day, after, at, call_on, carers, reshuffled

ONE_VISIT = (call_on(1, 8),)


def worked(desk, days, carer, team=None):
    """The one visit of that date goes to this carer."""
    desk.take(a_day(after(days), ONE_VISIT, team))
    desk.give(after(days), carer)


def regular_on(desk, days, team=None):
    desk.take(a_day(after(days), ONE_VISIT, team))
    (usual,) = usual_of(desk.day(after(days))).values()
    return usual.carers[0]


def test_each_call_finds_its_regular_whatever_its_number_and_row(desk):
    desk.take(a_day())
    desk.give(Bob=["V2-8", "V1-17"])
    desk.take(reshuffled(a_day(TUESDAY)))
    tuesday = desk.day(TUESDAY)
    usual = {(v.client.name, v.earliest): usual_of(tuesday)[v.id] for v in tuesday.visits}
    for visit in desk.day().visits:
        time, crew = desk.rounds()[visit.id]
        assert usual[visit.client.name, visit.earliest] == (crew, time, True)


def test_a_plan_six_weeks_ahead_leaves_this_weeks_regulars_alone(desk, pc_clock):
    worked(desk, 0, "Bob")
    desk.take(a_day(after(45), [call_on(2, 8)]))
    desk.give(after(45))
    pc_clock.moment = at(MONDAY)  # On the day that it is opened, no list is erased.
    look_after(desk.office)
    assert regular_on(desk, 1) == "Bob"


def test_regulars_come_from_the_35_nearest_dates(desk):
    def work_for_another_client(days):
        desk.take(a_day(after(days), [call_on(2, 8)]))
        desk.give(after(days))

    worked(desk, 0, "Bob")
    for days in range(1, 35):
        work_for_another_client(days)
    assert regular_on(desk, 36) == "Bob"
    work_for_another_client(35)
    assert desk.day(after(36)).regulars == ()


def test_the_same_weekday_goes_before_yesterday_unless_its_carer_is_off(desk):
    worked(desk, 0, "Bob")
    worked(desk, 6, "Ann")
    assert regular_on(desk, 7) == "Bob"
    desk.do(Away(desk.carer("Bob"), after(7), after(7)))
    assert regular_on(desk, 7) == "Ann"


@pytest.mark.parametrize(("has_day_off", "next_monday"), [(True, "Bob"), (False, "Ann")])
def test_a_rostered_day_off_makes_a_regular_and_sickness_only_cover(desk, has_day_off, next_monday):
    team = *carers("Ann", "Bob"), a_carer("Cy", absent_from=0.0, has_day_off=has_day_off)
    worked(desk, 0, "Bob", team)
    worked(desk, 6, "Ann", carers("Ann", "Bob", "Cy"))
    assert regular_on(desk, 7, carers("Ann", "Bob", "Cy")) == next_monday


def test_a_fortnight_of_ann_and_bob_comes_back_as_ann_and_bob(desk):
    worked(desk, 0, "Ann")
    worked(desk, 7, "Bob")
    for days, carer in ((14, "Ann"), (21, "Bob"), (28, "Ann"), (35, "Bob")):
        assert regular_on(desk, days) == carer
        desk.plan(after(days))
        assert list(desk.plan_of(after(days)).routes_by_carer) == [carer]


def test_a_carer_gets_the_call_back_after_a_holiday_that_was_only_missing_rows(desk):
    worked(desk, 0, "Ann")
    for days in (7, 14):
        worked(desk, days, "Bob", carers("Bob"))
    assert regular_on(desk, 21) == "Ann"


def test_a_carer_who_was_sick_gets_the_call_back_and_until_then_the_cover_keeps_it(desk):
    team = carers("Ann", "Bob", "Cy")
    worked(desk, 0, "Ann", team)
    desk.do(Away(desk.carer("Ann"), after(7), after(14)))
    worked(desk, 7, "Cy", team)
    assert regular_on(desk, 14, team) == "Cy"
    desk.give(after(14), "Cy")
    assert regular_on(desk, 21, team) == "Ann"


def test_a_changed_regular_stays_changed(desk):
    for days, carer in ((0, "Ann"), (7, "Ann"), (14, "Bob")):
        worked(desk, days, carer)
    for days in (21, 28, 35):
        assert regular_on(desk, days) == "Bob"
        desk.give(after(days), "Bob")


def test_the_planners_word_on_a_regular_outlives_plans_until_it_is_forgotten(desk):
    worked(desk, 0, "Ann")
    (call,) = regular_calls(desk.record, MONDAY)
    desk.do(SetRegular(call.key, ("Bob",), 500.0))
    worked(desk, 7, "Ann")
    desk.restart()
    assert regular_on(desk, 14) == "Bob"
    desk.do(ForgetRegulars([call.key]))
    assert desk.day(after(14)).regulars == ()
    assert regular_calls(desk.record, MONDAY) == []


def test_a_day_that_was_planned_again_and_a_booked_visit_make_no_habit(desk, pc_clock):
    worked(desk, 0, "Ann")
    desk.do(
        PutVisit(MONDAY, replace(edits.new_visit(desk.day(), desk.day().visits[0].client), earliest=900.0))
    )
    desk.give(MONDAY, "Ann")
    pc_clock.moment = at(MONDAY, 7)
    desk.do(Replan(MONDAY, 420.0))
    desk.give(MONDAY, "Bob")
    assert [call.crews for call in regular_calls(desk.record, MONDAY)] == [(("Ann",),)]


def test_regulars_follow_a_carer_who_is_renamed_at_the_desk(desk):
    worked(desk, 0, "Bob")
    desk.do(PutCarer(MONDAY, replace(desk.day().carer_by_name["Bob"], name="Robert")))
    assert regular_on(desk, 1) == "Robert"  # The list still says Bob.
    assert regular_on(desk, 2, carers("Ann", "Robert")) == "Robert"
    assert list(desk.day(after(2)).carer_by_name) == ["Ann", "Robert"]


def test_regulars_follow_a_carer_who_is_renamed_by_a_list(desk):
    worked(desk, 0, "Bob", (*carers("Ann"), *carers("Bob", id="C2")))
    assert regular_on(desk, 1, (*carers("Ann"), *carers("Robert", id="C2"))) == "Robert"


def test_without_ids_regulars_follow_a_carer_whom_a_revised_list_respells(desk):
    worked(desk, 0, "Robret", carers("Ann", "Robret"))
    desk.take(a_day(MONDAY, ONE_VISIT, carers("Ann", "Robert")))
    assert regular_on(desk, 1, carers("Ann", "Robert")) == "Robert"


def part_time(days):
    """Ann has time for one visit a week."""
    return with_carer(a_day(after(days), ONE_VISIT, carers("Ann")), "Ann", weekly_hours=1.0)


def test_weekly_hours_count_the_dates_of_the_week_that_are_not_open(desk):
    for days in (0, 6):
        desk.take(part_time(days))
        desk.plan(after(days))
    assert desk.day(after(6)).worked_elsewhere == (("Ann", desk.plan_of(MONDAY).workload_of("Ann")),)
    assert (len(desk.rounds(MONDAY)), len(desk.rounds(after(6)))) == (1, 0)


def test_weekly_hours_end_on_sunday_for_dates_that_are_not_open(desk):
    for days in (6, 7):
        desk.take(part_time(days))
        desk.plan(after(days))
    assert (len(desk.rounds(after(6))), len(desk.rounds(after(7)))) == (1, 1)


def test_weekly_hours_end_on_sunday_for_dates_that_are_planned_together(desk):
    dates = [after(days) for days in (5, 6, 7)]
    desk.take(*map(part_time, (5, 6, 7)))
    desk.plan(*dates)
    saturday, sunday, monday = (len(desk.rounds(date)) for date in dates)
    assert (saturday + sunday, monday) == (1, 1)
    assert over_weekly_hours(desk.office.week(dates)) == {}
