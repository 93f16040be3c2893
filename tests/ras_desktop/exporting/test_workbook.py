import datetime
from dataclasses import dataclass, replace

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from ras_desktop.day import Day, Plan, Visit
from ras_desktop.day.fields import ValueKind, declare
from ras_desktop.exporting.settings import LetterSettings, store_settings
from ras_desktop.exporting.workbook import write_workbook
from ras_desktop.storage.atomic import WriteError
from tests.ras_desktop.exporting.days import (
    AWKWARD_NAMES,
    as_week,
    day_of,
    office_day,
    office_week,
    split_day,
    stop,
)


@pytest.fixture
def written(tmp_path):
    def write(days, plan=None, **options):
        write_workbook(as_week(days, plan) if plan else days, tmp_path / "plan.xlsx", **options)
        return openpyxl.load_workbook(tmp_path / "plan.xlsx")

    return write


def records(sheet, header_row=1):
    headers, *rows = sheet.iter_rows(min_row=header_row, values_only=True)
    return [dict(zip(headers, row, strict=True)) for row in rows]


def test_the_day_sheet_has_real_times_figures_and_the_lists_own_columns(written):
    book = written(*office_day())
    assert book.sheetnames == ["Day", "Summary", "Not planned", "Mail merge", "Nora", "Omar"]
    first, late, double, _, night, unplanned = records(book["Day"])
    assert (first["Carer"], first["Order"], first["Appointment"]) == ("Nora", 1, datetime.time(8, 5))
    assert (first["Expected waiting (min)"], first["Expected idle (min)"]) == (2.5, 4)
    assert (first["Starts within 15 min"], first["Likely start until"]) == (0.93, datetime.time(8, 21))
    assert (first["Phone"], first["Born"], first["Floor"]) == ("0612345678", datetime.datetime(1941, 5, 2), 3)
    assert (first["Remarks"], late["Remarks"]) == (None, "Likely to be late")
    assert double["Remarks"] == "Together with Omar"
    assert night["Appointment"] == datetime.timedelta(hours=24, minutes=30)
    assert unplanned["Visit ID"] == "V5" and "nursing" in unplanned["Remarks"]
    assert "nursing" in records(book["Not planned"])[0]["Reason"]


def test_a_carers_sheet_runs_from_leaving_to_coming_back_with_the_break_in_place(written):
    sheet = written(*office_day())["Nora"]
    assert [(row["Time"], row["Client"]) for row in records(sheet, 3)[:-1]] == [
        (datetime.time(7, 48), "Leave the office"),
        (datetime.time(8, 5), "Ada Example"),
        (datetime.time(9, 5), "Ben Sample"),
        (datetime.time(12, 0), "Break"),
        (datetime.time(13, 15), "Ada Example"),
        (datetime.time(14, 10), "Expected at the office"),
    ]
    assert (sheet.page_setup.fitToWidth, sheet.print_title_rows) == (1, "$3:$3")


def test_the_summary_gives_workload_overtime_and_where_travel_times_come_from(written):
    rows = {row[0]: row for row in written(*office_day())["Summary"].values}
    assert "Travel times are estimated from distance and speed." in rows
    nora = dict(zip(rows["Carer"], rows["Nora"], strict=True))
    assert nora["Workload (h:mm)"] == datetime.timedelta(minutes=3 * 12 + 10 + 3 * 30)
    assert nora["Chance of overtime"] == 0.12
    assert rows["Pia"][1:3] == (0, "Free")


def test_mail_merge_has_one_row_a_client_and_no_notes(written):
    ada, ben, _ = records(written(*office_day())["Mail merge"])
    assert (ada["Date"], ada["Postcode"]) == ("Monday 1 March 2027", "0123 AB")
    assert (ada["Time1"], ada["To1"], ada["Time2"]) == ("8:05 am", "8:25 am", "1:15 pm")
    assert ada["Carer2"] == "Nora and Omar"
    assert "4711" not in str(ada)
    assert "no time yet" in ben["Remarks"]


def test_a_workbook_for_one_carer_leaves_out_the_others_clients(written):
    book = written(*office_day(), carers=["Omar"])
    assert "Nora" not in book.sheetnames
    assert [row["Client"] for row in records(book["Mail merge"])] == ["Ada Example", "Cleo Madeup"]


def test_text_stays_text_in_every_cell_and_footer(written):
    book = written(*day_of(AWKWARD_NAMES, date=None))
    assert [(row["Client"], row["Note"]) for row in records(book["Day"])] == [(n, n) for n in AWKWARD_NAMES]
    assert not [c for sheet in book for row in sheet.iter_rows() for c in row if c.data_type in ("f", "e")]
    assert book.worksheets[3].oddFooter.left.text == "<b>Bold</b> && Co"


def test_an_own_column_is_not_lost_to_one_of_the_same_name(written):
    day, plan = day_of(["Ann"])
    visit = replace(day.visits[0], extra=(("Carer", "usual"), ("X", 1), ("X", 10**17), ("Y", float("inf"))))
    (row,) = records(written(replace(day, visits=(visit,)), plan)["Day"])
    assert (row["Carer"], row["Carer (list)"], row["X"], row["X (list)"]) == ("Ann", "usual", 1, str(10**17))
    assert row["Y"] == "inf"


def test_another_reader_sees_excels_own_escapes_as_typed(tmp_path):
    write_workbook(as_week(*day_of(["a_x000D_b\x00\x1b"])), tmp_path / "plan.xlsx")
    with CalamineWorkbook.from_path(tmp_path / "plan.xlsx") as book:
        assert book.get_sheet_by_name("Day").to_python()[1][3] == "a_x000D_b"


