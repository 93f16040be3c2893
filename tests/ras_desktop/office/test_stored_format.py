"""The office file of format 1, and the store that says which office this PC has."""

import json
import shutil
import zlib
from pathlib import Path

import pytest

from ras_desktop.office.keeping import earlier
from ras_desktop.office.keeping import home as offices
from ras_desktop.office.news import told_so_far
from ras_desktop.office.record import shelves
from ras_desktop.office.record.pages import How
from ras_desktop.regulars.usual import usual_of
from ras_desktop.storage.office_file import Key, entries
from tests.ras_desktop.office.desk import MONDAY, TUESDAY, Desk, pages_in

FIXTURES = Path(__file__).parents[2] / "fixtures"
SHELVES = {
    shelf.name: shelf
    for module in (shelves, earlier)
    for shelf in vars(module).values()
    if isinstance(shelf, shelves.Shelf)
}


@pytest.fixture
def stored(tmp_path):
    desk = Desk(Path(shutil.copy(FIXTURES / "office-v1.rasoffice", tmp_path)))
    yield desk
    desk.office.close()


def holds(whole, part):
    """A later release may add fields, and must lose none."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


def test_every_kind_of_page_is_there_and_is_read_without_loss(stored):
    stored.office.file.check()
    pages = pages_in(stored.path)
    assert {kind for kind, _ in pages} == SHELVES.keys()
    for (kind, name), text in pages.items():
        page = stored.office.file.read(Key(kind, name), SHELVES[kind].kind)
        assert holds(json.loads(zlib.decompress(entries.pack(page).body)), json.loads(text)), (kind, name)


def test_the_days_are_what_the_lists_and_the_desk_made_them(stored):
    monday, tuesday = stored.day(MONDAY), stored.day(TUESDAY)
    assert (monday.now, monday.settings.leeway, monday.road_times.map_name) == (550, 15, "example")
    assert list(monday.carer_by_name) == ["Anne Example", "Bob Example", "Cy Example"]
    assert [visit.client.name for visit in monday.visits if visit.booked_at_desk] == ["Client 2"]
    assert [each.visit.id for each in monday.off] == ["V3-10", "V10-12"]
    assert (monday.visit_by_id["V1-8"].left_at, monday.visit_by_id["V1-17"].notes) == (590, "Ring twice")
    assert tuesday.visit_by_id["V1-8"].excluded_carers == ("Bob Example",)
    assert [each.reason for each in tuesday.off] == ["the client is away"]
    assert usual_of(tuesday)["V1-17"] == (("Anne Example",), 1030, True)
    assert {telling.how for telling in told_so_far(stored.record, [MONDAY])} == set(How)
    assert "will not take place" in stored.to_tell()["Client 10"].what
    assert stored.record.get(shelves.PREFERENCES).keep_weeks == 26


def test_the_days_can_be_planned_again(stored):
    begun = stored.rounds()["V1-8"]
    stored.plan(MONDAY, TUESDAY)
    assert stored.rounds()["V1-8"] == begun
    assert stored.plan_of(MONDAY).unplanned == stored.plan_of(TUESDAY).unplanned == ()


def test_the_chosen_office_counts_even_while_its_drive_is_away(home):
    assert offices.current_path() is None
    shutil.copy(FIXTURES / "current-office-v1.json", home / "current-office.json")
    assert offices.current_path() == Path("/shared drive/North.rasoffice")


def test_the_own_office_is_found_wherever_the_data_folder_is(home):
    offices.own_path().touch()
    offices.make_current(home / "Office 2.rasoffice")
    offices.make_current(offices.own_path())
    assert str(home) not in (home / "current-office.json").read_text(encoding="utf-8")
    assert offices.current_path() == home / "Office.rasoffice"
    assert offices.free_path() == home / "Office 2.rasoffice"
