"""A list speaks only of its own dates, so a move in it must not go unseen on the others."""

from dataclasses import replace

from ras_desktop.office.changes.visits import PutVisit
from ras_desktop.office.record.shelves import LISTED
from tests.ras_desktop.office.desk import MONDAY, TUESDAY, a_day, call_on, home_of

NEW_HOME = home_of(9)


def visits(first_home=None, second_home=None):
    return (
        call_on(1, 8, client_id="C1", place=first_home or home_of(1)),
        call_on(2, 10, client_id="C2", place=second_home or home_of(2)),
    )


def warned_of(desk):
    return [problem.visit_id for problem in desk.record.find(LISTED, MONDAY).problems]


def test_the_warning_ends_when_the_planner_corrects_the_other_date(desk):
    desk.take(a_day(MONDAY, visits()), a_day(TUESDAY, visits()))
    desk.take(a_day(MONDAY, visits(NEW_HOME, home_of(8))))
    assert warned_of(desk) == ["V1-8", "V2-10"]

    (visit,) = desk.visits_of("Client 1", TUESDAY)
    desk.do(PutVisit(TUESDAY, replace(visit, client=replace(visit.client, place=NEW_HOME))))
    assert warned_of(desk) == ["V2-10"]
    assert [desk.visits_of("Client 1", date)[0].place for date in (MONDAY, TUESDAY)] == [NEW_HOME] * 2

    desk.office.undo()
    assert warned_of(desk) == ["V1-8", "V2-10"]


def test_a_street_that_is_spelled_out_is_the_same_house(desk):
    short, in_full = (replace(home_of(1), address=text) for text in ("1 Elm Rd", "1 Elm Road"))
    desk.take(*(a_day(date, [call_on(1, 8, place=short)]) for date in (MONDAY, TUESDAY)))
    key = desk.client("Client 1")
    questions = desk.take(a_day(MONDAY, [call_on(1, 8, place=in_full)]))
    assert questions == [] and warned_of(desk) == []
    assert [visit.client.key for visit in desk.day().visits] == [key]
