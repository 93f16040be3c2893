"""A day small enough to check by eye, with one of everything that an export has to show."""

import datetime
from dataclasses import replace

from ras_desktop.day import (
    Day,
    Facts,
    Pause,
    Place,
    Plan,
    Route,
    Rule,
    Settings,
    Stop,
    Transport,
    TravelSource,
    Unplanned,
)
from ras_desktop.day.promises import mark_promised
from tests.builders import a_carer, a_visit

DATE = datetime.date(2027, 3, 1)
AWKWARD_NAMES = (
    "<b>Bold</b> & Co",
    "{{x}} {client}",
    "=1+1",
    "../x",
    "#N/A",
    "# Hash",
    "CON",
    "Zoë Đặng-Øst",
    "Иванова Мария",
    "王小明",
    "محمد علي",
    'O\'Neil &P "Q"',
    "Wolfeschlegel-Steinhausen " * 5 + "Senior",
)

ADA = Place("Elm Street 1", "0123 AB", "Exampleton", 52.0, 5.0)
BEN = Place("Oak Lane 22", "0456 CD", "Exampleton", 52.01, 5.01)
CLEO = Place("Ash Road 3", "0789 EF", "Sampleby", 52.02, 5.0)


def stop(visit_id, time, on_time=0.93):
    return Stop(visit_id, time, 12.0, 4.0, 2.5, 30.0, on_time, (time, time + 16.2), (time - 9, time + 16.2))


def office_day():
    """Ada has two visits, one with two carers. Ben has one planned and one not. Cleo's is after midnight."""
    extra = (("Phone", "0612345678"), ("Born", datetime.date(1941, 5, 2)), ("Floor", 3))
    day = Day(
        visits=(
            a_visit("V1", "Ada Example", 30, 9, ADA, notes="Key safe 4711", extra=extra),
            a_visit("V2", "Ben Sample", 45, 9, BEN),
            a_visit("V3", "Ada Example", 20, 9, ADA, carers_needed=2, extra=extra),
            a_visit("V4", "Cleo Madeup", 30, 9, CLEO),
            a_visit("V5", "Ben Sample", 30, 9, BEN, earliest=1140, latest=1170, skills=("nursing",)),
        ),
        carers=(
            a_carer("Nora", 450, 960, break_minutes=30),
            a_carer("Omar", 720, transport=Transport.BICYCLE),
            a_carer("Pia"),
        ),
        settings=Settings(date=DATE, office=Place("Market 9", "0100 AA", "Exampleton", 52.0, 5.02)),
        name="monday",
    )
    nora = (stop("V1", 485), stop("V2", 545, on_time=0.55), stop("V3", 795))
    plan = Plan(
        routes=(
            Route(
                carer="Nora",
                leave=468,
                stops=nora,
                travel_back=10.0,
                finish=850.0,
                overtime=1.5,
                overtime_chance=0.12,
                pauses=(Pause(2, 720, 30),),
            ),
            Route(
                carer="Omar",
                leave=775,
                stops=(stop("V3", 795), stop("V4", 1470)),
                travel_back=8.0,
                finish=1512.0,
            ),
        ),
        unplanned=(
            Unplanned(
                "V5", Rule.AS_SAVED, Facts(words=("Nobody on shift at 19:00 has the skill 'nursing'.",))
            ),
        ),
        travel_sources=(TravelSource.ESTIMATED,),
    )
    return day, plan


def replanned_day():
    """After the letters, Ada's first visit moves to 09:30, and Cleo's is removed. Ben's stays."""
    day, plan = office_day()
    day = mark_promised(day, plan)
    day = replace(day, visits=tuple(visit for visit in day.visits if visit.id != "V4"))
    nora, omar = plan.routes
    nora = replace(nora, stops=(nora.stops[1], stop("V1", 570), nora.stops[2]))
    return day, replace(plan, routes=(nora, replace(omar, stops=omar.stops[:1])))


def day_of(names, date=DATE):
    """Each name is a client, with a carer of the same name."""
    visits = tuple(
        a_visit(
            f"V{i}", name, 30, 9, Place(f"Street {i}", "0123", "Town"), notes=name, extra=(("Note", name),)
        )
        for i, name in enumerate(names)
    )
    routes = tuple(
        Route(carer=v.client.name, leave=470, stops=(stop(v.id, 485),), travel_back=5.0, finish=530.0)
        for v in visits
    )
    return Day(visits=visits, carers=tuple(map(a_carer, names)), settings=Settings(date=date)), Plan(routes)
