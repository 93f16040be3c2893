"""Reads the .xls files of Excel 97 to 2003."""

import io
import struct
from collections.abc import Callable

import xlrd

from ras_desktop.importing.cells import NO_RESULT, Cell, ListSheet, error_cell
from ras_desktop.importing.files.number_formats import BUILT_IN, converter
from ras_desktop.importing.files.refusals import damaged, password
from ras_desktop.task import Task

_FORMULA, _END_OF_SHEET = 0x06, 0x0A  # Kinds of record.
_EMPTY_RESULT = b"\x03\0\0\0\0\0\xff\xff"
_MAY_GIVE_NOTHING = (b"\x17\0\0", b"\x17\0\x01")  # The token for "", in either encoding.
_SHARED = b"\x01"  # The formula stands in another record.


def read_xls(content: bytes, task: Task) -> tuple[ListSheet, ...]:
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
            logfile=io.StringIO(),
        )
        sources = [(book.sheet_by_index(n), _uncalculated(book, n)) for n in range(book.nsheets)]
    except Exception as error:  # On a damaged file xlrd fails in any way, assertions included.
        raise (password() if "encrypted" in str(error) else damaged()) from error
    codes = {number: style.format_str or "" for number, style in book.format_map.items()} | BUILT_IN
    formats = {
        index: converter(codes.get(style.format_key, ""), bool(book.datemode))
        for index, style in enumerate(book.xf_list)
    }
    sheets = []
    struck = {index for index, style in enumerate(book.xf_list) if _is_struck(book, style.font_index)}
    for source, uncalculated in sources:
        sheet = ListSheet(source.name, hidden=bool(source.visibility))
        for index in range(source.nrows):
            task.check()
            row = list(enumerate(source.row(index)))
            cells = [
                NO_RESULT if (index, c) in uncalculated else _cell(cell, formats.get(cell.xf_index))
                for c, cell in row
            ]
            for column, cell in row:
                is_struck = cell.xf_index in struck
                if runs := source.rich_text_runlist_map.get((index, column)):
                    standing = _standing(book, cell, runs)
                    is_struck, cells[column] = not standing, standing or cells[column]
                if is_struck:
                    sheet.struck.add((index, column))
            sheet.add_row(index, cells, index in source.rowinfo_map and source.rowinfo_map[index].hidden)
        for top, below, left, beyond in source.merged_cells:
            sheet.merge(top, left, below - 1, beyond - 1)
        sheets.append(sheet)
    return tuple(sheets)


def _is_struck(book: xlrd.Book, font: int) -> bool:
    return font < len(book.font_list) and bool(book.font_list[font].struck_out)


def _standing(book: xlrd.Book, cell: xlrd.sheet.Cell, runs: list[tuple[int, int]]) -> str:
    """Rich text without the parts that were struck out. A run is where it starts, and its font."""
    starts, fonts = zip((0, book.xf_list[cell.xf_index].font_index), *runs, strict=True)
    parts = zip(starts, (*starts[1:], None), fonts, strict=True)
    return "".join(cell.value[start:end] for start, end, font in parts if not _is_struck(book, font)).strip()


def _uncalculated(book: xlrd.Book, sheet: int) -> set[tuple[int, int]]:
    """The formulas with no result, which xlrd gives as blanks.

    Their stored result is empty text, as for a formula that does give "". To spare those, only a formula
    counts that has no "" in it, and whose record leaves the field for Excel's own use at zero.
    """
    found, data, position = set(), book.mem, book._sh_abs_posn[sheet]
    while position + 4 <= len(data):
        kind, length = struct.unpack_from("<HH", data, position)
        record = data[position + 4 : position + 4 + length]
        if kind == _END_OF_SHEET:
            break
        if kind == _FORMULA and record[6:14] == _EMPTY_RESULT and not any(record[16:20]):
            formula = record[22:]
            if not any(token in formula for token in _MAY_GIVE_NOTHING) and formula[:1] != _SHARED:
                found.add(struct.unpack_from("<HH", record))
        position += 4 + length
    return found


def _cell(cell: xlrd.sheet.Cell, convert: Callable[[float], Cell] | None) -> Cell:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return convert(float(cell.value)) if convert else float(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    return cell.value or None
