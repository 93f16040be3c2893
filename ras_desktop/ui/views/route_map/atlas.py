"""What lies where on the map, in metres: pins at addresses, and a trail for each route."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ras_desktop.day import Carer, Day, Pause, Place, Shift, Transport, Visit
from ras_desktop.geo.projection import Projection
from ras_desktop.ui.views.scene import Scene

Point = tuple[float, float]  # Latitude and longitude.
Leg = tuple[Point, Point, Transport]
Array = NDArray[np.float64]


class PinKind(Enum):
    OFFICE = auto()
    HOME = auto()
    STOP = auto()
    UNPLANNED = auto()
    TO_PLAN = auto()


class Pin(NamedTuple):
    kind: PinKind
    name: str
    visit_id: str = ""
    carer: str = ""
    number: int = 0
    colour: str = ""  # As `#rrggbb`.


class Trail(NamedTuple):
    """A route as one line. `along` is the distance to each vertex, and `calls` that to each stop."""

    carer: str
    colour: str
    vertices: Array
    along: Array
    calls: Array


@dataclass(frozen=True, eq=False)
class Atlas:
    """`pins[i]` are all at `sites[i]`."""

    sites: Array
    pins: list[list[Pin]]
    trails: list[Trail]
    legs: list[Leg]

    def site_of(self, visit_id: str) -> int | None:
        return next(
            (i for i, pins in enumerate(self.pins) if any(p.visit_id == visit_id for p in pins)), None
        )

    def sites_of(self, carer: str) -> Array:
        """Where the carer's visits are."""
        return self.sites[[any(p.carer == carer and p.visit_id for p in pins) for pins in self.pins]]


EMPTY = Atlas(np.empty((0, 2)), [], [], [])


def points_of(day: Day) -> list[Point]:
    places = (*(visit.place for visit in day.visits), day.settings.office, *(c.home for c in day.carers))
    return [point for place in places if (point := place.point)]


def centred_projection(points: list[Point]) -> Projection:
    """The middle values, which one misplaced client does not shift."""
    if not points:
        return Projection(0.0, 0.0)
    return Projection(*(sorted(values)[len(points) // 2] for values in zip(*points, strict=True)))


def project(projection: Projection, points: Iterable[Point] | Array) -> Array:
    degrees = np.reshape(points if isinstance(points, np.ndarray) else list(points), (-1, 2))
    return np.column_stack(projection.to_metres(degrees[:, 0], degrees[:, 1]))


def build_atlas(scene: Scene, projection: Projection, roads: Mapping[Leg, Array | None]) -> Atlas:
    """A leg without a shape in `roads` is a straight line. Places without coordinates are left out."""
    builder = _Builder(scene.day, projection, roads)
    for carer in scene.carers:
        colour, number = scene.colour_of(carer.name).name(), 1
        builder.add_home(carer, colour)
        for route in scene.routes_of(carer.name):
            calls: list[Visit | Place] = []
            for entry in route.in_order:
                if isinstance(entry, Pause):
                    calls += [scene.day.place_of(entry.duty)] if entry.duty else []
                elif entry.visit_id in scene.day.visit_by_id:
                    calls.append(scene.day.visit_by_id[entry.visit_id])
            builder.add_route(carer, carer.shifts[route.shift], colour, calls, number)
            number += len(scene.stops_in(route))
    for visit in scene.unplanned:
        builder.add_pin(
            visit.place,
            Pin(PinKind.UNPLANNED if scene.plan else PinKind.TO_PLAN, visit.client.name, visit.id),
        )
    return builder.atlas()


def tour_atlas(day: Day, carer: Carer, shift: Shift, colour: str, visits: list[Visit]) -> Atlas:
    """Just one carer, who makes these visits in this order."""
    builder = _Builder(day, centred_projection(points_of(day)), {})
    builder.add_home(carer, colour)
    builder.add_route(carer, shift, colour, visits)
    return builder.atlas()


class _Builder:
    def __init__(self, day: Day, projection: Projection, roads: Mapping[Leg, Array | None]) -> None:
        self._day, self._projection, self._roads = day, projection, roads
        self._pins: dict[Point, list[Pin]] = {}
        self._trails: list[Trail] = []
        self._legs: list[Leg] = []
        self.add_pin(day.settings.office, Pin(PinKind.OFFICE, "Office"))

    def add_pin(self, place: Place, pin: Pin) -> None:
        if point := place.point:
            self._pins.setdefault(point, []).append(pin)

    def add_home(self, carer: Carer, colour: str) -> None:
        if carer.uses_home:
            self.add_pin(
                carer.home, Pin(PinKind.HOME, f"Home of {carer.name}", carer=carer.name, colour=colour)
            )

    def add_route(
        self, carer: Carer, shift: Shift, colour: str, calls: Sequence[Visit | Place], first_number: int = 1
    ) -> None:
        """A place among the `calls` is that of a duty."""
        visits = [call for call in calls if isinstance(call, Visit)]
        for number, visit in enumerate(visits, first_number):
            self.add_pin(
                visit.place, Pin(PinKind.STOP, visit.client.name, visit.id, carer.name, number, colour)
            )
        places = (
            self._day.start_of(carer, shift),
            *(call.place if isinstance(call, Visit) else call for call in calls),
            self._day.end_of(carer, shift),
        )
        points = [point for place in places if (point := place.point)]
        legs = [(start, end, shift.transport) for start, end in pairwise(points) if start != end]
        if visits and legs:
            self._legs += legs
            self._trails.append(Trail(carer.name, colour, *_trace(legs, self._projection, self._roads)))

    def atlas(self) -> Atlas:
        return Atlas(
            project(self._projection, self._pins), list(self._pins.values()), self._trails, self._legs
        )


def _trace(
    legs: list[Leg], projection: Projection, roads: Mapping[Leg, Array | None]
) -> tuple[Array, Array, Array]:
    pieces: list[Array | list[Point]] = [[legs[0][0]]]
    calls = [0]
    for leg in legs:
        shape = roads.get(leg)
        pieces += [[leg[1]]] if shape is None else [shape, [leg[1]]]
        calls.append(calls[-1] + 1 + (0 if shape is None else len(shape)))
    vertices = project(projection, np.concatenate(pieces))
    along = np.zeros(len(vertices))
    np.cumsum(np.hypot(*(vertices[1:] - vertices[:-1]).T), out=along[1:])
    return vertices, along, along[calls]
