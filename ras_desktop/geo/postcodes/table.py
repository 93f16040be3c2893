"""The position of each postcode of a country, or of several."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ras_desktop.geo.lines import Point, metres_from
from ras_desktop.geo.postcodes.codes import country_of, district_of, is_full_postcode

LONGEST_KEY = 10
_OTHER_COUNTRY = 300_000  # Metres from the day's region, beyond which digits are another country's postcode.


class PostcodeCentre(NamedTuple):
    point: Point
    is_full: bool  # Else it is the middle of a whole district.


@dataclass(frozen=True, eq=False, repr=False)
class PostcodeTable:
    name: str  # Of the file that it was read from.
    stamp: str  # Stands for the content of that file.
    keys: NDArray[np.bytes_]  # As `postcode_key` gives them, sorted. A key stands once for each country.
    points: NDArray[np.float32]

    def __len__(self) -> int:
        return len(self.keys)

    @cached_property
    def countries(self) -> set[str]:
        """Those of which it has full postcodes, judged by a sample."""
        return {country_of(key.decode()) for key in self.keys[:: len(self) // 1000 + 1]}

    def centre(self, key: str, near: Point | None = None) -> PostcodeCentre | None:
        """Where this postcode lies, or else its district. `near` decides between countries."""
        if not 0 < len(key) <= LONGEST_KEY:
            return None
        for wanted in dict.fromkeys((key, district_of(key))):
            points = self.points[self._rows(wanted, wanted)]
            if near and not is_full_postcode(wanted):
                metres = metres_from(near, points.astype(float))
                points = points[metres <= min(metres.min(initial=np.inf), _OTHER_COUNTRY)]
            if len(points) == 1:
                return PostcodeCentre(_rounded(points[0]), is_full_postcode(wanted))
        return self._middle_of_district(district_of(key))

    def _rows(self, first: str, last: str) -> slice:
        low, high = np.array([first, last], dtype=self.keys.dtype)
        return slice(np.searchsorted(self.keys, low), np.searchsorted(self.keys, high, side="right"))

    def _middle_of_district(self, district: str) -> PostcodeCentre | None:
        if not is_full_postcode(f"{district}0aa") and not is_full_postcode(f"{district}aa"):
            return None
        rows = self._rows(f"{district}0", f"{district}zz")
        inside = [
            key != district and district_of(key) == district for key in map(bytes.decode, self.keys[rows])
        ]
        if not any(inside):
            return None
        return PostcodeCentre(_rounded(np.median(self.points[rows][inside], axis=0)), is_full=False)


def _rounded(point: NDArray[np.float32]) -> Point:
    return round(float(point[0]), 5), round(float(point[1]), 5)
