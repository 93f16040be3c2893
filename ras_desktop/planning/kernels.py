"""Gets the solver's kernels ready.

A bundle brings them along for common processors. Otherwise they are compiled once for each PC, in child
processes: those use all cores, leave the window free, and can be ended at any moment.
"""

import atexit
import contextlib
import gc
import importlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping
from pathlib import Path

import solver
from ras_desktop.errors import UserError
from ras_desktop.task import Task
from solver.windows_runtime import RUNTIME, runtime_is_missing

FLAG = "--prepare-kernels"  # A frozen program has no interpreter to start, so it starts itself with this.
PARTS = ("solver.team.api", "solver.warm_up")  # The `warm_up` of each uses all its kernels.

_SOLVER = Path(solver.__file__).resolve().parent
_KERNEL = re.compile(rb"^@\w*kernel", re.MULTILINE)
_POLL_SECONDS = 0.05
_FIRST_TIME = "Getting ready for this PC. This happens once and takes about a minute"

_turn = threading.Lock()
_loaded: set[str] = set()


def prepare(task: Task | None = None, *, every_method: bool = True) -> None:
    """Returns when planning can start at full speed. Any number of threads may ask.

    Without `every_method`, the one-carer methods are left to load if and when they are needed.
    """
    task = task or Task()
    for part in PARTS if every_method else PARTS[:1]:
        while part not in _loaded:
            task.check()
            task.report(None, "Getting ready")
            if _turn.acquire(timeout=_POLL_SECONDS):
                try:
                    _load(part, task)
                finally:
                    _turn.release()


def run_if_asked(arguments: list[str]) -> bool:
    """The child's side. An entry point calls this first, and ends if it returns True."""
    if len(arguments) != 2 or arguments[0] != FLAG or arguments[1] not in PARTS:
        return False
    gc.disable()  # Compiling makes much garbage, and this process ends straight after.
    from solver import kernel_files

    kernel_files.sources()  # Read now, so that an edit made meanwhile is not marked as ready.
    importlib.import_module(arguments[1]).warm_up()
    kernel_files.mark_ready(arguments[1])
    return True


def _load(part: str, task: Task) -> None:
    if part in _loaded:  # By the thread that had its turn before.
        return
    if not _loaded:
        if runtime_is_missing():
            raise UserError(
                f"Planning needs the file {RUNTIME}, which this PC lacks. Install RAS Desktop again, or "
                "ask for the Microsoft Visual C++ Redistributable (x64) to be installed."
            )
        # Only if no child can do it does loading compile in this process, which also shows what went wrong.
        with contextlib.suppress(OSError):
            _compile_what_is_missing(task)
    task.check()
    importlib.import_module(part).warm_up()
    _loaded.add(part)


def _compile_what_is_missing(task: Task) -> None:
    from solver import kernel_files  # It loads numba.

    missing = [part for part in PARTS if not kernel_files.is_ready(part)]
    if not missing:
        return
    task.report(0.0, _FIRST_TIME)
    if not kernel_files.write("writable", b""):
        os.environ["NUMBA_CACHE_DIR"] = for_this_run = tempfile.mkdtemp(prefix="ras-kernels-")
        atexit.register(shutil.rmtree, for_this_run, ignore_errors=True)

    def compiled() -> int:
        return sum(1 for _ in kernel_files.own_folder().glob(f"*/*{kernel_files.SUFFIX}"))

    before, kernels = compiled(), len(_KERNEL.findall(kernel_files.sources()))
    children: list[subprocess.Popen[bytes]] = []
    try:
        children.extend(start_child(part, os.environ) for part in missing)
        while any(child.poll() is None for child in children):
            task.check()
            task.report(min((compiled() - before) / kernels, 0.95), _FIRST_TIME)
            time.sleep(_POLL_SECONDS)
    finally:
        for child in children:
            child.kill()
            child.wait()


def start_child(
    part: str, environment: Mapping[str, str], errors: int | None = subprocess.DEVNULL
) -> subprocess.Popen[bytes]:
    """Starts a process that compiles the part into the cache, and marks it as ready."""
    module = [] if getattr(sys, "frozen", False) else ["-P", "-m", __name__]
    search_path = os.pathsep.join(filter(None, [str(_SOLVER.parent), environment.get("PYTHONPATH")]))
    return subprocess.Popen(
        [sys.executable, *module, FLAG, part],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=errors,
        env={**environment, "PYTHONPATH": search_path},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


if __name__ == "__main__":
    sys.exit(not run_if_asked(sys.argv[1:]))
