"""A calendar file (.ics, RFC 5545) for each carer, which updates the events of an earlier export."""

import datetime
import zoneinfo
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ras_desktop import APP_NAME, __version__
from ras_desktop.day import Duty, Stop, Week, clock
from ras_desktop.errors import UserError
from ras_desktop.exporting.calendars.history import REMOVED, CalendarHistory, Span, digest
from ras_desktop.exporting.days import ExportedDay, exported_days
from ras_desktop.exporting.itinerary import duties_off_route, place_of_duty, whereabouts
from ras_desktop.exporting.letters.contents import likely_range
from ras_desktop.exporting.names import file_names
from ras_desktop.exporting.progress import reporting
from ras_desktop.exporting.remarks import Remarks
from ras_desktop.exporting.settings import LetterSettings, stored_settings
from ras_desktop.exporting.text import clean, clean_line
from ras_desktop.storage.atomic import write_atomically
from ras_desktop.task import Task


@dataclass(frozen=True, kw_only=True)
class _CalendarEvent:
    uid: str
    span: Span
    summary: str
    location: str = ""
    description: str = ""
    cancelled: bool = False


def calendar_files(week: Week, carers: Collection[str] | None = None) -> dict[str, str]:
    """File names by carer: for those with a route, and those whose earlier events must be cancelled."""
    history = CalendarHistory(datetime.datetime.now(datetime.UTC))
    due: dict[str, bool] = {}
    for each in exported_days(week):
        for carer, earlier in history.exported(each.day).items():
            due[carer] = due.get(carer) or bool(earlier) or carer in each.plan.routes_by_carer
    files = file_names(week, ("Removed carers" if name == REMOVED else name for name in due), ".ics")
    return {
        carer: file
        for carer, file in zip(due, files, strict=True)
        if due[carer] and (carers is None or carer in carers)
    }


def write_calendars(
    week: Week,
    folder: Path,
    carers: Collection[str] | None = None,
    task: Task | None = None,
    *,
    settings: LetterSettings | None = None,
) -> list[Path]:
    settings, days = settings or stored_settings(), exported_days(week)
    dates = [each.date for each in days if each.date]
    if len(dates) < len(days):
        raise UserError("A calendar needs the date of the day. Give it under Settings.")
    zone, files = _zone(settings.time_zone), calendar_files(week, carers)
    if not files:
        raise UserError("There is no calendar to write, because no visit is planned for these carers.")

    now = datetime.datetime.now(datetime.UTC)
    history = CalendarHistory(now)
    diaries = [_Diary(each, settings, history.exported(each.day)) for each in days]
    try:
        for carer, file in reporting(list(files.items()), task, "Writing calendars"):
            events = [diary.events(carer) for diary in diaries]
            dated = [(date, event) for date, some in zip(dates, events, strict=True) for event in some]
            write_atomically(folder / file, _calendar(dated, zone, history.sequence, now))
            for each, some in zip(days, events, strict=True):
                history.record(each.day, carer, {event.uid: event.span for event in some})
    finally:
        history.save()
    return [folder / file for file in files.values()]


class _Diary:
    """The events of one day."""

    def __init__(
        self, each: ExportedDay, settings: LetterSettings, earlier: dict[str, dict[str, Span]]
    ) -> None:
        self._day, self._plan, self._date, self._earlier = each.day, each.plan, each.date, earlier
        self._settings, self._words = settings, settings.language.sheet
        self._remarks = Remarks(each.day, each.plan, settings.language)

    def events(self, carer: str) -> list[_CalendarEvent]:
        live = {event.uid: event for event in self._planned(carer)}
        return [
            *live.values(),
            *(
                _CalendarEvent(uid=uid, span=span, summary=self._words["cancelled"], cancelled=True)
                for uid, span in self._earlier.get(carer, {}).items()
                if uid not in live
            ),
        ]

    def _planned(self, carer: str) -> Iterator[_CalendarEvent]:
        for route in self._plan.routes_by_carer.get(carer, ()):
            for entry in route.in_order:
                if isinstance(entry, Stop):
                    yield self._visit(entry, carer)
                elif entry.duty:
                    yield self._duty(entry.duty, carer)
                else:  # The first shift's break has the UID that it would have as the only one.
                    uid = digest(self._date, carer, *filter(None, [route.shift]))
                    span = (entry.planned, entry.planned + entry.minutes)
                    yield _CalendarEvent(uid=uid, span=span, summary=self._words["break"])
        yield from (self._duty(duty, carer) for duty in duties_off_route(self._day, self._plan, carer))

    def _visit(self, stop: Stop, carer: str) -> _CalendarEvent:
        visit, remarks = self._day.visit_by_id[stop.visit_id], self._remarks
        first, last = (clock(time % (24 * 60)) for time in likely_range(stop, self._settings.least_range))
        said = [self._words["likely"].format(first=first, last=last), *remarks.company(stop, carer)]
        said += [*remarks.gaps(stop), *remarks.lateness(stop), *remarks.at_home(visit)]
        return _CalendarEvent(
            uid=digest(self._date, visit.id, visit.client.key),
            span=(stop.time_to_give, stop.time_to_give + visit.duration),
            summary=clean_line(visit.client.name),
            location=whereabouts(visit.place, ", "),
            description="\n".join(f"{line}." for line in said),
        )

    def _duty(self, duty: Duty, carer: str) -> _CalendarEvent:
        address = whereabouts(self._day.place_of(duty), ", ")
        return _CalendarEvent(
            uid=digest(self._date, carer, duty.title, round(duty.start)),
            span=(duty.start, duty.start + duty.minutes),
            summary=clean_line(duty.title),
            location=address or place_of_duty(self._day, duty, self._settings.language),
        )


def _zone(name: str) -> datetime.tzinfo | None:
    """None is the PC's own. Others come from the tzdata package where the system has none, as on Windows."""
    try:
        return zoneinfo.ZoneInfo(name) if name else None
    except (LookupError, ValueError, OSError) as error:
        raise UserError(f"The time zone '{name}' is not known. Choose another.") from error


def _calendar(
    events: Sequence[tuple[datetime.date, _CalendarEvent]],
    zone: datetime.tzinfo | None,
    sequence: int,
    now: datetime.datetime,
) -> bytes:
    """Times are written in UTC, the one zone that needs no definition and that no program can misread."""
    from icalendar import Calendar, Event

    calendar = Calendar(version="2.0", prodid=f"-//{APP_NAME}//{__version__}//EN")
    for date, event in events:
        first, last = map(round, event.span)
        midnight = datetime.datetime.combine(date, datetime.time(), zone)
        start = (midnight + datetime.timedelta(minutes=first)).astimezone(datetime.UTC)
        properties = {
            "uid": f"{event.uid}@ras-desktop",
            "dtstamp": now,
            # A calendar that reads the files of both the old and the new carer keeps the visit.
            "sequence": sequence - event.cancelled,
            "dtstart": start,
            "dtend": start + datetime.timedelta(minutes=max(1, last - first)),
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
