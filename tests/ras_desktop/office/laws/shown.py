"""What an office shows of one date, as plain values, and the laws that need no memory: 1 and 4."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ras_desktop.day import Carer, Day, Plan, Settings, Visit
from ras_desktop.office import Office
from ras_desktop.office.record.deriving import day_on, names_in, plan_on

Facts = dict[str, Any]  # By the name that the office's questions use.


@dataclass(frozen=True)
class Shown:
    day: Day
    plan: Plan | None
    keys: dict[str, str]  # Of the office's carers, by name.

    @property
    def all_visits(self) -> dict[str, Visit]:
        """Also those that are off."""
        return {visit.id: visit for visit in (*self.day.visits, *(each.visit for each in self.day.off))}

    @property
    def rounds(self) -> dict[str, tuple[frozenset[str], float, float]]:
        """By planned visit: its carers' keys, its appointment, and the time to give."""
        plan = self.plan or Plan()
        return {
            name: (self.crew_of(name), stop.appointment, stop.time_to_give)
            for name, stop in plan.stop_by_visit.items()
        }

    def crew_of(self, visit_id: str) -> frozenset[str]:
        assert self.plan
        return frozenset(self.keys[name] for name in self.plan.carers_by_visit[visit_id])

    def begun(self, now: float | None) -> set[str]:
        """Without the program's own idea: the time to give and the expected start have both passed."""
        if now is None or self.plan is None:
            return set()
        begun = set()
        for name, stop in self.plan.stop_by_visit.items():
            crew = [self.day.carer_by_name[carer] for carer in self.plan.carers_by_visit[name]]
            is_staffed = not any(carer.is_absent(stop.time_to_give) for carer in crew)
            if is_staffed and max(stop.time_to_give, stop.start) < now:
                begun.add(name)
        return begun

    def may_have_begun(self, now: float | None) -> set[str]:
        """A carer who is a little late, or who has reported from the door, may count as being there."""
        if now is None:
            return set()
        return {name for name, (_, appointment, _) in self.rounds.items() if appointment <= now}


def shown_by(office: Office, date: datetime.date) -> Shown:
    keys = {name: key for key, name in names_in(office.record).items()}
    return Shown(day_on(office.record, date), plan_on(office.record, date), keys)


def visit_facts(visit: Visit, keys: dict[str, str]) -> Facts:
    facts = {
        "notes": visit.notes,
        "duration": visit.duration,
        "window": (visit.earliest, visit.latest),
        "carers_needed": visit.carers_needed,
        "gap": (visit.after_visit, visit.min_gap),
        "pinned_time": visit.pinned_time,
        "pinned_carers": tuple(keys[name] for name in visit.pinned_carers),
        "left_at": visit.left_at,
        "unanswered": visit.unanswered,
        "name": visit.client.name,
        "place": visit.place.address,
        "telephone": visit.client.telephone,
        "at_home": visit.client.at_home,
    }
    return facts | {f"excluded {key}": name in visit.excluded_carers for name, key in keys.items()}


def carer_facts(carer: Carer) -> Facts:
    return {
        "name": carer.name.partition(" (")[0],
        "skills": carer.skills,
        "shifts": carer.shifts,
        "duties": carer.duties,
        "max_hours": carer.max_hours,
        "absent_from": carer.absent_from,
        "held_until": carer.held_until,
    }


def settings_facts(settings: Settings) -> Facts:
    return {name: getattr(settings, name) for name in ("travel_weight", "travel_factor", "round_to")}


def check_accounted_for(shown: Shown) -> None:
    """Law 1, for the visits that the date shows."""
    day, plan = shown.day, shown.plan
    assert len(shown.all_visits) == len(day.visits) + len(day.off), "law 1: a visit is both on and off"
    assert all(each.reason for each in day.off), "law 1: off without a reason"
    if plan is None:
        return
    accounted = [*plan.stop_by_visit, *(left.visit_id for left in plan.unplanned)]
    assert sorted(accounted) == sorted(day.visit_by_id), "law 1: neither planned nor unplanned, or both"
    assert all(left.reason for left in plan.unplanned), "law 1: unplanned without a reason"
    assert all(route.key in day.shifts for route in plan.routes), "law 1: a route of nobody"


def check_past(before: Shown, after: Shown, denied: Collection[str]) -> None:
    """Law 4. The planner has just said that the `denied` visits have not begun after all."""
    now = after.day.now
    if now is None:
        assert before.day.now is None, "law 4: the day has begun no more"
        return
    assert now >= (before.day.now or 0), "law 4: the time went back"
    old, new = before.rounds, after.rounds
    for name in before.begun(now) - set(denied):
        assert new.get(name) == old[name], f"law 4: what has begun changed: {name}"
    if before.plan is None and after.plan and after.plan.is_own:
        return  # It is the list's account of what has happened, and the office had none.
    for name, (crew, appointment, _) in new.items():
        is_old = name in old and old[name][:2] == (crew, appointment)
        assert is_old or appointment >= now, f"law 4: put before now: {name}"
        carers = [carer for carer in after.day.carers if carer.key in crew]
        assert is_old or not any(c.is_absent(appointment) for c in carers), (
            f"given to one who is away: {name}"
        )


def held_up(plan: Plan, carer: str, at_visit: str | None) -> set[str]:
    """The carer's visits after this one, and those of anyone who then waits for that carer."""
    names = [stop.visit_id for stop in plan.stops_of(carer)]
    found = names[names.index(at_visit) :] if at_visit else names
    for name in found:  # It grows on the way.
        for other in plan.carers_by_visit[name]:
            own = [stop.visit_id for stop in plan.stops_of(other)]
            found += [later for later in own[own.index(name) :] if later not in found]
    return {name for name in found if name != at_visit}
