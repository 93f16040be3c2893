"""The one private folder that holds all that the program stores by itself."""

import os
from pathlib import Path

import platformdirs

from ras_desktop import APP_NAME


def data_folder(*parts: str) -> Path:
    """The user's own data folder or a folder in it, created if need be. `RAS_DESKTOP_HOME` overrides it."""
    # Not the roaming folder: Windows copies that one to a server.
    root = os.environ.get("RAS_DESKTOP_HOME") or platformdirs.user_data_dir(APP_NAME, appauthor=False)
    folder = Path(root)
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    for part in parts:
        folder /= part
        folder.mkdir(mode=0o700, exist_ok=True)
    return folder
