"""Fixed things in a carer's day: on a sheet of their own, or as rows among the visits."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ras_desktop.day import Code, Duty, Place
from ras_desktop.day.words import listed
from ras_desktop.importing.choices import NO, YES, Question
from ras_desktop.importing.dating.days import Occurrence
from ras_desktop.importing.layout.headers import is_break, is_duty, word_list
from ras_desktop.importing.layout.meanings import PLACES, Meaning, TableKind
from ras_desktop.importing.records.crews import CrewReader
from ras_desktop.importing.records.people import place_of
from ras_desktop.importing.records.rows import ListRow
from ras_desktop.importing.records.visit_times import window_and_duration
from ras_desktop.importing.records.visits import client_of
from ras_desktop.importing.values.text import key, name_key, quoted, shown

_MEALS = ("lunch", "lunchtime", "mittag")  # Without a client, these are the carer's own.


@dataclass(frozen=True, kw_only=True)
class ListedDuty:
    duty: Duty
    carers: tuple[str, ...]  # As typed. Empty for everyone who is on shift.
    row: ListRow


def split_off_duties(
    rows: Sequence[tuple[ListRow, Occurrence]], carers: Collection[str], with_travel: Collection[str]
) -> tuple[list[tuple[ListRow, Occurrence]], list[ListedDuty]]:
    """The rows that are visits, and the duties among them."""
    visits, duties = [], []
    crews = CrewReader(rows[0][0].table, carers) if rows else None
    placed = {client_of(row) for row, _ in rows if row.table.has(Meaning.CURRENT_CARERS) and _has_place(row)}
    for row, occurrence in rows:
        client = client_of(row)
        has_place = client in placed or name_key(client) in with_travel or _has_place(row)
        if not crews or not (title := _title(row, client, has_place, bool(placed or with_travel))):
            visits.append((row, occurrence))
        elif duty := _duty(row, occurrence, title, crews):
            duties.append(duty)
            if row.table.kind is TableKind.VISITS:
                row.tally(Code.INTERPRETED, "Read as a carer's break or meeting, not as a visit: {rows}.")
    return visits, duties


def _has_place(row: ListRow) -> bool:
    return any(map(row.filled, PLACES))


def _title(row: ListRow, client: str, has_place: bool, others_have: bool) -> str:
    """Empty for a visit."""
    if row.table.kind is TableKind.DUTIES:
        return row.text(Meaning.DUTY) or "Duty"
    call = row.text(Meaning.CALL)
    crew = [shown(row.cell(column)) for column in row.columns(Meaning.CURRENT_CARERS)]
    if not client or key(client) in word_list("office") or client in crew:
        remark = row.text(Meaning.NOTES)
        title = call or (remark if is_duty(remark) else "") or (client if client not in crew else "")
        is_sure = is_duty(title) or (crew and (key(title) in _MEALS or client))
        return title if is_sure else ""
    if is_break(client) or (is_duty(client) and (crew or not has_place)) or (key(client) in _MEALS and crew):
        return client
    if (
        crew
        and others_have
        and not has_place
        and (row.filled(Meaning.START) or row.filled(Meaning.CURRENT_TIME))
    ):
        question = Question(
            about=("duty", key(client)),
            text=f"{quoted(client)} has no place. What is it?",
            options=((YES, "No client, but a carer's meeting or break"), (NO, "A client")),
        )
        return client if row.findings.ask(question) == YES else ""
    return ""


def _duty(row: ListRow, occurrence: Occurrence, title: str, crews: CrewReader) -> ListedDuty | None:
    (earliest, latest), minutes = window_and_duration(row, occurrence)
    times = (row.time(Meaning.CURRENT_TIME), row.window(Meaning.START)[0], earliest)
    start = next((time for time in times if time is not None), None)
    carers = crews.named(row, occurrence, most=None)
    if row.failed:
        return None
    from_to = False
    if minutes is None and earliest is not None and latest is not None and start == earliest:
        from_to, minutes = True, latest - earliest
    if start is None or not minutes or not carers:
        needs = {"a carer (or All)": not carers, "a start": start is None, "a length or an end": not minutes}
        lacking = listed([need for need, is_lacking in needs.items() if is_lacking])
        message = f"The break or meeting in {{rows}} is not planned. Give it {lacking}."
        row.tally(Code.MISSING_VALUE, message, min(row.table.columns), warn=True)
        return None
    if from_to:
        message = (
            "The break or meeting in {rows} has no length, so it was read as lasting from its earliest to "
            "its latest time. If it is shorter, give it a duration."
        )
        row.tally(Code.INTERPRETED, message, min(row.table.columns), warn=True)
    place, offices = place_of(row), word_list("office")
    at_office = key(place.address) in offices or key(client_of(row)) in offices
    duty = Duty(
        title=title,
        start=start,
        minutes=minutes,
        at_office=at_office,
        place=Place() if at_office else place,
    )
    everyone = any(key(name) in word_list("everyone") for name in carers)
    return ListedDuty(duty=duty, carers=() if everyone else carers, row=row)