@settings(max_examples=12)
@given(st.lists(st.text(st.characters(), max_size=40).filter(str.strip), min_size=1, max_size=2, unique=True))
def test_any_names_give_a_workbook_that_opens(written, names):
    assert len(written(*day_of(names)).sheetnames) == 3 + len(names)


def test_an_empty_day_can_be_written(written):
    assert records(written(Day(), Plan())["Day"]) == []


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    with pytest.raises(WriteError, match=r"plan\.xlsx"):
        write_workbook(as_week(*office_day()), tmp_path / "gone" / "plan.xlsx")


def test_a_declared_field_has_a_column_once_a_row_uses_it(written):
    @dataclass(frozen=True, kw_only=True)
    class VisitWithAlarm(Visit):
        alarm: float | None = declare("Alarm set at", ValueKind.TIME, "", default=None)

    day, plan = day_of(["Ann", "Bob"])
    ann, bob = (VisitWithAlarm(id=visit.id, client=visit.client, duration=30) for visit in day.visits)
    unused, _ = records(written(replace(day, visits=(ann, bob)), plan)["Day"])
    assert not {"Alarm set at", "Min gap (min)", "At home"} & unused.keys()
    rows = records(written(replace(day, visits=(ann, replace(bob, alarm=1290))), plan)["Day"])
    assert [row["Alarm set at"] for row in rows] == [None, datetime.time(21, 30)]


def test_a_carers_shifts_are_one_group_of_rows_and_one_sheet(written):
    day, plan = split_day()
    book = written(replace(day, settings=replace(day.settings, leeway=15)), plan)
    assert book.sheetnames == ["Day", "Summary", "Mail merge", "Nora", "Omar"]
    first, pills, behind, _ = rows = records(book["Day"])
    assert [(row["Carer"], row["Order"]) for row in rows] == [
        ("Nora", 1),
        ("Nora", 2),
        ("Nora", 3),
        ("Omar", 1),
    ]
    assert (first["At home"], first["Carer gender"], pills["Min gap (min)"]) == ("dog", "female", 240)
    assert behind["Appointment"] == datetime.time(17, 15) and "Outside the window" in behind["Remarks"]
    summary = list(book["Summary"].values)
    (headers,) = (row for row in summary if row[0] == "Carer")
    shifts = [dict(zip(headers, row, strict=True)) for row in summary if row[0] == "Nora"]
    assert [(s["Shift ends"].hour, s["Starts at"], s["Gender"]) for s in shifts] == [
        (12, "office", "female"),
        (21, "client", "female"),
    ]
    assert summary[1][0] == "4 visits planned for 2 carers." and summary[-1][:2] == ("Leeway (min)", 15)
    assert book["Summary"].page_setup.fitToWidth == 1 and "$A$1:$M$" in book["Summary"].print_area
    assert "Team meeting" in [row["Client"] for row in records(book["Nora"], 3)]
    ben = records(book["Mail merge"])[1]
    assert ben["Time1"] == "5:15 pm" and "later than the time agreed" in ben["Remarks"]


def test_a_week_is_one_workbook(written):
    book = written(office_week())
    assert book.sheetnames == ["Week", "Summary", "Not planned", "Mail merge", "Nora", "Omar"]
    assert [row["Date"].day for row in records(book["Week"])] == [1] * 6 + [3] * 4
    (nora,) = (row for row in book["Summary"].values if row[:2] == ("Nora", "All days"))
    assert (nora[2], nora[8]) == (6, datetime.timedelta(minutes=136 + 51 + 72))
    ada, ben, _ = records(book["Mail merge"])
    assert ada["Visit5"] == "Wednesday 3 March: 3:30 pm, with Nora (likely 3:30 pm to 3:50 pm)"
    assert ben["Remarks"].startswith("Monday 1 March: One more visit")


def test_headings_are_in_the_letters_language_but_for_those_that_word_relies_on(written):
    store_settings(LetterSettings("nl"), LetterSettings())
    book = written(*split_day())
    assert book.sheetnames[:3] == ["Dag", "Overzicht", "Mail merge"]
    first = records(book["Dag"])[0]
    assert (first["Zorgverlener"], first["Cliënt"], first["Geslacht zorgverlener"]) == (
        "Nora",
        "Ada Example",
        "vrouw",
    )
    assert records(book["Mail merge"])[0]["Time1"] == "8.05 uur"


def test_the_manager_gets_before_and_after_and_is_told_what_kind_of_figures_they_are(written):
    day, plan = day_of(["Ann", "Bob"])
    late = [replace(stop("V0", 485, on_time=0.5), travel=90), stop("V1", 540, on_time=0.6)]
    own = Plan((replace(plan.routes[0], stops=tuple(late), overtime=30),))
    rows = {row[0]: row[1:] for row in written(day, plan, own_plans=[own])["Before and after"].values}
    assert rows["Visits that start within 15 minutes"] == (0.55, 0.93, 0.38)
    assert (rows["Travel (hours)"], rows["Overtime (hours)"]) == ((1.8, 0.6, -1.2), (0.5, 0, -0.5))
    assert [values[1] for name, values in rows.items() if "with another" in str(name)] == [1, 1]
    assert any("expected values" in name and "assumed spreads" in name for name in map(str, rows))
    assert "Before and after" not in written(day, plan, own_plans=[None]).sheetnames
    assert "Before and after" not in written(day, replace(own, is_own=True), own_plans=[own]).sheetnames
