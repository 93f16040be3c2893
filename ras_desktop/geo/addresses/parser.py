"""Lists the ways to read an address. The map decides between them, since `Plein 1944 12` has several."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from ras_desktop.geo.addresses.house_numbers import HouseNumber, house_number
from ras_desktop.geo.addresses.spelling import plain

_LONGEST_TEXT = 200
_MOST_WORDS = 12
_MOST_PARTS = 7
_POSTCODE = re.compile(
    r"""(?<![\w/-])(?:
        [a-z]{1,2}[0-9][0-9a-z]?\ ?[0-9][a-z]{2}                    # British
      | [a-z][0-9][a-z]\ ?[0-9][a-z][0-9]                           # Canadian
      | (?:nl-)?[0-9]{4}(?:[a-z]{2}|\ (?!(?-i:St)|..\.)[a-z]{2})    # Dutch, but not "9000 St. Gallen"
      | (?:[a-z]{1,3}-)?[0-9]{4,6}(?:-[0-9]{3,4})?
    )(?![\w-])""",
    re.VERBOSE | re.IGNORECASE,
)
_NUMBER = re.compile(r"[0-9]{1,5}(?:[a-z]{1,4}[0-9]{0,4})?(?:[-/+][0-9a-z]{1,5})*")
_FLAT_WORDS = """
    flat apartment apt appt app unit suite room floor
    wohnung whg top stiege tur stock etage og eg dg ug hinterhaus links rechts mitte li re
    bus kamer verdieping hoog hs huis bg bv zw rd zwart rood sous
    as asunto bst krs kerros rappu lgh
"""
_FLAT = re.compile(rf"(?:{'|'.join(_FLAT_WORDS.split())})")
_ADDITION = re.compile(rf"[a-z]|[ivx]+|bis|ter|[a-z]?[0-9]{{1,4}}(?:[a-z]|st|nd|rd|th)?|{_FLAT.pattern}")
_LEADING_FLAT = re.compile(
    r"^(?:flat|apartment|apt|unit|suite|room)\.? ?[0-9a-z]{1,4} (?=[0-9])", re.IGNORECASE
)
_COUNTRIES = """
    nederland, netherlands, the netherlands, nl, belgie, belgium, deutschland, germany, de, osterreich,
    austria, schweiz, switzerland, ch, liechtenstein, fl, uk, united kingdom, england, scotland, wales,
    ireland, suomi, finland, sverige, sweden, usa
