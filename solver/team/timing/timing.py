"""Times for given orders: a first guess, its improvement, and the figures that belong to them."""

import math
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from solver.queueing.chain import EXACT, Chain, new_chain
from solver.queueing.phase_type import rate_limit
from solver.team.lateness import lateness_table
from solver.team.problem import BREAK, Order, RouteFigures, RouteTimes, StopFigures, TeamProblem
from solver.team.records import NONE, Records
from solver.team.rules import gamma_third, rules_of, whole_minutes
from solver.team.taut_string import KNOT, urgency
from solver.team.timing.descent import guess_times, shift_runs
from solver.team.timing.evaluation import ENTRY, HOME, LEAVE, TOTALS, Sheet, price
from solver.team.timing.ordering import Ordering, Times, break_of, events_of
from solver.team.timing.ranges import empty_curves, find_ranges

_ROUGH = 1e-6  # The chain's tolerance while times are compared.
_LEGS_A_SLICE = 4000
_MOST_LEGS = 1_000_000  # For one route, which only routes of a hundred visits or more come near.
_MOST_SWEEPS = 12
_WORTH_A_SWEEP = 0.02
_COLUMNS = ("visit", "carer", "travel", "mean", "variance", "third", "weight", "earliest", "latest")


def _never() -> bool:
    return False


