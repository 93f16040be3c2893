import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from benchmarks.team_simulation import broken_rules, crews_of, simulate
from solver.control import Limits
from solver.team.api import evaluate, fit_times, search
from solver.team.problem import BREAK, MAX_VISITS, Link, Shift, TeamProblem
from solver.team.search import cooling, searching
from solver.team.search.preparing import jobs_of
from tests.solver.team.cases import CARER, awkward_problem, call, on_a_line, ordinary_problem

BRIEFLY = Limits(iterations=400)


def orders(schedule):
    return [route.order for route in schedule.timetable]


def can_be_staffed(problem, index):
    visit = problem.visits[index]
    allowed = np.flatnonzero(np.isfinite(problem.assignment_cost[index]))
    crews = itertools.combinations(allowed, visit.carers_needed)
    return any(problem.skilled[index, crew].any() and set(visit.pinned_shifts) <= set(crew) for crew in crews)


@given(st.integers(0, 10_000), st.booleans(), st.randoms(use_true_random=False))
def test_awkward_days_keep_every_rule_from_any_start(seed, with_start, rng):
    problem = awkward_problem(seed)
    size = len(problem.visits)
    start = [tuple(rng.sample(range(BREAK, size), rng.randint(0, size))) for _ in problem.shifts]
    schedule = search(problem, BRIEFLY, seed, start if with_start else None)

    assert broken_rules(problem, schedule.timetable) == []
    assert evaluate(problem, schedule.timetable).cost == pytest.approx(schedule.cost)
    for figures in schedule.figures:
        assert 0 <= figures.overtime_chance <= 1
        assert all(0 <= stop.on_time <= 1 and min(stop.idle, stop.wait) >= 0 for stop in figures.stops)
    simulate(problem, schedule.timetable, runs=1)  # Raises on a deadlock.
    chained = {v for link in problem.links for v in (link.first, link.second)}
    for index in set(range(size)) - chained:
        assert (index in crews_of(schedule.timetable)) == can_be_staffed(problem, index)


@pytest.mark.parametrize("seed", [35, 38, 119, 268, 439, 454, 963])
def test_ties_among_double_visits_and_chains_lose_no_visit(seed):
    problem = awkward_problem(seed)
    schedule = search(problem, BRIEFLY, seed)
    assert broken_rules(problem, schedule.timetable) == []
    assert set(crews_of(schedule.timetable)) == set(jobs_of(problem).job["visit"]) - {BREAK}


@pytest.mark.parametrize("seed", range(3))
def test_finds_the_best_of_all_plans_for_a_tiny_day(seed):
    problem = ordinary_problem(5, 2, seed)
    costs = []
    for order, cut in itertools.product(itertools.permutations(range(5)), range(3)):
        schedule = (
            fit_times(problem, [order[:cut], order[cut:]]) if windows_allow(problem, order, cut) else None
        )
        costs += [schedule.cost] if schedule else []
    assert search(problem, Limits()).cost == pytest.approx(min(costs), rel=2e-3)


def windows_allow(problem, order, cut):
    pairs = [pair for route in (order[:cut], order[cut:]) for pair in itertools.combinations(route, 2)]
    return all(problem.visits[one].earliest <= problem.visits[other].latest for one, other in pairs)


@pytest.mark.parametrize("carers", [5, 14], ids=["drafts side by side", "districts"])
def test_the_plan_depends_on_seed_and_iterations_but_not_on_cores_or_slices(monkeypatch, carers):
    problem, limits = ordinary_problem(5 * carers, carers, doubles=0.1), Limits(iterations=1000)
    first = search(problem, limits, seed=4)
    monkeypatch.setattr(cooling, "core_count", lambda: 1)
    monkeypatch.setattr(cooling, "_SLICE_SECONDS", 1e-5)
    assert search(problem, limits, seed=4, progress=lambda _: None) == first
    assert search(problem, limits, seed=5) != first


def test_a_stop_keeps_the_best_plan_reported(monkeypatch):
    monkeypatch.setattr(searching, "_REPORT_SECONDS", 0.0)
    problem, seen = ordinary_problem(60, 7), []
    limits = Limits(seconds=600, stop=lambda: len(seen) >= 3)
    schedule = search(problem, limits, progress=lambda news: news.best and seen.append(news.best))
    assert [len(crews_of(each.timetable)) for each in (*seen, schedule)] == [60] * 4
    assert seen[0].cost > seen[1].cost > seen[2].cost > 0.99 * schedule.cost


