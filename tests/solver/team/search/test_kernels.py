"""The search's kernels one by one, on days small enough to check by hand.

Most have no entry from Python, so they run here as plain Python, on the arrays that they would get compiled.
"""

import functools
import math
import types
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from solver.team.problem import BREAK, HERE, Link, Shift, Traffic
from solver.team.records import NONE
from solver.team.search import annealing, certain, estimate, links, removal, slots, staffing, starting, stops
from solver.team.search.draft import attach, copy_changes, empty_draft
from solver.team.search.lateness import lateness, lateness_table
from solver.team.search.network import network_of
from solver.team.search.population import Population
from solver.team.search.preparing import is_certain, jobs_of
from tests.solver.team.cases import CARER, awkward_office, call, on_a_line


@functools.cache
def plain(kernel):
    """The kernel as Python, calling the Python of the kernels below it."""
    function = kernel.py_func
    scope = dict(function.__globals__)
    for name in function.__code__.co_names:
        if hasattr(scope.get(name), "py_func"):
            scope[name] = plain(scope[name])
    return types.FunctionType(function.__code__, scope)


class Record(np.record):
    """Its fields go before numpy's own attributes, such as `mean`."""

    def __getattribute__(self, name):
        dtype = np.void.__getattribute__(self, "dtype")
        return self[name] if name in dtype.names else super().__getattribute__(name)


def with_attributes(arrays):
    return type(arrays)(*(a.view((Record, a.dtype)) if a.dtype.names else a for a in arrays))


def drafted(problem, *routes):
    """Each route maps its jobs to their appointments."""
    jobs = with_attributes(jobs_of(problem, is_certain(problem)))
    draft = with_attributes(empty_draft(jobs, np.random.SeedSequence(1)))
    for route, times in enumerate(routes):
        previous = len(jobs.job) + route
        for job, time in times.items():
            plain(attach)(draft.node, job, previous)
            draft.node[job].time, previous = time, job
    draft.accepted[:], draft.counts[0].routes = draft.node, len(routes)
    return jobs, draft


def bounds(jobs, draft, route):
    last = plain(stops.lay_out)(jobs, draft, route)
    return None if last == NONE else [(stop.floor, stop.ceiling) for stop in draft.stop[1:last]]


def described(jobs, draft, *routes):
    for route in routes:
        plain(estimate.time_route)(jobs, draft, route, True, False)
        plain(slots.describe_slots)(jobs, draft, route)


def test_lateness_of_an_exponential_arrival():
    assert plain(lateness)(lateness_table(), 10.0 - 20.0, 100.0, 2000.0)[0] == pytest.approx(
        10 / math.e**2, rel=0.01
    )


def test_a_cancellation_mixes_the_moments_with_zero():
    job = jobs_of(on_a_line([call(1, mean=40.0, cancellation_chance=0.25)])).job[0]
    assert (job["mean"], job["variance"], job["third"], job["workload"]) == (30, 300, -6000, 40)


def test_the_network_narrows_windows_and_joins_paths():
    problem = on_a_line([call(1, 500, 900)] * 3, links=(Link(0, 1, 10, 20), Link(0, 2, 100)))
    network = network_of(problem, range(3), spread=False)
    assert network.windows == {0: (500, 800), 1: (510, 820), 2: (600, 900)}
    assert network.min_gaps == {0: {1: 10, 2: 100}, 1: {0: -20, 2: 80}}


def test_the_network_drops_one_visit_of_links_that_contradict_each_other():
    problem = on_a_line([call(1)] * 3, links=(Link(0, 1, 60), Link(1, 2, 60), Link(0, 2, 0, 100)))
    assert len(network_of(problem, range(3), spread=True).windows) == 2


def test_lay_out_passes_windows_and_the_last_appointment_along_the_route():
    problem = on_a_line([call(1, 600, 900), call(2, 500, 800)], [replace(CARER, last_appointment=750.0)])
    assert bounds(*drafted(problem, {0: 0, 1: 0}), 0) == [(600, 750), (600, 750)]


