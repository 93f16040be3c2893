"""Reports the columns that are needed but missing, and those that are there but not used."""

import re
from collections.abc import Collection
from dataclasses import replace

from ras_desktop.day import Code, Severity
from ras_desktop.day.words import listed
from ras_desktop.importing.choices import NO_HEADINGS, YES, Question
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.contents import Content, content_of
from ras_desktop.importing.layout.headers import recognise, word_list
from ras_desktop.importing.layout.meanings import NAMES, PLACES, Meaning, TableKind
from ras_desktop.importing.layout.occasions import occasion_of
from ras_desktop.importing.layout.tables import ListTable
from ras_desktop.importing.values.text import key, words_in

_MONEY = re.compile(r"[£€$]|\b(eur|gbp|usd|chf)\b", re.IGNORECASE)
_WHOLE_WORD_UP_TO = 6  # Letters. A longer word also counts as part of another.
_HEADINGS_FOR = {
    TableKind.VISITS: {
        Content.CARERS: "Current carer, Preferred carer or Excluded carer",
        Content.TIMES: "Earliest, Latest, Time window or Current time",
        Content.DATES: "Date, Start date or End date",
        Content.WEEKDAYS: "Days",
        Content.YES_OR_NO: "Active, Cancelled or Two carers",
        Content.AMOUNTS: "Duration (min), Min gap (min) or Week",
        Content.WORDS: "Status, Call, Skill or At home",
    },
    TableKind.CARERS: {
        Content.TIMES: "Shift, Shift start, Shift end or Break",
        Content.DATES: "Date, Away from or Away until",
        Content.WEEKDAYS: "Days",
        Content.YES_OR_NO: "Available or Absent",
        Content.AMOUNTS: "Max hours, Weekly hours or Break (min)",
        Content.WORDS: "Status, Skills, Transport or Avoids",
    },
}


def report_lacking(table: ListTable, has_places: bool, findings: Findings) -> tuple[str, ...]:
    """Returns what is missing. Other sheets may stand in for places."""
    needs = (
        (table.has(*NAMES), "the client", "Put the heading Client above the names"),
        (
            has_places or table.has(*PLACES, Meaning.LONGITUDE),
            "the place",
            "Add Address, or Latitude and Longitude",
        ),
        (table.has(Meaning.LATITUDE) >= table.has(Meaning.LONGITUDE), "the latitude", "Name it Latitude"),
        (table.has(Meaning.LONGITUDE) >= table.has(Meaning.LATITUDE), "the longitude", "Name it Longitude"),
    )
    lacking = {what: remedy for found, what, remedy in needs if not found}
    messages = [f"No column was found for {what}. {remedy}." for what, remedy in lacking.items()]
    if table.header_row == NO_HEADINGS and not table.columns:
        messages = ["No row of headings was found. A list of visits needs the columns Client and Address."]
    for message in messages:
        findings.add(
            table.problem(Code.COLUMN_MISSING, min(table.columns, default=0), message, Severity.ERROR)
        )
    if table.has(Meaning.FIRST_NAME) and not table.has(Meaning.CLIENT, Meaning.LAST_NAME):
        message = (
            "Only the clients' first names were found. Put the heading Last name above their last names."
        )
        findings.add(table.problem(Code.COLUMN_MISSING, table.columns_of[Meaning.FIRST_NAME][0], message))
    return tuple(lacking)


def _says(title: str, name: str) -> bool:
    words, whole = {form for word in words_in(title) for form in (word, word.removesuffix("s"))}, key(title)
    return any(word in words if len(word) <= _WHOLE_WORD_UP_TO else word in whole for word in word_list(name))


