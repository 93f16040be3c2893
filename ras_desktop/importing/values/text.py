"""Cells as text: as shown, as a name, and in the plain forms that parsers and look-ups compare."""

import datetime
import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from ras_desktop.errors import UserError
from ras_desktop.importing.cells import ERROR_CODE, Cell, Unreadable, error_cell

T = TypeVar("T")

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u200b\ufeff\ud800-\udfff]")
_PLAIN_MARKS = str.maketrans("−–—‐‑‒―’‘´`“”٫", "-------''''\"\".")
_BLANKS = {
    "",
    "-",
    "--",
    "–",
    "—",
    "---",
    "n/a",
    "n.a.",
    "na",
    "nvt",
    "n.v.t.",
    "k.a.",
    "null",
    "none",
    "(blank)",
    "\\n",
}
_LONGEST_VALUE = 200  # No number, time or date is longer, and the cap bounds the work of every pattern.


def shown(cell: Cell) -> str:
    """The cell as a planner would type it. Never fails."""
    if isinstance(cell, str):
        if cell.isascii() and cell.isprintable():
            return cell.strip()
        return unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).strip()
    if cell is None:
        return ""
    if isinstance(cell, Unreadable):
        return cell.shown
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02d}" + (f":{seconds:02d}" if seconds else "")
    if isinstance(cell, datetime.datetime):
        return f"{cell.date()} {shown(cell.time())}"
    if isinstance(cell, datetime.time):
        return cell.isoformat("seconds" if cell.second else "minutes")
    if isinstance(cell, datetime.date):
        return cell.isoformat()
    return f"{cell:.15g}"


def quoted(cell: Cell, most: int = 40) -> str:
    """The cell for use in a message."""
    text = " ".join(shown(cell).split())
    return f"“{text if len(text) <= most else text[: most - 1] + '…'}”"


@lru_cache(maxsize=20_000, typed=True)
def parse_text(cell: Cell) -> str:
    """Text on one line."""
    if isinstance(cell, Unreadable):
        raise UserError(cell.message)
    text = " ".join(shown(cell).split())
    if ERROR_CODE.fullmatch(text) or (len(text) > 2 and not text.strip("#")):
        raise UserError(error_cell(text).message)
    return "" if text in ("NULL", "\\N") else text


@lru_cache(maxsize=20_000, typed=True)
def plain(cell: Cell) -> str:
    """Lower case with ordinary digits, dashes and spaces. Empty for the usual ways to write "nothing"."""
    text = unicodedata.normalize("NFKC", parse_text(cell).translate(_PLAIN_MARKS)).casefold()
    if len(text) > _LONGEST_VALUE:
        raise UserError(f"{quoted(cell)} is too long for this column. Move the remark to Notes.")
    if text.startswith("=") and len(text) > 1:
        raise UserError(f"{quoted(cell)} is a formula with no stored value. Type the value.")
    return "" if text in _BLANKS else text.removeprefix("'")


@lru_cache(maxsize=20_000, typed=True)
def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and shown(cell).casefold() in _BLANKS)


def is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


@lru_cache(maxsize=20_000)
def key(text: str) -> str:
    """Letters and digits only, without case or accents, and the same for `ä` as for `ae`."""
    letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))
    return re.sub(r"(?<=[aou])e", "", letters)


def keys_of(words: str) -> frozenset[str]:
    return frozenset(map(key, words.split()))


def words_in(text: str) -> list[str]:
    """The keys of the words in a text, also of those in CamelCase or snake_case."""
    return [key(word) for word in re.findall(r"[^\W\d_]+", spaced(text))]


def spaced(text: str) -> str:
    """`Start Time` for `StartTime`, and `EVV Start` for `EVV_Start` or `EVVStart`."""
    return re.sub(r"(?<=[a-zäöüß])(?=[A-ZÄÖÜ])|(?<=[A-Z])(?=[A-Z][a-z]{2})|_", " ", text)


@lru_cache(maxsize=20_000)
def name_key(name: str) -> str:
    """Equal for spellings of a name that differ only in case, spacing or kind of dash and apostrophe."""
    return " ".join(unicodedata.normalize("NFKC", name.translate(_PLAIN_MARKS)).casefold().split())


@lru_cache(maxsize=4096, typed=True)
def parse_names(cell: Cell) -> tuple[str, ...]:
    """A list of skills or names, separated by commas, semicolons, bars or line breaks."""
    if not parse_text(cell):
        return ()
    parts = (" ".join(part.split()) for part in re.split(r"[,;|\n，；]| [/+] ", shown(cell)))
    return tuple(dict.fromkeys(p for p in parts if not is_blank(p) and key(p) not in ("geen", "keine")))


def attempt(parse: Callable[[Cell], T], cell: Cell) -> T | None:
    """The value, or None where the cell is of another kind."""
    try:
        return parse(cell)
    except UserError:
        return None
