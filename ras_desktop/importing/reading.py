"""From a file to a day and its problems."""

import datetime
import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ras_desktop.day import Day, Problem, Severity, Source
from ras_desktop.day.visit import DEFAULT_SPREAD_SHARE
from ras_desktop.day.words import counted, listed
from ras_desktop.errors import UserError
from ras_desktop.importing import days, memory
from ras_desktop.importing.cells import Book, Cell, Sheet
from ras_desktop.importing.choices import NO_HEADINGS, Choices, Remedy
from ras_desktop.importing.columns import map_columns
from ras_desktop.importing.coverage import report_lacking, report_unused
from ras_desktop.importing.fields import NAMES, PLACES
from ras_desktop.importing.files.opening import book_from_bytes, book_from_text, open_book
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.headers import Kind
from ras_desktop.importing.office import complete_day, without_office_row
from ras_desktop.importing.past import read_past
from ras_desktop.importing.register import find_register, with_registered_places
from ras_desktop.importing.settings import read_settings
from ras_desktop.importing.sheets import find_roles
from ras_desktop.importing.skipping import without_skipped_rows
from ras_desktop.importing.tables import Table, table_at
from ras_desktop.importing.units import with_units
from ras_desktop.importing.visits import read_visits
from ras_desktop.task import Task

MAX_VISITS = 20_000  # Rows of one day.
_PREVIEW_ROWS = 200


@dataclass(frozen=True, eq=False)
class Reading:
    """What a list says. `day` holds what could be read; `problems` names all that could not, errors first."""

    day: Day
    problems: tuple[Problem, ...]
    book: Book = field(repr=False)
    choices: Choices
    table: Table = field(repr=False)  # Of the visits.
    days: Mapping[
        str, int
    ]  # The number of visits on each of the list's days. A key will do as `Choices.day`.
    needs_day: bool
    lacking: tuple[str, ...]  # What is needed, but has no column.
    unsure: bool  # A column was taken for something that the planner should confirm.
    remedies: Mapping[Problem, tuple[Remedy, ...]] = field(repr=False)
    can_leave_out: bool  # Whether a day remains, without errors, if the rows with errors are left out.

    @property
    def needs_columns(self) -> bool:
        return bool(self.lacking)

    @property
    def has_errors(self) -> bool:
        return any(problem.severity is Severity.ERROR for problem in self.problems)


def read_list(path: Path | str, choices: Choices | None = None, task: Task | None = None) -> Reading:
    """Raises `UserError` if the file cannot be opened at all."""
    choices, task = choices or Choices(), task or Task()
    return _Reader(open_book(Path(path), choices.encoding, task), choices, task).read()


def read_pasted(text: str, task: Task | None = None) -> Reading:
    return _Reader(book_from_text(text, "Pasted list", task), Choices(), task or Task()).read()


def read_again(reading: Reading, choices: Choices, task: Task | None = None) -> Reading:
    """The same cells with other choices. The file is not opened again."""
    task = task or Task()
    return _Reader(_decoded(reading, choices, task), choices, task).read()


def _decoded(reading: Reading, choices: Choices, task: Task) -> Book:
    book = reading.book
    if choices.encoding == reading.choices.encoding or book.text is None:
        return book
    return book_from_bytes(book.text, book.name, choices.encoding, task)


def preview(reading: Reading, choices: Choices) -> Reading:
    """A quick reading of the top of each sheet, for the chosen day or else the first."""
    book = _decoded(reading, choices, Task())
    tops = (dict(itertools.islice(sheet.rows.items(), _PREVIEW_ROWS)) for sheet in book.sheets)
    sheets = (replace(sheet, rows=top) for sheet, top in zip(book.sheets, tops, strict=True))
    book = replace(book, sheets=tuple(sheets))
    first = _Reader(book, choices, Task()).read()
    if not (first.needs_day and first.days):
        return first
    return _Reader(book, replace(choices, day=next(iter(first.days))), Task()).read()


