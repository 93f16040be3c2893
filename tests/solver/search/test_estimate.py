import contextlib

import numpy as np
import pytest

import solver
from solver.control import Limits
from solver.search.baselines import tabulate_newsvendors
from solver.search.chance import new_stream
from solver.search.estimate import follow, new_trail, rise, tabulate_steps, write_move
from solver.search.moves import propose
from solver.search.run import Run
from solver.search.tsp import nearest
from tests.solver.instances import in_order


@pytest.mark.parametrize("scv", ["low", "high"])
def test_moves_give_tours_whose_change_in_cost_the_estimate_follows(scv):
    instance, rng = solver.generate_instance(25, scv, 0.5), np.random.default_rng(1)
    with contextlib.closing(Run(instance, Limits(), 1)) as run:
        steps = tabulate_steps(run, tabulate_newsvendors(run))
    neighbours = nearest(instance.distances + np.diag([np.inf] * 26), 8)
    start = solver.solve(instance, "tsp")
    tour, trail, position, stream = (
        np.array(start.tour),
        new_trail(25),
        np.empty(26, np.int64),
        new_stream(rng),
    )
    follow(steps, trail, tour, 25, position)

    true, estimated = [], []
    for _ in range(300):
        move, moved = propose(tour, position, neighbours, stream), tour.copy()
        write_move(trail, move, moved)
        assert sorted(moved) == in_order(instance)
        true.append(solver.optimal_schedule(instance, moved).cost - start.cost)
        estimated.append(rise(steps, trail, 26, move))
    assert np.std(np.subtract(true, estimated)) < 0.2 * np.std(true)
