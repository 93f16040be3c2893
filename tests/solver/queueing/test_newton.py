import math

import numpy as np
import pytest

from solver.queueing.tours import schedule_paths
from tests.solver.instances import line


def best_gaps(instance):
    path = np.arange(len(instance.distances))[None]
    return schedule_paths(instance.model, path, 1e-12, np.zeros(1, bool)).gaps[0]


@pytest.mark.parametrize("wait_weight", [0.1, 3.0, 100.0])
def test_one_exponential_leg_gets_the_newsvendors_quantile(wait_weight):
    assert best_gaps(line([10], [1], wait_weight)) == pytest.approx(
        [10 * math.log(1 + wait_weight)], rel=1e-4
    )


def test_certain_legs_get_no_slack():
    assert best_gaps(line([10, 25], [0, 0])).tolist() == [10, 25]