def remember_layout(reading: Reading) -> None:
    """Keeps the planner's answers about columns, units and dates for the next list with these headings."""
    choices, name = reading.choices, reading.table.layout
    if name and (choices.columns is not None or choices.units or choices.day_first is not None):
        known = memory.remembered_layouts().get(name, memory.Layout())
        layout = memory.Layout(
            known.columns if choices.columns is None else tuple(choices.columns.items()),
            tuple({**(dict(known.units) if choices.columns is None else {}), **choices.units}.items()),
            known.day_first if choices.day_first is None else choices.day_first,
        )
        memory.store_layout(name, layout)


class _Reader:
    def __init__(self, book: Book, choices: Choices, task: Task) -> None:
        self._book, self._asked, self._choices, self._task = book, choices, choices, task
        self._findings = Findings()
        self._layouts = memory.remembered_layouts()
        sheets = [sheet.with_fixes(choices.fixes) for sheet in book.sheets]
        if choices.sheet is not None and choices.sheet not in (names := [sheet.name for sheet in sheets]):
            raise UserError(
                f"{book.name} has no sheet “{choices.sheet}”. Its sheets are {listed(names, 20)}."
            )
        self._roles = find_roles(sheets, choices.sheet, self._layouts)
        lists = [table for table in self._roles.lists if choices.sheet in (None, table.sheet.name)]
        self._table = lists[0] if lists else Table(Sheet(choices.sheet or book.name), NO_HEADINGS, (), ())
        self._days: dict[days.When, int] = {}
        self._needs_day = False
        self._lacking: tuple[str, ...] = ()

    def read(self) -> Reading:
        findings = self._findings
        for problem in self._book.problems:
            findings.add(problem)
        day = replace(self._day() or Day(), name=self._book.name)
        problems = findings.problems(self._asked.leave_out_errors)
        errors = [problem for problem in problems if problem.severity is Severity.ERROR]
        if not day.visits and not errors:
            errors = [
                Problem(
                    "There are no visits to plan. Fill in a row for each, under the headings.",
                    sheet=self._table.sheet.name,
                )
            ]
            problems = (*errors, *problems)
        failed = {problem.visit_id for problem in errors}
        return Reading(
            day=day,
            problems=problems,
            book=self._book,
            choices=self._asked,
            table=self._table,
            days={days.label(when): self._days[when] for when in days.in_order(self._days)},
            needs_day=self._needs_day,
            lacking=self._lacking,
            unsure=findings.unsure,
            remedies=findings.remedies,
            can_leave_out=findings.of_rows.issuperset(errors) and any(v.id not in failed for v in day.visits),
        )

    def _day(self) -> Day | None:
        roles, findings = self._roles, self._findings
        given = read_settings(roles.settings, self._choices.day_first, findings) if roles.settings else {}
        when = self._choose_sheet(given.get("date"))
        if self._needs_day or not self._table.sheet.rows:
            return None
        captions = self._find_columns()
        learned = self._learned()
        others = [table for table in roles.lists if table.sheet is not self._table.sheet]
        register = None if self._table.has(*PLACES) else find_register(others)
        has_places, has_past = bool(register or roles.travel), bool(learned.history.clients)
        self._lacking = report_lacking(self._table, has_places, has_past, findings)
        if self._lacking:
            return None
        self._table, office = without_office_row(self._table, findings)
        if not office.is_empty:
            given.setdefault("office", office)
        entries = days.entries(self._table, captions, self._choices.day_first, findings)
        if when is None:
            self._days = days.count_visits(entries)
            when = self._choose_day(given.get("date"))
        if self._needs_day:
            return None
        entries = [
            entry for entry in entries if when is None or not entry.days or days.falls_on(when, entry.days)
        ]
        if len(entries) > MAX_VISITS:
            raise UserError(
                f"{self._book.name} is too large: it has more than {MAX_VISITS:,} visits on one day. Split "
                "it by team."
            )
        visits = read_visits(self._table, entries, learned.history, findings, self._task)
        if register:
            visits = with_registered_places(visits, register, findings)
        day = complete_day(visits, roles, given, when, self._choices, findings, self._task)
        day = learned.history.applied_to(day, learned.durations)
        _note_sources(day, findings)
        return day

    def _choose_sheet(self, stated: datetime.date | None) -> days.When | None:
        """Returns the day, if choosing the sheet has settled it."""
        if self._choices.sheet is not None:
            return None
        if by_day := self._roles.by_day(self._choices.day_first):
            self._days = {when: len(table.rows) for when, table in by_day.items()}
            when = self._choose_day(stated)
            if when is not None:
                self._table = by_day.get(when) or next(
                    t for d, t in by_day.items() if days.falls_on(when, [d])
                )
            return when
        name = self._table.sheet.name
        # Columns that the planner has confirmed settle the doubt, unless another sheet has the same.
        own = self._table.layout
        others = (t for t in self._roles.rivals if own not in self._layouts or t.layout == own)
        if rivals := [table.sheet.name for table in others if table.sheet.name != name]:
            message = (
                f"Only the sheet {name} was read, but {listed(rivals)} may hold visits too. Check that it "
                "is the right one."
            )
            self._findings.doubt(Problem(message, Severity.WARNING, name))
        elif unused := [t.sheet.name for t in self._roles.lists[1:] if t.sheet.name != "Help"]:
            self._findings.note(f"The visits come from the sheet {name}, not from {listed(unused)}.")
        return None

    def _choose_day(self, stated: datetime.date | None) -> days.When | None:
        offered, wanted = days.in_order(self._days), self._choices.day
        if wanted is None and stated and len(offered) > 1 and days.falls_on(stated, offered):
            wanted = stated
            self._findings.note(
                f"The list has several days. The one in its settings was read: {days.label(stated)}."
            )
        try:
            if wanted is not None:
                return days.choose(wanted, offered, self._choices.day_first)
            if len(offered) > 1:
                names = listed([days.label(when) for when in offered], 31)
                raise UserError(f"The list holds several days: {names}. Choose the day to plan.")
        except UserError as error:
            self._findings.add(Problem(str(error), sheet=self._table.sheet.name))
            self._needs_day = True
            return None
        if offered and stated and not days.falls_on(stated, offered):
            message = (
                f"The settings say {days.label(stated)}, but the visits are on {days.label(offered[0])}, "
                "which was taken."
            )
            self._findings.add(Problem(message, Severity.WARNING))
        return offered[0] if offered else stated

    def _find_columns(self) -> dict[int, Cell]:
        """Completes the table. Returns its captions that name a day."""
        table, findings, choices = self._table, self._findings, self._choices
        if choices.header_row is not None:
            table = table_at(table.sheet, choices.header_row, Kind.VISITS)
        if (known := self._layouts.get(table.layout)) and choices.columns is None:
            day_first = known.day_first if choices.day_first is None else choices.day_first
            units = {**dict(known.units), **choices.units}
            choices = self._choices = replace(
                choices, columns=dict(known.columns) or None, units=units, day_first=day_first
            )
            findings.note("The columns were read as you chose for an earlier list with these headings.")
        if choices.columns is None:
            table = map_columns(table, Kind.VISITS, findings)
        else:
            table = replace(table, columns=choices.columns)
        captions = days.captions(table)
        if table.has(*NAMES):
            titles = [row for row in table.sheet.rows if row < table.header_row and row not in captions]
            for row in titles:
                findings.tally("Skipped above the headings: {rows}.", table.sheet.name, row)
            table = with_units(
                without_skipped_rows(table, findings, frozenset(captions)), choices.units, findings
            )
            report_unused(table, findings, chosen=choices.columns is not None)
        self._table = table
        return captions

    def _learned(self) -> memory.Learned:
        if self._choices.history is None:
            return memory.remembered_past()
        past = read_past(self._choices.history, self._task)
        for problem in past.problems:
            self._findings.add(Problem(f"Past visits, {problem}", problem.severity))
        return memory.Learned(past.history)


def _note_sources(day: Day, findings: Findings) -> None:
    if assumed := sum(visit.spread_source is Source.ASSUMED for visit in day.visits):
        findings.note(
            f"No spread is given for {counted(assumed, 'visit')}: {DEFAULT_SPREAD_SHARE:.0%} of the "
            "duration is assumed."
        )
    durations = sum(visit.duration_source is Source.LEARNED for visit in day.visits)
    spreads = sum(visit.spread_source is Source.LEARNED for visit in day.visits)
    if durations or spreads:
        findings.note(
            f"Learned from past visits: {counted(durations, 'duration')} and {counted(spreads, 'spread')}."
        )
