"""Made-up days for the team benchmarks, for a reader who has no list of their own."""

import datetime
import math
import random
from collections.abc import Sequence
from dataclasses import replace

from ras_desktop import planning
from ras_desktop.day import Base, Carer, Day, Place, Settings, Shift, Transport, Week
from tests.builders import a_carer, a_visit

_OFFICE = Place(latitude=52.0, longitude=5.0)
_CALLS = ((420, 570), (690, 810), (990, 1140))  # Morning, noon and evening.
# A call, its window, and the share of clients who have it.
_OFFICE_CALLS = (
    ("Morning", 435, 600, 0.95),
    ("Lunch", 690, 810, 0.5),
    ("Tea", 975, 1110, 0.4),
    ("Bed", 1170, 1305, 0.55),
)


def _home(rng: random.Random, size: float) -> Place:
    return Place(latitude=52 + rng.uniform(-size, size), longitude=5 + 1.6 * rng.uniform(-size, size))


def made_up_day(visits: int, carers: int, calls: int, durations: Sequence[int], doubles: float = 0.0) -> Day:
    """A town that grows with its clients. They have three calls in the usual windows, or one at any hour."""
    rng, made = random.Random(visits), []
    for client in range(visits // calls):
        place = _home(rng, 0.006 * math.sqrt(visits / calls))
        needed, skills = 1 + (rng.random() < doubles), ("nursing",) * (rng.random() < 0.2)
        opens = rng.randrange(420, 1020)
        for call, window in enumerate(
            _CALLS if calls == 3 else [(opens, opens + rng.choice((60, 120, 180)))]
        ):
            minutes = rng.choice(durations)
            spread = minutes * rng.uniform(0.15, 0.6)
            visit = a_visit(f"V{client}-{call}", f"Client {client}", minutes, spread, place, *window)
            made.append(replace(visit, skills=skills, carers_needed=needed))
    team = tuple(a_carer(f"Carer {n}", 400, 1200, ("nursing",) * (n % 3 == 0)) for n in range(carers))
    settings = Settings(
        office=_OFFICE, continuity_weight=0, round_to=1, rest_between_calls=0, rush_hour_factor=1
    )
    return Day(visits=tuple(made), carers=team, settings=settings)


def _office_carer(number: int) -> Carer:
    """Of every six, three work days, one evenings and two split shifts. Every fourth carer cycles."""
    day = Shift(start=420, end=900, break_minutes=30, break_earliest=615, break_latest=750)
    evening, split = Shift(start=960, end=1350), (Shift(start=420, end=660), Shift(start=1080, end=1350))
    shifts = ((day,), (day,), (day,), (evening,), split, split)[number % 6]
    if number % 4 == 3:
        ends = {"starts_at": Base.CLIENT, "ends_at": Base.CLIENT}
        shifts = tuple(replace(shift, transport=Transport.BICYCLE, **ends) for shift in shifts)
    return Carer(name=f"Carer {number}", shifts=shifts, skills=("nursing",) * (number % 5 < 2))


def _with_own_plan(day: Day) -> Day:
    """The office is taken to plan its routes well, but on mean times."""
    on_means = replace(
        day,
        visits=tuple(replace(visit, spread=0.0) for visit in day.visits),
        settings=replace(day.settings, travel_scv=0.0),
    )
    plan = planning.plan_day(on_means, iteration_limit=10_000)
    crews, stops = plan.carers_by_visit, plan.stop_by_visit
    visits = (
        replace(v, current_carers=crews[v.id], current_time=stops[v.id].appointment) for v in day.visits
    )
    return replace(day, visits=tuple(visits))


def made_up_office(clients: int = 80, days: int = 1) -> Week:
    """Up to four calls a client, medication gaps, second carers, split shifts and cyclists.

    A single day comes with the office's own plan. In a week, each carer has two days off.
    """
    rng, visits = random.Random(clients), []
    for client in range(clients):
        place, medication, needed = _home(rng, 0.03), rng.random() < 0.15, 1 + (rng.random() < 0.04)
        for call, earliest, latest, share in _OFFICE_CALLS:
            if rng.random() < share:
                minutes, name = rng.choice((15, 20, 30, 30, 45)), f"Client {client}"
                visit = a_visit(f"V{client}-{call}", name, minutes, 0.3 * minutes, place, earliest, latest)
                after_another = bool(visits) and visits[-1].client.name == name
                min_gap = 220.0 if medication and after_another else None
                skills = ("nursing",) * (rng.random() < 0.1)
                visits.append(replace(visit, call=call, carers_needed=needed, min_gap=min_gap, skills=skills))
    team = [
        _office_carer(number) for number in range(clients * 3 // 10 if days == 1 else clients * 42 // 100)
    ]

    def day(number: int) -> Day:
        working = tuple(carer for n, carer in enumerate(team) if days == 1 or (n + number) % 7 > 1)
        settings = Settings(office=_OFFICE, date=datetime.date(2027, 1, 11) + datetime.timedelta(number))
        return Day(visits=tuple(visits), carers=working, settings=settings)

    return Week.of(map(day, range(days)) if days > 1 else [_with_own_plan(day(0))])
