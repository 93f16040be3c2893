"""Runs the annealing on several threads in short slices, reports on it, and times the best plan."""

import math
import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from solver.control import Limits, Progress
from solver.team.annealing import anneal
from solver.team.draft import Draft, empty_draft
from solver.team.jobs import Jobs, Records, jobs_of
from solver.team.problem import Order, Problem, Schedule
from solver.team.schedules import assignment_costs, finish
from solver.team.starting import first_plan, read_links
from solver.team.timing import Timing

Reporter = Callable[[Progress[Schedule]], None]

_SLICE_SECONDS = 0.03
_REPORT_SECONDS = 0.25
_LONGEST_OPEN_SEARCH = 28.0
_REPEATABLE_DRAFTS = 2  # Unless a time limit alone decides, the number of cores must not change the plan.
_MOST_DRAFTS = 8
_HOT, _COLD = 0.5, 0.02  # Temperatures, as a share of what a typical visit adds to the cost.
_MEETINGS = (0.5, 0.6, 0.7, 0.8, 0.9)  # Here the worst draft goes on from where the best one stands.


def _enough_iterations(visits: int) -> int:
    """After this many, a search seldom gains more than a few tenths of a percent."""
    return 20 * visits**2 + 20 * visits


def _typical_cost(jobs: Jobs, link: Records) -> float:
    """What a visit adds in travel and buffers. Overload and carer costs would make it too hot."""
    weights, job, used = jobs.weights[0], jobs.job, link[link["route"] >= 0]
    journey = float(jobs.travel[jobs.shift["mode"][used["route"]], used["origin"], used["target"]].mean())
    spread = math.sqrt(job["variance"].mean() + weights["travel_scv"] * journey**2)
    buffer = math.sqrt(weights["idle"] * job["weight"].mean()) * spread
    return float(weights["travel"] * journey + buffer + weights["continuity"] / 2) + 1e-3


class TeamSearch:
    """Holds a first plan from the moment it is made."""

    def __init__(self, problem: Problem, seed: int, start: Sequence[Order] | None) -> None:
        self._problem, self._jobs = problem, jobs_of(problem)
        self._seeds = np.random.SeedSequence(abs(seed))
        self._drafts = [empty_draft(self._jobs, self._seeds)]
        first_plan(problem, self._jobs, self._drafts[0], start)
        self._finalists = [self._drafts[0].best.copy()] if start is not None else []
        self._iterations = 0

    def _best(self) -> Draft:
        return min(self._drafts, key=lambda draft: draft.counts["best_cost"][0])

    def _timing(self, link: Records) -> Timing:
        orders, times = read_links(self._jobs, link)
        return Timing(self._problem, orders, {}, {}, times)

    def best_so_far(self) -> Schedule:
        """With the search's own times, rounded."""
        return finish(self._timing(self._best().best), {}, iterations=self._iterations)

    def run(self, limits: Limits, progress: Reporter | None) -> Schedule:
        visits = len(self._problem.visits)
        if limits.open_ended:
            limits = replace(limits, seconds=_LONGEST_OPEN_SEARCH, iterations=_enough_iterations(visits))
        elif limits.iterations is None:
            count = min(os.cpu_count() or 1, _MOST_DRAFTS)
        count = _REPEATABLE_DRAFTS if limits.iterations is not None else count
        if self._drafts[0].link["size"].any() and not limits.stopped():
            first = self._drafts[0]
            for seed in self._seeds.spawn(count - 1):
                self._drafts.append(empty_draft(self._jobs, seed))
                _take_over(self._drafts[-1], first)
                self._drafts[-1].best[:] = first.best
                self._drafts[-1].counts["best_cost"] = first.counts["best_cost"]
            self._anneal(limits, progress)
        return self._time_finalists(limits)

    def _anneal(self, limits: Limits, progress: Reporter | None) -> None:
        jobs, drafts = self._jobs, self._drafts
        scale = _typical_cost(jobs, drafts[0].link)
        most = (
            30 * _enough_iterations(len(self._problem.visits))
            if limits.iterations is None
            else limits.iterations
        )
        began = limits.elapsed()
        seconds = math.inf if limits.seconds is None else limits.seconds - began
        seconds -= min(0.1 * seconds, 0.02 + 0.001 * len(jobs.job)) if seconds < math.inf else 0.0
        meetings = list(_MEETINGS)
        size, reported, next_report = 1, drafts[0].counts["best_cost"][0], began + _REPORT_SECONDS
        with ThreadPoolExecutor(len(drafts), "team-search") as pool:
            while seconds > 0 and self._iterations < most and not limits.stopped():
                now = limits.elapsed()
                by_time = (now - began) / seconds
                if by_time >= 1:
                    break
                if meetings and max(by_time, (self._iterations + 0.5) / most) >= meetings[0]:
                    meetings.pop(0)
                    ranked = sorted(drafts, key=lambda draft: draft.counts["cost"][0])
                    _take_over(ranked[-1], ranked[0])
                    continue
                end = min(self._iterations + size, math.ceil(most * meetings[0] - 0.5) if meetings else most)
                shares = np.maximum(
                    np.arange(self._iterations, max(end, self._iterations + 1)) / most, by_time
                )
                temperatures = scale * _HOT * (_COLD / _HOT) ** shares
                best, snapshot = self._best(), None
                if progress and now >= next_report and best.counts["best_cost"][0] < reported:
                    snapshot, reported = best.best.copy(), best.counts["best_cost"][0]
                running = [pool.submit(_timed_slice, jobs, draft, temperatures) for draft in drafts]
                if progress and now >= next_report:
                    schedule = (
                        None if snapshot is None else finish(self._timing(snapshot), {}, (), self._iterations)
                    )
                    progress(Progress(float(shares[0]), schedule))
                    next_report = now + max(_REPORT_SECONDS, 20 * (limits.elapsed() - now))
                slowest = max(future.result() for future in running)
                self._iterations += len(shares)
                size = max(1, int(len(shares) * min(3.0, _SLICE_SECONDS / max(slowest, 1e-6))))

    def _time_finalists(self, limits: Limits) -> Schedule:
        """The estimate can misjudge plans that are close, so the phase-type cost chooses among the best."""

        def out_of_time() -> bool:
            margin = 0.01 + 4e-5 * len(self._jobs.job)
            return limits.stopped() or (
                limits.seconds is not None and limits.elapsed() > limits.seconds - margin
            )

        ranked = sorted(self._drafts, key=lambda draft: draft.counts["best_cost"][0])
        timings: list[Timing] = []
        for link in [draft.best for draft in ranked] + self._finalists:
            if timings and out_of_time():
                break
            timing = self._timing(link)
            if all(timing.orders != other.orders for other in timings):
                timing.improve(out_of_time)
                timings.append(timing)
        best = min(
            timings, key=lambda timing: timing.objective() + assignment_costs(self._problem, timing.orders)
        )
        return finish(best, {}, iterations=self._iterations)


def _take_over(draft: Draft, other: Draft) -> None:
    draft.link[:] = draft.accepted[:] = other.link
    draft.counts["cost"] = other.counts["cost"]


def _timed_slice(jobs: Jobs, draft: Draft, temperatures: np.ndarray) -> float:
    began = time.perf_counter()
    anneal(jobs, draft, temperatures)
    return time.perf_counter() - began
