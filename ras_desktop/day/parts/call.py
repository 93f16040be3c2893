"""A call is a client's visit as it recurs. This is the one place that says which visits are the same call."""

import datetime
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from ras_desktop.day.parts.visit import Visit

_FURTHEST_MINUTES = 150.0  # Calls without a name that lie further apart are different calls.


@dataclass(frozen=True, kw_only=True)
class Call:
    """What a call is recognised by, since visit IDs change from list to list."""

    key: str = ""  # Empty until it is known which call this is.
    name: str = ""
    earliest: float = 0.0
    latest: float = math.inf
    minutes: float = 0.0

    @classmethod
    def of(cls, visit: Visit) -> "Call":
        earliest, latest = visit.earliest, visit.latest
        if earliest is None and latest is None:
            earliest = latest = visit.current_time
        return cls(
            key=visit.call_key,
            name=visit.call,
            earliest=earliest or 0.0,
            latest=math.inf if latest is None else latest,
            minutes=visit.duration,
        )

    @classmethod
    def at(cls, name: str, time: float) -> "Call":
        return cls(name=name, earliest=time, latest=time)

    def minutes_from(self, other: "Call") -> float:
        """Between the two spans of time. 0 if they meet."""
        return max(self.earliest - other.latest, other.earliest - self.latest, 0.0)


@dataclass(frozen=True, kw_only=True)
class Regular:
    """Who made one of a client's calls on another date, and when."""

    visit_id: str = ""  # The visit of the day that this is a guide for. Empty until that is known.
    client_key: str
    client: str  # The name, to show.
    call: str = ""
    carers: tuple[str, ...]
    time: float
    date: datetime.date | None = None
    listed_carers: tuple[str, ...] = ()  # What the office's own plan said that day.
    listed_time: float | None = None
    is_cover: bool = False  # From a day with an absence, so it counts only where the others do not.
    set_by_planner: bool = False  # Then plans do not replace it.


def paired(
    ones: Sequence[Call], others: Sequence[Call], may_pair: Callable[[int, int], bool] = lambda i, j: True
) -> dict[int, int]:
    """The index in `others` for as many of `ones` as have a match: by name, by time, by length, by turn."""
    candidates = []
    for i, one in enumerate(ones):
        for j, other in enumerate(others):
            both_named = bool(one.name and other.name)
            apart = one.minutes_from(other)
            if both_named and one.name.casefold() != other.name.casefold():
                continue
            if not both_named and apart > _FURTHEST_MINUTES:
                continue
            shifted = abs(one.earliest - other.earliest)
            longer = abs(one.minutes - other.minutes)
            candidates.append((not both_named, apart, shifted, one.latest != other.latest, longer, i, j))
    pairs: dict[int, int] = {}
    for *_, i, j in sorted(candidates):
        if i not in pairs and j not in pairs.values() and may_pair(i, j):
            pairs[i] = j
    return pairs


def recognise(client_key: str, of_one_day: Sequence[Call], known: list[Call]) -> list[str]:
    """The key for each of a client's calls on one day. Those that have a key keep it.

    `known` is brought up to date: it gains the new calls, and the others get their latest name and times.
    """
    taken = {call.key for call in of_one_day}
    open_ones = [at for at, call in enumerate(of_one_day) if not call.key]
    open_ones.sort(key=lambda at: (of_one_day[at].earliest, of_one_day[at].latest))
    free = [call for call in known if call.key not in taken]
    pairs = paired([of_one_day[at] for at in open_ones], free)
    keys = [call.key for call in of_one_day]
    position = {call.key: at for at, call in enumerate(known)}
    for turn, at in enumerate(open_ones):
        keys[at] = free[pairs[turn]].key if turn in pairs else _new_key(client_key, {*position, *keys})
    for key, call in zip(keys, of_one_day, strict=True):
        if key in position:
            known[position[key]] = replace(call, key=key)
        else:
            known.append(replace(call, key=key))
    return keys


def _new_key(client_key: str, taken: set[str]) -> str:
    number = 1
    while f"{client_key}#{number}" in taken:
        number += 1
    return f"{client_key}#{number}"


def calls_of(
    days: Iterable[Sequence[Visit]], known: dict[str, list[Call]] | None = None
) -> list[dict[str, str]]:
    """For the visits of each day, the key of the call by the visit's ID. `known` is by client, and grows.

    A visit that was booked at the desk is no call, and gets a key that no other day has.
    """
    known = {} if known is None else known
    found = []
    for number, visits in enumerate(days):
        keys, by_client = {}, dict[str, list[Visit]]()
        for visit in visits:
            if visit.booked_at_desk:
                keys[visit.id] = f"{visit.client.key}#{number} {visit.id}"
            else:
                by_client.setdefault(visit.client.key, []).append(visit)
        for client, own in by_client.items():
            own_keys = [visit.call_key for visit in own]
            if not all(own_keys):
                own_keys = recognise(client, list(map(Call.of, own)), known.setdefault(client, []))
            keys.update(zip((visit.id for visit in own), own_keys, strict=True))
        found.append(keys)
    return found
