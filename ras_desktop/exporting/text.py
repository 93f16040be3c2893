"""Makes the planner's text fit for a document, changing nothing that can be seen."""

import re
import unicodedata

from ras_desktop.day.words import one_line

# XML cannot hold the first group. The second can turn the rest of a line back to front.
_UNWRITABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff\u202a-\u202e\u2066-\u2069]")
_LINE_BREAK = re.compile("\r\n|[\r\x0b\x0c\x85\u2028\u2029]")
_LEFT_TO_RIGHT_MARK = "\u200e"


def clean(text: str) -> str:
    """Without control characters, and with `\\n` for every kind of line break."""
    return _UNWRITABLE.sub("", _LINE_BREAK.sub("\n", text))


def clean_line(text: str) -> str:
    return one_line(clean(text))


def is_right_to_left(text: str) -> bool:
    return not text.isascii() and any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text)


def embedded(text: str) -> str:
    """For use inside a sentence, where a right-to-left name would otherwise pull the next number along."""
    return text + _LEFT_TO_RIGHT_MARK if is_right_to_left(text) else text


def rough_width(text: str) -> float:
    """The width in ems, on the wide side, for formats whose text another program lays out."""

    def width(letter: str) -> float:
        if letter in "MWmw@%" or unicodedata.east_asian_width(letter) in "WF":
            return 1.0
        return 0.75 if letter.isupper() else 0.3 if letter in " .,:;'ijlt" else 0.58

    return sum(map(width, text))


def rough_line_count(text: str, ems: float) -> int:
    """How many lines `text` takes when it is wrapped at this width."""
    if len(text) <= ems:  # Most cells. No letter is wider than an em.
        return 1 + text.count("\n")
    count = 0
    for line in text.split("\n"):
        count, used = count + 1, 0.0
        for word in line.split(" "):
            width = rough_width(word)
            if used and used + width > ems:
                count, used = count + 1, 0.0
            more, used = divmod(used + width, ems)
            count, used = count + int(more), used + rough_width(" ")
    return count
