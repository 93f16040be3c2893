"""What has begun is no part of the search, and still counts. Each day here can be checked by hand."""

import subprocess
import sys
from dataclasses import replace
from unittest import mock

import pytest

from ras_desktop import planning
from ras_desktop.day import Rule, Shift, edits
from ras_desktop.day.told.promises import changes_to_tell
from ras_desktop.errors import UserError
from ras_desktop.planning import comparing, events
from ras_desktop.planning.rules.checking import broken_rules
from tests.builders import planned, with_carer, with_visit, without_visit
from tests.ras_desktop.planning.routes import at, by, sheets, street


def begun(day, plan):
    return set(planning.past_of(day, plan).appointments)


def test_the_past_can_be_asked_for_without_loading_numba():
    script = "import sys; from ras_desktop import planning; planning.past_of; print('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "False\n"


@pytest.mark.parametrize("limit", ["max_hours", "weekly_hours"])
def test_a_carer_who_runs_beyond_her_hours_keeps_her_visit_and_gets_no_more(limit):
    day = street(("A", 540, 540, by("Ann", at=540)), ("B", 720, 720, by("Ann", at=720)))
    day, plan = at(560.0, with_carer(day, "Ann", **{limit: 2}))
    assert planned(day, plan).carers_by_visit == {"A": ("Ann",), "B": ("Ann",)}
    new = planned(events.running_late(day, plan, "Ann", 680, "A"), plan)
    assert new.carers_by_visit == {"A": ("Ann",), "B": ("Bob",)}
    assert (new.stop_by_visit["A"].appointment, new.stop_by_visit["A"].end) == (540, 680)


def test_a_visit_for_two_has_not_begun_while_one_carer_is_held_up():
    day = street(
        ("A", 540, 540, by("Bob", at=540)), ("D", 600, 660, by("Ann", "Bob", at=600, carers_needed=2))
    )
    day, plan = at(605.0, day)
    assert begun(day, plan) == {"A", "D"}
    before, day = day, events.running_late(day, plan, "Bob", 640, "A")
    assert begun(day, plan) == {"A"}
    for new in (planning.refresh(day, plan, before), planned(day, plan)):
        assert set(new.carers_by_visit["D"]) == {"Ann", "Bob"}
        (change,) = changes_to_tell(day, new)
        assert (change.visit_id, change.waiting, change.planned.appointment) == ("D", True, 650)
    # Ann is at the door already, so she does not set out again.
    assert new.routes_by_carer["Ann"][0].leave == 590
    assert new.stops_of("Ann")[0].arrival == pytest.approx(600, abs=0.1)


def test_a_carer_who_falls_sick_finishes_a_visit_but_does_not_reach_the_next():
    day = street(("A", 540, 540, by("Ann", at=540)), ("B", 580, 640, by("Ann", at=580)))
    for now, kept in ((550.0, {"A"}), (575.0, {"A"}), (585.0, {"A", "B"})):
        later, plan = at(now, day)
        new = planned(edits.set_absent(later, "Ann", now), plan)
        assert {stop.visit_id for stop in new.stops_of("Ann")} == kept and new.unplanned == ()


def test_a_visit_whose_time_is_exactly_now_is_not_moved():
    day, plan = at(575.0, street(("A", 540, 540, by("Ann", at=540)), ("B", 540, 700, by("Ann", at=575))))
    day = with_visit(day, "A", duration=40)
    assert changes_to_tell(day, planned(day, plan)) == ()


def test_the_gap_from_a_visit_that_has_begun_holds_for_search_and_slots():
    day = street(("A1", 480, 480, by("Ann", at=480)), ("A2", 600, 900, {"min_gap": 240}))
    day, plan = at(500.0, day)
    assert planned(day, plan).appointments["A2"] >= 720
    assert min(slot.appointment for slot in planning.find_slots(day, plan, "A2")) >= 720
    too_soon = with_visit(day, "A2", latest=700)
    assert [left.rule for left in planned(too_soon, plan).unplanned] == [Rule.MIN_GAP]


def test_a_gap_that_it_is_too_late_to_mend_cancels_no_call():
    day = street(("A1", 480, 600, by("Ann", at=585)), ("A2", 690, 810, by("Ann", at=705, min_gap=240)))
    day, plan = at(590.0, day)
    new = planned(day, plan)
    assert changes_to_tell(day, new) == ()
    assert [broken.rule for broken in new.broken_rules] == [Rule.MIN_GAP]


