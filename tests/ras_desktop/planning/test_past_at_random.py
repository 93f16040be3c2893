"""The past is fixed, through random days of events, edits and searches.

`python -m tests.ras_desktop.planning.test_past_at_random 500` plays that many days, with counts.
"""

import random
import sys
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import pytest

from ras_desktop import planning
from ras_desktop.day import Base, Day, Duty, Place, Plan, PlannedDay, Shift, Transport, Week, edits
from ras_desktop.errors import UserError
from ras_desktop.planning import events
from tests.builders import altered, small_day, with_carer, with_visit, without_visit
from tests.ras_desktop.planning.routes import sheets, told

NIGHT = 780  # Moves a day that starts at 07:30 to one that starts at 20:30.
ITERATIONS = 40


class Step(NamedTuple):
    day: Day
    plan: Plan
    denied: frozenset[str] = frozenset()  # The visits of which the planner has said that they have not begun.


def random_shifts(rng, offset):
    options = [
        [(450, 1050, {"break_minutes": 30})],
        [(450, 720, {"transport": Transport.BICYCLE}), (840, 1080, {"ends_at": Base.CLIENT})],
        [(480, 1020, {"starts_at": Base.CLIENT})],
        [(450, 600, {}), (610, 1000, {"break_minutes": 20})],
        [(660, 1080, {"break_minutes": 30, "break_earliest": 660 + offset, "break_latest": 780 + offset})],
    ]
    return tuple(
        Shift(start=start + offset, end=end + offset, **more) for start, end, more in rng.choice(options)
    )


def random_duties(rng, offset):
    meeting = Duty(title="Meeting", start=offset + rng.choice([480, 540, 630]), minutes=30, at_office=True)
    return rng.choice([(), (), (meeting,), (Duty(title="Tea", start=offset + 900, minutes=15),)])


def random_day(rng, offset):
    """With double visits, medication, a second carer's part, limits on hours, and a careless own plan."""
    day = small_day(16, 4, rng.randrange(1000))
    for visit in day.visits:
        earliest = visit.earliest + offset
        day = with_visit(day, visit.id, earliest=earliest, latest=earliest + rng.choice([0, 60, 120, 120]))
    for name in day.carer_by_name:
        hours = rng.choice([{}, {}, {"max_hours": 3}, {"weekly_hours": 3}])
        day = with_carer(
            day, name, shifts=random_shifts(rng, offset), duties=random_duties(rng, offset), **hours
        )
    day = with_visit(with_visit(day, "V001", carers_needed=2), "V009", carers_needed=2)
    day = with_visit(with_visit(day, "V004", min_gap=240), "V005", cancellation_chance=0.2)
    gap = rng.choice([0, 10])
    part = altered(day.visits[5], id="PART", duration=10, after_visit="V006", min_gap=gap, max_gap=gap)
    day = edits.put_visit(day, replace(part, earliest=None, latest=None))
    for visit in day.visits:
        carers = tuple(rng.sample(list(day.carer_by_name), visit.carers_needed))
        day = with_visit(day, visit.id, current_carers=carers, current_time=visit.earliest)
    return day


def has_begun(day, plan):
    """Without the program's own idea: the time to give and the expected start have both come."""
    begun = set()
    for name, stop in plan.stop_by_visit.items():
        crew = [day.carer_by_name[carer] for carer in plan.carers_by_visit[name]]
        is_staffed = not any(carer.is_absent(stop.time_to_give) for carer in crew)
        if is_staffed and max(stop.time_to_give, stop.start) <= day.now:
            begun.add(name)
    return begun


def held_up(plan, carer, at_visit):
    """The carer's visits after this one, and those of anyone who then waits for that carer."""
    names = [stop.visit_id for stop in plan.stops_of(carer)]
    found = names[names.index(at_visit) :] if at_visit else names
    for name in found:  # It grows on the way. A report about a visit for two holds for both carers.
        for other in plan.carers_by_visit[name]:
            own = [stop.visit_id for stop in plan.stops_of(other)]
            found += [later for later in own[own.index(name) :] if later not in found]
    return frozenset(found) - {at_visit}


