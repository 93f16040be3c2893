"""What other visits demand of a job's appointment."""

from solver.team.parts import part_kernel
from solver.team.records import NONE, Records
from solver.team.search.jobs import Jobs


@part_kernel
def is_paired(jobs: Jobs, node: Records, job: int) -> bool:
    partner = jobs.job[job].partner
    return partner != NONE and node[partner].route != NONE


@part_kernel
def planned_before(jobs: Jobs, node: Records, job: int) -> int:
    job = jobs.job[job].before
    while job != NONE and node[job].route == NONE:
        job = jobs.job[job].before
    return job


@part_kernel
def planned_after(jobs: Jobs, node: Records, job: int) -> int:
    job = jobs.job[job].after
    while job != NONE and node[job].route == NONE:
        job = jobs.job[job].after
    return job


@part_kernel
def at_least_gap(jobs: Jobs, job: int, other: int, time: float) -> float:
    """The job's appointment that lies just the least gap before or after the other's `time`."""
    return time + jobs.job[job].offset - jobs.job[other].offset
