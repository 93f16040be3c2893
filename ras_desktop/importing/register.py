"""Takes the places of clients from a sheet of their own, for a list of visits that has none."""

from collections.abc import Sequence
from dataclasses import replace

from ras_desktop.day import Place
from ras_desktop.importing.columns import map_columns
from ras_desktop.importing.fields import NAMES, PLACES, Field
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.headers import Kind
from ras_desktop.importing.learning import id_tag, name_tag
from ras_desktop.importing.people import place_of
from ras_desktop.importing.rows import Row
from ras_desktop.importing.tables import Table
from ras_desktop.importing.visits import Listed, client_of


def find_register(tables: Sequence[Table]) -> Table | None:
    mapped = (map_columns(table, Kind.VISITS, Findings()) for table in tables)
    return next((t for t in mapped if t.has(*NAMES) and t.has(*PLACES) and not t.has(Field.DURATION)), None)


def with_registered_places(visits: Sequence[Listed], register: Table, findings: Findings) -> list[Listed]:
    rows: dict[str, list[Row]] = {}
    for index in register.rows:
        row = Row(register, index, Findings())
        # On a sheet of clients, a bare "ID" is the client's.
        number = row.text(Field.CLIENT_ID) or row.text(Field.VISIT_ID)
        for tag in (name_tag(client_of(row)), *([id_tag(number)] if number else [])):
            rows.setdefault(tag, []).append(Row(register, index, findings))
    findings.note(f"The clients' places come from the sheet {register.sheet.name}.")
    result = []
    for item in visits:
        visit = item.visit
        found = rows.get(id_tag(visit.client.id or visit.client.name)) or rows.get(
            name_tag(visit.client.name), []
        )
        places: set[Place] = set(map(place_of, found))
        if len(places) == 1:
            by_number = name_tag(visit.client.name) not in rows and visit.client.id in ("", visit.client.name)
            visit = replace(
                visit,
                client=replace(
                    visit.client,
                    place=places.pop(),
                    name=(by_number and client_of(found[0])) or visit.client.name,
                ),
            )
        result.append(Listed(visit, item.row))
    return result
