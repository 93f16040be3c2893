"""Better times for the route that was walked last."""

import math

from solver.team.parts import part_kernel
from solver.team.search.draft import Draft
from solver.team.search.jobs import Jobs
from solver.team.search.lateness import chance_after
from solver.team.search.links import nearest_within


@part_kernel
def newton_step(jobs: Jobs, draft: Draft, last: int, damping: float) -> None:
    """Wishes new times by one backward pass of differential dynamic programming.

    `slope` and `curve` say what a later start costs from here on, and `risk` what more variance does. Each
    time gets a step, and the share of any change in the carer's arrival that it should `follow`. Idle times
    telescope, so they count once at the end and once on leaving.
    """
    stop, terms = draft.stop, jobs.terms[0]
    slope, curve, risk = 0.0, 0.0, 0.0
    for position in range(last, 0, -1):
        here = stop[position]
        if here.wait < 0:
            continue
        arrival, width = (here.arrival, here.variance, here.third), 0.25 + 0.3 * math.sqrt(here.variance)
        before = chance_after(jobs.table, arrival, here.time - width)
        after = chance_after(jobs.table, arrival, here.time + width)
        late, density = (before + after) / 2, (before - after) / (2 * width)
        weight = terms.overtime if position == last else jobs.job[here.job].weight
        punctual, stake = 1 - late, weight + slope
        by_arrival = stake * late + 2 * risk * here.wait * punctual
        by_time = slope - by_arrival
        bend = max(stake * density + 2 * risk * (late * punctual - here.wait * density), 0.0)
        time_curve = bend + curve * punctual**2 + damping
        mixed = curve * late * punctual - bend
        step, follow = 0.0, 0.0
        if position < last:
            job, free = jobs.job[here.job], here.time - by_time / time_curve
            pull, usual = terms.usual / time_curve, nearest_within(free, job.usual_from, job.usual_to)
            wanted = nearest_within(usual, free - pull, free + pull)
            time = nearest_within(wanted, here.floor, here.ceiling)
            held = time != wanted or (usual != free and time == usual)
            step, follow = time - here.time, 0.0 if held else -mixed / time_curve
        here.time, here.follow = here.time + step, follow
        risk = stake * density / 2 + risk * max(late - here.wait * density, 0.0)
        slope = by_arrival + mixed * step + (terms.idle if position == last else 0.0)
        curve = max(bend + curve * late**2 + follow * mixed, 0.0)
    stop[0].time = max(stop[0].time + (terms.idle - slope) / (curve + damping), stop[0].low)
