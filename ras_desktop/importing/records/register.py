"""Takes the places and wishes of clients from a sheet of their own."""

from collections.abc import Sequence
from dataclasses import replace

from ras_desktop.day import Client, Code
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.layout.columns import map_columns
from ras_desktop.importing.layout.meanings import NAMES, PLACES, Meaning, plain_fields
from ras_desktop.importing.layout.tables import ListTable
from ras_desktop.importing.past.learning import id_tag, name_tag
from ras_desktop.importing.records.people import is_off, place_of
from ras_desktop.importing.records.rows import ListRow
from ras_desktop.importing.records.visits import ListedVisit, client_of

_READ = (
    *NAMES,
    *PLACES,
    Meaning.VISIT_ID,
    Meaning.LONGITUDE,
    Meaning.HOUSE_NUMBER,
    Meaning.ADDITION,
    Meaning.ADDRESS_2,
    Meaning.INFIX,
    Meaning.STATUS,
    Meaning.AVAILABLE,
    Meaning.CANCELLED,
    Meaning.PREFERRED,
    Meaning.EXCLUDED,
    Meaning.NOTES,
)


def find_register(tables: Sequence[ListTable]) -> ListTable | None:
    """With only the columns that are read from it."""
    mapped = (map_columns(table, Findings()) for table in tables)
    found = next(
        (t for t in mapped if t.has(*NAMES) and t.has(*PLACES) and not t.has(Meaning.DURATION)), None
    )
    read = {*_READ, *(field.name for field in plain_fields(Client))}
    return found and replace(
        found, columns={c: meaning for c, meaning in found.columns.items() if meaning in read}
    )


def with_registered_clients(
    visits: Sequence[ListedVisit], register: ListTable, findings: Findings
) -> list[ListedVisit]:
    rows: dict[str, list[ListRow]] = {}
    for index in register.rows:
        row = ListRow(register, index, Findings())
        # On a sheet of clients, a bare "ID" is the client's.
        number = row.text(Meaning.CLIENT_ID) or row.text(Meaning.VISIT_ID)
        for tag in (name_tag(client_of(row)), *([id_tag(number)] if number else [])):
            rows.setdefault(tag, []).append(ListRow(register, index, findings))
    findings.note(Code.INTERPRETED, f"The clients' details come from the sheet {register.sheet.name}.")
    kept = []
    for item in visits:
        client = item.visit.client
        found = rows.get(id_tag(client.id or client.name)) or rows.get(name_tag(client.name), [])
        if len(set(map(place_of, found))) == 1:
            if (column := is_off(found[0])) is not None:
                found[0].tally(
                    Code.ROW_OFF,
                    "No visits are planned for the clients in {rows}, who are not active.",
                    column,
                    True,
                )
                continue
            by_number = name_tag(client.name) not in rows and client.id in ("", client.name)
            _complete(item, found[0], (by_number and client_of(found[0])) or client.name)
        kept.append(item)
    return kept


def _complete(item: ListedVisit, row: ListRow, name: str) -> None:
    visit = item.visit
    wishes = {
        field: value for field, value in row.plain_values(Client).items() if not getattr(visit.client, field)
    }
    place = place_of(row) if visit.place.is_empty else visit.place
    item.visit = replace(
        visit,
        client=replace(visit.client, name=name, place=place, **wishes),
        preferred_carers=visit.preferred_carers or row.names(Meaning.PREFERRED),
        excluded_carers=visit.excluded_carers + row.names(Meaning.EXCLUDED),
        notes="\n".join(filter(None, (visit.notes, *map(row.text, row.columns(Meaning.NOTES))))),
    )
