"""One run of the annealing from hot to cold, on several threads and in short slices."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.control import Limits, core_count
from solver.team.records import Records
from solver.team.search.annealing import anneal
from solver.team.search.draft import Draft
from solver.team.search.jobs import Jobs
from solver.team.search.population import Population

_SLICE_SECONDS = 0.04
_MOST_THREADS = 8
_ITERATIONS_A_DRAFT = 1.5  # Times the square of the visits, or more on large days. The rest buys more drafts.
_FEWEST_DRAFTS, _MOST_DRAFTS = 3, 64  # With fewer, the threads do better to share one plan.
_ROUTES_A_DISTRICT = 5
_SELECTIONS = 40
_ITERATIONS_A_DIVISION = 300  # For each district, or one for each job on a large day.
_DIVISION_SECONDS, _DIVISION_SECONDS_A_JOB = 0.02, 7e-5  # The same under a time limit.
_JOBS_A_GLANCE = 12_000  # Iterations times jobs between two looks at the clock: about two milliseconds.
_GRACE = 0.05  # A cooling that counts iterations ignores the clock while it is this far ahead of it.


class Cooling(NamedTuple):
    hot: float
    cold: float
    iterations: float  # Over all drafts. Only an estimate, unless `counted`.
    counted: bool  # Whether the iterations end it. The number of cores then does not change the plan.
    until: float  # On the clock of the limits.


def thread_count() -> int:
    return min(core_count(), _MOST_THREADS)


def typical_cost(jobs: Jobs, node: Records) -> float:
    """What a visit adds in travel and buffers. Overload and carer costs would make the search too hot."""
    terms, job, used = jobs.terms[0], jobs.job, node[node["route"] >= 0]
    journey = float(jobs.travel[jobs.shift["mode"][used["route"]], used["origin"], used["target"]].mean())
    spread = math.sqrt(job["variance"].mean() + terms["travel_scv"] * journey**2)
    buffer = math.sqrt(terms["idle"] * job["weight"].mean()) * spread
    face = jobs.face_cost.min() if jobs.face_cost.size else 0.0
    return float(terms["travel"] * journey + buffer + max(face, 0.0) / 2) + 1e-3


def run_slice(jobs: Jobs, drafts: Sequence[Draft], temperatures: NDArray[np.float64]) -> float:
    """Returns the seconds that it took."""
    began = time.perf_counter()
    for draft in drafts:
        anneal(jobs, draft, temperatures)
    return time.perf_counter() - began


def _draft_count(jobs: Jobs, node: Records, cooling: Cooling) -> tuple[int, bool]:
    """How many drafts, and whether they share one plan by districts."""
    threads, size = 2 if cooling.counted else thread_count(), len(jobs.job)
    affordable = cooling.iterations / (_ITERATIONS_A_DRAFT * size**2 * max(1, size / 100) + 2000)
    districts = min(threads, int((node["size"] > 0).sum()) // _ROUTES_A_DISTRICT)
    if affordable < _FEWEST_DRAFTS and districts > 1:
        return districts, True
    return threads * max(1, int(min(affordable, _MOST_DRAFTS) / threads)), False


def _run_until(jobs: Jobs, draft: Draft, temperature: float, deadline: float) -> int:
    done, temperatures = 0, np.full(max(_JOBS_A_GLANCE // len(jobs.job), 8), temperature)[:100]
    while not done or time.perf_counter() < deadline:
        anneal(jobs, draft, temperatures)
        done += len(temperatures)
    return done


def _cool_districts_by_the_clock(
    population: Population, cooling: Cooling, limits: Limits, watch: Callable[[float], None]
) -> int:
    """Every thread works until the same moment, so none waits for a slower district or a busier core."""
    jobs, drafts, began, done = population.jobs, population.drafts, limits.elapsed(), 0
    seconds = max(_DIVISION_SECONDS, _DIVISION_SECONDS_A_JOB * len(jobs.job))
    with ThreadPoolExecutor(len(drafts), "team-search") as pool:
        while (now := limits.elapsed()) < cooling.until and not limits.stopped():
            share = (now - began) / (cooling.until - began)
            temperature = cooling.hot * (cooling.cold / cooling.hot) ** share
            population.divide()
            deadline = time.perf_counter() + min(seconds, cooling.until - now)
            running = [pool.submit(_run_until, jobs, draft, temperature, deadline) for draft in drafts]
            watch(share)
            done += sum(future.result() for future in running)
            population.join()
    return done


def cool(population: Population, cooling: Cooling, limits: Limits, watch: Callable[[float], None]) -> int:
    """Starts from the best plan so far, and returns the iterations done.

    `watch` gets the share that is done, while the threads work. It must not read the drafts.
    """
    jobs, best = population.jobs, population.best()
    count, shared = _draft_count(jobs, best, cooling)
    drafts = population.restart(best, count)
    if shared and not cooling.counted:
        return _cool_districts_by_the_clock(population, cooling, limits, watch)
    rounds = max(int(cooling.iterations) // count, 1)
    stride = max(_ITERATIONS_A_DIVISION, len(jobs.job)) if shared else -(-rounds // _SELECTIONS)
    began, grace, threads = limits.elapsed(), _GRACE * cooling.counted, min(core_count(), count)
    done, size, share, selected_at = 0, 8, 0.0, cooling.hot
    with ThreadPoolExecutor(threads, "team-search") as pool:
        while share < 1:
            # The drafts meet at fixed iterations, so that the length of the slices changes nothing.
            meeting = min(done + stride, rounds) if cooling.counted else done + stride
            if shared:
                population.divide()
            while done < meeting and share < 1:
                by_time = ((limits.elapsed() - began) / max(cooling.until - began, 1e-9) - grace) / (
                    1 - grace
                )
                shares = np.maximum(
                    np.arange(done, min(done + size, meeting)) / rounds * cooling.counted, by_time
                )
                if by_time >= 1 or limits.stopped():
                    share = 1.0
                    break
                temperatures = cooling.hot * (cooling.cold / cooling.hot) ** shares
                running = [
                    pool.submit(run_slice, jobs, drafts[n::threads], temperatures) for n in range(threads)
                ]
                watch(float(shares[0]))
                slowest = max(future.result() for future in running)
                done += len(shares)
                size = max(1, int(min(4 * size, len(shares) * _SLICE_SECONDS / max(slowest, 1e-6))))
                share = done / rounds * cooling.counted
            if shared:
                population.join()
            elif share < 1:
                population.select(1 / temperatures[-1] - 1 / selected_at)
                selected_at = temperatures[-1]
    return done * count
