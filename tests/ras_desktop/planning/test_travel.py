from dataclasses import replace

import numpy as np
import pytest

from ras_desktop.day import Day, Place, RoadTimes, Settings, Transport, TravelSource, TravelTable
from ras_desktop.planning.rules.places import NOWHERE, Site, missing_places
from ras_desktop.planning.translating.travel import SOURCES, travel_between
from tests.builders import a_carer, a_visit

HERE, NORTH = (52.0, 5.0), (52.0 + 2 / 111.195, 5.0)  # Two kilometres apart.
SITES = (Site("Office", HERE), Site("Client A", NORTH))


def journey(day, transport=Transport.CAR, sites=SITES):
    travel = travel_between(replace(day, carers=(a_carer("C", transport=transport),)), sites)
    return travel.minutes[0, 0, 1], SOURCES[travel.source[0, 0, 1]]


def test_an_estimate_is_the_detour_at_town_speed_plus_parking_for_cars():
    assert journey(Day()) == (pytest.approx(2.6 / 30 * 60 + 2, rel=1e-4), TravelSource.ESTIMATED)
    assert journey(Day(), Transport.BICYCLE)[0] == pytest.approx(2.6 / 15 * 60, rel=1e-4)


def test_the_table_goes_before_roads_and_is_taken_as_it_is():
    roads = RoadTimes((HERE, NORTH), {Transport.CAR: np.array([[0.0, 6.0], [8.0, 0.0]])})
    day = Day(settings=Settings(speed_factor=2.0), road_times=roads)
    assert journey(day) == (5.0, TravelSource.ROADS)
    table = TravelTable(("Client A", "Office"), np.array([[0.0, 11.0], [17.0, 0.0]]))
    assert journey(replace(day, travel_tables=(table,))) == (17.0, TravelSource.TABLE)


def test_a_gap_in_a_table_without_coordinates_takes_the_way_back_and_says_so():
    table = TravelTable(("Office", "Client A"), np.array([[0.0, np.nan], [11.0, 0.0]]))
    sites = (Site("Office"), Site("Client A"))
    assert journey(Day(travel_tables=(table,)), sites=sites) == (11.0, TravelSource.ESTIMATED)


def test_no_time_passes_at_one_address_or_without_an_office():
    assert journey(Day(), sites=(Site("Client A", HERE), Site("Client B", HERE)))[0] == 0
    assert journey(Day(), sites=(NOWHERE, Site(None, HERE))) == (0, None)


def test_a_visit_or_office_without_a_place_is_named():
    visits = (a_visit("V1", "Client A", 30, 9, Place("Example Street 1")), a_visit("V2", "Client B", 30, 9))
    problems = missing_places(Day(visits=visits, settings=Settings(office=Place("Office Square 1"))))
    assert [problem.visit_id for problem in problems] == ["V1", "V2", ""]
    assert "add a map" in problems[0].message
    assert "not at the office" in problems[2].message


def test_an_office_far_from_all_clients_is_named():
    visits = (a_visit("V1", "Client A", 30, 9, Place(latitude=52, longitude=5)),)
    near, far = (Settings(office=Place(latitude=latitude, longitude=5)) for latitude in (52.5, 54))
    assert missing_places(Day(visits=visits, settings=near)) == []
    assert "222 km" in missing_places(Day(visits=visits, settings=far))[0].message


def test_the_travel_factor_multiplies_a_table_too():
    table = TravelTable(("Client A", "Office"), np.array([[0.0, 11.0], [17.0, 0.0]]))
    assert journey(Day(settings=Settings(travel_factor=2.0), travel_tables=(table,)))[0] == 34
