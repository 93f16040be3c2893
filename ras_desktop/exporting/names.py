"""Turns people's names into file and sheet names that Windows and Excel accept and tell apart."""

import re
import unicodedata
from collections.abc import Iterable

from ras_desktop.day import Day, Week
from ras_desktop.exporting.text import clean_line

_NOT_IN_A_FILE_NAME = re.compile(r'[<>:"/\\|?*]')
_NOT_IN_A_SHEET_NAME = re.compile(r"[\[\]:/\\?*]|_(?=x[0-9A-Fa-f]{4}_)")
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)
_LONGEST_FILE_NAME = 70  # Leaves room for the folder in Windows' 260 characters, and fits Linux's 255 bytes.
_LONGEST_SHEET_NAME = 31


def file_names(days: Day | Week, names: Iterable[str], suffix: str) -> list[str]:
    """One file name for each name, led by the date, or the first and the last, if there are any."""
    dates = list(filter(None, days.dates if isinstance(days, Week) else [days.settings.date]))
    lead = " to ".join(map(str, dict.fromkeys(dates[:1] + dates[-1:])))
    stems = []
    for name in names:
        stem = _NOT_IN_A_FILE_NAME.sub("_", clean_line(name)).strip(". ")
        stem = f"{lead} {stem or 'Unnamed'}".strip()
        stems.append(f"_{stem}" if _DEVICE.match(stem) else stem)
    return [stem + suffix for stem in _distinct(stems, (), _LONGEST_FILE_NAME, ". ")]


def sheet_names(names: Iterable[str], taken: Iterable[str]) -> list[str]:
    titles = [_NOT_IN_A_SHEET_NAME.sub(" ", clean_line(name)).strip("' ") or "Unnamed" for name in names]
    return _distinct(
        titles, (*taken, "History"), _LONGEST_SHEET_NAME, "' "
    )  # Excel keeps History for itself.


def _distinct(names: list[str], taken: Iterable[str], longest: int, not_at_end: str) -> list[str]:
    seen = set(map(_compared, taken))
    result = []
    for name in names:
        candidate, number = _cut(name, longest).rstrip(not_at_end), 1
        while _compared(candidate) in seen:
            number += 1
            tail = f" ({number})"
            candidate = _cut(name, longest - len(tail)).rstrip() + tail
        seen.add(_compared(candidate))
        result.append(candidate)
    return result


def _compared(name: str) -> str:
    return unicodedata.normalize("NFC", name.upper().casefold())


def _cut(name: str, longest: int) -> str:
    """Windows and Excel count in UTF-16, where an emoji or a rare Chinese character takes two places."""
    return name.encode("utf-16-le")[: 2 * longest].decode("utf-16-le", errors="ignore")
