"""The kernels of the evaluation, and the figures of given times."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from solver.team.problem import HERE, Deadlock, Link, RouteTimes, Traffic
from solver.team.timing.evaluation import BEND, shortfall, traffic_factors
from solver.team.timing.figures import share_within
from solver.team.timing.schedules import evaluate
from tests.solver.team.cases import CARER, call, on_a_line

FREE = RouteTimes(480, (), ())
PEAK = Traffic((500.0, 600.0), (1.0, 3.0))


def samples(*values):
    return np.array(values, np.float32)


def test_traffic_factors_are_linear_between_the_bends_and_level_outside():
    bends = np.array([(499, 1, 0), (500, 1, 0.02), (600, 3, -0.01), (700, 2, 0)], BEND)
    factors = samples(0, 0, 0, 0)
    assert traffic_factors(bends, 450.0, samples(0, 100, 200, 900), factors) == pytest.approx(7.5 / 4)
    assert factors == pytest.approx([1, 2, 2.5, 2], abs=1e-5)


@pytest.mark.parametrize(("margin", "missing"), [(0.0, 95), (90.0, 5), (95.0, 0), (200.0, 0)])
def test_shortfall_reaches_to_the_95th_of_a_hundred(margin, missing):
    assert shortfall(samples(*range(1, 101)), margin) == pytest.approx(missing, abs=0.1)


def test_share_within_counts_no_start_as_early():
    assert share_within(samples(-9, 4, 6, 30), samples(-20, -20, 0, 26), 5.0) == 0.75


def test_traffic_counts_from_the_actual_setting_out_and_only_for_its_modes():
    problem = on_a_line([call(1, mean=40.0)] * 2, [CARER, replace(CARER, mode=1)], traffic=PEAK)
    car, foot = evaluate(problem, (RouteTimes(500, (0,), (500,)), RouteTimes(500, (1,), (500,)))).figures
    assert (car.stops[0].travel, car.travel_back, car.finish) == pytest.approx((10, 20, 570), abs=1e-3)
    assert (foot.stops[0].travel, foot.travel_back) == (30, 30)


def test_after_a_visit_that_may_be_cancelled_the_next_is_punctual_or_very_late():
    problem = on_a_line([call(1, mean=60.0, cancellation_chance=0.25), call(1)])
    stop = evaluate(problem, (RouteTimes(490, (0, 1), (500, 520)),)).figures[0].stops[1]
    assert (stop.on_time, stop.wait, stop.idle, stop.median_start) == pytest.approx((0.25, 30, 5, 560))


def test_a_gap_is_kept_as_often_as_the_first_visit_starts_soon_enough():
    links = (Link(0, 1, 100), Link(1, 2, 100))
    problem = on_a_line([call(1), call(0), call(0)], [CARER] * 2, travel_scv=1.0, links=links)
    chances = evaluate(problem, (RouteTimes(490, (0,), (500,)), RouteTimes(605, (1,), (605,)))).gap_chances
    assert chances == pytest.approx((stats.expon(scale=10).cdf(15), 1), abs=1e-3)


@pytest.mark.parametrize(("second_time", "waits"), [(510, [20, 20]), (511, [0, 19])])
def test_visits_that_start_together_wait_for_each_other_if_given_one_time(second_time, waits):
    problem = on_a_line([call(1), call(1)], [CARER] * 2, links=(Link(0, 1, 0, 0),))
    schedule = evaluate(problem, (RouteTimes(500, (0,), (510,)), RouteTimes(520, (1,), (second_time,))))
    assert [route.stops[0].wait for route in schedule.figures] == waits


def test_only_a_true_circle_is_a_deadlock():
    problem = on_a_line([call(1)] * 4, [CARER] * 2, links=(Link(0, 1, 0, 0), Link(2, 3, 0, 0)))
    with pytest.raises(Deadlock):
        evaluate(problem, (RouteTimes(480, (0, 2), (500, 500)), RouteTimes(480, (3, 1), (500, 500))))
    one_carer = evaluate(problem, (RouteTimes(490, (3, 1, 0, 2), (500,) * 4), FREE))
    assert [stop.wait for stop in one_carer.figures[0].stops] == [0, 30, 60, 90]


def test_a_plan_is_taken_as_it_is_whatever_it_breaks():
    visits = [call(1, 700, 710), call(1, carers_needed=2), call(1)]
    problem = on_a_line(visits, [CARER] * 2, links=(Link(0, 1, 240, 250),))
    timetable = (RouteTimes(400, (1, 0, 2), (500, 510, 505)), FREE)
    schedule = evaluate(problem, timetable)
    assert schedule.timetable == timetable
    assert ([stop.wait for stop in schedule.figures[0].stops], schedule.gap_chances) == ([0, 20, 55], (0,))


def test_a_duty_here_takes_time_but_no_journey_and_costs_no_carer():
    problem = on_a_line([call(3), call(HERE, duty=True), call(2)], [replace(CARER, cost=500.0)])
    stops = evaluate(problem, (RouteTimes(470, (0, 1, 2), (500, 520, 570)),)).figures[0].stops
    assert [(stop.travel, stop.wait) for stop in stops] == [(30, 0), (0, 10), (10, 0)]
    assert evaluate(problem, (RouteTimes(500, (1,), (500,)),)).cost == 0


def test_two_shifts_of_one_carer_are_one_face_and_one_cost_with_nothing_between():
    shifts = [replace(CARER, cost=100.0, carer=0, shift_start=start) for start in (480.0, 900.0)]
    faces = np.array([[7.0]])
    problem = on_a_line([call(0, client=0)] * 2, shifts, continuity_weight=50.0, face_cost=faces)
    assert evaluate(problem, (RouteTimes(500, (0,), (500,)), RouteTimes(900, (1,), (900,)))).cost == 107


def test_unusual_times_and_unfairness_have_their_prices():
    visit = call(0, mean=120.0, usual=(520.0, 530.0))
    problem = on_a_line([visit], [CARER] * 2, usual_weight=0.5, fairness_weight=2.0)
    assert evaluate(problem, (RouteTimes(500, (0,), (500,)), FREE)).cost == pytest.approx(10 + 2 * (60 + 60))


def test_a_change_to_one_route_leaves_the_figures_of_another():
    problem = on_a_line([call(n, variance=80.0) for n in (1, 2, 3, 4)], [CARER] * 2, travel_scv=0.15)
    other = RouteTimes(480, (2, 3), (510, 550))
    full, less = (evaluate(problem, (route, other)) for route in (RouteTimes(480, (0, 1), (490, 530)), FREE))
    assert full.figures[1] == less.figures[1]