class Desk:
    """Each `news_` method gives the day after an event or edit, and each `act_` method a further plan."""

    def __init__(self, rng, offset):
        self.rng, self.offset = rng, offset

    def any_of(self, prefix):
        return getattr(self, self.rng.choice([name for name in dir(self) if name.startswith(prefix)]))

    def carer(self, day):
        return self.rng.choice(day.carers).name

    def visit(self, day):
        return self.rng.choice(day.visits).id

    def visit_to_move(self, day, plan):
        """Mostly one that is still to come, since the others are refused."""
        to_come = sorted(day.visit_by_id.keys() - has_begun(day, plan)) or [self.visit(day)]
        return self.rng.choice([self.rng.choice(to_come)] * 5 + [self.visit(day)])

    def news_none(self, day, plan):
        return Step(day, plan)

    def news_absence(self, day, plan):
        present = [carer.name for carer in day.carers if carer.absent_from is None]
        if len(present) < 3:
            return Step(edits.set_absent(day, self.carer(day), None), plan)
        carer, since = self.rng.choice(present), day.now + self.rng.choice([0, 0, 0, -45, 30])
        denied = frozenset(stop.visit_id for stop in plan.stops_of(carer) if stop.time_to_give >= since)
        return Step(edits.set_absent(day, carer, since), plan, denied)

    def news_running_late(self, day, plan):
        carer = self.carer(day)
        reached = [stop.visit_id for stop in plan.stops_of(carer) if stop.start <= day.now]
        at_visit = self.rng.choice([None, *reached][-2:] + reached[-1:])
        late = events.running_late(day, plan, carer, day.now + self.rng.choice([0, 10, 40, 150]), at_visit)
        return Step(late, plan, held_up(plan, carer, at_visit))

    def news_no_answer(self, day, plan):
        carer = self.carer(day)
        at_visit = events.visit_under_way(plan, carer, day.now)
        if at_visit is None:
            return Step(day, plan)
        retry = self.rng.choice([None, (day.now + 30, day.now + 150)])
        if at_visit in day.try_after:
            return Step(day, plan)
        after, denied = events.no_answer(day, plan, at_visit, retry), held_up(plan, carer, at_visit)
        for part in (
            visit for visit in after.visits if visit.unanswered
        ):  # A second carer is at that door too.
            if part.joins(day.visit_by_id[at_visit]) and not day.visit_by_id[part.id].unanswered:
                denied |= held_up(plan, plan.carers_by_visit[part.id][0], part.id)
        return Step(after, plan, denied)

    def news_edited_visit(self, day, plan):
        name = self.rng.choice(sorted(has_begun(day, plan)) or [self.visit(day)])
        name = self.rng.choice([name, name, self.visit(day)])
        changes = [
            {"carers_needed": 3 - day.visit_by_id[name].carers_needed},
            {"earliest": day.now + 60, "latest": day.now + 120},
            {"earliest": None, "latest": 300.0},
            {"place": Place("Far Lane 1", "", "", 52.2, 5.3)},
            {"place": Place("Not on the map 1")},
            {"skills": ("stoma",)},
            {"excluded_carers": plan.carers_by_visit.get(name, ())},
            {"duration": self.rng.choice([5, 120])},
            {"pinned_time": float(int(day.now) + 30), "pinned_carers": (self.carer(day),)},
        ]
        return Step(with_visit(day, name, **self.rng.choice(changes)), plan)

    news_another_edited_visit = news_edited_visit

    def news_edited_carer(self, day, plan):
        changes = [
            {"shifts": random_shifts(self.rng, self.offset)},
            {"duties": random_duties(self.rng, self.offset)},
            {"max_hours": 0.5},
            {"weekly_hours": 0.5},
            {"skills": ()},
        ]
        return Step(with_carer(day, self.carer(day), **self.rng.choice(changes)), plan)

    news_another_edited_carer = news_edited_carer

    def news_urgent_visit(self, day, plan):
        visit = edits.new_visit(day, self.rng.choice(day.visits).client)
        return Step(edits.put_visit(day, replace(visit, latest=day.now + 90)), plan)

    def news_cancellation(self, day, plan):
        visit = day.visit_by_id[self.visit(day)]
        return Step(day if visit.left_at else without_visit(day, visit.id), plan)

    def news_slower_roads(self, day, plan):
        return Step(replace(day, settings=replace(day.settings, travel_factor=self.rng.choice([1, 2]))), plan)

    def act_plan_day(self, day, plan):
        fresh = self.rng.random() < 0.2
        return [Step(day, planning.plan_day(day, iteration_limit=ITERATIONS, previous=plan, fresh=fresh))]

    def act_plan_week(self, day, plan):
        week = Week((PlannedDay(day, plan), PlannedDay(replace(day, now=None, visits=day.visits[:2]))))
        return [Step(day, planning.plan_week(week, iteration_limit=ITERATIONS).days[0].plan)]

    def act_move_visit(self, day, plan):
        to_carer, position = self.rng.choice([self.carer(day)] * 3 + [None]), self.rng.randrange(6)
        name = self.visit_to_move(day, plan)
        return [Step(day, planning.move_visit(day, plan, name, None, to_carer, position))]

    def act_set_time(self, day, plan):
        name = self.visit_to_move(day, plan)
        return [Step(*planning.set_time(day, plan, name, day.now + self.rng.randrange(-10, 90)))]

    def act_find_slots(self, day, plan):
        booked = self.news_urgent_visit(day, plan).day
        plan = planning.refresh(booked, plan, day)
        name = self.rng.choice([booked.visits[-1].id, self.rng.choice(plan.unplanned).visit_id])
        return [Step(booked, slot.plan) for slot in planning.find_slots(booked, plan, name, 2)]

    def act_give_to(self, day, plan):
        return [Step(day, planning.give_to(day, plan, [self.visit_to_move(day, plan)], self.carer(day)))]

    def act_best_changes(self, day, plan):
        base, changes = planning.best_changes(day, plan, 2, iteration_limit=ITERATIONS)
        return [Step(day, base), Step(day, planning.with_suggestions(day, base, changes))]

    def act_what_if(self, day, plan):
        steps = []
        for variant in planning.what_if(day, plan, iteration_limit=ITERATIONS):
            gone = [carer.name for carer in variant.day.carers if carer.is_absent(day.now)]
            stops = [stop for carer in gone for stop in plan.stops_of(carer)]
            denied = frozenset(stop.visit_id for stop in stops if stop.time_to_give >= day.now)
            steps.append(Step(variant.day, variant.plan, denied))
        return sorted(steps, key=lambda step: step.day is day)