def test_with_no_limit_the_search_ends_after_the_first_warm_cooling_that_gains_little(monkeypatch):
    gains = []

    def cool(population, *more):
        before, done = population.best_cost(), cooling.cool(population, *more)
        gains.append(1 - population.best_cost() / before)
        return done

    monkeypatch.setattr(searching, "cool", cool)
    search(ordinary_problem(14, 3), Limits())
    assert len(gains) >= 3 and gains[-1] < 0.003
    assert all(gain > 0.002 for gain in gains[2:-1])


def test_short_searches_build_on_a_good_start():
    problem = ordinary_problem(80, 9)
    first = schedule = search(problem, Limits(iterations=2000))
    for seed in (2, 3, 4):
        schedule = search(problem, Limits(iterations=1000), seed, schedule.timetable)
    assert schedule.cost < 0.995 * first.cost


def test_no_time_at_all_still_gives_a_complete_plan():
    problem = ordinary_problem(30, 4, doubles=0.2)
    schedule = search(problem, Limits(seconds=0))
    assert len(crews_of(schedule.timetable)) == 30
    assert broken_rules(problem, schedule.timetable) == []


def test_a_good_start_is_kept():
    problem = ordinary_problem(30, 4)
    good = search(problem, Limits(iterations=3000))
    assert orders(search(problem, Limits(iterations=0), start=orders(good))) == orders(good)
    assert search(problem, Limits(iterations=50), start=orders(good)).cost <= good.cost * 1.001


def test_a_start_with_a_deadlock_is_repaired():
    problem = on_a_line([call(1, carers_needed=2), call(2, carers_needed=2)], [CARER] * 2)
    one, other = orders(search(problem, Limits(iterations=0), start=[(0, 1), (1, 0)]))
    assert one == other


def test_an_overloaded_day_plans_everything_and_shows_it_as_waiting():
    schedule = search(on_a_line([call(1, 540, 540)] * 3), BRIEFLY)
    assert [stop.wait for stop in schedule.figures[0].stops] == [0, 30, 60]
    assert [stop.on_time for stop in schedule.figures[0].stops] == [1, 0, 0]


def test_of_a_contradictory_chain_the_most_visits_are_kept():
    chain = [
        call(1, 900, 900),
        call(1, 500, 520),
        call(1, 530, 600),
    ]
    _, order, times = search(on_a_line(chain, links=(Link(0, 1, 30), Link(1, 2, 45))), BRIEFLY).timetable[0]
    assert (order, times[1] - times[0]) == ((1, 2), 45)


def test_a_clients_order_holds_across_routes_and_over_an_impossible_visit():
    chain = [call(1, 600, 700), call(1), call(1)]
    skilled = np.array([[True, False], [False, False], [False, True]])
    crews = crews_of(
        search(
            on_a_line(chain, [CARER] * 2, skilled=skilled, links=(Link(0, 1, 40), Link(1, 2, 500))), BRIEFLY
        ).timetable
    )
    assert set(crews) == {0, 2}
    assert 40 <= crews[2][1] - crews[0][0] < 500


def test_one_skilled_carer_is_enough_and_a_pin_may_name_the_other():
    visit = call(1, carers_needed=2, pinned_shifts=(2,))
    problem = on_a_line([visit], [CARER] * 3, skilled=np.array([[False, True, False]]))
    assert orders(search(problem, BRIEFLY)) == [(), (0,), (0,)]


@pytest.mark.parametrize(("carer_cost", "continuity", "working"), [(0, 0, 2), (500, 0, 1), (0, 500, 1)])
def test_carer_cost_and_continuity_each_outweigh_a_long_idle_gap(carer_cost, continuity, working):
    visits = [call(1, 540, 540, client=0), call(1, 900, 900, client=0)]
    problem = on_a_line(visits, [replace(CARER, cost=carer_cost)] * 2, continuity_weight=continuity)
    schedule = search(problem, BRIEFLY)
    assert sum(map(bool, orders(schedule))) == working
    assert schedule.cost == pytest.approx(80 if working == 2 else 40 + 330 + carer_cost)