@pytest.mark.parametrize("known", ["Ann", "Bob"])
def test_a_face_that_the_client_has_seen_today_is_preferred(known):
    other = "Bob" if known == "Ann" else "Ann"
    visits = (("A1", 480, 480, by(known, at=480)), ("B", 480, 480, by(other, at=480)))
    day = street(*visits, ("C", 520, 520, by(known, at=520)), ("A2", 700, 700, {}), minutes={("B", "A"): 8})
    day, plan = at(680.0, day)
    assert planned(day, plan).carers_by_visit["A2"] == (known,)


def test_an_urgent_visit_goes_to_whoever_is_near_and_free_by_then():
    visits = (("A", 540, 540, by("Ann", at=540)), ("B", 540, 540, by("Bob", at=540)), ("U", 560, 660, {}))
    day, plan = at(550.0, street(*visits, minutes={("A", "U"): 40, ("Office", "U"): 40}))
    stop = planned(day, plan).stops_of("Bob")[-1]
    assert (stop.visit_id, stop.appointment) == ("U", 580)


def test_the_clock_alone_changes_nothing_but_the_reason_for_a_closed_window():
    visits = (("A", 540, 540, by("Ann", at=540)), ("B", 545, 545, by("Ann", at=545)), ("C", 500, 550, {}))
    day, plan = at(400.0, with_carer(street(*visits), "Ann", break_minutes=30))
    new = planning.refresh(replace(day, now=560.0), plan, day)
    assert new.routes == plan.routes
    assert [left.rule for left in new.unplanned] == [Rule.TIME_PASSED]


def test_an_edit_leaves_the_other_carers_routes_exactly_as_they_were():
    visits = (("A", 540, 540, by("Ann", at=540)), ("B", 545, 545, by("Ann", at=545)))
    day, plan = at(550.0, street(*visits, ("C", 600, 700, by("Bob", at=600))))
    new = planning.refresh(with_visit(day, "C", duration=60), plan, day)
    assert new.routes_by_carer["Ann"] == plan.routes_by_carer["Ann"]


def test_nothing_can_be_put_before_the_visit_that_a_carer_is_on_the_way_to():
    day, plan = at(532.0, street(("A", 540, 540, by("Ann", at=540)), ("B", 500, 700, by("Ann", at=600))))
    with pytest.raises(UserError, match="on the way"):
        planning.set_time(day, plan, "B", 535)


def test_after_midnight_and_after_all_shifts_the_plan_stays():
    day = street(("A", 1400, 1400, by("Ann", at=1400)), ("B", 1480, 1600, by("Ann", at=1480)))
    for now in (1530.0, 2500.0):
        later, plan = at(now, with_carer(day, "Ann", start=1320, end=1800))
        assert sheets(planned(later, plan)) == sheets(plan)


def test_nobody_is_brought_forward_at_under_45_minutes_notice():
    """Ann takes over B, which is fixed at 11:00. A was promised 11:00 too, and cannot be later."""
    day = street(("A", 480, 660, by("Ann", at=660)), ("B", 660, 660, by("Bob", at=660)))
    times = {}
    for now in (560.0, 600.0):
        later, plan = at(now, day)
        times[now] = planned(edits.set_absent(later, "Bob", now), plan).stop_by_visit["A"].time_to_give
    assert 605 <= times[560.0] <= 625
    assert times[600.0] >= 645


def test_a_visit_is_moved_to_its_position_among_those_that_have_begun_too():
    own = (("A", 540, 540, by("Ann", at=540)), ("B", 600, 900, by("Ann", at=700)))
    day, plan = at(550.0, street(*own, ("C", 600, 900, by("Bob", at=700))))
    for position, order in ((1, "ACB"), (2, "ABC")):
        new = planning.move_visit(day, plan, "C", "Bob", "Ann", position)
        assert "".join(stop.visit_id for stop in new.stops_of("Ann")) == order


