"""What a column holds, by its cells alone."""

import re
from collections.abc import Collection
from enum import StrEnum

from ras_desktop.importing.cells import Cell
from ras_desktop.importing.layout.meanings import Meaning
from ras_desktop.importing.layout.tables import SAMPLE, ListTable
from ras_desktop.importing.past.learning import name_tag
from ras_desktop.importing.values import parse_duration, parse_text, parse_weekdays, parse_window
from ras_desktop.importing.values.dates import date_readings
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import attempt, key, shown
from ras_desktop.importing.values.times import parse_periods
from ras_desktop.importing.values.words import is_on, tick

_FEW_WORDS = 8
_LARGEST_AMOUNT = 600  # Beyond this, a number is a code or a sum of money.


class Content(StrEnum):
    """The values complete "The column holds ..."."""

    CARERS = "carers' names"
    TIMES = "times"
    DATES = "dates"
    WEEKDAYS = "weekdays"
    YES_OR_NO = "yes or no"
    AMOUNTS = "lengths of time or amounts"
    WORDS = "a few repeated words"


def is_period(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1].isdigit() and any(a != b for a, b in parse_periods(cell))


def is_clock_time(cell: Cell) -> bool:
    return _is_time(cell) and len(set(parse_window(cell))) == 1


def _is_time(cell: Cell) -> bool:
    text = parse_text(cell)
    looks_so = (
        ":" in text or re.fullmatch(r"\d\d?\.(00|15|30|45)|0[6-9][0-5][05]", text) or not readings(text)
    )
    return bool(looks_so) and any(any(window) for window in parse_periods(cell))


def _is_amount(cell: Cell) -> bool:
    numbers = readings(shown(cell).rstrip("% "))
    return 0 <= numbers[0] <= _LARGEST_AMOUNT if numbers else bool(parse_duration(cell))


def names_carers(cell: Cell, carers: Collection[str]) -> bool:
    """`carers` are the tags of the names on the sheet of carers, and of their first names."""
    return any(name_tag(name) in carers for name in (shown(cell), *re.split(r"[,;&+/]", shown(cell))))


def holds_carers(table: ListTable, column: int, carers: Collection[str]) -> bool:
    return bool(carers) and table.mostly(
        column, lambda cell: not shown(cell).isdecimal() and names_carers(cell, carers)
    )


def holds_statuses(table: ListTable, column: int) -> bool:
    """Mostly known words, of which one says that a row is off."""
    says = [is_on(cell) if len(shown(cell).split()) < 4 else None for cell in table.cells(column, SAMPLE)]
    return False in says and says.count(None) < len(says) / 2


def content_of(table: ListTable, column: int, carers: Collection[str]) -> Content | None:
    """None for what cannot bear on a plan: free text, codes, or the same on every row."""
    cells = table.cells(column, SAMPLE)
    texts, rows = [shown(cell) for cell in cells], min(len(table.rows), SAMPLE)
    words = set(map(key, texts))
    is_uniform = len(set(texts)) == 1 and len(cells) == rows > 1
    if holds_carers(table, column, carers):
        return Content.CARERS
    if table.mostly(column, lambda cell: not readings(shown(cell)) and date_readings(cell)):
        if is_uniform and table.has(Meaning.DATE):
            return None
        return Content.TIMES if ":" in texts[0] else Content.DATES
    if table.mostly(column, _is_time):
        return Content.TIMES
    if table.mostly(column, parse_weekdays):
        return Content.WEEKDAYS
    if all(attempt(tick, cell) is not None for cell in cells):
        return None if is_uniform and not attempt(tick, cells[0]) else Content.YES_OR_NO
    if table.mostly(column, _is_amount):
        counts_rows = len(texts) > 2 and texts == [str(number + 1) for number in range(len(texts))]
        return None if counts_rows else Content.AMOUNTS
    is_short = all(len(text) <= 30 and not re.search(r"\d{3}", text) for text in texts)
    # In a short list, codes and single words have had no chance to repeat.
    is_single = rows > 1 and not any(" " in text for text in texts)
    repeats = len(words) <= _FEW_WORDS and (len(words) < len(cells) or len(cells) <= rows / 2 or is_single)
    says_off = any(is_on(text) is False for text in texts if len(text) <= 30)
    return Content.WORDS if says_off or (is_short and repeats and not is_uniform) else None
