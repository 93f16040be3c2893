"""Wrong clocks, time that passes during a change, and absences that end."""

import pytest

from ras_desktop.day import Week
from ras_desktop.errors import UserError
from ras_desktop.office.changes.events import Away, FollowClock, Replan
from ras_desktop.office.changes.visits import CancelVisits
from ras_desktop.office.keeping.expiry import date_in_doubt, look_after
from ras_desktop.office.lists.copies import TakeCopy
from ras_desktop.office.news import dates_with_news
from ras_desktop.office.record.past import is_over
from ras_desktop.storage.office_file import backups_of
from tests.builders import a_carer
from tests.ras_desktop.office.desk import MONDAY, TUESDAY, a_day, after, at, call_on


@pytest.mark.parametrize(("days", "is_in_doubt"), [(-1, True), (0, False), (31, False), (32, True)])
def test_a_date_far_from_the_last_day_of_work_is_in_doubt(desk, pc_clock, days, is_in_doubt):
    desk.take(a_day(after(-80)))
    pc_clock.moment = at(MONDAY)
    look_after(desk.office)
    pc_clock.moment = at(after(days))
    assert date_in_doubt(desk.office) == (MONDAY if is_in_doubt else None)


def test_a_backup_of_a_year_ahead_stays_for_a_week_once_the_clock_is_right(desk, pc_clock):
    desk.take(a_day())
    seen = []
    for days in (365, 0, 1, 8):
        pc_clock.moment = at(after(days))
        look_after(desk.office)
        seen.append([(each.date, each.label) for each in backups_of(desk.path)])
    assert seen[2] == [(TUESDAY, ""), (MONDAY, "made under a wrong date"), (MONDAY, "")]
    assert seen[3] == [(after(8), ""), (TUESDAY, "")]


def test_a_clock_that_ran_ahead_leaves_no_past_on_days_to_come(desk, pc_clock):
    dates = [MONDAY, TUESDAY, after(2)]
    desk.take(*map(a_day, dates))
    desk.plan(*dates)
    desk.tell(*dates)
    pc_clock.moment = at(after(2), 9)
    desk.do(FollowClock(dates))
    assert desk.day(TUESDAY).now > 1440
    pc_clock.moment = at(MONDAY, 9)
    desk.do(FollowClock([MONDAY]))
    assert [desk.day(date).now for date in dates] == [540, None, None]


@pytest.mark.parametrize("wrong", [at(MONDAY, 7), at(after(-400), 12)])
def test_a_clock_that_is_behind_does_not_undo_the_past(desk, pc_clock, wrong):
    desk.take(a_day())
    desk.give()
    desk.tell()
    pc_clock.moment = at(MONDAY, 12)
    look_after(desk.office)
    desk.do(FollowClock([MONDAY]))
    pc_clock.moment = wrong
    desk.do(FollowClock([MONDAY]))
    assert desk.day().now == 720


def test_a_time_that_was_typed_for_a_day_to_come_stays(desk):
    desk.take(a_day())
    desk.do(Replan(MONDAY, 600.0), FollowClock([MONDAY]))
    assert desk.day().now == 600


@pytest.mark.parametrize(("typed", "half_an_hour_later"), [(660.0, 750), (659.0, 689)])
def test_the_day_stays_behind_the_clock_only_if_the_typed_time_is_over_an_hour_behind(
    desk, pc_clock, typed, half_an_hour_later
):
    desk.take(a_day())
    pc_clock.moment = at(MONDAY, 12)
    desk.do(Replan(MONDAY, typed))
    pc_clock.moment = at(MONDAY, 12, 30)
    desk.do(FollowClock([MONDAY]))
    assert desk.day().now == half_an_hour_later


def test_a_plan_is_refused_if_it_changes_a_visit_that_has_begun_meanwhile(desk, pc_clock):
    desk.take(a_day(visits=[call_on(1, 8), call_on(2, 12)]))
    desk.give(carer="Ann")
    desk.tell()
    pc_clock.moment = at(MONDAY, 8, 10)
    desk.do(FollowClock([MONDAY]))
    with pytest.raises(UserError, match="Client 1 has begun meanwhile"):
        desk.give(carer="Bob")
    desk.give(carer="Bob", Ann=["V1-8"])
    assert desk.rounds() == {"V1-8": (480, ("Ann",)), "V2-12": (720, ("Bob",))}


