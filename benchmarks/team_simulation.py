"""Plays a team timetable many times with gamma visit and travel times, and checks it against the hard rules.

It shares no code with the solver. Unlike the shared scorer it knows breaks, homes and ways of travelling,
and it returns each visit's starts.
"""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from solver.team.problem import BREAK, ON_TIME_MINUTES, Schedule, TeamProblem, Timetable

Samples = NDArray[np.float64]


@dataclass
class Outcome:
    cost: float = 0.0  # Of travel, idle time, waiting and overtime.
    starts: dict[tuple[int, int], Samples] = field(default_factory=dict)  # By carer and position.
    arrivals: dict[tuple[int, int], Samples] = field(default_factory=dict)
    overtime: dict[int, Samples] = field(default_factory=dict)


def crews_of(timetable: Timetable) -> dict[int, dict[int, float]]:
    """For each planned visit, its carers and the appointment that each has."""
    crews: dict[int, dict[int, float]] = {}
    for carer, route in enumerate(timetable):
        for visit, time in zip(route.order, route.times, strict=True):
            if visit != BREAK:
                crews.setdefault(visit, {})[carer] = time
    return crews


def broken_rules(problem: TeamProblem, timetable: Timetable) -> list[str]:
    faults, crews = [], crews_of(timetable)
    for index, (carer, route) in enumerate(zip(problem.shifts, timetable, strict=True)):
        checks = {
            "times out of order": all(one <= other for one, other in pairwise(route.times)),
            "leaves before the shift": route.leave >= carer.shift_start,
            "leaves after the first appointment": route.order[:1] in ((), (BREAK,))
            or route.leave <= max(route.times[0], carer.shift_start),
            "a time is no whole minute": all(time % 1 == 0 for time in route.times),
            "a visit after the last appointment": all(
                visit == BREAK or time <= carer.last_appointment
                for visit, time in zip(route.order, route.times, strict=True)
            ),
            "a visit or break twice": len(set(route.order)) == len(route.order),
            "break outside its window": BREAK not in route.order
            or carer.break_earliest <= route.times[route.order.index(BREAK)] <= carer.break_latest,
        }
        faults += [f"carer {index}: {fault}" for fault, holds in checks.items() if not holds]
    person = [index if shift.carer is None else shift.carer for index, shift in enumerate(problem.shifts)]
    people = {index: {person[shift] for shift in crew} for index, crew in crews.items()}
    for index, crew in crews.items():
        visit, time = problem.visits[index], min(crew.values())
        checks = {
            "wrong number of carers": len(crew) == len(people[index]) == visit.carers_needed,
            "two appointments": time == max(crew.values()),
            "outside its window": visit.earliest <= time <= visit.latest,
            "a pinned carer is missing": set(visit.pinned_shifts) <= set(crew),
            "nobody has the skill": problem.skilled[index, list(crew)].any(),
            "a carer is not allowed": np.isfinite(problem.assignment_cost[index, list(crew)]).all(),
        }
        faults += [f"visit {index}: {fault}" for fault, holds in checks.items() if not holds]
    for link in problem.links:
        if link.first in crews and link.second in crews:
            gap = min(crews[link.second].values()) - min(crews[link.first].values())
            overlaps = link.max_gap < problem.visits[link.first].mean or link.max_gap == 0
            if not link.min_gap <= gap <= link.max_gap or (
                overlaps and people[link.first] & people[link.second]
            ):
                faults.append(f"visit {link.second}: its link to visit {link.first} is not kept")
    workload = dict.fromkeys(person, 0.0)
    for carer, shift, route in zip(person, problem.shifts, timetable, strict=True):
        if visits := [problem.visits[visit] for visit in route.order if visit != BREAK]:
            places = [shift.start_place, *(v.place for v in visits if v.place >= 0), shift.end_place]
            workload[carer] += problem.travel[shift.mode, places[:-1], places[1:]].sum()
            workload[carer] += sum(visit.mean for visit in visits if not visit.duty)
    if problem.max_workload is not None:
        working = {
            carer for index, crew in people.items() if not problem.visits[index].duty for carer in crew
        }
        faults += [
            f"carer {c}: too much work" for c in working if workload[c] > problem.max_workload[c] + 1e-6
        ]
    return faults


def _together(problem: TeamProblem, crews: dict[int, dict[int, float]]) -> dict[int, set[int]]:
    """For each planned visit, the visits that it starts with, itself included."""
    groups = {visit: {visit} for visit in crews}
    for link in problem.links:
        if link.max_gap == 0 and link.first in crews and link.second in crews:
            joined = groups[link.first] | groups[link.second]
            shifts = [shift for visit in joined for shift in crews[visit]]
            times = {time for visit in joined for time in crews[visit].values()}
            if len(set(shifts)) == len(shifts) and len(times) == 1:
                groups.update(dict.fromkeys(joined, joined))
    return groups


