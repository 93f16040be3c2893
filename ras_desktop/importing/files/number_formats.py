"""What an Excel number format says about a number: that it is a date, a time, a code or has a unit."""

import datetime
import re
from collections.abc import Callable
from functools import partial

from ras_desktop.importing.cells import Cell
from ras_desktop.importing.values.dates import EXCEL_EPOCH
from ras_desktop.importing.values.durations import UNIT_WORDS

BUILT_IN = (
    dict.fromkeys((9, 10), "0%")
    | dict.fromkeys((14, 15, 16, 17, 22, *range(27, 32), 36, *range(50, 59)), "d-m-yy")
    | dict.fromkeys((18, 19, 20, 21, *range(32, 36), 45, 47), "h:mm")
    | {46: "[h]:mm"}
)
_EPOCH_1904 = datetime.datetime(1904, 1, 1)
_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]|general|standard')


def converter(code: str, from_1904: bool) -> Callable[[float], Cell] | None:
    """A function from the stored number to the cell it stands for, or None for a plain number."""
    code = code.lower().split(";")[0]
    bare = _LITERAL.sub("", code).strip()
    if re.search("[dy]|mmm", bare):
        return partial(_moment, epoch=_EPOCH_1904 if from_1904 else EXCEL_EPOCH, elapsed=False)
    if re.search("[hms]", bare):
        return partial(_moment, epoch=_EPOCH_1904 if from_1904 else EXCEL_EPOCH, elapsed="[" in bare)
    if "%" in bare:
        return lambda number: f"{number * 100:.10g}%"
    words = re.findall(r"[a-z]+", re.sub(r"\\|\[.*?\]|general|standard", "", code))
    if len(words) == 1 and words[0] in UNIT_WORDS and '"' in code + '"' * ("\\" in code):
        return lambda number: f"{number:.10g} {words[0]}"
    if re.fullmatch("0{3,}", bare):
        return lambda number: f"{number:0{len(bare)}.0f}" if number.is_integer() else number
    return None


def _moment(serial: float, epoch: datetime.datetime, elapsed: bool) -> Cell:
    if not 0 <= serial < 2_000_000:
        return serial
    length = datetime.timedelta(seconds=round(serial * 86_400))
    if elapsed or 1 <= length.days < 2:
        return length
    if not length.days:
        return (epoch + length).time()
    if length.days < 1_500:
        return serial  # No date in a list of visits: a plain number that was typed into a formatted cell.
    return epoch + length if length.seconds else (epoch + length).date()
