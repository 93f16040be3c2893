"""The prepared maps on this PC, and which of them is the planner's.

`map_file` loads SciPy, so it is imported only once there is a map to open.
"""

import contextlib
import hashlib
import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ras_desktop.errors import Cancelled, UserError
from ras_desktop.storage.atomic import WriteError
from ras_desktop.storage.folders import data_folder
from ras_desktop.storage.store import Store
from ras_desktop.task import Task

if TYPE_CHECKING:
    from ras_desktop.geo.region import RegionMap

_CHOICE = Store("map")
_SPARE_MAPS = 3
_SAMPLE_BYTES = 1 << 20


def _key(path: Path) -> str:
    """From the size and both ends of the file. It is compressed, so any edit shows there."""
    with path.open("rb") as file:
        head, size = file.read(_SAMPLE_BYTES), file.seek(0, os.SEEK_END)
        file.seek(max(0, size - _SAMPLE_BYTES))
        return hashlib.sha256(b"%d %b %b" % (size, head, file.read())).hexdigest()[:24]


def _stored(key: str) -> Path:
    return data_folder("maps") / f"{key}.npz"


def _drop_old_maps() -> None:
    chosen = _CHOICE.read().get("key")
    with contextlib.suppress(OSError):
        spare = [path for path in data_folder("maps").glob("*.npz") if path.stem != chosen]
        for path in sorted(spare, key=lambda path: path.stat().st_mtime)[:-_SPARE_MAPS]:
            path.unlink()


def open_map(pbf: Path | str, task: Task | None = None) -> "RegionMap":
    """Prepares an .osm.pbf file, or opens what was prepared from it before."""
    from ras_desktop.geo.stored.map_file import load_map, save_map

    path, task = Path(pbf), task or Task()
    try:
        key = _key(path)
        task.report(None, "Opening the map")
        if region := load_map(_stored(key)):
            return replace(region, name=path.name, source=str(path.resolve()))
        from ras_desktop.geo.extracting.preparing import prepare

        region = prepare(path, key, task)
    except OSError as error:
        raise UserError(
            f"The map {path.name} could not be read: {error.strerror}. Choose it again."
        ) from error
    except MemoryError as error:
        raise UserError(
            f"{path.name} is too large for this PC's memory. Download a smaller region."
        ) from error
    task.report(1.0, "Storing the map")
    with contextlib.suppress(WriteError):  # The map still serves today. `remember_map` reports the fault.
        save_map(_stored(key), region)
    _drop_old_maps()
    return region


def remember_map(region: "RegionMap") -> None:
    """Makes this the map for all days. The downloaded file is no longer needed."""
    from ras_desktop.geo.stored.map_file import save_map

    if not _stored(region.key).exists():
        save_map(_stored(region.key), region)
    _CHOICE.update({"key": region.key, "source": region.source})


def remembered_map(task: Task | None = None) -> "RegionMap | None":
    """The planner's map. If its stored form is damaged or outdated, it is prepared again from the download.

    An outdated one serves on where the download is gone, or the planner will not wait.
    """
    choice = _CHOICE.read()
    key, source = choice.get("key"), choice.get("source")
    if not (isinstance(key, str) and key.isalnum() and isinstance(source, str)):
        return None
    from ras_desktop.geo.stored.map_file import load_map

    if region := load_map(_stored(key)):
        return region
    with contextlib.suppress(UserError, Cancelled):
        region = open_map(source, task)
        remember_map(region)
    return region or load_map(_stored(key), oldest=1)
