"""Which office this PC works with."""

import itertools
import os
from pathlib import Path

from ras_desktop.storage.folders import data_folder
from ras_desktop.storage.office_file import SUFFIX
from ras_desktop.storage.store import Store

_STORE = Store("current-office")


def own_path() -> Path:
    """Where the first list makes the office."""
    return data_folder() / f"Office{SUFFIX}"


def current_path() -> Path | None:
    """None until there is an office. One that was chosen counts even while its drive is away."""
    chosen = _STORE.read().get("path")
    if isinstance(chosen, str):
        return Path(chosen)
    return own_path() if os.path.lexists(own_path()) else None


def make_current(path: Path) -> None:
    chosen = None if path == own_path() else str(path.absolute())
    if chosen != _STORE.read().get("path"):
        _STORE.update({"path": chosen})


def free_path() -> Path:
    """In the data folder, for a further office."""
    others = (data_folder() / f"Office {number}{SUFFIX}" for number in itertools.count(2))
    return next(path for path in itertools.chain([own_path()], others) if not os.path.lexists(path))


def offices_here() -> list[Path]:
    return sorted(data_folder().glob(f"*{SUFFIX}"))


def has_earlier_stores() -> bool:
    """Whether a release without an office record has left anything to take over."""
    names = ("office", "regulars", "past-visits", "calendars")
    return any((data_folder() / f"{name}.json").is_file() for name in names) or bool(autosaves())


def autosaves() -> list[Path]:
    return list((data_folder() / "autosave").glob("*.rasday"))
