"""The expected cost of a timetable, from the Lindley recursion played on many runs of the day at once.

Only the meetings that a change can reach are played again. Samples count from the entry's own time, which
keeps them small enough for single precision.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.compiling import inner_kernel
from solver.team.parts import part_kernel
from solver.team.problem import SURE_CHANCE
from solver.team.records import Records, record
from solver.team.rules import rules_of
from solver.team.timing.draws import Samples, draws_of
from solver.team.timing.layout import HOME, JOURNEY_SHAPE, Layout

_ZERO = np.float32(0.0)
_HALVINGS = 14  # In the search for a quantile.

TOTALS = record(
    travel_weight=float,
    idle_weight=float,
    usual_weight=float,
    sure_weight=float,
    cost=float,  # Of all entries.
    legs=int,  # The work done: how many journeys have been played.
    first_stale=int,  # No turn outside these two is stale.
    last_stale=int,
)
BEND = record(  # The traffic factor is a straight line from each of these on.
    time=float,
    factor=float,
    slope=float,
)


class Evaluation(NamedTuple):
    entry: Records
    tie: Records
    turns: NDArray[np.int64]  # An entry of each meeting, each after those that it depends on.
    stale: NDArray[np.bool_]  # For each turn.
    totals: Records  # One record.
    traffic: Records  # Of type BEND.
    draws: Samples
    # [entry, run]: the arrival less the time. Further rows have the last arrival at each shared meeting.
    late: Samples
    scratch: Samples  # [2, run]


def new_evaluation(layout: Layout, tie: Records, turns: NDArray[np.int64], runs: int) -> Evaluation:
    """With nothing played yet. It has entries of its own, which start as the layout's."""
    problem, rules, entry = layout.problem, rules_of(layout.problem), layout.entry.copy()
    totals = np.zeros(1, TOTALS)
    totals["travel_weight"], totals["idle_weight"] = problem.travel_weight, rules.idle_weight
    totals["usual_weight"], totals["sure_weight"] = problem.usual_weight, rules.sure_weight
    totals["last_stale"] = len(turns) - 1
    times, factors = problem.traffic[:2] if problem.traffic else ((0.0,), (1.0,))
    traffic = np.zeros(len(times) + 1, BEND)
    traffic["time"], traffic["factor"] = (times[0] - 1, *times), (factors[0], *factors)
    traffic["slope"][:-1] = np.diff(traffic["factor"]) / np.diff(traffic["time"])
    return Evaluation(
        entry=entry,
        tie=tie,
        turns=turns,
        stale=np.ones(len(turns), bool),
        totals=totals,
        traffic=traffic,
        draws=draws_of(layout.shapes, runs),
        late=np.zeros((entry["wait_row"].max(initial=0) + 1, runs), np.float32),
        scratch=np.empty((2, runs), np.float32),
    )


@part_kernel
def mark_stale(evaluation: Evaluation, index: int) -> None:
    turn, totals = evaluation.entry[index].turn, evaluation.totals[0]
    evaluation.stale[turn] = True
    totals.first_stale, totals.last_stale = min(totals.first_stale, turn), max(totals.last_stale, turn)


@inner_kernel
def traffic_factors(traffic: Records, time: float, delays: Samples, factors: Samples) -> float:
    """Fills in the factor for setting out each of the `delays` after `time`, and returns their mean."""
    at = 0
    while at + 1 < len(traffic) and traffic[at + 1].time <= time:
        at += 1
    slope = np.float32(traffic[at].slope)
    level = np.float32(traffic[at].factor + traffic[at].slope * (time - traffic[at].time))
    total = _ZERO
    for run in range(len(delays)):
        factors[run] = level + slope * delays[run]
        total += factors[run]
    for bend in range(at + 1, len(traffic)):
        turn, start = (
            np.float32(traffic[bend].slope - traffic[bend - 1].slope),
            np.float32(traffic[bend].time - time),
        )
        beyond = _ZERO
        for run in range(len(delays)):
            minutes = max(delays[run] - start, _ZERO)
            factors[run] += turn * minutes
            beyond += minutes
        if beyond == 0:
            break
        total += turn * beyond
    return float(total / len(delays))


