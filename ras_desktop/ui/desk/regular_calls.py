"""Gathers what is remembered of one call on several weekdays into one row."""

import datetime
from collections import Counter
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from ras_desktop.day import Regular

_SAME_CALL_MINUTES = 90.0  # Of calls without a name, those further apart are different calls.


class RegularCall(NamedTuple):
    days: tuple[Regular, ...]

    @property
    def latest(self) -> Regular:
        """What the planner has set goes before all."""
        return max(self.days, key=lambda each: (each.set_by_planner, each.date or datetime.date.min))

    @property
    def crews(self) -> list[tuple[str, ...]]:
        """The most frequent first."""
        days = [self.latest] if self.latest.set_by_planner else self.days
        return [crew for crew, _ in Counter(each.carers for each in days).most_common()]


def regular_calls(regulars: Iterable[Regular]) -> list[RegularCall]:
    """By client, and then by time."""

    def whose(regular: Regular) -> tuple[str, str]:
        return regular.client_key, regular.call.casefold()

    calls: list[list[Regular]] = []
    for (_, name), alike in groupby(sorted(regulars, key=lambda r: (whose(r), r.time)), whose):
        call: list[Regular] = []
        for regular in alike:
            is_apart = call and not name and regular.time - call[-1].time > _SAME_CALL_MINUTES
            if not call or is_apart or any(each.date == regular.date for each in call):
                calls.append(call := [])
            call.append(regular)
    rows = (RegularCall(tuple(call)) for call in calls)
    return sorted(rows, key=lambda row: (row.latest.client_key, row.latest.time))
