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
    """With the gaps that hold today.

    A gap from a visit that had no answer counts from the last try at it. A greatest gap from the previous
    call lapses if that call is missed, since it was never meant for the one before.
    """
    if visit.after_visit:
        name = visit.after_visit
        for _ in day.try_after:
            name = day.try_after[name].id if name in day.try_after else name
        return visit if name in (visit.after_visit, visit.id) else replace(visit, after_visit=name)
    if visit.max_gap is not None and _follows_a_missed_call(day, visit):
        return replace(visit, max_gap=None)
    return visit


def _follows_a_missed_call(day: Day, visit: Visit) -> bool:
    """A visit that the list has dropped does not count: the list's gaps already leave it out."""
    own = day.visits_by_client.get(visit.client.key, ())
    off = (each.visit for each in day.off if each.reason != DROPPED)
    missed = [other for other in off if other.client.key == visit.client.key]
    missed += [other for other in own if other.unanswered]
    made = [other for other in own if not other.unanswered]
    return _last_time_before(visit, missed) > _last_time_before(visit, made)


def _last_time_before(visit: Visit, others: Iterable[Visit]) -> float:
    times = [-1.0]
    for other in others:
        may_join_it = other.max_gap is not None and other.max_gap < visit.duration
        if other.id != visit.id and not other.is_extra and not may_join_it:
            times.append(Call.of(other).earliest)
    return max(time for time in times if time <= Call.of(visit).earliest)
