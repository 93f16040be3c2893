"""What must come before what, and rounded times that respect it.

An event is a visit, named by its index, or a break, named by `break_of` its carer. The two carers of a
double-staffed visit share one event.
"""

import math
from collections.abc import Mapping
from itertools import pairwise

from solver.team.problem import BREAK, Deadlock, Order, TeamProblem
from solver.team.rules import rules_of, whole_window

Times = Mapping[int, float]


def break_of(carer: int) -> int:
    return -1 - carer


def events_of(carer: int, order: Order) -> list[int]:
    return [break_of(carer) if visit == BREAK else visit for visit in order]


class Ordering:
    """`fixed` events keep their times. They may include visits outside these routes."""

    def __init__(self, problem: TeamProblem, orders: Mapping[int, Order], fixed: Times) -> None:
        self._problem, self._fixed = problem, fixed
        routes = [events_of(carer, order) for carer, order in orders.items()]
        self._earlier: dict[int, list[tuple[int, float]]] = {event: [] for route in routes for event in route}
        for route in routes:
            for one, other in pairwise(route):
                self._earlier[other].append((one, 0.0))
        self.windows = {event: self._window(event) for event in self._earlier}
        self.follows = self._link_clients()
        self.sequence = self._sort()

    def _window(self, event: int) -> tuple[float, float]:
        if event in self._fixed:
            return self._fixed[event], self._fixed[event]
        if event >= 0:
            return rules_of(self._problem).windows[event]
        carer = self._problem.shifts[break_of(event)]
        return whole_window(carer.break_earliest, carer.break_latest)

    def _link_clients(self) -> dict[int, tuple[int, float]]:
        """For each visit, its client's planned visit before it and the least time since. A fixed time
        also narrows the windows of the visits before and after it."""
        follows, windows, fixed = {}, self.windows, self._fixed
        for chain in rules_of(self._problem).chains:
            if len(chain) == 1:
                continue
            planned = [
                (place, visit) for place, visit in enumerate(chain) if visit in windows or visit in fixed
            ]
            for (place, one), (_, other) in pairwise(planned):
                minutes = rules_of(self._problem).min_gaps[chain[place + 1]]
                if one in windows and other in windows:
                    follows[other] = (one, minutes)
                if one in fixed and other not in fixed:
                    windows[other] = (max(windows[other][0], fixed[one] + minutes), windows[other][1])
                if other in fixed and one not in fixed:
                    windows[one] = (windows[one][0], min(windows[one][1], fixed[other] - minutes))
        return follows

    def _sort(self) -> list[int]:
        """Every event after those before it. A client's order gives way where the routes contradict it."""
        later: dict[int, list[int]] = {event: [] for event in self._earlier}
        for event, link in self.follows.items():
            self._earlier[event].append(link)
        for event, links in self._earlier.items():
            for other, _ in links:
                later[other].append(event)
        waiting = {event: len(links) for event, links in self._earlier.items()}
        sequence = [event for event, count in waiting.items() if not count]
        for done in range(len(waiting)):
            while done == len(sequence):
                event = self._out_of_turn(waiting)
                other, minutes = self.follows.pop(event)
                first, last = zip(self.windows[event], self.windows[other], strict=True)
                if not minutes and max(first) == min(last):  # The two can still be at one time.
                    self.windows[event] = self.windows[other] = (max(first), min(last))
                self._earlier[event].pop()
                later[other].remove(event)
                waiting[event] -= 1
                if not waiting[event]:
                    sequence.append(event)
            for event in later[sequence[done]]:
                waiting[event] -= 1
                if not waiting[event]:
                    sequence.append(event)
        return sequence

    def _out_of_turn(self, waiting: Mapping[int, int]) -> int:
        """Walks back to a circle of waiting events, and names one that waits for its client's last visit."""
        path: dict[int, int] = {}
        event = next(event for event, count in waiting.items() if count)
        while event not in path:
            path[event] = next(other for other, _ in self._earlier[event] if waiting[other])
            event = path[event]
        for _ in path:
            if event in self.follows and self.follows[event][0] == path[event]:
                return event
            event = path[event]
        raise Deadlock("Carers on double-staffed visits would wait for each other for ever.")

    def bounds(self, opens: Times) -> tuple[dict[int, float], dict[int, float]]:
        """The first and last time of each event that leave room for all others.

        `latest` gives way to the order, and `earliest` to a fixed time later in the route. No event comes
        before the time that `opens` has for it, unless it must.
        """
        caps = dict.fromkeys(self.sequence, math.inf)
        for event in reversed(self.sequence) if self._fixed else ():
            for other, minutes in self._earlier[event]:
                if not minutes:
                    caps[other] = min(caps[other], self._fixed.get(event, caps[event]))
        low, high = self._propagate({}, caps)
        if any(low[event] < time for event, time in opens.items()):
            return self._propagate({event: min(time, high[event]) for event, time in opens.items()}, caps)
        return low, high

    def _propagate(self, floors: Times, caps: Times) -> tuple[dict[int, float], dict[int, float]]:
        low: dict[int, float] = {}
        for event in self.sequence:
            time = self.windows[event][0]
            if event not in self._fixed:
                for other, minutes in self._earlier[event]:
                    time = max(time, low[other] + minutes)
                time = min(max(time, floors.get(event, 0.0)), caps[event])
            low[event] = time
        high = {event: latest for event, (_, latest) in self.windows.items()}
        for event in reversed(self.sequence):
            time = high[event] = max(high[event], low[event])
            if time < math.inf and time - time % self._problem.step >= low[event]:
                time = high[event] = time - time % self._problem.step
            for other, minutes in self._earlier[event]:
                high[other] = min(high[other], time - minutes)
        return low, high

    def rounded(self, wishes: Times, low: Times, high: Times) -> dict[int, float]:
        """Times near the wishes that keep all bounds, on the step wherever the bounds allow."""
        times: dict[int, float] = {}
        for event in self.sequence:
            first, step = low[event], self._problem.step
            for other, minutes in self._earlier[event]:
                first = max(first, times[other] + minutes)
            if first + -first % step > high[event]:
                step = 1
            times[event] = float(
                min(max(round(wishes[event] / step) * step, first + -first % step), high[event])
            )
        return times
