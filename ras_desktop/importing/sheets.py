"""Decides which sheet of a workbook is which."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from ras_desktop.importing.cells import Sheet
from ras_desktop.importing.days import When, slot_of
from ras_desktop.importing.fields import NAMES, PLACES, Field
from ras_desktop.importing.headers import Kind, look_up
from ras_desktop.importing.settings import looks_like_settings
from ras_desktop.importing.tables import Table, find_table, meanings
from ras_desktop.importing.travel import looks_like_travel

_LENGTHS = {Field.DURATION, Field.LENGTH, Field.END, Field.TO, Field.TIME}
_ONLY_OF_CARERS = {
    Field.SHIFT_START,
    Field.SHIFT_END,
    Field.SHIFT,
    Field.TRANSPORT,
    Field.BREAK,
    Field.SKILLS,
}


@dataclass
class Roles:
    lists: list[Table] = field(default_factory=list)  # What may be the visits, likeliest first.
    rivals: list[Table] = field(default_factory=list)  # Those that have clients and durations.
    carers: Sheet | None = None
    settings: Sheet | None = None
    travel: Sheet | None = None

    def by_day(self, day_first: bool | None) -> dict[When, Table]:
        """If the workbook has a sheet for each day."""
        slots = [(slot_of(table.sheet.name, day_first), table) for table in self.rivals]
        days = {min(slot.days): table for slot, table in slots if slot and slot.days}
        return days if len(days) > 1 and _named(self.lists[0].sheet) != "visits" else {}


def _named(sheet: Sheet) -> str | None:
    found = look_up(re.sub(r"\d+$", "", sheet.name), "sheets")
    return found[0] if found else None


def _fields(table: Table, kind: Kind) -> set[Field | None]:
    return {meaning.field for meaning in meanings(table, kind).values()}


def _is_list(table: Table) -> bool:
    fields = _fields(table, Kind.VISITS)
    has_lengths = bool(fields & _LENGTHS) or sum(bool(slot_of(heading)) for heading in table.headings) > 1
    return bool(table.rows and fields & set(NAMES)) and has_lengths


def _is_staff(sheet: Sheet) -> bool:
    table = find_table(sheet, Kind.CARERS)
    own, as_visits = _fields(table, Kind.CARERS), _fields(table, Kind.VISITS)
    says_so = Field.CARER in as_visits or any("shift" in heading.casefold() for heading in table.headings)
    has_clients = Field.DURATION in as_visits or {Field.CARER, Field.CLIENT} <= as_visits
    return Field.CARER in own and bool(own & _ONLY_OF_CARERS) and says_so and not has_clients


def find_roles(sheets: Sequence[Sheet], chosen: str | None, remembered: Collection[str]) -> Roles:
    roles, rest = Roles(), []
    filled = [sheet for sheet in sheets if sheet.rows]
    for sheet in sorted(filled, key=lambda sheet: (sheet.hidden, _named(sheet) is None)):
        name = _named(sheet)
        if len(filled) == 1 or sheet.name == chosen or name == "visits":
            rest.append(sheet)
        elif roles.travel is None and (name == "travel" or looks_like_travel(sheet)):
            roles.travel = sheet
        elif roles.settings is None and (name == "settings" or (name is None and looks_like_settings(sheet))):
            roles.settings = sheet
        elif roles.carers is None and (name == "carers" or _is_staff(sheet)):
            roles.carers = sheet
        else:
            rest.append(sheet)

    def fit(table: Table) -> tuple[int, ...]:
        sheet, fields = table.sheet, _fields(table, Kind.VISITS)
        is_known = _is_list(table) or (table.layout in remembered and bool(table.rows))
        is_named = _named(sheet) == "visits"
        return (
            sheet.name == chosen,
            is_known,
            not sheet.hidden,
            is_named,
            bool(fields & set(PLACES)),
            len(fields),
        )

    roles.lists = sorted(
        (find_table(sheet, Kind.VISITS, remembered) for sheet in rest), key=fit, reverse=True
    )
    roles.rivals = [t for t in roles.lists if not t.sheet.hidden and (_is_list(t) or t.layout in remembered)]
    return roles
