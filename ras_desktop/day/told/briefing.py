"""What carers were told, and who must be told again."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ras_desktop.day.clock import clock
from ras_desktop.day.fields import declarations
from ras_desktop.day.model import Day
from ras_desktop.day.outcome.plan import Plan, Route, Stop
from ras_desktop.day.parts.carer import Duty
from ras_desktop.day.parts.visit import Visit
from ras_desktop.day.told.records import KnownRoute, KnownStop
from ras_desktop.day.words import one_line

_NOTES = declarations(Visit)["notes"].heading


class Difference(NamedTuple):
    before: float  # The time by which the carer must know.
    title: str
    text: str
    visit_id: str = ""


@dataclass(frozen=True)
class RouteChange:
    """How the day that is planned differs from the one that a carer knows."""

    known: KnownRoute
    planned: KnownRoute
    differences: tuple[Difference, ...]

    @property
    def carer(self) -> str:
        return self.planned.carer

    @property
    def soonest(self) -> float:
        """The time before which the carer must know: when they would set out for the first thing changed."""
        return min(difference.before for difference in self.differences)

    @property
    def description(self) -> str:
        if not self.planned.stops:
            return "No visits any more"
        parts: dict[str, list[str]] = {}
        for difference in self.differences:
            parts.setdefault(difference.title, []).append(difference.text.removesuffix("."))
        return ". ".join(f"{title} {'; '.join(texts)}".strip() for title, texts in parts.items())


def route_as_planned(day: Day, plan: Plan, carer: str, columns: Collection[str] = ()) -> KnownRoute:
    """`columns` are the headings of the list's other columns that the carer gets to see."""
    routes = plan.routes_by_carer.get(carer, ())
    duties = day.carer_by_name[carer].duties if routes else ()
    return KnownRoute(
        carer=carer,
        stops=tuple(_known_stop(day, route, stop, columns) for route in routes for stop in route.stops),
        leaves=tuple(route.leave for route in routes),
        breaks=tuple(route.rest.planned for route in routes if route.rest),
        duties=duties,
        duties_set_out=tuple(_setting_out_for(duty, routes) for duty in duties),
        columns=tuple(columns),
    )


def _setting_out_for(duty: Duty, routes: tuple[Route, ...]) -> float:
    for route in routes:
        for pause in (pause for pause in route.pauses if pause.duty == duty):
            is_first = pause is next(entry for entry in route.in_order if entry is not route.rest)
            by_the_journey = float(math.floor(duty.start - pause.travel))
            return min(route.leave, by_the_journey) if is_first else by_the_journey
    return duty.start


def _known_stop(day: Day, route: Route, stop: Stop, columns: Collection[str]) -> KnownStop:
    visit = day.visit_by_id[stop.visit_id]
    is_first = stop is route.stops[0]
    return KnownStop(
        visit_id=visit.id,
        client=visit.client.name,
        time=stop.time_to_give,
        minutes=visit.duration,
        sets_out=route.leave if is_first else float(math.floor(stop.appointment - stop.travel)),
        place=visit.place,
        notes=visit.notes,
        at_home=visit.client.at_home,
        printed=_printed(visit, columns) if columns else (),
    )


def _printed(visit: Visit, columns: Collection[str]) -> tuple[tuple[str, str], ...]:
    ticked = {one_line(heading).casefold() for heading in columns}
    filled = [(one_line(heading), str(value)) for heading, value in visit.extra if value not in (None, "")]
    return tuple((heading, text) for heading, text in filled if heading.casefold() in ticked)


def mark_briefed(
    day: Day,
    plan: Plan,
    carers: Collection[str] | None = None,
    *,
    on_paper: bool = False,
    columns: Collection[str] = (),
) -> Day:
    """The day on which these carers, or all, know the plan: by word, or from a sheet with these `columns`."""
    known = {route.carer: route for route in day.known_routes}
    changed = {change.carer for change in route_changes(day, plan)}
    for carer in [*known, *plan.routes_by_carer] if carers is None else carers:
        if on_paper:
            earlier = known.get(carer, KnownRoute(carer=carer)) if day.known_routes else None
            known[carer] = _as_printed(route_as_planned(day, plan, carer, columns), earlier)
        else:
            planned = route_as_planned(day, plan, carer, known[carer].columns if carer in known else ())
            is_as_known = carer in known and carer not in changed
            known[carer] = _setting_out_as(planned, known[carer]) if is_as_known else planned
    return replace(day, known_routes=tuple(known.values()))


