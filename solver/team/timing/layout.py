"""Routes as the array of entries that the kernels read: all routes one after the other, each from leaving to
coming home."""

import math
from collections.abc import Mapping
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from solver.team.problem import BREAK, HERE, Order, TeamProblem
from solver.team.records import Records, record
from solver.team.rules import rules_of, whole_minutes, whole_window
from solver.team.timing.draws import Shape, offsets, shape_of
from solver.team.timing.ordering import Times, break_of, events_of

LEAVE, HOME = -2, -3  # In place of a visit, at the two ends of a route.
JOURNEY_SHAPE, FIXED_SHAPE = 0, 1  # The first rows of the draws.

ENTRY = record(
    visit=int,  # Or BREAK, LEAVE or HOME.
    shift=int,
    owner=int,  # The first entry of the same visit. It bears what counts once, and only it is shifted.
    # What happens there.
    place=int,
    journey=float,  # The mean minutes to get there, before traffic.
    in_traffic=int,
    journey_offset=int,  # Into the draws.
    duration=float,  # The mean, with a cancelled visit as 0.
    variance=float,
    shape=int,  # The duration's row of the draws.
    duration_offset=int,
    weight=float,  # Of a minute's wait, which at HOME is overtime.
    usual_from=float,
    usual_to=float,
    # Who waits for whom: see `meetings`.
    partner=int,  # The next in a ring of the entries that start together; itself if it is alone.
    turn=int,  # When it is played.
    wait_row=int,  # The row of `Evaluation.late` that, where positive, is the wait.
    # The decision: see `first_times` and `descent`.
    time=float,  # Of the appointment, break or leaving. At HOME the end of the shift.
    earliest=float,
    latest=float,
    step=float,
    first_tie=int,  # Its ties run from here up to `end_tie`.
    end_tie=int,
    old_time=float,  # Before the shift that is being tried.
    moved=int,  # Whether that shift has moved it.
    # The expected outcome: see `evaluation`.
    travel=float,
    wait=float,
    idle=float,
    steering=float,  # The price of an unusual time and of unsure gaps.
    cost=float,
)


class _Templates(NamedTuple):
    entry: Records  # One for each visit, and last one for all that is no visit.
    shapes: tuple[Shape, ...]


_templates: WeakKeyDictionary[TeamProblem, _Templates] = WeakKeyDictionary()


def _templates_of(problem: TeamProblem) -> _Templates:
    if problem not in _templates:
        visits, break_weight = problem.visits, rules_of(problem).break_weight
        own = [shape_of(visit) for visit in visits]
        rows = {shape: row for row, shape in enumerate(sorted(set(own)), FIXED_SHAPE + 1)}
        entry = np.zeros(len(visits) + 1, ENTRY)
        entry["shape"] = [*(rows[shape] for shape in own), FIXED_SHAPE]
        entry["place"] = [*(visit.place for visit in visits), HERE]
        entry["weight"] = [*(break_weight if v.duty else v.wait_weight for v in visits), break_weight]
        usual = [*(visit.usual or (-math.inf, math.inf) for visit in visits), (-math.inf, math.inf)]
        entry["usual_from"], entry["usual_to"] = np.array(usual).T
        mean, variance = np.array([v.mean for v in visits]), np.array([v.variance for v in visits])
        held = 1 - np.array([visit.cancellation_chance for visit in visits])
        entry["duration"][:-1], entry["variance"][:-1] = held * mean, held * (variance + (1 - held) * mean**2)
        entry["step"] = 1.0
        _templates[problem] = _Templates(entry, (Shape(problem.travel_scv), Shape(0.0), *rows))
    return _templates[problem]


class Layout:
    """A break at the head of an order is taken before leaving, and has no entry, unless `leaves` has the
    carer leave too soon for that."""

    def __init__(
        self, problem: TeamProblem, orders: Mapping[int, Order], fixed: Times, leaves: Times
    ) -> None:
        self.problem = problem
        self.spans: dict[int, tuple[int, int]] = {}  # The entries LEAVE and HOME of each shift.
        self.owners: dict[int, int] = {}  # The first entry of each event.
        visits, owners, opens = list[int](), list[int](), list[float]()
        for index, order in orders.items():
            shift, first = problem.shifts[index], len(visits)
            soonest = whole_minutes(shift.shift_start)
            if order[0] == BREAK:
                start = fixed.get(break_of(index), whole_window(shift.break_earliest, shift.break_latest)[0])
                if leaves.get(index, math.inf) >= start + shift.break_minutes:
                    order, soonest = order[1:], whole_minutes(max(soonest, start) + shift.break_minutes)
            visits += (LEAVE, *order, HOME)
            own = [self.owners.setdefault(e, at) for at, e in enumerate(events_of(index, order), first + 1)]
            owners += (first, *own, len(visits) - 1)
            opens.append(leaves.get(index, soonest))
            self.spans[index] = first, len(visits) - 1

        templates, self.shapes = _templates_of(problem)
        self.entry = entry = templates.take(np.maximum(np.array(visits, np.int64), -1))
        entry["visit"], entry["owner"] = visits, owners
        self.leaving, self.home = np.array(list(self.spans.values()), np.int64).reshape(-1, 2).T.copy()
        entry["earliest"][self.leaving] = opens
        entry["latest"][self.leaving] = [leaves.get(index, math.inf) for index in orders]
        self._add_shifts()

    def _add_shifts(self) -> None:
        problem, entry, leaving, home = self.problem, self.entry, self.leaving, self.home
        shifts, position = [problem.shifts[index] for index in self.spans], np.arange(len(entry))
        route = np.repeat(np.arange(len(shifts)), home - leaving + 1)
        entry["shift"] = np.array(list(self.spans), np.int64)[route]
        resting = entry["visit"] == BREAK
        entry["duration"][resting] = np.array([shift.break_minutes for shift in shifts])[route[resting]]
        entry["weight"][leaving], entry["weight"][home] = 0.0, problem.overtime_weight
        entry["earliest"][home] = entry["latest"][home] = [shift.shift_end for shift in shifts]

        place = entry["place"]
        place[leaving], place[home] = [s.start_place for s in shifts], [s.end_place for s in shifts]
        staying = place == HERE
        place[:] = place[np.maximum.accumulate(position * ~staying)]
        mode = np.array([shift.mode for shift in shifts], np.int64)[route]
        entry["journey"] = problem.travel[mode, place[position - 1], place] * ~staying
        entry["journey"][leaving] = 0.0
        if problem.traffic:
            entry["in_traffic"] = np.isin(mode, problem.traffic.modes) & (entry["journey"] > 0)

        number = 2 * (position - leaving[route])
        entry["journey_offset"] = offsets(entry["shift"], number)
        entry["duration_offset"] = offsets(entry["shift"], number + 1)[entry["owner"]]

    def times(self) -> dict[int, float]:
        time = self.entry["time"].tolist()
        return {event: time[owner] for event, owner in self.owners.items()}
