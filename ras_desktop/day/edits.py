"""The planner's changes to a day. Each gives a new day, with all references to visits and carers whole."""

from dataclasses import replace
from itertools import count

from ras_desktop.day.model import Carer, Day, Promise, Visit
from ras_desktop.day.plan import Plan
from ras_desktop.day.travel import TravelTable
from ras_desktop.errors import UserError


def next_visit_id(day: Day) -> str:
    """An ID that no visit has, nor had when letters went out."""
    names = (f"V{number:03d}" for number in count(len(day.visits) + 1))
    return next(name for name in names if name not in day.visit_by_id and name not in day.promise_by_visit)


def put_visit(day: Day, visit: Visit) -> Day:
    """Adds the visit, or replaces the one with its ID."""
    for name in visit.pinned_carers:
        _require_carer(day, name)
    visit = replace(visit, pinned_carers=visit.pinned_carers[: visit.carers_needed])
    old = day.visit_by_id.get(visit.id)
    if old is None:
        return replace(day, visits=(*day.visits, visit))
    day = replace(day, visits=tuple(visit if other is old else other for other in day.visits))
    if visit.place != old.place and visit.client != old.client:
        return day  # Somebody else: the first client is still to be told that the visit is off.
    promises = tuple(_readdressed(p, visit) if p.visit_id == visit.id else p for p in day.promises)
    table = _with_alias(day.travel_table, old.client, visit.client)
    return replace(day, promises=promises, travel_table=table)


def remove_visit(day: Day, visit_id: str) -> Day:
    """Its promise stays, so that the client is listed among those who must be told."""
    return replace(day, visits=tuple(visit for visit in day.visits if visit.id != visit_id))


def put_carer(day: Day, carer: Carer, old_name: str | None = None) -> Day:
    """Adds the carer, or replaces the one called `old_name`."""
    if carer.name != old_name and carer.name in day.carer_by_name:
        raise UserError(f"There is already a carer called {carer.name}. Choose another name.")
    if old_name is None:
        return replace(day, carers=(*day.carers, carer))
    _require_carer(day, old_name)
    day = replace(day, carers=tuple(carer if other.name == old_name else other for other in day.carers))
    if carer.name == old_name:
        return day
    promises = tuple(replace(p, carers=_renamed(p.carers, old_name, carer.name)) for p in day.promises)
    table = _with_alias(day.travel_table, old_name, carer.name)
    return replace(_rename_in_visits(day, old_name, carer.name), promises=promises, travel_table=table)


def remove_carer(day: Day, name: str) -> Day:
    _require_carer(day, name)
    day = replace(day, carers=tuple(carer for carer in day.carers if carer.name != name))
    return _rename_in_visits(day, name, None)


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


def _readdressed(promise: Promise, visit: Visit) -> Promise:
    return replace(promise, client_key=visit.client_key, client=visit.client, place=visit.place)


def _renamed(names: tuple[str, ...], old: str, new: str | None) -> tuple[str, ...]:
    return tuple(filter(None, (new if name == old else name for name in names)))


def _rename_in_visits(day: Day, old: str, new: str | None) -> Day:
    visits = tuple(
        replace(
            visit,
            preferred_carers=_renamed(visit.preferred_carers, old, new),
            excluded_carers=_renamed(visit.excluded_carers, old, new),
            pinned_carers=_renamed(visit.pinned_carers, old, new),
        )
        for visit in day.visits
    )
    return replace(day, visits=visits)


def _with_alias(table: TravelTable | None, old: str, new: str) -> TravelTable | None:
    """Gives a new name the travel times of the old one, which other visits may still use."""
    if table is None or old not in table.names or new in table.names:
        return table
    rows = [*range(len(table.names)), table.names.index(old)]
    return TravelTable((*table.names, new), table.minutes[rows][:, rows])
