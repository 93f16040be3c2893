"""Commands in any order: the window raises nothing, its views agree, and Undo leads back to the start."""

import random
from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

from ras_desktop.day.told.promises import mark_promised
from tests.builders import planned, small_day, with_carer, with_visit
from tests.ras_desktop.ui.window.user import column, press

COMMANDS = (
    "earlier later take_off pin pin_carer pin_time remove_visit remove_carer undo redo mark_told only_carer "
    "also_carer all_carers large_map large_timeline "
    "see_visits see_carers see_settings see_findings see_changes"
)


def wander(user, seed, steps):
    rng, desk, window = random.Random(seed), user.desk, user.window
    start = desk.state
    for _ in range(steps):
        desk.select(rng.choice(["", *desk.day.visit_by_id]))
        if rng.random() < 0.3 and window.commands["give_to"].isEnabled():
            user.do("give_to", lambda form: (form.table.selectRow(rng.randrange(2)), form.ok.click()))
        else:
            command = rng.choice([name for name in COMMANDS.split() if window.commands[name].isEnabled()])
            is_asked = command == "mark_told" and len(desk.state.news) > 1
            user.do(command, *[press("They have been told")] * is_asked)
        left = [each.visit_id for each in desk.plan.unplanned]
        assert sorted([*desk.plan.stop_by_visit, *left]) == sorted(desk.day.visit_by_id)
        assert user.space.timeline.scene.plan is user.space.map.scene.plan is desk.plan
        if user.space.visits.isVisible() and desk.only_carers is None:
            assert column(user.space.visits.table, "Visit ID") == list(desk.day.visit_by_id)
    while desk.undo_label:
        user.do("undo")
    heard = {name: getattr(start.day, name) for name in ("promises", "known_routes")}  # Undo leaves the log.
    assert (replace(desk.day, **heard), desk.plan) == (start.day, start.plan)


@settings(max_examples=3)
@given(seed=st.integers(0, 10_000))
def test_commands_in_any_order(user, seed):
    day = with_visit(small_day(8, 3), "V002", carers_needed=2)
    day = with_carer(day, "Carer 01", break_minutes=30.0, break_earliest=600.0, break_latest=720.0)
    plan = planned(day)
    user.put(mark_promised(day, plan), plan)
    wander(user, seed, 20)
