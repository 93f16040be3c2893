"""Finds the encoding of a text file, and says so where that is a guess."""

import codecs
import re
import unicodedata

from ras_desktop.day import Code, Problem, Severity
from ras_desktop.errors import UserError

# The code pages in which Excel saves "CSV", with the letters that are common in each one's languages.
_LATIN = {
    "cp1252": ("Western European", "äöüßéèëïêçàáâãíóôõúñåæøòìùîûœ"),
    "cp1250": ("Central European", "ąćęłńóśźżáčďéěíňřšťúůýžöüőűăâîşţäôľđ"),
    "cp1254": ("Turkish", "çğıöşüâi̇"),
    "cp1257": ("Baltic", "ąčęėįšųūžāēģīķļņäöüõ"),
    "cp850": ("MS-DOS", "äöüßéèëïêçàáâíóôúñåæø"),
    "mac_roman": ("Macintosh", "äöüßéèëïêçàáâíóôúñåæø"),
}
_OTHER = {
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}
ENCODINGS = {encoding: name for encoding, (name, _) in _LATIN.items()} | _OTHER

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][@-z\x80-\xff]*")
_STRAY = re.compile("[\udc80-\udcff]")


def decode(content: bytes, encoding: str | None = None) -> tuple[str, Problem | None]:
    if encoding := encoding or _marked(content):
        try:
            return content.decode(encoding, "replace" if encoding in ENCODINGS else "strict"), None
        except (UnicodeError, LookupError) as error:
            raise UserError(
                f"is damaged, or is not text in the encoding {encoding}. Export it again."
            ) from error
    text = content.removeprefix(codecs.BOM_UTF8).decode(errors="surrogateescape")
    strays = len(_STRAY.findall(text))
    if not strays:
        return text, None
    if len(re.findall("[\x80-\ud7ff]", text)) >= strays or content.startswith(codecs.BOM_UTF8):
        text = _STRAY.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        message = "The file mixes two text encodings. Check the letters with accents in names and addresses."
        return text, Problem(message, Severity.WARNING, code=Code.ENCODING_GUESSED)
    words = list(dict.fromkeys(_WORD.findall(content[:500_000]) or _WORD.findall(content)))[:500]
    encoding = _likeliest(words)
    example = words[0].decode(encoding, "replace")[:30]
    message = (
        f"The file does not name its text encoding, and was read as {ENCODINGS[encoding]} ({encoding}). "
        f"If “{example}” is misspelled, choose another encoding or save the list as “CSV UTF-8”."
    )
    severity = Severity.NOTE if encoding == "cp1252" else Severity.WARNING
    return content.decode(encoding, "replace"), Problem(message, severity, code=Code.ENCODING_GUESSED)


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 and min(even, odd) < len(start) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _oddness(words: list[bytes], encoding: str) -> int:
    """How many characters would be out of place in a name or address."""
    common, odd = _LATIN[encoding][1], 0
    for word in (word.decode(encoding, "replace") for word in words):
        for before, letter, after in zip(f" {word}", word, f"{word[1:]} ", strict=False):
            if letter.isascii() or letter in "\xa0–°€±":
                continue
            if (
                letter == "’"
                or (letter in "‘“„" and not before.isalpha())
                or (letter == "”" and not after.isalpha())
            ):
                continue
            odd += (letter.lower() not in common) + (not unicodedata.category(letter).startswith("L"))
            odd += letter.isupper() and before.islower()
    return odd


def _likeliest(words: list[bytes]) -> str:
    # Latin scripts have an accent here and there; in the others, whole words lie outside ASCII.
    dense = [word for word in words if len(word) > 3 and sum(byte > 127 for byte in word) >= 0.7 * len(word)]
    if len(dense) > len(words) / 3:
        from charset_normalizer import from_bytes

        best = from_bytes(b" ".join(words), cp_isolation=list(_OTHER), threshold=0.5).best()
        if best and best.encoding in _OTHER:
            return best.encoding
    return min(_LATIN, key=lambda encoding: _oddness(words, encoding))
