"""What the office hears during the day. Each gives a day that can be planned again."""

import math
from dataclasses import replace

from ras_desktop.day.clock import clock
from ras_desktop.day.edits import next_visit_id, put_carer, put_visit
from ras_desktop.day.fields import require
from ras_desktop.day.model import Day
from ras_desktop.day.outcome.plan import Plan
from ras_desktop.day.parts.visit import Visit

_MOST_MINUTES_EARLY = 60  # At which a carer could stand at the door.


def visit_under_way(plan: Plan, carer: str, now: float) -> str | None:
    """The last visit that the carer should have begun by now: the likeliest place for them to be."""
    return next((stop.visit_id for stop in reversed(plan.stops_of(carer)) if stop.start <= now), None)


def running_late(day: Day, plan: Plan, carer: str, until: float, at_visit: str | None = None) -> Day:
    """The carer leaves `at_visit` only at `until`, or without one sets out for the first visit then."""
    require(until >= (day.now or 0.0), f"{clock(until)} has passed. Give the time at which {carer} is free.")
    names = [stop.visit_id for stop in plan.stops_of(carer)]
    require(at_visit is None or at_visit in names, f"That visit is not on the route of {carer}.")
    for name in names[names.index(at_visit) + 1 if at_visit else 0 :]:  # What was said earlier was wrong.
        if day.visit_by_id[name].left_at is not None:
            day = put_visit(day, replace(day.visit_by_id[name], left_at=None))
    if at_visit:
        return put_visit(day, replace(day.visit_by_id[at_visit], left_at=until))
    return put_carer(day, replace(day.carer_by_name[carer], held_until=until), carer)


def no_answer(day: Day, plan: Plan, visit_id: str, retry: tuple[float, float] | None = None) -> Day:
    """The carer goes on at `day.now`. With `retry`, a window, the first new visit of the day is another try.

    The other try takes over the visit's gaps, so that medication counts from when it is really given.
    """
    reported = day.visit_by_id[visit_id]
    client, now = reported.client.name, day.now or 0.0
    require(visit_id in plan.stop_by_visit, f"The visit to {client} is not in the plan.")
    require(day.now is not None, "Say what time it is: the carer is at the door, so the day has begun.")
    due = plan.appointments[visit_id]
    too_early = f"The visit to {client} is not due until {clock(due)}. Check the visit and the time."
    require(due <= now + _MOST_MINUTES_EARLY, too_early)
    tried = f"That visit to {client} has another try already. If that had no answer either, choose the try."
    visit = next((other for other in day.visits if _takes_part(plan, reported, other)), reported)
    require(visit.id not in day.try_after, tried)
    parts = [other for other in day.visits if _takes_part(plan, other, visit)]
    at_the_door = [part for part in parts if plan.appointments.get(part.id, math.inf) <= max(now, due)]
    for each in (visit, *at_the_door):
        if not each.unanswered:
            day = put_visit(day, replace(each, unanswered=True, left_at=now))
    if retry is None:
        return day
    require(retry[1] > now, "The time for another try has passed. Give a later one.")
    again = replace(_another_try(day, visit), earliest=retry[0], latest=retry[1], max_gap=None)
    if visit.is_extra and not any(other.after_visit == visit.id for other in day.visits):
        again = replace(again, retry_of="")  # It has no place among the gaps.
    day = put_visit(day, again)
    for part in parts:
        joining = _another_try(day, part) if part in at_the_door else part
        joining = replace(joining, after_visit=again.id, earliest=None, latest=None, pinned_time=None)
        day = put_visit(day, joining)
    return day


def _takes_part(plan: Plan, part: Visit, visit: Visit) -> bool:
    """Whether `part` brings a further carer to the planned visit, with or without an After visit."""
    if visit.id not in plan.appointments or not part.could_join(visit):
        return False
    if part.after_visit:
        return part.after_visit == visit.id
    later_by = plan.appointments.get(part.id, math.inf) - plan.appointments[visit.id]
    return 0 <= later_by <= (part.max_gap or 0.0) and not visit.could_join(part)


def _another_try(day: Day, visit: Visit) -> Visit:
    return replace(
        visit,
        id=next_visit_id(day),
        left_at=None,
        unanswered=False,
        booked_at_desk=True,
        retry_of=visit.id,
        call_key="",
        uid="",
        pinned_carers=(),
        pinned_time=None,
        current_carers=(),
        current_time=None,
    )
