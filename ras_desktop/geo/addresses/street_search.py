"""Finds a house, or the likeliest spot for it, among the rows of a street."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ras_desktop.geo.addresses import house_numbers
from ras_desktop.geo.addresses.gazetteer import Gazetteer
from ras_desktop.geo.addresses.house_numbers import HouseNumber, NumberFit
from ras_desktop.geo.addresses.parser import Parse, house_name, house_names
from ras_desktop.geo.addresses.spelling import keys
from ras_desktop.geo.lines import Floats, Ints, Lines, Point, flattened, metres_from

_ONE_BUILDING = 80.0  # Metres between points that carry the same address: its doors and its shops.
_ONE_STREET = 900.0  # The longest break in a street. Beyond it, the name belongs to another.
_CLOSE_NEIGHBOURS = 250.0  # Metres apart.
_OFF_THE_ROAD = 60.0
_FEW_NUMBERS = 10  # A house this many numbers on is still about here.
_MOST_METRES_A_NUMBER = 15.0


class Find(NamedTuple):
    row: int  # The house, or a neighbour.
    point: Floats
    fit: NumberFit
    where: str  # For all but the right building: how the point relates to the street.
    is_close: bool = True  # Mapped houses leave it little room.
    is_on_a_grid: bool = False  # No other street of this name is likely to have the number.


def _groups(points: Floats, metres: float) -> list[Ints]:
    """Splits points where they are more than about this far apart. The largest group first."""
    if len(points) == 1:
        return [np.array([0])]
    cells, inverse = np.unique(np.round(flattened(points) * 4 / metres), axis=0, return_inverse=True)
    a, b = KDTree(cells).query_pairs(4, output_type="ndarray").T
    links = csr_array((np.ones(len(a)), (a, b)), shape=(len(cells),) * 2)
    labels = connected_components(links, directed=False)[1][inverse.ravel()]
    order = np.argsort(labels, kind="stable")
    return sorted(np.split(order, np.flatnonzero(np.diff(labels[order])) + 1), key=len, reverse=True)


def _nearest(gazetteer: Gazetteer, rows: Ints, to: Point | None = None) -> int:
    """The row nearest to this point, or else the most central."""
    points = gazetteer.points[rows]
    return int(rows[metres_from(to or points.mean(axis=0), points).argmin()])


def _distinct(gazetteer: Gazetteer, values: Ints) -> tuple[list[str], Ints]:
    distinct, inverse = np.unique(values, return_inverse=True)
    return [gazetteer.texts[value] for value in distinct.tolist()], inverse


def fits(gazetteer: Gazetteer, rows: Ints, parse: Parse) -> Ints:
    """A `NumberFit` for each row."""
    found = np.full(len(rows), NumberFit.NONE, dtype=int)
    if parse.number:
        texts, inverse = _distinct(gazetteer, gazetteer.numbers[rows])
        found = np.array(house_numbers.fits(parse.number, texts), dtype=int)[inverse]
    if wanted := {key for name in house_names(parse.house_name) for key in keys(name)}:
        texts, inverse = _distinct(gazetteer, gazetteer.house_names[rows])
        is_named = np.array([bool(wanted & keys(house_name(text))) for text in texts])[inverse]
        # Of several buildings with the number, the name tells which.
        found = np.where(found == NumberFit.SAME, NumberFit.SAME_DOOR, found)
        found[is_named] = np.where(found[is_named] <= NumberFit.SAME_DOOR, NumberFit.SAME, NumberFit.NAME)
    return found


def is_on_a_grid(gazetteer: Gazetteer, rows: Ints, number: HouseNumber | None) -> bool:
    return bool(
        number and house_numbers.is_on_a_grid(number, _distinct(gazetteer, gazetteer.numbers[rows])[0])
    )


def buildings(gazetteer: Gazetteer, houses: Ints, fit: NumberFit) -> list[Find]:
    """One find, or several if these rows lie in several places."""
    centres = [
        _nearest(gazetteer, houses[group]) for group in _groups(gazetteer.points[houses], _ONE_BUILDING)
    ]
    return [
        Find(row, gazetteer.points[row], fit, f"at number {gazetteer.texts[gazetteer.numbers[row]]}")
        for row in centres
    ]


def middle(gazetteer: Gazetteer, rows: Ints, postcode: Point | None) -> Find:
    """For want of numbers: halfway the street, or where a long one comes closest to its postcode."""
    roads = rows[gazetteer.numbers[rows] == 0]
    is_cut = postcode is not None and _is_long(gazetteer, rows)
    row = _nearest(gazetteer, roads if len(roads) else rows, postcode if is_cut else None)
    where = "where the street is nearest to the postcode" if is_cut else "near the middle of the street"
    return Find(row, gazetteer.points[row], NumberFit.NONE, where, is_close=False)


def _either_side(wanted: int, known: list[int]) -> tuple[int, int] | None:
    """The closest numbers below and above: on the same side of the street, unless those are far off."""
    pairs = [
        (max(below), min(above))
        for side in ([n for n in known if (n - wanted) % 2 == 0], known)
        if (below := [n for n in side if n < wanted]) and (above := [n for n in side if n > wanted])
    ]
    if len(pairs) == 2 and pairs[0][1] - pairs[0][0] > 2 * (pairs[1][1] - pairs[1][0] + _FEW_NUMBERS):
        return pairs[1]
    return pairs[0] if pairs else None


def by_neighbours(gazetteer: Gazetteer, roads: Lines, rows: Ints, number: HouseNumber) -> Find | None:
    """Between the closest numbers, or on from the last as they run. None if they tell nothing."""
    texts = [gazetteer.texts[text] for text in gazetteer.numbers[rows].tolist()]
    wanted, places = house_numbers.in_order(number, texts)
    if not places:
        return None
    known = {place: int(rows[index]) for place, (index, _) in places.items()}
    closest = min(known, key=lambda place: abs(place - wanted))
    if pair := _either_side(wanted, list(known)):
        start, end = pair
        where = f"between numbers {places[start][1]} and {places[end][1]}"
    elif abs(closest - wanted) <= _FEW_NUMBERS:
        row = known[closest]
        return Find(row, gazetteer.points[row], NumberFit.NONE, f"at number {places[closest][1]}")
    else:
        start, end = closest, max(known, key=lambda place: abs(place - wanted))
        where = f"past number {places[closest][1]}"
    a, b = gazetteer.points[[known[start], known[end]]]
    metres = float(metres_from(a, b))
    if not pair and abs(end - start) < _FEW_NUMBERS:  # Too few to show which way the numbers run.
        is_near = abs(closest - wanted) <= 4 * _FEW_NUMBERS
        return (
            Find(known[start], a, NumberFit.NONE, f"at number {places[start][1]}", False) if is_near else None
        )
    share = (wanted - start) / (end - start)
    if not pair:
        share *= min(1, _MOST_METRES_A_NUMBER * abs(end - start) / max(metres, 1))
    point = a + (b - a) * share
    # A straight line cuts the corners of a street, and runs on past its end.
    reach = _ONE_STREET + abs(share) * metres
    on_road = roads.nearest_named(set(gazetteer.streets[rows].tolist()), point, reach)
    if (
        on_road is not None
        and metres_from(on_road, point) > _OFF_THE_ROAD
        and (not pair or metres > _CLOSE_NEIGHBOURS)
    ):
        point = on_road
    elif on_road is None and not pair:
        point = a
    return Find(known[start], point, NumberFit.NONE, where, bool(pair) and metres <= _CLOSE_NEIGHBOURS)


def streets_among(gazetteer: Gazetteer, rows: Ints) -> list[Ints]:
    """Tells apart the streets that share a name, as positions in `rows`."""
    return _groups(gazetteer.points[rows], _ONE_STREET)


def _is_long(gazetteer: Gazetteer, rows: Ints) -> bool:
    points = gazetteer.points[rows]
    return bool(metres_from(points.min(axis=0), points.max(axis=0)) > 2 * _ONE_STREET)


def towns_along(gazetteer: Gazetteer, rows: Ints) -> Ints:
    """A label for each row of a street. A long one may run through towns with numbers of their own."""
    return gazetteer.towns[rows] * _is_long(gazetteer, rows)
