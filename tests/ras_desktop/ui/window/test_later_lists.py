"""Tomorrow's list starts from today's plan, and a revised list is merged into it."""

import datetime
from dataclasses import replace
from unittest import mock

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QLabel

from ras_desktop import importing, planning
from ras_desktop.day import Source, Week, clock, edits
from ras_desktop.office.changes.regulars import regular_calls
from ras_desktop.office.keeping import home
from ras_desktop.regulars.usual import regulars_by_visit
from ras_desktop.storage import day_file
from tests.builders import altered, small_day, with_visit, without_visit
from tests.ras_desktop.ui.views.acting import turn_wheel
from tests.ras_desktop.ui.window.user import click_cell, column, fill, press, rounds, write_list
from tests.ras_desktop.ui.window.weeks import MONDAY, on, others, small_week

DAY = small_day(8, 3)
TAKE = press("Take it in")


@pytest.fixture
def monday(user, tmp_path):
    """Planned, and the letters have gone out."""
    user.do("open", path=listed(tmp_path, DAY))
    user.do("plan")
    user.send_out()
    return user


def listed(folder, day, name="list.xlsx"):
    return write_list(folder / name, day)


def revised():
    day = with_visit(without_visit(DAY, "V001"), "V002", duration=55.0)
    return edits.put_visit(day, altered(DAY.visits[4], "Newcomer", id="V001"))


def lines(dialog):
    """By who: the kind of change, what it was and what it becomes."""
    columns = (column(dialog.table, title) for title in ("Who", "Change", "Was", "Becomes"))
    return {who.partition(",")[0]: rest for who, *rest in zip(*columns, strict=True)}


def choose(dialog, row, answer):
    box = dialog.boxes[row]
    box.setCurrentIndex(box.findText(answer))
    box.activated.emit(box.currentIndex())


def test_tomorrow_starts_from_the_plan_that_went_out_or_from_a_blank_sheet(monday, tmp_path):
    crews = monday.desk.plan.carers_by_visit
    monday.do("open", path=listed(tmp_path, on(DAY, 1)))
    assert "regular carers and times of 6 clients" in monday.notice
    monday.do("plan")
    assert {f"V{name[1:]}": crew for name, crew in monday.desk.plan.carers_by_visit.items()} == crews
    assert "Of 8 regular visits, 8 keep their carer" in monday.notice and "within 15 minutes" in monday.notice
    monday.do("undo")
    monday.desk.say(None)
    with mock.patch.object(planning, "plan_week", wraps=planning.plan_week) as search:
        monday.doing(monday.offers["Plan from a blank sheet"].click)
    assert monday.desk.plan.routes and search.call_args.kwargs["fresh"]


def test_regulars_can_be_changed_and_forgotten_and_the_open_day_follows(monday, tmp_path):
    def change_and_forget(dialog):
        assert len(column(dialog.table, "Client")) == 8
        click_cell(dialog.table, 0, "Client")
        press("Change…")(dialog)
        dialog.search.setText("client 003")
        click_cell(dialog.table, 0, "Client")
        press("Forget this client")(dialog)

    monday.do("open", path=listed(tmp_path, on(DAY, 1)))
    monday.do("regulars", change_and_forget, fill({"Time": "9:05"}, carer="Carer 03"))
    first, *rest = (best for best, *_ in regulars_by_visit(monday.desk.day).values())
    assert (first.carers, first.time, first.set_by_planner) == (("Carer 03",), 545, True)
    assert len(rest) == 5 and "Client 003" not in {regular.client for regular in rest}
    monday.do("regulars", press("Forget all…"), press("Forget all"))
    assert not regular_calls(monday.desk.office.record, MONDAY) and not monday.desk.day.regulars


def test_learned_durations_reach_the_open_day_and_later_lists_until_they_are_forgotten(monday, tmp_path):
    def is_learned():
        return monday.desk.day.visits[0].duration_source is Source.LEARNED

    (tmp_path / "past.csv").write_text("Client,Minutes" + "\nClient 001,30" * 3, "utf-8")
    monday.do("learn", QDialog.accept, path=tmp_path / "past.csv")
    assert is_learned() and monday.desk.day.visits[0].duration > DAY.visits[0].duration
    monday.restart()
    monday.do("open", path=listed(tmp_path, on(DAY, 1)))
    assert is_learned()
    monday.do("learn", press("Forget them"))
    assert not is_learned() and monday.desk.day.visits[0].duration == DAY.visits[0].duration
    monday.do("open", path=listed(tmp_path, on(DAY, 2)))
    assert not is_learned()


