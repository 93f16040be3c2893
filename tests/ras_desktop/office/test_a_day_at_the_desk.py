"""Nothing is lost, the past is fixed, who to tell is exact, and what is shown is stored."""

import contextlib
from dataclasses import replace

import openpyxl
import pytest

from ras_desktop.day import edits
from ras_desktop.errors import UserError
from ras_desktop.exporting.calendars import write_calendars
from ras_desktop.exporting.workbook import write_workbook
from ras_desktop.office import Office
from ras_desktop.office.changes.events import Away, FollowClock, NoAnswer, Replan, RunningLate
from ras_desktop.office.changes.visits import CancelVisits, PutVisit, SetForClient
from ras_desktop.office.keeping.earlier import LogCalendars, calendar_logs
from ras_desktop.office.news import told_so_far
from ras_desktop.storage.office_file import InUseError
from tests.builders import a_carer, with_visit, without_visit
from tests.ras_desktop.office.desk import MONDAY, TUESDAY, a_day, at, call_on, carers, pages_in, reshuffled


@pytest.fixture
def told(desk):
    desk.take(a_day())
    desk.plan()
    desk.tell()
    return desk


def test_each_visit_is_planned_or_has_a_reason_why_not(told):
    told.do(CancelVisits(MONDAY, ["V3-10"]), Away(told.client("Client 2"), MONDAY))
    told.take(with_visit(without_visit(a_day(), "V10-12"), "V1-17", earliest=180.0, latest=200.0))
    told.plan()
    reasons = {each.visit.id: each.reason for each in told.day().off}
    reasons |= {left.visit_id: left.reason for left in told.plan_of().unplanned}
    assert reasons.keys() == {"V3-10", "V2-8", "V10-12", "V1-17"}
    assert all(reasons.values())
    assert sorted([*reasons, *told.rounds()]) == sorted(a_day().visit_by_id)


def test_an_urgent_visit_stands_outside_the_medication_gaps(desk):
    calls = call_on(1, 12), call_on(1, 16, min_gap=240.0), call_on(1, 20, min_gap=240.0)
    desk.take(a_day(visits=calls))
    desk.plan()
    desk.tell()
    before, day = desk.rounds(), desk.day()
    urgent = replace(edits.new_visit(day, day.visits[0].client), earliest=1110.0, latest=1140.0)
    desk.do(PutVisit(MONDAY, urgent))
    desk.plan()
    after = desk.rounds()
    assert 1110 <= after.pop(urgent.id)[0] <= 1140
    assert after == before


