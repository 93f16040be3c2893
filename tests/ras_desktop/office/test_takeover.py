"""What the two releases without an office record left in the data folder.

Each release wrote its own `data-folder-v*` fixture, for made-up days from 11 to 13 January 2027. All three
were planned, promised and exported as calendars. Monday was saved, Tuesday autosaved, and Wednesday neither.
"""

import datetime
import json
import os
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from ras_desktop import importing
from ras_desktop.day import PlannedDay, Source, Week
from ras_desktop.exporting.calendars import write_calendars
from ras_desktop.office import Office
from ras_desktop.office.changes.days import SetPlan
from ras_desktop.office.changes.visits import CancelVisits
from ras_desktop.office.keeping import home as offices
from ras_desktop.office.keeping.earlier import LEARNED, calendar_logs, memory_of
from ras_desktop.office.keeping.expiry import look_after
from ras_desktop.office.keeping.takeover import StartFrom, take_over
from ras_desktop.office.lists.keying import is_another_teams
from ras_desktop.office.lists.merging import TakeList
from ras_desktop.regulars.usual import usual_of
from ras_desktop.storage import day_file, recent
from ras_desktop.storage.locks import file_lock
from tests.builders import rough_plan, small_day
from tests.ras_desktop.office.desk import a_day, at, call_on, carers, pages_in, where_found

FIXTURES = Path(__file__).parents[2] / "fixtures"
MONDAY, TUESDAY, WEDNESDAY = (datetime.date(2027, 1, day) for day in (11, 12, 13))

both_releases = pytest.mark.parametrize("documents", [1, 2], indirect=True)


@pytest.fixture
def documents(request, home):
    """Fills the data folder, and gives the folder of the planner's own files."""
    shutil.copytree(FIXTURES / f"data-folder-v{getattr(request, 'param', 2)}", home, dirs_exist_ok=True)
    for name in ("monday.rasday", "wednesday.xlsx"):
        recent.add_recent(home / "documents" / name)
    return home / "documents"


def take_list(desk, path):
    desk.do(TakeList.of(importing.read_list(path, importing.Choices(memory=memory_of(desk.record)))))


def exported(desk, date, folder):
    """By file, whether each UID is cancelled."""
    folder.mkdir(exist_ok=True)
    files = write_calendars(desk.office.week([date]), folder, calendar_logs(desk.record, [date]))
    events = {path.name: path.read_text(encoding="utf-8").split("BEGIN:VEVENT")[1:] for path in files}
    return {
        name: {re.search(r"UID:(\S+)", event)[1]: "STATUS:CANCELLED" in event for event in own}
        for name, own in events.items()
    }


@both_releases
def test_saved_and_unsaved_days_come_with_their_plans_and_promises(desk, documents, home):
    (saved,) = day_file.load_week(documents / "monday.rasday").days
    assert take_over(desk.office) == []
    assert desk.record.dates() == [MONDAY, TUESDAY]
    assert desk.plan_of(MONDAY) == saved.plan
    for date in (MONDAY, TUESDAY):
        assert (len(desk.day(date).promises), desk.to_tell(date)) == (12, {})
    assert not offices.has_earlier_stores()
    assert (documents / "monday.rasday").exists()


@both_releases
def test_calendars_keep_their_uids_and_cancel_what_the_earlier_release_sent(desk, documents, tmp_path):
    sent = json.loads((documents / "exported-uids.json").read_bytes())
    take_over(desk.office)
    take_list(desk, shutil.copy(documents / "wednesday.xlsx", tmp_path / "rota (1).xlsx"))
    desk.do(SetPlan(WEDNESDAY, rough_plan(desk.day(WEDNESDAY))))
    for date in (MONDAY, TUESDAY, WEDNESDAY):
        desk.do(CancelVisits(date, ["V001"]))
        files = exported(desk, date, tmp_path / "calendars")
        assert {name: sorted(uids) for name, uids in files.items()} == {
            name: uids for name, uids in sent.items() if name.startswith(str(date))
        }
        assert sum(is_cancelled for uids in files.values() for is_cancelled in uids.values()) == 1


@both_releases
def test_a_bare_list_gets_the_carers_settings_and_learned_durations(desk, documents, tmp_path):
    take_over(desk.office)
    rows = [
        f"2027-01-14,{v.client.name},{v.place.latitude},{v.place.longitude},30" for v in small_day().visits
    ]
    bare = tmp_path / "bare.csv"
    bare.write_text("\n".join(["Date,Client,Latitude,Longitude,Duration (min)", *rows]), encoding="utf-8")
    take_list(desk, bare)
    day = desk.day(datetime.date(2027, 1, 14))
    assert (list(day.carer_by_name), day.settings.waiting_weight) == (["Carer 01", "Carer 02", "Carer 03"], 5)
    assert [v.client.name for v in day.visits if v.duration_source is Source.LEARNED] == ["Client 001"]


def test_regulars_guide_the_next_list_and_the_planners_word_goes_first(desk, documents):
    (documents / "monday.rasday").unlink()
    shutil.rmtree(documents.parent / "autosave")
    take_over(desk.office)
    take_list(desk, documents / "wednesday.xlsx")
    desk.take(
        replace(desk.day(WEDNESDAY), settings=replace(small_day().settings, date=WEDNESDAY.replace(day=20)))
    )
    day = desk.day(WEDNESDAY.replace(day=20))
    regulars = {name: usual.carers for name, usual in usual_of(day).items()}
    assert regulars == rough_plan(day).carers_by_visit | {"V002": ("Carer 03",)}


