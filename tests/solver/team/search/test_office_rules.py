"""The rules of a real office, through the whole search."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.team_simulation import broken_rules, crews_of, simulate
from solver.control import Limits
from solver.team.api import search
from solver.team.problem import BREAK, HERE, Link, RouteTimes, Shift, Traffic
from solver.team.rules import workloads
from tests.solver.team.cases import CARER, awkward_office, call, on_a_line, ordinary_problem

BRIEFLY = Limits(iterations=400)


def planned(problem, limits=BRIEFLY, start=None):
    schedule = search(problem, limits, start=start)
    assert broken_rules(problem, schedule.timetable) == []
    return schedule


def orders(schedule):
    return [route.order for route in schedule.timetable]


def appointments(schedule):
    return {visit: min(crew.values()) for visit, crew in crews_of(schedule.timetable).items()}


@given(st.integers(0, 10_000), st.booleans(), st.randoms(use_true_random=False))
def test_awkward_offices_keep_every_rule_from_any_start(seed, with_start, rng):
    problem = awkward_office(seed)
    size = len(problem.visits)
    start = [tuple(rng.sample(range(BREAK, size), rng.randint(0, size))) for _ in problem.shifts]
    schedule = planned(problem, Limits(iterations=200), start if with_start else None)
    simulate(problem, schedule.timetable, runs=1)  # Raises on a deadlock.


def split_shifts(cost=0.0):
    """Carer 0 works mornings and evenings. Carer 1, who lives closer to place 2, works evenings."""
    morning = Shift(0, 0, 480.0, 720.0, cost=cost, carer=0, last_appointment=1079.0)
    return [morning, Shift(0, 0, 1080.0, cost=cost, carer=0), Shift(1, 1, 1080.0, cost=cost, carer=1)]


@pytest.mark.parametrize(("carer_cost", "continuity", "evening"), [(0, 0, 2), (100, 0, 1), (0, 100, 1)])
def test_two_shifts_of_one_carer_are_one_face_and_one_cost(carer_cost, continuity, evening):
    visits = [call(2, 540, 540, client=0), call(2, 1140, 1140, client=0)]
    schedule = planned(on_a_line(visits, split_shifts(carer_cost), continuity_weight=continuity))
    assert [list(crew) for crew in crews_of(schedule.timetable).values()] == [[0], [evening]]


def test_one_carer_never_takes_both_seats_of_a_visit():
    problem = on_a_line([call(1, 1000, 1200, carers_needed=2)], split_shifts()[:2])
    assert orders(planned(problem)) == [(), ()]


@pytest.mark.parametrize("idle_weight", [0.0, 1.0])
def test_a_second_carer_comes_for_part_of_a_visit_and_the_two_move_together(idle_weight):
    visits = [call(1, 500, 800, mean=45.0), call(1, 500, 800, mean=20.0), call(1, 500, 500, mean=120.0)]
    problem = on_a_line(visits, [CARER] * 2, links=(Link(0, 1, 10, 10),), idle_weight=idle_weight)
    schedule = planned(problem)
    assert appointments(schedule)[0] >= 610
    assert schedule.cost == 80


@pytest.mark.parametrize("idle_weight", [0.0, 1.0])
def test_three_visits_that_start_together_get_three_carers(idle_weight):
    links = (Link(0, 1, 0, 0), Link(0, 2, 0, 0))
    problem = on_a_line([call(1, 540, 600)] * 3, [CARER] * 3, links=links, idle_weight=idle_weight)
    assert sorted(orders(planned(problem))) == [(0,), (1,), (2,)]


def test_a_greatest_gap_holds_within_one_route():
    visits = [call(1, 560, 900), call(1, 560, 900), call(1, 600, 600, mean=200.0)]
    schedule = planned(on_a_line(visits, links=(Link(0, 1, 30, 40),)))
    assert (orders(schedule), schedule.cost) == ([(2, 0, 1)], 40)


def test_a_sure_gap_gets_the_first_visit_a_punctual_carer():
    visits = [call(1, 540, 540, mean=60.0, variance=400.0), call(1, 600, 600), call(1, 840, 840)]
    skilled = np.array([[True, False, False], [True, True, False], [False, False, True]])
    for sure, expected in ((False, (0, 1)), (True, (0,))):
        problem = on_a_line(visits, [CARER] * 3, skilled=skilled, links=(Link(1, 2, 240, sure=sure),))
        assert orders(planned(problem))[0] == expected


def test_a_meeting_holds_its_carer_and_is_no_reason_for_the_carer_cost():
    meeting = call(HERE, 540, 540, mean=60.0, duty=True, pinned_shifts=(0,))
    shifts = [replace(CARER, cost=50.0), Shift(2, 2, 480.0, cost=50.0)]
    schedule = planned(on_a_line([meeting, call(1, 560, 560)], shifts))
    assert (orders(schedule), schedule.cost) == ([(0,), (1,)], 90)


def test_what_exceeds_the_max_workload_stays_unplanned_and_the_urgent_goes_first():
    visits = [call(1), call(1, wait_weight=9.0), call(1), call(1, pinned_shifts=(0,))]
    schedule = planned(on_a_line(visits, max_workload=np.array([80.0])))
    assert set(appointments(schedule)) == {1, 3}


def test_room_is_made_for_a_visit_that_the_first_plan_left_out():
    visits = [call(0, mean=mean) for mean in (30.0, 30.0, 70.0, 70.0)]
    problem = on_a_line(visits, [CARER] * 2, max_workload=np.array([100.0, 100.0]))
    assert len(appointments(planned(problem, start=[(0, 1), (2,)]))) == 4


def test_the_max_workload_holds_in_traffic():
    traffic = Traffic((480.0, 600.0), (2.0, 2.0))
    for limit, count in ((69.0, 0), (70.0, 1)):
        problem = on_a_line([call(1)], traffic=traffic, max_workload=np.array([limit]))
        assert len(appointments(planned(problem))) == count


def test_fairness_evens_out_a_light_day():
    light = ordinary_problem(9, 3, seed=2)
    spreads = []
    for problem in (light, replace(light, fairness_weight=1.0)):
        minutes = workloads(problem, dict(enumerate(orders(planned(problem, Limits(iterations=1500))))))
        spreads.append(minutes.min() / minutes.max())
    assert spreads[0] < 0.8 <= spreads[1]


def test_a_face_cost_and_usual_times_steer_carers_and_order():
    visits = [call(1, client=0, usual=(700.0, 700.0)), call(1, client=0, usual=(670.0, 670.0))]
    problem = on_a_line(visits, [CARER] * 2, face_cost=np.array([[25.0, 5.0]]), usual_weight=1.0)
    schedule = planned(problem)
    assert (schedule.timetable[1], schedule.cost) == ((660, (1, 0), (670, 700)), 45)


def test_in_the_rush_hour_the_cyclist_goes():
    shifts = [CARER, Shift(2, 2, 480.0, mode=1)]
    traffic = Traffic((480.0, 700.0, 720.0), (4.0, 4.0, 1.0))
    visits = [call(1, 540, 540), call(1, 1200, 1200)]
    assert orders(planned(on_a_line(visits, shifts, traffic=traffic))) == [(1,), (0,)]


def far_from_home(max_changes):
    """Carer 1 does four visits, of which the first three lie ever closer to the idle carers' homes."""
    visits = [call(place, 600 + 200 * place, 600 + 200 * place) for place in (0, 1, 2, 7)]
    shifts = [Shift(0, 0, 480.0), Shift(7, 7, 480.0), Shift(1, 1, 480.0), Shift(2, 2, 480.0)]
    current = np.array([[False, True, False, False]] * 4)
    return on_a_line(visits, shifts, current=current, max_changes=max_changes)


