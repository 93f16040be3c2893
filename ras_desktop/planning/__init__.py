"""A day to the solver's problem, and the solver's answer to a plan.

The names below load on first use, which keeps numba off the path to the first window.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ras_desktop.planning.comparing import Comparison as Comparison
    from ras_desktop.planning.comparing import compare_methods as compare_methods
    from ras_desktop.planning.editing import refresh as refresh
    from ras_desktop.planning.kernels import prepare as prepare
    from ras_desktop.planning.moving import move_visit as move_visit
    from ras_desktop.planning.moving import other_stops as other_stops
    from ras_desktop.planning.moving import position_by_time as position_by_time
    from ras_desktop.planning.rules.places import missing_places as missing_places
    from ras_desktop.planning.searching import plan_day as plan_day
    from ras_desktop.planning.slots import Slot as Slot
    from ras_desktop.planning.slots import find_slots as find_slots
    from ras_desktop.planning.staffing import Staffing as Staffing
    from ras_desktop.planning.staffing import what_if as what_if

_NAMES = {
    "comparing": ("Comparison", "compare_methods"),
    "editing": ("refresh",),
    "kernels": ("prepare",),
    "moving": ("move_visit", "other_stops", "position_by_time"),
    "rules.places": ("missing_places",),
    "searching": ("plan_day",),
    "slots": ("Slot", "find_slots"),
    "staffing": ("Staffing", "what_if"),
}


def __getattr__(name: str) -> Any:
    for module, names in _NAMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(name)
