"""The planner changes visits, clients, carers and settings."""

import random
from dataclasses import replace
from typing import Any

from ras_desktop.day import Carer, Client, Visit, edits
from ras_desktop.office.changes.carers import PutCarer, RemoveCarer
from ras_desktop.office.changes.days import SetSettings
from ras_desktop.office.changes.visits import CancelVisits, PutBack, PutVisit, SetForClient
from tests.ras_desktop.office.laws.lists import a_place, respelled, some_duties, some_shifts
from tests.ras_desktop.office.laws.rules.planner import Planner, action
from tests.ras_desktop.office.laws.shown import carer_facts, settings_facts, visit_facts
from tests.ras_desktop.office.laws.words import OFFICE, OPEN, is_of_client


class EditRules(Planner):
    def put_visit(self, old: Visit, new: Visit) -> bool:
        before, after = (visit_facts(visit, self.shown.keys) for visit in (old, new))
        changed = {fact: value for fact, value in after.items() if value != before[fact]}
        self.tell(f"  {old.id}: {changed}")
        if not self.do(PutVisit(self.date, new)):
            return False
        self.note_visit(old, changed)
        return bool(changed)

    def note_visit(self, visit: Visit, changed: dict[str, Any]) -> None:
        for fact, value in changed.items():
            if visit.id in self.shown.day.visit_by_id:
                shown = visit_facts(self.shown.all_visits[visit.id], self.shown.keys)[fact]
                assert shown == value, f"law 2: an edit is not shown: {fact}"
            if is_of_client(fact):
                self.desk.say_lasting(visit.client.key, fact, value)
            else:
                self.desk.say(self.date, visit, fact, value)

    @action
    def edit_visit(self, rng: random.Random) -> bool:
        if not (visit := self.a_visit(rng)):
            return False
        earliest = (visit.earliest or 500.0) + rng.choice([-60, -30, 30, 200])
        changes = [
            {"notes": rng.choice(["", "Nil by mouth", "Use the back door"])},
            {"duration": float(rng.randrange(10, 70, 5))},
            {"earliest": max(earliest, 0.0), "latest": max(earliest, 0.0) + rng.choice([0, 60])},
            {"carers_needed": 3 - visit.carers_needed, "pinned_carers": visit.pinned_carers[:1]},
            {"min_gap": rng.choice([200.0, 260.0])},
        ]
        return self.put_visit(visit, replace(visit, **rng.choice(changes)))

    @action
    def edit_client(self, rng: random.Random) -> bool:
        visit, carer = self.a_visit(rng), self.a_carer(rng)
        if not (visit and carer):
            return False
        client = visit.client
        changes = [
            {"client": replace(client, place=a_place(rng))},
            {"client": replace(client, name=respelled(client.name))},
            {"client": replace(client, telephone=str(rng.randrange(1000)))},
            {"client": replace(client, at_home=() if client.at_home else ("dog",))},
            {"excluded_carers": tuple(sorted(set(visit.excluded_carers) ^ {carer.name}))},
        ]
        return self.put_visit(visit, replace(visit, **rng.choice(changes)))

    @action
    def set_for_client(self, rng: random.Random) -> bool:
        if not (visit := self.a_visit(rng)) or self.desk.is_over(self.date):
            return False
        fact, value = rng.choice([("notes", f"Key safe {rng.randrange(9)}"), ("duration", 25.0)])
        if not self.do(SetForClient(visit.client.key, {fact: value})):
            return False
        self.desk.say_lasting(visit.client.key, fact, value)
        return True

    @action
    def edit_carer(self, rng: random.Random) -> bool:
        if not (carer := self.a_carer(rng)):
            return False
        changes = [
            {"shifts": some_shifts(rng, self.system.offset)},
            {"duties": some_duties(rng, self.system.offset)},
            {"max_hours": rng.choice([None, 1.0, 3.0])},
            {"skills": rng.choice([(), ("hoist",)])},
            {"name": f"Renamed {rng.choice('ABCDEFGH') * 6}"},
            *[{"absent_from": None}] * (3 if carer.absent_from is not None else 0),
        ]
        new = replace(carer, **rng.choice(changes))
        before = carer_facts(carer)
        changed = {fact: value for fact, value in carer_facts(new).items() if value != before[fact]}
        self.tell(f"  {carer.name}: {list(changed)}")
        if not self.do(PutCarer(self.date, new)):
            return False
        (shown,) = (carer_facts(other) for other in self.shown.day.carers if other.key == carer.key)
        for fact, value in changed.items():
            assert shown[fact] == value, f"law 2: an edit is not shown: {fact}"
            if fact in ("name", "skills"):
                self.desk.say_lasting(carer.key, fact, value)
                continue
            if fact == "absent_from":
                self.said.absences = [each for each in self.said.absences if each.person != carer.key]
            self.desk.say(self.date, carer, fact, value)
        return bool(changed)

    @action
    def add_carer(self, rng: random.Random) -> bool:
        """From an agency, or one of the office's own who was not on this date."""
        if len(self.shown.day.carers) > 4 or not self.said.has_list:
            return False
        name = rng.choice(["Agency Nurse", *(name for name in self.shown.keys if "(" not in name)])
        carer = Carer(name=name, shifts=some_shifts(rng, self.system.offset))
        before = {other.key for other in self.shown.day.carers}
        if not self.do(PutCarer(self.date, carer)):
            return False
        (added,) = (other for other in self.shown.day.carers if other.key not in before)
        assert added.name == name, "another carer was added"
        assert added.shifts == carer.shifts, "law 2: an added carer has other shifts"
        if added.key in self.said.removed:  # The list may or may not have them by now.
            self.said.removed.remove(added.key)
            self.said.words |= {(added.key, fact): OPEN for fact in carer_facts(carer) if fact != "name"}
        else:
            self.said.added.add(added.key)
            self.said.listed.pop(added.key, None)
            self.said.typed[added.key] = {"shifts": carer.shifts}
            of_the_date = ("shifts", "duties", "max_hours", "absent_from", "held_until")
            old = [fact for fact in of_the_date if (added.key, fact) in self.said.words]
            self.said.words |= {(added.key, fact): OPEN for fact in old}
        # To add a carer who is away is to say that they work after all.
        assert added.absent_from is None, "law 2: a carer who was added is away"
        self.said.absences = [each for each in self.said.absences if each.person != added.key]
        return True

    @action
    def remove_carer(self, rng: random.Random) -> bool:
        carer = self.a_carer(rng)
        if not carer or len(self.shown.day.carers) < 3 or not self.do(RemoveCarer(self.date, carer.key)):
            return False
        self.said.removed.add(carer.key)
        return True

    @action
    def edit_settings(self, rng: random.Random) -> bool:
        old = self.shown.day.settings
        options = [("travel_weight", 2.5), ("travel_weight", 3.0), ("travel_factor", 1.5), ("round_to", 10)]
        fact, value = rng.choice(options)
        if settings_facts(old)[fact] == value or not self.said.has_list:
            return False
        assert self.do(SetSettings(self.date, replace(old, **{fact: value})))
        assert getattr(self.shown.day.settings, fact) == value, "law 2: a setting is not shown"
        self.desk.say_lasting(OFFICE, fact, value)
        return True

    def a_booking(self, rng: random.Random, earliest: float) -> Visit:
        """For a client of this date, also one who is away, or for somebody new."""
        clients = [v.client for v in self.shown.all_visits.values() if v.id in self.said.in_list]
        newcomer = Client(name=f"Newcomer {rng.randrange(10**6)}", place=a_place(rng))
        visit = edits.new_visit(self.shown.day, rng.choice([*clients, newcomer]))
        return replace(visit, earliest=earliest, latest=earliest + 60, duration=rng.choice([10.0, 30.0]))

    def note_booking(self, visit: Visit) -> None:
        facts = visit_facts(visit, self.shown.keys)
        self.said.typed[f"visit:{visit.id}"] = {f: v for f, v in facts.items() if not is_of_client(f)}
        self.said.wanted.add(visit.id)
        self.said.known.add(visit.id)
        self.said.spared.add(visit.id)
        booked = self.shown.all_visits[visit.id]
        for fact in ("duration", "notes") if visit.notes else ("duration",):
            self.desk.say(self.date, booked, fact, facts[fact])

    @action
    def book(self, rng: random.Random) -> bool:
        if len(self.shown.day.visits) > 13 or not self.said.has_list:
            return False
        visit = self.a_booking(rng, float(self.system.offset + rng.choice([500, 650, 800, 1100])))
        assert self.do(PutVisit(self.date, visit))
        self.note_booking(visit)
        return True

    @action
    def cancel(self, rng: random.Random) -> bool:
        visit = self.a_visit(rng)
        if not visit or not self.do(CancelVisits(self.date, [visit.id])):
            return False
        self.said.cancelled.add(visit.id)
        return True

    @action
    def put_back(self, rng: random.Random) -> bool:
        if not self.shown.day.off:
            return False
        name = rng.choice(self.shown.day.off).visit.id
        assert self.do(PutBack(self.date, name))
        self.said.cancelled.discard(name)
        self.said.spared.add(name)
        if name not in self.said.in_list:
            self.said.wanted.add(name)
        return True
