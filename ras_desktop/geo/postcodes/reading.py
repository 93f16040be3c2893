"""Reads a table of postcodes as it was downloaded, a batch at a time: the British one is over 1 GB."""

import codecs
import contextlib
import csv
import gzip
import io
import itertools
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ras_desktop.errors import UserError
from ras_desktop.geo.postcodes.codes import postcode_key
from ras_desktop.geo.postcodes.columns import PostcodeColumns, find_columns
from ras_desktop.geo.postcodes.table import LONGEST_KEY, PostcodeTable
from ras_desktop.task import Task

_BATCH = 20_000
_LINES_FOR_HEADINGS = 10
_LONGEST_LINE = 100_000
_RECORD = np.dtype([("key", f"S{LONGEST_KEY}"), ("country", "u2"), ("latitude", "f4"), ("longitude", "f4")])
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, csv.Error)

TextLines = Iterator[str]


def _encoding(start: bytes) -> str:
    """Postcodes and numbers are ASCII, so apart from UTF-16 this matters only for the headings."""
    if start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        return "utf-16"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def _lines(file: IO[bytes]) -> TextLines:
    encoding = _encoding(file.read(1000))
    file.seek(0)
    text = io.TextIOWrapper(file, encoding, errors="replace")
    try:
        while line := text.readline(_LONGEST_LINE):
            yield line
    finally:
        with contextlib.suppress(ValueError):  # The file is its opener's to close.
            text.detach()


def _members_to_read(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """The tables of one folder. The ONS directory holds all its rows twice: whole, and area by area."""
    folders = defaultdict(list)
    for member in archive.infolist():
        name = PurePosixPath(member.filename)
        if name.suffix.lower() in (".csv", ".txt", ".tsv"):
            with archive.open(member) as file:
                if find_columns(list(itertools.islice(_lines(file), _LINES_FOR_HEADINGS))):
                    folders[name.parent].append(member)
    return max(folders.values(), key=lambda members: sum(m.file_size for m in members), default=[])


def _workbook_tables(file: IO[bytes]) -> Iterator[TextLines]:
    import openpyxl

    try:
        with contextlib.closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book:
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                yield ("\t".join("" if cell is None else str(cell) for cell in row) for row in sheet.values)
    except (KeyError, ValueError, SyntaxError) as error:
        raise zipfile.BadZipFile from error


def _tables(file: IO[bytes]) -> Iterator[TextLines]:
    start = file.read(2)
    file.seek(0)
    if start == b"\x1f\x8b":
        with gzip.open(file) as unpacked:
            yield _lines(unpacked)  # type: ignore[arg-type]
    elif start != b"PK":
        yield _lines(file)
    else:
        with zipfile.ZipFile(file) as archive:
            if "xl/workbook.xml" in archive.namelist():
                yield from _workbook_tables(file)
            for member in _members_to_read(archive):
                with archive.open(member) as unpacked_member:
                    yield _lines(unpacked_member)


def _degrees(cell: str) -> float:
    return float(cell.strip('" \n()').replace(",", "."))


def _records(lines: Iterable[str], at: PostcodeColumns, countries: dict[str, int]) -> NDArray[Any]:
    """The rows that have a postcode and a position. The ONS gives latitude 99.999999 to those without."""
    found = []
    for line in lines:
        cells = line.split(at.separator)
        if len(cells) != at.width and '"' in line:  # A separator between quotes. Splitting is quicker.
            cells = next(csv.reader([line], delimiter=at.separator))
        try:
            north, east = cells[at.latitude], cells[at.longitude]
            if at.latitude == at.longitude:
                north, east = north.split(",")
            latitude, longitude = _degrees(north), _degrees(east)
            key = postcode_key(cells[at.postcode].strip('"\n'))
            country = 0 if at.country is None else countries.setdefault(cells[at.country], len(countries))
        except (IndexError, ValueError):
            continue
        if (
            0 < len(key) <= LONGEST_KEY
            and abs(latitude) <= 90
            and abs(longitude) <= 180
            and (latitude or longitude)
        ):
            found.append((key, country % 2**16, latitude, longitude))
    return np.array(found, dtype=_RECORD)


def _table(records: NDArray[Any], name: str, stamp: str) -> PostcodeTable:
    """A postcode with several rows in one country, for its villages or houses, lies at their mean."""
    records = records[np.lexsort((records["country"], records["key"]))]
    keys, countries = records["key"], records["country"]
    firsts = np.flatnonzero(np.r_[True, (keys[1:] != keys[:-1]) | (countries[1:] != countries[:-1])])
    counts = np.diff(firsts, append=len(records))
    means = [
        np.add.reduceat(records[axis], firsts, dtype=float) / counts for axis in ("latitude", "longitude")
    ]
    return PostcodeTable(name, stamp, keys[firsts], np.stack(means, axis=1, dtype=np.float32))


def read_table(path: Path, stamp: str, task: Task) -> PostcodeTable:
    batches: list[NDArray[Any]] = []
    countries: dict[str, int] = {}
    try:
        with path.open("rb") as file:
            size = max(path.stat().st_size, 1)
            for lines in _tables(file):
                head = list(itertools.islice(lines, _LINES_FOR_HEADINGS))
                if columns := find_columns(head):
                    rows = itertools.chain(head[columns.first_row :], lines)
                    while batch := list(itertools.islice(rows, _BATCH)):
                        task.check()
                        task.report(file.tell() / size, "Reading the postcodes")
                        batches.append(_records(batch, columns, countries))
    except _DAMAGE as error:
        raise UserError(
            f"{path.name} is damaged or incomplete. Download it again, and let that finish."
        ) from error
    except RuntimeError as error:  # A password, or a kind of packing that Python lacks.
        raise UserError(
            f"{path.name} cannot be unpacked here. Unpack it, and choose its .csv file."
        ) from error
    if not any(map(len, batches)):
        raise UserError(
            f"{path.name} holds no postcodes with a position. A table needs the headings Postcode, Latitude "
            "and Longitude, in degrees; eastings and northings will not do. Or choose the ONS Postcode "
            "Directory or a GeoNames postal file, as downloaded."
        )
    records = np.concatenate(batches)
    batches.clear()
    return _table(records, path.name, stamp)
