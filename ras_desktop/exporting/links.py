"""Which planned visits hang on another, for those who are there to know."""

from ras_desktop.day import Day, Plan, Visit
from ras_desktop.day.gaps import as_linked


def counted_from(day: Day, plan: Plan) -> dict[str, Visit]:
    """By the ID of each linked visit, the planned visit that its gaps count from."""
    made = {v.id: as_linked(day, v) for v in day.visits if v.id in plan.stop_by_visit and not v.unanswered}
    firsts: dict[str, Visit] = {}
    previous: dict[str, Visit] = {}
    for visit in sorted(made.values(), key=lambda v: (plan.stop_by_visit[v.id].appointment, v.has_gap)):
        first = made.get(visit.after_visit) if visit.after_visit else previous.get(visit.client.key)
        if first and (visit.has_gap or first.client.key != visit.client.key):
            firsts[visit.id] = first
        if not (visit.is_extra or (first and takes_part_in(visit, first))):
            previous[visit.client.key] = visit
    return firsts


def takes_part_in(visit: Visit, first: Visit) -> bool:
    """Whether a visit that is linked to `first` brings a further carer to it."""
    overlaps = visit.max_gap is not None and (visit.max_gap < first.duration or not visit.max_gap)
    return overlaps and visit.client.key == first.client.key
