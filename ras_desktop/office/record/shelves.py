"""Reads the pages of the record, and gathers the changes to them in a draft."""

import contextlib
import datetime
import math
from abc import ABC, abstractmethod
from collections import OrderedDict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from ras_desktop.day import Day, Plan
from ras_desktop.office.record.pages import (
    AtDesk,
    Listed,
    Log,
    Preferences,
    Register,
    Standing,
    Summary,
    Travel,
)
from ras_desktop.regulars.habits import Habits
from ras_desktop.storage.office_file import Key, OfficeFile

T = TypeVar("T")

_MOST_PAGES_KEPT = 300  # A fortnight's pages, and the habits of five weeks around it.


@dataclass(frozen=True, eq=False)
class Shelf(Generic[T]):
    """One kind of page. There is one for each date, or one for the whole office."""

    name: str
    kind: type[T]
    empty: T | None = None  # What a page holds before it is first written.
    is_undone: bool = True  # Whether Undo takes back a change to it.


LISTED = Shelf("listed", Listed)
TRAVEL = Shelf("travel", Travel, Travel())
AT_DESK = Shelf("desk", AtDesk, AtDesk())
PLAN = Shelf("plan", Plan)
HABITS = Shelf("habits", Habits)
LOG = Shelf("log", Log, Log(), is_undone=False)
SUMMARY = Shelf("summary", Summary, is_undone=False)
OF_A_DATE: tuple[Shelf[Any], ...] = (LISTED, TRAVEL, AT_DESK, PLAN, HABITS, LOG, SUMMARY)
_MAKING_A_DATE: tuple[Shelf[Any], ...] = (LISTED, AT_DESK, LOG)

CLIENTS = Shelf("clients", Register, Register())
CARERS = Shelf("carers", Register, Register())
STANDING = Shelf("standing", Standing, Standing())
PREFERENCES = Shelf("preferences", Preferences, Preferences(), is_undone=False)


class Slot(NamedTuple):
    shelf: Shelf[Any]
    date: datetime.date | None = None

    @property
    def key(self) -> Key:
        return Key(self.shelf.name, self.date.isoformat() if self.date else "")


class Record(ABC):
    derived: dict[object, Any]  # Holds what was derived from pages, for as long as they are the same.

    @abstractmethod
    def find(self, shelf: Shelf[T], date: datetime.date | None = None) -> T | None:
        """None if the page was never written."""

    @abstractmethod
    def dates_of(self, shelf: Shelf[Any]) -> list[datetime.date]:
        """In order."""

    def get(self, shelf: Shelf[T], date: datetime.date | None = None) -> T:
        """For a shelf whose pages start empty."""
        page = self.find(shelf, date) or shelf.empty
        assert page is not None
        return page

    def has_date(self, date: datetime.date) -> bool:
        return any(self.find(shelf, date) for shelf in _MAKING_A_DATE)

    def dates(self) -> list[datetime.date]:
        """Those with a list, with something booked, or of which anyone was told."""
        return sorted({date for shelf in _MAKING_A_DATE for date in self.dates_of(shelf)})


class StoredRecord(Record):
    """Reads a page when it is asked for, and keeps only the latest: memory does not grow with the file."""

    def __init__(self, file: OfficeFile) -> None:
        self.file = file
        self.derived = {}
        self._pages: OrderedDict[Slot, Any] = OrderedDict()
        self._most_kept: float = _MOST_PAGES_KEPT

    def find(self, shelf: Shelf[T], date: datetime.date | None = None) -> T | None:
        slot = Slot(shelf, date)
        page: T | None = self._pages[slot] if slot in self._pages else self.file.read(slot.key, shelf.kind)
        self._keep(slot, page)
        return page

    def dates_of(self, shelf: Shelf[Any]) -> list[datetime.date]:
        return list(map(datetime.date.fromisoformat, self.file.names(shelf.name)))

    def write(self, pages: dict[Slot, Any]) -> None:
        """All of them, or none."""
        self.file.write({slot.key: page for slot, page in pages.items()})
        for slot, page in pages.items():
            self._keep(slot, page)

    def forget(self) -> None:
        """For when somebody else has written."""
        self._pages.clear()
        self.derived.clear()

    @contextlib.contextmanager
    def keeping_all(self) -> Iterator[None]:
        """For work that goes through all dates several times."""
        self._most_kept = math.inf
        try:
            yield
        finally:
            self._most_kept = _MOST_PAGES_KEPT
            self.forget()

    def _keep(self, slot: Slot, page: Any) -> None:
        self._pages[slot] = page
        self._pages.move_to_end(slot)
        if len(self._pages) > self._most_kept:
            self._pages.popitem(last=False)


class Draft(Record):
    """The record as it would be after a change. Nothing is stored until the draft is."""

    def __init__(self, base: Record, moment: datetime.datetime) -> None:
        self.base, self.moment = base, moment
        self.derived = base.derived
        self.pages: dict[Slot, Any] = {}
        self.touched: set[datetime.date] = set()  # The dates whose day or plan may have changed.
        self.to_place: set[datetime.date] = set()  # Those to put on the map again in any case.
        # For a plan that is put in the draft, the day that it was made for, if the record's may differ.
        self.planned_for: dict[datetime.date, Day] = {}

    @property
    def today(self) -> datetime.date:
        return self.moment.date()

    def find(self, shelf: Shelf[T], date: datetime.date | None = None) -> T | None:
        slot = Slot(shelf, date)
        page: T | None = self.pages[slot] if slot in self.pages else self.base.find(shelf, date)
        return page

    def dates_of(self, shelf: Shelf[Any]) -> list[datetime.date]:
        dates = dict.fromkeys(self.base.dates_of(shelf), True)
        for (own, date), page in self.pages.items():
            if own is shelf and date:
                dates[date] = page is not None
        return sorted(date for date, is_there in dates.items() if is_there)

    def put(self, shelf: Shelf[T], page: T | None, date: datetime.date | None = None) -> None:
        """None, or an empty page, removes it."""
        page = None if page == shelf.empty else page
        if page != self.find(shelf, date):
            self.pages[Slot(shelf, date)] = page
            if date and shelf in (LISTED, TRAVEL, AT_DESK, PLAN, LOG):
                self.touched.add(date)

    def touch(self, since: datetime.date, until: datetime.date = datetime.date.max) -> None:
        """Says which dates a change to a page of the whole office bears on."""
        self.touched.update(date for date in self.dates() if since <= date <= until)

    def absorb(self, later: "Draft") -> None:
        self.pages |= later.pages
        self.touched |= later.touched
