"""Which visit, and whose, a row of a new list is. In doubt the office asks, and nobody misses care."""

from dataclasses import replace

import pytest

from ras_desktop.office.changes.carers import PutCarer
from ras_desktop.office.changes.events import Away, Replan
from ras_desktop.office.changes.visits import CancelVisits, PutVisit, SetForClient
from ras_desktop.office.lists.questions import Ask
from ras_desktop.office.people import clients_of
from ras_desktop.office.record.shelves import LISTED
from tests.builders import altered
from tests.ras_desktop.office.desk import MONDAY, TUESDAY, a_day, after, call_on, carers, home_of, pages_in

OTHER = call_on(2, 12)
FRIDAY = after(4)


def row(visit_id, hour, **more):
    return altered(replace(call_on(1, hour), id=visit_id), **more)


def take(desk, *rows, date=MONDAY):
    return desk.take(a_day(date, [*rows, OTHER]))


def hours(desk, name="Client 1", date=MONDAY):
    return sorted(visit.earliest / 60 for visit in desk.visits_of(name, date))


def book(desk, date, hour, **more):
    booking = replace(desk.visits_of("Client 1")[0], id="B", call="")
    desk.do(PutVisit(date, altered(booking, earliest=60.0 * hour, latest=60.0 * hour + 60, **more)))


@pytest.mark.parametrize("call", ["Medication", ""])
@pytest.mark.parametrize("new_id", ["A1", "A9"])
def test_a_finished_visit_does_not_swallow_one_that_is_still_to_come(desk, call, new_id):
    take(desk, row("A1", 8, call=call))
    desk.give()
    desk.do(Replan(MONDAY, 600.0))
    take(desk, row(new_id, 20, call=call))
    assert hours(desk) == [8, 20]
    assert desk.day().visit_by_id["A1"].earliest == 480
    before = pages_in(desk.path)
    assert take(desk, row(new_id, 20, call=call)) == []
    assert pages_in(desk.path) == before

    desk.do(Replan(MONDAY, 1230.0))
    take(desk, row(new_id, 20, call=call, notes="New tablets"))
    assert {v.earliest: v.notes for v in desk.visits_of("Client 1")} == {480: "", 1200: "New tablets"}


@pytest.mark.parametrize("hour", [9, 10])
def test_a_cancellation_stays_with_its_visit_id(desk, hour):
    take(desk, row("A1", 7, notes="Insulin"), row("A2", 10, notes="Shopping"))
    desk.do(CancelVisits(MONDAY, ["A2"]))
    assert take(desk, row("A1", hour, notes="Insulin")) == []
    assert [(v.id, v.notes) for v in desk.visits_of("Client 1")] == [("A1", "Insulin")]


def test_a_visit_that_moves_into_the_place_of_its_cancelled_twin_takes_place(desk):
    take(desk, row("A1", 7), row("A2", 10))
    desk.do(CancelVisits(MONDAY, ["A2"]))
    (question,) = take(desk, row("A1", 10))
    assert (question.ask, hours(desk)) == (Ask.WHOSE_WORD, [10])
    assert take(desk, row("A1", 10)) == []


@pytest.mark.parametrize("ids", [("V001", "V002"), ("1", "2")])
def test_ids_that_count_the_rows_do_not_go_before_the_time(desk, ids):
    desk.take(a_day(visits=[row(ids[0], 8), row(ids[1], 13)]))
    desk.do(CancelVisits(MONDAY, [ids[0]]))
    assert desk.take(a_day(visits=[row(ids[0], 13, notes="Soup")])) == []
    assert [visit.id for visit in desk.day().visits] == [ids[1]]


def test_ids_that_have_passed_to_other_visits_do_not_go_before_the_time(desk):
    take(desk, row("A1", 8), row("A2", 13), row("A3", 18))
    take(desk, row("A1", 13, notes="Soup"), row("A2", 18))
    assert {v.id: v.earliest for v in desk.visits_of("Client 1")} == {"A2": 780, "A3": 1080}


@pytest.mark.parametrize(
    ("new", "takes_place"),
    [
        (row("B", 21, call="Medication"), True),
        (row("B", 13, call="Medication"), False),
        (row("B", 12, call="Medication", notes="Ring twice"), False),
        (row("B", 12, call="Medication", duration=45.0), False),
        (row("B", 12, call="Medication", notes="Wound", duration=45.0), True),
        (row("A", 12, call="Wash"), True),
    ],
    ids=["far", "near", "notes", "length", "notes and length", "another call"],
)
def test_a_cancelled_visit_that_the_list_changes_is_a_question(desk, new, takes_place):
    take(desk, row("A", 12, call="Medication"))
    desk.do(CancelVisits(MONDAY, ["A"]))
    (question,) = take(desk, new)
    assert question.here.startswith("Cancelled")
    assert bool(hours(desk)) == takes_place
    assert take(desk, new) == []


