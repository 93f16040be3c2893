"""A prepared map: what can be looked up in it, and the journeys on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ras_desktop.day import Transport
from ras_desktop.geo.addresses.gazetteer import Gazetteer
from ras_desktop.geo.addresses.geocoder import Geocoder
from ras_desktop.geo.lines import Floats, Lines, Point
from ras_desktop.geo.roads.network import Network
from ras_desktop.geo.roads.routing import Router
from ras_desktop.task import Task


@dataclass(frozen=True, eq=False, repr=False)
class RegionMap:
    """Never changes, so any thread may use it."""

    name: str  # Of the map file.
    source: str  # Where that file was.
    key: str  # Stands for its content.
    network: Network
    gazetteer: Gazetteer
    water: Lines  # With a `WaterKind`.

    @cached_property
    def geocoder(self) -> Geocoder:
        return Geocoder(self.gazetteer, self.network.streets)

    @cached_property
    def centre(self) -> Point:
        latitude, longitude = np.median(self.network.streets.points[::16], axis=0)
        return float(latitude), float(longitude)

    @property
    def address_count(self) -> int:
        return int(np.count_nonzero(self.gazetteer.numbers[self.gazetteer.streets != 0]))

    def road_minutes(
        self,
        points: Sequence[Point],
        transport: Transport,
        task: Task | None = None,
        known: Floats | None = None,
    ) -> Floats:
        """Minutes from row to column, NaN where no road connects. `known` has them for the first points."""
        done = 0 if known is None else len(known)
        minutes = np.empty((len(points), len(points)))
        router, new = Router(self.network, transport, points, task or Task()), np.arange(done, len(points))
        if done:
            minutes[:done, :done] = known
            minutes[:, done:] = router.minutes(new, backwards=True).T
        minutes[done:] = router.minutes(new)
        return minutes

    def road_shapes(
        self, legs: Sequence[tuple[Point, Point, Transport]], task: Task | None = None
    ) -> list[Floats | None]:
        """For each leg its line as rows of latitude and longitude, or None where no road connects."""
        shapes = {}
        for transport in {leg[2] for leg in legs}:
            pairs = [(start, end) for start, end, by in legs if by == transport]
            points = list(dict.fromkeys(point for pair in pairs for point in pair))
            index = {point: i for i, point in enumerate(points)}
            router = Router(self.network, transport, points, task or Task())
            for (a, b), line in router.shapes([(index[start], index[end]) for start, end in pairs]).items():
                shapes[points[a], points[b], transport] = line
        return [shapes.get(leg) for leg in legs]
