"""The stored form of a prepared map: named NumPy arrays in one .npz file, which runs no code on opening."""

import json
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ras_desktop.geo.region import RegionMap
from ras_desktop.storage.atomic import atomic_file

VERSION = 2  # Goes up when the arrays or the road rules change, so that maps are prepared again.


def _arrays(value: Any, name: str) -> Iterator[tuple[str, Any]]:
    if is_dataclass(value):
        for field in fields(value):
            yield from _arrays(getattr(value, field.name), f"{name}.{field.name}")
    elif isinstance(value, np.ndarray):
        yield name, value
    else:
        yield name, np.frombuffer(json.dumps(value).encode(), dtype=np.uint8)


def _rebuilt(kind: Any, name: str, arrays: Mapping[str, Any]) -> Any:
    if isinstance(kind, type) and is_dataclass(kind):
        return kind(*(_rebuilt(field.type, f"{name}.{field.name}", arrays) for field in fields(kind)))
    if kind in (str, tuple[str, ...]):
        return kind(json.loads(arrays[name].tobytes()))
    return arrays[name]


def save_map(path: Path, region: RegionMap) -> None:
    with atomic_file(path, private=True) as file:
        np.savez(file, version=VERSION, **dict(_arrays(region, "map")))


def load_map(path: Path, oldest: int = VERSION) -> RegionMap | None:
    """None if the file is missing, damaged, newer than this program or older than `oldest`."""
    try:
        # Read whole, not mapped: Windows cannot erase or replace a mapped file.
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            if not oldest <= stored["version"] <= VERSION:
                return None
            arrays = dict(stored)
        # Version 1 has only the names of houses without a number, in the place of that number.
        arrays.setdefault("map.gazetteer.house_names", arrays["map.gazetteer.numbers"])
        return _rebuilt(RegionMap, "map", arrays)
    except (OSError, EOFError, ValueError, KeyError, NotImplementedError, zipfile.BadZipFile):
        return None
