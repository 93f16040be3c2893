"""House numbers with their letters, flats and ranges, and how well a mapped one fits a written one."""

import re
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from ras_desktop.geo.addresses.spelling import plain

_LONGEST_RANGE = 24
_PART = re.compile(r"[0-9]{1,6}|[^\W\d_]+")
_OWN_HOUSE = re.compile(r"[^\W\d_]|bis|ter")


class HouseNumber(NamedTuple):
    """`12 A 5` has the base 12 and the additions `a` and `5`."""

    base: int
    additions: tuple[str, ...] = ()


class NumberFit(IntEnum):
    """The best first. Up to `RANGE` it is the right building."""

    SAME = 0
    SAME_DOOR = 1  # `12 A 5` at 12 A.
    SAME_BUILDING = 2  # `12 A 5` or `12-3` at 12, or `12` at 12-3.
    RANGE = 3  # `14` at 12-16.
    NEXT_DOOR = 4  # `12a` at 12 or 12b, which may be another house.
    NONE = 5


def house_number(text: str) -> HouseNumber | None:
    parts = _PART.findall(plain(text))
    if not parts or not parts[0].isdecimal():
        return None
    return HouseNumber(
        int(parts[0]), tuple(str(int(part)) if part.isdecimal() else part for part in parts[1:])
    )


@lru_cache(maxsize=20_000)
def mapped_numbers(text: str) -> tuple[HouseNumber, ...]:
    """The numbers in a map's `12;14`, `12, 12a`, `12a/b` or `12, 3rd floor`."""
    first, *others = re.split("[;,]", text)
    parts = [first, *(part for part in others if re.fullmatch(r"\s*\d+\s?[A-Za-z]?\s*", part))]
    if letters := re.fullmatch(r"(\d+) ?([A-Za-z])[/-]([A-Za-z])", first):
        parts += [letters[1] + chr(code) for code in range(ord(letters[2]), ord(letters[3]) + 1)]
    return tuple(filter(None, map(house_number, parts)))


def _has_own_letter(number: HouseNumber) -> bool:
    """Whether it has a letter that marks a house. One that a flat's number follows marks a staircase."""
    first, second, *_ = (*number.additions, "", "")
    return bool(_OWN_HOUSE.fullmatch(first)) and not (second.isdecimal() or second == "as")


def _covers(mapped: HouseNumber, base: int) -> bool:
    if len(mapped.additions) != 1 or not mapped.additions[0].isdecimal():
        return False
    low, high = sorted((mapped.base, int(mapped.additions[0])))
    same_side = (base - low) % 2 == (high - low) % 2 == 0 or base == high
    is_range = high - low <= _LONGEST_RANGE if mapped.base == low else high - low == 2
    return is_range and low <= base <= high and same_side


def _fit(written: HouseNumber, mapped: HouseNumber) -> NumberFit:
    if written == mapped:
        return NumberFit.SAME
    if written.base != mapped.base:
        if not _covers(mapped, written.base):
            return NumberFit.NONE
        return NumberFit.NEXT_DOOR if _has_own_letter(written) else NumberFit.RANGE
    if mapped.additions and written.additions[: len(mapped.additions)] == mapped.additions:
        return NumberFit.SAME_DOOR
    if written.additions and mapped.additions[: len(written.additions)] == written.additions:
        return NumberFit.SAME_BUILDING
    if _has_own_letter(written) or (mapped.additions and not mapped.additions[0].isdecimal()):
        return NumberFit.NEXT_DOOR
    return NumberFit.SAME_BUILDING


def fit(written: HouseNumber, mapped_text: str) -> NumberFit:
    return min((_fit(written, mapped) for mapped in mapped_numbers(mapped_text)), default=NumberFit.NONE)
