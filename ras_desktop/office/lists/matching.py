"""Which visit of a new list is which of the date's visits, whatever its row or number."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from ras_desktop.day import Day, Visit
from ras_desktop.day.parts.call import Call, paired
from ras_desktop.office.record.facts import facts_of

_AFTER_A_TAKEN_ID = "a"
_ROW_NUMBER = re.compile(r"V\d{3,}")  # What the importer gives a row that has no ID.


@dataclass(frozen=True)
class Past:
    """How far the date has got."""

    begun: frozenset[str] = frozenset()
    now: float | None = None

    def allows(self, new: Visit, old: Visit) -> bool:
        """A visit that has begun cannot move to later than now: nobody would go."""
        if self.now is None or old.id not in self.begun:
            return True
        start = Call.of(new).earliest
        return start <= self.now or start == Call.of(old).earliest


def by_client(visits: Iterable[Visit]) -> dict[str, list[Visit]]:
    groups: dict[str, list[Visit]] = {}
    for visit in visits:
        groups.setdefault(visit.client.key, []).append(visit)
    return groups


def same_visits(new: Sequence[Visit], *known: Sequence[Visit], past: Past = Past()) -> dict[str, Visit]:
    """The known visit for the ID of each new one that has any. Each sequence of `known` is tried in turn."""
    everything = [old for visits in known for old in visits]
    holders = _holders(new, everything)
    pairing = _Pairing(new, past)
    pairing.by_content(known[0])
    if not _counts_the_rows(new) and not _is_renumbered(new, everything, holders, pairing.same):
        # A visit that has begun stays when the list drops it, so its ID may well be another's by now.
        pairing.by_id({name: old for name, old in holders.items() if old.id not in past.begun})
    pairing.by_nearness(known[0])
    for visits in known[1:]:
        pairing.by_content(visits)
        pairing.by_nearness(visits)
    if all(name == old.id for name, old in pairing.same.items()):  # Then even row numbers have held.
        pairing.by_id(holders)
    return pairing.same


def nearest(new: Sequence[Visit], old: Sequence[Visit], past: Past) -> list[tuple[Visit, Visit]]:
    """Those of one client's visits that are the same call."""
    calls = list(map(Call.of, new)), list(map(Call.of, old))
    pairs = paired(*calls, may_pair=lambda at, was: past.allows(new[at], old[was]))
    return [(new[at], old[was]) for at, was in pairs.items()]


def crossed(new: Sequence[Visit], known: Sequence[Visit], same: Mapping[str, Visit]) -> set[str]:
    """The IDs of the known visits whose row bears the ID of another visit to that client, which has gone."""
    if _counts_the_rows(new):
        return set()
    taken = {old.id for old in same.values()}
    gone = {(old.id, old.client.key) for old in known if old.id not in taken}
    return {old.id for name, old in same.items() if (name, old.client.key) in gone}


class _Pairing:
    """Each way of pairing takes only the visits that the earlier ways have left."""

    def __init__(self, new: Sequence[Visit], past: Past) -> None:
        self.same: dict[str, Visit] = {}
        self._taken: set[str] = set()
        self._past = past
        self._contents = _contents(new)
        # In an order that owes nothing to the rows, so that a tie falls the same way each time.
        self._new = sorted(new, key=lambda visit: self._contents[visit.id])

    def by_content(self, known: Sequence[Visit]) -> None:
        contents = _contents(known)
        groups = by_client(known)
        twins = [
            (visit, old)
            for visit in self._left()
            for old in groups.get(visit.client.key, ())
            if contents[old.id] == self._contents[visit.id]
        ]
        for visit, old in sorted(twins, key=lambda pair: pair[0].id != pair[1].id):
            self._pair(visit, old)

    def by_id(self, holders: Mapping[str, Visit]) -> None:
        for visit in self._left():
            old = holders.get(visit.id)
            if old and old.client.key == visit.client.key and self._past.allows(visit, old):
                self._pair(visit, old)

    def by_nearness(self, known: Sequence[Visit]) -> None:
        if not (left := self._left()):
            return
        contents = _contents(known)
        free = (old for old in known if old.id not in self._taken)
        groups = by_client(sorted(free, key=lambda old: contents[old.id]))
        for client, own in by_client(left).items():
            for visit, old in nearest(own, groups.get(client, ()), self._past):
                self._pair(visit, old)

    def _left(self) -> list[Visit]:
        return [visit for visit in self._new if visit.id not in self.same]

    def _pair(self, visit: Visit, old: Visit) -> None:
        if visit.id not in self.same and old.id not in self._taken:
            self.same[visit.id] = old
            self._taken.add(old.id)


