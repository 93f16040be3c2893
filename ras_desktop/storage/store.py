"""Small versioned JSON files in the data folder: settings, mappings, corrections, templates."""

import json
from dataclasses import dataclass
from typing import Any

from ras_desktop.storage.atomic import write_atomically
from ras_desktop.storage.folders import data_folder


@dataclass(frozen=True)
class Store:
    """A dictionary on disk, as `{"version": 1, "entries": {...}}` in `<name>.json`."""

    name: str
    version: int = 1

    def read(self) -> dict[str, Any]:
        path = data_folder() / f"{self.name}.json"
        return json.loads(path.read_bytes())["entries"] if path.exists() else {}

    def update(self, changes: dict[str, Any]) -> None:
        """Changes only these entries, so that another window's stay. A value of None removes its entry."""
        entries = {key: value for key, value in (self.read() | changes).items() if value is not None}
        content = json.dumps({"version": self.version, "entries": entries}, indent=1)
        write_atomically(data_folder() / f"{self.name}.json", content.encode())
