"""Asks where an export goes, and writes it beside the window."""

from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from ras_desktop.day import Week
from ras_desktop.day.words import counted
from ras_desktop.errors import Cancelled, UserError
from ras_desktop.exporting.names import file_names
from ras_desktop.storage.atomic import WriteError
from ras_desktop.task import Task
from ras_desktop.ui.messages import ask, choose_folder, save_with_retry, warn
from ras_desktop.ui.worker import run_with_progress

Write = Callable[[Path, Task], object]

_KINDS = {".xlsx": "Excel workbook", ".pdf": "PDF", ".docx": "Word document"}
_TRY_AGAIN, _ELSEWHERE, _REPLACE = "Try again", "Choose another folder…", "Replace"


def save_file(
    parent: QWidget | None, title: str, week: Week, what: str, suffix: str, write: Write
) -> Path | None:
    (name,) = file_names(week, [what if any(week.dates) else f"{week.days[0].day.name[:40]} {what}"], suffix)
    return save_with_retry(
        parent,
        title,
        name,
        f"{_KINDS[suffix]} (*{suffix})",
        partial(_write, parent, title, write),
    )


def save_in_folder(parent: QWidget | None, title: str, names: Collection[str], write: Write) -> Path | None:
    """For an export of many files. No file dialog asks about replacing those, so this does."""
    while folder := choose_folder(parent, f"{title}: choose a folder for {counted(len(names), 'file')}"):
        answer: str | None = _REPLACE
        if there := [name for name in names if _exists(folder / name)]:
            which = there[0] if len(there) == 1 else f"{len(there)} of these files, such as {there[0]}"
            answer = ask(parent, title, f"This folder already has {which}.", _REPLACE, _ELSEWHERE)
        while answer in (_REPLACE, _TRY_AGAIN):
            try:
                _write(parent, title, write, folder)
            except WriteError as error:
                answer = ask(parent, title, str(error), _TRY_AGAIN, _ELSEWHERE)
            except UserError as error:
                warn(parent, title, str(error))
                return None
            except Cancelled:
                return None
            else:
                return folder
        if answer is None:
            break
    return None


def _write(parent: QWidget | None, title: str, write: Write, path: Path) -> None:
    """A Cancel that comes when all is written comes too late: what is in the file must be recorded."""
    finished = []
    try:
        run_with_progress(parent, title, lambda task: finished.append(write(path, task)))
    except Cancelled:
        if not finished:
            raise


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:  # The write will fail too, and say why.
        return False
