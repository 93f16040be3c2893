"""An office on disk with small made-up days, and ways to look at what it stores."""

import contextlib
import datetime
import json
import random
import sqlite3
import zlib
from dataclasses import replace

import numpy as np

from ras_desktop import planning
from ras_desktop.day import (
    Code,
    Day,
    Place,
    Plan,
    Problem,
    RoadTimes,
    Route,
    Rule,
    Settings,
    Severity,
    Stop,
    Transport,
    Week,
)
from ras_desktop.importing.memory import Learned
from ras_desktop.importing.past.learning import ClientPast, History, Lengths, id_tag, name_tag
from ras_desktop.office import Office
from ras_desktop.office.changes.days import SetPlaces, SetPlan, set_plans
from ras_desktop.office.changes.telling import TellByWord
from ras_desktop.office.keeping.earlier import LearnDurations
from ras_desktop.office.lists.merging import TakeList
from ras_desktop.office.lists.questions import Interview
from ras_desktop.office.news import who_to_tell
from ras_desktop.office.people import find_carer, find_client
from ras_desktop.office.searching import Search
from ras_desktop.task import Task
from tests.builders import a_carer, a_visit

MONDAY = datetime.date(2026, 12, 7)  # The first after the clock of the tests.
TUESDAY = MONDAY + datetime.timedelta(1)
OFFICE = Place("Office Square 1", "1234 AA", "Sampleton", 52.09, 5.12)


def after(days):
    return MONDAY + datetime.timedelta(days)


def at(date, hour=6, minute=0):
    return datetime.datetime.combine(date, datetime.time(hour, minute))


def home_of(number):
    return Place(
        f"Example Street {number}", "1234 AB", "Sampleton", 52.0901 + number / 1000, 5.1203 + number / 1000
    )


def call_on(number, hour, name=None, client_id="", **more):
    """Half an hour with `Client <number>`, to start within the hour from `hour`."""
    name, place = name or f"Client {number}", more.pop("place", home_of(number))
    visit = a_visit(f"V{number}-{hour}", name, 30.0, 3.0, place, 60.0 * hour, 60.0 * hour + 60, **more)
    return replace(visit, client=replace(visit.client, id=client_id))


def carers(*names, **more):
    return tuple(a_carer(name, 420.0, 1260.0, **more) for name in names)


VISITS = (call_on(1, 8), call_on(2, 8), call_on(3, 10), call_on(10, 12), call_on(1, 17))


def a_day(date=MONDAY, visits=VISITS, team=None, **more):
    team = team or carers("Ann", "Bob")
    return Day(visits=tuple(visits), carers=team, settings=Settings(date=date, office=OFFICE), **more)


def warning(message):
    return Problem(message, Severity.WARNING, code=Code.INTERPRETED)


def reshuffled(day, seed=1):
    """The same list under another name, in another order and with other visit numbers."""
    visits = random.Random(seed).sample(day.visits, len(day.visits))
    ids = {visit.id: f"N{number}" for number, visit in enumerate(visits)}
    visits = (replace(v, id=ids[v.id], after_visit=ids.get(v.after_visit, "")) for v in visits)
    return replace(day, visits=tuple(visits), carers=day.carers[::-1], name=f"rota ({seed})")


# A client whose name, numbers and places occur nowhere else, so that a search finds only her.
HER_HOME = Place("Quince Alley 7", "9876 ZZ", "Sampleton", 52.071234, 5.134567)
HER_NEW_HOME = Place("Medlar Row 2", "9875 YY", "Sampleton", 52.072345, 5.135678)
HERS = (
    "Wombwel",
    "Quince",
    "Medlar",
    "ZW-4711",
    "07700900123",
    "52.071234",
    "5.134567",
    "52.072345",
    "9876 ZZ",
)


def her_call(hour, name="Zelda Wombwel", place=HER_HOME):
    visit = call_on(0, hour, name, "ZW-4711", place=place, telephone="07700900123")
    return replace(visit, id=f"ZW-4711/{hour}")


def past_visits(*people):
    """Each is a name, and perhaps an ID."""
    parts = {"any": Lengths(5, 32.0, 10.0)}
    clients = {
        id_tag(number) if number else name_tag(name): ClientPast(name_tag(name), parts)
        for name, number in people
    }
    return LearnDurations(Learned(History(clients)), MONDAY)


