"""Who to tell: a line a person, the ticks, and the log of who was told and when."""

import datetime
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ras_desktop.day import Week
from ras_desktop.office.changes.visits import PutVisit
from ras_desktop.office.lists.copies import TakeCopy
from tests.builders import planned, with_visit
from tests.ras_desktop.ui.views.acting import PLAIN
from tests.ras_desktop.ui.window.mishaps import full_disk
from tests.ras_desktop.ui.window.user import LEFT, column, fill, in_a_new_window, press
from tests.ras_desktop.ui.window.weeks import MONDAY, on


@pytest.fixture
def ringing(at_work):
    """A visit was cancelled after the letters, so its client and their carer must be told."""
    at_work.send_out()
    at_work.remove("V002")
    at_work.do("see_changes")
    return at_work


@pytest.fixture
def two_dates(at_work, small):
    """Monday and Tuesday came in lists of their own, and Tuesday has gone out. Monday is shown."""
    tuesday = on(small.day, 1)
    week = Week.of([tuesday]).with_day(0, tuesday, planned(tuesday))
    at_work.desk.do(TakeCopy(week), show=week.dates[0])
    at_work.send_out()
    at_work.do("previous_day")
    return at_work


def log(user):
    """Who was told, when and what."""
    table = user.space.changes.table
    rows = zip(*(column(table, title) for title in ("Who", "When", "What to tell")), strict=True)
    return list(rows)[len(user.calls) :]


def test_a_person_has_one_line_for_all_dates_also_those_that_are_not_open(two_dates):
    user = two_dates
    user.send_out()
    user.desk.select("V002")
    user.do("change_visit", fill({"Coordinates": "52.1, 5.1"}))
    user.do("see_changes")
    carer = user.desk.plan.carers_by_visit["V002"][0]
    assert user.desk.dates == [MONDAY] and [call.name for call in user.calls].count(carer) == 1
    assert "Mon 11 Jan: " in user.call_to(carer).what and "Tue 12 Jan: " in user.call_to(carer).what
    user.tick(user.calls.index(user.call_to(carer)))
    user.do("next_day")
    assert carer not in {news.name for news in user.desk.state.news}


def test_the_last_tick_for_a_date_that_is_not_open_stays_in_view_and_can_be_taken_back(two_dates):
    user = two_dates
    user.desk.select("V002")
    user.do("change_visit", fill({"Coordinates": "52.1, 5.1"}))
    assert "must be told about Tue 12 Jan" in user.notice
    user.doing(user.offers["See who to tell"].click)
    while user.calls:
        user.tick(0)
    assert user.space.changes.isVisible()
    user.tick(0)
    assert len(user.calls) == 1


def test_a_tick_logs_when_and_what_and_undo_does_not_touch_the_log(ringing, pc_clock):
    pc_clock.moment = datetime.datetime(2026, 12, 1, 9, 42)
    call = ringing.call_to("Client 002")
    ringing.tick(ringing.calls.index(call))
    (entry,) = log(ringing)
    assert entry[:2] == ("Client 002", "Tue 1, 09:42") and call.what in entry[2]
    ringing.do("undo")
    assert "V002" in ringing.desk.plan.stop_by_visit
    assert log(ringing) == [entry] and [call.name for call in ringing.calls] == ["Client 002"]
    ringing.restart()
    ringing.do("see_changes")
    assert log(ringing) == [entry]
    ringing.space.changes.whole_log.click()
    assert sum("by letter" in what for _, _, what in log(ringing)) == 9
    ringing.space.changes.whole_log.click()


def test_a_single_tick_is_taken_back_by_unticking_but_not_one_for_everyone(ringing):
    calls = ringing.calls
    ringing.tick(0)
    ringing.tick(len(calls) - 1)
    assert ringing.calls == calls and not log(ringing)
    assert ringing.notice == f"{calls[0].name} must be told after all."
    ringing.do("mark_told", press("They have been told"))
    ringing.tick(0, press("OK"))
    assert not ringing.calls and "ring them now" in ringing.messages[-1]


