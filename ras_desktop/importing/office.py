"""Adds carers, settings and travel times to a day's visits: from the list, from memory, or by default."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from ras_desktop.day import OFFICE, Base, Carer, Day, Place, Problem, Settings, Severity, Visit, clock
from ras_desktop.day.words import counted, listed
from ras_desktop.importing import checks
from ras_desktop.importing.carers import read_carers, with_carers_matched
from ras_desktop.importing.choices import Choices
from ras_desktop.importing.days import When
from ras_desktop.importing.fields import Field
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.headers import word_list
from ras_desktop.importing.memory import Office, remembered_office
from ras_desktop.importing.people import place_of, swapping
from ras_desktop.importing.rows import Row
from ras_desktop.importing.settings import cell_of
from ras_desktop.importing.sheets import Roles
from ras_desktop.importing.staffing import default_carers
from ras_desktop.importing.tables import Table
from ras_desktop.importing.travel import read_travel, table_for
from ras_desktop.importing.values.text import key, shown
from ras_desktop.importing.visits import Listed
from ras_desktop.task import Task


def without_office_row(table: Table, findings: Findings) -> tuple[Table, Place]:
    """Route planners list the office among the stops, without a duration."""
    office = Place()
    for index in (*table.rows[:1], *table.rows[1:][-1:]) if table.has(Field.DURATION) else ():
        row = Row(table, index, findings)
        is_office = key(shown(row.cell(Field.CLIENT))) in word_list("office")
        if is_office and shown(row.cell(Field.DURATION)) in ("", "0"):
            row.tally("Read as the office, not as a visit: {rows}.")
            office = place_of(row)
            table = replace(table, rows=tuple(other for other in table.rows if other != index))
    return table, office


def complete_day(
    listed_visits: Sequence[Listed],
    roles: Roles,
    given: Mapping[str, Any],
    when: When | None,
    choices: Choices,
    findings: Findings,
    task: Task,
) -> Day:
    """`given` holds the settings of the list, and `when` the day that it was read for."""
    items = checks.with_one_spelling(listed_visits)
    visits = [item.visit for item in items]
    middle = checks.middle_of(visits)
    remembered = _near(remembered_office(), middle, findings)
    square = read_travel(roles.travel, findings, task) if roles.travel else None
    staff = (
        read_carers(roles.carers, when, square.keys if square else (), choices, findings)
        if roles.carers
        else []
    )
    carers = tuple(carer for carer, _ in staff) or _stand_ins(visits, remembered, findings)
    settings = _settings(given, remembered.settings, findings)
    table = table_for(square, visits, carers, not settings.office.is_empty, findings) if square else None
    if isinstance(when, datetime.date):
        settings = replace(settings, date=when)
    elif when is not None and settings.date:
        settings = replace(settings, date=settings.date + datetime.timedelta(when - settings.date.weekday()))
    at_home = all(
        (carer.shifts[0].starts_at is Base.HOME) and (carer.shifts[0].ends_at is Base.HOME)
        for carer in carers
    )
    if settings.office.is_empty and not at_home and not (table and OFFICE in table.names):
        findings.note("No office is given, so a route starts at its first client and ends at its last.")
    items = checks.with_night_visits_last(items, carers)
    checks.check_small_hours(items, [carer for carer, _ in staff])
    checks.check_duplicates(items)
    checks.check_placed(items, table.names if table else ())
    checks.check_positions(items, staff, settings.office.point)
    if roles.settings and "office" in given:
        _check_office(roles, settings.office.point, middle, findings)
    items = with_carers_matched(items, carers)
    kept = (item.visit for item in items if not (item.row.failed and choices.leave_out_errors))
    return Day(visits=tuple(kept), carers=carers, settings=settings, travel_tables=(table,) if table else ())


def _near(office: Office, middle: checks.Point | None, findings: Findings) -> Office:
    """What was remembered for another region, such as the sample's town, is of no use here."""
    points = [office.settings.office.point, *(carer.home.point for carer in office.carers)]
    if middle and any(points) and all(checks.kilometres_off(point, middle) for point in points if point):
        findings.note("The remembered office and carers were not used, as they are far from these clients.")
        return Office(settings=replace(office.settings, office=Settings().office))
    return office


def _stand_ins(visits: Sequence[Visit], remembered: Office, findings: Findings) -> tuple[Carer, ...]:
    if carers := remembered.carers:
        findings.note(
            f"The list names no carers, so the remembered ones are used: {listed([c.name for c in carers])}."
        )
        return carers
    carers = default_carers(visits)
    findings.note(
        f"The list names no carers, so it is planned for {counted(len(carers), 'carer')} by car, from "
        f"{clock(carers[0].shifts[0].start)} and with no end to the shift."
    )
    return carers


def _settings(given: Mapping[str, Any], remembered: Settings, findings: Findings) -> Settings:
    standard = Settings()
    missing = [field.name for field in fields(Settings) if field.name not in given and field.name != "date"]
    if recalled := [name for name in missing if getattr(remembered, name) != getattr(standard, name)]:
        findings.note(
            f"Remembered settings are used for: {listed([name.replace('_', ' ') for name in recalled], 12)}."
        )
    stated = {
        **{
            name: f"{name.replace('_', ' ')} {getattr(standard, name):g}"
            for name in missing
            if "weight" in name
        },
        "travel_scv": f"journeys vary by {standard.travel_scv**0.5:.0%}",
        "round_to": f"appointments are rounded to {standard.round_to} minutes",
    }
    if values := [text for name, text in stated.items() if name in missing and name not in recalled]:
        findings.note(f"Standard settings are used: {listed(values, 12)}.")
    return replace(remembered, **given)


def _check_office(
    roles: Roles, office: checks.Point | None, middle: checks.Point | None, findings: Findings
) -> None:
    if not (roles.settings and office and (kilometres := checks.kilometres_off(office, middle))):
        return
    sheet = roles.settings.name
    latitude, longitude = (cell_of(roles.settings, name) for name in ("office_latitude", "office_longitude"))
    if latitude and checks.is_swapped(office, middle):
        message = "Latitude and longitude are swapped, here or for all clients. Swap the ones that are wrong."
        remedy = swapping("Swap the office's", {(sheet, latitude): office[1], (sheet, longitude): office[0]})
        findings.add(Problem(message, Severity.ERROR, sheet, latitude), remedy)
    else:
        message = (
            f"The office is far from all clients: {kilometres:,.0f} km. Check its latitude and longitude."
        )
        findings.add(Problem(message, Severity.WARNING, sheet, latitude))
