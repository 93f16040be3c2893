"""The care system sends lists, and the planner answers the questions that they raise."""

import copy
import datetime
import random
from dataclasses import replace

from ras_desktop.day import edits
from ras_desktop.office.changes.visits import PutVisit
from ras_desktop.office.lists.merging import TakeList
from ras_desktop.office.lists.questions import Interview
from tests.ras_desktop.office.laws.lists import DATES, CareSystem, tag_of
from tests.ras_desktop.office.laws.rules.edits import EditRules
from tests.ras_desktop.office.laws.rules.planner import ACTS, action
from tests.ras_desktop.office.laws.words import OFFICE, Answers, Merge, subjects_of

# What the care system calls each fact.
_OF_VISITS = {"place": "address", "name": "spelling", "excluded": "exclusion", "carers_needed": "crew"}
_OF_VISITS |= {"notes": "notes", "duration": "duration", "window": "window"}
_OF_CARERS = {"shifts": "shifts", "duties": "duties", "absent_from": "sick", "name": "carer's name"}


class ListRules(EditRules):
    def take(self, rng: random.Random, system: CareSystem, dates: list[datetime.date]) -> Answers:
        change, before = system.printed(rng, dates), self.desk.screen
        given = self.interviewed(rng, change) if rng.random() < 0.85 else {}
        change = replace(change, interview=Interview(given))
        assert self.desk.do(change, label="list"), "a list was refused"
        answers = [(q, given.get(q.key, q.answer)) for q in change.interview.questions.values()]
        for question, answer in answers:
            self.tell(f"  {question.key[:90]}: {question.ask.value[not answer]}")
            self.counts[f"({question.ask.name.lower()}: {question.ask.value[not answer]})"] += 1
        memory = self.desk.memory
        Merge(memory.said, memory.seen, change, answers).take(before, self.desk.screen)
        memory.last_lists |= dict.fromkeys(dates, (copy.deepcopy(system), dates))
        return answers

    def interviewed(self, rng: random.Random, change: TakeList) -> dict[str, bool]:
        """One answer can raise another question."""
        answers: dict[str, bool] = {}
        while True:
            interview = Interview(dict(answers))
            self.desk.office.tried(replace(change, interview=interview))
            if not interview.unanswered:
                return answers
            answers |= {question.key: rng.random() < 0.6 for question in interview.unanswered}

    def revise(self, rng: random.Random, dates: list[datetime.date]) -> bool:
        for _ in range(rng.choice([1, 2, 3, 5])):
            date = rng.choice(dates)
            shown = self.desk.screen[date]
            begun = [tag_of(shown.all_visits[name]) for name in sorted(shown.begun(shown.day.now))]
            tag = rng.choice(["", rng.choice(begun or [""])])
            self.tell(f"  {date:%a}: {self.system.revise(rng, date, tag)}")
        self.take(rng, self.system, dates)
        return True

    @action
    def list_for_the_open_date(self, rng: random.Random) -> bool:
        return self.revise(rng, [self.date])

    @action
    def list_for_either_date(self, rng: random.Random) -> bool:
        return self.revise(rng, [rng.choice(DATES)])

    @action
    def list_for_both_dates(self, rng: random.Random) -> bool:
        return self.revise(rng, list(DATES))

    def sore_points(self) -> list[tuple[str, str]]:
        """The tag and the revision for each fact of the open date on which the desk has spoken."""
        points = []
        for visit in self.shown.all_visits.values():
            facts = [fact for subject, fact in self.said.words if subject in subjects_of(visit)]
            facts += ["window"] * (visit.id in self.said.cancelled)
            points += [(tag_of(visit), _OF_VISITS.get(fact.split()[0], "")) for fact in facts]
        for carer in self.shown.day.carers:
            facts = [fact for subject, fact in self.said.words if subject == carer.key]
            points += [(tag_of(carer), _OF_CARERS.get(fact, "")) for fact in facts]
        points += [(OFFICE, "settings")] * ((OFFICE, "travel_weight") in self.said.words)
        return sorted((tag, what) for tag, what in points if tag and what)

    def contradict(self, rng: random.Random) -> bool:
        """Left to chance, a list would seldom change the very fact that the desk has changed."""
        points = self.sore_points()
        for tag, what in rng.sample(points, min(len(points), 3)):
            self.tell(f"  {self.system.revise(rng, self.date, tag, what)}")
        dates = rng.choice([[self.date], [self.date], list(DATES)])
        return bool(points) and bool(self.take(rng, self.system, dates))

    @action
    def list_against_the_desk(self, rng: random.Random) -> bool:
        return self.contradict(rng)

    @action
    def edits_and_a_list_against_them(self, rng: random.Random) -> bool:
        for name in rng.sample(["edit_visit", "edit_client", "edit_carer", "set_for_client", "cancel"], 3):
            ACTS[name](self, rng)
            self.desk.check()
        return self.contradict(rng)

    @action
    def booking_and_a_list_that_has_it(self, rng: random.Random) -> bool:
        visit = self.a_visit(rng)
        if not (visit and tag_of(visit)):
            return False
        row = self.system.a_further_call(rng, self.date, int(tag_of(visit).split()[0]))
        if row is None:
            return False
        booking = edits.new_visit(self.shown.day, visit.client)
        booking = replace(booking, earliest=row.earliest, latest=row.latest, notes="Booked by the daughter")
        assert self.do(PutVisit(self.date, booking))
        self.note_booking(booking)
        self.desk.check()
        return self.revise(rng, [self.date])

    @action
    def same_list_again(self, rng: random.Random) -> bool:
        """Law 3."""
        last = self.desk.memory.last_lists
        if self.date not in last or any(last[date] is not last[self.date] for date in last[self.date][1]):
            return False
        system, dates = last[self.date]
        before, steps = self.desk.screen, len(self.desk.undos)
        # What the list could not change because it had begun, it can once the planner has denied that.
        is_free = any(
            self.desk.memory.said[date].under_way - before[date].begun(before[date].day.now) for date in dates
        )
        questions = self.take(rng, system, dates)
        if is_free:
            return False
        assert not questions, "law 3: the same list raises a question"
        assert self.desk.screen == before, "law 3: the same list changes something"
        assert len(self.desk.undos) == steps, f"law 3: the same list is stored: {self.desk.stored}"
        return True
