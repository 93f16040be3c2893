"""Gaps between a client's visits hold through cancellations, closed doors and revised lists."""

from dataclasses import replace

import pytest

from ras_desktop.errors import UserError
from ras_desktop.exporting.language import language
from ras_desktop.exporting.remarks import Remarks
from ras_desktop.office.changes.events import NoAnswer, Replan
from ras_desktop.office.changes.visits import CancelVisits, PutBack, PutVisit
from tests.ras_desktop.office.desk import MONDAY, a_day, call_on, pages_in

FIRST = call_on(1, 8)
SECOND = replace(call_on(1, 12, min_gap=240.0, after_visit="V1-8"), latest=1000.0)
THIRD = replace(call_on(1, 16, min_gap=240.0, after_visit="V1-12"), earliest=840.0, latest=1260.0)


def planned_with(desk, *visits):
    desk.take(a_day(visits=visits))
    desk.plan()


def no_answer(desk, visit_id, retry=None):
    """Returns the ID of the other try."""
    now = desk.rounds()[visit_id][0] + 5
    desk.do(Replan(MONDAY, now), NoAnswer(MONDAY, visit_id, retry))
    desk.plan()
    return retry and desk.day().try_after[visit_id].id


def on_the_sheet(desk, visit_id):
    plan = desk.plan_of()
    return " ".join(Remarks(desk.day(), plan, language("en")).gaps(plan.stop_by_visit[visit_id]))


def test_a_dose_that_a_later_list_adds_counts_from_the_other_try(desk):
    planned_with(desk, FIRST)
    again = no_answer(desk, "V1-8", (660.0, 660.0))
    planned_with(desk, FIRST, SECOND)
    assert desk.gaps() == {(again, "V1-12", 240)} and desk.rounds()["V1-12"][0] >= 900
    assert "15:00" in on_the_sheet(desk, "V1-12")


def test_a_gap_counts_from_the_last_of_several_tries(desk):
    planned_with(desk, FIRST, SECOND)
    last = no_answer(desk, no_answer(desk, "V1-8", (600.0, 600.0)), (700.0, 700.0))
    assert desk.gaps() == {(last, "V1-12", 240)}


def test_a_list_changes_a_gap_from_another_try_without_a_question(desk):
    planned_with(desk, FIRST, SECOND)
    again = no_answer(desk, "V1-8", (660.0, 670.0))
    assert desk.take(a_day(visits=[FIRST, replace(SECOND, min_gap=300.0)])) == []
    assert desk.gaps() == {(again, "V1-12", 300)}


def test_a_dose_that_is_put_back_gets_its_place_though_the_next_gap_was_edited(desk):
    planned_with(desk, FIRST, SECOND, THIRD)
    desk.do(CancelVisits(MONDAY, ["V1-12"]))
    desk.do(PutVisit(MONDAY, replace(desk.day().visit_by_id["V1-16"], min_gap=250.0)))
    assert desk.gaps() == {("V1-8", "V1-16", 250)}
    desk.do(PutBack(MONDAY, "V1-12"))
    assert desk.gaps() == {("V1-8", "V1-12", 240), ("V1-12", "V1-16", 250)}


def test_a_gap_typed_where_the_old_one_has_lapsed_holds(desk):
    planned_with(desk, FIRST, call_on(1, 12), THIRD)
    desk.do(CancelVisits(MONDAY, ["V1-12"]))
    desk.do(PutVisit(MONDAY, replace(desk.day().visit_by_id["V1-16"], min_gap=100.0)))
    assert desk.gaps() == {("V1-8", "V1-16", 100)}


def test_a_dose_that_is_put_back_counts_from_a_try_made_meanwhile(desk):
    planned_with(desk, FIRST, SECOND, THIRD)
    desk.do(CancelVisits(MONDAY, ["V1-12"]))
    again = no_answer(desk, "V1-8", (600.0, 610.0))
    desk.do(PutBack(MONDAY, "V1-12"))
    assert desk.gaps() == {(again, "V1-12", 240), ("V1-12", "V1-16", 240)}


AT_MOST_FIVE_HOURS = FIRST, *(call_on(1, hour, min_gap=180.0, max_gap=300.0) for hour in (12, 16))


@pytest.mark.parametrize("is_cancelled", [True, False])
def test_a_greatest_gap_does_not_reach_back_past_a_missed_call(desk, is_cancelled):
    planned_with(desk, *AT_MOST_FIVE_HOURS)
    assert "Not after" in on_the_sheet(desk, "V1-16")
    if is_cancelled:
        desk.do(CancelVisits(MONDAY, ["V1-12"]))
        desk.plan()
    else:
        no_answer(desk, "V1-12")
    assert (desk.plan_of().unplanned, desk.plan_of().broken_rules) == ((), ())
    assert desk.gaps() == {("V1-8", "V1-16", 180)} and "Not after" not in on_the_sheet(desk, "V1-16")


