"""What clients were told, and who must be told again."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from enum import StrEnum

from ras_desktop.day.clock import clock
from ras_desktop.day.model import Day, Place, Promise
from ras_desktop.day.plan import Plan


class ChangeKind(StrEnum):
    NEW = "new"
    TIME = "time"  # The carer may have changed as well.
    CARER = "carer"
    CANCELLED = "cancelled"  # Removed from the day, or no longer in the plan.


@dataclass(frozen=True)
class Change:
    """A difference between what a client was told and what is planned. One of the two may be missing."""

    kind: ChangeKind
    told: Promise | None
    planned: Promise | None

    @property
    def _latest(self) -> Promise:
        promise = self.planned or self.told
        assert promise is not None
        return promise

    @property
    def client(self) -> str:
        return self._latest.client

    @property
    def client_key(self) -> str:
        return self._latest.client_key

    @property
    def place(self) -> Place:
        return self._latest.place

    @property
    def description(self) -> str:
        time, carers = clock(self._latest.appointment), " and ".join(self._latest.carers)
        if self.told is None:
            return f"New visit at {time} with {carers}"
        if self.planned is None:
            return f"The visit at {time} will not take place"
        if self.kind is ChangeKind.TIME:
            return f"{time} instead of {clock(self.told.appointment)}, with {carers}"
        return f"Still at {time}, but with {carers} instead of {' and '.join(self.told.carers)}"


def _as_planned(day: Day, plan: Plan) -> dict[str, Promise]:
    return {
        v.id: Promise(v.id, v.client_key, v.client, v.place, stop.appointment, plan.carers_by_visit[v.id])
        for v in day.visits
        if (stop := plan.stop_by_visit.get(v.id))
    }


def mark_promised(day: Day, plan: Plan, client_keys: Collection[str] | None = None) -> Day:
    """Records that these clients, or all, have been told what the plan says."""
    kept = [p for p in day.promises if client_keys is not None and p.client_key not in client_keys]
    told = [p for p in _as_planned(day, plan).values() if client_keys is None or p.client_key in client_keys]
    return replace(day, promises=(*kept, *told))


def changes_to_tell(day: Day, plan: Plan) -> tuple[Change, ...]:
    """Every way in which the plan differs from the letters, by client. Empty until letters have gone out."""
    if not day.promises:
        return ()
    untold = _as_planned(day, plan)
    changes = []
    for told in day.promises:
        planned = untold.get(told.visit_id)
        if planned is None or planned.client_key != told.client_key:
            changes.append(Change(ChangeKind.CANCELLED, told, None))
            continue
        del untold[told.visit_id]
        if planned.appointment != told.appointment:
            changes.append(Change(ChangeKind.TIME, told, planned))
        elif set(planned.carers) != set(told.carers):
            changes.append(Change(ChangeKind.CARER, told, planned))
    changes += [Change(ChangeKind.NEW, None, planned) for planned in untold.values()]
    return tuple(sorted(changes, key=lambda change: change.client_key))


def changed_routes(before: Plan, after: Plan) -> tuple[str, ...]:
    """The carers whose visits, appointments, break or leaving time differ."""

    def sheets(plan: Plan) -> dict[str, object]:
        return {
            r.carer: (r.leave, r.rest and r.rest.planned, [(s.visit_id, s.appointment) for s in r.stops])
            for r in plan.routes
        }

    old, new = sheets(before), sheets(after)
    return tuple(carer for carer in old | new if old.get(carer) != new.get(carer))
