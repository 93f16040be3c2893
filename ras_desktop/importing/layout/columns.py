"""Decides what each column means: by its heading, and where that leaves doubt, by its cells."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from ras_desktop.day import Code
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.contents import holds_carers, holds_statuses, is_clock_time, is_period
from ras_desktop.importing.layout.headers import (
    Recognition,
    guess,
    is_about_others,
    is_break,
    is_duty,
    unit_in,
)
from ras_desktop.importing.layout.meanings import (
    NAMES,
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
from ras_desktop.importing.values import Unit, parse_duration, parse_longitude, parse_point, parse_time
from ras_desktop.importing.values.dates import date_readings, is_open_end
from ras_desktop.importing.values.durations import UNIT_WORDS
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import attempt, key, name_key, shown, words_in
from ras_desktop.importing.values.words import gender_in, parse_crew, tick

_CODE = re.compile(r"[A-Z]{0,3}-?\d+")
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
_OPENING = (Meaning.FROM, Meaning.START, Meaning.EARLIEST, Meaning.SHIFT_START)
_CLOSING = (Meaning.TO, Meaning.END, Meaning.LATEST, Meaning.SHIFT_END)
_OF_DATES = (Meaning.PERIOD_START, Meaning.PERIOD_END, Meaning.AWAY_FROM, Meaning.AWAY_UNTIL)
_BY_CELLS_ALONE = 9000  # The rank of a column whose heading says nothing.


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
    for column in unknown.keys() - found.keys():
        if (guessed := _guess(table, column, found, carers)).meaning:
            found[column] = guessed
    found = {c: replace(each, meaning=_by_cells(table, c, found)) for c, each in found.items()}
    table = _with_one_day_periods_as_dates(_with_best_of_each(table, found, findings))
    if kind is TableKind.CARERS:
        return table
    if not table.has(Meaning.DURATION, Meaning.SLOT) and kind is TableKind.VISITS:
        table = _with_only_length(table, findings)
    table = with_times_settled(table, findings)
    return _with_only_time(table, findings) if kind is TableKind.VISITS else table


def _guess(
    table: ListTable, column: int, found: Mapping[int, Recognition], carers: Collection[str]
) -> Recognition:
    heading, taken = table.headings[column], {each.meaning for each in found.values()}
    if table.kind is TableKind.CARERS and is_duty(heading) and table.mostly(column, is_period):
        return Recognition(Meaning.BREAK if is_break(heading) else Meaning.DUTY_TIMES)
    if table.kind is TableKind.VISITS and heading and (guessed := guess(heading)).meaning:
        return guessed
    if holds_statuses(table, column):
        return Recognition(Meaning.STATUS, _BY_CELLS_ALONE, guessed=True)
    if table.kind is TableKind.VISITS and Meaning.CARER not in taken and holds_carers(table, column, carers):
        return Recognition(Meaning.CURRENT_CARERS, _BY_CELLS_ALONE, guessed=True)
    return Recognition()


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


def _by_cells(table: ListTable, column: int, found: dict[int, Recognition]) -> str | None:
    meaning, heading = found[column].meaning, table.headings[column]
    if meaning in (Meaning.DATE, Meaning.WEEKS) and (
        unit_in(heading) or {"per", "pro"} & set(words_in(heading))
    ):
        return None  # "Hours per week".
    if meaning in (*_OPENING, *_CLOSING, Meaning.TIME, Meaning.WINDOW) and table.mostly(column, _is_date):
        if meaning in (Meaning.TIME, Meaning.WINDOW):
            return Meaning.DATE if meaning is Meaning.TIME else None
        return Meaning.PERIOD_START if meaning in _OPENING else Meaning.PERIOD_END
    if (
        meaning in _OF_DATES
        and table.cells(column, 1)
        and not table.mostly(column, lambda cell: is_open_end(cell) or date_readings(cell))
    ):
        return (
            Meaning.CANCELLED
            if meaning is Meaning.PERIOD_END and table.mostly(column, _is_yes_or_no)
            else None
        )
    if meaning is Meaning.WEEKS and not re.search("w", heading.casefold()):
        # Under "Frequency", a 2 is no week's number.
        return (
            meaning
            if table.mostly(column, lambda cell: not shown(cell)[:1].isdigit() or "wöch" in shown(cell))
            else None
        )
    if meaning is Meaning.DATE and "tag" in heading.casefold():
        # In English, a tag is a label.
        return (
            meaning if table.mostly(column, lambda c: date_readings(c) or occasion_of(shown(c)[:2])) else None
        )
    if table.kind is TableKind.CARERS:
        is_amount = meaning is Meaning.SHIFT and table.mostly(column, lambda cell: readings(shown(cell)))
        if meaning is Meaning.AVAILABLE and table.mostly(column, is_period):
            return Meaning.SHIFT
        return None if is_amount else meaning
    return _of_visits_by_cells(table, column, found)


def _of_visits_by_cells(table: ListTable, column: int, found: dict[int, Recognition]) -> str | None:
    meaning, meanings = found[column].meaning, {each.meaning for each in found.values()}
    if meaning is Meaning.LOCATION:
        if table.mostly(column, parse_point):
            return Meaning.POINT
        return None if Meaning.ADDRESS in meanings else Meaning.ADDRESS
    if meaning in (Meaning.LATITUDE, Meaning.LONGITUDE) and key(table.headings[column])[:1] in "xy":
        # Metres on a national grid are of no use, and no fault where there is an address.
        return meaning if Meaning.ADDRESS not in meanings or table.mostly(column, parse_longitude) else None
    if meaning is Meaning.DURATION and _is_hours_part(table, column, found):
        return Meaning.HOURS
    if meaning is Meaning.UNIT:
        return meaning if table.mostly(column, lambda cell: unit_in(shown(cell))) else None
    if meaning is Meaning.LENGTH:
        if Meaning.LATITUDE in meanings and Meaning.LONGITUDE not in meanings:
            return Meaning.LONGITUDE
        return None if Meaning.DURATION in meanings else Meaning.DURATION
    if meaning in (Meaning.CARER, Meaning.PREFERRED) and table.mostly(
        column, lambda c: len(shown(c)) > 1 and gender_in(shown(c))
    ):
        return Meaning.CARER_GENDER
    if meaning is Meaning.CARER:
        if table.mostly(column, parse_crew) and Meaning.CARERS_NEEDED not in meanings:
            return Meaning.CARERS_NEEDED
        return Meaning.DOUBLE if table.mostly(column, _is_yes_or_no) else Meaning.CURRENT_CARERS
    if meaning is Meaning.NUMBER:
        return _kind_of_number(table, column, found)
    if meaning is Meaning.CLIENT and table.mostly(column, lambda cell: _CODE.fullmatch(shown(cell))):
        names = (Meaning.CLIENT, Meaning.LAST_NAME)
        others = any(each.meaning in names for c, each in found.items() if c != column)
        return Meaning.CLIENT_ID if others else meaning
    if meaning is Meaning.TIME and Meaning.DURATION not in meanings and _holds_lengths(table, column):
        return Meaning.DURATION
    return meaning


def _is_yes_or_no(cell: Cell) -> bool:
    return tick(cell) is not None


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


def _is_hours_part(table: ListTable, column: int, found: dict[int, Recognition]) -> bool:
    """Whether "Hours" and "Minutes" are two parts of one duration, and not the same figure twice."""
    bare = {UNIT_WORDS.get(key(table.headings[c])): c for c in found}
    if bare.get(Unit.HOURS) != column or Unit.MINUTES not in bare:
        return False
    hours, minutes = ([_amount(x) for x in table.cells(c, SAMPLE)] for c in (column, bare[Unit.MINUTES]))
    return all(number % 1 == 0 for number in hours) and max(minutes, default=0) < 60


def _amount(cell: Cell) -> float:
    return next(iter(readings(shown(cell))), 0.0)


def _is_date(cell: Cell) -> bool:
    """A date without a time."""
    return (is_open_end(cell) and len(shown(cell)) > 4) or (
        bool(date_readings(cell)) and attempt(parse_time, cell) is None
    )


def _holds_lengths(table: ListTable, column: int) -> bool:
    if unit_in(table.headings[column]) in (Unit.MINUTES, Unit.SECONDS):
        return True
    lengths = [attempt(parse_duration, cell) for cell in table.cells(column, SAMPLE)]
    return (
        bool(lengths)
        and all(length and length <= 240 for length in lengths)
        and max(filter(None, lengths)) > 24
    )


def _kind_of_number(table: ListTable, column: int, found: dict[int, Recognition]) -> Meaning | None:
    """A bare "Nr" or "ID" numbers houses, clients or visits."""
    meanings = {each.meaning for each in found.values()}
    numbers = [shown(cell) for cell in table.cells(column)]
    streets = [c for c in found if c <= column + 1 and found[c].meaning is Meaning.ADDRESS]
    counts_rows = column - 1 not in streets and numbers[:3] == ["1", "2", "3"]
    is_number = table.headings[column][:1] in "nN" and not counts_rows
    if streets and is_number and Meaning.HOUSE_NUMBER not in meanings:
        cells = table.cells(streets[0], SAMPLE)
        if sum(bool(re.search(r"\d", shown(cell))) for cell in cells) < len(cells) / 2:
            return Meaning.HOUSE_NUMBER
    name = next((c for meaning in NAMES[:2] for c, each in found.items() if each.meaning is meaning), None)
    if meanings.isdisjoint(NAMES):
        return Meaning.CLIENT_ID
    if Meaning.VISIT_ID in meanings:
        return None
    if len(set(numbers)) == len(numbers):
        return Meaning.VISIT_ID
    if name is None:
        return None
    pairs = {
        (shown(table.sheet.cell(r, column)), name_key(shown(table.sheet.cell(r, name)))) for r in table.rows
    }
    one_each = (
        len({number for number, _ in pairs}) == len(pairs) <= 1.1 * len({client for _, client in pairs})
    )
    return Meaning.CLIENT_ID if one_each else None


def _with_best_of_each(table: ListTable, found: dict[int, Recognition], findings: Findings) -> ListTable:
    columns: dict[int, str] = {}
    taken: dict[str, int] = {}
    outranked, names = set(), labels(table.kind)
    for column in sorted(found, key=lambda c: (not table.cells(c, 1), found[c].rank)):
        meaning, title = found[column].meaning, table.title(column)
        if meaning is None:
            continue
        if meaning not in taken or is_repeatable(meaning, table.kind):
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


def _with_only_time(table: ListTable, findings: Findings) -> ListTable:
    """Beside a column of carers, the one unknown column of times is those of the office's own plan."""
    if not table.has(Meaning.CURRENT_CARERS) or table.has(Meaning.START, Meaning.CURRENT_TIME):
        return table
    unknown = (
        c
        for c, heading in enumerate(table.headings)
        if c not in table.columns and not is_about_others(heading)
    )
    fitting = [column for column in unknown if table.mostly(column, is_clock_time)]
    if len(fitting) != 1 or not table.has(Meaning.WINDOW, Meaning.LATEST):
        return table
    message = f"“{table.title(fitting[0])}” was taken as the time in your own plan. Check that, or rename it."
    findings.doubt(table.problem(Code.COLUMN_GUESSED, fitting[0], message))
    return replace(table, columns={**table.columns, fitting[0]: Meaning.CURRENT_TIME})


def _with_only_length(table: ListTable, findings: Findings) -> ListTable:
    """Takes the one unknown column that is in minutes as the duration."""
    fitting = [
        column
        for column, heading in enumerate(table.headings)
        if column not in table.columns
        and unit_in(heading) is Unit.MINUTES
        and not is_about_others(heading)
        and table.mostly(column, parse_duration)
    ]
    if len(fitting) != 1:
        return table
    message = f"“{table.title(fitting[0])}” was taken as the duration. Check that, or rename the column."
    findings.doubt(table.problem(Code.COLUMN_GUESSED, fitting[0], message))
    return replace(table, columns={**table.columns, fitting[0]: Meaning.DURATION})
