"""Map file to addresses, travel times and road shapes, all offline. SciPy and osmium load on first use."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ras_desktop.geo.placing import place_on_map
    from ras_desktop.geo.region import RegionMap
    from ras_desktop.geo.stored.library import open_map, remember_map, remembered_map

__all__ = ["RegionMap", "open_map", "place_on_map", "remember_map", "remembered_map"]

_HOMES = {"RegionMap": "region", "place_on_map": "placing"}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(name)
    return getattr(importlib.import_module(f"{__name__}.{_HOMES.get(name, 'stored.library')}"), name)
