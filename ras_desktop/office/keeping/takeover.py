"""Takes over what releases without an office record kept in the data folder."""

import contextlib
import datetime
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ras_desktop.day import Regular, Week
from ras_desktop.errors import UserError
from ras_desktop.exporting.calendars.history import EARLIER_CALENDARS, EarlierCalendars, stored_calendars
from ras_desktop.importing.memory import EARLIER_STORES, Learned, stored_memory
from ras_desktop.importing.past.learning import History
from ras_desktop.office.keeping import home
from ras_desktop.office.keeping.earlier import EARLIER, LEARNED, Earlier, note_learned
from ras_desktop.office.keeping.expiry import oldest_kept
from ras_desktop.office.keeping.traces import Traces
from ras_desktop.office.lists.copies import TakeCopy
from ras_desktop.office.lists.keying import adopt_regulars, is_another_teams
from ras_desktop.office.office import Office
from ras_desktop.office.people import was_listed
from ras_desktop.office.record.deriving import day_on, names_in
from ras_desktop.office.record.pages import Person
from ras_desktop.office.record.shelves import CLIENTS, HABITS, STANDING, Draft, Record
from ras_desktop.regulars.habits import Habits
from ras_desktop.shipped import is_sample
from ras_desktop.storage import day_file, recent
from ras_desktop.storage.codec import DecodeError, decode
from ras_desktop.storage.erasing import RECOVERED_FOLDER
from ras_desktop.storage.folders import data_folder
from ras_desktop.storage.locks import file_lock
from ras_desktop.storage.store import Store

_REGULARS = Store("regulars")


@dataclass(frozen=True)
class TakeOverStores:
    """The carers and settings, regulars, learned durations and calendars. It only reads their files."""

    def write(self, draft: Draft) -> None:
        memory, earlier = stored_memory(), draft.get(EARLIER)
        names = (path.stem for path in recent.recent_files())
        calendars = EarlierCalendars({**stored_calendars().entries, **earlier.calendars.entries})
        taken = replace(
            earlier,
            offices=tuple(dict.fromkeys((*earlier.offices, *memory.offices))),
            calendars=calendars,
            list_names=tuple(dict.fromkeys((*earlier.list_names, *names))) if calendars.entries else (),
        )
        draft.put(EARLIER, taken)
        if draft.find(LEARNED) is None:
            note_learned(draft, memory.learned)
        adopt_regulars(draft, _stored_regulars(), draft.today)


@dataclass(frozen=True)
class StartFrom:
    """A further office on this PC may be one of those that an earlier release remembered."""

    other: Earlier
    learned: Learned = Learned()
    regulars: tuple[Regular, ...] = ()

    @classmethod
    def of(cls, record: Record) -> "StartFrom":
        """With what was taken over about clients whom no list of that office has had."""
        people = record.get(CLIENTS).people
        listed = {key for key, person in people.items() if was_listed(person)}
        theirs, learned = Traces(record, listed, dates=()).theirs, record.get(LEARNED)
        past = {tag: client for tag, client in learned.history.clients.items() if not theirs.own(tag, client)}
        regulars = _regulars_of(record, [person for key, person in people.items() if key not in listed])
        return cls(record.get(EARLIER), replace(learned, history=History(past)), tuple(regulars))

    def write(self, draft: Draft) -> None:
        draft.put(EARLIER, self.other)
        draft.put(LEARNED, self.learned)
        adopt_regulars(draft, self.regulars, draft.today)


def _regulars_of(record: Record, people: Iterable[Person]) -> Iterator[Regular]:
    """As the earlier release stored them."""
    names, calls = names_in(record), [(person, call) for person in people for call in person.calls]
    dated = (record.find(HABITS, date) for date in record.dates_of(HABITS))
    for habits in (Habits(date=None, calls=record.get(STANDING).regulars), *filter(None, dated)):
        for person, call in calls:
            if habit := habits.calls.get(call.key):
                yield Regular(
                    client_key=person.aliases[0],
                    client=person.name,
                    call=call.name,
                    carers=tuple(names.get(key, key) for key in habit.carers),
                    time=habit.time,
                    date=habits.date,
                    listed_carers=tuple(names.get(key, key) for key in habit.listed_carers),
                    listed_time=habit.listed_time,
                    is_cover=habit.is_cover,
                    set_by_planner=habits.date is None,
                )


def _stored_regulars() -> Iterator[Regular]:
    for calls in _REGULARS.read().values():
        with contextlib.suppress(DecodeError, TypeError):  # What cannot be read counts as not remembered.
            yield from [decode(Regular, call) for call in calls]


def take_over(office: Office) -> list[str]:
    """Also unsaved work and the days saved of late. Returns what the planner should know.

    The old files go once the office has their content. Saved days are the planner's own, and stay.
    """
    readable = [
        store.path for store in (_REGULARS, *EARLIER_STORES, EARLIER_CALENDARS) if store.is_readable()
    ]
    office.apply(TakeOverStores())
    autosaves = [path for path in home.autosaves() if _is_abandoned(path)]
    saved = [path for path in recent.recent_files() if path.suffix.lower() == day_file.SUFFIX]
    remarks = []
    for path in sorted((*autosaves, *saved), key=_modified, reverse=True):
        is_whole = _take_day(office, path)
        if path in autosaves and not is_whole:
            remarks.append(_set_aside(path))
        elif path in autosaves:
            readable.append(path)
        elif not is_whole and _has_other_promises(office, path):
            remarks.append(
                f"{path.name} holds promised times that the office has not taken over, since it has another "
                "file's work for those dates. Open it to take it in."
            )
    for path in readable:
        with contextlib.suppress(OSError):
            path.unlink()
    return remarks


def _take_day(office: Office, path: Path) -> bool:
    """Takes the dates that the office lacks. Returns whether that was all of the file."""
    try:
        week = day_file.load_week(path)
    except UserError:
        return False
    first = oldest_kept(office.draft())
    days = [
        each
        for each, date in zip(week.days, week.dates, strict=True)
        if date and date >= first and not office.record.has_date(date) and not is_sample(each.day)
    ]
    if not days or is_another_teams(office.record, [each.day for each in days]):
        return False
    office.apply(TakeCopy(Week(tuple(days))))
    return len(days) == len(week.days)


def _has_other_promises(office: Office, path: Path) -> bool:
    try:
        days = [each.day for each in day_file.load_week(path).days]
    except UserError:
        return False
    for day in days:
        if (date := day.settings.date) and date >= office.draft().today and not is_sample(day):
            known = {(each.client.name, each.appointment) for each in day_on(office.record, date).promises}
            if any((each.client.name, each.appointment) not in known for each in day.promises):
                return True
    return False


def _is_abandoned(autosave: Path) -> bool:
    """A window of the earlier release may still be open."""
    try:
        with file_lock(autosave.with_suffix(".lock")):
            return True
    except OSError:
        return False


def _modified(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:
        return 0.0


def _set_aside(autosave: Path) -> str:
    written = datetime.datetime.fromtimestamp(_modified(autosave))
    name = f"Unsaved work of {written:%Y-%m-%d %H.%M} ({autosave.stem[:4]}){day_file.SUFFIX}"
    kept = autosave
    with contextlib.suppress(OSError):
        kept = autosave.replace(data_folder(RECOVERED_FOLDER) / name)
    recent.add_recent(kept)
    return (
        f"Unsaved work of {written:%Y-%m-%d at %H:%M} could not be taken into the office as it was. "
        "You find it under File > Open recent."
    )
