"""Reports the columns that are needed but missing, and those that are there but not used."""

import datetime
import re

from ras_desktop.day import Severity
from ras_desktop.day.words import listed
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.choices import NO_HEADINGS
from ras_desktop.importing.days import slot_of
from ras_desktop.importing.fields import NAMES, PLACES, Field
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.headers import is_about_others, recognise, word_list
from ras_desktop.importing.tables import SAMPLE, Table
from ras_desktop.importing.values import (
    parse_text,
    parse_window,
)
from ras_desktop.importing.values.dates import date_readings, weekday_of
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import attempt, key, shown

_NOT_OF_CARE = re.compile("name|naam|language|taal|sprache|contact|kontakt", re.IGNORECASE)


def report_lacking(table: Table, has_places: bool, has_past: bool, findings: Findings) -> tuple[str, ...]:
    """Returns what is missing. Other sheets may stand in for places, and past visits for durations."""
    has_lengths = has_past or table.has(Field.DURATION, Field.SLOT) or _gives_lengths(table)
    needs = (
        (table.has(*NAMES), "the client", "Put the heading Client above the names"),
        (has_lengths, "the duration", "Put the heading Duration (min) above the lengths of the visits"),
        (
            has_places or table.has(*PLACES, Field.LONGITUDE),
            "the place",
            "Add Address, or Latitude and Longitude",
        ),
        (table.has(Field.LATITUDE) >= table.has(Field.LONGITUDE), "the latitude", "Name it Latitude"),
        (table.has(Field.LONGITUDE) >= table.has(Field.LATITUDE), "the longitude", "Name it Longitude"),
    )
    lacking = {what: remedy for found, what, remedy in needs if not found}
    messages = [f"No column was found for {what}. {remedy}." for what, remedy in lacking.items()]
    if table.header_row == NO_HEADINGS and not table.columns:
        messages = [
            "No row of headings was found. A list of visits needs the columns Client, Address and Duration "
            "(min)."
        ]
    for message in messages:
        findings.add(table.problem(min(table.columns, default=0), message, Severity.ERROR))
    return tuple(lacking)


def _gives_lengths(table: Table) -> bool:
    start = table.column(Field.START)
    if start is None or table.has(Field.END):
        return start is not None
    return any(len(set(attempt(parse_window, cell) or ())) > 1 for cell in table.cells(start, 20))


def report_unused(table: Table, findings: Findings, chosen: bool) -> None:
    """Says which columns play no part, and unless they were `chosen`, warns of any that seem to matter."""
    unused = [c for c in range(len(table.headings)) if c not in table.columns and table.cells(c, 1)]
    if unused:
        titles = listed([f"“{table.title(column)}”" for column in unused], 12)
        findings.note(f"Not used for planning, but kept for the export: {titles}.")
    first_name = table.column(Field.FIRST_NAME)
    if first_name is not None and not chosen and not table.has(Field.CLIENT, Field.LAST_NAME):
        message = (
            "Only the clients' first names were found. Put the heading Last name above their last names."
        )
        findings.doubt(table.problem(first_name, message))
    for column in unused:
        title = table.title(column)
        if recognise(title).field is Field.CARER:
            message = f"“{title}” does not decide who goes. To favour these carers, name it Preferred carer."
            findings.add(table.problem(column, message, Severity.NOTE))
        elif chosen:
            continue
        elif _may_matter(title):
            message = (
                f"“{title}” may matter for the plan, but is not used. The template shows how to give it."
            )
            findings.doubt(table.problem(column, message))
        elif is_about_others(title):
            continue
        elif not table.has(Field.DATE, Field.SLOT) and _holds_days(table, column):
            message = (
                f"“{title}” holds several days, but all rows were read as one. If they are not, name it Date."
            )
            findings.doubt(table.problem(column, message))
        elif table.mostly(column, _is_window if _has_window(table) else _is_time):
            message = (
                f"“{title}” holds times that are not used. To use them, name it Earliest, Latest or Time "
                "window."
            )
            findings.doubt(table.problem(column, message))


def _may_matter(title: str) -> bool:
    is_telling = any(word in key(title) for word in word_list("telling")) and not _NOT_OF_CARE.search(title)
    return is_telling or (len(title) > 2 and weekday_of(title) is not None)


def _is_window(cell: Cell) -> bool:
    return ":" in parse_text(cell) and len(set(parse_window(cell))) > 1


def _has_window(table: Table) -> bool:
    return table.has(Field.WINDOW) or (table.has(Field.EARLIEST) and table.has(Field.LATEST))


def _is_time(cell: Cell) -> bool:
    text = parse_text(cell)
    looks_so = ":" in text or re.fullmatch(r"\d\d?\.(00|15|30|45)", text) or not readings(text)
    return bool(looks_so) and any(parse_window(cell))


def _holds_days(table: Table, column: int) -> bool:
    cells = table.cells(column, SAMPLE)
    if table.mostly(column, lambda cell: (slot := slot_of(shown(cell))) and slot.days):
        dates = {min(found.values()) for cell in cells if (found := attempt(date_readings, cell))}
        return len(set(cells)) > 1 and (not dates or max(dates) - min(dates) < datetime.timedelta(330))
    return False