class Timing:
    """The times of some carers' routes.

    `fixed` events and the `leaves` of carers keep their times. `wishes`, for events, replace the first guess.
    A break at the head of an order is taken before leaving.
    """

    def __init__(
        self,
        problem: TeamProblem,
        orders: Mapping[int, Order],
        fixed: Times,
        leaves: Times,
        wishes: Times | None = None,
    ) -> None:
        self.problem, self._fixed = problem, fixed
        self.orders = {carer: order for carer, order in orders.items() if set(order) - {BREAK}}
        self._spans: dict[int, tuple[int, int]] = {}  # The entries LEAVE and HOME of each carer.
        self._entries: dict[int, list[int]] = {}  # Of each event.
        ordering = Ordering(problem, self.orders, fixed)
        self._entry = self._lay_out(ordering, leaves)
        totals = np.array([(0, rules_of(problem).idle_weight, problem.travel_scv, 0.0)], TOTALS)
        self._sheet = Sheet(self._entry, self._connect(ordering), totals, lateness_table(), empty_curves(0))
        self._longest = max((home - first for first, home in self._spans.values()), default=0) + 1
        self._set_times(ordering, wishes)
        self._rough_chain = self._chain(_ROUGH)

    def _lay_out(self, ordering: Ordering, leaves: Times) -> Records:
        problem, rows = self.problem, list[tuple[float, ...]]()
        for index, order in self.orders.items():
            carer, first = problem.shifts[index], len(rows)
            travel, place, opens = (
                problem.travel[carer.mode],
                carer.start_place,
                whole_minutes(carer.shift_start),
            )
            if order[0] == BREAK:
                start = ordering.windows[break_of(index)][0]
                if leaves.get(index, math.inf) >= start + carer.break_minutes:
                    order, opens = order[1:], whole_minutes(max(opens, start) + carer.break_minutes)
            rows.append((LEAVE, index, 0, 0, 0, 0, 0, leaves.get(index, opens), leaves.get(index, math.inf)))
            for event in events_of(index, order):
                self._entries.setdefault(event, []).append(len(rows))
                if event < 0:
                    weight = rules_of(problem).break_weight
                    rows.append(
                        (BREAK, index, 0, carer.break_minutes, 0, 0, weight, *ordering.windows[event])
                    )
                    continue
                visit = problem.visits[event]
                length = (visit.mean, visit.variance, gamma_third(visit.mean, visit.variance))
                journey, place = travel[place, visit.place], visit.place
                rows.append((event, index, journey, *length, visit.wait_weight, *ordering.windows[event]))
            self._spans[index], closes = (first, len(rows)), carer.shift_end
            rows.append(
                (
                    HOME,
                    index,
                    travel[place, carer.end_place],
                    0,
                    0,
                    0,
                    problem.overtime_weight,
                    closes,
                    closes,
                )
            )
        entry = np.zeros(len(rows), ENTRY)
        for name, column in zip(_COLUMNS, np.array(rows, float).reshape(-1, len(_COLUMNS)).T, strict=True):
            entry[name] = column
        entry["urgency"] = urgency(entry["weight"], rules_of(problem).idle_weight)
        return entry

    def _connect(self, ordering: Ordering) -> NDArray[np.int64]:
        """Links partners and a client's visits. Returns where the stretches begin, in an order fit to run."""
        entry = self._entry
        partner, before, after, separation = (entry[n] for n in ("partner", "before", "after", "separation"))
        partner[:] = before[:] = after[:] = NONE
        stretches = [first for first, _ in self._spans.values()]
        for event in ordering.sequence:
            if len(pair := self._entries.get(event, [])) > 1:
                if len(pair) > 2:
                    raise ValueError("A visit can be in two routes at most.")
                partner[pair] = pair[::-1]
                stretches += pair
        for event, (other, minutes) in ordering.follows.items():
            for index in self._entries[event]:
                before[index], separation[index] = self._entries[other][0], minutes
            for index in self._entries[other]:
                after[index] = self._entries[event][0]
        entry["weight"][partner != NONE] /= 2
        entry["stale"][stretches] = 1
        entry["stretch"] = np.maximum.accumulate(np.arange(len(entry)) * entry["stale"])
        return np.array(stretches, np.int64)

    def _set_times(self, ordering: Ordering, wishes: Times | None) -> None:
        entry = self._entry
        earliest, latest, time = entry["earliest"], entry["latest"], entry["time"]
        time[:], entry["step"] = earliest, 1
        if (earliest == latest).all() and all(event in self._fixed for event in self._entries):
            return
        events = [event for event, entries in self._entries.items() for _ in entries]
        stops = np.array([index for entries in self._entries.values() for index in entries], np.int64)
        opens: dict[int, float] = {}
        for carer, (first, _) in self._spans.items():
            visit = int(entry["visit"][first + 1])
            event = break_of(carer) if visit == BREAK else visit
            opens[event] = max(opens.get(event, 0.0), float(earliest[first]))
        low, high = ordering.bounds(opens)
        own_earliest = [min(max(ordering.windows[e][0], opens.get(e, 0.0)), low[e]) for e in events]
        own_latest = latest[stops]
        earliest[stops], latest[stops] = [low[e] for e in events], [high[e] for e in events]
        scratch = np.zeros(self._longest, KNOT)
        if wishes is None:
            guess_times(self._sheet, scratch)
            guesses = time.tolist()
            wishes = {event: max(guesses[i] for i in entries) for event, entries in self._entries.items()}
        times = ordering.rounded({**low, **wishes}, low, high)
        earliest[stops] = latest[stops] = [times[event] for event in events]
        guess_times(self._sheet, scratch)  # For the leaving times.
        leaving = np.flatnonzero(entry["visit"] == LEAVE)
        time[stops] = earliest[stops]
        time[leaving] = np.minimum(time[leaving], time[leaving + 1])
        time[:] = np.clip(np.round(time), earliest, latest)
        earliest[stops], latest[stops] = own_earliest, np.maximum(own_latest, [low[e] for e in events])
        on_step = time[stops] % self.problem.step == 0
        entry["step"][stops[on_step]] = self.problem.step

    def _chain(self, tolerance: float) -> Chain:
        entry = self._entry
        variances = entry["variance"][:-1] + self.problem.travel_scv * entry["travel"][1:] ** 2
        return new_chain(2 * self._longest, rate_limit(float(variances.max(initial=0.0))), tolerance, False)

    def _lines(self) -> list[tuple[set[int], NDArray[np.int64]]]:
        """The entries that may shift together, in order, with their carers: each route, and each two routes
        that a shared visit or a client's separation holds together."""
        entry = self._entry
        carer, time, partner, before = entry["carer"], entry["time"], entry["partner"], entry["before"]
        free = entry["earliest"] < entry["latest"]
        routes = {c: np.arange(*span) for c, span in self._spans.items() if free[slice(*span)].any()}
        lines = [({c}, line) for c, line in routes.items()]
        tight = (before != NONE) & (time < time[before] + entry["separation"] + self.problem.step)
        ties = np.where(partner != NONE, partner, np.where(tight, before, NONE))
        tied = np.flatnonzero((ties != NONE) & free & free[ties])
        for one, other in np.unique(np.sort([carer[tied], carer[ties[tied]]], axis=0), axis=1).T.tolist():
            if one != other:
                own = routes[other][(partner[routes[other]] == NONE) | (carer[partner[routes[other]]] != one)]
                line = np.concatenate([routes[one], own])
                lines.append(({one, other}, line[np.argsort(time[line], kind="stable")]))
        return lines

    def improve(self, stop: Callable[[], bool] = _never, most_legs: float = math.inf) -> None:
        """Shifts times until nothing is gained, `stop` says so, or that many legs have been run."""
        legs, lines = self._sheet.totals["legs"], self._lines()
        allowance, changed = [_MOST_LEGS] * len(lines), set(self._spans)
        for _ in range(_MOST_SWEEPS):
            pending, changed = changed, set()
            for number, (carers, line) in enumerate(lines):
                first = 0 if carers & pending else len(line)
                while first < len(line) and allowance[number] > 0:
                    if stop() or (done := int(legs[0])) > most_legs:
                        return
                    alone, work = len(carers) == 1, int(min(_LEGS_A_SLICE, most_legs - done + 1))
                    first, gain = shift_runs(self._sheet, self._rough_chain, line, first, alone, work)
                    allowance[number] -= int(legs[0]) - done
                    if gain > _WORTH_A_SWEEP:
                        changed |= carers

    def objective(self) -> float:
        """The weighted travel, idle time, waiting, overtime and lateness of breaks."""
        travel = self.problem.travel_weight * float(self._entry["travel"].sum())
        return travel + price(self._sheet, self._rough_chain)

    def times(self) -> dict[int, float]:
        time = self._entry["time"].tolist()
        return {event: time[entries[0]] for event, entries in self._entries.items()}

    def leave(self, carer: int) -> float:
        return float(self._entry["time"][self._spans[carer][0]])

    def work_ends(self, carer: int) -> float:
        """When the carer is expected to finish the last visit."""
        self.objective()
        last = self._entry[self._spans[carer][1] - 1]
        return float(last["time"] + last["wait"] + last["mean"])

    def routes(self) -> dict[int, tuple[RouteTimes, RouteFigures]]:
        entry = self._entry
        entry["stale"][self._sheet.stretches] = 1
        entry["on_time"], curves = 1.0, empty_curves(len(entry))
        price(self._sheet._replace(curves=curves), self._chain(EXACT))
        find_ranges(entry, curves)
        entry["on_time"] = np.clip(entry["on_time"], 0.0, 1.0)
        time, arrival = entry["time"].tolist(), entry["arrival"].tolist()
        plain = [entry[name].tolist() for name in ("travel", "idle", "wait", "on_time")]
        ranges = [
            zip(entry[f"{name}_low"].tolist(), entry[f"{name}_high"].tolist(), strict=True)
            for name in ("start", "arrival")
        ]
        figures = list(map(StopFigures, *plain, *ranges))
        routes = {}
        for carer, (first, home) in self._spans.items():
            order, times, stops = self.orders[carer], time[first + 1 : home], figures[first + 1 : home]
            if len(times) < len(order):
                start = self._break_before_leaving(carer, time[first], times[0])
                times.insert(0, start)
                stops.insert(0, StopFigures(0.0, 0.0, 0.0, 1.0, (start, start), (start, start)))
            back = figures[home]
            routes[carer] = (
                RouteTimes(time[first], order, tuple(times)),
                RouteFigures(tuple(stops), back.travel, arrival[home], back.wait, 1 - back.on_time),
            )
        return routes

    def _break_before_leaving(self, index: int, leave: float, first_appointment: float) -> float:
        carer = self.problem.shifts[index]
        start = math.floor(min(leave - carer.break_minutes, carer.break_latest, first_appointment))
        start -= start % self.problem.step
        return self._fixed.get(break_of(index), float(max(start, whole_minutes(carer.break_earliest))))
