"""Matches the carers that visits and duties name with the carers of the day."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ras_desktop.day import Carer, Code, Duty, Visit
from ras_desktop.day.fields import ValueKind
from ras_desktop.importing.layout.headers import is_break
from ras_desktop.importing.layout.meanings import Meaning, TableKind, declared
from ras_desktop.importing.past.learning import name_tag
from ras_desktop.importing.records.duties import ListedDuty
from ras_desktop.importing.records.rows import ListRow
from ras_desktop.importing.records.visits import ListedVisit
from ras_desktop.importing.values.text import name_key, quoted


class CarerNames:
    """An ID will do, and if it fits one carer, a first or last name, or an initial and a last name."""

    def __init__(self, carers: Sequence[Carer], by_id: Mapping[str, str]) -> None:
        self._names: dict[str, set[str]] = {}
        for carer in carers:
            words = carer.name.replace(",", " ").split()
            short = (
                " ".join([*words[:at], word[0], *words[at + 1 :]])
                for at, word in enumerate(words)
                if len(words) > 1
            )
            for spelling in (*words, *short):
                self._names.setdefault(name_tag(spelling), set()).add(carer.name)
        working = {name_key(carer.name): carer.name for carer in carers}
        self._names |= {
            name_key(n): {working[name_key(name)]} for n, name in by_id.items() if name_key(name) in working
        }
        self._names |= {spell(carer.name): {carer.name} for carer in carers for spell in (name_tag, name_key)}

    def meant(self, rows: Mapping[str, ListRow]) -> set[str]:
        """The carers among the names of a sheet of absences."""
        found = set()
        for name, row in rows.items():
            if len(fitting := self._names.get(name_key(name)) or self._names.get(name_tag(name), set())) == 1:
                row.tally(
                    Code.ROW_OFF,
                    "Absent all day, and so given no visits: {rows}.",
                    min(row.table.columns),
                    warn=True,
                )
                found |= fitting
        return found

    def matched(
        self, row: ListRow, meaning: str, typed: Sequence[str], role: str
    ) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The carers who are meant, and the names that are nobody's."""
        known, unknown, rest = list[str](), list[str](), list(typed)
        while rest:
            # "Smith, Ann" is one name that was split at its comma.
            is_split = len(rest) > 1 and name_tag(" ".join(rest[:2])) in self._names
            name = ", ".join([rest.pop(0), rest.pop(0)]) if is_split else rest.pop(0)
            found = self._names.get(name_key(name)) or self._names.get(name_tag(name), set())
            if len(found) == 1:
                known += found
                continue
            unknown.append(name)
            cause = "fits several carers" if found else "is not one of the day's carers"
            message = f"The {role} {quoted(name)} in {{rows}} {cause}. Spell it as the carer's name."
            row.tally(Code.UNKNOWN_CARER, message, meaning, warn=True)
        return tuple(dict.fromkeys(known)), tuple(unknown)


def match_carers(visits: Sequence[ListedVisit], names: CarerNames) -> None:
    """Spells the names on visits as the day does. A name that is nobody's stays, but for a preference."""
    fields = {
        meaning: f
        for meaning, f in declared(TableKind.VISITS).items()
        if f.kind is ValueKind.CARERS and hasattr(Visit, f.name)
    }
    for item in visits:
        for meaning, field in fields.items():
            if typed := getattr(item.visit, field.name):
                known, unknown = names.matched(item.row, meaning, typed, field.heading.lower())
                if (spelled := known if meaning is Meaning.PREFERRED else known + unknown) != typed:
                    item.visit = replace(item.visit, **{field.name: spelled})  # type: ignore[arg-type]
        visit = item.visit
        if both := [name for name in visit.preferred_carers if name in visit.excluded_carers]:
            item.row.warn(
                Code.CONTRADICTION,
                item.row.name(Meaning.PREFERRED),
                f"{quoted(both[0])} is preferred and excluded, and will not go.",
            )
            item.visit = replace(
                visit, preferred_carers=tuple(n for n in visit.preferred_carers if n not in both)
            )


def check_wishes(visits: Sequence[ListedVisit], carers: Sequence[Carer]) -> None:
    """Warns of skills and genders that nobody has."""
    covered: dict[tuple[str, ...], bool] = {}
    genders = {carer.gender for carer in carers}
    for item in visits:
        skills, wish = item.visit.skills, item.visit.client.carer_gender
        if skills not in covered:
            covered[skills] = any(carer.has_skills(skills) for carer in carers)
        if not covered[skills]:
            message = (
                f"No carer has the skill {quoted(' + '.join(skills))}, which is needed in {{rows}}. Check "
                "the spelling."
            )
            item.row.tally(Code.NOBODY_FITS, message, Meaning.SKILLS, warn=True)
        if wish and wish not in genders:
            cause = "no carer's gender is known" if genders == {None} else f"no carer is listed as {wish}"
            message = (
                f"A carer's gender is asked for in {{rows}}, but {cause}. Give the carers a Gender, or "
                "nobody may go."
            )
            item.row.tally(Code.NOBODY_FITS, message, Meaning.CARER_GENDER, warn=True)


def with_duties(
    carers: Sequence[Carer], duties: Sequence[ListedDuty], names: CarerNames
) -> tuple[Carer, ...]:
    by_name = {carer.name: carer for carer in carers}
    for item in duties:
        everyone = (carer.name for carer in carers if _is_on_shift(carer, item.duty.start))
        for name in (
            names.matched(item.row, Meaning.CURRENT_CARERS, item.carers, "carer")[0]
            if item.carers
            else everyone
        ):
            carer = by_name[name]
            if _is_own_break(carer, item.duty):
                item.row.tally(
                    Code.INTERPRETED, "Taken as the break that the sheet of carers gives already: {rows}."
                )
                continue
            if not _is_on_shift(carer, item.duty.start):
                item.row.tally(
                    Code.CONTRADICTION,
                    "A break or meeting lies outside the carer's shift in {rows}. Check both.",
                    Meaning.START,
                    warn=True,
                )
            by_name[name] = replace(
                carer, duties=tuple(sorted({*carer.duties, item.duty}, key=lambda duty: duty.start))
            )
    return tuple(by_name.values())


def _is_on_shift(carer: Carer, time: float) -> bool:
    shift = carer.shifts[carer.shift_at(time)]
    return shift.start <= time and (shift.end is None or time < shift.end)


def _is_own_break(carer: Carer, duty: Duty) -> bool:
    shift = carer.shifts[carer.shift_at(duty.start)]
    in_window = (shift.break_earliest or 0) <= duty.start <= (shift.break_latest or duty.start)
    return is_break(duty.title) and duty.minutes == shift.break_minutes and in_window
