"""Reads OpenDocument spreadsheets, without unfolding the empty rows and columns that they repeat."""

import datetime
import re
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from ras_desktop.importing.cells import (
    ERROR_CODE,
    MAX_COLUMNS,
    MAX_ROWS,
    NO_RESULT,
    Cell,
    ListSheet,
    error_cell,
    too_many_rows,
)
from ras_desktop.importing.files.refusals import not_a_list, password
from ras_desktop.importing.files.xlsx import iso_moment
from ras_desktop.importing.values.durations import UNIT_WORDS
from ras_desktop.task import Task

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{space}:1.0}}" for space in ("table", "office", "text", "style")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_DEFAULT_STYLE = f"{_TABLE}default-cell-style-name"
_LENGTH = re.compile(r"P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")

_Merge = tuple[int, int, int, int]


def read_ods(archive: ZipFile, task: Task) -> tuple[ListSheet, ...]:
    if b"spreadsheet" not in archive.read("mimetype"):
        raise not_a_list("a document")
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
        raise password()
    sheets, hidden_styles, struck_styles = [], set(), set[str | None]()
    sheet, index, merges = ListSheet(""), 0, list[_Merge]()
    column_styles: list[str] = []  # For the cells that name no style themselves.
    with archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            if element.tag == f"{_TABLE}table-row":
                task.check()
                index = _add_rows(sheet, index, element, merges, struck_styles, column_styles)
                element.clear()
            elif element.tag == f"{_TABLE}table-column":
                repeats = min(_count(element, "columns-repeated"), MAX_COLUMNS + 1 - len(column_styles))
                column_styles += [element.get(_DEFAULT_STYLE, "")] * repeats
            elif element.tag == f"{_STYLE}style":
                if any(part.get(f"{_TABLE}display") == "false" for part in element):
                    hidden_styles.add(element.get(f"{_STYLE}name"))
                if any(part.get(f"{_STYLE}text-line-through-style", "none") != "none" for part in element):
                    struck_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table":
                sheet.name = element.get(f"{_TABLE}name", "")
                sheet.hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                for merge in merges:
                    sheet.merge(*merge)
                sheets.append(sheet)
                sheet, index, merges, column_styles = ListSheet(""), 0, [], []
    return tuple(sheets)


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _add_rows(
    sheet: ListSheet,
    index: int,
    row: Element,
    merges: list[_Merge],
    struck_styles: set[str | None],
    column_styles: list[str],
) -> int:
    """Returns the index of the next row."""
    cells: list[Cell] = []
    column = 0
    for element in row:
        repeats = min(_count(element, "columns-repeated"), MAX_COLUMNS + 1)
        is_text_struck = bool(struck_styles) and _drop_struck_parts(element, struck_styles)
        if column <= MAX_COLUMNS and (cell := _cell(element)) is not None:
            cells += [None] * (column - len(cells)) + [cell] * repeats
            own = element.get(f"{_TABLE}style-name") or row.get(_DEFAULT_STYLE)
            for each in range(column, column + repeats) if struck_styles else ():
                if is_text_struck or (own or "".join(column_styles[each : each + 1])) in struck_styles:
                    sheet.struck.add((index, each))
            down, across = _count(element, "rows-spanned"), _count(element, "columns-spanned")
            if down > 1 or across > 1:
                merges.append((index, column, index + down - 1, column + across - 1))
        column += repeats
    repeats = _count(row, "rows-repeated")
    if cells and repeats > MAX_ROWS:
        raise too_many_rows()
    for offset in range(repeats if cells else 0):
        sheet.add_row(index + offset, list(cells), row.get(f"{_TABLE}visibility", "visible") != "visible")
    return index + repeats


def _drop_struck_parts(cell: Element, struck_styles: set[str | None]) -> bool:
    """True if the whole text is struck out. It then stays, so that the planner can be told of it."""
    lines = cell.findall(f"{_TEXT}p")
    spans = (span for line in lines for span in line.iter(f"{_TEXT}span"))
    struck = [span for span in spans if span.get(f"{_TEXT}style-name", "") in struck_styles]
    if struck and "".join(map(_words, struck)).split() == "".join(map(_words, lines)).split():
        return True
    for span in struck:
        span.text, span[:] = "", []
    return False


def _words(element: Element) -> str:
    gap = {f"{_TEXT}s": " ", f"{_TEXT}tab": " ", f"{_TEXT}line-break": "\n"}.get(element.tag, "")
    return gap + (element.text or "") + "".join(_words(child) + (child.tail or "") for child in element)


def _cell(element: Element) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    text = "\n".join(_words(line) for line in element.iterfind(f"{_TEXT}p"))
    # Excel stores an error as the number 0, and only shows it.
    if element.get(f"{_CALC}value-type") == "error" or ERROR_CODE.fullmatch(text):
        return error_cell(text)
    if kind in ("float", "currency"):
        is_code = re.fullmatch(r"0\d{2,}", text)
        number, unit = float(element.attrib[f"{_OFFICE}value"]), text.lstrip("0123456789., ").rstrip(".")
        if unit.lower() in UNIT_WORDS:
            return f"{number:.10g} {unit}"
        return text if is_code and number.is_integer() else number
    if kind == "percentage":
        return f"{float(element.attrib[f'{_OFFICE}value']) * 100:.10g}%"
    if kind == "date":
        return iso_moment(element.attrib[f"{_OFFICE}date-value"])
    if kind == "time" and (match := _LENGTH.fullmatch(element.attrib[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups())
        length = datetime.timedelta(days, round(seconds), hours=hours, minutes=minutes)
        return length if length.days else (datetime.datetime.min + length).time()
    if kind == "boolean":
        return element.get(f"{_OFFICE}boolean-value") == "true"
    if kind is None and not len(element) and element.get(f"{_TABLE}formula"):
        return NO_RESULT
    return text or element.get(f"{_OFFICE}string-value") or None
