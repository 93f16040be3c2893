"""How the search and the final timing both read a problem."""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

from solver.team.problem import MAX_VISITS, Problem

_SLACK = 1e-6


class Rules(NamedTuple):
    windows: list[tuple[float, float]]  # In whole minutes.
    chains: list[list[int]]  # The visits, as lines in which each follows the one before it.
    break_weight: float  # A late break weighs like an average client's waiting, and no less than idle time.
    idle_weight: float  # Never quite zero, or appointments would spread without end.


_known: WeakKeyDictionary[Problem, Rules] = WeakKeyDictionary()


def rules_of(problem: Problem) -> Rules:
    if problem not in _known:
        visits = problem.visits
        following = {visit.follows: index for index, visit in enumerate(visits)}
        chains = [[index] for index, visit in enumerate(visits) if visit.follows < 0]
        for chain in chains:
            while chain[-1] in following:
                chain.append(following[chain[-1]])
        _check(problem, chains)
        average_wait = sum(visit.wait_weight for visit in visits) / max(len(visits), 1)
        windows = [whole_window(visit.earliest, visit.latest) for visit in visits]
        break_weight = max(average_wait, problem.idle_weight) or 1.0
        _known[problem] = Rules(windows, chains, break_weight, max(problem.idle_weight, 0.005 * break_weight))
    return _known[problem]


def _check(problem: Problem, chains: list[list[int]]) -> None:
    """Raises ValueError for a problem that is too large or does not hang together."""
    visits = problem.visits
    if len(visits) > MAX_VISITS:
        raise ValueError(f"A day can have at most {MAX_VISITS:,} visits; this one has {len(visits):,}.")
    if not problem.assignment_cost.shape == problem.skilled.shape == (len(visits), len(problem.carers)):
        raise ValueError("Assignment costs and skills need a row for each visit and a column for each carer.")
    if problem.step < 1:
        raise ValueError("Appointments must be rounded to a step of at least one minute.")
    if any(visit.carers_needed not in (1, 2) for visit in visits):
        raise ValueError("A visit needs one carer or two.")
    if sum(map(len, chains)) < len(visits):
        raise ValueError("The visits of a client must follow each other in a single line.")
    # The kernels do not check their indices.
    places = [visit.place for visit in visits] + [end for c in problem.carers for end in (c.start, c.end)]
    modes, size = len(problem.travel), min(problem.travel.shape[1:])
    if not all(0 <= place < size for place in places) or not all(0 <= c.mode < modes for c in problem.carers):
        raise ValueError("Every place and every way of travelling needs its travel times.")


def whole_minutes(minutes: float) -> float:
    """Rounded up, but not for a rounding error."""
    return float(math.ceil(minutes - _SLACK))


def whole_window(earliest: float, latest: float) -> tuple[float, float]:
    """The whole minutes in a window. One too narrow to hold any gets the nearest."""
    first = whole_minutes(max(earliest, 0.0))
    last = float(math.floor(latest + _SLACK)) if math.isfinite(latest) else latest
    if last < first and earliest <= latest:
        first = last = float(round((earliest + latest) / 2))
    return first, last


def gamma_third(mean: float, variance: float) -> float:
    """The third central moment of a gamma distribution."""
    return 2 * variance**2 / mean if mean > 0 else 0.0
