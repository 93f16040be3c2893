"""Makes resources/sample/: the map of a fictional town, and a day of visits to fictional clients there.

Run `python packaging/make_sample.py`. The town lies in the North Sea, so that no address is anybody's.
"""

import datetime
import itertools
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import openpyxl
import osmium
from numpy.typing import NDArray
from openpyxl.styles import Alignment, Font, PatternFill
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree

from ras_desktop.geo.projection import Projection
from ras_desktop.shipped import SAMPLE_LIST, SAMPLE_MAP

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
# Name, kind, speed limit, and the points that the road curves through.
MAIN_ROADS = [
    ("High Street", "primary", 50, [(-1330, -170), (-600, -110), (0, 0), (650, 40), (1330, 230)]),
    ("Market Street", "secondary", 50, [(-170, 1010), (-120, 500), (0, 0), (40, -500), (190, -990)]),
    ("Fable Road", "primary", 60, [(-1300, -166), (-1900, -420), (-2300, -1100), (-2700, -1500), (-3400, -1800)]),
    ("Demo Road", "primary", 60, [(1300, 220), (2000, 420), (2500, 1000), (3100, 1300), (3800, 1400)]),
    ("Mockley Road", "secondary", 60, [(-167, 985), (-500, 1500), (-1500, 1650), (-2500, 1900), (-3100, 2300)]),
    ("Storybrook Road", "secondary", 60, [(180, -965), (450, -1600), (1000, -1950), (1500, -2300), (2100, -2500)]),
    ("Moor Lane", "unclassified", 50, [(-2200, 1790), (-2500, 900), (-2250, 0), (-2090, -690)]),
    ("Mere Lane", "unclassified", 50, [(-480, 1490), (500, 1950), (1500, 2050), (2300, 1650), (2700, 1140)]),
    ("Ferry Lane", "unclassified", 50, [(1900, -2445), (2500, -1700), (2600, -700), (2150, 0), (1990, 415)]),
]  # fmt: skip
RIVER = [(-3600, 500), (-2400, 550), (-1500, 850), (-700, 420), (150, 330), (520, -150), (1100, -620), (2000, -900),
         (2900, -1400), (3900, -1500)]  # fmt: skip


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
    streets = [Street(n, kind, curve(via), {"maxspeed": str(limit)}) for n, kind, limit, via in MAIN_ROADS]
    streets.append(Street("Ring Road", "tertiary", ring, {"maxspeed": "50"}))
    streets.append(Street("Lakeside Path", "cycleway", (lake - lake.mean(axis=0)) * 1.15 + lake.mean(axis=0)))
    streets.append(Street("Mere Walk", "cycleway", curve([(640, 760), (850, 1150), (1000, 1290)])))
    streets.append(Street("Heath Path", "cycleway", curve([(1330, 1620), (1450, 1850), (1500, 2080)])))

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


# A client, roughly where they live, and their visits: care, minutes, earliest, latest, other columns.
NURSE = {"Skill": "nursing"}
CLIENTS = [
    ("Ada Example", (-700, -420), [("Morning care", 40, "07:45", "08:45", {"Preferred carer": "Alex"}), ("Lunch", 25, "11:45", "13:00", {"Preferred carer": "Alex"}), ("Afternoon check", 20, "13:45", "15:00", {})]),
    ("Ben Sample", (520, 640), [("Morning care", 45, "07:45", "09:00", {"Notes": "Key safe by the side door"}), ("Lunch", 30, "11:45", "13:15", {})]),
    ("Cleo Placeholder", (3050, 1480), [("Insulin", 20, "07:45", "08:45", NURSE), ("Insulin", 20, "12:00", "13:30", NURSE)]),
    ("Dan Demo", (3300, 1150), [("Wound care", 40, "08:15", "10:30", NURSE)]),
    ("Eva Fiction", (-2650, 2080), [("Morning care", 45, "08:00", "09:30", {}), ("Lunch", 30, "12:00", "13:45", {})]),
    ("Finn Mockup", (-2300, 1750), [("Shower", 45, "08:30", "11:00", {"Notes": "Hard of hearing: knock loudly"})]),
    ("Gwen Specimen", (260, -560), [("Transfer with hoist", 40, "09:30", "11:00", {"Carers needed": 2}), ("Lunch", 30, "12:15", "13:45", {})]),
    ("Hugo Template", (-2850, -1330), [("Morning care", 40, "08:00", "10:00", {})]),
    ("Iris Imaginary", (-2500, -1650), [("Shower", 45, "08:30", "11:30", {"Cancellation chance": 0.15, "Notes": "Sometimes at the day centre"})]),
    ("Jon Makebelieve", (1330, -2150), [("Catheter care", 35, "09:30", "12:00", NURSE)]),
    ("Kit Invented", (1700, -2450), [("Housekeeping", 60, "10:00", "14:30", {})]),
    ("Lena Pretend", (-950, 250), [("Stockings", 20, "07:45", "09:00", {}), ("Lunch", 30, "11:30", "13:00", {}), ("Medication", 15, "13:45", "15:00", {})]),
    ("Max Model", (950, 420), [("Morning care", 40, "08:30", "10:30", {}), ("Afternoon check", 25, "13:30", "15:00", {})]),
    ("Nora Notreal", (-400, 780), [("Shower", 45, "09:00", "11:30", {"Notes": "Friendly dog"})]),
    ("Otto Trial", (760, -720), [("Injection", 20, "10:00", "14:30", NURSE)]),
    ("Pia Storybook", (-260, -760), [("Morning care", 35, "08:00", "10:00", {}), ("Walk", 45, "13:00", "14:45", {})]),
    ("Ravi Madeup", (1020, -150), [("Housekeeping", 60, "", "", {})]),
    ("Sam Standin", (-1050, -330), [("Shopping", 50, "10:00", "14:30", {})]),
]  # fmt: skip
CARERS = [  # Name, shift, skills, transport, roughly where they live if they start there, break.
    ("Alex", "07:30", "15:30", "personal care", "car", None, ("11:00", "13:00")),
    ("Billie", "07:30", "15:30", "personal care, nursing", "car", None, ("11:00", "13:00")),
    ("Charlie", "07:30", "15:30", "personal care", "bicycle", None, ("11:00", "13:00")),
    ("Dee", "07:45", "15:00", "personal care", "car", (-2780, 1850), ("11:00", "13:00")),
]


