import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ras_desktop import geo, importing
from ras_desktop.day import Base, Day, Match, Place, Settings, Severity, Transport, TravelTable
from ras_desktop.geo.placing import with_corrections
from ras_desktop.geo.projection import metres_between
from ras_desktop.geo.roads.routing import Router
from ras_desktop.geo.stored.corrections import address_key
from ras_desktop.geo.whereabouts import whereabouts
from ras_desktop.shipped import SAMPLE_LIST, SAMPLE_MAP
from tests.builders import a_carer, a_visit
from tests.maps import at, day_at, two_villages

EXACT = "Church Street 4, Beta"


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    sketch = two_villages()
    sketch.road((0, 500), (0, 3000), highway="path")
    return sketch.region(tmp_path_factory.mktemp("map"))


def spot(east, north, address=""):
    return Place(address, "", "", *at(east, north))


def test_all_but_exact_addresses_are_named_each_time(region):
    day, problems = geo.place_on_map(
        day_at(EXACT, "Church Street 6, Alpha", "Church Street 2", "Nowhere 1"), region
    )
    assert [v.place.match for v in day.visits] == [
        Match.EXACT,
        Match.STREET,
        Match.AMBIGUOUS,
        Match.NOT_FOUND,
    ]
    assert [v.place.point is None for v in day.visits] == [False, False, False, True]
    told = [(p.visit_id, p.severity) for p in problems]
    assert told == [("V1", Severity.WARNING), ("V2", Severity.WARNING), ("V3", Severity.ERROR)]
    assert "between numbers 4 and 10" in problems[0].message
    again, repeated = geo.place_on_map(day, region)
    assert again is day
    assert repeated == problems


def test_given_coordinates_beat_the_map_and_corrections(region):
    day = with_corrections(day_at(spot(100, 0, EXACT)), {address_key(Place(EXACT)): at(200, 0)})
    assert geo.place_on_map(day, region)[0].visits[0].place == spot(100, 0, EXACT)


def test_a_correction_holds_for_later_lists_until_it_is_forgotten(region):
    key = address_key(Place("Church Street 4", "", "Beta"))
    with_corrections(Day(), {key: at(3000, 10)})
    for known_map in (region, None):
        day, problems = geo.place_on_map(day_at("CHURCH STREET 4 BETA"), known_map)
        assert (day.visits[0].place.point, day.visits[0].place.match, problems) == (
            at(3000, 10),
            Match.CORRECTED,
            [],
        )
    assert (
        geo.place_on_map(with_corrections(day, {key: None}), region)[0].visits[0].place.match is Match.EXACT
    )


def test_different_numbers_never_share_a_correction():
    assert len({address_key(Place(f"Kerkstraat {n}")) for n in ("1-2", "12", "12a", "1 2a")}) == 4


def test_version_1_of_the_corrections_opens(home):
    shutil.copy(
        Path(__file__).parents[2] / "fixtures" / "address-corrections-v1.json",
        home / "address-corrections.json",
    )
    assert geo.place_on_map(day_at("Nowhere 1, Beta"), None)[0].visits[0].place.point == (52.001, 5.087)


def test_without_a_map_only_addresses_are_a_problem():
    problems = geo.place_on_map(day_at(spot(0, 0), EXACT), None)[1]
    assert [(p.visit_id, p.severity) for p in problems] == [("V1", Severity.ERROR)]
    assert "A map is needed" in problems[0].message


def test_road_times_cover_office_homes_and_the_transports_in_use(region):
    carers = (
        a_carer("Ann", transport=Transport.FOOT, home=Place("Church Street 2, Beta"), starts_at=Base.HOME),
    )
    day = replace(
        day_at(EXACT, EXACT), carers=carers, settings=Settings(office=Place("Church Street 2, Alpha"))
    )
    day, problems = geo.place_on_map(day, region)
    assert not problems
    assert day.road_times.points == (
        day.settings.office.point,
        day.visits[0].place.point,
        day.carers[0].home.point,
    )
    assert list(day.road_times.minutes) == [Transport.FOOT]
    assert day.road_times.minutes[Transport.FOOT][1, 2] == pytest.approx(120 * 0.012, abs=0.01)


