"""Uses the bundle as a planner's PC would. Usage: check_bundle.py [FOLDER]

A copy runs from another folder, read-only, with no Python on the PATH, and never as root.
"""

import json
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from planning_check import check_planning, require, run_json
from window_check import check_window

_NOBODY = 65534
_LEFT_OUT = ("lkh", "LKH*", "*elkai*", "pyvrp*", "*Qt6Qml*", "*Qt6Quick*", "*Qt6Network*", "libreadline*")
_ALGORITHMS = ("lns", "paper-lns", "tsp", "mtsp", "msvf", "enumerate")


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


def check_bundle(installed: Path, home: Path) -> None:
    options = _planners_pc(home)
    ras, window = (installed / (name + ".exe" * (sys.platform == "win32")) for name in ("ras", "ras-desktop"))
    sample = installed / "_internal" / "ras_desktop" / "resources" / "sample" / "sample-day.xlsx"
    as_installed = _files(installed)
    require(
        not [file for pattern in _LEFT_OUT for file in installed.rglob(pattern)], "unused parts are left out"
    )
    notices = (installed / "THIRD-PARTY-NOTICES.txt").read_text(encoding="utf-8")
    require(all(name in notices for name in ("PySide6", "numba", "scipy")), "the notices name the libraries")

    for start in ("first", "second"):
        compiled, began = _files(home, "*.nb?"), time.monotonic()
        run_json([ras, "plan", sample, "--time-limit", "1", "--json"], options)
        print(
            f"The {start} plan, with a time limit of 1 s, took {time.monotonic() - began:.1f} s.", flush=True
        )
        options["cwd"] = installed.parent  # The cache must not depend on where the program starts.
    require(compiled, "the first start keeps what it compiled")
    check_planning(ras, sample, home, options)
    print("The sample plans on its map; the workbook and the PDF and Word letters export.", flush=True)
    print(check_window(window, home, options), flush=True)
    require(_files(home, "*.nb?") == compiled, "later starts compile nothing")
    _check_other_libraries(ras, home, options)
    require(not _files(home, "errors.log"), "no error is logged")
    require(_files(installed) == as_installed, "nothing is written in the install folder")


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
