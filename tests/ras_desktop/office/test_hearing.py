"""What clients, carers and the planner must hear of, beyond times."""

from dataclasses import replace

import pytest

from ras_desktop.errors import UserError
from ras_desktop.exporting.letters.contents import letter_contents
from ras_desktop.office.changes.days import SetSettings
from ras_desktop.office.changes.events import NoAnswer, Replan
from ras_desktop.office.changes.telling import TellByLetter, TellBySheet
from ras_desktop.office.changes.visits import CancelVisits, PutVisit
from ras_desktop.office.lists.merging import TakeList
from ras_desktop.office.record.shelves import LISTED, LOG
from tests.ras_desktop.office.desk import MONDAY, TUESDAY, VISITS, a_day, after, call_on, home_of

MOVED = (*VISITS[:2], call_on(3, 10, client_id="3", place=home_of(30)))
AT_HOME = (*VISITS[:2], call_on(3, 10, client_id="3"))


def warnings(desk, date):
    return [problem.message for problem in desk.record.find(LISTED, date).problems]


def test_a_carer_who_takes_over_a_visit_is_told_its_address_and_note(desk):
    desk.take(a_day(visits=[call_on(1, 8), call_on(2, 12, notes="Nil by mouth.")]))
    desk.give()
    desk.tell()
    desk.give(Bob=["V2-12"])
    new = "New: Client 2 at 12:00 (Example Street 2, 1234 AB Sampleton; 30 min; Nil by mouth)"
    assert desk.to_tell()["Bob"].what.startswith(new)


def test_a_client_hears_of_another_carer_at_the_same_time(desk):
    desk.take(a_day(visits=[call_on(1, 8), call_on(2, 12)]))
    desk.give()
    desk.tell()
    desk.give(Bob=["V2-12"])
    assert desk.to_tell().keys() == {"Client 2", "Ann", "Bob"}
    assert desk.to_tell()["Client 2"].what == "Still at 12:00, but with Bob instead of Ann."


def test_a_carer_hears_that_a_list_has_moved_a_client(desk):
    desk.take(a_day(visits=AT_HOME))
    desk.give(Bob=["V3-10"])
    desk.tell()
    desk.take(a_day(visits=MOVED))
    assert "is now at Example Street 30" in desk.to_tell()["Bob"].what


def test_a_move_in_one_days_list_names_the_days_that_still_have_the_old_address(desk):
    desk.take(*(a_day(after(days), AT_HOME) for days in range(3)))
    assert warnings(desk, MONDAY) == []
    desk.take(a_day(MONDAY, MOVED))
    (warning,) = warnings(desk, MONDAY)
    assert "Example Street 30" in warning
    assert "on Tue 8 Dec and Wed 9 Dec the office has Example Street 3," in warning
    assert not desk.office.tried(TakeList(days=[a_day(MONDAY, MOVED)])).pages


def test_the_next_days_list_does_not_move_a_client_back_in_silence(desk):
    desk.take(a_day(MONDAY, MOVED))
    desk.take(a_day(TUESDAY, AT_HOME))
    desk.take(a_day(after(2), AT_HOME))
    assert ["on Mon 7 Dec the office has Example Street 30" in each for each in warnings(desk, TUESDAY)] == [
        True
    ]
    assert warnings(desk, after(2)) == []


def test_an_edit_keeps_the_times_on_route_sheets_though_no_letters_went_out(desk):
    """Before the sheets go out, the same edit does move a visit."""
    desk.take(a_day(visits=[call_on(1, 8), call_on(2, 8), call_on(3, 9)]))
    desk.plan()
    before = desk.rounds()
    edit = SetSettings(MONDAY, replace(desk.day().settings, idle_weight=30.0, waiting_weight=0.1))
    desk.do(edit)
    assert desk.rounds() != before
    desk.office.undo()
    desk.do(TellBySheet([MONDAY], dict.fromkeys(desk.plan_of().routes_by_carer, (0,))))
    desk.do(edit)
    assert desk.rounds() == before


