"""The one-carer solver against its targets: `python -m benchmarks.one_carer [--quick]`.

The full run takes about 12 minutes. Name parts (speed, small, large, huge, response) to run only those.
"""

import os

# The dense reference runs on one thread, like the kernels that it is compared with.
os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"))

import argparse
import csv
import itertools
import multiprocessing
import resource
import statistics
import sys
import time
import timeit
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import solver
from benchmarks.reporting import counted, print_table
from solver.algorithms import ALGORITHMS
from solver.heavy_traffic import heavy_traffic
from solver.instance import Instance
from solver.warm_up import warm_up
from tests.solver.dense import dense_evaluation

PAPER = Path(__file__).resolve().parents[2] / "shared" / "paper"
SCVS, TRAVEL_WEIGHTS = ("low", "high"), (0.5, 1.0, 2.0)
FRESH_SEED = 1000  # Far from the seeds that the tests use.


class Figure(NamedTuple):
    measure: str
    target: str
    measured: str
    met: bool


def seconds(*calls: Callable[[], object]) -> list[float]:
    """The best time of each call, from rounds that take turns."""
    counts = [max(1, int(0.02 / timeit.timeit(call, number=1))) for call in calls]
    rounds = [
        [timeit.timeit(call, number=n) / n for call, n in zip(calls, counts, strict=True)] for _ in range(5)
    ]
    return np.min(rounds, axis=0).tolist()


def random_case(clients: int, scv: str, seed: int) -> tuple[Instance, list[int], list[float]]:
    """Tour and gaps are plain lists, so converting them is part of the time."""
    instance = solver.generate_instance(clients, scv, seed=FRESH_SEED + seed)
    tour = (np.random.default_rng(seed).permutation(clients) + 1).tolist()
    return instance, tour, heavy_traffic(instance, tour)[0].tolist()


def speed(quick: bool) -> Iterator[Figure]:
    for scv, target in zip(SCVS, (2000, 700), strict=True):
        times = []
        for seed in range(3 if quick else 8):
            case, long_case = random_case(40, scv, seed), random_case(400, scv, seed)
            calls = [(dense_evaluation, case), (solver.evaluate, case), (solver.optimal_schedule, case[:2])]
            times.append(
                seconds(*(partial(call, *given) for call, given in [*calls, (solver.evaluate, long_case)]))
            )
        dense, fast, optimal, long = np.mean(times, axis=0)
        figures = f"{dense / fast:,.0f}× ({fast * 1e6:.1f} µs against {dense * 1e3:.1f} ms)"
        yield Figure(
            f"`evaluate`, 40 clients, {scv} SCV, against dense",
            f"{target:,}×",
            figures,
            dense / fast >= target,
        )
        if scv == "low":
            figures = f"{dense / optimal:.0f}× ({optimal * 1e3:.2f} ms)"
            yield Figure(
                "`optimal_schedule`, same, against one dense evaluation",
                "80×",
                figures,
                dense / optimal >= 80,
            )
        yield Figure(
            f"`evaluate`, 400 against 40 clients, {scv} SCV",
            "≤ 15×",
            f"{long / fast:.1f}×",
            long <= 15 * fast,
        )


def reference_cases(small: bool, quick: bool) -> list[tuple[Instance, float]]:
    if not PAPER.is_dir():
        print("The reference instances are left out: ../shared is absent.", file=sys.stderr)
        return []
    with (PAPER / "reference.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    cases = [
        (solver.read_instance(PAPER / f"instances/{row['instance']}.json", float(row["travel_weight"])), row)
        for row in rows
    ]
    chosen = [
        (instance, float(row["best_known"])) for instance, row in cases if (instance.clients <= 10) == small
    ]
    return chosen[:: 11 if quick else 1]


def fresh_instances(sizes: tuple[int, ...], quick: bool) -> list[Instance]:
    kinds = list(enumerate(itertools.product(sizes, SCVS, TRAVEL_WEIGHTS), FRESH_SEED))
    return [solver.generate_instance(*kind, seed) for seed, kind in kinds[:: 7 if quick else 1]]


