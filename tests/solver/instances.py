"""Instances for the one-carer solver's tests."""

import numpy as np
from hypothesis import strategies as st

from solver.instance import Instance

seeds = st.integers(0, 2**32)


def line(means, scvs, wait_weights=3.0, idle_weight=1.0):
    """Leg j has this mean and SCV when the clients are visited in order. Travel costs nothing."""
    size = len(means) + 1
    distances, distances_scv = np.zeros((size, size)), np.zeros((size, size))
    distances[:, 1:], distances_scv[:, 1:] = means, scvs
    return Instance(distances, distances_scv, 0.0, 0.0, 0.0, idle_weight, wait_weights)


def awkward(clients, seed):
    """What the paper never meets: zeros of every kind, and two minutes beside four hours."""
    rng, size = np.random.default_rng(seed), clients + 1
    return Instance(
        distances=rng.choice([0, 0.5, 5, 20, 60], (size, size)),
        distances_scv=rng.choice([0, 0.15, 0.15, 1]),
        service=rng.choice([0, 2, 30, 45, 240], size),
        service_scv=rng.choice([0, 0.001, 0.03, 0.3, 1, 10], size),
        travel_weight=rng.choice([0, 1, 2]),
        idle_weight=rng.choice([0, 0.1, 1, 2.5, 50]),
        wait_weights=rng.choice([0, 0.1, 1, 3, 10], size),
    )


def in_order(instance):
    return list(range(1, instance.clients + 1))
