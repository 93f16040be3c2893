"""The phase-type evaluation of a timetable.

A stretch of a route runs from leaving, or from a double-staffed visit, to the next such visit or home. Along
it Theorem 1 gives the expected waiting. Where two carers meet, the later of their arrivals is fitted anew and
starts the next stretch of each. Only stretches that a change can reach are run again.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.compiling import inner_kernel
from solver.queueing.chain import Chain, run_leg, set_leg
from solver.queueing.distribution import wait_exceeds
from solver.team.lateness import Moments, Table, independence, joint_lateness, lateness
from solver.team.parts import ZERO, part_kernel
from solver.team.problem import ON_TIME_MINUTES
from solver.team.records import NONE, Records, record
from solver.team.timing.ranges import trace

LEAVE, HOME = -2, -3  # In place of a visit, at the two ends of a route.
_NOTICED = 1e-4  # Minutes by which an arrival must change to matter further on.
# Far behind, a chain would keep the phases of all its legs. Their sum is nearly normal, and is fitted anew.
_SURELY_LATE, _MANY_PHASES = 0.999, 125

# The entries of all routes, one after the other. At HOME the time is the end of the shift, and so the wait
# is overtime. `stretch` is where the entry's stretch begins. `memory` is the part of the arrival's variance
# that comes from there. `separation` is from the client's visit `before`.
ENTRY = record(
    visit=int,
    carer=int,
    partner=int,
    before=int,
    after=int,
    stretch=int,
    stale=int,
    travel=float,
    mean=float,
    variance=float,
    third=float,
    weight=float,
    urgency=float,
    earliest=float,
    latest=float,
    step=float,
    separation=float,
    time=float,
    old_time=float,
    arrival=float,
    arrival_variance=float,
    arrival_third=float,
    memory=float,
    wait=float,
    wait_variance=float,
    wait_third=float,
    idle=float,
    cost=float,
    independent=float,
    lag=float,
    on_time=float,
    start_low=float,
    start_high=float,
    arrival_low=float,
    arrival_high=float,
)
TOTALS = record(
    legs=int,
    idle_weight=float,
    travel_scv=float,
    cost=float,
)  # `legs` counts the work done.


class Sheet(NamedTuple):
    entry: Records
    stretches: NDArray[np.int64]  # Their first entries, each after those that it depends on.
    totals: Records  # One record.
    table: Table
    curves: Records  # One for each entry, or none while only the cost matters.


@part_kernel
def _arrival(sheet: Sheet, index: int, time: float) -> Moments:
    entry = sheet.entry[index]
    return entry.arrival - time, entry.arrival_variance, entry.arrival_third


@part_kernel
def _dependence(sheet: Sheet, index: int) -> tuple[float, float]:
    """The `independence` of the two arrivals at a double-staffed visit, and a lag to add to the later one.

    Carers who come straight from a shared visit are in step but for their journeys, and the longer of two
    journeys exceeds either mean by the lag.
    """
    entry = sheet.entry
    one, other = entry[index], entry[entry[index].partner]
    origin = entry[entry[index - 1].stretch]
    if origin.partner != entry[one.partner - 1].stretch:
        return 1.0, 0.0
    if entry[index - 1].partner == one.partner - 1:
        scv = sheet.totals[0].travel_scv
        own = (one.travel, scv * one.travel**2, 2 * scv * scv * one.travel**3)
        theirs = (other.travel, scv * other.travel**2, 2 * scv * scv * other.travel**3)
        return 0.0, max(joint_lateness(sheet.table, own, theirs, 1.0)[0] - max(one.travel, other.travel), 0.0)
    covariance = math.sqrt(one.memory * other.memory)
    return independence(_arrival(sheet, index, 0.0), _arrival(sheet, one.partner, 0.0), covariance), 0.0


@part_kernel
def _charge(sheet: Sheet, index: int) -> None:
    entry, totals = sheet.entry[index], sheet.totals[0]
    entry.idle = 0.0 if entry.visit == HOME else max(entry.time + entry.wait - entry.arrival, 0.0)
    cost = totals.idle_weight * entry.idle + entry.weight * entry.wait
    totals.cost += cost - entry.cost
    entry.cost = cost


@part_kernel
def _restart(chain: Chain, wait: float, variance: float) -> None:
    """Makes leg 0 of the chain end in a wait with these moments."""
    mean, gap = wait, 0.0
    if variance > wait * wait > 1e-18:  # Often no wait at all: an exponential, most of which has gone by.
        mean = (variance + wait * wait) / (2 * wait)
        variance, gap = mean * mean, mean * math.log(mean / wait)
    set_leg(chain, ZERO, mean, variance)
    run_leg(chain, ZERO, gap)


@part_kernel
def _run_stretch(sheet: Sheet, chain: Chain, begin: int) -> None:
    entry = sheet.entry[begin]
    if entry.partner != NONE:
        entry.independent, entry.lag = _dependence(sheet, begin)
        entry.wait, entry.wait_variance, entry.wait_third = joint_lateness(
            sheet.table,
            _arrival(sheet, begin, entry.time - entry.lag),
            _arrival(sheet, entry.partner, entry.time - entry.lag),
            entry.independent,
        )
        _charge(sheet, begin)
    scv, memory, tracing = (
        sheet.totals[0].travel_scv,
        entry.wait_variance + entry.variance,
        len(sheet.curves) > 0,
    )
    leg = ZERO
    for index in range(begin + 1, len(sheet.entry)):
        entry, previous = sheet.entry[index], sheet.entry[index - 1]
        mean, variance = previous.mean + entry.travel, previous.variance + scv * entry.travel**2
        arrival, arrival_variance = previous.time + previous.wait + mean, previous.wait_variance + variance
        change = abs(arrival - entry.arrival) + abs(
            math.sqrt(arrival_variance) - math.sqrt(entry.arrival_variance)
        )
        entry.arrival, entry.arrival_variance, entry.memory = arrival, arrival_variance, memory
        entry.arrival_third = previous.wait_third + previous.third + 2 * scv * scv * entry.travel**3
        sheet.totals[0].legs += 1
        if entry.partner != NONE and change > _NOTICED:
            entry.stale = sheet.entry[entry.partner].stale = 1
        if entry.time == math.inf or (entry.partner != NONE and not tracing):
            return
        last = chain.legs[leg]
        if index == begin + 1 or (last.busy > _SURELY_LATE and last.end - last.first > _MANY_PHASES):
            _restart(chain, previous.wait, previous.wait_variance)
            leg = ZERO
        leg += 1
        set_leg(chain, leg, mean, variance)
        if tracing and entry.visit != HOME:
            run_leg(chain, leg, 0.0)  # With no gap, the wait is the arrival. An empty leg lets the gap pass.
            trace(sheet.curves[index], chain, leg, previous.time, math.sqrt(arrival_variance))
            if entry.partner != NONE:
                return
            leg += 1
            set_leg(chain, leg, 0.0, 0.0)
        run_leg(chain, leg, entry.time - previous.time)
        _, entry.wait_variance, entry.wait_third = lateness(
            sheet.table, arrival - entry.time, arrival_variance, entry.arrival_third
        )
        entry.wait = chain.legs[leg].wait
        memory *= entry.wait_variance / max(arrival_variance, 1e-12)
        _charge(sheet, index)
        if tracing:
            entry.on_time = 1 - wait_exceeds(chain, leg, 1e-9 + (entry.visit != HOME) * ON_TIME_MINUTES)
        if entry.visit == HOME:
            return


@inner_kernel
def price(sheet: Sheet, chain: Chain) -> float:
    """The weighted idle time, waiting and overtime, after running the stale stretches."""
    for begin in sheet.stretches:
        if sheet.entry[begin].stale:
            sheet.entry[begin].stale = 0
            _run_stretch(sheet, chain, begin)
    return sheet.totals[0].cost
