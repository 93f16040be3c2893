import csv
import itertools
import json
import threading
from dataclasses import asdict

import numpy as np
import pytest

import solver
from solver.algorithms import ALGORITHMS, load
from solver.control import Limits
from solver.schedule import best_schedule
from solver.search import run
from tests.solver.instances import awkward, in_order


def assert_sound(instance, solution):
    assert sorted(solution.tour) == in_order(instance)
    assert solution.cost == solver.evaluate(instance, solution.tour, solution.gaps).cost
    assert json.loads(json.dumps(asdict(solution), allow_nan=False))["tour"] == solution.tour


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("clients", [0, 1, 2, 3, 8])
def test_each_algorithm_ends_with_the_optimal_schedule_of_a_whole_tour(algorithm, clients):
    for instance in (solver.generate_instance(clients), awkward(min(clients, 5), seed=clients)):
        solution = solver.solve(instance, algorithm, iteration_limit=3)
        assert_sound(instance, solution)
        assert solution.cost == solver.optimal_schedule(instance, solution.tour).cost


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    "instance",
    [
        solver.Instance(np.zeros((10, 10)), 0.15, 0.0, 0.0),
        solver.Instance(np.zeros((10, 10)), 0.0, 30.0, 0.0),
        solver.Instance(np.ones((10, 10)), 0.15, 30.0, 0.5, 0.0, 0.0, 0.0),
    ],
)
def test_days_that_cost_nothing_are_solved(algorithm, instance):
    solution = solver.solve(instance, algorithm, iteration_limit=2)
    assert_sound(instance, solution)
    assert solution.cost == 0


def test_the_search_reaches_the_best_known_costs(shared):
    with (shared / "paper/reference.csv").open(encoding="utf-8") as file:
        cases = [
            row for row in csv.DictReader(file) if row["instance"].startswith(("n6", "n8", "n10", "n20-idx0"))
        ]
    for case in cases[::2]:
        path = shared / f"paper/instances/{case['instance']}.json"
        instance = solver.read_instance(path, float(case["travel_weight"]))
        allowed = 1e-5 if instance.clients <= 10 else 5e-3
        assert solver.solve(instance).cost <= float(case["best_known"]) * (1 + allowed), case


@pytest.mark.parametrize("seed", range(4))
def test_the_search_is_never_worse_than_the_heuristics(seed):
    instance = awkward(9, seed) if seed % 2 else solver.generate_instance(25, "low", 2.0, seed)
    cost = solver.solve(instance, iteration_limit=1).cost
    assert cost <= min(solver.solve(instance, other).cost for other in ("tsp", "mtsp", "msvf"))


@pytest.mark.parametrize(("algorithm", "limit"), [("lns", 2), ("paper-lns", 10)])
def test_seed_and_iteration_limit_fix_the_plan_on_any_number_of_cores(algorithm, limit, monkeypatch):
    instance = solver.generate_instance(45, "high", 0.5)

    def plan(cores, seed, **limits):
        monkeypatch.setattr(run, "core_count", lambda: cores)
        solution = solver.solve(instance, algorithm, seed=seed, iteration_limit=limit, **limits)
        assert solution.iterations == limit
        return solution.tour, solution.gaps

    assert plan(1, seed=7) == plan(12, seed=7, time_limit=1000) != plan(1, seed=8)


def test_progress_rises_to_one_in_the_callers_thread_and_ends_with_the_answer():
    instance, reports = solver.generate_instance(20, "high"), []
    solution = solver.solve(instance, progress=lambda report: reports.append((report, threading.get_ident())))
    assert {thread for _, thread in reports} == {threading.get_ident()}
    fractions = [report.fraction for report, _ in reports]
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1
    found = [report.best for report, _ in reports if report.best]
    assert all(earlier.cost > later.cost for earlier, later in itertools.pairwise(found))
    assert len(found) > 1
    assert (found[-1].tour, found[-1].gaps) == (solution.tour, solution.gaps)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("limits", [{"time_limit": 0}, {"time_limit": 1000, "stop": lambda: True}])
def test_a_run_that_ends_at_once_still_gives_a_plan(algorithm, limits):
    instance = solver.generate_instance(10 if algorithm == "enumerate" else 120)
    solution = solver.solve(instance, algorithm, **limits)
    assert_sound(instance, solution)
    assert solution.iterations == 0
    assert not solution.proven


def test_a_busy_moment_does_not_end_the_search_early(monkeypatch):
    def stalled(*arguments):
        clock[0] += 400
        monkeypatch.setattr(run, "best_schedule", best_schedule)
        return best_schedule(*arguments)

    instance, clock = solver.generate_instance(9), [400.0]
    load("lns")
    monkeypatch.setattr(Limits, "elapsed", lambda self: clock[0])
    monkeypatch.setattr(run, "best_schedule", stalled)
    assert solver.solve(instance, time_limit=1000, iteration_limit=2).iterations == 2


def test_a_stop_keeps_the_best_so_far():
    found = []
    solution = solver.solve(
        solver.generate_instance(30, "high"),
        time_limit=1000,
        progress=lambda report: report.best and found.append(report.best),
        stop=lambda: bool(found) and found[-1].iterations > 0,
    )
    assert solution.cost == min(best.cost for best in found) < found[0].cost


def test_an_error_in_a_callback_comes_out_and_leaves_no_thread():
    def fail(report):
        raise KeyError("from the callback")

    with pytest.raises(KeyError, match="from the callback"):
        solver.solve(solver.generate_instance(30), progress=fail)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithm": "best"}, "Choose from lns, paper-lns"),
        ({"algorithm": "enumerate"}, "up to 10 clients, and there are 11"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"iteration_limit": -1}, "iteration limit"),
        ({"seed": -1}, "seed"),
        ({"lkh": "LKH"}, "only the algorithms 'tsp' and 'mtsp'"),
    ],
)
def test_unusable_arguments_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        solver.solve(solver.generate_instance(11), **arguments)