def test_one_call_on_several_days_is_one_row(user):
    user.put(small_week(DAY))
    user.do("plan")
    clients = []
    user.do("regulars", lambda dialog: clients.extend(column(dialog.table, "Client")))
    assert clients == [visit.client.name for visit in DAY.visits]


def test_a_revised_list_says_what_differs_and_keeps_pins_and_promises(monday, tmp_path):
    def read_the_table(dialog):
        table = lines(dialog)
        assert not dialog.asked.isVisible() and table.keys() == {"Newcomer", "Client 001", "Client 002"}
        assert (table["Newcomer"][0], table["Client 001"][0]) == ("Added", "Dropped")
        assert clock(DAY.visits[0].earliest) in table["Client 001"][1]
        assert table["Client 002"] == ["Changed", f"{DAY.visits[1].duration:g} min", "55 min"]
        TAKE(dialog)

    desk = monday.desk
    desk.select("V003")
    monday.do("pin")
    before = desk.state
    monday.do("open", read_the_table, path=listed(tmp_path, revised()))
    assert "with 3 changes" in monday.notice and "must be told" in monday.notice
    assert desk.day.visit_by_id["V003"] == before.day.visit_by_id["V003"]
    monday.doing(monday.offers["Plan again"].click)
    told = {change.client.name: change.kind for change in desk.state.changes}
    assert (told["Newcomer"], told["Client 001"]) == ("new", "cancelled")
    monday.do("undo")
    monday.do("undo")
    assert desk.state == before


def test_a_revised_list_finds_the_plan_of_its_date_after_a_restart_on_another(monday, tmp_path):
    monday.do("open", path=listed(tmp_path, on(DAY, 1)))
    monday.restart()
    monday.do("open", TAKE, path=listed(tmp_path, revised()))
    assert monday.desk.date == MONDAY
    assert len(monday.desk.day.promises) == 8 and len(monday.desk.plan.unplanned) == 1


def test_one_revised_day_leaves_the_rest_of_the_week_also_when_the_list_is_checked(user, small, tmp_path):
    user.put(Week.of([small.day, on(small.day, 1)]).with_day(0, small.day, small.plan))
    user.do("next_day")
    tuesday, shorter = user.desk.day, without_visit(small.day, "V001")
    user.do("open", TAKE, path=listed(tmp_path, shorter))
    assert (user.desk.state.index, len(user.desk.plan.stop_by_visit)) == (0, 11)

    def read_again(dialog):
        dialog.reading = importing.read_list(listed(tmp_path, without_visit(shorter, "V002")))
        dialog.accept()

    user.do("review_list", read_again, TAKE)
    assert len(user.desk.plan.stop_by_visit) == 10 and user.desk.week.days[1].day == tuesday


def test_a_later_list_lets_no_earlier_day_go(user, tmp_path):
    dates = [MONDAY + datetime.timedelta(number) for number in range(15)]
    *fortnight, later = (replace(DAY, settings=replace(DAY.settings, date=date)) for date in dates)
    user.put(Week.of(fortnight))
    user.do("open", path=listed(tmp_path, later))
    assert user.desk.all_dates == dates


def test_a_revised_list_merges_when_a_visit_was_booked_at_the_desk(monday, tmp_path):
    desk = monday.desk
    monday.do("add_visit", fill({"Client": "Walk-in", "Coordinates": "52.1, 5.1"}))
    booked = desk.selected
    monday.do("open", TAKE, path=listed(tmp_path, revised()))
    assert desk.day.visit_by_id[booked.id] == booked
    assert "Newcomer" in {visit.client.name for visit in desk.day.visits}


def test_cancel_in_the_table_of_changes_stores_nothing(monday, tmp_path):
    before = monday.desk.state
    monday.do("open", press("Cancel"), path=listed(tmp_path, revised()))
    assert monday.desk.state == before and monday.desk.undo_label == "planning"
    monday.restart()
    assert monday.desk.state == before


def test_the_same_list_twice_asks_nothing_and_changes_nothing(monday, tmp_path):
    monday.desk.select("V002")
    monday.do("remove_visit")
    before, last_step = monday.desk.state, monday.desk.undo_label
    visits = tuple(replace(visit, id=f"N{number}") for number, visit in enumerate(DAY.visits[::-1]))
    monday.do("open", path=listed(tmp_path, replace(DAY, visits=visits), "list (1).xlsx"))
    assert monday.notice.startswith("The list changes nothing.")
    assert monday.desk.state == before and monday.desk.undo_label == last_step


