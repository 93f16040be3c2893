import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from benchmarks.paper.accuracy import BATCH_ORDERS, batch_costs
from solver.heavy_traffic import heavy_traffic, hybrid_cost
from tests.solver.dense import dense_evaluation
from tests.solver.instances import awkward, in_order, line, seeds


def test_every_figure_agrees_with_the_reference_evaluations(shared):
    cases = [json.loads(row) for row in (shared / "paper/evaluations.jsonl").read_text("utf-8").splitlines()]
    assert len(cases) == 16
    for case in cases:
        instance = solver.read_instance(
            shared / f"paper/instances/{case['instance']}.json", case["travel_weight"]
        )
        gaps, cost = heavy_traffic(instance, case["tour"])
        result = solver.evaluate(instance, case["tour"], gaps)
        for name, value in {
            "heavy_traffic_gaps": gaps,
            "heavy_traffic_cost": cost,
            "idle": result.idle,
            "wait": result.wait,
            "hybrid_cost": hybrid_cost(instance, case["tour"]),
            "optimal_cost": solver.optimal_schedule(instance, case["tour"]).cost,
        }.items():
            assert value == pytest.approx(case[name], rel=1e-6), (case["instance"], name)


@given(st.integers(1, 6), st.sampled_from(["low", "high"]), seeds)
def test_evaluation_agrees_with_dense_theorem_1(clients, scv, seed):
    instance, rng = solver.generate_instance(clients, scv, 0.5, seed), np.random.default_rng(seed)
    tour, gaps = rng.permutation(clients) + 1, rng.choice([0, 1, 50, 100, 200, 5000], clients)
    cost, idle, wait = dense_evaluation(instance, tour, gaps)
    result = solver.evaluate(instance, tour, gaps)
    assert result.cost == pytest.approx(cost, rel=1e-7)
    assert result.idle == pytest.approx(idle, rel=1e-6, abs=1e-6)
    assert result.wait == pytest.approx(wait, rel=1e-6, abs=1e-6)


def test_a_short_call_beside_a_long_one_is_exact_too():
    instance, gaps = line([240, 2, 240, 2], [1.0, 0.15, 0.3, 10]), [200, 300, 250, 30]
    expected = dense_evaluation(instance, [1, 2, 3, 4], gaps)[2]
    assert solver.evaluate(instance, [1, 2, 3, 4], gaps).wait == pytest.approx(expected, rel=1e-6)


def test_fixed_times_follow_the_lindley_recursion_by_hand():
    result = solver.evaluate(line([10, 30, 20, 0], 0.0), [1, 2, 3, 4], [4, 31, 40, 0])
    assert result.wait.tolist() == [6, 5, 0, 0]
    assert result.idle.tolist() == [0, 0, 15, 0]
    assert result.cost == 3 * 11 + 15


def test_fixed_times_are_scheduled_without_slack():
    result = solver.optimal_schedule(line([10, 30, 0, 20], 0.0), [1, 2, 3, 4])
    assert (result.cost, result.gaps.tolist()) == (0, [10, 30, 0, 20])


def test_one_exponential_leg_has_the_newsvendors_gap():
    result = solver.optimal_schedule(line([20], 1.0, wait_weights=3.0), [1])
    assert result.gaps == pytest.approx([20 * math.log(4)], rel=1e-4)
    assert result.cost == pytest.approx(20 * math.log(4))


@pytest.mark.parametrize(
    "weights", [{"wait_weights": 0.0}, {"idle_weight": 0.0}, {"wait_weights": 0, "idle_weight": 0}]
)
def test_with_a_weight_of_zero_the_schedule_costs_nothing(weights):
    result = solver.optimal_schedule(line([20, 45, 5], [0.15, 2.0, 0.0], **weights), [1, 2, 3])
    assert result.cost == pytest.approx(0, abs=1e-4)
    assert np.isfinite(result.gaps).all()


def test_a_huge_gap_is_all_idle():
    result = solver.evaluate(line([240, 2, 30], [10, 0.05, 0.3]), [1, 2, 3], [0, 1e12, 0])
    assert result.wait == pytest.approx([240, 0, 30])
    assert result.idle == pytest.approx([0, 1e12 - 242, 0], abs=1e-3)


def test_no_visits_cost_nothing():
    instance = solver.generate_instance(0)
    assert solver.evaluate(instance, [], []).cost == solver.optimal_schedule(instance, []).cost == 0


@given(st.integers(1, 7), seeds)
def test_moving_appointments_never_improves_an_optimal_schedule(clients, seed):
    instance = awkward(clients, seed)
    tour = in_order(instance)
    best = solver.optimal_schedule(instance, tour)
    for one, later in zip(np.eye(clients), np.eye(clients, k=1), strict=True):
        for step in (-2 * one, 0.1 * one, 3 * (one - later), 0.1 * (later - one)):
            cost = solver.evaluate(instance, tour, np.maximum(best.gaps + step, 0)).cost
            assert cost >= best.cost * (1 - 1e-7) - 1e-3 * (instance.idle_weight == 0) - 1e-6


@pytest.mark.parametrize("factor", [1e-3, 60])
def test_the_unit_of_time_does_not_matter(factor):
    means, scvs = np.array([10, 2, 240, 30]), [0.15, 0.001, 3, 0]
    costs = [
        solver.optimal_schedule(line(means * each, scvs), [1, 2, 3, 4]).cost / each for each in (1, factor)
    ]
    assert costs[0] == pytest.approx(costs[1])


@pytest.mark.parametrize(
    "tour", [[1, 2], [1, 2, 2], [0, 1, 2], [1, 2, 4], [1, 2, 3.5], [[1, 2, 3]], [1, [2], 3], "123", None]
)
def test_what_is_not_a_tour_is_refused(tour):
    instance = solver.generate_instance(3)
    with pytest.raises(ValueError, match="clients 1 to 3 once"):
        solver.evaluate(instance, tour, [1, 2, 3])
    with pytest.raises(ValueError, match="clients 1 to 3 once"):
        solver.optimal_schedule(instance, tour)


@pytest.mark.parametrize(
    "gaps", [[1, 2], [1, 2, -1], [1, 2, math.nan], [1, 2, math.inf], [1, 2, "x"], 5, None]
)
def test_unusable_gaps_are_refused(gaps):
    with pytest.raises(ValueError, match="3 finite numbers"):
        solver.evaluate(solver.generate_instance(3), [1, 2, 3], gaps)


def test_appendix_d_ranks_the_orders_of_batches_as_the_paper_does():
    for costs in np.transpose([batch_costs(order) for order in BATCH_ORDERS]):
        assert (np.diff(costs) < 0).all()
