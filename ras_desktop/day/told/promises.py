"""What clients were told, and who must be told again."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from enum import StrEnum

from ras_desktop.day.clock import clock
from ras_desktop.day.model import Day
from ras_desktop.day.outcome.plan import Plan
from ras_desktop.day.parts.visit import Client
from ras_desktop.day.told.records import Promise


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
    waiting: bool = False  # The time that they were told has passed, and nobody has come.
    has_passed: bool = False  # The planned time has gone by, and the client has not heard of it.
    outside_window: bool = False  # The planned time is later than the visit's window allows.

    @property
    def _latest(self) -> Promise:
        promise = self.planned or self.told
        assert promise is not None
        return promise

    @property
    def client(self) -> Client:
        return self._latest.client

    @property
    def visit_id(self) -> str:
        return self._latest.visit_id

    @property
    def urgency(self) -> tuple[bool, float]:
        """Sorts those who are waiting first, and then by the time before which they must know."""
        return not self.waiting, min(side.appointment for side in (self.told, self.planned) if side)

    @property
    def description(self) -> str:
        if self.has_passed:
            return f"{self._difference}. That time has passed, so ask whether the carer has come"
        return self._difference

    @property
    def _difference(self) -> str:
        time, carers = clock(self._latest.appointment), " and ".join(self._latest.carers)
        outside = ". That is outside the window" if self.outside_window else ""
        if self.told is None:
            return f"New visit at {time} with {carers}{outside}"
        waiting = f"Waiting since {clock(self.told.appointment)}. " if self.waiting else ""
        if self.planned is None:
            return f"{waiting}The visit at {time} will not take place"
        if self.waiting:
            return f"{waiting}Now at {time}, with {carers}{outside}"
        if self.kind is ChangeKind.TIME:
            other = self.told.carers and set(self.told.carers) != set(self.planned.carers)
            was = f" instead of {' and '.join(self.told.carers)}" if other else ""
            return f"{time} instead of {clock(self.told.appointment)}, with {carers}{was}{outside}"
        return f"Still at {time}, but with {carers} instead of {' and '.join(self.told.carers)}"


def is_outside_window(day: Day, plan: Plan, visit_id: str) -> bool:
    """Whether the time to give the client is later than they asked for."""
    latest = day.window_of(day.visit_by_id[visit_id])[1]
    return latest is not None and plan.stop_by_visit[visit_id].time_to_give > latest


def as_promised(day: Day, plan: Plan) -> dict[str, Promise]:
    """By visit: what a letter about this plan says."""
    return {
        visit.id: Promise(
            visit_id=visit.id,
            client=visit.client,
            appointment=stop.time_to_give,
            carers=plan.carers_by_visit[visit.id],
        )
        for visit in day.visits
        if (stop := plan.stop_by_visit.get(visit.id))
    }


def mark_promised(
    day: Day, plan: Plan, client_keys: Collection[str] | None = None, *, by_telephone: bool = False
) -> Day:
    """The day on which these clients, or all, have been told what the plan says."""
    kept = [p for p in day.promises if client_keys is not None and p.client.key not in client_keys]
    told = [p for p in as_promised(day, plan).values() if client_keys is None or p.client.key in client_keys]
    letters_out = day.letters_out or (bool(told) and not by_telephone)
    return replace(day, promises=(*kept, *told), letters_out=letters_out)


def changes_to_tell(day: Day, plan: Plan) -> tuple[Change, ...]:
    """Every way in which the plan differs from what clients were told, the most urgent first.

    Empty until a client has been told anything.
    """
    if not (day.promises or day.letters_out):
        return ()
    now, untold, changes = day.now or 0.0, as_promised(day, plan), []
    for told, planned in _beside_the_plan(day, untold):
        visit = day.visit_by_id.get(planned.visit_id if planned else told.visit_id)
        is_wanted = visit is not None and visit.client.key == told.client.key
        overdue = is_wanted and told.appointment < now
        if planned is None:
            changes.append(Change(ChangeKind.CANCELLED, told, None, waiting=overdue))
        elif planned.appointment != told.appointment:
            changes.append(_with_a_visit(day, plan, ChangeKind.TIME, told, planned))
        elif not _is_heard_alike(told, planned):
            changes.append(Change(ChangeKind.CARER, told, planned, has_passed=planned.appointment < now))
    changes += [_with_a_visit(day, plan, ChangeKind.NEW, None, planned) for planned in untold.values()]
    return tuple(sorted(changes, key=lambda change: (change.urgency, change.client.key)))


def _with_a_visit(day: Day, plan: Plan, kind: ChangeKind, told: Promise | None, planned: Promise) -> Change:
    """It stays after its time, since a carer who was not told of it either has not gone."""
    now = day.now or 0.0
    return Change(
        kind,
        told,
        planned,
        waiting=told is not None and told.appointment < now <= planned.appointment,
        has_passed=planned.appointment < now,
        outside_window=is_outside_window(day, plan, planned.visit_id),
    )


def _beside_the_plan(day: Day, untold: dict[str, Promise]) -> list[tuple[Promise, Promise | None]]:
    """Each promise with the planned visit that answers it, which is taken out of `untold`.

    Clients hear no visit numbers, so any visit at the promised time with the promised carers keeps a promise.
    """
    answers: dict[int, Promise] = {}
    for at, told in enumerate(day.promises):
        same = untold.get(told.visit_id)
        if same and same.client.key == told.client.key and _is_heard_alike(told, same):
            answers[at] = untold.pop(told.visit_id)
    by_client: dict[str, list[Promise]] = {}
    for planned in untold.values():
        by_client.setdefault(planned.client.key, []).append(planned)
    for fits in (_is_heard_alike, _is_same_visit) if untold else ():
        for at, told in enumerate(day.promises):
            own = by_client.get(told.client.key, ()) if at not in answers else ()
            if answer := next((p for p in own if p.visit_id in untold and fits(told, p)), None):
                answers[at] = untold.pop(answer.visit_id)
    return [(told, answers.get(at)) for at, told in enumerate(day.promises)]


def _is_same_visit(told: Promise, planned: Promise) -> bool:
    return told.visit_id == planned.visit_id


def _is_heard_alike(told: Promise, planned: Promise) -> bool:
    same_carers = not told.carers or set(told.carers) == set(planned.carers)
    return told.appointment == planned.appointment and same_carers
