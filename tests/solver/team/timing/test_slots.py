from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.team_simulation import broken_rules, crews_of
from solver.control import Limits
from solver.team.api import best_slots, search
from solver.team.problem import Link, RouteTimes, Traffic
from tests.solver.team.cases import CARER, awkward_problem, call, on_a_line
from tests.solver.team.timing.linked_days import linked_day

FREE = RouteTimes(480, (), ())


def without(timetable, visit):
    return tuple(
        RouteTimes(
            leave,
            tuple(v for v in order if v != visit),
            tuple(t for v, t in zip(order, times, strict=True) if v != visit),
        )
        for leave, order, times in timetable
    )


def crews(slots, visit):
    return [tuple(crews_of(slot.timetable)[visit]) for slot in slots]


def test_the_best_slot_is_the_opening_that_fits():
    visits = [call(1, 540, 540), call(3, 620, 620), call(5, 600, 600), call(2, 500, 700)]
    timetable = (RouteTimes(530, (0, 1), (540, 620)), RouteTimes(550, (2,), (600,)))
    slots = best_slots(on_a_line(visits, [CARER] * 2), timetable, 3, 3)
    assert slots[0].timetable == (RouteTimes(530, (0, 3, 1), (540, 580, 620)), timetable[1])
    assert len(slots) == 3
    assert [slot.cost for slot in slots] == sorted(slot.cost for slot in slots)


def test_a_visit_that_nobody_may_do_has_no_slot():
    problem = on_a_line([call(1)], skilled=np.zeros((1, 1), bool))
    assert best_slots(problem, (RouteTimes(480, (), ()),), 0, 5) == []


@given(st.integers(0, 10_000))
def test_slots_keep_the_rules_and_move_no_appointment(seed):
    problem = awkward_problem(seed)
    timetable = search(problem, Limits(iterations=0)).timetable
    for visit in list(crews_of(timetable))[:1]:
        rest = without(timetable, visit)
        slots = best_slots(problem, rest, visit, 2)
        assert slots
        for slot in slots:
            crews = crews_of(slot.timetable)
            assert len(crews.pop(visit)) == problem.visits[visit].carers_needed
            assert crews == crews_of(rest)
            assert broken_rules(problem, slot.timetable) == []


@pytest.mark.parametrize("seed", range(8))
def test_slots_keep_every_link(seed):
    problem, timetable = linked_day(seed, size=8)
    slots = best_slots(problem, without(timetable, seed), seed, 2)
    assert slots
    for slot in slots:
        times = {visit: min(crew.values()) for visit, crew in crews_of(slot.timetable).items()}
        assert all(
            one.min_gap <= times[one.second] - times[one.first] <= one.max_gap for one in problem.links
        )


def test_a_visit_during_another_goes_to_another_person():
    shifts = [replace(CARER, carer=carer) for carer in (0, 0, 1)]
    problem = on_a_line([call(1), call(1)], shifts, links=(Link(0, 1, 10, 20),))
    assert crews(best_slots(problem, (RouteTimes(590, (0,), (600,)), FREE, FREE), 1, 9), 1) == [(2,)]


def test_two_shifts_of_one_person_do_not_make_two_carers():
    problem = on_a_line([call(1, carers_needed=2)], [replace(CARER, carer=carer) for carer in (0, 0, 1)])
    assert sorted(crews(best_slots(problem, (FREE,) * 3, 0, 9), 0)) == [(0, 2), (1, 2)]


@pytest.mark.parametrize(("time", "shift"), [(899, 0), (900, 1)])
def test_a_time_belongs_to_one_shift_of_a_carer(time, shift):
    shifts = [replace(CARER, carer=0, last_appointment=899.0), replace(CARER, carer=0, shift_start=900.0)]
    assert crews(best_slots(on_a_line([call(1, time, time)], shifts), (FREE,) * 2, 0, 9), 0) == [(shift,)]


def test_a_workload_counts_journeys_at_their_worst():
    traffic = Traffic((400.0, 500.0, 600.0), (9.0, 2.0, 1.0))
    shifts = [replace(CARER, shift_start=500.0)] * 2
    problem = on_a_line([call(1)], shifts, max_workload=np.array([69.0, 70.0]), traffic=traffic)
    assert crews(best_slots(problem, (FREE,) * 2, 0, 9), 0) == [(1,)]


def test_each_carer_is_ranked_once_also_beside_one_who_stays():
    visits = [call(1, 500, 700), call(1, 600, 600), call(1, 600, 600, carers_needed=2, pinned_shifts=(3,))]
    shifts = [replace(CARER, start_place=place, end_place=place) for place in (1, 5, 3, 2)]
    problem, timetable = on_a_line(visits, shifts), (RouteTimes(600, (1,), (600,)), FREE, FREE, FREE)
    assert crews(best_slots(problem, timetable, 0, 9, each_carer=True), 0) == [(0,), (3,), (2,), (1,)]
    assert crews(best_slots(problem, timetable, 2, 9, each_carer=True), 2) == [(2, 3), (0, 3), (1, 3)]
