"""Small days and plans for tests."""

import datetime
import random
from dataclasses import replace

import openpyxl

from ras_desktop import planning
from ras_desktop.day import (
    Carer,
    Client,
    Day,
    Place,
    Plan,
    PlannedDay,
    Route,
    Settings,
    Shift,
    Stop,
    TravelSource,
    Visit,
    Week,
    clock,
    edits,
    gaps,
)
from ras_desktop.day.fields import declarations
from ras_desktop.storage import day_file


def a_visit(visit_id, name, duration, spread, place=None, earliest=None, latest=None, **more):
    client = Client(name=name, place=place or Place(), **_of(Client, more))
    return Visit(
        id=visit_id, client=client, duration=duration, spread=spread, earliest=earliest, latest=latest, **more
    )


def a_carer(name, start=480.0, end=None, skills=None, **more):
    """With one shift, whose fields may be among `more`."""
    return Carer(name=name, shifts=(Shift(start=start, end=end, **_of(Shift, more)),), skills=skills, **more)


def _of(record, values):
    """Takes the record's own fields out of `values`."""
    return {name: values.pop(name) for name in declarations(record).keys() & values.keys() - {"id"}}


def altered(visit, client=None, place=None, **changes):
    """`client` (a name), `place` and the other fields of a client go to the visit's client."""
    who = replace(
        visit.client, name=client or visit.client.name, place=place or visit.place, **_of(Client, changes)
    )
    return replace(visit, client=who, **changes)


def save_day(path, day, plan):
    day_file.save_week(path, Week((PlannedDay(day, plan),)))


def load_day(path):
    (only,) = day_file.load_week(path).days
    return only.day, only.plan


def small_day(visits=12, carers=3, seed=1):
    """A comfortable day in a town of 6 by 6 km. Every fourth visit is a later call on the client before."""
    rng = random.Random(seed)
    rows = []
    for number in range(1, visits + 1):
        duration = rng.choice((15.0, 20.0, 30.0, 45.0))
        if number % 4:
            client = f"Client {number:03d}"
            latitude, longitude = rng.uniform(52.06, 52.12), rng.uniform(5.07, 5.16)
            place = Place(f"Example Street {number}", "1234 AB", "Sampleton", latitude, longitude)
            earliest = 480.0 + 30 * rng.randrange(7)
        else:
            earliest = 840.0 + 30 * rng.randrange(3)
        rows.append(
            a_visit(f"V{number:03d}", client, duration, 0.3 * duration, place, earliest, earliest + 120)
        )
    office = Place("Office Square 1", "1234 AA", "Sampleton", 52.09, 5.12)
    return Day(
        visits=tuple(rows),
        carers=tuple(a_carer(f"Carer {number:02d}", 450.0, 1050.0) for number in range(1, carers + 1)),
        settings=Settings(date=datetime.date(2027, 1, 11), office=office),
        name="small day",
    )


def write_list(path, day):
    """The visits and carers of a `small_day`, as a workbook."""
    book = openpyxl.Workbook()
    visits, carers = book.active, book.create_sheet("Carers")
    visits.append(["Client", "Latitude", "Longitude", "Duration (min)", "Earliest", "Latest"])
    for v in day.visits:
        window = [v.earliest and clock(v.earliest), v.latest and clock(v.latest)]
        visits.append([v.client.name, *v.place.point, v.duration, *window])
    carers.append(["Carer", "Shift start", "Shift end"])
    for carer in day.carers:
        carers.append([carer.name, clock(carer.shifts[0].start), clock(carer.shifts[0].end)])
    book.save(path)


def with_visit(day, visit_id, **changes):
    """What it changes of the client, but for the name, reaches all their visits."""
    old = day.visit_by_id[visit_id]
    new = altered(old, **changes)
    if new.client.name == old.client.name:
        visits = (replace(v, client=new.client) if v.client == old.client else v for v in day.visits)
        day = replace(day, visits=tuple(visits))
    return edits.put_visit(day, new)


def with_carer(day, carer, **changes):
    """Fields of a shift go to the carer's first."""
    old = day.carer_by_name[carer]
    shifts = (replace(old.shifts[0], **_of(Shift, changes)), *old.shifts[1:])
    return edits.put_carer(day, replace(old, **{"shifts": shifts} | changes), carer)


def planned(day, previous=None, seed=1):
    """A real plan from a short search that always ends the same way."""
    return planning.plan_day(day, iteration_limit=1500, previous=previous, seed=seed)


def rough_plan(day):
    """A plausible plan with made-up figures, for tests of what shows or stores plans."""
    rng = random.Random(1)
    visits = sorted(day.visits, key=lambda visit: visit.earliest or 0)
    routes = []
    for index, carer in enumerate(day.carers):
        stops, leave, free = [], None, carer.shifts[0].start
        for visit in visits[index :: len(day.carers)]:
            travel, wait = rng.uniform(5, 15), rng.uniform(0.5, 6)
            appointment = 5.0 * ((max(free + travel, visit.earliest or 0) + 9) // 5)
            if leave is None:
                leave = free = float(int(appointment - travel - 2))
            arrival = free + travel
            idle = appointment + wait - arrival
            ranges = (appointment, appointment + 5 * wait), (arrival - 8, arrival + 12)
            stops.append(
                Stop(visit.id, appointment, travel, idle, wait, visit.duration, 1 - wait / 40, *ranges)
            )
            free = stops[-1].end
        if stops:
            routes.append(
                Route(carer=carer.name, leave=leave, stops=tuple(stops), travel_back=10.0, finish=free + 10)
            )
    plan = Plan(tuple(routes))
    cost = 2 * plan.travel + plan.idle + 3 * plan.waiting
    return Plan(plan.routes, cost=cost, travel_sources=(TravelSource.ESTIMATED,))


def without_visit(day, visit_id):
    others = (visit for visit in day.visits if visit.id != visit_id)
    return replace(day, visits=gaps.without_links_to({visit_id}, others))


def without_carer(day, name):
    return replace(day, carers=tuple(carer for carer in day.carers if carer.name != name))
