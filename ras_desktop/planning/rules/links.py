"""The order of a client's visits, and the least and greatest gaps between visits."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from ras_desktop.day import Day, Rule, Visit
from ras_desktop.day.gaps import as_linked
from ras_desktop.planning.rules.bounds import Bounds, window_of


class VisitLink(NamedTuple):
    """Bounds on the minutes from the appointment of `first` to that of `second`."""

    first: Visit
    second: Visit
    least: float
    greatest: float = math.inf
    rule: Rule = Rule.MIN_GAP  # REST where the list gives no gap.

    def holds(self, gap: float) -> bool:
        return self.least <= gap <= self.greatest

    @property
    def is_sure(self) -> bool:
        """Whether the actual starts should keep the least gap too, as for medication."""
        return self.rule is Rule.MIN_GAP and self.greatest == math.inf

    @property
    def overlaps(self) -> bool:
        """Whether the second visit must begin during the first, and so needs another carer."""
        return self.greatest < self.first.duration or self.greatest == 0


def links_of(
    day: Day,
    visits: Sequence[Visit],
    bounds: Mapping[str, Bounds] | None = None,
    begun: Mapping[str, float] | None = None,
    times: Mapping[str, float] | None = None,
) -> list[VisitLink]:
    """The links among these visits. They form no circle.

    Without `bounds` they are the rule. With them they are what to plan for: the rest shrinks to fit those
    bounds, and is at least one spread where they leave room. Visits that have `begun` come first, and
    `times` order those of which one window lies inside the other. An extra visit has no link, unless another
    names it as its After visit.
    """
    present = {visit.id: as_linked(day, visit) for visit in visits if not visit.unanswered}
    given, rests = list[VisitLink](), list[VisitLink]()
    for visit in present.values():
        if (first := present.get(visit.after_visit)) and (
            visit.has_gap or first.client.key != visit.client.key
        ):
            given.append(_given(first, visit))
    hours = Bounds(
        min((carer.shifts[0].start for carer in day.carers), default=0.0),
        max((carer.shifts[-1].end or math.inf for carer in day.carers), default=math.inf),
    )
    from_client: dict[str, list[VisitLink]] = {}
    for link in given:
        from_client.setdefault(link.first.client.key, []).append(link)
    for key, group in day.visits_by_client.items():
        if len(group) > 1:
            calls = [present[v.id] for v in _as_listed(group) if v.id in present and not v.is_extra]
            own = _in_order(day, calls, begun or {}, times or {})
            line, implied = _line(own, present)
            if any(visit.retry_of for visit in line):
                implied += _around_late_tries(day, group, line)
            given += implied
            rests += _rests(day, line, [*from_client.get(key, ()), *implied], bounds, hours)
    return _without_circles([*given, *rests])


def _as_listed(group: Sequence[Visit]) -> Sequence[Visit]:
    """One client's visits, with each further try in the place of the visit that had no answer."""
    if not any(visit.retry_of for visit in group):
        return group
    places: dict[str, int] = {}
    for index, visit in enumerate(group):
        places[visit.id] = places.get(visit.retry_of, index)
    return sorted(group, key=lambda visit: places[visit.id])


def _given(first: Visit, second: Visit) -> VisitLink:
    least = second.min_gap if second.min_gap is not None else 0.0 if second.has_gap else first.duration
    greatest = math.inf if second.max_gap is None else max(math.floor(second.max_gap), math.ceil(least))
    return VisitLink(first, second, float(math.ceil(least)), float(greatest))


def _in_order(
    day: Day, group: list[Visit], begun: Mapping[str, float], times: Mapping[str, float]
) -> list[Visit]:
    """In the list's order, unless their windows, the office's own plan or After visit say otherwise."""
    windows = {visit.id: window_of(day, visit) for visit in group}

    def is_before(visit: Visit, other: Visit) -> bool:
        first, second = windows[visit.id], windows[other.id]
        if first != second:
            inside = (first.earliest - second.earliest) * (first.latest - second.latest) < 0
            if not (inside or Bounds() in (first, second)):
                return first < second
            if visit.id in times and other.id in times:
                return times[visit.id] < times[other.id]
        return None not in (own := (visit.current_time, other.current_time)) and own < own[::-1]

    ordered: list[Visit] = []
    for visit in group:
        ordered.insert(
            next((i for i, other in enumerate(ordered) if is_before(visit, other)), len(ordered)), visit
        )
    alone = [visit for visit in ordered if visit.max_gap is None]
    if not _fits([windows[visit.id] for visit in alone], [visit.duration for visit in alone]):
        ordered.sort(key=lambda visit: windows[visit.id][::-1])
    for visit in group * (len(group) if any(visit.after_visit in windows for visit in group) else 0):
        names = [other.id for other in ordered]
        if visit.after_visit in names[names.index(visit.id) :]:
            ordered.insert(names.index(visit.after_visit), ordered.pop(names.index(visit.id)))
    return sorted(ordered, key=lambda visit: begun.get(visit.id, math.inf))


