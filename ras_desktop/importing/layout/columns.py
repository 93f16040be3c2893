"""Decides what each column means: by its heading, and where that leaves doubt, by its cells."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from ras_desktop.day import Code
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.ambiguous import by_cells
from ras_desktop.importing.layout.guesses import (
    guessed_meaning,
    with_only_hours,
    with_only_length,
    with_only_time,
)
from ras_desktop.importing.layout.headers import (
    Recognition,
    is_numbered,
)
from ras_desktop.importing.layout.meanings import (
    TIMES,
    Meaning,
    TableKind,
    is_repeatable,
    labels,
    meaning_named,
)
from ras_desktop.importing.layout.occasions import occasion_of
from ras_desktop.importing.layout.tables import SAMPLE, ListTable, recognitions
from ras_desktop.importing.layout.time_columns import with_times_settled
from ras_desktop.importing.values import parse_time
from ras_desktop.importing.values.dates import date_readings
from ras_desktop.importing.values.text import attempt, key, shown

_HALVES: dict[str | None, tuple[Meaning, Meaning]] = {  # What two columns under one heading are.
    Meaning.WINDOW: (Meaning.EARLIEST, Meaning.LATEST),
    Meaning.TIME: (Meaning.FROM, Meaning.TO),
    Meaning.SHIFT: (Meaning.SHIFT_START, Meaning.SHIFT_END),
    Meaning.BREAK_WINDOW: (Meaning.BREAK_EARLIEST, Meaning.BREAK_LATEST),
}
_NOT_MIXED_UP = {
    Meaning.CLIENT,
    Meaning.DURATION,
    Meaning.LATITUDE,
    Meaning.LONGITUDE,
    Meaning.SPREAD,
    *TIMES,
}


def with_columns(table: ListTable, chosen: Mapping[int, str]) -> ListTable:
    """The table with the meanings that the planner has given."""
    columns = {column: meaning_named(meaning) for column, meaning in chosen.items()}
    declined = frozenset(column for column, meaning in columns.items() if meaning is Meaning.NOT_NEEDED)
    return replace(
        table, columns={c: m for c, m in columns.items() if c not in declined}, not_needed=declined
    )


def map_columns(table: ListTable, findings: Findings, carers: Collection[str] = ()) -> ListTable:
    """`carers` are the tags of the names on the sheet of carers."""
    kind, found = table.kind, recognitions(table, table.kind)
    # In "Second call" the first word is no unit.
    found = {
        c: each
        for c, each in found.items()
        if each.meaning is not Meaning.CALL or not occasion_of(table.headings[c])
    }
    found |= _under_wide_headings(table, found)
    unknown = {c: heading for c, heading in enumerate(table.headings) if c not in found}
    occasions = {c: occasion for c, heading in unknown.items() if (occasion := occasion_of(heading))}
    if len(occasions) > 1 and kind in (TableKind.VISITS, TableKind.CARERS):
        found |= dict.fromkeys(occasions, Recognition(Meaning.SLOT))
        if any(occasion.days for occasion in occasions.values()):
            found = {c: each for c, each in found.items() if each.meaning is not Meaning.DATE}
    for column in sorted(unknown.keys() - found.keys()):
        if (guessed := guessed_meaning(table, column, found, carers)).meaning:
            found[column] = guessed
    found = {c: replace(each, meaning=by_cells(table, c, found)) for c, each in found.items()}
    table = _with_one_day_periods_as_dates(_with_best_of_each(table, found, findings))
    if kind is TableKind.CARERS:
        return with_only_hours(table, findings)
    if not table.has(Meaning.DURATION, Meaning.SLOT) and kind is TableKind.VISITS:
        table = with_only_length(table, findings)
    table = with_times_settled(table, findings)
    return with_only_time(table, findings) if kind is TableKind.VISITS else table


def _under_wide_headings(table: ListTable, found: dict[int, Recognition]) -> dict[int, Recognition]:
    """A heading like "Time window" or "Address" may be merged over, or stand above, several columns."""
    parts: dict[int, Recognition] = {}
    for column, meaning in ((column, each.meaning) for column, each in found.items()):
        if table.headings[column + 1 : column + 2] != ("",):
            continue
        last = min(table.sheet.spans.get((table.header_row, column), column), len(table.headings) - 1)
        if meaning in _HALVES and all(table.mostly(c, parse_time) for c in (column, column + 1)):
            parts |= {column + step: Recognition(half) for step, half in enumerate(_HALVES[meaning])}
        elif meaning is Meaning.ADDRESS:
            parts |= dict.fromkeys(range(column + 1, last + 1), Recognition(Meaning.ADDRESS_2))
        elif meaning in (Meaning.CLIENT, Meaning.CARER) and last == column + 1:
            parts[last] = Recognition(Meaning.LAST_NAME)
    return parts


def _with_one_day_periods_as_dates(table: ListTable) -> ListTable:
    """A "Start date" is the visit's only date if it is the end date too, or has a time."""
    first, last = table.column(Meaning.PERIOD_START), table.column(Meaning.PERIOD_END)
    if first is None or table.has(Meaning.DATE, Meaning.SLOT, Meaning.WEEKS):
        return table
    if last is None:
        has_time = table.has(Meaning.START) or table.mostly(first, lambda cell: ":" in shown(cell))
        is_own = has_time and key(table.headings[first]).startswith("start")
    else:
        dates = ([attempt(date_readings, cell) for cell in table.cells(c, 20)] for c in (first, last))
        is_own = next(dates) == next(dates)
    if not is_own:
        return table
    columns = {**table.columns, first: Meaning.DATE}
    if last is not None:
        del columns[last]
        if table.mostly(last, lambda cell: ":" in shown(cell)) and not table.has(Meaning.END):
            columns[last] = Meaning.SHIFT_END if table.kind is TableKind.CARERS else Meaning.END
    return replace(table, columns=columns, not_needed=table.not_needed | ({last or first} - columns.keys()))


