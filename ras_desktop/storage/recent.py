"""The lists and saved days that were opened last."""

import os
import time
from pathlib import Path
from typing import Any

from ras_desktop.storage.store import Store

MAX_RECENT = 10

# An entry a file, with the time of its last use, so that two windows add to the list and do not replace it.
_STORE = Store("recent-files")


def recent_files() -> list[Path]:
    """Newest first. Whether they still exist is not asked: a network drive that is away answers slowly."""
    return [Path(name) for name in _newest_first(_STORE.read())[:MAX_RECENT]]


def add_recent(path: Path) -> None:
    entries = _STORE.read()
    names = _newest_first(entries)
    # Later than all others, also on a coarse clock or one that was set back.
    moment = max(time.time_ns(), entries[names[0]] + 1 if names else 0)
    path = _absolute(path)
    kept = [name for name in names if Path(name) != path][: MAX_RECENT - 1]
    _STORE.update({name: None for name in entries if name not in kept} | {str(path): moment})


def remove_recent(path: Path) -> None:
    _STORE.update({str(_absolute(path)): None})


def _absolute(path: Path) -> Path:
    return Path(os.path.normpath(path.absolute()))


def _newest_first(entries: dict[str, Any]) -> list[str]:
    return sorted((name for name in entries if isinstance(entries[name], int)), key=lambda n: -entries[n])
