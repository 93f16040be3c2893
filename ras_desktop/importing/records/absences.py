"""Reads a sheet of absences: a carer or a client, and a date or a period."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ras_desktop.day import Code
from ras_desktop.importing.cells import ListSheet
from ras_desktop.importing.dating import days
from ras_desktop.importing.dating.periods import is_within_period
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.columns import map_columns
from ras_desktop.importing.layout.meanings import NAMES, Meaning, TableKind
from ras_desktop.importing.layout.occasions import When
from ras_desktop.importing.layout.tables import find_table
from ras_desktop.importing.past.learning import name_tag
from ras_desktop.importing.records.rows import ListRow
from ras_desktop.importing.records.visits import ListedVisit, client_of

_AS_PERIOD: dict[str, str] = {
    Meaning.AWAY_FROM: Meaning.PERIOD_START,
    Meaning.AWAY_UNTIL: Meaning.PERIOD_END,
    Meaning.CURRENT_CARERS: Meaning.CLIENT,
}


def names_away(
    sheet: ListSheet, when: When | None, day_first: bool | None, findings: Findings
) -> dict[str, ListRow]:
    table = map_columns(find_table(sheet, TableKind.VISITS), Findings())
    table = replace(
        table, columns={c: _AS_PERIOD.get(meaning, meaning) for c, meaning in table.columns.items()}
    )
    if not table.has(*NAMES) or not table.has(Meaning.DATE, Meaning.PERIOD_START, Meaning.PERIOD_END):
        message = "This sheet was not used. To say who is away, give it the columns Name, From and Until."
    elif not isinstance(when, datetime.date):
        message = (
            "This sheet was not used, as the visits have no date. Give them one, or choose the day by its "
            "date."
        )
    else:
        due = (
            each
            for each in days.occurrences(table, {}, day_first, findings)
            if not each.days or days.falls_on(when, each.days)
        )
        rows = (ListRow(table, each.row, findings) for each in due)
        return {client_of(row): row for row in rows if is_within_period(row, when, day_first)}
    findings.warn(Code.SHEET_UNUSED, message, sheet.name)
    return {}


def without_clients_away(visits: Sequence[ListedVisit], away: Mapping[str, ListRow]) -> list[ListedVisit]:
    rows, kept = {name_tag(name): row for name, row in away.items()}, []
    for item in visits:
        if rows and (row := rows.get(name_tag(item.visit.client.name))):
            row.tally(
                Code.ROW_OFF,
                "No visits are planned while these clients are away: {rows}.",
                min(row.table.columns),
                warn=True,
            )
        else:
            kept.append(item)
    return kept
