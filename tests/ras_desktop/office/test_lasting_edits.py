"""What the desk says for more than one date reaches the right visits, and gives way only as chosen."""

from dataclasses import asdict, replace

import pytest

from ras_desktop.office.changes.events import NoAnswer, Replan
from ras_desktop.office.changes.visits import CancelVisits, PutVisit, SetForClient
from tests.builders import altered
from tests.ras_desktop.office.desk import MONDAY, TUESDAY, a_day, after, call_on, home_of

FRIDAY, NEXT_WEEK = after(4), after(7)
OLD, MINE, THEIRS, CENTRE = map(home_of, (1, 2, 3, 4))


def call(hour=8, **facts):
    return altered(call_on(1, hour, client_id="7"), **facts)


def take(desk, date, *visits, keep_mine=None):
    """Returns for each question whether the desk's word stands if nobody answers."""
    return [question.answer for question in desk.take(a_day(date, visits), keep_mine=keep_mine)]


def say(desk, **values):
    desk.do(SetForClient(desk.client("7"), values))


def move(desk, place):
    say(desk, **{name: asdict(place)[name] for name in ("address", "latitude", "longitude")})


def shown(desk, date, field):
    return [getattr(visit, field) for visit in desk.visits_of("Client 1", date)]


def two_calls(morning, bed):
    return call(8, duration=morning), call(19, duration=bed)


def test_the_address_that_was_chosen_holds_on_dates_that_the_list_does_not_have(desk):
    for date in (MONDAY, TUESDAY, FRIDAY):
        take(desk, date, call())
    move(desk, MINE)
    take(desk, TUESDAY, call(place=THEIRS), keep_mine=False)
    assert take(desk, FRIDAY, call()) == []
    assert take(desk, NEXT_WEEK, call(place=home_of(9))) == []
    desk.restart()
    places = [shown(desk, date, "place")[0] for date in (MONDAY, TUESDAY, FRIDAY, NEXT_WEEK)]
    assert places == [MINE, THEIRS, THEIRS, home_of(9)]


def test_taking_the_lists_length_for_one_call_leaves_the_others_as_the_desk_has_them(desk):
    for date in (MONDAY, FRIDAY):
        take(desk, date, *two_calls(60.0, 15.0))
    say(desk, duration=30.0)
    take(desk, MONDAY, *two_calls(60.0, 45.0), keep_mine=False)
    assert take(desk, NEXT_WEEK, *two_calls(60.0, 45.0)) == []
    assert [shown(desk, date, "duration") for date in (MONDAY, FRIDAY, NEXT_WEEK)] == [[30, 45]] * 3


@pytest.mark.parametrize(("keep_mine", "lengths"), [(True, [30, 30]), (False, [30, 60])])
def test_a_call_that_gets_the_length_of_another_call_raises_a_question(desk, keep_mine, lengths):
    take(desk, MONDAY, *two_calls(60.0, 15.0))
    say(desk, duration=30.0)
    assert take(desk, MONDAY, *two_calls(60.0, 60.0), keep_mine=keep_mine) == [True]
    assert take(desk, TUESDAY, *two_calls(60.0, 60.0)) == []
    desk.restart()
    assert shown(desk, MONDAY, "duration") == shown(desk, TUESDAY, "duration") == lengths


def test_once_a_list_has_agreed_its_next_change_is_the_default(desk):
    take(desk, MONDAY, call())
    say(desk, telephone="111", notes="Ring twice")
    assert take(desk, TUESDAY, call(telephone="111", notes="Ring twice")) == []
    assert take(desk, FRIDAY, call(telephone="222", notes="Key safe")) == [False, False]
    (visit,) = desk.day(FRIDAY).visits
    assert (visit.client.telephone, visit.notes) == ("222", "Key safe")


@pytest.mark.parametrize("at_the_desk", [(), ("Bob",)])
def test_no_default_sends_a_carer_whom_the_desk_or_the_list_excludes(desk, at_the_desk):
    at_first = () if at_the_desk else ("Bob",)
    take(desk, MONDAY, call(excluded_carers=at_first))
    say(desk, excluded_carers=at_the_desk)
    take(desk, TUESDAY, call(excluded_carers=at_the_desk))
    assert len(take(desk, FRIDAY, call(excluded_carers=at_first))) == 1
    assert shown(desk, FRIDAY, "excluded_carers") == [("Bob",)]


