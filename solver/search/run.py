"""One run of an algorithm: its threads, its limits and its best solution so far."""

import math
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import TypeVar

import numpy as np

from solver.control import Limits, Progress, core_count
from solver.instance import Instance
from solver.queueing.newton import Halt
from solver.queueing.tours import Tour
from solver.schedule import Schedule, best_schedule
from solver.solution import Solution

Item = TypeVar("Item")
Result = TypeVar("Result")

_POLL_SECONDS = 0.01
_REPORT_SECONDS = 0.05
_GRACE_SECONDS = 0.1  # How long a last schedule may take once the run is over.


class Run:
    """Kernels work in other threads. The calling thread watches the limits, and it alone calls back."""

    def __init__(
        self,
        instance: Instance,
        limits: Limits,
        seed: int,
        progress: Callable[[Progress[Solution]], None] | None = None,
        lkh: str | None = None,
    ) -> None:
        self.instance = instance
        self.limits = limits
        self.lkh = lkh
        self.rng = np.random.default_rng(seed)
        self.cores = core_count()
        self.iterations = 0
        self.done = 0.0  # The algorithm's own estimate of its progress, from 0 to 1.
        self.proven = False
        self.halt: Halt = np.zeros(1, np.bool_)
        self._halt_schedule: Halt = np.zeros(1, np.bool_)
        self._halted_at = math.inf
        self._schedule_seconds = 0.0
        self._best: Solution | None = None
        self._progress = progress
        self._fraction = 0.0
        self._reported_at = 0.0
        self._threads = ThreadPoolExecutor(self.cores, "solver")

    def close(self) -> None:
        self.halt[0] = self._halt_schedule[0] = True
        self._threads.shutdown(cancel_futures=True)

    def halted(self) -> bool:
        """Whether the time is up or a stop was asked for. If so, kernels have been told."""
        now = self.limits.elapsed()
        if not self.halt[0] and (self._seconds_left() <= 0 or self.limits.stopped()):
            self.halt[0], self._halted_at = True, now
        if now > self._halted_at + _GRACE_SECONDS:
            self._halt_schedule[0] = True
        if now > self._reported_at + _REPORT_SECONDS:
            self._report(None)
        return bool(self.halt[0])

    def over(self) -> bool:
        return self.halted() or (
            self.limits.iterations is not None and self.iterations >= self.limits.iterations
        )

    def map(self, work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """`work` for each item, on all cores. It must return soon after `halt` is set."""
        futures = [self._threads.submit(work, item) for item in items]
        while not self.halt[0] or not all(future.done() for future in futures):
            left = _POLL_SECONDS if self.halted() else min(_POLL_SECONDS, self._seconds_left())
            if not wait(futures, left).not_done:
                break
        return [future.result() for future in futures]

    def call(self, work: Callable[[], Result]) -> Result:
        return self.map(lambda _: work(), [None])[0]

    def offer(self, tour: Tour, *, replace_best: bool = False) -> float:
        """Schedules the tour and keeps it if it is the cheapest so far. Returns its cost."""
        schedule = self.call(lambda: self._schedule(tour))
        if self._best is None or replace_best or schedule.cost < self._best.cost:
            self._best = Solution(tour.tolist(), schedule.gaps.tolist(), schedule.cost, 0, 0.0)
            self._report(self.solution())
        return schedule.cost

    def solution(self) -> Solution:
        assert self._best is not None
        return replace(
            self._best, iterations=self.iterations, seconds=self.limits.elapsed(), proven=self.proven
        )

    def finish(self) -> Solution:
        self.done = 1.0
        self._report(None)
        return self.solution()

    def _schedule(self, tour: Tour) -> Schedule:
        began = time.thread_time()  # A moment in which the machine was busy must not shorten the search.
        schedule = best_schedule(self.instance, tour, self._halt_schedule)
        self._schedule_seconds = time.thread_time() - began
        return schedule

    def _seconds_left(self) -> float:
        """For searching. Time is kept back for scheduling the last tour."""
        if self.limits.seconds is None:
            return math.inf
        kept_back = min(2 * self._schedule_seconds, 0.25 * self.limits.seconds)
        return 0.995 * self.limits.seconds - kept_back - self.limits.elapsed()

    def _report(self, best: Solution | None) -> None:
        self._reported_at = self.limits.elapsed()
        if self._progress is not None:
            self._fraction = max(self._fraction, self.done, self.limits.used(self.iterations))
            self._progress(Progress(self._fraction, best))
