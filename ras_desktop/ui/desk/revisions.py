"""Says what a revised list adds, changes and drops."""

from collections.abc import Sequence
from pathlib import Path

from ras_desktop.day import Visit, clock
from ras_desktop.day.merging import Revision
from ras_desktop.day.words import counted, listed, one_line
from ras_desktop.ui.desk.advice import people_to_tell
from ras_desktop.ui.desk.dates import short_date
from ras_desktop.ui.desk.model import State
from ras_desktop.ui.desk.notice import Notice, Step, Tone


def _differences(revisions: Sequence[Revision]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for revision in revisions:
        date = revision.day.settings.date
        when = short_date(date) if date and len(revisions) > 1 else ""
        if revision.before is None:
            found.setdefault("New days", []).append(when)
            continue
        for title, names in (
            ("Added", [_visit(visit, when) for visit in revision.added]),
            (
                "Changed",
                [_visit(each.visit, when, *each.headings) for each in revision.changed],
            ),
            ("Dropped", [_visit(visit, when) for visit in revision.dropped]),
            ("Carers added", revision.carers_added),
            ("Carers changed", revision.carers_changed),
            ("Carers dropped", revision.carers_dropped),
        ):
            found.setdefault(title, []).extend(names)
    return {title: names for title, names in found.items() if names}


def _visit(visit: Visit, when: str, *headings: str) -> str:
    time = visit.earliest if visit.current_time is None else visit.current_time
    which = " ".join(filter(None, (when, visit.call or ("" if time is None else clock(time)))))
    details = ": ".join(filter(None, (which, ", ".join(h.lower().removesuffix(" (min)") for h in headings))))
    return one_line(f"{visit.client.name} ({details})" if details else visit.client.name)


def question(revisions: Sequence[Revision], saved_in: Path | None) -> str:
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
    return "\n\n".join(
        (
            f"A plan for {dates} {where}. {f'{gone} have gone out.' if gone else ''}".strip(),
            "\n".join(lines) or "The list has the same visits and carers.",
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
