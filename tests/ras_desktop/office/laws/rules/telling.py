"""Clients and carers get letters, route sheets and calls."""

import random
from collections.abc import Collection

from ras_desktop.office.changes.telling import TellByLetter, TellBySheet, TellByWord
from tests.ras_desktop.office.laws.rules.planner import Planner, action


class TellingRules(Planner):
    def some_or_all(self, rng: random.Random, people: Collection[str]) -> list[str]:
        share = rng.choice([0.5, 1.0, 1.0])
        chosen = [person for person in sorted(people) if rng.random() < share]
        self.tell(f"  {chosen}")
        return chosen

    @action
    def letters(self, rng: random.Random) -> bool:
        """Carers who have heard nothing are taken to know the plan that the letters were made from."""
        desk = self.desk
        known = {date: desk.knowledge(date) for date in self.dates}
        everyone = {key for date in self.dates for key in desk.screen[date].day.client_by_key}
        everyone |= {key for each in known.values() for key in each.clients or ()}
        clients = self.some_or_all(rng, everyone)
        if not (clients and self.shown.plan):
            return False
        assert desk.do(TellByLetter(self.dates, clients), label="")
        for date, each in known.items():
            if (shown := desk.screen[date]).plan:
                each = each.with_clients_told(shown, clients)
                each = each if each.carers else each.with_carers_told(shown)
            desk.log[date] = each
        return True

    @action
    def route_sheets(self, rng: random.Random) -> bool:
        desk = self.desk
        names = self.some_or_all(rng, self.shown.day.carer_by_name)
        if not (names and self.shown.plan):
            return False
        indices = rng.choice([range(len(self.dates)), [self.dates.index(self.date)]])
        assert desk.do(TellBySheet(self.dates, dict.fromkeys(names, indices), ["Notes"]), label="")
        for index, date in enumerate(self.dates):
            shown, known = desk.screen[date], desk.knowledge(date)
            if shown.plan and index in indices:
                concerned = {*(carer.key for carer in shown.day.carers), *(known.carers or ())}
                known = known.with_carers_told(shown, concerned & {shown.keys[name] for name in names})
            desk.log[date] = known
        return True

    def ring(self, people: Collection[str] | None) -> bool:
        desk = self.desk
        assert desk.do(TellByWord(self.dates, people), label="")
        for date in self.dates:
            shown, known = desk.screen[date], desk.knowledge(date)
            clients = [key for key in known.clients_to_tell(shown) if people is None or key in people]
            carers = [key for key in known.carers_to_tell(shown) if people is None or key in people]
            if people is None and shown.plan:
                desk.log[date] = known.with_clients_told(shown).with_carers_told(shown)
            elif clients or carers:
                known = known.with_clients_told(shown, clients) if clients else known
                desk.log[date] = known.with_carers_told(shown, carers)
        return True

    @action
    def ring_some(self, rng: random.Random) -> bool:
        known, shown = self.desk.knowledge(self.date), self.shown
        people = self.some_or_all(rng, {*known.clients_to_tell(shown), *known.carers_to_tell(shown)})
        return bool(people) and self.ring(people)

    @action
    def tell_everyone(self, rng: random.Random) -> bool:
        return self.ring(None)
