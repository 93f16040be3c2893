"""Reads a list of past visits: for each a client, and its start and end or its minutes."""

import statistics
from dataclasses import dataclass, replace
from pathlib import Path

from ras_desktop.day import Problem, Severity
from ras_desktop.errors import UserError
from ras_desktop.importing.columns import map_columns
from ras_desktop.importing.fields import NAMES, Field
from ras_desktop.importing.files.opening import open_book
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.headers import Kind, recognise
from ras_desktop.importing.learning import ClientPast, History, Lengths, id_tag, name_tag, part_of_day_at
from ras_desktop.importing.rows import Row
from ras_desktop.importing.skipping import without_skipped_rows
from ras_desktop.importing.tables import Table, find_table
from ras_desktop.importing.units import with_units
from ras_desktop.importing.visit_times import period
from ras_desktop.importing.visits import client_of, is_cancelled
from ras_desktop.task import Task

_LONGEST = 12 * 60
_FAR_OUT = 5  # Times a client's median: the carer forgot to clock out.


@dataclass(frozen=True)
class Past:
    history: History
    problems: tuple[Problem, ...]  # Of rows that were left out; never errors.


def read_past(path: Path, task: Task | None = None) -> Past:
    task, findings = task or Task(), Findings()
    book = open_book(path, task=task)
    minutes: dict[tuple[str, str], dict[str, list[tuple[float, Row]]]] = {}
    for sheet in book.sheets:
        own = Findings()
        table = map_columns(find_table(sheet, Kind.PAST), Kind.PAST, own)
        if sheet.hidden or not table.has(*NAMES) or not table.has(Field.DURATION, Field.START):
            continue
        table = with_units(
            without_skipped_rows(_with_best_lengths(table), findings, frozenset()), {}, findings
        )
        for count, index in enumerate(table.rows):
            task.check()
            task.report(count / len(table.rows), "Learning from past visits")
            row = Row(table, index, findings)
            if visit := _past_visit(row):
                client, client_id = client_of(row), row.text(Field.CLIENT_ID)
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
    return Past(History(clients), (*book.problems, *problems))


def _with_best_lengths(table: Table) -> Table:
    """A plain "Duration" beside a start and an end is often the planned one, so the two times go first."""
    duration, start = table.column(Field.DURATION), table.column(Field.START)
    if duration is None or start is None or not table.has(Field.END):
        return table
    if recognise(table.headings[duration], Kind.PAST).rank < 0:
        return table
    return replace(
        table, columns={column: field for column, field in table.columns.items() if column != duration}
    )


def _past_visit(row: Row) -> tuple[str, float] | None:
    """The part of the day and the minutes."""
    if is_cancelled(row):
        row.tally("Left out as cancelled: {rows}.")
        return None
    (start, end), length = period(row), row.minutes(Field.DURATION)
    if length is None and start is not None and end is not None:
        length = end - start
    if row.failed:
        return None
    if not client_of(row) or length is None or not 0 < length <= _LONGEST:
        row.tally("Left out, with no client or no length between 1 minute and 12 hours: {rows}.", warn=True)
        return None
    return part_of_day_at(start), length


def _believable(visits: list[tuple[float, Row]]) -> list[float]:
    most = _FAR_OUT * statistics.median(length for length, _ in visits)
    for length, row in visits:
        if length > most:
            row.tally(f"Left out, as over {_FAR_OUT} times the client's usual length: {{rows}}.", warn=True)
    return [length for length, _ in visits if length <= most]
