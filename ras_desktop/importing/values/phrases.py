"""What a sentence in English, Dutch or German seems to ask of a plan."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ras_desktop.day import Gender
from ras_desktop.importing.values.text import attempt, key, words_in
from ras_desktop.importing.values.times import Window, parse_time
from ras_desktop.importing.values.words import AT_HOME, NEGATIONS

_LONGEST = 1000  # Characters of a remark that are looked at.
_NUMBERS = {
    word: number
    for number, words in enumerate(
        (
            "one an een één eine",
            "two twee zwei",
            "three drie drei",
            "four vier",
            "five vijf fünf",
            "six zes sechs",
        ),
        1,
    )
    for word in words.split()
}
_NUMBER = rf"\d{{1,3}}(?:[.,]\d)?|{'|'.join(_NUMBERS)}"
_AMOUNT = re.compile(
    rf"(?<![\d:.])\b(?:(?P<low>{_NUMBER}) ?(?:-|to|tot|à|bis) ?)?(?P<number>{_NUMBER})[ -]?"
    r"(?:(?P<hours>hourly|hours?|hrs?|h|uurs?|uren|u|stunden?|stündlich|std)|minutes?|minuten|mins?)\b"
)
_APART = re.compile(
    r"between(?! \d)|apart|\bgap|interval|spac(?:ed|ing)|hourly|\bevery\b|tussen(?! \d)|uit elkaar|\belke\b"
    r"|\bom de\b"
    r"|zwischen(?! \d)|abstand|auseinander|\balle\b|stündlich"
)
_FOLLOWS = re.compile(
    r"(?:after|since|from|of) (?:the )?(?:previous|last|first|morning|lunch|tea)|\bna (?:het |de )?(?:vorig"
    r"|laatst|eerst|ochtend)"
    r"|nach (?:dem |der )?(?:vorig|vorher|letzt|erst|morgen|früh)"
)
_AT_MOST = re.compile(
    r"\bmax|at most|no more than|no longer than|within|hoog(?:uit|stens)|binnen|höchstens|innerhalb"
)
_GENDERS = {
    Gender.FEMALE: r"females?|wom[ae]n|lad(?:y|ies)|vrouw(?:en|elijke?)?|weiblich\w*|frau(?:en)?",
    Gender.MALE: r"males?|m[ae]n|mannen|mannelijke?|männlich\w*|männer|mann",
}
_STAFF = (
    r"carers?|staff|caregivers?|nurses?|workers?|zorg\w+|medewerk\w+|verzorg\w+|pfleg\w+|personal"
    r"|mitarbeiter\w*"
)
_TWO = re.compile(
    rf"double[ -]?(?:up|hand|staff|crew)|\b(?:2|two|twee|zwei) (?:{_STAFF}|people|personen)|zu zweit"
    r"|met z.n twee|\b2:1\b"
)
_CLOCK = r"(\d\d?[:.]\d\d(?![./-]\d)(?: ?[ap]m)?|\d\d? ?(?:[ap]m|uur|uhr)|noon)\b"
_BOUND = re.compile(
    r"\b(?:(not|never|niet|nicht|no|geen|keine?) (?:\w+ )?)?(?:(before|by|earlier than|voor|vóór|uiterlijk"
    r"|vor|bis|spätestens)"
    rf"|after|from|later than|na|vanaf|nach|ab|frühestens) {_CLOCK}"
)
_OFF = re.compile(
    r"cancell?ed|deceased|passed away|\bdied|\b(?:in|to) hospital\b(?! bed)|hospitali[sz]ed|on hold"
    r"|on holiday|no (?:visit|call)s? (?:today|needed|required|until)"
    r"|do not visit|geannuleerd|afgezegd|vervalt|overleden|opgenomen|in (?:het )?ziekenhuis|op vakantie"
    r"|geen zorg|abgesagt|storniert"
    r"|entfällt|verstorben|im krankenhaus|im urlaub|kein (?:besuch|einsatz)"
)


class Gaps(NamedTuple):
    least: float | None
    most: float | None
    follows: bool  # Counts from the call before this one only, and not between all calls.


def _clauses(text: str) -> list[str]:
    return re.split(r"[;!\n]|(?<!\bmin)(?<!\bmax)(?<!\bmind)(?<!\bstd)[.,] ", text[:_LONGEST].casefold())


def gaps_in(text: str) -> Gaps | None:
    for clause in _clauses(text):
        follows = bool(_FOLLOWS.search(clause))
        if (match := _AMOUNT.search(clause)) and (follows or _APART.search(clause)):
            low, high = (
                (_NUMBERS.get(word) or float(word.replace(",", "."))) * (60 if match["hours"] else 1)
                if word
                else None
                for word in (match["low"], match["number"])
            )
            if high and 30 <= high <= 12 * 60 and (low or 0) <= high:
                is_most = low or _AT_MOST.search(clause)
                return Gaps(least=low if is_most else high, most=high if is_most else None, follows=follows)
    return None


def gender_wish_in(text: str) -> tuple[Gender, bool] | None:
    """Who may come, and whether that is said firmly."""
    for clause in _clauses(text):
        for gender, other in zip(_GENDERS, reversed(_GENDERS), strict=True):
            words = rf"\b(?:{_GENDERS[gender]})\b"
            if re.search(rf"\b(?:no|not|geen|keine?n?) (?:an? )?{words}", clause):
                return other, True
            if re.search(
                rf"{words}(?: (?:{_STAFF}))? only|\b(?:only|alleen|uitsluitend|nur) (?:door |von )?{words}",
                clause,
            ):
                return gender, True
            if re.search(
                rf"{words} (?:{_STAFF})|(?:prefers?|liever|bevorzugt) (?:an? |een |eine )?{words}", clause
            ):
                return gender, False
    return None


def things_in(text: str) -> list[str]:
    """What is at home."""
    clauses = (words_in(clause) for clause in _clauses(text))
    return list(
        {
            AT_HOME[word]: None
            for words in clauses
            if NEGATIONS.isdisjoint(words)
            for word in words
            if word in AT_HOME
        }
    )


def refused_in(text: str, carers: Sequence[str]) -> tuple[str, ...]:
    """The carers who are named after a "not"."""
    found = []
    for clause in _clauses(text):
        words = [key(word) for word in clause.split()]
        after = next((words[at + 1 :] for at, word in enumerate(words) if word in NEGATIONS), [])
        for name in carers if after else ():
            parts = [key(part) for part in name.split()]
            is_only_one = sum(other.split()[0] == name.split()[0] for other in carers) == 1
            if f" {' '.join(parts)} " in f" {' '.join(after)} " or (
                is_only_one and len(parts[0]) > 2 and parts[0] in after
            ):
                found.append(name)
    return tuple(dict.fromkeys(found))


def asks_for_two(text: str) -> bool:
    return bool(_TWO.search(text[:_LONGEST].casefold()))


def bounds_in(text: str) -> Window:
    """`not before 9:00`, `voor 10 uur`."""
    bounds: list[float | None] = [None, None]
    for match in _BOUND.finditer(text[:_LONGEST].casefold()):
        bounds[bool(match[2]) != bool(match[1])] = attempt(parse_time, match[3])
    return bounds[0], bounds[1]


def calls_it_off(text: str) -> bool:
    return bool(_OFF.search(text[:_LONGEST].casefold()))


def speaks_of_time(text: str) -> bool:
    text = text[:_LONGEST].casefold()
    return bool(re.search(rf"\b{_CLOCK}", text)) or any(match["hours"] for match in _AMOUNT.finditer(text))