def test_lay_out_keeps_a_link_in_one_route_and_across_two():
    problem = on_a_line([call(1, 500, 900)] * 2, [CARER] * 2, links=(Link(0, 1, 60, 100),))
    assert bounds(*drafted(problem, {0: 600}, {1: 680}), 0) == [(580, 620)]
    assert bounds(*drafted(problem, {0: 600}, {1: 680}), 1) == [(660, 700)]
    assert bounds(*drafted(problem, {0: 600, 1: 680}), 0) == [(590, 630), (650, 690)]
    assert bounds(*drafted(problem, {1: 680, 0: 600}), 0) is None


def test_lay_out_refuses_a_deadlock():
    problem = on_a_line([call(1, 540, 540, carers_needed=2)] * 2, [CARER] * 2)
    jobs, draft = drafted(problem, {0: 540, 2: 540}, {3: 540, 1: 540})
    assert (bounds(jobs, draft, 0), bounds(jobs, draft, 1)) == ([(540, 540)] * 2, None)


def test_make_room_moves_linked_jobs_as_little_as_it_takes():
    problem = on_a_line([call(1)] * 3, [CARER] * 3, links=(Link(0, 1, 5, 30), Link(0, 2, 100)))
    jobs, draft = drafted(problem, {0: 600}, {1: 610}, {2: 800})
    assert plain(links.allowed_times)(jobs, draft, 0, 0.0) == (580, 605)
    plain(links.make_room)(jobs, draft, 0, 650.0)
    assert list(draft.node["time"][:3]) == [650, 655, 800]
    plain(links.undo_room)(jobs, draft, 0)
    assert list(draft.node["time"][1:3]) == [610, 800]


@pytest.mark.parametrize(
    ("second", "shift_end", "traffic", "cost"),
    [
        (580, math.inf, None, 2 * 40),
        (600, math.inf, None, 2 * 40 + 20),
        (570, math.inf, None, 2 * 40 + 3 * 10),
        (580, 625.0, None, 2 * 40 + 3 * 5),
        (580, math.inf, Traffic((600.0, 601.0), (1.0, 1.5)), 2 * 50),
    ],
)
def test_time_route_counts_travel_idle_time_waiting_and_overtime(second, shift_end, traffic, cost):
    visits = [call(1, 540, 540), call(2, second, second)]
    jobs, draft = drafted(
        on_a_line(visits, [replace(CARER, shift_end=shift_end)], traffic=traffic), {0: 0, 1: 0}
    )
    assert plain(estimate.time_route)(jobs, draft, 0, True, False) == pytest.approx(cost, abs=0.05)


def test_newton_steps_find_the_newsvendors_buffer():
    """After an exponential visit, at waiting 3 and idle time 1, the best gap is its 75% point."""
    jobs, draft = drafted(on_a_line([call(0, 480, 480, variance=900.0), call(0)]), {0: 0, 1: 0})
    cost = plain(estimate.time_route)(jobs, draft, 0, True, True)
    assert (draft.node[1].time - 480, cost) == pytest.approx((30 * math.log(4), 30 * math.log(4)), rel=0.03)


def test_a_sure_gap_waits_for_the_margin_of_the_first_visit_and_pays_for_what_it_cannot():
    problem = on_a_line(
        [call(0, 540, 540), call(0, 500, 790)], [CARER] * 2, links=(Link(0, 1, 240, sure=True),)
    )
    jobs, draft = drafted(problem, {0: 540}, {1: 780})
    for margin, time, cost in ((5.0, 785, 0), (15.0, 790, 5 * jobs.terms[0].sure)):
        draft.node[0].margin = margin
        assert plain(estimate.time_route)(jobs, draft, 1, True, False) == pytest.approx(cost, abs=0.05)
        assert draft.node[1].time == pytest.approx(time, abs=0.01)


def test_on_a_certain_day_a_greatest_gap_holds_the_first_visit_back():
    visits = [call(1, 500, 520), call(1, 500, 600), call(1, 500, 500, mean=60.0)]
    problem = on_a_line(visits, [CARER] * 2, idle_weight=0.0, links=(Link(0, 1, 0, 30),))
    jobs, draft = drafted(problem, {0: 0}, {2: 0, 1: 0})
    costs = [plain(certain.time_certain_route)(jobs, draft, route) for route in (0, 1, 0)]
    assert (list(draft.node["start"][:3]), costs) == ([530, 560, 500], [40, 40, 40 + 3 * 10])


