from dataclasses import replace

import pytest

from ras_desktop import planning
from ras_desktop.day import clock, edits
from ras_desktop.day.told.briefing import mark_briefed, route_changes
from ras_desktop.day.told.promises import ChangeKind, changes_to_tell, mark_promised
from ras_desktop.errors import UserError
from ras_desktop.planning import events
from ras_desktop.planning.rules.promised import hopeless
from tests.builders import altered, planned, small_day, with_carer, with_visit, without_visit
from tests.ras_desktop.planning.routes import changed_routes, told


def promised(seed=1, visits=20, carers=4):
    day = with_visit(small_day(visits, carers, seed), "V001", carers_needed=2)
    day = with_carer(day, "Carer 02", break_minutes=30, break_earliest=690, break_latest=780)
    plan = planned(day)
    return mark_promised(day, plan), plan


def test_planning_again_after_the_letters_changes_nothing_for_the_clients():
    day, plan = promised()
    assert changes_to_tell(day, planned(day, plan, seed=2)) == ()


def test_a_cancellation_concerns_that_client_alone():
    day, plan = promised()
    day = without_visit(day, "V002")
    changes = changes_to_tell(day, planned(day, plan))
    assert [(change.client.name, change.kind) for change in changes] == [("Client 002", ChangeKind.CANCELLED)]


def test_a_stand_in_takes_over_a_sick_carers_route_at_the_promised_times():
    day, plan = promised()
    sick = plan.routes[0]
    day = edits.put_carer(edits.set_absent(day, sick.carer, 0), replace(day.carers[0], name="Stand-in"))
    changes = changes_to_tell(day, planned(day, plan))
    assert {change.kind for change in changes} == {ChangeKind.CARER}
    assert {change.told.visit_id for change in changes} == {stop.visit_id for stop in sick.stops}


@pytest.mark.parametrize("seed", range(6))
def test_a_carer_falling_sick_leaves_the_past_alone_and_most_promises_standing(seed):
    day, plan = promised(seed)
    now, sick = 540.0 + 10 * seed, max(plan.routes, key=lambda route: len(route.stops)).carer
    day = replace(edits.set_absent(day, sick, now), now=now)
    new = planned(day, plan)
    for name, stop in plan.stop_by_visit.items():
        if stop.appointment < now:
            assert new.stop_by_visit[name].appointment == stop.appointment
            assert new.carers_by_visit[name] == plan.carers_by_visit[name]
        elif name in new.stop_by_visit:
            assert new.stop_by_visit[name].appointment >= now
            assert sick not in new.carers_by_visit[name]
    for route in plan.routes:
        if route.stops[0].appointment < now:
            assert new.routes_by_carer[route.carer][0].leave == route.leave
    assert sick not in new.routes_by_carer or new.routes_by_carer[sick][0].overtime < 0.01
    assert sick not in new.routes_by_carer or new.routes_by_carer[sick][0].rest is None
    assert all("has passed" in left.reason for left in new.unplanned)
    assert new.broken_rules == ()
    assert sum(change.kind is ChangeKind.TIME for change in changes_to_tell(day, new)) <= 4


def test_a_promise_that_cannot_hold_is_moved_rather_than_broken_in_silence():
    day = small_day(2, 2)
    day = replace(
        day, visits=tuple(replace(visit, duration=60, earliest=540, latest=540) for visit in day.visits)
    )
    plan = planned(day)
    day = mark_promised(day, plan)
    day = replace(day, visits=tuple(replace(visit, latest=720) for visit in day.visits))
    day = edits.set_absent(day, "Carer 01", 0)
    new = planned(day, plan)
    assert hopeless(day, new) == set()
    assert [(c.kind, c.told.carers) for c in changes_to_tell(day, new)] == [(ChangeKind.TIME, ("Carer 01",))]


def test_nobody_sets_out_for_an_urgent_visit_before_it_was_known():
    day, plan = promised(visits=8, carers=3)
    urgent = altered(day.visits[1], id="URGENT", client="Client 099", earliest=None, latest=790)
    urgent = altered(urgent, place=replace(urgent.place, latitude=52.2))
    day = replace(edits.put_visit(day, urgent), now=750.0)
    new = planned(day, plan)
    stop = new.stop_by_visit["URGENT"]
    assert stop.arrival >= 750 + stop.travel - 0.01
    assert changed_routes(plan, new) == set(new.carers_by_visit["URGENT"])
    assert [change.client.name for change in changes_to_tell(day, new)] == ["Client 099"]
    assert not planning.compare_methods(day, new, new.carers_by_visit["V002"][0])[0].refusal
    with pytest.raises(UserError, match="has begun"):
        planning.move_visit(day, new, "V002", None, "Carer 01", 99)


