"""Draws the sample's fictional town. It lies in the North Sea, so that no address is anybody's."""

import itertools
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import osmium
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree

from ras_desktop.geo.projection import Projection

Line = NDArray[np.float64]  # Rows of metres east and north of the market.

CENTRE = Projection(54.7, 2.3)
STEP = 25.0
TOWNS = {  # Postcode and centre.
    "Sampleton": ("1010", (0, 0)),
    "Upper Mockley": ("1021", (-2500, 1900)),
    "Demo Green": ("1032", (3100, 1300)),
    "Little Fable": ("1043", (-2700, -1500)),
    "Storybrook End": ("1054", (1500, -2300)),
}
NAMES = """Acorn Alder Aspen Barley Beech Birch Bramble Cedar Chapel Cherry Clover Daisy Elm Fern Foxglove
Hazel Heather Heron Holly Juniper Larch Laurel Linden Maple Meadow Orchard Poppy Primrose Robin Rowan Sorrel
Sparrow Teasel Thistle Violet Walnut Willow Wren Yarrow Yew Lark Otter Badger Finch Sage Rose Ivy Oak"""
MAIN_ROADS = {  # By name, kind and speed limit: the points that each curves through.
    ("High Street", "primary", 50): [(-1330, -170), (-600, -110), (0, 0), (650, 40), (1330, 230)],
    ("Market Street", "secondary", 50): [(-170, 1010), (-120, 500), (0, 0), (40, -500), (190, -990)],
    ("Fable Road", "primary", 60): [
        (-1300, -166),
        (-1900, -420),
        (-2300, -1100),
        (-2700, -1500),
        (-3400, -1800),
    ],
    ("Demo Road", "primary", 60): [(1300, 220), (2000, 420), (2500, 1000), (3100, 1300), (3800, 1400)],
    ("Mockley Road", "secondary", 60): [
        (-167, 985),
        (-500, 1500),
        (-1500, 1650),
        (-2500, 1900),
        (-3100, 2300),
    ],
    ("Storybrook Road", "secondary", 60): [
        (180, -965),
        (450, -1600),
        (1000, -1950),
        (1500, -2300),
        (2100, -2500),
    ],
    ("Moor Lane", "unclassified", 50): [(-2200, 1790), (-2500, 900), (-2250, 0), (-2090, -690)],
    ("Mere Lane", "unclassified", 50): [(-480, 1490), (500, 1950), (1500, 2050), (2300, 1650), (2700, 1140)],
    ("Ferry Lane", "unclassified", 50): [(1900, -2445), (2500, -1700), (2600, -700), (2150, 0), (1990, 415)],
}
RIVER = [
    *((-3600, 500), (-2400, 550), (-1500, 850), (-700, 420), (150, 330)),
    *((520, -150), (1100, -620), (2000, -900), (2900, -1400), (3900, -1500)),
]


@dataclass
class Street:
    name: str
    kind: str
    line: Line
    tags: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class House:
    street: str
    number: int
    town: str
    outline: Line

    @property
    def cells(self) -> dict[str, object]:
        latitude, longitude = CENTRE.to_degrees(*self.outline.mean(axis=0))
        return {
            "Address": f"{self.number} {self.street}",
            "Postcode": TOWNS[self.town][0],
            "Town": self.town,
            "Latitude": round(latitude, 6),
            "Longitude": round(longitude, 6),
        }


def curve(points: object) -> Line:
    through = np.array(points, dtype=float)
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(through, axis=0).T))]
    return CubicSpline(along, through, bc_type="natural")(np.linspace(0, along[-1], int(along[-1] / STEP)))


def loop(centre: tuple[float, float], width: float, height: float, wobble: float) -> Line:
    angle = np.linspace(0, 2 * np.pi, int(np.pi * (width + height) / STEP))
    radius = 1 + wobble * (np.sin(3 * angle) + 0.6 * np.sin(2 * angle))
    line = np.c_[width * radius * np.cos(angle), height * radius * np.sin(angle)] + centre
    return np.vstack([line[:-1], line[:1]])


