"""What becomes of a gap when the visit that it counts from does not take place."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from ras_desktop.day.model import Day
from ras_desktop.day.parts.call import Call
from ras_desktop.day.parts.visit import DROPPED, Visit


def without_links_to(gone: Collection[str], visits: Iterable[Visit]) -> tuple[Visit, ...]:
    """Gaps from a visit that is off lapse."""
    return tuple(
        replace(visit, after_visit="", min_gap=None, max_gap=None) if visit.after_visit in gone else visit
        for visit in visits
    )


def with_gaps_across(off: Iterable[Visit], visits: Iterable[Visit]) -> tuple[Visit, ...]:
    """A least gap from a visit that is off counts from the one before it, so that doses stay apart."""
    gone = {visit.id: visit for visit in off}
    bridged = (_bridged(visit, gone) if visit.after_visit in gone else visit for visit in visits)
    return without_links_to(gone, bridged)


def _bridged(visit: Visit, gone: Mapping[str, Visit]) -> Visit:
    """As it was, if there is nothing to count from."""
    skipped, seen = gone[visit.after_visit], {visit.id}
    while skipped.after_visit in gone and skipped.id not in seen:
        seen.add(skipped.id)
        skipped = gone[skipped.after_visit]
    follows_previous_call = skipped.has_gap and skipped.client.key == visit.client.key
    has_one_before = skipped.after_visit or follows_previous_call
    if not visit.min_gap or not has_one_before or skipped.after_visit in seen:
        return visit
    return replace(visit, after_visit=skipped.after_visit, max_gap=None)


def as_linked(day: Day, visit: Visit) -> Visit:
    """With the gaps that hold today, where the visit that they count from was missed."""
    if visit.after_visit:
        return _past_closed_doors(day, visit)
    if visit.max_gap is not None and _follows_a_missed_call(day, visit):
        return replace(visit, max_gap=None)  # It was never meant for the call before that one.
    return visit


def _past_closed_doors(day: Day, visit: Visit) -> Visit:
    """A gap from a visit that had no answer counts from its last try. Without one, that counts as off."""
    linked = visit
    for _ in day.visits:
        first = day.visit_by_id.get(linked.after_visit)
        if first is None or not first.unanswered:
            break
        if first.client.key != visit.client.key and visit.max_gap is not None:
            break  # Another client's visit does not wait for a try.
        again = day.try_after.get(first.id)
        if again and again.id != visit.id:
            linked = replace(linked, after_visit=again.id)
        else:
            linked = _bridged(linked, {first.id: first})
    return linked


def _follows_a_missed_call(day: Day, visit: Visit) -> bool:
    """A visit that the list has dropped does not count: the list's gaps already leave it out."""
    own = day.visits_by_client.get(visit.client.key, ())
    off = (each.visit for each in day.off if each.reason != DROPPED)
    missed = [other for other in off if other.client.key == visit.client.key]
    missed += [other for other in own if other.unanswered]
    made = [other for other in own if not other.unanswered]
    return _last_time_before(visit, missed) > _last_time_before(visit, made)


def _last_time_before(visit: Visit, others: Iterable[Visit]) -> float:
    """0 if none of these calls is known to be earlier."""
    times = (Call.of(other).earliest for other in others if not other.is_extra)
    return max((time for time in times if time < Call.of(visit).earliest), default=0.0)
