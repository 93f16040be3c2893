"""Tells the rows of a table from the blank rows, repeated headings, totals and captions between them."""

import re
from dataclasses import replace

from ras_desktop.day import Code, Severity
from ras_desktop.importing.cells import Cell, cell_name
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.meanings import NAMES, PLACES, Meaning
from ras_desktop.importing.layout.tables import ListTable
from ras_desktop.importing.layout.totals import TotalRows
from ras_desktop.importing.values.text import is_blank, key, shown

_CAPTION = re.compile(
    r"[#*=`]|//|.*: |.*:$|\d+ \w+$|(page|pagina|blad|seite|printed|exported|generated|created|afgedrukt"
    r"|geëxporteerd|gedruckt|erstellt|exportiert|end of|einde|ende de[rs]|team|route|round|run|tour|wijk"
    r"|district|area|bezirk|confidential|vertrouwelijk|vertraulich|week|woche|kw)\b",
    re.IGNORECASE,
)
# Alone in its row, none of these is a name: a sentence, a date, or what starts with a sign.
_REMARK = re.compile(r"(\S+ ){6}|.*[!?] |.*\d[-./]\d+[-./]\d|[-–—_(\[©]")
_NOTHING = re.compile(r"[-–—_=+]+|0|FALSE")


def filled_cells(table: ListTable, row: int) -> dict[int, Cell]:
    cells = enumerate(table.sheet.rows[row])
    return {column: cell for column, cell in cells if cell is not None and not is_blank(cell)}


def without_skipped_rows(table: ListTable, findings: Findings, kept: frozenset[int]) -> ListTable:
    """`kept` rows are neither judged nor reported."""
    sheet = table.sheet
    top = [row for row in sheet.rows if row < (table.rows[0] if table.rows else 0)]
    above = {_keys(filled_cells(table, row)) for row in top}
    rows: list[int] = []
    previous, totals = table.rows[0] if table.rows else 0, TotalRows(table)
    for row in table.rows:
        cells = filled_cells(table, row)
        if all(_NOTHING.fullmatch(shown(cell)) for cell in cells.values()):
            cells = {}  # A ruled line, or formulas that refer to empty cells.
        if row - previous < 1000:
            for blank in range(previous + 1, row + (not cells)):
                findings.tally(Code.ROW_SKIPPED, "Skipped as blank: {rows}.", sheet.name, blank)
        previous = row
        if not cells or row in kept:
            continue
        if _is_repeated(cells, above):
            findings.tally(Code.ROW_SKIPPED, "Skipped as repeated headings: {rows}.", sheet.name, row)
        elif totals.is_total(row, cells):
            totals.end_group()
            findings.tally(Code.ROW_SKIPPED, "Skipped as totals: {rows}.", sheet.name, row)
        elif sheet.struck and _is_struck(table, row, cells):
            message = "Left out, as struck out in the workbook: {rows}."
            findings.tally(
                Code.ROW_OFF, message, sheet.name, row, cell_name(row, min(cells)), Severity.WARNING
            )
            totals.count(cells)
        elif _is_caption(table, row, cells):
            message = "Skipped as a caption or remark, with no client's details: {rows}."
            findings.tally(Code.ROW_SKIPPED, message, sheet.name, row, cell_name(row, min(cells)))
        elif (not rows or rows[-1] < row - 1) and _is_lone_name(table, cells):
            message = (
                "Skipped as a caption, with a name but no place or duration: {rows}. If that is a client, "
                "fill in the rest."
            )
            findings.tally(
                Code.ROW_SKIPPED,
                message,
                sheet.name,
                row,
                cell_name(row, min(cells)),
                severity=Severity.WARNING,
            )
        else:
            rows.append(row)
            totals.count(cells)
    for row in sorted(sheet.hidden_rows.intersection(rows)):
        message = (
            "Hidden or filtered out in the workbook, but read all the same: {rows}. Delete what is not meant."
        )
        findings.tally(Code.ROW_HIDDEN, message, sheet.name, row, severity=Severity.WARNING)
    return _without_struck_marks(replace(table, rows=tuple(rows)), findings)


def _without_struck_marks(table: ListTable, findings: Findings) -> ListTable:
    """A struck-out mark under a day calls that visit off. Of another value we cannot tell."""
    sheet, rows, emptied = table.sheet, set(table.rows), dict[tuple[int, int], Cell]()
    for row, column in sorted(sheet.struck):
        if row not in rows or column not in table.columns or is_blank(sheet.cell(row, column)):
            continue
        if table.columns[column] is Meaning.SLOT:
            emptied[row, column], message = None, "Left out, as struck out under its day or call: {rows}."
        else:
            message = "A value is struck out in {rows}, but was read all the same. Delete what is not meant."
        findings.tally(Code.ROW_OFF, message, sheet.name, row, cell_name(row, column), Severity.WARNING)
    return replace(table, sheet=sheet.with_cells(emptied)) if emptied else table


def _keys(cells: dict[int, Cell]) -> tuple[tuple[int, str], ...]:
    return tuple((column, key(shown(cell))) for column, cell in cells.items())


def _is_repeated(cells: dict[int, Cell], above: set[tuple[tuple[int, str], ...]]) -> bool:
    column, cell = next(reversed(cells.items()))
    last = ((column, key(shown(cell))),)  # Settles nearly every row, at a fraction of the cost.
    return (
        any(keys[-1:] == last for keys in above)
        and all(isinstance(cell, str) for cell in cells.values())
        and _keys(cells) in above
    )


def _is_struck(table: ListTable, row: int, cells: dict[int, Cell]) -> bool:
    struck = [column for column in cells if (row, column) in table.sheet.struck]
    return table.column(*NAMES, Meaning.CARER) in struck or len(struck) > len(cells) / 2


def _is_lone_name(table: ListTable, cells: dict[int, Cell]) -> bool:
    is_alone = list(cells) == [table.column(*NAMES)] and isinstance(cells[min(cells)], str)
    return is_alone and table.has(*PLACES) and table.has(Meaning.DURATION)


def _is_caption(table: ListTable, row: int, cells: dict[int, Cell]) -> bool:
    if all(table.columns.get(column) in (None, Meaning.VISIT_ID) for column in cells):
        return True
    if (
        len(table.headings) == 1
        or len(cells) > 3
        or not all(isinstance(cell, str) for cell in cells.values())
    ):
        return False
    first = min(cells)
    if len(cells) == 1 and table.sheet.spans.get((row, first), first) > first + 1:
        return True
    texts = [shown(cell)[:200] for cell in cells.values()]
    is_note = table.columns.get(first) is Meaning.NOTES and " " in texts[0]
    if len(cells) == 1 and (is_note or _REMARK.match(texts[0])):
        return True
    duration = table.column(Meaning.DURATION)
    has_duration = duration in cells and shown(cells[duration])[:1].isdigit()
    return not has_duration and all(
        _CAPTION.match(text) for text in texts[: 1 if texts[0].endswith(":") else 3]
    )
