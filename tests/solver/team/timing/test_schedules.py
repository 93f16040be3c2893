import math
from dataclasses import replace

import pytest
from scipy import stats

from benchmarks.team_simulation import broken_rules, probability_errors, simulate
from solver.control import Limits
from solver.team.api import evaluate, fit_times, search
from solver.team.problem import BREAK, Deadlock, Link, RouteTimes
from tests.solver.team.cases import CARER, awkward_problem, call, on_a_line, ordinary_problem

LUNCH = replace(CARER, break_minutes=30.0, break_earliest=720.0, break_latest=780.0)


def planned(problem):
    return search(problem, Limits(iterations=600))


def test_figures_of_certain_times_by_hand():
    problem = on_a_line([call(1), call(3)], [replace(CARER, shift_end=600.0)])
    schedule = evaluate(problem, (RouteTimes(500, (0, 1), (515, 545)),))
    first, second = schedule.figures[0].stops
    assert (first[:4], second[:4]) == ((10, 5, 0, 1), (20, 0, 20, 0))
    assert (first.arrival_range, second.start_range) == ((510, 510), (565, 565))
    assert schedule.figures[0][1:] == (30, 625, 25, 1)
    assert schedule.cost == 2 * 60 + 5 + 3 * 20 + 3 * 25


def test_an_exponential_journey_has_the_textbook_figures():
    problem = on_a_line([call(1)], travel_scv=1.0)
    stop = evaluate(problem, (RouteTimes(500, (0,), (510,)),)).figures[0].stops[0]
    assert (stop.wait, stop.idle, stop.on_time) == pytest.approx(
        (10 / math.e, 10 / math.e, 1 - math.exp(-2.5)), rel=1e-3
    )
    assert stop.arrival_range == pytest.approx(stats.expon(500, 10).interval(0.9), abs=0.3)
    assert stop.start_range == pytest.approx((510, stats.expon(500, 10).ppf(0.9)), abs=0.3)


def test_a_lone_appointment_is_the_newsvendors_quantile():
    leave, _, (time,) = fit_times(on_a_line([call(6)], travel_scv=0.25), [(0,)]).timetable[0]
    assert time - leave == round(stats.gamma(4, scale=15).ppf(3 / (3 + 1)))


def test_a_double_visit_starts_when_both_are_there_and_its_client_waits_once():
    problem = on_a_line([call(1, carers_needed=2)], [CARER] * 2)
    schedule = evaluate(problem, (RouteTimes(500, (0,), (515,)), RouteTimes(530, (0,), (515,))))
    assert [route.stops[0][1:3] for route in schedule.figures] == [(30, 25), (0, 25)]
    assert schedule.cost == 2 * 40 + 30 + 3 * 25


def together():
    """Two carers who are behind and work side by side, so that their delays are alike."""
    visits = [call(1 + n % 2, 540 + 30 * n, 560 + 30 * n, variance=200.0, carers_needed=2) for n in range(6)]
    return on_a_line(visits, [replace(CARER, shift_end=800.0)] * 2, travel_scv=0.15)


def with_lunch():
    problem = ordinary_problem(30, 3, step=5)
    return replace(problem, shifts=(replace(LUNCH, shift_end=990.0),) * 3)


@pytest.mark.parametrize(
    "problem",
    [
        ordinary_problem(12, 6),
        ordinary_problem(40, 3),
        ordinary_problem(30, 5, doubles=0.3),
        together(),
        with_lunch(),
    ],
    ids=["light", "overloaded", "doubles", "together", "breaks"],
)
def test_figures_agree_with_simulation(problem):
    schedule = planned(problem)
    outcome = simulate(problem, schedule.timetable)
    assert schedule.cost == pytest.approx(outcome.cost, rel=0.02)
    assert max(probability_errors(schedule, outcome).values()) < 3


