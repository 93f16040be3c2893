"""The places that a day's journeys start and end at, and whose they are."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ras_desktop.day import OFFICE, Day, Place


@dataclass(frozen=True)
class Whereabouts:
    who: str
    place: Place
    visit_id: str = ""  # The first of this client's visits here.
    in_table: bool = False  # The list's own travel times cover it.


def whereabouts(day: Day) -> list[Whereabouts]:
    """The office, each client, the homes at which carers start or end, and the places of their duties."""
    table = day.tabled_names
    found = [Whereabouts("The office", day.settings.office, in_table=OFFICE in table)]
    clients: dict[tuple[str, Place], str] = {}
    for visit in day.visits:
        clients.setdefault((visit.client.name, visit.place), visit.id)
    found += [Whereabouts(name, place, first, name in table) for (name, place), first in clients.items()]
    found += [
        Whereabouts(f"The home of {carer.name}", carer.home, in_table=carer.name in table)
        for carer in day.carers
        if carer.uses_home
    ]
    found += [
        Whereabouts(f"{duty.title} of {carer.name}", duty.place)
        for carer in day.carers
        for duty in carer.duties
        if not duty.at_office
    ]
    return [each for each in found if not each.place.is_empty]


def with_places(day: Day, change: Callable[[Place], Place]) -> Day:
    """The day with every place passed through `change`."""
    changed = replace(
        day,
        visits=tuple(
            replace(visit, client=replace(visit.client, place=change(visit.place))) for visit in day.visits
        ),
        carers=tuple(
            replace(
                carer,
                home=change(carer.home),
                duties=tuple(replace(duty, place=change(duty.place)) for duty in carer.duties),
            )
            for carer in day.carers
        ),
        settings=replace(day.settings, office=change(day.settings.office)),
    )
    return day if changed == day else changed
