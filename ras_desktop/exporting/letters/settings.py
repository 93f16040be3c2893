"""The office's details, logo and wording, as kept from day to day."""

import base64
import binascii
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from ras_desktop.exporting.letters.language import LANGUAGES, Language, language
from ras_desktop.exporting.letters.stationery import STATIONERY, Stationery
from ras_desktop.storage.store import Store

TYPE_SIZES = (12, 14, 16, 18)

_STORE = Store("letters")
_CHOICES = {"language_code": LANGUAGES, "paper": tuple(STATIONERY), "type_size": TYPE_SIZES}
_WORDING = "wording/"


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
