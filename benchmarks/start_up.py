"""What `ras plan` takes beyond its time limit, the first time and later: `python -m benchmarks.start_up`.

Linux and macOS only.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from benchmarks.reporting import print_table
from tests.builders import small_day, write_list

TIME_LIMIT = 1.0
REPEATS = 5


def run(folder: Path, *arguments: object) -> tuple[float, float]:
    """Seconds, and the megabytes of the largest process."""
    environment = os.environ | {"RAS_DESKTOP_HOME": str(folder), "NUMBA_CACHE_DIR": str(folder)}
    began = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    child = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise SystemExit(f"{' '.join(command)} failed")
    return time.perf_counter() - began, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        team, alone = small_day(15, 3), small_day(15, 1)
        free = tuple(replace(v, client=f"Client {v.id}", earliest=None, latest=None) for v in alone.visits)
        write_list(folder / "team.xlsx", team)
        write_list(folder / "alone.xlsx", replace(alone, visits=free))

        def plan(list_name: str) -> tuple[float, float]:
            options = ("--out", folder / "plan.xlsx", "--time-limit", TIME_LIMIT)
            seconds, megabytes = run(folder, "-m", "ras_desktop.cli", "plan", folder / list_name, *options)
            return seconds - TIME_LIMIT, megabytes

        runs = {
            "First ever, compiling": [plan("team.xlsx")],
            "15 visits, 3 carers, windows": [plan("team.xlsx") for _ in range(REPEATS)],
            "15 visits, 1 carer, no windows": [plan("alone.xlsx") for _ in range(REPEATS)],
            "Beside it: importing numba and openpyxl": [
                run(folder, "-c", "import numba, openpyxl") for _ in range(REPEATS)
            ],
        }
    rows = [
        (title, f"{statistics.median(s for s, _ in results):.2f}", f"{max(m for _, m in results):.0f}")
        for title, results in runs.items()
    ]
    print_table(("`ras plan --out`", "Seconds beyond the limit, median", "MB"), rows)


if __name__ == "__main__":
    main()
