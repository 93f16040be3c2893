"""Writes a file completely or not at all."""

import contextlib
import os
import tempfile
from pathlib import Path

from ras_desktop.errors import UserError


class WriteError(UserError):
    """The file was not written, and any earlier version is unharmed. Another try may succeed."""


def write_atomically(path: Path, content: bytes) -> None:
    temporary = None
    try:
        with tempfile.NamedTemporaryFile(
            dir=path.parent, prefix=".ras-", suffix=".tmp", delete=False
        ) as file:
            temporary = Path(file.name)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        raise WriteError(f"{path.name} could not be written: {error.strerror}.") from error
    finally:
        if temporary:
            with contextlib.suppress(OSError):
                temporary.unlink(missing_ok=True)