@pytest.mark.parametrize(("step", "doubles"), [(1, 0.0), (5, 0.0), (5, 0.3)])
def test_no_single_time_can_be_moved_with_gain(step, doubles):
    problem = ordinary_problem(14, 3, doubles=doubles, step=step)
    best = fit_times(problem, [route.order for route in planned(problem).timetable])
    assert all(time % step == 0 for route in best.timetable for time in route.times)
    changes = []
    for sign in (1, -1):
        for visit in range(14):
            changes.append(
                tuple(
                    route._replace(
                        times=tuple(t + sign * step * (v == visit) for v, t in zip(*route[1:], strict=True))
                    )
                    for route in best.timetable
                )
            )
        for carer in range(3):
            changes.append(
                tuple(r._replace(leave=r.leave + sign * (c == carer)) for c, r in enumerate(best.timetable))
            )
    costs = [evaluate(problem, changed).cost for changed in changes if not broken_rules(problem, changed)]
    assert len(costs) > 15
    assert min(costs) > 0.9995 * best.cost  # Times are compared on fewer runs than the figures have.


def test_rounding_leaves_the_step_only_where_it_must():
    visits = [call(1, 541, 544), call(1, 560, 700), call(1, 600, 700)]
    times = fit_times(on_a_line(visits, step=15, links=(Link(1, 2, 42),)), [(0, 1, 2)]).timetable[0].times
    assert 541 <= times[0] <= 544
    assert times[1:] == (570, 615)


def test_latest_gives_way_to_an_order_that_contradicts_it():
    problem = on_a_line([call(1, 700, 720), call(1, 500, 520)])
    assert fit_times(problem, [(0, 1)]).timetable[0].times == (700, 700)


def test_a_clients_order_gives_way_to_a_route_that_reverses_it():
    problem = on_a_line([call(1, 540), call(1, 540)], links=(Link(0, 1, 60),))
    assert fit_times(problem, [(1, 0)]).timetable[0].times == (540, 570)


def test_a_circle_of_double_visits_is_a_deadlock():
    problem = on_a_line([call(1, carers_needed=2)] * 3, [CARER] * 3)
    with pytest.raises(Deadlock):
        fit_times(problem, [(0, 1), (1, 2), (2, 0)])


@pytest.mark.parametrize("orders", [[(0, 0)], [(1,)], [(0,), ()]])
def test_orders_that_do_not_fit_the_problem_are_refused(orders):
    with pytest.raises(ValueError, match="order"):
        fit_times(on_a_line([call(1)]), orders)


def test_only_the_named_carers_get_new_times():
    problem = ordinary_problem(20, 4, doubles=0.3)
    best = planned(problem).timetable
    late = tuple(
        r._replace(leave=min(r.leave + 9, r.times[0])) if carer < 2 else r for carer, r in enumerate(best)
    )
    after = fit_times(problem, [route.order for route in late], late, only={0})
    assert after.timetable[1:] == late[1:]
    assert after.cost < evaluate(problem, late).cost
    assert broken_rules(problem, after.timetable) == []


def test_a_kept_double_visit_stays_and_the_route_before_it_stays_in_order():
    problem = on_a_line([call(1, carers_needed=2), call(1, 700)], [CARER] * 2)
    keep = (RouteTimes(590, (0,), (600,)),) * 2
    assert fit_times(problem, [(1, 0), (0,)], keep, {0}).timetable[0].times == (600, 600)


def test_a_route_far_behind_agrees_with_simulation():
    problem = ordinary_problem(60, 1)
    schedule = search(problem, Limits(seconds=0))
    outcome = simulate(problem, schedule.timetable, runs=10_000)
    assert schedule.cost == pytest.approx(outcome.cost, rel=0.01)
    assert max(probability_errors(schedule, outcome).values()) < 3


def test_a_missing_break_goes_where_there_is_room():
    problem = on_a_line([call(1, time, time) for time in (670, 700, 730, 790, 820)], [LUNCH])
    assert fit_times(problem, [range(5)]).timetable[0][1:] == (
        (0, 1, 2, BREAK, 3, 4),
        (670, 700, 730, 760, 790, 820),
    )


def test_a_break_before_the_first_visit_holds_back_leaving():
    leave, order, times = fit_times(on_a_line([call(1, 755, 790)], [LUNCH]), [(0,)]).timetable[0]
    assert order == (BREAK, 0)
    assert 720 <= times[0] <= leave - 30


@pytest.mark.parametrize("seed", [24, 37, 38, 273, 403, 421])
def test_placing_a_break_pushes_no_visit_out_of_its_window(seed):
    problem = awkward_problem(seed)
    orders = [route.order for route in search(problem, Limits(iterations=400), seed).timetable]
    assert broken_rules(problem, fit_times(problem, orders).timetable) == []
