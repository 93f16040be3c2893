"""Rows and columns that are easily taken for something else."""

import openpyxl
import pytest

from ras_desktop.day import Base
from ras_desktop.importing import read_list, values
from tests.ras_desktop.importing.lists import (
    errors,
    facts,
    is_clear,
    names,
    read_book,
    read_text,
    said,
    warnings,
    write_book,
)

HEAD = "Client;Address;Duration (min)\n"
ROWS = "Ann;Lane 1;15\nBob;Lane 2;15\n"
VISITS = [["Client", "Duration (min)"], ["Ann", 15], ["Bob", 15]]


def square(*places):
    return [["From", *places], *([name] + [5] * len(places) for name in places)]


@pytest.mark.parametrize(
    "rest",
    [
        "Total;2 addresses;30",
        "Total;2;",
        "2 clients;;30",
        "Σ;;30",
        ";;0:30",
        ";;30\n;;30",
        "0;0;0",
        "-----;-----;-----",
        "(2 rows affected)",
        "© Example Care",
        "Stand 10.01.2027",
        "Please call the office if anything changes.",
    ],
)
def test_what_stands_under_the_visits_is_skipped_and_named(tmp_path, rest):
    reading = read_text(tmp_path, HEAD + ROWS + rest)
    assert names(reading) == ["Ann", "Bob"] and is_clear(reading) and "Skipped" in said(reading)


def test_subtotals_need_no_label(tmp_path):
    reading = read_text(tmp_path, HEAD + ROWS + ";;30\nCy;Lane 3;45\n;;45\n;;75")
    assert names(reading) == ["Ann", "Bob", "Cy"] and is_clear(reading)


@pytest.mark.parametrize("name", ["Som", "Li Sum", "Count Example"])
def test_a_name_like_a_total_is_a_client_even_if_the_durations_add_up(tmp_path, name):
    reading = read_text(tmp_path, f"Client;Lat;Lon;Minutes\nA;52;5;15\nB;52;5.01;15\n{name};52;5.02;30")
    assert names(reading) == ["A", "B", name]


def test_nor_is_it_a_total_beside_travel_times(tmp_path):
    times = square("Ann", "Bob", "Li Sum")
    reading = read_book(tmp_path, Visits=[*VISITS, ["Li Sum", 30]], Travel_times=times)
    assert names(reading) == ["Ann", "Bob", "Li Sum"] and is_clear(reading)


def test_a_visit_without_its_name_is_no_total(tmp_path):
    reading = read_text(tmp_path, "Client;Lat;Lon;Minutes\nA;52;5;15\nB;52;5.01;15\n;52;5.02;30")
    assert "names no client" in errors(reading)["A4"]


def test_a_lone_name_above_a_group_is_a_warning_and_among_the_visits_an_error(tmp_path):
    reading = read_text(tmp_path, HEAD + "NORTH\n" + ROWS + "Cy")
    assert (list(warnings(reading)), list(errors(reading))) == (["A2"], ["C5"])


def test_ids_that_wait_for_a_visit_are_skipped(tmp_path):
    reading = read_text(tmp_path, f"Visit ID;{HEAD}V1;Ann;Lane 1;15\nV2\nV3")
    assert names(reading) == ["Ann"] and is_clear(reading)


def test_carers_may_be_called_after_their_routes(tmp_path):
    carers = [["Carer"], ["Team A"], ["Route 1"], ["Li Sum"]]
    day = read_book(tmp_path, Visits=VISITS, Carers=carers, Travel_times=square("Ann", "Bob")).day
    assert list(day.carer_by_name) == ["Team A", "Route 1", "Li Sum"]


def test_a_first_row_for_the_depot_is_the_office(tmp_path):
    reading = read_text(tmp_path, HEAD + "Depot;Yard 9;0\n" + ROWS)
    assert (names(reading), reading.day.settings.office.text) == (["Ann", "Bob"], "Yard 9")
    assert is_clear(reading)


def test_headings_that_are_merged_over_several_columns(tmp_path):
    head = ["Name", None, "Address", None, None, "Minutes", "Time window"]
    row = ["Ann", "Ash", "Lane", 1, "Alpha", 30, "8:00", "9:30"]
    book = openpyxl.load_workbook(path := write_book(tmp_path / "a.xlsx", Visits=[head, row]))
    for cells in ("A1:B1", "C1:E1", "G1:H1"):
        book.active.merge_cells(cells)
    book.save(path)
    reading = read_list(path)
    assert (facts(reading), reading.day.visits[0].place.text) == (
        [("Ann Ash", 30, 480, 570)],
        "Lane, 1, Alpha",
    )


