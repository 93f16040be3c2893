"""Says what a revised list adds, changes and drops."""

import datetime
from collections.abc import Iterator, Sequence
from pathlib import Path

from ras_desktop.day import Plan, Visit, clock
from ras_desktop.day.fields import ValueKind, declarations
from ras_desktop.day.merging import Amended, Revision
from ras_desktop.day.week import MOST_DAYS
from ras_desktop.day.words import counted, listed, one_line
from ras_desktop.ui.desk.advice import people_to_tell
from ras_desktop.ui.desk.dates import short_date
from ras_desktop.ui.desk.model import State
from ras_desktop.ui.desk.notice import Notice, Step, Tone
from ras_desktop.ui.forms.notation import notation_of


def _differences(revisions: Sequence[Revision]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for revision in revisions:
        date = revision.day.settings.date
        when = short_date(date) if date and len(revisions) > 1 else ""
        if revision.before is None:
            found.setdefault("New days", []).append(when)
            continue
        plan, is_listed = revision.plan or Plan(), revision.day is not revision.before
        booked = [visit for visit in revision.day.visits if visit.booked_at_desk and is_listed]
        for title, names in (
            ("Added", [_visit(visit, when, plan) for visit in revision.added]),
            (
                "Changed",
                [_visit(each.visit, when, plan, *_amendments(each)) for each in revision.changed],
            ),
            ("Dropped", [_visit(visit, when, plan) for visit in revision.dropped]),
            ("Not in the list, but booked here and so kept", [_visit(v, when, plan) for v in booked]),
            ("Carers added", revision.carers_added),
            ("Carers changed", revision.carers_changed),
            ("Carers dropped", revision.carers_dropped),
        ):
            found.setdefault(title, []).extend(names)
    return {title: names for title, names in found.items() if names}


def _amendments(amended: Amended) -> Iterator[str]:
    """`duration from 30 to 45 min`."""
    old, new = amended.before, amended.visit
    for was, now in ((old, new), (old.client, new.client)):
        for name, field in declarations(type(now)).items():
            if field.heading in amended.headings:
                title = field.heading.lower().removesuffix(" (min)")
                a, b = (notation_of(field).text(getattr(each, name)) or "none" for each in (was, now))
                unit = " min" if field.kind is ValueKind.MINUTES and getattr(now, name) is not None else ""
                yield title if field.kind is ValueKind.LONG_TEXT else f"{title} from {a} to {b}{unit}"
    if declarations(type(new.place))["address"].heading in amended.headings:
        texts = old.place.text, new.place.text
        yield "address from {} to {}".format(*texts) if all(texts) else "address"


def _time(visit: Visit, plan: Plan) -> str:
    """The time by which the planner knows the visit. The start of a window is marked as such."""
    if stop := plan.stop_by_visit.get(visit.id):
        return clock(stop.time_to_give)
    if visit.current_time is not None:
        return clock(visit.current_time)
    return "" if visit.earliest is None else f"{'from ' * (not visit.has_fixed_start)}{clock(visit.earliest)}"


def _visit(visit: Visit, when: str, plan: Plan, *amendments: str) -> str:
    which = " ".join(filter(None, (when, visit.call, _time(visit, plan))))
    details = ": ".join(filter(None, (which, ", ".join(amendments))))
    return one_line(f"{visit.client.name} ({details})" if details else visit.client.name)


def question(
    revisions: Sequence[Revision], saved_in: Path | None, dates_before: Sequence[datetime.date | None]
) -> str:
    """`dates_before` are those of the plan and of the list, which together may be too many."""
    planned = [each.before for each in revisions if each.before and each.plan]
    dates = listed([short_date(day.settings.date) for day in planned if day.settings.date])
    sent = {
        "Letters": any(day.letters_out for day in planned),
        "route sheets": any(route.on_paper for day in planned for route in day.known_routes),
    }
    gone = listed([what for what, is_so in sent.items() if is_so]).capitalize()
    where = f"is saved in {saved_in.name}" if saved_in else "is open"
    lines = [
        f"{title}: {listed(list(dict.fromkeys(names)))}." for title, names in _differences(revisions).items()
    ]
    lines = lines or ["The list has the same visits and carers."]
    if lost := sorted(filter(None, {*dates_before} - {each.day.settings.date for each in revisions})):
        lines.append(
            f"\nAt most {MOST_DAYS} days can be open, so Merge drops the oldest with any plans and promises:"
            f" {listed([short_date(date) for date in lost], MOST_DAYS)}."
        )
    return "\n\n".join(
        (
            f"A plan for {dates} {where}. {f'{gone} have gone out.' if gone else ''}".strip(),
            "\n".join(lines),
            "Merge keeps the plan, its pins and its promises. Start afresh drops them.",
        )
    )


def outcome(revisions: Sequence[Revision], state: State) -> Notice:
    found = _differences(revisions)
    counts = [
        f"{counted(len(found[t]), 'visit')} {t.lower()}"
        for t in ("Added", "Changed", "Dropped")
        if t in found
    ]
    text = f"Merged the revised list{': ' * bool(counts)}{listed(counts)}."
    if any(each.plan is None or each.plan.unplanned for each in state.week.days):
        text += " Plan again to fit in what is unplanned. Promised times are kept where possible."
        return Notice(text, Tone.WARNING, (Step.PLAN_AGAIN, Step.SEE_FINDINGS, Step.UNDO))
    if to_tell := people_to_tell(state):
        return Notice(f"{text} {to_tell}", Tone.WARNING, (Step.SEE_CHANGES, Step.UNDO))
    return Notice(text, Tone.GOOD, (Step.UNDO,))
