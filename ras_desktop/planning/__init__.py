"""A day to the solver's problem, and the solver's answer to a plan.

The names below load on first use, which keeps numba off the path to the first window.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ras_desktop.planning.comparing import Comparison, compare_methods
    from ras_desktop.planning.editing import move_visit, refresh
    from ras_desktop.planning.kernels import prepare
    from ras_desktop.planning.places import missing_places
    from ras_desktop.planning.searching import plan_day
    from ras_desktop.planning.slots import Slot, find_slots
    from ras_desktop.planning.staffing import Staffing, what_if

__all__ = [
    "Comparison",
    "Slot",
    "Staffing",
    "compare_methods",
    "find_slots",
    "missing_places",
    "move_visit",
    "plan_day",
    "prepare",
    "refresh",
    "what_if",
]

_MODULES = {
    "Comparison": "comparing",
    "Slot": "slots",
    "Staffing": "staffing",
    "compare_methods": "comparing",
    "find_slots": "slots",
    "missing_places": "places",
    "move_visit": "editing",
    "plan_day": "searching",
    "prepare": "kernels",
    "refresh": "editing",
    "what_if": "staffing",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(name)
    return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)
