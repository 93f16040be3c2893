"""How the window names the days of a week."""

import datetime

from ras_desktop.day import Week


def short_date(date: datetime.date) -> str:
    """`Mon 15 Mar`."""
    return f"{date:%a} {date.day} {date:%b}"


def day_names(week: Week) -> list[str]:
    return [short_date(date) if date else f"Day {number}" for number, date in enumerate(week.dates, 1)]


def period(week: Week) -> str:
    """What the planner calls all that is open."""
    return "week" if len(week.days) > 1 else "day"
