"""The random lengths of visits and journeys, for a fixed set of runs of the day.

A row holds evenly spaced quantiles of one distribution with mean 1, shuffled in the same way as all rows.
Each visit or journey reads its row from an offset of its own. So each has exactly the right distribution, any
two are uncorrelated, and the same timetable always has the same figures.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv, ndtr, ndtri

from solver.team.problem import Visit

Samples = NDArray[np.float32]

RUNS_TO_COMPARE, RUNS_FOR_FIGURES = 1024, 4096  # Powers of two.
_SPREAD_STEPS = 200  # Visits share a row if their spreads, as a share of the mean, round to the same step.
_SCORES = np.linspace(-4.0, 4.0, 49)  # The normal scores at which gamma quantiles are computed.
_SHUFFLES = 30


class Shape(NamedTuple):
    """A gamma distribution, or nothing at all with the chance of a cancellation."""

    scv: float
    cancellation_chance: float = 0.0


def shape_of(visit: Visit) -> Shape:
    spread = round(_SPREAD_STEPS * visit.variance**0.5 / visit.mean) / _SPREAD_STEPS if visit.mean else 0.0
    return Shape(spread**2, visit.cancellation_chance)


def _scores(count: int) -> NDArray[np.float64]:
    scores: NDArray[np.float64] = ndtri((np.arange(count) + 0.5) / count)
    return scores


@functools.cache
def _ranks(runs: int) -> NDArray[np.int64]:
    """A shuffle that is uncorrelated with every rotation of itself, which is to say its spectrum is flat."""
    ranks, scores = np.random.default_rng(1).permutation(runs), _scores(runs)
    for _ in range(_SHUFFLES):
        phases = np.angle(np.fft.rfft(scores[ranks]))
        phases[0] = 0.0  # The mean is zero, so its phase is a rounding error.
        ranks = np.fft.irfft(np.exp(1j * phases)).argsort().argsort()
    return ranks


@functools.lru_cache(maxsize=1024)
def _row(shape: Shape, runs: int) -> Samples:
    held = round(runs * (1 - shape.cancellation_chance)) or runs
    quantiles = np.zeros(runs)
    quantiles[-held:] = 1.0
    if shape.scv > 0:  # The cube root of a gamma is nearly normal, so it interpolates well.
        roots = np.cbrt(gammaincinv(1 / shape.scv, ndtr(_SCORES)))
        quantiles[-held:] = np.interp(_scores(held), _SCORES, roots) ** 3 + 1e-100
    return np.tile((quantiles / quantiles.mean())[_ranks(runs)], 2).astype(np.float32)


@functools.lru_cache(maxsize=8)
def draws_of(shapes: tuple[Shape, ...], runs: int) -> Samples:
    """[shape, offset + run]. Each row is there twice over, so that any offset below `runs` can be read."""
    return np.stack([_row(shape, runs) for shape in shapes])


def offsets(shifts: NDArray[np.int64], numbers: NDArray[np.int64]) -> NDArray[np.int64]:
    """For the so-manieth draw of a shift, to be taken modulo the runs.

    An odd stride repeats no offset within a route. Nothing depends on other routes, so an edit leaves their
    figures as they are.
    """
    return 1237 * shifts + (2 * shifts + 1) * 389 * numbers