def sideways(line: Line) -> Line:
    """Unit vectors that point left of the line."""
    ahead = np.gradient(line, axis=0)
    return np.c_[-ahead[:, 1], ahead[:, 0]] / np.hypot(*ahead.T)[:, None]


def stretches(line: Line, keep: NDArray[np.bool_]) -> list[Line]:
    """The long runs of kept points, each a little longer so that it reaches the road that bounds it."""
    runs = np.flatnonzero(np.diff(np.r_[0, keep, 0])).reshape(-1, 2)
    return [line[max(first - 1, 0) : last + 1] for first, last in runs if last - first > 7]


def lay_streets(river: Line, lake: Line, random: np.random.Generator) -> list[Street]:
    ring = loop((0, 0), 1300, 980, 0.03)
    streets = [
        Street(n, kind, curve(via), {"maxspeed": str(limit)}) for (n, kind, limit), via in MAIN_ROADS.items()
    ]
    streets.append(Street("Ring Road", "tertiary", ring, {"maxspeed": "50"}))
    streets.append(Street("Lakeside Path", "cycleway", (lake - lake.mean(axis=0)) * 1.15 + lake.mean(axis=0)))
    streets.append(Street("Mere Walk", "cycleway", curve([(640, 760), (850, 1150), (920, 1235)])))
    streets.append(Street("Heath Path", "cycleway", curve([(1375, 1690), (1450, 1850), (1500, 2080)])))

    def in_town(line: Line) -> NDArray[np.bool_]:
        return np.hypot(*line.T) < np.hypot(*ring[KDTree(ring).query(line)[1]].T)

    for name, offset in (("North Bank", 70), ("South Bank", -70)):
        bank = river + offset * sideways(river)
        streets += [Street(name, "residential", line) for line in stretches(bank, in_town(bank))]
    names = iter(random.permutation(NAMES.split()))
    endings = itertools.cycle(("Street", "Avenue", "Road", "Lane", "Way", "Crescent"))
    span = np.arange(-1600, 1600, STEP)
    guide_x = np.interp(span, *streets[1].line[::-1, ::-1].T)
    guide_y = np.interp(span, *streets[0].line.T)
    grid = [
        np.c_[guide_x + x + x / 14 * np.cos(span / 420), span]
        for x in (-980, -720, -480, -240, 250, 510, 770, 1020)
    ]
    grid += [np.c_[span, guide_y + y + y / 10 * np.cos(span / 480)] for y in (-680, -450, -220, 560, 770)]
    for line in grid:
        for piece in stretches(line, in_town(line) & (KDTree(river).query(line)[0] > 70)):
            streets.append(Street(f"{next(names)} {next(endings)}", "residential", piece, {"maxspeed": "30"}))
    next(s for s in streets if s.tags.get("maxspeed") == "30" and len(s.line) > 40).tags["oneway"] = "yes"
    for _, centre in list(TOWNS.values())[1:]:
        lane = curve(np.array([(-90, -430), (30, -150), (20, 130), (150, 420)]) + centre)
        streets.append(Street(f"{next(names)} Lane", "residential", lane))
        streets.append(Street(f"{next(names)} Green", "residential", loop(centre, 290, 210, 0.08)))
    return streets


