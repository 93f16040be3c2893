"""The supplied wordings, each with its own way of writing dates and times, whatever the PC's settings."""

import datetime
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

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

    def date(self, date: datetime.date | None) -> str:
        if date is None:
            return self.phrases["no_date"]
        names = {"weekday": self.weekdays[date.weekday()], "month": self.months[date.month - 1]}
        return self.formats["date"].format(day=date.day, year=date.year, **names)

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


@cache
def language(code: str) -> Language:
    return Language(**_read(code))


def _read(code: str) -> dict[str, Any]:
    """A regional file, such as en-US, holds only what differs from its language."""
    own = tomllib.loads((RESOURCES / "letters" / f"{code}.toml").read_text(encoding="utf-8"))
    base = _read(code.partition("-")[0]) if "-" in code else {}
    return base | {key: base.get(key, {}) | v if isinstance(v, dict) else v for key, v in own.items()}
