"""The time of day at the desk: the past stays, by the PC's clock or the planner's word, also at night."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit

from benchmarks.driving import wait_until
from ras_desktop.ui.desk.findings import findings_of
from tests.builders import a_carer, planned, small_day
from tests.ras_desktop.ui.window.user import fill, press, rounds, type_in
from tests.ras_desktop.ui.window.weeks import at

HALF_PAST_ONE = 25 * 60 + 30


def before(plan, time):
    return {name: made for name, made in rounds(plan).items() if made[0] < time}


@pytest.fixture(scope="module")
def night_shift():
    """Two carers from 22:00 to 07:00, and a visit an hour from 22:30."""
    day, starts = small_day(8), range(1350, 1830, 60)
    visits = (
        replace(v, earliest=t, latest=t + 20.0) for v, t in zip(day.visits, map(float, starts), strict=True)
    )
    day = replace(
        day, visits=tuple(visits), carers=tuple(a_carer(name, 1320.0, 1860.0) for name in ("Ann", "Bob"))
    )
    return day, planned(day)


@pytest.fixture(params=["typed", "by the clock"])
def night(request, user, night_shift, pc_clock):
    """It is 01:30. Gives what the planner types of that, and checks afterwards that the past has stayed."""
    user.put(*night_shift)
    user.send_out()
    if request.param == "by the clock":
        pc_clock.moment = at(HALF_PAST_ONE)
    yield {"It is now": "01:30"} if request.param == "typed" else {}
    past = before(night_shift[1], HALF_PAST_ONE)
    assert user.desk.day.now == HALF_PAST_ONE
    assert len(past) == 3 and before(user.desk.plan, HALF_PAST_ONE) == past


def test_the_rest_of_a_night_is_planned_again(user, night):
    user.do("rest_of_day", fill(night))
    assert len(user.desk.plan.stop_by_visit) == 8


def test_a_carer_is_off_sick_from_later_in_the_night(user, night):
    (sick,) = user.desk.plan.carers_by_visit["V008"]
    user.do("sick_carer", fill({**night, "Off from": "03:00"}, carer=sick))
    assert user.desk.day.carer_by_name[sick].absent_from == 27 * 60
    assert sick not in user.desk.plan.carers_by_visit["V008"]


def test_a_carer_runs_late_in_the_night(user, night):
    (late,) = user.desk.plan.carers_by_visit["V003"]
    assert late in user.desk.plan.carers_by_visit["V004"]  # Which is due before she can go on.
    user.do("running_late", fill({**night, "Can go on at": "02:15"}, carer=late))
    assert user.desk.day.visit_by_id["V003"].left_at == 26 * 60 + 15
    times = [stop.time_to_give for stop in user.desk.plan.stops_of(late)]
    assert not any(HALF_PAST_ONE <= time < 26 * 60 + 15 for time in times)


def test_no_answer_in_the_night_gets_another_try_that_night(user, night):
    user.do("no_answer", fill({**night, "Not before": "02:00", "Not after": "03:30"}, visit="V003"))
    assert 26 * 60 <= user.desk.plan.stop_by_visit[user.desk.day.visits[-1].id].appointment <= 27.5 * 60


def test_only_a_visit_that_is_still_to_come_that_night_can_be_cancelled(user, night):
    def first_a_past_one(form):
        with pytest.raises(AssertionError, match="has begun"):
            fill(night, visit="V002")(form)
        fill(visit="V007")(form)

    user.do("cancellation", first_a_past_one)
    assert "V007" not in user.desk.day.visit_by_id


@pytest.mark.parametrize("wish", [{"Earliest": "02:00", "Latest": "03:00"}, {"Pinned time": "02:10"}])
def test_an_urgent_visit_is_made_that_night(user, night, wish):
    user.do("urgent_visit", fill({"Client": "Urgent", "Coordinates": "52.1, 5.1", **wish}), fill(night))
    assert 26 * 60 <= user.desk.plan.stop_by_visit[user.desk.selected.id].appointment <= 27 * 60


def test_the_clock_fixes_the_past_of_a_day_once_it_has_gone_out(at_work, pc_clock):
    past = before(at_work.desk.plan, 600)
    pc_clock.moment = at(600)
    at_work.let_time_pass()
    assert at_work.desk.day.now is None
    pc_clock.moment = at(300)
    at_work.send_out()
    pc_clock.moment = at(600)
    at_work.let_time_pass()
    at_work.remove(min(past), press("OK"))
    assert "has begun" in at_work.messages[-1]
    at_work.do("add_visit", fill({"Client": "New", "Coordinates": "52.1, 5.1"}))
    at_work.do("plan")
    assert before(at_work.desk.plan, 600) == past and not at_work.desk.plan.unplanned


def test_going_back_in_time_asks_first(at_work):
    at_work.do("rest_of_day", fill({"It is now": "11:00"}))
    at_work.do("rest_of_day", fill({"It is now": "10:00"}), press("Cancel"))
    assert at_work.desk.day.now == 660
    at_work.do("rest_of_day", fill({"It is now": "10:00"}), press("Go back to 10:00"))
    assert at_work.desk.day.now == 600


def test_the_turn_of_a_minute_does_not_wipe_what_is_being_typed(at_work, pc_clock):
    at_work.send_out()
    at_work.do("see_carers")
    table = at_work.space.carers.table
    at_work.window.activateWindow()
    table.edit(table.model().index(0, table.column("Shift end")))
    wait_until(lambda: isinstance(QApplication.focusWidget(), QLineEdit), 10)
    editor = QApplication.focusWidget()
    type_in(editor, "18:4")
    pc_clock.moment = at(420)
    at_work.let_time_pass()
    assert editor.text() == "18:4"
    at_work.keys(editor, Qt.Key.Key_Escape)
    at_work.let_time_pass()
    assert at_work.desk.day.now == 420


def test_sickness_on_a_list_with_its_own_plan_and_no_letters_keeps_its_times(user, small, pc_clock):
    own = rounds(small.plan)
    visits = (replace(v, current_time=own[v.id][0], current_carers=own[v.id][1]) for v in small.day.visits)
    user.put(replace(small.day, visits=tuple(visits)))
    (sick,) = min(own.values())[1]
    pc_clock.moment = at(550)
    user.do("sick_carer", fill(carer=sick))
    now = rounds(user.desk.plan)
    changed = {name for name in own if own[name] != now[name]}
    assert changed and all(sick in own[name][1] and own[name][0] >= 550 for name in changed)
    assert all(now[name][0] >= 550 and sick not in now[name][1] for name in changed)
    clients = {user.desk.day.visit_by_id[name].client.name for name in changed}
    assert {call.name for call in user.calls if call.client} == clients


@pytest.mark.parametrize("tries_again", [True, False])
def test_a_closed_door_stays_under_to_check_until_somebody_goes_back(at_work, pc_clock, tries_again):
    def report(form):
        form.retry.setChecked(tries_again)
        fill(visit=first)(form)

    appointments = at_work.desk.plan.appointments
    first = min(appointments, key=appointments.get)
    pc_clock.moment = at(appointments[first] + 5)
    at_work.do("no_answer", report)
    closed = [each.visit_id for each in findings_of(at_work.desk.state) if each.kind == "No answer"]
    assert closed == ([] if tries_again else [first])
    assert ("no answer at 1 visit" in at_work.notice) != tries_again
