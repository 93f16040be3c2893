"""A calendar file (.ics, RFC 5545) for each carer, which updates the events of an earlier export."""

import datetime
import hashlib
import json
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ras_desktop import APP_NAME, __version__
from ras_desktop.day import Day, Plan, Route, clock
from ras_desktop.errors import UserError
from ras_desktop.exporting.itinerary import partners, whereabouts
from ras_desktop.exporting.letters.contents import likely_range
from ras_desktop.exporting.names import file_names
from ras_desktop.exporting.progress import reporting
from ras_desktop.exporting.text import clean, clean_line
from ras_desktop.storage.atomic import write_atomically
from ras_desktop.storage.store import Store
from ras_desktop.task import Task

# What was exported, so that a visit that leaves a route can be cancelled in that carer's calendar. An entry
# is one carer's day: {"day": digest, "sequence": n, "events": {uid: [start, end]}}. It holds no names.
_STORE = Store("calendars")
_EPOCH = datetime.datetime(2025, 1, 1, tzinfo=datetime.UTC)
_SECONDS_REMEMBERED = 60 * 24 * 3600
_REMOVED = ""  # Stands for all carers who have left the day, and whose names it no longer has.


@dataclass(frozen=True)
class _Event:
    uid: str
    start: float
    end: float
    summary: str
    location: str = ""
    description: str = ""
    cancelled: bool = False


def calendar_files(day: Day, plan: Plan, carers: Collection[str] | None = None) -> dict[str, str]:
    """File names by carer: for those with a route, and those whose earlier events must be cancelled."""
    earlier = _exported(day, _history())
    files = file_names(day, (name or "Removed carers" for name in earlier), ".ics")
    return {
        carer: file
        for carer, file in zip(earlier, files, strict=True)
        if (carers is None or carer in carers) and (carer in plan.routes_by_carer or earlier[carer])
    }


def _exported(day: Day, history: dict[str, Any]) -> dict[str, list[str]]:
    """For each carer who is or was on the day, the keys of what was exported."""
    names = [*day.carer_by_name, *(name for promise in day.promises for name in promise.carers)]
    keys = {name: _key(day, name) for name in names}
    own = _day_key(day)
    others = [key for key, entry in history.items() if entry.get("day") == own and key not in keys.values()]
    return {name: [key] if key in history else [] for name, key in keys.items()} | {_REMOVED: others}


def write_calendars(
    day: Day, plan: Plan, folder: Path, carers: Collection[str] | None = None, task: Task | None = None
) -> list[Path]:
    date = day.settings.date
    if date is None:
        raise UserError("A calendar needs the date of the day. Give it under Settings.")
    files = calendar_files(day, plan, carers)
    if not files:
        raise UserError("There is no calendar to write, because no visit is planned for these carers.")

    history = _history()
    exported = _exported(day, history)
    now = datetime.datetime.now(datetime.UTC)
    # Led by the clock, so that it also rises after the stored data are erased, and on another PC.
    seconds = int((now - _EPOCH).total_seconds())
    sequence = max([1, seconds, *(entry["sequence"] + 2 for entry in history.values())])
    changes: dict[str, Any] = {
        key: None for key, entry in history.items() if entry["sequence"] < seconds - _SECONDS_REMEMBERED
    }
    try:
        for carer, file in reporting(list(files.items()), task, "Writing calendars"):
            route = next(iter(plan.routes_by_carer.get(carer, ())), None)
            events = _events(day, plan, route) if route else []
            live = {event.uid for event in events}
            earlier = {uid: span for key in exported[carer] for uid, span in history[key]["events"].items()}
            events += [
                _Event(uid, start, end, "Cancelled: no longer on your route", cancelled=True)
                for uid, (start, end) in earlier.items()
                if uid not in live
            ]
            write_atomically(folder / file, _calendar(events, date, sequence, now))
            if carer != _REMOVED:
                times = {event.uid: [event.start, event.end] for event in events}
                changes[_key(day, carer)] = {"day": _day_key(day), "sequence": sequence, "events": times}
    finally:
        _STORE.update(changes)
    return [folder / file for file in files.values()]


def _history() -> dict[str, Any]:
    def is_sound(entry: Any) -> bool:
        match entry:
            case {"sequence": int(), "events": dict(events)}:
                return all(map(is_span, events.values()))
        return False

    def is_span(span: Any) -> bool:
        match span:
            case [int() | float() as start, int() | float() as end]:
                return 0 <= start <= end < 1e6
        return False

    return {key: entry for key, entry in _STORE.read().items() if is_sound(entry)}


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:32]


def _key(day: Day, carer: str) -> str:
    """With the list's name, or one list would cancel the visits that a carer has on another."""
    return _digest(day.settings.date, day.name, carer)


def _day_key(day: Day) -> str:
    return _digest(day.settings.date, day.name, None)


def _events(day: Day, plan: Plan, route: Route) -> list[_Event]:
    events = []
    for stop in route.stops:
        visit = day.visit_by_id[stop.visit_id]
        first, last = (clock(minutes % (24 * 60)) for minutes in likely_range(stop))
        said = [f"Very likely to start between {first} and {last}."]
        said += [f"Together with {name}." for name in partners(plan, stop, route)]
        uid = _digest(day.settings.date, visit.id, visit.client.key)
        span = (stop.appointment, stop.appointment + visit.duration)
        events.append(
            _Event(uid, *span, clean_line(visit.client.name), whereabouts(visit.place, ", "), "\n".join(said))
        )
    if rest := route.rest:
        uid = _digest(day.settings.date, route.carer)
        events.insert(rest.position, _Event(uid, rest.planned, rest.planned + rest.minutes, "Break"))
    return events


def _calendar(events: list[_Event], date: datetime.date, sequence: int, now: datetime.datetime) -> bytes:
    from icalendar import Calendar, Event

    def moment(minutes: int) -> datetime.datetime:
        return datetime.datetime.combine(date, datetime.time()) + datetime.timedelta(minutes=minutes)

    calendar = Calendar(version="2.0", prodid=f"-//{APP_NAME}//{__version__}//EN")
    for event in events:
        start = round(event.start)
        properties = {
            "uid": f"{event.uid}@ras-desktop",
            "dtstamp": now,
            # A calendar that reads the files of both the old and the new carer keeps the visit.
            "sequence": sequence - event.cancelled,
            "dtstart": moment(start),
            "dtend": moment(max(start + 1, round(event.end))),
            "summary": clean(event.summary),
            "location": clean(event.location),
            "description": clean(event.description),
            "status": "CANCELLED" if event.cancelled else "CONFIRMED",
            "class": "PRIVATE",
        }
        component = Event()
        for name, value in properties.items():
            if value != "":
                component.add(name, value)
        calendar.add_component(component)
    return calendar.to_ical()
