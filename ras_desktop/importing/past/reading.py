"""Reads a list of past visits: for each a client, and its start and end or its minutes."""

import statistics
from dataclasses import dataclass, replace
from pathlib import Path

from ras_desktop.day import Code, Problem, Severity
from ras_desktop.errors import UserError
from ras_desktop.importing.files.opening import open_book
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.columns import map_columns
from ras_desktop.importing.layout.headers import recognise
from ras_desktop.importing.layout.meanings import NAMES, Meaning, TableKind
from ras_desktop.importing.layout.skipping import without_skipped_rows
from ras_desktop.importing.layout.tables import ListTable, find_table
from ras_desktop.importing.layout.units import with_units
from ras_desktop.importing.past.learning import ClientPast, History, Lengths, id_tag, name_tag, part_of_day_at
from ras_desktop.importing.records.people import is_off
from ras_desktop.importing.records.rows import ListRow
from ras_desktop.importing.records.visit_times import period
from ras_desktop.importing.records.visits import client_of
from ras_desktop.task import Task

_LONGEST = 12 * 60
_FAR_OUT = 5  # Times a client's median: the carer forgot to clock out.


@dataclass(frozen=True)
class PastVisits:
    history: History
    problems: tuple[Problem, ...]  # Of rows that were left out; never errors.


def read_past(path: Path, task: Task | None = None) -> PastVisits:
    task, findings = task or Task(), Findings()
    book = open_book(path, task=task)
    minutes: dict[tuple[str, str], dict[str, list[tuple[float, ListRow]]]] = {}
    for sheet in book.sheets:
        own = Findings()
        table = map_columns(find_table(sheet, TableKind.PAST), own)
        if sheet.hidden or not table.has(*NAMES) or not table.has(Meaning.DURATION, Meaning.START):
            continue
        table = with_units(
            without_skipped_rows(_with_best_lengths(table), findings, frozenset()), {}, findings
        )
        for count, index in enumerate(table.rows):
            task.check()
            task.report(count / len(table.rows), "Learning from past visits")
            row = ListRow(table, index, findings)
            if visit := _past_visit(row):
                client, client_id = client_of(row), row.text(Meaning.CLIENT_ID)
                tags = (id_tag(client_id) if client_id else name_tag(client), name_tag(client))
                minutes.setdefault(tags, {}).setdefault(visit[0], []).append((visit[1], row))
    clients = {
        tag: ClientPast(name, {part: Lengths.of(_believable(visits)) for part, visits in parts.items()})
        for (tag, name), parts in minutes.items()
    }
    problems = findings.problems(leave_out=True)
    if errors := [problem for problem in problems if problem.severity is Severity.ERROR]:
        raise UserError(f"{path.name}, {errors[0]}")
    if not clients:
        raise UserError(
            f"{path.name} holds no past visits that can be read. It needs a column Client, and either the "
            "columns Actual start and Actual end, or a column Minutes."
        )
    return PastVisits(History(clients), (*book.problems, *problems))


def _with_best_lengths(table: ListTable) -> ListTable:
    """A plain "Duration" beside a start and an end is often the planned one, so the two times go first."""
    duration, start = table.column(Meaning.DURATION), table.column(Meaning.START)
    if duration is None or start is None or not table.has(Meaning.END):
        return table
    if recognise(table.headings[duration], TableKind.PAST).rank < 0:
        return table
    return replace(
        table, columns={column: field for column, field in table.columns.items() if column != duration}
    )


def _past_visit(row: ListRow) -> tuple[str, float] | None:
    """The part of the day and the minutes."""
    if is_off(row) is not None:
        row.tally(Code.ROW_OFF, "Left out as cancelled: {rows}.")
        return None
    (start, end), length = period(row), row.minutes(Meaning.DURATION)
    if length is None and start is not None and end is not None:
        length = end - start
    if row.failed:
        return None
    if not client_of(row) or length is None or not 0 < length <= _LONGEST:
        row.tally(
            Code.ROW_LEFT_OUT,
            "Left out, with no client or no length between 1 minute and 12 hours: {rows}.",
            warn=True,
        )
        return None
    return part_of_day_at(start), length


def _believable(visits: list[tuple[float, ListRow]]) -> list[float]:
    most = _FAR_OUT * statistics.median(length for length, _ in visits)
    for length, row in visits:
        if length > most:
            row.tally(
                Code.ROW_LEFT_OUT,
                f"Left out, as over {_FAR_OUT} times the client's usual length: {{rows}}.",
                warn=True,
            )
    return [length for length, _ in visits if length <= most]
