"""A new list is a three-way merge: it changes what it says anew, and leaves the desk's word alone."""

from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from ras_desktop.day import Gender, Shift, edits
from ras_desktop.office import Office
from ras_desktop.office.changes.carers import PutCarer, RemoveCarer
from ras_desktop.office.changes.days import SetSettings
from ras_desktop.office.changes.events import Away, NoAnswer, Replan, RunningLate
from ras_desktop.office.changes.visits import CancelVisits, PutVisit
from ras_desktop.office.lists.differences import Kind, differences
from ras_desktop.office.lists.merging import TakeList
from ras_desktop.office.lists.questions import Ask
from ras_desktop.office.record.deriving import day_on
from tests.builders import altered, with_visit, without_visit
from tests.ras_desktop.office.desk import (
    MONDAY,
    TUESDAY,
    VISITS,
    a_day,
    call_on,
    carers,
    home_of,
    pages_in,
    reshuffled,
)

REVISED = with_visit(a_day(), "V10-12", duration=45.0)


@pytest.fixture
def told(desk):
    """Ann has all visits but that to Client 2, and everyone knows."""
    desk.take(a_day())
    desk.give(Bob=["V2-8"])
    desk.tell()
    return desk


def edit(desk, visit_id, **changes):
    desk.do(PutVisit(MONDAY, altered(desk.day().visit_by_id[visit_id], **changes)))


@pytest.mark.parametrize("seed", range(4))
def test_the_same_list_under_another_name_order_and_numbers_changes_nothing(told, seed):
    edit(told, "V3-10", pinned_carers=("Ann",), pinned_time=600.0, notes="Ring twice")
    told.tell()
    before = pages_in(told.path)
    assert told.take(reshuffled(a_day(), seed)) == []
    assert pages_in(told.path) == before


@pytest.mark.parametrize(
    ("new", "minutes"), [(a_day(), 30), (reshuffled(REVISED), 45)], ids=["unchanged", "revised"]
)
def test_an_exclusion_a_note_a_carer_a_booking_and_a_cancellation_outlive_a_list(told, new, minutes):
    edit(told, "V1-8", excluded_carers=("Bob",), notes="Complaint by family")
    booked = edits.new_visit(told.day(), told.visits_of("Client 2")[0].client)
    told.do(PutCarer(MONDAY, *carers("Cy")), PutVisit(MONDAY, booked), CancelVisits(MONDAY, ["V3-10"]))
    assert told.take(new) == []
    told.restart()
    day = told.day()
    assert [visit.excluded_carers for visit in told.visits_of("Client 1")] == [("Bob",), ("Bob",)]
    assert day.visit_by_id["V1-8"].notes == "Complaint by family"
    assert "Cy" in day.carer_by_name
    assert booked.id in day.visit_by_id
    assert [each.visit.id for each in day.off] == ["V3-10"]
    assert day.visit_by_id["V10-12"].duration == minutes


def test_a_carer_whom_a_list_excludes_at_breakfast_is_excluded_at_tea(desk):
    desk.take(with_visit(a_day(), "V1-8", excluded_carers=("Bob",)))
    excluded = {visit.id: visit.excluded_carers for visit in desk.day().visits if visit.excluded_carers}
    assert excluded == {"V1-8": ("Bob",), "V1-17": ("Bob",)}


@pytest.mark.parametrize(("keep_mine", "minutes"), [(True, 20), (False, 45)])
def test_the_planner_chooses_once_where_a_list_changes_the_same_fact(told, keep_mine, minutes):
    edit(told, "V10-12", duration=20.0, notes="Ring twice")
    (question,) = told.take(REVISED, keep_mine=keep_mine)
    assert (question.ask, question.what) == (Ask.WHOSE_WORD, "Duration (min)")
    assert told.take(reshuffled(REVISED)) == []
    visit = told.day().visit_by_id["V10-12"]
    assert (visit.duration, visit.notes) == (minutes, "Ring twice")


