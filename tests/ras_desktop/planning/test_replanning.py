from dataclasses import replace

import pytest

from ras_desktop import planning
from ras_desktop.day import edits
from ras_desktop.day.briefing import changed_routes
from ras_desktop.day.promises import ChangeKind, changes_to_tell, mark_promised
from ras_desktop.errors import UserError
from ras_desktop.planning.rules.promised import hopeless
from tests.builders import altered, planned, small_day, with_carer, with_visit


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
    day = edits.remove_visit(day, "V002")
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
    assert set(changed_routes(plan, new)) == set(new.carers_by_visit["URGENT"])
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
