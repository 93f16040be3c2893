"""How soon the team search is good: `python -m benchmarks.team_speed [LIST] [--beside CHECKOUT]`.

It takes about two and a half minutes for each checkout, which run in turns. Without a list it plans a made-up
day. All plans are scored by this checkout's simulation, so the list may have no breaks or split shifts.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean

from benchmarks.reporting import print_table
from benchmarks.team_made_up import made_up_day
from benchmarks.team_simulation import simulate
from ras_desktop import importing
from ras_desktop.planning.translating.translation import Translation
from solver.team.problem import RouteTimes
from tests.builders import write_list

# A time limit, and when Stop is pressed.
RUNS = {"30 s": (30, None), "1 s": (1, None), "Stop after 3 s of 60": (60, 3), "No limit": (None, None)}
# Uses only what every released version has.
PLANNER = """
import json, sys, threading, time
from pathlib import Path
from ras_desktop import importing, planning
from ras_desktop.task import Task

path, limit, stop, seed = json.loads(sys.argv[1])
day, task = importing.read_list(Path(path)).day, Task(on_partial=lambda plan: None)
planning.plan_day(day, iteration_limit=2)
began = time.perf_counter()
if stop:
    threading.Timer(stop, task.stop).start()
plan = planning.plan_day(day, time_limit=limit, seed=seed, task=task)
routes = {r.carer: (r.leave, [(stop.visit_id, stop.appointment) for stop in r.stops]) for r in plan.routes}
print(json.dumps([time.perf_counter() - began, routes]))
"""


def planned(
    checkout: Path, path: Path, translation: Translation, *options: float | None
) -> tuple[float, float]:
    """The seconds taken, and the simulated cost."""
    command = [sys.executable, "-B", "-c", PLANNER, json.dumps([str(path), *options])]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    seconds, routes = json.loads(subprocess.check_output(command, cwd=checkout, env=environment))
    timetable = []
    for shift in translation.shift_index:
        leave, stops = routes.get(shift.carer, (0.0, []))
        order = tuple(translation.visit_index[name] for name, _ in stops)
        timetable.append(RouteTimes(leave, order, tuple(time for _, time in stops)))
    return seconds, simulate(translation.problem, tuple(timetable)).cost


def compare(path: Path, checkouts: dict[str, Path], seeds: int) -> None:
    translation, rows, longest = Translation(importing.read_list(path).day), [], dict[str, float]()
    for title, limits in RUNS.items():
        results: dict[str, list[tuple[float, float]]] = {name: [] for name in checkouts}
        for seed in range(1, seeds + 1):
            for name, checkout in checkouts.items():
                results[name].append(planned(checkout, path, translation, *limits, seed))
        for name, own in results.items():
            seconds, cost = map(fmean, zip(*own, strict=True))
            rows.append(
                (
                    title,
                    name,
                    f"{seconds:.1f}",
                    f"{cost:,.0f}",
                    f"{cost / longest.setdefault(name, cost) - 1:+.2%}",
                )
            )
    columns = ("Search", "Checkout", "Taken (s)", "Simulated cost", "Above its 30 s cost")
    print_table(columns, rows, f"{path.stem}: means of {seeds} seeds")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("list", nargs="?", type=Path, metavar="LIST")
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    checkouts = {"this": Path(__file__).resolve().parents[1]}
    if options.beside:
        checkouts["beside"] = options.beside.resolve()
    with tempfile.TemporaryDirectory() as folder:
        path = options.list or Path(folder, "made-up-300.xlsx")
        if not options.list:
            write_list(path, made_up_day(300, 30, 1, (15, 30, 45)))
        compare(path.resolve(), checkouts, options.seeds)


if __name__ == "__main__":
    main()