@pytest.mark.parametrize(("answer", "minutes"), [("Keep mine", 40), ("Take the list's", 55)])
def test_a_list_asks_only_where_the_desk_changed_the_same_fact(monday, tmp_path, answer, minutes):
    def settle_it(dialog):
        asked = [column(dialog.asked, title) for title in ("Who", "In the office", "In the list")]
        assert asked == [["Client 002, 09:30–11:30"], ["40 min"], ["55 min"]]
        choose(dialog, 0, answer)
        assert ("Client 002" in lines(dialog)) == (minutes == 55)
        TAKE(dialog)

    for name in ("V002", "V003"):
        monday.desk.select(name)
        monday.do("change_visit", fill({"Duration (min)": "40"}))
    monday.do("open", settle_it, path=listed(tmp_path, revised()))
    monday.do("open", path=listed(tmp_path, revised()))
    assert [monday.desk.day.visit_by_id[name].duration for name in ("V002", "V003")] == [minutes, 40]


@pytest.mark.parametrize("answer", ["The same person", "Somebody else"])
def test_the_answer_to_who_is_who_changes_the_table_and_the_outcome(monday, tmp_path, answer):
    def try_both(dialog):
        assert column(dialog.table, "Change") == ["Changed"]
        choose(dialog, 0, "Somebody else")
        assert sorted(column(dialog.table, "Change")) == ["Added", "Dropped"]
        choose(dialog, 0, answer)
        TAKE(dialog)

    key = monday.desk.day.visit_by_id["V001"].client.key
    monday.do("open", try_both, path=listed(tmp_path, with_visit(DAY, "V001", client="Clyent 001")))
    (visit,) = (visit for visit in monday.desk.day.visits if visit.client.name == "Clyent 001")
    is_same = answer == "The same person"
    assert (visit.client.key == key, visit.id in monday.desk.plan.stop_by_visit) == (is_same, is_same)


def test_scrolling_through_the_questions_changes_no_answer(monday, tmp_path):
    def scroll(dialog):
        (box,) = dialog.boxes
        turn_wheel(box, box.rect().center(), -1)
        assert box.currentText() == "The same person"

    monday.do("open", scroll, path=listed(tmp_path, with_visit(DAY, "V001", client="Clyent 001")))


def test_another_teams_list_is_no_revision_and_gets_an_office_of_its_own(monday, tmp_path):
    before, theirs = monday.desk.state, listed(tmp_path, others(DAY), "north.xlsx")
    monday.do("open", press("Cancel"), path=theirs)
    assert monday.desk.state == before and "take the place of the visits of Mon 11 Jan" in monday.messages[-1]
    monday.do("open", press("Start another office"), path=theirs)
    assert monday.desk.plan is None and not monday.desk.day.promises
    assert "Office 2" in monday.window.windowTitle()
    monday.do("open", path=home.own_path())
    assert monday.desk.state == before


def test_a_list_of_the_first_team_leads_back_to_its_office(monday, tmp_path):
    plan = monday.desk.plan
    monday.do("open", press("Start another office"), path=listed(tmp_path, others(DAY)))
    monday.do("open", press("Take it into “Office”"), path=listed(tmp_path, DAY))
    assert rounds(monday.desk.plan) == rounds(plan) and len(home.offices_here()) == 2


def test_another_teams_list_can_take_the_place_of_ours(monday, tmp_path):
    monday.do("open", press("Take it into this office"), TAKE, path=listed(tmp_path, others(DAY)))
    assert {visit.client.name[:5] for visit in monday.desk.day.visits} == {"Other"}
    assert {visit.client.name for visit in DAY.visits} <= {call.name for call in monday.desk.state.news}


def test_a_list_that_seems_cut_short_says_so_and_is_not_taken_in_by_enter(monday, tmp_path):
    def press_enter(dialog):
        warnings = [label.text() for label in dialog.findChildren(QLabel) if label.isVisible()]
        assert any("This takes 6 of the 8 visits off" in text for text in warnings)
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)

    path = listed(tmp_path, replace(DAY, visits=DAY.visits[:2]))
    monday.do("open", press_enter, path=path)
    assert len(monday.desk.day.visits) == 8
    monday.do("open", TAKE, path=path)
    assert len(monday.desk.day.visits) == 2


def test_a_saved_day_shows_that_it_brings_its_own_plan(user, small, tmp_path):
    def check_and_take(dialog):
        assert lines(dialog)["The plan"][-1] == "Another carer or time for 12 visits"
        TAKE(dialog)

    user.do("open", path=listed(tmp_path, small.day))
    day_file.save_week(tmp_path / "copy.rasday", Week((small,)))
    user.do("open", check_and_take, path=tmp_path / "copy.rasday")
    assert user.notice.startswith("Took in the saved day")
