"""The laws of the office record hold after any sequence of lists, edits, plans, events, letters and undos.

For a longer walk, with the count of each rule:
`RAS_LAW_STEPS=20000 pytest -s tests/ras_desktop/office/test_laws.py`. `RAS_LAW_SEED` picks other walks.
"""

import os
from itertools import count

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.ras_desktop.office.laws.machine import Machine
from tests.ras_desktop.office.laws.rules.planner import RULES

STEPS = int(os.environ.get("RAS_LAW_STEPS", "250"))
SEED = int(os.environ.get("RAS_LAW_SEED", "0"))
_MOST_FURTHER_BATCHES = 20
# In a walk without these, laws 2, 4 and 5 would hold whatever the program did.
_OCCASIONS = (
    "(whose_word: Keep mine)",
    "(whose_word: Take the list's)",
    "(begun visits)",
    "(people to tell)",
)


@pytest.fixture(autouse=True)
def same_walk_for_the_same_seed(monkeypatch):
    """Hypothesis mixes in numbers from the modules that are loaded, which depend on the other tests."""
    drawing = "hypothesis.internal.conjecture.providers.HypothesisProvider._maybe_draw_constant"
    monkeypatch.setattr(drawing, lambda *_, **__: None, raising=False)


def walk(batch, rules, steps):
    """Shrinking would replay the solver for minutes, so a failing walk prints its story instead."""
    limits = settings(
        max_examples=4,
        stateful_step_count=steps,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(batch)(lambda: Machine(batch, rules)), settings=limits)


def test_the_laws_hold_after_every_step_and_every_rule_fires():
    counts, batches = Machine.counts, count(SEED)
    counts.clear()
    while counts["(steps)"] < STEPS:
        walk(next(batches), RULES, steps=40)
    # A short run misses some rules by chance. They get walks of their own, with two that give them work.
    for _ in range(_MOST_FURTHER_BATCHES):
        if idle := [name for name in RULES if not counts[name]]:
            walk(next(batches), [*idle, "cancel", "replan"], steps=8)
        elif not all(counts[name] for name in _OCCASIONS):
            walk(next(batches), ["edits_and_a_list_against_them", "letters", "replan"], steps=8)
    for name, times in sorted(counts.items()):
        print(f"{times:7} {name}")
    assert [name for name in (*RULES, *_OCCASIONS) if not counts[name]] == []
