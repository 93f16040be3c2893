"""Reads the .xls files of Excel 97 to 2003."""

import io
from collections.abc import Callable

import xlrd

from ras_desktop.importing.cells import Cell, Sheet, error_cell
from ras_desktop.importing.files.number_formats import BUILT_IN, converter
from ras_desktop.importing.files.refusals import damaged, password
from ras_desktop.task import Task


def read_xls(content: bytes, task: Task) -> tuple[Sheet, ...]:
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception as error:  # On a damaged file xlrd fails in any way, assertions included.
        raise (password() if "encrypted" in str(error) else damaged()) from error
    codes = {number: style.format_str or "" for number, style in book.format_map.items()} | BUILT_IN
    formats = {
        index: converter(codes.get(style.format_key, ""), bool(book.datemode))
        for index, style in enumerate(book.xf_list)
    }
    sheets = []
    for source in book.sheets():
        sheet = Sheet(source.name, hidden=bool(source.visibility))
        for index in range(source.nrows):
            task.check()
            cells = [_cell(cell, formats.get(cell.xf_index)) for cell in source.row(index)]
            sheet.add_row(index, cells, index in source.rowinfo_map and source.rowinfo_map[index].hidden)
        for top, below, left, beyond in source.merged_cells:
            sheet.merge(top, left, below - 1, beyond - 1)
        sheets.append(sheet)
    return tuple(sheets)


def _cell(cell: xlrd.sheet.Cell, convert: Callable[[float], Cell] | None) -> Cell:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return convert(float(cell.value)) if convert else float(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    return cell.value or None
