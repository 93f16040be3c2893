"""When each visit may be, and in which order one client's visits come."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ras_desktop.day import Carer, Day, Visit

BREAK_AFTER_HOURS = (3, 5)  # When a break without a window starts, counted from the start of the shift.


class Bounds(NamedTuple):
    earliest: float = 0.0
    latest: float = math.inf

    @property
    def is_empty(self) -> bool:
        return self.earliest > self.latest

    def holds(self, time: float) -> bool:
        return self.earliest <= time <= self.latest


def _whole_minutes(earliest: float | None, latest: float | None) -> Bounds:
    first = math.ceil((earliest or 0.0) - 1e-6)
    last = math.inf if latest is None else math.floor(latest + 1e-6)
    return Bounds(float(first), float(max(first, last)))


def window_of(visit: Visit) -> Bounds:
    return _whole_minutes(visit.earliest, visit.latest)


def break_window(carer: Carer) -> Bounds:
    if carer.break_earliest is None and carer.break_latest is None:
        return _whole_minutes(*(carer.shift_start + 60 * hours for hours in BREAK_AFTER_HOURS))
    return _whole_minutes(max(carer.break_earliest or 0.0, carer.shift_start), carer.break_latest)


def bounds_of(day: Day, visit: Visit, keep_promise: bool = True) -> Bounds:
    """A pin goes before a promise, and a promise holds as long as the window allows it."""
    window = window_of(visit)
    if visit.pinned_time is not None:
        window = Bounds(round(visit.pinned_time), round(visit.pinned_time))
    if day.now is not None:
        window = Bounds(max(window.earliest, math.floor(day.now) + 1), window.latest)
    promise = day.promise_by_visit.get(visit.id)
    if (
        keep_promise
        and promise
        and promise.client_key == visit.client_key
        and window.holds(promise.appointment)
    ):
        return Bounds(promise.appointment, promise.appointment)
    return window


def visits_by_client(visits: Sequence[Visit]) -> list[list[Visit]]:
    """The visits of each client who has several: in the list's order, unless their windows say otherwise."""
    groups: dict[str, list[Visit]] = {}
    for visit in visits:
        group = groups.setdefault(visit.client_key, [])
        group.insert(
            next((i for i, other in enumerate(group) if _is_before(visit, other)), len(group)), visit
        )
    return [_in_workable_order(group) for group in groups.values() if len(group) > 1]


def _is_before(visit: Visit, other: Visit) -> bool:
    first, second = window_of(visit), window_of(other)
    differ = first != second and Bounds() not in (first, second)
    return differ and first.earliest <= second.earliest and first.latest <= second.latest


def _in_workable_order(group: list[Visit]) -> list[Visit]:
    windows = {visit.id: window_of(visit) for visit in group}
    if _chain_fits(group, windows, [visit.duration for visit in group]):
        return group
    return sorted(group, key=lambda visit: windows[visit.id][::-1])


def _chain_fits(chain: Sequence[Visit], bounds: Mapping[str, Bounds], lengths: Sequence[float]) -> bool:
    time = 0.0
    for visit, length in zip(chain, lengths, strict=True):
        time = max(time, bounds[visit.id].earliest)
        if time > bounds[visit.id].latest:
            return False
        time += math.ceil(length)
    return True


def separations(chain: Sequence[Visit], bounds: Mapping[str, Bounds]) -> list[float]:
    """For each of a client's visits, the least time from its appointment to the next one's.

    A visit often runs over its mean, so the next keeps one spread clear of it where the bounds leave room.
    """
    roomy = [visit.duration + visit.spread for visit in chain]
    lengths = roomy if _chain_fits(chain, bounds, roomy) else [visit.duration for visit in chain]
    return [float(math.ceil(length)) for length in lengths]
