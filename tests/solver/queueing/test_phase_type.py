import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.linalg import expm

from solver.queueing.phase_type import MAX_PHASES, fit
from tests.solver.dense import phase_type


def generator_of(shape):
    rates = np.array([shape.rate] * (shape.phases - 1) + [shape.last_rate])
    generator = np.diag(-rates) + np.diag(rates[:-1], 1)
    if shape.phases > 1:
        generator[-2, -1] *= 1 - shape.skip
    return generator


@given(st.floats(0.5, 300), st.floats(1e-4, 10), st.sampled_from([300.0, 1e4]))
@example(60.0, 0.45, 300.0)
@example(60.0, 1.0, 300.0)
@example(60.0, 0.5, 300.0)
@example(60.0, 0.04, 300.0)
@example(0.5, 0.05, 20.0)
def test_the_fit_keeps_both_moments_within_its_limits(mean, scv, max_rate):
    shape = fit(mean, scv * mean**2, max_rate)
    inverse = np.linalg.inv(-generator_of(shape))
    first, second = inverse.sum(axis=1)[0], 2 * (inverse @ inverse).sum(axis=1)[0]
    assert shape.constant + first == pytest.approx(mean)
    assert second - first**2 == pytest.approx(scv * mean**2)
    assert shape.constant >= 0
    assert shape.phases <= MAX_PHASES
    assert shape.rate <= max_rate


@pytest.mark.parametrize("scv", [0.041, 0.15, 0.45, 0.99, 1.0, 1.5, 10.0])
def test_the_fit_is_the_papers_distribution(scv):
    alpha, generator = phase_type(60.0, scv)
    ours = generator_of(fit(60.0, scv * 3600, 100.0))
    for minutes in (10, 60, 200):
        assert expm(ours * minutes)[0].sum() == pytest.approx((alpha @ expm(generator * minutes)).sum())


@pytest.mark.parametrize(("mean", "variance"), [(0.0, 0.0), (30.0, 0.0), (30.0, 1e-12), (1e-9, 1e-17)])
def test_a_leg_without_spread_to_speak_of_is_a_constant(mean, variance):
    assert fit(mean, variance, 100.0)[:2] == (mean, 0)