@in_a_new_window
def test_a_tick_is_not_taken_back_once_the_program_was_closed(ringing):
    calls = ringing.calls
    ringing.tick(0)
    ringing.do("quit")
    ringing.start_another_window()
    ringing.do("see_changes")
    ringing.tick(len(calls) - 1, press("OK"))
    assert ringing.calls == calls[1:] and "ring them now" in ringing.messages[-1]


def test_a_client_whose_letter_was_not_ticked_must_still_be_told(at_work, tmp_path):
    def all_but_one(dialog):
        (line,) = dialog.clients.list.findItems("Client 001", Qt.MatchFlag.MatchExactly)
        line.setCheckState(0, Qt.CheckState.Unchecked)
        press("Save as PDF…")(dialog)

    at_work.do("letters", all_but_one, path=tmp_path / "letters.pdf")
    at_work.restart()
    assert [news.name for news in at_work.desk.state.news] == ["Client 001"]


def test_only_ticked_carers_know_their_sheet_and_a_change_in_a_ticked_column_is_news(user, small, tmp_path):
    def all_but_the_first_with_the_column(dialog):
        dialog.carers.list.topLevelItem(0).setCheckState(0, Qt.CheckState.Unchecked)
        dialog.columns.list.topLevelItem(0).setCheckState(0, Qt.CheckState.Checked)
        press("Save as PDF…")(dialog)

    first, *_, last = small.plan.routes
    name = last.stops[0].visit_id
    user.put(with_visit(small.day, name, extra=(("Floor", "3"),)), small.plan)
    user.do("route_sheets", all_but_the_first_with_the_column, path=tmp_path / "sheets.pdf")
    assert [news.name for news in user.desk.state.news] == [first.carer]
    user.desk.do(PutVisit(MONDAY, replace(user.desk.day.visit_by_id[name], extra=(("Floor", "4"),))))
    user.do("see_changes")
    assert "Floor" in user.call_to(last.carer).what


def test_a_double_click_does_not_tick_the_line_that_moves_up(ringing):
    calls, table = ringing.calls, ringing.space.changes.table
    cell = table.visualRect(table.model().index(0, 0))
    box = QPoint(cell.left() + 12, cell.center().y())
    ringing.tick(0)
    places = QPointF(box), QPointF(table.viewport().mapToGlobal(box))
    second_press = QMouseEvent(QEvent.Type.MouseButtonDblClick, *places, LEFT, LEFT, PLAIN)
    QApplication.sendEvent(table.viewport(), second_press)
    ringing.doing(lambda: QTest.mouseRelease(table.viewport(), LEFT, pos=box))
    assert ringing.calls == calls[1:]


def test_a_tick_that_cannot_be_stored_is_not_shown_and_can_be_made_again(ringing):
    calls = ringing.calls
    with full_disk():
        ringing.tick(0, press("OK"))
    assert ringing.calls == calls
    ringing.tick(0)
    with full_disk():
        ringing.tick(len(calls) - 1, press("OK"))
    assert ringing.calls == calls[1:]
    ringing.tick(len(calls) - 1)
    assert ringing.calls == calls


def test_letters_that_went_out_but_could_not_be_logged_are_said_to_be_so(at_work, tmp_path):
    with full_disk():
        at_work.do("letters", press("Save as PDF…"), press("OK"), path=tmp_path / "letters.pdf")
    assert (tmp_path / "letters.pdf").is_file() and not at_work.desk.day.promises
    assert "letters.pdf" in at_work.notice and "could not log" in at_work.notice


def test_a_long_line_is_readable_in_full_with_room_around_it(at_work):
    at_work.send_out()
    visit = replace(at_work.desk.day.visit_by_id["V002"], notes="The key is with the neighbour. " * 12)
    at_work.desk.do(PutVisit(MONDAY, visit))
    at_work.do("see_changes")
    QApplication.processEvents()
    table = at_work.space.changes.table
    metrics, width = table.fontMetrics(), table.columnWidth(table.column("What to tell"))
    lines = [metrics.horizontalAdvance(text) // width + 1 for text in column(table, "What to tell")]
    assert max(lines) > 1 and table.horizontalHeader().length() <= table.viewport().width()
    assert all(table.rowHeight(row) >= count * metrics.height() + 8 for row, count in enumerate(lines))
