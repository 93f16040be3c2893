import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QTimer

from ras_desktop import geo
from ras_desktop.day import Day, Place, Settings
from ras_desktop.shipped import SAMPLE_MAP
from ras_desktop.ui.views.route_map import RouteMap
from ras_desktop.ui.views.route_map.roads import Roads
from ras_desktop.ui.worker import Worker
from tests.builders import a_carer, a_visit, rough_plan
from tests.ras_desktop.ui.views.acting import greys, shown

PATIENCE = 30_000


@pytest.fixture
def region():
    return geo.open_map(SAMPLE_MAP)


@pytest.fixture
def route_map(qtbot, region):
    def near(north, east):
        return Place(latitude=region.centre[0] + north, longitude=region.centre[1] + east)

    visits = (
        a_visit("V1", "Ann", 20, 5, near(0.004, 0.006)),
        a_visit("V2", "Bo", 20, 5, near(-0.004, 0.005)),
    )
    day = Day(visits=visits, carers=(a_carer("Cas"),), settings=Settings(office=near(0, -0.003)))
    view = shown(qtbot, RouteMap(), 600, 300)
    view.show_day(day, rough_plan(day))
    yield view
    view.shut_down()


def vertices(route_map):
    return route_map.canvas.atlas.trails[0].vertices


def test_routes_are_straight_until_their_roads_arrive_and_are_fetched_once(
    qtbot, monkeypatch, route_map, region
):
    threads, road_shapes = [], type(region).road_shapes

    def watched(self, legs, task):
        threads.append(threading.get_ident())
        return road_shapes(self, legs, task)

    monkeypatch.setattr(type(region), "road_shapes", watched)
    straight, lens = vertices(route_map), route_map.canvas.lens
    route_map.set_region(region)
    assert len(vertices(route_map)) == 4
    qtbot.waitUntil(lambda: len(vertices(route_map)) > 10, timeout=PATIENCE)
    assert all((vertices(route_map) == stop).all(axis=1).any() for stop in straight)
    route_map.show_day(route_map.scene.day, replace(route_map.scene.plan, cost=1.0))
    assert len(vertices(route_map)) > 10
    assert route_map.canvas.lens == lens
    roads = route_map.findChild(Roads)
    assert not any(timer.isActive() for timer in roads.findChildren(QTimer))  # No further fetch is due.
    assert len(threads) == 1
    assert threads[0] != threading.get_ident()


def test_streets_and_their_credit_come_and_go_with_the_region(route_map, region):
    bare = greys(route_map.canvas.grab().toImage())
    assert not route_map.credit.isVisible()
    route_map.set_region(region)
    assert route_map.credit.isVisible()
    assert (greys(route_map.canvas.grab().toImage()) != bare).mean() > 0.03
    route_map.set_region(None)
    assert not route_map.credit.isVisible()
    assert np.array_equal(greys(route_map.canvas.grab().toImage()), bare)


def test_shutting_down_stops_a_fetch_that_is_under_way(qtbot, monkeypatch, route_map, region):
    started = threading.Event()

    def endless(self, legs, task):
        started.set()
        while not threading.Event().wait(0.005):
            task.check()

    monkeypatch.setattr(type(region), "road_shapes", endless)
    route_map.set_region(region)
    qtbot.waitUntil(started.is_set, timeout=PATIENCE)
    [worker] = route_map.findChildren(Worker)
    route_map.shut_down()
    assert worker.isFinished()
