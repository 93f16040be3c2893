"""How the search and the final timing both read a problem."""

import math
from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from solver.team.problem import BREAK, HERE, MAX_VISITS, Link, Order, Shift, TeamProblem, Traffic

_SLACK = 1e-6
_SURE_WAITS = 8.0  # A sure gap goes before the waiting of this many average clients.
_OPEN_SHIFT_MINUTES = 480.0  # What a shift with no end counts as, for fairness.
FAIRNESS_SCALE = 8.0  # So that an hour beside one's share of an eight-hour shift counts as 60.


class Rules(NamedTuple):
    windows: list[tuple[float, float]]  # In whole minutes.
    links: list[Link]  # The problem's, in whole minutes.
    carer_of: list[int]  # For each shift.
    worst_traffic: list[float]  # For each shift, the greatest factor on its journeys.
    shift_minutes: NDArray[np.float64]  # [carer]: the length of the shifts in which any visit is allowed.
    break_weight: float  # A late break weighs like an average client's waiting, and no less than idle time.
    sure_weight: float  # For each minute by which the margin of a sure link falls short.
    idle_weight: float  # Never quite zero, or appointments would spread without end.


_known: WeakKeyDictionary[TeamProblem, Rules] = WeakKeyDictionary()


def rules_of(problem: TeamProblem) -> Rules:
    if problem not in _known:
        _check(problem)
        visits = problem.visits
        links = [_whole_link(link) for link in problem.links]
        weights = [visit.wait_weight for visit in visits if not visit.duty]
        average_wait = sum(weights) / max(len(weights), 1)
        windows = [whole_window(visit.earliest, visit.latest) for visit in visits]
        break_weight = max(average_wait, problem.idle_weight) or 1.0
        carer_of = [index if s.carer is None else s.carer for index, s in enumerate(problem.shifts)]
        _known[problem] = Rules(
            windows=windows,
            links=links,
            carer_of=carer_of,
            worst_traffic=[_worst_traffic(problem.traffic, shift) for shift in problem.shifts],
            shift_minutes=_shift_minutes(problem, carer_of),
            break_weight=break_weight,
            sure_weight=_SURE_WAITS * break_weight,
            idle_weight=max(problem.idle_weight, 0.005 * break_weight),
        )
    return _known[problem]


def _whole_link(link: Link) -> Link:
    min_gap, max_gap = whole_window(link.min_gap, link.max_gap)
    return link._replace(min_gap=min_gap, max_gap=max_gap)


def _worst_traffic(traffic: Traffic | None, shift: Shift) -> float:
    if traffic is None or shift.mode not in traffic.modes:
        return 1.0
    times = np.clip(traffic.times, shift.shift_start, max(shift.shift_end, shift.shift_start))
    return float(np.interp(times, traffic.times, traffic.factors).max())


def _shift_minutes(problem: TeamProblem, carer_of: list[int]) -> NDArray[np.float64]:
    lengths = np.array([shift.shift_end - shift.shift_start for shift in problem.shifts], float)
    lengths = np.where(np.isfinite(lengths), np.maximum(lengths, 0.0), _OPEN_SHIFT_MINUTES)
    usable = np.isfinite(problem.assignment_cost[[not visit.duty for visit in problem.visits]]).any(axis=0)
    return np.bincount(np.array(carer_of, int), lengths * usable).astype(float)


def _check(problem: TeamProblem) -> None:
    """Raises ValueError for a problem that is too large or does not hang together."""
    visits = problem.visits
    if len(visits) > MAX_VISITS:
        raise ValueError(f"A day can have at most {MAX_VISITS:,} visits; this one has {len(visits):,}.")
    if not problem.assignment_cost.shape == problem.skilled.shape == (len(visits), len(problem.shifts)):
        raise ValueError("Assignment costs and skills need a row for each visit and a column for each carer.")
    if problem.step < 1:
        raise ValueError("Appointments must be rounded to a step of at least one minute.")
    if any(visit.carers_needed not in (1, 2) for visit in visits):
        raise ValueError("A visit needs one carer or two.")
    if not all(0 <= visit.cancellation_chance <= 1 for visit in visits):
        raise ValueError("A cancellation chance lies between 0 and 1.")
    if len({shift.carer is None for shift in problem.shifts}) > 1:
        raise ValueError("Either every shift names its carer, or none does.")
    _check_links(problem)
    if (traffic := problem.traffic) and not (
        len(traffic.times) == len(traffic.factors) > 0 and all(np.diff(traffic.times) > 0)
    ):
        raise ValueError("Traffic needs rising times, and a factor for each.")
    # The kernels do not check their indices.
    places = [visit.place for visit in visits if not (visit.duty and visit.place == HERE)]
    places += [end for c in problem.shifts for end in (c.start_place, c.end_place)]
    modes, size = len(problem.travel), min(problem.travel.shape[1:])
    if not all(0 <= place < size for place in places) or not all(0 <= c.mode < modes for c in problem.shifts):
        raise ValueError("Every place and every way of travelling needs its travel times.")


