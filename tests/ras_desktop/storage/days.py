"""A day and a plan in which every field differs from its default. The version 1 fixture holds these."""

import datetime

import numpy as np

from ras_desktop.day import (
    Break,
    BrokenRule,
    Carer,
    Day,
    Match,
    Place,
    Plan,
    Promise,
    RoadTimes,
    Route,
    Settings,
    Source,
    Stop,
    Transport,
    TravelSource,
    TravelTable,
    Unplanned,
    Visit,
)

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
    client="Zoë <b>Example</b> 李",
    duration=30.0,
    spread=0.1 + 0.2,
    place=_HOME,
    earliest=480.0,
    latest=570.0,
    priority=2.0,
    skills=("nursing",),
    carers_needed=2,
    preferred_carers=("Carer A",),
    excluded_carers=("Carer C",),
    cancellation_chance=0.05,
    notes="=1+1\nsecond line",
    client_id="0042",
    duration_source=Source.LEARNED,
    spread_source=Source.ASSUMED,
    extra=_CELLS,
    pinned_carers=("Carer A",),
    pinned_time=500.0,
)
_GAPS = np.array([[0.0, 1 / 3], [np.nan, 0.0]])

DAY = Day(
    visits=(_VISIT, Visit("V2", "Client B", 10.0, 0.0)),
    carers=(
        Carer(
            "Carer A",
            420.0,
            960.0,
            ("nursing",),
            Transport.BICYCLE,
            _HOME,
            True,
            True,
            30.0,
            700.0,
            780.0,
            900.0,
        ),
        Carer("Carer B", skills=()),
        Carer("Carer C"),
    ),
    settings=Settings(datetime.date(2026, 3, 2), _HOME, 2.5, 1.5, 4.0, 5.0, 6.0, 7.0, 0.2, 10, 1.1, 3.0),
    travel_table=TravelTable(("Office", "Client B"), _GAPS),
    road_times=RoadTimes(
        ((52.1, 5.1), (52.2, 5.2)), {Transport.CAR: _GAPS.T, Transport.FOOT: _GAPS * 9}, "Nergens"
    ),
    promises=(Promise("V0", "client z | 0001", "Client Z", _HOME, 600.0, ("Carer B",)),),
    now=450.0,
    name="Monday",
)

_STOP = Stop("V1", 500.0, 12.5, 3.25, 0.75, 28.5, 0.97, (500.0, 506.1), (491.0, 506.1))
PLAN = Plan(
    routes=(
        Route("Carer A", 485.0, (_STOP,), 11.0, 541.0, 0.5, 0.01, Break(1, 700.0, 30.0, 2.0, 1.0), 4.0),
        Route("Carer B", 480.0, (_STOP,), 9.0, 539.0),
    ),
    unplanned=(Unplanned("V2", "It has no address."),),
    cost=123.456,
    travel_sources=(TravelSource.TABLE, TravelSource.ROADS),
    broken_rules=(BrokenRule("V1", "It lies outside its window."),),
)
