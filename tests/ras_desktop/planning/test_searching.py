from dataclasses import replace

import pytest

import solver
from ras_desktop import planning
from ras_desktop.day import OFFICE, Base, Day, Place, Settings, Transport, TravelTable, edits
from ras_desktop.errors import UserError
from ras_desktop.task import Task
from solver.team.problem import MAX_VISITS
from tests.builders import a_carer, a_visit, planned, small_day, with_carer, with_visit


def reasons(plan):
    return {left.visit_id: left.reason for left in plan.unplanned}


def test_a_day_is_planned_within_its_rules_and_the_same_seed_gives_the_same_plan():
    day = small_day()
    plan = planned(day)
    assert plan == planned(day)
    assert (plan.unplanned, plan.broken_rules) == ((), ())
    for visit in day.visits:
        appointment = plan.stop_by_visit[visit.id].appointment
        assert visit.earliest <= appointment <= visit.latest
        assert appointment % 5 == 0


def test_the_figures_of_a_route_add_up_to_its_clock_times():
    day = with_carer(small_day(), "Carer 01", break_minutes=30, break_earliest=690, break_latest=780)
    for route in planned(replace(day, carers=day.carers[:1])).routes:
        assert 690 <= route.rest.planned <= 780
        assert route.leave + route.workload + route.idle + 30 == pytest.approx(route.finish, abs=0.01)


def test_one_carer_without_windows_gets_the_papers_answer(shared):
    instance = solver.read_instance(shared / "paper/instances/n8-idx0-low.json", travel_weight=1.0)
    best = solver.solve(instance, algorithm="enumerate")
    names = (OFFICE, *(f"Client {number}" for number in range(1, 9)))
    spreads = instance.service * instance.service_scv**0.5
    visits = tuple(
        a_visit(str(i), names[i], instance.service[i], spreads[i], priority=instance.wait_weights[i])
        for i in range(1, 9)
    )
    settings = Settings(travel_weight=1.0, idle_weight=2.5, waiting_weight=1.0, round_to=1)
    plan = planning.plan_day(
        Day(
            visits=visits,
            carers=(a_carer("Carer 1"),),
            settings=settings,
            travel_tables=(TravelTable(names, instance.distances),),
        )
    )
    assert [int(stop.visit_id) for stop in plan.routes[0].stops] == list(best.tour)
    assert plan.cost == pytest.approx(best.cost, rel=0.02)  # Gamma times, against phase-type legs.


def test_every_visit_that_cannot_be_planned_is_listed_with_its_reason():
    day = small_day()
    day = replace(day, carers=tuple(replace(carer, skills=("washing",)) for carer in day.carers))
    day = edits.put_carer(day, a_carer("Carer 04", 1020, 1320, ()))
    day = with_visit(day, "V001", earliest=1140, latest=1140, skills=("nursing",))
    day = with_visit(day, "V002", earliest=300, latest=360)
    day = with_visit(day, "V005", excluded_carers=("Carer 01", "Carer 02", "Carer 03"))
    day = with_visit(day, "V006", earliest=1200, latest=1230, carers_needed=2)
    day = with_visit(day, "V009", place=Place("Unknown Lane 1"))
    day = with_visit(with_visit(day, "V011", earliest=600, latest=600), "V012", earliest=600, latest=600)
    plan = planned(day)
    why = reasons(plan)
    assert why.pop("V001") == "nobody on shift at 19:00 has the skill 'nursing'"
    assert why.pop("V002") == "nobody is on shift between 05:00 and 06:00"
    assert "is excluded" in why.pop("V005")
    assert "needs two carers" in why.pop("V006")
    assert "has not been found on a map" in why.pop("V009")
    assert ["overlap" in reason for reason in why.values()] == [True]
    assert len(plan.stop_by_visit) == 6


def test_an_overloaded_day_plans_everything_and_flags_the_late_visits():
    day = small_day(24, 1)
    plan = planned(day)
    assert len(plan.stop_by_visit) == 24
    assert any(stop.likely_late for stop in plan.stop_by_visit.values())


