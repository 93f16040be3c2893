"""Map file to addresses, travel times and road shapes, all offline. SciPy and osmium load on first use."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ras_desktop.geo.placing import place_on_map, place_week
    from ras_desktop.geo.region import RegionMap
    from ras_desktop.geo.stored.library import open_map, remember_map, remembered_map
    from ras_desktop.geo.stored.postcode_file import open_postcodes, remember_postcodes

__all__ = [
    "RegionMap",
    "open_map",
    "open_postcodes",
    "place_on_map",
    "place_week",
    "remember_map",
    "remember_postcodes",
    "remembered_map",
]

_HOMES = {
    "RegionMap": "region",
    **dict.fromkeys(("place_on_map", "place_week"), "placing"),
    **dict.fromkeys(("open_map", "remember_map", "remembered_map"), "stored.library"),
    **dict.fromkeys(("open_postcodes", "remember_postcodes"), "stored.postcode_file"),
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
