"""Checks a plan against the rules of its day, and says in the planner's words which are broken."""

from collections.abc import Iterator
from itertools import pairwise

from ras_desktop.day import BrokenRule, Carer, Day, Plan, Visit, clock
from ras_desktop.planning.bounds import break_window, visits_by_client, window_of
from ras_desktop.planning.eligibility import skills_text, when_text
from ras_desktop.planning.past import is_absent


def broken_rules(day: Day, plan: Plan) -> tuple[BrokenRule, ...]:
    planned = [visit for visit in day.visits if visit.id in plan.stop_by_visit]
    rules = [BrokenRule(visit.id, message) for visit in planned for message in _of_visit(day, plan, visit)]
    for chain in visits_by_client(planned):
        for first, second in pairwise(chain):
            if message := _out_of_turn(plan, first, second):
                rules.append(BrokenRule(second.id, message))
    for route in plan.routes:
        window = break_window(day.carer_by_name[route.carer])
        if route.rest and not window.holds(route.rest.planned):
            message = f"{route.carer}'s break is at {clock(route.rest.planned)}, not {when_text(window)}."
            rules.append(BrokenRule(route.stops[max(route.rest.position - 1, 0)].visit_id, message))
    return tuple(rules)


def _of_visit(day: Day, plan: Plan, visit: Visit) -> Iterator[str]:
    time, names = plan.stop_by_visit[visit.id].appointment, plan.carers_by_visit[visit.id]
    crew = [day.carer_by_name[name] for name in names]
    window = window_of(visit)
    if not window.holds(time):
        yield f"{visit.client} is at {clock(time)}, but should be {when_text(window)}."
    if visit.pinned_time is not None and time != round(visit.pinned_time):
        yield f"{visit.client} is at {clock(time)}, but is pinned to {clock(visit.pinned_time)}."
    if missing := [name for name in visit.pinned_carers if name not in names]:
        yield f"{visit.client} is with {' and '.join(names)}, but is pinned to {' and '.join(missing)}."
    if visit.skills and not any(carer.has_skills(visit.skills) for carer in crew):
        yield f"{visit.client} needs {skills_text(visit)}, which {' and '.join(names)} cannot offer."
    for carer in crew:
        if carer.name in visit.excluded_carers:
            yield f"{carer.name} is excluded for {visit.client}."
        if not _on_shift(carer, time, window.earliest):
            yield f"{carer.name} is not on shift for {visit.client} at {clock(time)}."


def _on_shift(carer: Carer, time: float, earliest: float) -> bool:
    """Running past the end of the shift is overtime. A visit that cannot even begin before it is not."""
    ended = carer.shift_end is not None and earliest > carer.shift_end
    return time >= carer.shift_start and not ended and not is_absent(carer, time)


def _out_of_turn(plan: Plan, first: Visit, second: Visit) -> str | None:
    earlier, later = (plan.stop_by_visit[visit.id].appointment for visit in (first, second))
    if later >= earlier + first.duration:
        return None
    if later + second.duration <= earlier:
        return f"{first.client}'s visits at {clock(later)} and {clock(earlier)} are in the wrong order."
    return f"{first.client}'s visits at {clock(earlier)} and {clock(later)} overlap."