def test_skills_exclusions_preferences_and_pins_decide_who_comes():
    day = small_day()
    day = replace(day, carers=tuple(replace(carer, skills=()) for carer in day.carers))
    day = with_carer(day, "Carer 03", skills=("Nursing",))
    day = with_visit(day, "V001", skills=("nursing",), carers_needed=2, excluded_carers=("Carer 01",))
    day = with_visit(day, "V002", preferred_carers=("Carer 02",))
    day = with_visit(day, "V005", pinned_carers=("Carer 01",), pinned_time=1003, skills=("nursing",))
    plan = planned(replace(day, settings=replace(day.settings, continuity_weight=500)))
    assert plan.carers_by_visit["V001"] == ("Carer 02", "Carer 03")
    assert plan.carers_by_visit["V002"] == ("Carer 02",)
    assert plan.carers_by_visit["V003"] == plan.carers_by_visit["V004"]
    assert (plan.carers_by_visit["V005"], plan.stop_by_visit["V005"].appointment) == (("Carer 01",), 1003)
    assert {rule.visit_id for rule in plan.broken_rules} == {"V005"}


def test_a_clients_visits_keep_their_order_without_windows():
    day = small_day(4, 3)
    visits = tuple(replace(day.visits[0], id=f"V{n}", earliest=None, latest=None) for n in range(3))
    times = [planned(replace(day, visits=visits)).stop_by_visit[visit.id].appointment for visit in visits]
    assert times[0] + visits[0].duration <= times[1] <= times[2] - visits[1].duration


def test_a_carer_starts_at_home_on_foot():
    day = small_day(1, 1)
    home = replace(day.visits[0].place, latitude=day.visits[0].place.latitude + 1 / 111.195)
    plan = planned(with_carer(day, "Carer 01", home=home, starts_at=Base.HOME, transport=Transport.FOOT))
    assert plan.routes[0].stops[0].travel == pytest.approx(1.3 / 4.8 * 60, rel=1e-3)
    assert plan.travel_label == "Travel times are estimated from distance and speed."


def test_a_carer_cost_leaves_carers_free():
    day = small_day(8, 4)
    dear = planned(replace(day, settings=replace(day.settings, carer_cost=2000)))
    assert len(dear.routes) < len(planned(day).routes)


def test_days_without_visits_or_carers():
    assert planned(replace(small_day(), visits=())).routes == ()
    assert set(reasons(planned(replace(small_day(), carers=()))).values()) == {"the day has no carers"}


def test_stopping_keeps_a_complete_plan():
    seen = []
    task = Task(on_partial=lambda plan: (seen.append(plan), task.stop()))
    planning.prepare()
    plan = planning.plan_day(small_day(40, 6), time_limit=600, task=task)
    assert len(seen[0].stop_by_visit) == len(plan.stop_by_visit) == 40


def test_a_day_above_the_limit_is_refused():
    visits = tuple(a_visit(str(number), "Client", 30, 9) for number in range(MAX_VISITS + 1))
    with pytest.raises(UserError, match="at most 5,000"):
        planning.plan_day(Day(visits=visits))


def test_what_if_compares_fewer_and_more_carers():
    day = small_day(24, 3)
    plan = planned(day)
    options = planning.what_if(day, plan, iteration_limit=1500)
    assert [option.change for option in options] == [-2, -1, 0, 1, 2]
    assert [len(option.plan.routes) for option in options[:3]] == [1, 2, 3]
    assert [len(option.day.carers) for option in options[3:]] == [4, 5]
    assert options[0].plan.on_time < options[2].plan.on_time
    assert options[0].plan.cost > options[1].plan.cost > plan.cost


def test_compared_methods_order_the_same_visits_and_none_beats_trying_every_order():
    day = small_day(6, 1)
    results = {result.algorithm: result for result in planning.compare_methods(day, planned(day), "Carer 01")}
    assert results["lns"].cost == pytest.approx(results["enumerate"].cost)
    for result in results.values():
        assert sorted(result.visit_ids) == sorted(day.visit_by_id)
        assert result.cost >= results["enumerate"].cost - 1e-3
        assert result.cost == pytest.approx(2 * result.travel + result.idle + 3 * result.waiting)
