"""The shared lists in forms that offices use, and the shared offices, read in place."""

import json

import openpyxl
import pytest

from ras_desktop.day import Base, Code, Transport, clock
from ras_desktop.importing import Choices, read_list, read_week
from tests.ras_desktop.importing.lists import codes, errors, names, said, warnings


def shifts(carer):
    return [(shift.start, shift.end) for shift in carer.shifts]


def starts_of_breaks(day):
    return [(s.break_minutes, s.break_earliest, s.break_latest) for _, s in day.shifts.values()]


def minutes(day, start, end):
    (table,) = day.travel_tables
    return table.minutes[table.names.index(start), table.names.index(end)]


# What expected.json says in words. Each gives the value found and the right one.
IN_WORDS = {
    "slot_early_morning.csv": lambda r: (sorted(v.earliest < 420 for v in r.day.visits), [0, 0, 0, 1, 1]),
    "date_with_time.csv": lambda r: (codes(r), [Code.FIXED_START]),
    "status_words.csv": lambda r: ("rows 3, 4, 5 and 6" in warnings(r)["E3"], True),
    "cancellation_column.csv": lambda r: (list(warnings(r)), ["E3"]),
    "struck_row.xlsx": lambda r: ((names(r), list(warnings(r))), (["Ada Quill", "Cora Velt"], ["A3"])),
    "care_period.csv": lambda r: ("outside their period: rows 3 and 4" in warnings(r)["G3"], True),
    "title_date_roster.xlsx": lambda r: (str(r.day.settings.date), "2027-01-12"),
    "to_from_square.xlsx": lambda r: (minutes(r.day, "Ada Quill", "Bert Noom"), 5),
    "formula_earliest.xls": lambda r: (list(errors(r)), ["E3"]),
    "double_two_rows.csv": lambda r: (
        [(v.after_visit, v.min_gap, v.max_gap) for v in r.day.visits],
        [("", None, None), ("V001", 15, 15), ("", None, None)],
    ),
    "double_carer_columns.csv": lambda r: ([v.carers_needed for v in r.day.visits], [2, 1, 1]),
    "split_rows.xlsx": lambda r: (shifts(r.day.carers[0]), [(420, 720), (960, 1260)]),
    "split_columns.xlsx": lambda r: (shifts(r.day.carers[0]), [(420, 720), (960, 1260)]),
    "evv_schedule_times.csv": lambda r: (codes(r), [Code.FIXED_START]),
    "heading_id_only.csv": lambda r: (names(r), ["41", "42", "43"]),
    "words_carers.xlsx": lambda r: (
        (r.day.carers[0].shifts[0].transport, r.day.carers[1].shifts[0].starts_at),
        (Transport.FOOT, Base.OFFICE),
    ),
    "words_visit_codes.csv": lambda r: ((codes(r), len(r.questions)), ([Code.UNKNOWN_WORD], 1)),
    "code_na.csv": lambda r: (list(warnings(r)), ["E3"]),
    "break_period.xlsx": lambda r: (starts_of_breaks(r.day), [(30, 720, 720), (45, 750, 750)]),
    "matrix_seconds.xlsx": lambda r: (
        (codes(r), minutes(r.day, "Office", "Ada Quill")),
        ([Code.UNIT_UNCLEAR], 7),
    ),
    "two_windows_cell.csv": lambda r: ("one window only" in errors(r)["E2"], True),
    "min_gap.csv": lambda r: ([v.min_gap for v in r.day.visits], [None, 240, None]),
    "carer_limits.xlsx": lambda r: ((r.day.carers[0].max_hours, list(warnings(r))), (2, ["D1"])),
    "error-as-zero.ods": lambda r: (list(errors(r)), ["C3", "D3", "D4", "B5"]),
    "surrogates.xlsx": lambda r: (names(r)[0], "𠮷田"),
}


def test_every_shared_fault_gives_its_right_result(shared):
    folder = shared / "workbooks/faults"
    for name, case in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items():
        reading = read_list(folder / name, Choices(day=case["args"][1] if case["args"] else None))
        assert "visits" in case or name in IN_WORDS, name
        if "visits" in case:
            seen = [
                {
                    "client": visit.client.name,
                    "duration": visit.duration,
                    "earliest": visit.earliest and clock(visit.earliest),
                    "latest": visit.latest and clock(visit.latest),
                }
                for visit in reading.day.visits
            ]
            assert (seen, errors(reading)) == (case["visits"], {}), name
        if "carers" in case:
            working = [(c.name, *map(clock, *shifts(c))) for c in reading.day.carers if c.absent_from is None]
            assert working == [tuple(carer.values()) for carer in case["carers"]], name
        if name in IN_WORDS:
            found, right = IN_WORDS[name](reading)
            assert found == right, name


@pytest.mark.parametrize("name", ["office/day", "hhcrsp/reggio-emilia-55"])
def test_an_office_reads_as_openpyxl_sees_it(shared, name):
    reading, book = read_list(shared / f"{name}.xlsx"), openpyxl.load_workbook(shared / f"{name}.xlsx", True)
    head, *lines = book["Visits"].values
    for visit, line in zip(reading.day.visits, lines, strict=True):
        cells = dict(zip(head, line, strict=False))
        read = {
            "Call": visit.call,
            "Carer gender": visit.client.carer_gender,
            "At home": ", ".join(visit.client.at_home),
            "After visit": visit.after_visit,
            "Min gap (min)": visit.min_gap,
            "Max gap (min)": visit.max_gap,
            "Current carer": ", ".join(visit.current_carers),
            "Current time": visit.current_time and f"{clock(visit.current_time)}:00",
        }
        written = {title: cells.get(title) for title in read} | {
            "Current time": str(cells.get("Current time") or "")
        }
        assert {t: v for t, v in read.items() if v not in ("", None)} == {
            t: v for t, v in written.items() if v not in ("", None)
        }
    assert len(reading.day.shifts) == book["Carers"].max_row - 1
    assert len(reading.day.travel_tables) == sum(sheet.startswith("Travel") for sheet in book.sheetnames)
    book.close()
    assert (codes(reading), reading.unsure, reading.needs_answers) == ([], False, False)


def test_the_shared_week_is_one_reading_with_one_set_of_travel_times(shared):
    reading = read_week(shared / "office/week.xlsx")
    days = [each.day for each in reading.week.days]
    assert ([day.settings.date.day for day in days], codes(reading)) == (list(range(11, 18)), [])
    assert sum(len(day.visits) for day in days) == 1586 and sum(len(day.shifts) for day in days) == 195
    assert len({id(table) for day in days for table in day.travel_tables}) == 3


def test_the_export_keeps_its_wishes_and_does_not_nag(shared):
    reading = read_list(shared / "office/export-monday.xlsx")
    calls = reading.day.visits[:4]
    assert (codes(reading), reading.unsure) == ([Code.RULE_IN_TEXT], False), said(reading)
    assert [(v.min_gap, v.client.carer_gender) for v in calls] == [(None, "female"), *[(240, "female")] * 3]
    assert (calls[0].current_carers, calls[0].current_time, calls[0].latest) == (("Carer A",), 435, 630)
