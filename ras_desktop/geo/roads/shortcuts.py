"""Shrinks a road graph to a small core without changing any shortest time: a partial contraction hierarchy.

Round by round, quiet junctions are taken out and their neighbours joined by shortcuts. A search then needs
only the core, and the few junctions on the way up to it from where journeys start and end.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ras_desktop.geo.lines import Flags, Floats, Ints, runs

_ROUNDS = 100
_MOST_SHORTCUTS = 1200  # For one junction.
_SHORT = 1.2  # Times the mean of the arcs from the same junction.
_SMALL_CORE = 200
_ARCS_AT_ONCE = 20_000


class Arcs(NamedTuple):
    tails: Ints
    heads: Ints
    minutes: Floats
    via: Ints  # The junction that a shortcut skips, or `~stretch` for a real stretch of road.

    def take(self, which: Ints | Flags) -> "Arcs":
        return Arcs(self.tails[which], self.heads[which], self.minutes[which], self.via[which])

    @property
    def keys(self) -> Ints:
        return _keys(self.tails, self.heads)


def _keys(tails: Ints, heads: Ints) -> Ints:
    return tails.astype(np.int64) << 32 | heads


def joined(*parts: Arcs) -> Arcs:
    """Sorted by tail and head, without loops, and with only the quickest of parallel arcs."""
    arcs = Arcs._make(np.concatenate(column) for column in zip(*parts, strict=True))
    arcs = arcs.take(arcs.tails != arcs.heads)
    arcs = arcs.take(np.argsort(arcs.keys, kind="stable"))
    is_first = np.diff(arcs.keys, prepend=-1) != 0
    least = np.minimum.reduceat(arcs.minutes, np.flatnonzero(is_first))
    arcs = arcs.take(arcs.minutes == least[np.cumsum(is_first) - 1])
    return arcs.take(np.diff(arcs.keys, prepend=-1) != 0)


def _starts(arcs: Arcs, size: int) -> Ints:
    """Where the arcs from each junction begin."""
    return np.r_[0, np.cumsum(np.bincount(arcs.tails, minlength=size))].astype(np.int32)


def _onward(arcs: Arcs, first: Ints, starts: Ints) -> tuple[Ints, Ints]:
    """All pairs of one of the `first` arcs and an arc that follows it."""
    middle = arcs.heads[first]
    counts = starts[middle + 1] - starts[middle]
    return np.repeat(first, counts), runs(starts[middle], counts)


def _without_detours(arcs: Arcs, changed: Flags, check: Callable[[], None]) -> Arcs:
    """Drops arcs from changed junctions that two others in a row make needless."""
    size, count = len(changed), len(arcs.tails)
    starts, needed = _starts(arcs, size), np.ones(count, dtype=bool)
    numbers = csr_array((np.arange(1, count + 1, dtype=np.int32), arcs.heads, starts), shape=(size, size))
    mean = np.bincount(arcs.tails, arcs.minutes, size) / np.maximum(np.diff(starts), 1)
    # Nearly all that can be found starts with a short arc. None may be next to nothing, or two equal
    # arcs could each stand in for the other.
    is_real = arcs.minutes > 1e-7
    firsts = np.flatnonzero(changed[arcs.tails] & is_real & (arcs.minutes <= _SHORT * mean[arcs.tails]))
    for start in range(0, len(firsts), _ARCS_AT_ONCE):
        check()
        a, b = _onward(arcs, firsts[start : start + _ARCS_AT_ONCE], starts)
        if len(a):
            direct = numbers[arcs.tails[a], arcs.heads[b]] - 1
            beaten = (arcs.minutes[a] + arcs.minutes[b] <= arcs.minutes[direct] + 1e-9) & is_real[b]
            needed[direct[beaten & (direct >= 0)]] = False
    return arcs.take(needed)


def _quiet_junctions(arcs: Arcs, size: int, random: np.random.Generator) -> Flags:
    """Junctions that need fewer shortcuts than any neighbour does, so that no two are neighbours."""
    shortcuts = np.bincount(arcs.tails, minlength=size) * np.bincount(arcs.heads, minlength=size)
    rank = shortcuts + random.random(size)
    quiet = shortcuts <= _MOST_SHORTCUTS
    quiet[np.where(rank[arcs.tails] > rank[arcs.heads], arcs.tails, arcs.heads)] = False
    return quiet


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """Real arcs and shortcuts, sorted. A junction's level is the round in which it was taken out."""

    tails: Ints
    heads: Ints
    minutes: Floats
    via: Ints
    levels: Ints

    @cached_property
    def graph(self) -> csr_array:
        return csr_array((self.minutes, (self.tails, self.heads)), shape=(len(self.levels),) * 2)

    @cached_property
    def _upward(self) -> csr_array:
        rises = self.levels[self.tails] < self.levels[self.heads]
        ends = np.where(rises, self.tails, self.heads), np.where(rises, self.heads, self.tails)
        return csr_array((np.ones(len(rises), dtype=bool), ends), shape=self.graph.shape)

    @cached_property
    def _sorted_keys(self) -> Ints:
        return _keys(self.tails, self.heads)

    def junctions_between(self, ends: Ints) -> Ints:
        """Junctions among which the shortest times between these ends are those of the whole graph."""
        needed, upward = self.levels == self.levels.max(), self._upward
        while len(ends := np.unique(ends[~needed[ends]])):
            needed[ends] = True
            ends = upward.indices[runs(upward.indptr[ends], upward.indptr[ends + 1] - upward.indptr[ends])]
        return np.flatnonzero(needed)

    def unfold(self, path: Ints) -> tuple[Ints, Ints]:
        """A path's junctions with all shortcuts undone, and the stretches between them."""
        while True:
            via = self.via[np.searchsorted(self._sorted_keys, _keys(path[:-1], path[1:]))]
            shortcuts = np.flatnonzero(via >= 0)
            if not len(shortcuts):
                return path, ~via
            path = np.insert(path, shortcuts + 1, via[shortcuts])


def contract(arcs: Arcs, size: int, progress: Callable[[float], None]) -> Hierarchy:
    random = np.random.default_rng(0)
    levels = np.full(size, _ROUNDS, dtype=np.int8)
    arcs, retired = joined(arcs), []
    for level in range(_ROUNDS):
        if np.count_nonzero(levels == _ROUNDS) <= _SMALL_CORE:
            break
        quiet = _quiet_junctions(arcs, size, random) & (levels == _ROUNDS)
        levels[quiet] = level
        a, b = _onward(arcs, np.flatnonzero(quiet[arcs.heads]), _starts(arcs, size))
        shortcuts = Arcs(arcs.tails[a], arcs.heads[b], arcs.minutes[a] + arcs.minutes[b], arcs.heads[a])
        leaving = quiet[arcs.tails] | quiet[arcs.heads]
        retired.append(arcs.take(leaving))
        done = (level / _ROUNDS) ** 0.7  # Early rounds take longest.
        changed = np.bincount(shortcuts.tails, minlength=size) > 0
        arcs = _without_detours(joined(arcs.take(~leaving), shortcuts), changed, partial(progress, done))
    return Hierarchy(*joined(arcs, *retired), levels)
