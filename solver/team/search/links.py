"""What linked visits, and the other carer of a double-staffed one, demand of a job."""

from solver.team.parts import inlined_kernel
from solver.team.records import NONE, Records
from solver.team.search.draft import Draft, touch
from solver.team.search.jobs import Jobs


@inlined_kernel
def nearest_within(time: float, first: float, last: float) -> float:
    return min(max(time, first), last)


@inlined_kernel
def clashes(jobs: Jobs, node: Records, index: int, route: int) -> bool:
    """Whether the route's carer has a job that must be another carer's than this one."""
    for entry in range(jobs.job[index].first_bound, jobs.job[index].end_bound):
        bound = jobs.bound[entry]
        other_route = node[bound.other].route
        if bound.apart and other_route != NONE and jobs.shift[other_route].carer == jobs.shift[route].carer:
            return True
    return False


@inlined_kernel
def allowed_times(jobs: Jobs, draft: Draft, index: int, leeway: float) -> tuple[float, float]:
    """The job's first and last appointment, if each planned linked job may give way by `leeway`."""
    job, node = jobs.job[index], draft.node
    first, last = job.earliest, job.latest
    for entry in range(job.first_bound, job.end_bound):
        bound = jobs.bound[entry]
        other, window = node[bound.other], jobs.job[bound.other]
        if other.route == NONE:
            continue
        early = late = other.time
        if leeway > 0 and not draft.route[other.route].foreign:
            early = min(early, max(early - leeway, window.earliest, node[other.previous].floor))
            late = max(late, min(late + leeway, window.latest, other.ceiling))
        first, last = max(first, early + bound.min_gap), min(last, late + bound.max_gap)
    return first, last


@inlined_kernel
def make_room(jobs: Jobs, draft: Draft, index: int, time: float) -> None:
    """Gives the job this appointment, and moves those of linked jobs as little as that takes."""
    draft.node[index].time = time
    for entry in range(jobs.job[index].first_bound, jobs.job[index].end_bound):
        bound = jobs.bound[entry]
        other = draft.node[bound.other]
        draft.mark[bound.other].time = other.time
        other.time = nearest_within(other.time, time - bound.max_gap, time - bound.min_gap)


@inlined_kernel
def undo_room(jobs: Jobs, draft: Draft, index: int) -> None:
    for entry in range(jobs.job[index].first_bound, jobs.job[index].end_bound):
        other = jobs.bound[entry].other
        draft.node[other].time = draft.mark[other].time


@inlined_kernel
def keep_room(jobs: Jobs, draft: Draft, index: int) -> None:
    """Has the routes timed again in which `make_room` has moved a job."""
    for entry in range(jobs.job[index].first_bound, jobs.job[index].end_bound):
        other = jobs.bound[entry].other
        if draft.node[other].route != NONE and draft.node[other].time != draft.mark[other].time:
            touch(draft, draft.node[other].route)
