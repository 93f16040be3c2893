"""Each rule is kept by the search, named when a move breaks it, and given as the reason when it strands."""

import contextlib
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ras_desktop import planning
from ras_desktop.day import Base, Code, Duty, Gender, Rule, Shift, Transport, TravelTable, edits
from ras_desktop.day.told.promises import mark_promised
from ras_desktop.errors import UserError
from ras_desktop.planning import events
from ras_desktop.planning.rules.links import links_of
from tests.builders import a_visit, planned, small_day, with_carer, with_visit, without_carer

SPLIT = (Shift(start=450, end=720), Shift(start=840, end=1080))


def calls(*visits, carers=2, **options):
    """One client's visits, each as (earliest, latest, more), for carers who work from 07:00 to 22:00."""
    day = small_day(1, carers)
    place = day.visits[0].place
    return replace(
        day,
        visits=tuple(
            a_visit(f"V{n}", "Client A", more.pop("duration", 30), 9, place, first, last, **more)
            for n, (first, last, more) in enumerate(visits, 1)
        ),
        carers=tuple(replace(carer, shifts=(Shift(start=420, end=1320),)) for carer in day.carers),
        settings=replace(day.settings, **options),
    )


def gaps(plan):
    return np.diff([stop.appointment for _, stop in sorted(plan.stop_by_visit.items())]).tolist()


def rules(entries):
    return [each.rule for each in entries]


def test_a_split_shift_is_two_routes_of_one_person_with_nothing_counted_between():
    day = with_carer(small_day(8, 1), "Carer 01", shifts=SPLIT)
    plan = planned(day)
    morning, afternoon = plan.routes_by_carer["Carer 01"]
    assert (plan.unplanned, plan.broken_rules) == ((), ())
    assert morning.stops[-1].appointment <= 720 and afternoon.leave >= 840
    assert plan.cost == pytest.approx(2 * plan.travel + plan.idle + 3 * plan.waiting + 3 * plan.overtime)


def test_a_move_finds_the_right_shift_and_a_plan_follows_when_shifts_change():
    day = with_carer(small_day(8, 2), "Carer 01", shifts=SPLIT)
    plan = planned(
        with_visit(with_visit(day, "V004", pinned_carers=("Carer 02",)), "V001", pinned_carers=("Carer 01",))
    )
    plan = planning.give_to(day, plan, ["V004"], "Carer 01")
    assert "V004" in [stop.visit_id for stop in plan.routes_by_carer["Carer 01"][-1].stops]
    assert plan.broken_rules == ()
    joined = with_carer(day, "Carer 01", shifts=(Shift(start=450, end=1080),))
    one = planning.refresh(joined, plan, day)
    assert len(one.routes_by_carer["Carer 01"]) == 1 and one.carers_by_visit == plan.carers_by_visit
    assert [route.shift for route in planning.refresh(day, one, joined).routes_by_carer["Carer 01"]] == [0, 1]


def test_each_transport_has_its_own_table_and_one_for_all_is_warned_of():
    day = with_carer(small_day(1, 2), "Carer 02", transport=Transport.FOOT, ends_at=Base.CLIENT)
    car, foot = (
        TravelTable(("Office", "Client 001"), minutes * (1 - np.eye(2)), transport)
        for minutes, transport in ((5, Transport.CAR), (25, Transport.FOOT))
    )
    day = with_visit(replace(day, travel_tables=(car, foot)), "V001", carers_needed=2)
    assert [route.travel for route in planned(day).routes] == pytest.approx([10, 25], rel=0.02)
    assert planning.missing_places(day) == []
    (warning,) = planning.missing_places(replace(day, travel_tables=(replace(car, transport=None),)))
    assert warning.code is Code.TABLE_FOR_OTHER_TRANSPORT


def test_traffic_slows_estimates_by_assumption_and_a_table_only_by_its_own_sheet():
    def first_journey(day, **changes):
        return planned(replace(day, **changes)).routes[0].stops[0].travel

    day = with_visit(small_day(1, 1), "V001", earliest=520, latest=520)
    empty_roads = first_journey(day, settings=replace(day.settings, rush_hour_factor=1))
    assert first_journey(day) == pytest.approx(1.4 * empty_roads, rel=0.04)
    tables = (TravelTable(("Office", "Client 001"), 10 * (1 - np.eye(2))),)
    assert first_journey(day, travel_tables=tables) == pytest.approx(10, rel=0.02)
    assert first_journey(day, travel_tables=tables, traffic=((0, 2.0),)) == pytest.approx(20, rel=0.02)