def small(quick: bool) -> Iterator[Figure]:
    fresh = counted(fresh_instances((6, 8, 9, 10), quick), "Enumerating")
    for name, cases in (
        ("reference", reference_cases(True, quick)),
        ("fresh, against `enumerate`", [(each, solver.solve(each, "enumerate").cost) for each in fresh]),
    ):
        if cases:
            worst = max(
                solver.solve(each, time_limit=1).cost / best - 1 for each, best in counted(cases, "Small")
            )
            measure = f"Up to 10 clients, 1 s, worst gap ({len(cases)} cases, {name})"
            yield Figure(measure, "≤ 0.001%", f"{worst:.5%}", worst <= 1e-5)


def large(quick: bool) -> Iterator[Figure]:
    patience = 4 if quick else 10
    fresh = counted(fresh_instances((20, 30, 40), quick), "Searching longer")
    longer = [(each, solver.solve(each, time_limit=patience, seed=2).cost) for each in fresh]
    for name, cases in (
        ("reference", reference_cases(False, quick)),
        (f"fresh, against {patience} s", longer),
    ):
        gaps, beaten = [], 0
        for instance, best in counted(cases, "Large"):
            cost = solver.solve(instance, time_limit=2).cost
            gaps.append(cost / best - 1)
            beaten += any(solver.solve(instance, other).cost < cost for other in ("tsp", "mtsp", "msvf"))
        if cases:
            mean, worst = statistics.mean(gaps), max(gaps)
            measure = f"15 to 40 clients, 2 s, mean and worst gap ({len(cases)} cases, {name})"
            figures = f"{mean:.3%}, {worst:.3%}; {sum(gap < -1e-5 for gap in gaps)} cases better"
            yield Figure(measure, "≤ 0.05%, ≤ 0.5%", figures, mean <= 5e-4 and worst <= 5e-3)
            yield Figure("Of those, worse than `tsp`, `mtsp` or `msvf`", "0", str(beaten), not beaten)


def solve_huge(scv: str, limit: float) -> tuple[float, float]:
    """The cost against `tsp`'s, and this process's peak memory in megabytes."""
    instance = solver.generate_instance(200, scv, seed=FRESH_SEED)
    ratio = solver.solve(instance, time_limit=limit).cost / solver.solve(instance, "tsp").cost
    return ratio, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )


def huge(quick: bool) -> Iterator[Figure]:
    limit = 8 if quick else 30
    for scv in counted(SCVS, "200 clients"):
        with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as process:
            ratio, megabytes = process.submit(solve_huge, scv, limit).result()
        measure, figures = (
            f"200 clients, {limit} s, {scv} SCV, against `tsp`",
            f"{ratio - 1:+.2%}, {megabytes:.0f} MB",
        )
        yield Figure(measure, "Cheaper, < 500 MB", figures, ratio < 1 and megabytes < 500)


def response(quick: bool) -> Iterator[Figure]:
    late, overrun = [], []
    for clients, algorithm in counted(list(itertools.product((10, 200, 2000), ALGORITHMS)), "Stopping"):
        if algorithm == "enumerate" and clients > 10:
            continue
        instance = solver.generate_instance(clients, "high")
        for after in (0.3,) if quick else (0.05, 0.3, 1.5):
            asked = time.perf_counter() + after
            solver.solve(instance, algorithm, 60, stop=lambda asked=asked: time.perf_counter() > asked)
            late.append(time.perf_counter() - asked)
        overrun.append(solver.solve(instance, algorithm, 0.5).seconds - 0.5)
    yield Figure(
        "Slowest stop, any algorithm, 10 to 2,000 clients", "≤ 0.3 s", f"{max(late):.2f} s", max(late) <= 0.3
    )
    yield Figure(
        "Longest overrun of a time limit, same", "≤ 0.3 s", f"{max(overrun):.2f} s", max(overrun) <= 0.3
    )
    for clients, allowed in ((10, 0.3), (40, 3)):
        taken = max(solver.solve(instance).seconds for instance in fresh_instances((clients,), False))
        yield Figure(
            f"No limit given, {clients} clients, slowest of 6",
            f"≤ {allowed} s",
            f"{taken:.2f} s",
            taken <= allowed,
        )


def main() -> None:
    parts = {part.__name__: part for part in (speed, small, large, huge, response)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--quick", action="store_true", help="fewer cases, in about two minutes")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()!r}")
    warm_up()
    rows = [row for name in arguments.parts or parts for row in parts[name](arguments.quick)]
    print_table(
        ("Measure", "Target", "Measured", "Met"), [(*row[:3], "yes" if row.met else "NO") for row in rows]
    )


if __name__ == "__main__":
    main()
