import math

import numpy as np
import pytest

from solver.queueing.chain import EXACT, new_chain
from solver.queueing.uniformisation import pull, push


def erlang(vector):
    """Ten phases of rate 1, which straddle two blocks. After t minutes the phase is Poisson(t)."""
    phases = new_chain(1, 10.0, EXACT, False).phases
    phases.rate[:], phases.skip_rate[:], phases.vector[:10] = 1.0, 0.0, vector
    return phases


POISSON = [math.exp(-3) * 3**count / math.factorial(count) for count in range(10)]


def test_push_spreads_the_first_phase_as_a_poisson_count():
    phases = erlang(np.eye(10)[0])
    assert push(phases, 0, 10, 3.0, EXACT) == (0, 3.0)
    assert phases.vector[:10] == pytest.approx(POISSON)


def test_pull_gives_the_chance_of_reaching_the_last_phase_from_each():
    phases = erlang(np.eye(10)[9])
    pull(phases, 0, 10, 3.0, EXACT)
    assert phases.vector[:10] == pytest.approx(POISSON[::-1])


def test_push_passes_over_a_skipped_phase():
    phases = erlang(np.eye(10)[7])
    phases.skip_rate[7] = 1.0
    push(phases, 7, 10, 3.0, EXACT)
    assert phases.vector[7:10] == pytest.approx([POISSON[0], 0, POISSON[1]])


def test_push_ends_early_once_all_has_drained():
    first, minutes = push(erlang(np.eye(10)[0]), 0, 10, 1e9, EXACT)
    assert first == 10
    assert minutes < 1000
