"""Tries a change on one day, and refuses what makes no sense. The office record then notes what differs."""

from dataclasses import replace
from itertools import count

from ras_desktop.day.fields import require
from ras_desktop.day.model import Day
from ras_desktop.day.outcome.plan import Plan
from ras_desktop.day.parts.carer import Carer
from ras_desktop.day.parts.visit import DEFAULT_SPREAD_SHARE, Client, Source, Visit
from ras_desktop.errors import UserError

_USUAL_MINUTES = 30.0


def next_visit_id(day: Day) -> str:
    """An ID that no visit has, nor had when letters or route sheets went out."""
    taken = day.used_ids
    return next(name for number in count(len(day.visits) + 1) if (name := f"V{number:03d}") not in taken)


def new_visit(day: Day, client: Client) -> Visit:
    """A visit to start from. For a known client it has the skills and wishes of their other visits."""
    others = day.visits_by_client.get(client.key, ())

    def gathered(field: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(word for visit in others for word in getattr(visit, field)))

    return Visit(
        id=next_visit_id(day),
        client=day.client_by_key.get(client.key, client),
        duration=_USUAL_MINUTES,
        spread=DEFAULT_SPREAD_SHARE * _USUAL_MINUTES,
        spread_source=Source.ASSUMED,
        booked_at_desk=True,
        skills=gathered("skills"),
        preferred_carers=gathered("preferred_carers"),
        excluded_carers=gathered("excluded_carers"),
    )


def with_lengths(visit: Visit, duration: float, spread: float | None) -> Visit:
    """What the planner types counts as given. Without a spread, one is assumed from the duration."""
    assumed = visit.spread_source is Source.ASSUMED
    if spread is None and not (assumed and duration == visit.duration):
        visit = replace(visit, spread=DEFAULT_SPREAD_SHARE * duration, spread_source=Source.ASSUMED)
    elif spread is not None and (assumed or spread != visit.spread):
        visit = replace(visit, spread=spread, spread_source=Source.GIVEN)
    if duration != visit.duration:
        visit = replace(visit, duration=duration, duration_source=Source.GIVEN)
    return visit


def put_visit(day: Day, visit: Visit) -> Day:
    """Adds the visit, or replaces the one with its ID."""
    for name in visit.pinned_carers:
        _require_carer(day, name)
    _check_link(day, visit)
    visit = replace(visit, pinned_carers=visit.pinned_carers[: visit.carers_needed])
    old = day.visit_by_id.get(visit.id)
    visits = (*day.visits, visit) if old is None else tuple(visit if v is old else v for v in day.visits)
    return replace(day, visits=visits)


def _check_link(day: Day, visit: Visit) -> None:
    name, seen = visit.after_visit, {visit.id}
    require(not name or name in day.visit_by_id, f"There is no visit {name} to count the gap from.")
    while name in day.visit_by_id:
        require(name not in seen, f"{visit.after_visit} already comes after this visit. Link them one way.")
        seen.add(name)
        name = day.visit_by_id[name].after_visit


def cancelled_with(day: Day, plan: Plan, visit_id: str, later_too: bool = False) -> list[str]:
    """The IDs of the visit, of any second carer's part in it, and if asked of the client's later visits."""

    def time_of(visit: Visit) -> float:
        stop = plan.stop_by_visit.get(visit.id)
        return stop.appointment if stop else visit.earliest or 0.0

    visit = day.visit_by_id[visit_id]
    return [
        other.id
        for other in day.visits_by_client[visit.client.key]
        if other is visit or other.joins(visit) or (later_too and time_of(other) >= time_of(visit))
    ]


def put_carer(day: Day, carer: Carer, old_name: str | None = None) -> Day:
    """Adds the carer, or replaces the one called `old_name`."""
    if carer.name != old_name and carer.name in day.carer_by_name:
        raise UserError(f"There is already a carer called {carer.name}. Choose another name.")
    if old_name is None:
        return replace(day, carers=(*day.carers, carer))
    _require_carer(day, old_name)
    return replace(day, carers=tuple(carer if other.name == old_name else other for other in day.carers))


def same_carers(before: Day, after: Day) -> dict[str, Carer]:
    """The carers of `after` by the names they had."""
    by_key = {carer.key: carer for carer in after.carers}
    return {carer.name: by_key[carer.key] for carer in before.carers if carer.key in by_key}


def set_absent(day: Day, name: str, since: float | None) -> Day:
    """The carer takes no visit from this time on. None brings the carer back."""
    return put_carer(day, replace(_require_carer(day, name), absent_from=since), name)


def pin(day: Day, plan: Plan, visit_id: str, carer: bool, time: bool) -> Day:
    """Holds the visit to its present carers, its present time, both or neither."""
    stop = plan.stop_by_visit.get(visit_id)
    if stop is None and (carer or time):
        raise UserError("This visit is not in the plan, so it has no carer or time to pin. Plan it first.")
    pinned = replace(
        day.visit_by_id[visit_id],
        pinned_carers=plan.carers_by_visit[visit_id] if carer else (),
        pinned_time=stop.appointment if stop and time else None,
    )
    return put_visit(day, pinned)


def _require_carer(day: Day, name: str) -> Carer:
    if name not in day.carer_by_name:
        raise UserError(f"There is no carer called {name}.")
    return day.carer_by_name[name]
