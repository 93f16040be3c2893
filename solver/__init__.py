"""Routing and appointment scheduling under random travel and visit times.

The names in `__all__` are public, and the rest is internal. They load on first use, since numba is slow to
import.
"""

import importlib
from typing import TYPE_CHECKING, Any

from solver.windows_runtime import supply_runtime

if TYPE_CHECKING:
    from solver.algorithms import solve
    from solver.generator import generate_instance
    from solver.instance import Instance, read_instance
    from solver.schedule import evaluate, optimal_schedule

__all__ = ["Instance", "evaluate", "generate_instance", "optimal_schedule", "read_instance", "solve"]

_MODULES = {
    "Instance": "instance",
    "evaluate": "schedule",
    "generate_instance": "generator",
    "optimal_schedule": "schedule",
    "read_instance": "instance",
    "solve": "algorithms",
}

supply_runtime()


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'solver' has no attribute {name!r}")
    globals()[name] = value = getattr(importlib.import_module(f"solver.{_MODULES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
