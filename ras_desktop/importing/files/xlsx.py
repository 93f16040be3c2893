"""Reads .xlsx and .xlsm, a row at a time.

A list is only read safely if error cells, formulas without a value, number formats, merged cells and hidden
rows are all seen, and if a stray cell at XFD1048576 costs nothing. Neither openpyxl nor calamine gives
all that in one quick pass.
"""

import datetime
import posixpath
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from typing import Any
from xml.etree.ElementTree import Element, XMLPullParser, fromstring, iterparse
from zipfile import ZipFile, ZipInfo

from ras_desktop.importing.cells import (
    MAX_ROWS,
    NO_RESULT,
    Cell,
    ListSheet,
    cell_position,
    error_cell,
    too_many_rows,
)
from ras_desktop.importing.files.number_formats import BUILT_IN, converter
from ras_desktop.importing.files.packing import packed_blocks
from ras_desktop.importing.files.refusals import damaged, not_a_list
from ras_desktop.task import Task

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_FILLED_ROW_END = b"</c></row>"
_COUNT_ROWS_ABOVE = 5_000_000  # Bytes.


def read_xlsx(archive: ZipFile, task: Task) -> tuple[ListSheet, ...]:
    return _Workbook(archive).sheets(task)


@cache
def _column(letters: str) -> int:
    return cell_position(f"{letters.upper()}1")[1]


@lru_cache(maxsize=8)
def _columns(names: str) -> list[int]:
    return list(map(_column, names.split()))


def _elements(blocks: Iterable[bytes]) -> Iterator[Element]:
    """Each element of the XML, once it is complete."""
    parser: Any = XMLPullParser()
    for block in blocks:
        parser.feed(block)
        yield from (element for _, element in parser.read_events())
    parser.close()
    yield from (element for _, element in parser.read_events())


def _is_struck(font: Element | None) -> bool:
    strike = None if font is None else font.find("{*}strike")
    return strike is not None and strike.get("val") not in ("0", "false")


def _struck_styles(styles: Element) -> set[str]:
    fonts = {str(index) for index, font in enumerate(styles.iterfind("{*}fonts/{*}font")) if _is_struck(font)}
    return {
        str(n) for n, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("fontId") in fonts
    }


class _StruckText(str):
    """Rich text of which every part is struck out."""


def _text(item: Element) -> str:
    """Plain or rich text, without its pronunciation guide and without the parts that were struck out."""
    standing, struck = "", ""
    for child in item:
        tag = child.tag.rpartition("}")[2]
        if tag == "t":
            standing += child.text or ""
        elif tag == "r" and _is_struck(child.find("{*}rPr")):
            struck += child.findtext("{*}t") or ""
        elif tag == "r":
            standing += child.findtext("{*}t") or ""
    return _StruckText(_unescaped(struck)) if struck and not standing.strip() else _unescaped(standing)


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    # A character beyond U+FFFF is escaped as two halves.
    return units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "ignore")


