from dataclasses import replace

from ras_desktop.importing.reading import read_again
from tests.ras_desktop.importing.lists import errors, facts, read_book, read_text, said, warnings

BAD = (
    "Client;Town;Minutes;Earliest;Latest;Carers "
    "needed\nAnn;A;30\nBob;B;long;25:70;;3\nCy;;30\nDi;D;30;14:00;9:00"
)
POINTS = "Client;Latitude;Longitude;Minutes\nAnn;52.09;5.12;30\nBob;52.1;5.11;30\nCy;52.08;5.1;30\n"


def remedied(reading):
    return read_again(reading, reading.remedies[reading.problems[0]][0].apply(reading.choices))


def test_all_bad_cells_are_reported_at_once_with_their_visit(tmp_path):
    reading = read_text(tmp_path, BAD)
    found = {p.cell: p.visit_id for p in reading.problems if p.cell in errors(reading)}
    assert found == {"C3": "V002", "D3": "V002", "F3": "V002", "B4": "V003", "E5": "V004"}


def test_cells_are_fixed_without_touching_the_file(tmp_path):
    reading = read_text(tmp_path, BAD)
    fixes = {"C3": "45", "D3": None, "F3": "2", "B4": "C", "E5": "15:00"}
    fixed = read_again(reading, reading.choices.with_fixes({("list", cell): v for cell, v in fixes.items()}))
    assert not fixed.has_errors and facts(fixed)[1::2] == [("Bob", 45, None, None), ("Di", 30, 840, 900)]
    assert read_again(fixed, reading.choices).problems == reading.problems


def test_rows_with_errors_are_left_out_only_on_request_and_still_named(tmp_path):
    reading = read_text(tmp_path, BAD)
    assert reading.can_leave_out
    rest = read_again(reading, replace(reading.choices, leave_out_errors=True))
    assert [visit.client.name for visit in rest.day.visits] == ["Ann"]
    assert not rest.has_errors and warnings(rest).keys() == errors(reading).keys()


def test_one_swapped_position(tmp_path):
    reading = read_text(tmp_path, POINTS + "Di;5.13;52.07;30")
    assert "swapped" in errors(reading)["B5"]
    assert remedied(reading).day.visits[3].place.point == (52.07, 5.13)


def test_swapped_columns(tmp_path):
    reading = read_text(tmp_path, POINTS.replace("Latitude;Longitude", "Longitude;Latitude"))
    assert "swapped in the whole list" in warnings(reading)["C2"]
    assert remedied(reading).day.visits == read_text(tmp_path, POINTS).day.visits


def test_a_swapped_office(tmp_path):
    visits = [line.split(";") for line in POINTS.split()]
    reading = read_book(
        tmp_path, Visits=visits, Settings=[["Office latitude", 5.1], ["Office longitude", 52.1]]
    )
    assert "swapped" in errors(reading)["B1"]
    assert remedied(reading).day.settings.office.point == (52.1, 5.1)


def test_far_half_and_zero_positions(tmp_path):
    reading = read_text(tmp_path, POINTS + "Di;53.07;5.1;30\nEd;52.1;;30\nFay;0;0;30")
    assert "far from all others" in warnings(reading)["B5"]
    assert "no longitude" in errors(reading)["C6"] and "no place" in errors(reading)["B7"]


def test_one_stray_position_does_not_hide_another(tmp_path):
    reading = read_text(tmp_path, POINTS + "Di;53.07;5.1;30\nEd;51.2;5.1;30\nFay;5.1;52.1;30")
    assert (warnings(reading).keys(), errors(reading).keys()) == ({"B5", "B6"}, {"B7"})


def test_duplicate_rows_and_ids(tmp_path):
    reading = read_text(tmp_path, POINTS + "ANN ;52.09;5.12;30")
    assert "duplicate of row 2" in warnings(reading)["A5"]
    assert (len(reading.day.visits), len(remedied(reading).day.visits)) == (4, 3)
    reading = read_text(tmp_path, "Visit ID;Client;Town;Minutes\nV002;Ann;A;30\n;Bob;B;30\nV002;Cy;C;30")
    assert "Duplicate ID" in errors(reading)["A4"]
    assert [visit.id for visit in reading.day.visits] == ["V002", "V002a"]


def test_cancelled_rows_are_left_out_with_a_warning(tmp_path):
    reading = read_text(tmp_path, "Client;Town;Minutes;Status\nAnn;A;30;Geannuleerd\nBob;B;30;Planned")
    assert [visit.client.name for visit in reading.day.visits] == ["Bob"]
    assert "cancelled: row 2" in warnings(reading)["D2"]


def test_a_default_is_one_line_for_all_rows(tmp_path):
    reading = read_text(tmp_path, POINTS)
    assert said(reading).count("spread") == 1 and reading.day.visits[0].spread == 9


def test_a_window_may_run_past_midnight(tmp_path):
    text = "Client;Town;Minutes;Window\nAnn;A;30;22:00-01:00\nBob;B;30;20:00-00:00\nCy;C;30;00:00-00:00"
    assert [row[2:] for row in facts(read_text(tmp_path, text))] == [(1320, 1500), (1200, 1440), (None, None)]