def _setting_out_as(planned: KnownRoute, known: KnownRoute) -> KnownRoute:
    """A journey can get longer without any news, and the next call must come before it begins."""
    if any(stop.notes is None for stop in known.stops):  # A saved day did not say what the carer knew.
        return replace(planned, on_paper=known.on_paper)
    times = {stop.visit_id: stop.sets_out for stop in planned.stops}
    stops = tuple(replace(stop, sets_out=times.get(stop.visit_id, stop.sets_out)) for stop in known.stops)
    for_duties = planned.duties_set_out if planned.duties == known.duties else known.duties_set_out
    return replace(known, stops=stops, duties_set_out=for_duties)


def _as_printed(planned: KnownRoute, known: KnownRoute | None) -> KnownRoute:
    """A sheet without notes tells of no new note. Those at the day's first briefing are taken to be known."""
    has_notes = _NOTES.casefold() in (one_line(heading).casefold() for heading in planned.columns)
    if has_notes or known is None:
        return replace(planned, on_paper=True)
    notes = {stop.visit_id: stop.notes for stop in _with_present_ids(known, planned).stops}
    stops = tuple(replace(stop, notes=notes.get(stop.visit_id, "")) for stop in planned.stops)
    return replace(planned, stops=stops, on_paper=True)


def assume_briefed(day: Day, plan: Plan) -> Day:
    """When letters go out or the day is re-planned, carers who were told nothing are taken to know this."""
    return day if day.known_routes else mark_briefed(day, plan)


def route_changes(day: Day, plan: Plan) -> tuple[RouteChange, ...]:
    """The soonest first. Empty until carers have been told anything."""
    routes, changes = {route.carer: route for route in day.known_routes}, []
    for carer in dict.fromkeys([*routes, *plan.routes_by_carer] if routes else []):
        known = routes.get(carer, KnownRoute(carer=carer))
        planned = route_as_planned(day, plan, carer, known.columns)
        of_visits = () if known.stops == planned.stops else _of_visits(known, planned, day.now or 0.0)
        differences = (*of_visits, *_of_the_rest(known, planned))
        if differences:
            changes.append(RouteChange(known, planned, differences))
    return tuple(sorted(changes, key=lambda change: change.soonest))


def _of_visits(known: KnownRoute, planned: KnownRoute, now: float) -> Iterator[Difference]:
    known = _with_present_ids(known, planned)
    old, new = ({stop.visit_id: stop for stop in route.stops} for route in (known, planned))
    for name, stop in new.items():
        if name not in old:
            yield Difference(_setting_out(planned, stop), "New:", _in_full(stop), name)
    for name, stop in old.items():
        if name not in new:
            yield Difference(_setting_out(known, stop), "Taken off:", _named(stop), name)
    in_both = [(old[name], stop) for name, stop in new.items() if name in old]
    for was, stop in in_both:
        before = min(_setting_out(known, was), _setting_out(planned, stop))
        if was.time != stop.time:
            moved = f"{stop.client} from {clock(was.time)} to {clock(stop.time)}"
            yield Difference(before, "Moved:", moved, stop.visit_id)
        is_over = stop.time + (stop.minutes or 0.0) < now
        for title, text in () if is_over else _news(was, stop):
            yield Difference(before, title, text, stop.visit_id)
    is_timed_alike = all(was.time == stop.time for was, stop in in_both)
    old_order = [stop for stop in known.stops if stop.visit_id in new]
    swapped = [
        stop for was, (_, stop) in zip(old_order, in_both, strict=True) if was.visit_id != stop.visit_id
    ]
    if swapped and is_timed_alike:
        order = ", then ".join(stop.client for stop in swapped)
        yield Difference(_setting_out(planned, swapped[0]), "Order:", order)