def test_a_greatest_gap_holds_for_the_visits_that_a_list_keeps(desk):
    planned_with(desk, *AT_MOST_FIVE_HOURS)
    planned_with(desk, *AT_MOST_FIVE_HOURS[::2])
    assert desk.plan_of().unplanned or desk.plan_of().broken_rules


def test_a_greatest_gap_holds_when_an_earlier_call_is_cancelled(desk):
    planned_with(desk, *AT_MOST_FIVE_HOURS)
    desk.do(CancelVisits(MONDAY, ["V1-8"]))
    assert "Not after" in on_the_sheet(desk, "V1-16")


@pytest.mark.parametrize("after_visit", ["", "V1-8"])
def test_another_try_is_made_though_its_greatest_gap_has_passed(desk, after_visit):
    planned_with(desk, FIRST, call_on(1, 12, min_gap=180.0, max_gap=270.0, after_visit=after_visit))
    again = no_answer(desk, "V1-12", (900.0, 960.0))
    assert again in desk.rounds() and desk.gaps() == {("V1-8", again, 180)}


def test_another_try_gets_what_a_revised_list_says_of_its_visit(desk):
    planned_with(desk, FIRST)
    again = no_answer(desk, "V1-8", (620.0, 660.0))
    desk.tell()
    desk.take(a_day(visits=[replace(FIRST, notes="Nil by mouth", duration=45.0, earliest=470.0)]))
    visit, (time, (carer,)) = desk.day().visit_by_id[again], desk.rounds()[again]
    assert (visit.notes, visit.duration, visit.earliest) == ("Nil by mouth", 45, 620)
    assert f"at {int(time // 60)}:{int(time % 60):02d}: Nil by mouth" in desk.to_tell()[carer].what


def test_both_carers_of_a_visit_in_two_rows_come_back(desk):
    part = replace(FIRST, id="P", duration=15.0, after_visit="V1-8", min_gap=0.0, max_gap=0.0)
    planned_with(desk, FIRST, part)
    again = no_answer(desk, "V1-8", (660.0, 720.0))
    (time, first), (same_time, second) = (desk.rounds()[n] for n in (again, desk.day().try_after["P"].id))
    assert time == same_time and first != second
    assert desk.day().visit_by_id["P"].unanswered and desk.plan_of().broken_rules == ()


def test_a_visit_gets_one_further_try_at_a_time(desk):
    planned_with(desk, FIRST)
    again = no_answer(desk, "V1-8", (600.0, 660.0))
    with pytest.raises(UserError, match="has another try already"):
        desk.do(NoAnswer(MONDAY, "V1-8", (660.0, 760.0)))
    desk.do(CancelVisits(MONDAY, [again]), NoAnswer(MONDAY, "V1-8", (660.0, 760.0)))
    assert [visit.earliest for visit in desk.day().visits if visit.retry_of] == [660]


def test_without_a_try_a_gap_counts_from_the_dose_before_the_closed_door(desk):
    planned_with(desk, FIRST, SECOND, THIRD)
    again = no_answer(desk, "V1-12", (900.0, 960.0))
    desk.do(CancelVisits(MONDAY, [again]))
    assert desk.gaps() == {("V1-8", "V1-16", 240)}


def test_no_answer_ends_no_visit_to_another_client(desk):
    next_door = call_on(2, 8, after_visit="V1-8", min_gap=0.0, max_gap=0.0)
    planned_with(desk, FIRST, next_door)
    no_answer(desk, "V1-8", (660.0, 720.0))
    assert [visit.id for visit in desk.day().visits if visit.unanswered] == ["V1-8"]
    assert desk.plan_of().broken_rules == ()


@pytest.mark.parametrize(("reported", "after_visit"), [("P", "V1-8"), ("V1-8", ""), ("P", "")])
def test_both_rows_get_a_try_whichever_is_reported_and_however_they_are_linked(desk, reported, after_visit):
    part = replace(FIRST, id="P", duration=15.0, after_visit=after_visit, min_gap=0.0, max_gap=0.0)
    planned_with(desk, FIRST, part)
    no_answer(desk, reported, (660.0, 720.0))
    first, second = (desk.day().try_after[name] for name in ("V1-8", "P"))
    assert second.joins(first) and desk.rounds()[first.id][0] == desk.rounds()[second.id][0]


def test_a_second_carer_who_was_to_come_later_goes_to_the_try_instead(desk):
    part = replace(FIRST, id="P", duration=10.0, latest=600.0, after_visit="V1-8", min_gap=20.0, max_gap=20.0)
    planned_with(desk, FIRST, part)
    again = no_answer(desk, "V1-8", (660.0, 660.0))
    assert not desk.day().visit_by_id["P"].unanswered
    assert (desk.rounds()[again][0], desk.rounds()["P"][0]) == (660, 680)