class _Workbook:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._number = lru_cache(maxsize=100_000)(float)  # Equal travel times share one object.
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in archive.infolist()}
        if "xl/workbook.bin" in self._parts:
            raise not_a_list("a binary workbook (.xlsb)")
        if "word/document.xml" in self._parts:
            raise not_a_list("a Word document")
        if not any(name.endswith((".rels", "workbook.xml")) for name in self._parts):
            raise not_a_list("a zip archive")
        main = dict(self._links("").values()).get("officeDocument", "xl/workbook.xml")
        self._root, self._targets = self._xml(main), self._links(main)
        # Programs that cannot calculate store 0 for each formula, and ask Excel to calculate on opening.
        self._uncalculated = any(
            e.get("fullCalcOnLoad") in ("1", "true") for e in self._root.iterfind("{*}calcPr")
        )
        by_kind, folder = dict(self._targets.values()), posixpath.dirname(main)
        self._strings = self._read_strings(by_kind.get("sharedStrings", f"{folder}/sharedstrings.xml"))
        name = by_kind.get("styles", f"{folder}/styles.xml")
        styles = self._xml(name) if name in self._parts else Element("styleSheet")
        self._formats, self._struck_styles = self._read_formats(styles), _struck_styles(styles)

    def _xml(self, name: str) -> Element:
        return fromstring(self._archive.read(self._parts[name]))

    def _links(self, name: str) -> dict[str, tuple[str, str]]:
        """The kind and name of each part that this part refers to."""
        folder, file = posixpath.split(name)
        if (links := posixpath.join(folder, "_rels", f"{file}.rels")) not in self._parts:
            return {}
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"].lower())).lstrip("/"),
            )
            for link in self._xml(links)
        }

    def _read_strings(self, name: str) -> list[str]:
        strings = []
        if name in self._parts:
            with self._archive.open(self._parts[name]) as stream:
                for _, element in iterparse(stream):
                    if element.tag.rpartition("}")[2] == "si":
                        strings.append(_text(element))
                        element.clear()
        return strings

    def _read_formats(self, styles: Element) -> dict[str, Callable[[float], Cell]]:
        """By style, for the styles that make a number something else."""
        from_1904 = any(e.get("date1904") in ("1", "true") for e in self._root.iterfind("{*}workbookPr"))
        own = styles.iterfind("{*}numFmts/{*}numFmt")
        codes = BUILT_IN | {int(code.attrib["numFmtId"]): code.get("formatCode", "") for code in own}
        converters = {number: converter(code, from_1904) for number, code in codes.items()}
        return {
            str(index): convert
            for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
            if (convert := converters.get(int(style.get("numFmtId") or 0)))
        }

    def sheets(self, task: Task) -> tuple[ListSheet, ...]:
        sheets = []
        for entry in self._root.iterfind("{*}sheets/{*}sheet"):
            link = next((value for name, value in entry.items() if name.endswith("}id")), "")
            kind, name = self._targets.get(link, ("", ""))
            if kind == "worksheet":
                sheet = ListSheet(entry.attrib["name"], hidden=entry.get("state", "visible") != "visible")
                self._refuse_too_many_rows(self._parts[name])
                self._fill(sheet, self._parts[name], task)
                sheets.append(sheet)
        if not sheets:
            raise damaged()
        return tuple(sheets)

    def _refuse_too_many_rows(self, part: ZipInfo) -> None:
        """Counts the rows that end in a value, which is far quicker than reading them."""
        if part.file_size > _COUNT_ROWS_ABOVE:
            with self._archive.open(part) as stream:
                rows, block = 0, b""
                while more := stream.read(1 << 20):
                    block = block[1 - len(_FILLED_ROW_END) :] + more
                    rows += block.count(_FILLED_ROW_END)
                    if rows > MAX_ROWS:
                        raise too_many_rows()

    def _fill(self, sheet: ListSheet, part: ZipInfo, task: Task) -> None:
        index = -1
        with self._archive.open(part) as stream:
            for element in _elements(packed_blocks(stream, {*self._formats, *self._struck_styles})):
                tag = element.tag
                if tag.endswith("}row") or tag == "row":
                    index = int(element.get("r") or index + 2) - 1
                    cells, struck = self._cells(element, tag.removesuffix("row"))
                    sheet.struck.update((index, column) for column in struck)
                    sheet.add_row(index, cells, element.get("hidden") in ("1", "true"))
                    element.clear()
                    task.check()
                    task.report(stream.tell() / part.file_size, "Reading the list")
                elif tag.endswith("mergeCell"):
                    first, _, last = element.attrib["ref"].partition(":")
                    sheet.merge(*cell_position(first), *cell_position(last or first))

    def _cells(self, row: Element, space: str) -> tuple[list[Cell], list[int]]:
        """A row's cells, and the columns of those that are struck out."""
        cells: list[Cell] = []
        struck = []
        column, value_tag = -1, f"{space}v"
        for element in row:
            name = element.get("r")
            column = _column(name.rstrip("0123456789")) if name else column + 1
            if not len(element):
                if element.text and (names := element.get("columns")):
                    self._unpack(cells, _columns(names), element.text)
                continue
            text, kind = element.findtext(value_tag), element.get("t", "n")
            if text == "0" and self._uncalculated and element.find(f"{space}f") is not None:
                cell: Cell = NO_RESULT
            elif text and kind == "n":
                convert = self._formats.get(element.get("s", "0"))
                cell = convert(float(text)) if convert else float(text)
            else:
                cell = self._other(element, kind, text, space)
            if isinstance(cell, _StruckText) or element.get("s") in self._struck_styles:
                struck.append(column)
            if column == len(cells):
                cells.append(cell)
            else:
                cells.extend([None] * (column + 1 - len(cells)))
                cells[column] = cell
        return cells, struck

    def _unpack(self, cells: list[Cell], columns: list[int], numbers: str) -> None:
        cells.extend([None] * (max(columns) + 1 - len(cells)))
        for column, number in zip(columns, map(self._number, numbers.split()), strict=True):
            cells[column] = number

    def _other(self, element: Element, kind: str, text: str | None, space: str) -> Cell:
        if (inline := element.find(f"{space}is")) is not None:
            return _text(inline)
        if not text:
            calculated = kind == "str" and text is not None
            return NO_RESULT if element.find(f"{space}f") is not None and not calculated else None
        if kind == "s":
            return self._strings[int(text)]
        if kind == "e":
            return error_cell(text)
        if kind == "b":
            return text in ("1", "true")
        return iso_moment(text) if kind == "d" else _unescaped(text)


def iso_moment(text: str) -> Cell:
    """A date, a time or both, as workbooks in XML store them."""
    try:
        moment = datetime.datetime.fromisoformat(
            f"1900-01-01T{text.lstrip('T')}" if ":" in text[:4] else text
        )
        # Excel writes 08:30 as 08:29:59.99999999999.
        moment = (moment + datetime.timedelta(milliseconds=500)).replace(microsecond=0, tzinfo=None)
    except (ValueError, OverflowError):
        return text
    if moment.year <= 1904:
        return moment.time()
    return moment if moment.time() != datetime.time() else moment.date()
