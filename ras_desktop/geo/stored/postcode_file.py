"""The planner's postcode table on this PC. It is read once, and then serves every list."""

import zipfile
from functools import lru_cache
from pathlib import Path

import numpy as np

from ras_desktop.errors import UserError
from ras_desktop.geo.postcodes.table import PostcodeTable
from ras_desktop.storage.atomic import atomic_file
from ras_desktop.storage.folders import data_folder
from ras_desktop.storage.notices import notify
from ras_desktop.task import Task

VERSION = 1


def _stored() -> Path:
    return data_folder() / "postcodes" / "table.npz"


def _stamp(path: Path) -> str:
    status = path.stat()
    return f"{path.name} {status.st_size} {status.st_mtime_ns}"


def open_postcodes(file: Path | str, task: Task | None = None) -> PostcodeTable:
    """Reads a table of postcodes, unless it is the remembered one."""
    from ras_desktop.geo.postcodes.reading import read_table

    path = Path(file)
    try:
        known = remembered_postcodes()
        return (
            known if known and known.stamp == _stamp(path) else read_table(path, _stamp(path), task or Task())
        )
    except OSError as error:
        raise UserError(
            f"The table {path.name} could not be read: {error.strerror}. Choose it again."
        ) from error
    except MemoryError as error:
        raise UserError(
            f"{path.name} is too large for this PC's memory. Take that of one country."
        ) from error


def remember_postcodes(table: PostcodeTable) -> None:
    """Makes this the table for all lists. The downloaded file is no longer needed."""
    if table is not remembered_postcodes():
        data_folder("postcodes")
        with atomic_file(_stored(), private=True) as file:
            np.savez(
                file, version=VERSION, texts=[table.name, table.stamp], keys=table.keys, points=table.points
            )
        _load.cache_clear()


def remembered_postcodes() -> PostcodeTable | None:
    try:
        return _load(_stored(), _stamp(_stored()))
    except OSError:
        return None


@lru_cache(maxsize=1)
def _load(path: Path, _stamp: str) -> PostcodeTable | None:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            if arrays["version"] == VERSION:
                name, stamp = arrays["texts"].tolist()
                return PostcodeTable(name, stamp, arrays["keys"], arrays["points"])
    except (EOFError, ValueError, KeyError, NotImplementedError, zipfile.BadZipFile):
        pass
    notify(
        "The stored postcode table is damaged or belongs to a newer version, and is not used. Add it again."
    )
    return None
