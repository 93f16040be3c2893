"""Starting from the office's own plan, from regulars, and from the other days of the week."""

import datetime
from dataclasses import replace

import pytest

from ras_desktop import planning
from ras_desktop.day import PlannedDay, Rule, Week, edits
from ras_desktop.day.outcome.comparison import compare
from ras_desktop.day.told.promises import changes_to_tell
from ras_desktop.day.week import over_weekly_hours, steadiness
from ras_desktop.regulars.usual import with_regulars_from
from ras_desktop.task import Task
from tests.builders import planned, rough_plan, small_day, with_carer, with_visit, without_visit
from tests.ras_desktop.planning.routes import told


@pytest.fixture(scope="module")
def day():
    """Carers take turns down the list, each at the start of the window."""
    day = small_day(20, 4)
    visits = (
        replace(visit, current_carers=(day.carers[n % 4].name,), current_time=visit.earliest)
        for n, visit in enumerate(day.visits)
    )
    return replace(day, visits=tuple(visits))


def with_settings(day, **changes):
    return replace(day, settings=replace(day.settings, **changes))


def test_the_own_plan_opens_as_it_is_with_its_overlaps(day):
    plan = planning.own_plan(day)
    for visit in day.visits:
        assert plan.carers_by_visit[visit.id] == visit.current_carers
        assert plan.stop_by_visit[visit.id].appointment == visit.current_time
    late = [stop for stop in plan.stop_by_visit.values() if stop.on_time < 0.5]
    assert late and all(stop.time_to_give >= stop.start - 15 for stop in late)
    assert planning.own_plan(small_day()) is None


def test_a_half_filled_plan_opens_and_can_be_completed_by_hand(day):
    day = with_visit(with_visit(day, "V001", carers_needed=2), "V002", current_time=None)
    day = with_visit(with_visit(day, "V005", current_carers=()), "V006", current_carers=("Agency",))
    plan = planning.own_plan(day)
    assert {left.visit_id: left.rule for left in plan.unplanned} == {
        "V005": Rule.NOT_YET,
        "V006": Rule.UNKNOWN_CARER,
    }
    assert day.visits[1].earliest <= plan.stop_by_visit["V002"].appointment <= day.visits[1].latest
    assert [(broken.visit_id, broken.rule) for broken in plan.broken_rules] == [("V001", Rule.CREW)]
    assert planning.give_to(day, plan, ["V001"], "Carer 04").carers_by_visit["V001"] == (
        "Carer 01",
        "Carer 04",
    )
    assert (planned(day, plan).unplanned, planned(day).broken_rules) == ((), ())


def test_each_step_of_freedom_is_obeyed_and_cheaper(day):
    own, costs = planning.own_plan(day), []
    for most in (0, 3):
        plan = planned(with_settings(day, max_changes=most))
        assert compare(day, own, plan).visits_other_carer <= most
        costs.append(plan.cost)
    kept, fresh = planned(day), planning.plan_day(day, iteration_limit=1500, fresh=True)
    assert own.cost > costs[0] > costs[1] > fresh.cost
    assert compare(day, own, kept).visits_other_carer < compare(day, own, fresh).visits_other_carer


def test_suggestions_gain_what_they_say_and_can_be_refused_one_by_one(day):
    base, found = planning.best_changes(day, planning.own_plan(day), 3, iteration_limit=800)
    assert len(found) == 3 and all(suggestion.gain > 0 for suggestion in found)
    assert base.carers_by_visit == {visit.id: visit.current_carers for visit in day.visits}
    taken = planning.with_suggestions(day, base, found)
    assert base.cost - taken.cost == pytest.approx(sum(suggestion.gain for suggestion in found))
    without = planning.with_suggestions(day, base, found[1:])
    assert all(without.carers_by_visit[m.visit_id] == m.old_carers for m in found[0].moves)


def test_tomorrow_keeps_todays_carers_and_times():
    today = small_day(24, 4)
    plan = planned(today)
    tomorrow = with_settings(without_visit(today, "V002"), date=datetime.date(2027, 1, 12))
    tomorrow = with_regulars_from(Week.of([tomorrow]), Week((PlannedDay(today, plan),))).days[0].day
    changes = compare(tomorrow, plan, planned(tomorrow, seed=7))
    assert changes.visits_other_carer + changes.visits_other_time <= 1


