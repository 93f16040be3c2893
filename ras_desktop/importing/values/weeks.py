"""In which weeks something happens: by their numbers, odd or even, or every so many."""

import datetime
import re
from dataclasses import dataclass

from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.values.text import key, keys_of, plain, quoted

_WEEK = r"(?:weeks?|weken|wochen?|kalenderwochen?|wks?|kw|cw|w)"
_PARITY = re.compile(
    rf"\(?\b(?:(?:in|only|nur|alleen) )?(?:(odd|uneven|oneven|ungerade[nr]?)|even|gerade[nr]?)\b"
    rf"(?: {_WEEK}\b)?\)?",
    re.IGNORECASE,
)
_EVERY_WEEK = keys_of(
    "all both every everyweek weekly daily always alle beide altijd elkeweek wekelijks dagelijks immer "
    "jedewoche wöchentlich täglich"
)
_EVERY_OTHER = keys_of(
    "fortnightly everyotherweek alternateweeks everysecondweek omdeweek tweewekelijks 14tägig 14täglich "
    "vierzehntägig zweiwöchentlich alle14tage jedezweitewoche"
)
_EVERY_SO_MANY = re.compile(
    rf"(?:every|elke|om de|1x per|alle) (\d) {_WEEK}|(\d)[ -]?(?:weekly|wekelijks|wöchentlich)"
)


@dataclass(frozen=True)
class Weeks:
    numbers: frozenset[int] = frozenset(range(1, 54))  # As ISO 8601 counts them.
    every: int = 1  # Counted from the week in which the care began.

    def hold(self, date: datetime.date, began: datetime.date | None = None) -> bool:
        since = ((date - began).days + began.weekday()) // 7 if began else 0
        return date.isocalendar().week in self.numbers and since % self.every == 0


def split_parity(text: str) -> tuple[str, Weeks | None]:
    """`Mon` and the even weeks, for `Mon (even weeks)`."""
    if not (match := _PARITY.search(text)):
        return text, None
    rest = f"{text[: match.start()]} {text[match.end() :]}".strip(" ,;:-")
    return rest, Weeks(frozenset(range(1 if match[1] else 2, 54, 2)))


def parse_weeks(cell: Cell) -> Weeks | None:
    """`2`, `KW 2-5, 9`, `2027-W02`, `odd` or `every 3 weeks`. None is every week."""
    text = plain(cell)
    if not text or key(text) in _EVERY_WEEK:
        return None
    rest, parity = split_parity(text)
    if parity and not rest:
        return parity
    if key(text) in _EVERY_OTHER:
        return Weeks(every=2)
    if match := _EVERY_SO_MANY.fullmatch(text):
        return Weeks(every=int(match[1] or match[2]) or 1)
    text = re.sub(rf"20\d\d[-/ ]?|[-/ ]20\d\d|\b{_WEEK}\.? ?|(?<=\d){_WEEK}", "", text)
    numbers: set[int] = set()
    for part in re.split(r"[,;/+& ]+", re.sub(r" ?(-|t/m|to|bis) ?", "-", text).strip()):
        span = re.fullmatch(r"(\d\d?)(?:-(\d\d?))?", part)
        first, last = (int(span[1]), int(span[2] or span[1])) if span else (0, 0)
        if not (1 <= first <= 53 and 1 <= last <= 53):
            raise UserError(f"{quoted(cell)} does not say in which weeks. Type their numbers, odd or even.")
        numbers |= {(first - 1 + step) % 53 + 1 for step in range((last - first) % 53 + 1)}
    return Weeks(frozenset(numbers))


def week_in(title: str, near: datetime.date) -> datetime.date | None:
    """The Monday of the week that a title names by its number."""
    match = re.search(rf"\b{_WEEK}\.? ?(\d\d?)\b(?![-./]\d\d?[-./])", title.casefold()[:200])
    year = re.search(r"\b20\d\d\b", title)
    return (
        monday_of(int(match[1]), datetime.date(int(year[0]), 7, 1) if year else near, bool(year))
        if match
        else None
    )


def monday_of(number: int, near: datetime.date, same_year: bool = False) -> datetime.date | None:
    """Of the nearest week with this number."""
    years = [near.year] if same_year else range(near.year - 1, near.year + 2)
    fitting = (year for year in years if 1 <= number <= datetime.date(year, 12, 28).isocalendar().week)
    mondays = (datetime.date.fromisocalendar(year, number, 1) for year in fitting)
    return min(mondays, key=lambda monday: abs(monday - near), default=None)
