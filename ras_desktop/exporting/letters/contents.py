"""What each client is to be told. A content holds nothing else, so a letter cannot show anything else."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from ras_desktop.day import Day, Place, Plan, Stop, Visit
from ras_desktop.day.promises import Change, ChangeKind, changes_to_tell
from ras_desktop.exporting.letters.language import Language

_RANGE_STEP = 5


@dataclass(frozen=True)
class Appointment:
    time: float
    likely: tuple[float, float]
    carers: tuple[str, ...]
    change: ChangeKind | None = None
    told_time: float | None = None

    def times(self, language: Language) -> tuple[str, str, str]:
        """The appointment and the two ends of its range. Once is enough to say "after midnight"."""
        first, last = (language.time(minutes % (24 * 60)) for minutes in self.likely)
        return language.time(self.time), first, last

    def remark(self, language: Language) -> str:
        """How this differs from the earlier letter, if it does."""
        if self.change is None:
            return ""
        return language.phrases[f"changed_{self.change}"].format(time=language.time(self.told_time or 0))


@dataclass(frozen=True)
class LetterContent:
    client_key: str
    client: str
    place: Place
    appointments: tuple[Appointment, ...]
    cancelled: tuple[float, ...]  # Promised times of visits that are gone from the day.
    postponed: tuple[float, ...]  # Promised times of visits that are still wanted, but not planned.
    without_time: int  # Visits that are neither planned nor promised.
    changes: tuple[Change, ...]  # Why this client must be told, once any letters have gone out.

    @property
    def replaces_a_letter(self) -> bool:
        return bool(self.cancelled or self.postponed or any(a.change for a in self.appointments))

    def missing_visits(self, language: Language) -> list[tuple[str, str]]:
        """A headline and an explanation for the visits that have no appointment."""
        phrases = language.phrases
        said = [
            (phrases[kind].format(time=language.time(time)), phrases[f"{kind}_detail"])
            for kind, times in (("cancelled", self.cancelled), ("postponed", self.postponed))
            for time in times
        ]
        if self.without_time:
            kind = "one_without_time" if self.without_time == 1 else "more_without_time"
            said.append((phrases[kind].format(count=self.without_time), phrases["postponed_detail"]))
        return said


def likely_range(stop: Stop) -> tuple[float, float]:
    """Rounded outward, and never so narrow that a letter would say "between 9:00 and 9:00"."""
    first, last = (round(minutes / _RANGE_STEP, 6) for minutes in stop.start_range)
    return math.floor(first) * _RANGE_STEP, max(math.ceil(last), math.floor(first) + 1) * _RANGE_STEP


def letter_contents(
    day: Day, plan: Plan, client_keys: Collection[str] | None = None, changed_only: bool = False
) -> list[LetterContent]:
    """In order of name. A client with no appointment and no promise to take back gets none."""
    visits: dict[str, list[Visit]] = defaultdict(list)
    for visit in day.visits:
        visits[visit.client.key].append(visit)
    changes: dict[str, list[Change]] = defaultdict(list)
    for change in changes_to_tell(day, plan):
        changes[change.client.key].append(change)
    told_before = {promise.client.key for promise in day.promises}

    keys = set(changes) if changed_only else {*visits, *changes}
    if client_keys is not None:
        keys &= set(client_keys)
    found = (_content(key, visits[key], changes[key], plan, key in told_before) for key in sorted(keys))
    return [content for content in found if content.appointments or content.replaces_a_letter]


def _content(
    key: str, visits: list[Visit], changes: list[Change], plan: Plan, told_before: bool
) -> LetterContent:
    # To a client who has had no letter, nothing is a change.
    changed = {c.planned.visit_id: c for c in changes if c.planned and told_before}
    withdrawn = {c.told.visit_id: c.told.appointment for c in changes if c.told and not c.planned}
    appointments = []
    for visit in visits:
        if stop := plan.stop_by_visit.get(visit.id):
            change = changed.get(visit.id)
            kind = change.kind if change else None
            told = change.told.appointment if change and change.told else None
            carers = plan.carers_by_visit[visit.id]
            appointments.append(Appointment(stop.appointment, likely_range(stop), carers, kind, told))
    unplanned = {visit.id for visit in visits if visit.id not in plan.stop_by_visit}
    # With a client number, one client's visits can be at several places, of which some have no address.
    known: list[Visit | Change] = [*visits, *changes]
    addressee = next((one for one in known if one.client.place.text), known[0]).client
    return LetterContent(
        key,
        addressee.name,
        addressee.place,
        tuple(sorted(appointments, key=lambda appointment: appointment.time)),
        cancelled=tuple(sorted(time for visit_id, time in withdrawn.items() if visit_id not in unplanned)),
        postponed=tuple(sorted(time for visit_id, time in withdrawn.items() if visit_id in unplanned)),
        without_time=len(unplanned - withdrawn.keys()),
        changes=tuple(changes),
    )
