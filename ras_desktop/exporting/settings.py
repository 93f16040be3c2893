"""The office's details, wording and choices for all that goes out, as kept from day to day."""

import base64
import binascii
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from ras_desktop.exporting.language import LANGUAGES, Language, language
from ras_desktop.exporting.stationery import STATIONERY, Stationery
from ras_desktop.storage.store import Store

TYPE_SIZES = (12, 14, 16, 18)
LEAST_RANGES = (5, 10, 15, 20, 30, 45, 60, 90, 120)

_WORDING = "wording/"
_CHOICES: dict[str, tuple[object, ...]] = {
    "language_code": LANGUAGES,
    "paper": tuple(STATIONERY),
    "type_size": TYPE_SIZES,
    "least_range": LEAST_RANGES,
}


def _with_wording_for_weeks(entries: dict[str, Any]) -> dict[str, Any]:
    """A planner who reworded the visits, say to leave out the carer, wants that in a week's letter too."""
    own = {code: entries.get(f"{_WORDING}{code}/visit") for code in LANGUAGES}
    return entries | {f"{_WORDING}{code}/week_visit": text for code, text in own.items() if text}


_STORE = Store("letters", upgrades=(_with_wording_for_weeks,))


@dataclass(frozen=True)
class LetterSettings:
    language_code: str = "en"
    paper: str = "a4"
    type_size: int = 14
    office_name: str = ""
    office_address: str = ""  # Empty: the day's office address.
    phone: str = ""
    email: str = ""
    logo: bytes = b""  # A PNG picture.
    wording: Mapping[str, str] = field(default_factory=dict)  # Edited templates, by "<language>/<part>".
    least_range: int = 20  # Minutes. The spreads are assumed, so a narrower promise would be false precision.
    sheet_columns: tuple[str, ...] = ("Notes",)  # The headings of the columns that carers' papers show.
    daily_sheets: bool = True  # Whether a rota is followed by a route sheet for each day.
    time_zone: str = ""  # Of calendars, such as Europe/London. Empty: the PC's.

    @property
    def language(self) -> Language:
        return language(self.language_code)

    @property
    def stationery(self) -> Stationery:
        return STATIONERY[self.paper]

    def template(self, part: str) -> str:
        return self.wording.get(f"{self.language_code}/{part}", self.language.templates[part])


def stored_settings() -> LetterSettings:
    """An entry that is missing or makes no sense has its default."""
    entries = _STORE.read()
    values: dict[str, Any] = {}
    for name, default in _entries(LetterSettings()).items():
        value = entries.get(name)
        if isinstance(value, list):
            value = tuple(text for text in value if isinstance(text, str))
        if type(value) is type(default) and value in _CHOICES.get(name, (value,)):
            values[name] = value
    try:
        values["logo"] = base64.b64decode(values.get("logo", "").encode(errors="replace"), validate=True)
    except binascii.Error:
        del values["logo"]
    wording = {
        name.removeprefix(_WORDING): text
        for name, text in entries.items()
        if name.startswith(_WORDING) and isinstance(text, str)
    }
    return LetterSettings(**values, wording=wording)


def store_settings(settings: LetterSettings, before: LetterSettings) -> None:
    """Writes only what differs from `before`, so that what another window changed meanwhile stays."""
    new, old = _entries(settings), _entries(before)
    if changes := {name: new.get(name) for name in old | new if new.get(name) != old.get(name)}:
        _STORE.update(changes)


def _entries(settings: LetterSettings) -> dict[str, Any]:
    entries = {entry.name: getattr(settings, entry.name) for entry in fields(settings)}
    entries["logo"] = base64.b64encode(settings.logo).decode()
    wording = entries.pop("wording")
    return entries | {_WORDING + name: text for name, text in wording.items()}