def test_a_list_that_gains_an_exclusion_is_heard_though_the_desk_lifted_that_of_another_date(desk):
    take(desk, MONDAY, call(excluded_carers=("Bob",)))
    take(desk, TUESDAY, call())
    say(desk, excluded_carers=())
    assert take(desk, TUESDAY, call(excluded_carers=("Bob",))) == [False]


def linked(first):
    return replace(call_on(2, 8), id=first), call(12, after_visit=first, min_gap=240.0)


def test_a_gap_for_all_dates_counts_from_each_dates_own_visit(desk):
    take(desk, MONDAY, *linked("A"))
    take(desk, TUESDAY, *linked("B"))
    say(desk, min_gap=200.0)
    assert take(desk, FRIDAY, replace(call_on(3, 8), id="A"), *linked("C")) == []
    dates = MONDAY, TUESDAY, FRIDAY
    assert [shown(desk, date, "after_visit") for date in dates] == [["A"], ["B"], ["C"]]
    assert [shown(desk, date, "min_gap") for date in dates] == [[200]] * 3


def test_a_gap_for_all_dates_still_counts_from_another_try(desk):
    take(desk, MONDAY, call(8), call(17, after_visit="V1-8", min_gap=240.0))
    desk.give()
    desk.do(Replan(MONDAY, 485.0), NoAnswer(MONDAY, "V1-8", retry=(540.0, 600.0)))
    say(desk, min_gap=200.0)
    (retry,) = (visit for visit in desk.day().visits if visit.retry_of)
    assert (retry.id, "V1-17", 200) in desk.gaps()


@pytest.mark.parametrize("places", [{12: CENTRE, 18: OLD}, {12: CENTRE}, {8: OLD, 11: CENTRE, 14: CENTRE}])
def test_a_new_address_leaves_the_visits_at_the_day_centre_there(desk, places):
    take(desk, MONDAY, call(8), call(12, place=CENTRE), call(18), call(20))
    take(desk, TUESDAY, *(call(hour, place=place) for hour, place in places.items()))
    move(desk, MINE)
    desk.restart()
    assert shown(desk, TUESDAY, "place") == [MINE if place == OLD else place for place in places.values()]


def test_of_two_places_with_one_visit_each_home_is_where_the_day_begins_or_ends(desk):
    take(desk, MONDAY, call(12, place=CENTRE), call(18))
    move(desk, MINE)
    assert shown(desk, MONDAY, "place") == [CENTRE, MINE]


def test_a_new_address_for_a_dates_only_visit_at_the_day_centre_does_not_move_the_client(desk):
    take(desk, MONDAY, call(8), call(12, place=CENTRE), call(18), call(20))
    take(desk, TUESDAY, call(12, place=CENTRE))
    desk.do(PutVisit(TUESDAY, altered(desk.day(TUESDAY).visits[0], place=THEIRS)))
    assert shown(desk, TUESDAY, "place") == [THEIRS]
    assert shown(desk, MONDAY, "place") == [OLD, CENTRE, OLD, OLD]


@pytest.mark.parametrize("at_another_visit", [False, True])
def test_a_visit_that_has_begun_stays_where_it_was(desk, at_another_visit):
    take(desk, MONDAY, call(8), call(18))
    desk.give()
    desk.do(Replan(MONDAY, 600.0))
    for place in (MINE, THEIRS):
        if at_another_visit:
            desk.do(PutVisit(MONDAY, altered(desk.day().visit_by_id["V1-18"], place=place)))
        else:
            move(desk, place)
        assert shown(desk, MONDAY, "place") == [OLD, place]


def test_a_visit_that_has_begun_keeps_its_number_of_carers(desk):
    take(desk, MONDAY, call(8), call(18))
    desk.give()
    desk.do(Replan(MONDAY, 600.0))
    say(desk, carers_needed=2)
    assert shown(desk, MONDAY, "carers_needed") == [1, 2]


@pytest.mark.parametrize("first", ["V1-8", ""])
def test_a_least_gap_reaches_across_a_cancelled_visit(desk, first):
    gaps = {"min_gap": 240.0, "max_gap": 300.0}
    take(desk, MONDAY, call(8), call(12, after_visit=first, **gaps), call(16, after_visit="V1-12", **gaps))
    desk.do(CancelVisits(MONDAY, ["V1-12"]))
    last = desk.day().visit_by_id["V1-16"]
    assert (last.after_visit, last.min_gap, last.max_gap) == (first, 240, None)
