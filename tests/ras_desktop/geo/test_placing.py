import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ras_desktop import cli, geo, importing
from ras_desktop.day import (
    Base,
    Code,
    Day,
    Duty,
    Match,
    Place,
    Settings,
    Severity,
    Shift,
    Transport,
    TravelTable,
    Week,
)
from ras_desktop.geo.placing import with_corrections
from ras_desktop.geo.projection import metres_between
from ras_desktop.geo.roads.routing import Router
from ras_desktop.geo.stored.corrections import Correction, address_key
from ras_desktop.geo.whereabouts import whereabouts
from ras_desktop.shipped import SAMPLE_LIST, SAMPLE_MAP
from tests.builders import a_carer, a_visit
from tests.maps import at, day_at, postcode_table, two_villages

EXACT = "Church Street 4, Beta"


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    sketch = two_villages()
    sketch.road((0, 500), (0, 3000), highway="path")
    return sketch.region(tmp_path_factory.mktemp("map"))


def spot(east, north, address=""):
    return Place(address, "", "", *at(east, north))


def corrected(day, corrections):
    return with_corrections(Week.of([day]), corrections).days[0].day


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
    day = corrected(day_at(spot(100, 0, EXACT)), {address_key(Place(EXACT)): Correction(at(200, 0))})
    assert geo.place_on_map(day, region)[0].visits[0].place == spot(100, 0, EXACT)


def test_a_correction_holds_for_later_lists_until_it_is_forgotten(region):
    key = address_key(Place("Church Street 4", "", "Beta"))
    corrected(Day(), {key: Correction(at(3000, 10))})
    for known_map in (region, None):
        day, problems = geo.place_on_map(day_at("CHURCH STREET 4 BETA"), known_map)
        assert (day.visits[0].place.point, day.visits[0].place.match, problems) == (
            at(3000, 10),
            Match.CORRECTED,
            [],
        )
    assert geo.place_on_map(corrected(day, {key: None}), region)[0].visits[0].place.match is Match.EXACT


def test_different_numbers_never_share_a_correction():
    assert len({address_key(Place(f"Kerkstraat {n}")) for n in ("1-2", "12", "12a", "1 2a")}) == 4


def test_version_1_of_the_corrections_opens(home):
    shutil.copy(
        Path(__file__).parents[2] / "fixtures" / "address-corrections-v1.json",
        home / "address-corrections.json",
    )
    assert geo.place_on_map(day_at("Nowhere 1, Beta"), None)[0].visits[0].place.point == (52.001, 5.087)


def test_version_1_of_the_spellings_opens(home):
    for name in ("address-corrections", "address-spellings"):
        shutil.copy(Path(__file__).parents[2] / "fixtures" / f"{name}-v1.json", home / f"{name}.json")
    assert (
        geo.place_on_map(day_at("Nowhere 1, Beta"), None)[0].visits[0].place.text == "Somewhere 1, 2000 Beta"
    )


def test_a_postcode_table_is_advised_only_where_it_would_help(region, tmp_path):
    def advice(*places):
        problems = geo.place_on_map(day_at(*places), region)[1]
        return [problem.message for problem in problems if problem.code is Code.NO_POSTCODE_TABLE]

    british, dutch = Place("1 Far Lane", "AB1 1AA"), Place("Verweg 1, 1234 AB")
    assert advice(EXACT, Place("Nowhere 1", "1000", "Alpha")) == []
    assert "GB_full.csv.zip" in advice(british)[0]
    geo.remember_postcodes(postcode_table(tmp_path, {"AB9 9ZZ": (0, 0)}))
    assert advice(british) == []
    assert "NL_full.csv.zip" in advice(dutch)[0]


def test_postcodes_place_a_day_without_a_map_and_a_map_then_refines_it(region, tmp_path):
    table = postcode_table(tmp_path, {"AB1 1AA": (6000, 100), "AB1 1AB": (0, 0), "1000": (0, 50)})
    day = day_at(f"{EXACT} AB1 1AA", "1 Far Lane, AB1 1AB", "Au 1, 1000 Alpha", "Au 2, 1000 Alpha")
    day, problems = geo.place_on_map(day, None, postcodes=table)
    assert [visit.place.match for visit in day.visits] == [Match.POSTCODE] * 2 + [Match.AMBIGUOUS] * 2
    assert [problem.code for problem in problems] == [Code.ONLY_DISTRICTS]
    assert geo.place_on_map(day, None, postcodes=table) == (day, problems)
    elsewhere = geo.place_on_map(day, region)[0]  # On a PC that has a map but no table.
    assert elsewhere.visits[1] == day.visits[1]
    assert geo.place_on_map(day, region, postcodes=table)[0].visits[0].place.match is Match.EXACT


def test_a_table_on_the_command_line_is_given_once(tmp_path, capsys):
    postcode_table(tmp_path, {"AB1 1AA": (0, 0)})
    (tmp_path / "list.csv").write_text("Client,Postcode,Duration (min)\nAnn,ab11aa,30\n", encoding="utf-8")
    for options in (["--postcodes", str(tmp_path / "postcodes.csv")], []):
        assert cli.main(["check", str(tmp_path / "list.csv"), "--json", *options]) == 0
        assert json.loads(capsys.readouterr().out)["visits"][0]["latitude"] == 52.0


def test_a_week_shares_one_set_of_road_times_and_keeps_it(region, monkeypatch):
    searched, search = [], Router.minutes
    monkeypatch.setattr(
        Router, "minutes", lambda self, rows, **how: searched.append(len(rows)) or search(self, rows, **how)
    )
    days = [day_at(EXACT, spot(0, 100)), day_at(EXACT, "Nowhere 1", spot(0, 40_000))] * 7
    week, problems = geo.place_week(Week.of(days), region)
    assert len({id(each.day.road_times) for each in week.days}) == 1
    assert searched == [3]
    assert [[problem.visit_id for problem in of_day] for of_day in problems] == [[], ["V1", "V2"]] * 7
    assert geo.place_on_map(week.days[0].day, region)[0] is week.days[0].day
    assert geo.place_week(week, region) == (week, problems)


def test_each_shift_has_its_transport_and_a_duty_its_place(region):
    carer = replace(
        a_carer("Ann"),
        shifts=(Shift(start=480, end=720, transport=Transport.FOOT), Shift(start=960)),
        duties=(Duty(title="Course", start=600, minutes=30, place=Place("Church Street 6, Alpha")),),
    )
    day, problems = geo.place_on_map(replace(day_at(EXACT), carers=(carer,)), region)
    assert day.road_times.points[1] == day.carers[0].duties[0].place.point
    assert set(day.road_times.minutes) == {Transport.CAR, Transport.FOOT}
    assert problems[0].message.startswith("Course of Ann, Church Street 6")


def test_a_table_for_cars_does_not_spare_walkers_the_roads(region):
    table = TravelTable(("Client 0", "Client 1"), np.array([[0.0, 5], [5, 0]]), Transport.CAR)
    day = replace(day_at(EXACT, spot(0, 0)), travel_tables=(table,))
    assert geo.place_on_map(day, region)[0].road_times is None
    walking = replace(day, carers=(a_carer("Ann", transport=Transport.FOOT),))
    assert list(geo.place_on_map(walking, region)[0].road_times.minutes) == [Transport.FOOT]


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
    reading, town = importing.read_week(SAMPLE_LIST), geo.open_map(SAMPLE_MAP)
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
