"""Tells the rows of a table from the blank rows, repeated headings, totals and captions between them."""

import re
from collections.abc import Iterable
from dataclasses import replace

from ras_desktop.importing.cells import Cell, cell_name
from ras_desktop.importing.fields import NAMES, Field
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.tables import Table
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import is_blank, key, shown

_TOTAL_WORDS = (
    r"(?:sub|grand |eind|tussen)?-?(?:totals?|totaal|totalen)|sum|som|(?:zwischen|gesamt|end)?summe|gesamt\w*"
    r"|insgesamt|ergebnis|average|gemiddelde?|durchschnitt|count|number of|aantal|anzahl"
)
_TOTAL = re.compile(rf"\W*(?:{_TOTAL_WORDS})\W*", re.IGNORECASE)
_TOTAL_OF = re.compile(rf"\W*(?:{_TOTAL_WORDS})\b.*|.* (?:{_TOTAL_WORDS})\W*", re.IGNORECASE)
_CAPTION = re.compile(
    r"[#*=`]|//|.*: |.*:$|\d+ \w+$|(page|pagina|blad|seite|printed|exported|generated|created|afgedrukt"
    r"|geëxporteerd|gedruckt|erstellt|exportiert|end of|einde|ende de[rs]|team|route|round|run|tour|wijk"
    r"|district|area|bezirk|confidential|vertrouwelijk|vertraulich|week|woche|kw)\b",
    re.IGNORECASE,
)
_NEVER_SUMMED = (Field.ADDRESS, Field.TOWN, Field.POINT, Field.WINDOW)


def filled_cells(table: Table, row: int) -> dict[int, Cell]:
    cells = enumerate(table.sheet.rows[row])
    return {column: cell for column, cell in cells if cell is not None and not is_blank(cell)}


def without_skipped_rows(table: Table, findings: Findings, kept: frozenset[int]) -> Table:
    """`kept` rows are neither judged nor reported."""
    sheet = table.sheet
    top = [row for row in sheet.rows if row < (table.rows[0] if table.rows else 0)]
    above = {_keys(filled_cells(table, row)) for row in top}
    rows: list[int] = []
    previous = table.rows[0] if table.rows else 0
    for row in table.rows:
        cells = filled_cells(table, row)
        if row - previous < 1000:
            for blank in range(previous + 1, row + (not cells)):
                findings.tally("Skipped as blank: {rows}.", sheet.name, blank)
        previous = row
        if not cells or row in kept:
            continue
        if all(isinstance(cell, str) for cell in cells.values()) and _keys(cells) in above:
            findings.tally("Skipped as repeated headings: {rows}.", sheet.name, row)
        elif _is_total(table, cells, rows):
            findings.tally("Skipped as totals: {rows}.", sheet.name, row)
        elif _is_caption(table, row, cells):
            message = "Skipped as a caption or remark, with no client's details: {rows}."
            findings.tally(message, sheet.name, row, cell_name(row, min(cells)))
        else:
            rows.append(row)
    for row in sorted(sheet.hidden_rows.intersection(rows)):
        message = (
            "Hidden or filtered out in the workbook, but read all the same: {rows}. Delete what is not meant."
        )
        findings.tally(message, sheet.name, row, warn=True)
    return replace(table, rows=tuple(rows))


def _keys(cells: dict[int, Cell]) -> tuple[tuple[int, str], ...]:
    return tuple((column, key(shown(cell))) for column, cell in cells.items())


def _is_total(table: Table, cells: dict[int, Cell], rows_above: list[int]) -> bool:
    name = table.column(*NAMES, Field.CARER)
    # A remark such as "total care" does not make a total of a client's row.
    label = (
        cells.get(name) if name in cells else next((c for c in cells.values() if isinstance(c, str)), None)
    )
    if isinstance(label, str) and _TOTAL_OF.fullmatch(label := shown(label)[:100]):
        if any(table.column(field) in cells.keys() - {min(cells)} for field in _NEVER_SUMMED):
            return False
        details = (Field.LATITUDE, Field.EARLIEST, Field.LATEST, Field.START, Field.POSTCODE)
        return bool(_TOTAL.fullmatch(label)) or not any(table.column(field) in cells for field in details)
    first = cells[min(cells)]
    if name in cells:
        # "Total" in the first column, and a count under the names.
        return isinstance(first, str) and bool(_TOTAL.fullmatch(first) and readings(shown(cells[name])))
    duration = table.column(Field.DURATION)
    if (
        duration is None
        or not all(readings(shown(cell)) for cell in cells.values())
        or len(rows_above) < 2
        or not (own := readings(shown(cells.get(duration))))
    ):
        return False
    above = (readings(shown(table.sheet.cell(row, duration))) for row in rows_above)
    return own[-1] > 0 and abs(_sum_up_to(own[-1], above) - own[-1]) < 0.01


def _sum_up_to(most: float, numbers: Iterable[list[float]]) -> float:
    total = 0.0
    for found in numbers:
        total += found[0] if found else 0
        if total > most + 1:
            break
    return total


def _is_caption(table: Table, row: int, cells: dict[int, Cell]) -> bool:
    if not cells.keys() & table.columns.keys():
        return True
    if len(cells) > 3 or not all(isinstance(cell, str) for cell in cells.values()):
        return False
    first = min(cells)
    if len(cells) == 1 and table.sheet.spans.get((row, first), first) > first + 1:
        return True
    texts = [shown(cell)[:200] for cell in cells.values()]
    if len(cells) == 1 and table.columns[first] in (Field.VISIT_ID, Field.NOTES) and " " in texts[0]:
        return True
    duration = table.column(Field.DURATION)
    has_duration = duration in cells and shown(cells[duration])[:1].isdigit()
    return not has_duration and all(
        _CAPTION.match(text) for text in texts[: 1 if texts[0].endswith(":") else 3]
    )
