import csv
import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ras_desktop import geo
from ras_desktop.day import Transport
from ras_desktop.geo.roads import road_rules
from ras_desktop.geo.roads.level_search import LevelSearch
from ras_desktop.geo.roads.shortcuts import Arcs, contract, joined
from tests.maps import Sketch, at, metres

CAR, BICYCLE, FOOT = Transport


def minutes(region, transport, *points):
    return region.road_minutes([at(*point) for point in points], transport)


def block(**south_side):
    """A ring of 1000 by 500 m on which cars average 40 km/h."""
    sketch = Sketch()
    sketch.road((0, 0), (480, 0), (500, 0), (520, 0), (1000, 0), **{"maxspeed": "50"} | south_side)
    sketch.road((1000, 0), (1000, 500), (0, 500), (0, 0), maxspeed="50")
    return sketch


@pytest.mark.parametrize(
    ("transport", "there", "back"), [(CAR, 0.9, 3.6), (BICYCLE, 2.4, 9.6), (FOOT, 7.2, 7.2)]
)
def test_a_one_way_street_binds_all_but_walkers(tmp_path, transport, there, back):
    times = minutes(block(oneway="yes").region(tmp_path), transport, (200, 0), (800, 0))
    assert times == pytest.approx(np.array([[0, there], [back, 0]]), abs=0.01)


def test_doors_in_a_row_on_one_stretch_are_each_reached_from_afar(tmp_path):
    times = minutes(
        block(oneway="yes").region(tmp_path), CAR, (0, 200), (200, 0), (400, 0), (800, 0), (800, 0)
    )
    assert times[0] == pytest.approx([0, 0.6, 0.9, 1.5, 1.5], abs=0.01)
    assert times[4] == pytest.approx([3.0, 3.6, 3.9, 0, 0], abs=0.01)


def test_a_bollard_stops_cars_only(tmp_path):
    sketch = block()
    sketch.node((500, 0), barrier="bollard")
    region = sketch.region(tmp_path)
    assert minutes(region, CAR, (200, 0), (800, 0))[0, 1] == pytest.approx(3.6, abs=0.01)
    assert minutes(region, BICYCLE, (200, 0), (800, 0))[0, 1] == pytest.approx(2.4, abs=0.01)


@pytest.mark.parametrize(
    ("tags", "transport", "expected"),
    [
        ("highway=primary maxspeed=30", CAR, (24, 24)),
        ("highway=primary maxspeed=50mph", CAR, (64.4, 64.4)),
        ("highway=primary maxspeed=DE:urban maxspeed:backward=30", CAR, (40, 24)),
        ("highway=primary maxspeed=signals oneway=-1", CAR, (0, 60)),
        ("highway=motorway maxspeed=none", CAR, (112, 0)),
        ("highway=primary maxspeed:type=GB:nsl_single", CAR, (77.2, 77.2)),
        ("highway=primary maxspeed=GB:nsl_restricted", CAR, (38.6, 38.6)),
        ("highway=primary maxspeed=signals source:maxspeed=DE:zone30", CAR, (24, 24)),
        ("highway=primary maxspeed:type=GB:zone20", CAR, (25.7, 25.7)),
        ("highway=primary maxspeed=30 maxspeed:type=DE:rural", CAR, (24, 24)),
        ("highway=residential oneway:motor_vehicle=yes", CAR, (25, 0)),
        ("highway=residential oneway:motor_vehicle=yes", BICYCLE, (15, 15)),
        ("highway=residential oneway=yes oneway:motorcar=no", CAR, (25, 25)),
        ("highway=primary junction=roundabout", CAR, (60, 0)),
        ("highway=residential access=private", CAR, (0, 0)),
        ("highway=residential access=no motorcar=yes", CAR, (25, 25)),
        ("highway=residential motor_vehicle=agricultural;destination", CAR, (15, 15)),
        ("highway=residential motor_vehicle=no", BICYCLE, (15, 15)),
        ("highway=residential oneway=yes oneway:bicycle=no", BICYCLE, (15, 15)),
        ("highway=cycleway access=yes", CAR, (0, 0)),
        ("highway=footway", BICYCLE, (4, 4)),
        ("highway=motorway", BICYCLE, (0, 0)),
        ("highway=trunk motorroad=yes", FOOT, (0, 0)),
        ("highway=path foot=no", FOOT, (0, 0)),
        ("route=ferry", CAR, (0, 0)),
        ("route=ferry motorcar=yes", CAR, (10, 10)),
    ],
)
def test_speeds_along_and_against(tags, transport, expected):
    tags = dict(tag.split("=") for tag in tags.split())
    assert road_rules.speeds(tags, transport) == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize(
    ("tags", "stopped"),
    [
        ("barrier=gate", []),
        ("barrier=cattle_grid", []),
        ("barrier=kerb", []),
        ("barrier=bollard bollard=rising", []),
        ("barrier=planter motor_vehicle=yes", []),
        ("barrier=kerb kerb=raised", [CAR]),
        ("barrier=jersey_barrier", [CAR]),
        ("barrier=unheard_of", [CAR]),
        ("barrier=gate locked=yes", [CAR, BICYCLE, FOOT]),
        ("barrier=gate locked=yes foot=yes", [CAR, BICYCLE]),
        ("barrier=lift_gate access=private bicycle=yes", [CAR, FOOT]),
    ],
)
def test_whom_a_barrier_stops(tags, stopped):
    tags = dict(tag.split("=") for tag in tags.split())
    assert [transport for transport in Transport if road_rules.barrier_stops(tags, transport)] == stopped


