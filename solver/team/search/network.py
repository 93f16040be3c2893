"""What a problem's links imply: which visits fit together, in which windows, and how far apart."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from solver.team.problem import Link, TeamProblem
from solver.team.rules import planned_links, rules_of

Windows = dict[int, tuple[float, float]]

_MOST_TRIES = 300  # Sets of visits to leave out of a contradiction, before a greedy choice takes over.


class Network(NamedTuple):
    windows: Windows  # Of the visits that fit, narrowed to leave room for each other.
    links: list[Link]  # Those that hold among them.
    # [one][other]: the other's appointment is at least this long after the one's, by any path of links. It is
    # negative where a greatest gap runs the other way.
    min_gaps: dict[int, dict[int, float]]


def groups_of(pairs: Iterable[Sequence[int]]) -> list[list[int]]:
    """The sets that these pairs join, each in rising order."""
    group_of: dict[int, list[int]] = {}
    for pair in pairs:
        small, large = sorted((group_of.setdefault(member, [member]) for member in pair[:2]), key=len)
        if small is not large:
            large += small
            group_of.update(dict.fromkeys(small, large))
    return [sorted(group) for member, group in group_of.items() if member == group[0]]


def _edges(links: Iterable[Link]) -> Iterator[tuple[int, int, float]]:
    """Each says that its second visit comes at least so many minutes after its first."""
    for link in links:
        yield link.first, link.second, link.min_gap
        if link.max_gap < math.inf:
            yield link.second, link.first, -link.max_gap


def _narrowed(problem: TeamProblem, visits: Collection[int], links: list[Link]) -> Windows | None:
    """The visits' windows under these links, or None if they contradict each other."""
    windows, edges = rules_of(problem).windows, list(_edges(links))
    earliest, latest = ({visit: windows[visit][end] for visit in visits} for end in (0, 1))
    for _ in range(len(visits) + 1):
        settled = True
        for one, other, minutes in edges:
            if earliest[one] + minutes > earliest[other]:
                earliest[other], settled = earliest[one] + minutes, False
            if latest[other] - minutes < latest[one]:
                latest[one], settled = latest[other] - minutes, False
        if any(earliest[visit] > latest[visit] for visit in visits):
            break
        if settled:
            return {visit: (earliest[visit], latest[visit]) for visit in visits}
    return None


def _most_that_fit(problem: TeamProblem, visits: list[int]) -> list[int]:
    def fit(kept: list[int]) -> bool:
        return _narrowed(problem, kept, planned_links(problem, set(kept))) is not None

    sizes = reversed(range(len(visits)))
    for kept in islice((kept for size in sizes for kept in combinations(visits, size)), _MOST_TRIES):
        if fit(list(kept)):
            return list(kept)
    chosen: list[int] = []
    for visit in sorted(visits, key=lambda visit: rules_of(problem).windows[visit][::-1]):
        if fit([*chosen, visit]):
            chosen.append(visit)
    return chosen


def _closure(links: list[Link]) -> dict[int, dict[int, float]]:
    """With these, any appointments that suit each other leave room for the visits that are not yet placed."""
    after: dict[int, dict[int, float]] = {}
    before: dict[int, dict[int, float]] = {}
    for one, other, minutes in _edges(links):
        onward = [(other, 0.0), *after.get(other, {}).items()]
        for first, lead in [(one, 0.0), *before.get(one, {}).items()]:
            known = after.setdefault(first, {})
            for last, tail in onward:
                if first != last and lead + minutes + tail > known.get(last, -math.inf):
                    known[last] = before.setdefault(last, {})[first] = lead + minutes + tail
    return after


def network_of(problem: TeamProblem, staffable: Collection[int], spread: bool) -> Network:
    """With `spread`, linked visits are a minute apart where they can be, so that their order is plain."""
    rules, links = rules_of(problem), list[Link]()
    windows = {v: rules.windows[v] for v in staffable if rules.windows[v][0] <= rules.windows[v][1]}
    holding = planned_links(problem, windows)
    groups = groups_of((link.first, link.second) for link in holding)
    number = {visit: index for index, group in enumerate(groups) for visit in group}
    links_by_group: list[list[Link]] = [[] for _ in groups]
    for link in holding:
        links_by_group[number[link.first]].append(link)
    for visits, own in zip(groups, links_by_group, strict=True):
        for visit in visits:
            del windows[visit]
        if (narrowed := _narrowed(problem, visits, own)) is None:
            visits = _most_that_fit(problem, visits)
            own = planned_links(problem, set(visits))
            narrowed = _narrowed(problem, visits, own)
        if spread and any(link.min_gap == 0 < link.max_gap for link in own):
            wider = [link._replace(min_gap=max(link.min_gap, min(link.max_gap, 1.0))) for link in own]
            if (tighter := _narrowed(problem, visits, wider)) is not None:
                narrowed, own = tighter, wider
        windows |= narrowed or {}
        links += own
    return Network(dict(sorted(windows.items())), links, _closure(links))
