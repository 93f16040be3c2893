"""The state machine: all that a planner does, in any order, from a first list on."""

import datetime
import random

from hypothesis.stateful import initialize

from tests.ras_desktop.office.laws.desk import Desk
from tests.ras_desktop.office.laws.lists import DATES, MONDAY, CareSystem
from tests.ras_desktop.office.laws.rules.events import EventRules
from tests.ras_desktop.office.laws.rules.history import HistoryRules
from tests.ras_desktop.office.laws.rules.lists import ListRules
from tests.ras_desktop.office.laws.rules.planner import SEEDS
from tests.ras_desktop.office.laws.rules.telling import TellingRules


class Machine(ListRules, EventRules, TellingRules, HistoryRules):
    @initialize(seed=SEEDS)
    def first_list(self, seed: int) -> None:
        self.seed = f"{self.batch} {seed}"
        rng = random.Random(self.seed)
        self.system = CareSystem(rng)
        start = datetime.datetime.combine(MONDAY, datetime.time())
        start += datetime.timedelta(minutes=self.system.offset + rng.choice([-480, 360, 420]))
        self.desk = Desk(start, self.counts)
        self.tell(f"{self.system.form}, calls from {8 + self.system.offset // 60}:00")
        self.date, self.dates = MONDAY, rng.choice([[MONDAY], list(DATES)])
        self.take(rng, self.system, self.dates)
        if rng.random() < 0.6:
            self.search(rng, self.dates)
        if rng.random() < 0.8:  # Else many walks would undo the list, and have nothing to work on.
            self.desk.undos.clear()
        self.desk.check()
