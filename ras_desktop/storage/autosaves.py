"""Autosaved days. Each window has a slot of its own, and holds its lock for as long as it lives."""

import contextlib
import datetime
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ras_desktop.day import Week
from ras_desktop.storage.atomic import WriteError
from ras_desktop.storage.day_file import SUFFIX, read_document, write_document
from ras_desktop.storage.folders import data_folder
from ras_desktop.storage.locks import file_lock
from ras_desktop.storage.store import DAMAGED_SUFFIX

AUTOSAVE_FOLDER = "autosave"


@dataclass(frozen=True)
class Autosave:
    week: Week
    path: Path | None  # Where the planner last saved this day.


class AutosaveSlot:
    """The place of one autosave. `AutosaveSlot()` is a new and empty one."""

    def __init__(self, name: str | None = None) -> None:
        self.file = data_folder(AUTOSAVE_FOLDER) / f"{name or os.urandom(8).hex()}{SUFFIX}"
        self._lock = file_lock(self.file.with_suffix(".lock"))

    def claim(self) -> bool:
        """Takes the slot, unless another window has it or the folder cannot be written."""
        with contextlib.suppress(OSError):
            if not self._lock.is_locked:
                self._lock.acquire()
        return self._lock.is_locked

    def release(self) -> None:
        """Leaves whatever is in the slot to be recovered."""
        if self._lock.is_locked:
            self._lock.release()
            if not self.file.exists():
                with contextlib.suppress(OSError):
                    Path(self._lock.lock_file).unlink()

    def write(self, autosave: Autosave) -> None:
        """Raises `WriteError`."""
        folder = data_folder(AUTOSAVE_FOLDER)
        if not self.claim():
            raise WriteError(f"The folder {folder} is read-only, or its disk is full.")
        write_document(self.file, autosave.week, {"path": str(autosave.path or "")})

    def read(self) -> Autosave:
        """Raises `UserError`."""
        week, remarks = read_document(self.file)
        return Autosave(week, Path(str(remarks["path"])) if remarks.get("path") else None)

    def written_at(self) -> datetime.datetime:
        return datetime.datetime.fromtimestamp(_modified(self.file))

    def clear(self) -> None:
        with contextlib.suppress(OSError):
            self.file.unlink()

    def set_aside(self) -> None:
        """Keeps a damaged autosave, but where it is not offered again."""
        with contextlib.suppress(OSError):
            self.file.replace(self.file.with_suffix(DAMAGED_SUFFIX))


def abandoned_slots() -> Iterator[AutosaveSlot]:
    """The autosaves of windows that are gone, newest first. Each is claimed; the caller releases it."""
    for file in sorted(data_folder(AUTOSAVE_FOLDER).glob(f"*{SUFFIX}"), key=_modified, reverse=True):
        slot = AutosaveSlot(file.stem)
        if slot.claim() and file.exists():
            yield slot
        else:
            slot.release()


def _modified(file: Path) -> float:
    try:
        return file.stat().st_mtime
    except OSError:
        return 0.0
