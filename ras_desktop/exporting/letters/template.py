"""Reads the planner's wording: plain lines with {placeholders}, where "# " starts a heading."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass

from ras_desktop.errors import UserError
from ras_desktop.exporting.settings import LetterSettings
from ras_desktop.exporting.text import clean

_EVERYWHERE = {
    "client": "The client's name",
    "date": "The date of the visits, or the first to the last",
    "when": "The same, with “on” or “from” before it",
    "address": "The client's address",
    "office": "The office's name",
    "phone": "The office's telephone number",
    "email": "The office's e-mail address",
}
_IN_A_LETTER = {"visits": "All of the client's visits", **_EVERYWHERE}
_IN_A_VISIT = {
    "time": "The appointment time",
    "from": "The start of the likely range",
    "to": "The end of the likely range",
    "carer": "The carer's name, or both names",
    **_EVERYWHERE,
}
_PLACEHOLDER = re.compile(r"\{\{([^{}]*)\}\}|\{([^{}]*)\}")
_LONGEST_TEMPLATE = 10_000


@dataclass(frozen=True)
class WordingPart:
    title: str
    placeholders: Mapping[str, str]
    needed: str  # Without it a client would not learn the times, though they count as promised.


WEEK_VISIT = "week_visit"
PARTS = {
    "letter": WordingPart("Letter", _IN_A_LETTER, "visits"),
    "change": WordingPart("Letter about a change", _IN_A_LETTER, "visits"),
    "visit": WordingPart("Each visit", _IN_A_VISIT, "time"),
    WEEK_VISIT: WordingPart("Each visit in a week", _IN_A_VISIT, "time"),
}


@dataclass(frozen=True)
class WordingLine:
    text: str
    heading: bool
    after_blank: bool

    @property
    def names(self) -> list[str]:
        return [_name(match) for match in _PLACEHOLDER.finditer(self.text)]

    def filled(self, values: Mapping[str, str]) -> str:
        """Empty if all its placeholders are. Values are put in once and never read, so they stay as typed."""
        names = self.names
        if names and not any(values[name] for name in names):
            return ""
        return _PLACEHOLDER.sub(lambda match: values[_name(match)], self.text)


def read_wording(settings: LetterSettings, for_a_week: bool) -> dict[str, list[WordingLine]]:
    """The lines of each part. Raises `UserError` with every fault in them."""
    parts = [part for part in PARTS if for_a_week or part != WEEK_VISIT]
    faults = [fault for part in parts for fault in faults_in(settings.template(part), part)]
    if faults:
        raise UserError("\n".join(["The wording of the letters must be put right first.", *faults]))
    return {part: list(_lines(settings.template(part)).values()) for part in parts}


def faults_in(template: str, part_name: str) -> list[str]:
    part = PARTS[part_name]
    if len(template) > _LONGEST_TEMPLATE:
        return [f"“{part.title}” is longer than {_LONGEST_TEMPLATE:,} characters. Shorten it."]
    lines = _lines(template)
    faults = []
    for number, line in lines.items():
        found = [
            _unknown(m, part) for m in _PLACEHOLDER.finditer(line.text) if _name(m) not in part.placeholders
        ]
        if re.search("[{}]", _PLACEHOLDER.sub("", line.text)):
            found.append("a brace has no partner. Write a placeholder like {client}, or remove the brace.")
        if part.needed == "visits" and "visits" in line.names and not _PLACEHOLDER.fullmatch(line.text):
            found.append("{visits} needs a line of its own.")
        faults += [f"“{part.title}”, line {number}: {fault}" for fault in found]
    if not any(part.needed in line.names for line in lines.values()):
        faults.append(
            f"“{part.title}” needs {{{part.needed}}}, or clients are not told when the carer comes."
        )
    return faults


def _lines(template: str) -> dict[int, WordingLine]:
    """By line number."""
    lines, after_blank = {}, False
    for number, typed in enumerate(clean(template).replace("\t", "    ").split("\n"), 1):
        if typed.strip():
            lines[number] = WordingLine(typed.removeprefix("# ").strip(), typed.startswith("# "), after_blank)
        after_blank = not typed.strip()
    return lines


def _name(match: re.Match[str]) -> str:
    return (match[1] or match[2] or "").strip().lower()


def _unknown(match: re.Match[str], part: WordingPart) -> str:
    name = _name(match)
    for other in PARTS.values():
        if name in other.placeholders:
            return f"{match[0]} cannot be used here. It belongs in “{other.title}”."
    if close := difflib.get_close_matches(name, part.placeholders, n=1):
        return f"{match[0]} is not a placeholder. Did you mean {{{close[0]}}}?"
    return f"{match[0]} is not a placeholder. Use {', '.join(f'{{{known}}}' for known in part.placeholders)}."
