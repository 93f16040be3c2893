"""How a caller limits, watches and stops a search."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

Result = TypeVar("Result")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Progress(Generic[Result]):
    """`best` is the best result so far, complete with times, or None if it is the same as last time."""

    fraction: float
    best: Result | None = None


@dataclass(frozen=True)
class Limits:
    """With neither limit, a search ends by itself once it has stopped improving."""

    seconds: float | None = None
    iterations: int | None = None
    stop: Callable[[], bool] | None = None
    started: float = field(default_factory=time.perf_counter)

    def __post_init__(self) -> None:
        if self.seconds is not None and not 0 <= self.seconds < float("inf"):
            raise ValueError("The time limit must be zero or more seconds.")
        if self.iterations is not None and self.iterations < 0:
            raise ValueError("The iteration limit must be zero or more.")

    @property
    def open_ended(self) -> bool:
        return self.seconds is None and self.iterations is None

    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    def stopped(self) -> bool:
        return self.stop is not None and self.stop()

    def used(self, iterations: int) -> float:
        """The share of the nearest limit that has been used, from 0 to 1. A stop request makes it 1."""
        if self.stopped():
            return 1.0
        pairs = ((self.elapsed(), self.seconds), (iterations, self.iterations))
        shares = [spent / limit if spent < limit else 1.0 for spent, limit in pairs if limit is not None]
        return max(shares, default=0.0)
