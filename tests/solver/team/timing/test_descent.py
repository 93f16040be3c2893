"""The times that the descent finds under links, usual times and traffic."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.team_simulation import broken_rules, crews_of, probability_errors, simulate
from solver.team.problem import Deadlock, Link, Traffic
from solver.team.timing.schedules import fit_times, fixed_times
from solver.team.timing.timing import Timing
from tests.solver.team.cases import CARER, call, on_a_line
from tests.solver.team.timing.linked_days import linked_day


def appointments(timetable):
    return {visit: min(crew.values()) for visit, crew in crews_of(timetable).items()}


@pytest.mark.parametrize("gap", [0, 10])
def test_visits_at_a_fixed_gap_in_three_routes_shift_together(gap):
    visits = [call(1, 500, 800), call(1, 500, 800), call(1, 500, 800, usual=(700.0, 700.0))]
    links = (Link(0, 1, gap, gap), Link(1, 2, gap, gap))
    problem = on_a_line(visits, [CARER] * 3, links=links, usual_weight=1.0, step=5)
    schedule = fit_times(problem, [(0,), (1,), (2,)])
    assert appointments(schedule.timetable) == {0: 700 - 2 * gap, 1: 700 - gap, 2: 700}
    assert schedule.cost == 3 * 40


def test_a_journey_waits_for_the_end_of_the_peak():
    problem = on_a_line([call(3, 540, 700)], traffic=Traffic((480.0, 600.0), (2.0, 1.0)))
    assert fit_times(problem, [(0,)]).figures[0].stops[0].travel == pytest.approx(30)


@pytest.mark.parametrize(("sure", "least", "most"), [(False, 0.0, 0.85), (True, 0.94, 0.98)])
def test_a_sure_gap_holds_nineteen_times_in_twenty(sure, least, most):
    visits = [call(1, 540, 540, variance=200.0), call(2), call(2), call(3, 600, 600)]
    problem = on_a_line(visits, [CARER] * 2, travel_scv=0.15, links=(Link(1, 2, 240, sure=sure),))
    schedule = fit_times(problem, [(0, 1), (3, 2)])
    starts = simulate(problem, schedule.timetable).starts
    assert schedule.gap_chances[0] == pytest.approx((starts[1, 1] - starts[0, 1] >= 240).mean(), abs=0.015)
    assert least < schedule.gap_chances[0] < most


@settings(max_examples=20)
@given(st.integers(0, 10_000))
def test_times_keep_every_rule_where_the_orders_allow(seed):
    problem, possible = linked_day(seed, size=9)
    timing = Timing(problem, {shift: route.order for shift, route in enumerate(possible)}, {}, {})
    before = timing.objective()
    timing.improve(most_legs=5000)
    routes, _ = timing.outcome()
    timetable = tuple(routes.get(shift, route) for shift, route in enumerate(possible))
    times = appointments(timetable)
    assert broken_rules(problem, timetable) == []
    assert all(
        link.min_gap <= times[link.second] - times[link.first] <= link.max_gap for link in problem.links
    )
    afresh = Timing(problem, timing.orders, *fixed_times(timetable, timing.orders))
    assert before + 1e-6 >= timing.objective() == pytest.approx(afresh.objective())


@settings(max_examples=20)
@given(st.integers(0, 10_000))
def test_any_orders_get_rising_times_and_kept_routes_stay(seed):
    problem, possible = linked_day(seed, size=7)
    orders = [random.Random(seed).sample(route.order, len(route.order)) for route in possible[:2]]
    try:
        schedule = fit_times(problem, [*orders, possible[2].order, possible[3].order], possible, {0, 1})
    except Deadlock:
        return
    assert schedule.timetable[2:] == possible[2:]
    kept = appointments(possible[2:])
    for route in schedule.timetable[:2]:
        if (own := [kept[visit] for visit in route.order if visit in kept]) == sorted(own):
            assert list(route.times) == sorted(route.times)


@pytest.mark.parametrize("seed", range(3))
def test_figures_of_overloaded_days_with_every_rule_agree_with_simulation(seed):
    problem, timetable = linked_day(seed, size=36)
    problem = replace(problem, links=tuple(link._replace(sure=False) for link in problem.links))
    schedule = fit_times(problem, [route.order for route in timetable], timetable, ())
    outcome = simulate(problem, schedule.timetable, runs=10_000)
    assert schedule.cost == pytest.approx(outcome.cost, rel=0.01)
    assert max(probability_errors(schedule, outcome).values()) < 3