def _is_further(table: ListTable, column: int, other: int, meaning: str) -> bool:
    """Whether a column adds to another with its meaning. "Carer 2" does so, but "Carer ID" does not."""
    if meaning is Meaning.CURRENT_CARERS:
        titles = table.title(column), table.title(other)
        return titles[0] == titles[1] or any(map(is_numbered, titles))
    return is_repeatable(meaning, table.kind)


def _with_best_of_each(table: ListTable, found: dict[int, Recognition], findings: Findings) -> ListTable:
    columns: dict[int, str] = {}
    taken: dict[str, int] = {}
    outranked, names = set(), labels(table.kind)
    for column in sorted(found, key=lambda c: (not table.cells(c, 1), found[c].rank)):
        meaning, title = found[column].meaning, table.title(column)
        if meaning is None:
            continue
        if meaning not in taken or _is_further(table, column, taken[meaning], meaning):
            columns[column], taken[meaning] = meaning, column
            if found[column].guessed:
                message = (
                    f"“{title}” is not a known heading, and was taken as “{names.get(meaning, title)}”. "
                    "Check that, or rename the column."
                )
                findings.doubt(table.problem(Code.COLUMN_GUESSED, column, message))
            continue
        is_same = table.cells(column, SAMPLE) == table.cells(taken[meaning], SAMPLE)
        if is_same or found[taken[meaning]].rank < 0 <= found[column].rank:
            outranked.add(column)
        elif meaning in _NOT_MIXED_UP and table.cells(column, 1):
            outranked.add(column)
            message = (
                f"Both “{table.title(taken[meaning])}” and “{title}” could be the column "
                f"“{names.get(meaning, title)}”. The first was used. If that is wrong, rename or remove it."
            )
            findings.doubt(table.problem(Code.COLUMN_GUESSED, column, message))
    return replace(table, columns=columns, not_needed=frozenset(outranked))
