"""Which times the descent tries to shift together."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.team.timing.evaluation import Evaluation
from solver.team.timing.layout import Layout

Indices = NDArray[np.int64]

_SURE_REACH = 30.0  # A sure gap with fewer minutes to spare may hold two routes together.
_LARGEST_GROUP = 6  # Of routes. A larger one is hardly ever free to move as a whole.


class Line(NamedTuple):
    """Entries that may shift together, in order of time."""

    shifts: tuple[int, ...]
    entries: Indices


def _tied_routes(layout: Layout, evaluation: Evaluation) -> list[tuple[int, int]]:
    """The pairs of shifts that a shared visit holds together, or a gap that is at its bound."""
    entry, tie = evaluation.entry, evaluation.tie
    own = np.repeat(np.arange(len(entry)), entry["end_tie"] - entry["first_tie"])
    gap = tie["direction"] * (entry["time"][tie["other"]] - entry["time"][own])
    unsure = (tie["sure_gap"] > -math.inf) & (gap < tie["sure_gap"] + _SURE_REACH)
    tight = (gap < tie["min_gap"] + layout.problem.step) | unsure
    one = np.concatenate([np.arange(len(entry)), own[tight]])
    other = np.concatenate([entry["partner"], tie["other"][tight]])
    free, shift = entry["earliest"] < entry["latest"], entry["shift"]
    pairs = np.sort([shift[one], shift[other]], axis=0).T[
        free[one] & free[other] & (shift[one] != shift[other])
    ]
    return sorted(set(map(tuple, pairs.tolist())))


def _groups(pairs: list[tuple[int, int]]) -> list[tuple[int, ...]]:
    groups: dict[int, tuple[int, ...]] = {}
    for one, other in pairs:
        joined = tuple(sorted({one, other, *groups.get(one, ()), *groups.get(other, ())}))
        groups.update(dict.fromkeys(joined, joined))
    return sorted(group for group in set(groups.values()) if 2 < len(group) <= _LARGEST_GROUP)


def lines_of(layout: Layout, evaluation: Evaluation) -> list[Line]:
    """Each route that has a time to choose, each two that are tied, and each small group of tied routes."""
    entry = evaluation.entry
    free, owner = entry["earliest"] < entry["latest"], entry["owner"]
    routes = {
        shift: owner[slice(*span)].copy() for shift, span in layout.spans.items() if free[slice(*span)].any()
    }
    lines = [Line((shift,), line) for shift, line in routes.items()]
    pairs = _tied_routes(layout, evaluation)
    for shifts in (*pairs, *_groups(pairs)):
        line = np.unique(np.concatenate([routes[shift] for shift in shifts]))
        lines.append(Line(shifts, line[np.argsort(entry["time"][line], kind="stable")]))
    return lines
