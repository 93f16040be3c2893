"""Spends a search's time on coolings of growing length, reports on them, and times the best plan."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, repeat

import numpy as np

from solver.control import Limits, Progress
from solver.team.problem import Schedule, TeamProblem
from solver.team.records import Records
from solver.team.search.cooling import Cooling, cool, run_slice, thread_count, typical_cost
from solver.team.search.draft import empty_draft
from solver.team.search.population import Population
from solver.team.search.preparing import is_certain, jobs_of
from solver.team.search.starting import Start, first_plan, plan_cost, read_nodes
from solver.team.timing.schedules import assignment_costs, finish
from solver.team.timing.timing import Timing

Reporter = Callable[[Progress[Schedule]], None]

_REPORT_SECONDS = 0.25
_LONGEST_OPEN_SEARCH = 28.0
_HOT, _WARM, _COLD = 0.8, 0.35, 0.04  # Temperatures, as a share of what a typical visit adds to the cost.
_QUICK = 150  # Iterations for each job that give a good plan.
_STOP_SECONDS = 2.4  # A long search has such a plan by then.
_SMALL_DAY_ITERATIONS = 25_000  # They take a moment, so no open-ended search begins with fewer if they help.
_LADDER = 7  # A long search first does coolings that are at least this many times shorter, for a Stop.
_GOOD_START = 0.08  # A start is good if a short trial takes less than this share off its cost.
_WORTH_REHEATING = 2.5  # Times the iterations behind the best plan. A shorter cooling only warms that.
_SMALL_GAIN = 0.0025  # An open-ended search ends after a cooling that takes less than this share off.
_TRIAL_SECONDS, _TIMING_AFTER_A_STOP = 0.04, 0.1
_FINALISTS = 8


def _enough_iterations(size: int) -> int:
    """After this many, a search seldom gains more than a few tenths of a percent."""
    return min(40 * size * (size + 1), 1_500_000)


class TeamSearch:
    """Holds a first plan from the moment it is made. An iteration is one change to one draft."""

    def __init__(self, problem: TeamProblem, seed: int, start: Start | None) -> None:
        self._problem, seeds = problem, np.random.SeedSequence(abs(seed))
        # A certain day whose links cannot all be kept by the actual starts is planned like any other.
        for certain in (True, False) if is_certain(problem) else (False,):
            self._jobs = jobs_of(problem, certain)
            first = empty_draft(self._jobs, seeds)
            if first_plan(problem, self._jobs, first, start):
                break
        self._population = Population(self._jobs, first, seeds)
        self._given = [first.best.copy()] if start is not None else []
        self._iterations = 0
        self._invested = 0.0  # The length of a cooling that would give a plan as good as the best.
        self._reported, self._next_report = self._population.best_cost(), 0.0

    def _timing(self, node: Records) -> Timing:
        orders, times = read_nodes(self._jobs, node)
        return Timing(self._problem, orders, {}, {}, times)

    def _sketch(self, node: Records) -> Schedule:
        """With the search's own times, rounded."""
        return finish(self._timing(node), {}, iterations=self._iterations)

    def best_so_far(self) -> Schedule:
        return self._sketch(self._population.best())

    def run(self, limits: Limits, progress: Reporter | None) -> Schedule:
        open_ended = limits.open_ended
        if open_ended:
            limits = replace(limits, seconds=_LONGEST_OPEN_SEARCH)
        if (self._jobs.job["duty"] == 0).any() and limits.used(0) < 1:
            self._next_report = limits.elapsed() + _REPORT_SECONDS
            pace = self._trial(limits, counted=open_ended or limits.iterations is not None)
            coolings = self._until_no_gain(limits) if open_ended else self._within(limits, pace)
            for cooling, first, last in coolings:
                if limits.used(0) < 1:
                    self._cool(cooling, limits, progress, first, last)
        return self._time_finalists(limits)

    def _real_cost(self) -> float:
        """Of the best plan, without the prices of unplanned visits and of too many changes."""
        cost, day_cost, _ = plan_cost(self._jobs, self._population.best())
        return cost - day_cost

    def _trial(self, limits: Limits, counted: bool) -> float:
        """A few cold iterations, which show whether a start is good. Returns the iterations a second."""
        draft, before, real = self._population.drafts[0], self._population.best_cost(), self._real_cost()
        most = min(
            2 * len(self._jobs.job), 600, math.inf if limits.iterations is None else limits.iterations // 10
        )
        temperature, seconds = _COLD * typical_cost(self._jobs, draft.node), 1e-9
        while self._iterations < most and limits.used(0) < 1 and (counted or seconds < _TRIAL_SECONDS):
            size = int(min(8 + self._iterations, most - self._iterations))
            seconds += run_slice(self._jobs, [draft], np.full(size, temperature))
            self._iterations += size
        if self._given and before - self._population.best_cost() <= _GOOD_START * real:
            self._invested = _QUICK * len(self._jobs.job)
        return self._iterations / seconds * thread_count()

    def _cooling(self, iterations: float, counted: bool, until: float) -> Cooling:
        unit = typical_cost(self._jobs, self._population.best())
        hot = _HOT
        if iterations < _WORTH_REHEATING * self._invested:
            hot = max(_WARM * min(2 * iterations / self._invested, 1.0) ** 0.5, 2 * _COLD)
        self._invested = max(self._invested, iterations)
        return Cooling(hot=hot * unit, cold=_COLD * unit, iterations=iterations, counted=counted, until=until)

    def _end(self, limits: Limits) -> float:
        """When the annealing must end, so that some time is left for the final times."""
        if limits.seconds is None:
            return math.inf
        return limits.seconds - min(0.1 * limits.seconds, 0.05 + 0.001 * len(self._jobs.job))

    def _within(self, limits: Limits, pace: float) -> Iterator[tuple[Cooling, float, float]]:
        """Coolings that fill the limits, each with its span of the progress."""
        began, end, size = limits.elapsed(), self._end(limits), len(self._jobs.job)
        total, counted = pace * (end - began), limits.iterations is not None
        if limits.iterations is not None:
            total = limits.iterations - self._iterations
        elif total > 40 * _enough_iterations(size):
            total, counted = 40 * _enough_iterations(size), True
        done, length = (
            0.0,
            min(2 * _QUICK * size, total / _LADDER, math.inf if counted else _STOP_SECONDS * pace),
        )
        if length < _QUICK * size / 2 and (counted or length < _STOP_SECONDS * pace):
            length = total
        while done < total:
            length = length if length <= total / _LADDER else total - done
            first, last = done / total, (done + length) / total
            yield self._cooling(length, counted, began + last * (end - began)), first, last
            done, length = done + length, _LADDER * length

    def _until_no_gain(self, limits: Limits) -> Iterator[tuple[Cooling, float, float]]:
        """A quick cooling, a long one, and then warm ones while they gain."""
        size, first = len(self._jobs.job), 0.0
        quick = min(max(_QUICK * size, _SMALL_DAY_ITERATIONS), _enough_iterations(size) // 6)
        for number, length in enumerate(chain((quick, 3 * quick), repeat(2 * quick))):
            before, last = self._population.best_cost(), first + (1 - first) * (0.6 if number else 0.15)
            yield self._cooling(length, True, self._end(limits)), first, last
            first, gain = last, before - self._population.best_cost()
            if limits.stopped() or limits.elapsed() >= self._end(limits):
                return
            if number >= 2 and gain <= _SMALL_GAIN * self._real_cost():
                return

    def _cool(
        self, cooling: Cooling, limits: Limits, progress: Reporter | None, first: float, last: float
    ) -> None:
        def watch(share: float) -> None:
            if progress is None or (now := limits.elapsed()) < self._next_report:
                return
            news, (cost, node) = None, self._population.leader
            if cost < self._reported:
                news, self._reported = self._sketch(node), cost
            progress(Progress(first + (last - first) * max(share, 0.0), news))
            self._next_report = now + max(_REPORT_SECONDS, 20 * (limits.elapsed() - now))

        self._iterations += cool(self._population, cooling, limits, watch)

    def _time_finalists(self, limits: Limits) -> Schedule:
        """The estimate can misjudge plans that are close, so the final timing chooses among the best."""
        deadline = math.inf if limits.seconds is None else limits.seconds - 0.01 - 6e-5 * len(self._jobs.job)

        def out_of_time() -> bool:
            nonlocal deadline
            if limits.stopped():
                deadline = min(deadline, limits.elapsed() + _TIMING_AFTER_A_STOP)
            return limits.elapsed() > deadline

        def cost(timing: Timing) -> float:
            return timing.objective() + assignment_costs(self._problem, timing.orders)

        def breaches(node: Records) -> int:
            """Unplanned visits and too many changes, which the final timing does not price."""
            return round(plan_cost(self._jobs, node)[1] / self._jobs.terms["excess_change"][0])

        leader = self._population.best()
        finalists, seen = [self._timing(leader)], {leader["next"].tobytes()}
        for node in [*self._given, *self._population.rivals()[:_FINALISTS]]:
            new = node["next"].tobytes() not in seen and breaches(node) <= breaches(leader)
            if new and not (limits.stopped() or out_of_time()):
                finalists.append(self._timing(node))
                seen.add(node["next"].tobytes())
        best = min(finalists, key=cost) if len(finalists) > 1 else finalists[0]
        best.improve(out_of_time)
        return finish(best, {}, iterations=self._iterations)
