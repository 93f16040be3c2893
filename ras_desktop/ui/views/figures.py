"""The figures by which a plan is judged, and how they and their changes are written."""

from collections.abc import Callable
from typing import NamedTuple

from ras_desktop.day import Plan, clock, length_of_time
from ras_desktop.ui.views.details import short_length


class Figure(NamedTuple):
    name: str
    meaning: str
    of: Callable[[Plan], float | None]
    written: Callable[[float], str]
    change_written: Callable[[float], str]
    better: int = -1  # The direction of an improvement, or 0 if neither is one.
    decimals: int = 0  # A change that is lost in this rounding is not shown.


def whole_number(value: float) -> str:
    return f"{value:,.0f}".replace(",", "\u202f")


ON_TIME = Figure(
    "Start within 15 min",
    "The expected share of visits that start within 15 minutes of the appointment.",
    lambda plan: 100 * plan.on_time if plan.routes else None,
    "{:.0f}%".format,
    "{:.1f} points".format,
    better=1,
    decimals=1,
)
WAITING = Figure(
    "Clients wait",
    "Expected waiting after the appointment, of all clients together.",
    lambda plan: plan.waiting,
    length_of_time,
    short_length,
)
IDLE = Figure(
    "Carers idle",
    "Expected time that carers stand idle before an appointment, all together.",
    lambda plan: plan.idle,
    length_of_time,
    short_length,
)
TRAVEL = Figure(
    "Travel",
    "Expected travel of all carers together.",
    lambda plan: plan.travel,
    length_of_time,
    short_length,
)
OVERTIME = Figure(
    "Overtime",
    "Expected work after the end of a shift, of all carers together.",
    lambda plan: plan.overtime,
    length_of_time,
    short_length,
)
FINISH = Figure(
    "Expected finish",
    "When the last carer is expected to be done.",
    lambda plan: plan.finish,
    clock,
    short_length,
)
CARERS = Figure(
    "Carers used",
    "Carers who have visits.",
    lambda plan: len(plan.routes_by_carer),
    whole_number,
    whole_number,
    better=0,
)
COST = Figure(
    "Cost",
    "Travel, idle time, waiting, overtime, extra faces and carers used, weighed as in the settings. "
    "Lower is better. It is not money.",
    lambda plan: plan.cost,
    whole_number,
    whole_number,
)
UNPLANNED = Figure(
    "Unplanned", "Visits that are in no route.", lambda plan: len(plan.unplanned), whole_number, whole_number
)
FIGURES = (ON_TIME, WAITING, IDLE, TRAVEL, OVERTIME, FINISH, CARERS, COST, UNPLANNED)


def value_of(figure: Figure, plan: Plan | None) -> str:
    value = figure.of(plan) if plan else None
    return "–" if value is None else figure.written(value)


def change_of(figure: Figure, plan: Plan | None, before: Plan | None) -> tuple[str, str]:
    """The change as text, such as `+12 min`, and the role that colours it. No change is no text."""
    new, old = (figure.of(each) if each else None for each in (plan, before))
    if new is None or old is None or not (change := round(new - old, figure.decimals)):
        return "", "muted"
    role = "muted" if not figure.better else "good" if change * figure.better > 0 else "danger"
    return f"{'+' if change > 0 else '−'}{figure.change_written(abs(change))}", role
