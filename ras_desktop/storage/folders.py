"""The one private folder that holds all that the program stores by itself."""

import contextlib
import os
from pathlib import Path

import platformdirs

from ras_desktop import APP_NAME


def data_folder(*parts: str) -> Path:
    """The user's own data folder or a folder in it. `RAS_DESKTOP_HOME` overrides it.

    It is created if need be. Where that fails, reading finds nothing and writing gives the reason.
    """
    # Not the roaming folder: Windows copies that one to a server.
    root = os.environ.get("RAS_DESKTOP_HOME") or platformdirs.user_data_dir(APP_NAME, appauthor=False)
    folders = [Path(root).absolute().joinpath(*parts[:depth]) for depth in range(len(parts) + 1)]
    with contextlib.suppress(OSError):
        for folder in folders:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folders[-1]
