"""Columns whose heading names a day or a call, such as "Mon", "11-01-2027", "Bed call" or "Tue time"."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache

from ras_desktop.importing.layout.headers import unit_in
from ras_desktop.importing.values.dates import date_readings, weekday_of
from ras_desktop.importing.values.text import attempt, key, keys_of, spaced
from ras_desktop.importing.values.times import Window, part_of_day
from ras_desktop.importing.values.weeks import Weeks, split_parity

When = datetime.date | int  # A date, or a weekday with Monday as 0.


class Aspect(Enum):
    """What a column says about its day or call. Where a heading names several, the last of these holds."""

    MARK = auto()  # A tick, or whatever else the cell holds.
    TIME = auto()
    END = auto()
    LENGTH = auto()
    CARER = auto()
    REMARK = auto()


_ASPECTS = {
    word: aspect
    for aspect, words in {
        Aspect.TIME: "time times start from window shift tijd tijdstip begin van dienst zeit uhrzeit beginn "
        "von",
        Aspect.END: "end finish to until eind einde tot ende bis",
        Aspect.LENGTH: "duration length minutes mins min hours duur minuten uren dauer stunden",
        Aspect.CARER: "carer staff who medewerker wie mitarbeiter pflegekraft wer",
        Aspect.REMARK: "info note notes remark remarks comment opmerking bemerkung hinweis",
    }.items()
    for word in keys_of(words)
}
_ORDINALS = {
    word: f"{number}."
    for number, words in enumerate(
        ("first eerste erster", "second tweede zweiter", "third derde dritter", "fourth vierde vierter"), 1
    )
    for word in words.split()
}
_NUMBERED_CALL = re.compile(
    r"(?:call|visit|bezoek|zorgmoment|moment|besuch|einsatz) ?(\d)\b|\b(\d)(?:st|nd|rd|th|e|\.) ?"
    r"(?:call|visit|bezoek|zorgmoment|besuch|einsatz)",
    re.IGNORECASE,
)


@dataclass(frozen=True, kw_only=True)
class Occasion:
    days: frozenset[When] = frozenset()
    weeks: Weeks | None = None
    call: str = ""
    window: Window | None = None
    aspect: Aspect = Aspect.MARK


@lru_cache(maxsize=10_000)
def occasion_of(heading: str, day_first: bool | None = None) -> Occasion | None:
    if (dates := attempt(date_readings, heading)) and not heading.isdecimal():
        return Occasion(days=frozenset({dates.get(day_first) or next(iter(dates.values()))}))
    text, weeks = split_parity(spaced(heading[:100]))
    text = " ".join(_ORDINALS.get(word.casefold(), word) for word in text.split())
    numbered = _NUMBERED_CALL.search(text)
    words = re.findall(r"[^\W\d]+", re.sub(r"\(.*\)", "", _NUMBERED_CALL.sub(" ", text)))
    aspects = [_ASPECTS[key(word)] for word in words if key(word) in _ASPECTS]
    aspect = max(aspects, key=list(Aspect).index, default=Aspect.MARK)
    if aspect is Aspect.TIME and re.search(r"\((min|h\b|u\b|std)", text.casefold()) and unit_in(text):
        aspect = Aspect.LENGTH
    words = [word for word in words if key(word) not in _ASPECTS]
    days = frozenset[When]()
    for place in (0, -1) if words else ():
        if not days and (weekday := weekday_of(words[place])) is not None:
            days = frozenset({_date_without_year(text, weekday) or weekday})
            del words[place]
    window = part_of_day(" ".join(words))
    names_month = days and len(words) == 1 and re.search(r"\d", text)
    if not (days or window or numbered) or (words and not window and not names_month):
        return None
    call = " ".join(words) if window else f"Call {numbered[1] or numbered[2]}" if numbered else ""
    return Occasion(days=days, weeks=weeks, call=call, window=window, aspect=aspect)


def named_in(heading: str, day_first: bool | None = None) -> Occasion:
    """For a column that is known to be an occasion, whatever else its heading says."""
    if occasion := occasion_of(heading, day_first):
        return occasion
    words = re.findall(r"[^\W\d]+", spaced(heading))
    days = frozenset[When](day for word in words[:1] if (day := weekday_of(word)) is not None)
    window = next(filter(None, map(part_of_day, words)), None)
    return Occasion(days=days, call=" ".join(words[len(days) :]) or heading, window=window)


def _date_without_year(text: str, weekday: int) -> datetime.date | None:
    """In "Mon 18/01" the weekday tells the year."""
    today = datetime.date.today()
    if not (match := re.search(r"\d\d?(?:[-./]\d\d?|\.? [^\W\d]{3,})", text)):
        return None
    texts = (f"{match[0]}-{year}" for year in range(today.year - 1, today.year + 2))
    dates = (date for text in texts for date in date_readings(text).values() if date.weekday() == weekday)
    return min(dates, key=lambda date: abs(date - today), default=None)


def grouped(occasions: Mapping[int, Occasion]) -> list[tuple[Occasion, dict[Aspect, int]]]:
    """The columns that describe one visit together. Two that say the same of a day are two visits."""
    groups: list[tuple[Occasion, dict[Aspect, int]]] = []
    for column, occasion in sorted(occasions.items()):
        whole = replace(occasion, aspect=Aspect.MARK)
        with_room = (
            columns for other, columns in groups if other == whole and occasion.aspect not in columns
        )
        if (columns := next(with_room, None)) is None:
            groups.append((whole, columns := {}))
        columns[occasion.aspect] = column
    return groups
