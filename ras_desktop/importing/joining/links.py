"""Checks the links between a day's visits, and finds those that the rows only imply."""

from collections.abc import Sequence
from dataclasses import replace

from ras_desktop.day import Code, Visit
from ras_desktop.day.words import listed
from ras_desktop.importing.joining.clients import by_client
from ras_desktop.importing.layout.headers import word_list
from ras_desktop.importing.layout.meanings import Meaning
from ras_desktop.importing.records.visits import ListedVisit
from ras_desktop.importing.values.text import key, quoted


def check_links(visits: Sequence[ListedVisit], listed_ids: Sequence[str]) -> None:
    """`listed_ids` includes the rows that are off or have errors. A link to one of those falls away."""
    by_id, known = {item.visit.id: item for item in visits}, set(listed_ids)
    spelled = {name.casefold(): name for name in by_id}
    for item in (item for item in visits if item.visit.after_visit and item.visit.after_visit not in by_id):
        after, cell = item.visit.after_visit, item.row.name(Meaning.AFTER_VISIT)
        if spelled.get(after.casefold(), item.visit.id) != item.visit.id:
            item.visit = replace(item.visit, after_visit=spelled[after.casefold()])
            continue
        if after in known:
            item.row.warn(
                Code.BAD_LINK,
                cell,
                f"The visit {quoted(after)} is left out, so this one is planned without its link.",
            )
        else:
            item.row.error(
                Code.BAD_LINK,
                cell,
                f"No visit on this day has the Visit ID {quoted(after)}. Correct it, or empty the cell.",
            )
        item.visit = _unlinked(item.visit)
    cleared: set[str] = set()
    for item in visits:
        chain: dict[str, None] = {}
        while item.visit.after_visit and item.visit.id not in cleared and item.visit.id not in chain:
            chain[item.visit.id] = None
            item = by_id[item.visit.after_visit]
        if item.visit.id in chain:
            circle = list(chain)[list(chain).index(item.visit.id) :]
            message = (
                f"The visits {listed(circle)} each come after another of them. Empty After visit for the "
                "first."
            )
            item.row.error(Code.BAD_LINK, item.row.name(Meaning.AFTER_VISIT), message)
            item.visit = _unlinked(item.visit)
        cleared.update(chain)


def _unlinked(visit: Visit) -> Visit:
    return replace(visit, after_visit="", min_gap=None, max_gap=None)


def link_overlapping(visits: Sequence[ListedVisit]) -> None:
    """A second carer often has a row of their own, for all or part of the visit."""
    followed = {item.visit.after_visit for item in visits}
    for group in (group for group in by_client(visits) if len(group) > 1):
        group.sort(key=lambda item: (_start(item.visit) or 0, _is_second(item.visit), -item.visit.duration))
        for at, item in enumerate(group):
            visit = item.visit
            if visit.after_visit or visit.max_gap is not None or visit.id in followed:
                continue
            found = ((other, gaps) for other in group[:at] if (gaps := _gaps(other.visit, visit)))
            if pair := next(found, None):
                other, (least, most) = pair
                item.visit = replace(visit, after_visit=other.visit.id, min_gap=least, max_gap=most)
                for each in (other, item):  # Each of the two rows may say "two carers", and mean them both.
                    if len(each.visit.current_carers) < each.visit.carers_needed:
                        each.visit = replace(each.visit, carers_needed=1)
                message = "Read as a second carer who joins the client's other visit: {rows}."
                item.row.tally(Code.INTERPRETED, message, Meaning.START, warn=_start(visit) is None)


def _start(visit: Visit) -> float | None:
    return visit.earliest if visit.has_fixed_start else visit.current_time


def _is_second(visit: Visit) -> bool:
    return key(visit.call) in word_list("second_carer")


def _gaps(first: Visit, second: Visit) -> tuple[float, float] | None:
    """The least and greatest gap, if the second joins the first."""
    start, later = _start(first), _start(second)
    same_window = (first.earliest, first.latest) == (second.earliest, second.latest)
    crews = set(first.current_carers), set(second.current_carers)
    other_carer = all(crews) and crews[0].isdisjoint(crews[1])
    if start is not None and later is not None:
        is_meant = (
            (first.has_fixed_start and second.has_fixed_start)
            or _is_second(second)
            or (same_window and other_carer)
        )
        return (later - start,) * 2 if is_meant and later < start + first.duration else None
    if same_window and _is_second(second) and not _is_second(first):
        return 0.0, max(0.0, first.duration - second.duration)
    is_twin = (
        same_window
        and first.latest is not None
        and (first.call, first.duration) == (second.call, second.duration)
    )
    return (0.0, 0.0) if is_twin and other_carer else None