def time_cell(text: str) -> datetime.time | None:
    return datetime.time.fromisoformat(text) if text else None


def add_sheet(book: openpyxl.Workbook, title: str, headers: str, rows: list[dict[str, object]]) -> None:
    sheet = book.create_sheet(title)
    names = headers.split(", ")
    sheet.append(names)
    for row in rows:
        sheet.append([row.get(name) for name in names])
    sheet.freeze_panes = "A2"
    for header, *cells in sheet.columns:
        header.font, header.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1F5673")
        sheet.column_dimensions[header.column_letter].width = 3 + max(
            len(str(c.value or "")) for c in (header, *cells)
        )
        for cell in cells:
            cell.alignment = Alignment(horizontal="left")
            if isinstance(cell.value, datetime.time):
                cell.number_format = "hh:mm"
            elif header.value == "Cancellation chance":
                cell.number_format = "0%"


def write_day(path: Path, houses: list[House]) -> None:
    index = KDTree([house.outline.mean(axis=0) for house in houses])

    def near(point: tuple[int, int]) -> dict[str, object]:
        return houses[index.query(point)[1]].cells

    def on_one_line(cells: dict[str, object]) -> dict[str, object]:
        return cells | {"Address": "{Address}, {Postcode} {Town}".format_map(cells)}

    visits: list[dict[str, object]] = []
    for client, where, calls in CLIENTS:
        for care, minutes, earliest, latest, other in calls:
            visit = {"Visit ID": f"V{len(visits) + 1:02d}", "Client": client, "Care plan": care}
            timing = {
                "Duration (min)": minutes,
                "Spread (min)": round(minutes / 4),
                "Earliest": time_cell(earliest),
                "Latest": time_cell(latest),
            }
            visits.append(visit | near(where) | timing | other)
    carers = [
        {
            "Carer": name,
            "Shift start": time_cell(start),
            "Shift end": time_cell(end),
            "Skills": skills,
            "Transport": transport,
        }
        | {"Break (min)": 30, "Break earliest": time_cell(rest[0]), "Break latest": time_cell(rest[1])}
        | (on_one_line(near(home)) if home else {})
        for name, start, end, skills, transport, home, rest in CARERS
    ]
    office = on_one_line(near((-130, -40)))
    settings = {"Date": datetime.date(2027, 3, 15)} | {
        f"Office {key.lower()}": office[key] for key in ("Address", "Latitude", "Longitude")
    }
    book = openpyxl.Workbook()
    book.remove(book.active)
    add_sheet(
        book,
        "Visits",
        "Visit ID, Client, Address, Postcode, Town, Latitude, Longitude, Duration (min), Spread (min), Earliest, "
        "Latest, Skill, Carers needed, Preferred carer, Cancellation chance, Notes, Care plan",
        visits,
    )
    add_sheet(
        book,
        "Carers",
        "Carer, Shift start, Shift end, Skills, Transport, Address, Latitude, Longitude, Break (min), "
        "Break earliest, Break latest",
        carers,
    )
    add_sheet(book, "Settings", "Setting, Value", [{"Setting": k, "Value": v} for k, v in settings.items()])
    book.save(path)


def main(list_path: Path = SAMPLE_LIST, map_path: Path = SAMPLE_MAP) -> None:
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
    write_day(list_path, houses)


if __name__ == "__main__":
    main()