def test_a_journey_starts_on_neither_a_scrap_nor_a_motorway(tmp_path):
    sketch = block()
    for east in (0, 1000):
        sketch.road((east, 500), (east, 600), (east, 700))
        sketch.road((east, 600), (east + 50, 600))
    sketch.road((150, -60), (250, -60))
    sketch.road((0, 0), (0, -50), (1000, -50), (1000, 0), highway="motorway", oneway="no")
    line = sketch.region(tmp_path).road_shapes([(at(200, -60), at(300, 10), CAR)])[0]
    expected = [(200, -60), (200, 0), (300, 0), (300, 10)]
    assert np.array([metres(point) for point in line]) == pytest.approx(np.array(expected), abs=0.1)


def test_no_road_gives_no_time_and_no_shape(tmp_path):
    sketch = block()
    sketch.road((9000, 0), (9500, 0), None, (9600, 0), (9700, 0))
    region = sketch.region(tmp_path)
    times = minutes(region, CAR, (0, 0), (1000, 0), (9100, 0), (50_000, 0))
    assert np.array_equal(np.isfinite(times), np.eye(4) + np.pad([[0, 1], [1, 0]], (0, 2)))
    assert region.road_shapes([(at(0, 0), at(9100, 0), CAR), (at(50_000, 0), at(60_000, 0), FOOT)]) == [
        None,
        None,
    ]


@settings(max_examples=8)
@given(st.integers(0, 10**6), st.booleans())
def test_shortcuts_keep_every_shortest_time(seed, with_ties):
    random, side = np.random.default_rng(seed), 30
    grid = np.arange(side * side).reshape(side, side)
    a, b = np.r_[grid[:-1].ravel(), grid[:, :-1].ravel()], np.r_[grid[1:].ravel(), grid[:, 1:].ravel()]
    costs = random.integers(0, 3, 2 * len(a)).astype(float) if with_ties else random.random(2 * len(a))
    arcs = Arcs(np.r_[a, b], np.r_[b, a], costs, ~np.arange(len(costs))).take(random.random(len(costs)) < 0.8)
    hierarchy, arcs = contract(arcs, grid.size, lambda _: None), joined(arcs)
    ends = np.sort(random.choice(grid.size, 12, replace=False))
    expected = dijkstra(csr_array((arcs.minutes, (arcs.tails, arcs.heads)), (grid.size,) * 2), indices=ends)
    needed = hierarchy.junctions_between(ends)
    rows = np.searchsorted(needed, ends)
    assert len(needed) < grid.size / 2
    search = LevelSearch(hierarchy.graph[needed][:, needed], hierarchy.levels[needed])
    assert search.minutes_from(rows)[:, rows] == pytest.approx(expected[:, ends])


@pytest.fixture(scope="module")
def lattice(tmp_path_factory):
    sketch, random = Sketch(), np.random.default_rng(3)
    for a, b in itertools.product(range(0, 2500, 100), repeat=2):
        for end in ((a + 100, b), (a, b + 100)):
            if random.random() < 0.85:
                bend = (
                    (a + end[0]) / 2 + random.uniform(-20, 20),
                    (b + end[1]) / 2 + random.uniform(-20, 20),
                )
                sketch.road((a, b), bend, end, oneway=str(random.choice(["no", "no", "no", "yes", "-1"])))
    return sketch.region(tmp_path_factory.mktemp("map"))


POINTS = st.lists(st.tuples(st.integers(0, 2400), st.integers(0, 2400)), min_size=2, max_size=6, unique=True)


@given(POINTS)
def test_a_shape_is_as_long_as_its_time_says(lattice, points):
    points = [at(*point) for point in points]
    times = lattice.road_minutes(points, BICYCLE)
    pairs = list(itertools.permutations(range(len(points)), 2))
    shapes = lattice.road_shapes([(points[a], points[b], BICYCLE) for a, b in pairs])
    for (a, b), line in zip(pairs, shapes, strict=True):
        length = np.hypot(*np.diff([metres(point) for point in line], axis=0).T).sum()
        assert length * 0.06 / road_rules.CYCLING == pytest.approx(times[a, b], rel=0.002, abs=0.002)


@given(POINTS)
def test_times_do_not_depend_on_the_other_points(lattice, points):
    points = [at(*point) for point in points]
    alone, whole = lattice.road_minutes(points[:2], CAR), lattice.road_minutes(points, CAR)
    assert alone == pytest.approx(whole[:2, :2])
    assert lattice.road_minutes(points, CAR, known=alone) == pytest.approx(whole)


def test_times_are_close_to_osrm(shared):
    region = geo.open_map(shared / "maps" / "liechtenstein.osm.pbf")
    with (shared / "maps" / "true-positions.csv").open(encoding="utf-8") as file:
        points = [(float(row["Latitude"]), float(row["Longitude"])) for row in csv.DictReader(file)]
    for transport in Transport:
        osrm = np.genfromtxt(shared / "maps" / f"osrm-minutes-{transport}.csv", delimiter=",")[1:, 1:]
        assert np.median(abs(region.road_minutes(points, transport)[osrm > 0] / osrm[osrm > 0] - 1)) < 0.1


def test_all_of_a_map_in_pieces_can_be_reached(shared):
    region = geo.open_map(shared / "maps" / "helsinki.osm.pbf")
    points = [tuple(point) for point in region.gazetteer.points[::15]]
    for transport in Transport:
        assert region.road_minutes(points, transport).max() < 40