def test_a_try_that_is_booked_later_leaves_the_time_of_the_closed_door(desk):
    planned_with(desk, FIRST)
    no_answer(desk, "V1-8")
    left_at = desk.day().visit_by_id["V1-8"].left_at
    desk.do(Replan(MONDAY, 700.0), NoAnswer(MONDAY, "V1-8", (720.0, 780.0)))
    assert desk.day().visit_by_id["V1-8"].left_at == left_at and "V1-8" in desk.day().try_after


@pytest.mark.parametrize("cancelled", ["V2-14", "V1-20"])
def test_a_greatest_gap_holds_when_a_later_call_or_another_clients_is_cancelled(desk, cancelled):
    planned_with(desk, *AT_MOST_FIVE_HOURS, call_on(2, 14), call_on(1, 20))
    desk.do(CancelVisits(MONDAY, [cancelled]))
    assert "Not after" in on_the_sheet(desk, "V1-16")


def test_a_gap_across_a_visit_that_is_off_takes_another_after_visit_but_no_greatest_gap(desk):
    planned_with(desk, call_on(1, 7), FIRST, SECOND, THIRD)
    desk.do(CancelVisits(MONDAY, ["V1-12"]))
    shown = desk.day().visit_by_id["V1-16"]
    with pytest.raises(UserError, match="counts from visit V1-12, which is off"):
        desk.do(PutVisit(MONDAY, replace(shown, max_gap=600.0)))
    desk.do(PutVisit(MONDAY, replace(shown, after_visit="V1-7")))
    assert desk.gaps() == {("V1-7", "V1-16", 240)}


def test_the_last_try_gets_the_lists_new_gap_and_crew_and_a_try_that_was_made_does_not(desk):
    planned_with(desk, FIRST, SECOND)
    made = no_answer(desk, "V1-12", (800.0, 800.0))
    last = no_answer(desk, made, (900.0, 1000.0))
    desk.take(a_day(visits=[FIRST, replace(SECOND, min_gap=300.0, carers_needed=2)]))
    tries = [desk.day().visit_by_id[name] for name in (made, last)]
    assert [(visit.min_gap, visit.carers_needed) for visit in tries] == [(240, 1), (300, 2)]
    assert (tries[1].earliest, tries[1].latest) == (900, 1000)


def test_a_try_gets_the_crew_that_a_list_gave_after_the_visit_began_and_that_list_changes_no_more(desk):
    planned_with(desk, FIRST)
    desk.do(Replan(MONDAY, desk.rounds()["V1-8"][0] + 2))
    revised = a_day(visits=[replace(FIRST, carers_needed=2)])
    desk.take(revised)
    again = no_answer(desk, "V1-8", (660.0, 720.0))
    assert [desk.day().visit_by_id[name].carers_needed for name in ("V1-8", again)] == [1, 2]
    before = pages_in(desk.path)
    desk.take(revised)
    assert pages_in(desk.path) == before


def test_a_try_keeps_its_second_carer_when_a_list_drops_the_visit_that_had_no_answer(desk):
    other = call_on(2, 15)
    planned_with(desk, FIRST, other)
    again = no_answer(desk, "V1-8", (660.0, 720.0))
    desk.take(a_day(visits=[replace(FIRST, carers_needed=2), other]))
    desk.take(a_day(visits=[other]))
    assert desk.day().visit_by_id[again].carers_needed == 2


def test_a_try_that_is_put_back_has_what_a_list_said_while_it_was_off(desk):
    planned_with(desk, FIRST)
    again = no_answer(desk, "V1-8", (660.0, 720.0))
    desk.do(CancelVisits(MONDAY, [again]))
    desk.take(a_day(visits=[replace(FIRST, notes="Nil by mouth")]))
    desk.do(PutBack(MONDAY, again))
    assert desk.day().visit_by_id[again].notes == "Nil by mouth"


def test_a_second_carers_try_that_is_off_stays_with_the_try_when_a_list_changes_its_gap(desk):
    part = replace(FIRST, id="P", duration=15.0, after_visit="V1-8", min_gap=0.0, max_gap=0.0)
    planned_with(desk, FIRST, part)
    tries = [no_answer(desk, "V1-8", (660.0, 720.0)), desk.day().try_after["P"].id]
    desk.do(CancelVisits(MONDAY, tries))
    desk.take(a_day(visits=[FIRST, replace(part, min_gap=5.0, max_gap=5.0)]))
    desk.do(*(PutBack(MONDAY, name) for name in tries))
    again, second = (desk.day().visit_by_id[name] for name in tries)
    assert second.joins(again)
