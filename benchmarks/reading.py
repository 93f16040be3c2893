"""Times the reading of large lists, beside openpyxl's read-only mode: `python -m benchmarks.reading`."""

import argparse
import csv
import datetime
import io
import multiprocessing
import os
import random
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import openpyxl

from benchmarks.reporting import print_head, print_row
from ras_desktop.errors import UserError
from ras_desktop.importing.cells import MAX_ROWS, column_letters
from ras_desktop.importing.reading import read_list

HEADINGS = (
    *("Visit ID", "Client", "Address", "Postcode", "Town", "Latitude", "Longitude", "Duration (min)"),
    *("Spread (min)", "Earliest", "Latest", "Skill", "Carers needed", "Notes", "Phone"),
)
READERS = Path(__file__).resolve().parents[2] / "shared" / "workbooks" / "readers"


def visit_rows(count: int) -> Iterator[tuple[object, ...]]:
    rng = random.Random(1)
    yield HEADINGS
    for n in range(count):
        hour, point = rng.randrange(7, 18), (round(52 + rng.random() / 5, 5), round(5 + rng.random() / 5, 5))
        window = (datetime.time(hour, rng.randrange(60)), datetime.time(hour + 2))
        place = (f"Example Street {n}", "1234 AB", "Sampleton", *point)
        yield (
            f"V{n}",
            f"Client {n}",
            *place,
            rng.choice((15, 30, 45)),
            7.5,
            *window,
            "wash",
            1,
            "Ring",
            f"555 {n}",
        )


def write_workbook(path: Path, visits: int, travel_rows: Iterable[str] | None = None) -> Path:
    """The travel times go in as ready XML: openpyxl would take minutes to write nine million cells."""
    book, plain = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "Visits"
    for row in visit_rows(visits):
        book.active.append(row)
    if travel_rows is not None:
        book.create_sheet("Travel times")
    book.save(plain)
    with (
        zipfile.ZipFile(plain) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as out,
    ):
        for name in source.namelist():
            with out.open(name, "w") as part:
                if not name.endswith("sheet2.xml"):
                    part.write(source.read(name))
                    continue
                part.write(
                    b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>'
                )
                for number, cells in enumerate(travel_rows or (), 1):
                    part.write(f'<row r="{number}">{cells.replace("#", str(number))}</row>'.encode())
                part.write(b"</sheetData></worksheet>")
    return path


def travel_square(clients: int) -> Iterator[str]:
    """The cells of each row, with `#` for the row's number."""
    rng, names = random.Random(1), ["Office", *(f"Client {n}" for n in range(clients))]
    starts = [f'<c r="{column_letters(column)}#"' for column in range(len(names) + 1)]
    text = '{} t="inlineStr"><is><t>{}</t></is></c>'
    yield "".join(map(text.format, starts, ["From", *names]))
    ends = [f"><v>{tenths / 10}</v></c>" for tenths in range(10, 600)]
    for name in names:
        yield text.format(starts[0], name) + "".join(
            map(str.__add__, starts[1:], rng.choices(ends, k=len(names)))
        )


def write_csv(path: Path, visits: int) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(visit_rows(visits))
    return path


def ours(path: Path) -> str:
    try:
        reading = read_list(path)
    except UserError:
        return "refused"
    return "errors named" if reading.has_errors else f"{len(reading.day.visits):,} visits"


def cells_only(path: Path) -> str:
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    return f"{sum(len(row) for sheet in book for row in sheet.values):,} cells"


def _measure(read: Callable[[Path], str], path: Path) -> tuple[str, float, str]:
    start = time.process_time()
    outcome = read(path)
    seconds = time.process_time() - start
    if sys.platform == "win32":
        return outcome, seconds, ""
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return outcome, seconds, f"{peak:.0f}"


def measure(read: Callable[[Path], str], path: Path) -> tuple[str, float, str]:
    """The outcome, CPU seconds and peak megabytes, in a fresh process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, read, path).result()


def report(title: str, path: Path, compare: bool = False) -> None:
    outcome, seconds, peak = measure(ours, path)
    other = measure(cells_only, path)[1] if compare else None
    beside = (f"{other:.2f}", f"{other / seconds:.1f}×") if other else ("", "")
    print_row((title, outcome, f"{seconds:.2f}", peak, *beside))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--quick", action="store_true", help="travel times for 1,000 clients in place of 3,000"
    )
    largest = 1000 if parser.parse_args().quick else 3000
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["RAS_DESKTOP_HOME"] = str(folder / "home")
        print_head(("List", "Outcome", "CPU (s)", "Peak (MB)", "openpyxl, cells only (s)", "openpyxl / ours"))
        report("5,000 rows of 15 columns, .xlsx", write_workbook(folder / "rows.xlsx", 5000), compare=True)
        report("5,000 rows of 15 columns, .csv", write_csv(folder / "rows.csv", 5000))
        for clients in (300, largest):
            path = write_workbook(folder / "travel.xlsx", clients, travel_square(clients))
            report(f"Travel times for {clients:,} clients", path, compare=clients <= 1000)
        too_many = ['<c r="A#"><v>1</v></c>' * 5] * (MAX_ROWS + 1)
        report(f"{MAX_ROWS + 1:,} rows", write_workbook(folder / "long.xlsx", 1, too_many))
        if READERS.is_dir():
            slowest = max(READERS.iterdir(), key=lambda path: _measure(ours, path)[1])
            report(f"The slowest awkward workbook, {slowest.name}", slowest)


if __name__ == "__main__":
    main()
