"""What the fixtures of saved days hold: every field of their version differs from its default somewhere."""

import datetime

import numpy as np

from ras_desktop.day import (
    Base,
    BrokenRule,
    Client,
    Day,
    Facts,
    KnownRoute,
    KnownStop,
    Match,
    Pause,
    Place,
    Plan,
    Promise,
    RoadTimes,
    Route,
    Rule,
    Settings,
    Source,
    Stop,
    Transport,
    TravelSource,
    TravelTable,
    Unplanned,
    Visit,
)
from tests.builders import a_carer, a_visit

_HOME = Place("Voorbeeldstraße 1", "0123 AB", "Nergens", 52.1, 5.1, Match.CORRECTED)
_CELLS = (
    ("Key safe", "007"),
    ("Floor", 3),
    ("Weight", 3.0),
    ("Dog", True),
    ("Seen", datetime.datetime(2026, 3, 1, 8, 30)),
    ("Born", datetime.date(1941, 5, 2)),
    ("Wakes", datetime.time(6, 45)),
    ("Looks like a date", "2026-03-01"),
    ("Empty", None),
)
_VISIT = Visit(
    id="V1",
    client=Client(name="Zoë <b>Example</b> 李", id="0042", place=_HOME),
    duration=30.0,
    spread=0.1 + 0.2,
    earliest=480.0,
    latest=570.0,
    priority=2.0,
    skills=("nursing",),
    carers_needed=2,
    preferred_carers=("Carer A",),
    excluded_carers=("Carer C",),
    cancellation_chance=0.05,
    notes="=1+1\nsecond line",
    duration_source=Source.LEARNED,
    spread_source=Source.ASSUMED,
    extra=_CELLS,
    pinned_carers=("Carer A",),
    pinned_time=500.0,
)
_GAPS = np.array([[0.0, 1 / 3], [np.nan, 0.0]])

DAY = Day(
    visits=(_VISIT, a_visit("V2", "Client B", 10.0, 0.0)),
    carers=(
        a_carer(
            "Carer A",
            420.0,
            960.0,
            ("nursing",),
            transport=Transport.BICYCLE,
            home=_HOME,
            starts_at=Base.HOME,
            ends_at=Base.HOME,
            break_minutes=30.0,
            break_earliest=700.0,
            break_latest=780.0,
            absent_from=900.0,
        ),
        a_carer("Carer B", skills=()),
        a_carer("Carer C"),
    ),
    settings=Settings(
        date=datetime.date(2026, 3, 2),
        office=_HOME,
        travel_weight=2.5,
        idle_weight=1.5,
        waiting_weight=4.0,
        overtime_weight=5.0,
        continuity_weight=6.0,
        carer_cost=7.0,
        travel_scv=0.2,
        round_to=10,
        speed_factor=1.1,
        parking_minutes=3.0,
        rest_between_calls=0.0,
        rush_hour_factor=1.0,
    ),
    travel_tables=(TravelTable(("Office", "Client B"), _GAPS),),
    road_times=RoadTimes(
        ((52.1, 5.1), (52.2, 5.2)), {Transport.CAR: _GAPS.T, Transport.FOOT: _GAPS * 9}, "Nergens"
    ),
    promises=(
        Promise(
            visit_id="V0",
            client=Client(name="Client Z", id="0001", place=_HOME),
            appointment=600.0,
            carers=("Carer B",),
        ),
    ),
    letters_out=True,
    known_routes=(
        KnownRoute(
            carer="Carer B", stops=(KnownStop(visit_id="V0", client="Client Z", time=600.0),), leaves=(480.0,)
        ),
    ),
    now=450.0,
    name="Monday",
)

_STOP = Stop("V1", 500.0, 12.5, 3.25, 0.75, 28.5, 0.97, (500.0, 506.1), (491.0, 506.1))
PLAN = Plan(
    routes=(
        Route(
            carer="Carer A",
            leave=485.0,
            stops=(_STOP,),
            travel_back=11.0,
            finish=541.0,
            overtime=0.5,
            overtime_chance=0.01,
            pauses=(Pause(1, 700.0, 30.0, 2.0, 1.0),),
            standby=4.0,
        ),
        Route(carer="Carer B", leave=480.0, stops=(_STOP,), travel_back=9.0, finish=539.0),
    ),
    unplanned=(Unplanned("V2", Rule.AS_SAVED, Facts(words=("It has no address.",))),),
    cost=123.456,
    travel_sources=(TravelSource.TABLE, TravelSource.ROADS),
    broken_rules=(BrokenRule("V1", Rule.AS_SAVED, Facts(words=("It lies outside its window.",))),),
)
