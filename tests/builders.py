"""Small days and plans for tests."""

import datetime
import random
from dataclasses import replace

import openpyxl

from ras_desktop import planning
from ras_desktop.day import Carer, Day, Place, Plan, Route, Settings, Stop, TravelSource, Visit, clock, edits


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
            Visit(f"V{number:03d}", client, duration, 0.3 * duration, place, earliest, earliest + 120)
        )
    office = Place("Office Square 1", "1234 AA", "Sampleton", 52.09, 5.12)
    return Day(
        visits=tuple(rows),
        carers=tuple(Carer(f"Carer {number:02d}", 450.0, 1050.0) for number in range(1, carers + 1)),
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
        visits.append([v.client, *v.place.point, v.duration, *window])
    carers.append(["Carer", "Shift start", "Shift end"])
    for carer in day.carers:
        carers.append([carer.name, clock(carer.shift_start), clock(carer.shift_end)])
    book.save(path)


def with_visit(day, visit_id, **changes):
    return edits.put_visit(day, replace(day.visit_by_id[visit_id], **changes))


def with_carer(day, carer, **changes):
    return edits.put_carer(day, replace(day.carer_by_name[carer], **changes), carer)


def planned(day, previous=None, seed=1):
    """A real plan from a short search that always ends the same way."""
    return planning.plan_day(day, iteration_limit=1500, previous=previous, seed=seed)


def rough_plan(day):
    """A plausible plan with made-up figures, for tests of what shows or stores plans."""
    rng = random.Random(1)
    visits = sorted(day.visits, key=lambda visit: visit.earliest or 0)
    routes = []
    for index, carer in enumerate(day.carers):
        stops, leave, free = [], None, carer.shift_start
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
            routes.append(Route(carer.name, leave, tuple(stops), 10.0, free + 10))
    plan = Plan(tuple(routes))
    cost = 2 * plan.travel + plan.idle + 3 * plan.waiting
    return Plan(plan.routes, cost=cost, travel_sources=(TravelSource.ESTIMATED,))
