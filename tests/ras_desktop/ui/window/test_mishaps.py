"""Wrong clocks, drives that go away, and things that happen while a dialog is open."""

import datetime
import shutil
from dataclasses import replace

import pytest
from PySide6.QtCore import QRect, Qt

from benchmarks.driving import settle
from ras_desktop.office import Office
from ras_desktop.office.changes.visits import CancelVisits
from ras_desktop.office.keeping import home as offices
from ras_desktop.office.lists.merging import TakeList
from ras_desktop.storage import office_file
from ras_desktop.storage.atomic import WriteError
from tests.builders import small_day
from tests.ras_desktop.ui.window.mishaps import drive_away, full_disk
from tests.ras_desktop.ui.window.user import column, fill, press, rounds, write_list
from tests.ras_desktop.ui.window.weeks import MONDAY, at, with_own_plan

DAY = datetime.timedelta(1)


@pytest.fixture
def drive(at_work, tmp_path):
    (folder := tmp_path / "drive").mkdir()
    at_work.do("move_office", press("Choose a folder…"), path=folder)
    return folder


def backups():
    return office_file.backups_of(offices.current_path())


def test_nothing_is_erased_by_a_clock_that_has_jumped_unless_the_planner_trusts_it(at_work, pc_clock):
    pc_clock.moment += DAY
    at_work.let_time_pass()
    before = backups()
    pc_clock.moment += 365 * DAY
    at_work.let_time_pass(press("The clock is wrong"))
    assert "2027" in at_work.messages[-1]
    assert (at_work.desk.all_dates, backups()) == ([MONDAY], before)
    at_work.restart(press("The date is right"))
    assert at_work.desk.all_dates == []


def test_letters_promise_a_lists_own_plan_that_could_not_be_stored_at_first(user, tmp_path):
    user.window.files.offices.open(offices.free_path(), create=True)
    user.desk.do(TakeList(days=[with_own_plan(small_day())]), show=MONDAY)
    with full_disk():
        user.wait()
    assert user.desk.office.week([MONDAY]).days[0].plan is None
    user.do("letters", press("Save as PDF…"), path=tmp_path / "letters.pdf")
    assert len(user.desk.day.promises) == 12


def test_letters_that_a_take_over_keeps_out_of_the_log_are_named_in_a_message(at_work, tmp_path):
    colleague = Office.open(offices.own_path())

    def slowly(dialog):
        colleague.hold(take_over=True)
        press("Save as PDF…")(dialog)

    at_work.do("letters", slowly, press("OK"), path=tmp_path / "letters.pdf")
    colleague.close()
    assert "letters.pdf. The office could not log that" in at_work.messages[-1]


def test_a_form_that_was_left_open_does_not_turn_the_clock_back(at_work, pc_clock):
    at_work.send_out()
    before = rounds(at_work.desk.plan)
    first, (carer,) = min(before.values())
    pc_clock.moment = at(first - 10)

    def slowly(form):
        pc_clock.moment = at(first + 60)
        fill(carer=carer)(form)

    at_work.do("sick_carer", slowly)
    after = rounds(at_work.desk.plan)
    assert at_work.desk.day.now == first + 60
    early = {name: stop for name, stop in before.items() if stop[0] <= first + 60 and carer not in stop[1]}
    assert early and all(after[name] == stop for name, stop in early.items())
    assert carer not in at_work.desk.plan.routes_by_carer  # She has been sick since the form was opened.


def test_an_office_that_was_taken_over_meanwhile_is_not_moved(at_work, tmp_path):
    def slowly(dialog):
        colleague = Office.open(offices.own_path())
        colleague.hold(take_over=True)
        colleague.apply(CancelVisits(MONDAY, ["V002"]))
        colleague.close()
        press("Choose a folder…")(dialog)

    at_work.do("move_office", slowly, press("OK"), path=tmp_path)
    assert "has not moved" in at_work.messages[-1]
    assert "V002" not in at_work.desk.day.visit_by_id


