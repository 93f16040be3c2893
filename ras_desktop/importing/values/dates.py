"""Dates and weekdays, in English, Dutch and German."""

import datetime
import re

from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.values.text import attempt, key, keys_of, plain, quoted, shown

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
EXCEL_EPOCH = datetime.datetime(1899, 12, 30)


def _numbered(*spellings: str) -> dict[str, int]:
    return {key(word): number for number, words in enumerate(spellings) for word in words.split()}


_WEEKDAYS = _numbered(
    "monday mondays mon mo maandag ma montag montags",
    "tuesday tuesdays tues tue tu dinsdag di dienstag dienstags",
    "wednesday wednesdays wed we woensdag wo woe mittwoch mittwochs mi",
    "thursday thursdays thurs thur thu th donderdag do donnerstag donnerstags",
    "friday fridays fri fr vrijdag vr vrij freitag freitags",
    "saturday saturdays sat sa zaterdag za samstag samstags sonnabend",
    "sunday sundays sun su zondag zo sonntag sonntags so",
)
_MONTHS = _numbered(
    "january jan januari januar jänner",
    "february feb februari februar",
    "march mar maart mrt märz mrz",
    "april apr",
    "may mei mai",
    "june jun juni",
    "july jul juli",
    "august aug augustus",
    "september sep sept",
    "october oct oktober okt",
    "november nov",
    "december dec dezember dez",
)
_GROUPS = {
    key(word): frozenset(days)
    for days, words in {
        range(7): "daily everyday dagelijks elkedag täglich tgl jedentag",
        range(5): "weekdays werkdagen doordeweeks werktags wochentags",
        range(5, 7): "weekend weekends wochenende",
    }.items()
    for word in words.split()
}
_TIME_AT_END = re.compile(r"(?:t|,? )(\d{1,2}:\d\d.*|(?<=\d{4} )\d{1,2}\.\d\d(?: ?u[hu]r)?)$")
_DATE_IN_TEXT = re.compile(
    r"(?:[^\W\d]+[.,]? (?:den |the )?)?(?:\d{1,4}[-./]\d\d?[-./]\d{2,4}"
    r"|\d\d?(?:st|nd|rd|th|\.)?[ -](?:of )?[^\W\d]{3,9}\.?,?[ -]\d{4}"
    r"|[^\W\d]{3,9}\.? \d\d?(?:st|nd|rd|th)?,? \d{4})"
)
_NO_END = keys_of("ongoing open indefinite tbc doorlopend onbepaald heden unbefristet laufend offen")
_SERIALS = range(20_000, 80_000)  # 1954 to 2119.


class AmbiguousDate(UserError):
    """Day and month could be either way round."""


def weekday_of(word: str) -> int | None:
    """0 for Monday."""
    return _WEEKDAYS.get(key(word))


def date_label(date: datetime.date) -> str:
    return f"{WEEKDAYS[date.weekday()]} {date.isoformat()}"


def split_stamp(text: str) -> tuple[str, str]:
    """The date and the time in plain text that holds both. Otherwise the text, and nothing."""
    match = _TIME_AT_END.search(text)
    if match and len(re.findall(r"\d+|[a-z]{3,}", text[: match.start()])) >= 3:
        return text[: match.start()], match[1]
    return text, ""


def date_readings(cell: Cell) -> dict[bool | None, datetime.date]:
    """The dates that a cell can mean, by whether the day comes first. The key is None if that is no issue."""
    if isinstance(cell, datetime.datetime):
        return {None: cell.date()} if cell.year > 1904 else {}
    if isinstance(cell, datetime.date):
        return {None: cell}
    text = split_stamp(plain(cell))[0]
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) and int(text[:5]) in _SERIALS:
        return {None: EXCEL_EPOCH.date() + datetime.timedelta(int(text[:5]))}
    if re.fullmatch(r"(19|20)\d{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    if ":" in text:
        return {}
    tokens = re.findall(
        r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|\b(of|the|den)\b|[年月日]", " ", text)
    )
    weekday = weekday_of(tokens[0]) if tokens else None
    found = _from_tokens(tokens if weekday is None else tokens[1:])
    if len(found) > 1 and ("." in text or found[True] == found[False]):
        # No country that writes dates with points puts the month first.
        return {None: found[True]}
    on_weekday = {order: date for order, date in found.items() if date.weekday() == weekday}
    return on_weekday or found


def _from_tokens(tokens: list[str]) -> dict[bool | None, datetime.date]:
    numbers = [token for token in tokens if token.isdecimal()]
    words = [token for token in tokens if not token.isdecimal()]
    orders: dict[bool | None, tuple[str, str | int, str]] = {}
    if len(numbers) == 2 and len(words) == 1 and key(words[0]) in _MONTHS:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        orders = {None: (year, _MONTHS[key(words[0])] + 1, day)}
    elif len(numbers) == 3 and not words:
        a, b, c = numbers
        orders = {None: (a, b, c)} if len(a) == 4 else {True: (c, b, a), False: (c, a, b)}
    found = {}
    for order, (year, month, day) in orders.items():
        try:
            date = datetime.date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
        except (ValueError, OverflowError):
            continue
        if 1905 <= date.year < 2200:
            found[order] = date
    return found


def parse_date(cell: Cell, day_first: bool | None = None) -> datetime.date | None:
    if not plain(cell):
        return None
    found = date_readings(cell)
    if not found:
        raise UserError(f"{quoted(cell)} is not a date. Type one like 2027-01-31.")
    if len(found) == 1:
        return next(iter(found.values()))
    if day_first is None:
        raise AmbiguousDate(
            f"The date {quoted(cell)} is ambiguous: it can mean {found[True].day} {found[True]:%B} or "
            f"{found[False].day} {found[False]:%B}. Write it as {found[True]} or {found[False]}."
        )
    return found[day_first]


def is_open_end(cell: Cell) -> bool:
    """What stands for the end of a period that has none."""
    return key(text := shown(cell)) in _NO_END or "9999" in text or "2999" in text


def dates_in(text: str) -> list[str]:
    """What reads as a date in a sentence, such as a title. A weekday before it stays with it."""
    found = (match[0] for match in _DATE_IN_TEXT.finditer(text[:200].replace("_", " ")))
    texts = (text if attempt(date_readings, text) else text.partition(" ")[2] for text in found)
    return [text for text in texts if attempt(date_readings, text)]


def parse_weekdays(cell: Cell) -> frozenset[int] | None:
    """The weekdays in `Monday`, `ma, wo, vr`, `Mo-Fr` or `daily`."""
    if not (text := plain(cell)):
        return None
    if key(text) in _GROUPS:
        return _GROUPS[key(text)]
    days: set[int] = set()
    text = re.sub(r"\.? ?(-|\bt/m\b|\bto\b|\bbis\b|\btot en met\b) ?", "-", text)
    for part in re.split(r"(?:[ ,;/+&.|]|\b(?:and|en|und)\b)+", text.strip(" .,;")):
        ends = [day for word in part.split("-") if (day := weekday_of(word)) is not None]
        if key(part) in _GROUPS:
            days |= _GROUPS[key(part)]
        elif len(ends) != part.count("-") + 1:
            raise UserError(f"{quoted(cell)} is not a date or weekday. Type one like 2027-01-31 or Monday.")
        elif len(ends) == 2:
            days |= {(ends[0] + step) % 7 for step in range((ends[1] - ends[0]) % 7 + 1)}
        else:
            days |= set(ends)
    return frozenset(days)
