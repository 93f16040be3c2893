"""Times of day and windows, as minutes since midnight."""

import datetime
import re
from functools import lru_cache

from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.values.dates import date_readings, split_stamp
from ras_desktop.importing.values.durations import DAY, Unit, parse_duration
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import attempt, is_number, key, keys_of, plain, quoted, shown

Window = tuple[float | None, float | None]

_ANY_TIME = keys_of(
    "any anytime allday flexible open free nopreference geen geenvoorkeur heledag flexibel vrij altijd "
    "egal beliebig jederzeit ganztägig ganztags keine offen nachabsprache inoverleg"
)
_NAMED_TIMES = {"noon": 720.0, "midday": 720.0, "12 noon": 720.0, "midnight": DAY, "middernacht": DAY}
_PARTS_OF_DAY = {
    key(word): (first * 60.0, last * 60.0)
    for (first, last), words in {
        (7, 12): "morning am ochtend sochtends smorgens morgen morgens vormittag vormittags früh",
        (6, 8): "earlymorning earlyam vroegeochtend ochtendvroeg frühmorgens frühermorgen",
        (7, 10): "breakfast ontbijt frühstück opstaan",
        (10, 12): "latemorning midmorning lateochtend spätervormittag",
        (11.5, 14): "lunch lunchtime mittag mittags tussendemiddag middageten mittagessen",
        (12, 17): "afternoon pm middag smiddags namiddag nachmittag nachmittags",
        (16, 18.5): "tea teatime dinner lateafternoon earlyevening avondeten abendessen",
        (17, 22): "evening eve avond savonds abend abends spät",
        (19, 23): "bed bedtime supper tuckin lateevening naarbed lateavond spätabends",
        (21, 24): "night nacht snachts nachts",
    }.items()
    for word in words.split()
}
_OF_A_CALL = re.compile(
    "(calls?|visits?|care|run|round|zorg|bezk|ronde|route|besuch|einsatz|pflege|tour|dienst)$"
)
_AND_ALSO = re.compile(
    r"\s*(?:[;&+|\n/]|,(?!\d\d?\b(?![:.]))|\b(?:and|or|en|of|und|oder)\b)\s*|(?<=\d) +(?=\d\d?[:.]\d\d ?-)"
)
_TIME = re.compile(
    r"(?P<hour>\d{1,2})(?:(?: ?[:hu] ?|[.,]| uhr | uur )(?P<minute>[0-5]\d)"
    r"(?:[:.](?P<second>[0-5]\d)(?:[.,]\d+)?)?)?"
    r" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?|(?:uhr|uur|u|h|hrs?|o'clock)\.?)?"
)
_ZONE = re.compile(r" ?(z|utc|[+-]\d\d:?\d\d)$")
_FROM = re.compile(r"(?:not before|niet voor|nicht vor|after|from|vanaf|na|ab|nach|frühestens|>=?|≥) ?(.+)")
_UNTIL = re.compile(
    r"(?:not after|no later than|before|until|till|by|uiterlijk|voor|vóór|tot|bis|vor|spätestens|<=?|≤) ?(.+)"
)
_BETWEEN = re.compile(r"^(between|from|tussen|vanaf|van|zwischen|von|ab) ")
_TO = re.compile(r" ?(?:->|-|→|~|\.\.+|/) ?| (?:to|until|till|and|tot|t/m|en|bis|und) ")
_NAMED_WINDOW = re.compile(r"([^\W\d]+)[ :,(]+(\d.*)")
_AROUND = re.compile(r"(.+?) ?(?:±|\+/-|\+-) ?(.+)")


