"""Finds a house, or the likeliest spot for it, among the rows of a street."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ras_desktop.geo.addresses.gazetteer import Gazetteer
from ras_desktop.geo.addresses.house_numbers import HouseNumber, NumberFit, fit, mapped_numbers
from ras_desktop.geo.addresses.parser import Parse
from ras_desktop.geo.addresses.spelling import keys
from ras_desktop.geo.lines import Floats, Ints, flattened, metres_from

_ONE_BUILDING = 80.0  # Metres between points that carry the same address: its doors and its shops.
_ONE_STREET = 900.0  # The longest gap in a street. Beyond it, the name belongs to another.


class Find(NamedTuple):
    row: int  # The house, or a neighbour.
    point: Floats
    fit: NumberFit
    where: str  # For all but the right building: how the point relates to the street.


def _groups(points: Floats, gap: float) -> list[Ints]:
    """Splits points where they are more than about `gap` metres apart. The largest group first."""
    if len(points) == 1:
        return [np.array([0])]
    cells, inverse = np.unique(np.round(flattened(points) * 4 / gap), axis=0, return_inverse=True)
    a, b = KDTree(cells).query_pairs(4, output_type="ndarray").T
    links = csr_array((np.ones(len(a)), (a, b)), shape=(len(cells),) * 2)
    labels = connected_components(links, directed=False)[1][inverse.ravel()]
    order = np.argsort(labels, kind="stable")
    return sorted(np.split(order, np.flatnonzero(np.diff(labels[order])) + 1), key=len, reverse=True)


def _most_central(gazetteer: Gazetteer, rows: Ints) -> int:
    points = gazetteer.points[rows]
    return int(rows[metres_from(points.mean(axis=0), points).argmin()])


def fits(gazetteer: Gazetteer, rows: Ints, parse: Parse) -> Ints:
    """A `NumberFit` for each row."""
    numbers, inverse = np.unique(gazetteer.numbers[rows], return_inverse=True)
    texts = [gazetteer.texts[number] for number in numbers.tolist()]
    if parse.number:
        return np.array([fit(parse.number, text) for text in texts], dtype=int)[inverse]
    name = keys(parse.house_name)
    return np.array(
        [NumberFit.SAME if name and name & keys(text) else NumberFit.NONE for text in texts], dtype=int
    )[inverse]


def _by_neighbours(gazetteer: Gazetteer, rows: Ints, number: HouseNumber | None) -> Find:
    """Between the closest numbers on the same side, else at the closest number, else halfway the street."""
    bases = {
        m.base: row for row in rows.tolist() for m in mapped_numbers(gazetteer.texts[gazetteer.numbers[row]])
    }
    if number is None or not bases:
        roads = rows[gazetteer.numbers[rows] == 0]
        row = _most_central(gazetteer, roads if len(roads) else rows)
        return Find(row, gazetteer.points[row], NumberFit.NONE, "near the middle of the street")
    side = [base for base in bases if (base - number.base) % 2 == 0]
    low = max((base for base in side if base < number.base), default=None)
    high = min((base for base in side if base > number.base), default=None)
    if low is not None and high is not None:
        a, b = gazetteer.points[[bases[low], bases[high]]]
        point = a + (b - a) * (number.base - low) / (high - low)
        return Find(bases[low], point, NumberFit.NONE, f"between numbers {low} and {high}")
    closest = min(bases, key=lambda base: abs(base - number.base))
    return Find(bases[closest], gazetteer.points[bases[closest]], NumberFit.NONE, f"at number {closest}")


def streets_among(gazetteer: Gazetteer, rows: Ints) -> list[Ints]:
    """Tells apart the streets that share a name, as positions in `rows`."""
    return _groups(gazetteer.points[rows], _ONE_STREET)


def towns_along(gazetteer: Gazetteer, rows: Ints) -> Ints:
    """A label for each row of a street. A long one may run through towns with numbers of their own."""
    points = gazetteer.points[rows]
    is_long = metres_from(points.min(axis=0), points.max(axis=0)) > 2 * _ONE_STREET
    return gazetteer.towns[rows] * is_long


def finds_in_street(gazetteer: Gazetteer, rows: Ints, row_fits: Ints, parse: Parse) -> list[Find]:
    """One find, or several if the street has this number in several places."""
    best = NumberFit(row_fits.min())
    if best is NumberFit.NONE:
        return [_by_neighbours(gazetteer, rows, parse.number)]
    houses = rows[row_fits == best]
    centres = [
        _most_central(gazetteer, houses[group]) for group in _groups(gazetteer.points[houses], _ONE_BUILDING)
    ]
    return [
        Find(row, gazetteer.points[row], best, f"at number {gazetteer.texts[gazetteer.numbers[row]]}")
        for row in centres
    ]