@pytest.mark.parametrize(("new_id", "asked"), [("A", []), ("Z", [Ask.SAME_VISIT])])
def test_a_note_follows_a_visit_that_has_moved_far(desk, new_id, asked):
    take(desk, row("A", 8))
    desk.do(PutVisit(MONDAY, altered(desk.day().visit_by_id["A"], notes="Nil by mouth")))
    questions = desk.take(a_day(visits=[row(new_id, 14), replace(OTHER, id="C")]))
    assert [question.ask for question in questions] == asked
    assert [(v.earliest, v.notes) for v in desk.visits_of("Client 1")] == [(840, "Nil by mouth")]


def test_the_desks_time_does_not_pass_to_a_visit_far_from_it(desk):
    take(desk, row("A", 8))
    desk.do(PutVisit(MONDAY, altered(desk.day().visit_by_id["A"], earliest=510.0)))
    (question,) = take(desk, row("Z", 20))
    assert (question.ask, hours(desk)) == (Ask.SAME_VISIT, [20])


@pytest.mark.parametrize(("call", "left"), [("Lunch call", []), ("Medication", [12])])
def test_a_cancelled_call_under_a_new_name_is_a_question(desk, call, left):
    take(desk, row("A", 12, call="Lunch"))
    desk.do(CancelVisits(MONDAY, ["A"]))
    (question,) = take(desk, row("Z", 12, call=call))
    assert (question.ask, hours(desk)) == (Ask.SAME_VISIT, left)


def test_a_booking_is_not_taken_for_the_clients_usual_call(desk):
    take(desk, row("A", 8, call="Morning"))
    book(desk, TUESDAY, 9, notes="Wound")
    (question,) = take(desk, row("A", 8, call="Morning"), date=TUESDAY)
    assert (question.ask, hours(desk, date=TUESDAY)) == (Ask.SAME_VISIT, [8, 9])


def test_a_booking_follows_what_a_list_of_an_earlier_date_says_of_its_client(desk):
    first = call_on(1, 8, client_id="7")
    moved = altered(first, place=home_of(7), excluded_carers=("Ann",))
    take(desk, first)
    book(desk, FRIDAY, 10)
    take(desk, moved, date=TUESDAY)
    take(desk, altered(first, telephone="111"))  # Tuesday's word is the later one.
    take(desk, date=FRIDAY)
    (booked,) = desk.visits_of("Client 1", FRIDAY)
    assert (booked.place, booked.excluded_carers) == (home_of(7), ("Ann",))
    assert any(
        "booked for Fri 11 Dec has moved" in p.message for p in desk.record.find(LISTED, TUESDAY).problems
    )


@pytest.mark.parametrize(
    "new",
    [{"client": "Edith Jones"}, {"place": home_of(7)}, {"client": "Edith Jones", "place": home_of(7)}],
    ids=["name", "address", "both"],
)
def test_a_list_that_catches_up_with_the_desk_means_the_same_client(desk, new):
    take(desk, row("A", 8))
    desk.do(SetForClient(desk.client("Client 1"), {"excluded_carers": ("Ann",)}))
    for field, value in new.items():
        desk.do(PutVisit(MONDAY, altered(desk.day().visit_by_id["A"], **{field: value})))
    assert take(desk, row("A", 8, **new), date=TUESDAY) == []
    assert desk.day(TUESDAY).visit_by_id["A"].excluded_carers == ("Ann",)
    assert len(clients_of(desk.record)) == 2


def test_a_list_that_catches_up_with_the_desk_means_the_same_carer(desk):
    desk.take(a_day())
    key = desk.carer("Ann")
    desk.do(PutCarer(MONDAY, replace(desk.day().carers[0], name="Ann Reed")))
    assert desk.take(a_day(TUESDAY, team=carers("Ann Reed", "Bob"))) == []
    assert desk.day(TUESDAY).carer_by_name["Ann Reed"].key == key


@pytest.mark.parametrize(("name", "left"), [("Paula Meyer", [9]), ("Paul Myeer", [])])
def test_a_similar_name_does_not_inherit_an_absence_but_swapped_letters_do(desk, name, left):
    take(desk, call_on(1, 8, "Paul Meyer"))
    desk.do(Away(desk.client("Paul Meyer"), TUESDAY, FRIDAY))
    (question,) = take(desk, call_on(1, 9, name), date=TUESDAY)
    assert (question.ask, hours(desk, name, TUESDAY)) == (Ask.SAME_PERSON, left)


@pytest.mark.parametrize("is_briefed", [True, False])
def test_a_carer_with_a_similar_name_is_not_taken_to_know_the_route(desk, is_briefed):
    desk.take(a_day(team=carers("Anna")))
    key = desk.carer("Anna")
    desk.give(carer="Anna")
    if is_briefed:
        desk.tell()
    desk.take(a_day(team=carers("Anne")))
    assert (desk.carer("Anne") != key) == is_briefed


@pytest.mark.parametrize("date", [MONDAY, TUESDAY])
def test_a_sick_carer_who_is_respelled_stays_sick(desk, date):
    desk.take(a_day(team=carers("Ann Smith", "Bob")))
    desk.give(carer="Ann Smith")
    desk.tell()
    desk.do(Away(desk.carer("Ann Smith"), MONDAY, FRIDAY))
    desk.take(a_day(date, team=carers("Anne Smith", "Bob")))
    assert desk.day(date).carer_by_name["Anne Smith"].absent_from == 0


