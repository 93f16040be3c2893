"""Puts a name and a place together from the columns that a row has for them."""

import datetime
import re
import unicodedata

from ras_desktop.day import Code, Place
from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.choices import Remedy
from ras_desktop.importing.layout.meanings import Meaning
from ras_desktop.importing.records.rows import ListRow
from ras_desktop.importing.values import parse_latitude, parse_longitude, parse_point, parse_text
from ras_desktop.importing.values.text import is_blank, key, name_key, quoted, shown
from ras_desktop.importing.values.words import NEGATIONS, is_on, tick

_NUMBER_FIRST = re.compile(
    r"\b(street|st|road|rd|avenue|ave|lane|ln|close|drive|dr|way|court|crescent|place|terrace|gardens"
    r"|grove)\.?$"
    r"|^(rue|avenue|boulevard|chemin)\b",
    re.IGNORECASE,
)
_POSTCODE_AND_TOWN = re.compile(r"((?:[A-Z]{1,2}-)?\d{4,5}(?: ?[A-Z]{2}(?= ))?),? (\D.*)")


def full_name(row: ListRow, whole: Meaning) -> str:
    """Beside a first name, a column "Name" holds the last name."""
    name, last = row.text(whole), row.text(Meaning.LAST_NAME)
    parts = [row.text(Meaning.FIRST_NAME), row.text(Meaning.INFIX)]
    if not any(parts) and not (name and last):
        return name or last
    if name and last:
        if name_key(last) in name_key(name) or parts[0]:
            return name
        return " ".join(filter(None, (name, parts[1], last)))
    words = f" {name_key(name).replace(',', ' ')} "
    return " ".join(
        [*(part for part in parts if part and f" {name_key(part)} " not in words), name or last]
    ).strip()


def _address_part(cell: Cell) -> str:
    if isinstance(cell, datetime.date | datetime.time):
        raise UserError(f"Excel has turned this part of the address into {quoted(cell)}. Type it again.")
    parse_text(cell)
    lines = (" ".join(line.split()).strip(",") for line in shown(cell).splitlines())
    return "" if is_blank(cell) else ", ".join(filter(None, lines))


def _code(cell: Cell) -> str:
    """A house number or postcode, which some exports write as 12.0 or 9,491."""
    text = unicodedata.normalize("NFKC", _address_part(cell))
    return re.sub(r"^(\d+)(?:[.,]0{1,2}|(?:[.,]|(?<=^\d) )(\d{3}))$", r"\1\2", text)


def _street_and_number(row: ListRow) -> str:
    street, number = row.get(Meaning.ADDRESS, _address_part) or "", row.get(Meaning.HOUSE_NUMBER, _code) or ""
    for column in row.table.columns_of.get(Meaning.ADDITION, ()):
        if addition := row.get(column, _code):
            is_letter = len(addition) == 1 and addition.isalpha()
            number += addition if is_letter or addition[0] in "-/" else f"-{addition}" if number else addition
    if number and not (street.endswith(f" {number}") or street.startswith(f"{number} ")):
        street = f"{number} {street}" if _NUMBER_FIRST.search(street) else f"{street} {number}".strip()
    lines = (row.get(column, _address_part) for column in row.table.columns_of.get(Meaning.ADDRESS_2, ()))
    return ", ".join(filter(None, (street, *lines)))


def place_of(row: ListRow) -> Place:
    postcode, town = row.get(Meaning.POSTCODE, _code) or "", row.get(Meaning.TOWN, _address_part) or ""
    if (
        not (postcode and town)
        and (both := _POSTCODE_AND_TOWN.fullmatch(postcode or town))
        and len(both[2]) > 2
    ):
        postcode, town = both[1], both[2]
    return Place(_street_and_number(row), postcode, town, *(_point(row) or (None, None)))


def _point(row: ListRow) -> tuple[float, float] | None:
    failed_before, row.failed = row.failed, False
    latitude, longitude = (
        row.get(Meaning.LATITUDE, parse_latitude),
        row.get(Meaning.LONGITUDE, parse_longitude),
    )
    if (latitude is None) != (longitude is None) and not row.failed:
        missing, given = (Meaning.LATITUDE, Meaning.LONGITUDE)[:: 1 if latitude is None else -1]
        row.error(
            Code.MISSING_VALUE,
            row.name(missing, given),
            f"There is a {given} but no {missing}. Type both, or neither.",
        )
    row.failed |= failed_before
    point = None if latitude is None or longitude is None else (latitude, longitude)
    point = point or row.get(Meaning.POINT, lambda cell: parse_point(cell, _is_longitude_first(row)))
    if point == (0, 0):
        where = Meaning.LATITUDE if latitude is not None else Meaning.POINT
        row.tally(
            Code.INTERPRETED,
            "Latitude and longitude are both 0 in {rows}, which was read as not known.",
            where,
            warn=True,
        )
        return None
    return point


def _is_longitude_first(row: ListRow) -> bool:
    column = row.column(Meaning.POINT)
    return column is not None and key(row.table.title(column)).startswith(("lon", "lng"))


def swap_of(row: ListRow, place: Place) -> dict[tuple[str, str], Cell]:
    """The fixes that turn a row's latitude and longitude round."""
    sheet = row.table.sheet.name
    if row.filled(Meaning.LATITUDE):
        return {
            (sheet, row.name(Meaning.LATITUDE)): place.longitude,
            (sheet, row.name(Meaning.LONGITUDE)): place.latitude,
        }
    first, second = (place.longitude, place.latitude)[:: -1 if _is_longitude_first(row) else 1]
    return {(sheet, row.name(Meaning.POINT)): f"{first:f}, {second:f}"}


def swapping(label: str, fixes: dict[tuple[str, str], Cell]) -> Remedy:
    return Remedy(label, lambda choices: choices.with_fixes(fixes))


def is_off(row: ListRow) -> int | None:
    """The column that says that a visit does not take place, or that a carer is not working."""
    for meaning in (Meaning.STATUS, Meaning.AVAILABLE):
        for column in row.columns(meaning):
            says = is_on(row.cell(column))
            if says is False or (says is None and row.get(column, tick) is False):
                return column
    for column in (*row.columns(Meaning.CANCELLED), *row.columns(Meaning.ABSENT)):
        cell = row.cell(column)
        first, _, rest = shown(cell)[:100].partition(" ")
        is_denied = key(first) in NEGATIONS and is_on(rest) is False
        says_no = row.get(column, lambda cell: tick(parse_text(cell)[:100])) is False and is_on(cell) is None
        if not (says_no or is_on(cell) or is_denied or row.failed):
            return column
    return None
