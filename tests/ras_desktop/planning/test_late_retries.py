"""Another try that comes after the client's next call must not bring two doses together."""

from ras_desktop import planning
from ras_desktop.day import Rule
from ras_desktop.planning import events
from tests.builders import planned
from tests.ras_desktop.planning.routes import at, by, street


def two_doses():
    """At 08:00 and 12:00, with four hours between them."""
    return street(("A1", 480, 510, by("Ann", at=480)), ("A2", 720, 750, by("Ann", at=720, min_gap=240)))


def tried_again(visit_id, now, window, day=None):
    before, plan = at(now, day or two_doses())
    day = events.no_answer(before, plan, visit_id, window)
    return day.visits[-1].id, planned(day, planning.refresh(day, plan, before))


def test_it_waits_for_the_gap_after_the_call_that_overtook_it():
    again, plan = tried_again("A1", 485.0, (780, 1020))
    assert plan.unplanned == () and plan.appointments["A2"] == 720
    assert plan.appointments[again] >= 960


def test_without_room_for_that_gap_it_is_unplanned_and_the_call_stays():
    again, plan = tried_again("A1", 485.0, (780, 900))
    assert [(left.visit_id, left.rule) for left in plan.unplanned] == [(again, Rule.MIN_GAP)]
    assert plan.appointments["A2"] == 720


def test_the_gap_of_an_earlier_call_does_not_hold_it_back():
    day = street(
        ("A1", 480, 510, by("Ann", at=480)),
        ("A2", 720, 750, by("Ann", at=720, min_gap=240)),
        ("A3", 840, 870, by("Ann", at=840)),
    )
    again, plan = tried_again("A3", 845.0, (880, 900), day)
    assert plan.unplanned == () and 880 <= plan.appointments[again] <= 900


def test_it_keeps_the_gap_though_a_meal_lies_between():
    day = street(
        ("A1", 480, 510, by("Ann", at=480)),
        ("A2", 720, 750, by("Ann", at=720, min_gap=240)),
        ("A3", 800, 830, by("Ann", at=800)),
    )
    again, plan = tried_again("A1", 485.0, (880, 1020), day)
    assert plan.appointments[again] >= 960


def test_the_dose_after_it_keeps_its_gap_from_the_try_too():
    day = street(
        ("A1", 480, 510, by("Ann", at=480)),
        ("A2", 720, 750, by("Ann", at=720, min_gap=240)),
        ("A3", 1000, 1300, by("Ann", at=1000, min_gap=240, after_visit="A2")),
    )
    again, plan = tried_again("A1", 485.0, (900, 980), day)
    assert plan.unplanned == () and plan.appointments["A3"] >= plan.appointments[again] + 240 >= 1200


def test_a_try_at_a_meal_is_not_held_back_by_doses():
    day = street(
        ("A0", 430, 450, by("Ann", at=430)),
        ("A1", 540, 570, by("Ann", at=540)),
        ("A2", 720, 750, by("Ann", at=720, min_gap=240, after_visit="A0")),
    )
    again, plan = tried_again("A1", 545.0, (800, 900), day)
    assert 800 <= plan.appointments[again] <= 900
