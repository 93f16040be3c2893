"""How well addresses are found on real maps: `python -m benchmarks.addresses [MAP.osm.pbf ...]`.

Each map's own houses are written in many ways and looked up again. Then most house numbers are hidden.
"""

import argparse
import csv
import os
import re
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.reporting import print_table
from ras_desktop import geo
from ras_desktop.day import Match, Place
from ras_desktop.geo.addresses.lookup import Lookup
from ras_desktop.geo.lines import Point
from ras_desktop.geo.projection import metres_between

SHARED = Path(__file__).resolve().parents[2] / "shared" / "maps"
NEAR, NEAR_POSTCODE = 50.0, 300.0  # Metres.
KEPT = 0.05  # The share of houses that a sparse map still has.
POSTAL = {"Street": "St", "Avenue": "Ave", "Turnpike": "Tpke", "Parkway": "Pkwy", "Boulevard": "Blvd"}


class MappedHouse(NamedTuple):
    street: str
    number: str
    postcode: str
    town: str
    point: Point

    @property
    def postal_street(self) -> str:
        words = (POSTAL.get(word, word) for word in self.street.split())
        return re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", " ".join(words))


FORMS: dict[str, Callable[[MappedHouse], Place]] = {
    "Three columns": lambda h: Place(f"{h.street} {h.number}", h.postcode, h.town),
    "One column, capitals": lambda h: Place(f"{h.street} {h.number} {h.postcode} {h.town}".upper()),
    "Number first, no postcode": lambda h: Place(f"{h.number} {h.street}, {h.town}"),
    "No town or postcode": lambda h: Place(f"{h.street} {h.number}"),
    "Last letter but one dropped": lambda h: Place(
        f"{h.street[:-2]}{h.street[-1]} {h.number}", h.postcode, h.town
    ),
    "Flat and building first, county last": lambda h: Place(
        f"Flat 5 Rose Court {h.number} {h.street} {h.town} Gwent", h.postcode
    ),
    "American, one column": lambda h: Place(f"{h.number} {h.postal_street} Ste 3 {h.town} NY {h.postcode}"),
    "American, no hyphen": lambda h: Place(
        f"{h.number.replace('-', '')} {h.postal_street}", h.postcode, h.town
    ),
}


def mapped_houses(region: geo.RegionMap, count: int) -> list[MappedHouse]:
    """A sample of the houses that have one number and a postcode. Where none is given, the nearest town."""
    g, random = region.gazetteer, np.random.default_rng(1)
    houses = []
    for row in random.permutation(np.flatnonzero((g.numbers > 0) & (g.streets > 0) & g.own_postcode)):
        street, number, postcode = (g.texts[column[row]] for column in (g.streets, g.numbers, g.postcodes))
        if re.fullmatch(r"\d[^;,]*", number):
            nearest = g.places.names[metres_between(*g.places.points.T, *g.points[row]).argmin()]
            town = g.texts[g.towns[row] if g.own_town[row] else nearest]
            houses.append(MappedHouse(street, number, postcode, town, tuple(g.points[row].tolist())))
        if len(houses) == count:
            break
    return houses


def metres_off(found: Lookup, point: Point) -> float:
    return float(metres_between(*found.point, *point)) if found.point else np.inf


def grade_forms(regions: list[geo.RegionMap], count: int) -> None:
    rows = []
    for region in regions:
        houses = mapped_houses(region, count)
        for form, write in FORMS.items():
            start, counts = time.process_time(), Counter[tuple[bool, bool]]()
            for house in houses:
                found = region.geocoder.look_up(write(house))
                counts[found.match is Match.EXACT, metres_off(found, house.point) <= NEAR] += 1
            shares = (counts[exact, near] / len(houses) for exact in (True, False) for near in (True, False))
            each = 1000 * (time.process_time() - start) / len(houses)
            rows.append((region.name, form, *(f"{share:.1%}" for share in shares), f"{each:.1f}"))
    header = "Map | Written as | Exact, near | Exact, far | Not exact, near | Not exact, other | CPU ms each"
    print_table(header.split(" | "), rows, f"{count} of each map's own houses (near is within {NEAR:.0f} m)")


def thinned_out(region: geo.RegionMap) -> geo.RegionMap:
    g = region.gazetteer
    kept = (g.numbers == 0) | (np.random.default_rng(2).random(len(g.numbers)) < KEPT)
    columns = {
        name: value[kept] for name, value in vars(g).items() if getattr(value, "shape", ())[:1] == kept.shape
    }
    return replace(region, gazetteer=replace(g, **columns))


def grade_sparse(regions: list[geo.RegionMap], count: int) -> None:
    rows = []
    for region in regions:
        geocoder, houses = thinned_out(region).geocoder, mapped_houses(region, count)
        found = [geocoder.look_up(Place(f"{h.number} {h.street}", h.postcode, h.town)) for h in houses]
        metres = np.array([metres_off(each, house.point) for each, house in zip(found, houses, strict=True)])
        placed = metres[np.isfinite(metres)]
        wrong = sum(each.match is Match.EXACT and off > NEAR for each, off in zip(found, metres, strict=True))
        figures = (f"{value:.0f}" for value in np.percentile(placed, (50, 90, 100)))
        rows.append((region.name, f"{len(placed) / len(houses):.1%}", *figures, f"{wrong / len(houses):.1%}"))
    header = "Map | Placed | Median error (m) | 90th percentile | Largest | Exact, far"
    print_table(
        header.split(" | "), rows, f"The same houses when the map has only {KEPT:.0%} of its house numbers"
    )


def _csv(name: str) -> list[dict[str, str]]:
    with (SHARED / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def grade_lists() -> None:
    rows, table = [], geo.open_postcodes(SHARED / "postcodes.csv")
    for name in ("newport", "rutland", "queens"):
        geocoder = geo.open_map(SHARED / f"{name}.osm.pbf").geocoder
        places = [Place(row["Address"], row["Postcode"], row["Town"]) for row in _csv(f"{name}-list.csv")]
        points = [(float(row["Latitude"]), float(row["Longitude"])) for row in _csv(f"{name}-positions.csv")]
        for postcodes in (None, table) if name != "queens" else (None,):
            found = [geocoder.look_up(place, postcodes) for place in places]
            near = np.mean([metres_off(*pair) <= NEAR_POSTCODE for pair in zip(found, points, strict=True)])
            to_check = np.mean([each.match not in (Match.EXACT, Match.POSTCODE) for each in found])
            rows.append((name, len(places), "Yes" if postcodes else "No", f"{near:.0%}", f"{to_check:.0%}"))
    header = f"List | Addresses | Postcode table | Within {NEAR_POSTCODE:.0f} m | To check"
    print_table(header.split(" | "), rows, "Published lists")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", nargs="*", type=Path)
    parser.add_argument("--houses", type=int, default=300)
    options = parser.parse_args()
    usual = [SHARED / f"{name}.osm.pbf" for name in ("liechtenstein", "helsinki", "newport", "queens")]
    if not options.maps and not SHARED.is_dir():
        parser.error("Name one or more .osm.pbf files.")
    with tempfile.TemporaryDirectory() as home:
        os.environ["RAS_DESKTOP_HOME"] = home
        regions = [geo.open_map(path) for path in options.maps or usual]
        grade_forms(regions, options.houses)
        grade_sparse(regions, options.houses)
        if not options.maps:
            grade_lists()


if __name__ == "__main__":
    main()