def test_every_remembered_office_is_kept(desk, documents):
    take_over(desk.office)
    assert {office.carers[0].name for office in memory_of(desk.record).offices} == {
        "Carer 01",
        "Carer 01 North",
    }


@pytest.mark.parametrize("version", [1, 2])
def test_the_example_of_each_store_is_taken_over(desk, home, version):
    shutil.copy(FIXTURES / f"office-v{version}.json", home / "office.json")
    for name in ("regulars", "past-visits", "calendars"):
        shutil.copy(FIXTURES / f"{name}-v1.json", home / f"{name}.json")
    take_over(desk.office)
    memory = memory_of(desk.record)
    assert [carer.name for carer in memory.offices[0].carers] == ["Cy Example"]
    assert list(memory.learned.history.clients) == ["name:ann example"]
    assert where_found(desk.path, "754d10f94e7ba7f9a35211e5cf245d99")
    day = small_day()
    desk.take(replace(day, settings=replace(day.settings, date=TUESDAY)))
    (regular,) = desk.day(TUESDAY).regulars
    assert (regular.visit_id, regular.carers, regular.time) == ("V001", ("Carer 01",), 600)
    assert (regular.date, regular.listed_carers) == (MONDAY, ("Carer 02",))


def test_a_second_team_is_told_apart_and_gets_its_regulars_and_durations_in_its_own_office(desk, home):
    shutil.copy(FIXTURES / "regulars-v1.json", home / "regulars.json")
    shutil.copy(FIXTURES / "past-visits-v1.json", home / "past-visits.json")
    take_over(desk.office)
    desk.take(a_day(visits=[call_on(7, 8, "Nora North")], team=carers("Ann")))
    second_team = replace(small_day(visits=1), settings=replace(small_day().settings, date=TUESDAY))
    assert is_another_teams(desk.record, [second_team])
    further = Office.in_memory()
    further.apply(StartFrom.of(desk.record), TakeList(days=[second_team]))
    assert usual_of(further.week([TUESDAY]).days[0].day)["V001"] == (("Carer 01",), 600, True)
    assert list(further.record.get(LEARNED).history.clients) == ["name:ann example"]


def test_unsaved_work_that_a_later_save_has_overtaken_is_set_aside_and_named(desk, documents, home):
    (autosave,) = offices.autosaves()
    (unsaved,) = day_file.load_week(autosave).days
    os.utime(autosave, (1e9, 1e9))
    day_file.save_week(documents / "tuesday.rasday", Week((PlannedDay(replace(unsaved.day, promises=())),)))
    recent.add_recent(documents / "tuesday.rasday")
    (remark,) = take_over(desk.office)
    assert "Open recent" in remark
    assert desk.day(TUESDAY).promises == ()
    assert day_file.load_week(recent.recent_files()[0]).days == (unsaved,)


def test_a_saved_day_whose_promises_a_later_file_lacks_is_named(desk, documents):
    (saved,) = day_file.load_week(documents / "monday.rasday").days
    os.utime(documents / "monday.rasday", (1e9, 1e9))
    day_file.save_week(documents / "later.rasday", Week((PlannedDay(replace(saved.day, promises=())),)))
    recent.add_recent(documents / "later.rasday")
    (remark,) = take_over(desk.office)
    assert remark.startswith("monday.rasday holds promised times")


def test_the_autosave_of_a_window_that_is_still_open_is_left_for_later(desk, documents):
    (autosave,) = offices.autosaves()
    with file_lock(autosave.with_suffix(".lock")):
        take_over(desk.office)
    assert desk.record.dates() == [MONDAY]
    take_over(desk.office)
    assert desk.record.dates() == [MONDAY, TUESDAY]


def test_damaged_files_do_not_stop_the_rest(desk, documents, home):
    (home / "autosave" / "torn.rasday").write_bytes(b"PK torn")
    (home / "regulars.json").write_text('{"version": 1, "entries": {"a": 5, "b": [{}]}}', encoding="utf-8")
    (home / "calendars.json").write_bytes(b"\0\0")
    assert len(take_over(desk.office)) == 1
    assert desk.record.dates() == [MONDAY, TUESDAY]
    assert not offices.has_earlier_stores()


def test_a_take_over_that_was_cut_short_can_run_again(desk, documents, home):
    take_over(desk.office)
    once = pages_in(desk.path)
    shutil.copytree(FIXTURES / "data-folder-v2", home, dirs_exist_ok=True)
    take_over(desk.office)
    assert pages_in(desk.path) == once


def test_all_that_was_taken_over_about_clients_expires(desk, documents, pc_clock):
    take_over(desk.office)
    found = {word for _, word in where_found(desk.path, "Client 0", "001 client", "wednesday")}
    assert found == {"Client 0", "001 client", "wednesday"}
    pc_clock.moment = at(datetime.date(2027, 6, 1))
    look_after(desk.office)
    assert where_found(desk.path, "Client 0", "001 client", "wednesday") == set()
