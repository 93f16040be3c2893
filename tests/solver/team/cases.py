"""Small team problems: ones that can be checked by hand, and seeded ones."""

import math
import random
from dataclasses import replace

import numpy as np

from solver.team.problem import HERE, Link, Shift, TeamProblem, Traffic, Visit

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


def awkward_office(seed):
    """An `awkward_problem` with split shifts, links of every kind, duties, traffic and limits on work."""
    rng, problem = random.Random(-seed), awkward_problem(seed)
    visits, size, count = list(problem.visits), len(problem.visits), len(problem.shifts)
    carers = [index - (index == count - 1 > 0 and seed % 2) for index in range(count)]
    shifts = [
        replace(
            shift,
            carer=carer,
            cost=problem.shifts[carer].cost,
            last_appointment=rng.choice((math.inf, math.inf, 700)),
        )
        for shift, carer in zip(problem.shifts, carers, strict=True)
    ]
    links = [link._replace(sure=rng.random() < 0.5) for link in problem.links]
    for second in range(1, size):
        if rng.random() < 0.25:
            gaps = rng.choice(((0, 0), (0, 0), (10, 10), (0, 25), (60, 90), (30, math.inf)))
            links.append(Link(rng.randrange(max(second - 3, 0), second), second, *gaps))
    for index, visit in enumerate(visits):
        usual, chance = rng.choice((None, (550.0, 570.0))), rng.choice((0.0, 0.0, 0.3))
        visits[index] = replace(visit, usual=usual, cancellation_chance=chance)
        if visit.pinned_shifts and visit.carers_needed == 1 and rng.random() < 0.6:
            visits[index] = replace(visit, duty=True, client=-1, place=rng.choice((HERE, visit.place)))
    people = len(set(carers))
    problem = replace(
        problem,
        visits=tuple(visits),
        shifts=tuple(shifts),
        links=tuple(links),
        traffic=rng.choice((None, Traffic((480.0, 540.0, 700.0), (1.0, 1.8, 0.9)))),
        usual_weight=rng.choice((0.0, 0.1, 2.0)),
        fairness_weight=rng.choice((0.0, 1.0)),
        max_workload=rng.choice((None, np.array(rng.choices((math.inf, 300.0, 60.0), k=people)))),
        face_cost=rng.choice(
            (None, np.array(rng.choices((0.0, 25.0), k=size * people)).reshape(size, people))
        ),
        current=np.array(rng.choices((True, False, False), k=size * people), bool).reshape(size, people),
        max_changes=rng.choice((None, 0, 2)),
    )
    if seed % 4:
        return problem
    certain = [
        replace(v, variance=0.0, cancellation_chance=0.0, usual=None, duty=False, place=max(v.place, 0))
        for v in visits
    ]
    shifts = [replace(shift, break_minutes=0.0) for shift in shifts]
    return replace(
        problem, visits=tuple(certain), shifts=tuple(shifts), traffic=None, travel_scv=0.0, idle_weight=0.0
    )
