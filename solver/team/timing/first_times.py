"""Times that keep the rules, for the descent to start from."""

import math

import numpy as np
from numpy.typing import NDArray

from solver.compiling import inner_kernel
from solver.team.problem import BREAK
from solver.team.records import Records
from solver.team.rules import rules_of
from solver.team.taut_string import FIRST_LEG, KNOT, pull_taut, urgency
from solver.team.timing.layout import Layout
from solver.team.timing.ordering import Ordering, Times, break_of

_LEAST_REACH = 1e-3  # From one stop to the next, so that the string has a slope where times are certain.


@inner_kernel
def _pull_routes(knot: Records, leaving: NDArray[np.int64], home: NDArray[np.int64]) -> None:
    for route in range(len(leaving)):
        pull_taut(knot[leaving[route] :], home[route] - leaving[route])


def _taut_times(layout: Layout) -> NDArray[np.float64]:
    """For each entry, its time on the taut string between `earliest` and `latest`."""
    problem, entry = layout.problem, layout.entry
    previous = np.arange(len(entry)) - 1
    journey = entry["journey"]
    if traffic := problem.traffic:
        factor = np.interp(entry["earliest"] - journey, traffic.times, traffic.factors)
        journey = np.where(entry["in_traffic"], factor * journey, journey)
    spread = np.sqrt(entry["variance"][previous] + problem.travel_scv * journey**2)
    spread[layout.leaving + 1] *= FIRST_LEG
    knot = np.zeros(len(entry), KNOT)
    knot["ahead"] = np.cumsum(entry["duration"][previous] + journey)
    knot["reach"] = np.cumsum(urgency(entry["weight"], rules_of(problem).idle_weight) * spread + _LEAST_REACH)
    knot["low"], knot["high"] = entry["earliest"] - knot["ahead"], entry["latest"] - knot["ahead"]
    knot["low"][layout.home] = -math.inf
    if problem.overtime_weight == 0:
        knot["high"][layout.home] = math.inf
    _pull_routes(knot, layout.leaving, layout.home)
    return knot["time"]


def _opening_times(layout: Layout, ordering: Ordering) -> dict[int, float]:
    """For the first event of each route, when its carers can leave."""
    visit, earliest = layout.entry["visit"], layout.entry["earliest"]
    opens: dict[int, float] = {}
    for shift, (leave, _) in layout.spans.items():
        event = break_of(shift) if visit[leave + 1] == BREAK else int(visit[leave + 1])
        if event in ordering.windows:
            opens[event] = max(opens.get(event, 0.0), float(earliest[leave]))
    return opens


def set_first_times(layout: Layout, ordering: Ordering, fixed: Times, wishes: Times | None) -> None:
    """Sets each entry's `time`, `earliest`, `latest` and `step`. `wishes` replace the guess for events."""
    entry, leaving = layout.entry, layout.leaving
    earliest, latest, time, owner = (entry[name] for name in ("earliest", "latest", "time", "owner"))
    owners = np.array(list(layout.owners.values()), np.int64)

    def assign(column: NDArray[np.float64], free: Times) -> None:
        column[owners] = [free[event] if event in free else fixed[event] for event in layout.owners]
        column[:] = column[owner]

    low, high = ordering.bounds(_opening_times(layout, ordering))
    if wishes is None and low:
        assign(earliest, low)
        assign(latest, high)
        guesses = np.full(len(entry), -math.inf)
        np.maximum.at(guesses, owner, _taut_times(layout))
        wishes = dict(zip(layout.owners, guesses[owners].tolist(), strict=True))
    times = ordering.rounded(wishes or {}, low, high)
    assign(earliest, times)
    assign(latest, times)
    time[:] = earliest
    if (earliest[leaving] < latest[leaving]).any():
        leave = np.minimum(np.round(_taut_times(layout)[leaving]), np.floor(time[leaving + 1]))
        time[leaving] = np.clip(leave, earliest[leaving], latest[leaving])
    assign(earliest, low)
    assign(latest, high)
    entry["step"][owners[time[owners] % layout.problem.step == 0]] = layout.problem.step