def _with_present_ids(known: KnownRoute, planned: KnownRoute) -> KnownRoute:
    """Carers act on no visit numbers, so a visit to the same client at the same time is the one they know."""
    old_ids, new_ids = ({stop.visit_id for stop in route.stops} for route in (known, planned))
    spare = {(s.client, s.time): s.visit_id for s in planned.stops if s.visit_id not in old_ids}
    if not spare:
        return known
    stops = []
    for stop in known.stops:
        name = None if stop.visit_id in new_ids else spare.pop((stop.client, stop.time), None)
        stops.append(replace(stop, visit_id=name) if name else stop)
    return replace(known, stops=tuple(stops))


def _news(was: KnownStop, stop: KnownStop) -> Iterator[tuple[str, str]]:
    """What a carer must know of a visit besides its time. A client's new spelling is no news."""
    visit = _named(stop)
    if was.minutes not in (None, stop.minutes):
        yield "Length:", f"{visit} takes {stop.minutes:g} min"
    if was.place and stop.place and was.place.as_given != stop.place.as_given:
        yield "Address:", f"{visit} is now at {stop.place.label}"
    if was.notes is not None and one_line(was.notes) != one_line(stop.notes or ""):
        yield "Note:", f"{visit}: {one_line(stop.notes or '') or 'the note no longer holds'}"
    if was.at_home is not None and set(was.at_home) != set(stop.at_home or ()):
        yield "At home:", f"{visit}: {', '.join(stop.at_home or ()) or 'nothing any more'}"
    old, new = dict(was.printed), dict(stop.printed)
    for heading in old | new:
        if old.get(heading) != new.get(heading):
            yield f"{heading}:", f"{visit}: {one_line(new.get(heading, 'none'))}"


def _of_the_rest(known: KnownRoute, planned: KnownRoute) -> Iterator[Difference]:
    if known.leaves != planned.leaves:
        first = min({*known.leaves} ^ {*planned.leaves} or planned.leaves)
        yield Difference(first, "Leave at", " and ".join(map(clock, planned.leaves)))
    if known.breaks != planned.breaks:
        first = min({*known.breaks} ^ {*planned.breaks} or planned.breaks)
        title = "Break at" if planned.breaks else "No break is planned any more"
        yield Difference(first, title, " and ".join(map(clock, planned.breaks)))
    if known.duties is not None and known.stops and planned.stops:
        old, new = _duties(known), _duties(planned)
        yield from (Difference(new[text], "Also:", text) for text in new if text not in old)
        yield from (Difference(old[text], "Off:", text) for text in old if text not in new)


def _duties(route: KnownRoute) -> dict[str, float]:
    """Each in words, with the time to set out for it."""
    duties = route.duties or ()
    times = route.duties_set_out or tuple(duty.start for duty in duties)
    return dict(zip(map(_duty_text, duties), times, strict=False))


def _duty_text(duty: Duty) -> str:
    text = f"{one_line(duty.title)} from {clock(duty.start)} to {clock(duty.start + duty.minutes)}"
    # As it was typed, since being found on the map is no news.
    where = "the office" if duty.at_office else duty.place.as_typed.label
    return f"{text} at {where}" if where else text


def _setting_out(route: KnownRoute, stop: KnownStop) -> float:
    if stop.sets_out is not None:
        return min(stop.sets_out, stop.time)
    return min(stop.time, *route.leaves) if stop is route.stops[0] and route.leaves else stop.time


def _named(stop: KnownStop) -> str:
    return f"{stop.client} at {clock(stop.time)}"


def _in_full(stop: KnownStop) -> str:
    """With all that the carer counts as knowing once they are told."""
    details = (
        stop.place.label if stop.place else "",
        f"{stop.minutes:g} min" if stop.minutes else "",
        one_line(stop.notes or "").removesuffix("."),
        f"at home: {', '.join(stop.at_home)}" if stop.at_home else "",
        *(f"{heading}: {one_line(text)}" for heading, text in stop.printed),
    )
    return f"{_named(stop)} ({'; '.join(filter(None, details))})"
