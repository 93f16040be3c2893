"""Times for given orders: a first guess, its improvement, and the figures that belong to them."""

import functools
import math
from collections.abc import Callable, Mapping

from solver.team.problem import BREAK, Order, RouteTimes, StopFigures, TeamProblem
from solver.team.rules import whole_minutes
from solver.team.timing.descent import descend
from solver.team.timing.draws import RUNS_FOR_FIGURES, RUNS_TO_COMPARE
from solver.team.timing.evaluation import Evaluation, new_evaluation, price
from solver.team.timing.figures import Figures, read_figures
from solver.team.timing.first_times import set_first_times
from solver.team.timing.layout import Layout
from solver.team.timing.meetings import arrange_meetings
from solver.team.timing.ordering import Ordering, Times, break_of
from solver.team.timing.ties import tie_entries


def _never() -> bool:
    return False


class Timing:
    """The times of some shifts' routes. Raises Deadlock.

    `fixed` events and the `leaves` of shifts keep their times. `wishes`, for events, replace the first guess.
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
        self.orders = {shift: order for shift, order in orders.items() if set(order) - {BREAK}}
        ordering = Ordering(problem, self.orders, fixed)
        self.windows = ordering.windows  # Of the events that are not fixed.
        self._layout = Layout(problem, self.orders, fixed, leaves)
        set_first_times(self._layout, ordering, fixed, wishes)
        self._turns = arrange_meetings(self._layout, ordering.links)
        self._tie = tie_entries(self._layout, ordering)

    @functools.cached_property
    def _rough(self) -> Evaluation:
        return new_evaluation(self._layout, self._tie, self._turns, RUNS_TO_COMPARE)

    def improve(self, stop: Callable[[], bool] = _never, most_legs: float = math.inf) -> None:
        """Shifts times until nothing is gained, `stop` says so, or that many legs have been played."""
        descend(self._layout, self._rough, stop, most_legs)
        self._layout.entry["time"] = self._rough.entry["time"]

    def objective(self) -> float:
        """All that depends on times: the weighted travel, idle time, waiting and overtime, the lateness of
        breaks and duties, unusual times and unsure gaps."""
        return price(self._rough)

    def times(self) -> dict[int, float]:
        return self._layout.times()

    def leave(self, shift: int) -> float:
        return float(self._layout.entry["time"][self._layout.spans[shift][0]])

    def work_ends(self, shift: int) -> float:
        """When the carer is expected to finish the last visit."""
        self.objective()
        last = self._rough.entry[self._layout.spans[shift][1] - 1]
        return float(last["time"] + last["wait"] + last["duration"])

    def outcome(self) -> tuple[dict[int, RouteTimes], Figures]:
        """The times of each route and their figures, a break before leaving included."""
        layout, time = self._layout, self._layout.entry["time"].tolist()
        figures = read_figures(layout, new_evaluation(layout, self._tie, self._turns, RUNS_FOR_FIGURES))
        routes = {}
        for shift, (leave, home) in layout.spans.items():
            order, times, own = self.orders[shift], time[leave + 1 : home], figures.routes[shift]
            if len(times) < len(order):
                start = self._break_before_leaving(shift, time[leave], times[0])
                times.insert(0, start)
                rest = StopFigures(0.0, 0.0, 0.0, 1.0, (start, start), (start, start), start)
                figures.routes[shift] = own._replace(stops=(rest, *own.stops))
            routes[shift] = RouteTimes(time[leave], order, tuple(times))
        return routes, figures

    def _break_before_leaving(self, index: int, leave: float, first_appointment: float) -> float:
        shift = self.problem.shifts[index]
        start = math.floor(min(leave - shift.break_minutes, shift.break_latest, first_appointment))
        start -= start % self.problem.step
        return self._fixed.get(break_of(index), float(max(start, whole_minutes(shift.break_earliest))))
