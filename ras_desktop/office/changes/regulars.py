"""The regular carers and times of the office's calls, and the planner's changes to them."""

import datetime
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

from ras_desktop.office.record.deriving import names_in
from ras_desktop.office.record.naming import keys_of
from ras_desktop.office.record.shelves import CLIENTS, HABITS, STANDING, Draft, Record
from ras_desktop.office.record.weeks import nearest_habits
from ras_desktop.regulars.habits import Habit, usual_habits


@dataclass(frozen=True, kw_only=True)
class RegularCall:
    key: str
    client_key: str
    client: str
    name: str
    time: float
    crews: tuple[tuple[str, ...], ...]  # Carers' names. The most frequent come first.
    date: datetime.date | None  # Of the latest plan that has it. None if the planner has set it.


def regular_calls(record: Record, around: datetime.date) -> list[RegularCall]:
    """By client, and then by time."""
    names, chosen = names_in(record), record.get(STANDING).regulars
    usual, rows = usual_habits(nearest_habits(record, [around], leave_out=())), []
    for person in record.get(CLIENTS).people.values():
        for call in person.calls:
            found = [(chosen[call.key], None)] if call.key in chosen else usual.get(call.key, [])
            if not found:
                continue
            crews = Counter(tuple(names.get(key, key) for key in habit.carers) for habit, _ in found)
            latest, date = max(found, key=lambda each: each[1] or datetime.date.min)
            row = RegularCall(
                key=call.key,
                client_key=person.key,
                client=person.name,
                name=call.name,
                time=latest.time,
                crews=tuple(crew for crew, _ in crews.most_common()),
                date=date,
            )
            rows.append(row)
    return sorted(rows, key=lambda row: (row.client.casefold(), row.client_key, row.time))


@dataclass(frozen=True)
class SetRegular:
    """The planner's word on a call. It holds on every day, and no plan replaces it."""

    call: str  # The key.
    carers: tuple[str, ...]  # Their names.
    time: float

    def write(self, draft: Draft) -> None:
        keys, standing = keys_of(names_in(draft)), draft.get(STANDING)
        habit = Habit(carers=tuple(keys.get(name, name) for name in self.carers), time=self.time)
        draft.put(STANDING, replace(standing, regulars={**standing.regulars, self.call: habit}))


@dataclass(frozen=True)
class ForgetRegulars:
    calls: Collection[str]  # Their keys.

    def write(self, draft: Draft) -> None:
        standing = draft.get(STANDING)
        kept = {key: habit for key, habit in standing.regulars.items() if key not in self.calls}
        draft.put(STANDING, replace(standing, regulars=kept))
        for date in draft.dates_of(HABITS):
            habits = draft.find(HABITS, date)
            assert habits is not None
            kept = {key: habit for key, habit in habits.calls.items() if key not in self.calls}
            draft.put(HABITS, replace(habits, calls=kept), date)
