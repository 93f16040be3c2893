"""The hard rules on times, as bounds and least gaps between events, and rounded times that keep them.

An event is a visit, named by its index, or a break, named by `break_of` its shift. The two carers of a
double-staffed visit share one event.

Where rules contradict each other, each of these gives way to those before it: fixed times, the order of a
route, least gaps and earliest times, latest times, greatest gaps, and the start of a shift.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from solver.team.problem import BREAK, Link, Order, TeamProblem
from solver.team.rules import planned_links, rules_of, whole_window

Times = Mapping[int, float]
Window = tuple[float, float]

_LATER, _EARLIER = 1, -1
_MOST_ROUNDINGS = 4  # Of one event. Around a circle of tight gaps, rounding could push times on for ever.


def break_of(shift: int) -> int:
    return -1 - shift


def events_of(shift: int, order: Order) -> list[int]:
    return [break_of(shift) if visit == BREAK else visit for visit in order]


def allowed_by(link: Link, visit: int, other_time: float) -> Window:
    """The times that a link leaves to one of its visits, given the time of the other."""
    if visit == link.second:
        return other_time + link.min_gap, other_time + link.max_gap
    return other_time - link.max_gap, other_time - link.min_gap


class Ordering:
    """The rules on the events of these routes that are not `fixed`. Fixed events may lie in other routes."""

    def __init__(self, problem: TeamProblem, orders: Mapping[int, Order], fixed: Times) -> None:
        self._step = problem.step
        routes = {shift: events_of(shift, order) for shift, order in orders.items()}
        self.windows = _own_windows(problem, routes, fixed)
        self.links = planned_links(problem, self.windows.keys() | fixed.keys())
        # By direction and event: the events that must lie at least so many minutes that way.
        self._gaps: dict[int, dict[int, list[tuple[int, float]]]] = {
            direction: {event: [] for event in self.windows} for direction in (_LATER, _EARLIER)
        }
        self._narrow_by_links(fixed)
        self._low = {event: window[0] for event, window in self.windows.items()}
        self._caps = dict.fromkeys(self.windows, math.inf)  # The next fixed time in the route.
        self._follow_routes(routes.values(), fixed)
        free = [link for link in self.links if link.first in self.windows and link.second in self.windows]
        for link in free:
            self._try_gap(link.first, link.second, link.min_gap, within_windows=False)
        for link in free:
            if link.max_gap < math.inf:
                self._try_gap(link.second, link.first, -link.max_gap, within_windows=True)

    def _narrow_by_links(self, fixed: Times) -> None:
        """A link to a fixed visit is a bound on the other."""
        for link in self.links:
            for visit, other in ((link.first, link.second), (link.second, link.first)):
                if visit in self.windows and other in fixed:
                    (earliest, latest), (low, high) = (
                        self.windows[visit],
                        allowed_by(link, visit, fixed[other]),
                    )
                    if visit == link.first:
                        low = min(low, latest)
                    self.windows[visit] = max(earliest, low), min(latest, high)

    def _follow_routes(self, routes: Iterable[list[int]], fixed: Times) -> None:
        low, caps = self._low, self._caps
        for route in routes:
            for one, other in pairwise(route):
                if one in low and other in low:
                    self._add_gap(one, other, 0.0)
                elif other in low:
                    low[other] = max(low[other], fixed[one])
                elif one in low:
                    caps[one] = min(caps[one], fixed[other])
        self._settle(caps, _EARLIER, dict.fromkeys(caps, -math.inf))
        for event, cap in caps.items():
            low[event] = min(low[event], cap)
        self._settle(low, _LATER, caps)

    def _add_gap(self, one: int, other: int, minutes: float) -> None:
        self._gaps[_LATER][one].append((other, minutes))
        self._gaps[_EARLIER][other].append((one, minutes))

    def _try_gap(self, one: int, other: int, minutes: float, within_windows: bool) -> None:
        """Puts `other` at least `minutes` after `one`, unless that leads in a circle or out of a window."""
        self._add_gap(one, other, minutes)
        before: dict[int, float] = {}
        for event, old in self._push(self._low, [one], _LATER, self._caps):
            before.setdefault(event, old)
            if event == one or (within_windows and self._low[event] > self.windows[event][1]):
                self._low.update(before)
                self._gaps[_LATER][one].pop()
                self._gaps[_EARLIER][other].pop()
                return

    def _push(
        self, times: dict[int, float], queue: list[int], direction: int, limits: Times, step: int = 1
    ) -> Iterator[tuple[int, float]]:
        """Moves times one way, up to their limits, until the gaps from the queued events hold.

        Yields each event that has moved, with the time that it had.
        """
        gaps, moves = self._gaps[direction], Counter[int]()
        for event in queue:
            for other, minutes in gaps[event]:
                old, limit = direction * times[other], direction * limits[other]
                time = min(direction * times[event] + minutes, limit)
                if time > old:
                    moves[other] += 1
                    if moves[other] <= _MOST_ROUNDINGS and time + -time % step <= limit:
                        time += -time % step
                    times[other] = direction * time
                    queue.append(other)
                    yield other, direction * old

    def _settle(self, times: dict[int, float], direction: int, limits: Times, step: int = 1) -> None:
        queue = sorted(times, key=self._low.__getitem__)[::direction]
        for _ in self._push(times, queue, direction, limits, step):
            pass

    def least_gaps(self) -> Iterator[tuple[int, int, float]]:
        """Two events and the least minutes from one to the other. A greatest gap is one backwards."""
        return ((one, other, gap) for one, gaps in self._gaps[_LATER].items() for other, gap in gaps)

    def bounds(self, opens: Times) -> tuple[dict[int, float], dict[int, float]]:
        """The first and last time of each event that leave room for all others.

        No event comes before the time that `opens` has for it, unless it must.
        """
        low = dict(self._low)
        high = self._highest(low, 1)
        for event, time in opens.items():
            low[event] = max(low[event], min(time, high[event]))
        self._settle(low, _LATER, high)
        return low, self._highest(low, self._step)

    def _highest(self, low: Times, step: int) -> dict[int, float]:
        high = {}
        for event, (_, latest) in self.windows.items():
            time = max(min(latest, self._caps[event]), low[event])
            high[event] = time - time % step if time < math.inf and time - time % step >= low[event] else time
        self._settle(high, _EARLIER, low, step)
        return high

    def rounded(self, wishes: Times, low: Times, high: Times) -> dict[int, float]:
        """Times near the wishes that keep all bounds, on the step wherever the bounds allow."""
        times = {}
        for event, first in low.items():
            step = self._step if first + -first % self._step <= high[event] else 1
            wish = round(wishes.get(event, first) / step) * step
            times[event] = float(min(max(wish, first + -first % step), high[event]))
        self._settle(times, _LATER, high, self._step)
        return times


def _own_windows(problem: TeamProblem, routes: Mapping[int, list[int]], fixed: Times) -> dict[int, Window]:
    windows: dict[int, Window] = {}
    own = rules_of(problem).windows
    for index, route in routes.items():
        shift = problem.shifts[index]
        last = whole_window(0.0, shift.last_appointment)[1]
        for event in route:
            if event in fixed:
                continue
            if event < 0:
                windows[event] = whole_window(shift.break_earliest, shift.break_latest)
            else:
                earliest, latest = windows.get(event, own[event])
                windows[event] = earliest, min(latest, last)
    return windows
