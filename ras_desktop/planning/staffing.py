"""What the day would look like with one or two carers fewer or more."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, cycle

from ras_desktop.day import Base, Carer, Day, Plan, Route
from ras_desktop.day.edits import put_carer, set_absent
from ras_desktop.planning.rules.bounds import bounds_of
from ras_desktop.planning.rules.eligibility import eligibility
from ras_desktop.planning.searching import plan_day
from ras_desktop.planning.translating.answers import cost_of
from ras_desktop.task import Task

_VISITS_A_SECOND = 15  # Sets the time for all variants together when no limit is given.


@dataclass(frozen=True)
class Staffing:
    """`change` counts from the carers who work in the present plan. Those left out are absent in `day`."""

    change: int
    day: Day
    plan: Plan


def what_if(
    day: Day,
    plan: Plan,
    *,
    time_limit: float | None = None,
    iteration_limit: int | None = None,
    task: Task | None = None,
) -> list[Staffing]:
    """From fewest carers to most, the present plan among them.

    `time_limit` is for all together, and `iteration_limit` for each.
    """
    task = task or Task()
    variants = [*_with_fewer(day, plan), *_with_more(day, plan)]
    seconds = max(3.0, len(day.visits) / _VISITS_A_SECOND) if time_limit is None else time_limit
    results = [Staffing(0, day, plan)]
    for number, (change, variant) in enumerate(variants):
        task.check()
        status = f"Planning with {abs(change)} {'fewer' if change < 0 else 'more'}"
        part = task.part(number / len(variants), 1 / len(variants), status)
        # With a carer cost, the search would only send the extra carers home again.
        free = replace(variant, settings=replace(variant.settings, carer_cost=0.0))
        share = seconds / len(variants) if iteration_limit is None else None
        found = plan_day(free, time_limit=share, iteration_limit=iteration_limit, previous=plan, task=part)
        results.append(Staffing(change, variant, replace(found, cost=cost_of(variant, found))))
    task.check()
    return sorted(results, key=lambda result: result.change)


def _idle_carers(day: Day, plan: Plan) -> list[str]:
    return [c.name for c in day.carers if c.name not in plan.routes_by_carer and c.absent_from is None]


def _without(day: Day, names: list[str]) -> Day:
    for name in names:
        day = set_absent(day, name, day.now or 0.0)
    return day


def _with_fewer(day: Day, plan: Plan) -> Iterator[tuple[int, Day]]:
    """Leaves out the carers who strand the fewest visits, and among those the least busy."""
    day = _without(day, _idle_carers(day, plan))
    working = [name for name in plan.routes_by_carer if day.carer_by_name[name].absent_from is None]
    for change in (-1, -2):
        if len(working) < 2:
            return
        options = [(_stranded(_without(day, [c])), plan.workload_of(c), i) for i, c in enumerate(working)]
        day = _without(day, [working.pop(min(options)[2])])
        yield change, day


def _stranded(day: Day) -> int:
    """How many visits nobody can do, or lose the carer they are pinned to."""
    able = eligibility(day, day.visits, [bounds_of(day, v, keep_promise=False) for v in day.visits])
    absent = {carer.name for carer in day.carers if carer.absent_from is not None}
    unpinned = sum(not absent.isdisjoint(visit.pinned_carers) for visit in day.visits)
    return int((~(able.allowed & able.skilled).any(axis=1)).sum()) + unpinned


def _with_more(day: Day, plan: Plan) -> Iterator[tuple[int, Day]]:
    """Calls in carers who are free, and then stand-ins like those whose routes are under most strain."""
    idle = _idle_carers(day, plan)
    strained = cycle(sorted(plan.routes, key=_strain, reverse=True))
    for change in (1, 2):
        if change > len(idle):
            if not plan.routes:
                return
            day = put_carer(day, _stand_in(day, next(strained)))
        yield change, _without(day, idle[change:])


def _strain(route: Route) -> float:
    return route.overtime + sum(stop.wait for stop in route.stops)


def _stand_in(day: Day, route: Route) -> Carer:
    name = next(name for number in count(1) if (name := f"Extra carer {number}") not in day.carer_by_name)
    model, shift = day.shifts[route.key]
    bases = (Base.OFFICE if base is Base.HOME else base for base in (shift.starts_at, shift.ends_at))
    shift = replace(shift, starts_at=next(bases), ends_at=next(bases))
    return Carer(name=name, shifts=(shift,), skills=model.skills, gender=model.gender, is_stand_in=True)
