"""Erases all that the program has stored by itself."""

import contextlib
import re
import shutil
from pathlib import Path

from ras_desktop.storage import office_file, store
from ras_desktop.storage.atomic import TEMPORARIES
from ras_desktop.storage.folders import data_folder
from ras_desktop.storage.log import LOG_FOLDER
from ras_desktop.storage.office_file.paths import offices_in, unreadable

RECOVERED_FOLDER = "recovered"  # For unsaved work of earlier versions that no office could take.

# Both hold the names that earlier versions used, too: their files may still be there.
FOLDERS = ("autosave", LOG_FOLDER, "maps", "postcodes", RECOVERED_FOLDER)
STORES = (
    "address-corrections",
    "address-spellings",
    "calendars",
    "current-office",
    "folders",
    "layouts",
    "letters",
    "map",
    "office",
    "past-visits",
    "recent-files",
    "regulars",
    "window",
)

_STORE_START = re.compile(rb'\{\s*"version": \d+,\s*"entries"')


def erase_all() -> list[Path]:
    """Returns what could not be removed. Close the office first: Windows cannot delete an open file.

    Only our own files go, since `RAS_DESKTOP_HOME` may name a folder that holds others.
    """
    root = data_folder()
    store.unwritten.clear()
    for path in _stored(root):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path, ignore_errors=True)
        else:
            with contextlib.suppress(OSError):
                path.unlink()
    left = _stored(root)
    for office in offices_in(root):
        left += office_file.remove(office)
    return left + unreadable(root, *(root / name for name in FOLDERS))


def _stored(root: Path) -> list[Path]:
    """Without the locks, which are empty, and which open windows rely on."""
    paths = [path for name in FOLDERS for path in (root / name).glob("*") if path.suffix.lower() != ".lock"]
    paths += [*root.glob(f"*.json.*{store.DAMAGED_SUFFIX}"), *root.glob(TEMPORARIES)]
    return paths + [path for path in root.glob("*.json") if _is_store(path)]


def _is_store(path: Path) -> bool:
    """By its name, whatever has become of its content. One of a newer version is known by how it starts."""
    if path.stem in STORES:
        return not path.is_dir()
    try:
        with path.open("rb") as file:
            return _STORE_START.match(file.read(100)) is not None
    except OSError:
        return False
