import numpy as np
import pytest
from scipy import stats

from solver.team.timing.draws import RUNS_FOR_FIGURES as RUNS
from solver.team.timing.draws import Shape, draws_of, offsets


def row(*shape):
    return draws_of((Shape(*shape),), RUNS)[0, :RUNS].astype(float)


@pytest.mark.parametrize("scv", [0.0001, 0.09, 1.0, 4.0])
def test_a_row_is_a_gamma_distribution_with_mean_one(scv):
    draws = row(scv)
    assert (draws.mean(), draws.var()) == pytest.approx((1, scv), rel=0.01)
    assert stats.kstest(draws, stats.gamma(1 / scv, scale=scv).cdf).statistic < 0.01


def test_a_cancellation_is_all_or_nothing():
    draws = row(0.0, 0.25)
    assert (draws == 0).mean() == 0.25
    assert draws[draws > 0] == pytest.approx(1 / 0.75)


def test_draws_from_any_two_offsets_are_uncorrelated():
    draws = row(0.15)
    correlations = np.fft.irfft(abs(np.fft.rfft(draws - 1)) ** 2) / (RUNS * draws.var())
    assert abs(correlations[1:]).max() < 0.025  # Twice that in a plain shuffle.


def test_a_route_uses_no_offset_twice():
    for shift in range(50):
        assert len(set(offsets(np.full(1024, shift), np.arange(1024)) % 1024)) == 1024