def test_a_missed_visit_can_be_given_to_a_carer_whose_next_one_has_begun():
    day, plan = at(610.0, street(("A", 600, 600, by("Ann", at=600)), ("B", 480, 500, {})))
    new = planning.give_to(day, plan, ["B"], "Ann")
    assert [stop.visit_id for stop in new.stops_of("Ann")] == ["A", "B"] and new.appointments["B"] >= 640


def test_a_missed_visit_is_not_put_into_a_shift_that_is_over():
    day = street(("A", 900, 900, by("Ann", at=900)), ("B", 480, 500, {}))
    day = with_carer(day, "Ann", shifts=(Shift(start=420, end=720), Shift(start=840, end=1320)))
    day, plan = at(910.0, day)
    (route,) = planning.move_visit(day, plan, "B", None, "Ann", 1).routes
    assert route.shift == 1 and [stop.visit_id for stop in route.stops] == ["A", "B"]


def test_splitting_a_shift_between_two_visits_that_have_begun_breaks_no_rule():
    before, plan = at(910.0, street(("A", 540, 540, by("Ann", at=540)), ("B", 900, 900, by("Ann", at=900))))
    day = with_carer(before, "Ann", shifts=(Shift(start=420, end=720), Shift(start=840, end=1320)))
    new = planning.refresh(day, plan, before)
    assert new.appointments == plan.appointments and new.broken_rules == ()


def test_a_carer_who_has_gone_by_the_time_that_the_client_is_given_breaks_a_rule():
    day, plan = at(500.0, street(("A", 600, 700, by("Ann", at=600))))
    day, (route,) = edits.set_absent(day, "Ann", 610), plan.routes
    assert broken_rules(day, plan) == ()
    late = replace(route, stops=(replace(route.stops[0], on_time=0.1, later_time=630.0),))
    assert [each.rule for each in broken_rules(day, replace(plan, routes=(late,)))] == [Rule.SHIFT]


def test_the_methods_are_compared_on_the_whole_route_with_what_has_begun():
    day, plan = at(550.0, street(("A", 540, 540, by("Ann", at=540)), ("B", 600, 700, by("Ann", at=600))))
    with mock.patch.dict(comparing.TITLES, {"tsp": "Shortest route"}, clear=True):
        (result,) = planning.compare_methods(day, plan, "Ann")
    assert sorted(result.visit_ids) == ["A", "B"]


def test_a_carer_whose_first_visit_is_off_leaves_for_the_second():
    day, plan = at(500.0, street(("A1", 600, 600, by("Ann", at=600)), ("B1", 700, 700, by("Ann", at=700))))
    assert [route.leave for route in plan.routes] == [590]
    new = planned(without_visit(day, "A1"), plan)
    assert [(route.carer, route.leave) for route in new.routes] == [("Ann", 690)]


def test_a_promise_outside_its_window_is_not_brought_forward_at_short_notice_either():
    """B fills the rest of the window of A, so the earliest time would be the cheapest."""
    day = street(("A", 420, 630, by("Ann", at=635)), ("B", 480, 480, by("Ann", at=480)), carers=("Ann",))
    later, plan = at(405.0, day)
    later = replace(later, settings=replace(later.settings, change_weight=0.0, rest_between_calls=0.0))
    later = with_visit(later, "B", duration=200.0)
    assert planned(later, plan).stop_by_visit["A"].appointment >= 450


def test_such_a_promise_gets_short_notice_rather_than_no_visit():
    later, plan = at(590.0, street(("A", 600, 900, by("Ann", at=800)), carers=("Ann",)))
    later = edits.set_absent(with_visit(later, "A", latest=720.0), "Ann", 630.0)
    assert planned(later, plan).appointments["A"] < 630


def test_a_visit_that_is_left_out_anyway_takes_nobodys_notice():
    own = (
        ("A", 420, 630, by("Ann", at=635)),
        ("B", 480, 480, by("Ann", at=480)),
        ("C", 420, 630, by("Ann", at=700)),
    )
    later, plan = at(405.0, street(*own, carers=("Ann",)))
    later = replace(later, settings=replace(later.settings, change_weight=0.0, rest_between_calls=0.0))
    new = planned(with_visit(with_visit(later, "B", duration=200.0), "C", carers_needed=2), plan)
    assert [left.visit_id for left in new.unplanned] == ["C"] and new.appointments["A"] >= 450