def test_a_visit_with_no_answer_is_not_exported_as_given(told, tmp_path):
    told.do(Replan(MONDAY, told.rounds()["V3-10"][0] + 5), NoAnswer(MONDAY, "V3-10"))
    told.restart()
    write_workbook(told.office.week([MONDAY]), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    headings, *rows = book["Day"].values
    (row,) = (row for row in rows if "no answer" in str(row).lower())
    assert "Client 3" in row
    assert row[headings.index("Duration (min)")] == 0
    assert "4 visits planned" in str(list(book["Summary"].values))


def test_a_begun_visit_stays_when_lateness_takes_its_carer_beyond_her_hours(desk):
    desk.take(a_day(visits=[call_on(1, 8), call_on(2, 9)], team=carers("Ann", max_hours=1.5)))
    desk.plan()
    desk.tell()
    begun = desk.rounds()["V1-8"]
    desk.do(Replan(MONDAY, begun[0] + 20), RunningLate(MONDAY, "Ann", begun[0] + 120, "V1-8"))
    desk.plan()
    assert desk.rounds()["V1-8"] == begun
    assert "Client 1" not in desk.to_tell()


def test_a_begun_visit_survives_the_desk_and_a_list_that_drops_it(told):
    before = told.rounds()
    told.do(Replan(MONDAY, 560.0))
    with pytest.raises(UserError, match="has begun"):
        told.do(CancelVisits(MONDAY, ["V1-8"]))
    told.do(Away(told.client("Client 1"), MONDAY))
    told.take(without_visit(a_day(team=carers("Cy")), "V2-8"))
    told.plan()
    after = told.rounds()
    assert (after.pop("V1-8"), after.pop("V2-8")) == (before["V1-8"], before["V2-8"])
    assert {crew for _, crew in after.values()} == {("Cy",)}
    assert after.keys() == {"V3-10", "V10-12"}


def test_after_midnight_the_clock_fixes_the_past_of_the_night_shift(desk, pc_clock):
    team = a_carer("Ann", 1260.0, 1800.0), a_carer("Bob", 1260.0, 1800.0)
    desk.take(a_day(visits=[call_on(1, 22), call_on(2, 24), call_on(3, 27)], team=team))
    desk.give()
    desk.tell()
    before = desk.rounds()
    pc_clock.moment = at(TUESDAY, 1, 30)
    desk.do(FollowClock([MONDAY]), Away(desk.carer("Ann"), TUESDAY, TUESDAY, 90.0))
    desk.plan()
    assert desk.day().now == 25.5 * 60
    assert desk.rounds() == before | {"V3-27": (27 * 60, ("Bob",))}


def test_a_carer_must_be_rung_before_she_sets_out(told):
    (carer,) = told.rounds()["V1-8"][1]
    (route,) = told.plan_of().routes_by_carer[carer]
    first = told.day().visit_by_id[route.stops[0].visit_id]
    told.do(PutVisit(MONDAY, replace(first, notes="Nil by mouth")))
    assert list(told.to_tell()) == [carer]
    assert told.to_tell()[carer].soonest == route.leave < route.stops[0].appointment


def test_undo_does_not_forget_who_was_told(told):
    told.do(CancelVisits(MONDAY, ["V3-10"]))
    told.tell()
    tellings = told_so_far(told.record, [MONDAY])
    told.office.undo()
    assert "New visit" in told.to_tell()["Client 3"].what
    assert told_so_far(told.record, [MONDAY]) == tellings
    told.office.redo()
    assert told.to_tell() == {}


def export_calendars(desk, folder):
    """Returns the UIDs, and the number of events that are cancelled."""
    logs = calendar_logs(desk.record, [MONDAY])
    files = write_calendars(desk.office.week([MONDAY]), folder, logs)
    desk.do(LogCalendars(logs))
    lines = [line for path in files for line in path.read_text(encoding="utf-8").splitlines()]
    return {line for line in lines if line.startswith("UID")}, lines.count("STATUS:CANCELLED")


def test_calendars_cancel_a_dropped_visit_whatever_the_new_list_is_called(told, tmp_path):
    uids, _ = export_calendars(told, tmp_path)
    told.take(reshuffled(without_visit(a_day(), "V3-10")))
    told.restart()
    assert export_calendars(told, tmp_path) == (uids, 1)


def test_a_visit_keeps_its_calendar_event_when_a_list_respells_its_client(desk, tmp_path):
    desk.take(a_day(visits=[call_on(1, 8, "Jo Smiht", "1001")]))
    desk.give()
    (uid,), _ = export_calendars(desk, tmp_path)
    desk.take(a_day(visits=[call_on(1, 8, "Jo Smith", "1001")]))
    assert export_calendars(desk, tmp_path) == ({uid}, 0)


def test_a_restart_brings_back_what_was_shown(told):
    told.do(SetForClient(told.client("Client 1"), {"notes": "Ring twice"}), Replan(MONDAY, 500.0))
    shown = told.office.week([MONDAY]), told.to_tell()
    told.restart()
    assert (told.office.week([MONDAY]), told.to_tell()) == shown


def test_a_second_planner_can_look_and_neither_overwrites_the_other(told):
    with contextlib.closing(Office.open(told.path)) as colleague:
        assert colleague.week([MONDAY]) == told.office.week([MONDAY])
        with pytest.raises(InUseError):
            colleague.apply(CancelVisits(MONDAY, ["V1-8"]))
        told.do(CancelVisits(MONDAY, ["V3-10"]))
        colleague.hold(take_over=True)
        colleague.apply(CancelVisits(MONDAY, ["V2-8"]))
        stored = pages_in(told.path)
        with pytest.raises(InUseError):
            told.do(CancelVisits(MONDAY, ["V10-12"]))
        with pytest.raises(InUseError):
            told.office.undo()
        assert pages_in(told.path) == stored
        assert {each.visit.id for each in colleague.week([MONDAY]).days[0].day.off} == {"V2-8", "V3-10"}