def test_the_shortlist_prices_detours_and_waiting():
    jobs, draft = drafted(on_a_line([call(1, 540, 540), call(3, 600, 600), call(2, 540, 600)]), {0: 0, 1: 0})
    described(jobs, draft, 0)
    with np.errstate(over="ignore"):  # Random numbers wrap round.
        plain(slots.shortlist)(jobs, draft, 2)
    best = draft.choice[0]
    # No detour, 10 idle minutes fewer, and 20 minutes late for the rest of the route.
    assert (best.previous, best.time, best.price) == pytest.approx((0, 580, -10 + 3 * 20))


def test_price_carer_counts_a_face_and_the_carer_once_over_two_shifts_and_no_duty():
    visits = [call(1, client=0), call(2, client=0), call(HERE, duty=True, pinned_shifts=(0,))]
    shifts = [Shift(0, 0, 480.0, cost=100.0, carer=0)] * 2
    for limit, fits in ((120.0, True), (119.0, False)):
        problem = on_a_line(visits, shifts, continuity_weight=7.0, max_workload=np.array([limit]))
        jobs, draft = drafted(problem, {0: 0, 2: 0}, {1: 0})
        assert plain(staffing.price_carer)(jobs, draft, 1) == fits
        assert (draft.node[3].staffing_cost, draft.node[3].workload) == (107, 120)


@pytest.mark.parametrize(("crew", "changes"), [((0, 1), 0), ((1, 0), 0), ((0, 2), 1), ((2,), 1), ((1,), 0)])
def test_a_double_staffed_visit_is_one_change_if_its_crew_must_lack_a_current_carer(crew, changes):
    current = np.array([[True, True, False]])
    problem = on_a_line([call(1, carers_needed=2)], [CARER] * 3, current=current, max_changes=0)
    jobs, draft = drafted(problem, *({crew.index(route): 0} if route in crew else {} for route in range(3)))
    assert plain(staffing.count_changes)(jobs, draft.node) == changes


def test_remove_takes_tied_jobs_along_and_can_be_undone():
    problem = on_a_line([call(1)] * 3, [CARER] * 2, links=(Link(0, 1, 10, 10), Link(0, 2, 60)))
    jobs, draft = drafted(problem, {0: 600, 2: 700}, {1: 610})
    plain(removal.remove)(jobs, draft, 1)
    assert (list(draft.removed[: draft.counts[0].removed]), list(draft.node["route"][:3])) == (
        [1, 0],
        [NONE, NONE, 0],
    )
    plain(copy_changes)(draft, draft.accepted, draft.node)
    assert (draft.node == draft.accepted).all()


@given(st.integers(0, 10_000))
def test_districts_keep_the_books_the_breaks_and_every_bound(seed):
    problem, seeds = awkward_office(seed), np.random.SeedSequence(seed)
    jobs = jobs_of(problem)
    first, job, bound = empty_draft(jobs, seeds), jobs.job, jobs.bound
    starting.first_plan(problem, jobs, first, None)
    assume(job["duty"].min(initial=1) == 0)
    population = Population(jobs, first, seeds)
    drafts = population.restart(first.best, 2)
    for _ in range(4):
        population.divide()
        for draft in drafts:
            annealing.anneal(jobs, draft, np.full(30, 20.0))
            assert draft.counts["cost"][0] == pytest.approx(starting.plan_cost(jobs, draft.node)[0], abs=1e-3)
        population.join()
        planned, time = drafts[0].node["route"][: len(job)] != NONE, drafts[0].node["time"]
        owner = np.repeat(np.arange(len(job)), job["end_bound"] - job["first_bound"])
        gap, both = time[owner] - time[bound["other"]], planned[owner] & planned[bound["other"]]
        assert ((bound["min_gap"] - 1e-4 <= gap) & (gap <= bound["max_gap"] + 1e-4))[both].all()
        assert planned[job["visit"] == BREAK].all()
        assert (planned == planned[job["partner"]])[job["partner"] != NONE].all()
