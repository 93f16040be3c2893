"""Compiles the solver for common processors, so that a planner's first plan need not."""

import os
import shutil
import sys
from pathlib import Path

from ras_desktop.planning.kernels import PARTS, start_child
from solver.cache_folder import SHIPPED_KERNELS
from solver.processors import TARGETS, architecture, fitting_targets


def compile_kernels(folder: Path) -> tuple[str, str]:
    """Returns the kernels' folder and its place in the bundle, as PyInstaller lists data."""
    shutil.rmtree(folder, ignore_errors=True)
    for target in TARGETS:
        if architecture() not in target.architectures:
            continue
        if target not in fitting_targets():  # Kernels are found by running them.
            print(f"This processor cannot run code for {target.cpu}, so the bundle goes without it.")
            continue
        print(f"Compiling the solver for {target.cpu}.", flush=True)
        environment = os.environ | target.environment | {"NUMBA_CACHE_DIR": str(folder)}
        children = [start_child(part, environment, errors=None) for part in PARTS]
        if {child.wait() for child in children} != {0}:
            sys.exit(f"The solver does not compile for {target.cpu}.")
    (kernels,) = folder.iterdir()
    return str(kernels), f"solver/{SHIPPED_KERNELS.name}"
