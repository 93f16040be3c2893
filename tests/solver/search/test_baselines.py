import itertools

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.optimize import Bounds, LinearConstraint, milp, minimize_scalar
from scipy.sparse.csgraph import connected_components

import solver
from tests.solver.dense import phase_type
from tests.solver.instances import in_order


def length(costs, tour):
    return costs[[0, *tour], [*tour, 0]].sum()


def exact_length(costs):
    """An assignment problem, solved again with each subtour forbidden until there is none."""
    size = len(costs)
    once = np.vstack([np.kron(np.eye(size), np.ones(size)), np.kron(np.ones(size), np.eye(size))])
    rules, allowed = [LinearConstraint(once, 1, 1)], Bounds(0, 1 - np.eye(size).ravel())
    while True:
        result = milp(
            costs.ravel(), constraints=rules, integrality=1, bounds=allowed, options={"mip_rel_gap": 0}
        )
        count, labels = connected_components(result.x.reshape(size, size) > 0.5)
        if count == 1:
            return result.fun
        for inside in labels == np.arange(count)[:, None]:
            rules.append(LinearConstraint(np.outer(inside, ~inside).ravel() * 1.0, lb=1))


@pytest.mark.parametrize("seed", range(3))
def test_tsp_takes_the_shortest_tour_in_its_cheaper_direction(seed):
    instance = solver.generate_instance(18, "high", seed=seed)
    solution = solver.solve(instance, "tsp")
    assert length(instance.distances, solution.tour) == pytest.approx(exact_length(instance.distances))
    assert solution.cost < solver.optimal_schedule(instance, solution.tour[::-1]).cost


def test_tsp_is_shortest_on_one_way_streets_with_dear_rows_and_columns():
    rng = np.random.default_rng(1)
    costs = rng.uniform(1, 20, (31, 31)) + np.outer(rng.uniform(1, 9, 31), rng.uniform(1, 9, 31))
    tour = solver.solve(solver.Instance(costs, 0.0, 30.0, 0.0), "tsp").tour
    assert length(costs, tour) == pytest.approx(exact_length(costs))


def newsvendor_cost(instance, start, end):
    travel, service = instance.distances[start, end], instance.service[start]
    mean, variance = travel + service, 0.15 * travel**2 + instance.service_scv[start] * service**2
    alpha, generator = phase_type(mean, variance / mean**2)
    remaining = -np.linalg.inv(generator).sum(axis=1)

    def cost(gap):
        wait = alpha @ expm(generator * gap) @ remaining
        return instance.wait_weights[end] * wait + instance.idle_weight * (gap - mean + wait)

    return minimize_scalar(cost, bounds=(0, 5 * mean)).fun


@pytest.mark.parametrize(("scv", "travel_weight"), [("low", 0.5), ("high", 2.0), ("high", 0.0)])
def test_mtsp_is_the_shortest_tour_under_appendix_c(scv, travel_weight):
    instance = solver.generate_instance(6, scv, travel_weight)
    costs = travel_weight * instance.distances
    for start, end in itertools.permutations(range(7), 2):
        costs[start, end] += newsvendor_cost(instance, start, end) if end else 0
    best = min(itertools.permutations(in_order(instance)), key=lambda tour: length(costs, tour))
    assert solver.solve(instance, "mtsp").tour == list(best)


def test_msvf_counts_the_journey_and_the_visit_that_follows_it():
    distances = np.array([[0, 10, 1, 1], [10, 0, 9, 1], [1, 1, 0, 3], [1, 1, 3, 0]])
    # The visits' variances are 1, 4 and 25. From the depot: 101, 5, 26. From client 2: 2, -, 34.
    instance = solver.Instance(distances, 1.0, [0, 1, 2, 5], 1.0)
    assert solver.solve(instance, "msvf").tour == [2, 1, 3]
