"""Takes a table from its headings to rows that can be read."""

from collections.abc import Collection, Mapping

from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.columns import map_columns, with_columns
from ras_desktop.importing.layout.coverage import with_unused_reported
from ras_desktop.importing.layout.meanings import Meaning
from ras_desktop.importing.layout.skipping import without_skipped_rows
from ras_desktop.importing.layout.tables import ListTable
from ras_desktop.importing.layout.units import with_units
from ras_desktop.importing.layout.vocabulary import with_words_explained
from ras_desktop.importing.values import Unit


def with_meanings(
    table: ListTable,
    chosen: Mapping[int, str] | None,
    remembered: Mapping[int, str],
    findings: Findings,
    carers: Collection[str] = (),
) -> ListTable:
    """The columns as the planner chooses now, as they chose before, or as they are found."""
    if chosen is not None:
        return with_columns(table, chosen)
    if not remembered:
        return map_columns(table, findings, carers)
    # What could not be chosen at the time, such as a rule that the program has learned since, is added.
    found = map_columns(table, Findings(), carers).columns
    added = {c: m for c, m in found.items() if m not in remembered.values() and m not in _ALWAYS_OFFERED}
    return with_columns(table, {**added, **remembered})


_MEMBERS = list(Meaning)
_ALWAYS_OFFERED = {*_MEMBERS[: _MEMBERS.index(Meaning.WEEKS)], Meaning.AVAILABLE}


def readable(
    table: ListTable,
    units: Mapping[int, Unit],
    findings: Findings,
    captions: Collection[int] = (),
    carers: Collection[str] = (),
) -> ListTable:
    """Without the rows that are no records, and with units and unknown words settled or asked about."""
    table = without_skipped_rows(table, findings, frozenset(captions))
    table = with_units(with_words_explained(table, findings, carers), units, findings)
    return with_unused_reported(table, findings, carers)
