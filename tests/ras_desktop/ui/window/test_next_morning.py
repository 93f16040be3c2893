"""The program starts where the planner left off, and yesterday must not pass for today."""

import pytest

from tests.ras_desktop.ui.window.user import column, fill, press, rounds, write_list
from tests.ras_desktop.ui.window.weeks import MONDAY, at, on

NEXT_MORNING = at(24 * 60 + 405)


@pytest.fixture
def yesterday(at_work, pc_clock):
    """Monday went out, and the planner went home at 10:40 with a call still to make."""
    at_work.send_out()
    pc_clock.moment = at(640)
    at_work.let_time_pass()
    appointments = at_work.desk.plan.appointments
    at_work.remove(max(appointments, key=appointments.get))
    return at_work


def wake_up(user, pc_clock):
    pc_clock.moment = NEXT_MORNING
    user.restart()
    user.let_time_pass()


def test_it_says_that_the_day_is_over_and_leads_to_todays_list(yesterday, pc_clock, small, tmp_path):
    wake_up(yesterday, pc_clock)
    assert yesterday.notice.startswith("Mon 11 Jan is over. The office has no list for today yet.")
    yesterday.paths.append(write_list(tmp_path / "tuesday.xlsx", on(small.day, 1)))
    yesterday.doing(yesterday.offers["Open a list…"].click)
    assert yesterday.space.bar.days.tabText(0) == "Today, Tue 12 Jan" and "is over" not in yesterday.notice

    yesterday.do("previous_day")
    yesterday.doing(yesterday.offers["Go to today"].click)
    assert yesterday.desk.date == NEXT_MORNING.date()


def test_a_sick_call_asks_first_and_moves_none_of_yesterdays_visits(yesterday, pc_clock):
    made = rounds(yesterday.desk.plan)
    (sick, *_) = max(made.values())[1]
    wake_up(yesterday, pc_clock)
    yesterday.do("sick_carer", press("It is about today"), press("OK"))
    assert "no list for today yet" in yesterday.messages[-1] and yesterday.desk.undo_label is None
    yesterday.do("sick_carer", press("It is about Mon 11 Jan"), fill(carer=sick))
    assert rounds(yesterday.desk.plan) == made


def test_news_about_today_is_taken_there(yesterday, pc_clock, small, tmp_path):
    yesterday.do("open", path=write_list(tmp_path / "tuesday.xlsx", on(small.day, 1)))
    yesterday.do("plan")
    yesterday.do("previous_day")
    wake_up(yesterday, pc_clock)
    new_visit = fill({"Client": "New", "Coordinates": "52.1, 5.1"})
    yesterday.do("new_slot", press("It is about today"), new_visit, press("Take this slot"))
    assert yesterday.desk.date == NEXT_MORNING.date()
    assert yesterday.desk.selected.id in yesterday.desk.plan.stop_by_visit


def test_yesterdays_calls_come_after_todays(yesterday, pc_clock, small, tmp_path):
    yesterday.do("open", path=write_list(tmp_path / "tuesday.xlsx", on(small.day, 1)))
    yesterday.do("plan")
    yesterday.send_out()
    appointments = yesterday.desk.plan.appointments
    yesterday.remove(min(appointments, key=appointments.get))
    yesterday.do("previous_day")
    wake_up(yesterday, pc_clock)
    yesterday.do("see_changes")
    is_mondays = [call.dates[0] == MONDAY for call in yesterday.calls]
    assert is_mondays == sorted(is_mondays) and set(is_mondays) == {False, True}
    assert column(yesterday.space.changes.table, "When")[len(is_mondays) - 1] == "Mon 11 is over"
