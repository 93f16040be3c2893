"""Runs the annealing on several threads in short slices, reports on it, and times the best plan."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from solver.control import Limits, Progress, core_count
from solver.team.problem import Schedule, TeamProblem
from solver.team.records import Records
from solver.team.search.annealing import anneal
from solver.team.search.draft import Draft, empty_draft
from solver.team.search.jobs import Jobs
from solver.team.search.population import Population
from solver.team.search.preparing import is_certain, jobs_of
from solver.team.search.starting import Start, first_plan, plan_cost, read_nodes
from solver.team.timing.schedules import assignment_costs, finish
from solver.team.timing.timing import Timing

Reporter = Callable[[Progress[Schedule]], None]

_SLICE_SECONDS = 0.04
_REPORT_SECONDS = 0.25
_LONGEST_OPEN_SEARCH = 28.0
_ITERATIONS_A_DRAFT = 1.5  # Times the square of the visits, or more on large days. The rest buys more drafts.
_MOST_DRAFTS, _MOST_THREADS = 64, 8
_HOT, _COLD = 0.7, 0.06  # Temperatures, as a share of what a typical visit adds to the cost.
_SELECTIONS = 40
_FINALISTS = 8


def _enough_iterations(visits: int) -> int:
    """After this many, a search seldom gains more than a few tenths of a percent."""
    return min(40 * visits**2 + 40 * visits, 1_500_000)


def _population_size(visits: int, threads: int, budget: float) -> int:
    wanted = min(budget / (_ITERATIONS_A_DRAFT * visits**2 * max(1, visits / 100) + 2000), _MOST_DRAFTS)
    return threads * max(1, int(wanted / threads))


def _typical_cost(jobs: Jobs, node: Records) -> float:
    """What a visit adds in travel and buffers. Overload and carer costs would make the search too hot."""
    terms, job, used = jobs.terms[0], jobs.job, node[node["route"] >= 0]
    journey = float(jobs.travel[jobs.shift["mode"][used["route"]], used["origin"], used["target"]].mean())
    spread = math.sqrt(job["variance"].mean() + terms["travel_scv"] * journey**2)
    buffer = math.sqrt(terms["idle"] * job["weight"].mean()) * spread
    return (
        float(
            terms["travel"] * journey
            + buffer
            + (jobs.face_cost.min(initial=math.inf) if jobs.face_cost.size else 0.0) / 2
        )
        + 1e-3
    )


def _run_slice(jobs: Jobs, drafts: Sequence[Draft], temperatures: NDArray[np.float64]) -> float:
    began = time.perf_counter()
    for draft in drafts:
        anneal(jobs, draft, temperatures)
    return time.perf_counter() - began


class TeamSearch:
    """Holds a first plan from the moment it is made. An iteration is one change to one draft."""

    def __init__(self, problem: TeamProblem, seed: int, start: Start | None) -> None:
        self._problem, seeds = problem, np.random.SeedSequence(abs(seed))
        # A certain day whose links cannot all be kept by the actual starts is planned like any other.
        for certain in (True, False) if is_certain(problem) else (False,):
            self._jobs = jobs_of(problem, certain)
            first = empty_draft(self._jobs, seeds)
            if first_plan(problem, self._jobs, first, start):
                break
        self._population = Population(self._jobs, first, seeds)
        self._given = [first.best.copy()] if start is not None else []
        self._iterations = 0

    def _timing(self, node: Records) -> Timing:
        orders, times = read_nodes(self._jobs, node)
        return Timing(self._problem, orders, {}, {}, times)

    def _sketch(self, node: Records) -> Schedule:
        """With the search's own times, rounded."""
        return finish(self._timing(node), {}, iterations=self._iterations)

    def best_so_far(self) -> Schedule:
        return self._sketch(self._population.best())

    def run(self, limits: Limits, progress: Reporter | None) -> Schedule:
        visits = len(self._problem.visits)
        if limits.open_ended:
            limits = replace(limits, seconds=_LONGEST_OPEN_SEARCH, iterations=_enough_iterations(visits))
        if self._population.drafts[0].node["size"].any() and not limits.stopped():
            if limits.iterations is None:
                threads = min(core_count(), _MOST_THREADS)
                budget = threads * self._iterations_a_second(limits) * (limits.seconds or 0.0)
            else:  # The number of cores must not change the plan.
                threads, budget = 2, limits.iterations
            self._population.grow(_population_size(visits, threads, budget))
            self._anneal(limits, progress)
        return self._time_finalists(limits)

    def _iterations_a_second(self, limits: Limits) -> float:
        """Measured on a short run, since it varies several times over with the PC and the kind of day."""
        draft, done, seconds = self._population.drafts[0], 0, 1e-9
        temperature = _HOT * _typical_cost(self._jobs, draft.node)
        while seconds < min(2 * _SLICE_SECONDS, 0.02 * (limits.seconds or 0.0)) and limits.used(0) < 1:
            size = 1 + done // 2
            seconds += _run_slice(self._jobs, [draft], np.full(size, temperature))
            done += size
        return done / seconds

    def _anneal(self, limits: Limits, progress: Reporter | None) -> None:
        jobs, population, drafts = self._jobs, self._population, self._population.drafts
        most = 20 * _enough_iterations(len(self._problem.visits))
        rounds = (most if limits.iterations is None else limits.iterations) // len(drafts)
        began, seconds = limits.elapsed(), math.inf
        if limits.seconds is not None:  # Some is kept for the final times.
            seconds = limits.seconds - began
            seconds -= min(0.2 * seconds, 0.05 + 0.002 * len(jobs.job))
        hot, fall = _HOT * _typical_cost(jobs, drafts[0].node), _COLD / _HOT
        threads = min(core_count(), len(drafts))
        grace = 0.0 if limits.iterations is None else 0.05  # A search well ahead of the clock ignores it.
        done, size, selections = 0, 1, 0
        reported, next_report = population.best_cost(), began + _REPORT_SECONDS
        with ThreadPoolExecutor(threads, "team-search") as pool:
            while done < rounds and (now := limits.elapsed()) < began + seconds and not limits.stopped():
                by_time = ((now - began) / seconds - grace) / (1 - grace)
                # Selections fall on fixed iterations, so that the length of the slices changes nothing.
                next_selection = -(-rounds * (selections + 1) // _SELECTIONS)
                if done >= next_selection or by_time * _SELECTIONS >= selections + 1:
                    colder, warmer = (hot * fall ** ((selections + n) / _SELECTIONS) for n in (1, 0))
                    population.select(1 / colder - 1 / warmer)
                    selections += 1
                    continue
                shares = np.maximum(np.arange(done, min(done + size, next_selection)) / rounds, by_time)
                news = None
                if progress and now >= next_report and population.best_cost() < reported:
                    news, reported = population.best(), population.best_cost()
                running = [
                    pool.submit(_run_slice, jobs, drafts[index::threads], hot * fall**shares)
                    for index in range(threads)
                ]
                if progress and now >= next_report:
                    progress(Progress(float(shares[0]), None if news is None else self._sketch(news)))
                    next_report = now + max(_REPORT_SECONDS, 20 * (limits.elapsed() - now))
                slowest = max(future.result() for future in running)
                done += len(shares)
                self._iterations = done * len(drafts)
                size = max(1, int(min(3 * size, len(shares) * _SLICE_SECONDS / max(slowest, 1e-6))))

    def _time_finalists(self, limits: Limits) -> Schedule:
        """The estimate can misjudge plans that are close, so the phase-type cost chooses among the best."""
        deadline = math.inf if limits.seconds is None else limits.seconds - 0.01 - 4e-5 * len(self._jobs.job)

        def out_of_time() -> bool:
            return limits.stopped() or limits.elapsed() > deadline

        def cost(timing: Timing) -> float:
            return timing.objective() + assignment_costs(self._problem, timing.orders)

        def breaches(node: Records) -> float:
            """What unplanned visits and too many changes cost, which the final timing does not know."""
            return round(plan_cost(self._jobs, node)[1] / self._jobs.terms["excess_change"][0])

        population = self._population
        leader = population.best()
        finalists = [self._timing(leader)]
        for node in [*self._given, *(draft.best for draft in population.ranked()[:_FINALISTS])]:
            if not out_of_time() and breaches(node) <= breaches(leader):
                finalists.append(self._timing(node))
        best = min(finalists, key=cost) if len(finalists) > 1 else finalists[0]
        best.improve(out_of_time)
        return finish(best, {}, iterations=self._iterations)
