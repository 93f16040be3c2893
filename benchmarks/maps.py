"""Maps at the size of a province, and accuracy on real ones: `python -m benchmarks.maps [--quick]`.

The province is generated once and kept in benchmark-results/. `--quick` takes one a tenth of the size.
"""

import argparse
import csv
import multiprocessing
import os
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import openpyxl
import osmium
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.province import FULL_SIDE, Province
from ras_desktop import geo
from ras_desktop.day import Match, Place, Transport
from ras_desktop.geo.projection import Projection, metres_between
from ras_desktop.geo.roads.shortcuts import Arcs, joined

ROOT = Path(__file__).resolve().parents[1]
RESULTS = ROOT / "benchmark-results"
SHARED = ROOT.parent / "shared" / "maps"
QUICK_SIDE = 204
POINTS = 300
PLAIN_ROWS = 10  # Of the matrix, searched without shortcuts to estimate the whole.
NEAR = 50.0  # Metres.
SPELLINGS: dict[str, Callable[[str, str, str, str], Place]] = {
    "Three columns": lambda street, number, code, town: Place(f"{street} {number}", code, town),
    "One column, capitals": lambda street, number, code, town: Place(
        f"{street} {number} {code} {town}".upper()
    ),
    "Number first, no postcode": lambda street, number, _, town: Place(f"{number} {street}, {town}"),
    "No town or postcode": lambda street, number, *_: Place(f"{street} {number}"),
    "Last letter but one dropped": lambda street, number, code, town: Place(
        f"{street[:-2]}{street[-1]} {number}", code, town
    ),
}


