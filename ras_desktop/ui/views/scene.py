"""What a view shows: a day, its plan, and the carers that pass the filter."""

from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property

from PySide6.QtGui import QColor

from ras_desktop import planning
from ras_desktop.day import Carer, Day, Plan, Route, Rule, Stop, Visit
from ras_desktop.ui import theme


class Mark(Enum):
    """Something to know about a visit at a glance, the most urgent first."""

    BROKEN = "badges/broken", "Breaks a rule"
    LATE = "badges/late", "Likely late"
    GAP = "warning", "Gap in doubt"
    PINNED = "pin", "Pinned"
    DOUBLE = "carers", "Two carers"
    PROMISED = "check", "Promised"

    def __init__(self, icon: str, meaning: str) -> None:
        self.icon, self.meaning = icon, meaning

    @property
    def is_alarm(self) -> bool:
        return self in (Mark.BROKEN, Mark.LATE, Mark.GAP)


@dataclass(frozen=True, eq=False)
class Scene:
    """The plan may lag behind an edit of the day. Its visits and carers that are gone are skipped."""

    day: Day = field(default_factory=Day)
    plan: Plan | None = None
    only_carers: frozenset[str] | None = None

    @cached_property
    def carers(self) -> tuple[Carer, ...]:
        return tuple(c for c in self.day.carers if self.only_carers is None or c.name in self.only_carers)

    @cached_property
    def unplanned(self) -> tuple[Visit, ...]:
        """The visits in no route. Before there is a plan, that is all of them."""
        planned = {stop.visit_id for carer in self.day.carers for stop in self.stops_of(carer.name)}
        return tuple(visit for visit in self.day.visits if visit.id not in planned)

    @cached_property
    def broken_rules(self) -> dict[str, list[str]]:
        messages: dict[str, list[str]] = {}
        for rule in self.plan.broken_rules if self.plan else ():
            messages.setdefault(rule.visit_id, []).append(rule.message)
        return messages

    @cached_property
    def _carer_index(self) -> dict[str, int]:
        return {carer.name: index for index, carer in enumerate(self.day.carers)}

    def colour_of(self, carer: str) -> QColor:
        return theme.carer_colour(self._carer_index[carer])

    def routes_of(self, carer: str) -> list[Route]:
        routes = self.plan.routes_by_carer.get(carer, ()) if self.plan else ()
        return [route for route in routes if route.key in self.day.shifts]

    def stops_in(self, route: Route) -> list[Stop]:
        return [stop for stop in route.stops if stop.visit_id in self.day.visit_by_id]

    def stops_of(self, carer: str) -> list[Stop]:
        """Through all the carer's shifts."""
        return [stop for route in self.routes_of(carer) for stop in self.stops_in(route)]

    def links_of(self, visit_id: str) -> "list[planning.VisitLink]":
        """The gaps to and from this visit that the planner has asked for."""
        visit, visits = self.day.visit_by_id[visit_id], self.day.visits
        # Those of the whole day would take too long for each painting.
        near = tuple(
            other
            for other in visits
            if other.client.key == visit.client.key
            or other.id == visit.after_visit
            or other.after_visit == visit_id
        )
        if not any(other.has_gap or other.after_visit for other in near):
            return []
        links = planning.links_of(replace(self.day, visits=near), near)
        return [
            link
            for link in links
            if link.rule is not Rule.REST and visit_id in (link.first.id, link.second.id)
        ]

    def crew_of(self, visit_id: str) -> tuple[str, ...]:
        return self.plan.carers_by_visit.get(visit_id, ()) if self.plan else ()

    def marks_of(self, visit: Visit, stop: Stop | None) -> list[Mark]:
        promise = self.day.promise_by_visit.get(visit.id)
        applies = (
            (Mark.BROKEN, visit.id in self.broken_rules),
            (Mark.LATE, stop and stop.likely_late),
            (Mark.GAP, stop and stop.gap_in_doubt),
            (Mark.PINNED, visit.pinned_carers or visit.pinned_time is not None),
            (Mark.DOUBLE, visit.carers_needed > 1),
            (Mark.PROMISED, stop and promise and promise.appointment == stop.time_to_give),
        )
        return [mark for mark, is_so in applies if is_so]

    def is_another_day(self, day: Day) -> bool:
        """Whether `day` is a different list, so that a view starts afresh, and not an edit of this one."""
        if day.visits is self.day.visits:
            return False
        if day.name != self.day.name:
            return True
        old, new = ({(visit.id, visit.client.name) for visit in each.visits} for each in (self.day, day))
        return not old or (len(old ^ new) > 2 and 2 * len(old & new) < min(len(old), len(new)))
