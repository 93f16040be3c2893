"""Sets the plan beside the actual times, and adopts the travel factor that they call for."""

from dataclasses import replace

from ras_desktop.ui.commands.steps import Steps
from ras_desktop.ui.desk.model import Origin


def how_did_we_do(steps: Steps) -> None:
    from ras_desktop.importing.memory import remember_travel_factor
    from ras_desktop.ui.views.review import show_review

    desk = steps.desk
    if (factor := show_review(steps.window, desk.week)) is None:
        return
    day = replace(desk.day, settings=replace(desk.day.settings, travel_factor=factor))
    done = f"The travel factor is now {factor:g}."
    if desk.origin is not Origin.SAMPLE:  # The day is past: it is the next lists that need the factor.
        remember_travel_factor(day)
        done = f"The travel factor is now {factor:g}, also for your next lists."
    steps.make("changing the travel factor", steps.with_day(day), done)
