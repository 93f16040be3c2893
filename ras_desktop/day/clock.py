"""Writes minutes as a planner reads them."""


def clock(minutes: float) -> str:
    """`HH:MM`. Hours count on past midnight (`24:30`), so that times of one day keep their order."""
    hours, rest = divmod(max(0, round(minutes)), 60)
    return f"{hours:02d}:{rest:02d}"


def length_of_time(minutes: float) -> str:
    """`45 min`, `2 h` or `2 h 05 min`."""
    hours, rest = divmod(round(abs(minutes)), 60)
    sign = "−" if round(minutes) < 0 else ""
    if not hours:
        return f"{sign}{rest} min"
    return f"{sign}{hours} h {rest:02d} min" if rest else f"{sign}{hours} h"