def facts(plan, name):
    stop = plan.stop_by_visit.get(name)
    return stop and (set(plan.carers_by_visit[name]), stop.appointment, stop.time_to_give)


def check(before, after, counts):
    (day, plan, denied), old = after, before.plan
    now = day.now
    assert sorted([*plan.stop_by_visit, *(left.visit_id for left in plan.unplanned)]) == sorted(
        day.visit_by_id
    )
    assert all(len(set(crew)) == len(crew) for crew in plan.carers_by_visit.values())
    begun = has_begun(replace(before.day, now=now), old) | set(planning.past_of(before.day, old).appointments)
    begun = (begun - denied) & day.visit_by_id.keys()
    for name in begun:
        assert facts(plan, name) == facts(old, name), name
    assert begun <= set(planning.past_of(day, plan).appointments)
    for name, stop in plan.stop_by_visit.items():
        is_old = name in old.stop_by_visit and facts(plan, name)[:2] == facts(old, name)[:2]
        assert is_old or stop.appointment > now, name
    for route in plan.routes:
        earlier = old.routes_by_carer.get(route.carer, ())
        assert route.leave >= now or route.leave in [each.leave for each in earlier], route.carer
        pauses = [(pause.planned, pause.duty) for each in earlier for pause in each.pauses]
        assert all(p.planned >= now or (p.planned, p.duty) in pauses for p in route.pauses), route.carer
        for stop in route.stops:
            if route.carer not in old.carers_by_visit.get(stop.visit_id, ()):
                assert stop.arrival - stop.travel >= int(now) - 0.1, stop.visit_id
    counts.update({"plans": 1, "begun visits": len(begun)})


def play(seed, counts):
    rng = random.Random(seed)
    offset = NIGHT * (seed % 3 == 2)
    desk, day = Desk(rng, offset), random_day(rng, offset)
    plan = planning.own_plan(day) if seed % 2 else planning.plan_day(day, iteration_limit=ITERATIONS)
    state, now = Step(day, plan), 455.0 + offset
    for number in range(10):
        day, plan, _ = state
        now += rng.choice([0, 0, 2.5, 5, 20, 45, 70, 160]) if number < 9 else 700
        # As at the desk: everyone knows the standing plan, and the clock moves before anything is edited.
        day = told(day, plan, letters=seed % 4 == 0) if seed % 5 else day
        later = replace(day, now=now)
        refreshed = planning.refresh(later, plan, day)
        assert sheets(refreshed) == sheets(plan)
        assert all(facts(refreshed, name) == facts(plan, name) for name in plan.stop_by_visit)
        check(state, Step(later, refreshed), counts)
        state = Step(later, refreshed)

        news = desk.any_of("news_")(later, refreshed)
        if rng.random() < 0.5:
            plan = planning.refresh(news.day, refreshed, later)
        else:
            plan = planning.plan_day(news.day, iteration_limit=ITERATIONS, previous=refreshed)
        check(state, news._replace(plan=plan), counts)
        state = Step(news.day, plan)
        counts["re-plans"] += 1

        act = desk.any_of("act_")
        try:
            results = act(state.day, state.plan)
        except UserError:
            continue
        for result in results:
            check(state, result, counts)
        counts.update({"re-plans": len(results), act.__name__: len(results)})
        state = Step(*results[-1][:2]) if results else state


@pytest.mark.parametrize("seed", range(8))
def test_what_has_begun_stays_and_nothing_new_is_put_before_now(seed):
    counts = Counter()
    play(seed, counts)
    assert counts["begun visits"] > 0
    assert any(count for name, count in counts.items() if name.startswith("act_")), "Every act was refused."


if __name__ == "__main__":
    total = Counter()
    for each_seed in range(int(sys.argv[1])):
        play(each_seed, total)
    print(dict(total))