def _holders(new: Sequence[Visit], known: Sequence[Visit]) -> dict[str, Visit]:
    """By the list's ID, the known visit that last came in under it. See `lasting_ids`."""
    by_id = {old.id: old for old in known}
    in_list = {visit.id for visit in new}
    holders = {}
    for visit in new:
        name = visit.id
        while name in by_id and (name == visit.id or name not in in_list):
            holders[visit.id] = by_id[name]
            name += _AFTER_A_TAKEN_ID
    return holders


def _counts_the_rows(new: Sequence[Visit]) -> bool:
    """Such IDs shift whenever a row goes."""
    ids = {visit.id for visit in new}
    from_one = {str(number + 1) for number in range(len(ids))}
    return ids == from_one or all(map(_ROW_NUMBER.fullmatch, ids))


def _is_renumbered(
    new: Sequence[Visit], known: Sequence[Visit], holders: Mapping[str, Visit], twins: Mapping[str, Visit]
) -> bool:
    """Whether any ID is seen to have passed from one visit to another."""
    named = {(old.client.key, old.call.casefold()) for old in known if old.call}
    rows = {old.id: name for name, old in twins.items()}
    slots, known_slots = set(map(_slot, new)), set(map(_slot, known))
    works = Counter(map(_work, known))  # A note that several visits share tells none of them apart.
    for visit in (visit for visit in new if visit.id in holders):
        old = holders[visit.id]
        if old.client.key != visit.client.key:
            return True
        if twins.get(visit.id, old).id != old.id or rows.get(old.id, visit.id) != visit.id:
            return True
        is_same_work = any((old.call, old.notes)) and _work(visit) == _work(old) and works[_work(old)] == 1
        has_moved = _slot(visit) != _slot(old) and not is_same_work
        if has_moved and _slot(old) in slots and _slot(visit) in known_slots:
            return True  # Both times are still in the list, so only the ID has moved.
        call = visit.call.casefold()
        if call != old.call.casefold() and (visit.client.key, call) in named:
            return True
    return False


def _work(visit: Visit) -> tuple[str, ...]:
    return visit.client.key, visit.call, visit.notes


def _slot(visit: Visit) -> tuple[object, ...]:
    return visit.client.key, visit.earliest, visit.latest


def _contents(visits: Sequence[Visit]) -> dict[str, str]:
    """By ID: all that a visit says, with what the visits linked to it say in place of their numbers."""
    own = {}
    for visit in visits:
        values = [fact.value(visit) for fact in facts_of(visit) if fact.name not in ("gap", "extra")]
        own[visit.id] = repr([_number(value) for value in (*values, visit.min_gap, visit.max_gap)])
    linked: dict[str, list[str]] = {}
    for visit in (visit for visit in visits if visit.after_visit in own):
        linked.setdefault(visit.id, []).append(f"after {own[visit.after_visit]}")
        linked.setdefault(visit.after_visit, []).append(f"before {own[visit.id]}")
    return {name: text + "".join(sorted(linked.get(name, ()))) for name, text in own.items()}


def _number(value: object) -> object:
    """So that 30 and 30.0 read alike."""
    if isinstance(value, tuple):
        return tuple(map(_number, value))
    return float(value) if isinstance(value, int) else value


def told_of(new: Iterable[Visit], day: Day) -> dict[str, str]:
    """For the ID of each new visit that its client has heard of, though the day lacks it, the ID it had."""
    present = {*day.visit_by_id, *(each.visit.id for each in day.off)}
    ids: dict[str, str] = {}
    for client, own in by_client(new).items():
        promises = [p for p in day.promises if p.client.key == client and p.visit_id not in present]
        pairs = paired(list(map(Call.of, own)), [Call.at("", promise.appointment) for promise in promises])
        ids |= {own[at].id: promises[was].visit_id for at, was in pairs.items()}
    return ids


def lasting_ids(new: Sequence[Visit], known: Mapping[str, str], day: Day) -> dict[str, str]:
    """By the list's ID. A visit keeps the one it had, and a new one takes none that meant another visit."""
    present = {*day.visit_by_id, *(each.visit.id for each in day.off), *day.promise_by_visit}
    on_sheets = {stop.visit_id: stop.client for route in day.known_routes for stop in route.stops}
    in_list, ids = {visit.id for visit in new}, dict(known)
    taken = present | set(known.values())
    for visit in (visit for visit in new if visit.id not in known):
        name, client = visit.id, visit.client.name
        while (
            name in taken or on_sheets.get(name, client) != client or (name != visit.id and name in in_list)
        ):
            name += _AFTER_A_TAKEN_ID
        ids[visit.id] = name
        taken.add(name)
    return ids


def renumbered(visit: Visit, ids: Mapping[str, str]) -> Visit:
    after, retry_of = ids.get(visit.after_visit, ""), ids.get(visit.retry_of, "")
    return replace(visit, id=ids[visit.id], after_visit=after, retry_of=retry_of)