def test_a_revised_list_says_what_was_added_changed_and_dropped(told):
    told.do(Away(told.carer("Bob"), MONDAY, MONDAY, 700.0))
    new = with_visit(without_visit(REVISED, "V3-10"), "V2-8", place=home_of(22))
    new = replace(new, visits=(*new.visits, replace(call_on(99, 15), id="V3-10")))
    rows = differences(told.record, told.office.tried(TakeList(days=[new])), [MONDAY])
    assert {(row.kind, row.who.partition(",")[0], row.what) for row in rows} == {
        (Kind.DROPPED, "Client 3", "Visit"),
        (Kind.ADDED, "Client 99", "Visit"),
        (Kind.CHANGED, "Client 2", "Address"),
        (Kind.CHANGED, "Client 10", "Duration"),
    }
    told.take(new)
    assert [visit.id for visit in told.visits_of("Client 99")] == ["V3-10a"]
    assert told.day().carer_by_name["Bob"].absent_from == 700
    assert "will not take place" in told.to_tell()["Client 3"].what
    assert told.to_tell().keys() - {"Client 99"} == {"Client 3", "Ann", "Bob"}


def test_a_new_length_is_news_to_the_carer_and_not_to_the_client(told):
    told.take(REVISED)
    assert list(told.to_tell()) == ["Ann"]
    assert "takes 45 min" in told.to_tell()["Ann"].what


def test_a_list_of_one_day_leaves_the_other_days_of_the_week_alone(desk):
    desk.take(a_day(), a_day(TUESDAY))
    monday = desk.day()
    desk.take(without_visit(a_day(TUESDAY), "V3-10"))
    assert desk.day() == monday
    assert [each.visit.id for each in desk.day(TUESDAY).off] == ["V3-10"]


def test_a_booked_visit_that_a_later_list_has_too_is_one_visit(told):
    booked = edits.new_visit(told.day(), told.visits_of("Client 2")[0].client)
    told.do(PutVisit(MONDAY, replace(booked, earliest=900.0, latest=960.0)))
    (question,) = told.take(a_day(visits=(*VISITS, call_on(2, 15))))
    assert question.ask is Ask.SAME_VISIT
    assert [visit.id for visit in told.visits_of("Client 2")] == ["V2-8", booked.id]


def test_a_merge_keeps_the_time_of_day(told):
    told.do(Replan(MONDAY, 550.0))
    told.take(reshuffled(REVISED))
    assert told.day().now == 550


def test_a_merge_keeps_the_settings_of_the_desk(told):
    told.do(SetSettings(MONDAY, replace(told.day().settings, leeway=15.0)))
    told.take(replace(REVISED, settings=replace(REVISED.settings, waiting_weight=5.0)))
    assert (told.day().settings.leeway, told.day().settings.waiting_weight) == (15, 5)


def test_a_merge_keeps_the_settings_that_only_the_first_list_gave(desk):
    desk.take(replace(a_day(), settings=replace(a_day().settings, leeway=15.0)))
    desk.take(REVISED, given_settings=frozenset({"date"}))
    assert desk.day().settings.leeway == 15


def test_a_merge_keeps_reports_of_lateness(told):
    told.do(Replan(MONDAY, 470.0), RunningLate(MONDAY, "Bob", 530.0))
    told.do(Replan(MONDAY, 500.0), RunningLate(MONDAY, "Ann", 545.0, "V1-8"))
    told.take(reshuffled(REVISED))
    assert told.day().visit_by_id["V1-8"].left_at == 545
    assert told.day().carer_by_name["Bob"].held_until == 530


def test_a_merge_keeps_the_medication_gap_from_another_try(desk):
    day = with_visit(a_day(), "V1-17", after_visit="V1-8", min_gap=240.0)
    desk.take(day)
    desk.give(Bob=["V2-8"])
    desk.do(Replan(MONDAY, 485.0), NoAnswer(MONDAY, "V1-8", retry=(540.0, 600.0)))
    (retry,) = (visit for visit in desk.day().visits if visit.retry_of)
    assert desk.take(reshuffled(day)) == []
    assert (retry.id, "V1-17", 240) in desk.gaps()
    assert desk.day().visit_by_id["V1-8"].unanswered