def join_streets(streets: list[Street]) -> None:
    """Gives crossing streets a shared point, and trims the stubs that stick out past a junction."""

    def cross(a: Line, b: Line) -> NDArray[np.float64]:
        return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]

    for street in streets:
        line = street.line
        if (line[0] != line[-1]).any():
            street.line = np.vstack([2 * line[0] - line[1], line, 2 * line[-1] - line[-2]])
    crossings: list[dict[float, Line]] = [{} for _ in streets]
    for (i, a), (j, b) in itertools.combinations(enumerate(s.line for s in streets), 2):
        step_a, step_b, gap = (
            np.diff(a, axis=0)[:, None],
            np.diff(b, axis=0)[None],
            b[None, :-1] - a[:-1, None],
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            on_a, on_b = (
                cross(gap, step_b) / cross(step_a, step_b),
                cross(gap, step_a) / cross(step_a, step_b),
            )
        for p, q in np.argwhere((on_a >= 0) & (on_a < 1) & (on_b >= 0) & (on_b < 1)):
            crossings[i][p + on_a[p, q]] = crossings[j][q + on_b[p, q]] = a[p] + on_a[p, q] * step_a[p, 0]
    for street, junctions in zip(streets, crossings, strict=True):
        first, last = 0.0, len(street.line) - 1.0
        if (street.line[0] != street.line[-1]).any():
            first = min(junctions) if min(junctions) < 4 else first
            last = max(junctions) if max(junctions) > last - 4 else last
        points = dict(enumerate(street.line)) | junctions
        street.line = np.array([points[at] for at in sorted(points) if first <= at <= last])


def build_houses(streets: list[Street], water: Line) -> list[House]:
    obstacles = KDTree(np.vstack([water, *(s.line for s in streets)]))
    centres = np.array([centre for _, centre in TOWNS.values()])
    corners = np.array([(-5, -4), (5, -4), (5, 4), (-5, 4)])
    houses = []
    for street in (s for s in streets if s.kind != "cycleway"):
        numbers = {1: itertools.count(1, 2), -1: itertools.count(2, 2)}
        for (point, left), side in itertools.product(
            zip(street.line[1::2], sideways(street.line)[1::2], strict=True), (1, -1)
        ):
            plot = point + 20 * side * left
            distances = np.hypot(*(centres - plot).T) / [1400, 420, 420, 420, 420]
            if distances.min() < 1 and obstacles.query(plot)[0] > 19:
                outline = plot + corners @ np.array([(left[1], -left[0]), left])
                houses.append(
                    House(street.name, next(numbers[side]), list(TOWNS)[distances.argmin()], outline)
                )
    return houses


def write_map(
    path: Path, streets: list[Street], houses: list[House], waters: list[tuple[Line, dict[str, str]]]
) -> None:
    ways = [(s.line, {"highway": s.kind, "name": s.name} | s.tags) for s in streets] + waters
    for house in houses:
        address = {
            "street": house.street,
            "housenumber": str(house.number),
            "city": house.town,
            "postcode": TOWNS[house.town][0],
        }
        tags = {"building": "house"} | {f"addr:{key}": value for key, value in address.items()}
        ways.append((np.vstack([house.outline, house.outline[:1]]), tags))
    places = {
        centre: {"place": "village" if any(centre) else "town", "name": name}
        for name, (_, centre) in TOWNS.items()
    }
    points = dict.fromkeys([*places, *(tuple(point) for line, _ in ways for point in line)])
    ids = {point: number for number, point in enumerate(points, 1)}
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for point, number in ids.items():
            location = CENTRE.to_degrees(*point)[::-1]
            writer.add_node(osmium.osm.mutable.Node(id=number, location=location, tags=places.get(point, {})))
        for number, (line, tags) in enumerate(ways, 1):
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=[ids[tuple(p)] for p in line], tags=tags))


def write_town(map_path: Path) -> list[House]:
    river, lake = curve(RIVER), loop((1150, 1450), 420, 230, 0.12)
    banks = [river + offset * sideways(river) for offset in (24, -24)]
    streets = lay_streets(river, lake, np.random.default_rng(7))
    join_streets(streets)
    houses = build_houses(streets, np.vstack([river, lake, *banks]))
    waters = [
        (river, {"waterway": "river", "name": "River Fancy"}),
        (np.vstack([banks[0], banks[1][::-1], banks[0][:1]]), {"natural": "water", "water": "river"}),
        (lake, {"natural": "water", "name": "Mirage Mere"}),
    ]
    write_map(map_path, streets, houses, waters)
    return houses
