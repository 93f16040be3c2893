"""Reads text that is separated by commas, semicolons, tabs or bars."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from ras_desktop.errors import UserError
from ras_desktop.importing.cells import MAX_ROWS, Cell, ListSheet, too_many_rows
from ras_desktop.importing.layout.headers import recognise
from ras_desktop.task import Task

_SEPARATORS = "\t;,|"
_SAMPLE = 60  # Rows.


def read_separated(text: str, name: str, task: Task) -> ListSheet:
    text = text.replace("\0", "").replace("\r\r\n", "\n").rstrip("\x1a").lstrip("\ufeff")
    if declared := re.match(r'"?sep=(.)"?[^\w\r\n]*(\r\n?|\n)', text, re.IGNORECASE):
        # Excel hides this line, so it does not count in the names of cells.
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _fit(text[:200_000], candidate))
    if text.count("\n") > MAX_ROWS and len(re.findall(r"\w[^\n]*", text)) > MAX_ROWS:
        raise too_many_rows()
    sheet, index, most_known = ListSheet(name), -1, 1
    try:
        for index, fields in enumerate(_rows(text, separator)):
            task.check()
            if any(field.count("\n") and _holds_rows(field, separator, len(fields)) for field in fields):
                raise _open_quote(index)
            if index < _SAMPLE and separator != "\t" and (known := _known(fields)) > most_known:
                sheet.width, most_known = len(fields), known
            sheet.add_row(index, [_cell(field) for field in fields])
    except (csv.Error, ValueError) as error:
        raise _open_quote(index + 1) from error
    return sheet


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)


def _known(fields: list[str]) -> int:
    return len({recognise(field).meaning for field in fields[:60]} - {None})


def _fit(text: str, separator: str) -> tuple[int, float]:
    """How many headings come out known, and then how evenly the rows split."""
    try:
        rows = [row for row in itertools.islice(_rows(text, separator), _SAMPLE) if len(row) > 1]
    except csv.Error:
        return 0, 0
    if not rows:
        return 0, 0
    known = max(map(_known, rows[:20]))
    return known if known > 1 else 0, Counter(map(len, rows)).most_common(1)[0][1]


def _holds_rows(field: str, separator: str, width: int) -> bool:
    """Whether a field has swallowed the rows below it, as after a quotation mark that is not closed."""
    lines = field.split("\n")
    spaceless = re.compile(rf"{re.escape(separator)}(?! )")
    return any(len(spaceless.findall(line)) >= max(3, width - 1) for line in lines[1:]) or (
        field.endswith("\n") and len(lines) > 2 and all(separator in line for line in lines[:-1])
    )


def _open_quote(index: int) -> UserError:
    return UserError(
        f"has a quotation mark in row {index + 1} that is not closed, or text that is far too long for a "
        "cell. Correct that row, or save the list as .xlsx."
    )


def _cell(field: str) -> Cell:
    # Exports write ="0123" to keep Excel from dropping the zero.
    return field[2:-1] if field.startswith('="') and field.endswith('"') else field or None