def test_a_carer_who_leaves_early_keeps_the_visits_before_then():
    day, plan = promised()
    route = max(plan.routes, key=lambda route: route.finish)
    new = planned(edits.set_absent(day, route.carer, 780), plan)
    kept = [stop.visit_id for stop in route.stops if stop.appointment < 780]
    assert [stop.visit_id for stop in new.routes_by_carer[route.carer][0].stops] == kept
    assert new.unplanned == ()


def one_route(letters=True):
    """Three clients, an hour apart, whose times are fixed and promised."""
    day = small_day(3, 1)
    visits = (
        replace(v, duration=30, earliest=540 + 60 * n, latest=540 + 60 * n) for n, v in enumerate(day.visits)
    )
    day = replace(day, visits=tuple(visits))
    plan = planned(day)
    return told(day, plan, letters), plan


@pytest.mark.parametrize("letters", [True, False])
def test_a_client_whose_carer_is_late_is_waiting_and_heads_the_call_list(letters):
    day, plan = one_route(letters)
    day = events.running_late(replace(day, now=610.0), plan, "Carer 01", 640, "V001")
    new = planned(day, plan)
    first, *others = changes_to_tell(day, new)
    assert (first.visit_id, first.waiting, first.outside_window) == ("V002", True, True)
    assert 640 < first.planned.appointment <= 640 + new.stop_by_visit["V002"].travel + 10
    assert [change.visit_id for change in others] == ["V003"]
    (route,) = route_changes(day, new)
    assert f"Client 002 from 10:00 to {clock(first.planned.appointment)}" in route.description

    rung = mark_promised(day, new, {first.client.key}, by_telephone=True)
    assert changes_to_tell(rung, new) == tuple(others)
    assert [change.visit_id for change in changes_to_tell(rung, planned(rung, new))] == ["V003"]


def test_a_carer_who_oversleeps_has_begun_nothing():
    day, plan = one_route()
    day = events.running_late(replace(day, now=545.0), plan, "Carer 01", 570)
    new = planned(day, plan)
    assert new.routes[0].leave >= 570 and changes_to_tell(day, new)[0].waiting


def test_after_no_answer_the_carer_goes_on_and_the_other_try_takes_over_the_gap():
    day, plan = one_route()
    day = with_visit(day, "V003", after_visit="V001", min_gap=100, earliest=660, latest=900)
    day = events.no_answer(replace(day, now=545.0), plan, "V001", (700, 760))
    new = planned(day, plan)
    assert new.stop_by_visit["V001"].end == pytest.approx(545, abs=1)
    assert new.stop_by_visit["V003"].appointment >= new.stop_by_visit[day.visits[-1].id].appointment + 100


def test_nobody_is_given_a_time_with_less_than_an_even_chance():
    day = small_day(2, 2)
    day = replace(day, visits=tuple(replace(v, duration=45, earliest=630, latest=630) for v in day.visits))
    plan = planned(day)
    day = edits.set_absent(mark_promised(day, plan), "Carer 01", 0)
    new = planned(day, plan)
    first, second = new.routes[0].stops
    assert first.time_to_give == 630 and second.time_to_give >= 675
    assert any("outside the window" in change.description for change in changes_to_tell(day, new))


@pytest.mark.parametrize("carer_first", [True, False])
def test_without_letters_a_waiting_client_stays_on_the_call_list_until_rung(carer_first):
    day, plan = one_route(letters=False)
    day = edits.set_absent(replace(day, now=610.0), "Carer 01", 590)
    new = planned(day, plan)
    day = mark_briefed(day, new) if carer_first else day
    waiting, later = changes_to_tell(day, new)
    assert (waiting.visit_id, waiting.kind, waiting.waiting) == ("V002", ChangeKind.CANCELLED, True)
    assert (later.visit_id, later.kind, later.waiting) == ("V003", ChangeKind.CANCELLED, False)
    assert changes_to_tell(mark_promised(day, new, {waiting.client.key}, by_telephone=True), new) == (later,)