def with_road_times(desk):
    """One table for both dates, as a map gives it."""
    days = [desk.day(MONDAY), desk.day(TUESDAY)]
    points = tuple({visit.place.point: None for day in days for visit in day.visits})
    roads = RoadTimes(points, {Transport.CAR: 5 - 5 * np.eye(len(points))})
    desk.do(SetPlaces(Week.of(replace(day, road_times=roads) for day in days), [(), ()]))


class Desk:
    """What a planner does, in few words."""

    def __init__(self, path):
        self.path = path
        self.office = Office.open(path, create=True)
        self.office.hold()

    @property
    def record(self):
        return self.office.record

    def restart(self):
        surroundings = self.office.surroundings
        self.office.close()
        self.office = Office.open(self.path)
        self.office.surroundings = surroundings
        self.office.hold()

    def do(self, *changes):
        return self.office.apply(*changes, label="a change")

    def take(self, *days, keep_mine=None, **how):
        """Returns the questions that the list raised."""
        interview = Interview(keep_mine=keep_mine)
        self.do(TakeList(days=days, interview=interview, **how))
        return list(interview.questions.values())

    def day(self, date=MONDAY):
        return self.office.week([date]).days[0].day

    def plan_of(self, date=MONDAY):
        return self.office.week([date]).days[0].plan

    def plan(self, *dates, iterations=60):
        week = self.office.week(dates or [MONDAY])
        self.do(*set_plans(Search(iterations=iterations).all_days(week, Task())))

    def give(self, date=MONDAY, carer="Ann", **others):
        """A plan without a search: each visit at its earliest time, with `carer` unless `others` name it."""
        day, stops = self.day(date), {}
        for visit in sorted(day.visits, key=lambda visit: visit.earliest):
            name = next((name for name, ids in others.items() if visit.id in ids), carer)
            span = visit.earliest, visit.earliest
            stop = Stop(visit.id, visit.earliest, 5.0, 0.0, 0.0, visit.duration, 1.0, span, span)
            stops.setdefault(name, []).append(stop)
        routes = (
            Route(
                carer=name, leave=own[0].start - 5, stops=tuple(own), travel_back=5.0, finish=own[-1].end + 5
            )
            for name, own in stops.items()
        )
        self.do(SetPlan(date, Plan(tuple(routes))))

    def tell(self, *dates):
        self.do(TellByWord(dates or [MONDAY]))

    def to_tell(self, date=MONDAY):
        return {news.name: news for news in who_to_tell(self.record, [date])}

    def rounds(self, date=MONDAY):
        """By visit, the time to give and the carers."""
        plan = self.plan_of(date)
        return {name: (s.time_to_give, plan.carers_by_visit[name]) for name, s in plan.stop_by_visit.items()}

    def gaps(self, date=MONDAY):
        """The least gaps that a plan must keep, each with the IDs of its two visits."""
        day = self.day(date)
        links = (link for link in planning.links_of(day, day.visits) if link.rule is Rule.MIN_GAP)
        return {(link.first.id, link.second.id, link.least) for link in links}

    def visits_of(self, name, date=MONDAY):
        return [visit for visit in self.day(date).visits if visit.client.name == name]

    def client(self, name):
        return find_client(self.record, name)

    def carer(self, name):
        return find_carer(self.record, name)


def pages_in(path):
    """By kind and name, the text of each page of an office file."""
    with contextlib.closing(sqlite3.connect(path)) as connection:
        rows = connection.execute("SELECT kind, name, body FROM entries").fetchall()
    texts = {(kind, name): zlib.decompress(body) for kind, name, body in rows}
    return {key: json.dumps(json.loads(text), ensure_ascii=False) for key, text in texts.items()}


def _all_that_inflates(content):
    """Also pages that were deleted but not overwritten. Each starts as zlib does at its fastest."""
    start = content.find(b"\x78\x01")
    while start >= 0:
        with contextlib.suppress(zlib.error):
            yield zlib.decompressobj().decompress(content[start : start + 1000])
        start = content.find(b"\x78\x01", start + 1)


def where_found(path, *words):
    """The places in an office file that hold any of these words, in whatever case."""
    content = path.read_bytes()
    texts = pages_in(path) | {"the raw bytes": content.decode("latin-1")}
    texts["leftovers"] = b"".join(_all_that_inflates(content)).decode("latin-1")
    return {(where, w) for where, text in texts.items() for w in words if w.casefold() in text.casefold()}
