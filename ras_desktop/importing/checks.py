"""Looks at the visits of a day together, for what no single row shows."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ras_desktop.day import Carer, Place, Visit
from ras_desktop.geo.projection import metres_between
from ras_desktop.importing.fields import PLACES, Field
from ras_desktop.importing.people import swap_of, swapping
from ras_desktop.importing.rows import Row
from ras_desktop.importing.values.durations import DAY
from ras_desktop.importing.values.text import name_key, quoted
from ras_desktop.importing.visits import Listed

Point = tuple[float, float]

_FAR_METRES = 40_000  # From every other client; or from the middle, if most clients are far nearer.
_ELSEWHERE_METRES = 150_000
_DAWN = 5 * 60


def with_one_spelling(visits: Sequence[Listed]) -> list[Listed]:
    """Gives all rows of a client the name as first spelled, and the place if only one row has it."""
    names: dict[str, str] = {}
    places: dict[tuple[str, str], set[Place]] = {}
    for item in visits:
        if not item.visit.place.is_empty:
            places.setdefault((name_key(item.visit.client.name), item.visit.client.id), set()).add(
                item.visit.place
            )
    result = []
    for item in visits:
        visit, name = item.visit, name_key(item.visit.client.name)
        if visit.place.is_empty and len(known := places.get((name, visit.client.id), ())) == 1:
            item.row.tally("No place in {rows}, so that of the client's other visit was taken.")
            visit = replace(visit, client=replace(visit.client, place=next(iter(known))))
        if names.setdefault(name, visit.client.name) != visit.client.name:
            visit = replace(visit, client=replace(visit.client, name=names[name]))
        result.append(Listed(visit, item.row))
    return result


def with_night_visits_last(visits: Sequence[Listed], carers: Sequence[Carer]) -> list[Listed]:
    """A visit at 00:30 belongs to the end of the day if only a shift that passes midnight can make it."""
    first = min(carer.shifts[0].start for carer in carers)
    last = max(carer.shifts[0].end or 0 for carer in carers)
    result = []
    for item in visits:
        visit = item.visit
        if visit.latest is not None and visit.latest < first and (visit.earliest or 0) + DAY < last:
            item.row.tally("Read as the night after this day, during the night shift: {rows}.")
            earliest = None if visit.earliest is None else visit.earliest + DAY
            visit = replace(visit, earliest=earliest, latest=visit.latest + DAY)
        result.append(Listed(visit, item.row))
    return result


def check_small_hours(visits: Sequence[Listed], carers: Sequence[Carer]) -> None:
    """`carers` are those of the list itself."""
    if any(carer.shifts[0].start < _DAWN for carer in carers):
        return
    for item in visits:
        earliest, latest = item.visit.earliest, item.visit.latest
        if (latest is not None and latest < _DAWN) or (earliest is not None and 60 <= earliest < _DAWN):
            item.row.tally(
                "A time lies before 05:00 in {rows}. For the afternoon, type 14:00 or 2 pm.",
                item.row.table.column(Field.LATEST, Field.WINDOW, Field.EARLIEST, Field.START),
                warn=True,
            )


def check_duplicates(visits: Sequence[Listed]) -> None:
    first: dict[Visit, Listed] = {}
    for item in visits:
        twin = first.setdefault(replace(item.visit, id="-", extra=(), notes=""), item)
        if twin.row.index != item.row.index:
            message = (
                f"This row is a duplicate of row {twin.row.index + 1}, and both will be planned. If there is "
                "one visit, remove a row. If two carers go together, type 2 under Carers needed."
            )
            item.row.warn(item.row.name(Field.CLIENT), message, item.row.removal())


def check_placed(visits: Sequence[Listed], with_travel: Collection[str]) -> None:
    for item in visits:
        visit, row = item.visit, item.row
        if visit.place.is_empty and visit.client.name not in with_travel:
            message = (
                f"{quoted(visit.client.name)} has no place. Type an address, or a latitude and longitude."
            )
            row.error(row.name(*PLACES), message, row.removal())


def _metres(points: NDArray[np.float64], centre: Sequence[float]) -> NDArray[np.float64]:
    return metres_between(points[:, 0], points[:, 1], centre[0], centre[1])


def middle_of(visits: Sequence[Visit]) -> Point | None:
    """The position of the client who is most among the others."""
    points = np.array(list(dict.fromkeys(visit.place.point for visit in visits if visit.place.point))[:300])
    if not len(points):
        return None
    apart = metres_between(points[:, :1], points[:, 1:], points[:, 0], points[:, 1])
    latitude, longitude = points[np.argmin(apart.sum(axis=1))]
    return float(latitude), float(longitude)


def kilometres_off(point: Point | None, middle: Point | None) -> float:
    """How far a point is from the clients, if it is in another region altogether. Otherwise 0."""
    metres = float(metres_between(*point, *middle)) if point and middle else 0
    return metres / 1000 if metres > _ELSEWHERE_METRES else 0


def is_swapped(point: Point | None, middle: Point | None) -> bool:
    return bool(point and kilometres_off(point, middle) and not kilometres_off(point[::-1], middle))


def _looks_swapped(point: Point) -> bool:
    """In the sea off East Africa or in Antarctica, where Europe and the Americas land when turned round."""
    return (-11 < point[0] < 19 and 41 < point[1] < 71) or point[0] < -56


def _is_alone(point: Point, clients: NDArray[np.float64]) -> bool:
    return int(np.count_nonzero(_metres(clients, point) < _FAR_METRES)) <= 1


def check_positions(
    visits: Sequence[Listed], carers: Sequence[tuple[Carer, Row]], office: Point | None
) -> None:
    placed = [(item.row, item.visit.place) for item in visits if item.visit.place.point]
    if (middle := middle_of([item.visit for item in visits])) is None:
        return
    all_swapped = _looks_swapped(middle) and not (
        office and not _looks_swapped(office) and not is_swapped(middle, office)
    )
    turned = [(row, place) for row, place in placed if not kilometres_off(place.point, middle)]
    if all_swapped or (is_swapped(middle, office) and not _looks_swapped(office or middle)):
        row, fixes = (
            turned[0][0],
            {cell: v for row, place in turned for cell, v in swap_of(row, place).items()},
        )
        message = (
            "Latitude and longitude seem swapped in "
            f"{'the whole list' if len(turned) == len(placed) else 'most rows'}: "
            f"the clients lie around latitude {middle[0]:.1f}, longitude {middle[1]:.1f}. If so, swap the "
            "two headings."
        )
        row.warn(row.name(Field.LATITUDE, Field.POINT), message, swapping("Swap them", fixes))
        return
    clients = np.array(list({place.point for _, place in placed}))
    from_middle = _metres(clients, middle)
    usual = float(np.quantile(from_middle[from_middle < _ELSEWHERE_METRES], 0.75, method="lower"))
    placed += [(row, carer.home) for carer, row in carers if carer.home.point]
    distances = _metres(np.array([place.point for _, place in placed]), middle)
    for (row, place), metres in zip(placed, distances, strict=True):
        if metres < _FAR_METRES or (metres < 5 * usual and not _is_alone(place.point or middle, clients)):
            continue
        cell = row.name(Field.LATITUDE, Field.POINT)
        if is_swapped(place.point, middle):
            message = (
                "Latitude and longitude are swapped: turned round, this place lies among the others. Swap "
                "them."
            )
            row.error(cell, message, swapping("Swap them", swap_of(row, place)))
        else:
            row.warn(
                cell,
                f"This place is far from all others: {metres / 1000:,.0f} km. Check its latitude and "
                "longitude.",
            )
