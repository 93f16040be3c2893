"""What a list changes, as the rows of a table."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from ras_desktop.day import Carer, Client, Day, Plan, Visit
from ras_desktop.day.words import counted, one_line
from ras_desktop.office.lists.wording import call_text, fact_text, shift_text, visit_text
from ras_desktop.office.record.deriving import Layers, day_on, names_in
from ras_desktop.office.record.facts import R, Subject, differing
from ras_desktop.office.record.naming import keys_of, visit_naming
from ras_desktop.office.record.shelves import LISTED, PLAN, Record


class Kind(StrEnum):
    DROPPED = "Dropped"
    ADDED = "Added"
    CHANGED = "Changed"


@dataclass(frozen=True, kw_only=True)
class Difference:
    kind: Kind
    dates: tuple[datetime.date, ...] = ()
    who: str
    what: str
    before: str = ""
    after: str = ""

    @property
    def sentence(self) -> str:
        if self.kind is Kind.CHANGED:
            return f"{self.who}, {self.what.lower()}: “{self.before}” becomes “{self.after}”."
        return f"{self.who}: {self.what.lower()} {self.kind.lower()} ({self.before or self.after})."


def differences(old: Record, new: Record, dates: Sequence[datetime.date]) -> list[Difference]:
    """On those of the dates that had a list. The same change on several dates is one row."""
    found: dict[Difference, list[datetime.date]] = {}
    for date in (date for date in dates if old.find(LISTED, date)):
        for row in dict.fromkeys(_Comparison(old, new, date).rows()):
            found.setdefault(row, []).append(date)
    rows = [replace(row, dates=tuple(own)) for row, own in found.items()]
    return sorted(rows, key=lambda row: list(Kind).index(row.kind))


class _Comparison:
    def __init__(self, old: Record, new: Record, date: datetime.date) -> None:
        self._before: Day = day_on(old, date)
        self._after: Day = day_on(new, date)
        self._names = names_in(old) | names_in(new)
        self._layers = Layers(old, date), Layers(new, date)
        self._plans = [record.find(PLAN, date) or Plan() for record in (old, new)]
        self._keys = keys_of(names_in(old)), keys_of(names_in(new))

    def rows(self) -> Iterator[Difference]:
        before, after = self._before, self._after
        for visit in (visit for visit in before.visits if visit.id not in after.visit_by_id):
            yield Difference(kind=Kind.DROPPED, who=_who(visit), what="Visit", before=visit_text(visit))
        for visit in after.visits:
            if was := before.visit_by_id.get(visit.id):
                # A visit that has begun keeps its place, but its client has moved all the same.
                old_visit = visit_naming(self._layers[0].after_moving(was), self._keys[0])
                new_visit = visit_naming(self._layers[1].after_moving(visit), self._keys[1])
                yield from self._changed(old_visit, new_visit)
            else:
                yield Difference(kind=Kind.ADDED, who=_who(visit), what="Visit", after=visit_text(visit))
        old, new = ({carer.key: carer for carer in day.carers} for day in (before, after))
        for carer in (carer for key, carer in old.items() if key not in new):
            yield Difference(kind=Kind.DROPPED, who=carer.name, what="Carer", before=_hours(carer))
        for key, carer in new.items():
            if key in old:
                yield from self._changed(old[key], carer)
            else:
                yield Difference(kind=Kind.ADDED, who=carer.name, what="Carer", after=_hours(carer))
        yield from self._changed(before.settings, after.settings)
        if (before.travel_tables, before.traffic) != (after.travel_tables, after.traffic):
            yield _whole("Settings", "Travel times", "The last list's", "This list's")
        if moved := {name for name, _, _ in self._plans[0].rounds ^ self._plans[1].rounds}:
            other = f"Another carer or time for {counted(len(moved), 'visit')}"
            yield _whole("The plan", "Carers and times", "The office's", other)

    def _changed(self, old: R, new: R) -> Iterator[Difference]:
        for fact in differing(old, new):
            who = new.client.name if isinstance(new, Visit) and fact.owner is Client else _who(new)
            if isinstance(old, Visit) and isinstance(new, Visit) and fact.name == "extra":
                changes = list(_other_columns(old, new))
            else:
                before, after = (fact_text(fact, fact.value(each), self._names) for each in (old, new))
                changes = [(fact.heading.removesuffix(" (min)"), before, after)]
            for what, before, after in changes:
                yield Difference(kind=Kind.CHANGED, who=who, what=what, before=before, after=after)


def _whole(who: str, what: str, before: str, after: str) -> Difference:
    """For what is too large to be compared in the table."""
    return Difference(kind=Kind.CHANGED, who=who, what=what, before=before, after=after)


def _other_columns(old: Visit, new: Visit) -> Iterator[tuple[str, str, str]]:
    before, after = ({h: one_line(str(v)) for h, v in each.extra if v is not None} for each in (old, new))
    for heading in before | after:
        if before.get(heading, "") != after.get(heading, ""):
            yield heading, before.get(heading, ""), after.get(heading, "")


def _who(record: Subject) -> str:
    if isinstance(record, Visit):
        return f"{record.client.name}, {call_text(record)}"
    return record.name if isinstance(record, Carer) else "Settings"


def _hours(carer: Carer) -> str:
    return "; ".join(map(shift_text, carer.shifts))