def test_the_calls_of_a_night_shift_are_due_until_it_ends(desk, pc_clock):
    desk.take(a_day(visits=[call_on(1, 22), call_on(2, 29)], team=(a_carer("Ann", 1260.0, 1860.0),)))
    desk.give()
    desk.tell()
    desk.do(CancelVisits(MONDAY, ["V2-29"]))
    pc_clock.moment = at(TUESDAY, 0, 5)
    assert dates_with_news(desk.office.draft()) == [MONDAY]
    pc_clock.moment = at(TUESDAY, 9)
    assert dates_with_news(desk.office.draft()) == []


@pytest.mark.parametrize(("time", "visits_left"), [(None, 1), (0.0, 0), (1.0, 0), (240.0, 1)])
def test_an_absence_from_a_time_in_the_small_hours_reaches_the_night_before(desk, time, visits_left):
    desk.take(a_day(visits=[call_on(1, 22), call_on(2, 26)], team=(a_carer("Ann", 1260.0, 1860.0),)))
    desk.do(Away(desk.client("Client 2"), TUESDAY, TUESDAY, time))
    assert len(desk.visits_of("Client 2")) == visits_left


def test_a_last_day_ends_an_absence_that_had_none_but_shortens_no_other(desk):
    dates = [MONDAY, TUESDAY, after(2)]
    desk.take(*map(a_day, dates))
    two, three = desk.client("Client 2"), desk.client("Client 3")
    desk.do(Away(two, MONDAY), Away(three, MONDAY, after(2)))
    desk.do(Away(two, TUESDAY, TUESDAY))
    assert desk.visits_of("Client 2", after(2)) == []
    desk.do(Away(two, MONDAY, TUESDAY), Away(three, MONDAY, TUESDAY))
    assert [len(desk.visits_of("Client 2", date)) for date in dates] == [0, 0, 1]
    assert [len(desk.visits_of("Client 3", date)) for date in dates] == [0, 0, 0]


@pytest.mark.parametrize(("taken_on", "is_closed"), [(MONDAY, True), (TUESDAY, False)])
def test_a_day_that_was_worked_ends_by_the_clock_and_one_for_practice_does_not(
    desk, pc_clock, taken_on, is_closed
):
    pc_clock.moment = at(taken_on, 5)
    desk.take(a_day())
    desk.give()
    desk.tell()
    pc_clock.moment = at(TUESDAY, 6, 45)
    desk.do(FollowClock([MONDAY]))
    assert desk.day().now == (1441 if is_closed else None)


@pytest.mark.parametrize("typed", [None, 1490.0])
def test_a_night_shift_whose_list_came_after_midnight_is_over_once_it_was_worked(desk, pc_clock, typed):
    pc_clock.moment = at(TUESDAY, 1)
    desk.take(a_day(visits=[call_on(1, 22), call_on(2, 29)], team=(a_carer("Ann", 1260.0, 1860.0),)))
    desk.give()
    desk.tell()
    desk.do(Replan(MONDAY, typed) if typed else FollowClock([MONDAY]))
    assert not is_over(desk.office.draft(), MONDAY)
    pc_clock.moment = at(TUESDAY, 9)
    assert is_over(desk.office.draft(), MONDAY)


def test_practising_with_an_old_list_does_not_make_its_day_over(desk, pc_clock):
    pc_clock.moment = at(after(10), 14)
    desk.take(a_day())
    desk.give()
    desk.do(Replan(MONDAY, 600.0))
    pc_clock.moment = at(after(10), 14, 5)
    desk.do(FollowClock([MONDAY]))
    assert desk.day().now == 605 and not is_over(desk.office.draft(), MONDAY)


def test_an_old_saved_day_keeps_the_time_at_which_it_was_saved(desk, pc_clock):
    pc_clock.moment = at(after(10), 14)
    desk.do(TakeCopy(Week.of([a_day(now=600.0)])), FollowClock([MONDAY]))
    assert desk.day().now == 600 and not is_over(desk.office.draft(), MONDAY)


def test_a_day_that_ran_behind_the_clock_stays_over_when_a_later_list_changes_it(desk, pc_clock):
    desk.take(a_day())
    desk.give()
    pc_clock.moment = at(MONDAY, 12)
    desk.do(Replan(MONDAY, 600.0))
    pc_clock.moment = at(TUESDAY, 7)
    desk.do(FollowClock([MONDAY]))
    desk.take(a_day(visits=[*a_day().visits, call_on(4, 12)]))
    assert is_over(desk.office.draft(), MONDAY)
