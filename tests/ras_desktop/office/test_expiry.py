"""Old days go by the PC's clock, with all who are on no other, and each day has its backup."""

import datetime
from dataclasses import replace

import numpy as np
import pytest

from ras_desktop.day import TravelTable
from ras_desktop.exporting.calendars.history import CalendarLog
from ras_desktop.importing.memory import client_digest
from ras_desktop.office.changes.events import Away
from ras_desktop.office.changes.regulars import SetRegular
from ras_desktop.office.changes.visits import SetForClient
from ras_desktop.office.keeping.earlier import LEARNED, LogCalendars, memory_of
from ras_desktop.office.keeping.expiry import look_after
from ras_desktop.office.people import clients_of
from ras_desktop.storage.office_file import backups_of
from tests.ras_desktop.office.desk import (
    HERS,
    MONDAY,
    TUESDAY,
    VISITS,
    a_day,
    after,
    at,
    carers,
    her_call,
    pages_in,
    past_visits,
    warning,
    where_found,
    with_road_times,
)

KEPT_DAYS = 13 * 7


@pytest.fixture
def start_on(desk, pc_clock):
    def start(days):
        pc_clock.moment = at(after(days))
        return look_after(desk.office)

    return start


def names(desk):
    return {person.name for person in clients_of(desk.record)}


def test_a_day_is_kept_for_13_weeks_by_the_clock_and_not_by_later_lists(desk, start_on):
    desk.take(a_day(), a_day(TUESDAY))
    desk.give()
    desk.tell()
    desk.take(a_day(after(400)))
    desk.do(LogCalendars({MONDAY: CalendarLog(sequence=1)}))
    assert ("habits", MONDAY.isoformat()) in pages_in(desk.path)
    assert not start_on(KEPT_DAYS)
    assert start_on(KEPT_DAYS + 1)
    assert desk.record.dates() == [TUESDAY, after(400)]
    assert [kind for kind, name in pages_in(desk.path) if name == MONDAY.isoformat()] == []
    assert desk.office.undo_label is None
    assert not start_on(KEPT_DAYS + 1)


def test_the_number_of_weeks_is_a_setting(desk, start_on):
    desk.take(a_day(), a_day(TUESDAY))
    desk.office.prefer(keep_weeks=2)
    start_on(15)
    assert desk.record.dates() == [TUESDAY]


def test_nothing_is_left_of_a_client_whose_last_day_has_gone(desk, start_on):
    """Tuesday stays. It came in one list with her Monday, and shares its problems and travel times."""
    table = TravelTable(("Office", "Zelda Wombwel", "Client 1"), 5 - 5 * np.eye(3))
    monday = a_day(visits=(*VISITS, her_call(9)), travel_tables=(table,))
    problems = [warning("Zelda Wombwel has no window.")]
    desk.take(monday, a_day(TUESDAY, travel_tables=(table,)), problems=problems)
    desk.take(a_day(after(7), travel_tables=(table,)))
    with_road_times(desk)
    desk.do(past_visits(("Zelda Wombwel", "ZW-4711"), ("Client 10", "")))
    key, call = desk.client("ZW-4711"), desk.day().visit_by_id["ZW-4711/9"].call_key
    desk.do(SetForClient(key, {"notes": "Ask for Mrs Wombwel"}), SetRegular(call, ("Ann",), 540.0))
    desk.give(MONDAY)
    desk.give(TUESDAY)
    desk.tell(MONDAY, TUESDAY)
    tuesday = desk.rounds(TUESDAY)
    assert where_found(desk.path, *HERS)

    start_on(KEPT_DAYS + 1)
    assert where_found(desk.path, *HERS, key) == set()
    assert (desk.rounds(TUESDAY), desk.to_tell(TUESDAY)) == (tuesday, {})
    assert list(desk.record.get(LEARNED).history.clients) == ["name:10 client"]


def test_past_visits_of_people_whom_no_list_has_are_kept_as_long_as_a_day(desk, start_on):
    desk.take(a_day(after(60)))
    desk.do(past_visits(("Zelda Wombwel", "ZW-4711"), ("Client 10", "")))
    start_on(60)
    assert len(desk.record.get(LEARNED).history.clients) == 2
    start_on(KEPT_DAYS)
    assert list(desk.record.get(LEARNED).history.clients) == ["name:10 client"]


def test_a_long_stay_in_hospital_keeps_a_client_but_an_absence_without_an_end_does_not(desk, start_on):
    desk.take(a_day())
    desk.do(Away(desk.client("Client 1"), TUESDAY, after(120)), Away(desk.client("Client 2"), TUESDAY))
    start_on(KEPT_DAYS + 2)
    assert names(desk) == {"Client 1"}
    assert where_found(desk.path, "Client 2") == set()
    start_on(120 + KEPT_DAYS + 1)
    assert names(desk) == set()


def test_an_absence_without_an_end_holds_for_as_long_as_lists_have_the_client(desk, start_on):
    desk.take(a_day(), a_day(after(100)))
    desk.do(Away(desk.client("Client 2"), TUESDAY))
    start_on(100)
    assert [each.visit.client.name for each in desk.day(after(100)).off] == ["Client 2"]


def test_a_carer_who_has_left_is_forgotten_unless_a_client_still_refuses_them(desk, start_on):
    desk.take(a_day(team=carers("Ann", "Bob", "Cyrilla")))
    desk.do(SetForClient(desk.client("Client 1"), {"excluded_carers": ("Bob",)}))
    desk.take(a_day(after(100), team=carers("Ann")))
    start_on(100)
    assert where_found(desk.path, "Cyrilla") == set()
    desk.take(a_day(after(101)))
    assert desk.visits_of("Client 1", after(101))[0].excluded_carers == ("Bob",)


def test_after_months_without_a_list_only_carers_and_settings_are_left(desk, start_on):
    day = a_day()
    desk.take(replace(day, settings=replace(day.settings, leeway=15.0)))
    start_on(200)
    (office,) = memory_of(desk.record).offices
    assert ([carer.name for carer in office.carers], office.settings.leeway) == (["Ann", "Bob"], 15)
    assert where_found(desk.path, "Client 1", "Example Street", client_digest(VISITS[0].client)) == set()


def test_an_old_list_that_is_opened_today_stays_until_tomorrow(desk, start_on):
    start_on(200)
    desk.take(a_day())
    assert not start_on(200)
    assert len(desk.day().visits) == len(VISITS)
    assert start_on(201)
    assert desk.record.dates() == []


def test_there_is_one_backup_a_day_of_the_office_as_it_was_found_and_a_week_of_them(desk, start_on):
    start_on(0)
    assert backups_of(desk.path) == []  # An empty office needs none.
    desk.take(a_day())
    start_on(0)
    as_found = pages_in(desk.path)
    desk.take(a_day(TUESDAY))
    start_on(0)
    assert [pages_in(backup.path) for backup in backups_of(desk.path)] == [as_found]
    for days in range(1, 11):
        start_on(days)
    assert [backup.date for backup in backups_of(desk.path)] == [after(days) for days in range(10, 2, -1)]


def test_a_clock_that_is_years_ahead_leaves_a_whole_backup(desk, pc_clock):
    desk.take(a_day())
    whole = pages_in(desk.path)
    pc_clock.moment = datetime.datetime(2036, 12, 1)
    look_after(desk.office)
    assert pages_in(backups_of(desk.path)[0].path) == whole


def test_backups_also_go_once_the_last_day_has_gone(desk, start_on):
    desk.take(a_day())
    start_on(200)
    start_on(210)
    assert [where_found(backup.path, "Client 1") for backup in backups_of(desk.path)] == [set()]
