"""When two postcodes are the same, and how much ground one stands for."""

import re

from ras_desktop.geo.addresses.spelling import plain

_FULL = re.compile(  # British, Dutch and Canadian, each with its first half as a group.
    r"([a-z]{1,2}[0-9][0-9a-z]?)[0-9][a-z]{2}|([0-9]{4})[a-z]{2}|([a-z][0-9][a-z])[0-9][a-z][0-9]"
)
_ZIP_PLUS_FOUR = re.compile(r"([0-9]{3,5})[0-9]{4}")


def postcode_key(text: str) -> str:
    """Without country, spaces, or the leading zeros that spreadsheets lose."""
    key = text.replace(" ", "").lower()
    if not (key.isalnum() and key.isascii()):  # The quick way serves nearly all rows of a large table.
        key = re.sub(r"^[a-z]{1,3}-|\.0$|[^0-9a-z]", "", plain(text).strip())
    return key.lstrip("0")


def is_full_postcode(key: str) -> bool:
    """Whether it stands for a few houses, as Dutch and British postcodes do."""
    return bool(_FULL.fullmatch(key))


def country_of(key: str) -> str:
    """Of a full postcode. Empty for any other."""
    found = _FULL.fullmatch(key)
    return ("GB", "NL", "CA")[found.lastindex - 1] if found and found.lastindex else ""


def district_of(key: str) -> str:
    """`ls6` of `ls62ab`, `1234` of `1234ab`, `11428` of `114281234`. Any other postcode is its own."""
    found = _FULL.fullmatch(key) or _ZIP_PLUS_FOUR.fullmatch(key)
    return next(filter(None, found.groups())) if found else key


def same_postcode(a: str, b: str) -> bool:
    """Also true of a postcode and its first half."""
    return a == b or district_of(a) == b or a == district_of(b)