def _line(ordered: list[Visit], present: Mapping[str, Visit]) -> tuple[list[Visit], list[VisitLink]]:
    """The calls, without further carers' parts in them; and the gaps that count from the previous call."""
    line, implied = list[Visit](), list[VisitLink]()
    for visit in ordered:
        first = present.get(visit.after_visit) if visit.after_visit else line[-1] if line else None
        link = _given(first, visit) if first and visit.has_gap else None
        if link and not visit.after_visit:
            implied.append(link)
        if not (link and link.overlaps and link.first.client.key == visit.client.key):
            line.append(visit)
    return line, implied


def _around_late_tries(day: Day, group: Sequence[Visit], line: list[Visit]) -> Iterator[VisitLink]:
    """A try that comes after later doses keeps their least gaps to those before and after it."""
    as_listed = _in_order(day, [v for v in group if not (v.retry_of or v.is_extra)], {}, {})
    calls, _ = _line(as_listed, day.visit_by_id)
    for at, again in enumerate(line):
        missed = day.first_try(again)
        if not again.retry_of or missed not in calls:
            continue
        later = calls[calls.index(missed) + 1 :]
        is_counted_from = bool(later and later[0].min_gap and not later[0].after_visit)
        gaps = {call.id: math.ceil(call.min_gap) for call in later if call.min_gap}
        before = [call for call in line[:at] if day.first_try(call).id in gaps]
        after = [call for call in line[at + 1 :] if day.first_try(call).id in gaps]
        if before and (missed.min_gap or is_counted_from):
            yield VisitLink(before[-1], again, float(gaps[day.first_try(before[-1]).id]))
            if after:
                yield VisitLink(again, after[0], float(gaps[day.first_try(after[0]).id]))


def _rests(
    day: Day, line: list[Visit], given: list[VisitLink], bounds: Mapping[str, Bounds] | None, hours: Bounds
) -> Iterator[VisitLink]:
    """Between successive calls that have no gap of their own: as much of the rest as there is room for."""
    windows = [bounds[visit.id] if bounds else window_of(day, visit) for visit in line]
    stated = {(link.first.id, link.second.id): link.least for link in sorted(given, key=lambda g: g.least)}
    least, wanted = list[float](), list[float]()
    for first, second in pairwise(line):
        parts = (link.least + link.second.duration for link in given if link.first is first and link.overlaps)
        busy = float(math.ceil(max([first.duration, *parts])))
        rest = max(day.settings.rest_between_calls, first.spread if bounds else 0.0)
        if first.current_time is not None and second.current_time is not None:
            rest = min(rest, max(abs(second.current_time - first.current_time) - busy, 0.0))
        least.append(stated.get((first.id, second.id), busy))
        wanted.append(0.0 if (first.id, second.id) in stated else float(math.ceil(rest)))
    at_work = _within(hours, line, windows)
    rests = _room_for(wanted, least, at_work if _fits(at_work, least) else windows)
    for (first, second), busy, rest in zip(pairwise(line), least, rests, strict=True):
        if (first.id, second.id) not in stated:
            yield VisitLink(first, second, busy + rest, rule=Rule.REST)


def _within(hours: Bounds, line: list[Visit], windows: list[Bounds]) -> list[Bounds]:
    """Spreading the calls is no reason for overtime."""
    opens, closes = hours
    return [
        Bounds(
            min(max(window.earliest, opens), window.latest), max(min(window.latest, last), window.earliest)
        )
        for window, last in zip(
            windows, (closes - visit.duration - visit.spread for visit in line), strict=True
        )
    ]


def _room_for(wanted: list[float], least: list[float], windows: list[Bounds]) -> list[float]:
    """Lets all rests grow together. One that fills its room stops there, and the others go on."""

    def fit(rests: list[float]) -> bool:
        return _fits(windows, [busy + rest for busy, rest in zip(least, rests, strict=True)])

    if fit(wanted):
        return wanted
    rests = [0.0] * len(wanted)
    for step in (15.0, 5.0, 1.0) if fit(rests) else ():
        growing = list(range(len(rests)))
        while growing:
            for index in growing[:]:
                rests[index] += step
                if rests[index] > wanted[index] or not fit(rests):
                    rests[index] -= step
                    growing.remove(index)
    return rests


def _fits(windows: Sequence[Bounds], gaps: Sequence[float]) -> bool:
    time = 0.0
    for window, gap in zip(windows, [*gaps, 0.0], strict=False):
        time = max(time, window.earliest)
        if time > window.latest:
            return False
        time += math.ceil(gap)
    return True


def _without_circles(links: list[VisitLink]) -> list[VisitLink]:
    """Of links that contradict each other's order, the earlier ones hold."""
    onward: dict[str, list[str]] = {}
    kept = []
    for link in links:
        reached = [link.second.id]
        for name in reached:
            reached += [later for later in onward.get(name, ()) if later not in reached]
        if link.first.id not in reached:
            onward.setdefault(link.first.id, []).append(link.second.id)
            kept.append(link)
    return kept
