"""The day goes wrong, and is planned again."""

import datetime
import random
from collections.abc import Collection
from dataclasses import replace

from ras_desktop import planning
from ras_desktop.day import Plan
from ras_desktop.office.changes import Change
from ras_desktop.office.changes.events import Away, NoAnswer, Replan, RunningLate
from ras_desktop.office.changes.visits import PutVisit
from ras_desktop.office.record.shelves import STANDING
from tests.ras_desktop.office.laws.lists import DATES, MONDAY, TUESDAY
from tests.ras_desktop.office.laws.rules.planner import action
from tests.ras_desktop.office.laws.rules.plans import PlanRules
from tests.ras_desktop.office.laws.shown import Shown, held_up
from tests.ras_desktop.office.laws.words import Absence

_DAY = 24 * 60


class EventRules(PlanRules):
    def at_work(self, rng: random.Random) -> float | None:
        """Goes on to the working hours of the open date, which gets a plan. None if they are over."""
        if self.desk.is_over(self.date) or not self.shown.day.visits:
            return None
        if self.date == TUESDAY and not self.desk.is_over(MONDAY) and rng.random() < 0.9:
            return None
        if self.shown.plan is None:
            self.search(rng, [self.date])
        start = self.system.offset + 480 + rng.randrange(70)
        self.wait(max(start - self.desk.minutes_into(self.date), 0))
        self.desk.open(self.date)
        return self.desk.minutes_into(self.date)

    def report(
        self,
        now: float | None,
        *changes: Change,
        denied: Collection[str] = (),
        also: Collection[datetime.date] = (),
    ) -> bool:
        """`also` are other dates on which the event happens at some time of day."""
        assumed = {date: self.desk.expectations(date, has_begun=True) for date in also}
        if self.date not in also:
            assumed[self.date] = self.desk.expectations(self.date, has_begun=now is not None)
        if not self.do(Replan(self.date, now), *changes, denied=denied):
            return False
        assert now is None or self.shown.day.now == now, "law 4: the planner's time is not the day's"
        self.desk.memory.assumed |= assumed
        return True

    def plan_again(self, rng: random.Random, steps_before: int) -> bool:
        """One Undo takes back the event and its plan. The planner may also stop the search."""
        self.desk.check()
        if rng.random() < 0.7:
            self.search(rng, [self.date], joins_last=len(self.desk.undos) > steps_before)
        return True

    @action
    def replan(self, rng: random.Random) -> bool:
        now = self.at_work(rng) if rng.random() < 0.8 else None
        steps = len(self.desk.undos)
        if now is not None:
            now += rng.choice([0, 0, 0, -20, 10])
        return self.report(now) and self.plan_again(rng, steps)

    def away(self, rng: random.Random, is_client: bool, has_time: bool) -> bool:
        now = self.at_work(rng) if has_time or rng.random() < 0.5 else None
        visit, carer = self.a_visit(rng), self.a_carer(rng)
        if not (visit and carer) or (has_time and now is None):
            return False
        person = visit.client.key if is_client else carer.key
        time = now + rng.choice([0, 0, -45, 30, 200]) if has_time and now is not None else None
        since, until = self.date, rng.choice([self.date, self.date, datetime.date.max])
        absences = self.desk.office.record.get(STANDING).absences
        if any(each.person == person and each.until == datetime.date.max for each in absences):
            until = datetime.date.max  # A last day would end the earlier absence, which has its own test.
        times = {date: 0.0 for date in DATES if since <= date <= until} | {self.date: time or 0.0}
        change, also = Away(person, since, until, time), []
        if time is not None and time > _DAY and self.date == MONDAY and rng.random() < 0.5:
            # The same moment, as the calendar has it.
            change, also = Away(person, TUESDAY, max(until, TUESDAY), time - _DAY), [TUESDAY]
            times[TUESDAY] = time - _DAY
        elif time is not None and self.date == TUESDAY and time + _DAY < self.end_of(MONDAY):
            return False
        before, steps, denied = self.desk.screen, len(self.desk.undos), []
        if time is not None and not is_client:
            own = [name for name, (crew, _, given) in self.shown.rounds.items() if person in crew]
            denied = [name for name in own if self.shown.rounds[name][2] >= time]
        if not self.report(now, change, denied=denied, also=also):
            return False
        for date, leaves in times.items():
            self.note_absence(date, Absence(person, leaves, date < change.since), before[date], is_client)
        return self.plan_again(rng, steps)

    def end_of(self, date: datetime.date) -> float:
        return max([_DAY, *(shift.end or 0.0 for _, shift in self.desk.screen[date].day.shifts.values())])

    def note_absence(self, date: datetime.date, absence: Absence, before: Shown, is_client: bool) -> None:
        person, leaves, _ = absence
        said, after = self.desk.memory.said[date], self.desk.screen[date]
        if not (is_client or leaves):  # What a carer has done stays done.
            leaves = after.day.now or 0.0
        said.absences.append(absence._replace(time=leaves))
        for visit in (v for v in before.all_visits.values() if is_client and v.client.key == person):
            was_spared = visit.id in said.spared
            said.spared.discard(visit.id)
            if visit.id not in before.rounds:
                if was_spared and visit.id in after.day.visit_by_id and (visit.earliest or 0.0) < leaves:
                    said.spared.add(visit.id)
            elif before.rounds[visit.id][1] < leaves or (
                visit.id in before.may_have_begun(after.day.now) and visit.id in after.day.visit_by_id
            ):
                said.spared.add(visit.id)
            else:
                said.missed.add(visit.id)

    @action
    def client_away(self, rng: random.Random) -> bool:
        return self.away(rng, is_client=True, has_time=False)

    @action
    def client_away_from_a_time(self, rng: random.Random) -> bool:
        return self.away(rng, is_client=True, has_time=True)

    @action
    def carer_away(self, rng: random.Random) -> bool:
        return self.away(rng, is_client=False, has_time=False)

    @action
    def carer_away_from_a_time(self, rng: random.Random) -> bool:
        return self.away(rng, is_client=False, has_time=True)

    @action
    def running_late(self, rng: random.Random) -> bool:
        now = self.at_work(rng)
        day, plan, steps = self.shown.day, self.shown.plan, len(self.desk.undos)
        if now is None or not (plan and plan.routes):
            return False
        carer = rng.choice(plan.routes).carer
        names = [stop.visit_id for stop in plan.stops_of(carer)]
        reached = [stop.visit_id for stop in plan.stops_of(carer) if stop.start <= now]
        at_visit = rng.choice([None, *reached][-2:] + reached[-1:])
        until = now + rng.choice([0, 10, 40, 120])
        change = RunningLate(self.date, carer, until, at_visit)
        if not self.report(now, change, denied=held_up(plan, carer, at_visit)):
            return False
        for name in names[names.index(at_visit) + 1 if at_visit else 0 :]:
            self.desk.say(self.date, day.visit_by_id[name], "left_at", None)
        if at_visit:
            self.desk.say(self.date, day.visit_by_id[at_visit], "left_at", until)
        else:
            self.desk.say(self.date, day.carer_by_name[carer], "held_until", until)
        return self.plan_again(rng, steps)

    def no_answer(self, rng: random.Random, tries_again: bool) -> bool:
        now = self.at_work(rng)
        day, plan, steps = self.shown.day, self.shown.plan or Plan(), len(self.desk.undos)
        reached = [
            (stop.start, stop.visit_id, route.carer)
            for route in plan.routes
            for stop in route.stops
            if now is not None and stop.start <= now
        ]
        if now is None or not reached or len(day.visits) > 14:
            return False
        _, name, carer = max(reached)
        visit, retry = day.visit_by_id[name], (now + 30, now + 150) if tries_again else None
        if not self.report(now, NoAnswer(self.date, name, retry), denied=held_up(plan, carer, name)):
            return False
        if not visit.unanswered:  # A second report only books a try.
            self.note_visit(visit, {"unanswered": True, "left_at": now})
        if retry:
            (again,) = self.shown.day.visit_by_id.keys() - day.visit_by_id.keys()
            blank = {"left_at": None, "unanswered": False, "pinned_time": None, "pinned_carers": ()}
            # A list may have changed the number of carers since the visit began.
            crew = self.shown.day.visit_by_id[again].carers_needed
            assert crew in (
                visit.carers_needed,
                self.said.listed.get(f"visit:{name}", {}).get("carers_needed"),
            )
            visit = replace(visit, carers_needed=crew)
            self.note_booking(replace(visit, id=again, earliest=retry[0], latest=retry[1], **blank))
            after = self.shown.day
            linked = {(link.first.id, link.second.id) for link in planning.links_of(after, after.visits)}
            for other in (other for other in day.visits if other.after_visit == name and other.has_gap):
                assert other.unanswered or (again, other.id) in linked, "a gap does not count from the try"
        return self.plan_again(rng, steps)

    @action
    def no_answer_and_no_retry(self, rng: random.Random) -> bool:
        return self.no_answer(rng, tries_again=False)

    @action
    def no_answer_with_a_retry(self, rng: random.Random) -> bool:
        return self.no_answer(rng, tries_again=True)

    @action
    def urgent_visit(self, rng: random.Random) -> bool:
        now = self.at_work(rng)
        if now is None or len(self.shown.day.visits) > 13:
            return False
        visit, steps = self.a_booking(rng, now), len(self.desk.undos)
        if not self.report(now, PutVisit(self.date, visit)):
            return False
        self.note_booking(visit)
        return self.plan_again(rng, steps)
