"""The log of unexpected errors.

A message, a variable or the name of a planner's file may hold a client's name. So the log takes only what is
fixed in the program: the types of the exceptions, and module, function and line of each call.
"""

import contextlib
import datetime
import os
import platform
import traceback
from collections.abc import Iterator
from pathlib import Path

from ras_desktop import APP_NAME, __version__
from ras_desktop.storage.folders import data_folder

LOG_FOLDER = "logs"

_FORMAT_VERSION = 1
_MAX_BYTES = 500_000
_MAX_CALLS = 60


def log_exception(error: BaseException) -> Path:
    """Adds the error to the log, and returns the log's path. Never raises: that file may then be missing."""
    path = data_folder(LOG_FOLDER) / "errors.log"
    with contextlib.suppress(OSError):
        if path.stat().st_size > _MAX_BYTES:
            path.replace(path.with_name("errors-older.log"))
    with (
        contextlib.suppress(OSError),
        open(path, "a", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as file,
    ):
        file.write(f"{describe(error)}\n\n")
    return path


def describe(error: BaseException) -> str:
    """The log's entry for this error."""
    moment = datetime.datetime.now().astimezone().isoformat(timespec="seconds")
    system = f"Python {platform.python_version()}, {platform.system()} {platform.release()}"
    heading = f"{moment}  {APP_NAME} {__version__}, {system}, log format {_FORMAT_VERSION}"
    return "\n".join((heading, *_lines(error, "", set())))


def _lines(error: BaseException, prefix: str, seen: set[int]) -> Iterator[str]:
    if id(error) in seen:
        return
    seen.add(id(error))
    number = f" (errno {error.errno})" if isinstance(error, OSError) and isinstance(error.errno, int) else ""
    yield f"{prefix}{type(error).__module__}.{type(error).__qualname__}{number}"
    for frame, line in list(traceback.walk_tb(error.__traceback__))[-_MAX_CALLS:]:
        # The module, not its file: the path to that holds the user's name.
        yield f"  {frame.f_globals.get('__name__')}, line {line}, in {frame.f_code.co_qualname}"
    if isinstance(error, BaseExceptionGroup):
        for member in error.exceptions:
            yield from _lines(member, "Includes ", seen)
    if (cause := error.__cause__ or error.__context__) is not None:
        yield from _lines(cause, "Caused by ", seen)
