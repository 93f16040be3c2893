import numpy as np
import pytest
from hypothesis import given

from solver.queueing.chain import EXACT, find_slopes, new_chain, run_leg, set_leg
from solver.queueing.distribution import wait_variance
from solver.queueing.phase_type import fit
from tests.solver.instances import seeds

MAX_RATE = 10.0
LEGS = 6


def random_route(seed):
    """Many gaps are shorter than their leg's constant."""
    rng = np.random.default_rng(seed)
    means = rng.choice([0, 2, 30, 240.0], LEGS)
    variances = means**2 * rng.choice([0, 0.001, 0.03, 0.3, 1, 10], LEGS)
    return means, variances, means * rng.uniform(0, 1.8, LEGS) + rng.uniform(0, 3, LEGS)


def run(means, variances, gaps):
    chain = new_chain(LEGS, MAX_RATE, EXACT, True)
    for j in range(LEGS):
        set_leg(chain, j, means[j], variances[j])
        run_leg(chain, j, gaps[j])
    return chain


def draw(mean, variance, rng, size):
    shape = fit(mean, variance, MAX_RATE)
    if not shape.phases:
        return np.full(size, shape.constant)
    last = rng.exponential(1 / shape.last_rate, size) * (rng.random(size) >= shape.skip)
    return shape.constant + rng.gamma(shape.phases - 1, 1 / shape.rate, size) + last


@pytest.mark.parametrize("seed", range(8))
def test_the_chain_agrees_with_a_simulated_lindley_recursion(seed):
    means, variances, gaps = random_route(seed)
    chain, rng, size = run(means, variances, gaps), np.random.default_rng(seed), 60_000

    def close(samples):
        return pytest.approx(samples.mean(), abs=4.5 * samples.std() / size**0.5 + 1e-3)

    waits = np.zeros(size)
    for j in range(LEGS):
        late = waits + draw(means[j], variances[j], rng, size) - gaps[j]
        waits = np.maximum(late, 0)
        assert chain.legs["wait"][j] == close(waits)
        assert chain.legs["idle"][j] == close(waits - late)
        assert wait_variance(chain, j) == close((waits - waits.mean()) ** 2)


@given(seeds)
def test_slopes_are_the_derivatives_of_the_weighted_wait(seed):
    means, variances, gaps = random_route(seed)
    chain, weights = run(means, variances, gaps), np.random.default_rng(seed).uniform(0, 5, LEGS)
    chain.legs["weight"] = weights
    find_slopes(chain, 0, LEGS)
    for j, step in enumerate(1e-4 * np.eye(LEGS)):
        change = (
            run(means, variances, gaps + step).legs["wait"] - run(means, variances, gaps - step).legs["wait"]
        )
        assert chain.legs["slope"][j] == pytest.approx(weights @ change / 2e-4, abs=5e-3)


@given(seeds)
def test_a_route_can_be_run_again_from_any_leg(seed):
    first, second = np.array(random_route(seed)), np.array(random_route(seed + 1))
    chain, start = run(*first), seed % LEGS
    second[:, :start] = first[:, :start]
    for j in range(start, LEGS):
        set_leg(chain, j, second[0, j], second[1, j])
        run_leg(chain, j, second[2, j])
    assert chain.legs["wait"].tolist() == run(*second).legs["wait"].tolist()
