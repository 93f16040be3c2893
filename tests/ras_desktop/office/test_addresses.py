"""A list speaks only of its own dates, so a move in it must not go unseen on the others."""

from dataclasses import replace

import pytest

from ras_desktop.office.changes.events import Replan
from ras_desktop.office.changes.visits import PutVisit
from ras_desktop.office.lists.differences import differences
from ras_desktop.office.lists.merging import TakeList
from ras_desktop.office.record.shelves import LISTED
from tests.ras_desktop.office.desk import MONDAY, TUESDAY, a_day, after, call_on, home_of

NEW_HOME = home_of(9)


def visits(first_home=None, second_home=None):
    return (
        call_on(1, 8, client_id="C1", place=first_home or home_of(1)),
        call_on(2, 10, client_id="C2", place=second_home or home_of(2)),
    )


def warned_of(desk, date=MONDAY):
    return [problem.visit_id for problem in desk.record.find(LISTED, date).problems]


def test_the_warning_ends_when_the_planner_corrects_the_other_date(desk):
    desk.take(a_day(MONDAY, visits()), a_day(TUESDAY, visits()))
    desk.take(a_day(MONDAY, visits(NEW_HOME, home_of(8))))
    assert warned_of(desk) == warned_of(desk, TUESDAY) == ["V1-8", "V2-10"]

    (visit,) = desk.visits_of("Client 1", TUESDAY)
    desk.do(PutVisit(TUESDAY, visit := replace(visit, client=replace(visit.client, telephone="0100"))))
    assert warned_of(desk) == ["V1-8", "V2-10"]
    desk.do(PutVisit(TUESDAY, replace(visit, client=replace(visit.client, place=NEW_HOME))))
    assert warned_of(desk) == warned_of(desk, TUESDAY) == ["V2-10"]
    assert [desk.visits_of("Client 1", date)[0].place for date in (MONDAY, TUESDAY)] == [NEW_HOME] * 2

    desk.office.undo()
    assert warned_of(desk) == ["V1-8", "V2-10"]


def test_a_street_that_is_spelled_out_is_the_same_house(desk):
    short, in_full = (replace(home_of(1), address=text) for text in ("1 Elm Rd", "1 Elm Road"))
    desk.take(*(a_day(date, [call_on(1, 8, place=short)]) for date in (MONDAY, TUESDAY)))
    key = desk.client("Client 1")
    questions = desk.take(a_day(MONDAY, [call_on(1, 8, place=in_full)]))
    assert [question.answer for question in questions] == [True]
    assert set(warned_of(desk)) <= {""}  # Only that the question went unasked.
    assert [visit.client.key for visit in desk.day().visits] == [key]


@pytest.mark.parametrize("hours", [(8,), (8, 20)])
def test_a_move_in_the_afternoon_is_shown_and_warned_of_though_a_visit_has_been_made(desk, hours):
    def at_home(home):
        return [call_on(1, hour, client_id="C1", place=home) for hour in hours]

    desk.take(a_day(MONDAY, at_home(home_of(1))), a_day(TUESDAY, at_home(home_of(1))))
    desk.give()
    desk.do(Replan(MONDAY, 840.0))
    revised = TakeList(days=[a_day(MONDAY, at_home(NEW_HOME))])
    (row,) = differences(desk.record, desk.office.tried(revised), [MONDAY])
    assert (row.what, row.after) == ("Address", NEW_HOME.text)
    desk.do(revised)
    assert desk.day().visit_by_id["V1-8"].place == home_of(1)
    assert warned_of(desk) and warned_of(desk, TUESDAY)


def test_a_later_date_has_only_the_warning_of_the_newest_list(desk):
    dates = MONDAY, TUESDAY, after(2)
    desk.take(*(a_day(date, visits()) for date in dates))
    for date in dates[:2]:
        desk.take(a_day(date, visits(NEW_HOME)))
    assert warned_of(desk, dates[2]) == ["V1-8"]
    desk.take(a_day(TUESDAY, visits()))
    assert warned_of(desk, dates[2]) == []


def test_a_revision_about_somebody_else_leaves_a_later_dates_warning(desk):
    desk.take(*(a_day(date, visits()) for date in (MONDAY, TUESDAY, after(2))))
    desk.take(a_day(TUESDAY, visits(NEW_HOME)))
    desk.take(a_day(MONDAY, visits()[:1]))
    assert warned_of(desk, after(2)) == ["V1-8"]
