"""When each visit and each break may be."""

import functools
import math
from typing import NamedTuple

from ras_desktop.day import Day, Shift, Visit

BREAK_AFTER_HOURS = (3, 5)  # When a break without a window starts, counted from the start of the shift.


class Bounds(NamedTuple):
    earliest: float = 0.0
    latest: float = math.inf

    @property
    def is_empty(self) -> bool:
        return self.earliest > self.latest

    def holds(self, time: float) -> bool:
        return self.earliest <= time <= self.latest


@functools.lru_cache(maxsize=4096)  # Every edit asks several times for each visit.
def _whole_minutes(earliest: float | None, latest: float | None) -> Bounds:
    first = math.ceil((earliest or 0.0) - 1e-6)
    last = math.inf if latest is None else math.floor(latest + 1e-6)
    return Bounds(float(first), float(max(first, last)))


def window_of(day: Day, visit: Visit) -> Bounds:
    return _whole_minutes(*day.window_of(visit))


def break_window(shift: Shift) -> Bounds:
    if shift.break_earliest is None and shift.break_latest is None:
        return _whole_minutes(*(shift.start + 60 * hours for hours in BREAK_AFTER_HOURS))
    return _whole_minutes(max(shift.break_earliest or 0.0, shift.start), shift.break_latest)


def any_time(day: Day) -> Bounds:
    """All that is still to come."""
    return Bounds(0.0 if day.now is None else math.floor(day.now) + 1.0)


def bounds_of(day: Day, visit: Visit, keep_promise: bool = True) -> Bounds:
    """A pin goes before a promise, and a promise holds as long as the window allows it."""
    window = window_of(day, visit)
    if visit.pinned_time is not None:
        window = Bounds(round(visit.pinned_time), round(visit.pinned_time))
    window = Bounds(max(window.earliest, any_time(day).earliest), window.latest)
    promise = day.promise_by_visit.get(visit.id)
    if (
        keep_promise
        and promise
        and promise.client.key == visit.client.key
        and window.holds(promise.appointment)
    ):
        return Bounds(promise.appointment, promise.appointment)
    return window