@part_kernel
def _arrive(evaluation: Evaluation, index: int) -> bool:
    """Plays the visit before this entry and the journey to it. Returns whether any lateness has changed."""
    entry, previous = evaluation.entry[index], evaluation.entry[index - 1]
    late, before = evaluation.late[index], evaluation.late[previous.wait_row]
    free, factors, runs = evaluation.scratch[0], evaluation.scratch[1], len(late)
    durations = evaluation.draws[previous.shape][previous.duration_offset & (runs - 1) :]
    journeys = evaluation.draws[JOURNEY_SHAPE][entry.journey_offset & (runs - 1) :]
    duration, journey = np.float32(previous.duration), np.float32(entry.journey)
    entry.travel = entry.journey
    if entry.in_traffic:
        for run in range(runs):
            free[run] = max(before[run], _ZERO) + duration * durations[run]
        entry.travel *= traffic_factors(evaluation.traffic, previous.time, free, factors)
        for run in range(runs):
            factors[run] *= journeys[run]
        journeys = factors
    gap = np.float32(entry.time - previous.time)
    wait = idle = change = _ZERO
    for run in range(runs):
        minutes = max(before[run], _ZERO) + duration * durations[run] + journey * journeys[run] - gap
        change += abs(max(minutes, _ZERO) - max(late[run], _ZERO))
        wait += max(minutes, _ZERO)
        idle += max(-minutes, _ZERO)
        late[run] = minutes
    entry.wait, entry.idle = wait / runs, 0.0 if entry.visit == HOME else idle / runs
    evaluation.totals[0].legs += 1
    return bool(change > 0)


@part_kernel
def _wait_for_all(evaluation: Evaluation, first: int) -> None:
    """Turns the figures of a meeting's entries, each as if alone, into those of starting together."""
    entry, last = evaluation.entry, evaluation.late[evaluation.entry[first].wait_row]
    so_far, index, total = evaluation.late[first], entry[first].partner, _ZERO
    while index != first:
        late, total = evaluation.late[index], _ZERO
        for run in range(len(last)):
            last[run] = max(so_far[run], late[run])
            total += max(last[run], _ZERO)
        so_far, index = last, entry[index].partner
    while True:
        entry[index].idle += max(total / len(last) - entry[index].wait, 0.0)
        entry[index].wait = total / len(last)
        index = entry[index].partner
        if index == first:
            return


@inner_kernel
def shortfall(late: Samples, margin: float) -> float:
    """The minutes to add to `margin`, so that it covers the lateness with SURE_CHANCE."""
    allowed, excess, edge = (1 - SURE_CHANCE) * len(late), _ZERO, np.float32(margin)
    for run in range(len(late)):
        excess += max(late[run] - edge, _ZERO)
    low, high = 0.0, float(excess / allowed)  # By Markov's inequality.
    for halving in range(_HALVINGS + 1):
        middle = (low + high) / 2 if halving else 0.0
        edge, beyond = np.float32(margin + middle), _ZERO
        for run in range(len(late)):
            beyond += np.float32(late[run] > edge)
        low, high = (middle, high) if beyond > allowed else (low, middle)
        if high == 0:
            break
    return high


@part_kernel
def _charge(evaluation: Evaluation, index: int) -> None:
    entry, totals = evaluation.entry[index], evaluation.totals[0]
    cost = totals.travel_weight * entry.travel + totals.idle_weight * entry.idle
    if entry.owner == index:
        entry.steering = 0.0
        if entry.visit != HOME:
            unusual = max(entry.usual_from - entry.time, entry.time - entry.usual_to, 0.0)
            entry.steering = totals.usual_weight * unusual
        for number in range(entry.first_tie, entry.end_tie):
            tie = evaluation.tie[number]
            if tie.direction > 0 and tie.sure_gap > -math.inf:
                # Against the second appointment, not its start: being late there must never pay.
                margin = max(evaluation.entry[tie.other].time - entry.time - tie.sure_gap, 0.0)
                entry.steering += totals.sure_weight * shortfall(evaluation.late[entry.wait_row], margin)
        cost += entry.weight * entry.wait + entry.steering
    totals.cost += cost - entry.cost
    entry.cost = cost


@inner_kernel
def price(evaluation: Evaluation) -> float:
    """The weighted travel, idle time, waiting, overtime and steering, after playing what is stale."""
    entry, totals = evaluation.entry, evaluation.totals[0]
    turn = totals.first_stale
    while turn <= totals.last_stale:
        if evaluation.stale[turn]:
            evaluation.stale[turn] = False
            first = index = evaluation.turns[turn]
            changed = False
            while True:
                changed |= _arrive(evaluation, index)
                index = entry[index].partner
                if index == first:
                    break
            if entry[first].partner != first:
                _wait_for_all(evaluation, first)
            while True:
                _charge(evaluation, index)
                if changed and entry[index].visit != HOME:
                    mark_stale(evaluation, index + 1)
                index = entry[index].partner
                if index == first:
                    break
        turn += 1
    totals.first_stale, totals.last_stale = len(evaluation.turns), -1
    return totals.cost
