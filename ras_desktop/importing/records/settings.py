"""Reads the sheet of settings: a name in one cell and its value in the next."""

from collections.abc import Callable
from typing import Any

from ras_desktop.day import Code, Place, Problem, Settings, Severity
from ras_desktop.day.fields import declarations
from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell, ListSheet, cell_name
from ras_desktop.importing.dating.days import order_remedies
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.headers import look_up
from ras_desktop.importing.layout.meanings import plain_fields
from ras_desktop.importing.values import parse_date, parse_point, parser_for
from ras_desktop.importing.values.dates import AmbiguousDate
from ras_desktop.importing.values.text import attempt, is_blank, key, quoted, shown

_VALUE_HEADINGS = ("value", "waarde", "wert")
_OFFICE = "office_"


_OF_OFFICE: dict[str, Callable[[Cell], Any]] = {
    _OFFICE + name: parser_for(declaration) for name, declaration in declarations(Place).items()
}


def _parsers(day_first: bool | None) -> dict[str, Callable[[Cell], Any]]:
    parsers = {field.name: parser_for(field) for field in plain_fields(Settings)}
    rounding = parsers["round_to"]
    return (
        _OF_OFFICE
        | parsers
        | {
            "date": lambda cell: parse_date(cell, day_first),
            "round_to": lambda cell: 1 if shown(cell) == "0" else rounding(cell),
        }
    )


def _setting(cell: Cell) -> str | None:
    found = look_up(shown(cell), "settings") if isinstance(cell, str) else None
    return str(found[0]) if found else None


def looks_like_settings(sheet: ListSheet) -> bool:
    return len(sheet.rows) < 60 and len({name for name, _, _ in _pairs(sheet)} - {None, "date"}) > 1


def _pairs(sheet: ListSheet) -> list[tuple[str | None, tuple[int, int], tuple[int, int]]]:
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


def read_settings(sheet: ListSheet, day_first: bool | None, findings: Findings) -> dict[str, Any]:
    """The fields of `Settings` that the sheet gives."""
    parsers = _parsers(day_first)
    given: dict[str, Any] = {}
    cells: dict[str, str] = {}
    pairs = _pairs(sheet)
    if not pairs and len(sheet.rows) > 1:
        message = "No setting on this sheet is known, so it was not used. The template has their names."
        findings.warn(Code.SHEET_UNUSED, message, sheet.name)
    for name, at_name, at_value in pairs:
        cell, where = sheet.cell(*at_value), cell_name(*at_value)
        if is_blank(cell):
            continue
        if name is None:
            message = (
                f"{quoted(sheet.cell(*at_name))} is not a known setting, and was not used. Check its "
                "spelling."
            )
            findings.warn(Code.UNKNOWN_SETTING, message, sheet.name, cell_name(*at_name))
            continue
        try:
            value: Any = parsers[name](cell)
            if value is None:
                continue
            if given.get(name, value) != value:
                raise UserError(
                    f"This setting has another value in cell {cells[name]}. Remove one of the two."
                )
            given[name], cells[name] = value, where
        except AmbiguousDate as error:
            findings.add(
                Problem(str(error), Severity.WARNING, sheet.name, where, code=Code.DATE_UNCLEAR),
                *order_remedies(),
            )
        except UserError as error:
            findings.row_error(Problem(str(error), Severity.ERROR, sheet.name, where, code=Code.BAD_VALUE))
            cells[name] = where
    office = {name.removeprefix(_OFFICE): given.pop(name) for name in list(given) if name.startswith(_OFFICE)}
    if office.keys() == {"address"} and (point := attempt(parse_point, office["address"])):
        office = {"latitude": point[0], "longitude": point[1]}
    if ("latitude" in office) != ("longitude" in office):
        half = "latitude" if "latitude" in office else "longitude"
        del office[half]
        if not {"office_latitude", "office_longitude"} <= cells.keys():
            message = "The office needs both a latitude and a longitude. Type both, or neither."
            findings.row_error(
                Problem(message, Severity.ERROR, sheet.name, cells[_OFFICE + half], code=Code.MISSING_VALUE)
            )
    return given | ({"office": Place(**office)} if office else {})


def cell_of(sheet: ListSheet, setting: str) -> str:
    return next((cell_name(*at_value) for name, _, at_value in _pairs(sheet) if name == setting), "")