def test_a_carer_cost_empties_whole_routes():
    problem = ordinary_problem(30, 10)
    costly = replace(problem, shifts=tuple(replace(carer, cost=1000.0) for carer in problem.shifts))
    counts = [sum(map(bool, orders(search(p, Limits(iterations=3000))))) for p in (problem, costly)]
    assert counts[1] <= 3 < counts[0]


def test_homes_and_ways_of_travelling_decide_who_goes():
    carers = [Shift(0, 0, 480.0), Shift(7, 7, 480.0), Shift(5, 5, 480.0, mode=1)]
    assert orders(search(on_a_line([call(1), call(6)], carers), BRIEFLY)) == [(0,), (1,), ()]


def test_a_break_is_taken_in_its_window_and_is_no_idle_time():
    carer = replace(CARER, break_minutes=30.0, break_earliest=720.0, break_latest=730.0)
    schedule = search(on_a_line([call(1, 690, 690), call(1, 750, 750)], [carer]), BRIEFLY)
    assert schedule.timetable[0] == (680, (0, BREAK, 1), (690, 720, 750))
    assert schedule.cost == 40


@pytest.mark.parametrize("time", [540, 900])
def test_work_wholly_before_or_after_the_break_pays_nothing_for_it(time):
    carer = replace(CARER, break_minutes=30.0, break_earliest=720.0, break_latest=780.0)
    schedule = search(on_a_line([call(1, time, time)], [carer]), BRIEFLY)
    assert (schedule.timetable[0], schedule.cost) == ((time - 10, (0,), (time,)), 40)


def as_problem(instance, shift_end=math.inf):
    visits = tuple(
        call(
            j,
            mean=instance.service[j],
            variance=instance.service_scv[j] * instance.service[j] ** 2,
            wait_weight=w,
        )
        for j, w in enumerate(instance.wait_weights[1:], 1)
    )
    shape, weights = (len(visits), 1), (instance.travel_weight, instance.idle_weight)
    carers = (Shift(0, 0, 0.0, shift_end),)
    return TeamProblem(
        visits, carers, instance.distances[None], np.zeros(shape), np.ones(shape, bool), 0.15, *weights
    )


def test_one_carer_without_windows_gets_the_papers_answer():
    instance = replace(solver.generate_instance(7), distances_scv=0.15)
    paper, schedule = solver.solve(instance), search(as_problem(instance), Limits())
    leave, order, times = schedule.timetable[0]
    assert [visit + 1 for visit in order] == list(paper.tour)
    check = solver.evaluate(instance, paper.tour, np.diff([leave, *times]))
    assert paper.cost <= check.cost <= paper.cost * 1.003
    assert schedule.cost == pytest.approx(check.cost, rel=0.02)  # Gamma times, against phase-type legs.


def test_a_shift_that_ends_too_soon_tightens_the_papers_answer():
    instance = replace(solver.generate_instance(7), distances_scv=0.15)
    free = search(as_problem(instance), Limits())
    problem = as_problem(instance, free.figures[0].finish - 60)
    schedule = search(problem, Limits())
    assert schedule.cost < evaluate(problem, free.timetable).cost
    assert schedule.figures[0].finish < free.figures[0].finish


@pytest.mark.parametrize(("idle_weight", "wait_weight"), [(1, 3), (0, 3), (1, 0), (0, 0)])
def test_without_windows_the_day_neither_drifts_nor_starts_before_the_shift(idle_weight, wait_weight):
    visits = [call(n, variance=80.0, wait_weight=wait_weight, carers_needed=1 + n % 2) for n in range(1, 6)]
    problem = on_a_line(visits, [CARER] * 3, idle_weight=idle_weight, travel_scv=0.15)
    for leave, _, times in search(problem, Limits(iterations=4000)).timetable:
        assert all(480 <= leave <= time < 1000 for time in times)


def test_no_visits_and_no_carers():
    assert search(on_a_line([]), Limits()).timetable == ((480, (), ()),)
    assert search(on_a_line([call(1)], []), Limits()).timetable == ()


@pytest.mark.parametrize(
    ("visits", "message"),
    [
        ([call(1)] * (MAX_VISITS + 1), "at most 5,000 visits"),
        ([call(8)], "travel times"),
        ([call(1, carers_needed=3)], "one carer or two"),
    ],
)
def test_an_unusable_problem_is_refused(visits, message):
    with pytest.raises(ValueError, match=message):
        search(on_a_line(visits), BRIEFLY)
