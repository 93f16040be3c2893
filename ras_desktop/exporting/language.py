"""The supplied wordings, each with its own way of writing dates and times, whatever the PC's settings."""

import datetime
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import Any

from ras_desktop.day import Plan, TravelSource, length_of_time
from ras_desktop.day.fields import declarations
from ras_desktop.shipped import RESOURCES

LANGUAGES = ("en", "en-US", "nl", "de")


@dataclass(frozen=True)
class Language:
    """The content of one file in resources/letters."""

    name: str
    tag: str  # Tells Word which spelling to check.
    weekdays: list[str]
    months: list[str]
    formats: dict[str, str]
    phrases: dict[str, str]
    templates: dict[str, str]
    sheet: dict[str, str]
    headings: dict[str, str]
    workbook: dict[str, str]
    comparison: dict[str, str]
    fields: dict[str, dict[str, str]]
    rules: dict[str, str]

    def date(self, date: datetime.date | None, pattern: str = "date") -> str:
        if date is None:
            return self.phrases["no_date"]
        names = {"weekday": self.weekdays[date.weekday()], "month": self.months[date.month - 1]}
        return self.formats[pattern].format(day=date.day, year=date.year, **names)

    def day(self, date: datetime.date | None, index: int) -> str:
        """One day among those of a week."""
        text = self.date(date, "day") if date else self.phrases["nth_day"].format(number=index + 1)
        return text[0].upper() + text[1:]

    def period(self, dates: Iterable[datetime.date | None]) -> str:
        """One date, or the first to the last."""
        known = sorted(set(filter(None, dates)))
        if len(known) < 2:
            return self.date(next(iter(known), None))
        first = self.date(known[0], "day" if known[0].year == known[-1].year else "date")
        return self.phrases["period"].format(first=first, last=self.date(known[-1]))

    def when(self, dates: Sequence[datetime.date | None]) -> str:
        """The period with the word that leads it in a sentence."""
        phrase = self.phrases["in_period" if len(set(filter(None, dates))) > 1 else "on_date"]
        return phrase.format(date=self.period(dates), period=self.period(dates))

    def time(self, minutes: float) -> str:
        days, rest = divmod(max(0, round(minutes)), 24 * 60)
        hour, minute = divmod(rest, 60)
        pattern = self.formats.get("noon" if rest == 12 * 60 else "time", self.formats["time"])
        text = pattern.format(
            hour=hour, hour12=hour % 12 or 12, minute=minute, half="am" if hour < 12 else "pm"
        )
        return self.phrases["after_midnight"].format(time=text) if days else text

    def together(self, names: Sequence[str]) -> str:
        return f" {self.phrases['and']} ".join(names)

    def length(self, minutes: float) -> str:
        return length_of_time(minutes).replace("h", self.sheet["hours"])

    def number(self, value: float) -> str:
        return f"{value:.1f}".replace(".", self.formats["decimal"])

    def visits(self, count: int) -> str:
        return self.sheet["one_visit" if count == 1 else "visits"].format(count=count)

    def heading_of(self, record: type, name: str) -> str:
        """Of a declared field. One that has no translation yet keeps its English heading."""
        return self.fields.get(record.__name__, {}).get(name) or declarations(record)[name].heading

    def choice(self, value: StrEnum) -> str:
        return self.fields.get(type(value).__name__, {}).get(value, value.value)

    def travel_label(self, plans: Iterable[Plan]) -> str:
        """Where the travel times come from, or nothing if nobody travels."""
        used = {source for plan in plans for source in plan.travel_sources}
        pattern = self.sheet["partly"] if len(used) > 1 else "{source}"
        sources = ", ".join(pattern.format(source=self.sheet[s]) for s in TravelSource if s in used)
        return sources and self.sheet["travel_source"].format(sources=sources)


@cache
def language(code: str) -> Language:
    return Language(**_read(code))


def _read(code: str) -> dict[str, Any]:
    """A regional file, such as en-US, holds only what differs from its language."""
    own = tomllib.loads((RESOURCES / "letters" / f"{code}.toml").read_text(encoding="utf-8"))
    base = _read(code.partition("-")[0]) if "-" in code else {}
    return base | {key: base.get(key, {}) | v if isinstance(v, dict) else v for key, v in own.items()}
