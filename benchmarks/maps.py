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

from benchmarks.addresses import NEAR, SHARED, grade_forms, mapped_houses
from benchmarks.province import FULL_SIDE, Province
from benchmarks.reporting import print_table
from ras_desktop import geo
from ras_desktop.day import Match, Place, Transport
from ras_desktop.geo.projection import Projection, metres_between
from ras_desktop.geo.roads.shortcuts import Arcs, joined

ROOT = Path(__file__).resolve().parents[1]
RESULTS = ROOT / "benchmark-results"
QUICK_SIDE = 204
POINTS = 300
PLAIN_ROWS = 10  # Of the matrix, searched without shortcuts to estimate the whole.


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


def peak_memory() -> str:
    if sys.platform == "win32":
        return "not measured"
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    return f"{peak:.2f} GB"


def prepare(pbf: Path) -> tuple[Timing, str]:
    """Runs in a process of its own, so that the peak of memory is that of preparing alone."""
    return timed(partial(geo.open_map, pbf))[1], peak_memory()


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


def time_routing(region: geo.RegionMap) -> None:
    points = [house.point for house in mapped_houses(region, POINTS)]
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
    print_table(header.split(" | "), rows, f"A {POINTS} × {POINTS} matrix, points all over the province")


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
    print_table(
        ("Width of the view (km)", "Milliseconds of CPU"), rows, "Drawing the streets at 1400 × 800 pixels"
    )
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
    print_table(
        ("Step", "Measured"),
        rows,
        f"A generated province of {nodes:,} nodes and {region.address_count:,} addresses",
    )
    return region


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
    print_table(
        ("Clients", "Within 50 m", "Graded exact"), [(len(answers), near, exact)], "address-list.xlsx"
    )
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
    print_table(
        ("Transport", "Median difference", "90th percentile", "Median, with sign"),
        rows,
        "Road times against OSRM's",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    side = QUICK_SIDE if parser.parse_args().quick else FULL_SIDE
    RESULTS.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["RAS_DESKTOP_HOME"] = home
        region = province(side)
        time_routing(region)
        time_drawing(region)
        grade_forms([region], POINTS)
        if SHARED.is_dir():
            compare_with_references(geo.open_map(SHARED / "liechtenstein.osm.pbf"))
        else:
            print("\nThe real map is left out: its files are absent.")


if __name__ == "__main__":
    main()