def test_no_answer_is_refused_for_a_visit_that_is_hours_away(desk):
    desk.take(a_day(visits=[call_on(1, 9), call_on(2, 18)]))
    desk.give()
    with pytest.raises(UserError, match="Client 2 is not due until 18:00"):
        desk.do(Replan(MONDAY, 550.0), NoAnswer(MONDAY, "V2-18"))


def test_a_note_on_the_lists_own_plan_is_news_once_the_day_is_planned_again(desk):
    visits = [replace(visit, current_carers=("Ann",), current_time=visit.earliest) for visit in VISITS[2:]]
    desk.take(a_day(visits=visits))
    desk.do(PutVisit(MONDAY, replace(desk.visits_of("Client 1")[0], notes="Nil by mouth")))
    desk.do(Replan(MONDAY, 540.0))
    assert list(desk.to_tell()) == ["Ann"]
    assert "Nil by mouth" in desk.to_tell()["Ann"].what


def test_a_cancellation_on_the_lists_own_plan_is_news_once_the_day_is_planned_again(desk):
    visits = [replace(visit, current_carers=("Ann",), current_time=visit.earliest) for visit in VISITS[2:]]
    desk.take(a_day(visits=visits))
    desk.do(CancelVisits(MONDAY, ["V1-17"]))
    desk.do(Replan(MONDAY, 540.0))
    assert desk.to_tell().keys() == {"Client 1", "Ann"}
    assert "Taken off: Client 1 at 17:00" in desk.to_tell()["Ann"].what


def test_a_client_whom_nobody_rang_stays_listed_when_the_new_time_has_passed(desk):
    desk.take(a_day(visits=[call_on(1, 10)]))
    desk.give()
    desk.tell()
    desk.do(PutVisit(MONDAY, replace(desk.day().visits[0], earliest=480.0, latest=480.0)))
    desk.give()
    desk.do(Replan(MONDAY, 540.0))
    assert desk.to_tell()["Client 1"].what == (
        "08:00 instead of 10:00, with Ann. That time has passed, so ask whether the carer has come."
    )
    desk.tell()
    assert desk.to_tell() == {}


@pytest.mark.parametrize(("columns", "is_told"), [(["Notes"], True), ([], False)])
def test_only_a_sheet_that_prints_notes_tells_of_a_new_one(desk, columns, is_told):
    desk.take(a_day(visits=[call_on(1, 10, notes="Key under the mat")]))
    desk.give()
    desk.do(TellBySheet([MONDAY], {"Ann": [0]}, columns))
    assert desk.to_tell() == {}
    desk.take(a_day(visits=[call_on(1, 10, notes="Nil by mouth")]))
    desk.do(TellBySheet([MONDAY], {"Ann": [0]}, columns))
    assert ("Ann" not in desk.to_tell()) == is_told
    assert ("Nil by mouth" in desk.record.get(LOG, MONDAY).tellings[-1].what) == is_told


def test_a_cover_carers_first_sheet_without_notes_does_not_tell_of_them(desk):
    desk.take(a_day(visits=[call_on(1, 10, notes="Nil by mouth")]))
    desk.give(carer="Ann")
    desk.tell()
    desk.give(carer="Bob")
    desk.do(TellBySheet([MONDAY], {"Bob": [0]}, columns=()))
    assert desk.to_tell()["Bob"].what == "Note: Client 1 at 10:00: Nil by mouth."


def test_a_change_of_carer_whose_time_has_passed_needs_a_call_and_no_letter(desk):
    desk.take(a_day(visits=[call_on(1, 10)]))
    desk.give(carer="Ann")
    desk.do(TellByLetter([MONDAY], [desk.client("Client 1")]))
    desk.give(carer="Bob")
    assert len(letter_contents(desk.office.week([MONDAY]), changed_only=True)) == 1
    desk.do(Replan(MONDAY, 700.0))
    line = desk.to_tell()["Client 1"]
    assert "That time has passed" in line.what and not line.is_waiting
    assert len(letter_contents(desk.office.week([MONDAY]), changed_only=True)) == 0
