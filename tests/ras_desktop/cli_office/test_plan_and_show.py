"""`ras plan --office` and `ras show`."""

import datetime
from pathlib import Path

import pytest

from tests.ras_desktop.cli_office.terminal import MONDAY, TUESDAY, rounds, write_list


def test_plan_stores_what_it_prints_also_for_one_date(office):
    planned = office.plan()
    assert planned == office.show(MONDAY, MONDAY)
    assert [len(rounds(day)) for day in office.show()["days"]] == [4, 0]
    assert "Ada Quill" in office.output("show", "--from", MONDAY)


def test_show_changes_no_byte_and_makes_no_file_even_when_days_are_due_to_expire(told, pc_clock, tmp_path):
    def files():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    before = files()
    pc_clock.moment = datetime.datetime(2027, 12, 1)
    assert len(told.show()["days"]) == 2
    assert files() == before


@pytest.mark.parametrize(
    ("option", "name", "kind"), [("--letters", "a.docx", "client"), ("--route-sheets", "a.pdf", "carer")]
)
def test_letters_and_route_sheets_count_as_telling(told, qapp, option, name, kind):
    told.change({"do": "client", "client": "1002", "set": {"earliest": "14:00", "latest": "14:00"}})
    assert {line["is_a"] for line in told.plan()["to_tell"]} == {"client", "carer"}
    still_to_tell = told.plan(option, name, "--out", "plan.xlsx", "--save", "copy.rasday")["to_tell"]
    assert {line["is_a"] for line in still_to_tell} == {"client", "carer"} - {kind}
    assert all(Path(each).is_file() for each in (name, "plan.xlsx", "copy.rasday"))


@pytest.mark.parametrize("now", [f"{TUESDAY} 01:30", f"{MONDAY} 25:30"])
def test_now_after_midnight_fixes_what_the_night_shift_has_done(empty, now):
    calls = [("Ada Quill", "1001", "22:00"), ("Jo Smith", "1002", "24:30"), ("Cy Reed", "1003", "27:00")]
    shifts = [("Ann", "C1", "21:00", "30:00"), ("Bob", "C2", "21:00", "30:00")]
    empty.output("import", write_list("night.xlsx", [MONDAY], calls, shifts))
    before = rounds(empty.plan()["days"][0])
    (other,) = {"Ann", "Bob"} - {before["V003"][1]}
    empty.change({"do": "told"}, {"do": "away", "carer": before["V003"][1], "from": now, "until": TUESDAY})
    (day,) = empty.plan("--now", now)["days"]
    assert (day["now"], rounds(day)) == ("25:30", before | {"V003": ("27:00", other)})
    assert "the past is fixed" in empty.refusal("plan", "--from", MONDAY, "--now", f"{MONDAY} 23:00")
