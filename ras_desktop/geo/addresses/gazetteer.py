"""The addresses, named streets and settlements of a map, as tables."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ras_desktop.geo.lines import Flags, Floats, Ints, Lines, flattened, runs

_NEIGHBOUR_METRES = 400.0


@dataclass(frozen=True, eq=False)
class Gazetteer:
    """A row for each address, and one without a number for each named piece of road, sorted by street.

    Streets, numbers, postcodes, towns and all names are indices into `texts`, where 0 is the empty text.
    """

    texts: tuple[str, ...]
    other_names: Ints  # Pairs of a name and another name for the same street or town.
    points: Floats
    streets: Ints
    numbers: Ints
    postcodes: Ints
    towns: Ints
    own_postcode: Flags  # False where the value is that of the nearest neighbour who has one.
    own_town: Flags
    places: Lines  # The middles of settlements, with a `PlaceKind`.
    boundaries: Lines

    def rows_of(self, streets: set[int]) -> Ints:
        wanted = np.array(sorted(streets), dtype=self.streets.dtype)
        firsts = np.searchsorted(self.streets, wanted)
        return runs(firsts, np.searchsorted(self.streets, wanted, side="right") - firsts)


def _filled_in(values: Ints, positions: Floats) -> Ints:
    known, missing = np.flatnonzero(values), np.flatnonzero(values == 0)
    tree = KDTree(positions[known], balanced_tree=False)
    nearest = tree.query(positions[missing], distance_upper_bound=_NEIGHBOUR_METRES)[1]
    filled = values.copy()
    filled[missing] = np.r_[values[known], 0][nearest]
    return filled


def build_gazetteer(
    texts: tuple[str, ...],
    other_names: Ints,
    points: Floats,
    addresses: Ints,
    roads: Lines,
    places: Lines,
    boundaries: Lines,
) -> Gazetteer:
    """`addresses` has a street, number, postcode and town for each of the `points`."""
    named = np.flatnonzero(roads.names)
    ends = roads.starts[named] + roads.starts[named + 1]
    points = np.vstack([points, (roads.points[ends // 2 - 1] + roads.points[ends // 2]) / 2])
    rows = np.vstack([addresses, np.pad(roads.names[named, None], ((0, 0), (0, 3)))])
    order = np.argsort(rows[:, 0], kind="stable")
    points, (streets, numbers, postcodes, towns) = points[order], rows[order].T.copy()
    positions = flattened(points)
    return Gazetteer(
        texts,
        other_names,
        points,
        streets,
        numbers,
        _filled_in(postcodes, positions),
        _filled_in(towns, positions),
        postcodes != 0,
        towns != 0,
        places,
        boundaries,
    )
