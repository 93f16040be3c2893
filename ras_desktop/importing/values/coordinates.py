"""Latitudes and longitudes: decimal or in degrees, minutes and seconds, alone or as a pair."""

import re

from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import plain, quoted

_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_DEGREES = re.compile(
    rf"(?P<before>[nsewoz])? ?(?P<sign>[+-])?(?P<degrees>{_NUMBER}) ?"
    rf"(?:° ?(?:(?P<minutes>{_NUMBER}) ?['′] ?(?:(?P<seconds>{_NUMBER}) ?(?:\"|''|′′))?)?)?"
    r" ?(?P<after>[nsewoz])?"
)
_PAIR_MARKS = (r" ?[;/|] ?", ", ", r"(?<=[ns]) ?,? ?(?=[\d+-])", " ", ",")


def _degrees(cell: Cell, name: str, sides: str, example: str) -> float | None:
    if isinstance(cell, float) and abs(cell) <= 180:
        return cell
    if not (text := plain(cell.replace("º", "°") if isinstance(cell, str) else cell)):
        return None
    if found := readings(text):
        if abs(found[0]) <= 180:
            return found[0]
        raise UserError(
            f"{quoted(cell)} is too large for a {name}: it may have lost its decimal mark, or belong to "
            f"another grid. Type degrees, like {example}."
        )
    if match := _DEGREES.fullmatch(text):
        parts = [float((match[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds")]
        side, size = match["before"] or match["after"] or sides[0], parts[0] + parts[1] / 60 + parts[2] / 3600
        if side not in sides:
            raise UserError(f"{quoted(cell)} is not a {name}. Are latitude and longitude swapped?")
        if size <= 180 and max(parts[1:]) < 60:
            return round(-size if match["sign"] == "-" or side in "swz" else size, 8)
    raise UserError(f"{quoted(cell)} is not a {name}. Type degrees, like {example}.")


def parse_latitude(cell: Cell) -> float | None:
    latitude = _degrees(cell, "latitude", "nsz", "52.0907")
    if latitude is not None and abs(latitude) > 90:
        raise UserError(
            f"{quoted(cell)} is not a latitude, which lies between -90 and 90. "
            "Are latitude and longitude swapped?"
        )
    return latitude


def parse_longitude(cell: Cell) -> float | None:
    return _degrees(cell, "longitude", "eow", "5.1214")


def parse_point(cell: Cell, longitude_first: bool = False) -> tuple[float, float] | None:
    """Latitude and longitude in one cell."""
    if not (text := plain(cell)):
        return None
    if match := re.fullmatch(r"point ?\((\S+) (\S+)\)", text):
        text, longitude_first = f"{match[1]};{match[2]}", True
    text = re.sub(r"^(-?\d+,\d+),(-?\d+,\d+)$", r"\1;\2", text.strip("()[] "))
    for mark in _PAIR_MARKS:
        halves = re.split(mark, text)[:: -1 if longitude_first else 1]
        if len(halves) == 2 and all(re.search(r"[.,°]", half) for half in halves):
            latitude, longitude = parse_latitude(halves[0]), parse_longitude(halves[1])
            if latitude is not None and longitude is not None:
                return latitude, longitude
    raise UserError(f"{quoted(cell)} is not a latitude and longitude. Type both, like 52.0907, 5.1214.")