def simulate(problem: TeamProblem, timetable: Timetable, runs: int = 20_000) -> Outcome:
    rng, outcome, crews = np.random.default_rng(1), Outcome(), crews_of(timetable)
    free = {c: np.full(runs, float(route.leave)) for c, route in enumerate(timetable) if route.order}
    place = {carer: problem.shifts[carer].start_place for carer in free}
    position, together = dict.fromkeys(free, 0), _together(problem, crews)

    def draw(mean: float, variance: float) -> Samples | float:
        return rng.gamma(mean**2 / variance, variance / mean, runs) if mean and variance else mean

    def drive(carer: int, target: int) -> Samples:
        if target < 0:
            return free[carer]
        mode, traffic = problem.shifts[carer].mode, problem.traffic
        mean = problem.travel[mode, place[carer], target]
        if traffic and mode in traffic.modes:
            mean = mean * np.interp(free[carer], traffic.times, traffic.factors)
        outcome.cost += problem.travel_weight * np.mean(mean)
        place[carer] = target
        return free[carer] + mean * draw(1.0, problem.travel_scv)

    def work(carer: int, arrival: Samples, begin: Samples, minutes: Samples | float) -> None:
        outcome.cost += problem.idle_weight * (begin - arrival).mean()
        outcome.starts[carer, position[carer]], outcome.arrivals[carer, position[carer]] = begin, arrival
        free[carer], position[carer] = begin + minutes, position[carer] + 1

    def meet(visits: set[int], time: float) -> None:
        arrivals = {carer: drive(carer, problem.visits[v].place) for v in visits for carer in crews[v]}
        begin = np.maximum(np.max(list(arrivals.values()), axis=0), time)
        for index in visits:
            visit = problem.visits[index]
            minutes = draw(visit.mean, visit.variance)
            if visit.cancellation_chance:
                minutes = minutes * (rng.random(runs) >= visit.cancellation_chance)
            outcome.cost += 0.0 if visit.duty else visit.wait_weight * (begin.mean() - time)
            for carer in crews[index]:
                work(carer, arrivals[carer], begin, minutes)

    while heads := {c: timetable[c].order[at] for c, at in position.items() if at < len(timetable[c].order)}:
        ready = [
            carer
            for carer, head in heads.items()
            if head == BREAK or all(heads.get(other) == v for v in together[head] for other in crews[v])
        ]
        if not ready:
            raise ValueError("The carers wait for each other for ever.")
        carer = ready[0]
        time, minutes = timetable[carer].times[position[carer]], problem.shifts[carer].break_minutes
        if heads[carer] != BREAK:
            meet(together[heads[carer]], time)
        elif position[carer] == 0 and time + minutes <= timetable[carer].leave:
            position[carer] = 1
        else:
            work(carer, free[carer], np.maximum(free[carer], time), minutes)
    for carer in free:
        late = drive(carer, problem.shifts[carer].end_place) - problem.shifts[carer].shift_end
        outcome.overtime[carer] = np.maximum(late, 0)
        outcome.cost += problem.overtime_weight * outcome.overtime[carer].mean()
    return outcome


def probability_errors(schedule: Schedule, outcome: Outcome) -> dict[str, float]:
    """The largest difference between a stated and a simulated probability, in points, for each kind."""
    errors = dict.fromkeys(("on time", "start range", "arrival range", "overtime"), 0.0)

    def note(kind: str, error: float) -> None:
        errors[kind] = max(errors[kind], 100 * abs(error))

    def share(samples: Samples, bounds: tuple[float, float]) -> float:
        return float(((bounds[0] - 1e-6 <= samples) & (samples <= bounds[1] + 1e-6)).mean())

    for (carer, position), starts in outcome.starts.items():
        stop, route = schedule.figures[carer].stops[position], schedule.timetable[carer]
        if route.order[position] == BREAK:
            continue
        note("on time", share(starts, (-math.inf, route.times[position] + ON_TIME_MINUTES)) - stop.on_time)
        arrivals = outcome.arrivals[carer, position]
        for kind, samples, bounds in (
            ("start range", starts, stop.start_range),
            ("arrival range", arrivals, stop.arrival_range),
        ):
            # No range can hold fewer outcomes than fall on its first instant.
            note(kind, share(samples, bounds) - max(0.9, share(samples, (bounds[0], bounds[0]))))
    for carer, overtime in outcome.overtime.items():
        note("overtime", (overtime > 1e-6).mean() - schedule.figures[carer].overtime_chance)
    return errors
