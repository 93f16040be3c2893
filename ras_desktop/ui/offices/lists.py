"""Takes lists into the office, and opens the sample."""

import contextlib
import datetime
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ras_desktop import importing
from ras_desktop.day import Day
from ras_desktop.day.words import counted, listed, short_date
from ras_desktop.errors import Cancelled, UserError
from ras_desktop.office import Office
from ras_desktop.office.keeping import home
from ras_desktop.office.record.shelves import PREFERENCES
from ras_desktop.shipped import SAMPLE_LIST
from ras_desktop.storage import recent
from ras_desktop.ui.commands.steps import Steps
from ras_desktop.ui.desk.advice import after_list, next_step
from ras_desktop.ui.desk.model import Origin
from ras_desktop.ui.desk.notice import Notice, Tone
from ras_desktop.ui.desk.state import State
from ras_desktop.ui.messages import ask
from ras_desktop.ui.offices.opening import Offices
from ras_desktop.ui.worker import run_with_progress

if TYPE_CHECKING:
    from ras_desktop.importing import Choices, Reading
    from ras_desktop.office.lists.copies import TakeCopy
    from ras_desktop.office.lists.merging import TakeList

_NEW_OFFICE, _THIS_OFFICE = "Start another office", "Take it into this office"


class Lists:
    def __init__(self, steps: Steps, offices: Offices) -> None:
        self._steps, self._window, self._desk, self._offices = steps, steps.window, steps.desk, offices
        # The last list that was read, with its office and its dates. Only now are its cells at hand.
        self._last: tuple[Reading, Office, list[datetime.date]] | None = None

    @property
    def has_cells(self) -> bool:
        desk = self._desk
        return self._last is not None and self._last[1] is desk.office and desk.date in self._last[2]

    def open(self, path: Path) -> None:
        from ras_desktop.ui.importing import flow

        if self._read(lambda choices: flow.open_list(self._window, path, choices)):
            recent.add_recent(path)

    def paste(self) -> None:
        from ras_desktop.ui.importing import flow

        self._read(lambda choices: flow.paste_list(self._window, choices))

    def _read(self, read: Callable[["Choices"], "Reading | None"]) -> bool:
        from ras_desktop.office.keeping.earlier import memory_of
        from ras_desktop.office.lists.merging import TakeList
        from ras_desktop.ui.forms.date import with_dates

        office = self._offices.to_change(create=False)
        reading = read(importing.Choices(memory=memory_of(office.record)) if office else importing.Choices())
        if reading is None:
            return False
        days = [each.day for each in with_dates(self._window, reading.week).days]
        taking = TakeList.of(reading, days)
        read_with, office = office, self.office_for(taking, reading.day.name)
        if office is not read_with and office.record.dates() and not reading.has_roster:
            return self._read(read)  # Its carers came from the wrong office.
        self.take(office, taking, f"opening {reading.day.name}")
        self._last = reading, office, taking.dates
        self._desk.say(self._desk.notice)
        return True

    def office_for(self, taking: "TakeList | TakeCopy", name: str) -> Office:
        """The planner's office, or on request another, if these are another team's clients."""
        from ras_desktop.office.keeping.takeover import StartFrom
        from ras_desktop.office.lists.keying import is_another_teams

        office = self._offices.to_change(create=True)
        assert office is not None
        if not is_another_teams(office.record, taking.days):
            return office
        known = [short_date(date) for date in taking.dates if office.record.has_date(date)]
        question = f"Hardly any client of “{name}” is known in this office. Is it the list of another team?"
        if known:
            question += f"\n\nIn this office it would take the place of the visits of {listed(known)}."
        theirs = next((path for path in self._offices.others() if _knows(path, taking.days)), None)
        elsewhere = f"Take it into “{theirs.stem}”" if theirs else _NEW_OFFICE
        answer = ask(self._window, "Other clients", question, elsewhere, _THIS_OFFICE)
        if answer is None:
            raise Cancelled
        if answer == elsewhere:
            start = [] if theirs else [StartFrom.of(office.record)]
            self._offices.open(theirs or home.free_path(), create=theirs is None)
            office = self._offices.to_change(create=True)
            assert office is not None
            office.apply(*start)
        return office

    def take(self, office: Office, taking: "TakeList | TakeCopy", label: str) -> None:
        """Shows what it would change, asks what only the planner can say, and takes it in."""
        from ras_desktop.office.changes.events import FollowClock
        from ras_desktop.office.keeping.expiry import oldest_kept
        from ras_desktop.office.lists.merging import TakeList
        from ras_desktop.ui.importing.revision import review_changes

        desk, is_first = self._desk, not office.record.dates()
        if desk.planning:
            self._steps.planner.abandon()
            desk.say(Notice("Planning was stopped to open the list. Press Plan to go on.", Tone.WARNING))
        with desk.busy():
            office.apply(FollowClock([date for date in taking.dates if office.record.has_date(date)]))
            taking, changes = review_changes(self._window, office, taking)
        is_revision = all(map(office.record.has_date, taking.dates))
        is_copy = not isinstance(taking, TakeList)
        is_old = taking.dates[0] < oldest_kept(office.draft()) and office.file.path is not None

        def report(_: State, after: State) -> Notice | None:
            if is_first and office.file.path:
                self._offices.introduce(office)
            notice = after_list(changes, after, is_copy) if is_revision or changes else None
            if is_old:
                notice = notice or next_step(after)
                return replace(notice, text=f"{_too_old(office)} {notice.text}", tone=Tone.WARNING)
            return notice

        if desk.office is not office:
            self._offices.show()
        desk.do(taking, label=label, report=report, show=(changes[0].dates if changes else taking.dates)[0])
        self._offices.use_map()

    def review(self) -> None:
        """Reads the last list again, with the planner's corrections."""
        from ras_desktop.office.lists.merging import TakeList
        from ras_desktop.ui.forms.date import with_dates
        from ras_desktop.ui.importing import flow

        assert self._last is not None
        old, office, dates = self._last
        reading = flow.review_list(self._window, old)
        if reading is not None and reading is not old:
            week = with_dates(
                self._window, reading.week, dates if len(dates) == len(reading.week.days) else ()
            )
            taking = TakeList.of(reading, [each.day for each in week.days])
            self.take(office, taking, "reading the list again")
            self._last = reading, office, taking.dates

    def open_sample(self) -> None:
        from ras_desktop.office.lists.merging import TakeList
        from ras_desktop.ui.forms.date import with_dates

        reading = run_with_progress(
            self._window, "Opening the sample", lambda task: importing.read_week(SAMPLE_LIST, task=task)
        )
        taking = TakeList.of(reading, [each.day for each in with_dates(self._window, reading.week).days])
        self._last = reading, self.open_apart(taking, Origin.SAMPLE), taking.dates
        self._desk.say(None)

    def open_apart(self, taking: "TakeList | TakeCopy", origin: Origin) -> Office:
        """In an office of its own, which is never stored."""
        office = Office.in_memory()
        office.surroundings = self._steps.surroundings(is_sample=origin is Origin.SAMPLE)
        try:
            with self._desk.busy():
                office.apply(taking)
            office.prefer(shown=taking.dates[0])
        except BaseException:
            office.close()
            raise
        self._offices.show_apart(office, origin)
        return office


def _knows(path: Path, days: Sequence[Day]) -> bool:
    """Whether these clients are those of that office."""
    from ras_desktop.office.lists.keying import is_another_teams

    with contextlib.suppress(UserError), contextlib.closing(Office.open(path)) as office:
        return bool(office.record.dates()) and not is_another_teams(office.record, days)
    return False


def _too_old(office: Office) -> str:
    weeks = counted(office.record.get(PREFERENCES).keep_weeks, "week")
    return f"This is more than {weeks} old, so the office keeps it only until tomorrow."
