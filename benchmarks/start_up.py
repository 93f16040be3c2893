"""How long `ras plan --out` takes with a search of one second, the first time on a PC and later.

The programs that are compared take turns. Linux and macOS only.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.reporting import print_table
from tests.builders import altered, small_day, write_list

TIME_LIMIT = 1.0
HERE = Path(__file__).resolve().parent.parent


@dataclass(frozen=True, kw_only=True)
class Measurement:
    seconds: float
    cpu_seconds: float  # Of all its processes.
    megabytes: float  # Of the largest.


def plan(program: Path, home: Path, clients: Path) -> Measurement:
    """`program` is a bundle, or a checkout that runs on this Python's libraries."""
    environment = os.environ | {"RAS_DESKTOP_HOME": str(home / "data"), "NUMBA_CACHE_DIR": str(home)}
    if _is_bundle(program):
        command = [str(program / "ras")]
    else:
        command = [sys.executable, "-P", "-m", "ras_desktop.cli"]
        environment["PYTHONPATH"] = str(program)
    command += ["plan", str(clients), "--out", str(home / "plan.xlsx"), "--time-limit", str(TIME_LIMIT)]
    began = time.perf_counter()
    child = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise SystemExit(f"{' '.join(command)} failed for {program}")
    return Measurement(
        seconds=time.perf_counter() - began,
        cpu_seconds=usage.ru_utime + usage.ru_stime,
        megabytes=usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3),
    )


def _is_bundle(program: Path) -> bool:
    return (program / "ras").is_file()


def _program(text: str) -> Path:
    folder = Path(text).resolve()
    if not (_is_bundle(folder) or (folder / "ras_desktop").is_dir()):
        raise argparse.ArgumentTypeError(f"{text} is neither a bundle nor a checkout")
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.start_up", description=__doc__)
    parser.add_argument(
        "programs",
        nargs="*",
        type=_program,
        metavar="FOLDER",
        help="bundles or checkouts (default: this one)",
    )
    parser.add_argument("--repeats", type=int, default=5, help="of the later plans")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        team, alone = small_day(15, 3), small_day(15, 1)
        free = tuple(altered(v, client=f"Client {v.id}", earliest=None, latest=None) for v in alone.visits)
        write_list(folder / "team.xlsx", team)
        write_list(folder / "alone.xlsx", replace(alone, visits=free))
        plans = [
            ("The first ever, 3 carers", "team.xlsx"),
            *[("Later, 3 carers with windows", "team.xlsx")] * arguments.repeats,
            *[("Later, 1 carer without windows", "alone.xlsx")] * arguments.repeats,
        ]
        results: dict[tuple[str, Path], list[Measurement]] = {}
        for title, clients in plans:
            for number, program in enumerate(arguments.programs or [HERE]):
                home = folder / f"home-{number}"
                home.mkdir(exist_ok=True)
                results.setdefault((title, program), []).append(plan(program, home, folder / clients))
    rows = [
        (
            title,
            f"{program.name}, {'bundle' if _is_bundle(program) else 'checkout'}",
            f"{statistics.median(run.seconds for run in runs):.1f}",
            f"{statistics.median(run.cpu_seconds for run in runs):.1f}",
            f"{max(run.megabytes for run in runs):.0f}",
        )
        for (title, program), runs in results.items()
    ]
    print_table(("Plan of 15 visits", "Program", "Seconds, median", "CPU seconds", "MB"), rows)


if __name__ == "__main__":
    main()
