"""Small team problems: ones that can be checked by hand, and seeded ones."""

import math
import random
from dataclasses import replace

import numpy as np

from solver.team.problem import Link, Shift, TeamProblem, Visit

CARER = Shift(0, 0, 480.0)


def on_a_line(visits, carers=(CARER,), **settings):
    """Places are exactly 10 minutes apart by mode 0, and 30 by mode 1. Anyone may do anything."""
    places = np.arange(8)
    minutes = np.abs(places[:, None] - places).astype(float)
    shape = (len(visits), len(carers))
    defaults = {"assignment_cost": np.zeros(shape), "skilled": np.ones(shape, bool), "travel_scv": 0.0}
    return TeamProblem(
        tuple(visits), tuple(carers), np.stack([10 * minutes, 30 * minutes]), **defaults | settings
    )


def call(place, earliest=0.0, latest=math.inf, mean=30.0, variance=0.0, wait_weight=3.0, **more):
    return Visit(place, mean, variance, wait_weight, earliest, latest, **more)


def _town(rng, places):
    points = np.array([(rng.uniform(0, 25), rng.uniform(0, 25)) for _ in range(places)])
    return np.linalg.norm(points[:, None] - points, axis=2)


def ordinary_problem(size, carers, seed=1, doubles=0.0, step=1):
    """Windows of two hours over the day."""
    rng = random.Random(seed)
    visits = []
    for index in range(size):
        mean, opens = rng.choice((15.0, 30.0, 45.0)), rng.randrange(480, 900)
        needed = 1 + (rng.random() < doubles)
        visits.append(call(index + 1, opens, opens + 120, mean, (0.3 * mean) ** 2, carers_needed=needed))
    shape, shifts = (size, carers), (Shift(0, 0, 450.0, 1020.0),) * carers
    return TeamProblem(
        tuple(visits), shifts, _town(rng, size + 1)[None], np.zeros(shape), np.ones(shape, bool), step=step
    )


def awkward_problem(seed):
    """Every rule at once, with ties, zeros, overload and contradictions."""
    rng = random.Random(seed)
    size, count, places = rng.randint(0, 14), rng.randint(0, 4), rng.randint(1, 8)
    carers = []
    for _ in range(count):
        opens, lunch = rng.choice((420.0, 480.0, 603.0)), rng.choice((660.0, 721.0))
        closes = rng.choice((math.inf, opens + 480, opens + 120, 0.0))
        rest = (rng.choice((0.0, 30.0)), lunch, lunch + rng.choice((0, 60, math.inf)))
        ends = (rng.randrange(places), rng.randrange(places))
        carers.append(Shift(*ends, opens, closes, rng.randrange(2), rng.choice((0.0, 80.0)), *rest))
    shape = (size, count)
    fees = np.array(rng.choices((0.0, 0.0, 12.0, math.inf), k=size * count)).reshape(shape)
    skilled = np.array(rng.choices((True, True, False), k=size * count), bool).reshape(shape)
    visits, links = [], []
    for index in range(size):
        mean, opens = (
            rng.choice((0.0, 2.0, 20.0, 45.0, 240.0)),
            rng.choice((0, 540, 540, rng.randint(400, 900))),
        )
        window = (opens, max(opens, 500) + rng.choice((0, 3, 60, 200, math.inf)))
        follows = index - 1 if rng.random() < 0.4 else -1
        able = [carer for carer in range(count) if skilled[index, carer] and fees[index, carer] < math.inf]
        visits.append(
            call(
                rng.randrange(places),
                *window,
                mean,
                (mean * rng.choice((0.0, 0.3, 0.3, 0.6))) ** 2,
                rng.choice((0.0, 3.0, 3.0, 12.0)),
                carers_needed=rng.choice((1, 1, 2)),
                client=visits[-1].client if follows >= 0 else index,
            )
        )
        min_gap = rng.choice((0.0, 22.5, 60.0))
        links += [Link(follows, index, min_gap)] if follows >= 0 else []
        if able and rng.random() < 0.15:
            visits[-1] = replace(visits[-1], pinned_shifts=(rng.choice(able),))
    minutes = _town(rng, places) * rng.choice((0, 1, 1, 1))
    weights = [rng.choice((0.0, usual, usual, usual)) for usual in (0.15, 2.0, 1.0, 3.0, 10.0)]
    travel = np.stack([minutes, 3 * minutes])
    return TeamProblem(
        tuple(visits), tuple(carers), travel, fees, skilled, *weights, rng.choice((1, 5, 15)), tuple(links)
    )
