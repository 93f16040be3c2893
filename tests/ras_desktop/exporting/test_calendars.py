import datetime
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from icalendar import Calendar

from ras_desktop.day import Plan
from ras_desktop.day.promises import mark_promised
from ras_desktop.errors import UserError
from ras_desktop.exporting.calendars import write_calendars
from tests.ras_desktop.exporting.days import AWKWARD_NAMES, day_of, office_day, replanned_day


@pytest.fixture
def exported(tmp_path):
    """The events of each file, by the end of its name."""

    def export(day, plan):
        files = write_calendars(day, plan, tmp_path)
        return {file.stem[11:]: Calendar.from_ical(file.read_bytes()).walk("VEVENT") for file in files}

    return export


def test_a_calendar_has_visits_and_the_break_but_no_notes(exported, tmp_path):
    nora, omar = exported(*office_day()).values()
    assert [event["SUMMARY"] for event in nora] == ["Ada Example", "Ben Sample", "Break", "Ada Example"]
    assert (nora[0].start, nora[0].end.time()) == (datetime.datetime(2027, 3, 1, 8, 5), datetime.time(8, 35))
    assert nora[0]["LOCATION"] == "Elm Street 1, 0123 AB Exampleton"
    assert omar[1].start == datetime.datetime(2027, 3, 2, 0, 30)
    assert len({event["UID"] for event in nora}) == 4
    assert b"4711" not in (tmp_path / "2027-03-01 Nora.ics").read_bytes()


def test_a_second_export_updates_moved_visits_and_cancels_those_that_are_gone(exported, home):
    before, after = exported(*office_day()), exported(*replanned_day())
    first, moved = before["Nora"][0], after["Nora"][1]
    assert moved["UID"] == first["UID"] and moved["SEQUENCE"] > first["SEQUENCE"]
    assert moved.start.time() == datetime.time(9, 30)
    was, gone = before["Omar"][1], after["Omar"][1]
    assert (gone["UID"], gone["STATUS"]) == (was["UID"], "CANCELLED") and gone["SEQUENCE"] > was["SEQUENCE"]
    assert not any(name in (home / "calendars.json").read_text("utf-8") for name in ("Ada", "Nora", "Elm"))


def test_a_visit_keeps_its_identity_when_another_carer_takes_it(exported):
    day, plan = day_of(["Ann", "Bob"])
    (first,) = exported(day, plan)["Ann"]
    ann, bob = plan.routes
    after = exported(day, Plan((replace(bob, stops=ann.stops + bob.stops),)))
    (cancelled,), taken = after["Ann"], after["Bob"][0]
    assert first["UID"] == cancelled["UID"] == taken["UID"]
    assert first["SEQUENCE"] < cancelled["SEQUENCE"] < taken["SEQUENCE"]


@pytest.mark.parametrize(("promised", "file"), [(True, "Ann"), (False, "Removed carers")])
def test_a_carer_who_is_removed_from_the_day_gets_cancellations(exported, promised, file):
    day, plan = day_of(["Ann", "Bob"])
    (first,) = exported(day, plan)["Ann"]
    day = replace(mark_promised(day, plan) if promised else day, carers=day.carers[1:])
    after = exported(day, Plan(plan.routes[1:]))
    assert after.keys() == {"Bob", file}
    assert [(event["UID"], event["STATUS"]) for event in after[file]] == [(first["UID"], "CANCELLED")]
    assert exported(replace(day, name="Another team"), Plan(plan.routes[1:])).keys() == {"Bob"}


def test_the_same_list_on_another_date_has_other_events(exported):
    (first,) = exported(*day_of(["Ann"]))["Ann"]
    (second,) = exported(*day_of(["Ann"], datetime.date(2027, 3, 2)))["Ann"]
    assert first["UID"] != second["UID"]


def test_a_history_of_version_1_is_used(exported, home):
    shutil.copy(Path(__file__).parents[2] / "fixtures" / "calendars-v1.json", home / "calendars.json")
    gone = exported(*replanned_day())["Omar"][1]
    assert (gone["STATUS"], gone.start) == ("CANCELLED", datetime.datetime(2027, 3, 2, 0, 30))


def test_names_come_out_as_typed_in_lines_of_legal_length(exported, tmp_path):
    names = [*AWKWARD_NAMES, "a;b,c\\d", "王" * 60]
    assert [event["SUMMARY"] for (event,) in exported(*day_of(names)).values()] == names
    lines = [line for file in tmp_path.iterdir() for line in file.read_bytes().split(b"\r\n")]
    assert all(len(line) <= 75 and "\ufffd" not in line.decode(errors="replace") for line in lines)


def test_a_date_is_never_guessed(tmp_path):
    with pytest.raises(UserError, match="needs the date"):
        write_calendars(*day_of(["Ann"], date=None), tmp_path)
