"""What a command does with the office file itself: missing, in use, damaged, or due for a backup."""

import contextlib
import datetime
import json
from pathlib import Path

import pytest

from ras_desktop.cli.office import opening
from ras_desktop.office import Office
from ras_desktop.office.keeping import home as offices
from tests.ras_desktop.cli_office.terminal import (
    CANCELLATION,
    MONDAY,
    QUICK,
    TUESDAY,
    changes_file,
    write_list,
)


def test_a_writer_makes_the_days_backup_and_erases_old_days(told, pc_clock, tmp_path):
    pc_clock.moment = datetime.datetime(2027, 3, 9)
    told.change()
    assert [day["date"] for day in told.show()["days"]] == [TUESDAY]
    assert [path.name for path in tmp_path.glob("*/*.rasoffice")] == ["2027-03-09.rasoffice"]


def test_a_missing_office_or_another_kind_of_file_is_named_and_left_alone(empty, ras):
    content = Path(write_list("week.xlsx")).read_bytes()
    for command in (["show", "--from", MONDAY], ["plan", "--from", MONDAY], ["change", changes_file()]):
        status, _, err = empty.run(*command)
        assert (status, "north.rasoffice" in err, "ras import" in err, empty.path.exists()) == (
            2,
            True,
            True,
            False,
        )
    for name in ("week.xlsx", ".", "no/folder.rasoffice"):
        status, _, err = ras("import", "week.xlsx", "--week", "--office", name)
        assert status == 2
        assert Path(name).resolve().name in err
    assert Path("week.xlsx").read_bytes() == content


def test_a_second_writer_is_told_who_has_the_office_and_can_still_look(office, monkeypatch):
    monkeypatch.setattr(opening, "_WAIT_SECONDS", 0.1)
    with contextlib.closing(Office.open(office.path)) as colleague:
        colleague.hold()
        for command in (
            ["change", changes_file(CANCELLATION)],
            ["plan", "--from", MONDAY],
            ["import", "week.xlsx", "--week"],
        ):
            assert "has had north.rasoffice open" in office.refusal(*command)
        assert len(office.show()["days"]) == 2
    office.change(CANCELLATION)


@pytest.mark.parametrize("damage", ["start", "cut", "page"])
def test_a_damaged_office_names_its_newest_backup(told, pc_clock, damage):
    pc_clock.moment = datetime.datetime(2026, 12, 2)
    told.change()
    content = told.path.read_bytes()
    damaged = {
        "start": bytes(16) + content[16:],
        "cut": content[:9000],
        "page": content.replace(b"x\x01", b"xx"),
    }
    told.path.write_bytes(damaged[damage])
    commands = ["show", "--from", MONDAY], ["plan", "--from", MONDAY], ["change", changes_file(CANCELLATION)]
    for command in (*commands, ["import", "week.xlsx", "--week"], ["check", "week.xlsx", "--week"]):
        status, _, err = told.run(*command)
        assert (status, "damaged" in err, "2026-12-02.rasoffice" in err) == (2, True, True), err


def test_without_office_a_bare_list_takes_the_carers_and_settings_of_the_windows_office(empty, ras):
    empty.output("import", write_list("full.xlsx", [MONDAY], settings=[("Waiting weight", 5)]))
    write_list("bare.xlsx", [TUESDAY], shifts=())

    def checked():
        day = json.loads(ras("check", "bare.xlsx", "--json")[1])
        return day["carers"][0]["carer"], day["settings"]["waiting_weight"]

    assert checked()[1] == 3
    offices.make_current(empty.path)
    stored = empty.path.read_bytes()
    assert checked() == ("Ann", 5)
    routes = json.loads(ras("plan", "bare.xlsx", "--json", *QUICK)[1])["routes"]
    assert sum(len(route["stops"]) for route in routes) == 4
    assert {route["carer"] for route in routes} <= {"Ann", "Bob"}
    assert empty.path.read_bytes() == stored
    empty.path.unlink()
    status, _, err = ras("check", "bare.xlsx")
    assert status == 0 and "are not used" in err
