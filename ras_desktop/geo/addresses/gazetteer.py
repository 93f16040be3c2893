"""The addresses, named streets and settlements of a map, as tables."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ras_desktop.geo.lines import Flags, Floats, Ints, Lines, flattened, runs

_NEIGHBOUR_METRES = 400.0
_LONGEST_PIECE = 600.0  # Metres of road for one row, so that the rows of a long lane hang together.


@dataclass(frozen=True, eq=False)
class Gazetteer:
    """A row for each house, and one without a number for each named piece of road, sorted by street.

    Streets, numbers, postcodes, towns and all names are indices into `texts`, where 0 is the empty text.
    """

    texts: tuple[str, ...]
    other_names: Ints  # Pairs of a name and another name for the same street or town.
    points: Floats
    streets: Ints
    numbers: Ints  # The name of a house that has no number.
    house_names: Ints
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


def _pieces(roads: Lines) -> tuple[Floats, Ints]:
    """The middle and the name of each piece of the named roads."""
    named = roads.take(np.flatnonzero(roads.names))
    if not len(named):
        return named.points, named.names
    steps = np.hypot(*np.diff(flattened(named.points), axis=0).T)
    along = np.r_[0, np.cumsum(steps)]
    starts, ends = along[named.starts[:-1]], along[named.starts[1:] - 1]
    counts = ((ends - starts) // _LONGEST_PIECE).astype(int) + 1
    line = np.repeat(np.arange(len(named)), counts)
    middles = starts[line] + (runs(counts * 0, counts) + 0.5) * ((ends - starts) / counts)[line]
    return np.stack([np.interp(middles, along, axis) for axis in named.points.T], axis=1), named.names[line]


def build_gazetteer(
    texts: tuple[str, ...],
    other_names: Ints,
    points: Floats,
    addresses: Ints,
    roads: Lines,
    places: Lines,
    boundaries: Lines,
) -> Gazetteer:
    """`addresses` has a street, number, postcode, town and house name for each of the `points`."""
    middles, names = _pieces(roads)
    points, rows = (
        np.vstack([points, middles]),
        np.vstack([addresses, np.pad(names[:, None], ((0, 0), (0, 4)))]),
    )
    order = np.argsort(rows[:, 0], kind="stable")
    points, (streets, numbers, postcodes, towns, house_names) = points[order], rows[order].T.copy()
    positions = flattened(points)
    return Gazetteer(
        texts,
        other_names,
        points,
        streets,
        numbers,
        house_names,
        _filled_in(postcodes, positions),
        _filled_in(towns, positions),
        postcodes != 0,
        towns != 0,
        places,
        boundaries,
    )
