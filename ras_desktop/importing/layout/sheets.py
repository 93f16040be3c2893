"""Decides which sheet of a workbook is which."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from ras_desktop.importing.cells import ListSheet
from ras_desktop.importing.layout.headers import look_up
from ras_desktop.importing.layout.meanings import NAMES, PLACES, Meaning, TableKind
from ras_desktop.importing.layout.occasions import When, occasion_of
from ras_desktop.importing.layout.tables import ListTable, find_table, recognitions
from ras_desktop.importing.records.settings import looks_like_settings
from ras_desktop.importing.records.traffic import looks_like_traffic
from ras_desktop.importing.records.travel import looks_like_travel, split_transport

_LENGTHS = {Meaning.DURATION, Meaning.LENGTH, Meaning.END, Meaning.TO, Meaning.TIME}
_ONLY_OF_CARERS = {
    Meaning.SHIFT_START,
    Meaning.SHIFT_END,
    Meaning.SHIFT,
    Meaning.TRANSPORT,
    Meaning.BREAK,
    Meaning.SKILLS,
}


@dataclass
class SheetRoles:
    lists: list[ListTable] = field(default_factory=list)  # What may be the visits, likeliest first.
    rivals: list[ListTable] = field(default_factory=list)  # Those that have clients and durations.
    carers: ListSheet | None = None
    settings: ListSheet | None = None
    travel: list[ListSheet] = field(default_factory=list)
    traffic: ListSheet | None = None
    duties: ListSheet | None = None
    absences: ListSheet | None = None

    def by_day(self, day_first: bool | None) -> dict[When, ListTable]:
        """If the workbook has a sheet for each day."""
        slots = [(occasion_of(table.sheet.name, day_first), table) for table in self.rivals]
        days = {min(slot.days): table for slot, table in slots if slot and slot.days}
        return days if len(days) > 1 and _named(self.lists[0].sheet) != "visits" else {}


def _named(sheet: ListSheet) -> str | None:
    found = look_up(re.sub(r"\d+$", "", split_transport(sheet.name)[0]), "sheets")
    return found[0] if found else None


def _meanings(table: ListTable, kind: TableKind) -> set[str | None]:
    return {each.meaning for each in recognitions(table, kind).values()}


def _is_list(table: ListTable) -> bool:
    meanings = _meanings(table, TableKind.VISITS)
    has_lengths = (
        bool(meanings & _LENGTHS) or sum(bool(occasion_of(heading)) for heading in table.headings) > 1
    )
    return bool(table.rows and meanings & set(NAMES)) and has_lengths


def _has_clients(sheet: ListSheet) -> bool:
    """On a sheet called Rota, the rows may be shifts or visits."""
    meanings = _meanings(find_table(sheet, TableKind.VISITS), TableKind.VISITS)
    return (
        Meaning.DURATION in meanings
        or {Meaning.CARER, Meaning.CLIENT} <= meanings
        or not meanings.isdisjoint(PLACES)
    )


def _is_staff(sheet: ListSheet) -> bool:
    table = find_table(sheet, TableKind.CARERS)
    own, as_visits = _meanings(table, TableKind.CARERS), _meanings(table, TableKind.VISITS)
    says_so = Meaning.CARER in as_visits or any("shift" in heading.casefold() for heading in table.headings)
    has_clients = Meaning.DURATION in as_visits or {Meaning.CARER, Meaning.CLIENT} <= as_visits
    has_shifts = bool(own & _ONLY_OF_CARERS) or sum(bool(occasion_of(each)) for each in table.headings) > 1
    return Meaning.CARER in own and has_shifts and says_so and not has_clients


def find_roles(sheets: Sequence[ListSheet], chosen: str | None, remembered: Collection[str]) -> SheetRoles:
    roles, rest = SheetRoles(), []
    filled = [sheet for sheet in sheets if sheet.rows]
    for sheet in sorted(filled, key=lambda sheet: (sheet.hidden, _named(sheet) is None)):
        name = _named(sheet)
        if len(filled) == 1 or sheet.name == chosen or name == "visits":
            rest.append(sheet)
        elif name == "travel" or looks_like_travel(sheet):
            roles.travel.append(sheet)
        elif roles.traffic is None and (name == "traffic" or (name is None and looks_like_traffic(sheet))):
            roles.traffic = sheet
        elif roles.absences is None and name == "absences":
            roles.absences = sheet
        elif roles.duties is None and name == "duties":
            roles.duties = sheet
        elif roles.settings is None and (name == "settings" or (name is None and looks_like_settings(sheet))):
            roles.settings = sheet
        elif roles.carers is None and (
            _is_staff(sheet) or (name == "carers") or (name == "roster" and not _has_clients(sheet))
        ):
            roles.carers = sheet
        else:
            rest.append(sheet)

    def fit(table: ListTable) -> tuple[int, ...]:
        sheet, meanings = table.sheet, _meanings(table, TableKind.VISITS)
        is_known = _is_list(table) or (table.layout in remembered and bool(table.rows))
        is_named = _named(sheet) == "visits"
        return (
            sheet.name == chosen,
            is_known,
            not sheet.hidden,
            is_named,
            bool(meanings & set(PLACES)),
            len(meanings),
        )

    roles.lists = sorted(
        (find_table(sheet, TableKind.VISITS, remembered) for sheet in rest), key=fit, reverse=True
    )
    roles.rivals = [t for t in roles.lists if not t.sheet.hidden and (_is_list(t) or t.layout in remembered)]
    return roles
