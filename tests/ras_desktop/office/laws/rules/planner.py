"""What all rules of the state machine share. Each rule gets its details from one seed."""

import datetime
import functools
import random
from collections import Counter
from collections.abc import Callable, Collection
from typing import Any, ClassVar

from hypothesis import note
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule

from ras_desktop.day import Carer, Visit
from ras_desktop.office.changes import Change
from tests.ras_desktop.office.laws.desk import Desk
from tests.ras_desktop.office.laws.lists import DATES, MONDAY, CareSystem
from tests.ras_desktop.office.laws.shown import Shown
from tests.ras_desktop.office.laws.words import Said

ACTS: dict[str, Callable[[Any, random.Random], object]] = {}
RULES = ACTS.keys()
SEEDS = st.integers(0, 2**24)


def action(act: Callable[[Any, random.Random], object]) -> Any:
    """A rule. It has fired if `act` returns something true, and the laws are checked in any case."""
    ACTS[act.__name__] = act

    @functools.wraps(act, assigned=("__name__", "__doc__"))
    def step(self: "Planner", seed: int) -> None:
        rng = random.Random(f"{self.seed} {act.__name__} {seed}")
        self.wait(rng.choice([0, 0, 0, 1, 5, 15, 40]))
        self.turn_to(rng)
        self.tell(f"{self.desk.clock:%a %H:%M}, with {self.date:%a} open: {act.__name__}")
        has_fired = act(self, rng)
        self.desk.check()
        self.counts.update({"(steps)": 1, act.__name__: bool(has_fired)})

    del step.__wrapped__  # Hypothesis must see the signature of `step`.
    return precondition(lambda self: act.__name__ in self.allowed)(rule(seed=SEEDS)(step))


class Planner(RuleBasedStateMachine):
    counts: ClassVar[Counter[str]] = Counter()
    seed: str
    system: CareSystem
    desk: Desk
    date: datetime.date  # The one on the screen.
    dates: list[datetime.date]  # All that are open.

    def __init__(self, batch: int = 0, allowed: Collection[str] = RULES) -> None:
        """Hypothesis likes small seeds, so without the `batch` most walks would start in the same office."""
        super().__init__()
        self.batch, self.allowed = batch, allowed

    def teardown(self) -> None:
        if hasattr(self, "desk"):
            self.desk.close()

    def tell(self, line: str) -> None:
        self.desk.story.append(line)
        note(f"# {line}")

    def wait(self, minutes: float) -> None:
        self.desk.clock += datetime.timedelta(minutes=minutes)

    def turn_to(self, rng: random.Random) -> None:
        """Mostly to the first date that is not over."""
        dates = [date for date in DATES if self.desk.memory.said[date].has_list] or [MONDAY]
        to_come = [date for date in dates if not self.desk.is_over(date)]
        self.date = to_come[0] if to_come and rng.random() < 0.7 else rng.choice(dates)
        self.dates = self.desk.open(self.date)

    @property
    def shown(self) -> Shown:
        return self.desk.screen[self.date]

    @property
    def said(self) -> Said:
        return self.desk.memory.said[self.date]

    def do(self, *changes: Change, denied: Collection[str] = ()) -> bool:
        self.tell("  " + "; ".join(repr(change)[:100] for change in changes))
        return self.desk.do(*changes, label="step", denied=[(self.date, name) for name in denied])

    def a_visit(self, rng: random.Random) -> Visit | None:
        return rng.choice(self.shown.day.visits or [None])

    def a_carer(self, rng: random.Random) -> Carer | None:
        return rng.choice(self.shown.day.carers or [None])