def test_an_earlier_file_that_is_put_back_under_the_window_is_shown(at_work, tmp_path):
    earlier = shutil.copy(offices.own_path(), tmp_path / "earlier")
    at_work.remove("V002")
    shutil.move(earlier, offices.own_path())
    at_work.let_time_pass()
    assert "V002" in at_work.desk.day.visit_by_id


def test_a_drive_that_is_away_at_midnight_is_shown_and_costs_no_backup(at_work, drive, pc_clock):
    at_work.send_out()
    pc_clock.moment += DAY
    with drive_away(drive):
        at_work.let_time_pass()
        assert at_work.remark.startswith("Nothing can be stored now")
        at_work.do("see_changes")
    at_work.let_time_pass()
    assert at_work.remark == ""
    assert [each.date for each in backups()] == [pc_clock.moment.date()]


def test_without_its_drive_the_planner_can_look_at_a_copy_and_go_on_in_a_new_office(
    at_work, drive, small, tmp_path
):
    at_work.do("save", path=tmp_path / "copy.rasday")
    at_work.window.files.offices.close()
    shutil.rmtree(drive)
    at_work.start(press("OK"))
    at_work.do("restore", press("OK"))
    assert "connect it" in at_work.messages[-1]
    at_work.do("open", path=tmp_path / "copy.rasday")
    assert at_work.desk.plan is not None and not at_work.desk.may_write
    path = write_list(tmp_path / "list.xlsx", small.day)
    at_work.do("open", press("Wait"), path=path)
    assert offices.current_path().parent == drive
    at_work.do("open", press("Start a new office"), path=path)
    assert at_work.desk.may_write and len(at_work.desk.day.visits) == 12


def test_backups_that_erasing_had_to_delete_are_named_and_replaced(at_work, pc_clock, monkeypatch):
    for _ in range(2):
        pc_clock.moment += DAY
        at_work.let_time_pass()
    compact = office_file.OfficeFile.compact

    def only_the_office(file):
        if file is not at_work.desk.office.file:
            raise WriteError("The disk is full.")
        compact(file)

    def erase(form):
        form.client.setCurrentIndex(1)
        form.sure.click()
        press("Erase")(form)

    monkeypatch.setattr(office_file.OfficeFile, "compact", only_the_office)
    at_work.do("erase_client", erase, press("OK"))
    assert "2 backups could not be cleaned" in at_work.messages[-1]
    assert len(backups()) == 1


def test_a_time_far_ahead_of_the_clock_is_asked_about(at_work, pc_clock):
    pc_clock.moment = at(500)
    at_work.do("sick_carer", fill({"It is now": "19:20"}, carer="Carer 01"), press("Cancel"))
    assert at_work.desk.day.now is None
    at_work.do("sick_carer", fill({"It is now": "19:20"}, carer="Carer 01"), press("It is 19:20"))
    assert at_work.desk.day.now == 1160


def test_an_excluded_carer_is_named_before_route_sheets_go_out(user, tmp_path):
    day = with_own_plan(small_day())
    first = replace(day.visits[0], excluded_carers=day.visits[0].current_carers)
    user.put(replace(day, visits=(first, *day.visits[1:])))
    user.do("route_sheets", press("Go back"))
    assert "Client 001" in user.messages[-1] and "Carer 01" in user.messages[-1]
    assert not user.desk.day.gone_out
    user.do("route_sheets", press("Send it out all the same"), press("Save as PDF…"), path=tmp_path / "a.pdf")
    assert user.desk.day.gone_out


def test_no_line_of_who_to_tell_is_cut_off_at_any_width(at_work):
    at_work.send_out()
    at_work.do("sick_carer", fill(carer="Carer 01"))
    table = at_work.space.changes.table
    assert table.isVisible() and at_work.calls
    last = table.model().columnCount() - 1
    for width in range(1000, 1366, 15):
        at_work.window.resize(width, 730)
        settle()
        room = QRect(0, 0, table.columnWidth(last) - 12, 0)  # The style's padding and Qt's margin.
        for row, text in enumerate(column(table, "What to tell")):
            needed = table.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, text).height()
            assert table.rowHeight(row) >= needed
    at_work.window.resize(1366, 730)
