import numba
import numpy as np
import pytest

from solver.queueing import lanes

LOWER, UPPER = [3.0, 1, 4, 1, 5, 9, 2, 6], [2.0, 7, 1, 8, 2, 8, 1, -8]
EXPECTED = {
    "load": [1, 4, 1, 5, 9, 2, 6, 2],
    "fill": [2.5] * 8,
    "within": [0, 0, 4, 1, 5, 0, 0, 0],
    "within, beyond both ends": LOWER,
    "one_before": [6, 2, 7, 1, 8, 2, 8, 1],
    "two_before": [2, 6, 2, 7, 1, 8, 2, 8],
    "one_after": [1, 4, 1, 5, 9, 2, 6, 2],
    "two_after": [4, 1, 5, 9, 2, 6, 2, 7],
    "maximum": [3, 7, 4, 8, 5, 9, 2, 6],
    "largest": [9] * 8,
    "total": [31] * 8,
    "add": [5, 8, 5, 9, 7, 17, 3, -2],
    "subtract": [1, -6, 3, -7, 3, 1, 1, 14],
    "multiply": [6, 7, 4, 8, 10, 72, 2, -48],
    "multiply_add": [7, 8, 5, 9, 11, 73, 3, -47],
}


@numba.njit
def every_operation(values, results):
    lower, upper = lanes.load(values, 0), lanes.load(values, lanes.WIDTH)
    lanes.store(results[0], 0, lanes.load(values, 1))
    lanes.store(results[1], 0, lanes.fill(2.5))
    lanes.store(results[2], 0, lanes.within(lower, 2, 5))
    lanes.store(results[3], 0, lanes.within(lower, -3, 20))
    lanes.store(results[4], 0, lanes.one_before(lower, upper))
    lanes.store(results[5], 0, lanes.two_before(lower, upper))
    lanes.store(results[6], 0, lanes.one_after(lower, upper))
    lanes.store(results[7], 0, lanes.two_after(lower, upper))
    lanes.store(results[8], 0, lanes.maximum(lower, upper))
    lanes.store(results[9], 0, lanes.fill(lanes.largest(lower)))
    lanes.store(results[10], 0, lanes.fill(lanes.total(lower)))
    lanes.store(results[11], 0, lower + upper)
    lanes.store(results[12], 0, lower - upper)
    lanes.store(results[13], 0, lower * upper)
    lanes.store(results[14], 0, lanes.multiply_add(lower, upper, lanes.fill(1.0)))


@pytest.fixture(scope="module")
def results():
    rows = np.zeros((len(EXPECTED), lanes.WIDTH))
    every_operation(np.array(LOWER + UPPER), rows)
    return dict(zip(EXPECTED, rows.tolist(), strict=True))


@pytest.mark.parametrize("operation", EXPECTED)
def test_by_hand(results, operation):
    assert results[operation] == EXPECTED[operation]
