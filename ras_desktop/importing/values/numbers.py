"""Numbers, with the decimal and thousands marks that spreadsheets write."""

import math
import re

from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.values.text import is_number, plain, quoted

_SIMPLE = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,3})?")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")


def readings(text: str) -> list[float]:
    """The numbers that plain text can mean: none, one, or for `1.234` two, the decimal reading first."""
    found = []
    if _SIMPLE.fullmatch(text):
        found.append(float(text.replace(",", ".")))
    if match := _GROUPED.fullmatch(text):
        found.append(float(f"{match[1].replace(match[2], '')}.{match[3] or 0}"))
    return [number for number in found if math.isfinite(number)]


def parse_number(cell: Cell, highest: float = math.inf) -> float | None:
    """A number from zero up to `highest`."""
    if not (text := plain(cell)):
        return None
    found = readings(text)[: 1 if is_number(cell) else 2]
    if not found:
        raise UserError(f"{quoted(cell)} is not a number. Type one like 2 or 1.5.")
    fitting = [number for number in found if 0 <= number <= highest]
    if len(fitting) > 1:
        raise UserError(
            f"{quoted(cell)} is ambiguous: it can mean {found[0]:g} or {found[1]:g}. Type the one you mean."
        )
    if not fitting:
        bounds = "of zero or more" if highest == math.inf else f"from 0 to {highest:,.0f}"
        raise UserError(f"{quoted(cell)} is out of range. Type a number {bounds}.")
    return fitting[0]


def parse_chance(cell: Cell, percent: bool | None = None) -> float | None:
    """From 0 to 1. `percent` says whether bare numbers are percentages; if unknown, those above 1 are."""
    if not (text := plain(cell)):
        return None
    found = readings(text.removesuffix("%").strip())
    if found and found[0] == 1 and percent is None and not text.endswith("%"):
        raise UserError(f"{quoted(cell)} is ambiguous as a chance. Type 1% or 100%.")
    if found:
        in_percent = text.endswith("%") or (found[0] > 1 if percent is None else percent)
        if 0 <= (chance := found[0] / 100 if in_percent else found[0]) <= 1:
            return chance
    raise UserError(f"{quoted(cell)} is not a chance. Type one from 0% to 100%, like 5%.")
