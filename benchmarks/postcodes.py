"""Reading a postcode table the size of the British one: `python -m benchmarks.postcodes [--rows N]`.

The file is generated once, zipped and with the columns of the ONS Postcode Directory, in benchmark-results/.
"""

import argparse
import itertools
import multiprocessing
import os
import string
import tempfile
import zipfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.maps import RESULTS, peak_memory, timed
from benchmarks.reporting import print_table
from ras_desktop import geo
from ras_desktop.geo.stored.postcode_file import remembered_postcodes

AREAS_BEFORE, AREAS_AFTER = 37, 9  # The columns of area codes on either side of the position.


def generate(rows: int, path: Path) -> None:
    pairs = ["".join(pair) for pair in itertools.product(string.ascii_uppercase, repeat=2)]
    codes = itertools.product(pairs[::5], range(1, 11), range(1, 5), pairs)
    header = ["pcd,pcd2,pcds,dointr,doterm", *["area"] * AREAS_BEFORE, "lat,long", *["area"] * AREAS_AFTER]
    random, unfinished = np.random.default_rng(1), path.with_suffix(".unfinished")
    with (
        zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("Data/ONSPD_UK.csv", "w", force_zip64=True) as file,
    ):
        file.write(f"{','.join(header)}\r\n".encode())
        while batch := list(itertools.islice(codes, min(rows, 200))):
            rows -= len(batch)
            before, after = (
                ",".join(f'"E{n:08}"' for n in random.integers(10**7, size=count))
                for count in (AREAS_BEFORE, AREAS_AFTER)
            )
            points = random.uniform((50, -5), (58, 1), (len(batch), 2)).tolist()
            lines = [
                f'"{a}{b} {c}{d}",' * 3 + f'"198001","",{before},{y:.6f},{x:.6f},{after}\r\n'
                for (a, b, c, d), (y, x) in zip(batch, points, strict=True)
            ]
            file.write("".join(lines).encode())
    unfinished.replace(path)


def add(path: Path) -> list[tuple[str, object]]:
    """Runs in a process of its own, so that the peak of memory is that of reading alone."""
    table, reading = timed(partial(geo.open_postcodes, path))
    storing = timed(partial(geo.remember_postcodes, table))[1]
    return [
        ("Postcodes", f"{len(table):,}"),
        ("Reading", reading),
        ("Longest stall of another thread", f"{reading.stall:.2f} s"),
        ("Storing", storing),
        ("Reopening", timed(remembered_postcodes)[1]),
        ("Peak memory", peak_memory()),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=2_700_000)
    rows = parser.parse_args().rows
    RESULTS.mkdir(exist_ok=True)
    path = RESULTS / f"postcodes-{rows}.zip"
    if not path.exists():
        generate(rows, path)
    with zipfile.ZipFile(path) as archive:
        title = f"A generated postcode table of {archive.infolist()[0].file_size / 1e9:.2f} GB, zipped"
    with tempfile.TemporaryDirectory() as home:
        os.environ["RAS_DESKTOP_HOME"] = home
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            print_table(("Step", "Measured"), pool.submit(add, path).result(), title)


if __name__ == "__main__":
    main()
