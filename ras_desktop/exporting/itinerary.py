"""A carer's day from first leaving to last coming back, as the workbook and the route sheet tell it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

from ras_desktop.day import Base, Day, Duty, Pause, Place, Plan, Route, Stop, clock
from ras_desktop.exporting.given import as_counted, care_minutes
from ras_desktop.exporting.language import Language
from ras_desktop.exporting.letters.contents import likely_range
from ras_desktop.exporting.list_columns import ticked_details
from ras_desktop.exporting.remarks import Remarks
from ras_desktop.exporting.settings import LetterSettings
from ras_desktop.exporting.text import clean_line


@dataclass(frozen=True, kw_only=True)
class ItineraryItem:
    """A visit, or else leaving, a break, a duty or the end of a route."""

    time: float
    title: str
    where: str = ""
    minutes: float | None = None  # None for leaving and for the end.
    travel: float | None = None
    order: int | None = None  # Counts the visits through all shifts.
    stop: Stop | None = None
    likely: tuple[float, float] | None = None  # The range that the client's letter gives.
    cautions: tuple[str, ...] = ()  # What decides when the visit can start.
    lateness: tuple[str, ...] = ()
    unanswered: bool = False
    details: tuple[str, ...] = ()
    heading: str = ""  # Of the shift that starts here, if the carer has several.


class Itineraries:
    """Of the carers of one day."""

    def __init__(self, day: Day, plan: Plan, settings: LetterSettings) -> None:
        self._day, self._plan, self._settings = day, plan, settings
        self._language, self._words = settings.language, settings.language.sheet
        self._remarks = Remarks(day, plan, settings.language)

    def of(self, carer: str) -> list[ItineraryItem]:
        routes, orders = self._plan.routes_by_carer.get(carer, ()), count(1)
        items = []
        for number, route in enumerate(routes, 1):
            own = [
                self._visit(entry, carer, next(orders)) if isinstance(entry, Stop) else self._pause(entry)
                for entry in route.in_order
            ]
            # A break can come before setting out.
            place = sum(pause.position == 0 and pause.planned < route.leave for pause in route.pauses)
            own.insert(place, self._leaving(route, own[place:]))
            if len(routes) > 1:
                shift = self._words["shift_number"].format(number=number, count=len(routes))
                own[0] = replace(own[0], heading=f"{shift} · {self._figures(route)}")
            items += [*own, self._return(route)]
        for duty in duties_off_route(self._day, self._plan, carer):
            place = sum(item.time <= duty.start for item in items)
            items.insert(place, self._pause(Pause(0, duty.start, duty.minutes, duty=duty)))
        return items

    def summary(self, carer: str) -> str:
        routes = self._plan.routes_by_carer.get(carer, ())
        if len(routes) == 1:
            return self._figures(routes[0])
        return workload_in_words([as_counted(self._day, route) for route in routes], self._language)

    def _figures(self, route: Route) -> str:
        words, (_, shift) = self._words, self._day.shifts[route.key]
        counted = as_counted(self._day, route)
        parts = [
            self._language.visits(len(counted.stops)),
            words[shift.transport],
            words["workload"].format(length=self._language.length(counted.workload)),
        ]
        if shift.end is not None:
            parts.append(words["shift"].format(start=clock(shift.start), end=clock(shift.end)))
            parts.append(words["overtime"].format(chance=route.overtime_chance))
        return " · ".join(parts)

    def _visit(self, stop: Stop, carer: str, order: int) -> ItineraryItem:
        visit, remarks = self._day.visit_by_id[stop.visit_id], self._remarks
        details = [*remarks.broken_rules(stop), *remarks.needs(visit), *remarks.at_home(visit)]
        return ItineraryItem(
            time=stop.time_to_give,
            title=visit.client.name,
            where=whereabouts(visit.place),
            minutes=care_minutes(visit),
            travel=stop.travel,
            order=order,
            stop=stop,
            likely=None if visit.unanswered else likely_range(stop, self._settings.least_range),
            cautions=(*remarks.company(stop, carer), *remarks.gaps(stop)),
            lateness=tuple(remarks.lateness(stop)),
            unanswered=visit.unanswered,
            details=(*details, *ticked_details(visit, self._settings)),
        )

    def _pause(self, pause: Pause) -> ItineraryItem:
        return ItineraryItem(
            time=pause.planned,
            title=pause.duty.title if pause.duty else self._words["break"],
            where=place_of_duty(self._day, pause.duty, self._language) if pause.duty else "",
            minutes=pause.minutes,
            travel=pause.travel or None,
        )

    def _leaving(self, route: Route, ahead: Sequence[ItineraryItem]) -> ItineraryItem:
        carer, shift = self._day.shifts[route.key]
        start, first = self._day.start_of(carer, shift), next(iter(ahead), None)
        # A table of travel times can know an office that has no address.
        base = Base.CLIENT if start.is_empty and not (first and first.travel) else shift.starts_at
        where = self._words["first_client"] if base is Base.CLIENT and first and first.stop else start.text
        return ItineraryItem(time=route.leave, title=self._words[f"leave_{base}"], where=where)

    def _return(self, route: Route) -> ItineraryItem:
        carer, shift = self._day.shifts[route.key]
        end, last = self._day.end_of(carer, shift), next(reversed(route.in_order), None)
        base = Base.CLIENT if end.is_empty and not route.travel_back else shift.ends_at
        where = self._words["last_client"] if base is Base.CLIENT and isinstance(last, Stop) else end.text
        title = self._words[f"back_{base}"]
        return ItineraryItem(time=route.finish, title=title, where=where, travel=route.travel_back or None)


def duties_off_route(day: Day, plan: Plan, name: str) -> list[Duty]:
    """Those in a shift without visits, or between shifts. The carer must be there all the same."""
    carer = day.carer_by_name.get(name)
    on_route = [pause.duty for route in plan.routes_by_carer.get(name, ()) for pause in route.pauses]
    return [d for d in carer.duties if d not in on_route and not carer.is_absent(d.start)] if carer else []


def place_of_duty(day: Day, duty: Duty, language: Language) -> str:
    return language.sheet["office"] if duty.at_office else whereabouts(day.place_of(duty), ", ")


def workload_in_words(routes: Sequence[Route], language: Language) -> str:
    if not routes:
        return language.sheet["no_visits"]
    visits = language.visits(sum(len(route.stops) for route in routes))
    length = language.length(sum(route.workload for route in routes))
    return f"{visits} · {language.sheet['workload'].format(length=length)}"


def whereabouts(place: Place, separator: str = "\n") -> str:
    """The address, or failing that the coordinates, which a phone's map takes too."""
    if not place.text:
        return place.label
    return separator.join(filter(None, map(clean_line, (place.address, f"{place.postcode} {place.town}"))))
