"""Lengths of time: in minutes, seconds or hours, as h:mm, or typed with a unit."""

import datetime
import re
from enum import StrEnum

from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import is_number, plain, quoted

DAY = 24 * 60.0


class Unit(StrEnum):
    """What a bare number means."""

    MINUTES = "minutes"
    SECONDS = "seconds"
    HOURS = "hours"
    QUARTERS = "quarters of an hour"
    DAYS = "parts of a day"
    HOURS_MINUTES = "hours and minutes"  # 1.30 is an hour and a half.
    MINUTES_SECONDS = "minutes and seconds"  # 30:00 is half an hour.


UNIT_WORDS = {
    word: unit
    for unit, words in {
        Unit.MINUTES: "m mn min mins minute minutes minuten minuut minuti '",
        Unit.SECONDS: 's sec secs sek second seconds seconde seconden sekunde sekunden "',
        Unit.HOURS: "h hr hrs hour hours u uur uren std stunde stunden",
        Unit.QUARTERS: "quarters kwartier kwartieren viertelstunden",
    }.items()
    for word in words.split()
}
_MINUTES_IN = {Unit.SECONDS: 1 / 60, Unit.QUARTERS: 15.0, Unit.HOURS: 60.0, Unit.DAYS: DAY}
_PHRASES = {
    phrase: minutes
    for minutes, phrases in {
        15.0: ("kwartier", "een kwartier", "viertelstunde", "quarter of an hour"),
        30.0: ("half an hour", "half hour", "half uur", "halfuur", "een half uur", "halbe stunde"),
        45.0: ("drie kwartier", "dreiviertelstunde"),
        60.0: ("an hour", "one hour", "een uur", "eine stunde"),
        90.0: ("anderhalf uur", "anderthalb stunden", "eineinhalb stunden"),
    }.items()
    for phrase in phrases
}
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?([a-z]*)\.?")
_PART = re.compile(r"(\d[\d.,]*(?: \d{3}\b)?|[.,]\d+) ?([a-z]+|['\"]|$)[.,]? ?(?:(?:and|en|und) )?")
_FRACTION = re.compile(r"(?:(\d+) )?([13])[⁄/]([24])(?= ?[a-z])")
_ABOUT = re.compile(r"^(?:ca|circa|approx|about|ongeveer|ong|etwa|~|≈|±|\+/-)\.? ?(?=\d)")
_LONGEST_CLOCK = 12 * 60  # Past this, 15:00 is more likely a time of day, or minutes and seconds.


def parse_duration(cell: Cell, unit: Unit = Unit.MINUTES) -> float | None:
    """Minutes, up to a day. A unit in the cell goes before `unit`."""
    if isinstance(cell, datetime.datetime) and cell.year <= 1904:
        cell = cell.time()
    if isinstance(cell, int | float) and is_number(cell):
        minutes = _in_minutes(cell, unit)
    elif text := plain(cell):
        minutes = _from_text(_ABOUT.sub("", text), unit, cell)
    else:
        return None
    if minutes is None:
        raise UserError(f"{quoted(cell)} is not a length of time. Type minutes, like 30, or 1:15 or 1.5 h.")
    if not 0 <= minutes <= DAY:
        raise UserError(
            f"{quoted(cell)} is not between 0 minutes and 24 hours. Type it with its unit, like 30 min."
        )
    return round(minutes, 6)


def _in_minutes(number: float, unit: Unit) -> float | None:
    if unit is Unit.HOURS_MINUTES and 0 <= number <= 24:
        hours, minutes = divmod(round(number * 100), 100)
        return hours * 60.0 + minutes if minutes < 60 else None
    if unit is Unit.HOURS and 0 < number <= 24 and round(number, 2) == number:
        # Exports cut 20 minutes to 0.33 hours.
        whole = round(number * 60)
        return float(whole) if round(whole / 60, 2) == number else number * 60
    if unit is Unit.DAYS and 0 < number <= 1:
        return round(number * DAY, 1)
    return number * (60.0 if unit is Unit.HOURS_MINUTES else _MINUTES_IN.get(unit, 1.0))


def _bare(text: str, unit: Unit, cell: Cell) -> float | None:
    found = [minutes for number in readings(text) if (minutes := _in_minutes(number, unit)) is not None]
    likely = [minutes for minutes in found if 1 <= minutes < 1000]
    if len(likely) > 1:
        raise UserError(
            f"{quoted(cell)} is ambiguous: it can mean {likely[0]:g} or {likely[1]:g} minutes. "
            "Type the one you mean."
        )
    return next(iter(likely or found), None)


def _from_text(text: str, unit: Unit, cell: Cell) -> float | None:
    if text in _PHRASES:
        return _PHRASES[text]
    if readings(text):
        return _bare(text, unit, cell)
    if match := _CLOCK.fullmatch(text):
        return _from_clock(match, unit, cell)
    text = re.sub(r"(?<=\d)(?=[13]⁄)", " ", re.sub(r"^pt(?=\d)", "", text))
    text = _FRACTION.sub(lambda m: str(int(m[1] or 0) + int(m[2]) / int(m[3])), text)
    total, position, seen = 0.0, 0, list[Unit]()
    while match := _PART.match(text, position):
        own = UNIT_WORDS.get(match[2]) if match[2] else (Unit.MINUTES if seen == [Unit.HOURS] else None)
        if own is None or own in seen or (minutes := _bare(match[1], own, cell)) is None:
            return None
        if own is Unit.HOURS and re.fullmatch(r"\d+[.,](15|30|45)", match[1]):
            raise UserError(
                f"{quoted(cell)} is ambiguous: decimal hours, or hours and minutes? Type minutes."
            )
        total, position = total + minutes, match.end()
        seen.append(own)
    return total if position == len(text) else None


def _from_clock(match: re.Match[str], unit: Unit, cell: Cell) -> float | None:
    first, second, third = int(match[1]), int(match[2]), float((match[3] or "0").replace(",", "."))
    own = UNIT_WORDS.get(match[4])
    if match[4] and own not in (Unit.HOURS, Unit.MINUTES):
        return None
    if match[3] is None and first and (unit is Unit.MINUTES_SECONDS or (own is Unit.MINUTES and first >= 5)):
        return first + second / 60
    if unit is Unit.MINUTES_SECONDS and match[3] is None and isinstance(cell, str):
        return second / 60
    minutes = first * 60 + second + third / 60
    if minutes > _LONGEST_CLOCK and own is not Unit.HOURS and unit not in (Unit.HOURS, Unit.HOURS_MINUTES):
        raise UserError(
            f"{quoted(cell)} is ambiguous: {first} hours or {first} minutes? Type it with its unit."
        )
    return minutes