def _check_links(problem: TeamProblem) -> None:
    order = TopologicalSorter[int]()
    for link in problem.links:
        if not (0 <= link.first < len(problem.visits) and 0 <= link.second < len(problem.visits)):
            raise ValueError("A link must join two of the problem's visits.")
        order.add(link.second, link.first)
    try:
        order.prepare()
    except CycleError as error:
        raise ValueError("Links between visits must not go round in a circle.") from error


def starts_together(link: Link) -> bool:
    """Whether the carers of the two visits wait for each other, as on a double-staffed visit."""
    return link.max_gap == 0


def needs_other_carer(problem: TeamProblem, link: Link) -> bool:
    """Whether the second visit must begin while the first goes on."""
    return link.max_gap < problem.visits[link.first].mean or starts_together(link)


def planned_links(problem: TeamProblem, planned: Collection[int]) -> list[Link]:
    """The links that hold among these visits, in whole minutes.

    A link to an unplanned visit passes its least gap on to the planned visits that follow that one.
    """
    links = rules_of(problem).links
    onward: dict[int, list[int]] = {}
    for link in links:
        onward.setdefault(link.first, []).append(link.second)
    holding = []
    for link in links:
        if link.first in planned and link.second in planned:
            holding.append(link)
        elif link.first in planned:
            reached = [link.second]
            for visit in reached:
                if visit in planned:
                    holding.append(Link(link.first, visit, link.min_gap))
                else:
                    reached += [later for later in onward.get(visit, ()) if later not in reached]
    return holding


def workloads(problem: TeamProblem, orders: Mapping[int, Order]) -> NDArray[np.float64]:
    """[carer]: the planned minutes of visits and all journeys, with no cancellation.

    Journeys count at the worst traffic of their shift, so that no choice of times can add to a workload.
    """
    rules = rules_of(problem)
    minutes = np.zeros(len(rules.shift_minutes))
    for index, order in orders.items():
        shift, visits = problem.shifts[index], [problem.visits[visit] for visit in order if visit != BREAK]
        if visits:
            places = [shift.start_place, *(v.place for v in visits if v.place != HERE), shift.end_place]
            travel = problem.travel[shift.mode, places[:-1], places[1:]].sum() * rules.worst_traffic[index]
            minutes[rules.carer_of[index]] += travel + sum(v.mean for v in visits if not v.duty)
    return minutes


def unfairness(problem: TeamProblem, minutes: NDArray[np.float64]) -> float:
    """How far the `workloads` lie from shares in proportion to the carers' `shift_minutes`.

    It is the sum of (workload - share)^2 / length, written so that one route changes one term and the total.
    """
    lengths = rules_of(problem).shift_minutes
    minutes, lengths = minutes[lengths > 0], lengths[lengths > 0]
    if not len(lengths):
        return 0.0
    return FAIRNESS_SCALE * float((minutes**2 / lengths).sum() - minutes.sum() ** 2 / lengths.sum())


def crew_fees(problem: TeamProblem, index: int) -> list[NDArray[np.float64]]:
    """The fees of the visit's one or two jobs. The first job needs the skill. Nothing if nobody fits."""
    visit, fees, skilled = problem.visits[index], problem.assignment_cost[index], problem.skilled[index]
    crew = [np.where(skilled, fees, np.inf), fees.astype(float)][: visit.carers_needed]
    pins = sorted(dict.fromkeys(visit.pinned_shifts), key=lambda carer: not skilled[carer])[: len(crew)]
    seats = [1] if len(crew) == 2 and len(pins) == 1 and not skilled[pins[0]] else range(len(pins))
    for seat, carer in zip(seats, pins, strict=True):
        crew[seat][:] = np.inf
        crew[seat][carer] = fees[carer] if math.isfinite(fees[carer]) else 0.0
    if len(crew) == 2:
        for seat in (0, 1):
            if len(able := np.flatnonzero(np.isfinite(crew[seat]))) == 1:
                crew[1 - seat][able] = np.inf
    return crew if all(np.isfinite(row).any() for row in crew) else []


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
