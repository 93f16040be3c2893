"""Which times the rules leave, and what gives way."""

import math
from dataclasses import replace

import pytest

from solver.team.problem import Link
from solver.team.rules import planned_links, rules_of
from solver.team.timing.ordering import Ordering
from tests.solver.team.cases import CARER, call, on_a_line

APART = {0: (0,), 1: (1,)}


def bounds(windows, link, orders=APART, fixed=None):
    problem = on_a_line([call(1, *window) for window in windows], [CARER] * 2, links=(link,))
    low, high = Ordering(problem, orders, fixed or {}).bounds({})
    return [(low[visit], high[visit]) for visit in sorted(low)]


def test_a_link_narrows_both_windows_from_both_sides():
    assert bounds([(500, 900), (600, 700)], Link(0, 1, 10, 30)) == [(570, 690), (600, 700)]
    assert bounds([(600, 700), (500, 900)], Link(0, 1, 10, 30)) == [(600, 700), (610, 730)]


def test_a_link_to_a_fixed_visit_is_a_window():
    assert bounds([(0, 900)] * 2, Link(0, 1, 10, 30), {1: (1,)}, {0: 600}) == [(610, 630)]
    assert bounds([(0, 900)] * 2, Link(0, 1, 10, 30), {0: (0,)}, {1: 600}) == [(570, 590)]


def test_a_latest_time_gives_way_to_a_least_gap_and_a_greatest_gap_to_both():
    assert bounds([(600, 600), (600, 610)], Link(0, 1, 60)) == [(600, 600), (660, 660)]
    assert bounds([(500, 510), (600, 610)], Link(0, 1, 10, 30)) == [(500, 510), (600, 610)]
    assert bounds([(500, 510), (0, 900)], Link(0, 1, 10, 30), {0: (0,)}, {1: 600}) == [(510, 510)]


def test_a_link_gives_way_to_a_route_that_reverses_it_unless_one_time_does_for_both():
    assert bounds([(500, 700), (600, 800)], Link(0, 1, 10), {0: (1, 0)}) == [(600, 700), (600, 700)]
    problem = on_a_line([call(1), call(1)], links=(Link(0, 1, 0),))
    ordering = Ordering(problem, {0: (1, 0)}, {})
    assert ordering.rounded({0: 640, 1: 600}, *ordering.bounds({})) == {0: 640, 1: 640}


def test_the_last_appointment_of_a_shift_bounds_its_visits():
    problem = on_a_line([call(1), call(1)], [replace(CARER, last_appointment=659.5), CARER], step=5)
    assert Ordering(problem, APART, {}).bounds({})[1] == {0: 655, 1: math.inf}


def test_rounding_round_a_circle_of_tight_gaps_comes_to_an_end():
    links = (Link(0, 1, 7), Link(1, 2, 7), Link(0, 2, 0, 14))
    ordering = Ordering(on_a_line([call(1, 600)] * 3, links=links, step=5), {0: (0, 1, 2)}, {})
    times = ordering.rounded({}, *ordering.bounds({}))
    assert (times[1] - times[0], times[2] - times[1]) == (7, 7)


def test_a_least_gap_passes_over_unplanned_visits():
    problem = on_a_line([call(1)] * 4, links=(Link(0, 1, 40, 50), Link(1, 2, 500), Link(2, 3, 500)))
    assert planned_links(problem, {0, 3}) == [Link(0, 3, 40)]


@pytest.mark.parametrize(("link", "message"), [(Link(1, 0, 5), "circle"), (Link(1, 2, 5), "two of")])
def test_unusable_links_are_refused(link, message):
    with pytest.raises(ValueError, match=message):
        rules_of(on_a_line([call(1)] * 2, links=(Link(0, 1, 5), link)))
