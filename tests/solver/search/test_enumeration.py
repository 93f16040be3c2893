import itertools

import numpy as np
import pytest

import solver
from solver import algorithms
from tests.solver.instances import awkward, in_order


@pytest.mark.parametrize(
    "instance",
    [
        *(solver.generate_instance(6, scv, 0.5, seed) for scv in ("low", "high") for seed in range(2)),
        *(awkward(5, seed) for seed in range(6)),
    ],
)
def test_the_bounds_cut_off_no_better_tour(instance):
    solution = solver.solve(instance, "enumerate")
    least = min(
        solver.optimal_schedule(instance, tour).cost for tour in itertools.permutations(in_order(instance))
    )
    assert solution.cost == pytest.approx(least, rel=1e-7, abs=1e-4)
    assert solution.proven


def test_without_travel_the_steadiest_go_first_and_twins_are_tried_once():
    instance = solver.Instance(np.zeros((11, 11)), 0.0, 30.0, [0, 1.5] + [0.5] * 8 + [0.1], wait_weights=2.0)
    assert solver.solve(instance, "enumerate").tour == [10, 2, 3, 4, 5, 6, 7, 8, 9, 1]


@pytest.mark.parametrize("seed", range(6))
def test_the_default_search_finds_the_optimum_of_fresh_instances(seed):
    instance = solver.generate_instance(8, ("low", "high")[seed % 2], (0.5, 1, 2)[seed % 3], seed)
    assert solver.solve(instance).cost == pytest.approx(solver.solve(instance, "enumerate").cost, rel=1e-5)


@pytest.mark.parametrize("seed", [12, 18, 30, 47])
def test_the_default_search_finds_the_optimum_where_its_estimate_misleads(seed, monkeypatch):
    monkeypatch.setattr(algorithms, "_ALWAYS_ENUMERATED", 1)
    instance = awkward(6, seed)
    found = solver.solve(instance)
    assert not found.proven
    assert found.cost == pytest.approx(solver.solve(instance, "enumerate").cost, rel=1e-5)
