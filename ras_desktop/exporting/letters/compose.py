"""Puts a letter's content into words. The PDF, the printer, the preview and Word start from the result."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ras_desktop.day import Place, Week
from ras_desktop.exporting.letters.contents import Appointment, DayContent, LetterContent
from ras_desktop.exporting.letters.template import WEEK_VISIT, WordingLine, read_wording
from ras_desktop.exporting.paragraph import Paragraph
from ras_desktop.exporting.settings import LetterSettings
from ras_desktop.exporting.stationery import Box
from ras_desktop.exporting.text import clean, clean_line, embedded

INDENT = 8.0  # Millimetres.

_ADDRESS_SIZE = 12
_SMALLEST_SIZE = 7
_MOST_LINES = 6
_BLANK_LINE = 0.8  # For an empty line, in ems.


@dataclass(frozen=True)
class Letter:
    client_key: str
    client: str
    address: tuple[Paragraph, ...]
    body: tuple[Paragraph, ...]


class Composer:
    """Raises `UserError` on creation if the wording has a fault."""

    def __init__(self, week: Week, settings: LetterSettings) -> None:
        self.settings = settings
        self._wording = read_wording(settings, len(week.planned) > 1)
        self._office = week.days[0].day.settings.office
        self._values = {
            "office": _inline(settings.office_name),
            "phone": _inline(settings.phone),
            "email": _inline(settings.email),
        }

    def letterhead(self) -> list[Paragraph]:
        settings = self.settings
        typed = ", ".join(filter(None, map(clean_line, clean(settings.office_address).split("\n"))))
        phone = clean_line(settings.phone) and settings.language.phrases["phone"].format(phone=settings.phone)
        details = (typed or self._office.text, phone, settings.email)
        paragraphs = [Paragraph(clean_line(settings.office_name), 16, bold=True)]
        paragraphs += [Paragraph(clean_line(detail), 12) for detail in details]
        return [paragraph for paragraph in paragraphs if paragraph.text]

    def letter(self, content: LetterContent) -> Letter:
        language, dates = self.settings.language, [day.date for day in content.days]
        values = self._values | {
            "client": _inline(content.client),
            "address": _inline(content.place.text),
            "date": language.period(dates),
            "when": language.when(dates),
        }
        body: list[Paragraph] = []
        blank = False
        for line in self._wording["change" if content.replaces_a_letter else "letter"]:
            blank = blank or line.after_blank
            is_visits = line.names == ["visits"]
            if added := self._visits(content, values) if is_visits else self._filled([line], values):
                body += self._spaced(added) if blank and body else added
                blank = False
        lines = (clean_line(content.client), *self._address_lines(content.place))
        address = tuple(Paragraph(line, _ADDRESS_SIZE) for line in lines if line)
        return Letter(content.client_key, lines[0], address, _kept_together(body))

    def _visits(self, content: LetterContent, values: dict[str, str]) -> list[Paragraph]:
        """A block for each visit or, in a letter for several days, for each day that has any."""
        language, blocks = self.settings.language, []
        for day in content.days:
            own = values | {"date": language.period([day.date]), "when": language.when([day.date])}
            if len(content.days) == 1:
                blocks += [_indented(block) for block in self._day(day, own, in_a_week=False)]
            elif lines := [line for block in self._day(day, own, in_a_week=True) for line in block]:
                title = Paragraph(language.day(day.date, day.index), self.settings.type_size, bold=True)
                blocks.append([title, *_indented(lines)])
        return [paragraph for block in (*blocks[:1], *map(self._spaced, blocks[1:])) for paragraph in block]

    def _day(self, day: DayContent, values: dict[str, str], in_a_week: bool) -> list[list[Paragraph]]:
        size, part = self.settings.type_size, WEEK_VISIT if in_a_week else "visit"
        blocks = [self._visit(visit, part, values) for visit in day.appointments]
        for headline, detail in day.missing_visits(self.settings.language):
            first = Paragraph(headline, size, bold=True) if in_a_week else self._paragraph(headline, True)
            blocks.append([first, Paragraph(detail, size)])
        return blocks

    def _visit(self, visit: Appointment, part: str, values: dict[str, str]) -> list[Paragraph]:
        language, size = self.settings.language, self.settings.type_size
        own = dict(zip(("time", "from", "to"), visit.times(language, self.settings.least_range), strict=True))
        own["carer"] = language.together([_inline(name) for name in visit.carers])
        news = [Paragraph(visit.news(language), size, bold=True)] if visit.change else []
        remarks = (Paragraph(text, size) for text in visit.remarks(language))
        return [*self._filled(self._wording[part], values | own), *news, *remarks]

    def _filled(self, lines: Sequence[WordingLine], values: dict[str, str]) -> list[Paragraph]:
        paragraphs: list[Paragraph] = []
        for line in lines:
            if text := line.filled(values):
                added = [self._paragraph(text, line.heading)]
                paragraphs += self._spaced(added) if line.after_blank and paragraphs else added
        return paragraphs

    def _paragraph(self, text: str, heading: bool) -> Paragraph:
        return Paragraph(text, self.settings.type_size + 2 * heading, bold=heading)

    def _spaced(self, block: list[Paragraph]) -> list[Paragraph]:
        return [replace(block[0], space_before=_BLANK_LINE * self.settings.type_size), *block[1:]]

    def _address_lines(self, place: Place) -> list[str]:
        # A list with one address column has "street, postcode town" in it.
        street = [place.address] if place.postcode or place.town else _split_at_commas(place.address)
        pattern = self.settings.language.formats["town"]
        if re.match(r"[A-Za-z]{1,2}\d", place.postcode):  # British, Irish and Canadian ones come last.
            pattern = "{town}\n{postcode}"
        town = pattern.format(postcode=place.postcode, town=place.town)
        return [clean_line(line) for line in clean("\n".join([*street, town])).split("\n")]


def fitted(
    paragraphs: Sequence[Paragraph], box: Box, height: Callable[[Sequence[Paragraph], float], float]
) -> list[Paragraph]:
    """Makes the type smaller until it fits the box, and only then shortens the longest line.

    `height` gives the millimetres that paragraphs take at a width.
    """
    result = list(paragraphs)
    if len(result) > _MOST_LINES:
        middle = slice(1, 2 - _MOST_LINES)
        result[middle] = [replace(result[1], text=", ".join(p.text for p in result[middle]))]
    while height(result, box.width) > box.height:
        if max(paragraph.size for paragraph in result) > _SMALLEST_SIZE:
            result = [replace(p, size=max(_SMALLEST_SIZE, p.size - 1)) for p in result]
        else:
            longest = max(result, key=lambda paragraph: len(paragraph.text))
            result[result.index(longest)] = replace(
                longest, text=longest.text[: len(longest.text) * 4 // 5] + "…"
            )
    return result


def _indented(block: list[Paragraph]) -> list[Paragraph]:
    return [replace(paragraph, indented=True) for paragraph in block]


def _kept_together(body: list[Paragraph]) -> tuple[Paragraph, ...]:
    """A page ends at an empty line if it can, so that a time is never parted from its range."""
    following = [*(not paragraph.space_before for paragraph in body[1:]), False]
    return tuple(replace(p, keep_with_next=keep) for p, keep in zip(body, following, strict=True))


def _split_at_commas(address: str) -> list[str]:
    """A house number stays with its street: "Via Roma, 12" and "12, rue Haute"."""
    lines: list[str] = []
    for part in address.split(","):
        number = r"\s*\d{1,4}\s?\w?\s*"
        lacks_number = bool(lines) and not re.search(r"\d", lines[-1])
        if (lacks_number and re.fullmatch(number, part)) or (lines and re.fullmatch(number, lines[-1])):
            lines[-1] += f",{part}"
        else:
            lines.append(part)
    return lines


def _inline(text: str) -> str:
    return embedded(clean_line(text))
