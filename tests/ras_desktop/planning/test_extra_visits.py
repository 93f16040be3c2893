"""A visit booked at the desk stands beside the client's calls. Another try takes a call's place."""

from dataclasses import replace

import pytest

from ras_desktop import planning
from ras_desktop.day import edits
from ras_desktop.day.told.promises import changes_to_tell
from ras_desktop.planning import events
from tests.builders import planned, with_visit
from tests.ras_desktop.planning.routes import at, by, street


def medication():
    """At 12:00, 16:00 and 20:00, with four hours between doses."""
    return street(
        ("A1", 720, 780, by("Ann", at=720)),
        ("A2", 900, 1080, by("Ann", at=960, min_gap=240)),
        ("A3", 1200, 1320, by("Ann", at=1200, min_gap=240)),
    )


def booked(day, plan, earliest, latest):
    visit = replace(edits.new_visit(day, day.visits[0].client), id="NEW", earliest=earliest, latest=latest)
    new = edits.put_visit(day, visit)
    return new, planning.refresh(new, plan, day)


def every_way(day, plan):
    """The plans that each way of placing the new visit gives."""
    slots = planning.find_slots(day, plan, "NEW")
    assert slots
    return [planned(day, plan), *(slot.plan for slot in slots), planning.give_to(day, plan, ["NEW"], "Bob")]


@pytest.mark.parametrize("window", [(800, 860), (1080, 1140), (965, 975)])
def test_an_urgent_visit_is_never_refused_and_moves_no_call(window):
    day, plan = booked(*at(790.0, medication()), *window)
    for new in every_way(day, plan):
        assert (new.unplanned, new.broken_rules) == ((), ())
        assert [change.visit_id for change in changes_to_tell(day, new)] == ["NEW"]
    assert [(link.first.id, link.second.id) for link in planning.links_of(day, day.visits)] == [
        ("A1", "A2"),
        ("A2", "A3"),
    ]


@pytest.mark.parametrize("now", [None, 790.0])
def test_it_keeps_clear_of_a_call_where_its_window_leaves_room(now):
    day, plan = booked(*at(now, medication()), 945, 1000)
    # Only Bob may go, and the usual time draws him to the start of the window, which overlaps Ann's call.
    day = with_visit(day, "NEW", excluded_carers=("Ann",), current_time=930)
    for new in every_way(day, plan):
        assert 990 <= new.appointments["NEW"] <= 1000 and new.appointments["A2"] == 960


def test_it_keeps_clear_of_a_call_that_runs_late():
    day, plan = at(740.0, medication())
    late = events.running_late(day, plan, "Ann", 800, "A1")
    day, plan = booked(late, planning.refresh(late, plan, day), 755, 810)
    day = with_visit(day, "NEW", excluded_carers=("Ann",), current_time=755)
    for new in every_way(day, plan):
        assert 800 <= new.appointments["NEW"] <= 810


def test_it_need_not_keep_clear_of_a_call_that_had_no_answer():
    day, plan = at(722.0, medication())
    missed = events.no_answer(day, plan, "A1")
    day, plan = booked(missed, planning.refresh(missed, plan, day), 735, 800)
    for new in every_way(with_visit(day, "NEW", current_time=735), plan):
        assert new.appointments["NEW"] < 750


def test_no_slot_for_another_try_comes_after_the_next_dose():
    doses = street(("A1", 720, 780, by("Ann", at=720)), ("A2", 900, 1000, by("Ann", at=990, min_gap=240)))
    before, plan = at(725.0, doses)
    day = events.no_answer(before, plan, "A1", (740, 1300))
    slots = planning.find_slots(day, planning.refresh(day, plan, before), day.visits[-1].id, 10)
    assert slots and all(slot.appointment <= 750 for slot in slots)


def test_another_try_takes_the_place_of_the_call_even_inside_the_next_calls_window():
    day, plan = at(725.0, with_visit(medication(), "A2", earliest=730))
    before, day = day, events.no_answer(day, plan, "A1", (780, 800))
    again = day.visits[-1].id
    links = planning.links_of(day, day.visits)
    assert [(link.first.id, link.second.id, link.least) for link in links] == [
        (again, "A2", 240),
        ("A2", "A3", 240),
    ]
    new = planned(day, planning.refresh(day, plan, before))
    assert new.unplanned == () and new.appointments["A2"] >= new.appointments[again] + 240


def test_another_try_at_an_extra_visit_is_extra_too():
    day, plan = booked(*at(790.0, medication()), 810, 810)
    plan = planned(day, plan)
    day = events.no_answer(replace(day, now=815.0), plan, "NEW", (850, 900))
    new = planned(day, plan)
    assert new.unplanned == () and (new.appointments["A2"], new.appointments["A3"]) == (960, 1200)


def test_a_slot_that_delays_another_visit_says_so_and_comes_last():
    day, plan = at(None, street(("A1", 600, 600, by("Ann", at=600)), ("B1", 660, 660, by("Ann", at=660))))
    day = replace(day, settings=replace(day.settings, carer_cost=5000.0))
    visit = replace(day.visits[0], id="NEW", earliest=640, latest=640, current_carers=(), current_time=None)
    day = edits.put_visit(day, replace(visit, duration=45.0, booked_at_desk=True))
    slots = planning.find_slots(day, plan, "NEW")
    assert [(slot.carers, slot.delays) for slot in slots] == [(("Bob",), ()), (("Ann",), ("B1",))]
    assert slots[1].extra_cost < slots[0].extra_cost