@pytest.mark.parametrize(
    ("wish", "fit", "unfit", "rule"),
    [
        ({"carer_gender": Gender.FEMALE}, {"gender": Gender.FEMALE}, {"gender": Gender.MALE}, Rule.GENDER),
        ({"carer_gender": Gender.FEMALE}, {"gender": Gender.FEMALE}, {"gender": None}, Rule.GENDER),
        ({"at_home": ("Dog", "cat")}, {}, {"avoids": ("dog",)}, Rule.AT_HOME),
    ],
)
def test_a_clients_wish_binds_every_carer_on_a_visit(wish, fit, unfit, rule):
    day = with_visit(small_day(4, 3), "V003", carers_needed=2, **wish)
    for name, fields in zip(day.carer_by_name, (unfit, fit, fit), strict=True):
        day = with_carer(day, name, **fields)
    plan = planned(day)
    assert "Carer 01" not in plan.carers_by_visit["V003"] + plan.carers_by_visit["V004"]
    assert rules(planning.move_visit(day, plan, "V004", None, "Carer 01", 9).broken_rules) == [rule]
    assert "Carer 01" not in [offer.carer for offer in planning.rank_carers(day, plan, ["V004"])]
    assert rules(planned(with_carer(day, "Carer 02", **unfit)).unplanned) == [rule]


def test_max_hours_bound_the_work_and_are_named():
    day = with_carer(small_day(8, 2), "Carer 01", max_hours=1.5)
    plan = planned(day)
    assert plan.workload_of("Carer 01") <= 90 and plan.unplanned == ()
    assert Rule.MAX_HOURS in rules(
        planning.give_to(day, plan, list(day.visit_by_id), "Carer 01").broken_rules
    )
    assert set(rules(planned(without_carer(day, "Carer 02")).unplanned)) == {Rule.MAX_HOURS}


def test_fairness_evens_out_a_light_day():
    day = small_day(9, 3)
    day = replace(day, visits=tuple(replace(v, earliest=None, latest=None) for v in day.visits))
    plan = planned(replace(day, settings=replace(day.settings, fairness_weight=1)))
    work = [plan.workload_of(name) for name in day.carer_by_name]
    assert max(work) <= 1.25 * min(work)


def test_visits_keep_clear_of_a_meeting_and_a_time_inside_it_is_named():
    meeting = Duty(title="Team meeting", start=600, minutes=45, at_office=True)
    day = with_carer(small_day(4, 1), "Carer 01", duties=(meeting,))
    plan = planned(day)
    (pause,) = plan.routes[0].pauses
    assert (pause.duty, pause.planned, plan.broken_rules) == (meeting, 600, ()) and pause.travel > 0
    assert all(s.end <= 600 or s.appointment >= 645 for s in plan.routes[0].stops)
    assert Rule.DUTY in rules(planning.set_time(day, plan, "V001", 610)[1].broken_rules)


def test_calls_are_spread_as_far_as_windows_and_the_offices_own_plan_allow():
    assert gaps(planned(calls((None, None, {}), (None, None, {}))))[0] >= 120
    assert gaps(planned(calls((480, 480, {}), (500, 560, {}), (560, 900, {})))) == [
        80,
        pytest.approx(130, abs=10),
    ]
    own = calls((None, None, {"current_time": 600}), (None, None, {"current_time": 540}))
    assert [(link.first.id, link.least) for link in links_of(own, own.visits)] == [("V2", 60)]
    day = calls((480, 540, {}), (500, 900, {}))
    day, plan = planning.set_time(day, planned(day), "V2", 560)
    assert rules(plan.broken_rules) == [Rule.REST]