@lru_cache(maxsize=4096, typed=True)
def parse_time(cell: Cell, unit: Unit | None = None) -> float | None:
    """`unit` says what a bare number means, where the heading or the rest of the column tells."""
    if isinstance(cell, datetime.datetime):
        cell = cell.time()
    text = plain(cell)
    if not text or key(text) in _ANY_TIME:
        return None
    date, time = split_stamp(text)
    if time and date_readings(date):
        text = _ZONE.sub("", time) if _is_one_time(time) else time
    if re.fullmatch(r"[\d.,]+e[+-]\d+", text) and (numbers := readings(text)):
        cell, text = numbers[0], f"{numbers[0]:.10g}"
    minutes = _NAMED_TIMES.get(text)
    if minutes is None and re.fullmatch(r"\d+([.,]\d+)?", text):
        minutes = _from_number(text.replace(",", "."), unit, cell)
    elif minutes is None:
        minutes = _from_clock(re.sub(r"^(at|om|um) ", "", text))
    if minutes is None or minutes >= 1.5 * DAY:
        raise UserError(f"{quoted(cell)} is not a time of day. Type one like 08:30.")
    return minutes


def _from_clock(text: str) -> float | None:
    match = _TIME.fullmatch(re.sub(r"^(\d\d?)(\d\d)(?= ?[a-z])", r"\1:\2", text))
    if not match:
        return None
    hour = int(match["hour"])
    if match["half"]:
        if hour > (12 if match["half"] == "a" else 23):
            return None
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    elif hour > 24 and ":" not in text:
        return None
    minutes = hour * 60.0 + int(match["minute"] or 0) + round(int(match["second"] or 0) / 60)
    # Planners count on a little past midnight, but 25:99 or 31:00 is a slip.
    return minutes if minutes <= 30 * 60 else None


def _from_number(text: str, unit: Unit | None, cell: Cell) -> float | None:
    number, decimals = float(text), text.partition(".")[2]
    if unit in (Unit.MINUTES, Unit.SECONDS):
        return float(round(number / (60 if unit is Unit.SECONDS else 1)))
    typed_clock = len(decimals) == 2 and not is_number(cell) and decimals < "60"
    fraction_of_day = number < 1 and (unit is Unit.DAYS or not typed_clock)
    if fraction_of_day or (unit is Unit.DAYS and number == 1):
        return float(round(number * DAY))
    if 20_000 < number < 80_000 and decimals.strip("0"):
        return float(round(number % 1 * DAY))
    if not decimals.strip("0") and len(digits := text.partition(".")[0]) in (3, 4):
        if number < 600 and unit is not Unit.HOURS_MINUTES and not digits.startswith("0"):
            return None  # 510 may as well be minutes since midnight.
        return _from_clock(f"{digits[:-2]}:{digits[-2:]}") if number <= 2400 else None
    if number > 24:
        return None
    hour, hundredths = divmod(round(number * 100), 100)
    if not hundredths or unit is Unit.HOURS:
        return float(round(number * 60))
    if hundredths >= 60 or len(decimals) > 2:
        return None
    if unit is Unit.HOURS_MINUTES or typed_clock or hundredths in (15, 30, 45):
        return hour * 60.0 + hundredths
    raise UserError(
        f"{quoted(cell)} is ambiguous: it can mean {hour}:{hundredths:02d} or "
        f"{hour}:{round(hundredths * 0.6):02d}. Type the time with a colon."
    )


def part_of_day(cell: Cell) -> Window | None:
    """The window that we take a word like "morning" to mean."""
    if not isinstance(cell, str):
        return None
    return _PARTS_OF_DAY.get(key(cell)) or _PARTS_OF_DAY.get(_OF_A_CALL.sub("", key(cell)))


