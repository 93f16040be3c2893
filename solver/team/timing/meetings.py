"""Which carers wait for each other, and so in which order the entries can be played.

A meeting is the entries that start together: one alone, those of a double-staffed visit, or those of visits
that a link starts together.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from solver.team.problem import Deadlock, Link
from solver.team.rules import starts_together
from solver.team.timing.layout import HOME, Layout


def _shared(layout: Layout, links: Iterable[Link]) -> dict[int, list[int]]:
    """The meeting of each entry not alone. A link joins only visits at one time in different routes."""
    owner, time, shift = (layout.entry[name] for name in ("owner", "time", "shift"))
    meetings: dict[int, list[int]] = {}

    def join(one: int, other: int) -> None:
        joined = meetings.get(one, [one]) + meetings.get(other, [other])
        if len(set(shift[joined])) == len(joined):
            meetings.update(dict.fromkeys(joined, joined))

    for index in np.flatnonzero(owner != np.arange(len(owner))).tolist():
        join(int(owner[index]), index)
    for link in filter(starts_together, links):
        one, other = layout.owners.get(link.first), layout.owners.get(link.second)
        if one is not None and other is not None and time[one] == time[other]:
            join(one, other)
    return meetings


def arrange_meetings(layout: Layout, links: Iterable[Link]) -> NDArray[np.int64]:
    """Sets `partner`, `turn` and `wait_row`, and returns an entry of each meeting, in turn. Raises Deadlock.

    Each route is followed as far as it can go, so that a change touches few turns.
    """
    entry, shared = layout.entry, _shared(layout, links)
    visit, partner, turn, wait_row = (
        entry["visit"].tolist(),
        entry["partner"],
        entry["turn"],
        entry["wait_row"],
    )
    partner[:] = wait_row[:] = np.arange(len(entry))
    turns, arrived, rows = list[int](), set[int](), len(entry)
    ready = (layout.leaving[::-1] + 1).tolist()
    while ready:
        index = ready.pop()
        meeting = shared.get(index)
        if meeting is None:
            turns.append(index)
            if visit[index] != HOME:
                ready.append(index + 1)
            continue
        arrived.add(index)
        if arrived.issuperset(meeting):
            turns.append(index)
            ready += [each + 1 for each in meeting]
            partner[meeting], turn[meeting] = [*meeting[1:], meeting[0]], len(turns) - 1
            wait_row[meeting], rows = rows, rows + 1
    if any(wait_row[index] == index for index in shared):
        raise Deadlock("Carers who start visits together would wait for each other for ever.")
    turn[turns] = np.arange(len(turns))
    return np.array(turns, np.int64)
