"""Reads the sheet of settings: a name in one cell and its value in the next."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ras_desktop.day import Place, Problem, Settings, Severity
from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell, Sheet, cell_name
from ras_desktop.importing.days import order_remedies
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.headers import look_up
from ras_desktop.importing.values import (
    parse_date,
    parse_duration,
    parse_latitude,
    parse_longitude,
    parse_number,
    parse_point,
    parse_text,
)
from ras_desktop.importing.values.dates import AmbiguousDate
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import attempt, is_blank, key, quoted, shown

_VALUE_HEADINGS = ("value", "waarde", "wert")
_OFFICE = "office_"


def _whole_minutes(cell: Cell) -> int | None:
    minutes = parse_duration(cell)
    if minutes is not None and not minutes.is_integer():
        raise UserError(f"{quoted(cell)} is not a whole number of minutes. Type one like 5.")
    return None if minutes is None else max(1, int(minutes))


def _weight(cell: Cell) -> float | None:
    """Typed as text, 2.500 is two and a half."""
    return parse_number(cell, highest=999 if len(readings(shown(cell))) > 1 else 1e6)


_PARSERS: dict[str, Callable[[Cell], Any]] = {
    "office_address": parse_text,
    "office_postcode": parse_text,
    "office_town": parse_text,
    "office_latitude": parse_latitude,
    "office_longitude": parse_longitude,
    "round_to": _whole_minutes,
    "parking_minutes": parse_duration,
    "travel_scv": lambda cell: parse_number(cell, highest=10),
    "speed_factor": lambda cell: parse_number(cell, highest=10),
    "carer_cost": lambda cell: parse_number(cell, highest=1e6),
}


def _setting(cell: Cell) -> str | None:
    found = look_up(shown(cell), "settings") if isinstance(cell, str) else None
    return found[0] if found else None


def looks_like_settings(sheet: Sheet) -> bool:
    return len(sheet.rows) < 60 and len({name for name, _, _ in _pairs(sheet)} - {None, "date"}) > 1


def _pairs(sheet: Sheet) -> list[tuple[str | None, tuple[int, int], tuple[int, int]]]:
    """Each setting, with the row and column of its name and of its value."""
    rows = list(sheet.rows.items())[:200]
    found = [(row, column) for row, cells in rows for column, cell in enumerate(cells[:30]) if _setting(cell)]
    if not found:
        return []
    top, left = found[0]
    if len(found) > 1 and all(row == top for row, _ in found):
        return [
            (_setting(sheet.cell(top, c)), (top, c), (top + 1, c)) for c in range(left, len(sheet.rows[top]))
        ]
    headed = [
        (r, c)
        for r, cells in rows
        if r < top
        for c, x in enumerate(cells)
        if key(shown(x)) in _VALUE_HEADINGS
    ]
    first, right = (headed[0][0] + 1, headed[0][1]) if headed else (top, left + 1)
    return [(_setting(sheet.cell(row, left)), (row, left), (row, right)) for row, _ in rows if row >= first]


def read_settings(sheet: Sheet, day_first: bool | None, findings: Findings) -> dict[str, Any]:
    """The fields of `Settings` that the sheet gives."""
    parsers = _PARSERS | {"date": lambda cell: parse_date(cell, day_first)}
    given: dict[str, Any] = {}
    cells: dict[str, str] = {}
    pairs = _pairs(sheet)
    if not pairs and len(sheet.rows) > 1:
        message = "No setting on this sheet is known, so it was not used. The template has their names."
        findings.add(Problem(message, Severity.WARNING, sheet.name))
    for name, at_name, at_value in pairs:
        cell, where = sheet.cell(*at_value), cell_name(*at_value)
        if is_blank(cell):
            continue
        if name is None:
            message = (
                f"{quoted(sheet.cell(*at_name))} is not a known setting, and was not used. Check its "
                "spelling."
            )
            findings.add(Problem(message, Severity.WARNING, sheet.name, cell_name(*at_name)))
            continue
        try:
            value: Any = parsers.get(name, _weight)(cell)
            if value is None:
                continue
            if not name.startswith(_OFFICE):
                replace(Settings(), **{name: value})
            if given.get(name, value) != value:
                raise UserError(
                    f"This setting has another value in cell {cells[name]}. Remove one of the two."
                )
            given[name], cells[name] = value, where
        except AmbiguousDate as error:
            findings.add(Problem(str(error), Severity.WARNING, sheet.name, where), *order_remedies())
        except UserError as error:
            findings.row_error(Problem(str(error), Severity.ERROR, sheet.name, where))
            cells[name] = where
    office = {name.removeprefix(_OFFICE): given.pop(name) for name in list(given) if name.startswith(_OFFICE)}
    if office.keys() == {"address"} and (point := attempt(parse_point, office["address"])):
        office = {"latitude": point[0], "longitude": point[1]}
    if ("latitude" in office) != ("longitude" in office):
        half = "latitude" if "latitude" in office else "longitude"
        del office[half]
        if not {"office_latitude", "office_longitude"} <= cells.keys():
            message = "The office needs both a latitude and a longitude. Type both, or neither."
            findings.row_error(Problem(message, Severity.ERROR, sheet.name, cells[_OFFICE + half]))
    return given | ({"office": Place(**office)} if office else {})


def cell_of(sheet: Sheet, setting: str) -> str:
    return next((cell_name(*at_value) for name, _, at_value in _pairs(sheet) if name == setting), "")