@pytest.mark.parametrize(
    ("text", "address"),
    [
        (
            "Name;Address 1;Address 2;Address 3;Minutes\nA;The Firs;Mill Lane;Alpha;5",
            "The Firs, Mill Lane, Alpha",
        ),
        ("Name;Straße;Ort;Nr.;Minuten\nA;Weg;Alpha;12;5", "Weg 12"),
        ("Name;Nr;Straat;Nr;Minuten\nA;1;Weg;12;5\nB;2;Weg;14;5\nC;3;Weg;16;5", "Weg 12"),
    ],
)
def test_every_part_of_an_address_is_found(tmp_path, text, address):
    assert read_text(tmp_path, text).day.visits[0].place.address == address


def test_a_code_under_client_gives_way_to_the_name(tmp_path):
    (visit,) = read_text(tmp_path, "Client;First name;Last name;Town;Minutes\nK01;Ann;Ash;A;5").day.visits
    assert (visit.client.name, visit.client.id) == ("Ann Ash", "K01")


@pytest.mark.parametrize("heading", ["Std dev (min)", "Std. Abw. (Min.)", "Duration std (min)"])
def test_std_before_a_unit_is_no_hour(tmp_path, heading):
    (visit,) = read_text(tmp_path, f"Client;Town;Minutes;{heading}\nAnn;A;30;1.250").day.visits
    assert visit.spread == 1.25


@pytest.mark.parametrize("days", ["M;T;W;Th;F", "M;D;W;D;V", "Duur ma;Duur di;Duur wo;Duur do;Duur vr"])
def test_weekdays_by_initial_or_beside_another_word(tmp_path, days):
    reading = read_text(tmp_path, f"Client;Town;{days}\nAnn;A;10;20;30;40;50", day="Thursday")
    assert facts(reading) == [("Ann", 40, None, None)]


@pytest.mark.parametrize(
    ("columns", "cells", "cell"),
    [
        ("Minutes;Monday", "30;x", "D1"),
        ("Minutes;Variance", "30;25", "D1"),
        ("Minutes;Window;Second call", "30;8-9;17:00-18:00", "E1"),
        ("Minutes;Window", "30;3-6", "D2"),
        ("Minutes;Mon;Tue", "30;8;", "D2"),
        ("Duration (min)", "10:00", "C2"),
    ],
)
def test_what_may_be_misread_is_pointed_out(tmp_path, columns, cells, cell):
    reading = read_text(tmp_path, f"Client;Town;{columns}\nAnn;A;{cells}")
    assert list(errors(reading) | warnings(reading)) == [cell]


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("9am-12am", (9, 12)),
        ("10pm-12am", (22, 0)),
        ("1pm-3", (13, 15)),
        ("Morning (08:00-09:30)", (8, 9.5)),
        ("evening 6-8", (18, 20)),
        ("lunch: 12-1", (12, 13)),
    ],
)
def test_windows_on_a_twelve_hour_clock(text, hours):
    assert values.parse_window(text) == (60 * hours[0], 60 * hours[1])


@pytest.mark.parametrize("text", ["ca. 30", "± 30 min", "~30", "about 0.5 h"])
def test_a_rough_duration_is_the_mean(text):
    assert values.parse_duration(text) == 30


@pytest.mark.parametrize(("shift", "window"), [("22:00-06:00", (1470, 1530)), ("00:00-06:00", (30, 90))])
def test_a_visit_in_the_small_hours_falls_in_the_night_shift(tmp_path, shift, window):
    visits = [["Client", "Town", "Minutes", "Window"], ["Ann", "A", 30, "00:30-01:30"]]
    reading = read_book(tmp_path, Visits=visits, Carers=[["Carer", "Shift"], ["Cy", shift]])
    assert facts(reading) == [("Ann", 30, *window)] and is_clear(reading)


def test_kilometres_are_not_taken_for_minutes(tmp_path):
    visits = [["Client", "Town", "Minutes"], ["Ann", "A", 15], ["Bob", "B", 15]]
    reading = read_book(tmp_path, Visits=visits, Distances=square("Office", "Ann", "Bob"))
    assert reading.day.travel_tables == () and "distances" in warnings(reading)["A1"]


@pytest.mark.parametrize("home", ["Cy (home)", "Home of Cy", "Cy’s home"])
def test_travel_times_from_a_carers_home(tmp_path, home):
    times = square("Ann", "Bob", home)
    reading = read_book(tmp_path, Visits=VISITS, Carers=[["Carer"], ["Cy"]], Travel_times=times)
    assert reading.day.travel_tables[0].names == ("Ann", "Bob", "Cy") and is_clear(reading)
    assert reading.day.carers[0].shifts[0].starts_at is Base.HOME


def test_settings_at_their_extremes(tmp_path):
    settings = [["Waiting weight", 1000], ["Idle weight", "2.500"], ["Round to", 0], ["Office", "52.1, 5.1"]]
    times = square("Office", "Ann", "Bob")
    read = read_book(tmp_path, Visits=VISITS, Settings=settings, Travel_times=times).day.settings
    assert (read.waiting_weight, read.idle_weight, read.round_to) == (1000, 2.5, 1)
    assert read.office.point == (52.1, 5.1)
