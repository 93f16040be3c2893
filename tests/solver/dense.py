"""Theorem 1 as the paper writes it, with dense matrices. It shares no code with the kernels."""

import math

import numpy as np
from scipy.linalg import expm


def phase_type(mean, scv):
    """The initial distribution and generator of Appendix A."""
    if scv >= 1:
        p = (1 + math.sqrt((scv - 1) / (scv + 1))) / 2
        return np.array([p, 1 - p]), np.diag([-2 * p / mean, -2 * (1 - p) / mean])
    k = math.ceil(1 / scv)
    p = (scv * k - math.sqrt(max(0.0, (1 + scv) * k - scv * k * k))) / (1 + scv)
    alpha = np.zeros(k)
    alpha[:2] = 1 - p, p
    return alpha, (k - p) / mean * (np.eye(k, k=1) - np.eye(k))


def leg_moments(instance, tour):
    """The mean and variance of the visit before each stop plus the journey to it."""
    before = np.array([0, *tour[:-1]])
    travel, service = instance.distances[before, tour], instance.service[before]
    variance = instance.distances_scv[before, tour] * travel**2 + instance.service_scv[before] * service**2
    return travel + service, variance


def dense_evaluation(instance, tour, gaps):
    """The cost, and the expected idle and waiting time at each stop."""
    left, generator = np.zeros(0), np.zeros((0, 0))
    idle, wait = [], []
    for mean, variance, gap in zip(*leg_moments(instance, tour), gaps, strict=True):
        alpha, block = phase_type(mean, variance / mean**2)
        exits = -generator.sum(axis=1)
        generator = np.block(
            [[generator, np.outer(exits, alpha)], [np.zeros((len(alpha), len(left))), block]]
        )
        start = np.concatenate([left, alpha * (1 - left.sum())])
        remaining = -np.linalg.solve(generator, np.ones(len(start)))
        left = start @ expm(generator * gap)
        wait.append(left @ remaining)
        idle.append(gap - start @ remaining + wait[-1])
    travel = instance.distances[[0, *tour], [*tour, 0]].sum()
    cost = (
        instance.travel_weight * travel
        + instance.idle_weight * sum(idle)
        + instance.wait_weights[tour] @ wait
    )
    return cost, np.array(idle), np.array(wait)
