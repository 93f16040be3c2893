"""Recognises one heading, from the spellings in resources/headers.toml."""

import difflib
import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, lru_cache

from ras_desktop.importing.fields import REPEATABLE, Field
from ras_desktop.importing.values.durations import UNIT_WORDS, Unit
from ras_desktop.importing.values.text import key
from ras_desktop.shipped import RESOURCES

_CLOCK_FORMAT = re.compile(r"\b(?:hh?|uu?|std|ss)[:.]?(?:mm|min)(?::ss)?\b")
_SHARED_WITH_CARERS = {
    *(Field.FIRST_NAME, Field.INFIX, Field.LAST_NAME, Field.SKILLS, Field.DATE),
    *(Field.ADDRESS, Field.ADDRESS_2, Field.HOUSE_NUMBER, Field.ADDITION, Field.POSTCODE, Field.TOWN),
    *(Field.LATITUDE, Field.LONGITUDE, Field.POINT),
}
_AXES = dict.fromkeys(("lat", "latitude"), Field.LATITUDE) | dict.fromkeys(
    ("lon", "lng", "longitude"), Field.LONGITUDE
)
_STEP = 1000  # In rank, between one way of finding a heading and the next, looser one.


class Kind(StrEnum):
    """What the rows of a table are."""

    VISITS = "visits"
    CARERS = "carers"
    PAST = "past"


@dataclass(frozen=True)
class Meaning:
    field: Field | None = None
    rank: int = 0  # Lower is a better fit. Below zero: said to be a past visit's actual time.
    guessed: bool = False


@cache
def _file() -> dict[str, dict[str, str]]:
    return tomllib.loads((RESOURCES / "headers.toml").read_text(encoding="utf-8"))


@cache
def spellings(section: str) -> Mapping[str, tuple[str, int]]:
    """By the key of each spelling: what it names, and its place among the spellings of that."""
    found: dict[str, tuple[str, int]] = {}
    for name, text in _file()[section].items():
        for rank, spelling in enumerate(text.split(",")):
            found.setdefault(key(spelling), (name, rank))
    return found


@cache
def word_list(name: str) -> frozenset[str]:
    return frozenset(map(key, _file()["words"][name].split(",")))


def _words(heading: str) -> list[str]:
    text = unicodedata.normalize("NFKC", heading)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|['’]s\b", " ", text).casefold()
    return re.findall(r"[^\W_]+", re.sub(r"\bmm:ss\b", " ", _CLOCK_FORMAT.sub(" ", text)))


def unit_in(heading: str) -> Unit | None:
    text = unicodedata.normalize("NFKC", heading).casefold()
    if _CLOCK_FORMAT.search(text):
        return Unit.HOURS_MINUTES
    if re.search(r"\b(mm|min):(ss|sec|sek)\b", text):
        return Unit.MINUTES_SECONDS
    if re.search(r"\b15\W?min", text):
        return Unit.QUARTERS
    words = _words(heading)
    for word in reversed(words):
        # "Std" is also short for "standard", as in "Std dev".
        if word in UNIT_WORDS and (word != "std" or (word == words[-1] and "duration" not in words[:-1])):
            return UNIT_WORDS[word]
    joined = re.search(r"(minutes|minuten|min|seconds|seconden|sekunden|hours|uren|stunden)$", "".join(words))
    return UNIT_WORDS[joined[1]] if joined else None


def _shortenings(heading: str) -> Iterator[str]:
    """Keys of the heading, with ever more left out."""
    unbracketed = re.sub(r"[(\[（][^)\]）]*[)\]）]?", " ", heading)
    fillers = word_list("fillers") | word_list("planned")
    yield key(heading)
    for words in (_words(heading), [] if is_about_others(heading) else _words(unbracketed)):
        # In "Min duration" the first word is no unit.
        units = UNIT_WORDS.keys() - ({"min"} if words[:1] == ["min"] else set())
        # Nor is it in "Std dev (min)".
        units -= {"std"} if "std" in words[:-1] else set()
        words = [word for word in words if word not in units] or words
        yield key("".join(word for word in words if word != "in"))
        words = [word for word in words if key(word) not in fillers]
        yield key("".join(words))
        yield key("".join(word for word in words if word not in ("time", "tijd", "zeit", "uhrzeit", "uhr")))


def look_up(heading: str, section: str) -> tuple[str, int] | None:
    """What a heading names in one section of the file, and how good a fit it is."""
    known = spellings(section)
    for step, short in enumerate(_shortenings(heading[:200])):
        if short in known:
            name, rank = known[short]
            return name, rank + _STEP * max(0, step - 1)
    return None


def is_about_others(heading: str) -> bool:
    return any(word in key(heading) for word in word_list("others"))


@lru_cache(maxsize=10_000)
def recognise(heading: str, kind: Kind = Kind.VISITS) -> Meaning:
    if not key(heading) or len(heading) > 100:
        return Meaning()
    if kind is Kind.VISITS:
        return _of_visits(heading)
    if found := look_up(heading, kind):
        return Meaning(Field(found[0]), found[1] - (10 * _STEP if kind is Kind.PAST else 0))
    meaning = _of_visits(heading)
    if kind is Kind.CARERS:
        return meaning if meaning.field in _SHARED_WITH_CARERS else Meaning()
    return Meaning() if word_list("planned") & set(map(key, _words(heading))) else meaning


def _of_visits(heading: str) -> Meaning:
    axes = {field for word in _words(heading) if (field := _AXES.get(word))}
    if len(axes) == 1 and not is_about_others(heading) and "long" not in _words(heading):
        return Meaning(axes.pop(), len(_words(heading)) - 1)
    if found := look_up(heading, Kind.VISITS):
        return Meaning(Field(found[0]), found[1])
    if (found := look_up(heading.rstrip("123456789"), Kind.VISITS)) and found[0] in REPEATABLE:
        return Meaning(Field(found[0]), found[1])
    # Two languages in one heading: "Naam / Name".
    halves = {(look_up(half, Kind.VISITS) or ("",))[0] for half in re.split(r"[/|\n]", heading)}
    if len(halves) == 1 and (name := halves.pop()):
        return Meaning(Field(name), 6 * _STEP)
    return Meaning()


@lru_cache(maxsize=10_000)
def guess(heading: str) -> Meaning:
    """For a heading that is not known: a slip of the keyboard, or a telling word in it."""
    if is_about_others(heading):
        return Meaning()
    known, short = spellings(Kind.VISITS), list(_shortenings(heading))[1]
    telling = [name for word, (name, _) in spellings("guesses").items() if word in short]
    if len(short) >= 5 and (near := difflib.get_close_matches(short, known, n=1, cutoff=0.87)):
        return Meaning(Field(known[near[0]][0]), 7 * _STEP, guessed=True)
    return Meaning(Field(telling[0]), 8 * _STEP, guessed=True) if telling else Meaning()
