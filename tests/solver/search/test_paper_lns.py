import itertools

import numpy as np
import pytest

import solver
from solver.heavy_traffic import hybrid_cost
from solver.schedule import NEVER
from solver.search.paper_lns import insert_greedily
from tests.solver.instances import in_order


@pytest.mark.parametrize("seed", range(5))
def test_greedy_insertion_takes_the_position_of_least_hybrid_cost(seed):
    instance = solver.generate_instance(9, "high", seed=seed)
    tour = np.random.default_rng(seed).permutation(9) + 1
    options = [np.insert(tour[:-1], position, tour[-1]).tolist() for position in range(9)]
    cost = insert_greedily(*instance.model, tour, 8, NEVER)
    assert tour.tolist() == min(options, key=lambda option: hybrid_cost(instance, option))
    assert cost == pytest.approx(hybrid_cost(instance, tour))


def test_the_papers_search_ends_on_the_hybrid_favourite_even_where_that_is_not_the_optimum():
    missed = 0
    for seed in range(4):
        instance = solver.generate_instance(6, "high", 0.5, seed)
        favourite = min(
            itertools.permutations(in_order(instance)), key=lambda tour: hybrid_cost(instance, tour)
        )
        solution = solver.solve(instance, "paper-lns", iteration_limit=150)
        assert solution.tour == list(favourite)
        missed += solution.cost > solver.solve(instance, "enumerate").cost
    assert missed
