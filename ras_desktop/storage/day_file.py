"""The saved day or week: one file with lists, travel times, pins, promises and plans.

It is a ZIP archive, whose checksums reveal damage. `rasday.json` holds the version and all but the travel
times; `matrix-0`, `matrix-1`, ... hold those, as square tables of little-endian doubles. None of it is code.
"""

import hashlib
import json
import lzma
import math
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ras_desktop import APP_NAME, __version__
from ras_desktop.day import Day, Plan, PlannedDay, Week
from ras_desktop.errors import UserError
from ras_desktop.storage.atomic import atomic_file
from ras_desktop.storage.codec import Matrix, decode, encode
from ras_desktop.storage.copies import without_office_keys
from ras_desktop.storage.old_regulars import with_regulars_matched
from ras_desktop.storage.upgrades import document_from_1, document_from_2

SUFFIX = ".rasday"
VERSION = 3

# UPGRADES[n] turns the document of version n into that of version n + 1.
UPGRADES: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {1: document_from_1, 2: document_from_2}

_DOCUMENT = "rasday.json"
_ZIP_START = b"PK\x03\x04"
_FIRST_NAME_OFFSET = 30
_MAX_UNPACKED_BYTES = 2**30
_DOUBLE = np.dtype("<f8")

# What zipfile, its decompressors, json and the checks below raise on bytes that are not what we wrote.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    AttributeError,
    EOFError,
    LookupError,
    OSError,
    OverflowError,
    RuntimeError,
    TypeError,
    ValueError,
)


class NewerVersionError(UserError):
    """The file is sound, but this version of the program cannot read it."""


def is_day_file(path: Path) -> bool:
    """Whether the name or the first bytes say that this is a saved day. It may still be damaged."""
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        with path.open("rb") as file:
            return _starts_as_day(file.read(100))
    except OSError:
        return False


def fingerprint(path: Path) -> str | None:
    """A digest of the file's bytes, to tell later whether it has changed. None if it cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def save_week(path: Path, week: Week) -> None:
    """Raises `WriteError`, and then an earlier file is unharmed."""
    matrices: list[Matrix] = []
    # A plan for other visits cannot be shown, and must not make the day unreadable.
    days = (each if _belongs_to(each.day, each.plan) else PlannedDay(each.day) for each in week.days)
    document = {"version": VERSION, "program": __version__}
    document |= encode(without_office_keys(Week(tuple(days))), matrices)
    with (
        atomic_file(path) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(_DOCUMENT, json.dumps(document, allow_nan=False))
        for index, matrix in enumerate(matrices):
            archive.writestr(f"matrix-{index}", np.asarray(matrix, _DOUBLE).tobytes())


def load_week(path: Path) -> Week:
    """Raises `UserError`."""
    try:
        file = path.open("rb")
    except FileNotFoundError as error:
        raise UserError(f"{path.name} is not in {path.parent}. It may have been moved or renamed.") from error
    except OSError as error:
        raise UserError(
            f"{path.name} could not be opened ({error.strerror}). "
            "Check that you may read it, and that no other program is using it."
        ) from error
    with file:
        start = b""
        try:
            start = file.read(100)
            with zipfile.ZipFile(file) as archive:
                return _unpack(archive, path.name)
        except _DAMAGE as error:
            state = (
                "is damaged" if _starts_as_day(start) else f"is damaged, or is not a day saved by {APP_NAME}"
            )
            raise UserError(
                f"{path.name} {state}. Open an earlier copy of it, or open the client list and plan again."
            ) from error


def _starts_as_day(start: bytes) -> bool:
    return start.startswith(_ZIP_START) and start.startswith(_DOCUMENT.encode(), _FIRST_NAME_OFFSET)


def _unpack(archive: zipfile.ZipFile, name: str) -> Week:
    if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
        raise ValueError("larger than any day")
    document = json.loads(archive.read(_DOCUMENT))
    version = document["version"]
    if type(version) is not int or version < 1:
        raise ValueError("no version")
    if version > VERSION:
        raise NewerVersionError(
            f"{name} was saved by a newer version of {APP_NAME} than this one ({__version__}). "
            "Install the newer version to open it. The file has not been changed."
        )
    for old in range(version, VERSION):
        document = UPGRADES[old](document)
    matrices = [_square(archive.read(f"matrix-{index}")) for index in range(len(archive.namelist()) - 1)]
    week = decode(Week, {"days": document["days"]}, matrices)
    if not all(_matrices_fit(each.day) and _belongs_to(each.day, each.plan) for each in week.days):
        raise ValueError("the parts do not belong together")
    if version < 3:
        week = with_regulars_matched(week)
    return week


def _square(content: bytes) -> Matrix:
    values = np.frombuffer(content, _DOUBLE).astype(np.float64)
    size = math.isqrt(values.size)
    return values.reshape(size, size)


def _matrices_fit(day: Day) -> bool:
    roads = day.road_times
    return all(len(table.minutes) == len(table.names) for table in day.travel_tables) and (
        roads is None or all(len(minutes) == len(roads.points) for minutes in roads.minutes.values())
    )


def _belongs_to(day: Day, plan: Plan | None) -> bool:
    if plan is None:
        return True
    visits = {*plan.stop_by_visit, *(unplanned.visit_id for unplanned in plan.unplanned)}
    return visits <= day.visit_by_id.keys() and all(r.key in day.shifts for r in plan.routes)