def test_an_added_visit_costs_one_row_and_one_column(region, monkeypatch):
    before = geo.place_on_map(day_at(spot(0, 100), spot(2000, 0), spot(6000, 300)), region)[0]
    larger = day_at(spot(6000, 300), spot(4000, 0), spot(0, 100))
    afresh = geo.place_on_map(larger, region)[0].road_times
    searched, search = [], Router.minutes
    monkeypatch.setattr(
        Router, "minutes", lambda self, rows, **how: searched.append(len(rows)) or search(self, rows, **how)
    )
    times = geo.place_on_map(replace(larger, road_times=before.road_times), region)[0].road_times
    assert searched == [1, 1]
    assert times.minutes[Transport.CAR] == pytest.approx(afresh.minutes[Transport.CAR])


def test_off_map_and_unreachable_places_are_named(region):
    day, problems = geo.place_on_map(day_at(spot(0, 40_000), spot(0, 2900), spot(0, 0), spot(900, 0)), region)
    assert [(p.visit_id, p.severity) for p in problems] == [
        ("V0", Severity.WARNING),
        ("V1", Severity.WARNING),
    ]
    assert "Client 0 lies off the map" in problems[0].message
    assert "Client 1 cannot be reached by car" in problems[1].message
    assert np.isnan(day.road_times.minutes[Transport.CAR][2]).tolist() == [True, True, False, False]


@pytest.mark.parametrize("norths", [(40_000, 0), (0, 40_000)])
def test_of_two_places_the_one_off_the_map_is_named(region, norths):
    problems = geo.place_on_map(day_at(*(spot(0, north) for north in norths)), region)[1]
    assert [problem.visit_id for problem in problems] == [f"V{norths.index(40_000)}"]


def test_a_map_of_another_region_gives_one_note(region):
    day, problems = geo.place_on_map(day_at(spot(0, 90_000), spot(0, 91_000)), region)
    assert day.road_times is None
    assert [problem.severity for problem in problems] == [Severity.NOTE]


def test_a_travel_table_needs_no_roads_and_no_found_address(region):
    table = TravelTable(("Client 0", "Client 1"), np.array([[0.0, 5], [5, 0]]))
    day = replace(day_at(EXACT, "Nowhere 1"), travel_tables=(table,))
    assert geo.place_on_map(day, None) == (day, [])
    placed, problems = geo.place_on_map(day, region)
    assert placed.road_times is None
    assert [problem.severity for problem in problems] == [Severity.WARNING]


def test_the_sample_reads_cleanly_and_agrees_with_its_map():
    reading, town = importing.read_list(SAMPLE_LIST), geo.open_map(SAMPLE_MAP)
    assert {problem.severity for problem in reading.problems} <= {Severity.NOTE}
    day, problems = geo.place_on_map(reading.day, town)
    assert not problems
    assert 8 < day.road_times.minutes[Transport.CAR].max() < 15
    for each in whereabouts(day):
        answer = town.geocoder.look_up(each.place)
        assert answer.match is Match.EXACT
        assert metres_between(*answer.point, *each.place.point) < 2


def test_an_exact_address_far_from_all_others_is_named():
    places = (Place("Lane 1", "", "", latitude, 5.0, Match.EXACT) for latitude in (52.0, 52.01, 52.3, 52.9))
    day = Day(visits=tuple(a_visit(f"V{number}", "Ann", 30, 9, place) for number, place in enumerate(places)))
    (problem,) = geo.place_on_map(day, None)[1]
    assert problem.visit_id == "V3" and "far from all others: 67 km" in problem.message
