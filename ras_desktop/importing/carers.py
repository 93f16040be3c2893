"""Reads the sheet of carers, and matches the names and skills on visits with it."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ras_desktop.day import Base, Carer, Shift, Transport, clock
from ras_desktop.day.carer import DEFAULT_SHIFT_START
from ras_desktop.day.words import listed
from ras_desktop.importing import days
from ras_desktop.importing.cells import Sheet
from ras_desktop.importing.choices import Choices
from ras_desktop.importing.columns import map_columns
from ras_desktop.importing.fields import Field
from ras_desktop.importing.findings import Findings
from ras_desktop.importing.headers import Kind
from ras_desktop.importing.learning import name_tag
from ras_desktop.importing.people import full_name, place_of
from ras_desktop.importing.rows import Row
from ras_desktop.importing.skipping import without_skipped_rows
from ras_desktop.importing.tables import find_table
from ras_desktop.importing.travel import home_keys
from ras_desktop.importing.units import with_units
from ras_desktop.importing.values.durations import DAY
from ras_desktop.importing.values.text import attempt, name_key, quoted, shown
from ras_desktop.importing.values.words import parse_at_home, parse_transport, parse_yes, tick
from ras_desktop.importing.visits import Listed

_NIGHT_SHIFTS_FROM = 14 * 60
_LONGEST_NIGHT_SHIFT = 13 * 60


def read_carers(
    sheet: Sheet, when: days.When | None, with_travel: Collection[str], choices: Choices, findings: Findings
) -> list[tuple[Carer, Row]]:
    """`with_travel` holds the name keys of the places in the table of travel times."""
    table = map_columns(find_table(sheet, Kind.CARERS), Kind.CARERS, findings)
    if not table.has(Field.CARER, Field.FIRST_NAME, Field.LAST_NAME):
        if sheet.rows:
            message = "This sheet was not used, as it has no column Carer. Put that heading above the names."
            findings.add(table.problem(0, message))
        return []
    table = with_units(without_skipped_rows(table, findings, frozenset()), {}, findings)
    if unused := [f"“{table.title(c)}”" for c in range(len(table.headings)) if c not in table.columns]:
        findings.note(f"Not used from the sheet {sheet.name}: {listed(unused)}.")
    found: dict[str, tuple[Carer, Row]] = {}
    for entry in days.entries(table, {}, choices.day_first, findings):
        if when is not None and entry.days and not days.falls_on(when, entry.days):
            continue
        row = Row(table, entry.row, findings)
        if not (carer := _carer(row, entry.slot, with_travel)):
            continue
        first = found.setdefault(name_key(carer.name), (carer, row))[1]
        if first is not row:
            message = (
                f"{quoted(carer.name)} has a shift in row {first.index + 1} too. Give each carer one shift "
                "for the day, and namesakes different names."
            )
            row.error(row.name(Field.CARER), message, row.removal())
    return list(found.values())


def _carer(row: Row, slot: int | None, with_travel: Collection[str]) -> Carer | None:
    name, home = full_name(row, Field.CARER), place_of(row)
    if not name and not row.failed:
        row.error(
            row.name(Field.CARER),
            "This row names no carer. Type the name, or leave the row out.",
            row.removal(),
        )
    start, end = _shift(row, slot)
    minutes = row.minutes(Field.BREAK) or 0.0
    first, last = row.bounds(Field.BREAK_WINDOW, Field.BREAK_EARLIEST, Field.BREAK_LATEST)
    if end is not None and end > DAY:
        first, last = (None if t is None else t + DAY * (t < start) for t in (first, last))
    if first is not None and last is not None and last < first:
        row.error(
            row.name(Field.BREAK_LATEST), "The latest break lies before the earliest. Correct one of them."
        )
    elif minutes and (
        (last is not None and last < start) or (first is not None and end is not None and first > end)
    ):
        row.warn(
            row.name(Field.BREAK_EARLIEST, Field.BREAK_WINDOW),
            "The break lies outside the shift. Check both.",
        )
    elif not minutes and not row.filled(Field.BREAK) and (first is not None or last is not None):
        row.warn(
            row.name(Field.BREAK, Field.BREAK_EARLIEST),
            "The break has no length, so none is planned. Type its minutes.",
        )
    has_home = not home.is_empty or any(spelling in with_travel for spelling in home_keys(name))
    at_home = []
    for field in (Field.STARTS_AT, Field.ENDS_AT):
        wish = row.get(field, parse_at_home)
        if wish and not has_home:
            row.error(
                row.name(field), "This carer's home is not known. Type its address, or type office here."
            )
        at_home.append(has_home if wish is None else wish)
    absent = row.get(Field.ABSENT, parse_yes) or (
        row.filled(Field.AVAILABLE) and not row.get(Field.AVAILABLE, parse_yes)
    )
    skills = row.names(Field.SKILLS) if row.table.has(Field.SKILLS) else None
    transport = row.get(Field.TRANSPORT, parse_transport) or Transport.CAR
    if row.failed:
        return None
    starts_at, ends_at = (Base.HOME if wish else Base.OFFICE for wish in at_home)
    shift = Shift(
        start=start,
        end=end,
        transport=transport,
        break_minutes=minutes,
        break_earliest=first,
        break_latest=last,
        starts_at=starts_at,
        ends_at=ends_at,
    )
    return Carer(name=name, shifts=(shift,), skills=skills, home=home, absent_from=0.0 if absent else None)


def _shift(row: Row, slot: int | None) -> tuple[float, float | None]:
    start, end = row.bounds(Field.SHIFT, Field.SHIFT_START, Field.SHIFT_END)
    if slot is not None and not attempt(tick, row.cell(slot)):
        start, end = row.window(slot)
    if start is None:
        start = DEFAULT_SHIFT_START
        if not row.failed:
            row.tally(f"No shift start in {{rows}}: {clock(start)} was taken.")
    if end is not None and end < start:
        if end == 0 or (start >= _NIGHT_SHIFTS_FROM and end + DAY - start <= _LONGEST_NIGHT_SHIFT):
            return start, end + DAY
        message = (
            f"The shift ends at {clock(end)}, before it starts at {clock(start)}. Use the 24-hour clock."
        )
        row.error(row.name(Field.SHIFT_END, Field.SHIFT), message)
    elif end == start:
        message = "The shift has no length. Type its start and its end, or leave the end empty."
        row.error(row.name(Field.SHIFT_END, Field.SHIFT, *([] if slot is None else [slot])), message)
    return start, end


def with_carers_matched(visits: Sequence[Listed], carers: Sequence[Carer]) -> list[Listed]:
    """Spells preferred and excluded carers as the day does, and warns of names and skills that nobody has."""
    names: dict[str, set[str]] = {}
    for carer in carers:
        for spelling in (name_tag(carer.name), *map(name_tag, carer.name.split())):
            names.setdefault(spelling, set()).add(carer.name)
    names |= {name_key(carer.name): {carer.name} for carer in carers}
    covered: dict[tuple[str, ...], bool] = {}
    matched = []
    for item in visits:
        visit, row = item.visit, item.row
        if visit.skills not in covered:
            covered[visit.skills] = any(carer.has_skills(visit.skills) for carer in carers)
        if not covered[visit.skills]:
            message = (
                f"No carer has the skill {quoted(' + '.join(visit.skills))}, which is needed in {{rows}}. "
                "Check the spelling."
            )
            row.tally(message, Field.SKILLS, warn=True)
        if visit.preferred_carers or visit.excluded_carers:
            preferred, _ = _matched(row, Field.PREFERRED, visit.preferred_carers, names)
            excluded, unknown = _matched(row, Field.EXCLUDED, visit.excluded_carers, names)
            if both := [name for name in preferred if name in excluded]:
                row.warn(
                    row.name(Field.PREFERRED),
                    f"{quoted(both[0])} is preferred and excluded, and will not go.",
                )
            preferred = tuple(name for name in preferred if name not in excluded)
            # An exclusion must hold if that carer is added to the day later.
            visit = replace(visit, preferred_carers=preferred, excluded_carers=excluded + unknown)
        matched.append(Listed(visit, row))
    return matched


def _matched(
    row: Row, field: Field, typed: tuple[str, ...], names: dict[str, set[str]]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The carers who are meant, and the names that are nobody's."""
    known, unknown, rest = list[str](), list[str](), list(typed)
    while rest:
        # "Smith, Ann" is one name that was split at its comma.
        pair = name_tag(" ".join(rest[:2]))
        name = ", ".join([rest.pop(0), rest.pop(0)]) if len(rest) > 1 and pair in names else rest.pop(0)
        found = names.get(name_key(name)) or names.get(name_tag(name), set())
        if len(found) == 1:
            known += found
            continue
        unknown.append(name)
        cause = "fits several carers" if found else "is not one of the day's carers"
        row.tally(
            f"The {field} carer {quoted(shown(name))} in {{rows}} {cause}. Spell it as the carer's name.",
            field,
            True,
        )
    return tuple(dict.fromkeys(known)), tuple(unknown)
