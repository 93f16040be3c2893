"""A day as the solver's problem, and a plan as its timetable."""

import math
from collections.abc import Collection, Mapping
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ras_desktop.day import Carer, Day, Plan, Transport, Visit
from ras_desktop.planning.bounds import Bounds, bounds_of, break_window, separations, visits_by_client
from ras_desktop.planning.eligibility import eligibility
from ras_desktop.planning.past import is_absent, past_of, still_stands
from ras_desktop.planning.places import Sites
from ras_desktop.planning.travel import travel_between
from solver.team import problem as team

# Giving a client another carer than the one announced weighs as much as this many minutes of travel, idle
# time and waiting together: it takes a real gain to make the office ring round.
SWITCH_MINUTES = 30.0


class Translation:
    """`problem.visits` begins with `visits`: those of the day that have a place and a time left.

    After them comes a marker for each carer who stands free at `day.now`: a visit of no length, at that time
    and at the carer's last client, which keeps the carer from setting out in the past.

    `bounds` overrides the times allowed to some visits, and `unchained` visits need not keep their turn among
    their client's. `plan` says what has happened before `day.now`.
    """

    def __init__(
        self,
        day: Day,
        plan: Plan | None = None,
        bounds: Mapping[str, Bounds] | None = None,
        unchained: Collection[str] = (),
    ) -> None:
        self.day, self.plan, self.past = day, plan, past_of(day, plan)
        self.sites = Sites(day)
        self.bounds = {visit.id: self._own_bounds(visit) for visit in day.visits} | dict(bounds or {})
        self.bounds |= {name: Bounds(time, time) for name, time in self.past.appointments.items()}
        self.visits = [v for v in day.visits if self.sites.of_visit(v) and not self.bounds[v.id].is_empty]
        self.visit_index = {visit.id: index for index, visit in enumerate(self.visits)}
        self.carer_index = {carer.name: index for index, carer in enumerate(day.carers)}
        waiting = [carer for carer, last in self.past.waiting_at.items() if last in self.visit_index]
        self.markers = {carer: index for index, carer in enumerate(waiting, len(self.visits))}

        ends = [site for carer in day.carers for site in (self.sites.start(carer), self.sites.end(carer))]
        sites = tuple(
            dict.fromkeys([self.sites.office, *ends, *filter(None, map(self.sites.of_visit, day.visits))])
        )
        self._site_index = {site: index for index, site in enumerate(sites)}
        self._transports = tuple(dict.fromkeys(carer.transport for carer in day.carers)) or (Transport.CAR,)
        self.travel = travel_between(day, sites, self._transports)
        self.problem = self._problem(unchained)

    def _own_bounds(self, visit: Visit) -> Bounds:
        """A carer who leaves early may keep the visits that were planned before then."""
        bounds = bounds_of(self.day, visit)
        if self.plan:
            for carer in map(self.day.carer_by_name.get, self.plan.carers_by_visit.get(visit.id, ())):
                if carer and carer.absent_from is not None and still_stands(self.day, self.plan, visit.id):
                    last = math.ceil(carer.absent_from) - 1
                    if bounds.earliest <= last < bounds.latest:
                        bounds = Bounds(bounds.earliest, last)
        return bounds

    def _problem(self, unchained: Collection[str]) -> team.TeamProblem:
        settings = self.day.settings
        visits, links = self._solver_visits(unchained)
        assignment_cost, skilled = self._assignments(visits)
        return team.TeamProblem(
            visits=tuple(visits),
            shifts=tuple(map(self._solver_carer, self.day.carers)),
            travel=self.travel.minutes,
            assignment_cost=assignment_cost,
            skilled=skilled,
            travel_scv=settings.travel_scv,
            travel_weight=settings.travel_weight,
            idle_weight=settings.idle_weight,
            overtime_weight=settings.overtime_weight,
            continuity_weight=settings.continuity_weight,
            step=settings.round_to,
            links=tuple(links),
        )

    def _solver_visits(self, unchained: Collection[str]) -> tuple[list[team.Visit], list[team.Link]]:
        clients: dict[str, int] = {}
        links = []
        for number, group in enumerate(visits_by_client(self.visits)):
            clients |= {visit.id: number for visit in group}
            chain = [visit for visit in group if visit.id not in unchained]
            chain.sort(key=lambda visit: self.past.appointments.get(visit.id, math.inf))
            for (first, second), minutes in zip(
                pairwise(chain), separations(chain, self.bounds), strict=False
            ):
                if second.id not in self.past.appointments:
                    links.append(team.Link(self.visit_index[first.id], self.visit_index[second.id], minutes))
        visits = []
        for visit in self.visits:
            site = self.sites.of_visit(visit)
            assert site is not None
            visits.append(
                team.Visit(
                    place=self._site_index[site],
                    mean=float(visit.expected_duration),
                    variance=float(visit.variance),
                    wait_weight=float(self.day.settings.waiting_weight * visit.priority),
                    earliest=float(self.bounds[visit.id].earliest),
                    latest=float(self.bounds[visit.id].latest),
                    carers_needed=visit.carers_needed,
                    client=clients.get(visit.id, -1),
                    pinned_shifts=self._pinned_carers(visit),
                )
            )
        for carer in self.markers:
            place = visits[self.visit_index[self.past.waiting_at[carer]]].place
            pinned = (self.carer_index[carer],)
            visits.append(team.Visit(place, 0.0, 0.0, 0.0, self._now, self._now, pinned_shifts=pinned))
        return visits, links

    @property
    def _now(self) -> float:
        return float(math.floor(self.day.now or 0.0))

    def _pinned_carers(self, visit: Visit) -> tuple[int, ...]:
        if visit.id in self.past.carers:
            return tuple(self.carer_index[name] for name in self.past.carers[visit.id])
        if not visit.pinned_carers:
            return ()
        carers = filter(None, map(self.day.carer_by_name.get, visit.pinned_carers))
        latest = self.bounds[visit.id].latest
        present = [c for c in carers if not is_absent(c, latest) and c.shift_start <= latest]
        return tuple(self.carer_index[carer.name] for carer in present[: visit.carers_needed])

    def _assignments(self, solver_visits: list[team.Visit]) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
        day, settings, count = self.day, self.day.settings, len(self.visits)
        able = eligibility(day.carers, self.visits, [self.bounds[visit.id] for visit in self.visits])
        cost = np.full((len(solver_visits), len(day.carers)), np.inf)
        cost[:count][able.on_shift & able.welcome] = 0.0
        skilled = np.ones(cost.shape, dtype=bool)
        skilled[:count] = able.skilled
        switch = SWITCH_MINUTES * (settings.travel_weight + settings.idle_weight + settings.waiting_weight)
        for row, visit in enumerate(self.visits):
            for names, weight in (
                (visit.preferred_carers, settings.continuity_weight),
                (self._told(visit), switch),
            ):
                if names:
                    others = np.ones(len(day.carers))
                    others[[self.carer_index[name] for name in names if name in self.carer_index]] = 0.0
                    cost[row] += weight * others
        for row, solver_visit in enumerate(solver_visits):  # The planner's pins go before the rules.
            if pinned := list(solver_visit.pinned_shifts):
                cost[row, pinned] = 0.0
                skilled[row] |= len(pinned) == solver_visit.carers_needed
        return cost, skilled

    def _told(self, visit: Visit) -> tuple[str, ...]:
        """The carers who expect to do this visit: those in its letter, or in a day that has begun."""
        if promise := self.day.promise_by_visit.get(visit.id):
            return promise.carers
        return self.plan.carers_by_visit.get(visit.id, ()) if self.plan and self.day.now is not None else ()

    def _solver_carer(self, carer: Carer) -> team.Shift:
        start = self.past.leaves.get(carer.name, max(math.ceil(carer.shift_start), self._now))
        rest, minutes = break_window(carer), carer.break_minutes
        if carer.name in self.past.breaks:
            rest = Bounds(self.past.breaks[carer.name], self.past.breaks[carer.name])
        elif rest.latest < self._now or is_absent(carer, max(rest.earliest, self._now) + minutes):
            minutes = 0.0
        else:
            rest = Bounds(max(rest.earliest, self._now), rest.latest)
        return team.Shift(
            start_place=self._site_index[self.sites.start(carer)],
            end_place=self._site_index[self.sites.end(carer)],
            shift_start=float(start),
            shift_end=math.inf if carer.shift_end is None else float(carer.shift_end),
            mode=self._transports.index(carer.transport),
            cost=float(self.day.settings.carer_cost),
            break_minutes=float(minutes),
            break_earliest=rest.earliest,
            break_latest=rest.latest,
        )

    def timetable(self, plan: Plan) -> team.Timetable:
        """The plan's times, without the visits that no longer stand."""
        return tuple(self._route_times(plan, name) for name in self.carer_index)

    def _route_times(self, plan: Plan, name: str) -> team.RouteTimes:
        carer, route = self.problem.shifts[self.carer_index[name]], plan.route_by_carer.get(name)
        if route is None:
            return team.RouteTimes(carer.shift_start, (), ())
        entries = [(self.visit_index.get(stop.visit_id), stop.appointment) for stop in route.stops]
        for position, stop in enumerate(route.stops):
            if not still_stands(self.day, plan, stop.visit_id):
                entries[position] = (None, stop.appointment)
        if route.rest and carer.break_minutes:
            entries.insert(route.rest.position, (team.BREAK, route.rest.planned))
        kept = [(visit, time) for visit, time in entries if visit is not None]
        if route.carer in self.markers:
            kept.insert(
                sum(time < (self.day.now or 0) for _, time in kept), (self.markers[route.carer], self._now)
            )
        if all(visit == team.BREAK for visit, _ in kept):
            return team.RouteTimes(carer.shift_start, (), ())
        return team.RouteTimes(route.leave, tuple(v for v, _ in kept), tuple(time for _, time in kept))