def test_wishes_names_and_settings_reach_other_days_but_one_days_absence_does_not(desk):
    desk.take(a_day(), a_day(TUESDAY))
    edit(desk, "V1-8", carer_gender=Gender.FEMALE, skills=("nursing",))
    day = desk.day()
    ann, bob = day.carers
    desk.do(
        PutCarer(MONDAY, replace(ann, name="Anne")),
        PutCarer(MONDAY, replace(bob, absent_from=0.0)),
        SetSettings(MONDAY, replace(day.settings, leeway=15.0)),
    )
    new = edits.new_visit(day, day.visits[0].client)
    assert (new.client.carer_gender, new.skills) == (Gender.FEMALE, ("nursing",))
    for date in (MONDAY, TUESDAY):
        assert [visit.client.carer_gender for visit in desk.visits_of("Client 1", date)] == [
            Gender.FEMALE
        ] * 2
    tuesday = desk.day(TUESDAY)
    assert [(carer.name, carer.absent_from) for carer in tuesday.carers] == [("Anne", None), ("Bob", None)]
    assert (tuesday.settings.leeway, tuesday.settings.date) == (15, TUESDAY)


def test_pins_and_wishes_follow_a_renamed_carer_and_leave_with_a_removed_one(told):
    edit(told, "V1-8", pinned_carers=("Ann",), preferred_carers=("Ann", "Bob"))
    told.do(PutCarer(MONDAY, replace(told.day().carers[0], name="Anne")))
    visit = told.day().visit_by_id["V1-8"]
    assert (visit.pinned_carers, visit.preferred_carers) == (("Anne",), ("Anne", "Bob"))
    told.do(RemoveCarer(MONDAY, told.carer("Anne")))
    visit = told.day().visit_by_id["V1-8"]
    assert (visit.pinned_carers, visit.preferred_carers) == ((), ("Bob",))


STEPS = st.tuples(st.sampled_from(["rename", "remove", "add", "prefer"]), st.integers(0, 50))


@settings(max_examples=15)
@given(st.lists(STEPS, max_size=8))
@example([("prefer", 1), ("rename", 0), ("remove", 1)])
def test_no_run_of_edits_leaves_a_reference_to_a_carer_who_has_gone(steps):
    office = Office.in_memory()
    office.apply(TakeList(days=[a_day()]), PutVisit(MONDAY, replace(VISITS[0], pinned_carers=("Ann",))))
    for number, (step, pick) in enumerate(steps):
        day = day_on(office.record, MONDAY)
        if step == "add" or not day.carers:
            office.apply(PutCarer(MONDAY, *carers(f"New {number}")))
            continue
        carer, visit = day.carers[pick % len(day.carers)], day.visits[pick % len(day.visits)]
        changes = {
            "rename": PutCarer(MONDAY, replace(carer, name=f"Renamed {number}")),
            "remove": RemoveCarer(MONDAY, carer.key),
            "prefer": PutVisit(MONDAY, replace(visit, preferred_carers=(carer.name,))),
        }
        office.apply(changes[step])
        day = day_on(office.record, MONDAY)
        named = {name for visit in day.visits for name in (*visit.preferred_carers, *visit.pinned_carers)}
        assert named <= set(day.carer_by_name)


def test_a_list_may_join_a_carers_shifts_and_ask_for_a_second_carer_at_once(desk):
    visits = [call_on(1, 8, excluded_carers=("Bob",)), call_on(2, 18, excluded_carers=("Ann",))]
    ann, bob = carers("Ann", "Bob")
    split = replace(bob, shifts=(Shift(start=420.0, end=660.0), Shift(start=900.0, end=1260.0)))
    desk.take(a_day(visits=visits, team=(ann, split)))
    desk.plan()
    desk.do(Replan(MONDAY, 400.0))
    desk.take(a_day(visits=[replace(visits[0], carers_needed=2), visits[1]], team=(ann, bob)))
    assert [left.visit_id for left in desk.plan_of().unplanned] == ["V1-8"]
    assert desk.rounds()["V2-18"][1] == ("Bob",)