def test_medication_is_really_four_hours_apart_or_is_flagged():
    roomy = planned(calls((480, 540, {}), (700, 840, {"min_gap": 240})))
    assert gaps(roomy)[0] >= 240 and not roomy.stop_by_visit["V2"].gap_in_doubt
    tight = calls((425, 425, {}), (665, 665, {"min_gap": 240}))
    assert planned(tight).stop_by_visit["V2"].gap_in_doubt
    assert rules(planned(calls((480, 480, {}), (600, 700, {"min_gap": 240}))).unplanned) == [Rule.MIN_GAP]


def test_a_second_carer_comes_for_part_of_a_visit_and_goes_when_it_is_cancelled():
    part = {"duration": 20, "after_visit": "V1", "min_gap": 15, "max_gap": 15}
    day = calls((480, 600, {"duration": 45}), (None, None, part), (None, None, {}))
    plan = planned(day)
    first, second = (plan.carers_by_visit[name] for name in ("V1", "V2"))
    assert gaps(plan)[0] == 15 and sum(gaps(plan)) >= 135 and first != second
    assert Rule.OTHER_CARER in rules(planning.move_visit(day, plan, "V2", None, first[0], 1).broken_rules)
    assert rules(planned(without_carer(day, "Carer 02")).unplanned) == [Rule.OTHER_CARER]
    assert day.visit_by_id.keys() - edits.cancelled_with(day, plan, "V1") == {"V3"}


def test_leeway_lets_a_fixed_start_move():
    day = calls((420, 420, {}))
    assert planned(day).routes[0].stops[0].wait > 3
    loose = planned(replace(day, settings=replace(day.settings, leeway=20)))
    assert 420 < loose.routes[0].stops[0].appointment <= 440 and loose.broken_rules == ()


LINKS = st.tuples(
    st.integers(0, 7), st.integers(0, 7), st.sampled_from([(0, 0), (10, 20), (120, None), (0, 200)])
)


@settings(max_examples=20)
@given(st.lists(LINKS, max_size=5), st.lists(st.tuples(st.integers(0, 7), st.integers(0, 2)), max_size=2))
def test_any_links_are_kept_or_their_visits_listed_and_no_move_deadlocks_in_silence(links, moves):
    day = with_carer(small_day(8, 3), "Carer 01", shifts=SPLIT)
    for first, second, (least, most) in links:
        with contextlib.suppress(UserError):
            day = with_visit(
                day, f"V00{second + 1}", after_visit=f"V00{first + 1}", min_gap=least, max_gap=most
            )
    plan = planning.plan_day(day, iteration_limit=200)
    assert plan.broken_rules == () and all(left.reason for left in plan.unplanned)
    for visit, carer in moves:
        with contextlib.suppress(UserError):
            plan = planning.give_to(day, plan, [day.visits[visit].id], day.carers[carer].name)
    named = {broken.visit_id for broken in plan.broken_rules if broken.message}
    for visit in day.visits:
        if {visit.id, visit.after_visit} <= plan.stop_by_visit.keys() and visit.id not in named:
            gap = plan.stop_by_visit[visit.id].appointment - plan.stop_by_visit[visit.after_visit].appointment
            assert visit.min_gap <= gap <= (1440 if visit.max_gap is None else visit.max_gap)


def test_a_visit_for_any_time_finds_slots_between_the_clients_calls_and_keeps_its_turn():
    before = calls((450, 480, {}), (1200, 1260, {}))
    listed = replace(edits.new_visit(before, before.visits[0].client), booked_at_desk=False)
    day = edits.put_visit(before, listed)
    slot = planning.find_slots(day, planning.refresh(day, planned(before), before), "V003")[0]
    assert 570 <= slot.appointment <= 1140 and slot.plan.broken_rules == ()
    assert planned(day, slot.plan).broken_rules == ()


def test_promised_calls_move_to_make_room_for_another_try_at_medication():
    day = calls((720, 780, {}), (960, 1080, {"min_gap": 240}), (1200, 1300, {"min_gap": 240}))
    plan = planned(with_visit(with_visit(day, "V2", pinned_time=965), "V3", pinned_time=1210))
    day = events.no_answer(replace(mark_promised(day, plan), now=735.0), plan, "V1", (780, 840))
    assert planned(day, plan).unplanned == ()
