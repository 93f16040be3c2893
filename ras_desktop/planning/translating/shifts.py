"""The day's shifts and duties as the solver's, given what has already happened."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ras_desktop.day import Day, Duty, ShiftKey
from ras_desktop.planning.rules.bounds import Bounds, break_window
from ras_desktop.planning.rules.past import Past
from ras_desktop.planning.rules.places import Site, Sites
from solver.team import problem as team


class Fixture(NamedTuple):
    """Something at a fixed time in one shift that is no visit.

    Without a `duty` it marks a carer who stands free at `day.now`, and keeps them from setting out earlier.
    """

    shift: ShiftKey
    time: float
    minutes: float
    site: Site | None  # None: wherever the carer is.
    duty: Duty | None = None


def whole_now(day: Day) -> float:
    return float(math.floor(day.now or 0.0))


def fixtures_of(day: Day, past: Past, sites: Sites) -> Iterator[Fixture]:
    now = whole_now(day)
    for key, visit_id in past.standing_at.items():
        if site := sites.of_visit(day.visit_by_id[visit_id]):
            yield Fixture(key, now, 0.0, site)
    for carer in day.carers:
        for duty in carer.duties:
            key = ShiftKey(carer.name, carer.nearest_shift(duty.start + duty.minutes / 2))
            shift, end = carer.shifts[key.shift], duty.start + duty.minutes
            start = max(round(duty.start), math.ceil(shift.start), 0.0 if key in past.leaves else now)
            if start < end and start < (shift.end or math.inf) and not carer.is_absent(start):
                yield Fixture(key, float(start), end - start, sites.of_duty(duty), duty)


def solver_shifts(day: Day, past: Past, sites: Sites, places: Mapping[Site, int]) -> Iterator[team.Shift]:
    now, people = whole_now(day), {name: index for index, name in enumerate(day.carer_by_name)}
    for key, (carer, shift) in day.shifts.items():
        rest, minutes = break_window(shift), shift.break_minutes
        if key in past.breaks:
            rest = Bounds(past.breaks[key], past.breaks[key])
        elif rest.latest < now or carer.is_absent(max(rest.earliest, now) + minutes):
            minutes = 0.0
        else:
            rest = Bounds(max(rest.earliest, now), rest.latest)
        last = math.inf if carer.absent_from is None else math.ceil(carer.absent_from) - 1
        if shift.end is not None and key.shift + 1 < len(carer.shifts):
            last = min(last, math.floor(shift.end), math.ceil(carer.shifts[key.shift + 1].start) - 1)
        done = (past.appointments[name] for name, crew in past.crews.items() if key in crew)
        yield team.Shift(
            start_place=places[sites.base(carer, shift.starts_at)],
            end_place=places[sites.base(carer, shift.ends_at)],
            shift_start=float(
                past.leaves.get(key, math.ceil(max(shift.start, now, carer.held_until or 0.0)))
            ),
            shift_end=math.inf if shift.end is None else float(shift.end),
            mode=day.transports.index(shift.transport),
            cost=float(day.settings.carer_cost),
            break_minutes=float(minutes),
            break_earliest=rest.earliest,
            break_latest=rest.latest,
            carer=people[carer.name],
            last_appointment=float(max([last, *done, now if key in past.standing_at else 0.0])),
        )
