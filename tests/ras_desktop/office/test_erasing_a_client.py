"""One client goes from the office file and from its backups, and everybody else stays."""

import numpy as np
import pytest

from ras_desktop.day import PlannedDay, TravelTable, Week, edits
from ras_desktop.day.told.promises import mark_promised
from ras_desktop.exporting.workbook import write_workbook
from ras_desktop.geo.stored.corrections import Correction, address_key, read_corrections, store_corrections
from ras_desktop.importing.past.learning import name_tag
from ras_desktop.office import Office
from ras_desktop.office.changes.events import Away
from ras_desktop.office.changes.regulars import SetRegular
from ras_desktop.office.changes.visits import CancelVisits, PutVisit, SetForClient
from ras_desktop.office.keeping.earlier import LEARNED
from ras_desktop.office.keeping.erasing import erase_client
from ras_desktop.office.keeping.expiry import look_after
from ras_desktop.office.lists.copies import TakeCopy
from ras_desktop.office.record.shelves import LISTED, LOG
from ras_desktop.storage.office_file import backups_of
from tests.builders import rough_plan, without_visit
from tests.ras_desktop.office.desk import (
    HER_NEW_HOME,
    HERS,
    MONDAY,
    TUESDAY,
    VISITS,
    a_day,
    at,
    call_on,
    her_call,
    home_of,
    past_visits,
    warning,
    where_found,
    with_road_times,
)


@pytest.fixture
def long_known(desk, pc_clock):
    """She was listed, respelled, moved, booked, cancelled, away and told, and is in three backups."""
    desk.take(a_day(TUESDAY))
    desk.do(past_visits(("Zelda Wombwel", "ZW-4711"), ("Client 10", "")))
    look_after(desk.office)
    problems = [warning("Row 9 (Zelda Wombwel) was read twice."), warning("“ZW-4711” has two addresses.")]
    desk.take(a_day(visits=(*VISITS, her_call(9), her_call(14))), a_day(TUESDAY), problems=problems)
    with_road_times(desk)
    desk.plan(MONDAY, TUESDAY)
    desk.tell(MONDAY, TUESDAY)
    pc_clock.moment = pc_clock.moment.replace(day=2)
    look_after(desk.office)
    moved = [her_call(hour, "Zelda Wombwell", HER_NEW_HOME) for hour in (9, 14)]
    desk.take(a_day(visits=(*VISITS, *moved)))
    key, day = desk.client("ZW-4711"), desk.day()
    desk.do(
        SetForClient(key, {"notes": "Ask for Mrs Wombwell"}),
        PutVisit(MONDAY, edits.new_visit(day, day.client_by_key[key])),
        CancelVisits(MONDAY, ["ZW-4711/14"]),
        SetRegular(day.visit_by_id["ZW-4711/9"].call_key, ("Ann",), 540.0),
        Away(key, TUESDAY),
    )
    desk.plan()
    desk.tell()
    pc_clock.moment = pc_clock.moment.replace(day=3)
    look_after(desk.office)
    return key


def test_nothing_of_the_client_is_left_in_the_file_or_its_backups(desk, long_known):
    files = [desk.path, *(backup.path for backup in backups_of(desk.path))]
    assert len(files) == 4 and all(where_found(path, *HERS) for path in files)
    assert erase_client(desk.office, long_known) == []
    assert [where_found(path, *HERS, long_known) for path in files] == [set()] * 4
    assert desk.office.undo_label is None


def test_the_days_still_open_plan_and_export_and_the_others_keep_their_times(desk, long_known, tmp_path):
    others = {name: planned for name, planned in desk.rounds().items() if name in a_day().visit_by_id}
    her_carers = {name for visit in desk.visits_of("Zelda Wombwell") for name in desk.rounds()[visit.id][1]}
    assert her_carers and len(others) == len(VISITS)
    erase_client(desk.office, long_known)
    desk.restart()
    assert desk.rounds() == others
    assert desk.to_tell().keys() == her_carers
    assert all(
        "Taken off: An erased client" in n.what or "No visits" in n.what for n in desk.to_tell().values()
    )
    assert set(desk.day(TUESDAY).road_times.points) == {visit.place.point for visit in VISITS}
    write_workbook(desk.office.week([MONDAY, TUESDAY]), tmp_path / "before.xlsx")
    desk.plan(MONDAY, TUESDAY)
    assert desk.rounds().keys() == others.keys()
    write_workbook(desk.office.week([MONDAY, TUESDAY]), tmp_path / "after.xlsx")
    assert len(backups_of(desk.path)) == 3
    for backup in backups_of(desk.path):
        office = Office.open(backup.path)
        assert all(len(each.day.visits) == len(VISITS) for each in office.week(office.record.dates()).days)
        office.close()


