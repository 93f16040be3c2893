"""Plans a day, or plans it again around what has been promised."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ras_desktop.day import Day, Plan, Rule
from ras_desktop.errors import UserError
from ras_desktop.planning.editing import harms_nobody, try_promise_again
from ras_desktop.planning.kernels import prepare
from ras_desktop.planning.office_plan import usual_routes
from ras_desktop.planning.rules.bounds import Bounds, bounds_of
from ras_desktop.planning.rules.extras import overlaps_a_call
from ras_desktop.planning.rules.links import VisitLink, links_of
from ras_desktop.planning.rules.past import past_of
from ras_desktop.planning.rules.promised import hopeless, is_held
from ras_desktop.planning.slots import find_slots
from ras_desktop.planning.translating.answers import to_plan
from ras_desktop.planning.translating.neighbours import Neighbours
from ras_desktop.planning.translating.steering import Steering, steering_of
from ras_desktop.planning.translating.translation import Translation
from ras_desktop.regulars.usual import Usual, from_a_blank_sheet, usual_of
from ras_desktop.task import Task
from solver.control import Limits, Progress
from solver.team import api
from solver.team import problem as team

# With promises, the shares of the time for the round that holds them all and for those that let some go.
_ROUNDS = (0.4, 0.12, 0.12, 0.12, 0.12, 0.12)
_NEAR_THE_PROMISE = 0.15  # A minute away from a promise that was let go weighs like this much waiting.
_NOTICE_MINUTES = 45  # A client needs this long to be ready for an earlier visit.
_VISITS_A_SECOND = 20  # Sets the time for those rounds when no limit is given.


def plan_day(
    day: Day,
    *,
    time_limit: float | None = None,
    iteration_limit: int | None = None,
    seed: int = 1,
    previous: Plan | None = None,
    fresh: bool = False,
    within: Neighbours | None = None,
    task: Task | None = None,
) -> Plan:
    """The best plan found. Stopping the task gives the best so far.

    The search starts from `previous`, which also says what has happened before `day.now`; or else from the
    usual carers and times. `fresh` ignores the office's own plan and the regulars. `within` is the rest of
    the week.
    """
    if len(day.visits) > team.MAX_VISITS:
        raise UserError(
            f"This day has {len(day.visits):,} visits, and at most {team.MAX_VISITS:,} can be planned "
            "at once. Split the list by district or team."
        )
    task = task or Task()
    prepare(task, every_method=False)
    day = from_a_blank_sheet(day) if fresh else day
    steering, usual = steering_of(day), usual_of(day)
    if within:
        steering, usual = within.steer(day, steering), within.likest(day) | usual
    search = _Search(day, previous, steering, usual, iteration_limit, seed, task)
    if not day.promises:
        return _clear_of_calls(day, search.run(previous, {}, time_limit))
    if time_limit is None and iteration_limit is None:
        time_limit = max(2.0, len(day.visits) / _VISITS_A_SECOND)
    return _clear_of_calls(day, _keeping_promises(search, time_limit))


def _clear_of_calls(day: Day, plan: Plan) -> Plan:
    """Gives each extra visit that overlaps another to its client a slot that does not, if there is one.

    A link would do that within the search, but could push the client's calls or leave the visit out.
    """
    for visit in day.visits:
        if not overlaps_a_call(day, plan, visit) or visit.id in past_of(day, plan).appointments:
            continue
        promise = day.promise_by_visit.get(visit.id)
        if promise and promise.appointment == plan.stop_by_visit[visit.id].time_to_give:
            continue
        with contextlib.suppress(UserError):
            for slot in find_slots(day, _without(day, plan, visit.id), visit.id):
                if not overlaps_a_call(day, slot.plan, visit) and harms_nobody(
                    day, plan, slot.plan, visit.id
                ):
                    plan = replace(slot.plan, unplanned=plan.unplanned)
                    break
    return plan


def _without(day: Day, plan: Plan, visit_id: str) -> Plan:
    """With every other appointment as it is."""
    translation = Translation(day, plan)
    index, timetable = translation.visit_index[visit_id], []
    for shift, route in enumerate(translation.timetable(plan)):
        entries = zip(route.order, route.times, strict=True)
        others = [
            (entry, time) for entry, time in entries if entry != index and entry not in translation.fixtures
        ]
        timetable.append(translation.route_times(shift, route.leave, others))
    schedule = api.evaluate(translation.problem, tuple(timetable))
    return to_plan(translation, schedule, touched=plan.carers_by_visit[visit_id])


@dataclass
class _Search:
    day: Day
    previous: Plan | None
    steering: Steering
    usual: dict[str, Usual]
    iteration_limit: int | None
    seed: int
    task: Task
    tolerated: dict[tuple[str, str], VisitLink] = field(
        default_factory=dict
    )  # In place of these visits' links.

    def _loosened(self, link: VisitLink) -> VisitLink:
        return self.tolerated.get((link.first.id, link.second.id), link)

    def run(
        self,
        start: Plan | None,
        bounds: dict[str, Bounds],
        seconds: float | None,
        done: float = 0.0,
        share: float = 1.0,
    ) -> Plan:
        """One search, shown as the `share` of the progress that follows `done`."""
        limits = Limits(None if seconds is None else seconds * share, self.iteration_limit, self.task.stopped)
        translation = Translation(self.day, self.previous, bounds, self._loosened, self.steering)

        def show(progress: Progress[team.Schedule]) -> None:
            self.task.report(done + share * progress.fraction, "Looking for a better plan")
            if progress.best is not None and self.task.wants_partial:
                self.task.partial(to_plan(translation, progress.best, searched=True))

        timetable = translation.timetable(start) if start else None
        if self.usual and not start:
            routes = enumerate(usual_routes(translation, self.usual))
            timetable = tuple(translation.route_times(shift, 0.0, entries) for shift, entries in routes)
        schedule = api.search(translation.problem, limits, self.seed, timetable, show)
        if self.previous and (self.day.promises or self.day.now is not None):
            timetable = _steadied(translation, self.previous, schedule.timetable)
            schedule = api.evaluate(translation.problem, timetable)
        return to_plan(translation, schedule, searched=True)


def _steadied(translation: Translation, previous: Plan, found: team.Timetable) -> team.Timetable:
    """A carer whose first visit is off does not keep the time of leaving for it."""
    day = translation.day
    starts_later = {route.key for route in previous.routes if route.stops[0].visit_id not in day.visit_by_id}
    shifts = zip(day.shifts, translation.problem.shifts, translation.timetable(previous), found, strict=True)
    return tuple(new if key in starts_later else _steady(shift, old, new) for key, shift, old, new in shifts)


def _steady(carer: team.Shift, old: team.RouteTimes, new: team.RouteTimes) -> team.RouteTimes:
    """A carer whose visits and appointments have not changed needs no new leaving time or break either."""
    before, after = (dict(zip(route.order, route.times, strict=True)) for route in (old, new))
    old_break, new_break = before.pop(team.BREAK, None), after.pop(team.BREAK, None)
    rested = (
        new_break is None if old_break is None else carer.break_earliest <= old_break <= carer.break_latest
    )
    same = list(before.items()) == list(after.items())
    return old if same and rested and old.leave >= carer.shift_start else new


def _keeping_promises(search: _Search, seconds: float | None) -> Plan:
    """Holds every promised time, then lets go of as few as it takes to make the others hold."""
    day, previous = search.day, search.previous
    released, done = dict[str, Bounds](), _ROUNDS[0]
    promised_to_come = {v.id for v in day.visits if is_held(day, v)} - past_of(day, previous).stops.keys()
    notice = _with_notice(day, promised_to_come)

    def run(start: Plan | None, done: float, share: float) -> Plan:
        """Short notice is better than no visit."""
        plan = search.run(start, notice | released, seconds, done, share)
        left_out = {left.visit_id for left in plan.unplanned}
        if left_out and any(left_out & {name, *_tied_to(day, name)} for name in notice):
            other = search.run(start, released, seconds, done, share)
            if len(other.unplanned) < len(left_out):
                notice.clear()
                return other
        return plan

    plan = run(previous, 0.0, _ROUNDS[0])
    for number, share in enumerate(_ROUNDS[1:], 2):
        held = promised_to_come - released.keys()
        culprits = set(_to_release(day, plan, held, hopeless(day, plan, previous), number == len(_ROUNDS)))
        stranded = {left.visit_id for left in plan.unplanned} & released.keys()
        tolerated = _gaps_as_they_were(day, previous, stranded)
        held_again = {name for ends in tolerated.keys() - search.tolerated.keys() for name in ends}
        if not (culprits or held_again) or search.task.stopped():
            break
        search.tolerated |= tolerated
        released = {name: _let_go(day, name) for name in sorted({*released, *culprits} - held_again)}
        promised = {name: (day.promise_by_visit[name].appointment,) * 2 for name in released}
        pull = _NEAR_THE_PROMISE * day.settings.waiting_weight
        search.steering = replace(search.steering, times=promised, time_weight=pull)
        plan = run(plan, done, share)
        done += share
    for name in sorted(released):
        if not search.task.stopped():
            plan = try_promise_again(day, plan, name)
    return plan


def _gaps_as_they_were(
    day: Day, previous: Plan | None, stranded: set[str]
) -> dict[tuple[str, str], VisitLink]:
    """The links of these visits that the standing plan already broke, widened to the gaps that it had.

    Once the day has begun it can be too late to mend such a gap. The visit then stays, and the plan names the
    rule, since leaving it out would cancel a call that the client expects.
    """
    if previous is None or day.now is None or not stranded:
        return {}
    times, widened = previous.appointments, {}
    for link in links_of(day, [visit for visit in day.visits if visit.id in times], times=times):
        ends = link.first.id, link.second.id
        gap = times[link.second.id] - times[link.first.id]
        if gap >= 0 and not link.holds(gap) and not stranded.isdisjoint(ends):
            widened[ends] = link._replace(least=min(link.least, gap), greatest=max(link.greatest, gap))
    return widened


def _let_go(day: Day, visit_id: str) -> Bounds:
    """Its window, but no earlier than promised at short notice."""
    window = bounds_of(day, day.visit_by_id[visit_id], keep_promise=False)
    if day.now is None:
        return window
    soonest = min(day.promise_by_visit[visit_id].appointment, math.ceil(day.now + _NOTICE_MINUTES))
    return Bounds(max(window.earliest, soonest), window.latest)


def _with_notice(day: Day, held: set[str]) -> dict[str, Bounds]:
    """For promises that lie outside their windows, and so are not held, as far as those leave room."""
    others = (visit for visit in day.visits if visit.id in day.promise_by_visit and visit.id not in held)
    bounds = {visit.id: _let_go(day, visit.id) for visit in others}
    return {
        name: own
        for name, own in bounds.items()
        if not own.is_empty and own != bounds_of(day, day.visit_by_id[name])
    }


def _tied_to(day: Day, visit_id: str) -> set[str]:
    """The visits that may have to move to make room for this one's gaps."""
    links, tied = links_of(day, day.visits), [visit_id]
    for name in tied:
        pairs = ({link.first.id, link.second.id} for link in links)
        tied += [other for pair in pairs if name in pair for other in pair if other not in tied]
    return set(tied)


def _to_release(day: Day, plan: Plan, held: set[str], lost: set[str], last_round: bool) -> Iterator[str]:
    """For each run of lost promises in a route, the one promise whose going should mend it.

    That is a visit with a new carer if there is one, since its client must be told in any case.
    """
    for left in plan.unplanned:
        if left.visit_id in held:
            yield left.visit_id
        elif left.rule in (Rule.MIN_GAP, Rule.OVERLAP, Rule.OTHER_CARER):
            yield from held & _tied_to(day, left.visit_id)
    for route in plan.routes:
        names = [stop.visit_id for stop in route.stops]
        for position, name in enumerate(names):
            if name not in lost:
                continue
            if last_round and name in held:
                yield name
            if position and names[position - 1] in lost:
                continue
            near = [other for other in reversed(names[max(position - 2, 0) : position + 1]) if other in held]
            moved = [other for other in near if route.carer not in day.promise_by_visit[other].carers]
            later = [other for other in names[position:] if other in held and other in lost]
            yield from (moved or near or later)[:1]
