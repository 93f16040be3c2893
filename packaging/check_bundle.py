"""Uses the bundle as a planner's PC would. Usage: check_bundle.py [FOLDER]

A copy runs from another folder, read-only, with no Python on the PATH, and never as root.
"""

import json
import os
import shutil
import sys
import tempfile
import time
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from planning_check import check_planning, require, run_json
from window_check import check_window

from solver.cache_folder import SHIPPED_KERNELS
from solver.kernel_files import SUFFIX
from solver.processors import fitting_targets
from solver.windows_runtime import RUNTIME

_NOBODY = 65534
_LEFT_OUT = (
    *("lkh", "lkh.exe", "lkh-*", "lkh[0-9]*", "*elkai*", "pyvrp*"),
    *("*qt6qml*", "*qt6quick*", "*qt6network*", "libreadline*"),
)
_NOTICED = ("PySide6", "numba", "scipy", "icalendar", "tzdata")
_FIRST_PLAN = ("plan", "--sample", "--time-limit", "1", "--json")
_ALGORITHMS = ("lns", "paper-lns", "tsp", "mtsp", "msvf", "enumerate")


def forbidden_files(folder: Path) -> list[Path]:
    """Case is ignored on every system, so that each gives the answer that Windows would."""
    return [
        path for path in folder.rglob("*") if any(fnmatchcase(path.name.lower(), name) for name in _LEFT_OUT)
    ]


def _planners_pc(home: Path) -> dict[str, Any]:
    """Options for `subprocess`."""
    home.mkdir()
    if sys.platform == "win32":
        env = {name: os.environ[name] for name in ("SYSTEMROOT", "WINDIR", "USERPROFILE", "TEMP", "TMP")}
        env |= {"RAS_DESKTOP_HOME": str(home / "data"), "NUMBA_CACHE_DIR": str(home / "cache")}
    else:
        env = {"HOME": str(home), "LANG": "C.UTF-8"}
    options: dict[str, Any] = {"cwd": home, "env": env | {"PATH": str(home / "nothing")}}
    if sys.platform != "win32" and os.geteuid() == 0:
        os.chown(home, _NOBODY, _NOBODY)
        options |= {"user": _NOBODY, "group": _NOBODY, "extra_groups": []}
    return options


def _files(folder: Path, pattern: str = "*") -> dict[Path, int]:
    return {file: file.lstat().st_mtime_ns for file in folder.rglob(pattern) if not file.is_dir()}


def _set_writable(folder: Path, writable: bool) -> None:
    for path in (folder, *folder.rglob("*")):
        if not path.is_symlink():
            path.chmod(0o755 if writable else 0o555)


def _check_other_libraries(ras: Path, home: Path, options: dict[str, Any]) -> None:
    """These load late, so only using them shows that they were bundled."""
    clients = home / "list.csv"
    rows = ["Client;Duration (min);Latitude;Longitude", "Zoë Müller;30;52,10;5,10", "René;20;52,11;5,11"]
    clients.write_text("\n".join(rows), encoding="cp1252")
    visits = run_json([ras, "check", clients, "--json"], options)["visits"]
    require([visit["client"] for visit in visits] == ["Zoë Müller", "René"], "a CSV file is read")
    instance = home / "instance.json"
    distances = [[10 * abs(i - j) for i in range(5)] for j in range(5)]
    times = {"distances": distances, "distances_scv": 0.2, "service": [0, 30, 20, 45, 30], "service_scv": 0.5}
    instance.write_text(json.dumps(times), encoding="utf-8")
    for algorithm in _ALGORITHMS:
        answer = run_json([ras, "solve", instance, "--algorithm", algorithm, "--time-limit", "0.2"], options)
        require(sorted(answer["tour"]) == [1, 2, 3, 4], f"{algorithm} gives a tour")


def _check_shipped_kernels(ras: Path, home: Path, options: dict[str, Any]) -> None:
    """As the program chooses them, and then as each older processor would get them."""
    kernels = ras.parent / "_internal" / "solver" / SHIPPED_KERNELS.name
    shipped = [target for target in fitting_targets() if any(kernels.glob(f"{target.cpu}-*"))]
    choices = {"this PC": {}} | {target.cpu: target.environment for target in shipped[1:]}
    for processor, environment in choices.items():
        began = time.monotonic()
        run_json([ras, *_FIRST_PLAN], options | {"env": options["env"] | environment})
        seconds = time.monotonic() - began
        require(not _cache(home), f"the first plan for {processor} compiles nothing")
        print(f"The first plan for {processor}, with a limit of 1 s, took {seconds:.1f} s.", flush=True)


def _check_compiling(ras: Path, home: Path, options: dict[str, Any]) -> None:
    """Takes some kernels away. That is quicker than a processor that none fit, and goes the same way."""
    _set_writable(ras.parent, True)
    for folder in ras.parent.glob(f"_internal/solver/{SHIPPED_KERNELS.name}/*/solver.search.tsp-*"):
        shutil.rmtree(folder)
    run_json([ras, *_FIRST_PLAN], options)
    compiled = _cache(home)
    require(any(file.name.endswith(SUFFIX) for file in compiled), "missing kernels are compiled and kept")
    require(any(file.name.startswith("ready-") for file in compiled), "a child process compiles them")
    run_json([ras, *_FIRST_PLAN], options | {"cwd": ras.parent})
    require(_cache(home) == compiled, "a later start, from another folder, compiles nothing")


def _cache(home: Path) -> dict[Path, int]:
    return _files(home, "kernels/**/*")


def check_bundle(installed: Path, home: Path) -> None:
    options = _planners_pc(home)
    ras, window = (installed / (name + ".exe" * (sys.platform == "win32")) for name in ("ras", "ras-desktop"))
    as_installed = _files(installed)
    forbidden = forbidden_files(installed)
    require(not forbidden, f"unused parts are left out: {forbidden}")
    notices = (installed / "THIRD-PARTY-NOTICES.txt").read_text(encoding="utf-8")
    require(all(name in notices for name in _NOTICED), "the notices name the libraries")
    require(any(installed.glob("_internal/tzdata/zoneinfo/Europe/*")), "the time zones are there")
    if sys.platform == "win32":  # The PC that builds has its own copy, which would hide the lack.
        require(any(installed.glob(f"_internal/shiboken6/{RUNTIME}")), f"{RUNTIME} is there for numba")

    _check_shipped_kernels(ras, home, options)
    clients = check_planning(ras, home, options)
    print("The sample plans on its map; the workbook and the PDF and Word letters export.", flush=True)
    print(check_window(window, home, clients, options), flush=True)
    _check_other_libraries(ras, home, options)
    require(not _cache(home), f"every kernel in use was shipped: {[file.name for file in _cache(home)]}")
    require(_files(installed) == as_installed, "nothing is written in the install folder")
    _check_compiling(ras, home, options)
    require(not _files(home, "errors.log"), "no error is logged")


def main(folder: str = "dist/ras-desktop") -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        scratch = Path(name).resolve()
        scratch.chmod(0o755)
        installed = shutil.copytree(folder, scratch / "Program fïles", symlinks=True)
        _set_writable(installed, False)
        try:
            check_bundle(installed, scratch / "Zoë")
        finally:
            _set_writable(installed, True)
    size = sum(file.lstat().st_size for file in _files(Path(folder)))
    print(f"{folder} passed its checks, and takes {size / 1e6:.0f} MB.")


if __name__ == "__main__":
    main(*sys.argv[1:])
