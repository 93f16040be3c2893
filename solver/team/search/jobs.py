"""The arrays that the search reads. A job is one carer's part in a visit, or a break."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.team.parts import inlined_kernel
from solver.team.records import Records, record
from solver.team.search.lateness import Table

JOB = record(
    visit=int,  # Its index in the problem, or BREAK.
    place=int,  # HERE for a break.
    duty=int,  # Whether it is a break or another duty.
    partner=int,  # The other job of a double-staffed visit.
    team=int,  # Shared by jobs that start together: the first of them.
    tied=int,  # The next in a ring of the jobs that a least and a greatest gap hold together.
    first_bound=int,  # Its entries in `Jobs.bound` run from this one
    end_bound=int,  # to just before this.
    client=int,  # Its row of `Jobs.face_cost`.
    sibling=int,  # The next in a ring of the client's jobs.
    current=int,  # A carer whom the visit must keep, or it counts as a change,
    other_current=int,  # and a second one.
    mean=float,  # Of the duration, cancellations included,
    variance=float,  # its variance,
    third=float,  # and its third central moment.
    workload=float,  # The minutes that it adds to a carer's.
    weight=float,  # Of a minute's waiting.
    urgency=float,  # Scales the buffer before it.
    earliest=float,  # The window, narrowed to leave room for linked visits.
    latest=float,
    own_latest=float,  # Before it was narrowed.
    usual_from=float,  # The appointments that cost nothing. Infinite if all do.
    usual_to=float,
    unplanned_cost=float,  # Of leaving it out.
)
# What another job demands of this one's appointment. Each bound is listed under both its jobs.
BOUND = record(
    other=int,
    apart=int,  # Whether the two need different carers.
    sure=int,  # 1 if the actual starts should keep `min_gap`; -1 under the other job, for `max_gap`.
    min_gap=float,  # From the other's appointment to this one's; negative if this one may come first.
    max_gap=float,
)
SHIFT = record(
    carer=int,  # The person, named after their first shift.
    next_shift=int,  # Of that person, or NONE.
    start_place=int,
    end_place=int,
    mode=int,  # Which travel matrix applies.
    in_traffic=int,  # Whether traffic does.
    break_job=int,  # Or NONE.
    shift_start=float,  # In whole minutes.
    shift_end=float,
    last_appointment=float,
    worst_traffic=float,  # The factor on journeys in a workload.
    carer_cost=float,  # Paid if the carer has a visit.
    max_workload=float,  # The carer's.
    fairness=float,  # The weight of the carer's squared workload.
)
TERMS = record(
    certain=int,  # Whether `certain.py` times the routes.
    counts_workload=int,  # Whether any rule or cost depends on workloads.
    max_changes=int,  # NONE for no limit.
    travel=float,  # The weight of a minute of travel,
    idle=float,  # of idle time,
    overtime=float,  # of overtime,
    usual=float,  # outside the usual times,
    sure=float,  # and short of a sure gap.
    typical_wait=float,  # A minute of an average client's waiting: the unit of the search's own prices.
    fairness=float,  # The weight of the squared total workload, which counts against the carers' own.
    excess_change=float,  # The cost of each change beyond the limit.
    travel_scv=float,
    least_traffic=float,  # No journey has a lower factor.
)


class Jobs(NamedTuple):
    job: Records  # Those of the visits, then the breaks.
    bound: Records
    shift: Records
    terms: Records  # One record.
    assignment_cost: NDArray[np.float64]  # [job, shift]: infinite where the carer may not do the job.
    face_cost: NDArray[np.float64]  # [client, shift]: continuity included.
    travel: NDArray[np.float64]
    traffic: NDArray[np.float64]  # The factor for each minute from midnight. The last holds from then on.
    table: Table


@inlined_kernel
def traffic_at(jobs: Jobs, route: int, time: float) -> float:
    """The factor on a journey of this route that sets out at this time."""
    if not jobs.shift[route].in_traffic:
        return 1.0
    return jobs.traffic[int(min(max(time, 0.0), len(jobs.traffic) - 1))]