"""
_IS_COUNTRY = {name.strip() for name in _COUNTRIES.split(",")}


class Parse(NamedTuple):
    street: str
    number: HouseNumber | None
    postcode: str  # As `postcode_key` gives it.
    towns: tuple[str, ...]  # What may name the town, the most local first.
    house_name: str = ""  # What stands before the street.
    runs_on: bool = False  # Only the map can tell that the street ends, and the first town begins, here.


def postcode_key(text: str) -> str:
    """Without country, spaces, or the leading zeros that spreadsheets lose."""
    return re.sub(r"^[a-z]{1,3}-|\.0$|[^0-9a-z]", "", plain(text).strip()).lstrip("0")


def _bare(word: str) -> str:
    return plain(word).strip(".-")


def _is_number(word: str) -> bool:
    return bool(_NUMBER.fullmatch(_bare(word)))


def _is_addition(word: str) -> bool:
    return all(_ADDITION.fullmatch(piece) for piece in re.findall("[^-/.]+", plain(word)))


def _parts(text: str) -> list[list[str]]:
    """The words of each line, or of each part between commas."""
    text = unicodedata.normalize("NFKC", text[:_LONGEST_TEXT])[:_LONGEST_TEXT].replace("–", "-")
    text = re.sub(
        r"(?i)\b(?:nr|no|nro|hausnr|huisnr)\b[.:]? ?(?=[0-9])|#", " ", " ".join(re.split(r"[^\S\r\n]+", text))
    )
    text = re.sub(r"(?<=[0-9]) ?([-/+]) ?(?=[0-9]{1,3}\b)", r"\1", text)
    text = re.sub(r"([^\W\d_]{3}|[^\W\d_]\.)(?=[0-9])", r"\1 ", text)  # Kerkstraat12
    parts = (_LEADING_FLAT.sub("", part.strip()).split() for part in re.split(r"[,;|()\r\n]| - ", text))
    return [words[:_MOST_WORDS] for words in parts if words][:_MOST_PARTS]


def _locality(parts: list[list[str]]) -> tuple[str, tuple[str, ...]]:
    """The postcode and the possible towns among these parts."""
    postcode, towns = "", []
    for words in parts:
        text = " ".join(words)
        if found := _POSTCODE.search(text):
            postcode = postcode or postcode_key(found[0])
            pieces = [text[: found.start()], text[found.end() :]]
        else:
            pieces = [text]
        for piece in pieces:
            if not all(map(_is_addition, piece.split())) and _bare(piece.strip()) not in _IS_COUNTRY:
                towns.append(piece.strip(" -"))
    return postcode, tuple(towns)


def _number_and_rest(words: list[str]) -> tuple[HouseNumber | None, list[str]]:
    end = 1
    while end < len(words) and _is_addition(words[end]) and not _POSTCODE.match(" ".join(words[end:])):
        end += 1
    return house_number(" ".join(words[:end])), words[end:]


def _splits(words: list[str]) -> Iterator[tuple[list[str], HouseNumber | None, list[str], bool]]:
    """Street, number, what follows, and whether the street runs on into it. The likeliest first."""
    for at in range(1, len(words)):
        if _is_number(words[at]) and not all(map(_is_addition, words[:at])):
            yield words[:at], *_number_and_rest(words[at:]), False
    starts: list[tuple[int, HouseNumber | None]] = [(0, None)]
    if _is_number(words[0]):
        ends = (1, 2) if len(words) > 2 and re.fullmatch("[a-z]|bis|ter", _bare(words[1])) else (1,)
        starts[:0] = [(end, house_number(" ".join(words[:end]))) for end in ends]
    for start, number in starts:
        for end in range(len(words), start, -1):
            rest = words[end:]
            yield words[start:end], number, rest, bool(rest) and not _POSTCODE.match(" ".join(rest))


def _joined_with_lone_numbers(parts: list[list[str]]) -> list[list[str]]:
    """Makes one part of `12, High Street` and of `Via Roma, 12`."""
    for at, words in enumerate(parts):
        if (
            _is_number(words[0])
            and len(words) <= 2
            and _is_addition(words[-1])
            and not _POSTCODE.match(words[0])
        ):
            first = at - 1 if at and not all(map(_is_addition, parts[at - 1])) else at
            pair = parts[first : first + 2]
            if sum(any(map(_is_number, part)) for part in pair) == 1:
                return [*parts[:first], [word for part in pair for word in part], *parts[first + 2 :]]
    return parts


def parses(address: str, postcode: str = "", town: str = "") -> list[Parse]:
    """Every parse of the three columns, any of which may be empty or hold more than its share."""
    parts = _joined_with_lone_numbers(_parts(address))
    code_in_columns, towns_in_columns = _locality(_parts(postcode) + _parts(town))
    if re.fullmatch(r"\s*(?:[A-Za-z]{1,3}-?)?[0-9][0-9A-Za-z .-]{0,6}", postcode):
        code_in_columns, towns_in_columns = postcode_key(postcode), _locality(_parts(town))[1]
    found = []
    for at, words in enumerate(parts):
        before = parts[:at]
        # What stands before the street is a name or a flat, unless it has a postcode: "9490 Vaduz, Au 3".
        code_before, towns_before = _locality([part for part in before if _POSTCODE.search(" ".join(part))])
        for street, number, rest, runs_on in _splits(words):
            if all(map(_is_addition, street)):
                continue
            code, towns = _locality([rest, *parts[at + 1 :]])
            runs_on = runs_on and bool(_locality([rest])[1])
            if number is None and rest and _is_number(rest[0]) and not _POSTCODE.match(" ".join(rest)):
                continue
            towns = tuple(dict.fromkeys((*towns, *towns_before, *towns_in_columns)))
            name = " ".join(before[-1]) if before else ""
            found.append(
                Parse(" ".join(street), number, code_in_columns or code or code_before, towns, name, runs_on)
            )
    return sorted(dict.fromkeys(found), key=lambda parse: parse.number is None)


def with_town_first(address: str) -> Iterator[tuple[str, str, str]]:
    """The ways to part `9490 Vaduz Au 3`, which has no commas, into address, postcode and town."""
    code = _POSTCODE.match(address)
    words = address[code.end() if code else 0 : _LONGEST_TEXT].split()
    for end in range(min(len(words) - 2, 4), 0, -1):
        yield " ".join(words[end:]), code[0] if code else "", " ".join(words[:end])


def without_street(address: str, postcode: str, town: str) -> Parse | None:
    """Reads `1234 AB 12`, or a postcode or town alone. None if the address has more than that."""
    text = " ".join(word for words in _parts(f"{postcode} {address}") for word in words)
    found = _POSTCODE.search(text)
    rest = (text[: found.start()] + text[found.end() :] if found else text).split()
    number, rest = _number_and_rest(rest) if rest and _is_number(rest[0]) else (None, rest)
    if rest:
        return None
    return Parse("", number, postcode_key(found[0]) if found else "", _locality(_parts(town))[1])
