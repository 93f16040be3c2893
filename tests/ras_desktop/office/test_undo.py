"""How far back Undo reaches."""

from dataclasses import replace

import pytest

from ras_desktop.errors import UserError
from ras_desktop.office import Office
from ras_desktop.office.changes.events import FollowClock
from ras_desktop.office.changes.visits import PutVisit
from ras_desktop.office.lists.merging import TakeList
from ras_desktop.office.record.deriving import day_on
from tests.ras_desktop.office.desk import MONDAY, a_day, at, call_on, pages_in


def test_undo_takes_back_the_last_200_changes():
    office = Office.in_memory()
    office.apply(TakeList(days=[a_day(visits=[call_on(1, 8)])]))
    (visit,) = day_on(office.record, MONDAY).visits
    for number in range(1, 202):
        office.apply(PutVisit(MONDAY, replace(visit, notes=f"Note {number}")), label="a note")
    for _ in range(200):
        office.undo()
    assert day_on(office.record, MONDAY).visits[0].notes == "Note 1"
    assert office.undo_label is None
    office.close()


def test_undo_is_refused_if_it_would_change_a_visit_whose_time_has_passed_since(desk, pc_clock):
    desk.take(a_day(visits=[call_on(1, 8)]))
    desk.give(carer="Ann")
    desk.tell()
    pc_clock.moment = at(MONDAY, 7)
    desk.give(carer="Bob")
    pc_clock.moment = at(MONDAY, 8, 10)
    desk.office.apply(FollowClock([MONDAY]))
    stored = pages_in(desk.path)
    with pytest.raises(UserError, match="Client 1 at 08:00 would change"):
        desk.office.undo()
    assert pages_in(desk.path) == stored