@pytest.mark.parametrize(("erased", "other"), [("Client 1", "Client 10"), ("Ann Lee", "Mary Ann Lee")])
def test_a_name_that_is_part_of_another_takes_only_its_own_along(desk, erased, other):
    names = ("Office", erased, other)
    table = TravelTable(names, 5 - 5 * np.eye(3))
    day = a_day(visits=(call_on(1, 8, erased), call_on(10, 10, other)), travel_tables=(table,))
    kept = [warning(f"{other} has no telephone."), warning("Example Street 10 was not found.")]
    desk.take(day, problems=[warning(f"{erased} has no telephone."), *kept])
    desk.do(past_visits((erased, ""), (other, "")))
    desk.give(Bob=["V10-10"])
    desk.tell()
    desk.do(SetForClient(desk.client(other), {"notes": "Ring twice"}))
    desk.tell()
    told = [each for each in desk.record.get(LOG, MONDAY).tellings if each.name != erased]

    erase_client(desk.office, desk.client(erased))
    assert [visit.client.name for visit in desk.day().visits] == [other]
    assert list(desk.record.find(LISTED, MONDAY).problems) == kept
    assert list(desk.record.get(LOG, MONDAY).tellings) == told
    assert list(desk.record.get(LEARNED).history.clients) == [name_tag(other)]
    assert desk.day().travel_tables[0].names == ("Office", other)


def test_a_namesake_keeps_their_visits_promises_and_past_visits(desk):
    desk.take(a_day(visits=[call_on(1, 8, "Jo Smith", "1001"), call_on(2, 10, "Jo Smith", "1002")]))
    desk.do(past_visits(("Jo Smith", "1001"), ("Jo Smith", "1002")))
    desk.give()
    desk.tell()
    erase_client(desk.office, desk.client("1001"))
    assert [promise.client.id for promise in desk.day().promises] == ["1002"]
    assert [stop.client for stop in desk.day().known_routes[0].stops] == ["An erased client", "Jo Smith"]
    assert list(desk.record.get(LEARNED).history.clients) == ["id:1002"]


def test_a_corrected_address_is_forgotten_with_the_last_who_lives_there(desk):
    desk.take(a_day(visits=[call_on(1, 8, "Mr Quill"), call_on(1, 10, "Mrs Quill")]))
    store_corrections({address_key(home_of(1)): Correction((52.1, 5.1))})
    erase_client(desk.office, desk.client("Mr Quill"))
    assert list(read_corrections()) == [address_key(home_of(1))]
    erase_client(desk.office, desk.client("Mrs Quill"))
    assert read_corrections() == {}


def test_on_a_day_that_is_over_nobody_has_to_be_told(desk, pc_clock):
    desk.take(a_day())
    desk.give()
    desk.tell()
    pc_clock.moment = at(TUESDAY)
    erase_client(desk.office, desk.client("Client 3"))
    assert desk.to_tell() == {}


def test_a_client_of_whom_a_saved_day_has_only_a_promise_can_be_erased(desk):
    day = a_day(visits=(*VISITS, her_call(9)))
    day = without_visit(mark_promised(day, rough_plan(day)), "ZW-4711/9")
    desk.do(TakeCopy(Week((PlannedDay(day, rough_plan(day)),))))
    assert where_found(desk.path, *HERS)
    erase_client(desk.office, desk.client("Zelda Wombwel"))
    assert where_found(desk.path, *HERS) == set()


def test_a_backup_that_is_damaged_is_deleted(desk, long_known):
    damaged = backups_of(desk.path)[0].path
    damaged.write_bytes(bytes(16) + damaged.read_bytes()[16:])
    assert erase_client(desk.office, long_known) == []
    assert not damaged.exists()
