"""Gets the solver's kernels ready.

They are compiled once for each PC, in child processes: those use all cores, leave the window free, and can be
ended at any moment. Afterwards they load from the cache.
"""

import contextlib
import gc
import hashlib
import importlib
import importlib.metadata
import os
import re
import subprocess
import sys
import threading
import time
from pathlib import Path

import solver
from ras_desktop.task import Task
from solver.cache_folder import cache_folder

FLAG = "--prepare-kernels"  # A frozen program has no interpreter to start, so it starts itself with this.

_PARTS = ("solver.team.api", "solver.warm_up")
_SOLVER = Path(solver.__file__).resolve().parent
_KERNEL = re.compile(rb"^@\w*kernel", re.MULTILINE)
_POLL_SECONDS = 0.05
_FIRST_TIME = "Getting ready for this PC. This happens once and takes about half a minute"

_turn = threading.Lock()
_loaded: set[str] = set()


def prepare(task: Task | None = None, *, every_method: bool = True) -> None:
    """Returns when planning can start at full speed. Any number of threads may ask.

    Without `every_method`, the one-carer methods are left to load if and when they are needed.
    """
    task = task or Task()
    for part in _PARTS if every_method else _PARTS[:1]:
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
    if len(arguments) != 2 or arguments[0] != FLAG or arguments[1] not in _PARTS:
        return False
    gc.disable()  # Compiling makes much garbage, and this process ends straight after.
    importlib.import_module(arguments[1]).warm_up()
    return True


def _load(part: str, task: Task) -> None:
    if part in _loaded:  # By the thread that had its turn before.
        return
    if not _loaded:
        _compile_if_new(task)
    task.check()
    importlib.import_module(part).warm_up()
    _loaded.add(part)


def _compile_if_new(task: Task) -> None:
    sources = [path.read_bytes() for path in sorted(_SOLVER.rglob("*.py"))]
    versions = f"{sys.version} {importlib.metadata.version('numba')}".encode()
    marker = cache_folder() / f"ready-{hashlib.sha256(b''.join([versions, *sources])).hexdigest()[:12]}"
    # If there is no cache to write or no child to be had, loading compiles the kernels in this process.
    with contextlib.suppress(OSError):
        if not marker.exists():
            task.report(0.0, _FIRST_TIME)
            marker.parent.mkdir(parents=True, exist_ok=True)
            if _compile(task, len(_KERNEL.findall(b"".join(sources)))):
                marker.touch()


def _compile(task: Task, kernels: int) -> bool:
    before = _cached()
    children: list[subprocess.Popen[bytes]] = []
    try:
        children.extend(map(_start_child, _PARTS))
        while any(child.poll() is None for child in children):
            task.check()
            task.report(min((_cached() - before) / kernels, 0.95), _FIRST_TIME)
            time.sleep(_POLL_SECONDS)
        return all(child.returncode == 0 for child in children)
    finally:
        for child in children:
            child.kill()
            child.wait()


def _cached() -> int:
    return sum(1 for _ in cache_folder().glob("*/*.nbi"))


def _start_child(part: str) -> subprocess.Popen[bytes]:
    module = [] if getattr(sys, "frozen", False) else ["-P", "-m", __name__]
    search_path = os.pathsep.join(filter(None, [str(_SOLVER.parent), os.environ.get("PYTHONPATH")]))
    return subprocess.Popen(
        [sys.executable, *module, FLAG, part],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": search_path},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


if __name__ == "__main__":
    sys.exit(not run_if_asked(sys.argv[1:]))
