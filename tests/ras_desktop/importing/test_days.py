import datetime as dt

import pytest

from ras_desktop.importing import Choices
from ras_desktop.importing.reading import read_again
from tests.ras_desktop.importing.lists import errors, facts, read_book, read_text, said, warnings

DATED = "Date;Client;Town;Minutes\n{};Ann;A;30\n{};Bob;B;45\n{};Ann;A;20"
TUESDAY = [("Bob", 45, None, None), ("Ann", 20, None, None)]


@pytest.mark.parametrize(
    "text",
    [
        DATED.format("2027-01-18", "2027-01-19", "2027-01-19"),
        DATED.format("1/18/2027", "1/19/2027", "1/19/2027"),
        DATED.format("18.01.2027", "19.01.2027", ""),
        DATED.format("Mon", "di, do", "Dienstag"),
        "Client;Town;Ma;Di;Wo\nBob;B;;45;45\nAnn;A;30;0:20;-",
        "Client;Town;Minutes;Mon 18/01;Tue 19/01\nBob;B;45;no;x\nAnn;A;30;1;20",
        "Client;Town;18-01-2027;19-01-2027\nBob;B;0;45\nAnn;A;30;20",
        "Monday\nClient;Town;Minutes\nAnn;A;30\nTuesday 19 January "
        "2027\nClient;Town;Minutes\nBob;B;45\nAnn;A;20",
    ],
)
def test_several_days_need_a_choice_by_date_or_weekday(tmp_path, text):
    reading = read_text(tmp_path, text)
    assert reading.needs_day and not reading.day.visits
    assert "Monday" in errors(reading)[""] and "Tuesday" in errors(reading)[""]
    offered = next(day for day in reading.days if day.startswith("Tuesday"))
    assert reading.days[offered] == 2
    for day in (offered, "tuesday", "19-1-2027", dt.date(2027, 1, 19)):
        chosen = read_again(reading, Choices(day=day))
        assert (facts(chosen), errors(chosen)) == (TUESDAY, {})
    assert chosen.day.settings.date == dt.date(2027, 1, 19)
    assert "no visits on Sunday" in said(read_again(reading, Choices(day="Sunday")))


def test_a_sheet_for_each_day(tmp_path):
    head = ["Client", "Town", "Minutes"]
    reading = read_book(
        tmp_path, Maandag=[head, ["Ann", "A", 30]], Dinsdag=[head, ["Bob", "B", 45], ["Ann", "A", 20]]
    )
    assert (reading.needs_day, reading.days) == (True, {"Monday": 1, "Tuesday": 2})
    assert facts(read_again(reading, Choices(day="Tuesday"))) == TUESDAY


def test_the_day_can_stand_in_the_times(tmp_path):
    rows = [["Ann", "A", 30, dt.datetime(2027, 1, day, 8)] for day in (11, 12)]
    reading = read_book(
        tmp_path, Choices(day="Tuesday"), A=[["Client", "Town", "Minutes", "Earliest"], *rows]
    )
    assert (facts(reading), reading.day.settings.date) == ([("Ann", 30, 480, None)], dt.date(2027, 1, 12))


def test_an_ambiguous_date_is_asked_about(tmp_path):
    reading = read_text(tmp_path, DATED.format("01/02/2027", "02/02/2027", "03/02/2027"))
    assert "1 February or 2 January" in errors(reading)["A2"]
    answered = read_again(reading, reading.remedies[reading.problems[0]][0].apply(reading.choices))
    assert next(iter(answered.days)) == "Monday 2027-02-01"


def test_the_only_date_is_not_guessed_and_does_not_hold_up_the_visits(tmp_path):
    reading = read_text(tmp_path, DATED.format(*["01/02/2027"] * 3))
    assert (len(reading.day.visits), reading.day.settings.date) == (3, None)
    assert "ambiguous" in warnings(reading)["A2"]


def test_a_row_without_a_usable_date_is_an_error_on_every_day(tmp_path):
    text = DATED.format("2027-01-11", "2027-01-12", "soon") + "\n;Cy;C;30\n2027-01-11;Di;D;30"
    assert errors(read_text(tmp_path, text, day="Monday")).keys() == {"A4", "A5"}


def test_times_under_weekdays(tmp_path):
    text = "Client;Town;Minutes;Mon;Tue\nAnn;A;30;8:00-9:00;x\nBob;B;45;14.30;"
    assert facts(read_text(tmp_path, text, day="Mon")) == [("Ann", 30, 480, 540), ("Bob", 45, 870, 870)]


def test_a_column_for_each_call_of_the_day(tmp_path):
    reading = read_text(tmp_path, "Ref;Client;Town;Morning;Lunch;Bed\n7;Ann;A;45;;15")
    assert facts(reading) == [("Ann", 45, 420, 720), ("Ann", 15, 1140, 1380)]
    assert [visit.id for visit in reading.day.visits] == ["7", "7-2"]
