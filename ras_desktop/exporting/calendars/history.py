"""What was exported, so that a visit that leaves a route can be cancelled in that carer's calendar."""

import datetime
import hashlib
import json
from collections.abc import Mapping
from typing import Any

from ras_desktop.day import Day
from ras_desktop.storage.store import Store

REMOVED = ""  # Stands for all carers who have left a day, and whose names it no longer has.

# An entry is one carer's day, without names: {"day": digest, "sequence": n, "events": {uid: [start, end]}}.
_STORE = Store("calendars")
_EPOCH = datetime.datetime(2025, 1, 1, tzinfo=datetime.UTC)
_SECONDS_REMEMBERED = 60 * 24 * 3600

Span = tuple[float, float]  # Minutes since the day's midnight, on the office's clock.


class CalendarHistory:
    """As it was at `now`. Nothing is stored until `save`."""

    def __init__(self, now: datetime.datetime) -> None:
        self._entries = {key: entry for key, entry in _STORE.read().items() if _is_sound(entry)}
        seconds = int((now - _EPOCH).total_seconds())
        # Led by the clock, so that it also rises after the stored data are erased, and on another PC.
        self.sequence = max([1, seconds, *(entry["sequence"] + 2 for entry in self._entries.values())])
        old = (
            key for key, entry in self._entries.items() if entry["sequence"] < seconds - _SECONDS_REMEMBERED
        )
        self._changes: dict[str, Any] = dict.fromkeys(old)

    def exported(self, day: Day) -> dict[str, dict[str, Span]]:
        """For each carer who is or was on the day, the events of earlier exports by their UID."""
        names = [*day.carer_by_name, *(name for promise in day.promises for name in promise.carers)]
        carers = {_key(day, name): name for name in (*names, *(route.carer for route in day.known_routes))}
        events: dict[str, dict[str, Span]] = {name: {} for name in (*carers.values(), REMOVED)}
        own = _key(day, None)
        for key, entry in self._entries.items():
            if key in carers or entry.get("day") == own:
                events[carers.get(key, REMOVED)] |= {uid: tuple(s) for uid, s in entry["events"].items()}
        return events

    def record(self, day: Day, carer: str, events: Mapping[str, Span]) -> None:
        if events and carer != REMOVED:
            self._changes[_key(day, carer)] = {
                "day": _key(day, None),
                "sequence": self.sequence,
                "events": events,
            }

    def save(self) -> None:
        _STORE.update(self._changes)


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:32]


def _key(day: Day, carer: str | None) -> str:
    """With the list's name, or one list would cancel the visits that a carer has on another."""
    return digest(day.settings.date, day.name, carer)


def _is_sound(entry: Any) -> bool:
    match entry:
        case {"sequence": int(), "events": dict(events)}:
            return all(map(_is_span, events.values()))
    return False


def _is_span(span: Any) -> bool:
    match span:
        case [int() | float() as start, int() | float() as end]:
            return 0 <= start <= end < 1e6
    return False
