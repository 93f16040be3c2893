"""House numbers with their letters, flats and ranges, and how well a mapped one fits a written one."""

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from ras_desktop.geo.addresses.spelling import plain

_LONGEST_RANGE = 24
_PART = re.compile(r"[0-9]{1,6}|[^\W\d_]+")
_BLOCK_AND_HOUSE = re.compile(r"([0-9]{1,3})-([0-9]{2,3})\b")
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
    NAME = 3  # Whatever its number, the house has the written name.
    RANGE = 4  # `14` at 12-16.
    NEXT_DOOR = 5  # `12a` at 12 or 12b, which may be another house.
    NONE = 6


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
            return NumberFit.NEXT_DOOR if _covers(written, mapped.base) else NumberFit.NONE
        return NumberFit.NEXT_DOOR if _has_own_letter(written) else NumberFit.RANGE
    if mapped.additions and written.additions[: len(mapped.additions)] == mapped.additions:
        return NumberFit.SAME_DOOR
    if written.additions and mapped.additions[: len(written.additions)] == written.additions:
        return NumberFit.SAME_BUILDING
    if _has_own_letter(written) or (mapped.additions and not mapped.additions[0].isdecimal()):
        return NumberFit.NEXT_DOOR
    return NumberFit.SAME_BUILDING


def _counts_by_block(texts: Sequence[str]) -> bool:
    """Whether a street numbers as Queens does: `218-08` is house 8 of block 218, and no flat or range."""
    numbered = [text for text in texts if text[:1].isdecimal()]
    pairs = filter(None, map(_BLOCK_AND_HOUSE.match, numbered))
    return 2 * sum(not 0 < int(pair[2]) - int(pair[1]) <= _LONGEST_RANGE for pair in pairs) > len(numbered)


def _as_one(number: HouseNumber) -> HouseNumber:
    """`21808` for `218-08`."""
    house = number.additions[0] if number.additions else ""
    if not house.isdecimal() or number.base > 999:
        return number
    return HouseNumber(int(f"{number.base}{house:0>2}"), number.additions[1:])


def is_on_a_grid(number: HouseNumber, texts: Sequence[str]) -> bool:
    """Whether it is one of the long numbers that American cities count on through all their districts."""
    return number.base > 2999 or _counts_by_block(texts)


def fit(written: HouseNumber, mapped_text: str) -> NumberFit:
    return min((_fit(written, mapped) for mapped in mapped_numbers(mapped_text)), default=NumberFit.NONE)


def fits(written: HouseNumber, texts: Sequence[str]) -> list[NumberFit]:
    """For each of the numbers that are mapped in one street."""
    joined = _as_one(written)
    if _counts_by_block(texts):
        return [
            min((_fit(joined, _as_one(mapped)) for mapped in mapped_numbers(text)), default=NumberFit.NONE)
            for text in texts
        ]
    found = [fit(written, text) for text in texts]
    if joined.base > 999 and min(found) > NumberFit.RANGE:  # The map may have left the hyphen out.
        return [min(one, fit(joined, text)) for one, text in zip(found, texts, strict=True)]
    return found


def in_order(written: HouseNumber, texts: Sequence[str]) -> tuple[int, dict[int, tuple[int, str]]]:
    """Where the written number comes along a street, and for each mapped one its index and name."""
    by_block = _counts_by_block(texts)

    def place(number: HouseNumber) -> int:
        if not by_block:
            return number.base
        base = _as_one(number).base
        block, house = divmod(base, 1000 if base > 99_999 else 100)
        if base != number.base:
            block, house = number.base, int(number.additions[0])
        return 100 * block + min(house, 98 + house % 2)

    mapped = ((index, number) for index, text in enumerate(texts) for number in mapped_numbers(text))
    return place(written), {place(n): (i, texts[i] if by_block else str(n.base)) for i, n in mapped}