@pytest.mark.parametrize("start", [None, [(), (3, 2, 1, 0), (), ()], [(0,), (3,), (1,), (2,)]])
@pytest.mark.parametrize(("max_changes", "kept"), [(0, (0, 1, 2, 3)), (1, (0, 1, 2)), (4, (3,))])
def test_the_changes_allowed_go_to_the_visits_that_gain_most(start, max_changes, kept):
    assert orders(planned(far_from_home(max_changes), Limits(iterations=1500), start))[1] == kept


def test_a_change_that_the_rules_force_is_made_and_counts():
    problem = far_from_home(1)
    problem.assignment_cost[0, 1] = math.inf
    for max_changes in (0, 1):
        assert orders(planned(replace(problem, max_changes=max_changes)))[:2] == [(0,), (1, 2, 3)]


def test_a_start_with_times_that_overlap_and_break_a_link_keeps_its_carers():
    visits = [call(1, 540, 700), call(2, 540, 700), call(1, 540, 700)]
    problem = on_a_line(visits, [CARER] * 3, links=(Link(0, 2, 120),))
    start = [RouteTimes(480, (0, 1), (540, 540)), RouteTimes(480, (), ()), RouteTimes(480, (2,), (560,))]
    assert orders(planned(problem, Limits(iterations=0), start)) == [(0, 1), (), (2,)]
