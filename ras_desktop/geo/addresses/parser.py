"""Lists the ways to read an address. The map decides between them, since `Plein 1944 12` has several."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ras_desktop.day import Place
from ras_desktop.geo.addresses.house_numbers import HouseNumber, house_number
from ras_desktop.geo.addresses.spelling import plain, short_words
from ras_desktop.geo.addresses.street_words import DIRECTIONS, QUALIFIERS, STREET_TYPES, has_street_ending
from ras_desktop.geo.postcodes.codes import postcode_key

_LONGEST_TEXT = 200
_MOST_WORDS = 24
_LONGEST_STREET = 8  # Words.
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
_NUMBER = re.compile(r"[0-9]{1,6}(?!(?:st|nd|rd|th)$)(?:[a-z]{1,4}[0-9]{0,4})?(?:[-/+][0-9a-z]{1,5})*")
_FLAT_WORDS = """
    flat apartment apt appt app unit units suite ste room rm floor flr fl bldg lot trlr spc rear bsmt
    wohnung whg top stiege tur stock etage og eg dg ug hinterhaus links rechts mitte li re
    bus kamer verdieping hoog hs huis bg bv zw rd zwart rood sous
    as asunto bst krs kerros rappu lgh
"""
_FLAT = re.compile(rf"(?:{'|'.join(_FLAT_WORDS.split())})")
_ADDITION = re.compile(rf"[a-z]|[ivx]+|bis|ter|[a-z]?[0-9]{{1,4}}(?:[a-z]|st|nd|rd|th)?|{_FLAT.pattern}")
_LEADING_FLAT = re.compile(
    r"^(?:flat|apartment|apt|unit|suite|room)\.? ?[0-9a-z]{1,4} (?=[0-9])", re.IGNORECASE
)
_FLAT_WITHOUT_NUMBER = re.compile(
    r"\b(?:(?:the|floor|basement|garden|ground|top|upper|lower|front|rear) (?:flat|apartment)|floor|rear)$"
)
_BUILDING = re.compile(  # A word that shows that what stands before a street is no part of its name.
    rf"{_FLAT.pattern}|c/o|p/a|bei|\w*(?:haus|heim|huis|residenz|stift|zentrum|centrum|wohnen|flat)"
)
_COUNTY = re.compile(
    r"""(?:^|\ )(?:(?:(?:north|south|east|west|mid)\ )?(?:\w+shire|wales|glamorgan|sussex|midlands)
      | county\ \w+ | \w+\ county | united\ kingdom | united\ states | england | scotland | uk | usa)\.?$""",
    re.VERBOSE | re.IGNORECASE,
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
    is_guess: bool = False  # What stands before the street may as well be a part of its name.


class _Split(NamedTuple):
    before: list[str]
    street: list[str]
    number: HouseNumber | None
    rest: list[str]
    is_open_ended: bool = False  # No number or postcode shows where the street ends.
    is_guess: bool = False


def _bare(word: str) -> str:
    return plain(word).strip(".-")


def _is_number(word: str) -> bool:
    return bool(_NUMBER.fullmatch(_bare(word)))


def _is_addition(word: str) -> bool:
    return all(_ADDITION.fullmatch(piece) for piece in re.findall("[^-/.]+", plain(word)))


def _is_flat(word: str) -> bool:
    return bool(_FLAT.fullmatch(_bare(word)))


def _is_among(word: str, short_forms: frozenset[str]) -> bool:
    return "".join(short_words(word)) in short_forms


def _ends_a_street(word: str) -> bool:
    return _is_among(word, STREET_TYPES | DIRECTIONS)


def _without_flat(words: list[str]) -> list[str]:
    while len(words) > 2 and _is_flat(words[0]) and _is_addition(words[1]):
        words = words[2:]
    return words


def house_name(text: str) -> str:
    return re.sub(r"(?i)^the\s+", "", text)


def house_names(text: str) -> list[str]:
    """What the house may be called, given `Ground Floor Rose Cottage`: its last two words or more."""
    words = text.split()
    if all(map(_is_addition, words)):
        return []
    return [house_name(" ".join(words[start:])) for start in range(max(len(words) - 1, 1))]


def _parts(text: str) -> list[list[str]]:
    """The words of each line, or of each part between commas."""
    text = unicodedata.normalize("NFKC", text[:_LONGEST_TEXT])[:_LONGEST_TEXT].replace("–", "-")
    text = re.sub(r"([0-9][^,#]*[^\W\d_]\.? ?)# ?", r"\1 unit ", text)  # After number and street.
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
            piece = " ".join(_without_flat(piece.split()))
            piece = _COUNTY.sub("", _COUNTY.sub("", piece))
            if not all(map(_is_addition, piece.split())) and _bare(piece.strip()) not in _IS_COUNTRY:
                towns.append(piece.strip(" -"))
    return postcode, tuple(towns)


def _number_and_rest(words: list[str]) -> tuple[HouseNumber | None, list[str]]:
    end = 1
    while end < len(words) and _is_addition(words[end]) and not _POSTCODE.match(" ".join(words[end:])):
        end += 1
    return house_number(" ".join(words[:end])), words[end:]


def _number_last(words: list[str], start: int) -> Iterator[_Split]:
    for at in range(start + 1, min(len(words), start + _LONGEST_STREET + 1)):
        if _is_number(words[at]):
            yield _Split(words[:start], words[start:at], *_number_and_rest(words[at:]))


def _street_from(words: list[str], before: int, start: int, number: HouseNumber | None) -> Iterator[_Split]:
    for end in range(min(len(words), start + _LONGEST_STREET), start, -1):
        rest = words[end:]
        is_open_ended = bool(rest) and not _POSTCODE.match(" ".join(rest))
        if number or not (is_open_ended and _is_number(rest[0])):
            yield _Split(words[:before], words[start:end], number, rest, is_open_ended)


def _number_first(words: list[str], at: int) -> Iterator[_Split]:
    before = " ".join(map(_bare, words[:at]))
    is_of_a_flat = at and _is_flat(words[at - 1]) and not _FLAT_WITHOUT_NUMBER.search(before)
    if not _is_number(words[at]) or is_of_a_flat:
        return
    yield from _street_from(words, at, at + 1, house_number(words[at]))
    second = _bare(words[at + 1]) if len(words) > at + 2 else ""
    if re.fullmatch("[a-z]|bis|ter|1/2", second):
        yield from _street_from(words, at, at + 2, house_number(f"{words[at]} {second}"))
    elif re.fullmatch("[0-9]{2,3} [0-9]{2,3}", f"{words[at]} {second}"):  # `218 08` for 218-08.
        yield from _street_from(words, at, at + 2, house_number(words[at] + second))


def _splits(words: list[str]) -> Iterator[_Split]:
    """The likeliest first. In `Rose Court 186 Mill Lane`, the word `Lane` shows where the street is."""
    yield from _number_last(words, 0)
    yield from _number_first(words, 0)
    for at in range(1, len(words)):
        if not _is_number(words[0]) or at > 1:
            yield from (split for split in _number_first(words, at) if _ends_a_street(split.street[-1]))
    yield from _street_from(words, 0, 0, None)


def _splits_after_a_name(words: list[str]) -> Iterator[_Split]:
    """With a name before the street and nothing to show where it ends. `Upper` is never such a name."""
    for start in range(1, len(words)):
        before, last = words[:start], words[start - 1]
        if not has_street_ending(_bare(last)):
            yield from (
                split for split in _number_first(words, start) if not _ends_a_street(split.street[-1])
            )
        if _is_among(last, QUALIFIERS) or _is_number(words[start]):
            continue
        is_building = any(_BUILDING.fullmatch(_bare(word)) for word in before)
        if is_building or start > 1:
            yield from (split._replace(is_guess=not is_building) for split in _number_last(words, start))
        if is_building or not any(map(_is_number, before[-2:])):
            yield from _street_from(words, start, start, None)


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


def _in_columns(place: Place) -> tuple[str, tuple[str, ...]]:
    if re.fullmatch(r"\s*(?:[A-Za-z]{1,3}-?)?[0-9][0-9A-Za-z .-]{0,6}", place.postcode):
        return postcode_key(place.postcode), _locality(_parts(place.town))[1]
    return _locality(_parts(place.postcode) + _parts(place.town))


@lru_cache(maxsize=8)
def parses(place: Place, after_a_name: bool = False) -> tuple[Parse, ...]:
    """Every way to read the three columns, any of which may be empty or hold more than its share."""
    parts = _joined_with_lone_numbers(_parts(place.address))
    code_in_columns, towns_in_columns = _in_columns(place)
    found = []
    for at, words in enumerate(parts):
        # What stands before the street is a name or a flat, unless it has a postcode: "9490 Vaduz, Au 3".
        code_before, towns_before = _locality(
            [part for part in parts[:at] if _POSTCODE.search(" ".join(part))]
        )
        for split in _splits_after_a_name(words) if after_a_name else _splits(words):
            if all(map(_is_addition, split.street)):
                continue
            code, towns = _locality([split.rest, *parts[at + 1 :]])
            runs_on = split.is_open_ended and bool(_locality([split.rest])[1])
            ends_clearly = runs_on and _ends_a_street(split.street[-1]) and not _ends_a_street(split.rest[0])
            found.append(
                Parse(
                    street=" ".join(split.street),
                    number=split.number,
                    postcode=code_in_columns or code or code_before,
                    towns=tuple(dict.fromkeys((*towns, *towns_before, *towns_in_columns))),
                    house_name=" ".join(split.before or (parts[at - 1] if at else ())),
                    runs_on=runs_on and not ends_clearly,
                    is_guess=split.is_guess,
                )
            )
    return tuple(
        sorted(
            dict.fromkeys(found),
            key=lambda parse: (parse.number is None, not _ends_a_street(parse.street.split()[-1])),
        )
    )


def postcode_in(place: Place) -> str:
    """As `postcode_key` gives it, from whichever column has it. Five digits may also be a house number."""
    likely = [parse for index, parse in enumerate(parses(place)) if parse.number or index == 0]
    codes = (parse.postcode for parse in (without_street(place), *likely) if parse)
    return _in_columns(place)[0] or next(filter(None, codes), "")


def with_town_first(address: str) -> Iterator[tuple[str, str, str]]:
    """The ways to part `9490 Vaduz Au 3`, which has no commas, into address, postcode and town."""
    code = _POSTCODE.match(address)
    words = address[code.end() if code else 0 : _LONGEST_TEXT].split()
    for end in range(min(len(words) - 2, 4), 0, -1):
        yield " ".join(words[end:]), code[0] if code else "", " ".join(words[:end])


def without_street(place: Place) -> Parse | None:
    """Reads `1234 AB 12`, or a postcode or town alone. None if the address has more than that."""
    text = " ".join(word for words in _parts(f"{place.postcode} {place.address}") for word in words)
    found = _POSTCODE.search(text)
    rest = (text[: found.start()] + text[found.end() :] if found else text).split()
    number, rest = _number_and_rest(rest) if rest and _is_number(rest[0]) else (None, rest)
    if rest:
        return None
    return Parse("", number, postcode_key(found[0]) if found else "", _locality(_parts(place.town))[1])