def table(title: str, header: str, rows: list[tuple[object, ...]]) -> None:
    print(f"\n### {title}\n\n| {header} |\n|{' --- |' * (header.count('|') + 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


class Timing(NamedTuple):
    seconds: float
    cpu: float  # Ratios use this, since it changes least when the machine is busy.
    stall: float  # The longest that another thread, such as the window's, had to wait.

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s ({self.cpu:.2f} s CPU)"


def timed(work: Callable[[], Any]) -> tuple[Any, Timing]:
    finished, longest = threading.Event(), 0.0

    def tick() -> None:
        nonlocal longest
        last = time.perf_counter()
        while not finished.wait(0.02):
            longest, last = max(longest, time.perf_counter() - last), time.perf_counter()

    watcher = threading.Thread(target=tick)
    watcher.start()
    start, cpu = time.perf_counter(), time.process_time()
    try:
        return work(), Timing(time.perf_counter() - start, time.process_time() - cpu, longest)
    finally:
        finished.set()
        watcher.join()


def prepare(pbf: Path) -> tuple[Timing, str]:
    """Runs in a process of its own, so that the peak of memory is that of preparing alone."""
    timing = timed(partial(geo.open_map, pbf))[1]
    if sys.platform == "win32":
        return timing, "not measured"
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    return timing, f"{peak:.2f} GB"


def generate(side: int, pbf: Path) -> None:
    Province(side).write(pbf.with_name("unfinished.osm.pbf"))
    pbf.with_name("unfinished.osm.pbf").replace(pbf)


def plain_matrix_seconds(region: geo.RegionMap, transport: Transport) -> float:
    minutes, junctions = region.network.mode(transport).minutes, region.network.junctions
    stretches, way = np.nonzero(np.isfinite(minutes))
    arcs = joined(
        Arcs(junctions[stretches, way], junctions[stretches, 1 - way], minutes[stretches, way], stretches)
    )
    graph = csr_array((arcs.minutes, (arcs.tails, arcs.heads)), shape=(junctions.max() + 1,) * 2)
    sources = np.random.default_rng(1).choice(arcs.tails, PLAIN_ROWS)
    return timed(partial(dijkstra, graph, indices=sources))[1].cpu * POINTS / PLAIN_ROWS


def mapped_addresses(region: geo.RegionMap) -> list[tuple[tuple[str, ...], tuple[float, float]]]:
    """A sample of the map's own complete addresses: street, number, postcode and town, and the position."""
    g = region.gazetteer
    rows = np.random.default_rng(1).choice(
        np.flatnonzero((g.numbers > 0) & g.own_town & g.own_postcode), POINTS, replace=False
    )
    columns = (g.streets, g.numbers, g.postcodes, g.towns)
    return [
        (tuple(g.texts[column[row]] for column in columns), tuple(g.points[row].tolist())) for row in rows
    ]


def time_routing(region: geo.RegionMap) -> None:
    points = [point for _, point in mapped_addresses(region)]
    rows = []
    for transport in Transport:
        minutes, timing = timed(partial(region.road_minutes, points, transport))
        added = timed(partial(region.road_minutes, points, transport, known=minutes[:-1, :-1]))[1]
        plain = plain_matrix_seconds(region, transport)
        rows.append(
            (
                transport,
                timing,
                f"{plain / timing.cpu:.0f}×",
                f"{timing.stall:.2f}",
                added,
                np.isnan(minutes).sum(),
            )
        )
    header = "Transport | Time | Against plain Dijkstra | Longest stall (s) | One point added | No road"
    table(f"A {POINTS} × {POINTS} matrix, points all over the province", header, rows)


def time_drawing(region: geo.RegionMap) -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from ras_desktop.ui.maps.cutout import Cutout
    from ras_desktop.ui.maps.street_layer import draw_cutout

    app = QApplication([])
    rows = []
    for kilometres in (200, 60, 20, 8, 3, 0.5):
        scale = 1.4 / kilometres
        cutout = Cutout(Projection(*region.centre), -700 / scale, 400 / scale, scale, 1400, 800)
        rows.append(
            (
                kilometres,
                f"{1000 * min(timed(partial(draw_cutout, region, cutout))[1].cpu for _ in range(2)):.0f}",
            )
        )
    table("Drawing the streets at 1400 × 800 pixels", "Width of the view (km) | Milliseconds of CPU", rows)
    app.shutdown()


def province(side: int) -> geo.RegionMap:
    pbf = RESULTS / f"province-{side}.osm.pbf"
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        if not pbf.exists():
            pool.submit(generate, side, pbf).result()
        preparing, memory = pool.submit(prepare, pbf).result()
    nodes, bare = timed(lambda: sum(item.is_node() for item in osmium.FileProcessor(pbf)))
    region, reopening = timed(partial(geo.open_map, pbf))
    rows: list[tuple[object, ...]] = [
        ("Preparing", f"{preparing}, {preparing.cpu / bare.cpu:.1f}× a bare loop over the file with osmium"),
        ("Peak memory", memory),
        ("Longest stall of another thread", f"{preparing.stall:.2f} s"),
        ("Reopening", reopening),
        ("Indexing names, before the first look-up", timed(lambda: region.geocoder)[1]),
    ]
    table(
        f"A generated province of {nodes:,} nodes and {region.address_count:,} addresses",
        "Step | Measured",
        rows,
    )
    return region


def grade_spellings(regions: list[geo.RegionMap]) -> None:
    rows = []
    for region in regions:
        addresses = mapped_addresses(region)
        for form, spell in SPELLINGS.items():
            start, counts = time.process_time(), Counter[str]()
            for parts, point in addresses:
                answer = region.geocoder.look_up(spell(*parts))
                is_near = answer.point is not None and metres_between(*answer.point, *point) <= NEAR
                counts[
                    ("exact" if answer.match is Match.EXACT else "review") + (" near" if is_near else " far")
                ] += 1
            each = f"{1000 * (time.process_time() - start) / len(addresses):.1f}"
            rows.append(
                (
                    region.name,
                    form,
                    *(counts[key] for key in ("exact near", "exact far", "review near", "review far")),
                    each,
                )
            )
    header = (
        "Map | Written as | Exact, near | Exact, far | For review, near | For review, other | CPU ms each"
    )
    table(f"{POINTS} of each map's own addresses (near is within {NEAR:.0f} m)", header, rows)


def compare_with_references(region: geo.RegionMap) -> None:
    with (SHARED / "true-positions.csv").open(encoding="utf-8", newline="") as file:
        points = [(float(row["Latitude"]), float(row["Longitude"])) for row in csv.DictReader(file)]
    listed = list(openpyxl.load_workbook(SHARED / "address-list.xlsx").worksheets[0].values)[1:]
    answers = [region.geocoder.look_up(Place(row[1], str(row[2] or ""), row[3])) for row in listed]
    near = sum(
        bool(a.point and metres_between(*a.point, *p) <= NEAR)
        for a, p in zip(answers, points[1:], strict=True)
    )
    exact = sum(answer.match is Match.EXACT for answer in answers)
    table("address-list.xlsx", "Clients | Within 50 m | Graded exact", [(len(answers), near, exact)])
    rows = []
    for transport in Transport:
        osrm = np.genfromtxt(SHARED / f"osrm-minutes-{transport}.csv", delimiter=",")[1:, 1:]
        error = region.road_minutes(points, transport)[osrm > 0] / osrm[osrm > 0] - 1
        rows.append(
            (
                transport,
                *(f"{value:.1%}" for value in (*np.percentile(abs(error), (50, 90)), np.median(error))),
            )
        )
    table(
        "Road times against OSRM's",
        "Transport | Median difference | 90th percentile | Median, with sign",
        rows,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    side = QUICK_SIDE if parser.parse_args().quick else FULL_SIDE
    RESULTS.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["RAS_DESKTOP_HOME"] = home
        regions = [province(side)]
        time_routing(regions[0])
        time_drawing(regions[0])
        if SHARED.is_dir():
            regions += [geo.open_map(SHARED / f"{name}.osm.pbf") for name in ("liechtenstein", "helsinki")]
            compare_with_references(regions[1])
        else:
            print("\nThe real maps are left out: ../shared is absent.")
        grade_spellings(regions)


if __name__ == "__main__":
    main()
