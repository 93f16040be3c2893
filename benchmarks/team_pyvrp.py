"""PyVRP on a team problem: fixed times, and appointments at its planned starts."""

import math

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from solver.team.problem import RouteTimes, TeamProblem, Timetable

_TICKS = 10  # PyVRP counts in whole numbers: tenths of a minute.
_FORBIDDEN = 1_000_000
_NEVER = 3000.0


def can_plan(problem: TeamProblem) -> bool:
    """As set up here, it knows one office, one way of travelling, and no breaks, traffic or second carers."""
    alike = {
        (shift.start_place, shift.end_place, shift.mode, shift.break_minutes) for shift in problem.shifts
    }
    office = problem.shifts[0].start_place
    alone = all(visit.carers_needed == 1 and not visit.duty for visit in problem.visits)
    return alone and alike == {(office, office, 0, 0)} and problem.traffic is None


def _ticks(minutes: float) -> int:
    return round(_TICKS * min(minutes, _NEVER))


def plan_with_pyvrp(problem: TeamProblem, seconds: float, padding: float) -> Timetable:
    """`padding` is the number of standard deviations added to every visit and journey."""
    visits, carers = problem.visits, problem.shifts
    places = [carers[0].start_place, *(visit.place for visit in visits)]
    minutes = problem.travel[0][np.ix_(places, places)]
    distances = np.rint(_TICKS * minutes).astype(int)
    durations = np.rint(_TICKS * minutes * (1 + padding * math.sqrt(problem.travel_scv))).astype(int)

    kinds: dict[tuple[bytes, float, float], list[int]] = {}
    able = problem.skilled & np.isfinite(problem.assignment_cost)
    for index, carer in enumerate(carers):
        kinds.setdefault((able[:, index].tobytes(), carer.shift_start, carer.shift_end), []).append(index)
    crews, vehicles, matrices = list(kinds.values()), [], []
    for profile, crew in enumerate(crews):
        matrix = distances + _FORBIDDEN * np.append(False, ~able[:, crew[0]])
        np.fill_diagonal(matrix, 0)
        matrices.append(matrix)
        opens, closes = _ticks(carers[crew[0]].shift_start), _ticks(carers[crew[0]].shift_end)
        vehicles.append(
            pyvrp.VehicleType(
                len(crew),
                tw_early=opens,
                tw_late=closes,
                profile=profile,
                # The duration holds travel as well as idle time.
                unit_distance_cost=round(problem.travel_weight - problem.idle_weight),
                unit_duration_cost=round(problem.idle_weight),
            )
        )
    clients = [
        pyvrp.Client(
            index,
            service_duration=_ticks(visit.mean + padding * math.sqrt(visit.variance)),
            tw_early=_ticks(visit.earliest),
            tw_late=_ticks(visit.latest),
        )
        for index, visit in enumerate(visits, 1)
    ]
    locations = [pyvrp.Location(0, 0) for _ in places]
    data = pyvrp.ProblemData(
        locations, clients, [pyvrp.Depot(0)], vehicles, matrices, [durations] * len(crews)
    )
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=1, collect_stats=False, display=False).best

    timetable = [RouteTimes(carer.shift_start, (), ()) for carer in carers]
    for route in best.routes():
        stops = [stop for stop in route.schedule() if stop.is_client()]
        times = tuple(float(round(stop.start_time / _TICKS)) for stop in stops)
        leave = float(round(route.start_time() / _TICKS))
        timetable[crews[route.vehicle_type()].pop()] = RouteTimes(leave, tuple(s.idx for s in stops), times)
    return tuple(timetable)
