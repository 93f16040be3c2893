"""Seeded days with every kind of link, built around a timetable that keeps all of them."""

import math
import random
from dataclasses import replace

from solver.team.problem import Link, RouteTimes, Traffic
from tests.solver.team.cases import CARER, call, on_a_line


def linked_day(seed, size=14, carers=4):
    rng, visits, crews = random.Random(seed), [], []
    times = sorted(
        rng.choice((600, 700, rng.randrange(500, 900), rng.randrange(500, 900))) for _ in range(size)
    )
    for time in times:
        crews.append(set(rng.sample(range(carers), rng.choice((1, 1, 1, 2)))))
        window = (time - rng.choice((0, 2, 40, 400)), time + rng.choice((0, 2, 40, math.inf)))
        chance = rng.choice((0.0, 0.0, 0.3))
        visit = call(rng.randrange(4), *window, variance=80.0, cancellation_chance=chance)
        visits.append(replace(visit, carers_needed=len(crews[-1])))
    links = []
    for second in range(1, size):
        first = rng.randrange(max(second - 4, 0), second)
        gap = times[second] - times[first]
        least, most = max(gap - rng.choice((0, 3, 60)), 0), gap + rng.choice((0, 3, 60, math.inf))
        overlapping, together = most < 30, most == 0
        if not (overlapping and crews[first] & crews[second]) and not (together and second - first > 1):
            links.append(Link(first, second, least, most, sure=rng.random() < 0.3))
    shifts = [replace(CARER, shift_end=900.0, mode=index % 2) for index in range(carers)]
    traffic = Traffic((500.0, 560.0, 700.0), (1.0, 1.8, 1.2))
    problem = on_a_line(
        visits, shifts, links=tuple(links), step=rng.choice((1, 5, 15)), travel_scv=0.15, traffic=traffic
    )
    orders = [tuple(v for v in range(size) if carer in crews[v]) for carer in range(carers)]
    return problem, tuple(RouteTimes(480, order, tuple(times[v] for v in order)) for order in orders)