@pytest.mark.parametrize(("address", "is_same"), [("Example St 1", True), ("Examples Street 1", False)])
def test_a_client_who_will_be_away_stays_the_same_if_her_street_is_only_abbreviated(desk, address, is_same):
    take(desk, call_on(1, 8))
    key = desk.client("Client 1")
    desk.do(Away(key, FRIDAY, FRIDAY))
    take(desk, call_on(1, 8, place=replace(home_of(1), address=address)), date=TUESDAY)
    assert [visit.client.key == key for visit in desk.visits_of("Client 1", TUESDAY)] == [is_same]


def test_a_word_under_carer_id_does_not_turn_one_carer_into_another(desk):
    desk.take(a_day(team=carers("Maria Lopez", id="Agency")))
    desk.take(a_day(TUESDAY, team=carers("Maria Chen", id="Agency")))
    assert [desk.day(date).carers[0].name for date in (MONDAY, TUESDAY)] == ["Maria Lopez", "Maria Chen"]


def test_a_client_id_that_has_passed_to_a_stranger_does_not_bring_an_absence(desk):
    stranger = call_on(5, 8, "Harold Quill", "7")
    take(desk, call_on(1, 8, "Edith Marsh", "7"))
    desk.do(Away(desk.client("7"), TUESDAY, FRIDAY))
    (question,) = take(desk, stranger, date=TUESDAY)
    assert (question.ask, hours(desk, "Harold Quill", TUESDAY)) == (Ask.SAME_PERSON, [8])
    assert take(desk, stranger, date=TUESDAY) == take(desk, call_on(1, 8, "Edith Marsh", "7")) == []
    assert desk.client("7") == desk.client("Harold Quill") != desk.client("Edith Marsh")


def test_a_carer_id_under_a_wholly_new_name_is_a_question(desk):
    desk.take(a_day(team=carers("Ann", id="7")))
    (question,) = desk.take(a_day(TUESDAY, team=carers("Zoe", id="7")))
    assert (question.ask, question.answer) == (Ask.SAME_PERSON, True)


@pytest.mark.parametrize(("hour", "visits"), [(8.5, 1), (20, 2)])
def test_a_begun_visit_that_is_listed_later_is_asked_about_and_doubled_only_if_far_off(desk, hour, visits):
    desk.take(a_day(visits=[call_on(1, 8, call="Medication")]))
    desk.give()
    desk.do(Replan(MONDAY, 490.0))
    later = a_day(visits=[call_on(1, hour, call="Medication")])
    assert [question.what for question in desk.take(later)] == ["Has begun, and is now listed later"]
    assert len(desk.day().visits) == visits
    assert (desk.take(later), len(desk.day().visits)) == ([], visits)


def test_a_begun_visit_does_not_swallow_a_near_one_for_another_need(desk):
    desk.take(a_day(visits=[call_on(1, 8, notes="Wash")]))
    desk.give()
    desk.do(Replan(MONDAY, 490.0))
    desk.take(a_day(visits=[replace(call_on(1, 9, notes="Insulin"), duration=10.0)]))
    assert sorted(visit.notes for visit in desk.day().visits) == ["Insulin", "Wash"]


def test_ids_that_shift_between_unchanged_times_do_not_move_a_note(desk):
    first, second = (replace(call_on(1, hour), id=name) for hour, name in ((8, "A"), (17, "B")))
    desk.take(a_day(visits=[first, second]))
    desk.do(PutVisit(MONDAY, replace(desk.day().visit_by_id["B"], notes="Nil by mouth")))
    desk.take(a_day(visits=[replace(first, id="B", duration=20.0), replace(second, id="C", duration=20.0)]))
    assert [visit.earliest for visit in desk.day().visits if visit.notes] == [17 * 60]


def test_two_visits_that_swap_times_keep_their_own_edits(desk):
    def visits(wash, shop):
        return replace(call_on(1, wash, notes="Wash"), id="A"), replace(
            call_on(1, shop, notes="Shop"), id="B"
        )

    desk.take(a_day(visits=visits(8, 14)))
    desk.do(PutVisit(MONDAY, replace(desk.day().visit_by_id["A"], duration=60.0)))
    desk.take(a_day(visits=visits(14, 8)))
    assert {visit.notes: visit.duration for visit in desk.day().visits} == {"Wash": 60, "Shop": 30}


@pytest.mark.parametrize("shared", [{"notes": "Key safe 1234"}, {"call": "Personal care"}])
def test_a_note_or_name_that_two_visits_share_does_not_carry_an_edit_along_with_a_shifted_id(desk, shared):
    morning, tea = (replace(call_on(1, hour, **shared), id=name) for hour, name in ((8, "A"), (17, "B")))
    desk.take(a_day(visits=[morning, tea]))
    desk.do(PutVisit(MONDAY, replace(desk.day().visit_by_id["B"], skills=("insulin",))))
    desk.take(a_day(visits=[replace(morning, id="B", duration=20.0), replace(tea, id="C", duration=20.0)]))
    assert [visit.earliest for visit in desk.day().visits if visit.skills] == [17 * 60]
