"""Distances on the globe, and a flat picture of one region in true proportions."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS = 6_371_000.0
METRES_PER_DEGREE = EARTH_RADIUS * np.pi / 180


def metres_between(lat_a: ArrayLike, lon_a: ArrayLike, lat_b: ArrayLike, lon_b: ArrayLike) -> NDArray[Any]:
    """Great-circle distance. The arguments broadcast."""
    phi_a, phi_b = np.radians(lat_a), np.radians(lat_b)
    half_lon = np.radians(np.subtract(lon_b, lon_a)) / 2
    haversine = np.sin((phi_b - phi_a) / 2) ** 2 + np.cos(phi_a) * np.cos(phi_b) * np.sin(half_lon) ** 2
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1.0)))


@dataclass(frozen=True)
class Projection:
    """Metres east and north of a centre."""

    latitude: float
    longitude: float

    @property
    def _metres_per_degree_east(self) -> float:
        return METRES_PER_DEGREE * max(float(np.cos(np.radians(self.latitude))), 1e-6)

    def to_metres(self, latitude: ArrayLike, longitude: ArrayLike) -> tuple[NDArray[Any], NDArray[Any]]:
        east = (np.subtract(longitude, self.longitude) + 180) % 360 - 180
        return east * self._metres_per_degree_east, np.subtract(latitude, self.latitude) * METRES_PER_DEGREE

    def to_degrees(self, east: float, north: float) -> tuple[float, float]:
        longitude = (self.longitude + east / self._metres_per_degree_east + 180) % 360 - 180
        return self.latitude + north / METRES_PER_DEGREE, longitude