@lru_cache(maxsize=4096, typed=True)
def parse_window(cell: Cell, unit: Unit | None = None) -> Window:
    """The bounds in `8:00-9:30`, `after 10`, `before noon` or `morning`. A single time is both bounds."""
    text = plain(cell).strip("()[] ")
    date, rest = split_stamp(text)
    if not isinstance(cell, str) or (rest and date_readings(date) and _is_one_time(rest)):
        time = parse_time(cell, unit)
        return time, time
    if window := part_of_day(text):
        return window
    if (named := _NAMED_WINDOW.fullmatch(text)) and (part := part_of_day(named[1])):
        return _in_part_of_day(parse_window(named[2], unit), part)
    try:
        return _bounds(text, unit)
    except UserError:
        if _several(cell, unit):
            raise UserError(
                f"{quoted(cell)} holds several windows, and a visit can have one window only. Keep one, or "
                "give each its own row if they are separate visits."
            ) from None
        raise UserError(
            f"{quoted(cell)} is not a time window. Type one like 08:00-09:30, after 10:00 or before 12:00."
        ) from None


def _several(cell: Cell, unit: Unit | None) -> list[Window]:
    parts = [part for part in _AND_ALSO.split(shown(cell)) if part]
    try:
        return [part_of_day(part) or _bounds(plain(part), unit) for part in parts] if len(parts) > 1 else []
    except UserError:
        return []


def parse_periods(cell: Cell, unit: Unit | None = None) -> list[Window]:
    """One or more, as in `7:00-12:00, 16:00-21:00`."""
    if not plain(cell):
        return []
    found = _several(cell, unit)
    return found if found and all(first != last for first, last in found) else [parse_window(cell, unit)]


def _in_part_of_day(window: Window, part: Window) -> Window:
    """In "evening 6-8", both times are past noon."""
    first, last = (t + 720 if t is not None and t < (part[0] or 0) - 300 else t for t in window)
    return first, last


def _is_one_time(text: str) -> bool:
    """After a date, `08:00:00-05:00` is a time in a zone, and `08:00-09:00` is a window."""
    return "-" not in text or bool(re.fullmatch(r"[\d:]{8}[\d.]*-\d\d:?\d\d", text))


def _bounds(text: str, unit: Unit | None) -> Window:
    if match := _AROUND.fullmatch(text):
        middle, margin = parse_time(match[1], unit), parse_duration(match[2])
        if middle is not None and margin is not None:
            return max(0.0, middle - margin), middle + margin
    date, rest = split_stamp(text)
    inner = rest if rest and date_readings(date) else _BETWEEN.sub("", text)
    ends = inner.split(" - ") if inner.count(" - ") == 1 else _TO.split(inner)
    if len(ends) == 2:
        first, last = (parse_time(end, unit) for end in ends)
        if first is None or last is None:
            return first, last
        first_half, last_half = ("".join(re.findall(r"\d ?([ap])", end)) for end in ends)
        if last_half == "p" and not first_half and first + 720 <= last:
            first += 720  # In "1-3 pm" both are afternoon; in "11-1 pm" only the last.
        elif (first_half and not last_half and last < first < last + 720) or (
            last_half == "a" and last < 60 <= first < 720
        ):
            last += 720  # As in "1pm-3". And whoever writes "9am-12am" means noon.
        return first, last
    if match := _FROM.fullmatch(text):
        return parse_time(match[1], unit), None
    if match := _UNTIL.fullmatch(text):
        return None, parse_time(match[1], unit)
    time = parse_time(text, unit)
    return time, time


def time_and_length(cell: Cell) -> tuple[float, float] | None:
    """`08:00 (30 min)` or `8.00 / 45`."""
    match = re.fullmatch(
        r"(\d\d?[:.]\d\d(?: ?[ap]m)?)[ ,;/(]+(\d+ ?[a-z']*)\.?\)?", attempt(plain, cell) or ""
    )
    time, length = (
        (attempt(parse_time, match[1]), attempt(parse_duration, match[2])) if match else (None, None)
    )
    return (time, length) if time is not None and length else None


def past_midnight(first: float | None, last: float | None) -> float | None:
    """`last`, on the next day if it is midnight, or early in the morning after an evening `first`."""
    if last == 0 or (first is not None and last is not None and first >= 17 * 60 and last <= first - 12 * 60):
        return last + DAY
    return last
