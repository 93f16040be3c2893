"""An office: its record, the one way to change it, and Undo."""

import datetime
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ras_desktop.day import Plan, Week, clock
from ras_desktop.errors import UserError
from ras_desktop.office import clock as pc_clock
from ras_desktop.office.changes import Change
from ras_desktop.office.following import Surroundings, follow
from ras_desktop.office.record.deriving import day_on
from ras_desktop.office.record.shelves import (
    AT_DESK,
    OF_A_DATE,
    PLAN,
    PREFERENCES,
    Draft,
    Record,
    Slot,
    StoredRecord,
)
from ras_desktop.office.record.weeks import week_on
from ras_desktop.office.summing_up import sum_up
from ras_desktop.storage.office_file import OfficeFile

UNDO_DEPTH = 200


@dataclass(frozen=True)
class Step:
    label: str  # Completes "Undo ...".
    pages: dict[Slot, Any]  # As they were on the other side of the step.
    dates: frozenset[datetime.date]  # Those that it changes.
    at: datetime.datetime
    timed: frozenset[datetime.date] = frozenset()  # Those on which the planner said what time it was.


class Office:
    """Each change is stored before anything shows it, wholly or not at all."""

    def __init__(self, file: OfficeFile, surroundings: Surroundings | None = None) -> None:
        self.file, self.record = file, StoredRecord(file)
        self.surroundings = surroundings or Surroundings()
        self._undo: deque[Step] = deque(maxlen=UNDO_DEPTH)
        self._redo: list[Step] = []

    @classmethod
    def open(cls, path: Path, create: bool = False) -> "Office":
        """To look at. Raises `UserError`."""
        return cls(OfficeFile.open(path, create))

    @classmethod
    def in_memory(cls) -> "Office":
        return cls(OfficeFile.in_memory())

    def hold(self, wait_seconds: float = 0, take_over: bool = False) -> None:
        """Makes this the one writer. Raises `InUseError`."""
        self.file.hold(wait_seconds, take_over)
        self.start_afresh()

    def start_afresh(self) -> None:
        """For when the file has changed by other means, so that earlier steps no longer fit it."""
        self.record.forget()
        self._undo.clear()
        self._redo.clear()

    def close(self) -> None:
        self.file.close()

    def week(self, dates: Sequence[datetime.date]) -> Week:
        with self.file.reading():
            return week_on(self.record, dates)

    def draft(self) -> Draft:
        return Draft(self.record, pc_clock.now())

    def tried(self, change: Change) -> Draft:
        """The record as it would be, before places and plans have followed. Nothing is stored."""
        draft = self.draft()
        change.write(draft)
        return draft

    def apply(self, *changes: Change, label: str = "", joins_last: bool = False) -> Draft:
        """Makes all the changes, or none. With a label, or joined to the last step, they can be undone."""
        whole = self.draft()
        for change in changes:
            draft = Draft(whole, whole.moment)
            change.write(draft)
            follow(draft, self.surroundings)
            whole.absorb(draft)
        step = self._store(whole, label)
        if step and joins_last and self._undo:
            last = self._undo.pop()
            step = Step(
                label=last.label,
                pages=step.pages | last.pages,
                dates=step.dates | last.dates,
                at=last.at,
                timed=step.timed | last.timed,
            )
        if step and step.label:
            self._undo.append(step)
            self._redo.clear()
        return whole

    def _store(self, draft: Draft, label: str) -> Step | None:
        """Returns the way back, unless nothing has changed that Undo would take back."""
        for date in sorted(draft.touched):
            sum_up(draft, date)
        pages = {slot: page for slot, page in draft.pages.items() if page != self.record.find(*slot)}
        if not pages:
            return None
        # A date's pages go back together, since what follows from them may be written after the step.
        slots = {*pages, *(Slot(shelf, date) for date in draft.touched for shelf in OF_A_DATE)}
        before = {slot: self.record.find(*slot) for slot in slots if slot.shelf.is_undone}
        timed = frozenset(date for date in draft.touched if _time(draft, date) != _time(self.record, date))
        self.record.write(pages)
        if not any(slot.shelf.is_undone for slot in pages):
            return None
        return Step(label, before, frozenset(draft.touched), draft.moment, timed)

    @property
    def undo_label(self) -> str | None:
        return self._undo[-1].label if self._undo else None

    @property
    def redo_label(self) -> str | None:
        return self._redo[-1].label if self._redo else None

    def undo(self) -> Step:
        """Raises `UserError` if that would change what has happened since."""
        step = self._undo[-1]
        self._redo.append(self._go_back(step))
        return self._undo.pop()

    def redo(self) -> Step:
        step = self._redo[-1]
        self._undo.append(self._go_back(step))
        return self._redo.pop()

    def _go_back(self, step: Step) -> Step:
        draft = self.draft()
        for slot, page in step.pages.items():
            draft.put(slot.shelf, page, slot.date)
        draft.touched |= step.dates
        for date in sorted(step.dates):
            if date not in step.timed and draft.has_date(date):  # The time that has passed since stays so.
                draft.put(AT_DESK, replace(draft.get(AT_DESK, date), **_time(self.record, date)), date)
            self._check_past(draft, date, step)
        present = {slot: self.record.find(*slot) for slot in step.pages}
        self._store(draft, step.label)
        return replace(step, pages=present, at=draft.moment)

    def _check_past(self, draft: Draft, date: datetime.date, step: Step) -> None:
        day = day_on(self.record, date)
        if day.now is None:
            return
        then = day.now - (draft.moment - step.at) // datetime.timedelta(minutes=1)
        present, other = ((record.find(PLAN, date) or Plan()).rounds for record in (self.record, draft))
        for name, time, _ in sorted(present ^ other, key=lambda entry: entry[1]):
            if then <= time < day.now:
                visit = day.visit_by_id.get(name) or day_on(draft, date).visit_by_id[name]
                raise UserError(
                    f"The day has moved on since {step.label}: the visit to {visit.client.name} at "
                    f"{clock(time)} would change, and its time has passed. Change what is to come instead."
                )

    def prefer(self, **values: Any) -> None:
        """Sets fields of `Preferences`."""
        draft = self.draft()
        draft.put(PREFERENCES, replace(self.record.get(PREFERENCES), **values))
        self._store(draft, "")


def _time(record: Record, date: datetime.date) -> dict[str, Any]:
    desk = record.get(AT_DESK, date)
    return {"now": desk.now, "clock_lag": desk.clock_lag, "by_clock": desk.by_clock}
