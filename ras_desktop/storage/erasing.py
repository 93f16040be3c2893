"""Erases all that the program has stored by itself."""

import contextlib
import re
import shutil
from pathlib import Path

from ras_desktop.storage import store
from ras_desktop.storage.atomic import TEMPORARIES
from ras_desktop.storage.autosaves import AUTOSAVE_FOLDER
from ras_desktop.storage.folders import data_folder
from ras_desktop.storage.log import LOG_FOLDER

FOLDERS = (AUTOSAVE_FOLDER, LOG_FOLDER, "maps", "postcodes")

_STORE_START = re.compile(rb'\{\s*"version": \d+,\s*"entries"')


def erase_all() -> list[Path]:
    """Returns what could not be removed.

    Only our own files go, since `RAS_DESKTOP_HOME` may name a folder that holds others.
    """
    store.unwritten.clear()
    for path in _stored():
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path, ignore_errors=True)
        else:
            with contextlib.suppress(OSError):
                path.unlink()
    return _stored()


def _stored() -> list[Path]:
    """Without the locks, which are empty, and which open windows rely on."""
    root = data_folder()
    paths = [path for name in FOLDERS for path in (root / name).glob("*") if path.suffix.lower() != ".lock"]
    paths += [*root.glob(f"*.json.*{store.DAMAGED_SUFFIX}"), *root.glob(TEMPORARIES)]
    return paths + [path for path in root.glob("*.json") if _is_store(path)]


def _is_store(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return _STORE_START.match(file.read(100)) is not None
    except OSError:
        return False