def _matter(table: ListTable, column: int, carers: Collection[str]) -> tuple[bool, Content | None]:
    """Whether a column looks as if it bears on the plan, and what it holds."""
    title, content = table.title(column), content_of(table, column, carers)
    if content is Content.CARERS or occasion_of(title):
        return True, content
    is_telling = any(word in key(title) for word in word_list("telling"))
    if (
        _MONEY.search(title)
        or _says(title, "harmless")
        or (_says(title, "labels") and not is_telling and content is not Content.WORDS)
    ):
        return False, content
    if recognise(title.removeprefix("Client "), TableKind.CARERS).meaning == "gender":
        return False, content  # The client's own.
    is_clocked = recognise(title, TableKind.PAST).rank < 0 or _says(title, "clocked")
    if is_clocked and table.has(Meaning.START, Meaning.EARLIEST, Meaning.WINDOW, Meaning.SHIFT_START):
        return False, content
    return is_telling or content is not None, content


def _unused(table: ListTable) -> list[int]:
    return [c for c in range(len(table.headings)) if c not in table.columns and table.cells(c, 1)]


def with_unused_reported(table: ListTable, findings: Findings, carers: Collection[str] = ()) -> ListTable:
    """Says which columns play no part, and warns of those that look as if they should."""
    doubted, quiet = set(), []
    for column in _unused(table):
        matters, content = (False, None) if column in table.not_needed else _matter(table, column, carers)
        if not matters:
            quiet.append(f"“{table.title(column)}”")
            continue
        doubted.add(column)
        message = (
            f"“{table.title(column)}” {f'holds {content}' if content else 'may matter'}, but is not used"
        )
        message += f"{_standing_in(table, content)}."
        if content in (headings := _HEADINGS_FOR[table.kind]):
            message += (
                f" If it is {headings[content]}, give it that heading. Otherwise the plan takes no account "
                "of it."
            )
        else:
            message += " The plan takes no account of it."
        findings.doubt(table.problem(Code.COLUMN_UNUSED, column, message))
    if quiet and table.kind is TableKind.VISITS:
        findings.note(
            Code.COLUMN_UNUSED, f"Not used for planning, but kept for the export: {listed(quiet, 12)}."
        )
    elif quiet:
        findings.note(Code.COLUMN_UNUSED, f"Not used from the sheet {table.sheet.name}: {listed(quiet, 12)}.")
    return replace(table, doubted=frozenset(doubted))


def _standing_in(table: ListTable, content: Content | None) -> str:
    """The default that takes the place of such a column."""
    if content is Content.TIMES and table.kind is TableKind.CARERS:
        if not table.has(Meaning.SHIFT, Meaning.SLOT, Meaning.SHIFT_START):
            return ", so shifts start at the standard time"
        return "" if table.has(Meaning.SHIFT, Meaning.SLOT, Meaning.SHIFT_END) else ", so shifts have no end"
    if content is Content.TIMES:
        has_times = table.has(Meaning.EARLIEST, Meaning.LATEST, Meaning.WINDOW, Meaning.START, Meaning.SLOT)
        return "" if has_times else ", so visits may be at any time"
    if content in (Content.DATES, Content.WEEKDAYS) and not table.has(Meaning.DATE, Meaning.SLOT):
        return ", so all rows count on every day"
    return ""


def report_aside(table: ListTable, findings: Findings, carers: Collection[str], is_used: bool) -> None:
    """For a sheet other than the visits and the carers: one question for all on it that may matter."""
    found = {column: _matter(table, column, carers) for column in _unused(table)}
    if not (columns := [column for column, (matters, _) in found.items() if matters]):
        return
    titles, name = listed([f"“{table.title(column)}”" for column in columns]), table.sheet.name
    cause = f"The sheet {name} {'has columns that are not used' if is_used else 'is not used'}"
    cause += f", though {titles} may matter."
    question = Question(about=("sheet", table.layout), text=cause, options=((YES, "Not needed"),))
    if not findings.ask(question):
        message = f"{cause} The plan takes account only of what the visits, carers and duties say."
        findings.add(table.problem(Code.SHEET_UNUSED, columns[0], message))
