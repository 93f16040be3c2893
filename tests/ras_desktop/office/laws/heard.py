"""Law 5: what each person last heard of one date, and so who must be told."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ras_desktop.day import Duty, Pause, Plan, Route, Stop
from tests.ras_desktop.office.laws.shown import Shown


class Appointment(NamedTuple):
    visit_id: str
    time: float
    crew: frozenset[str]


class Line(NamedTuple):
    """One visit on a route sheet."""

    client: str  # The key.
    name: str
    time: float
    minutes: float
    details: tuple[object, ...]
    sets_out: float


@dataclass(frozen=True)
class Sheet:
    lines: tuple[Line, ...] = ()
    leaves: tuple[float, ...] = ()
    breaks: tuple[float, ...] = ()
    duties: dict[Duty, float] = field(default_factory=dict)  # Each with the time to set out for it.


def appointments_in(shown: Shown) -> dict[str, list[Appointment]]:
    found: dict[str, list[Appointment]] = {}
    for name, (crew, _, time) in shown.rounds.items():
        found.setdefault(shown.day.visit_by_id[name].client.key, []).append(Appointment(name, time, crew))
    return found


def sheets_in(shown: Shown) -> dict[str, Sheet]:
    sheets = {}
    for carer, routes in (shown.plan or Plan()).routes_by_carer.items():
        duties = {duty: duty.start for duty in shown.day.carer_by_name[carer].duties}
        duties |= {p.duty: _sets_out(route, p) for route in routes for p in route.pauses if p.duty}
        sheets[shown.keys[carer]] = Sheet(
            lines=tuple(_line(shown, route, stop) for route in routes for stop in route.stops),
            leaves=tuple(route.leave for route in routes),
            breaks=tuple(p.planned for route in routes for p in route.pauses if p.duty is None),
            duties=duties,
        )
    return sheets


def _sets_out(route: Route, entry: Stop | Pause) -> float:
    journeys = [each for each in route.in_order if each is not route.rest]
    if entry is journeys[0]:
        return route.leave
    return (entry.time_to_give if isinstance(entry, Stop) else entry.planned) - entry.travel


def _line(shown: Shown, route: Route, stop: Stop) -> Line:
    visit = shown.day.visit_by_id[stop.visit_id]
    details = visit.duration, visit.place.address, visit.notes, visit.client.at_home
    client = visit.client
    return Line(client.key, client.name, stop.time_to_give, visit.duration, details, _sets_out(route, stop))


def _is_alike(heard: Line, planned: Line, now: float) -> bool:
    """Nobody acts on the address or the notes of a visit that is over."""
    is_over = planned.time + planned.minutes < now
    is_same_client = heard.client == planned.client or heard.name == planned.name
    return is_same_client and heard.time == planned.time and (is_over or heard.details == planned.details)


def deadline(heard: Sheet, planned: Sheet, now: float) -> float | None:
    """When the carer would set out for the first thing that differs. None if nothing does."""
    times = [old.sets_out for old in heard.lines if not any(_is_alike(old, n, now) for n in planned.lines)]
    times += [new.sets_out for new in planned.lines if not any(_is_alike(o, new, now) for o in heard.lines)]
    times += set(heard.leaves) ^ set(planned.leaves)
    times += set(heard.breaks) ^ set(planned.breaks)
    if heard.lines and planned.lines:
        duties = heard.duties | planned.duties
        times += [duties[duty] for duty in heard.duties.keys() ^ planned.duties.keys()]
    if times:
        return min(times)
    if len(heard.lines) != len(planned.lines):
        return max(line.time for line in (*heard.lines, *planned.lines))
    pairs = zip(heard.lines, planned.lines, strict=True)
    return next((new.sets_out for old, new in pairs if not _is_alike(old, new, now)), None)


def _has_news(heard: list[Appointment], planned: list[Appointment]) -> bool:
    """Clients hear no visit numbers."""
    return Counter(each[1:] for each in heard) != Counter(each[1:] for each in planned)


@dataclass(frozen=True)
class Knowledge:
    """None until one of the clients, or of the carers, has heard anything."""

    clients: dict[str, list[Appointment]] | None = None
    carers: dict[str, Sheet] | None = None

    def over(self, assumed: "Knowledge") -> "Knowledge":
        clients = assumed.clients if self.clients is None else self.clients
        return Knowledge(clients, self.carers or assumed.carers)

    def with_clients_told(self, shown: Shown, keys: Collection[str] | None = None) -> "Knowledge":
        planned = appointments_in(shown)
        if keys is None:
            return replace(self, clients=planned if planned or self.clients is not None else None)
        return replace(self, clients=(self.clients or {}) | {key: planned.get(key, []) for key in keys})

    def with_carers_told(self, shown: Shown, keys: Collection[str] | None = None) -> "Knowledge":
        planned, known = sheets_in(shown), self.carers or {}
        told = {key: planned.get(key, Sheet()) for key in ([*known, *planned] if keys is None else keys)}
        return replace(self, carers=known | told or None)

    def clients_to_tell(self, shown: Shown) -> set[str]:
        if self.clients is None:
            return set()
        planned = appointments_in(shown)
        everyone = {*self.clients, *planned}
        return {key for key in everyone if _has_news(self.clients.get(key, []), planned.get(key, []))}

    def carers_to_tell(self, shown: Shown) -> dict[str, float]:
        """Each with their deadline."""
        if self.carers is None:
            return {}
        planned, now = sheets_in(shown), shown.day.now or 0.0
        times = {
            key: deadline(self.carers.get(key, Sheet()), planned.get(key, Sheet()), now)
            for key in (*self.carers, *planned)
        }
        return {key: time for key, time in times.items() if time is not None}
