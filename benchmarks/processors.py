"""Kernels for the common processors beside those for this one: `python -m benchmarks.processors`.

CPU time for a fixed amount of work, the least of several turns. The first run compiles the solver for each.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable

import solver
from benchmarks.reporting import counted, print_table
from ras_desktop import planning
from solver.processors import fitting_targets
from tests.builders import small_day

TURNS = 3


def measure() -> dict[str, float]:
    planning.prepare()
    day, instance = small_day(100, 14), solver.generate_instance(40, "low")
    tour = solver.solve(instance, "msvf").tour
    jobs: dict[str, Callable[[], object]] = {
        "Plan 100 visits for 14 carers": lambda: planning.plan_day(day, iteration_limit=2000),
        "Search one route of 40": lambda: solver.solve(instance, iteration_limit=5),
        "100 optimal schedules of 40": lambda: [solver.optimal_schedule(instance, tour) for _ in range(100)],
    }
    return {title: min(_cpu_seconds(job) for _ in range(2)) for title, job in jobs.items()}


def _cpu_seconds(job: Callable[[], object]) -> float:
    began = time.process_time()
    job()
    return time.process_time() - began


def main() -> None:
    environments = {"This processor": {}} | {target.cpu: target.environment for target in fitting_targets()}
    command = [sys.executable, "-c", f"import json, {__spec__.name} as b; print(json.dumps(b.measure()))"]
    found: dict[str, dict[str, float]] = {}
    for name in counted([*environments] * TURNS, "Processors"):
        turn = json.loads(subprocess.check_output(command, env=os.environ | environments[name]))
        for title, seconds in turn.items():
            least = found.setdefault(title, {})
            least[name] = min(seconds, least.get(name, seconds))
    rows = [
        (title, *(f"{seconds:.2f} s ({seconds / row['This processor']:.2f}×)" for seconds in row.values()))
        for title, row in found.items()
    ]
    print_table(("CPU time", *environments), rows)


if __name__ == "__main__":
    main()
