from dataclasses import replace

import pytest

from ras_desktop import importing
from ras_desktop.importing.memory import remembered_offices
from ras_desktop.ui.desk.model import Origin, State
from tests.builders import planned, small_day
from tests.ras_desktop.reviewing.street import carried_out, write_actuals
from tests.ras_desktop.ui.window.user import press


def test_one_click_adopts_the_travel_factor_for_this_day_and_the_next_lists(user, tmp_path):
    day = small_day(32, 4)
    plan = planned(day)
    importing.remember_office(replace(day, settings=replace(day.settings, round_to=10)))
    user.doing(lambda: user.desk.open(State.of(day, plan), Origin.SAVED_DAY))
    actuals = write_actuals(tmp_path / "times.csv", carried_out(day, plan, 2.5))

    user.do("how_did_we_do", press("Close"), path=actuals)
    assert user.desk.day == day

    user.do("how_did_we_do", lambda dialog: dialog.adopt.click(), path=actuals)
    factor = user.desk.day.settings.travel_factor
    assert factor == pytest.approx(2.5, rel=0.2)
    assert user.desk.plan.travel > 1.8 * plan.travel
    (office,) = remembered_offices()
    assert (office.settings.travel_factor, office.settings.round_to) == (factor, 10)
