"""A carer's day from leaving to coming back, as the workbook and the route sheet tell it."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass

from ras_desktop.day import Base, Day, Place, Plan, Route, Stop, Transport, Visit, clock, length_of_time
from ras_desktop.day.visit import CellValue
from ras_desktop.day.words import counted
from ras_desktop.exporting.letters.language import language
from ras_desktop.exporting.text import clean_line


@dataclass(frozen=True)
class ItineraryItem:
    """A visit, or else leaving, the break or the end of the route."""

    time: float
    title: str
    where: str = ""
    minutes: float | None = None
    travel: float | None = None
    order: int | None = None
    stop: Stop | None = None
    details: tuple[str, ...] = ()


def routes_of(plan: Plan, carers: Collection[str] | None) -> tuple[Route, ...]:
    return tuple(route for route in plan.routes if carers is None or route.carer in carers)


def itinerary(day: Day, plan: Plan, route: Route) -> list[ItineraryItem]:
    entries = []
    for order, stop in enumerate(route.stops, 1):
        visit = day.visit_by_id[stop.visit_id]
        details = [f"Together with {name}" for name in partners(plan, stop, route)]
        details += remarks(plan, stop)
        details += [f"Needs: {', '.join(visit.skills)}"] if visit.skills else []
        details += [visit.notes] if visit.notes else []
        details += _extras(visit)
        where = whereabouts(visit.place)
        entries.append(
            ItineraryItem(
                stop.appointment,
                visit.client.name,
                where,
                visit.duration,
                stop.travel,
                order,
                stop,
                (*details,),
            )
        )
    if route.rest:
        entries.insert(
            route.rest.position, ItineraryItem(route.rest.planned, "Break", minutes=route.rest.minutes)
        )

    carer = day.carer_by_name[route.carer]
    start, end = day.start_of(carer, carer.shifts[0]), day.end_of(carer, carer.shifts[0])
    leave = "Leave home" if (carer.shifts[0].starts_at is Base.HOME) else "Leave the office"
    back = "Expected home" if (carer.shifts[0].ends_at is Base.HOME) else "Expected at the office"
    # A table of travel times can know an office that has no address.
    if start.is_empty and not (route.stops and route.stops[0].travel):
        leave = "Start"
    if end.is_empty and not route.travel_back:
        back = "Expected finish"
    return [
        ItineraryItem(route.leave, leave, start.text),
        *entries,
        ItineraryItem(route.finish, back, end.text, travel=route.travel_back or None),
    ]


def partners(plan: Plan, stop: Stop, route: Route) -> list[str]:
    return [name for name in plan.carers_by_visit[stop.visit_id] if name != route.carer]


def remarks(plan: Plan, stop: Stop) -> list[str]:
    broken = [rule.message for rule in plan.broken_rules if rule.visit_id == stop.visit_id]
    return ["Likely to be late", *broken] if stop.likely_late else broken


def whereabouts(place: Place, separator: str = "\n") -> str:
    """The address, or failing that the coordinates, which a phone's map takes too."""
    if place.point and not place.text:
        return f"{place.latitude:.5f}, {place.longitude:.5f}"
    return separator.join(filter(None, map(clean_line, (place.address, f"{place.postcode} {place.town}"))))


def day_title(day: Day) -> str:
    """The date in words, or the list's name."""
    return language("en").date(day.settings.date) if day.settings.date else day.name


def route_summary(day: Day, route: Route) -> str:
    carer = day.carer_by_name[route.carer]
    parts = [
        counted(len(route.stops), "visit"),
        "on foot" if carer.shifts[0].transport is Transport.FOOT else f"by {carer.shifts[0].transport}",
        f"{length_of_time(route.workload)} of care and travel",
    ]
    if carer.shifts[0].end is not None:
        parts.append(f"shift {clock(carer.shifts[0].start)}–{clock(carer.shifts[0].end)}")
        parts.append(f"{route.overtime_chance:.0%} chance of overtime")
    return " · ".join(parts)


def _extras(visit: Visit) -> list[str]:
    given = [f"{header}: {_as_text(value)}" for header, value in visit.extra if value not in (None, "")]
    return [" · ".join(given)] if given else []


def _as_text(value: CellValue) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "minutes").removesuffix(" 00:00")
    return value.isoformat("minutes") if isinstance(value, datetime.time) else str(value)
