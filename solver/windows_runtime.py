"""Supplies msvcp140.dll, which numba needs on Windows. Neither its wheel, Python nor a fresh Windows has it.

Qt's wheels do. Theirs goes before the system's: a process gets one copy, and Qt may crash on an older one.
"""

import importlib.util
import os
import sys
from pathlib import Path

RUNTIME = "msvcp140.dll"


def supply_runtime() -> None:
    """Must come before numba is imported. It does not load Qt."""
    if sys.platform == "win32" and (package := importlib.util.find_spec("shiboken6")):
        for folder in package.submodule_search_locations or ():
            if Path(folder, RUNTIME).is_file():
                os.add_dll_directory(folder)


def runtime_is_missing() -> bool:
    if sys.platform == "win32":
        import ctypes

        try:
            ctypes.WinDLL(RUNTIME)
        except OSError:
            return True
    return False
