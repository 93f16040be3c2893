"""Namesakes are two people, and a new spelling or address is the same person."""

import numpy as np
import openpyxl
import pytest

from ras_desktop import importing
from ras_desktop.day import TravelTable
from ras_desktop.errors import UserError
from ras_desktop.office.changes.visits import PutVisit, SetForClient
from ras_desktop.office.lists.merging import TakeList
from ras_desktop.office.lists.questions import Ask
from ras_desktop.office.people import clients_of
from ras_desktop.regulars.usual import usual_of
from tests.builders import altered
from tests.ras_desktop.office.desk import MONDAY, TUESDAY, a_day, call_on, carers, home_of, reshuffled


def test_two_carers_with_one_name_and_different_ids_keep_their_own_skills(desk, tmp_path):
    def take(*rows):
        book = openpyxl.Workbook()
        book.active.append(["Date", "Client", "Latitude", "Longitude", "Duration (min)", "Skill"])
        book.active.append([MONDAY, "Client 1", 52.1, 5.1, 30, "insulin"])
        sheet = book.create_sheet("Carers")
        for row in (["Carer", "Carer ID", "Skills"], *rows):
            sheet.append(row)
        book.save(tmp_path / "list.xlsx")
        desk.do(TakeList.of(importing.read_list(tmp_path / "list.xlsx")))

    first, second = ["Jo Smith", "C1", "hoist"], ["Jo Smith", "C2", "insulin"]
    take(first, second)
    desk.plan()
    take(second, first)
    assert {carer.id: carer.skills for carer in desk.day().carers} == {"C1": ("hoist",), "C2": ("insulin",)}
    assert list(desk.plan_of().routes_by_carer) == ["Jo Smith (C2)"]
    assert desk.carer("C1") != desk.carer("C2") == desk.carer("Jo Smith (C2)")
    with pytest.raises(UserError, match=r"fits 2 carers \(C1 and C2\)"):
        desk.carer("Jo Smith")


@pytest.mark.parametrize(
    "pair",
    [
        (call_on(1, 8, "Jo Smith", "1001"), call_on(1, 10, "Jo Smith", "1002")),
        (call_on(1, 8, "Jo Smith"), call_on(2, 10, "Jo Smith")),
        (call_on(1, 8, "Mr Quill"), call_on(1, 10, "Mrs Quill")),
    ],
    ids=["namesakes with IDs", "namesakes at two addresses", "Mr and Mrs at one address"],
)
def test_what_is_said_of_one_client_does_not_reach_the_other(desk, pair):
    desk.take(a_day(visits=pair))
    desk.do(SetForClient(desk.day().visits[0].client.key, {"excluded_carers": ("Bob",)}))
    assert desk.take(reshuffled(a_day(TUESDAY, pair))) == []
    assert {v.earliest: v.excluded_carers for v in desk.day(TUESDAY).visits} == {480: ("Bob",), 600: ()}


def test_mrs_quill_is_no_new_spelling_of_mr_quill(desk):
    desk.take(a_day(visits=[call_on(1, 8, "Mr Quill")]))
    desk.give()
    assert desk.take(a_day(TUESDAY, [call_on(1, 8, "Mrs Quill")])) == []
    assert desk.day(TUESDAY).regulars == ()
    assert len(clients_of(desk.record)) == 2


@pytest.mark.parametrize("client_id", ["1001", ""])
@pytest.mark.parametrize("new", [{"client": "Jo Smith"}, {"place": home_of(7)}], ids=["name", "address"])
def test_a_corrected_spelling_or_a_new_address_keeps_the_regulars(desk, client_id, new):
    visit = call_on(1, 8, "Jo Smiht", client_id)
    desk.take(a_day(visits=[visit]))
    desk.give(carer="Bob")
    questions = desk.take(a_day(TUESDAY, [altered(visit, **new)]))
    assert [question.ask for question in questions] == ([] if client_id else [Ask.SAME_PERSON])
    assert usual_of(desk.day(TUESDAY))[visit.id] == (("Bob",), 480, True)
    assert len(clients_of(desk.record)) == 1


def test_another_id_is_somebody_else_whatever_the_name_and_address(desk):
    desk.take(a_day(visits=[call_on(1, 8, "Jo Smith", "1001")], team=carers("Ann")))
    desk.give()
    desk.take(a_day(TUESDAY, [call_on(1, 8, "Jo Smith", "1002")]))
    assert desk.day(TUESDAY).regulars == ()


def test_correcting_a_name_at_the_desk_keeps_the_promise_and_the_travel_times(desk):
    table = TravelTable(("Office", "Client 1"), np.array([[0.0, 7.0], [9.0, 0.0]]))
    desk.take(a_day(visits=[call_on(1, 8)], travel_tables=(table,)))
    desk.plan()
    desk.tell()
    desk.do(PutVisit(MONDAY, altered(desk.day().visits[0], client="Client One")))
    (table,) = desk.day().travel_tables
    assert desk.to_tell() == {}
    assert table.minutes[0, table.names.index("Client One")] == 7
    assert desk.client("Client One") == desk.client("client 1")


def test_giving_a_visit_to_somebody_else_tells_both(desk):
    desk.take(a_day())
    desk.plan()
    desk.tell()
    visit = desk.day().visit_by_id["V3-10"]
    desk.do(PutVisit(MONDAY, altered(visit, client="Client 99", place=home_of(9))))
    desk.plan()
    assert "will not take place" in desk.to_tell()["Client 3"].what
    assert "New visit" in desk.to_tell()["Client 99"].what