def test_a_blank_sheet_ignores_the_regulars():
    today = small_day()
    week = Week.of([with_settings(today, date=datetime.date(2027, 1, 12))])
    guided = with_regulars_from(week, Week((PlannedDay(today, rough_plan(today)),)))

    def stops(week, **how):
        plan = planning.plan_week(week, iteration_limit=300, **how).days[0].plan
        return plan.appointments, plan.carers_by_visit

    assert stops(guided, fresh=True) == stops(week) != stops(guided)


def test_a_week_has_fewer_faces_and_steadier_times_and_keeps_weekly_hours():
    day = with_carer(small_day(16, 4), "Carer 04", weekly_hours=4)
    days = [
        without_visit(with_settings(day, date=datetime.date(2027, 1, 11 + n)), f"V00{n + 1}")
        for n in range(3)
    ]
    seen = []
    week = planning.plan_week(Week.of(days), iteration_limit=300, task=Task(on_partial=seen.append))
    apart = Week(tuple(PlannedDay(each, planned(each, seed=n)) for n, each in enumerate(days)))
    assert all(len(each.planned) == 3 for each in seen) and seen
    assert all((plan.unplanned, plan.broken_rules) == ((), ()) for _, plan in week.planned)
    assert steadiness(week).faces_a_client < steadiness(apart).faces_a_client
    assert steadiness(week).steady_times >= 0.95
    assert over_weekly_hours(apart) and not over_weekly_hours(week)


def hours_worked(first_day, elsewhere=(0.0, 0.0)):
    """On two days running in January 2027, by a lone carer with 3 hours a week and over 4 of work a day."""
    day = with_carer(small_day(8, 1), "Carer 01", weekly_hours=3)
    days = [
        replace(
            with_settings(day, date=datetime.date(2027, 1, first_day + n)),
            worked_elsewhere=(("Carer 01", m),),
        )
        for n, m in enumerate(elsewhere)
    ]
    week = planning.plan_week(Week.of(days), iteration_limit=300)
    assert over_weekly_hours(week) == {}
    return [plan.workload_of("Carer 01") / 60 for _, plan in week.planned]


def test_weekly_hours_end_on_sunday():
    saturday, sunday = hours_worked(16)
    assert 2 < saturday + sunday <= 3
    sunday, monday = hours_worked(17)
    assert 2 < sunday <= 3 and 2 < monday <= 3


def test_work_on_dates_that_are_not_open_counts_in_its_own_week_only():
    assert 0 < sum(hours_worked(16, (60.0, 60.0))) <= 2
    sunday, monday = hours_worked(17, (120.0, 0.0))
    assert 0 < sunday <= 1 and 2 < monday <= 3
    day = with_carer(small_day(8, 1), "Carer 01", weekly_hours=3)
    assert 0 < planned(replace(day, worked_elsewhere=(("Carer 01", 120.0),))).workload_of("Carer 01") <= 60


def test_a_few_edits_to_a_promised_week_concern_those_clients_alone():
    days = [with_settings(small_day(20, 5), date=datetime.date(2027, 1, 11 + n)) for n in range(3)]
    week = planning.plan_week(Week.of(days), iteration_limit=300)
    week = Week(tuple(PlannedDay(told(day, plan, letters=True), plan) for day, plan in week.planned))
    before, plan = week.planned[1]
    day = with_visit(without_visit(before, "V002"), "V008", excluded_carers=plan.carers_by_visit["V008"])
    day = edits.put_visit(day, replace(edits.new_visit(day, day.visits[0].client), id="NEW", latest=900))
    week = planning.plan_week(week.with_day(1, day, planning.refresh(day, plan, before)), iteration_limit=300)
    assert all(plan.unplanned == () for _, plan in week.planned)
    changed = [{change.visit_id for change in changes_to_tell(day, plan)} for day, plan in week.planned]
    assert changed == [set(), {"V002", "V008", "NEW"}, set()]
