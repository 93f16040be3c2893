"""The day or the week that stands in a title above the headings, or in the sheet's name."""

import datetime
import re
from typing import NamedTuple

from ras_desktop.day import Code, Problem, Severity
from ras_desktop.importing.cells import cell_name
from ras_desktop.importing.dating.days import date_order, order_remedies
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.tables import ListTable
from ras_desktop.importing.values.dates import AmbiguousDate, dates_in, parse_date
from ras_desktop.importing.values.text import shown
from ras_desktop.importing.values.weeks import week_in

# What follows one of these is when the file was made.
_MADE = re.compile(
    r"\b(?:printed|print date|exported|export date|generated|created|run (?:on|date)|updated|as (?:of|at)"
    r"|version"
    r"|afgedrukt|afdrukdatum|geëxporteerd|aangemaakt|bijgewerkt|(?:aus)?gedruckt|druckdatum|erstellt"
    r"|exportiert"
    r"|stand)\b.*",
    re.IGNORECASE,
)
_OF_A_WEEK = re.compile(r"\b(?:week|w/c|wc|woche|kw)|wochen", re.IGNORECASE)
_ENDING = re.compile(r"\bending\b|\bw/e\b", re.IGNORECASE)


class Titled(NamedTuple):
    day: datetime.date | None = None
    week_from: datetime.date | None = None


def read_title(table: ListTable, day_first: bool | None, findings: Findings) -> Titled:
    sheet = table.sheet
    above = [(row, cells) for row, cells in sheet.rows.items() if row < table.header_row]
    titles = [(cell_name(row, 0), " ".join(filter(None, map(shown, cells[:30])))) for row, cells in above]
    for cell, whole in (*titles, ("", sheet.name)):
        text = _MADE.sub("", whole)
        found = dates_in(text)
        try:
            order = date_order(found, text) if day_first is None else day_first
            dates = sorted({date for each in found if (date := parse_date(each, order))})
        except AmbiguousDate as error:
            problem = Problem(str(error), Severity.WARNING, sheet.name, cell, code=Code.DATE_UNCLEAR)
            findings.add(problem, *order_remedies())
            continue
        if dates and _ENDING.search(text):
            return Titled(week_from=dates[-1] - datetime.timedelta(6))
        if len(dates) == 1 and not _OF_A_WEEK.search(text):
            return Titled(day=dates[0])
        if first := (dates[0] if dates else week_in(text, datetime.date.today())):
            return Titled(week_from=first)
    return Titled()
