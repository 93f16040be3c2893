"""Recognises one heading, from the spellings in resources/headers.toml."""

import difflib
import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

from ras_desktop.importing.layout.meanings import Meaning, TableKind, declared, is_repeatable, meaning_named
from ras_desktop.importing.values.durations import UNIT_WORDS, Unit
from ras_desktop.importing.values.text import key, spaced
from ras_desktop.shipped import RESOURCES

_CLOCK_FORMAT = re.compile(r"\b(?:hh?|uu?|std|ss)[:.]?(?:mm|min)(?::ss)?\b")
_SHARED_WITH_CARERS = {
    *(Meaning.FIRST_NAME, Meaning.INFIX, Meaning.LAST_NAME, Meaning.SKILLS, Meaning.DATE),
    *(
        Meaning.ADDRESS,
        Meaning.ADDRESS_2,
        Meaning.HOUSE_NUMBER,
        Meaning.ADDITION,
        Meaning.POSTCODE,
        Meaning.TOWN,
    ),
    *(Meaning.LATITUDE, Meaning.LONGITUDE, Meaning.POINT),
    *(
        Meaning.STATUS,
        Meaning.WEEKS,
        Meaning.PERIOD_START,
        Meaning.PERIOD_END,
        Meaning.AWAY_FROM,
        Meaning.AWAY_UNTIL,
    ),
}
_AXES = dict.fromkeys(("lat", "latitude"), Meaning.LATITUDE) | dict.fromkeys(
    ("lon", "lng", "longitude"), Meaning.LONGITUDE
)
_ORDINAL = re.compile(
    r"(?<!\d)[1-9](?:st|nd|rd|th|e)?(?!\w)|\b(?:first|second|third|eerste|tweede|derde|(?:erste|zweite"
    r"|dritte)r?)\b",
    re.IGNORECASE,
)
_STEP = 1000  # In rank, between one way of finding a heading and the next, looser one.


@dataclass(frozen=True)
class Recognition:
    meaning: str | None = None
    rank: int = 0  # Lower is a better fit. Below zero: said to be planned, or for a past visit, actual.
    guessed: bool = False


@cache
def _file() -> dict[str, dict[str, str]]:
    return tomllib.loads((RESOURCES / "headers.toml").read_text(encoding="utf-8"))


@cache
def spellings(section: str) -> Mapping[str, tuple[str, int]]:
    """By the key of each spelling: what it names, and its place among the spellings of that."""
    found: dict[str, tuple[str, int]] = {}
    for name, declaration in declared(section).items():
        for heading in (declaration.heading, declaration.heading.partition(" (")[0]):
            found.setdefault(key(heading), (name, 0))
    for name, text in _file()[section].items():
        for rank, spelling in enumerate(text.split(",")):
            found.setdefault(key(spelling), (name, rank))
    return found


@cache
def word_list(name: str) -> frozenset[str]:
    return frozenset(map(key, _file()["words"][name].split(",")))


@lru_cache(maxsize=10_000)
def _words(heading: str) -> list[str]:
    text = unicodedata.normalize("NFKC", heading)
    text = re.sub(r"['’]s\b", " ", spaced(text)).casefold()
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
    # In "Care hours" the unit is all that says what it is.
    bare = [word for word in _words(heading) if key(word) not in fillers]
    yield key(bare[0]) if len(bare) == 1 and bare[0] in UNIT_WORDS else ""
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


@lru_cache(maxsize=10_000)
def look_up(heading: str, section: str) -> tuple[str, int] | None:
    """What a heading names in one section of the file, and how good a fit it is."""
    known = spellings(section)
    for step, short in enumerate(_shortenings(heading[:200])):
        if short and short in known:
            name, rank = known[short]
            return meaning_named(name), rank + _STEP * max(0, step - 2)
    return None


def is_numbered(heading: str) -> bool:
    return bool(_ORDINAL.search(spaced(heading)))


@lru_cache(maxsize=10_000)
def is_duty(text: str) -> bool:
    """Whether this names something that a carer does which is no visit."""
    words = [key(word) for word in _words(text[:80])]
    ends = tuple(word_list("duties"))
    return len(words) < 5 and (
        key(text) in ends or any(word.endswith(ends) for word in words) or is_break(text)
    )


@lru_cache(maxsize=10_000)
def is_break(text: str) -> bool:
    return key(_ORDINAL.sub("", text[:80])) in word_list("breaks")


def is_about_others(heading: str) -> bool:
    return any(word in key(heading) for word in word_list("others"))


@lru_cache(maxsize=10_000)
def recognise(heading: str, kind: TableKind = TableKind.VISITS) -> Recognition:
    if not key(heading) or len(heading) > 100:
        return Recognition()
    is_planned = not word_list("planned").isdisjoint(map(key, _words(heading)))
    if kind is TableKind.VISITS:
        found = _of_visits(heading)
        return Recognition(found.meaning, found.rank - 10 * _STEP * is_planned)
    if (found := _in_section(heading, kind)).meaning:
        return Recognition(found.meaning, found.rank - 10 * _STEP * (kind is TableKind.PAST))
    found = _of_visits(heading)
    if kind is TableKind.CARERS:
        return found if found.meaning in _SHARED_WITH_CARERS else Recognition()
    return Recognition() if is_planned and kind is TableKind.PAST else found


def _in_section(heading: str, kind: TableKind) -> Recognition:
    if found := look_up(heading, kind):
        return Recognition(*found)
    unnumbered = _ORDINAL.sub(" ", spaced(heading))
    if (found := look_up(unnumbered, kind)) and (is_repeatable(found[0], kind) or found[0] == Meaning.CARER):
        return Recognition(*found)
    return Recognition()


def _of_visits(heading: str) -> Recognition:
    axes = {axis for word in _words(heading) if (axis := _AXES.get(word))}
    if len(axes) == 1 and not is_about_others(heading) and "long" not in _words(heading):
        return Recognition(axes.pop(), len(_words(heading)) - 1)
    if (found := _in_section(heading, TableKind.VISITS)).meaning:
        return found
    # Two languages in one heading: "Naam / Name".
    halves = {(look_up(half, TableKind.VISITS) or ("",))[0] for half in re.split(r"[/|\n]", heading)}
    if len(halves) == 1 and (name := halves.pop()):
        return Recognition(name, 6 * _STEP)
    return Recognition()


@lru_cache(maxsize=10_000)
def guess(heading: str) -> Recognition:
    """For a heading that is not known: a slip of the keyboard, or a telling word in it."""
    if is_about_others(heading):
        return Recognition()
    known, short = spellings(TableKind.VISITS), list(_shortenings(heading))[2]
    telling = [name for word, (name, _) in spellings("guesses").items() if word in short]
    if len(short) >= 5 and (near := difflib.get_close_matches(short, known, n=1, cutoff=0.87)):
        return Recognition(meaning_named(known[near[0]][0]), 7 * _STEP, guessed=True)
    return Recognition(meaning_named(telling[0]), 8 * _STEP, guessed=True) if telling else Recognition()
